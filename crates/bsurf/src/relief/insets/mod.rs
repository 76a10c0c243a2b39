//! Dividing a footing so that the distance from a border is linear on each face, up to a width.
//!
//! That takes edges along the line at that width, and along the ridges of strokes that are too thin to
//! reach it. Both are kinks of the distance, so they are found where tangents meet, and the corners of
//! a square come out exact with no vertex to spare.

mod gauge;
mod refine;

use glam::DVec3;

use super::border::Border;
use crate::mesh::editable::turns;
use crate::mesh::triangle;
use crate::solid::Precision;
use crate::solid::sweep::{Footing, Plot};
use gauge::Gauge;
use refine::Refiner;

/// How far the distance may be off, as a share of the width. Round a corner that is a facet every 23°.
const TOLERANCE: f64 = 0.02;

/// The distance at each vertex, and no more than the width.
pub(super) struct Insets {
    values: Vec<f64>,
    width: f64,
    /// Vertices from this one on were added.
    first_new: u32,
    /// The distances that have edges along them.
    lines: Vec<f64>,
}

impl Insets {
    /// Divides the faces that are in the zone.
    pub fn new(footing: &mut Footing, border: &Border, width: f64, is_in_zone: impl Fn(Plot) -> bool + Sync) -> Self {
        let first_new = footing.mesh.positions.len() as u32;
        let gauge = Gauge::new(border, width);
        let mut values = Refiner::new(footing, &gauge, is_in_zone).refine();
        values.iter_mut().for_each(|value| *value = value.min(width));
        let insets = Self { values, width, first_new, lines: vec![width] };
        insets.simplify(footing, first_new, gauge.tolerance / 2.0);
        insets
    }

    pub fn at(&self, vertex: u32) -> f64 {
        self.values.get(vertex as usize).copied().unwrap_or(self.width)
    }

    /// Whether a face of the zone is nearer to the border than the width.
    pub fn is_within(&self, footing: &Footing, border: &Border, face: u32) -> bool {
        footing.mesh.corners(face).iter().any(|&vertex| self.at(vertex) < self.width)
            && border.nearest(footing.mesh.centroid(face), (1.0 + TOLERANCE) * self.width, |_| true).is_some()
    }

    /// Measures the vertices that others have added since.
    pub fn catch_up(&mut self, footing: &Footing, border: &Border) {
        let distance =
            |position: &DVec3| border.nearest(*position, self.width, |_| true).map_or(self.width, |own| own.distance());
        let added: Vec<f64> = footing.mesh.positions[self.values.len()..].iter().map(distance).collect();
        self.values.extend(added);
    }

    /// Adds edges along a lesser distance, in the faces that are wanted.
    pub fn add_line(&mut self, footing: &mut Footing, distance: f64, is_wanted: impl Fn(Plot) -> bool) {
        let tolerance = TOLERANCE * distance;
        self.values
            .iter_mut()
            .filter(|value| (**value - distance).abs() < tolerance)
            .for_each(|value| *value = distance);
        let mesh = &mut footing.mesh;
        let edges = mesh.faces().filter(|&face| is_wanted(mesh.data(face))).flat_map(|face| turns(mesh.corners(face)));
        let rising = edges.map(|[a, b, _]| if self.at(a) < self.at(b) { [a, b] } else { [b, a] });
        let mut crossing: Vec<[u32; 2]> =
            rising.filter(|&[a, b]| self.at(a) < distance && distance < self.at(b)).collect();
        crossing.sort_unstable();
        crossing.dedup();
        for [low, high] in crossing {
            let share = (distance - self.at(low)) / (self.at(high) - self.at(low));
            mesh.split_edge(low, high, mesh.position(low).lerp(mesh.position(high), share));
            self.values.push(distance);
        }
        self.lines.push(distance);
        let added = (self.first_new..self.values.len() as u32).find(|&vertex| self.at(vertex) == distance);
        self.simplify(footing, added.unwrap_or(u32::MAX), tolerance / 2.0);
    }

    /// Removes those vertices from `first` on that neither the surface nor the distance needs.
    fn simplify(&self, footing: &mut Footing, first: u32, tolerance: f64) {
        let flatness = Precision::of(footing.surface).sliver / 4.0;
        footing.mesh.dissolve(first..self.values.len() as u32, (flatness, |a: Plot, b| a != b), |mesh, gone, kept| {
            let is_true = |(_, corners): (u32, [u32; 3])| {
                let values = DVec3::from(corners.map(|vertex| self.at(vertex)));
                let weights = triangle::weights(corners.map(|vertex| mesh.position(vertex)), mesh.position(gone));
                (weights.dot(values) - self.at(gone)).abs() <= tolerance
                    && !self.lines.iter().any(|&line| values.min_element() < line && line < values.max_element())
            };
            mesh.after_collapse(gone, kept).all(is_true) && mesh.keeps_shape(gone, kept, flatness)
        });
    }
}
