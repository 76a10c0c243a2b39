//! Finding where the distance from a border is not linear along an edge or over a face.

use glam::DVec3;

use super::TOLERANCE;
use crate::mesh::{boxes, triangle};
use crate::relief::border::Border;

const MOST_STEPS: usize = 24;
/// How far from a corner or an edge its slope is looked at, as a share of the way across.
const ASIDE: f64 = 1e-4;

/// What is wrong with an edge, and where on it.
#[derive(Clone, Copy)]
pub(super) enum Fault {
    /// It crosses a ridge, or the line at the width.
    Kink(DVec3),
    /// It cuts a bend, and comes nearer to the border than its ends say.
    Dip(DVec3),
}

pub(super) struct Gauge<'a> {
    border: &'a Border,
    width: f64,
    pub tolerance: f64,
}

/// The distance at a share of the way along an edge.
#[derive(Clone, Copy)]
struct Sample {
    along: f64,
    value: f64,
    slope: f64,
}

impl<'a> Gauge<'a> {
    pub fn new(border: &'a Border, width: f64) -> Self {
        Self { border, width, tolerance: TOLERANCE * width }
    }

    /// Greater distances are not told apart.
    pub fn far(&self) -> f64 {
        2.0 * self.width
    }

    /// The distance and its gradient. The back of a thin wall is near too, and has no say.
    fn measure(&self, position: DVec3, normal: DVec3) -> (f64, DVec3) {
        let found = self.border.nearest(position, self.far(), |found| found.side.normal.dot(normal) > -0.5);
        found.map_or((self.far(), DVec3::ZERO), |found| (found.distance(), found.offset.normalize_or_zero()))
    }

    pub fn snapped(&self, position: DVec3, normal: DVec3) -> f64 {
        match self.measure(position, normal).0 {
            // Whatever an edge would be forgiven must be on the line, or flat faces would lean on it.
            value if (-self.tolerance..=self.tolerance / 2.0).contains(&(value - self.width)) => self.width,
            value if value < 1e-6 * self.width => 0.0,
            value => value,
        }
    }

    /// Each end is a position and its distance.
    pub fn on_edge(&self, mut ends: [(DVec3, f64); 2], normal: DVec3) -> Option<Fault> {
        ends.sort_by(|a, b| a.1.total_cmp(&b.1));
        let [(start, low), (end, high)] = ends;
        let sample = self.sampler([start, end], normal);
        let kink = |along: f64| Some(Fault::Kink(start.lerp(end, along)));
        if start.distance(end) < self.tolerance {
            return None;
        } else if low < self.width && high > self.width {
            return kink(self.at_width(sample(ASIDE), 1.0, sample));
        }
        let excess = |own: Sample| {
            let [low, high, value] = [low, high, own.value].map(|value| value.min(self.width));
            value - (low + (high - low) * own.along)
        };
        let worst = if low >= self.width {
            sample(self.nearest_to_border([start, end])?)
        } else if excess(sample(0.5)).abs() < self.tolerance / 2.0 {
            // With one kink or bend, the error in the middle is at least half the worst.
            return None;
        } else {
            let first = sample(ASIDE);
            let furthest = self.furthest_from_chord(first, sample(1.0 - ASIDE), &sample);
            if furthest.value > self.width + self.tolerance {
                return kink(self.at_width(first, furthest.along, sample));
            }
            furthest
        };
        match excess(worst) {
            excess if excess.abs() <= self.tolerance => None,
            excess if excess > 0.0 => kink(worst.along),
            _ if high > self.width => kink(self.at_width(worst, 1.0, sample)),
            _ => Some(Fault::Dip(start.lerp(end, worst.along))),
        }
    }

    fn sampler(&self, [start, end]: [DVec3; 2], normal: DVec3) -> impl Fn(f64) -> Sample {
        move |along| {
            let (value, gradient) = self.measure(start.lerp(end, along), normal);
            Sample { along, value, slope: gradient.dot(end - start) }
        }
    }

    /// Straight away from the border, as far as the width or a ridge.
    pub fn uphill(&self, position: DVec3, normal: DVec3) -> DVec3 {
        let (value, gradient) = self.measure(position, normal);
        let end = position + gradient.reject_from_normalized(normal) * (self.width - value);
        let sample = self.sampler([position, end], normal);
        match sample(1.0) {
            last if last.value > self.width - self.tolerance / 2.0 => end,
            last => position.lerp(end, self.furthest_from_chord(sample(0.0), last, &sample).along),
        }
    }

