//! Flipping and splitting edges until the distance is linear along them all.
//!
//! Vertices are only added on ridges and on the line at the width, unless an edge may not be flipped.
//! Keeping the faces Delaunay between those keeps edges short, so that each meets few kinks.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::gauge::{Fault, Gauge};
use crate::control::checkpoint;
use crate::mesh::editable::turns;
use crate::mesh::triangle;
use crate::solid::Precision;
use crate::solid::sweep::{Footing, Plot};

/// Each round halves what is still wrong, or ends it.
const MOST_ROUNDS: usize = 32;

/// Its lower vertex is first.
type Edge = [u32; 2];

fn edge(a: u32, b: u32) -> Edge {
    [a.min(b), a.max(b)]
}

pub(super) struct Refiner<'a, 'b, Z> {
    footing: &'a mut Footing<'b>,
    gauge: &'a Gauge<'a>,
    is_in_zone: Z,
    values: Vec<f64>,
    /// An edge's fault depends on its ends alone, and those never move.
    faults: FxHashMap<Edge, Option<Fault>>,
    /// The faces that have changed since they were last looked into.
    changed: Vec<u32>,
}

impl<'a, 'b, Z: Fn(Plot) -> bool + Sync> Refiner<'a, 'b, Z> {
    pub fn new(footing: &'a mut Footing<'b>, gauge: &'a Gauge<'a>, is_in_zone: Z) -> Self {
        let mut refiner =
            Self { footing, gauge, is_in_zone, values: Vec::new(), faults: FxHashMap::default(), changed: Vec::new() };
        refiner.measure_new_vertices();
        refiner
    }

    /// Returns the distance at each vertex.
    pub fn refine(mut self) -> Vec<f64> {
        let first_new = self.values.len() as u32;
        let is_fixed = |&[a, b]: &Edge| {
            let mut plots = self.footing.mesh.beside(a, b).map(|face| self.footing.mesh.data(face));
            plots.next() != plots.next()
        };
        self.split_wholly(self.edges_of(self.footing.mesh.faces()).into_iter().filter(is_fixed).collect());
        self.changed = self.footing.mesh.faces().collect();
        let mut faulty = Vec::new();
        for _ in 0..MOST_ROUNDS {
            // In a sliver, splitting an edge only makes another just like it.
            self.footing.mesh.remove_slivers_among(
                self.changed.clone(),
                Precision::of(self.footing.surface).sliver,
                |vertex| vertex >= first_new,
            );
            faulty = self.flip_edges([faulty, self.edges_of(self.changed.iter().copied())].concat());
            let first_fresh = self.values.len() as u32;
            self.split_faces();
            let (to_flip, to_split) = faulty.into_iter().partition(|&own| self.add_uphill(own));
            faulty = to_flip;
            self.split_wholly(to_split);
            self.changed = (first_fresh..self.values.len() as u32)
                .flat_map(|vertex| self.footing.mesh.star(vertex))
                .copied()
                .collect();
            if self.changed.is_empty() {
                break;
            }
        }
        self.values
    }

    /// Those of these faces that are in the zone, each once.
    fn edges_of(&self, faces: impl Iterator<Item = u32>) -> Vec<Edge> {
        let mesh = &self.footing.mesh;
        let in_zone = faces.filter(|&face| mesh.has_face(face) && (self.is_in_zone)(mesh.data(face)));
        let mut edges: Vec<Edge> =
            in_zone.flat_map(|face| turns(mesh.corners(face))).map(|[from, to, _]| edge(from, to)).collect();
        edges.par_sort_unstable();
        edges.dedup();
        edges
    }

    /// Splits edges at all their faults, before any flip can part the pieces.
    fn split_wholly(&mut self, mut pending: Vec<Edge>) {
        while !pending.is_empty() {
            checkpoint();
            self.find_faults(&pending);
            for own @ [a, b] in std::mem::take(&mut pending) {
                if let Some(Fault::Kink(position) | Fault::Dip(position)) = self.faults[&own] {
                    let middle = self.footing.mesh.split_edge(a, b, position);
                    pending.extend([edge(a, middle), edge(b, middle)]);
                }
            }
            self.measure_new_vertices();
        }
    }

    fn measure_new_vertices(&mut self) {
        let new = self.values.len() as u32..self.footing.mesh.positions.len() as u32;
        let values: Vec<f64> = new.into_par_iter().with_min_len(64).map(|vertex| self.measure(vertex)).collect();
        self.values.extend(values);
    }

    fn find_faults(&mut self, edges: &[Edge]) {
        let fault =
            |&own: &Edge| Some((own, self.find_fault(own, self.normal(self.footing.mesh.beside(own[0], own[1]))?)));
        let found: Vec<_> = edges.par_iter().filter(|own| !self.faults.contains_key(*own)).filter_map(fault).collect();
        self.faults.extend(found);
    }

    /// That of one of these faces that is in the zone.
    fn normal(&self, mut faces: impl Iterator<Item = u32>) -> Option<DVec3> {
        faces.find(|&face| (self.is_in_zone)(self.footing.mesh.data(face))).map(|face| self.footing.normal(face))
    }

