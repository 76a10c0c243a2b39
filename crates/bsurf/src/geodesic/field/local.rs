//! A field inside one face.

use glam::DVec3;
use smallvec::SmallVec;

use super::beam::{Beam, Origin};
use super::{Field, above};
use crate::mesh::FaceId;

/// A straight piece of a curve, or a point. Places here are offsets from the face's first corner.
#[derive(Clone, Copy)]
pub(super) struct Emitter {
    pub ends: [DVec3; 2],
    /// Of a point. A piece has its two sides.
    pub origin: Origin,
}

impl Emitter {
    /// In the order of [`distance`](Self::distance), and quicker.
    #[inline]
    fn squared_distance(&self, place: DVec3) -> f64 {
        let [start, end] = self.ends;
        let (along, offset) = (end - start, place - start);
        match (offset.dot(along), along.length_squared()) {
            (_, 0.0) => offset.length_squared() * (1.0 - 2e-9),
            (ahead, whole) => (offset - along * (ahead / whole).clamp(0.0, 1.0)).length_squared(),
        }
    }

    pub fn distance(&self, place: DVec3, normal: DVec3) -> (f64, Origin) {
        let [start, end] = self.ends;
        if start == end {
            // It wins the tie with the pieces that end in it.
            return (place.distance(start) * (1.0 - 1e-9), self.origin);
        }
        let fraction = (place - start).dot(end - start) / start.distance_squared(end);
        let is_left = (end - start).cross(place - start).dot(normal) > 0.0;
        (place.distance(start.lerp(end, fraction.clamp(0.0, 1.0))), if is_left { Origin::Left } else { Origin::Right })
    }
}

/// An edge of the face, with its beams.
#[derive(Clone)]
struct Gate<'a> {
    start: DVec3,
    along: DVec3,
    length: f64,
    beams: SmallVec<[&'a Beam; 4]>,
}

/// All that may be nearest somewhere in a face, or in a part of it.
#[derive(Clone)]
pub(super) struct Local<'a> {
    sides: [DVec3; 2],
    normal: DVec3,
    corners: SmallVec<[(DVec3, f64, Origin); 3]>,
    gates: SmallVec<[Gate<'a>; 3]>,
    emitters: Vec<&'a Emitter>,
}

impl<'a> Local<'a> {
    pub fn new(field: &'a Field, face: FaceId) -> Self {
        let mesh = field.mesh;
        let [base, second, third] = mesh.triangle(face);
        let corner = |vertex| field.reached(vertex, face).map(|own| (mesh[vertex] - base, own.distance, own.origin));
        let gate = |slot: usize| {
            let (a, b) = mesh[face].opposite(slot);
            let edge = &field.edges[*field.edge_index.get(&[a.min(b), a.max(b)])? as usize];
            let [start, end] = edge.ends.map(|vertex| mesh[vertex] - base);
            Some(Gate {
                start,
                along: (end - start) / edge.length,
                length: edge.length,
                beams: edge.beams.iter().collect(),
            })
        };
        let emitters: Vec<_> = field.emitters.get(&face).into_iter().flatten().collect();
        Self {
            sides: [second - base, third - base],
            normal: if emitters.is_empty() { DVec3::ZERO } else { mesh.normal(face) },
            corners: mesh[face].corners.into_iter().filter_map(corner).collect(),
            gates: (0..3)
                .filter_map(gate)
                .map(|mut gate| {
                    gate.beams.retain(|beam| beam.from != face);
                    gate
                })
                .collect(),
            emitters,
        }
    }

    pub fn place(&self, bary: DVec3) -> DVec3 {
        self.sides[0] * bary.y + self.sides[1] * bary.z
    }

    pub fn at(&self, bary: DVec3) -> (f64, Origin) {
        let place = self.place(bary);
        let mut best = (f64::INFINITY, Origin::End);
        let mut offer = |found: (f64, Origin)| {
            if found.0 < best.0 {
                best = found;
            }
        };
        for gate in self.gates.iter().filter(|gate| !gate.beams.is_empty()) {
            let flat = above(gate.along, place - gate.start, gate.length);
            for beam in &gate.beams {
                offer((beam.distance(flat), beam.origin));
            }
        }
        let measured = self.emitters.iter().map(|emitter| (emitter.squared_distance(place), emitter));
        if let Some((_, nearest)) = measured.reduce(|best, own| if own.0 < best.0 { own } else { best }) {
            offer(nearest.distance(place, self.normal));
        }
        for &(corner, distance, origin) in &self.corners {
            offer((distance + corner.distance(place), origin));
        }
        best
    }

    pub fn count(&self) -> usize {
        self.emitters.len() + self.gates.iter().map(|gate| gate.beams.len()).sum::<usize>()
    }

    /// Without what is further than `limit` from a place.
    pub fn near(&self, bary: DVec3, limit: f64) -> Self {
        let place = self.place(bary);
        let mut near = self.clone();
        near.emitters.retain(|emitter| emitter.squared_distance(place) <= limit * limit);
        for gate in &mut near.gates {
            let flat = above(gate.along, place - gate.start, gate.length);
            gate.beams.retain(|beam| beam.distance(flat) <= limit);
        }
        near
    }
}
