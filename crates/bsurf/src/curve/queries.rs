//! Nearest point, point insertion and degree elevation.

use glam::DVec3;

use super::chain::Chain;
use super::space::Side;
use super::{Bezier, Refine, Scheme, olr, rdc};
use crate::error::require;
use crate::geodesic::Solver;
use crate::{Path, Result, Surface};

/// The subdivision that gives the search for the nearest point its start.
const COARSE_LEVELS: u32 = 6;

impl Bezier {
    /// The parameter at which the curve comes nearest to a position in space.
    pub fn nearest(&self, surface: &Surface, scheme: Scheme, position: impl Into<DVec3>) -> Result<f64> {
        let position = position.into();
        require!(position.is_finite(), "the position {position} is not finite");
        let (mut t, evaluate) = (self.nearest_roughly(surface, scheme, position)?, self.evaluator(surface, scheme)?);
        // The secant method on the slope of the squared distance.
        let (mut best, mut previous) = ((f64::INFINITY, t), None::<(f64, f64)>);
        for _ in 0..12 {
            let found = evaluate(t);
            let miss = surface.mesh.offset(found.point, position);
            let slope = miss.dot(found.velocity);
            if miss.length() <= best.0 * (1.0 + 1e-12) {
                best = (miss.length(), t);
            }
            let secant =
                previous.map(|(old_t, old_slope)| (slope - old_slope) / (t - old_t)).filter(|&rate| rate > 0.0);
            let step = (-slope / secant.unwrap_or(found.velocity.length_squared())).clamp(-0.02, 0.02);
            let next = (t + step).clamp(0.0, 1.0);
            if step.is_nan() || (next - t).abs() < 1e-12 {
                break;
            }
            (previous, t) = (Some((t, slope)), next);
        }
        Ok(best.1)
    }

    fn nearest_roughly(&self, surface: &Surface, scheme: Scheme, position: DVec3) -> Result<f64> {
        let (solver, degree, refine) = (&mut Solver::new(surface), self.degree(), Refine::Levels(COARSE_LEVELS));
        let polygon = self.polygon(solver)?;
        let sides = match scheme {
            Scheme::Rdc => rdc::trace(solver, polygon, refine)?,
            Scheme::Olr => olr::trace(solver, Chain::bezier(polygon), refine)?,
        };
        let distance = |side: &Side<Path>| {
            let fraction = side.path.nearest_fraction(surface, position);
            (surface.position(side.path.point_at(fraction)).distance(position), fraction)
        };
        let nearest = sides.iter().map(distance).enumerate().min_by(|a, b| a.1.0.total_cmp(&b.1.0));
        let (side, (_, fraction)) = nearest.expect("a polygon has a side");
        // A control point stands for the mean of its knots.
        let spans = (sides.len() + 1 - degree) as f64;
        let parameter = |point: usize| match scheme {
            Scheme::Rdc => point as f64 / sides.len() as f64,
            Scheme::Olr => {
                (0..degree).map(|back| (point.saturating_sub(back) as f64).min(spans)).sum::<f64>()
                    / (spans * degree as f64)
            }
        };
        Ok((parameter(side) * (1.0 - fraction) + parameter(side + 1) * fraction).clamp(0.0, 1.0))
    }

    /// Point insertion: two curves of the same degree that meet smoothly at `t`.
    ///
    /// In the plane they are the original exactly; on a curved surface they are near it.
    pub fn split(&self, surface: &Surface, scheme: Scheme, t: f64) -> Result<[Self; 2]> {
        require!(t > 0.0 && t < 1.0, "a curve is split strictly between 0 and 1, not at {t}");
        let [mut left, mut right] = {
            let solver = &mut Solver::new(surface);
            let polygon = self.polygon(solver)?;
            rdc::split(solver, &polygon, t).map(|half| self.with_polygon(&half))
        };
        let degree = self.degree();
        // A quadratic's one inner point cannot serve two tangents, so it keeps the direct split.
        if degree >= 3 {
            // The velocity gives the handles at any `t`. Extending a leaf's last side, as the paper
            // does, divides by zero at the start of a leaf.
            let joint = self.evaluate(surface, scheme, t)?;
            for (half, [end, handle], span) in [(&mut left, [degree, degree - 1], -t), (&mut right, [0, 1], 1.0 - t)] {
                let ratio = half.weights().map_or(1.0, |weights| weights[end] / weights[handle]);
                half.control[end] = joint.point;
                half.control[handle] = surface.exp(joint.point, joint.velocity * (span * ratio / degree as f64))?;
            }
        }
        Ok([left, right])
    }

    /// The curve of the next degree that is the same in the plane, and near on a curved surface.
    pub fn elevate(&self, surface: &Surface) -> Result<Self> {
        let (sides, degree) = (self.polygon(&mut Solver::new(surface))?, self.degree());
        let inner =
            sides.iter().enumerate().map(|(index, side)| (side, 1.0 - (index + 1) as f64 / (degree + 1) as f64));
        let stops: Vec<_> = std::iter::once((&sides[0], 0.0)).chain(inner).chain([(&sides[degree - 1], 1.0)]).collect();
        let curve = Self::new(stops.iter().map(|(side, at)| side.path.point_at(side.fraction(*at))))?;
        Ok(Self {
            weights: self.weights.as_ref().map(|_| stops.iter().map(|(side, at)| side.weight(*at)).collect()),
            ..curve
        })
    }

    fn with_polygon(&self, sides: &[Side<Path>]) -> Self {
        let last = &sides[sides.len() - 1];
        Self {
            control: sides.iter().map(|side| side.path.start()).chain([last.path.end()]).collect(),
            weights: self
                .weights
                .as_ref()
                .map(|_| sides.iter().map(|side| side.weights[0]).chain([last.weights[1]]).collect()),
        }
    }
}
