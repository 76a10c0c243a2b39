//! Hatching and flat patterns, as dictionaries.

use bsurf::{DVec2, FlatPiece, Flattening, Hatch, Surface};
use pyo3::prelude::*;

use crate::convert::{Row, Table, point, table};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Hatching {
    step: f64,
    pattern: String,
    degrees: f64,
    margin: f64,
    up: [f64; 3],
    pass_over: Option<f64>,
}

impl Hatching {
    pub fn hatch(&self) -> bsurf::Result<Hatch> {
        let mut hatch = Hatch::new(self.step);
        hatch.pattern = self.pattern.parse()?;
        hatch.angle = self.degrees.to_radians();
        hatch.margin = self.margin;
        hatch.up = self.up.into();
        hatch.pass_over = self.pass_over;
        Ok(hatch)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct FlatOrder {
    keep: Vec<Row>,
    up: [f64; 3],
    slit_at: Option<Row>,
    overlap: f64,
    fills: bool,
    stencil: bool,
    bridges: Option<f64>,
}

impl FlatOrder {
    pub fn options(self, surface: &Surface) -> bsurf::Result<Flattening> {
        let mut options = Flattening::default();
        options.keep = self.keep.into_iter().map(|row| point(surface, row)).collect::<bsurf::Result<_>>()?;
        options.up = Some(self.up.into());
        options.slit_at = self.slit_at.map(|row| point(surface, row)).transpose()?;
        options.overlap = self.overlap;
        options.fills = self.fills;
        options.stencil = self.stencil;
        options.bridges = self.bridges;
        Ok(options)
    }
}

#[derive(IntoPyObject)]
pub struct PieceData<'py> {
    outlines: Vec<Table<'py>>,
    marks: Vec<Table<'py>>,
    stretch: f64,
    worst_stretch: f64,
    slits: usize,
    fills: Vec<(String, Vec<Table<'py>>)>,
}

impl<'py> PieceData<'py> {
    pub fn new(
        py: Python<'py>,
        FlatPiece { outlines, marks, fills, stretch, worst_stretch, slits, .. }: FlatPiece,
    ) -> Self {
        let tables = |lines: Vec<Vec<DVec2>>| {
            lines.iter().map(|line| table(py, line.iter().map(DVec2::to_array).collect())).collect()
        };
        let fills = fills.into_iter().map(|fill| (fill.color.to_string(), tables(fill.outlines))).collect();
        Self { fills, outlines: tables(outlines), marks: tables(marks), stretch, worst_stretch, slits }
    }
}
