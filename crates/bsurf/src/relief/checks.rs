//! What is sound, and would still not print as it was meant.

use std::collections::BTreeMap;

use glam::DVec3;
use rayon::prelude::*;

use super::Made;
use super::border::{Border, Side};
use super::levels::Levels;
use super::options::Emboss;
use super::shaped::{Relief, Shaped};
use super::soundings;
use crate::error::rounded;
use crate::solid::sweep::{Cell, Footing};
use crate::solid::{Precision, Tagged};
use crate::{Code, Surface, Warning};

/// The most places on one side at which a line's width is measured.
const MOST_PLACES: f64 = 64.0;

/// Lines and gaps that are narrower than the nozzle for more than twice its width, which the tip of a corner is not.
pub(super) fn too_thin(footing: &Footing, levels: &Levels, nozzle: f64) -> Vec<Warning> {
    let border = Border::between(footing, |level| (levels.height(level), level.filter(|&own| levels.get(own).is_part)));
    let thin_places = |side: &Side| {
        let count = (side.length() / nozzle).ceil().clamp(1.0, MOST_PLACES);
        let places = (0..count as u32).map(|place| side.ends[0].lerp(side.ends[1], (f64::from(place) + 0.5) / count));
        let measure = |place: DVec3| {
            Some((border.opposite(side, place, 0.999 * nozzle)?.distance(), side.length() / count, place))
        };
        places.filter_map(measure).collect::<Vec<_>>()
    };
    let mut warnings = Vec::new();
    for is_line in [true, false] {
        let sides = border.sides.par_iter().filter(|side| side.own.is_some() == is_line);
        let mut thin: Vec<(f64, f64, DVec3)> = sides.flat_map_iter(thin_places).collect();
        thin.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Both sides of each strip were counted.
        let length = thin.iter().map(|&(_, length, _)| length).sum::<f64>() / 2.0;
        if length > 2.0 * nozzle {
            let (width, _, place) = thin[thin.len() / 10];
            let by = rounded((nozzle - width) / 2.0);
            let (what, cure) = if is_line {
                ("lines", format!("a bolder font, or an offset by {by}"))
            } else {
                ("gaps", format!("wider spacing, or an offset by -{by}"))
            };
            let (length, width) = (rounded(length), rounded(width));
            let message = format!(
                "{what} are narrower than the nozzle of {nozzle} for a length of {length}, and only {width} wide near {place:.1}. Use a larger size, {cure}"
            );
            warnings.push(Warning::new(Code::TooThin, message).at(place));
        }
    }
    warnings
}

/// Colours that lie within each other at one height cannot be told apart in the solid.
pub(super) fn blank_slab(footing: &Footing, levels: &Levels) -> Option<Warning> {
    let heights = levels.heights();
    if heights.len() < 2 || levels.any(|level| level.is_part || level.is_through || level.height != heights[0]) {
        return None;
    }
    let (mut between_colors, mut outline, mut place) = (0.0, 0.0, None);
    for side in Border::between(footing, |level| level).sides.iter().filter(|side| side.own.is_some()) {
        *(if side.beyond.is_some() { &mut between_colors } else { &mut outline }) += side.length();
        place = side.beyond.map(|_| side.ends[0]).or(place);
    }
    let message = "all colours get one height, so in one filament the picture is a blank slab. \
                   Give each its own with --relief dark, or make parts";
    place.filter(|_| between_colors / 2.0 > outline / 4.0).map(|place| Warning::new(Code::BlankSlab, message).at(place))
}

/// A raised relief that is the lowest thing on the part.
pub(super) fn below_the_bed(surface: &Surface, made: &Made, up: DVec3) -> Option<Warning> {
    let solids = made.parts.iter().map(|(_, part)| part).chain([&made.body]);
    let new = solids.flat_map(|solid| {
        (0..solid.tags.len()).filter(|&index| solid.tags[index].is_new()).flat_map(|index| solid.mesh.corners(index))
    });
    let lowest = new.min_by(|a, b| a.dot(up).total_cmp(&b.dot(up)))?;
    let below = surface.vertices().map(|own| own.dot(up)).fold(f64::INFINITY, f64::min) - lowest.dot(up);
    let message = format!(
        "the raised art reaches {} below the model, so the part would stand on it. Engrave it, or move it off the bottom",
        rounded(below)
    );
    (below > 10.0 * Precision::of(surface).margin).then(|| Warning::new(Code::BelowBed, message).at(lowest))
}

pub(super) fn breaks_through(shaped: &Shaped) -> Option<Warning> {
    let mean = shaped.plan.mean;
    let depth = |cell: &Cell| (cell.sign < 0.0 && !shaped.level(cell).is_through).then(|| -shaped.mean_top(cell));
    let breach = soundings::breach(mean.real, &shaped.sweep, mean.depth(), depth)?;
    let message = format!(
        "a pocket breaks through the wall under {:.1}% of the engraving; the least thickness is {}. Make it shallower, or move it",
        100.0 * breach.share,
        rounded(breach.thickness)
    );
    Some(Warning::new(Code::BreaksThrough, message).at(breach.place))
}

pub(super) fn hidden_by_detail(shaped: &Shaped, reliefs: &[Relief]) -> Option<Warning> {
    let is_hidden = |Relief { cells, detail: [low, high] }: &&Relief| {
        let mut levels = cells.iter().map(|&index| shaped.level(&shaped.sweep.cells[index]));
        levels.all(|level| !level.is_through && (*low..=*high).contains(&level.height))
    };
    let place = shaped.place(&shaped.sweep.cells[reliefs.iter().find(is_hidden)?.cells[0]]);
    let message = "the surface's own detail is deeper than the height in places, and hides the relief there. Use a greater height";
    Some(Warning::new(Code::HiddenByDetail, message).at(place))
}

/// Islands that a part surrounds are held by it.
pub(super) fn loose_islands(surface: &Surface, body: &Tagged, levels: &Levels, options: &Emboss) -> Option<Warning> {
    if !levels.any(|level| level.height < 0.0 && !level.is_part) {
        return None;
    }
    // For each shell that a relief bounds: its number of triangles, and one of them.
    let mut cut: BTreeMap<u32, (usize, usize)> = BTreeMap::new();
    let mut components = body.mesh.components();
    for (index, &component) in components.iter().enumerate().filter(|&(index, _)| body.tags[index].is_new()) {
        cut.entry(component).or_insert((0, index)).0 += 1;
    }
    components.sort_unstable();
    components.dedup();
    let islands = components.len().saturating_sub(surface.report().shells);
    let &(_, triangle) = cut.values().min().filter(|_| islands > 0)?;
    let cure = match (levels.any(|level| level.is_through), options.bridges > 0.0) {
        (true, false) => "Bridges would hold them",
        (true, true) => "Move the art off the edge",
        (false, _) => "Make the pocket shallower",
    };
    let message = format!("islands are cut loose, and would fall out ({islands}). {cure}");
    Some(Warning::new(Code::LooseIslands, message).at(body.mesh.corners(triangle)[0]))
}

pub(super) fn nothing_left(surface: &Surface, body: &Tagged) -> Option<Warning> {
    let message = "the shapes cover the whole model, so this removes everything. Make them smaller";
    (body.mesh.area() < 0.01 * surface.report().area).then(|| Warning::new(Code::NothingLeft, message))
}
