//! Moving a long strip sideways by many rows of faces at once.
//!
//! Releasing corners shifts a path by a few vertices a pass, which is slow on a fine mesh. Here
//! the strip is sampled at waypoints, and one Newton step for the Jacobi equation says how far
//! each must move for the bends between them to vanish.

use glam::DVec2;

use super::arrive;
use super::funnel::{Funnel, Post};
use super::section::Hops;
use super::strip::Strip;
use crate::mesh::{FaceId, Mesh, SurfacePoint, VertexId, triangle};

/// Over this many faces a plane section strays from the geodesic by less than one.
const HOP_FACES: usize = 40;
/// A section of more than this has lost its way.
const MOST_HOP_FACES: usize = 4 * HOP_FACES;

#[derive(Clone, Copy)]
struct Waypoint {
    at: DVec2,
    /// The portal that it is the middle of, the face before that, and the portal as a flat vector.
    portal: [VertexId; 2],
    face: FaceId,
    span: DVec2,
    /// The Gaussian curvature round it.
    curvature: f64,
    /// First the right-hand side of its equation, then its move to the left.
    shift: f64,
    pivot: f64,
}

#[derive(Default)]
pub(super) struct Relaxer {
    waypoints: Vec<Waypoint>,
    stops: Vec<SurfacePoint>,
    hops: Hops,
}

impl Relaxer {
    /// Writes a straighter strip than the unfolded one to `moved`, and returns the largest move
    /// in widths of a face. Gives up where the surface is too rough.
    pub fn step(
        &mut self,
        mesh: &Mesh,
        [start, end]: [SurfacePoint; 2],
        funnel: &Funnel,
        strip: &[FaceId],
        moved: &mut Strip,
    ) -> Option<f64> {
        self.sample(mesh, funnel, strip)?;
        self.solve(funnel);
        self.stops.clear();
        self.stops.push(start);
        let mut largest = 0.0_f64;
        for (index, waypoint) in self.waypoints.iter().enumerate() {
            largest = largest.max(waypoint.shift.abs() / waypoint.span.length());
            let [before, after] = self.neighbours(funnel, index);
            self.stops.push(waypoint.moved(mesh, (after - before).normalize_or_zero().perp())?);
        }
        self.stops.push(end);
        self.hops.follow(mesh, &self.stops, MOST_HOP_FACES, moved)?;
        Some(largest)
    }

    fn sample(&mut self, mesh: &Mesh, funnel: &Funnel, strip: &[FaceId]) -> Option<()> {
        let posts = &funnel.posts;
        let hops = posts.len() / HOP_FACES;
        self.waypoints.clear();
        for hop in 1..hops {
            let (index, reach) = (hop * posts.len() / hops, posts.len() / hops / 2);
            let other = posts[..index].iter().rfind(|post| post.left != posts[index].left)?;
            let [left, right]: [&Post; 2] = if other.left { [other, &posts[index]] } else { [&posts[index], other] };
            let near = &posts[index - reach..index + reach];
            let excess: f64 = near.iter().map(|post| f64::from(mesh.excess(post.vertex))).sum();
            // A few faces are enough to tell their size. A vertex stands for two of them.
            let faces = strip[funnel.first + index - reach..][..2 * reach].iter().step_by(7);
            let count = faces.len() as f64;
            let face_area = faces.map(|&face| triangle::area(mesh.triangle(face))).sum::<f64>() / count;
            let curvature = -excess / (2.0 * face_area * near.len() as f64);
            self.waypoints.push(Waypoint {
                at: left.at.midpoint(right.at),
                portal: [left.vertex, right.vertex],
                face: strip[funnel.first + index - 1],
                span: right.at - left.at,
                // Beside a boundary or a junction the waypoint is held where it is.
                curvature: if curvature.is_finite() { curvature } else { f64::NEG_INFINITY },
                shift: 0.0,
                pivot: 0.0,
            });
        }
        Some(())
    }

    fn neighbours(&self, funnel: &Funnel, index: usize) -> [DVec2; 2] {
        let at = |index: usize, otherwise| self.waypoints.get(index).map_or(otherwise, |waypoint| waypoint.at);
        [at(index.wrapping_sub(1), funnel.start), at(index + 1, funnel.end)]
    }

    /// The equations are tridiagonal: eliminate forwards, substitute backwards.
    fn solve(&mut self, funnel: &Funnel) {
        let mut previous: Option<Waypoint> = None;
        for index in 0..self.waypoints.len() {
            let [before, after] = self.neighbours(funnel, index);
            let waypoint = &mut self.waypoints[index];
            let (incoming, outgoing) = (waypoint.at - before, after - waypoint.at);
            let (behind, ahead) = (incoming.length_recip(), outgoing.length_recip());
            waypoint.pivot = behind + ahead - waypoint.curvature * (incoming.length() + outgoing.length()) / 2.0;
            waypoint.shift = incoming.angle_to(outgoing);
            if let Some(previous) = previous {
                waypoint.pivot -= behind * behind / previous.pivot;
                waypoint.shift += behind * previous.shift / previous.pivot;
            }
            // Near a conjugate point the true step is huge or uphill.
            waypoint.pivot = waypoint.pivot.max(ahead * 0.9);
            previous = Some(*waypoint);
        }
        let mut next = (funnel.end, 0.0);
        for waypoint in self.waypoints.iter_mut().rev() {
            let hop = waypoint.at.distance(next.0);
            waypoint.shift = ((waypoint.shift + next.1 / hop) / waypoint.pivot).min(hop).max(-hop);
            next = (waypoint.at, waypoint.shift);
        }
    }
}

impl Waypoint {
    fn moved(&self, mesh: &Mesh, leftwards: DVec2) -> Option<SurfacePoint> {
        let [left, right] = self.portal;
        let here = SurfacePoint { face: self.face, bary: mesh[self.face].on_edge(left, right, 0.5) };
        let (along, ahead) = mesh.exit_frame(self.face, left, right);
        let direction =
            (along * self.span.dot(leftwards) + ahead * self.span.perp_dot(leftwards)) * self.shift.signum();
        Some(arrive(mesh, here, direction.try_normalize()? * self.shift.abs()).ok()?.point)
    }
}
