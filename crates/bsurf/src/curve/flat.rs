//! Cubic segments in the plane.

use std::ops::{Add, Mul};

use glam::DVec2;

use super::Spline;

pub(crate) type Cubic = [DVec2; 4];

pub(crate) fn line(from: DVec2, to: DVec2) -> Cubic {
    [from, from, to, to]
}

pub(crate) fn is_line([start, after, before, end]: Cubic) -> bool {
    start == after && before == end
}

pub(crate) fn cubic_point<V: Add<Output = V> + Mul<f64, Output = V>>([a, b, c, d]: [V; 4], t: f64) -> V {
    let s = 1.0 - t;
    a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
}

/// The point at `t`, which runs evenly along a line.
pub(crate) fn point(cubic: Cubic, t: f64) -> DVec2 {
    match t {
        0.0 => cubic[0],
        1.0 => cubic[3],
        _ if is_line(cubic) => cubic[0].lerp(cubic[3], t),
        _ => cubic_point(cubic, t),
    }
}

pub(crate) fn velocity([a, b, c, d]: Cubic, t: f64) -> DVec2 {
    3.0 * (b - a).lerp(c - b, t).lerp((c - b).lerp(d - c, t), t)
}

/// The part between two parameters. A line stays a line, and a retracted handle retracted.
pub(crate) fn part(cubic: Cubic, from: f64, to: f64) -> Cubic {
    let [start, end] = [from, to].map(|t| point(cubic, t));
    if is_line(cubic) {
        return line(start, end);
    }
    let arm = |t: f64| velocity(cubic, t) * ((to - from) / 3.0);
    [start, start + arm(from), end - arm(to), end]
}

pub(crate) fn polygon_length(cubic: Cubic) -> f64 {
    cubic.windows(2).map(|side| side[0].distance(side[1])).sum()
}

/// How many equal steps of the parameter keep the chords within `tolerance` of the curve.
pub(crate) fn steps(cubic @ [a, b, c, d]: Cubic, tolerance: f64) -> usize {
    let bend = (a - 2.0 * b + c).length().max((b - 2.0 * c + d).length());
    if is_line(cubic) { 1 } else { (0.75 * bend / tolerance).sqrt().ceil().clamp(1.0, 1000.0) as usize }
}

/// The points inside a cubic at which x or y turns back.
pub(crate) fn extremes(cubic: Cubic) -> impl Iterator<Item = DVec2> {
    let roots = (0..2).flat_map(move |axis| {
        let [p, q, r, s] = cubic.map(|point| point[axis]);
        let (a, b, c) = (s - p + 3.0 * (q - r), 2.0 * (p - 2.0 * q + r), q - p);
        let half = -(b + (b * b - 4.0 * a * c).sqrt().copysign(b)) / 2.0;
        [half / a, c / half]
    });
    roots.filter(|t| (0.0..1.0).contains(t)).map(move |t| cubic_point(cubic, t))
}

impl Spline<DVec2> {
    /// Points within `tolerance` of the spline, from its start to its end.
    pub(crate) fn flattened(&self, tolerance: f64) -> Vec<DVec2> {
        let mut points: Vec<DVec2> = self.anchors.first().map(|anchor| anchor.point).into_iter().collect();
        for cubic in self.segments() {
            let count = steps(cubic, tolerance);
            points.extend((1..=count).map(|step| point(cubic, step as f64 / count as f64)));
        }
        points
    }

    /// The anchors, and the points between them at which x or y turns back.
    pub(crate) fn extremes(&self) -> impl Iterator<Item = DVec2> {
        self.anchors.iter().map(|anchor| anchor.point).chain(self.segments().flat_map(extremes))
    }
}
