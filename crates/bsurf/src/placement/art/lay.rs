//! Taking a flat spline through a chart, and splitting it until its geodesics follow the chart.

use std::sync::Mutex;

use glam::DVec2;

use crate::curve::flat::{self, Cubic};
use crate::curve::{handle_at, segment_curve};
use crate::geodesic::Solver;
use crate::placement::chart::{Chart, Mapped};
use crate::placement::polygon;
use crate::{Anchor, Refine, Scheme, Spline, SurfacePoint};

/// How far a curve may stray from the chart's image of it. Lengths here are in cells.
const TOLERANCE: f64 = 0.025;
/// Drawn curves keep their few anchors as long as they stray by less than this share of their length.
pub(crate) const LOOSE: f64 = 0.05;
/// The chart says nothing finer than this, so shorter segments are taken as they come...
const SHORT: f64 = 1.75;
/// ...unless there is a rim to keep to.
const SHORT_AT_RIM: f64 = 0.05;

/// A bent line is traced by angle, so its error grows with its length.
const LONGEST_BENT: f64 = 16.0;

/// A short segment whose geodesic is this long goes round something that the chart did not see.
const DETOUR: f64 = 1.5;

/// Longer segments are traced even where the chart is straight, as there may be a shorter way round.
const LONGEST_UNCHECKED: f64 = 10.0;

pub(crate) struct Layer<'a> {
    pub chart: &'a Chart<'a>,
    pub shell: u32,
    pub is_loose: bool,
    /// Gets the places at which near points of the chart are far apart on the surface.
    pub tears: &'a Mutex<Vec<DVec2>>,
}

