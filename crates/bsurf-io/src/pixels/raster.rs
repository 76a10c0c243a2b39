//! A picture as numbers.

use glam::Vec4;
use image::DynamicImage;
use rayon::prelude::*;

/// Neighbours that differ by less than this lie in one area of colour, and not on an edge.
const FLAT: f32 = 0.06;

/// Colours from 0 to 1 that are multiplied by their opacity, row by row from the top.
pub(super) struct Raster {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<Vec4>,
}

impl Raster {
    pub fn new(image: &DynamicImage) -> Self {
        let pixel = |bytes: &[u8; 4]| {
            let own = Vec4::from(bytes.map(f32::from)) / 255.0;
            (own.truncate() * own.w).extend(own.w)
        };
        let pixels = image.to_rgba8().as_chunks().0.par_iter().map(pixel).collect();
        Self { width: image.width() as usize, height: image.height() as usize, pixels }
    }

    /// Those to the left, to the right, above and below. At the picture's edge a pixel is its own neighbour.
    pub fn neighbours(&self, index: usize) -> [usize; 4] {
        neighbours(index, [self.width, self.height])
    }

    pub fn is_flat(&self, index: usize) -> bool {
        self.neighbours(index)
            .iter()
            .all(|&other| self.pixels[other].distance_squared(self.pixels[index]) < FLAT * FLAT)
    }

    /// About so many of its pixels, from all over it.
    pub fn some(&self, count: usize) -> impl Iterator<Item = usize> {
        let step = (self.pixels.len() / count).max(1);
        let jitter = move |index: usize| (index as u32).wrapping_mul(0x9e37_79b9).rotate_left(12) as usize % step;
        (0..self.pixels.len() / step).map(move |index| index * step + jitter(index))
    }

    /// Whether it is grainy, as a photograph is.
    pub fn is_noisy(&self) -> bool {
        let curvature = |index: usize| {
            (self.neighbours(index).iter().map(|&other| self.pixels[other]).sum::<Vec4>() / 4.0)
                .distance(self.pixels[index])
        };
        let (grainy, all) = self
            .some(20_000)
            .fold((0, 0), |(grainy, all), own| (grainy + usize::from(curvature(own) > 0.002), all + 1));
        2 * grainy > all
    }

    pub fn blur(&mut self) {
        for axis in [0, 2] {
            let blurred = |index: usize| {
                let others = self.neighbours(index);
                self.pixels[index] / 2.0 + (self.pixels[others[axis]] + self.pixels[others[axis + 1]]) / 4.0
            };
            self.pixels = (0..self.pixels.len()).into_par_iter().map(blurred).collect();
        }
    }

    pub fn frame(&self) -> impl Iterator<Item = usize> {
        frame([self.width, self.height])
    }

    /// Whether its ground is transparent, which shows at its edge.
    pub fn is_cut_out(&self) -> bool {
        self.frame().any(|own| self.pixels[own].w < 0.5)
            || self.some(20_000).filter(|&own| self.pixels[own].w < 0.5).count() > 200
    }
}

pub(super) fn neighbours(index: usize, [width, height]: [usize; 2]) -> [usize; 4] {
    let (x, y) = (index % width, index / width);
    [
        index - usize::from(x > 0),
        index + usize::from(x + 1 < width),
        index - width * usize::from(y > 0),
        index + width * usize::from(y + 1 < height),
    ]
}

/// The cells at the edge of a grid.
pub(super) fn frame([width, height]: [usize; 2]) -> impl Iterator<Item = usize> {
    let rows = (0..width).flat_map(move |x| [x, x + width * (height - 1)]);
    rows.chain((0..height).flat_map(move |y| [y * width, y * width + width - 1]))
}
