//! From any strip to a locally shortest path, by moving it over the vertices that it bends round.

use std::f64::consts::{PI, TAU};

use glam::DVec2;

use super::funnel::{Funnel, Post};
use super::path::Path;
use super::relax::Relaxer;
use super::strip::Strip;
use crate::mesh::{FaceId, Mesh, SurfacePoint, Wedge};

/// A bend this small is rounding.
const SLACK: f64 = 1e-10;
/// Passes without a gain after which the corners left are only trading rounding errors.
const PATIENCE: usize = 6;
/// From this many faces, Newton steps save more passes than they cost.
const LONG_STRIP: usize = 100;
/// The passes after which they are tried again, at ever longer intervals.
const NEWTON_AGAIN: usize = 8;
/// From this many faces, finding what a pass left unchanged costs less than unfolding it again.
const REUSE_FROM: usize = 30;
const NEWTON_STEPS: usize = 6;
/// After a step of fewer rows of faces than this, the next would move by less than one.
const SETTLED_ROWS: f64 = 1.5;

#[derive(Default)]
pub(crate) struct Straightener {
    /// The way to straighten, from the start's face to the end's. It is changed in place.
    pub strip: Strip,
    spare: Strip,
    funnel: Funnel,
    relaxer: Relaxer,
    relaxed: Strip,
}

impl Straightener {
    /// Shortens the strip's path as far as local moves go, and returns its length.
    pub fn straighten(&mut self, mesh: &Mesh, start: SurfacePoint, end: SurfacePoint) -> f64 {
        self.shorten(mesh, start, end, f64::NEG_INFINITY)
    }

    /// On a strip of many faces, stops once a pass gains little. That is enough to compare lengths.
    pub fn straighten_roughly(&mut self, mesh: &Mesh, start: SurfacePoint, end: SurfacePoint) -> f64 {
        self.shorten(mesh, start, end, if self.strip.len() > 50 { 2e-3 } else { f64::NEG_INFINITY })
    }

    fn shorten(&mut self, mesh: &Mesh, start: SurfacePoint, end: SurfacePoint, least_gain: f64) -> f64 {
        self.strip.skip_idle_faces(mesh);
        self.funnel.pull(mesh, start, end, &self.strip);
        let (mut least, mut stalled) = (f64::INFINITY, 0);
        let mut next_newton = 0;
        for pass in 0.. {
            // Corners that take many passes are creeping, and Newton steps may now take them all the way.
            if pass == next_newton && self.strip.len() >= LONG_STRIP && self.funnel.corners.len() >= 3 {
                self.relax(mesh, start, end);
                next_newton = 2 * pass + NEWTON_AGAIN;
            }
            stalled = if self.funnel.length < least { 0 } else { stalled + 1 };
            let is_enough = least - self.funnel.length < least_gain * self.funnel.length;
            least = least.min(self.funnel.length);
            if is_enough || stalled == PATIENCE || !self.release_corners(mesh) {
                break;
            }
            self.strip.skip_idle_faces(mesh);
            match self.strip.len() >= REUSE_FROM && mesh.junctions.is_empty() {
                true => self.funnel.pull_again(mesh, start, end, &self.strip),
                false => self.funnel.pull(mesh, start, end, &self.strip),
            }
        }
        self.funnel.length
    }

    /// Takes Newton steps on a copy of the strip that was just pulled, and keeps the copy if its path is shorter.
    fn relax(&mut self, mesh: &Mesh, start: SurfacePoint, end: SurfacePoint) {
        let Self { strip, spare, funnel, relaxer, relaxed } = self;
        let before = funnel.length;
        relaxed.clone_from(strip);
        for _ in 0..NEWTON_STEPS {
            let Some(largest) = relaxer.step(mesh, [start, end], funnel, relaxed, spare) else { break };
            std::mem::swap(relaxed, spare);
            relaxed.skip_idle_faces(mesh);
            if largest < SETTLED_ROWS {
                break;
            }
            funnel.lay_out(mesh, start, end, relaxed);
        }
        funnel.pull(mesh, start, end, relaxed);
        if funnel.length < before {
            std::mem::swap(strip, relaxed);
        } else {
            funnel.pull(mesh, start, end, strip);
        }
    }

    /// The path of the last `straighten`.
    pub fn path(&self, mesh: &Mesh, start: SurfacePoint, end: SurfacePoint) -> Path {
        self.funnel.path(mesh, start, end, &self.strip)
    }

