//! The options of embossing and cutting as they are stored.

use bsurf::{Error::InvalidArgument, Making, Result};
use serde::{Deserialize, Serialize};

use crate::Printing;

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct StoredMaking {
    through: bool,
    bevel: f64,
    round: f64,
    draft_radians: f64,
    smooth_top: bool,
    parts: bool,
    clearance: f64,
    bridges: f64,
    nozzle: f64,
    keep: Vec<[f64; 3]>,
    cap: bool,
    thicken: Option<f64>,
    filaments: Option<usize>,
    slicer: Option<String>,
}

impl StoredMaking {
    pub fn new(making: &Making) -> Result<Self> {
        let stored = Self {
            through: making.through,
            bevel: making.bevel,
            round: making.round,
            draft_radians: making.draft,
            smooth_top: making.smooth_top,
            parts: making.parts,
            clearance: making.clearance,
            bridges: making.bridges,
            nozzle: making.nozzle,
            keep: making.keep.iter().map(|position| position.to_array()).collect(),
            cap: making.cap,
            thicken: making.thicken,
            filaments: making.filaments,
            slicer: making.slicer.clone(),
        };
        stored.making().map(|_| stored)
    }

    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }

    pub fn making(&self) -> Result<Making> {
        let lengths = [
            self.bevel,
            self.round,
            self.draft_radians,
            self.clearance,
            self.bridges,
            self.nozzle,
            self.thicken.unwrap_or(0.0),
        ];
        if !lengths.iter().chain(self.keep.as_flattened()).all(|number| number.is_finite()) {
            return Err(InvalidArgument("the options of embossing and cutting must be finite".into()));
        }
        let mut making = Making::default();
        making.through = self.through;
        making.bevel = self.bevel;
        making.round = self.round;
        making.draft = self.draft_radians;
        making.smooth_top = self.smooth_top;
        making.parts = self.parts;
        making.clearance = self.clearance;
        making.bridges = self.bridges;
        making.nozzle = self.nozzle;
        making.keep = self.keep.iter().copied().map(Into::into).collect();
        making.cap = self.cap;
        making.thicken = self.thicken;
        making.filaments = self.filaments;
        making.slicer.clone_from(&self.slicer);
        Printing::of(&making).map(|_| making)
    }
}
