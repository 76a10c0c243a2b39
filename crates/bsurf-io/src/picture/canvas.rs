//! A depth-buffered raster that paint is put on after the mesh is drawn.

use std::ops::Range;

use bsurf::Color;
use bsurf::stored::checkpoint;
use glam::{Mat3, Vec2, Vec3};
use rayon::prelude::*;

use crate::display::{Facet, MODEL_COLOR, Shaded, blend};

/// Samples along each side of a pixel.
pub(super) const OVERSAMPLING: usize = 2;
/// About the most that a canvas holds, in 256 MB.
const MOST_SAMPLES: usize = 16 << 20;
/// Paint this many samples behind the visible surface is on it.
const DEPTH_SLACK: f32 = 1.5;

#[derive(Clone, Copy)]
struct Sample {
    depth: f32,
    normal: [i8; 3],
    color: Color,
    /// The last coat that painted it, so that a translucent one does not cover itself.
    coat: u32,
}

pub(super) struct Canvas {
    /// Of the whole picture.
    size: [usize; 2],
    /// The rows that it develops, and those that it holds, which shading needs round them.
    band: Range<usize>,
    rows: Range<usize>,
    samples: Vec<Sample>,
    coat: (u32, Color),
}

impl Sample {
    fn normal(&self) -> Vec3 {
        Vec3::from(self.normal.map(f32::from)) / 127.0
    }

    fn paint(&mut self, (coat, color): (u32, Color)) {
        if std::mem::replace(&mut self.coat, coat) != coat {
            self.color = blend(self.color, color);
        }
    }
}

impl Canvas {
    /// The rows of each part that a picture is made in, from the top down.
    pub fn bands([width, height]: [usize; 2]) -> Vec<Range<usize>> {
        let rows = (MOST_SAMPLES / width).next_multiple_of(OVERSAMPLING);
        (0..height).step_by(rows).rev().map(|first| first..height.min(first + rows)).collect()
    }

    pub fn new(size: [usize; 2], band: Range<usize>) -> Self {
        let margin = shadow_reach(size) as usize + 1;
        let rows = band.start.saturating_sub(margin)..size[1].min(band.end + margin);
        let empty = Sample { depth: f32::NEG_INFINITY, normal: [0; 3], color: MODEL_COLOR, coat: 0 };
        Self { size, samples: vec![empty; size[0] * rows.len()], band, rows, coat: (0, MODEL_COLOR) }
    }

    fn index(&self, [x, y]: [usize; 2]) -> usize {
        (y - self.rows.start) * self.size[0] + x
    }

    /// Those that it holds between two heights.
    fn rows_between(&self, low: f32, high: f32) -> Range<usize> {
        (low.ceil() as usize).max(self.rows.start)..((high + 1.0) as usize).min(self.rows.end)
    }

    /// Visits the samples in a box, with their places.
    fn within(&mut self, low: Vec2, high: Vec2, mut visit: impl FnMut(Vec2, &mut Sample)) {
        let columns = low.x.ceil() as usize..((high.x + 1.0) as usize).min(self.size[0]);
        for y in self.rows_between(low.y, high.y) {
            let first = self.index([0, y]);
            columns.clone().for_each(|x| visit(Vec2::new(x as f32, y as f32), &mut self.samples[first + x]));
        }
    }

    /// Visits the samples in a triangle, with their weights and depth.
    fn scan(&mut self, corners: [Vec3; 3], mut visit: impl FnMut(Vec3, f32, &mut Sample)) {
        checkpoint();
        let [a, b, c] = corners.map(|corner| corner.truncate());
        let (low, high, depths) = (a.min(b).min(c), a.max(b).max(c), Vec3::from(corners.map(|corner| corner.z)));
        for y in self.rows_between(low.y, high.y).map(|y| y as f32) {
            // A long sliver's box is mostly empty, so each row is narrowed to where edges cross it.
            let crossings =
                [(a, b), (b, c), (c, a)].into_iter().filter(|(p, q)| p.y != q.y && (p.y - y) * (q.y - y) <= 0.0);
            let span = |(from, to): (f32, f32), (p, q): (Vec2, Vec2)| {
                let x = p.x + (q.x - p.x) * ((y - p.y) / (q.y - p.y));
                (from.min(x), to.max(x))
            };
            let (from, to) = crossings.fold((f32::INFINITY, f32::NEG_INFINITY), span);
            self.within(Vec2::new(from - 0.5, y), Vec2::new(to + 0.5, y), |at, sample| {
                let [a, b, c] = [a, b, c].map(|corner| corner.as_dvec2() - at.as_dvec2());
                let areas = glam::DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
                let weights = (areas / areas.element_sum()).as_vec3();
                if weights.cmpge(Vec3::ZERO).all() {
                    visit(weights, weights.dot(depths), sample);
                }
            });
        }
    }

    /// Draws a part of one of the mesh's triangles.
    pub fn draw(&mut self, mesh: &Shaded, triangle: usize, facet: &Facet) {
        let vertices = mesh.triangles[triangle].map(|vertex| vertex as usize);
        let at_corners = |values: &[Vec3]| {
            facet.corners.map(|weights| Mat3::from_cols_array_2d(&vertices.map(|own| values[own].into())) * weights)
        };
        let [a, b, c] = at_corners(&mesh.normals);
        self.scan(at_corners(&mesh.positions), |weights, depth, sample| {
            if depth > sample.depth {
                let normal = (Mat3::from_cols(a, b, c) * weights).normalize_or(Vec3::Z);
                sample.color = facet.color_at(weights);
                sample.depth = depth;
                sample.normal = (normal * 127.0).round().as_i8vec3().into();
            }
        });
    }

