//! The threads that make edits, and the curves and fills that show them.

use std::sync::Arc;
use std::time::Duration;

use bsurf::Surface;
use egui::Context;
use web_time::Instant;

use super::edit::Applied;
use super::{Edit, State};
use crate::platform::{self, Worker};
use crate::scene::{Curves, Fills, Prepared, Solid};

/// Fills that take longer than this would slow a drag down, so they come after the curves.
const QUICK_FILLS: Duration = Duration::from_millis(20);

/// With no edit, a state is only traced.
pub(super) type Tracer = Worker<(State, Option<Edit>, bool), Traced>;
pub(super) type Painter = Worker<(Prepared, Arc<Curves>), Filled>;

pub(super) struct Traced {
    pub applied: Applied,
    pub curves: Arc<Curves>,
    pub filled: Option<Filled>,
    /// How long the edit and the curves took.
    pub delay: Duration,
}

pub(super) struct Filled {
    pub fills: Fills,
    pub curves: Arc<Curves>,
    pub is_quick: bool,
}

fn fill(surface: &Surface, curves: Arc<Curves>) -> bsurf::Result<Filled> {
    let started = Instant::now();
    Ok(Filled { fills: Fills::new(surface, &curves)?, curves, is_quick: started.elapsed() < QUICK_FILLS })
}

/// The last of a job's three parts says whether to fill too.
pub(super) fn tracer(context: &Context) -> Tracer {
    // A model's solid is new whenever its surface is.
    let mut last: Option<(Arc<Solid>, Arc<Curves>)> = None;
    Worker::new(context, move |(state, edit, wants_fills): (State, Option<Edit>, bool)| {
        platform::report_progress("Drawing");
        let started = Instant::now();
        let applied = match edit {
            Some(edit) => edit.apply(&state).map_err(|error| error.to_string())?,
            None => Applied { state, messages: Vec::new(), distortion: None },
        };
        let Prepared { model, solid, .. } = &applied.state.prepared;
        let known = last.as_ref().filter(|(own, _)| Arc::ptr_eq(own, solid)).map(|(_, curves)| curves.clone());
        let curves = Arc::new(known.unwrap_or_default().updated(model.surface(), &applied.state.drawing));
        let delay = started.elapsed();
        let filled = wants_fills.then(|| fill(model.surface(), curves.clone()).ok()).flatten();
        last = Some((solid.clone(), curves.clone()));
        Ok(Traced { applied, curves, filled, delay })
    })
}

pub(super) fn painter(context: &Context) -> Painter {
    Worker::aside(context, |(prepared, curves): (Prepared, Arc<Curves>)| {
        platform::report_progress("Filling");
        fill(prepared.model.surface(), curves).map_err(|error| error.to_string())
    })
}
