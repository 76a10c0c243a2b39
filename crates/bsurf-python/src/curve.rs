//! What defines a curve: tracing it, alone or in batches, and queries on it.

use std::sync::Arc;

use bsurf::{Bezier, CurvePoint, Error::InvalidArgument, Refine, Scheme, Spline, SurfacePoint};
use bsurf_io::{Curve, Model, Recipe};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::convert::{self, Result, Row, Settings, Table, described, point, row, rows, table};
use crate::path::Path;
use crate::shape::SplineData;
use crate::surface::Surface;
use crate::threads::{in_parallel, surely_in_parallel};

/// The kind, whether it is closed, the degree, the knots, the weights, and a fit's tolerance.
type Form = (String, bool, usize, Option<Vec<f64>>, Option<Vec<f64>>, f64);
/// A Bézier curve's control points and weights.
type Parts<'py> = (Table<'py>, Option<Vec<f64>>);

#[pyclass(frozen, module = "bsurf._native")]
pub struct Definition {
    model: Arc<Model>,
    curve: Curve,
    scheme: Scheme,
    refine: Refine,
}

fn build(surface: &bsurf::Surface, control: &[Row], form: &Form, scheme: Scheme) -> bsurf::Result<Curve> {
    let points = control.iter().map(|&row| point(surface, row)).collect::<bsurf::Result<Vec<SurfacePoint>>>()?;
    let (kind, closed, degree, knots, weights, tolerance) = form.clone();
    match kind.as_str() {
        "fit" => Spline::fit(surface, points, closed, tolerance, scheme).map(Curve::Spline),
        "polyline" => Ok(Curve::Spline(Spline::new(points.into_iter().map(bsurf::Anchor::corner), closed))),
        _ => {
            let degree = Some(degree).filter(|_| kind == "bspline");
            let free = Some(kind == "free loop");
            let kind = Some(kind.trim_start_matches("free ").into());
            let recipe = Recipe { kind, closed: Some(closed), degree, knots, weights, free, radius: None };
            recipe.build(surface, points, scheme, &mut drop)
        }
    }
}

impl Definition {
    fn bezier(&self) -> bsurf::Result<&Bezier> {
        if let Curve::Bezier(curve) = &self.curve {
            Ok(curve)
        } else {
            Err(InvalidArgument("this needs a Bézier curve".into()))
        }
    }

    fn parts<'py>(&self, py: Python<'py>, curve: &Bezier) -> Parts<'py> {
        (
            table(py, curve.control().iter().map(|&point| row(self.model.surface(), point)).collect()),
            curve.weights().map(Vec::from),
        )
    }

    /// A spline's segments share the range of `t` equally.
    fn at(&self, t: f64) -> bsurf::Result<CurvePoint> {
        let surface = self.model.surface();
        match &self.curve {
            Curve::BSpline(spline) => spline.evaluate(surface, t),
            Curve::Spline(spline) if (0.0..=1.0).contains(&t) && spline.segment_count() > 0 => {
                let count = spline.segment_count() as f64;
                let index = (t * count).floor().min(count - 1.0);
                let mut found = Bezier::new(spline.segments().nth(index as usize).into_iter().flatten())?.evaluate(
                    surface,
                    self.scheme,
                    t * count - index,
                )?;
                found.velocity *= count;
                Ok(found)
            }
            Curve::Spline(_) => Err(InvalidArgument(format!("the parameter must be from 0 to 1, not {t}"))),
            _ => self.bezier()?.evaluate(surface, self.scheme, t),
        }
    }
}

#[pymethods]
impl Definition {
    #[new]
    fn new(
        py: Python,
        surface: &Surface,
        control: PyReadonlyArray2<f64>,
        form: Form,
        settings: Settings,
    ) -> Result<Self> {
        let (control, (scheme, refine)) = (rows(&control)?, convert::settings(settings)?);
        let curve = py.detach(|| build(surface.0.surface(), &control, &form, scheme))?;
        Ok(Self { model: surface.0.clone(), curve, scheme, refine })
    }

    /// Curve `i` has the control points from `bounds[i]` to `bounds[i + 1]`. Each gives a path or an error.
    #[staticmethod]
    fn trace_all(
        surface: &Surface,
        control: PyReadonlyArray2<f64>,
        bounds: Vec<usize>,
        form: Form,
        settings: Settings,
    ) -> Result<Vec<(Option<Path>, String)>> {
        let (py, control, (scheme, refine), model) =
            (control.py(), rows(&control)?, convert::settings(settings)?, &surface.0);
        let trace = |range: &[usize]| {
            let curve = build(model.surface(), control.get(range[0]..range[1]).unwrap_or_default(), &form, scheme);
            match curve.and_then(|curve| curve.trace(model.surface(), scheme, refine)) {
                Ok(path) => (Some(Path { model: model.clone(), path }), String::new()),
                Err(error) => (None, error.to_string()),
            }
        };
        surely_in_parallel(py, || bounds.par_windows(2).map(trace).collect())
    }

    fn trace(&self, py: Python) -> Result<Path> {
        Ok(Path {
            model: self.model.clone(),
            path: py.detach(|| self.curve.trace(self.model.surface(), self.scheme, self.refine))?,
        })
    }

    /// The described points and the velocities.
    fn evaluate<'py>(&self, py: Python<'py>, parameters: Vec<f64>) -> Result<(Table<'py>, Table<'py>)> {
        let found: Vec<CurvePoint> =
            in_parallel(py, || parameters.into_par_iter().map(|t| self.at(t)).collect::<bsurf::Result<_>>())?;
        let points = found.iter().map(|found| described(self.model.surface(), found.point)).collect();
        Ok((table(py, points), table(py, found.iter().map(|found| found.velocity.to_array()).collect())))
    }

    fn split<'py>(&self, py: Python<'py>, t: f64) -> Result<[Parts<'py>; 2]> {
        Ok(py.detach(|| self.bezier()?.split(self.model.surface(), self.scheme, t))?.map(|half| self.parts(py, &half)))
    }

    fn elevate<'py>(&self, py: Python<'py>) -> Result<Parts<'py>> {
        Ok(self.parts(py, &self.bezier()?.elevate(self.model.surface())?))
    }

    fn nearest(&self, py: Python, position: [f64; 3]) -> Result<f64> {
        Ok(py.detach(|| self.bezier()?.nearest(self.model.surface(), self.scheme, position))?)
    }

    /// The curve as a cubic spline, and whether that had to be fitted.
    fn to_spline(&self, py: Python) -> Result<(SplineData, bool)> {
        let (spline, fitted) = py.detach(|| self.curve.to_spline(self.model.surface(), self.scheme))?;
        Ok((SplineData::new(self.model.surface(), &spline), fitted))
    }
}