    /// Starts a new coat of paint.
    pub fn dip(&mut self, color: Color) {
        self.coat = (self.coat.0 + 1, color);
    }

    pub fn fill(&mut self, corners: [Vec3; 3]) {
        let coat = self.coat;
        self.scan(corners, |_, depth, sample| {
            if depth >= sample.depth - DEPTH_SLACK {
                sample.paint(coat);
            }
        });
    }

    /// Paints the visible surface that is within `radius` of a segment in space. So a line has its
    /// true width, is foreshortened, and is hidden exactly where its surface is.
    pub fn stroke(&mut self, [from, to]: [Vec3; 2], normal: Vec3, radius: f32) {
        let coat = self.coat;
        let steps = (from.truncate().distance(to.truncate()) / (8.0 + radius)).ceil().clamp(1.0, 4096.0);
        for step in (0..steps as u32).map(|step| step as f32) {
            let [from, to] = [step, step + 1.0].map(|end| from.lerp(to, end / steps));
            self.within(from.min(to).truncate() - radius, from.max(to).truncate() + radius, |at, sample| {
                let offset = at.extend(sample.depth) - from;
                let miss = offset
                    - (to - from) * (offset.dot(to - from) / (to - from).length_squared().max(1e-12)).clamp(0.0, 1.0);
                let is_near = miss.with_z((miss.z.abs() - DEPTH_SLACK).max(0.0)).length_squared() <= radius * radius;
                // The far side of a thin wall is near too, but faces the other way.
                if is_near && sample.depth.is_finite() && sample.normal().dot(normal) > -0.5 {
                    sample.paint(coat);
                }
            });
        }
    }

    /// Lights the samples and averages them into RGB pixels, top row first.
    pub fn develop(&self) -> Vec<u8> {
        let [width, height] = self.size.map(|side| side / OVERSAMPLING);
        let mut pixels = vec![0; width * self.band.len() / OVERSAMPLING * 3];
        pixels.par_chunks_mut(width * 3).rev().enumerate().for_each(|(y, row)| {
            let y = y + self.band.start / OVERSAMPLING;
            let background = Vec3::new(0.80, 0.83, 0.87).lerp(Vec3::new(0.95, 0.96, 0.98), y as f32 / height as f32);
            for (x, pixel) in row.as_chunks_mut().0.iter_mut().enumerate() {
                let cells = (0..OVERSAMPLING * OVERSAMPLING)
                    .map(|cell| [x * OVERSAMPLING + cell % OVERSAMPLING, y * OVERSAMPLING + cell / OVERSAMPLING]);
                let mean = cells.map(|at| self.lit(at).unwrap_or(background)).sum::<Vec3>()
                    / (OVERSAMPLING * OVERSAMPLING) as f32;
                *pixel = mean.to_array().map(|channel| (channel.sqrt() * 255.0).round() as u8);
            }
        });
        pixels
    }

    /// A sample's light, on a linear scale.
    fn lit(&self, [x, y]: [usize; 2]) -> Option<Vec3> {
        let sample = Some(self.samples[self.index([x, y])]).filter(|sample| sample.depth.is_finite())?;
        let normal = sample.normal() * if sample.normal[2] < -25 { -1.0 } else { 1.0 };
        let (key, side) = (Vec3::new(-0.48, 0.62, 0.62), Vec3::new(0.75, -0.1, 0.65));
        let light = 0.2 + 0.05 * normal.y + 0.72 * normal.dot(key).max(0.0) + 0.24 * normal.dot(side).max(0.0);
        let gloss = 0.07 * normal.dot((key + Vec3::Z).normalize()).max(0.0).powi(40);
        let color = Vec3::from([0, 1, 2].map(|channel| f32::from(sample.color.0[channel]) / 255.0));
        Some(color * color * light * (1.0 - 1.8 * self.occlusion([x, y], sample.depth, normal)).max(0.35) + gloss)
    }

    /// How much of the near surface rises above a sample's tangent plane. It makes relief readable.
    fn occlusion(&self, [x, y]: [usize; 2], depth: f32, normal: Vec3) -> f32 {
        const TAPS: usize = 8;
        let reach = shadow_reach(self.size);
        // Each sample of a pixel takes its own quarter of a spiral of taps.
        let first = x % 2 + y % 2 * 2;
        let rise = |tap: usize| {
            let offset = (SPIRAL[tap * 4 + first] * reach).round();
            let [x, y] = [(x as f32 + offset.x, 0), (y as f32 + offset.y, 1)]
                .map(|(at, axis)| (at as usize).min(self.size[axis] - 1));
            let step = offset.extend((self.samples[self.index([x, y])].depth - depth).max(-1e9));
            (step.dot(normal) / step.length().max(1.0) - 0.1).max(0.0)
                / (1.0 + step.length_squared() / (16.0 * reach * reach))
        };
        (0..TAPS).map(rise).sum::<f32>() / TAPS as f32
    }
}

fn shadow_reach([width, height]: [usize; 2]) -> f32 {
    width.min(height) as f32 / 70.0
}

static SPIRAL: std::sync::LazyLock<[Vec2; 32]> = std::sync::LazyLock::new(|| {
    std::array::from_fn(|index| Vec2::from_angle(index as f32 * 2.4) * (index + 2) as f32 / 33.0)
});
