//! B-splines and NURBS.

use super::bezier::{checked_parameter, checked_weights, polyline};
use super::chain::Chain;
use super::settings::{MAX_DEGREE, Refine};
use super::space::polygon;
use super::{CurvePoint, olr};
use crate::error::require;
use crate::geodesic::Solver;
use crate::{Path, Result, Surface, SurfacePoint};

/// A B-spline on a surface, defined by repeated knot insertion.
#[derive(Clone, Debug, PartialEq)]
pub struct BSpline {
    control: Vec<SurfacePoint>,
    weights: Option<Vec<f64>>,
    /// The differences of the knots, laid out as in [`Chain`].
    spans: Vec<f64>,
    degree: usize,
    closed: bool,
}

impl BSpline {
    /// A uniform spline from the first control point to the last.
    pub fn clamped(control: impl IntoIterator<Item = SurfacePoint>, degree: usize) -> Result<Self> {
        Self::uniform(control.into_iter().collect(), degree, false)
    }

    /// A uniform spline that is as smooth where it closes as anywhere else.
    /// Give each control point once.
    pub fn closed(control: impl IntoIterator<Item = SurfacePoint>, degree: usize) -> Result<Self> {
        Self::uniform(control.into_iter().collect(), degree, true)
    }

    fn uniform(control: Vec<SurfacePoint>, degree: usize, closed: bool) -> Result<Self> {
        require!((1..=MAX_DEGREE).contains(&degree), "the degree must be from 1 to {MAX_DEGREE}, not {degree}");
        let (count, least) = (control.len(), if closed { degree.max(3) } else { degree + 1 });
        require!(count >= least, "this B-spline of degree {degree} needs at least {least} control points, not {count}");
        let mut spans = vec![1.0; if closed { count } else { count - degree }];
        spans.resize(count - usize::from(!closed), 0.0);
        Ok(Self { control, weights: None, spans, degree, closed })
    }

    /// The spline with these knots, which must not decrease.
    ///
    /// For n control points a clamped spline takes n + degree + 1 knots, the first and last
    /// degree + 1 of them equal. A closed one takes the n + 1 knots of one period, and its first
    /// span is drawn by the first degree + 1 control points. The period may also come with degree
    /// more knots at each end, which are ignored.
    pub fn with_knots(self, knots: impl IntoIterator<Item = f64>) -> Result<Self> {
        let mut knots: Vec<f64> = knots.into_iter().collect();
        let (count, degree) = (self.control.len(), self.degree);
        if self.closed && knots.len() == count + 2 * degree + 1 {
            knots = knots[degree..=degree + count].to_vec();
        }
        let (kind, wanted) = if self.closed { ("closed", count + 1) } else { ("clamped", count + degree + 1) };
        require!(
            knots.len() == wanted,
            "a {kind} B-spline of degree {degree} with {count} control points needs {wanted} knots, not {}",
            knots.len()
        );
        require!(knots.iter().all(|knot| knot.is_finite()), "the knots must be finite");
        for (index, pair) in knots.windows(2).enumerate() {
            require!(
                pair[0] <= pair[1],
                "knots must not decrease, but knot {} is {} after {}",
                index + 1,
                pair[1],
                pair[0]
            );
        }
        let range = knots[wanted - 1] - knots[0];
        require!(
            range > 0.0 && range.is_finite(),
            "the knots must span a range, but run from {} to {}",
            knots[0],
            knots[wanted - 1]
        );
        let mut spans: Vec<f64> = knots.windows(2).map(|pair| (pair[1] - pair[0]) / range).collect();
        if !self.closed {
            require!(
                knots[0] == knots[degree] && knots[count] == knots[wanted - 1],
                "the first {0} knots must be equal, and so must the last {0}, to clamp the spline",
                degree + 1
            );
            spans = spans[degree..degree + count - 1].to_vec();
        }
        let is_gap = |first: usize| (first..first + degree).all(|span| spans[span % spans.len()] == 0.0);
        require!(
            !(0..spans.len()).any(is_gap),
            "a knot is repeated so often that a curve of degree {degree} would break there"
        );
        Ok(Self { spans, ..self })
    }

    /// The rational spline (NURBS) with one positive weight for each control point.
    pub fn with_weights(self, weights: impl IntoIterator<Item = f64>) -> Result<Self> {
        Ok(Self { weights: Some(checked_weights(weights, self.control.len())?), ..self })
    }

    /// The control points.
    pub fn control(&self) -> &[SurfacePoint] {
        &self.control
    }

    fn chain(&self, solver: &mut Solver) -> Result<Chain<Path>> {
        let sides = polygon(solver, &self.control, self.weights.as_deref(), self.closed)?;
        Ok(Chain { sides, spans: self.spans.clone(), degree: self.degree, closed: self.closed })
    }

    /// The curve as a polyline on the surface. Each uniform level halves every knot span.
    pub fn trace(&self, surface: &Surface, refine: Refine) -> Result<Path> {
        let (refine, solver) = (refine.validate()?, &mut Solver::new(surface));
        let chain = self.chain(solver)?;
        Ok(polyline(&olr::trace(solver, chain, refine)?))
    }

    /// The point and velocity at `t`, which runs from 0 at the first knot to 1 at the last.
    pub fn evaluate(&self, surface: &Surface, t: f64) -> Result<CurvePoint> {
        let (range, solver) = (self.spans.iter().sum::<f64>(), &mut Solver::new(surface));
        let chain = self.chain(solver)?;
        let found = CurvePoint::at(surface, &olr::evaluate(solver, chain, checked_parameter(t)? * range));
        Ok(CurvePoint { velocity: found.velocity * range, ..found })
    }
}
