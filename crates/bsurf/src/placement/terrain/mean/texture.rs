//! Rough and knurled surfaces, where art follows the mean surface and is projected on to the real one.
//!
//! Lengths along such a surface are noisy, and a strip that kept them would curl.

use glam::{DVec2, DVec3, IVec2};

use crate::placement::net::{Net, SIDES};
use crate::placement::terrain::bridge::Terrain;
use crate::placement::terrain::pose::{Pose, tilt};

/// A surface is textured if most faces lean from the mean by more radians than this.
const LEAN: f64 = 0.23;
/// Radii to average bumps over, in cells, each with the share of the lean that the mean may waver by.
const SCALES: [(i32, f64); 2] = [(4, 0.27), (10, 0.4)];
const PROBES: u32 = 6;

/// The radius that evens out the surface under a net, if it is textured and does not unroll.
pub(crate) fn texture_radius(net: &Net) -> Option<f64> {
    let fits = |&(radius, _): &(i32, f64)| net.grid.size.max_element() > 4 * radius && !net.is_exact();
    let (radius, _) = SCALES.into_iter().filter(fits).find(|&(radius, waver)| is_textured(net, radius, waver))?;
    Some(f64::from(radius) * net.grid.step)
}

/// Whether the faces under a net lean every way about a mean surface that is far smoother. The
/// curls on a statue lean as much, but they are its shape: there is no smooth surface under them.
fn is_textured(net: &Net, radius: i32, waver: f64) -> bool {
    let grid = &net.grid;
    let pose = |node: IVec2| net.pose(node.clamp(IVec2::ZERO, grid.size - 1));
    let mean_normal = |node: IVec2| {
        let [right, up, left, down] = SIDES.map(|side| pose(node + side * radius).position);
        (right - left).cross(up - down).normalize_or_zero()
    };
    let along = if grid.size.x >= grid.size.y { IVec2::X } else { IVec2::Y };
    let median = |angle: &dyn Fn(IVec2) -> f64| {
        let inner = grid.nodes().filter(|&node| grid.has(node + along * radius) && grid.has(node - along * radius));
        let mut angles: Vec<f64> = inner.filter(|&node| pose(node).point.is_some()).step_by(3).map(angle).collect();
        let middle = angles.len() / 2;
        if angles.is_empty() { 0.0 } else { *angles.select_nth_unstable_by(middle, f64::total_cmp).1 }
    };
    let between = |a: DVec3, b: DVec3| a.cross(b).length().atan2(a.dot(b));
    let lean = median(&|node| between(mean_normal(node), pose(node).normal));
    let waviness = median(&|node| {
        between(mean_normal(node - along * radius) + mean_normal(node + along * radius), mean_normal(node))
    });
    lean > LEAN && waviness < waver * lean
}

impl Terrain<'_> {
    /// The same, with the bumps within `radius` evened out.
    pub fn evened(self, radius: f64) -> Self {
        Self { texture: Some(radius), ..self }
    }

    /// The pose on the surface over or under one in the air. It keeps its frame.
    pub fn dropped(&self, pose: Pose, radius: f64) -> Pose {
        let faces_out = |face| self.mesh.normal(face).dot(pose.normal) > 0.0;
        let above = pose.position + pose.normal * radius;
        match self.surface.bvh.raycast_among(self.mesh, above, -pose.normal, 2.0 * radius, faces_out) {
            Some(point) => Pose { point: Some(point), position: self.mesh.position(point), ..pose },
            None => Pose { point: None, ..pose },
        }
    }

    /// On an evened surface, the pose with the mean normal round it. The area that a ring spans
    /// gives that without visiting the faces inside.
    pub fn levelled(&self, pose: Pose) -> Pose {
        let Some(radius) = self.texture.filter(|_| pose.point.is_some()) else { return pose };
        let probe = |index: u32| {
            let offset = DVec2::from_angle(std::f64::consts::TAU * f64::from(index) / f64::from(PROBES)) * radius;
            let dropped = self.dropped(pose.shifted(offset), radius);
            // Past an edge of the part, the surface is round the corner.
            let beside = || self.surface.bvh.nearest_among(self.mesh, dropped.position, radius, |_| true);
            dropped.point.or_else(beside).map_or(dropped.position, |point| self.mesh.position(point)) - pose.position
        };
        let ring: Vec<DVec3> = (0..PROBES).map(probe).collect();
        let area: DVec3 = ring.iter().zip(ring.iter().cycle().skip(1)).map(|(from, to)| from.cross(*to)).sum();
        let normal = area.try_normalize().filter(|normal| normal.dot(pose.normal) > 0.0).unwrap_or(pose.normal);
        Pose { normal, right: tilt(pose.right, pose.normal, normal), ..pose }
    }
}
