//! A piece of a surface made into a shell.

use glam::DVec3;

use super::boolean::{Arrangement, Body, BooleanError, Overlaps, Patch, Tool};
use super::crossing::Obstacles;
use super::precision::Precision;
use super::sweep::{Cell, Footing, Span, Sweep};
use super::tagged::{Tag, Tagged};
use crate::mesh::editable::turns;
use crate::region::Regions;
use crate::{Code, Surface, Warning};

/// The operands.
const SHELL: u32 = 0;
const GAP: u32 = 1;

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

/// `triangles` are those of the regions, in order. The gap is on the side that the thickness is.
pub(super) fn thickened(
    surface: &Surface,
    regions: &Regions,
    triangles: &[usize],
    [gap, thickness]: [f64; 2],
    warnings: &mut Vec<Warning>,
) -> Tagged {
    let (gap, height) = (gap.copysign(thickness), thickness + gap.copysign(thickness));
    let level = |triangle: usize| triangles.binary_search(&triangle).ok().map(|_| 0);
    let mut footing = Footing::new(surface, regions, triangles.iter().copied(), level);
    footing.open_pinches();
    let mut sweep = Sweep::new(&footing, &[height]);
    let is_split = sweep.is_split();
    sweep.add_skirts(&sweep.skirts(None));
    let cells: Vec<usize> = (0..sweep.cells.len()).collect();
    let span = Thickness { footing: &footing, height };
    let tool =
        if gap == 0.0 { sweep.solids(&cells, &span, 0.0, |_| SHELL) } else { sweep.layer(&span, [gap, height], SHELL) };
    let sliver = Precision::of(surface).sliver;
    let folds = sweep.cells.iter().any(|cell| sweep.folds(cell, |_| height, sliver));
    if !is_split && !folds && !Obstacles::new(tool.solid.triangles()).crosses_itself(sliver) {
        return tool.solid;
    }
    let is_closed = footing
        .covered()
        .iter()
        .flat_map(|&face| turns(footing.mesh.corners(face)))
        .all(|[from, to, _]| footing.right_of(from, to).is_some_and(|other| footing.level(other).is_some()));
    let mut with_gap = tool.clone();
    if gap != 0.0 {
        // At a crease, the shell of each side runs through the gap of the other.
        let mut clear = sweep.solids(&cells, &Thickness { height: gap, ..span }, 0.0, |_| GAP);
        clear.grow(4.0 * Precision::of(surface).margin);
        with_gap.append(&clear);
    }
    match untangled(surface, &with_gap, is_closed) {
        Ok((shell, None)) => shell,
        unsound => {
            let message = format!("at a thickness of {thickness}, a shell cuts through itself. Make it thinner");
            let place = unsound.as_ref().ok().and_then(|&(_, crossing)| crossing);
            warnings.push(Warning { place, ..Warning::new(Code::SelfCrossing, message) });
            unsound.map_or(tool.solid, |(shell, _)| shell)
        }
    }
}

/// All that the shell winds round and the gap does not, and any place where that still cuts through itself.
fn untangled(surface: &Surface, tool: &Tool, is_closed: bool) -> Result<(Tagged, Option<DVec3>), BooleanError> {
    let nothing = Body::new(surface, &[], &[], Overlaps::Kept, tool);
    let patch = Arrangement::new(tool, &nothing)?.border(|winding| i32::from(winding.inside().eq([SHELL])))?;
    // The shell of a closed surface is meant to be hollow.
    let patch = Patch { keeps_voids: is_closed, ..patch }.tidied(surface);
    Ok((Tagged::from(&patch), patch.crossing))
}
