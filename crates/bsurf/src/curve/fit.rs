//! Few cubic segments for a freehand stroke.

use glam::DVec3;

use super::refit::{End, refit};
use super::through::distinct;
use super::{Anchor, Spline};
use crate::error::{require, rounded};
use crate::{Path, Result, Scheme, Surface, SurfacePoint};

/// Directions are read over this many tolerances of the stroke, which looks past a hand's jitter.
const WINDOW: f64 = 5.0;
/// A turn of more than this many radians within the window is a corner.
const CORNER: f64 = 0.9;
/// Halving stops here, where a segment is a millionth of its stretch.
const MAX_DEPTH: u32 = 20;

impl Spline {
    /// Fits a spline to the stroke that joins `points` by shortest paths. It stays within
    /// `tolerance` of the stroke when traced with `scheme`, and keeps the stroke's corners.
    pub fn fit(
        surface: &Surface,
        points: impl IntoIterator<Item = SurfacePoint>,
        closed: bool,
        tolerance: f64,
        scheme: Scheme,
    ) -> Result<Self> {
        let mut points = distinct(surface, points, closed);
        let least = if closed { 3 } else { 2 };
        require!(points.len() >= least, "a stroke needs at least {least} distinct points, not {}", points.len());
        points.extend(closed.then_some(points[0]));
        let (mut path, mut stops) = (Path::resting(points[0]), vec![0.0]);
        for pair in points.windows(2) {
            path.append(&surface.shortest_path(pair[0], pair[1])?);
            stops.push(path.length());
        }
        let finest = 1e-7 * path.length();
        require!(
            tolerance >= finest && tolerance.is_finite(),
            "the tolerance must be at least {} for this stroke, not {tolerance}",
            rounded(finest)
        );
        let window = (WINDOW * tolerance).min(path.length() / 8.0);
        let stroke = Stroke { surface, scheme, path, stops, closed, tolerance, window };

        let (total, corners) = (stroke.path.length(), stroke.corners()?);
        let joint = |at: f64| Joint { at, corner: !closed || corners.contains(&(at % total)) };
        let inner = corners.iter().filter(|&&at| at > 0.0).map(|&at| Joint { at, corner: true });
        let joints: Vec<Joint> = std::iter::once(joint(0.0)).chain(inner).chain([joint(total)]).collect();
        let mut anchors = vec![Anchor { smooth: !joints[0].corner, ..Anchor::corner(points[0]) }];
        for pair in joints.windows(2) {
            stroke.fit_between(pair[0], pair[1], 0, &mut anchors)?;
        }
        if let Some(last) = anchors.pop_if(|_| closed) {
            anchors[0].before = last.before;
        }
        Ok(Self { anchors, closed })
    }
}

/// A place for an anchor, by its distance along the stroke.
#[derive(Clone, Copy)]
struct Joint {
    at: f64,
    corner: bool,
}

struct Stroke<'a> {
    surface: &'a Surface,
    scheme: Scheme,
    path: Path,
    /// The distance along the stroke of each given point.
    stops: Vec<f64>,
    closed: bool,
    tolerance: f64,
    window: f64,
}

impl Stroke<'_> {
    fn point(&self, at: f64) -> SurfacePoint {
        let fraction = at / self.path.length();
        self.path.point_at(if self.closed { fraction.rem_euclid(1.0) } else { fraction })
    }

    fn towards(&self, at: f64, step: f64) -> Result<DVec3> {
        Ok(self.surface.log(self.point(at), self.point(at + step))?.normalize_or_zero())
    }

    /// The given points that turn sharply, and more than any other within the window.
    fn corners(&self) -> Result<Vec<f64>> {
        let total = self.path.length();
        let mut sharp = Vec::new();
        for &at in
            self.stops.iter().filter(|&&at| at < total && (self.closed || at.min(total - at) > self.window / 2.0))
        {
            let (behind, ahead) = (self.towards(at, -self.window)?, self.towards(at, self.window)?);
            sharp.push((behind.cross(ahead).length().atan2(-behind.dot(ahead)), at));
        }
        sharp.retain(|entry| entry.0 > CORNER);
        sharp.sort_by(|a, b| b.0.total_cmp(&a.0));
        let apart = |a: f64, b: f64| if self.closed { (a - b).abs().min(total - (a - b).abs()) } else { (a - b).abs() };
        let mut corners: Vec<f64> = Vec::new();
        for (_, at) in sharp {
            if corners.iter().all(|&corner| apart(corner, at) > self.window) {
                corners.push(at);
            }
        }
        corners.sort_by(f64::total_cmp);
        Ok(corners)
    }

    /// The end of a segment that lies `reach` further along the stroke, or back if that is negative.
    fn end(&self, joint: Joint, reach: f64) -> Result<End> {
        let direction = if joint.corner {
            self.towards(joint.at, reach / 6.0)?
        } else {
            (self.towards(joint.at, self.window)? - self.towards(joint.at, -self.window)?).normalize_or_zero()
                * reach.signum()
        };
        Ok(End { point: self.point(joint.at), direction, free: joint.corner })
    }

    fn fit_between(&self, from: Joint, to: Joint, depth: u32, anchors: &mut Vec<Anchor>) -> Result<()> {
        let (reach, total) = (to.at - from.at, self.path.length());
        let part = self.path.part(from.at / total, to.at / total);
        let ends = [self.end(from, reach)?, self.end(to, -reach)?];
        let mut handles = ends.map(|end| end.point);
        let mut fits = from.corner
            && to.corner
            && self.is_near(&self.surface.shortest_path(handles[0], handles[1])?, &part, from.at);
        if !fits {
            let fitted = refit(self.surface, self.scheme, &part, ends)?;
            (handles, fits) = (fitted.handles, self.is_near(&fitted.curve, &part, from.at));
        }
        if !fits {
            require!(depth < MAX_DEPTH, "the stroke cannot be followed to within {}", self.tolerance);
            let middle = Joint { at: from.at.midpoint(to.at), corner: false };
            self.fit_between(from, middle, depth + 1, anchors)?;
            return self.fit_between(middle, to, depth + 1, anchors);
        }
        anchors.last_mut().expect("the first anchor is there").after = handles[0];
        anchors.push(Anchor { before: handles[1], smooth: !to.corner, ..Anchor::corner(ends[1].point) });
        Ok(())
    }

    /// Whether the curve and the part of the stroke that starts at `offset` are near each other.
    fn is_near(&self, curve: &Path, part: &Path, offset: f64) -> bool {
        // The margin covers what lies between the samples, and the finer tracing to come.
        let is_near = |point, other: &Path| {
            let position = self.surface.position(point);
            self.surface.position(other.point_at(other.nearest_fraction(self.surface, position))).distance(position)
                <= 0.9 * self.tolerance
        };
        let range = self.stops.partition_point(|&at| at < offset)
            ..self.stops.partition_point(|&at| at <= offset + part.length());
        (1..48)
            .map(|step| f64::from(step) / 48.0)
            .all(|at| is_near(part.point_at(at), curve) && is_near(curve.point_at(at), part))
            && self.stops[range].iter().all(|&at| is_near(self.point(at), curve))
    }
}
