//! The outline of a line that has a width.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::{Path, Result, Sample, Surface};

/// The straight pieces in a round end.
const CAP_STEPS: u32 = 12;
const MAX_SAMPLES: f64 = 2000.0;

/// A loop along one side and back along the other, with round ends. It winds at least once round
/// every point within half the width of the path, however the path bends.
pub(super) fn outline(surface: &Surface, path: &Path, width: f64) -> Result<Path> {
    let mut samples = path.samples(surface, (width / 3.0).max(path.length() / MAX_SAMPLES))?;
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
