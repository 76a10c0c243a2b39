//! Which filament each of a drawing's colours is printed with.

use std::collections::BTreeMap;

use bsurf::{Code, Color, Warning};

use super::Printing;
use super::clusters::{clusters, difference};
use crate::Slicer;
use crate::error::Parsed;
use crate::project::Project;

/// The most that the paint of PrusaSlicer can tell apart, and that of Bambu Studio.
const MOST: [usize; 2] = [15, 16];

/// How a colour came by its filament.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Origin {
    /// The project has it.
    Loaded,
    Added,
    /// A slot that holds another colour, and that nothing uses.
    Spare,
    /// The nearest colour that is loaded, as there is no room.
    Nearest,
}

#[derive(Clone, Debug)]
struct Slot {
    /// From 1.
    number: usize,
    /// What it must hold.
    color: Color,
    origin: Origin,
    /// Those of the drawing that it stands for.
    colors: Vec<Color>,
}

#[derive(Clone, Debug)]
pub(crate) struct Filaments {
    slots: Vec<Slot>,
    /// The number that the user asked for.
    asked: Option<usize>,
    last_used: usize,
    /// The filament that a new one takes its settings from.
    pub pattern: usize,
    /// Whether the project is for a printer that has only one.
    is_single: bool,
}

impl Filaments {
    /// From each colour with its area, in the order that new filaments are to have.
    pub fn new(project: &Project, colors: impl IntoIterator<Item = (Color, f64)>, printing: Printing) -> Self {
        let slicer = printing.slicer.or(project.slicer).unwrap_or_default();
        let is_prusas_own = slicer == Slicer::Prusa && project.slicer == Some(Slicer::Prusa);
        let (listed, last_used) = (project.filaments.len(), project.last_filament());
        // A printer of PrusaSlicer's fixes their number.
        let room = if is_prusas_own && listed > 1 { listed } else { MOST[slicer as usize] };
        let room = room.min(printing.filaments.unwrap_or(room)).min(MOST[slicer as usize]);
        let top = listed.max(last_used);
        let mut loaded: Vec<(usize, Color)> = (1..=top).filter_map(|own| Some((own, project.color_of(own)?))).collect();
        loaded.retain(|&(number, _)| project.uses(number) || (number <= listed && number <= room));
        // Two may have one colour, and then the one that is painted with is meant.
        loaded.sort_by_key(|(number, _)| !project.painted_filaments.contains(number));

        let mut slots: Vec<Slot> = Vec::new();
        let mut others = Vec::new();
        for (color, area) in colors {
            match loaded.iter().find(|(_, own)| own.0[..3] == color.0[..3]) {
                Some(_) if slots.iter().any(|slot| slot.colors == [color]) => {}
                Some(&(number, _)) => slots.push(Slot { number, color, origin: Origin::Loaded, colors: vec![color] }),
                None => others.push((color, area)),
            }
        }
        let mut spare = loaded.clone();
        spare.retain(|&(number, _)| !project.uses(number) && slots.iter().all(|slot| slot.number != number));
        let mut fresh = top + 1..room + 1;
        let free = fresh.len() + spare.len();
        for cluster in clusters(others, if free > 0 { free } else { MOST[1] }) {
            let color = cluster.color();
            let nearest = |among: &[(usize, Color)]| {
                let distance = |index: &usize| difference(among[*index].1, color);
                (0..among.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))
            };
            let (number, color, origin) = if let Some(number) = fresh.next() {
                (number, color, Origin::Added)
            } else if let Some(index) = nearest(&spare) {
                (spare.remove(index).0, color, Origin::Spare)
            } else {
                let (number, color) = nearest(&loaded).map_or((1, color), |index| loaded[index]);
                (number, color, Origin::Nearest)
            };
            slots.push(Slot { number, color, origin, colors: cluster.colors });
        }
        let pattern = project.base_filaments.first().copied().unwrap_or(1);
        Self { slots, asked: printing.filaments, last_used, pattern, is_single: is_prusas_own && listed == 1 }
    }

    /// Refuses a number of filaments that was asked for and cannot be met.
    pub fn check(&self) -> Parsed<()> {
        match self.asked {
            Some(count) if !(2..=MOST[1]).contains(&count) => {
                Err(format!("there can be from 2 to {} filaments, not {count}", MOST[1]))
            }
            Some(count) if count <= self.last_used && self.with(Origin::Nearest).next().is_some() => {
                Err(format!("the project uses {} filaments, so {count} leave none for new colours", self.last_used))
            }
            _ => Ok(()),
        }
    }

    fn with(&self, origin: Origin) -> impl Iterator<Item = &Slot> {
        self.slots.iter().filter(move |slot| slot.origin == origin)
    }

    /// Counting from 1.
    pub fn of(&self, color: Color) -> usize {
        self.slots.iter().find(|slot| slot.colors.contains(&color)).map_or(1, |slot| slot.number)
    }

    /// The number of each filament, and the colour to load.
    pub fn colors(&self) -> impl Iterator<Item = (usize, Color)> {
        self.slots.iter().map(|slot| (slot.number, slot.color)).collect::<BTreeMap<_, _>>().into_iter()
    }

    /// The same, of those that the project does not have.
    pub fn added(&self) -> impl Iterator<Item = (usize, Color)> {
        self.with(Origin::Added).map(|slot| (slot.number, slot.color))
    }

    /// How many colours they stand for.
    pub fn color_count(&self) -> usize {
        self.slots.iter().map(|slot| slot.colors.len()).sum()
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let stand_in = |&Slot { number, color, origin, ref colors }: &Slot| match origin {
            Origin::Spare => {
                Some(format!("{color} is not loaded, and got the unused filament {number}. Load it there"))
            }
            Origin::Nearest => {
                Some(format!("no filament is free for {}, which got filament {number}, {color}", colors[0]))
            }
            Origin::Added if self.is_single => {
                Some(format!("the project's printer has one filament. Choose one with more, or {color} will not show"))
            }
            Origin::Added | Origin::Loaded => None,
        };
        let mut warnings: Vec<Warning> =
            self.slots.iter().filter_map(stand_in).map(|own| Warning::new(Code::FilamentStandsIn, own)).collect();
        let (colors, filaments) = (self.color_count(), self.slots.len());
        if colors > filaments {
            let merged =
                format!("for slicers, {colors} colours were merged into {filaments} filaments beside the body's");
            warnings.push(Warning::new(Code::ColorsMerged, merged));
        }
        warnings
    }
}
