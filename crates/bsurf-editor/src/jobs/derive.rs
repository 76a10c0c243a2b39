//! Making shapes from others: offsets, booleans, passes, taut loops and creases.

use bsurf::{
    Crease, DVec3, Drawing, Grip, Hatch, Operation, Pattern, Place, ShapeId, Spline, Surface, Transform, Warning,
};
use bsurf_io::Model;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Derivation {
    Offset { distance: f64 },
    Outline,
    Hatch { step: f64, margin: f64, pass_over: f64, is_parallel: bool, degrees: f64, up: DVec3 },
    Union,
    Subtract,
    Intersect,
    Exclude,
    Taut { is_pinned: bool },
    Follow { is_ridge: bool },
}

pub struct Derived {
    pub drawing: Drawing,
    /// The indices of the results.
    pub shapes: Vec<usize>,
    pub warnings: Vec<Warning>,
}

impl Derivation {
    pub(super) fn run(self, model: &Model, mut drawing: Drawing, shapes: &[usize]) -> bsurf::Result<Derived> {
        let surface = &model.surface().with_exactness(drawing.exact);
        let scheme = drawing.scheme;
        let ids = shapes.iter().map(|&index| Ok(drawing.shape(index)?.id())).collect::<bsurf::Result<Vec<_>>>()?;
        let clicks = |spline: &Spline| spline.anchors.iter().map(|anchor| anchor.point).collect::<Vec<_>>();
        let mut warnings = Vec::new();
        let mut added = Vec::new();
        match self {
            Self::Offset { distance } => {
                warnings = drawing.offset_with_warnings(surface, shapes, distance)?;
                ids.iter().try_for_each(|&id| clip_anew(surface, &mut drawing, id))?;
            }
            Self::Outline => added = drawing.outline_strokes(surface, shapes)?,
            Self::Hatch { step, margin, pass_over, is_parallel, degrees, up } => {
                let mut hatch = Hatch::new(step);
                hatch.pattern = if is_parallel { Pattern::Parallel } else { Pattern::Contour };
                hatch.margin = margin;
                hatch.angle = degrees.to_radians();
                hatch.pass_over = Some(pass_over);
                hatch.up = up;
                added.push(drawing.hatch(surface, shapes, &hatch)?);
            }
            Self::Union => _ = drawing.combine(surface, shapes, Operation::Union)?,
            Self::Subtract => _ = drawing.combine(surface, shapes, Operation::Difference)?,
            Self::Intersect => _ = drawing.combine(surface, shapes, Operation::Intersection)?,
            Self::Exclude => _ = drawing.combine(surface, shapes, Operation::Xor)?,
            Self::Taut { is_pinned } => {
                redraw(&mut drawing, shapes, |own| Spline::taut_loop(surface, clicks(own), is_pinned))?
            }
            Self::Follow { is_ridge } => {
                let crease = if is_ridge { Crease::Ridge } else { Crease::Valley };
                redraw(&mut drawing, shapes, |own| {
                    Spline::along_crease(surface, clicks(own), own.closed, crease, scheme)
                })?
            }
        }
        let shapes = ids.into_iter().filter_map(|id| drawing.index_of(id)).chain(added).collect();
        Ok(Derived { drawing, shapes, warnings })
    }
}

/// An offset on the surface runs down the wall of a hole. Art that lies over one is to stay flat, as its source does.
fn clip_anew(surface: &Surface, drawing: &mut Drawing, id: ShapeId) -> bsurf::Result<()> {
    let shapes = Vec::from_iter(drawing.index_of(id));
    let Some((centre, _)) = drawing.placed_centre(&shapes) else { return Ok(()) };
    Grip::about(surface, drawing, &shapes, Place::Position(centre))?
        .apply(surface, drawing, Transform::default())
        .map(drop)
}

fn redraw(
    drawing: &mut Drawing,
    shapes: &[usize],
    anew: impl Fn(&Spline) -> bsurf::Result<Spline>,
) -> bsurf::Result<()> {
    for &index in shapes {
        let splines = drawing.shape(index)?.splines.iter().map(&anew).collect::<bsurf::Result<_>>()?;
        drawing.shape_mut(index)?.splines = splines;
    }
    Ok(())
}
