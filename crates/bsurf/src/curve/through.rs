//! Smooth splines through given points.

use glam::DVec3;

use super::spline::handle_at;
use super::{Anchor, Spline};
use crate::error::require;
use crate::{Result, Surface, SurfacePoint};

/// How far the shortest path to a handle may start off its tangent, in radians.
const OFF_TANGENT: f64 = 0.008;

/// The shortest handle as a share of the shorter chord. It rounds a hairpin that would be a cusp.
const LEAST_HANDLE: f64 = 0.08;

impl Spline {
    /// A spline through every point with a continuous tangent: a centripetal Catmull–Rom spline,
    /// which makes no loop inside a segment however uneven the spacing. Repeated points count once.
    pub fn through(surface: &Surface, points: impl IntoIterator<Item = SurfacePoint>, closed: bool) -> Result<Self> {
        let points = distinct(surface, points, closed);
        let (count, least) = (points.len(), if closed { 3 } else { 2 });
        require!(count >= least, "this curve needs at least {least} distinct points to go through, not {count}");
        let mut spline = Self::new(points.iter().map(|&point| Anchor::corner(point)), closed);
        let chords =
            spline.segments().map(|[from, .., to]| surface.shortest_path(from, to)).collect::<Result<Vec<_>>>()?;
        for index in if closed { 0..count } else { 1..count - 1 } {
            let (point, arriving, leaving) = (points[index], &chords[(index + count - 1) % count], &chords[index]);
            let (behind, ahead) = (arriving.length().sqrt(), leaving.length().sqrt());
            let (incoming, outgoing) = (arriving.end_direction(&surface.mesh), leaving.start_direction(&surface.mesh));
            // Where both chords leave the same way, as round one obstacle, the curve turns across them.
            let across = surface.normal(point).cross(outgoing);
            let across = across * across.dot(surface.mesh.chord(arriving.start(), leaving.end())).signum();
            let tangent =
                if (incoming + outgoing).length() > 1e-3 { (incoming + outgoing).normalize() } else { across };
            let speed = (incoming + outgoing).length() * behind * ahead / (behind + ahead);
            let least = LEAST_HANDLE * arriving.length().min(leaving.length());
            let [before, after] = [-behind, ahead].map(|span| {
                faithful_handle(surface, point, tangent * (speed * span.abs() / 3.0).max(least).copysign(span))
            });
            spline.anchors[index] = Anchor::new(before?, point, after?, true);
        }
        // Open ends have no curvature.
        if !closed && count > 2 {
            spline.anchors[0].after = surface.shortest_path(points[0], spline.anchors[1].before)?.point_at(0.5);
            spline.anchors[count - 1].before =
                surface.shortest_path(points[count - 1], spline.anchors[count - 2].after)?.point_at(0.5);
        }
        Ok(spline)
    }

    /// The first segment whose ends are on one side of a thin wall, while the shortest way between them is on the other.
    pub fn segment_behind_wall(&self, surface: &Surface) -> Option<usize> {
        self.segments().position(|[from, .., to]| {
            let Ok(chord) = surface.shortest_path(from, to) else { return false };
            let middle = chord.point_at(0.5);
            let (position, inwards) = (surface.position(middle), -surface.normal(middle));
            let ends = [from, to].map(|end| surface.normal(end));
            let facing = (ends[0] + ends[1]).normalize_or_zero();
            let beyond = || surface.raycast(position + inwards * (1e-7 * surface.size()), inwards);
            let is_thin = |far| surface.position(far).distance(position) < 0.2 * chord.length();
            ends[0].dot(ends[1]) > -0.8 && facing.dot(inwards) > 0.7 && beyond().is_some_and(is_thin)
        })
    }
}

pub(super) fn distinct(
    surface: &Surface,
    points: impl IntoIterator<Item = SurfacePoint>,
    closed: bool,
) -> Vec<SurfacePoint> {
    let same = |a, b| surface.mesh.chord(a, b).length() <= 1e-12 * surface.size();
    let mut points: Vec<_> = points.into_iter().collect();
    points.dedup_by(|a, b| same(*a, *b));
    if closed && points.len() > 1 && same(points[0], points[points.len() - 1]) {
        points.pop();
    }
    points
}

/// A handle past the cut locus is reached by another way, which would put a kink at the anchor,
/// so it is drawn in until it is not. Near there, the way back may differ from the way out.
fn faithful_handle(surface: &Surface, point: SurfacePoint, mut vector: DVec3) -> Result<SurfacePoint> {
    for _ in 0..40 {
        let handle = handle_at(surface, point, vector)?;
        let is_along = |seen: DVec3| seen.cross(vector).length() <= OFF_TANGENT * seen.dot(vector);
        if is_along(surface.log(point, handle)?)
            && is_along(-surface.shortest_path(handle, point)?.end_direction(&surface.mesh))
        {
            return Ok(handle);
        }
        vector *= 0.75;
    }
    Ok(point)
}