    /// Takes the other way round every corner whose far side is less than a straight angle.
    /// The old path touches those corners, so it lies in the new strip too and cannot get longer.
    fn release_corners(&mut self, mesh: &Mesh) -> bool {
        let Self { strip, spare, funnel, .. } = self;
        spare.clear();
        let mut copied = 0;
        for (index, &corner) in funnel.corners.iter().enumerate() {
            let excess = mesh.excess(funnel.posts[corner].vertex);
            if !excess.is_nan() && !is_loose(mesh, funnel, index) {
                continue;
            }
            let before = funnel.first + corner.saturating_sub(1);
            if before < copied {
                // Both ends of the first portal are corners; this one waits for the next pass.
                continue;
            }
            if excess.is_nan() {
                let Some(detour) = junction_detour(mesh, strip, funnel, corner, funnel.rays(index)) else { continue };
                spare.append(&strip[copied..=before]);
                spare.extend(detour);
            } else {
                spare.append(&strip[copied..=before]);
                let wedge = leaving(mesh, strip[before], strip[before + 1], funnel, corner);
                spare.extend(wedge.fan(mesh).map(|wedge| wedge.face));
            }
            copied = before + 1;
        }
        if copied > 0 {
            spare.append(&strip[copied..]);
            std::mem::swap(strip, spare);
        }
        copied > 0
    }
}

/// Whether the far side of a manifold corner is less than a straight angle.
fn is_loose(mesh: &Mesh, funnel: &Funnel, corner: usize) -> bool {
    let Post { vertex, left, .. } = funnel.posts[funnel.corners[corner]];
    let (excess, [incoming, outgoing]) = (f64::from(mesh.excess(vertex)), funnel.rays(corner));
    // A path through the tip of a cone is never the shortest.
    if excess < -SLACK {
        return true;
    }
    let (sine, cosine) = (incoming.perp_dot(outgoing) * if left { 1.0 } else { -1.0 }, incoming.dot(outgoing));
    let limit = excess * (1.0 + 2.0 * f64::from(f32::EPSILON)) + SLACK;
    if sine >= 0.0 && sine <= limit * cosine {
        return false;
    }
    let turn = sine.atan2(cosine);
    // A corner only bends towards its post, so a bend away is one of more than half a turn.
    (if turn < -1e-4 { turn + TAU } else { turn }) > limit
}

/// The corner's wedge in `face`, swept away from the edge shared with `neighbour`.
fn leaving(mesh: &Mesh, face: FaceId, neighbour: FaceId, funnel: &Funnel, corner: usize) -> Wedge {
    let wedge = Wedge::new(mesh, face, funnel.posts[corner].vertex);
    if mesh[neighbour].has(wedge.from) { wedge } else { wedge.reversed() }
}

/// A way of less than a straight angle round a non-manifold corner, where there are many ways.
/// It ends in the strip's second face at the corner, having come back along the strip.
fn junction_detour(
    mesh: &Mesh,
    strip: &[FaceId],
    funnel: &Funnel,
    corner: usize,
    rays: [DVec2; 2],
) -> Option<Vec<FaceId>> {
    let post = funnel.posts[corner];
    let opening = corner.saturating_sub(1);
    let closing =
        (corner + 1..funnel.posts.len()).find(|&i| funnel.posts[i].left == post.left).unwrap_or(funnel.posts.len()) - 2;
    let (first, last) = (funnel.first + opening, funnel.first + closing + 1);
    let inner_angle = |portal: usize, ray: DVec2| {
        let far =
            funnel.posts[..portal + 2].iter().rfind(|other| other.left != post.left).expect("a portal has two ends");
        ray.angle_to(far.at - post.at).abs()
    };
    let (entry, exit) = (
        leaving(mesh, strip[first], strip[first + 1], funnel, corner),
        leaving(mesh, strip[last], strip[last - 1], funnel, corner),
    );
    let (entry_angle, exit_angle) = (inner_angle(opening, -rays[0]), inner_angle(closing, rays[1]));

    // Each entry: a wedge, the angle swept up to its far edge, and the entry before it.
    let mut swept =
        vec![(entry, entry.angle(mesh) - entry_angle, usize::MAX), (entry.reversed(), entry_angle, usize::MAX)];
    let mut next = 0;
    while let Some(&(wedge, angle, _)) = swept.get(next) {
        let mut arrived = false;
        mesh.for_each_across(wedge.face, mesh[wedge.face].slot(wedge.from), |face| {
            let onward = wedge.into_face(mesh, face);
            if face == exit.face {
                let rest = if onward.from == exit.from { exit_angle } else { exit.angle(mesh) - exit_angle };
                arrived |= angle + rest < PI - 1e-7;
            } else if angle + onward.angle(mesh) < PI && swept.iter().all(|seen| seen.0 != onward) {
                swept.push((onward, angle + onward.angle(mesh), next));
            }
        });
        if arrived {
            let chain = std::iter::successors(swept.get(next), |entry| swept.get(entry.2));
            let mut detour: Vec<FaceId> = chain.map(|entry| entry.0.face).collect();
            detour.reverse();
            detour.extend(strip[first + 1..=last].iter().rev());
            return Some(detour);
        }
        next += 1;
    }
    None
}
