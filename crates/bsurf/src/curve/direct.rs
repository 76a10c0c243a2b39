//! The two direct ways to evaluate a Bézier curve on a surface, **for comparison only**.
//!
//! Both are right for a small control polygon. For a large one the point can jump as `t` changes,
//! which tears the curve. [`Bezier::evaluate`] has no such fault. Both ignore weights.

use glam::DVec3;

use super::bezier::checked_parameter;
use crate::{Bezier, Result, Surface, SurfacePoint};

/// De Casteljau's algorithm with geodesic averages. It jumps where an inner path changes its way.
pub fn de_casteljau(surface: &Surface, curve: &Bezier, t: f64) -> Result<SurfacePoint> {
    let (t, mut row) = (checked_parameter(t)?, curve.control().to_vec());
    while row.len() > 1 {
        row = row
            .windows(2)
            .map(|pair| Ok(surface.shortest_path(pair[0], pair[1])?.point_at(t)))
            .collect::<Result<_>>()?;
    }
    Ok(row[0])
}

/// The Bernstein form: the Riemannian centre of mass of the control points, by gradient descent
/// from the heaviest. It jumps where the centre is not unique.
pub fn bernstein(surface: &Surface, curve: &Bezier, t: f64) -> Result<SurfacePoint> {
    let (t, control) = (checked_parameter(t)?, curve.control());
    let mut masses = vec![1.0];
    while masses.len() < control.len() {
        let at = |index: usize| masses.get(index).copied().unwrap_or(0.0);
        masses = (0..=masses.len()).map(|index| at(index) * (1.0 - t) + at(index.wrapping_sub(1)) * t).collect();
    }
    let heaviest = (0..control.len()).max_by(|&a, &b| f64::total_cmp(&masses[a], &masses[b])).unwrap_or(0);
    let mut centre = control[heaviest];
    for _ in 0..100 {
        let pulls = control.iter().zip(&masses).map(|(&point, &mass)| Ok(surface.log(centre, point)? * mass));
        let pull = pulls.sum::<Result<DVec3>>()?;
        centre = surface.exp(centre, pull)?;
        if pull.length() < 1e-10 * surface.size() {
            break;
        }
    }
    Ok(centre)
}
