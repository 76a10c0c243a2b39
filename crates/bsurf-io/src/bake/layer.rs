//! Paint in texture space, antialiased, and padded past the edges of the charts.

use bsurf::Error::InvalidArgument;
use glam::{DVec2, Vec2, Vec4};

use crate::look::Wrap;

/// Samples along each side of a texel. Each has a bit in a mask.
const SAMPLES: i64 = 4;
/// How many texels past a chart its paint goes on, so that filtering finds it across a seam.
const PADDING: usize = 8;
/// Triangles may reach over the texture this many times together.
const MOST_COVER: f64 = 64.0;

#[derive(Clone, Copy, Default)]
struct Texel {
    /// The sum of the samples' paint.
    paint: [u16; 4],
    painted: u16,
    bare: u16,
}

pub(super) struct Layer {
    size: [u32; 2],
    wrap: [Wrap; 2],
    texels: Vec<Texel>,
    /// Whether painted texels are also used where there is no paint.
    pub is_shared: bool,
}

impl Layer {
    pub fn new(size: [u32; 2], wrap: [Wrap; 2], triangles: &[([Vec2; 3], Vec4)]) -> bsurf::Result<Self> {
        let area = |&([a, b, c], _): &([Vec2; 3], Vec4)| {
            let extent = (a.max(b).max(c) - a.min(b).min(c)).max_element();
            f64::from((b - a).perp_dot(c - a).abs() / 2.0 + extent / (SAMPLES as f32 * size[1] as f32))
        };
        let (painted, bare): (Vec<_>, Vec<_>) = triangles.iter().partition(|(_, paint)| paint.w > 0.0);
        let [painted_area, bare_area] = [&painted, &bare].map(|own| own.iter().copied().map(area).sum::<f64>());
        let allowed = MOST_COVER + triangles.len() as f64 / f64::from(size[1]);
        if painted_area > allowed {
            return Err(InvalidArgument("the texture repeats too often under the drawing to hold it".into()));
        }
        let texels = vec![Texel::default(); size[0] as usize * size[1] as usize];
        let mut layer = Self { size, wrap, texels, is_shared: false };
        for &(places, paint) in painted {
            let paint = (paint * 255.0).round().as_u16vec4().to_array();
            layer.scan(places, |texel, samples| {
                let count = (samples & !texel.painted).count_ones() as u16;
                texel.paint = std::array::from_fn(|channel| texel.paint[channel] + paint[channel] * count);
                texel.painted |= samples;
            });
        }
        if bare_area > allowed {
            layer.texels.iter_mut().for_each(|texel| texel.bare = u16::MAX);
        } else {
            bare.iter().for_each(|&&(places, _)| layer.scan(places, |texel, samples| texel.bare |= samples));
        }
        let count =
            |mask: fn(&Texel) -> u16| layer.texels.iter().map(|own| u64::from(mask(own).count_ones())).sum::<u64>();
        layer.is_shared = 50 * count(|own| own.painted & own.bare) > count(|own| own.painted);
        layer.pad();
        Ok(layer)
    }

    fn index(&self, x: i64, y: i64) -> usize {
        self.wrap[1].texel(y, self.size[1]) as usize * self.size[0] as usize
            + self.wrap[0].texel(x, self.size[0]) as usize
    }

    /// Visits the texels under a triangle, one row of samples at a time, with the bits of those that it covers.
    fn scan(&mut self, places: [Vec2; 3], mut visit: impl FnMut(&mut Texel, u16)) {
        let scale = DVec2::from(self.size.map(f64::from)) * SAMPLES as f64;
        let [a, b, c] =
            places.map(|own| (DVec2::new(own.x.into(), 1.0 - f64::from(own.y)) * scale - 0.5).clamp_length_max(1e15));
        for y in a.y.min(b.y).min(c.y).ceil() as i64..a.y.max(b.y).max(c.y).ceil() as i64 {
            // Both triangles at an edge work it out alike, so each sample is in just one.
            let edges = [(a, b), (b, c), (c, a)].map(|(p, q)| if p.y < q.y { (p, q) } else { (q, p) });
            let crossing = edges.into_iter().filter(|(low, high)| (low.y..high.y).contains(&(y as f64)));
            let ends = crossing
                .map(|(low, high)| (low.x + (high.x - low.x) * (y as f64 - low.y) / (high.y - low.y)).ceil() as i64);
            let (mut x, end) = ends.fold((i64::MAX, i64::MIN), |(from, to), own| (from.min(own), to.max(own)));
            while x < end {
                let first = x.rem_euclid(SAMPLES);
                let count = (SAMPLES - first).min(end - x);
                let index = self.index(x.div_euclid(SAMPLES), y.div_euclid(SAMPLES));
                visit(&mut self.texels[index], ((1 << count) - 1) << (y.rem_euclid(SAMPLES) * SAMPLES + first));
                x += count;
            }
        }
    }

    /// Each unused texel beside used ones takes their mean. Only the surroundings of paint need it.
    fn pad(&mut self) {
        let width = self.size[0] as usize;
        let around = |layer: &Self, index: usize| {
            let (x, y) = ((index % width) as i64, (index / width) as i64);
            [0, 1, 2, 3, 5, 6, 7, 8].map(|cell| layer.index(x + cell % 3 - 1, y + cell / 3 - 1))
        };
        let is_used = |texel: Texel| texel.painted | texel.bare != 0;
        let mut front: Vec<usize> = (0..self.texels.len()).filter(|&index| self.texels[index].painted != 0).collect();
        for _ in 0..PADDING {
            front = front.iter().flat_map(|&own| around(self, own)).filter(|&own| !is_used(self.texels[own])).collect();
            front.sort_unstable();
            front.dedup();
            let mean = |&index: &usize| {
                let used: Vec<_> = around(self, index).into_iter().filter(|&own| is_used(self.texels[own])).collect();
                used.iter().map(|&own| self.paint(own)).sum::<Vec4>() / used.len().max(1) as f32
            };
            for (index, paint) in front.iter().zip(front.iter().map(mean).collect::<Vec<_>>()) {
                self.texels[*index] = Texel { paint: (paint * 255.0).round().as_u16vec4().into(), painted: 1, bare: 0 };
            }
        }
    }

    fn paint(&self, index: usize) -> Vec4 {
        let Texel { paint, painted, bare } = self.texels[index];
        Vec4::from(paint.map(f32::from)) / (255 * (painted | bare).count_ones().max(1)) as f32
    }

    /// With the opacity multiplied in.
    pub fn at(&self, x: u32, y: u32) -> Vec4 {
        self.paint(self.index(x.into(), y.into()))
    }
}
