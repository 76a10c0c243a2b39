//! Few cubic segments that follow an exact path, quickly.
//!
//! The path is rolled out in the plane with its lengths and turns. Cubics are fitted there, each as
//! long as it can be, and only then traced on the surface to be checked.

use glam::{DMat4, DVec2, DVec3, DVec4};

use super::flat::{self, Cubic};
use super::spline::{handle_at, segment_curve};
use super::{Anchor, Refine, Scheme, Spline};
use crate::{Path, Result, Surface, SurfacePoint};

/// Directions are read over this many tolerances.
const WINDOW: f64 = 20.0;
/// A turn of more than this many radians within a few tolerances is a corner.
const CORNER: f64 = 0.3;
const SAMPLES: usize = 16;

/// A path rolled out in the plane.
struct Development {
    points: Vec<DVec2>,
    /// The length up to each point.
    reaches: Vec<f64>,
    /// For each side: the index of its piece, and its angle.
    sides: Vec<(usize, f64)>,
}

impl Development {
    fn new(surface: &Surface, path: &Path) -> Self {
        let mut own = Self { points: vec![DVec2::ZERO], reaches: vec![0.0], sides: Vec::new() };
        for (index, piece) in path.long_pieces(&surface.mesh) {
            let turned = |&(last, angle): &(usize, f64)| angle + path.pieces[last].turn_to(piece, &surface.mesh);
            let angle = own.sides.last().map_or(0.0, turned);
            let count = own.sides.len();
            own.points.push(own.points[count] + DVec2::from_angle(angle) * (piece.reach - own.reaches[count]));
            own.reaches.push(piece.reach);
            own.sides.push((index, angle));
        }
        own
    }

    fn side(&self, at: f64) -> usize {
        self.reaches.partition_point(|&reach| reach < at).clamp(1, self.sides.len()) - 1
    }

    fn point(&self, at: f64) -> DVec2 {
        let side = self.side(at);
        self.points[side] + DVec2::from_angle(self.sides[side].1) * (at - self.reaches[side])
    }

    /// Where it turns sharply, and more than anywhere near.
    fn corners(&self, near: f64) -> Vec<f64> {
        let angle = |at: f64| self.sides[self.side(at)].1;
        let mut sharp: Vec<(f64, f64)> = (1..self.sides.len())
            .map(|index| ((self.sides[index].1 - self.sides[index - 1].1).abs(), self.reaches[index]))
            .filter(|&(turn, at)| turn > CORNER / 3.0 && (angle(at + near) - angle(at - near)).abs() > CORNER)
            .collect();
        sharp.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut corners: Vec<f64> = Vec::new();
        for (_, at) in sharp {
            let rank = corners.partition_point(|&corner| corner < at - near);
            if corners.get(rank).is_none_or(|&corner| corner > at + near) {
                corners.insert(rank, at);
            }
        }
        corners
    }
}

struct Follower<'a> {
    surface: &'a Surface,
    scheme: Scheme,
    path: &'a Path,
    flat: Development,
    tolerance: f64,
}

impl Spline {
    /// A spline within `tolerance` of a path. A closed path ends where it starts.
    pub(crate) fn following(
        surface: &Surface,
        path: &Path,
        closed: bool,
        tolerance: f64,
        scheme: Scheme,
    ) -> Result<Self> {
        let total = path.length();
        let near = 2.0 * tolerance;
        let flat = Development::new(surface, path);
        if flat.sides.is_empty() {
            return Ok(Self::new([path.start(), path.end()].map(Anchor::corner), false));
        }
        let turned = flat.corners(near).first().filter(|_| closed).map(|&corner| path.starting_at(corner / total));
        let (path, flat) = turned.as_ref().map_or((path, flat), |own| (own, Development::new(surface, own)));
        let inner = flat.corners(near).into_iter().filter(|&at| at > tolerance && at < total - tolerance);
        let stops: Vec<f64> = [0.0].into_iter().chain(inner).chain([total]).collect();
        let follower = Follower { surface, scheme, path, flat, tolerance };
        let mut anchors = vec![Anchor::corner(path.start())];
        for pair in stops.windows(2) {
            follower.stretch([pair[0], pair[1]], &mut anchors)?;
        }
        let spline = Self::new(anchors, false);
        Ok(if closed { spline.with_ends_joined() } else { spline })
    }

