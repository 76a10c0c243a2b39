//! How a drawing is meant to be embossed and cut.

use glam::DVec3;

use crate::{Cutting, Emboss, Result, Surface};

/// The options of [`Emboss`] and [`Cutting`] that a drawing stores. Those that others rule out are
/// kept, and have no effect.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Making {
    /// As [`Emboss::through`].
    pub through: bool,
    /// As [`Emboss::bevel`].
    pub bevel: f64,
    /// As [`Emboss::round`]. A bevel rules it out.
    pub round: f64,
    /// As [`Emboss::draft`]. A bevel or a round rules it out.
    pub draft: f64,
    /// As [`Emboss::smooth_top`].
    pub smooth_top: bool,
    /// As [`Emboss::parts`].
    pub parts: bool,
    /// As [`Emboss::clearance`].
    pub clearance: f64,
    /// As [`Emboss::bridges`].
    pub bridges: f64,
    /// As [`Emboss::nozzle`].
    pub nozzle: f64,
    /// As [`Cutting::keep`], by position.
    pub keep: Vec<DVec3>,
    /// As [`Cutting::cap`].
    pub cap: bool,
    /// As [`Cutting::thicken`].
    pub thicken: Option<f64>,
    /// How many filaments a 3MF file is for.
    pub filaments: Option<usize>,
    /// The name of the slicer that a 3MF file is for.
    pub slicer: Option<String>,
}

impl Making {
    /// Whether embossing by `height` gives inlays that can have a clearance.
    pub fn has_inlays(&self, height: f64) -> bool {
        self.parts && (self.through || (height < 0.0 && [self.bevel, self.round, self.draft] == [0.0; 3]))
    }

    /// The options for embossing by `height`.
    pub fn emboss(&self, height: f64) -> Emboss {
        let has_round = !self.through && self.bevel == 0.0;
        Emboss {
            height,
            through: self.through,
            bevel: if self.through { 0.0 } else { self.bevel.min(height.abs()) },
            round: if has_round { self.round.min(height.abs()) } else { 0.0 },
            draft: if has_round && self.round == 0.0 { self.draft } else { 0.0 },
            smooth_top: self.smooth_top && !self.through,
            parts: self.parts,
            clearance: if self.has_inlays(height) { self.clearance } else { 0.0 },
            bridges: if self.through { self.bridges } else { 0.0 },
            nozzle: self.nozzle,
            up: None,
        }
    }

    /// The options for cutting.
    pub fn cutting(&self, surface: &Surface) -> Result<Cutting> {
        let keep = self.keep.iter().map(|&position| surface.try_nearest(position)).collect::<Result<_>>()?;
        Ok(Cutting { keep, cap: self.cap, thicken: self.thicken.filter(|_| !self.cap) })
    }
}
