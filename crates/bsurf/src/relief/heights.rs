//! Reliefs whose height follows a picture.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::levels::Levels;
use crate::control::checkpoint;
use crate::error::require;
use crate::mesh::triangle;
use crate::placement::KeptChart;
use crate::solid::sweep::Footing;
use crate::{Result, Surface};

/// How far a relief may be from its picture, as a share of its height.
const TOLERANCE: f64 = 0.01;
/// No edge is split that is shorter than this share of the picture's longer side, or than its pixels' diagonal.
const FINEST: f64 = 1.0 / 400.0;
/// Edges that are longer than this share are always split, as the picture need not lie straight along them.
const COARSEST: f64 = 1.0 / 12.0;

/// Shares of a relief's height, for the box of its shape's flat outline.
#[derive(Clone, PartialEq)]
pub struct HeightMap {
    width: usize,
    values: Vec<u16>,
}

impl std::fmt::Debug for HeightMap {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "HeightMap{:?}", self.size())
    }
}

impl HeightMap {
    /// Row by row from the top. The greatest value is the whole height.
    pub fn new(width: usize, values: Vec<u16>) -> Result<Self> {
        require!(!values.is_empty() && values.len().is_multiple_of(width), "a height map needs whole rows");
        Ok(Self { width, values })
    }

    /// Its columns and rows.
    pub fn size(&self) -> [usize; 2] {
        [self.width, self.values.len() / self.width]
    }

    /// Row by row from the top.
    pub fn values(&self) -> &[u16] {
        &self.values
    }

    /// Between the pixels round a place, which is counted in pixels from the middle of the first.
    fn at(&self, place: DVec2) -> f64 {
        let [width, height] = self.size();
        let place = place.clamp(DVec2::ZERO, DVec2::new(width as f64, height as f64) - 1.0);
        let row = |down: usize| {
            let start = width * (place.y as usize + down).min(height - 1);
            let [left, right] =
                [0, 1].map(|step| f64::from(self.values[start + (place.x as usize + step).min(width - 1)]));
            left + (right - left) * place.x.fract()
        };
        (row(0) + (row(1) - row(0)) * place.y.fract()) / f64::from(u16::MAX)
    }
}

/// A height map on the surface.
pub(crate) struct Draped<'a> {
    pub map: &'a HeightMap,
    pub chart: &'a KeptChart,
    /// What the chart was made on.
    pub surface: &'a Surface,
    /// In the art's units.
    pub bounds: [DVec2; 2],
    /// The mesh's units for one of those.
    pub scale: f64,
}

impl Draped<'_> {
    /// Where in the picture these vertices of a footing are.
    fn pixels(&self, footing: &Footing, vertices: &[u32]) -> Vec<DVec2> {
        let pose = |&vertex: &u32| {
            let normal: DVec3 = footing.mesh.star(vertex).iter().map(|&face| footing.normal(face)).sum();
            (footing.mesh.position(vertex), normal.normalize_or_zero())
        };
        let places = self.chart.places(self.surface, self.bounds, &vertices.iter().map(pose).collect::<Vec<_>>());
        let ([low, high], size) = (self.bounds, DVec2::from(self.map.size().map(|own| own as f64)));
        places.into_iter().map(|own| DVec2::new(own.x - low.x, high.y - own.y) / (high - low) * size - 0.5).collect()
    }

    /// The faces of a footing that it stands on, given its number.
    fn faces(footing: &Footing, levels: &Levels, number: u32) -> Vec<u32> {
        footing.mesh.faces().filter(|&face| levels.is(footing.level(face), |own| own.map == Some(number))).collect()
    }

    fn vertices(footing: &Footing, faces: &[u32]) -> Vec<u32> {
        let mut vertices: Vec<u32> = faces.iter().flat_map(|&face| footing.mesh.corners(face)).collect();
        vertices.par_sort_unstable();
        vertices.dedup();
        vertices
    }

    /// The share of the height at each vertex of a footing that it stands on.
    pub(super) fn shares(&self, footing: &Footing, levels: &Levels, number: u32) -> Vec<f64> {
        let vertices = Self::vertices(footing, &Self::faces(footing, levels, number));
        let mut shares = vec![0.0; footing.mesh.positions.len()];
        for (&vertex, pixel) in vertices.iter().zip(self.pixels(footing, &vertices)) {
            // Next to nothing would leave a sliver of a wall.
            shares[vertex as usize] = Some(self.map.at(pixel)).filter(|&own| own > 0.2 * TOLERANCE).unwrap_or(0.0);
        }
        shares
    }

    /// Halves the longest edges of the faces under it, until their corners' heights are enough to show it.
    pub(super) fn refine(&self, footing: &mut Footing, levels: &Levels, number: u32) {
        let side = (self.bounds[1] - self.bounds[0]).max_element() * self.scale;
        let pixel = side / self.map.size().into_iter().max().unwrap_or(1) as f64;
        let finest = (FINEST * side).max(pixel.min(side / 100.0) * std::f64::consts::SQRT_2);
        let mut doubtful = Self::faces(footing, levels, number);
        let (mut pixels, mut new) = (Vec::new(), Self::vertices(footing, &doubtful));
        while !doubtful.is_empty() {
            checkpoint();
            pixels.resize(footing.mesh.positions.len(), DVec2::ZERO);
            new.iter().zip(self.pixels(footing, &new)).for_each(|(&vertex, own)| pixels[vertex as usize] = own);
            let mesh = &footing.mesh;
            let to_split = |&face: &u32| {
                let (corners, (from, to)) = (mesh.corners(face), triangle::longest_edge(mesh.triangle(face)));
                let (length, flat) = (triangle::length(mesh.triangle(face)), corners.map(|own| pixels[own as usize]));
                let is_coarse = length > COARSEST * side
                    || (length > finest && self.strays(flat, (2.0 * length / finest) as usize));
                is_coarse.then_some((length, [corners[from], corners[to]]))
            };
            let mut edges: Vec<(f64, [u32; 2])> = doubtful.par_iter().filter_map(to_split).collect();
            edges.par_sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            new.clear();
            for (_, [from, to]) in edges {
                if footing.mesh.beside(from, to).next().is_some() {
                    let middle = footing.mesh.position(from).midpoint(footing.mesh.position(to));
                    new.push(footing.mesh.split_edge(from, to, middle));
                }
            }
            doubtful = new.iter().flat_map(|&vertex| footing.mesh.star(vertex)).copied().collect();
            doubtful.retain(|&face| levels.is(footing.level(face), |own| own.map == Some(number)));
            doubtful.par_sort_unstable();
            doubtful.dedup();
        }
    }

    /// Whether the picture leaves the plane through a triangle's corners, at so many steps along each side.
    fn strays(&self, corners: [DVec2; 3], steps: usize) -> bool {
        let heights = DVec3::from(corners.map(|own| self.map.at(own)));
        let lattice = (0..=steps)
            .flat_map(|first| (0..=steps - first).map(move |second| [first, second, steps - first - second]));
        lattice.map(|own| DVec3::from(own.map(|count| count as f64)) / steps as f64).any(|weights| {
            let place = corners[0] * weights.x + corners[1] * weights.y + corners[2] * weights.z;
            (self.map.at(place) - heights.dot(weights)).abs() > TOLERANCE
        })
    }
}
