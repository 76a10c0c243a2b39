//! A first strip between near points: the faces that a plane through both cuts.
//!
//! Each step of a walk waits for a face and then for a vertex, which on a large mesh come from far
//! memory. So several walks take turns, and without branches the processor overlaps their waits.

use std::hint::select_unpredictable;

use glam::DVec3;
use smallvec::{SmallVec, smallvec};

use super::strip::Strip;
use crate::mesh::{FaceId, Mesh, SurfacePoint, VertexId};

/// The plane through two points and between their normals. Places are offsets from `base`.
#[derive(Clone, Copy)]
struct Plane {
    base: DVec3,
    origin: DVec3,
    leftwards: DVec3,
}

/// The edge that a walk has come to, and the face beyond it.
#[derive(Clone, Copy)]
struct Front {
    right: VertexId,
    left: VertexId,
    next: FaceId,
}

impl Plane {
    /// Also gives the place of the end.
    #[inline]
    fn through(mesh: &Mesh, start: SurfacePoint, end: SurfacePoint) -> (Self, DVec3) {
        let base = mesh[mesh[start.face].corners[0]];
        let [origin, goal] = [mesh.offset(start.nudged(), base), mesh.offset(end.nudged(), base)];
        let leftwards = (mesh.normal(start.face) + mesh.normal(end.face)).cross(goal - origin);
        (Self { base, origin, leftwards }, goal)
    }

    #[inline(always)]
    fn height(&self, position: DVec3) -> f64 {
        (position - self.base - self.origin).dot(self.leftwards)
    }

    /// The way out of a face that has the plane's left side on its left, or else on its right.
    #[inline]
    fn leave(&self, mesh: &Mesh, face: FaceId, is_forwards: bool) -> Option<Front> {
        let is_left = mesh[face].corners.map(|vertex| self.height(mesh[vertex]) > 0.0);
        let slot =
            (0..3).find(|slot| is_left[(slot + 1) % 3] != is_forwards && is_left[(slot + 2) % 3] == is_forwards)?;
        let (first, second) = mesh[face].opposite(slot);
        let (right, left) = if is_forwards { (first, second) } else { (second, first) };
        Some(Front { right, left, next: mesh[face].across[slot] })
    }

    #[inline(always)]
    fn crossing(&self, mesh: &Mesh, front: Front) -> DVec3 {
        let [right, left] = [mesh[front.right], mesh[front.left]];
        let share = self.height(right) / (right - left).dot(self.leftwards);
        // An edge within rounding of the plane gives NaN, which `clamp` would pass on.
        let share = if share > 0.0 { share.min(1.0) } else { 0.0 };
        right - self.base + (left - right) * share
    }
}

impl Front {
    #[inline(always)]
    fn advanced(self, mesh: &Mesh, plane: &Plane) -> Self {
        let face = &mesh[self.next];
        let apex = face.third(self.left, self.right);
        let is_left = plane.height(mesh[apex]) > 0.0;
        let beyond = |replaced: VertexId| face.across[face.slot(replaced)];
        Self {
            right: select_unpredictable(is_left, self.right, apex),
            left: select_unpredictable(is_left, apex, self.left),
            next: select_unpredictable(is_left, beyond(self.left), beyond(self.right)),
        }
    }
}

/// Follows the section from both ends and returns its length, if they meet within `limit`.
pub(crate) fn follow(
    mesh: &Mesh,
    start: SurfacePoint,
    end: SurfacePoint,
    limit: f64,
    strip: &mut Strip,
) -> Option<f64> {
    strip.clear();
    strip.push(start.face);
    let (plane, goal) = Plane::through(mesh, start, end);
    if start.face == end.face {
        return Some(plane.origin.distance(goal));
    }
    let mut ahead = plane.leave(mesh, start.face, true)?;
    let mut behind = plane.leave(mesh, end.face, false)?;
    let mut tail: SmallVec<[FaceId; 128]> = smallvec![end.face];
    let (mut places, mut walked) = ([plane.origin, goal], 0.0);
    loop {
        let crossings = [plane.crossing(mesh, ahead), plane.crossing(mesh, behind)];
        walked += places[0].distance(crossings[0]) + places[1].distance(crossings[1]);
        places = crossings;
        let least = walked + places[0].distance(places[1]);
        if ahead.next == FaceId::NONE || behind.next == FaceId::NONE || ahead.next == start.face || least > limit {
            return None;
        }
        strip.push(ahead.next);
        if ahead.next == behind.next || tail.last() == Some(&ahead.next) {
            tail.reverse();
            strip.append(&tail);
            return Some(least);
        }
        tail.push(behind.next);
        ahead = ahead.advanced(mesh, &plane);
        behind = behind.advanced(mesh, &plane);
    }
}

/// Sections from each of some points to the next.
#[derive(Default)]
pub(super) struct Hops {
    walks: Vec<Walk>,
    /// The faces of each hop after its first.
    faces: Vec<Vec<FaceId>>,
}

struct Walk {
    plane: Plane,
    front: Front,
    last: FaceId,
    hop: usize,
}

impl Hops {
    /// Joins them in `strip`, unless one does not arrive within `most_faces`.
    pub fn follow(&mut self, mesh: &Mesh, points: &[SurfacePoint], most_faces: usize, strip: &mut Strip) -> Option<()> {
        let Self { walks, faces } = self;
        walks.clear();
        faces.resize_with(faces.len().max(points.len()), Vec::new);
        for (hop, ends) in points.windows(2).enumerate() {
            faces[hop].clear();
            if ends[0].face != ends[1].face {
                let (plane, _) = Plane::through(mesh, ends[0], ends[1]);
                walks.push(Walk { plane, front: plane.leave(mesh, ends[0].face, true)?, last: ends[1].face, hop });
            }
        }
        for _ in 0..most_faces {
            let mut index = 0;
            while let Some(walk) = walks.get_mut(index) {
                if walk.front.next == FaceId::NONE {
                    return None;
                }
                faces[walk.hop].push(walk.front.next);
                if walk.front.next == walk.last {
                    walks.swap_remove(index);
                } else {
                    walk.front = walk.front.advanced(mesh, &walk.plane);
                    index += 1;
                }
            }
            if walks.is_empty() {
                strip.clear();
                strip.push(points[0].face);
                faces[..points.len() - 1].iter().for_each(|own| strip.append(own));
                return Some(());
            }
        }
        None
    }
}
