//! Work that may take long: the part, files, and shapes that are made from others.
//!
//! A task is plain data, so that in a browser it can go to a second worker.

mod derive;
mod part;
#[cfg(target_family = "wasm")]
mod remote;
#[cfg(target_family = "wasm")]
mod wire;
mod write;

use std::sync::Arc;

use bsurf::{Drawing, Made, Traced, Warning};
use bsurf_io::job::{Make, with_row};
use bsurf_io::{Model, Row};
use serde::{Deserialize, Serialize};

pub use derive::{Derivation, Derived};
pub use part::{Format, Part, changes_the_part, role_of};
#[cfg(target_family = "wasm")]
pub use remote::{Runner, runner};
pub use write::{Output, Sheet, Shot, Write, Wrote};

#[derive(Clone, Serialize, Deserialize)]
pub enum Task {
    /// Makes the part, to look as a file of this format would, with any row's cells in its texts.
    Show(Format, Option<Row>),
    Write(Write),
    /// From the shapes with these indices.
    Derive(Derivation, Vec<usize>),
}

pub struct Request {
    pub model: Arc<Model>,
    pub drawing: Drawing,
    /// Of any drawing on this model. What it shares with this one is not traced again.
    pub traced: Traced,
    pub task: Task,
}

pub enum Reply {
    Part(Part),
    Wrote(Wrote),
    Derived(Box<Derived>),
}

#[cfg(not(target_family = "wasm"))]
pub type Runner = crate::platform::Worker<Request, Reply>;

#[cfg(not(target_family = "wasm"))]
pub fn runner(context: &egui::Context) -> Runner {
    let mut last = LastMade::default();
    Runner::aside(context, move |request: Request| request.run(&mut last).map_err(|error| error.to_string()))
}

/// The part that was made last. A file is written from the very meshes that were shown.
#[derive(Default)]
struct LastMade(Option<(Arc<Model>, Drawing, Arc<Made>)>);

impl LastMade {
    fn of(&mut self, model: &Arc<Model>, traced: &Traced) -> bsurf_io::Result<Arc<Made>> {
        let is_known =
            |(own, drawing, _): &(_, Drawing, _)| Arc::ptr_eq(own, model) && drawing.is_same(traced.source());
        let made = match self.0.take().filter(is_known) {
            Some((.., made)) => made,
            None => Arc::new(Make::default().run(model, traced)?),
        };
        self.0 = Some((model.clone(), traced.source().clone(), made.clone()));
        Ok(made)
    }
}

fn in_row(model: &Model, traced: Traced, row: Option<&Row>) -> bsurf_io::Result<(Traced, Vec<Warning>)> {
    let Some(row) = row else { return Ok((traced, Vec::new())) };
    let (drawing, warnings) = with_row(model, traced.source(), row)?;
    Ok((traced.updated(model.surface(), &drawing), warnings))
}

impl Request {
    fn run(self, last: &mut LastMade) -> bsurf_io::Result<Reply> {
        let Self { model, drawing, traced, task } = self;
        let traced = || traced.updated(model.surface(), &drawing);
        Ok(match task {
            Task::Show(format, row) => {
                let (traced, warnings) = in_row(&model, traced(), row.as_ref())?;
                let mut part = Part::new(&model, &drawing, &*last.of(&model, &traced)?, format)?;
                part.warnings.extend(warnings);
                Reply::Part(part)
            }
            Task::Write(write) => Reply::Wrote(write.run(&model, &traced(), last)?),
            Task::Derive(derivation, shapes) => Reply::Derived(derivation.run(&model, drawing, &shapes)?.into()),
        })
    }
}
