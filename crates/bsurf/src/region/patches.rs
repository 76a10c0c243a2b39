//! The outlines of paint that is given as small triangles, each made by halving the sides of a face's.

use std::collections::BTreeMap;

use glam::{DMat3, DVec3};
use rustc_hash::FxHashSet;

use crate::control::checkpoint;
use crate::mesh::{FaceId, Mesh};
use crate::{Anchor, Spline, Surface, SurfacePoint};

/// Weights are counted in steps of one over this, so that a place has the same name from both sides of an edge.
const WHOLE: f64 = (1_u64 << 30) as f64;
/// The sine up to which an outline goes straight on.
const STRAIGHT: f64 = 1e-9;

/// A triangle within one of the input's faces.
pub struct Patch {
    /// The number of that face.
    pub face: usize,
    /// In its barycentric coordinates.
    pub corners: [DVec3; 3],
    /// Zero is bare.
    pub paint: usize,
}

/// The vertices that a place lies between with their weights, in order.
type Place = [(u32, u32); 3];

fn place(mesh: &Mesh, point: SurfacePoint) -> Place {
    let mut place = [0, 1, 2].map(|slot| match (point.bary[slot] * WHOLE).round() as u32 {
        0 => (0, 0),
        weight => (mesh[point.face].corners[slot].0, weight),
    });
    place.sort_unstable();
    place
}

/// For each paint, closed splines of straight segments that have it on their left.
/// The patches of a face must cover it, bare ones included. Faces with none are bare.
pub fn outlines_of_patches(surface: &Surface, patches: &[Patch]) -> BTreeMap<usize, Vec<Spline>> {
    let mesh = &surface.mesh;
    let triangles: Vec<_> = patches.iter().filter_map(|own| Some((own.paint, anticlockwise(surface, own)?))).collect();
    let corners: FxHashSet<Place> = triangles.iter().flat_map(|(_, own)| own.map(|point| place(mesh, point))).collect();
    let mut borders: BTreeMap<usize, Border> = BTreeMap::new();
    for &(paint, [a, b, c]) in triangles.iter().filter(|(paint, _)| *paint > 0) {
        checkpoint();
        let border = borders.entry(paint).or_default();
        let mut sides = vec![[a, b], [b, c], [c, a]];
        while let Some([from, to]) = sides.pop() {
            let middle = SurfacePoint::new(from.face, from.bary.midpoint(to.bary));
            let places = [from, middle, to].map(|point| place(mesh, point));
            // A finer neighbour has a corner there.
            if corners.contains(&places[1]) && places[1] != places[0] && places[1] != places[2] {
                sides.extend([[from, middle], [middle, to]]);
            } else if border.remove(&[places[2], places[0]]).is_none() {
                border.insert([places[0], places[2]], [from, to]);
            }
        }
    }
    borders.into_iter().map(|(paint, border)| (paint, loops(mesh, border))).collect()
}

/// Sides by the places of their ends.
type Border = BTreeMap<[Place; 2], [SurfacePoint; 2]>;

/// `None` in a face that the repair dropped.
fn anticlockwise(surface: &Surface, patch: &Patch) -> Option<[SurfacePoint; 3]> {
    let face = *surface.numbering.internal.get(patch.face).filter(|&&face| face != FaceId::NONE)?;
    let [a, b, c] = patch.corners.map(|own| surface.swap_if_flipped(face, own));
    let ordered = if DMat3::from_cols(a, b, c).determinant() < 0.0 { [a, c, b] } else { [a, b, c] };
    Some(ordered.map(|bary| SurfacePoint::new(face, bary)))
}

fn loops(mesh: &Mesh, mut border: Border) -> Vec<Spline> {
    let mut splines = Vec::new();
    while let Some(([start, mut end], first)) = border.pop_first() {
        let mut sides = vec![first];
        while end != start {
            let next = border.range([end, Place::default()]..).next().filter(|(ends, _)| ends[0] == end);
            let Some((&ends, &side)) = next else { break };
            border.remove(&ends);
            sides.push(side);
            end = ends[1];
        }
        splines.push(spline(mesh, &sides));
    }
    splines
}

fn spline(mesh: &Mesh, sides: &[[SurfacePoint; 2]]) -> Spline {
    let is_on_rim = |[from, to]: [SurfacePoint; 2]| {
        (0..3)
            .any(|slot| from.bary[slot] == 0.0 && to.bary[slot] == 0.0 && mesh[from.face].across[slot] == FaceId::NONE)
    };
    let heading = |[from, to]: [SurfacePoint; 2]| mesh.chord(from, to).normalize_or_zero();
    let earlier = sides.iter().cycle().skip(sides.len() - 1);
    let turning = earlier.zip(sides).filter(|&(&before, &after)| {
        heading(before).distance(heading(after)) > STRAIGHT || is_on_rim(before) != is_on_rim(after)
    });
    let anchors = turning.map(|(_, &side)| Anchor { bare: is_on_rim(side), ..Anchor::corner(side[0]) });
    Spline::new(anchors.collect::<Vec<_>>(), true)
}
