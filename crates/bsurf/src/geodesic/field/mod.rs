//! The distance from curves and points, at any place in a band round them.
//!
//! Beams of rays cross the faces, and each edge keeps the nearest at each of its points (Mitchell,
//! Mount and Papadimitriou). A straight piece of a curve sends out parallel rays (Bommes and
//! Kobbelt). Neighbouring beams merge where one describes both well enough (Surazhsky and others),
//! so a fine mesh has few on an edge, while a long triangle keeps all that it needs.

mod beam;
mod contour;
mod levels;
mod local;
mod seed;

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::queue::Queue;
use crate::control::checkpoint;
use crate::mesh::{FaceId, Mesh, SurfacePoint, VertexId, Wedge};
pub(crate) use beam::Origin;
use beam::{Beam, Envelope};
pub(crate) use levels::LevelLine;
use local::{Emitter, Local};

/// The error that a merge may add, as a share of the way across the face ahead.
const MERGE_ERROR: f64 = 3e-3;
/// How far away the source of parallel rays is, and what counts as rounding, in diagonals of the mesh.
const FAR: f64 = 1e6;
const ROUNDING: f64 = 2e-9;
/// A vertex with less excess angle than this casts no shadow to speak of.
const FLAT: f32 = 1e-4;

struct Edge {
    /// The lower first.
    ends: [VertexId; 2],
    length: f64,
    /// One of its faces.
    face: FaceId,
    beams: Envelope,
    is_queued: bool,
}

#[derive(Clone, Copy)]
struct Reached {
    vertex: VertexId,
    distance: f64,
    origin: Origin,
    face: FaceId,
    /// Whether a ray meets the vertex itself.
    is_lit: bool,
    is_queued: bool,
}

/// A vertex's number, or a greater one for each fan of a non-manifold vertex: no way leads between
/// fans that only touch there, so each has its own distance.
type Hub = u32;

/// An edge's index or a hub, told apart by the lowest bit.
type Job = u32;

pub(crate) struct Field<'a> {
    mesh: &'a Mesh,
    size: f64,
    /// What merging may add to the error, and what counts as rounding and as flat.
    merge_error: f64,
    rounding: f64,
    flat: f32,
    /// All distances up to this one are known.
    limit: f64,
    edges: Vec<Edge>,
    edge_index: FxHashMap<[VertexId; 2], u32>,
    hubs: FxHashMap<Hub, Reached>,
    /// The hub of each face's corner at the non-manifold vertices that have been reached.
    fans: FxHashMap<(VertexId, FaceId), Hub>,
    /// The parts of the curves in each face.
    emitters: FxHashMap<FaceId, Vec<Emitter>>,
    queue: Queue,
    /// Jobs that lie past the limit.
    parked: Vec<Job>,
    /// Room for the beams of the edge at hand.
    leaving: Vec<Beam>,
}

