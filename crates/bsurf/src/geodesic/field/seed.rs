//! The first beams of a field, from the pieces and the corners of its curves.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::beam::{Beam, Origin};
use super::local::Emitter;
use super::{FAR, FLAT, Field, MERGE_ERROR, ROUNDING, Reached};
use crate::geodesic::queue::Queue;
use crate::geodesic::{Path, Piece};
use crate::mesh::{FaceId, Mesh, SurfacePoint};

/// A point with a smaller weight than this is taken to be on the edge.
const ON_EDGE: f64 = 1e-6;
/// The wedge outside a smaller turn than this is closed by the beams beside it.
const STRAIGHT: f64 = 1e-4;

impl<'a> Field<'a> {
    /// Nothing is known until it is advanced. A path of no length is a point.
    pub fn new<'b>(mesh: &'a Mesh, curves: impl IntoIterator<Item = &'b Path> + Clone) -> Self {
        Self::with_exactness(mesh, curves, false)
    }

    /// An exact one merges no beams.
    pub fn with_exactness<'b>(
        mesh: &'a Mesh,
        curves: impl IntoIterator<Item = &'b Path> + Clone,
        is_exact: bool,
    ) -> Self {
        // Only parallel rays have their sources so far away that digits are lost.
        let is_fine = is_exact && curves.clone().into_iter().all(|curve| curve.length() == 0.0);
        let mut field = Self {
            mesh,
            size: mesh.size(),
            merge_error: if is_exact { 0.0 } else { MERGE_ERROR },
            rounding: mesh.size() * if is_fine { 1e-13 } else { ROUNDING },
            flat: if is_exact { 1e-7 } else { FLAT },
            limit: 0.0,
            edges: Vec::new(),
            edge_index: FxHashMap::default(),
            hubs: FxHashMap::default(),
            fans: FxHashMap::default(),
            emitters: FxHashMap::default(),
            queue: Queue::default(),
            parked: Vec::new(),
            leaving: Vec::new(),
        };
        for (_, piece) in curves.clone().into_iter().flat_map(|curve| curve.long_pieces(mesh)) {
            field.seed_piece(piece);
        }
        for curve in curves {
            field.seed_corners(curve);
        }
        field
    }

    fn seed_piece(&mut self, piece: &Piece) {
        let (mesh, face) = (self.mesh, piece.face);
        let left = mesh.normal(face).cross(piece.vector(mesh)).normalize_or_zero();
        self.add_emitter(face, [piece.start(), piece.end()], Origin::Left);
        let far = FAR * self.size;
        for slot in 0..3 {
            let (a, b) = mesh[face].opposite(slot);
            let ends = [a.min(b), a.max(b)];
            let length = mesh[a].distance(mesh[b]);
            let (along, outward) = mesh.exit_frame(face, ends[0], ends[1]);
            let flat = |vector: DVec3| DVec2::new(vector.dot(along), vector.dot(outward));
            let [start, end] = [piece.start(), piece.end()].map(|point| flat(mesh.offset(point, mesh[ends[0]])));
            let (ray, origin) =
                if left.dot(outward) > 0.0 { (flat(left), Origin::Left) } else { (-flat(left), Origin::Right) };
            if ray.y > 1e-9 {
                let [first, second] = [start, end].map(|point| (point.x - point.y * ray.x / ray.y).clamp(0.0, length));
                let source = start.midpoint(end) - ray * far;
                let lit = [first.min(second), first.max(second)];
                self.offer(ends, length, Beam { lit, source, behind: -far, from: face, origin, is_pending: true }, 0.0);
            }
        }
    }

    fn seed_corners(&mut self, curve: &Path) {
        let mesh = self.mesh;
        let pieces: Vec<&Piece> = curve.long_pieces(mesh).map(|(_, piece)| piece).collect();
        let is_closed = !pieces.is_empty() && curve.is_closed(mesh);
        if !is_closed {
            self.seed_point(curve.start(), Origin::End);
            self.seed_point(curve.end(), Origin::End);
        }
        let closing = pieces.last().zip(pieces.first()).filter(|_| is_closed);
        for (arriving, leaving) in pieces.iter().zip(pieces.iter().skip(1)).chain(closing) {
            let turn = arriving.turn_to(leaving, mesh);
            if turn.abs() > STRAIGHT || snapped(arriving.end()).corner().is_some() {
                self.seed_point(arriving.end(), if turn > 0.0 { Origin::Right } else { Origin::Left });
            }
        }
    }

    fn seed_point(&mut self, point: SurfacePoint, origin: Origin) {
        let (mesh, point) = (self.mesh, snapped(point));
        if let Some(slot) = point.corner() {
            let vertex = mesh[point.face].corners[slot];
            let hub = self.hub(vertex, point.face);
            self.hubs.insert(
                hub,
                Reached { vertex, distance: 0.0, origin, face: point.face, is_lit: false, is_queued: true },
            );
            return self.schedule(0.0, 2 * hub + 1);
        }
        let mut faces = vec![point.face];
        for slot in (0..3).filter(|&slot| point.bary[slot] == 0.0) {
            mesh.for_each_across(point.face, slot, |other| faces.push(other));
        }
        for own in faces.into_iter().filter_map(|face| mesh.share(point, face)) {
            self.add_emitter(own.face, [own; 2], origin);
            for slot in (0..3).filter(|&slot| own.bary[slot] > 0.0) {
                self.light_edge(own.face, mesh[own.face].opposite(slot).into(), own, 0.0, origin);
            }
        }
    }

    fn add_emitter(&mut self, face: FaceId, ends: [SurfacePoint; 2], origin: Origin) {
        let mesh = self.mesh;
        let base = mesh[mesh[face].corners[0]];
        let emitter = Emitter { ends: ends.map(|end| mesh.offset(end, base)), origin };
        self.emitters.entry(face).or_default().push(emitter);
        for vertex in mesh[face].corners {
            let (distance, origin) = emitter.distance(mesh[vertex] - base, mesh.normal(face));
            self.reach(Reached { vertex, distance, origin, face, is_lit: true, is_queued: true }, 0.0);
        }
    }
}

fn snapped(point: SurfacePoint) -> SurfacePoint {
    SurfacePoint::new(point.face, DVec3::select(point.bary.cmplt(DVec3::splat(ON_EDGE)), DVec3::ZERO, point.bary))
}
