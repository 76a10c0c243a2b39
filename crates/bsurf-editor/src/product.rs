//! What is made of the mesh, with the options that the drawing stores.

use bsurf::{Drawing, Fallback, Piece, Traced, Warning};
use bsurf_io::job::Make;
use bsurf_io::{Model, display};

use crate::solid::Solid;
use crate::units::Units;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Product {
    Cut,
    Emboss,
}

/// A product, ready to show.
#[derive(Default)]
pub struct Made {
    pub solid: Option<std::sync::Arc<Solid>>,
    pub pieces: Vec<Piece>,
    /// Or the reason why there is no solid.
    pub warnings: Vec<String>,
}

/// The drawing's own, or else a shallow engraving.
pub fn height(model: &Model, drawing: &Drawing) -> f64 {
    drawing.height.unwrap_or_else(|| -Units::of(model).round_number(model.surface().size() / 150.0))
}

impl Product {
    pub fn options(self, model: &Model, drawing: &Drawing) -> Make {
        let mut options = Make::default();
        options.fallback = Some(if self == Self::Cut { Fallback::Cut } else { Fallback::Emboss });
        options.height = (!drawing.making.through).then(|| height(model, drawing));
        options
    }

    pub fn make(self, model: &Model, traced: &Traced) -> Made {
        match self.options(model, traced.source()).run(model, traced) {
            Ok(made) => Made {
                solid: Some(Solid::of_meshes(model, &display::Solid::of_made(&made)).into()),
                warnings: Warning::messages(&made.warnings),
                pieces: made.pieces,
            },
            Err(error) => Made { warnings: vec![error.to_string()], ..Made::default() },
        }
    }
}
