//! Filling loops that cross an edge where the surface branches.
//!
//! Such a loop may go on along another sheet than the one that a fill would spread over, so its inside
//! leaks out there. Triangles are joined in the order of how surely they belong together, and a joint
//! that contradicts those before it is where the leak is closed.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::FillRule;
use super::embed::{Embedding, NO_TRIANGLE};
use crate::mesh::{Mesh, boxes, triangle};

/// Sets of triangles, each of which knows its winding against its parent's.
struct Forest {
    parents: Vec<u32>,
    rises: Vec<i32>,
}

impl Forest {
    /// The root of a triangle's set, and the triangle's winding against that.
    fn find(&mut self, mut own: u32) -> (u32, i32) {
        let mut winding = 0;
        while self.parents[own as usize] != own {
            let parent = self.parents[own as usize] as usize;
            self.rises[own as usize] += self.rises[parent];
            self.parents[own as usize] = self.parents[parent];
            winding += self.rises[own as usize];
            own = self.parents[own as usize];
        }
        (own, winding)
    }

    fn join(&mut self, low: u32, high: u32, rise: i32) {
        let [(low, low_winding), (high, high_winding)] = [low, high].map(|own| self.find(own));
        if low != high {
            self.parents[high as usize] = low;
            self.rises[high as usize] = low_winding + rise - high_winding;
        }
    }
}

/// The triangles inside an outline that does not divide the surface, if it meets a place where that branches.
pub(super) fn inside(mesh: &Mesh, embedding: &Embedding, outline: u32, rule: FillRule) -> Option<Vec<u32>> {
    let count = embedding.across.len();
    let mut forest = Forest { parents: (0..count as u32).collect(), rises: vec![0; count] };
    let mut touched = Vec::new();
    for seam in embedding.seams.iter().filter(|seam| seam.steps.iter().any(|&(own, _)| own == outline)) {
        let [left, right] = seam.sides;
        forest.join(right, left, seam.steps.iter().filter(|&&(own, _)| own == outline).map(|&(_, step)| step).sum());
        touched.extend(seam.sides.map(|side| side as usize));
    }
    let branches =
        |&triangle: &usize| mesh[embedding.source[triangle]].corners.iter().any(|&vertex| mesh.excess(vertex).is_nan());
    if !touched.iter().any(branches) {
        return None;
    }
    let on_seams = embedding.seams.iter().filter(|seam| seam.steps.iter().any(|&(own, _)| own == outline));
    let reach = boxes::bounds(on_seams.flat_map(|seam| embedding.shared_ends(seam.sides)));
    for (_, [own, other]) in joints(mesh, embedding, reach) {
        forest.join(own, other, 0);
    }

    let windings: Vec<(u32, i32)> =
        (0..count as u32).map(|own| forest.find(own)).map(|(set, winding)| (set, rule.reduce(winding))).collect();
    let mut areas: BTreeMap<(u32, i32), f64> = BTreeMap::new();
    for (index, &key) in windings.iter().enumerate() {
        *areas.entry(key).or_default() += triangle::area(embedding.mesh.corners(index));
    }
    let mut by_area: Vec<_> = areas.into_iter().collect();
    by_area.sort_by(|a, b| a.1.total_cmp(&b.1));
    let outsides: FxHashMap<u32, i32> = by_area.into_iter().map(|(key, _)| key).collect();
    Some((0..count as u32).filter(|&own| outsides[&windings[own as usize].0] != windings[own as usize].1).collect())
}

/// All pairs of neighbours, the surest first: those far from the loops, then those on long edges, and last those at a branch.
fn joints(mesh: &Mesh, embedding: &Embedding, [low, high]: boxes::Bounds) -> Vec<(f64, [u32; 2])> {
    let mut joints = Vec::new();
    for (across, own) in embedding.across.iter().zip(0..) {
        for &other in across.iter().filter(|&&other| other != NO_TRIANGLE && other < own) {
            let [face, beyond] = [own, other].map(|triangle| embedding.source[triangle as usize]);
            let mut sheets = 0;
            if face != beyond {
                mesh.for_each_across(face, mesh[face].slot_facing(&mesh[beyond]), |_| sheets += 1);
            }
            let [from, to] = embedding.shared_ends([own, other]);
            let sureness = from.distance(to) + from.clamp(low, high).distance(from);
            joints.push((if sheets > 1 { -1.0 / sureness } else { sureness }, [own, other]));
        }
    }
    joints.sort_by(|a, b| b.0.total_cmp(&a.0));
    joints
}
