//! Holes and bosses whose edge is rounded, so that no crease marks where a flat face ends.

use glam::{DVec3, Vec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::panels::{bends_over, components};
use super::rims::Rim;
use super::{FaceId, Mesh, VertexId, triangle};

/// The squared angle in radians by which the faces of one plane may differ.
const COPLANAR: f32 = 1e-6;
/// The cosine of the slope that makes a feature too steep to cover.
const STEEP: f32 = 0.5;
/// A plane with a hole in it has at least this many faces.
const FEWEST_FACES: u32 = 6;

#[derive(Clone, Copy, Default)]
struct Plane {
    area: f64,
    vector_area: DVec3,
}

/// Marks as creases the inner borders of flat faces that have something steep inside.
pub(super) fn mark_mouths(mesh: &Mesh, normals: &[Vec3], creases: &mut [u8]) {
    let bends = bends_over(mesh, normals, |a, b| a.distance_squared(b) > COPLANAR);
    let mut plane_numbers = FxHashMap::default();
    let (plane_of, count) = components(mesh, &bends);
    let mut sizes = vec![0; count];
    for &plane in &plane_of {
        sizes[plane as usize] += 1;
    }

    let mut planes: Vec<(Plane, Vec<Rim>)> = Vec::new();
    for (index, &number) in plane_of.iter().enumerate().filter(|(_, number)| sizes[**number as usize] >= FEWEST_FACES) {
        let place = *plane_numbers.entry(number).or_insert_with(|| {
            planes.push(Default::default());
            planes.len() - 1
        });
        let (plane, border) = &mut planes[place];
        let face = FaceId(index as u32);
        let area = triangle::area(mesh.triangle(face));
        plane.area += area;
        plane.vector_area += normals[index].as_dvec3().normalize() * area;
        let edges = (0..3).filter(|slot| bends[index] >> slot & 1 == 1).map(|slot| Rim { face, slot });
        border.extend(edges.filter(|rim| rim.beyond(mesh).is_none_or(|other| plane_of[other.index()] != number)));
    }

    // Many small bends add up on a finely meshed curve, which is no plane.
    for (plane, border) in planes.iter().filter(|(plane, _)| plane.vector_area.length() > plane.area * (1.0 - 1e-8)) {
        let normal = plane.vector_area.normalize();
        for ring in rings(mesh, border) {
            let is_sharp = ring.iter().all(|rim| creases[rim.face.index()] >> rim.slot & 1 == 1);
            if !is_sharp && is_inner(mesh, &ring, normal) && is_steep_inside(mesh, normals, &plane_of, &ring, normal) {
                mark(mesh, &ring, creases);
            }
        }
    }
}

fn rings(mesh: &Mesh, border: &[Rim]) -> Vec<Vec<Rim>> {
    let mut leaving: FxHashMap<VertexId, Rim> = border.iter().map(|&rim| (rim.ends(mesh).0, rim)).collect();
    let mut rings = Vec::new();
    for first in border {
        let start = first.ends(mesh).0;
        let mut at = start;
        let mut ring = Vec::new();
        while let Some(rim) = leaving.remove(&at) {
            ring.push(rim);
            at = rim.ends(mesh).1;
        }
        if at == start && !ring.is_empty() {
            rings.push(ring);
        }
    }
    rings
}

fn is_inner(mesh: &Mesh, ring: &[Rim], normal: DVec3) -> bool {
    let origin = ring[0].positions(mesh)[0];
    let swept = |rim: &Rim| {
        let [from, to] = rim.positions(mesh);
        (from - origin).cross(to - origin).dot(normal)
    };
    ring.iter().map(swept).sum::<f64>() < 0.0
}

fn is_steep_inside(mesh: &Mesh, normals: &[Vec3], plane_of: &[u32], ring: &[Rim], normal: DVec3) -> bool {
    let plane = plane_of[ring[0].face.index()];
    let mut pending: Vec<FaceId> = ring.iter().filter_map(|rim| rim.beyond(mesh)).collect();
    let mut seen: FxHashSet<FaceId> = pending.iter().copied().collect();
    while let Some(face) = pending.pop() {
        if normals[face.index()].dot(normal.as_vec3()) < STEEP {
            return true;
        }
        let inside =
            mesh[face].across.into_iter().filter(|&other| other != FaceId::NONE && plane_of[other.index()] != plane);
        pending.extend(inside.filter(|&other| seen.insert(other)));
    }
    false
}

fn mark(mesh: &Mesh, ring: &[Rim], creases: &mut [u8]) {
    for rim in ring {
        creases[rim.face.index()] |= 1 << rim.slot;
        if let Some(other) = rim.beyond(mesh) {
            creases[other.index()] |= 1 << mesh[other].slot_facing(&mesh[rim.face]);
        }
    }
}