impl Field<'_> {
    /// Makes all distances up to `limit` known.
    pub fn advance(&mut self, limit: f64) {
        self.limit = self.limit.max(limit);
        let mut parked = std::mem::take(&mut self.parked);
        parked.sort_unstable();
        parked.dedup();
        for job in parked {
            self.queue.push(0.0, job);
        }
        while let Some((_, job)) = self.queue.pop() {
            checkpoint();
            if job & 1 == 0 { self.cross(job as usize / 2) } else { self.emit(job / 2) }
        }
    }

    /// Advances until all points that can be reached are. Returns the greatest of their distances.
    pub fn cover(&mut self, points: &[SurfacePoint], first_step: f64) -> f64 {
        let mut left = points.to_vec();
        let mut greatest = 0.0_f64;
        while !left.is_empty() {
            self.advance(1.5 * self.limit + first_step);
            let is_done = self.parked.is_empty();
            left.retain(|&point| {
                let (distance, _) = self.at(point);
                let is_known = distance <= self.limit || is_done;
                greatest = if is_known && distance.is_finite() { greatest.max(distance) } else { greatest };
                !is_known
            });
        }
        greatest
    }

    /// Past the limit it is too great, or infinite.
    pub fn at(&self, point: SurfacePoint) -> (f64, Origin) {
        checkpoint();
        Local::new(self, point.face).at(point.bary)
    }

    fn reached(&self, vertex: VertexId, face: FaceId) -> Option<&Reached> {
        let is_manifold = !self.mesh.excess(vertex).is_nan();
        self.hubs.get(if is_manifold { &vertex.0 } else { self.fans.get(&(vertex, face))? })
    }

    fn corner_distance(&self, vertex: VertexId, face: FaceId) -> f64 {
        self.reached(vertex, face).map_or(f64::INFINITY, |reached| reached.distance)
    }

    fn hub(&mut self, vertex: VertexId, face: FaceId) -> Hub {
        if !self.mesh.excess(vertex).is_nan() {
            return vertex.0;
        }
        if let Some(&hub) = self.fans.get(&(vertex, face)) {
            return hub;
        }
        let hub = (self.mesh.vertices.len() + self.fans.len()) as Hub;
        self.fans.extend(star(self.mesh, face, vertex).into_iter().map(|own| ((vertex, own), hub)));
        hub
    }

    fn schedule(&mut self, distance: f64, job: Job) {
        self.queue.push((distance.max(0.0) / self.size) as f32, job);
    }

    /// Puts a beam on an edge whose lower end is first.
    fn offer(&mut self, ends: [VertexId; 2], length: f64, beam: Beam, slack: f64) {
        let narrowest = 1e-9 * length;
        if beam.lit[1] - beam.lit[0] <= narrowest {
            return;
        }
        let index = *self.edge_index.entry(ends).or_insert_with(|| {
            self.edges.push(Edge { ends, length, face: beam.from, beams: Envelope::new(), is_queued: false });
            self.edges.len() as u32 - 1
        });
        let edge = &mut self.edges[index as usize];
        if !beam::insert(&mut edge.beams, &beam, slack.max(self.rounding), narrowest) {
            return;
        }
        let was_queued = std::mem::replace(&mut edge.is_queued, true);
        let is_outermost = [
            edge.beams.first().is_none_or(|first| first.lit[1] > beam.lit[0]),
            edge.beams.last().is_none_or(|last| last.lit[0] < beam.lit[1]),
        ];
        if !was_queued {
            // By its middle, an edge mostly comes after both that feed it.
            let margin = beam.at(beam.lit[0]).max(0.0) / 4.0;
            self.schedule(beam.at((length / 2.0).clamp(beam.lit[0] - margin, beam.lit[1] + margin)), 2 * index);
        }
        for side in (0..2).filter(|&side| is_outermost[side]) {
            let (vertex, distance) = (ends[side], beam.at(beam.lit[side]));
            let gap = [beam.lit[0], length - beam.lit[1]][side];
            let is_lit = gap < 1e-6 * length;
            let reached = Reached {
                vertex,
                distance: distance + gap,
                origin: beam.origin,
                face: beam.from,
                is_lit,
                is_queued: true,
            };
            self.reach(reached, length);
        }
    }

    fn reach(&mut self, new: Reached, edge_length: f64) {
        let hub = self.hub(new.vertex, new.face);
        let known = self.hubs.entry(hub).or_insert(Reached { distance: f64::INFINITY, is_queued: false, ..new });
        if new.distance + self.rounding >= known.distance {
            return;
        }
        let was_queued = known.is_queued;
        let excess = self.mesh.excess(new.vertex);
        let needs_emitting = !new.is_lit || excess > self.flat || excess.is_nan();
        *known = Reached { is_queued: was_queued || needs_emitting, ..new };
        if needs_emitting && !was_queued {
            // It waits for the beams that pass it, which leave it only the shadow to fill.
            self.schedule(new.distance + edge_length.min(new.distance / 4.0), 2 * hub + 1);
        }
    }

    /// Sends an edge's pending beams over the faces ahead.
    fn cross(&mut self, index: usize) {
        let (mesh, limit) = (self.mesh, self.limit);
        let edge = &mut self.edges[index];
        edge.is_queued = false;
        let (ends @ [low, high], length) = (edge.ends, edge.length);
        let along = (mesh[high] - mesh[low]) / length;
        let mut ahead: SmallVec<[(FaceId, VertexId, DVec2); 2]> = SmallVec::new();
        let mut add = |face: FaceId| {
            let apex = mesh[face].third(low, high);
            ahead.push((face, apex, above(along, mesh[apex] - mesh[low], length)));
        };
        add(edge.face);
        mesh.for_each_across(edge.face, mesh[edge.face].slot(mesh[edge.face].third(low, high)), add);
        let altitude = ahead.iter().map(|&(.., top)| top.y).fold(f64::INFINITY, f64::min);
        if self.merge_error > 0.0 {
            merge_pending(&mut edge.beams, altitude, FAR * self.size);
        }

        let mut leaving = std::mem::take(&mut self.leaving);
        leaving.clear();
        for beam in edge.beams.iter_mut().filter(|beam| beam.is_pending) {
            if beam.least() > limit {
                self.parked.push(2 * index as u32);
                continue;
            }
            leaving.push(*beam);
            beam.is_pending = false;
        }
        for (face, apex, top) in ahead {
            let corners = [DVec2::ZERO, DVec2::new(length, 0.0)];
            let lengths = corners.map(|corner| corner.distance(top));
            for beam in leaving.iter().filter(|beam| beam.from != face) {
                let split = beam.crossing(top);
                let parts = [[beam.lit[0], beam.lit[1].min(split)], [beam.lit[0].max(split), beam.lit[1]]];
                for side in (0..2).filter(|&side| parts[side][0] < parts[side][1]) {
                    let (vertices, flat) = if ends[side] < apex {
                        ([ends[side], apex], [corners[side], top])
                    } else {
                        ([apex, ends[side]], [top, corners[side]])
                    };
                    let cast = Beam { from: face, ..beam.cast(flat, parts[side], lengths[side]) };
                    self.offer(vertices, lengths[side], cast, 0.0);
                }
            }
        }
        self.leaving = leaving;
    }

    /// Lights the shadow behind a vertex.
    fn emit(&mut self, hub: Hub) {
        let mesh = self.mesh;
        let Some(reached) = self.hubs.get_mut(&hub) else { return };
        if reached.distance > self.limit {
            return self.parked.push(2 * hub + 1);
        }
        reached.is_queued = false;
        let Reached { vertex, distance, origin, face, is_lit, .. } = *reached;
        if is_lit && mesh.excess(vertex) <= self.flat {
            return;
        }
        for face in star(mesh, face, vertex) {
            let Wedge { from, to, .. } = Wedge::new(mesh, face, vertex);
            self.light_edge(face, [from, to], mesh.vertex_point(face, vertex), distance, origin);
        }
    }

    /// Lights a whole edge of a face from a point of that face.
    fn light_edge(&mut self, face: FaceId, [a, b]: [VertexId; 2], point: SurfacePoint, behind: f64, origin: Origin) {
        let ends = [a.min(b), a.max(b)];
        let edge = self.mesh[ends[1]] - self.mesh[ends[0]];
        let length = edge.length();
        let source = above(edge / length, self.mesh.offset(point, self.mesh[ends[0]]), length) * DVec2::new(1.0, -1.0);
        let beam = Beam { lit: [0.0, length], source, behind, from: face, origin, is_pending: true };
        self.offer(ends, length, beam, self.merge_error * (-source.y).min(behind / 4.0));
    }
}

