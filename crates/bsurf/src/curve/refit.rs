//! The one cubic segment that best follows a path.

use glam::{DMat4, DVec3, DVec4};

use super::spline::{handle_at, segment_curve};
use crate::{Path, Refine, Result, Scheme, Surface, SurfacePoint};

const SAMPLES: u32 = 20;
const ROUNDS: usize = 16;

#[derive(Clone, Copy)]
pub(crate) struct End {
    pub point: SurfacePoint,
    /// The unit direction of the handle.
    pub direction: DVec3,
    /// Whether the handle may turn as well as stretch.
    pub free: bool,
}

pub(crate) struct Fitted {
    pub handles: [SurfacePoint; 2],
    pub curve: Path,
}

pub(crate) fn refit(surface: &Surface, scheme: Scheme, path: &Path, ends: [End; 2]) -> Result<Fitted> {
    solve(surface, scheme, path, ends, 0.0)
}

/// For a path that no cubic follows closely, where one that doubles back can pass nearest to it.
pub(crate) fn refit_evenly(surface: &Surface, scheme: Scheme, path: &Path, ends: [End; 2]) -> Result<Fitted> {
    solve(surface, scheme, path, ends, 1.0)
}

/// Levenberg–Marquardt on the distances from samples of `path` to the traced curve. The unknowns
/// are each handle's reach along and across its direction, in lengths of the path. `evenness` weighs
/// the distances between points that are equally far along the two.
fn solve(surface: &Surface, scheme: Scheme, path: &Path, ends: [End; 2], evenness: f64) -> Result<Fitted> {
    let length = path.length();
    let targets: Vec<DVec3> =
        (1..SAMPLES).map(|step| surface.position(path.point_at(f64::from(step) / f64::from(SAMPLES)))).collect();
    let attempt = |unknowns: DVec4| -> Result<(Fitted, Vec<DVec3>)> {
        let [first, second] = [0, 1].map(|side| {
            let End { point, direction, .. } = ends[side];
            let across = surface.normal(point).cross(direction);
            handle_at(surface, point, (direction * unknowns[side] + across * unknowns[side + 2]) * length)
        });
        let handles = [first?, second?];
        let curve = segment_curve([ends[0].point, handles[0], handles[1], ends[1].point]).trace(
            surface,
            scheme,
            Refine::Levels(5),
        )?;
        let miss = |&target: &DVec3| {
            surface.mesh.offset(curve.point_at(curve.nearest_fraction(surface, target)), target) / length
        };
        // The length keeps the curve from making loops that no sample sees.
        let mut misses: Vec<DVec3> = targets.iter().map(miss).collect();
        misses.push(DVec3::X * (curve.length() / length - 1.0) * 0.2);
        if evenness > 0.0 {
            let level = |step: u32| curve.point_at(f64::from(step) / f64::from(SAMPLES));
            let lags = (1..).zip(&targets).map(|(step, &target)| surface.mesh.offset(level(step), target));
            misses.extend(lags.map(|lag| lag * evenness / length));
        }
        Ok((Fitted { handles, curve }, misses))
    };
    let dot = |a: &[DVec3], b: &[DVec3]| a.iter().zip(b).map(|(a, b)| a.dot(*b)).sum::<f64>();

    let (mut unknowns, mut damping) = (DVec4::new(1.0, 1.0, 0.0, 0.0) / 3.0, 1e-3);
    let (mut best, mut misses) = attempt(unknowns)?;
    for _ in 0..if length > 0.0 { ROUNDS } else { 0 } {
        const STEP: f64 = 2e-3;
        let mut slopes: [Vec<DVec3>; 4] = Default::default();
        for unknown in (0..4).filter(|&unknown| unknown < 2 || ends[unknown - 2].free) {
            let nudged = attempt(unknowns + DVec4::AXES[unknown] * STEP)?.1;
            slopes[unknown] = nudged.iter().zip(&misses).map(|(new, old)| (new - old) / STEP).collect();
        }
        let against = |other: &[DVec3]| DVec4::from_array([0, 1, 2, 3].map(|unknown| dot(&slopes[unknown], other)));
        let normal =
            DMat4::from_cols(against(&slopes[0]), against(&slopes[1]), against(&slopes[2]), against(&slopes[3]));
        let (gradient, cost) = (against(&misses), dot(&misses, &misses));
        for _ in 0..5 {
            let step = (normal + DMat4::IDENTITY * damping).inverse() * gradient;
            let tried = (unknowns - step).max(DVec4::new(0.01, 0.01, -0.5, -0.5)).min(DVec4::new(1.5, 1.5, 0.5, 0.5));
            let (fitted, new_misses) = attempt(tried)?;
            if dot(&new_misses, &new_misses) < cost {
                (unknowns, best, misses, damping) = (tried, fitted, new_misses, damping / 8.0);
                break;
            }
            damping *= 10.0;
        }
        if dot(&misses, &misses) > 0.97 * cost {
            break;
        }
    }
    Ok(best)
}
