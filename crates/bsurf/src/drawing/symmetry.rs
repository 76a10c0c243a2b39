//! Mirrored and turned copies that follow their shape.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;

use super::{Drawing, Grip, Place, Shape, Transform};
use crate::error::require;
use crate::{Distortion, Result, Spline, Surface};

const MOST_SECTORS: u32 = 360;

/// Copies about a centre, made along the surface, which need not be symmetric itself.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Symmetry {
    /// A position on the surface, or in the mouth of a hole.
    pub centre: DVec3,
    /// The direction of a line through the centre to mirror in.
    pub mirror: Option<DVec3>,
    /// How many times the shape, with its mirror image, stands round the centre.
    pub sectors: u32,
}

impl Symmetry {
    /// Refuses what makes no sense.
    pub fn new(centre: DVec3, mirror: Option<DVec3>, sectors: u32) -> Result<Self> {
        require!(centre.is_finite(), "the centre of a symmetry must be finite");
        require!(mirror.is_none_or(|way| way.try_normalize().is_some()), "a mirror's line must be finite and not zero");
        require!((1..=MOST_SECTORS).contains(&sectors), "a symmetry has 1 to {MOST_SECTORS} sectors, not {sectors}");
        Ok(Self { centre, mirror, sectors })
    }

    /// Each copy's transform, and whether it mirrors.
    fn copies(self) -> Vec<(Transform, bool)> {
        let turn = |sector| Transform::default().rotated(TAU * f64::from(sector) / f64::from(self.sectors));
        let turned = (1..self.sectors).map(|sector| (turn(sector), false));
        let mirrored = (0..self.sectors).filter_map(|sector| Some((turn(sector).mirrored(self.mirror?), true)));
        turned.chain(mirrored).collect()
    }
}

impl Drawing {
    /// Makes the copies of these shapes' symmetries into splines of their own, which come after theirs.
    pub fn release_symmetry(&mut self, surface: &Surface, shapes: &[usize]) -> Result<Distortion> {
        let release = |index| Ok((index, self.with_copies(surface, index)?));
        let released: Vec<_> = self.selection(shapes)?.into_iter().map(release).collect::<Result<_>>()?;
        let mut distortion = Distortion::default();
        for (index, (shape, own)) in released {
            self.shapes[index] = shape;
            distortion = distortion.with(own);
        }
        Ok(distortion)
    }

    pub(super) fn with_copies(&self, surface: &Surface, index: usize) -> Result<(Arc<Shape>, Distortion)> {
        let shape = &self.shapes[index];
        let Some(Symmetry { centre, mirror, sectors }) = shape.symmetry else {
            return Ok((shape.clone(), Distortion::default()));
        };
        let copies = Symmetry::new(centre, mirror, sectors)?.copies();
        let alone = self.subset(&[index])?;
        let grip = Grip::about(surface, &alone, &[0], Place::Position(centre))?;
        let copy = |(transform, is_mirrored): (Transform, bool)| {
            let mut moved = alone.clone();
            let distortion = grip.apply_and_measure(surface, &mut moved, transform)?;
            let mut splines = moved.shapes[0].splines.clone();
            // Loops that wind against each other would cancel where they overlap.
            if is_mirrored {
                splines.iter_mut().for_each(Spline::reverse);
            }
            Ok((splines, distortion))
        };
        let mut whole = Shape { symmetry: None, ..Shape::clone(shape) };
        let mut distortion = Distortion::default();
        for (splines, own) in copies.into_par_iter().map(copy).collect::<Result<Vec<_>>>()? {
            whole.splines.extend(splines);
            distortion = distortion.with(own);
        }
        Ok((Arc::new(whole), distortion))
    }
}
