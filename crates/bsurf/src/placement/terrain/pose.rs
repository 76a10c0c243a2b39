//! A place with a frame, on the surface or in the air over a gap in it.

use glam::{DVec2, DVec3};

use crate::SurfacePoint;
use crate::mesh::Mesh;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pose {
    /// `None` in the air.
    pub point: Option<SurfacePoint>,
    pub position: DVec3,
    pub normal: DVec3,
    pub right: DVec3,
}

impl Pose {
    /// The pose on the surface whose x axis is nearest to `right`.
    pub fn on(mesh: &Mesh, point: SurfacePoint, right: DVec3) -> Self {
        Self { point: Some(point), ..Self::in_air(mesh.position(point), mesh.normal(point.face), right) }
    }

    pub fn in_air(position: DVec3, normal: DVec3, right: DVec3) -> Self {
        let right = right.reject_from_normalized(normal).try_normalize();
        Self { point: None, position, normal, right: right.unwrap_or_else(|| normal.any_orthonormal_vector()) }
    }

    pub fn up(&self) -> DVec3 {
        self.normal.cross(self.right)
    }

    pub fn vector(&self, flat: DVec2) -> DVec3 {
        self.right * flat.x + self.up() * flat.y
    }

    pub fn flatten(&self, vector: DVec3) -> DVec2 {
        DVec2::new(vector.dot(self.right), vector.dot(self.up()))
    }

    /// With the frame turned so that its x axis is the unit vector `turn` of the present one.
    pub fn turned(self, turn: DVec2) -> Self {
        Self { right: self.vector(turn), ..self }
    }

    /// Straight on through the air.
    pub fn shifted(self, flat: DVec2) -> Self {
        Self { point: None, position: self.position + self.vector(flat), ..self }
    }

    /// Where a near pose is in this frame. Projecting along the mean normal unfolds the other's
    /// plane into this one, so it is exact across one crease.
    pub fn offset(&self, other: &Self) -> DVec2 {
        let chord = other.position - self.position;
        let mean = self.normal + other.normal;
        let lean = mean.dot(self.normal);
        if lean < 0.2 {
            return self.flatten(chord).normalize_or_zero() * chord.length();
        }
        self.flatten(chord - mean * (chord.dot(self.normal) / lean))
    }

    /// A near pose's x axis, in this frame.
    pub fn turn(&self, other: &Self) -> DVec2 {
        self.flatten(tilt(other.right, other.normal, self.normal)).normalize_or(DVec2::X)
    }
}

/// A tangent vector after the least rotation that takes one unit normal to another.
pub(crate) fn tilt(vector: DVec3, from: DVec3, to: DVec3) -> DVec3 {
    let lean = 1.0 + from.dot(to);
    if lean < 1e-9 { vector } else { vector - (from + to) * (vector.dot(to) / lean) }
}

/// The opposite turn.
pub(crate) fn conjugate(turn: DVec2) -> DVec2 {
    DVec2::new(turn.x, -turn.y)
}
