//! A relief made of the surface's own triangles, moved. That is exact and the fastest, where it meets nothing.

use super::Made;
use super::shaped::Shaped;
use crate::mesh::{FaceId, boxes};
use crate::region::Regions;
use crate::solid::sweep::Span;
use crate::solid::{Obstacles, Precision, Tag, Tagged};

/// Whether the moved triangles stay the right way up, and clear of each other and of every face and shell.
pub(super) fn is_clear(shaped: &Shaped) -> bool {
    let (sweep, surface) = (&shaped.sweep, shaped.plan.mean.real);
    let cells: Vec<usize> = (0..sweep.cells.len()).collect();
    if sweep.is_split() || joins_part_and_body(shaped) || shaped.folds(&cells) || reaches_another_shell(shaped) {
        return false;
    }
    let sliver = Precision::of(surface).sliver;
    let steps = Obstacles::new(sweep.steps(&cells, shaped).triangles());
    !steps.crosses_surface(surface, sliver) && (sweep.is_straight() || !steps.crosses_itself(sliver))
}

/// Steps are made of whole reliefs, so one cannot be a raised part in some places and the body in others.
fn joins_part_and_body(shaped: &Shaped) -> bool {
    let is_mixed = |cells: &Vec<usize>| {
        let is_in_body = |index: usize| shaped.level(&shaped.sweep.cells[index]).is_in_body();
        cells.iter().any(|&index| is_in_body(index) != is_in_body(cells[0]))
    };
    shaped.plan.levels.treatments.len() > 1 && shaped.sweep.reliefs().iter().any(is_mixed)
}

/// A small shell could lie wholly in a pocket, and cross nothing.
fn reaches_another_shell(shaped: &Shaped) -> bool {
    let (sweep, surface) = (&shaped.sweep, shaped.plan.mean.real);
    let shell = |face: FaceId| surface.mesh.shell_of[face.index()];
    let reaches = |cells: &Vec<usize>| {
        let own = cells.iter().map(|&index| &sweep.cells[index]);
        let ends = own.flat_map(|cell| {
            cell.stems.map(|stem| [0.0, shaped.top(cell, stem)].map(|height| sweep.stem(stem).at(height)))
        });
        let (bounds, home) = (boxes::bounds(ends.flatten()), shell(shaped.real_face(&sweep.cells[cells[0]])));
        let mut is_found = false;
        surface.bvh.for_each_within(bounds, |face| {
            is_found |= shell(face) != home && boxes::may_hold(bounds, surface.mesh.triangle(face));
        });
        is_found
    };
    surface.report().shells > 1 && sweep.reliefs().iter().any(reaches)
}

/// `for_parts` is what the parts are made from. A sheet has no wall to cut through, so there the shapes are only cut out.
pub(super) fn build(regions: &Regions, shaped: &Shaped, for_parts: &Shaped) -> Made {
    let sweep = &shaped.sweep;
    let is_step = |&index: &usize| {
        let level = shaped.level(&sweep.cells[index]);
        level.is_in_body() && !level.is_through
    };
    let cells: Vec<usize> = (0..sweep.cells.len()).filter(is_step).collect();
    let is_moved = |level: u32| shaped.plan.levels.get(level).is_in_body();
    Made { body: grafted(regions, shaped, sweep.steps(&cells, shaped), is_moved), parts: parts(for_parts) }
}

/// The whole surface, with `steps` in the place of the levels that are moved.
fn grafted(regions: &Regions, shaped: &Shaped, mut steps: Tagged, is_moved: impl Fn(u32) -> bool) -> Tagged {
    let footing = shaped.sweep.footing;
    for face in footing.mesh.faces().filter(|&face| !footing.level(face).is_some_and(&is_moved)) {
        steps.add_triangle(footing.mesh.corners(face), Tag::body(footing.mesh.data(face).face.0));
    }
    let tags = regions.embedding.source.iter().map(|face| Tag::body(face.0)).collect();
    let mut whole = Tagged::unmoved(regions.mesh().clone(), tags);
    whole.remove(footing.triangles.iter().copied());
    whole.graft(&steps, |vertex| footing.vertices.get(vertex).copied());
    whole
}

fn parts(shaped: &Shaped) -> Vec<(u32, Tagged)> {
    let sweep = &shaped.sweep;
    let key = |&index: &usize| (shaped.tag(&sweep.cells[index]).color, sweep.cells[index].sign < 0.0);
    let is_part = |&index: &usize| {
        let level = shaped.level(&sweep.cells[index]);
        level.is_part && !level.is_through
    };
    let mut cells: Vec<usize> = (0..sweep.cells.len()).filter(is_part).collect();
    cells.sort_by_cached_key(key);
    let part = |own: &[usize]| (key(&own[0]).0, sweep.solids(own, shaped, 0.0, |_| 0).solid);
    cells.chunk_by(|a, b| key(a) == key(b)).map(part).collect()
}
