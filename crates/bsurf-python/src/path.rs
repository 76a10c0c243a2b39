//! A polyline on a model.

use std::sync::Arc;

use bsurf::Sample;
use bsurf_io::Model;
use pyo3::prelude::*;

use crate::convert::{Result, Table, described, table};

#[pyclass(frozen, module = "bsurf._native")]
pub struct Path {
    pub model: Arc<Model>,
    pub path: bsurf::Path,
}

impl Path {
    /// The described points, and each one's tangent and distance.
    fn tables<'py>(&self, py: Python<'py>, samples: Vec<Sample>) -> (Table<'py>, Table<'py>) {
        let points = samples.iter().map(|sample| described(self.model.surface(), sample.point)).collect();
        (
            table(py, points),
            table(
                py,
                samples.iter().map(|Sample { tangent, distance, .. }| tangent.extend(*distance).to_array()).collect(),
            ),
        )
    }
}

#[pymethods]
impl Path {
    fn length(&self) -> f64 {
        self.path.length()
    }

    fn points<'py>(&self, py: Python<'py>) -> Table<'py> {
        table(py, self.path.points().map(|point| described(self.model.surface(), point)).collect())
    }

    fn at<'py>(&self, py: Python<'py>, fractions: Vec<f64>) -> (Table<'py>, Table<'py>) {
        self.tables(
            py,
            fractions.into_iter().map(|fraction| self.path.sample_at(self.model.surface(), fraction)).collect(),
        )
    }

    fn samples<'py>(&self, py: Python<'py>, spacing: f64) -> Result<(Table<'py>, Table<'py>)> {
        Ok(self.tables(py, py.detach(|| self.path.samples(self.model.surface(), spacing))?))
    }

    /// Each row has a position, a normal, a tangent and a distance.
    fn tool_path<'py>(&self, py: Python<'py>, spacing: f64, smoothing: f64, stand_off: f64) -> Result<Table<'py>> {
        let mut tool = bsurf::Tool::default();
        tool.smoothing = smoothing;
        tool.stand_off = stand_off;
        let samples = crate::threads::in_parallel(py, || self.path.tool_samples(self.model.surface(), spacing, tool))?;
        let row = |Sample { position: p, normal: n, tangent: t, distance, .. }| {
            [p.x, p.y, p.z, n.x, n.y, n.z, t.x, t.y, t.z, distance]
        };
        Ok(table(py, samples.into_iter().map(row).collect()))
    }

    fn part(&self, start: f64, end: f64) -> Self {
        Self { model: self.model.clone(), path: self.path.part(start, end) }
    }

    fn nearest_fraction(&self, position: [f64; 3]) -> f64 {
        self.path.nearest_fraction(self.model.surface(), position)
    }

    fn transport(&self, vector: [f64; 3]) -> [f64; 3] {
        self.model.surface().transport(&self.path, vector).into()
    }
}
