//! Normal coordinates: a flat chart about one point, by distance and direction.

use glam::{DVec2, DVec3};

use crate::geodesic::{Arrival, arrive};
use crate::{Result, Surface, SurfacePoint};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub origin: SurfacePoint,
    pub right: DVec3,
    pub up: DVec3,
}

impl Frame {
    /// The frame whose y axis is nearest to `up`.
    pub fn new(surface: &Surface, origin: SurfacePoint, up: DVec3) -> Self {
        let normal = surface.normal(origin);
        let up = upright(normal, up);
        Self { origin, right: up.cross(normal), up }
    }

    pub fn flatten(&self, vector: DVec3) -> DVec2 {
        DVec2::new(vector.dot(self.right), vector.dot(self.up))
    }

    pub fn vector(&self, flat: DVec2) -> DVec3 {
        self.right * flat.x + self.up * flat.y
    }

    pub fn walk(&self, surface: &Surface, to: DVec2) -> Result<Arrival> {
        arrive(&surface.mesh, self.origin, self.vector(to))
    }
}

/// The unit tangent nearest to `up`. Where that is the normal, it points away from a viewer in
/// front of the model, as the top of a page on a table does.
pub(crate) fn upright(normal: DVec3, up: DVec3) -> DVec3 {
    let up = up.normalize_or_zero();
    let away = if up.y.abs() > up.z.abs() { DVec3::NEG_Z } else { DVec3::Y };
    let tangents = [up, away, DVec3::X].map(|axis| axis.reject_from_normalized(normal));
    tangents.into_iter().find(|along| along.length() > 1e-4).unwrap_or(DVec3::Z).normalize()
}
