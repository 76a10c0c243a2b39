//! A piece of a surface made into a shell.

use glam::DVec3;

use super::boolean::{Arrangement, Body, BooleanError, Overlaps, Tool};
use super::crossing::Obstacles;
use super::precision::Precision;
use super::sweep::{Cell, Footing, Span, Sweep};
use super::tagged::{Tag, Tagged};
use crate::region::Regions;
use crate::{Code, Surface, Warning};

struct Thickness<'a> {
    footing: &'a Footing<'a>,
    height: f64,
}

impl Span for Thickness<'_> {
    fn top(&self, _: &Cell, _: u32) -> f64 {
        self.height
    }

    fn tag(&self, cell: &Cell) -> Tag {
        Tag { color: 0, origin: self.footing.mesh.data(cell.face).face.0 }
    }
}

/// `triangles` are those of the regions, in order.
pub(super) fn thickened(
    surface: &Surface,
    regions: &Regions,
    triangles: &[usize],
    height: f64,
    warnings: &mut Vec<Warning>,
) -> Tagged {
    let level = |triangle: usize| triangles.binary_search(&triangle).ok().map(|_| 0);
    let mut footing = Footing::new(surface, regions, triangles.iter().copied(), level);
    footing.open_pinches();
    let mut sweep = Sweep::new(&footing, &[height]);
    let is_split = sweep.is_split();
    sweep.add_skirts(&sweep.skirts(None));
    let cells: Vec<usize> = (0..sweep.cells.len()).collect();
    let tool = sweep.solids(&cells, &Thickness { footing: &footing, height }, 0.0, |_| 0);
    let sliver = Precision::of(surface).sliver;
    let folds = sweep.cells.iter().any(|cell| sweep.folds(cell, |_| height, sliver));
    if !is_split && !folds && !Obstacles::new(tool.solid.triangles()).crosses_itself(sliver) {
        return tool.solid;
    }
    match untangled(surface, &tool) {
        Ok((shell, None)) => shell,
        unsound => {
            let message = format!("at a thickness of {height}, a shell cuts through itself. Make it thinner");
            let place = unsound.as_ref().ok().and_then(|&(_, crossing)| crossing);
            warnings.push(Warning { place, ..Warning::new(Code::SelfCrossing, message) });
            unsound.map_or(tool.solid, |(shell, _)| shell)
        }
    }
}

/// All that a tool winds round, and any place where that still cuts through itself.
fn untangled(surface: &Surface, tool: &Tool) -> Result<(Tagged, Option<DVec3>), BooleanError> {
    let nothing = Body::new(surface, &[], &[], Overlaps::Kept, tool);
    let patch = Arrangement::new(tool, &nothing)?.border(|winding| winding.inside().count() as i32)?;
    let patch = patch.tidied(surface);
    Ok((Tagged::from(&patch), patch.crossing))
}
