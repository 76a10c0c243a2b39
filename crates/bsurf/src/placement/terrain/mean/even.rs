//! Even tops over ribs, knurl and noise.
//!
//! At nodes spread over the relief, rays sample the surface and a quadric is fitted to them. Blended,
//! those make the mean surface, which follows the part's own curvature but not its texture.

use faer::linalg::solvers::Solve;
use glam::{DVec2, DVec3, I64Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::Surface;
use crate::mesh::triangle;

/// The spread of the weights, in heights of the relief. Texture that is finer than about twice that goes.
const SPREAD: f64 = 1.5;
const RAYS: u32 = 400;

struct Node {
    centre: DVec3,
    /// Two tangents and the normal.
    axes: [DVec3; 3],
    /// Of the height over the tangent plane, all in spreads.
    coefficients: [f64; 6],
}

fn terms(DVec2 { x, y }: DVec2) -> [f64; 6] {
    [1.0, x, y, x * x, x * y, y * y]
}

impl Node {
    fn fitted(surface: &Surface, centre: DVec3, normal: DVec3, spread: f64) -> Self {
        let (first, second) = normal.any_orthonormal_pair();
        let mut system = faer::Mat::<f64>::from_fn(6, 6, |row, column| if row == column { 1e-3 } else { 0.0 });
        let mut sums = faer::Mat::<f64>::zeros(6, 1);
        for ray in 0..RAYS {
            // A sunflower's seeds, as dense as a Gaussian.
            let radius = (-2.0 * (1.0 - 0.97 * (f64::from(ray) + 0.5) / f64::from(RAYS)).ln()).sqrt();
            let flat = DVec2::from_angle(2.399_963 * f64::from(ray)) * radius;
            let reach = 0.7 + 0.3 * radius;
            let start = centre + (first * flat.x + second * flat.y + normal * reach) * spread;
            let hit = surface.raycast(start, -normal).filter(|&hit| surface.normal(hit).dot(normal) > 0.0);
            let height = hit.map(|hit| (surface.position(hit) - centre).dot(normal) / spread);
            if let Some(height) = height.filter(|&height| height > -reach) {
                let terms = terms(flat);
                system += faer::Mat::from_fn(6, 6, |row, column| terms[row] * terms[column]);
                sums += faer::Mat::from_fn(6, 1, |row, _| terms[row] * height);
            }
        }
        if let Ok(factors) = system.llt(faer::Side::Lower) {
            factors.solve_in_place(&mut sums);
        }
        Self { centre, axes: [first, second, normal], coefficients: std::array::from_fn(|row| sums[(row, 0)]) }
    }

    /// How far a position is above its quadric, and the normal of that.
    fn measure(&self, position: DVec3, spread: f64) -> (f64, DVec3) {
        let [x, y, z] = self.axes.map(|axis| (position - self.centre).dot(axis) / spread);
        let height: f64 = terms(DVec2::new(x, y)).iter().zip(self.coefficients).map(|(term, own)| term * own).sum();
        let [_, along_x, along_y, xx, xy, yy] = self.coefficients;
        let upward = self.axes[2]
            - self.axes[0] * (along_x + 2.0 * xx * x + xy * y)
            - self.axes[1] * (along_y + 2.0 * yy * y + xy * x);
        ((z - height) * spread / upward.length(), upward.normalize())
    }
}

fn around(cell: I64Vec3) -> impl Iterator<Item = I64Vec3> {
    (0..125).map(move |index| cell + I64Vec3::new(index % 5, index / 5 % 5, index / 25) - 2)
}

/// Quadrics in the cells of a grid.
pub(crate) struct Evened {
    origin: DVec3,
    spread: f64,
    nodes: FxHashMap<I64Vec3, Node>,
}

impl Evened {
    pub(super) fn new(surface: &Surface, triangles: impl Iterator<Item = ([DVec3; 3], DVec3)>, radius: f64) -> Self {
        let spread = SPREAD * radius;
        let mut evened = Self { origin: surface.mesh.centre(), spread, nodes: FxHashMap::default() };
        let mut cells: FxHashMap<I64Vec3, (DVec3, DVec3)> = FxHashMap::default();
        for (corners, normal) in triangles {
            let weight = triangle::area(corners).clamp(1e-12 * spread * spread, spread * spread);
            for corner in corners {
                cells.entry(evened.cell_of(corner)).or_insert((corner, DVec3::ZERO)).1 += normal * weight;
            }
        }
        let node = |(&cell, &(centre, own)): (&I64Vec3, &(DVec3, DVec3))| {
            let alike = around(cell).filter_map(|near| cells.get(&near)).filter(|(_, other)| other.dot(own) > 0.0);
            let rough = alike.map(|&(_, other)| other).sum::<DVec3>().normalize_or(DVec3::Z);
            let (above, normal) = Node::fitted(surface, centre, rough, spread).measure(centre, spread);
            (cell, Node::fitted(surface, centre - normal * above, normal, spread))
        };
        evened.nodes = cells.par_iter().map(node).collect();
        evened
    }

    fn cell_of(&self, position: DVec3) -> I64Vec3 {
        ((position - self.origin) / self.spread).floor().as_i64vec3()
    }

    /// At a corner of its triangles: the mean normal, and how far the corner is above the mean surface.
    pub fn at(&self, position: DVec3) -> Option<(DVec3, f64)> {
        let own = self.nodes.get(&self.cell_of(position))?.axes[2];
        let near = around(self.cell_of(position)).filter_map(|cell| self.nodes.get(&cell));
        let (mut normals, mut heights, mut total) = (DVec3::ZERO, 0.0, 0.0);
        for node in near.filter(|node| node.axes[2].dot(own) > 0.5) {
            let closeness = 1.0 - node.centre.distance_squared(position) / (2.0 * self.spread).powi(2);
            let weight = closeness.max(0.0).powi(2) + 1e-9;
            let (above, normal) = node.measure(position, self.spread);
            normals += normal * weight;
            heights += above * weight;
            total += weight;
        }
        Some((normals.normalize(), heights / total))
    }
}
