//! Telling a curve that went over to another route from one that only moved.

use super::{AnchorRef, Drawing, SplineRef, Traced};
use crate::curve::segment_curve;
use crate::{Path, Result, Surface, SurfacePoint};

/// How often a long step is halved in search of a jump.
const HALVINGS: u32 = 4;
/// A control point whose shortest way is this many times its chord has leapt over a gap.
const LEAP: f64 = 1.15;

/// A segment's control points and its curve.
#[derive(Clone, Copy)]
struct State<'a> {
    control: [SurfacePoint; 4],
    path: &'a Path,
}

impl Traced {
    /// The segments that moved much further since `earlier` than their control points did.
    /// Splines that gained or lost anchors in between are not compared.
    pub fn jumps_since(&self, surface: &Surface, earlier: &Self) -> Vec<AnchorRef> {
        let mut jumps = Vec::new();
        let shapes = self.source().shapes().zip(earlier.source().shapes()).enumerate();
        for (shape, (new, old)) in shapes.filter(|&(shape, _)| !self.shares_curves(earlier, shape)) {
            // Art that is laid anew follows its chart, and has no route to keep.
            let halvings = if new.is_placed() { 0 } else { HALVINGS };
            for (spline, (new, old)) in new.splines.iter().zip(&old.splines).enumerate() {
                if new.anchors.len() != old.anchors.len() {
                    continue;
                }
                let at = SplineRef { shape, spline };
                for (index, paths) in self.segments(at).zip(earlier.segments(at)).enumerate() {
                    let (Ok(new_path), Ok(old_path)) = paths else { continue };
                    let from = State { control: old.control(index), path: old_path };
                    let to = State { control: new.control(index), path: new_path };
                    if has_jumped(surface, self.source(), from, to, halvings).unwrap_or(false) {
                        jumps.push(at.anchor(index));
                    }
                }
            }
        }
        jumps
    }
}

fn has_jumped(surface: &Surface, drawing: &Drawing, from: State, to: State, halvings: u32) -> Result<bool> {
    let apart = |a, b| surface.mesh.chord(a, b).length();
    let moved = (0..4).map(|index| apart(from.control[index], to.control[index])).fold(0.0, f64::max);
    let fractions = (1..8).map(|step| f64::from(step) / 8.0);
    let shift = fractions.map(|at| apart(from.path.point_at(at), to.path.point_at(at))).fold(0.0, f64::max);
    let length = from.path.length().max(to.path.length());
    // In the plane a curve moves no further than its control points. Curvature adds some.
    if moved > 0.0 && shift > 3.0 * moved + 0.04 * length {
        return Ok(true);
    } else if moved == 0.0 || halvings == 0 || shift < 0.25 * length {
        return Ok(false);
    }
    let mut control = from.control;
    for (point, target) in control.iter_mut().zip(to.control).filter(|(point, target)| **point != *target) {
        let way = surface.shortest_path(*point, target)?;
        if way.length() > LEAP * apart(*point, target) && way.length() > 0.25 * length {
            return Ok(true);
        }
        *point = way.point_at(0.5);
    }
    let halfway = State { control, path: &segment_curve(control).trace(surface, drawing.scheme, drawing.refine)? };
    Ok(has_jumped(surface, drawing, from, halfway, halvings - 1)?
        || has_jumped(surface, drawing, halfway, to, halvings - 1)?)
}
