//! Places on the mesh.

use glam::DVec3;

use super::{FaceId, Mesh, VertexId};

/// Weights below this are rounding, and put the point on an edge or vertex.
const SNAP: f64 = 1e-12;

/// A place on a [`Surface`](crate::Surface): inside a face, on an edge or at a vertex.
///
/// It only has meaning for the surface that made it. Passing it to another gives a wrong place
/// or a panic; go through [`Surface::position`](crate::Surface::position) instead.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SurfacePoint {
    pub(crate) face: FaceId,
    pub(crate) bary: DVec3,
}

impl SurfacePoint {
    /// A point whose weights are exactly zero where they nearly are, and sum to one.
    #[inline]
    pub(crate) fn new(face: FaceId, bary: DVec3) -> Self {
        let bary = DVec3::select(bary.cmplt(DVec3::splat(SNAP)), DVec3::ZERO, bary);
        let sum = bary.element_sum();
        // Leaving a near-unit sum alone lets saved points come back bit for bit.
        Self { face, bary: if (sum - 1.0).abs() < 1e-14 { bary } else { bary / sum } }
    }

    /// The slot of the corner that the point is at.
    #[inline]
    pub(crate) fn corner(&self) -> Option<usize> {
        (self.bary.cmpeq(DVec3::ZERO).bitmask().count_ones() == 2).then(|| self.bary.max_position())
    }

    /// The point moved a hair into its face, for code that wants no special cases.
    #[inline]
    pub(crate) fn nudged(&self) -> Self {
        const HAIR: DVec3 = DVec3::new(1e-8, 1.7e-8, 2.3e-8);
        Self { face: self.face, bary: self.bary * (1.0 - HAIR.element_sum()) + HAIR }
    }
}

impl Mesh {
    #[inline]
    pub(crate) fn position(&self, point: SurfacePoint) -> DVec3 {
        let corners = self.triangle(point.face);
        // Starting from the nearest corner makes vertices exact, far from the origin too.
        let base = corners[point.bary.max_position()];
        base + self.offset(point, base)
    }

    /// `point - base`, without the rounding of an absolute position.
    #[inline]
    pub(crate) fn offset(&self, point: SurfacePoint, base: DVec3) -> DVec3 {
        let [a, b, c] = self.triangle(point.face);
        (a - base) * point.bary.x + (b - base) * point.bary.y + (c - base) * point.bary.z
    }

    /// The straight line through space from `a` to `b`.
    #[inline]
    pub(crate) fn chord(&self, a: SurfacePoint, b: SurfacePoint) -> DVec3 {
        let base = self[self[a.face].corners[0]];
        self.offset(b, base) - self.offset(a, base)
    }

    /// The same point in the coordinates of `face`, if it lies on that face too.
    #[inline]
    pub(crate) fn share(&self, point: SurfacePoint, face: FaceId) -> Option<SurfacePoint> {
        if point.face == face {
            return Some(point);
        }
        let mut bary = DVec3::ZERO;
        for (vertex, weight) in self[point.face].corners.into_iter().zip(point.bary.to_array()) {
            if weight != 0.0 {
                if !self[face].has(vertex) {
                    return None;
                }
                bary[self[face].slot(vertex)] = weight;
            }
        }
        Some(SurfacePoint { face, bary })
    }

    pub(crate) fn vertex_point(&self, face: FaceId, vertex: VertexId) -> SurfacePoint {
        SurfacePoint { face, bary: DVec3::AXES[self[face].slot(vertex)] }
    }
}
