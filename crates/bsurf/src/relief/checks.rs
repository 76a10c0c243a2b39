//! What is sound, and would still not print as it was meant.

use glam::DVec3;
use rayon::prelude::*;

use super::Made;
use super::border::{Border, Side};
use super::levels::Levels;
use super::options::Emboss;
use crate::Surface;
use crate::error::rounded;
use crate::solid::sweep::Footing;
use crate::solid::{Precision, Tagged};

/// The most places on one side at which a line's width is measured.
const MOST_PLACES: f64 = 64.0;

/// Lines and gaps that are narrower than the nozzle for more than twice its width, which the tip of a corner is not.
pub(super) fn too_thin(footing: &Footing, levels: &Levels, options: &Emboss) -> Vec<String> {
    let nozzle = options.nozzle;
    let border = Border::between(footing, |level| (levels.height(level), level.filter(|_| options.parts)));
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
            warnings.push(format!(
                "{what} are narrower than the nozzle of {nozzle} for a length of {length}, and only {width} wide near {place:.1}. Use a larger size, {cure}"
            ));
        }
    }
    warnings
}

/// Colours that lie within each other at one height cannot be told apart in the solid.
pub(super) fn blank_slab(footing: &Footing, levels: &Levels) -> Option<String> {
    let heights = levels.heights();
    if heights.len() < 2 || heights.iter().any(|&height| height != heights[0]) {
        return None;
    }
    let (mut between_colors, mut outline) = (0.0, 0.0);
    for side in Border::between(footing, |level| level).sides.iter().filter(|side| side.own.is_some()) {
        *(if side.beyond.is_some() { &mut between_colors } else { &mut outline }) += side.length();
    }
    (between_colors / 2.0 > outline / 4.0).then(|| {
        "all colours get one height, so in one filament the picture is a blank slab. Give each its own with --relief dark, or make parts".into()
    })
}

/// A raised relief that is the lowest thing on the part.
pub(super) fn below_the_bed(surface: &Surface, made: &Made, up: DVec3) -> Option<String> {
    let lowest =
        |positions: &mut dyn Iterator<Item = DVec3>| positions.map(|own| own.dot(up)).fold(f64::INFINITY, f64::min);
    let solids = made.parts.iter().map(|(_, part)| part).chain([&made.body]);
    let new = solids.flat_map(|solid| {
        (0..solid.tags.len()).filter(|&index| solid.tags[index].is_new()).flat_map(|index| solid.mesh.corners(index))
    });
    let below = lowest(&mut surface.vertices()) - lowest(&mut new.into_iter());
    (below > 10.0 * Precision::of(surface).margin).then(|| {
        format!("the raised art reaches {} below the model, so the part would stand on it. Engrave it, or move it off the bottom", rounded(below))
    })
}

pub(super) fn loose_islands(surface: &Surface, body: &Tagged, options: &Emboss) -> Option<String> {
    let mut components = body.components();
    components.sort_unstable();
    components.dedup();
    let islands = components.len().saturating_sub(surface.report().shells);
    let cure = if options.through && options.bridges == 0.0 { ". Bridges would hold them" } else { "" };
    (islands > 0).then(|| format!("islands are cut loose, and would fall out ({islands}){cure}"))
}

pub(super) fn nothing_left(surface: &Surface, body: &Tagged) -> Option<String> {
    let area = || body.mesh.area();
    (area() < 0.01 * surface.report().area)
        .then(|| "the shapes cover the whole model, so this removes everything".into())
}
