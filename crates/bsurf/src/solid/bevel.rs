//! Chamfers: the heights near an outline follow the distance from it.

use super::lift::Lift;
use crate::geodesic::Field;
use crate::region::offset::{self, Loop};
use crate::region::{Outline, Regions};
use crate::{Path, Result, Surface};

/// The lines across a chamfer. They give a letter that is too thin for all of it a ridge.
const STEPS: u32 = 4;
/// What is left of a wall that the chamfer would take wholly, as a share of that.
const STUB: f64 = 2e-3;

/// The outline of what is raised or of what is sunk, and the lines that its chamfer needs.
pub(super) struct Bevel<'a> {
    size: f64,
    field: Field<'a>,
    pub lines: Vec<Path>,
    /// The mouth of a pocket is chamfered, so it grows to this.
    pub mouth: Outline,
}

impl<'a> Bevel<'a> {
    pub fn new(
        surface: &'a Surface,
        regions: &Regions,
        is_inside: impl Fn(usize) -> bool,
        size: f64,
        is_sunk: bool,
    ) -> Result<Self> {
        let borders = regions.borders(&surface.mesh, &regions.at_borders(), is_inside);
        let borders: Vec<Path> = borders.iter().map(|border| border.path(surface)).collect::<Result<_>>()?;
        let mut field = Field::new(&surface.mesh, &borders);
        let levels: Vec<f64> =
            (1..=STEPS - u32::from(is_sunk)).map(|step| size * f64::from(step) / f64::from(STEPS)).collect();
        let lines = field.level_lines(&levels, size).into_iter().flatten();
        let lines = lines.filter(|line| line.is_on_left() != is_sunk).map(|line| line.path).collect();
        field.advance(1.1 * size);
        let mouth = if is_sunk { offset::grown(surface, &borders, size) } else { Vec::new() };
        Ok(Self { size, field, lines, mouth: Loop::outline(surface, mouth)? })
    }

    fn cut_at(&self, stem: &super::lift::Stem) -> f64 {
        // The line of the last step is only near the true distance, and the flat top must be flat.
        Some(self.size - self.field.at(stem.foot).0).filter(|&cut| cut > STUB * self.size).unwrap_or(0.0)
    }

    pub fn lower_tops(&self, lift: &mut Lift) {
        for stem in lift.stems.iter_mut().filter(|stem| stem.height > 0.0) {
            stem.height = (stem.height - self.cut_at(stem)).max(STUB * stem.height);
        }
    }

    /// `ring` is the height that the triangles between the outline and the mouth were given.
    pub fn slope_mouths(&self, lift: &mut Lift, ring: f64) {
        for (stem, top) in lift.stems.iter_mut().zip(&lift.terraces.tops) {
            if top.height == ring {
                stem.height += (-self.cut_at(stem).max(STUB * self.size)).max(ring) - ring;
            }
        }
    }
}
