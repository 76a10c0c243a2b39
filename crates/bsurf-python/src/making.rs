//! The options of embossing and cutting, as dictionaries.

use bsurf::{Cutting, Emboss, Surface};
use bsurf_io::Printing;
use pyo3::prelude::*;

use crate::convert::{Row, point};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Embossing {
    height: f64,
    through: bool,
    bevel: f64,
    smooth_top: bool,
    parts: bool,
    clearance: f64,
}

impl Embossing {
    pub fn options(&self) -> Emboss {
        let mut options = Emboss::new(self.height);
        options.through = self.through;
        options.bevel = self.bevel;
        options.smooth_top = self.smooth_top;
        options.parts = self.parts;
        options.clearance = self.clearance;
        options
    }
}

pub fn printing(filaments: Option<usize>, slicer: Option<&str>) -> bsurf::Result<Printing> {
    let mut printing = Printing::default();
    printing.filaments = filaments;
    printing.slicer = slicer.map(str::parse).transpose()?;
    Ok(printing)
}

pub fn cutting(surface: &Surface, keep: Vec<Row>, cap: bool, thicken: Option<f64>) -> bsurf::Result<Cutting> {
    let mut options = Cutting::default();
    options.keep = keep.into_iter().map(|row| point(surface, row)).collect::<bsurf::Result<_>>()?;
    options.cap = cap;
    options.thicken = thicken;
    Ok(options)
}
