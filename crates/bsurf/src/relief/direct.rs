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
    if sweep.is_split() || shaped.folds(&cells) || reaches_another_shell(shaped) {
        return false;
    }
    let sliver = Precision::of(surface).sliver;
    let steps = Obstacles::new(sweep.steps(&cells, shaped).triangles());
    !steps.crosses_surface(surface, sliver) && (sweep.is_straight() || !steps.crosses_itself(sliver))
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

/// `for_parts` is what the parts are made from, if any are wanted.
pub(super) fn build(regions: &Regions, shaped: &Shaped, for_parts: Option<&Shaped>) -> Made {
    let sweep = &shaped.sweep;
    let is_in_body = |sign: f64| for_parts.is_none() || sign < 0.0;
    let cells: Vec<usize> = (0..sweep.cells.len()).filter(|&index| is_in_body(sweep.cells[index].sign)).collect();
    let is_moved = |level: u32| is_in_body(shaped.plan.levels.get(level).height);
    Made {
        body: grafted(regions, shaped, sweep.steps(&cells, shaped), is_moved),
        parts: for_parts.map_or_else(Vec::new, parts),
    }
}

/// The surface without what is covered, for a sheet that has no wall to cut through.
pub(super) fn cut_out(regions: &Regions, shaped: &Shaped) -> Made {
    Made { body: grafted(regions, shaped, shaped.sweep.steps(&[], shaped), |_| true), parts: Vec::new() }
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
    let mut cells: Vec<usize> = (0..sweep.cells.len()).collect();
    cells.sort_by_cached_key(key);
    let part = |own: &[usize]| (key(&own[0]).0, sweep.solids(own, shaped, 0.0, |_| 0).solid);
    cells.chunk_by(|a, b| key(a) == key(b)).map(part).collect()
}
