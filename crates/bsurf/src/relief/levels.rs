//! What each outline is to become: the treatments of a job, and its levels, each once.

use super::options::Emboss;
use super::role::{Edge, Role};
use crate::error::require;
use crate::region::Regions;
use crate::region::offset::check_distance;
use crate::{Color, Result, Surface};

/// Until a wall is measured, a cut through it is taken to be this deep, in diagonals of the mesh.
const THROUGH: f64 = 0.01;

/// A role in the mesh's units, or the options that stand in for one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Treatment {
    /// For a share of one. Negative for a pocket.
    pub height: f64,
    pub edge: Edge,
    pub is_through: bool,
    /// Whether its colours become solids of their own.
    pub is_part: bool,
}

impl Treatment {
    pub fn of_options(options: &Emboss) -> Result<Self> {
        Ok(Self { height: options.height, edge: options.edge()?, is_through: options.through, is_part: options.parts })
    }

    /// `None` for a role that makes no relief.
    pub fn of_role(role: Role, options: &Emboss) -> Result<Option<Self>> {
        if role == Role::Pierce {
            return Ok(Some(Self { height: 0.0, edge: Edge::Square, is_through: true, is_part: options.parts }));
        }
        let unit = options.millimetres.unwrap_or(1.0);
        let sign = if matches!(role, Role::Raise(_)) { 1.0 } else { -1.0 };
        Ok(role.validate()?.depth().map(|depth| Self {
            height: sign * depth.millimetres / unit,
            edge: depth.edge.scaled(1.0 / unit),
            is_through: false,
            is_part: matches!(role, Role::Inlay(_)) || (sign > 0.0 && options.parts),
        }))
    }

    /// `greatest` is the furthest that any of its levels is from the surface.
    fn validate(self, surface: &Surface, greatest: f64) -> Result<()> {
        let height = self.height;
        require!(
            self.is_through || (height != 0.0 && height.is_finite() && greatest <= 10.0 * surface.size()),
            "the height must not be zero, nor over ten times the mesh's size: {height}"
        );
        self.edge.validate(greatest)?;
        match self.edge {
            Edge::Square => Ok(()),
            Edge::Bevel(size) => check_distance(surface, size, "bevel"),
            Edge::Round(size) => check_distance(surface, size, "round"),
            Edge::Draft(angle) => check_distance(surface, greatest * angle.tan(), "width of the draft"),
        }
    }
}

/// What an outline does where it is uppermost. With no treatment it is paper.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ink {
    pub treatment: Option<Treatment>,
    pub share: f64,
    pub color: Option<Color>,
    pub shape: Option<usize>,
    /// The number of the height map that it follows.
    pub map: Option<u32>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Level {
    pub height: f64,
    /// An index into the job's colours.
    pub color: u32,
    /// An index into the job's treatments.
    pub treatment: u32,
    pub is_through: bool,
    pub is_part: bool,
    /// Whether it is the shaped edge round pockets. Its height is then that of the shallowest.
    pub is_mouth: bool,
    /// As [`Ink::map`].
    pub map: Option<u32>,
}

impl Level {
    /// Whether it changes the body, as all but raised parts do.
    pub fn is_in_body(self) -> bool {
        !self.is_part || self.height < 0.0
    }
}

/// A colour, and whether it is that of a part or of the body.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Paint {
    pub color: Option<Color>,
    pub is_part: bool,
}

#[derive(Default)]
pub(super) struct Levels {
    /// In paint order.
    all: Vec<Level>,
    pub colors: Vec<Paint>,
    pub treatments: Vec<Treatment>,
    /// `None` for paper.
    of_outlines: Vec<Option<u32>>,
}

impl Levels {
    pub fn new(inks: &[Ink], surface: &Surface, options: &Emboss) -> Result<Self> {
        let mut levels = Self::default();
        for ink in inks {
            let level = ink.treatment.filter(|_| ink.share != 0.0).map(|own| {
                let Treatment { height, is_through, is_part, .. } = own;
                let height = if is_through { -THROUGH * surface.size() } else { ink.share * height };
                let color = number_in(&mut levels.colors, Paint { color: ink.color, is_part });
                let treatment = number_in(&mut levels.treatments, own);
                levels.add(Level { height, color, treatment, is_through, is_part, is_mouth: false, map: ink.map })
            });
            levels.of_outlines.push(level);
        }
        levels.validate(surface, options).map(|()| levels)
    }

    fn validate(&self, surface: &Surface, options: &Emboss) -> Result<()> {
        for (number, treatment) in (0..).zip(&self.treatments) {
            treatment.validate(surface, self.greatest(|level| level.treatment == number))?;
        }
        options.validate(surface)?;
        if options.clearance > 0.0 {
            require!(
                self.any(|level| level.is_part && level.height < 0.0),
                "a clearance is for inlays, which are parts with a negative height"
            );
            require!(
                self.treatments.iter().all(|own| !own.is_part || own.edge == Edge::Square),
                "inlays cannot have both a bevel, round or draft and a clearance"
            );
        }
        require!(options.bridges == 0.0 || self.any(|level| level.is_through), "bridges are for a cut through a wall");
        Ok(())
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

    /// Whether something stands here of which this holds.
    pub fn is(&self, level: Option<u32>, holds: impl FnOnce(Level) -> bool) -> bool {
        level.is_some_and(|level| holds(self.get(level)))
    }

    pub fn any(&self, holds: impl Fn(Level) -> bool) -> bool {
        self.all.iter().copied().any(holds)
    }

    /// The furthest from the surface that any of these levels is.
    pub fn greatest(&self, is_wanted: impl Fn(Level) -> bool) -> f64 {
        self.all.iter().filter(|&&level| is_wanted(level)).map(|level| level.height.abs()).fold(0.0, f64::max)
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
