//! Which colour of the palette each pixel counts to.

use bsurf::stored::checkpoint;
use rayon::prelude::*;

use super::palette::{Palette, blend, nearest};
use super::raster::{Raster, neighbours};

/// How much worse a blend is taken to fit for each of its colours that no clear area nearby has.
const STRANGER: f32 = 0.08;
/// Nearby is within this many pixels.
const REACH: usize = 3;

pub(super) struct Labels {
    pub colors: Vec<u8>,
    size: [usize; 2],
    /// Whether its edges have blends, which tell where in a pixel they lie.
    pub is_antialiased: bool,
}

impl Labels {
    /// A pixel on an edge is a blend of two colours, and counts to the nearer of those, even if a third is nearer still.
    pub fn new(raster: &Raster, palette: &Palette) -> Self {
        let colors = &palette.colors;
        let clear = |index: usize| raster.is_flat(index).then(|| nearest(colors, raster.pixels[index]).0 as u8);
        let clear: Vec<Option<u8>> = (0..raster.pixels.len()).into_par_iter().map(clear).collect();
        checkpoint();
        let on_edge = |index: usize| {
            let span = |own: usize, end: usize| own.saturating_sub(REACH)..(own + REACH + 1).min(end);
            let rows = span(index / raster.width, raster.height);
            let around = rows.flat_map(|y| span(index % raster.width, raster.width).map(move |x| y * raster.width + x));
            let near = around.filter_map(|own| clear[own]).fold(0_u32, |bits, color| bits | 1 << color);
            let doubt = |color: usize| if near >> color & 1 == 1 { 0.0 } else { STRANGER };
            let fit = |[first, second]: [usize; 2]| {
                let (along, miss) = blend(raster.pixels[index], [colors[first], colors[second]]);
                (miss + doubt(first) + doubt(second), if along < 0.5 { first } else { second })
            };
            let pairs = (0..colors.len()).flat_map(|first| (first..colors.len()).map(move |second| [first, second]));
            pairs.map(fit).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, color)| color as u8)
        };
        let labels: Vec<u8> =
            clear.par_iter().enumerate().map(|(index, own)| own.unwrap_or_else(|| on_edge(index))).collect();
        let edges = || (0..clear.len()).filter(|&index| clear[index].is_none());
        let blends =
            edges().filter(|&index| raster.pixels[index].distance(colors[labels[index] as usize]) > 0.05).count();
        Self { is_antialiased: 20 * blends > edges().count(), colors: labels, size: [raster.width, raster.height] }
    }

    /// Gives each area of fewer pixels than this to what is beside it. Returns how many of more than one there were.
    pub fn drop_specks(&mut self, palette: &Palette, least: f64) -> usize {
        let group = |color: u8| palette.groups[color as usize];
        let mut is_large = vec![false; self.colors.len()];
        let (mut area, mut count) = (Vec::new(), 0);
        for start in 0..self.colors.len() {
            let own = group(self.colors[start]);
            // The first pixel of an area has none of it to its left or above.
            let [left, _, above, _] = neighbours(start, self.size);
            if [left, above].iter().any(|&other| other != start && group(self.colors[other]) == own) || is_large[start]
            {
                continue;
            }
            area.clear();
            area.push(start);
            let mut seen = rustc_hash::FxHashSet::from_iter([start]);
            let (mut next, mut beside) = (0, None);
            while let Some(&pixel) = area.get(next).filter(|_| (area.len() as f64) < least) {
                // Pixels that touch at a corner are one thin line.
                let [_, _, up, down] = neighbours(pixel, self.size);
                for other in [pixel, up, down]
                    .into_iter()
                    .flat_map(|row| neighbours(row, self.size).into_iter().take(2).chain([row]))
                {
                    if group(self.colors[other]) != own {
                        beside = beside.or(Some(self.colors[other]));
                    } else if seen.insert(other) {
                        area.push(other);
                    }
                }
                next += 1;
            }
            match beside.filter(|_| (area.len() as f64) < least) {
                Some(color) => {
                    area.iter().for_each(|&pixel| self.colors[pixel] = color);
                    count += usize::from(area.len() > 1);
                }
                None => area.iter().for_each(|&pixel| is_large[pixel] = true),
            }
        }
        count
    }
}
