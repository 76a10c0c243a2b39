//! Making a part as each shape's role says: reliefs first, then cuts.

use super::{Shape, Traced};
use crate::control::stage;
use crate::relief::{Route, cut_embossed};
use crate::{Code, Cutting, Emboss, Error, Part, Piece, Pin, Result, Role, Surface, Warning};

/// What the shapes do that have no role.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fallback {
    /// They are embossed as the options say.
    Emboss,
    /// They are cut lines.
    Cut,
    /// They are left out, with a warning.
    Skip,
}

/// All that a drawing makes of a surface.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Made {
    /// The body, or if it was cut its pieces, largest first, and then any dowels.
    pub pieces: Vec<Piece>,
    /// Inlays and raised parts: a solid for each colour on each piece.
    pub parts: Vec<Part>,
    /// The dowels or pegs between the pieces.
    pub pins: Vec<Pin>,
    /// Whether the body was cut.
    pub is_cut: bool,
    /// How its reliefs were made, if it has any.
    pub route: Option<Route>,
    /// What is unsound, would not print, or was left out.
    pub warnings: Vec<Warning>,
}

impl Shape {
    /// Whether it shows, and has a fill or a stroke that is more than paint.
    pub(super) fn has_relief(&self, fallback: Fallback) -> bool {
        let is_relief = |role: Role| role == Role::Pierce || role.depth().is_some();
        !self.hidden
            && self.role.map_or(fallback == Fallback::Emboss, is_relief)
            && self.style.shares().iter().any(Option::is_some)
    }

    pub(super) fn is_cut_line(&self, fallback: Fallback) -> bool {
        !self.hidden && self.role.map_or(fallback == Fallback::Cut, |role| role == Role::CutLine)
    }
}

impl Traced {
    /// Does what each shape's [`Role`] says. Pieces keep the reliefs that are on them.
    pub fn make(&self, surface: &Surface, fallback: Fallback, emboss: &Emboss, cutting: &Cutting) -> Result<Made> {
        let shapes = || self.drawing().shapes();
        let has_reliefs = shapes().any(|shape| shape.has_relief(fallback));
        let has_cuts = cutting.plane.is_some() || shapes().any(|shape| shape.is_cut_line(fallback));
        let mut warnings: Vec<Warning> = self.typed_warnings().cloned().chain(self.left_out(fallback)).collect();
        let embossed = match (has_reliefs, has_cuts, fallback) {
            (true, _, _) | (false, false, Fallback::Emboss) => Some(self.emboss_reliefs(surface, fallback, emboss)?),
            (false, false, Fallback::Skip) => return Err(Error::Region(NOTHING_TO_MAKE.into())),
            (false, _, _) => None,
        };
        let route = embossed.as_ref().map(|own| own.route);
        warnings.extend(embossed.iter().flat_map(|own| own.typed_warnings.clone()));
        let (cut, parts) = match embossed {
            Some(embossed) if !has_cuts => {
                warnings.extend(not_watertight(surface));
                let body = Piece { mesh: embossed.mesh, sources: embossed.sources, colors: embossed.colors };
                return Ok(Made {
                    pieces: vec![body],
                    parts: embossed.parts,
                    pins: Vec::new(),
                    is_cut: false,
                    route,
                    warnings,
                });
            }
            Some(embossed) => {
                stage("Cutting");
                cut_embossed(surface, &embossed, self.cut_lines(fallback, cutting)?, cutting)?
            }
            None => (self.cut_along(surface, fallback, cutting)?, Vec::new()),
        };
        warnings.extend(cut.typed_warnings);
        Ok(Made { pieces: cut.pieces, parts, pins: cut.pins, is_cut: true, route, warnings })
    }

    fn left_out(&self, fallback: Fallback) -> Option<Warning> {
        let is_idle = |(_, shape): &(usize, &Shape)| shape.role.is_none() && shape.has_relief(Fallback::Emboss);
        let mut idle = self.drawing().shapes().enumerate().filter(is_idle);
        let (index, first) = idle.next().filter(|_| fallback == Fallback::Skip)?;
        let others = match idle.count() {
            0 => " has".into(),
            count => format!(" and {count} more have"),
        };
        let message = format!(
            "the shape {:?}{others} no role, and the drawing has no height, so that was left out. Give a role, or --height",
            first.name
        );
        Some(Warning::new(Code::NoRole, message).of_shape(index))
    }
}

const NOTHING_TO_MAKE: &str = "there is nothing to make: no shape has a role, and the drawing has no height. \
                               Give --raise, --engrave, --inlay, --pierce or --cut-line with the art, or give --height";

fn not_watertight(surface: &Surface) -> Option<Warning> {
    let message = "the mesh is not watertight, so the result is not either. Repair the mesh, or let the slicer do so";
    (!surface.report().is_watertight()).then(|| Warning::new(Code::NotWatertight, message))
}
