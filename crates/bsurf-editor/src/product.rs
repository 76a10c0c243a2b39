//! What is made of the mesh: its preview, and its files.

use std::path::Path;

use bsurf::{Cutting, Emboss, Traced};
use bsurf_io::display::{self, PALETTE};
use bsurf_io::{Model, Printing, Written};

use crate::solid::Solid;

#[derive(Clone, Copy, PartialEq)]
pub enum Product {
    Cut { cap: bool, thicken: Option<f64> },
    Emboss(Emboss, Printing),
}

fn cutting(cap: bool, thicken: Option<f64>) -> Cutting {
    let mut options = Cutting::default();
    options.cap = cap;
    options.thicken = thicken;
    options
}

impl Product {
    pub fn preview(self, model: &Model, traced: &Traced) -> bsurf::Result<(Solid, Vec<String>)> {
        let surface = model.surface();
        match self {
            Self::Cut { cap, thicken } => {
                let cut = traced.cut_with(surface, &cutting(cap, thicken))?;
                let colors = [None].into_iter().chain(PALETTE.into_iter().cycle().map(Some));
                let pieces: Vec<_> = cut
                    .pieces
                    .iter()
                    .zip(colors)
                    .map(|(piece, color)| display::Solid {
                        mesh: &piece.mesh,
                        color,
                        relief: &[],
                        sources: &piece.sources,
                    })
                    .collect();
                Ok((Solid::of_meshes(model, &pieces), cut.warnings))
            }
            Self::Emboss(options, _) => {
                let embossed = traced.emboss_with(surface, &options)?;
                Ok((Solid::of_meshes(model, &display::Solid::of_embossed(&embossed)), embossed.warnings.clone()))
            }
        }
    }

    pub fn write(self, path: &Path, model: &Model, traced: &Traced) -> bsurf_io::Result<Written> {
        let mut written;
        match self {
            Self::Cut { cap, thicken } => {
                let cut = traced.cut_with(model.surface(), &cutting(cap, thicken))?;
                written = bsurf_io::write_pieces(path, model, &cut.pieces)?;
                written.warnings.extend(cut.warnings);
            }
            Self::Emboss(options, printing) => {
                let embossed = traced.emboss_with(model.surface(), &options)?;
                written = bsurf_io::write_embossed(path, model, &embossed, printing)?;
                written.warnings.extend(embossed.warnings);
            }
        }
        Ok(written)
    }
}