    /// Where the distance is the width, between a sample below it and a place above.
    fn at_width(&self, mut known: Sample, above: f64, sample: impl Fn(f64) -> Sample) -> f64 {
        let mut bracket = [known.along, above];
        for _ in 0..MOST_STEPS {
            let step = known.along + (self.width - known.value) / known.slope;
            known = sample(if bracket[0] < step && step < bracket[1] { step } else { bracket[0].midpoint(bracket[1]) });
            if (known.value - self.width).abs() < 0.01 * self.tolerance {
                break;
            }
            bracket[usize::from(known.value > self.width)] = known.along;
        }
        known.along
    }

    /// Where the distance is furthest above the chord between two samples, or else about furthest below it.
    fn furthest_from_chord(&self, mut left: Sample, mut right: Sample, sample: impl Fn(f64) -> Sample) -> Sample {
        let chord = (right.value - left.value) / (right.along - left.along);
        let rises = left.slope > chord + self.tolerance || right.slope < chord - self.tolerance;
        let mut found = left;
        for _ in 0..MOST_STEPS {
            let span = right.along - left.along;
            let meeting = (right.value - left.value - right.slope * span) / (left.slope - right.slope);
            let do_meet = ASIDE * span < meeting && meeting < (1.0 - ASIDE) * span;
            let reach = if do_meet { meeting } else { span / 2.0 };
            found = sample(left.along + reach);
            let is_on_tangents =
                do_meet && (left.value + left.slope * reach - found.value).abs() < 0.05 * self.tolerance;
            let is_settled = (left.slope - right.slope).abs() * span < 0.05 * self.tolerance;
            if !rises || is_on_tangents || is_settled || found.value > self.width + self.tolerance {
                break;
            }
            *(if found.slope > chord { &mut left } else { &mut right }) = found;
        }
        found
    }

    /// The share of the way along an edge at which a corner of the border is nearest, if that is within the width.
    fn nearest_to_border(&self, ends: [DVec3; 2]) -> Option<f64> {
        let (mut best, mut least) = (None, self.width - self.tolerance);
        let way = ends[1] - ends[0];
        let is_near = |own| boxes::is_on_ray(boxes::grown(own, self.width), ends[0], way, 1.0);
        self.border.tree.search(is_near, |index| {
            for corner in self.border.sides[index].ends {
                let foot = triangle::nearest_on_segment(ends, corner);
                if foot.distance(corner) < least {
                    (best, least) = (Some(foot.distance(ends[0]) / way.length()), foot.distance(corner));
                }
            }
        });
        best
    }

    /// The peak inside a face whose edges are right: where the slopes that rise from its three edges meet.
    pub fn in_face(&self, corners: [DVec3; 3], values: [f64; 3], normal: DVec3) -> Option<DVec3> {
        let values = DVec3::from(values).min(DVec3::splat(self.width));
        if values.min_element() == self.width || triangle::altitude(corners) < 2.0 * self.tolerance {
            return None;
        }
        let excess = |weights: DVec3| {
            self.measure(triangle::blend(corners, weights), normal).0.min(self.width) - weights.dot(values)
        };
        // The centre is at least a third as far off as the peak.
        if excess(DVec3::splat(1.0 / 3.0)) < self.tolerance / 3.0 {
            return None;
        }
        let [first, second, third] = DVec3::AXES.map(|apex| {
            let position = triangle::blend(corners, (DVec3::ONE - apex).lerp(2.0 * apex, ASIDE) / 2.0);
            let (value, gradient) = self.measure(position, normal);
            let is_level = value > self.width - self.tolerance;
            DVec3::from(corners.map(|own| if is_level { self.width } else { value + gradient.dot(own - position) }))
        });
        let meeting = (first - second).cross(first - third);
        let weights =
            Some(meeting / meeting.element_sum()).filter(|own| own.is_finite() && own.min_element() > ASIDE)?;
        (excess(weights) > self.tolerance).then(|| triangle::blend(corners, weights))
    }
}