    /// Closes a spline whose last anchor is where its first is.
    pub(crate) fn with_ends_joined(mut self) -> Self {
        if let Some(last) = self.anchors.pop() {
            self.anchors[0].before = if last.before == last.point { self.anchors[0].point } else { last.before };
        }
        Self { closed: true, ..self }
    }
}

impl Follower<'_> {
    /// Adds the segments from one corner to the next.
    fn stretch(&self, stretch @ [start, end]: [f64; 2], anchors: &mut Vec<Anchor>) -> Result<()> {
        let mut from = start;
        let mut longest = f64::INFINITY;
        while from < end {
            let shortest = self.flat.reaches[self.flat.side(from + self.tolerance / 4.0) + 1]
                .max(from + self.tolerance / 4.0)
                .min(end);
            let mut to = self.furthest(stretch, from, [shortest, end.min(from + longest).max(shortest)]);
            let mut has_failed = false;
            let control = loop {
                let control = self.control(stretch, [from, to], to <= shortest)?;
                if to <= shortest || self.is_near(control, [from, to]) {
                    break control;
                }
                to = (from + 0.6 * (to - from)).max(shortest);
                has_failed = true;
            };
            // Where the surface made one segment short, it will do so to the next.
            longest = if has_failed { 1.5 * (to - from) } else { 2.0 * longest };
            let leaving = anchors.last_mut().expect("the first anchor is there");
            leaving.after = if control[1] == control[0] { leaving.point } else { control[1] };
            leaving.smooth = from > start && leaving.before != leaving.point && leaving.after != leaving.point;
            anchors.push(Anchor::new(control[2], control[3], control[3], false));
            from = to;
        }
        Ok(())
    }

    /// The furthest end in a range to which one flat cubic follows the path.
    fn furthest(&self, stretch: [f64; 2], from: f64, [mut low, mut high]: [f64; 2]) -> f64 {
        let fits = |to: f64| self.fit(stretch, [from, to]).1 < 0.6 * self.tolerance;
        if fits(high) {
            return high;
        }
        while high - low > (0.02 * (low - from)).max(self.tolerance) {
            let middle = from + ((low - from) * (high - from)).sqrt();
            *(if fits(middle) { &mut low } else { &mut high }) = middle;
        }
        low
    }

    /// The flat cubic between two places, and how far it is from the path. At the ends of the
    /// stretch its handles are free to turn.
    fn fit(&self, [start, end]: [f64; 2], ends @ [from, to]: [f64; 2]) -> (Cubic, f64) {
        let [first, last] = ends.map(|at| self.flat.point(at));
        let length = to - from;
        let fractions: [f64; SAMPLES] = std::array::from_fn(|index| (index as f64 + 0.5) / SAMPLES as f64);
        let targets = fractions.map(|fraction| self.flat.point(from + length * fraction));
        let inner = &self.flat.points[self.flat.side(from) + 1..=self.flat.side(to).max(self.flat.side(from))];
        let aside = |&point: &DVec2| (last - first).normalize_or(DVec2::X).perp_dot(point - first).abs();
        if inner.iter().all(|point| aside(point) < 0.3 * self.tolerance)
            && length < first.distance(last) + self.tolerance
        {
            return (flat::line(first, last), 0.0);
        }
        let is_free = [from <= start, to >= end];
        let directions = [0, 1].map(|side| {
            let at = ends[side];
            let window = (WINDOW * self.tolerance).min(at - start).min(end - at);
            let chord = match (is_free[side], side) {
                (true, 0) => targets[1] - first,
                (true, _) => last - targets[SAMPLES - 2],
                (false, _) => self.flat.point(at + window) - self.flat.point(at - window),
            };
            chord.normalize_or(DVec2::X) * if side == 0 { length } else { -length }
        });
        let cubic_of = |reach: DVec4| {
            let arm = |side: usize| directions[side] * reach[side] + directions[side].perp() * reach[side + 2];
            [first, first + arm(0), last + arm(1), last]
        };
        let mut reach = DVec4::new(1.0, 1.0, 0.0, 0.0) / 3.0;
        let mut parameters = fractions;
        let mut worst = 0.0;
        for round in 0..4 {
            let cubic = cubic_of(reach);
            let mut normal = DMat4::from_diagonal(DVec4::splat(1e-6 * length * length));
            let mut gradient = DVec4::ZERO;
            worst = 0.0_f64;
            for (t, target) in parameters.iter_mut().zip(targets) {
                for _ in 0..2 {
                    let velocity = flat::velocity(cubic, *t);
                    let step = (target - flat::cubic_point(cubic, *t)).dot(velocity)
                        / velocity.length_squared().max(1e-9 * length * length);
                    *t = (*t + step).clamp(0.0, 1.0);
                }
                let miss = target - flat::cubic_point(cubic, *t);
                let across = flat::velocity(cubic, *t).normalize_or_zero().perp();
                let weights = [3.0 * (1.0 - *t).powi(2) * *t, 3.0 * (1.0 - *t) * t.powi(2)];
                let along = |side: usize| weights[side] * directions[side].dot(across);
                let turning =
                    |side: usize| f64::from(is_free[side]) * weights[side] * directions[side].perp().dot(across);
                let slope = DVec4::new(along(0), along(1), turning(0), turning(1));
                normal += DMat4::from_cols(slope * slope.x, slope * slope.y, slope * slope.z, slope * slope.w);
                gradient += slope * miss.dot(across);
                worst = worst.max(miss.length());
            }
            if round < 3 {
                let step = (normal * length.powi(-2)).inverse() * gradient * length.powi(-2);
                reach = (reach + step).max(DVec4::new(0.1, 0.1, -0.3, -0.3)).min(DVec4::new(0.7, 0.7, 0.3, 0.3));
            }
        }
        (cubic_of(reach), worst)
    }

    fn control(&self, stretch: [f64; 2], ends: [f64; 2], is_line: bool) -> Result<[SurfacePoint; 4]> {
        let [start, end] = ends.map(|at| self.path.point_at(at / self.path.length()));
        let (cubic, _) = self.fit(stretch, ends);
        if is_line || flat::is_line(cubic) {
            return Ok([start, start, end, end]);
        }
        // Just inside the segment, the side is the one that it leaves or arrives by.
        let inset = 1e-6 * (ends[1] - ends[0]);
        let after = self.handle(start, ends[0] + inset, cubic[1] - cubic[0])?;
        Ok([start, after, self.handle(end, ends[1] - inset, cubic[2] - cubic[3])?, end])
    }

    fn handle(&self, point: SurfacePoint, at: f64, arm: DVec2) -> Result<SurfacePoint> {
        let mesh = &self.surface.mesh;
        let (index, angle) = self.flat.sides[self.flat.side(at)];
        let piece = &self.path.pieces[index];
        let tangent = piece.vector(mesh).normalize();
        let arm = DVec2::from_angle(-angle).rotate(arm);
        let vector: DVec3 = tangent * arm.x + mesh.normal(piece.face).cross(tangent) * arm.y;
        let base = mesh.share(point, piece.face).unwrap_or_else(|| self.path.point_at(at / self.path.length()));
        handle_at(self.surface, base, vector)
    }

    fn is_near(&self, control: [SurfacePoint; 4], [from, to]: [f64; 2]) -> bool {
        let surface = self.surface;
        let part = self.path.part(from / self.path.length(), to / self.path.length());
        let curve = segment_curve(control).trace(surface, self.scheme, Refine::Levels(4));
        curve.is_ok_and(|curve| {
            curve.length() < 1.1 * part.length() && stray(surface, &part, &curve) < 0.85 * self.tolerance
        })
    }
}

/// About how far one path gets from another.
pub(crate) fn stray(surface: &Surface, path: &Path, other: &Path) -> f64 {
    let count = path.pieces.len().clamp(SAMPLES, 4 * SAMPLES);
    let distance = |step: usize| {
        let position = surface.position(path.point_at(step as f64 / count as f64));
        surface.position(other.point_at(other.nearest_fraction(surface, position))).distance(position)
    };
    (1..count).map(distance).fold(0.0, f64::max)
}
