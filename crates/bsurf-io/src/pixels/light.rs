//! Taking uneven light out of a photograph of paper.

use bsurf::stored::root;
use glam::{Vec2, Vec4};
use rayon::prelude::*;

use super::raster::{Raster, frame, neighbours};

/// The light is measured in about this many cells along the longer side.
const CELLS: usize = 64;
/// Light changes by less than this share from one cell to the next, and ink by more.
const GRADUAL: f32 = 0.07;
/// A ground that is darker than this is no paper.
const DARKEST: f32 = 0.25;
/// Nor is one whose weakest channel has less than this share of its strongest, even under a warm lamp.
const PALEST: f32 = 0.65;

/// Makes the paper white all over, unless it is even already.
pub(super) fn even_out(raster: &mut Raster) {
    let side = raster.width.max(raster.height).div_ceil(CELLS).max(4);
    let size = [raster.width, raster.height].map(|own| own.div_ceil(side));
    let cells: Vec<Vec4> = (0..size[0] * size[1])
        .into_par_iter()
        .map(|cell| brightest(raster, [cell % size[0], cell / size[0]], side))
        .collect();
    let mut known = paper(&cells, size);
    let levels = known.iter().flatten().map(|own| own.truncate().max_element());
    let (low, high) = levels.fold((1.0_f32, 0.0_f32), |(low, high), own| (low.min(own), high.max(own)));
    let tint = known.iter().flatten().sum::<Vec4>().truncate();
    let is_coloured = tint.min_element() < PALEST * tint.max_element();
    if raster.is_cut_out() || is_coloured || high - low < 0.03 || low + high < 2.0 * DARKEST {
        return;
    }
    // Under ink it is as beside that.
    while known.contains(&None) {
        let mean = |cell: usize| {
            let (sum, count) = neighbours(cell, size)
                .iter()
                .filter_map(|&own| known[own])
                .fold((Vec4::ZERO, 0.0), |(sum, count), own| (sum + own, count + 1.0));
            (count > 0.0).then(|| sum / count)
        };
        known = (0..known.len()).map(|cell| known[cell].or_else(|| mean(cell))).collect();
    }
    let width = raster.width;
    raster.pixels.par_iter_mut().enumerate().for_each(|(index, pixel)| {
        let place = (Vec2::new((index % width) as f32, (index / width) as f32) / side as f32 - 0.5).max(Vec2::ZERO);
        let at = |right: usize, down: usize| {
            known[(place.x as usize + right).min(size[0] - 1) + size[0] * (place.y as usize + down).min(size[1] - 1)]
                .unwrap_or(Vec4::ONE)
        };
        let light =
            at(0, 0).lerp(at(1, 0), place.x.fract()).lerp(at(0, 1).lerp(at(1, 1), place.x.fract()), place.y.fract());
        *pixel = (*pixel / light.max(Vec4::splat(0.05))).min(Vec4::ONE);
    });
}

/// The colour of a cell's lighter part, which is the paper's if it has any.
fn brightest(raster: &Raster, [column, row]: [usize; 2], side: usize) -> Vec4 {
    let span = |cell: usize, end: usize| (cell * side..(cell * side + side).min(end)).step_by(side.div_ceil(8));
    let indices = span(row, raster.height).flat_map(|y| span(column, raster.width).map(move |x| y * raster.width + x));
    let mut own: Vec<Vec4> = indices.map(|index| raster.pixels[index]).collect();
    own.sort_by(|a, b| b.element_sum().total_cmp(&a.element_sum()));
    own.truncate(own.len().div_ceil(4));
    own.iter().sum::<Vec4>() / own.len() as f32
}

/// The cells of the gradual area that has most of the picture's edge.
fn paper(cells: &[Vec4], size: [usize; 2]) -> Vec<Option<Vec4>> {
    let mut areas: Vec<u32> = (0..cells.len() as u32).collect();
    for cell in 0..cells.len() {
        for other in neighbours(cell, size) {
            if (cells[cell] - cells[other]).abs().max_element() < GRADUAL * cells[cell].truncate().max_element() {
                let [own, other] = [cell, other].map(|own| root(&mut areas, own as u32));
                areas[own as usize] = other;
            }
        }
    }
    let mut counts = vec![0; cells.len()];
    frame(size).for_each(|cell| counts[root(&mut areas, cell as u32) as usize] += 1);
    let largest = (0..cells.len()).max_by_key(|&area| counts[area]).unwrap_or(0) as u32;
    cells.iter().zip(0..).map(|(&own, cell)| (root(&mut areas, cell) == largest).then_some(own)).collect()
}
