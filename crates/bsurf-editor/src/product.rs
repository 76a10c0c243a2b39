//! What is made of the mesh, with the options that the drawing stores.

use bsurf::{Cut, Drawing, Embossed, Piece, Traced};
use bsurf_io::Model;
use bsurf_io::display::{self, PALETTE};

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

pub fn cut(model: &Model, traced: &Traced) -> bsurf::Result<Cut> {
    traced.cut_with(model.surface(), &traced.source().making.cutting(model.surface())?)
}

pub fn emboss(model: &Model, traced: &Traced) -> bsurf::Result<Embossed> {
    let mut options = traced.source().making.emboss(height(model, traced.source()));
    options.up = Some(model.up());
    traced.emboss_with(model.surface(), &options)
}

impl Product {
    pub fn make(self, model: &Model, traced: &Traced) -> Made {
        let made = match self {
            Self::Cut => cut(model, traced).map(|Cut { pieces, warnings, .. }| {
                let colors = [None].into_iter().chain(PALETTE.into_iter().cycle().map(Some));
                let solids: Vec<_> = (pieces.iter().zip(colors))
                    .map(|(own, color)| display::Solid { mesh: &own.mesh, color, relief: &[], sources: &own.sources })
                    .collect();
                Made { solid: Some(Solid::of_meshes(model, &solids).into()), pieces, warnings }
            }),
            Self::Emboss => emboss(model, traced).map(|embossed| {
                let solid = Solid::of_meshes(model, &display::Solid::of_embossed(&embossed));
                Made { solid: Some(solid.into()), pieces: Vec::new(), warnings: embossed.warnings }
            }),
        };
        made.unwrap_or_else(|error| Made { warnings: vec![error.to_string()], ..Made::default() })
    }
}