    fn measure(&self, vertex: u32) -> f64 {
        let normal = self.normal(self.footing.mesh.star(vertex).iter().copied());
        normal.map_or(self.gauge.far(), |normal| self.gauge.snapped(self.footing.mesh.position(vertex), normal))
    }

    fn find_fault(&self, edge: Edge, normal: DVec3) -> Option<Fault> {
        self.gauge.on_edge(edge.map(|end| (self.footing.mesh.position(end), self.values[end as usize])), normal)
    }

    fn is_faulty(&mut self, edge: Edge, normal: DVec3) -> bool {
        let fault = self.faults.get(&edge).copied().unwrap_or_else(|| self.find_fault(edge, normal));
        self.faults.insert(edge, fault);
        fault.is_some()
    }

    /// Returns the faulty edges that no flip mends.
    fn flip_edges(&mut self, mut pending: Vec<Edge>) -> Vec<Edge> {
        self.find_faults(&pending);

        let mut faulty = Vec::new();
        while let Some(own @ [a, b]) = pending.pop() {
            let Some(normal) = self.normal(self.footing.mesh.beside(a, b)) else { continue };
            let is_faulty = self.is_faulty(own, normal);
            let better =
                self.diagonal(own, normal).filter(|&(_, [left, right], is_delaunay)| match (is_faulty, is_delaunay) {
                    (true, true) => true,
                    (false, false) => false,
                    _ => !self.is_faulty(edge(left, right), normal),
                });
            let Some((face, [left, right], _)) = better else {
                faulty.extend(is_faulty.then_some(own));
                continue;
            };
            self.footing.mesh.flip(face, [a, b, left]);
            self.changed.extend(self.footing.mesh.beside(left, right));
            pending.extend([edge(a, left), edge(left, b), edge(b, right), edge(right, a), edge(left, right)]);
        }
        faulty.sort_unstable();
        faulty.dedup();
        faulty.retain(|&[a, b]| self.footing.mesh.beside(a, b).next().is_some());
        faulty
    }

    /// If an edge may be flipped: the face on its left, the other diagonal, and whether that is the Delaunay one.
    fn diagonal(&self, [a, b]: Edge, normal: DVec3) -> Option<(u32, [u32; 2], bool)> {
        let mesh = &self.footing.mesh;
        let (face, left) = mesh.left_of(a, b)?;
        let (other, right) = mesh.left_of(b, a)?;
        let is_free = mesh.data(face) == mesh.data(other) && left != right && mesh.beside(left, right).next().is_none();
        let [a, b, c, d] = [a, b, left, right].map(|vertex| mesh.position(vertex));
        let least = 1e-2 * Precision::of(self.footing.surface).sliver;
        let is_upright = |own: [DVec3; 3]| 2.0 * triangle::vector_area(own).dot(normal) > least * triangle::length(own);
        let cotangent = |apex: DVec3| (a - apex).dot(b - apex) / (a - apex).cross(b - apex).length();
        (is_free && is_upright([c, a, d]) && is_upright([c, d, b]))
            .then(|| (face, [left, right], cotangent(c) + cotangent(d) < -1e-6))
    }

    /// Adds the vertex that an edge with a dip can be flipped to. Returns whether there was room for it in a face of the edge.
    fn add_uphill(&mut self, own @ [a, b]: Edge) -> bool {
        let Some(Fault::Dip(position)) = self.faults[&own] else { return false };
        let mesh = &self.footing.mesh;
        let faces: Vec<u32> = mesh.beside(a, b).collect();
        let [first, second] = faces[..] else { return false };
        let top = self.gauge.uphill(position, self.footing.normal(first));
        let has_room = |&face: &u32| {
            let corners = mesh.triangle(face);
            let gaps = turns([0, 1, 2])
                .map(|[from, to, _]| triangle::altitude([corners[from as usize], corners[to as usize], top]));
            triangle::weights(corners, top).min_element() > 0.0
                && gaps.iter().all(|&gap| gap > self.gauge.tolerance / 10.0)
        };
        let Some(face) = faces.into_iter().find(has_room).filter(|_| mesh.data(first) == mesh.data(second)) else {
            return false;
        };
        self.footing.mesh.split_face(face, top);
        self.measure_new_vertices();
        true
    }

    fn split_faces(&mut self) {
        let mut due = std::mem::take(&mut self.changed);
        due.sort_unstable();
        due.dedup();
        let (footing, mesh) = (&*self.footing, &self.footing.mesh);
        let is_right = |[from, to, _]: [u32; 3]| self.faults.get(&edge(from, to)).is_none_or(Option::is_none);
        due.retain(|&face| {
            mesh.has_face(face)
                && (self.is_in_zone)(mesh.data(face))
                && turns(mesh.corners(face)).into_iter().all(is_right)
        });
        let peak = |face: u32| {
            let values = mesh.corners(face).map(|own| self.values[own as usize]);
            Some((face, self.gauge.in_face(mesh.triangle(face), values, footing.normal(face))?))
        };
        let peaks: Vec<(u32, DVec3)> = due.into_par_iter().filter_map(peak).collect();
        for (face, position) in peaks {
            self.footing.mesh.split_face(face, position);
        }
        self.measure_new_vertices();
    }
}
