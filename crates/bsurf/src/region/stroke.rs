//! The outline of a line that has a width.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::{Path, Result, Sample, Surface};

/// The straight pieces in a round end.
const CAP_STEPS: u32 = 12;
const MAX_SAMPLES: f64 = 2000.0;
/// The cosine of a bend, of the path or the surface, that needs no sample of its own: one degree.
const STRAIGHT: f64 = 0.999_85;

/// A loop along one side and back along the other, with round ends. It winds at least once round
/// every point within half the width of the path, however the path bends.
pub(crate) fn outline(surface: &Surface, path: &Path, width: f64) -> Result<Path> {
    let mut samples = at_bends(path.samples(surface, (width / 3.0).max(path.length() / MAX_SAMPLES))?);
    if path.length() == 0.0 {
        samples.iter_mut().for_each(|sample| sample.tangent = sample.normal.any_orthonormal_vector());
    }
    let (first, last) = (&samples[0], &samples[samples.len() - 1]);
    let cap = |sample, from: f64| {
        (1..CAP_STEPS).map(move |step| (sample, from + PI * f64::from(step) / f64::from(CAP_STEPS)))
    };
    let rays = (samples.iter().map(|sample| (sample, -FRAC_PI_2)))
        .chain(cap(last, -FRAC_PI_2))
        .chain(samples.iter().rev().map(|sample| (sample, FRAC_PI_2)))
        .chain(cap(first, FRAC_PI_2));
    let reach = |(sample, angle): (&Sample, f64)| {
        let direction = sample.tangent * angle.cos() + sample.normal.cross(sample.tangent) * angle.sin();
        surface.exp(sample.point, direction * (width / 2.0))
    };
    surface.polyline(rays.map(reach).collect::<Result<Vec<_>>>()?)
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
