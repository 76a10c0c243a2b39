//! Hatching and flat patterns, as dictionaries.

use bsurf::{DVec2, FlatPiece, Hatch};
use pyo3::prelude::*;

use crate::convert::{Table, table};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Hatching {
    step: f64,
    pattern: String,
    degrees: f64,
    margin: f64,
    up: [f64; 3],
}

impl Hatching {
    pub fn hatch(&self) -> bsurf::Result<Hatch> {
        let mut hatch = Hatch::new(self.step);
        hatch.pattern = self.pattern.parse()?;
        hatch.angle = self.degrees.to_radians();
        hatch.margin = self.margin;
        hatch.up = self.up.into();
        Ok(hatch)
    }
}

#[derive(IntoPyObject)]
pub struct PieceData<'py> {
    outlines: Vec<Table<'py>>,
    marks: Vec<Table<'py>>,
    stretch: f64,
    worst_stretch: f64,
    slits: usize,
}

impl<'py> PieceData<'py> {
    pub fn new(py: Python<'py>, FlatPiece { outlines, marks, stretch, worst_stretch, slits, .. }: FlatPiece) -> Self {
        let tables = |lines: Vec<Vec<DVec2>>| {
            lines.iter().map(|line| table(py, line.iter().map(DVec2::to_array).collect())).collect()
        };
        Self { outlines: tables(outlines), marks: tables(marks), stretch, worst_stretch, slits }
    }
}
