//! A first strip between near points: the faces that a plane through both cuts.

use super::strip::Strip;
use crate::mesh::{FaceId, Mesh, SurfacePoint, VertexId};

/// Follows the section from `start` and returns its length, if it reaches `end` within `limit`.
pub(crate) fn follow(
    mesh: &Mesh,
    start: SurfacePoint,
    end: SurfacePoint,
    limit: f64,
    strip: &mut Strip,
) -> Option<f64> {
    strip.clear();
    strip.push(start.face);
    let (start, end) = (start.nudged(), end.nudged());
    let mut face = start.face;
    let base = mesh[mesh[face].corners[0]];
    let (origin, goal) = (mesh.offset(start, base), mesh.offset(end, base));
    if face == end.face {
        return Some(origin.distance(goal));
    }
    let leftwards = (mesh.normal(face) + mesh.normal(end.face)).cross(goal - origin);
    let place = |vertex: VertexId| {
        let position = mesh[vertex] - base;
        (vertex, position, (position - origin).dot(leftwards))
    };

    let corners = mesh[face].corners.map(place);
    let slot = (0..3).find(|slot| corners[(slot + 1) % 3].2 <= 0.0 && corners[(slot + 2) % 3].2 > 0.0)?;
    let mut ends = [corners[(slot + 1) % 3], corners[(slot + 2) % 3]];
    let mut next = mesh[face].across[slot];
    let (mut at, mut length) = (origin, 0.0);
    loop {
        let [right, left] = ends;
        let crossing = right.1 + (left.1 - right.1) * (right.2 / (right.2 - left.2));
        length += at.distance(crossing);
        at = crossing;
        let least = length + at.distance(goal);
        if next == FaceId::NONE || next == start.face || least > limit {
            return None;
        }
        face = next;
        strip.push(face);
        if face == end.face {
            return Some(least);
        }
        let apex = place(mesh[face].third(left.0, right.0));
        let replaced = std::mem::replace(&mut ends[usize::from(apex.2 > 0.0)], apex);
        next = mesh[face].across[mesh[face].slot(replaced.0)];
    }
}
