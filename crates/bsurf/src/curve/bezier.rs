//! Bézier curves.

use glam::DVec3;

use super::chain::Chain;
use super::settings::{MAX_DEGREE, Refine, Scheme};
use super::space::{Contact, Side, polygon};
use super::{olr, rdc};
use crate::error::require;
use crate::geodesic::Solver;
use crate::{Path, Result, Surface, SurfacePoint};

/// A Bézier curve on a surface, given by its control points and perhaps their weights.
#[derive(Clone, Debug, PartialEq)]
pub struct Bezier {
    pub(super) control: Vec<SurfacePoint>,
    pub(super) weights: Option<Vec<f64>>,
}

/// A point of a curve, with the curve's derivative there.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The place on the surface.
    pub point: SurfacePoint,
    /// The tangent vector, as long as the curve's speed with respect to its parameter.
    pub velocity: DVec3,
}

impl CurvePoint {
    pub(super) fn at(surface: &Surface, contact: &Contact<Path>) -> Self {
        let Contact { path, fraction, rate } = contact;
        let direction = if *fraction < 0.5 {
            path.part(*fraction, 1.0).start_direction(&surface.mesh)
        } else {
            path.part(0.0, *fraction).end_direction(&surface.mesh)
        };
        Self { point: path.point_at(*fraction), velocity: direction * (path.length() * rate) }
    }
}

impl Bezier {
    /// A curve of degree k from k + 1 control points. Two make a shortest path.
    pub fn new(control: impl IntoIterator<Item = SurfacePoint>) -> Result<Self> {
        let control: Vec<_> = control.into_iter().collect();
        let count = control.len();
        require!(count >= 2, "a Bézier curve needs at least 2 control points, not {count}");
        require!(
            count <= MAX_DEGREE + 1,
            "{count} control points give degree {}, past the limit of {MAX_DEGREE}",
            count - 1
        );
        Ok(Self { control, weights: None })
    }

    /// The rational curve with one positive weight for each control point.
    pub fn with_weights(self, weights: impl IntoIterator<Item = f64>) -> Result<Self> {
        Ok(Self { weights: Some(checked_weights(weights, self.control.len())?), ..self })
    }

    /// The control points.
    pub fn control(&self) -> &[SurfacePoint] {
        &self.control
    }

    /// The weights, if the curve is rational.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// One less than the number of control points.
    pub fn degree(&self) -> usize {
        self.control.len() - 1
    }

    pub(super) fn polygon(&self, solver: &mut Solver) -> Result<Vec<Side<Path>>> {
        polygon(solver, &self.control, self.weights(), false)
    }

    /// The curve as a polyline on the surface.
    pub fn trace(&self, surface: &Surface, scheme: Scheme, refine: Refine) -> Result<Path> {
        let (refine, solver) = (refine.validate()?, &mut Solver::new(surface));
        let polygon = self.polygon(solver)?;
        Ok(polyline(&match scheme {
            Scheme::Rdc => rdc::trace(solver, polygon, refine)?,
            Scheme::Olr => olr::trace(solver, Chain::bezier(polygon), refine)?,
        }))
    }

    /// The point and velocity at `t`, from 0 to 1.
    pub fn evaluate(&self, surface: &Surface, scheme: Scheme, t: f64) -> Result<CurvePoint> {
        Ok(self.evaluator(surface, scheme)?(checked_parameter(t)?))
    }

    /// [`evaluate`](Self::evaluate) for many valid parameters, with the polygon searched once.
    pub(crate) fn evaluator<'a>(
        &self,
        surface: &'a Surface,
        scheme: Scheme,
    ) -> Result<impl Fn(f64) -> CurvePoint + use<'a>> {
        let polygon = self.polygon(&mut Solver::new(surface))?;
        Ok(move |t| {
            let solver = &mut Solver::new(surface);
            CurvePoint::at(
                surface,
                &match scheme {
                    Scheme::Rdc => rdc::evaluate(solver, polygon.clone(), t),
                    Scheme::Olr => olr::evaluate(solver, Chain::bezier(polygon.clone()), t),
                },
            )
        })
    }
}

pub(super) fn polyline(sides: &[Side<Path>]) -> Path {
    Path::joined(sides.iter().map(|side| &side.path)).expect("a polygon has a side")
}

pub(super) fn checked_parameter(t: f64) -> Result<f64> {
    require!((0.0..=1.0).contains(&t), "the parameter must be from 0 to 1, not {t}");
    Ok(t)
}

pub(super) fn checked_weights(weights: impl IntoIterator<Item = f64>, count: usize) -> Result<Vec<f64>> {
    let weights: Vec<f64> = weights.into_iter().collect();
    require!(weights.len() == count, "there are {} weights for {count} control points", weights.len());
    let most = weights.iter().copied().fold(0.0, f64::max);
    for (index, &weight) in weights.iter().enumerate() {
        require!(weight > 0.0 && weight.is_finite(), "weights must be positive, but weight {index} is {weight}");
        require!(
            weight >= most * 1e-9 && (1e-100..1e100).contains(&weight),
            "weight {index} is {weight:e}: weights must be within a factor of 1e9 of each other"
        );
    }
    Ok(weights)
}
