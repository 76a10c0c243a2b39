//! The job of making a part, as dictionaries. The options of embossing come as JSON, in the form of a drawing's file.

use bsurf::Error::InvalidArgument;
use bsurf::{Fallback, Made, Plane, Surface};
use bsurf_io::job::Make;
use pyo3::prelude::*;

use crate::convert::{Arrays, Row, arrays};
use crate::placing::place;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Order {
    fallback: Option<String>,
    height: Option<f64>,
    emboss: String,
    keep: Vec<Row>,
    cap: bool,
    thicken: Option<f64>,
    stand_off: Option<f64>,
    plane: Option<[[f64; 3]; 2]>,
    pins: String,
    plain: bool,
    filaments: Option<usize>,
    slicer: Option<String>,
}

impl Order {
    pub fn options(self, surface: &Surface) -> bsurf::Result<Make> {
        let mut options = Make::default();
        options.fallback = self.fallback.map(|word| if word == "cut" { Fallback::Cut } else { Fallback::Emboss });
        options.height = self.height;
        options.emboss = serde_json::from_str(&self.emboss).map_err(unreadable)?;
        options.keep = self.keep.into_iter().map(|row| place(surface, row)).collect::<bsurf::Result<_>>()?;
        options.cap = self.cap;
        options.thicken = self.thicken;
        options.stand_off = self.stand_off;
        options.plane = self.plane.map(|[point, normal]| Plane::new(point, normal)).transpose()?;
        options.pins = serde_json::from_str(&self.pins).map_err(unreadable)?;
        options.plain = self.plain;
        options.printing.filaments = self.filaments;
        options.printing.slicer = self.slicer.as_deref().map(str::parse).transpose()?;
        Ok(options)
    }
}

pub fn unreadable(cause: serde_json::Error) -> bsurf::Error {
    InvalidArgument(format!("an option is at fault: {cause}"))
}

#[derive(IntoPyObject)]
pub struct MadeData<'py> {
    /// Each with the input face of each triangle, or -1.
    pieces: Vec<(Vec<i64>, Arrays<'py>)>,
    /// Each with its colour and its piece.
    parts: Vec<(String, usize, Arrays<'py>)>,
}

impl<'py> MadeData<'py> {
    pub fn new(py: Python<'py>, made: Made) -> Self {
        let piece = |own: bsurf::Piece| {
            let source = |index| own.sources.face(index).map_or(-1, |face| face as i64);
            ((0..own.mesh.triangles.len()).map(source).collect(), arrays(py, own.mesh))
        };
        let part = |own: bsurf::Part| (own.color.to_string(), own.piece, arrays(py, own.mesh));
        Self { pieces: made.pieces.into_iter().map(piece).collect(), parts: made.parts.into_iter().map(part).collect() }
    }
}