/// Also closes the cracks that merging elsewhere has left between them.
fn merge_pending(beams: &mut Envelope, altitude: f64, far: f64) {
    let mut kept = 0;
    for index in 1..beams.len() {
        let (last, next) = (beams[kept], beams[index]);
        if last.is_pending && next.is_pending && last.from == next.from {
            let way = altitude.min(next.at(next.lit[0]) / 4.0);
            if next.lit[0] - last.lit[1] < 0.05 * way {
                let is_alike = last.origin == next.origin;
                if let Some(merged) = is_alike.then(|| last.merged(&next, MERGE_ERROR * way, far)).flatten() {
                    beams[kept] = merged;
                    continue;
                }
                beams[kept].lit[1] = next.lit[0];
            }
        }
        kept += 1;
        beams[kept] = next;
    }
    beams.truncate(kept + 1);
}

/// The faces that edges join round a vertex.
fn star(mesh: &Mesh, first: FaceId, vertex: VertexId) -> SmallVec<[FaceId; 8]> {
    if mesh.excess(vertex).is_finite() {
        return Wedge::new(mesh, first, vertex).fan(mesh).map(|wedge| wedge.face).collect();
    }
    let mut faces: SmallVec<[FaceId; 8]> = SmallVec::from_elem(first, 1);
    let mut next = 0;
    while let Some(&face) = faces.get(next) {
        for slot in (0..3).filter(|&slot| mesh[face].corners[slot] != vertex) {
            mesh.for_each_across(face, slot, |other| {
                if !faces.contains(&other) {
                    faces.push(other);
                }
            });
        }
        next += 1;
    }
    faces
}

/// `offset` turned about an edge into the upper half of its frame, never quite on to the edge.
#[inline]
fn above(along: DVec3, offset: DVec3, edge_length: f64) -> DVec2 {
    DVec2::new(along.dot(offset), along.cross(offset).length().max(1e-13 * edge_length))
}
