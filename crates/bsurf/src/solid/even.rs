//! Even tops over ribs, knurl and noise.
//!
//! At nodes spread over the relief, rays sample the surface and a quadric is fitted to them. Blended,
//! those make the mean surface, which follows the part's own curvature but not its texture.

use faer::linalg::solvers::Solve;
use glam::{DVec2, DVec3, I64Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::lift::Lift;
use crate::Surface;
use crate::mesh::triangle;

/// The spread of the weights, in heights of the relief. Texture that is finer than about twice that goes.
const SPREAD: f64 = 1.5;
const RAYS: u32 = 400;
/// A top stays this share of its height clear of the texture.
const LEAST: f64 = 0.05;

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

impl Lift<'_> {
    /// Measures heights from the mean surface. Returns whether the texture anywhere stands higher than they do.
    pub(super) fn even_out(&mut self) -> bool {
        let surface = self.surface;
        let spread = SPREAD * self.raised.iter().map(|own| own.height.abs()).fold(0.0, f64::max);
        let cell_of = |position: DVec3| ((position - surface.mesh.centre()) / spread).floor().as_i64vec3();
        let mut cells: FxHashMap<I64Vec3, (DVec3, DVec3)> = FxHashMap::default();
        for (index, _, top) in self.corners() {
            let triangle = self.raised[index].triangle;
            let position = surface.position(self.stems[top].foot);
            let weight =
                triangle::area(self.regions.mesh().corners(triangle)).clamp(1e-12 * spread * spread, spread * spread);
            cells.entry(cell_of(position)).or_insert((position, DVec3::ZERO)).1 +=
                surface.mesh.normal(self.regions.embedding.source[triangle]) * weight;
        }
        let node = |(&cell, &(centre, own)): (&I64Vec3, &(DVec3, DVec3))| {
            let alike = around(cell).filter_map(|near| cells.get(&near)).filter(|(_, other)| other.dot(own) > 0.0);
            let rough = alike.map(|&(_, other)| other).sum::<DVec3>().normalize_or(DVec3::Z);
            let (above, normal) = Node::fitted(surface, centre, rough, spread).measure(centre, spread);
            (cell, Node::fitted(surface, centre - normal * above, normal, spread))
        };
        let nodes: FxHashMap<I64Vec3, Node> = cells.par_iter().map(node).collect();
        let even = |stem: &mut super::lift::Stem| {
            let position = surface.position(stem.foot);
            let own = nodes[&cell_of(position)].axes[2];
            let mut sum = glam::DVec4::ZERO;
            let mut total = 0.0;
            for node in
                around(cell_of(position)).filter_map(|near| nodes.get(&near)).filter(|node| node.axes[2].dot(own) > 0.5)
            {
                let weight =
                    (1.0 - node.centre.distance_squared(position) / (2.0 * spread).powi(2)).max(0.0).powi(2) + 1e-9;
                let (above, normal) = node.measure(position, spread);
                sum += normal.extend(above) * weight;
                total += weight;
            }
            let share = 1.0 - sum.w / total / stem.height;
            stem.direction = sum.truncate().normalize();
            stem.height *= share.max(LEAST);
            share < LEAST
        };
        self.stems.par_iter_mut().map(even).reduce(|| false, |a, b| a || b)
    }
}
