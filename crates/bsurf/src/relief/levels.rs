//! The heights and colours of a job, each pair once.

use super::options::{Emboss, Ink};
use crate::Color;
use crate::region::Regions;

/// Until a wall is measured, a cut through it is taken to be this deep, in diagonals of the mesh.
const THROUGH: f64 = 0.01;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Level {
    pub height: f64,
    /// An index into the job's colours.
    pub color: u32,
    /// Whether it is the shaped edge round pockets. Its height is then that of the shallowest.
    pub is_mouth: bool,
}

#[derive(Default)]
pub(super) struct Levels {
    /// In paint order.
    all: Vec<Level>,
    pub colors: Vec<Option<Color>>,
    /// `None` for paper.
    of_outlines: Vec<Option<u32>>,
}

impl Levels {
    pub fn new(inks: &[Ink], options: &Emboss, size: f64) -> Self {
        let mut levels = Self::default();
        for ink in inks {
            let height = if options.through { -THROUGH * size } else { ink.share * options.height };
            let color = number_in(&mut levels.colors, ink.color);
            let level = (ink.share != 0.0).then(|| levels.add(Level { height, color, is_mouth: false }));
            levels.of_outlines.push(level);
        }
        levels
    }

    pub fn add(&mut self, level: Level) -> u32 {
        number_in(&mut self.all, level)
    }

    /// Outlines past those that it was made with are paper.
    pub fn at(&self, regions: &Regions, triangle: usize) -> Option<u32> {
        *self.of_outlines.get(*regions.covering(triangle).last()?)?
    }

    pub fn get(&self, level: u32) -> Level {
        self.all[level as usize]
    }

    /// Zero where it is bare.
    pub fn height(&self, level: Option<u32>) -> f64 {
        level.map_or(0.0, |level| self.get(level).height)
    }

    pub fn heights(&self) -> Vec<f64> {
        self.all.iter().map(|level| level.height).collect()
    }

    pub fn iter(&self) -> impl Iterator<Item = (u32, Level)> + '_ {
        (0..).zip(self.all.iter().copied())
    }
}

fn number_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> u32 {
    let place = list.iter().position(|known| *known == item).unwrap_or(list.len());
    list.extend((place == list.len()).then_some(item));
    place as u32
}
