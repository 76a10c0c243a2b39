//! Whole-number barycentric coordinates, on which every geometric test is exact.

use glam::{DVec3, I64Vec2};

use crate::mesh::{FaceId, Mesh, SurfacePoint};

/// The sum of a point's three coordinates. Products of three of them fit in 128 bits.
pub(super) const WHOLE: i64 = 1 << 30;

/// The weights of a face's second and third corner.
pub(super) type Spot = I64Vec2;

pub(super) const CORNERS: [Spot; 3] = [Spot::ZERO, Spot::new(WHOLE, 0), Spot::new(0, WHOLE)];

pub(super) fn weights(spot: Spot) -> [i64; 3] {
    [WHOLE - spot.x - spot.y, spot.x, spot.y]
}

/// The nearest grid point. Weights that are zero stay so, which keeps a point on its edge.
pub(super) fn round(bary: DVec3) -> Spot {
    let mut whole = (bary * WHOLE as f64).round().as_i64vec3();
    whole[bary.max_position()] += WHOLE - whole.element_sum();
    Spot::new(whole.y, whole.z)
}

pub(super) fn point(face: FaceId, spot: Spot) -> SurfacePoint {
    SurfacePoint { face, bary: DVec3::from(weights(spot).map(|weight| weight as f64 / WHOLE as f64)) }
}

/// The same spot in another face that it lies on. Grid weights are exact as floats.
pub(super) fn share(mesh: &Mesh, from: FaceId, spot: Spot, to: FaceId) -> Option<Spot> {
    mesh.share(point(from, spot), to).map(|shared| round(shared.bary))
}
