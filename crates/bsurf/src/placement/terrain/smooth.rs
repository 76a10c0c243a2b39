//! Finely meshed, gently curved places, where two poses say all that a walk between them would.
//!
//! This is what keeps the cost of placing from growing with the mesh's density.

use glam::DVec2;

use super::bridge::Terrain;
use super::pose::Pose;
use crate::mesh::{FaceId, triangle};

/// A mesh is fine where a square of the step's length holds this many faces.
const FINE: f64 = 8.0;
/// The cosine of the widest angle between normals that is gentle: 20°.
const GENTLE: f64 = 0.94;
/// How far from a circular arc the way may be, as the sine of an angle.
const ARC_LIKE: f64 = 0.12;

impl Terrain<'_> {
    /// Whether the mesh round a pose is fine, with no rim or other shell within about `step`.
    pub fn is_open(&self, pose: &Pose, step: f64) -> bool {
        let Some(point) = pose.point else { return false };
        FINE * triangle::area(self.mesh.triangle(point.face)) < step * step
            && !self.is_near_other_shell(point.face, pose.position, 1.5 * step)
            && !self.panels.rims.has_any_near(pose.position, 1.5 * step, self.broad)
    }

    /// Whether it is open, and also curved both ways. Where a mesh unrolls, only walks are exact.
    pub fn is_smooth(&self, pose: &Pose, step: f64) -> bool {
        let is_curved =
            |face: FaceId| self.mesh[face].corners.iter().any(|&vertex| self.mesh.excess(vertex).abs() > 1e-9);
        pose.point.is_some_and(|point| is_curved(point.face)) && self.is_open(pose, step)
    }
}

/// Where `to` is in the frame of `from`, if the surface between them is much like a circular arc.
pub(crate) fn arc(from: &Pose, to: &Pose) -> Option<DVec2> {
    let chord = to.position - from.position;
    let squared = chord.length_squared().max(f64::MIN_POSITIVE);
    let step = chord.dot(from.normal + to.normal) / 2.0;
    if from.normal.dot(to.normal) < GENTLE || step * step > ARC_LIKE * ARC_LIKE * squared {
        return None;
    }
    // `offset` goes along both tangents, which is longer than the arc.
    let bend_squared = chord.dot(to.normal - from.normal).powi(2) / squared;
    Some(from.offset(to) * (1.0 - bend_squared / 12.0))
}
