//! The outline of a line that has a width.
//!
//! A loop runs along one side and back along the other, and at the inside of a corner through the
//! corner itself. So it winds at least once round all that the line covers, however that bends.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::DVec2;

use super::line::{Cap, Join, Line};
use crate::geodesic::turn;
use crate::{Path, Result, Sample, Surface, SurfacePoint};

/// The angle of a straight piece in a round end or corner.
const ARC_STEP: f64 = PI / 12.0;
const MIN_SAMPLES: f64 = 24.0;
const MAX_SAMPLES: f64 = 2000.0;
/// The cosine of a bend, of the path or the surface, that needs no sample of its own: one degree.
const STRAIGHT: f64 = 0.999_85;

/// Loops whose non-zero fill is the line along some segments, which follow each other.
pub(crate) fn outlines(surface: &Surface, segments: &[&Path], is_closed: bool, line: Line) -> Result<Vec<Path>> {
    let pen = Pen { surface, line };
    let mut moving: Vec<&Path> = segments.iter().copied().filter(|path| path.length() > 0.0).collect();
    if moving.is_empty() {
        return segments.iter().take(1).map(|&dot| pen.outline(&[dot], line.cap)).collect();
    }
    if !line.dashes.lengths().is_empty() {
        let dashes = dashed(&moving, is_closed, line)?;
        return dashes.iter().map(|dash| pen.outline(&dash.iter().collect::<Vec<_>>(), line.cap)).collect();
    }
    // Small loops stay right where a rim or a crease throws one of them.
    if line.join == Join::Round && (is_closed || line.cap == Cap::Round) {
        return moving.iter().map(|&segment| pen.outline(&[segment], Cap::Round)).collect();
    }
    // Two loops, one for each side, would leave a hole in a ring that is smaller than its width.
    if is_closed {
        moving.push(moving[0]);
    }
    Ok(vec![pen.outline(&moving, if is_closed { Cap::Butt } else { line.cap })?])
}

/// The parts of the segments under each dash.
fn dashed(segments: &[&Path], is_closed: bool, line: Line) -> Result<Vec<Vec<Path>>> {
    let mut ends = vec![0.0];
    for segment in segments {
        ends.push(ends[ends.len() - 1] + segment.length() / line.width);
    }
    let length = ends[segments.len()];
    let spans = line.dashes.spans(length)?;
    let dash = |&[start, end]: &[f64; 2]| {
        // A dot needs a little length, to have a direction.
        let end = end.max(start + 1e-6);
        let first = ends.partition_point(|&own| own <= start) - 1;
        let under = (first..segments.len()).take_while(|&index| ends[index] < end);
        let part = |index: usize| {
            let [from, to] = [start, end].map(|at| (at - ends[index]) / (ends[index + 1] - ends[index]));
            segments[index].part(from.max(0.0), to.min(1.0))
        };
        under.map(part).collect::<Vec<_>>()
    };
    let mut dashes: Vec<Vec<Path>> = spans.iter().map(dash).collect();
    if let [[0.0, _], .., [_, end]] = spans[..]
        && is_closed
        && end == length
        && let Some(last) = dashes.pop()
    {
        dashes[0].splice(0..0, last);
    }
    let has_area =
        |dash: &Vec<Path>| line.cap != Cap::Butt || dash.iter().any(|part| part.length() > 2e-6 * line.width);
    dashes.retain(|dash| !dash.is_empty() && has_area(dash));
    Ok(dashes)
}

struct Pen<'a> {
    surface: &'a Surface,
    line: Line,
}

/// A corner of an outline: a sample, and a step from it in half widths, forwards and to the left.
type Step = (Sample, DVec2);

impl Pen<'_> {
    fn outline(&self, segments: &[&Path], cap: Cap) -> Result<Path> {
        let mut sides: Vec<Vec<Sample>> = segments.iter().map(|path| self.samples(path)).collect::<Result<_>>()?;
        let mut steps = self.right_side(&sides, cap);
        sides.reverse();
        for samples in &mut sides {
            samples.reverse();
            for sample in samples {
                sample.tangent = -sample.tangent;
            }
        }
        steps.extend(self.right_side(&sides, cap));
        self.surface.polyline(steps.into_iter().map(|step| self.reach(step)).collect::<Result<Vec<_>>>()?)
    }

    fn samples(&self, path: &Path) -> Result<Vec<Sample>> {
        let length = path.length();
        if length == 0.0 {
            let dot = path.sample_at(self.surface, 0.0);
            return Ok(vec![Sample { tangent: dot.normal.any_orthonormal_vector(), ..dot }]);
        }
        let spacing = (self.line.width / 3.0).clamp(length / MAX_SAMPLES, length / MIN_SAMPLES);
        Ok(at_bends(path.samples(self.surface, spacing)?))
    }

    /// With the cap at its end.
    fn right_side(&self, segments: &[Vec<Sample>], cap: Cap) -> Vec<Step> {
        let mut steps: Vec<Step> = Vec::new();
        for samples in segments {
            for (index, &sample) in samples.iter().enumerate() {
                if let Some(&(last, _)) = steps.last() {
                    let turn = turn([last, sample].map(|own| (own.tangent, own.normal)));
                    if index == 0 {
                        steps.extend(self.corner(turn).into_iter().map(|step| (last, step)));
                    } else if turn.abs() > 2.0 * ARC_STEP {
                        steps.extend(arc(turn).map(|step| (last, step)));
                    }
                }
                steps.push((sample, DVec2::NEG_Y));
            }
        }
        let (last, _) = steps[steps.len() - 1];
        match cap {
            Cap::Round => steps.extend(arc(PI).map(|step| (last, step))),
            Cap::Square => steps.extend([(last, DVec2::new(1.0, -1.0)), (last, DVec2::ONE)]),
            Cap::Butt => {}
        }
        steps
    }

    /// The steps between two segments, on the right of a turn to the left.
    fn corner(&self, turn: f64) -> Vec<DVec2> {
        match self.line.join {
            _ if turn.abs() < 0.02 => Vec::new(),
            _ if turn < 0.0 => vec![DVec2::ZERO],
            Join::Round => arc(turn).collect(),
            Join::Miter if (turn / 2.0).cos() * self.line.miter_limit >= 1.0 => {
                vec![DVec2::new((turn / 2.0).tan(), -1.0)]
            }
            Join::Miter | Join::Bevel => Vec::new(),
        }
    }

    fn reach(&self, (sample, step): Step) -> Result<SurfacePoint> {
        let direction = sample.tangent * step.x + sample.normal.cross(sample.tangent) * step.y;
        self.surface.exp(sample.point, direction * (self.line.width / 2.0))
    }
}

/// The steps inside an arc that starts on the right.
fn arc(angle: f64) -> impl Iterator<Item = DVec2> {
    let count = (angle.abs() / ARC_STEP - 1e-9).ceil();
    (1..count as u32).map(move |step| DVec2::from_angle(angle * f64::from(step) / count - FRAC_PI_2))
}

/// Drops the samples inside straight stretches, of which a hairline has thousands.
fn at_bends(samples: Vec<Sample>) -> Vec<Sample> {
    let agree = |a: &Sample, b: &Sample| a.tangent.dot(b.tangent) > STRAIGHT && a.normal.dot(b.normal) > STRAIGHT;
    let mut kept = vec![samples[0]];
    for (index, sample) in samples.iter().enumerate().skip(1) {
        if !samples.get(index + 1).is_some_and(|next| agree(sample, next) && agree(sample, &kept[kept.len() - 1])) {
            kept.push(*sample);
        }
    }
    kept
}
