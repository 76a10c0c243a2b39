//! The options of embossing and cutting, as dictionaries.

use bsurf::{Cutting, Emboss, Making, Surface};
use bsurf_io::{Model, Printing};
use pyo3::prelude::*;

use crate::convert::{Row, point};

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct Embossing {
    height: f64,
    through: bool,
    bevel: f64,
    round: f64,
    /// In degrees.
    draft: f64,
    smooth_top: bool,
    parts: bool,
    clearance: f64,
    bridges: f64,
    nozzle: f64,
}

impl Embossing {
    /// As a drawing stores it, unless it needs a height and has none. A given height overrules `through`.
    pub fn stored(drawing: &bsurf::Drawing, height: Option<f64>, parts: bool) -> Option<Self> {
        let mut making = drawing.making.clone();
        making.through &= height.is_none();
        making.parts = parts;
        let height = height.or(drawing.height).or(making.through.then_some(0.0))?;
        let Emboss { through, bevel, round, draft, smooth_top, clearance, bridges, nozzle, .. } = making.emboss(height);
        Some(Self {
            height,
            through,
            bevel,
            round,
            draft: draft.to_degrees(),
            smooth_top,
            parts,
            clearance,
            bridges,
            nozzle,
        })
    }

    pub fn options(&self, model: &Model) -> Emboss {
        let mut options = Emboss::new(self.height);
        options.through = self.through;
        options.bevel = self.bevel;
        options.round = self.round;
        options.draft = self.draft.to_radians();
        options.smooth_top = self.smooth_top;
        options.parts = self.parts;
        options.clearance = self.clearance;
        options.bridges = self.bridges;
        options.nozzle = self.nozzle;
        options.up = Some(model.up());
        options
    }
}

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct MakingData {
    through: bool,
    bevel: f64,
    smooth_top: bool,
    parts: bool,
    clearance: f64,
    keep: Vec<[f64; 3]>,
    cap: bool,
    thicken: Option<f64>,
    filaments: Option<usize>,
    slicer: Option<String>,
    round: f64,
    /// In degrees.
    draft: f64,
    bridges: f64,
    nozzle: f64,
}

impl MakingData {
    pub fn new(making: &Making) -> Self {
        let Making { through, bevel, smooth_top, parts, clearance, cap, thicken, filaments, .. } = *making;
        let Making { round, bridges, nozzle, .. } = *making;
        // So that whole degrees come back whole.
        let draft = (making.draft.to_degrees() * 1e9).round() / 1e9;
        let keep = making.keep.iter().map(|position| position.to_array()).collect();
        let slicer = making.slicer.clone();
        Self {
            through,
            bevel,
            smooth_top,
            parts,
            clearance,
            keep,
            cap,
            thicken,
            filaments,
            slicer,
            round,
            draft,
            bridges,
            nozzle,
        }
    }

    pub fn making(self) -> bsurf::Result<Making> {
        let mut making = Making::default();
        making.through = self.through;
        making.bevel = self.bevel;
        making.round = self.round;
        making.draft = self.draft.to_radians();
        making.bridges = self.bridges;
        making.nozzle = self.nozzle;
        making.smooth_top = self.smooth_top;
        making.parts = self.parts;
        making.clearance = self.clearance;
        making.keep = self.keep.into_iter().map(Into::into).collect();
        making.cap = self.cap;
        making.thicken = self.thicken;
        making.filaments = self.filaments;
        making.slicer = self.slicer;
        Printing::of(&making).map(|_| making)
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