impl Layer<'_> {
    /// `None` if the shell does not carry it.
    pub fn lay(&self, spline: &Spline<DVec2>) -> Option<Spline> {
        let count = spline.anchors.len();
        let image = |index: usize| {
            let anchor = &spline.anchors[index];
            self.map(anchor.point, anchor.bare || spline.anchors[(index + count - 1) % count].bare)
        };
        let images: Vec<Mapped> = (0..count).map(image).collect::<Option<_>>()?;
        let first = spline.anchors.first()?;
        let start = point_of(&images[0]);
        let mut anchors = vec![first.with_points(self.handle(&images[0], first.before - first.point), start, start)];
        for (index, cubic) in spline.segments().enumerate() {
            let next = spline.next(index);
            self.segment(cubic, [&images[index], &images[next]], spline.anchors[index].bare, &mut anchors);
            let arrived = anchors.last_mut().expect("a segment was added");
            arrived.smooth = spline.anchors[next].smooth;
            arrived.bare = spline.anchors[next].bare;
        }
        if let Some(last) = anchors.pop_if(|_| spline.closed) {
            anchors[0].before = last.before;
        } else {
            let last = &spline.anchors[count - 1];
            anchors.last_mut()?.after = self.handle(&images[count - 1], last.after - last.point);
        }
        Some(Spline::new(anchors, spline.closed))
    }

    fn map(&self, flat: DVec2, is_on_rim: bool) -> Option<Mapped> {
        if is_on_rim { self.chart.map_to_rim(self.shell, flat) } else { self.chart.map(self.shell, flat) }
    }

    /// Handles go by the chart's derivative, so a smooth anchor stays smooth.
    fn handle(&self, image: &Mapped, arm: DVec2) -> SurfacePoint {
        let point = point_of(image);
        handle_at(self.chart.terrain.surface, point, image.pose.vector(image.jacobian * arm)).unwrap_or(point)
    }

    fn control(&self, [start, after, before, end]: Cubic, [from, to]: [&Mapped; 2]) -> [SurfacePoint; 4] {
        [point_of(from), self.handle(from, after - start), self.handle(to, before - end), point_of(to)]
    }

    /// Adds the segment's last anchor, after any that it has to be split at.
    fn segment(&self, cubic: Cubic, ends: [&Mapped; 2], is_bare: bool, anchors: &mut Vec<Anchor>) {
        let length = flat::polygon_length(cubic);
        let is_whole = self.chart.is_whole(self.shell, polygon::bounds(cubic));
        let is_short = length < if is_whole { SHORT } else { SHORT_AT_RIM };
        let tolerance = if self.is_loose && is_whole { TOLERANCE + LOOSE * length } else { TOLERANCE };
        let mut control = self.control(cubic, ends);
        let is_gentle = || {
            let is_straight = self.chart.bending(polygon::bounds(cubic)) * length * length / 8.0 < tolerance;
            is_whole && length < LONGEST_UNCHECKED && ends[0].pose.normal.dot(ends[1].pose.normal) > 0.8 && is_straight
        };
        let is_in_reach = || is_whole || self.is_within(control, 2.0 * length + DETOUR);
        let mut fits = is_short || is_gentle() || (is_in_reach() && self.follows(cubic, control, is_bare, tolerance));
        if !fits && flat::is_line(cubic) && is_whole && !is_bare && length < LONGEST_BENT {
            // A line that the chart bends is better one curve than many corners.
            let [start, end] = [cubic[0], cubic[3]];
            let bent = [start, start.lerp(end, 1.0 / 3.0), start.lerp(end, 2.0 / 3.0), end];
            let curved = self.control(bent, ends);
            if self.follows(bent, curved, false, tolerance) {
                (control, fits) = (curved, true);
            }
        }
        let halves = [flat::part(cubic, 0.0, 0.5), flat::part(cubic, 0.5, 1.0)];
        if !fits && let Some(middle) = self.map(halves[0][3], is_bare) {
            self.segment(halves[0], [ends[0], &middle], is_bare, anchors);
            let joint = anchors.len() - 1;
            self.segment(halves[1], [&middle, ends[1]], is_bare, anchors);
            let Anchor { before, point, after, .. } = anchors[joint];
            anchors[joint].smooth = before != point && after != point;
            anchors[joint].bare = is_bare;
            return;
        }
        if !is_whole
            && (is_short || !fits)
            && !self.is_within(control, DETOUR)
            && let Ok(mut tears) = self.tears.lock()
        {
            tears.push(cubic[0].midpoint(cubic[3]));
        }
        anchors.last_mut().expect("the first anchor is there").after = control[1];
        anchors.push(Anchor::new(control[2], control[3], control[3], false));
    }

    /// Whether the ends of a segment are no more than so many cells apart on the surface.
    fn is_within(&self, [start, .., end]: [SurfacePoint; 4], cells: f64) -> bool {
        Solver::new(self.chart.terrain.surface).is_within(start, end, cells * self.chart.net.grid.step)
    }

    /// Whether the curve with these control points is near the image of the flat one.
    fn follows(&self, cubic: Cubic, control: [SurfacePoint; 4], is_bare: bool, tolerance: f64) -> bool {
        let surface = self.chart.terrain.surface;
        let length = flat::polygon_length(cubic);
        // The polygon of each level passes through the curve's points at these parameters.
        let levels = if length < 4.0 {
            1
        } else if length < 24.0 {
            2
        } else {
            3
        };
        let Ok(path) = segment_curve(control).trace(surface, Scheme::Rdc, Refine::Levels(levels)) else { return false };
        let step = self.chart.net.grid.step;
        let is_near = |sample: u32| {
            let image = self.map(flat::point(cubic, f64::from(sample) / f64::from(1 << levels)), is_bare);
            image.is_some_and(|Mapped { pose, .. }| {
                let nearest = path.point_at(path.nearest_fraction(surface, pose.position));
                surface.position(nearest).distance(pose.position) <= tolerance * step
            })
        };
        path.length() < 2.0 * length * step && (1..1 << levels).all(is_near)
    }
}

fn point_of(image: &Mapped) -> SurfacePoint {
    image.pose.point.expect("what a shell carries is on the surface")
}
