//! A copy of a surface with its detail pressed flat.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::detail::{Detail, LEAST};
use crate::mesh::editable::turns;
use crate::mesh::{EditableMesh, FaceId, VertexId, triangle};
use crate::{Surface, SurfacePoint};

/// How far the pressed surface may be simplified, as a share of the detail's height.
const TOLERANCE: f64 = 0.2;

pub(super) struct Levelled {
    /// Its input has a triangle for each real face, in their order.
    pub surface: Surface,
    /// For each of those that was changed, the real face that it now stands for.
    changed: FxHashMap<u32, FaceId>,
    /// How far simplifying has moved it from the pressed vertices.
    pub drift: f64,
}

impl Levelled {
    pub fn new(real: &Surface, detail: &Detail) -> Option<Self> {
        let mesh = &real.mesh;
        let positions: Vec<_> =
            (0..mesh.vertices.len() as u32).map(|vertex| detail.pressed(mesh, VertexId(vertex))).collect();
        let mut triangles: Vec<[u32; 3]> = real.triangles().collect();
        let mut is_near = vec![false; positions.len()];
        for face in mesh.faces.iter().filter(|face| face.corners.iter().any(|&vertex| detail.is_moved(vertex))) {
            face.corners.iter().for_each(|vertex| is_near[vertex.index()] = true);
        }
        let near: Vec<u32> = (0..triangles.len() as u32)
            .filter(|&face| triangles[face as usize].iter().any(|&own| is_near[own as usize]))
            .collect();
        let faces = near.iter().map(|&face| (triangles[face as usize], FaceId(face)));
        let (mut pressed, vertices) = EditableMesh::gather(faces, |vertex| positions[vertex as usize]);
        let normals: Vec<Option<DVec3>> = vertices.iter().map(|&vertex| detail.normal(VertexId(vertex))).collect();
        remove_walls(&mut pressed, &normals, (TOLERANCE * detail.greatest_offset()).max(LEAST * real.size()));

        let mut changed = FxHashMap::default();
        // A surface drops a triangle whose corners coincide.
        let gone = |face: u32| [mesh.faces[face as usize].corners[0].0; 3];
        for (&face, slot) in near.iter().zip(0..) {
            let (corners, origin) = match pressed.has_face(slot) {
                true => (pressed.corners(slot).map(|vertex| vertices[vertex as usize]), pressed.data(slot)),
                false => (gone(face), FaceId(face)),
            };
            if corners != triangles[face as usize] || corners.iter().any(|&vertex| detail.is_moved(VertexId(vertex))) {
                triangles[face as usize] = corners;
                changed.insert(face, origin);
            }
        }
        for &face in &detail.dropped {
            triangles[face.index()] = gone(face.0);
            changed.insert(face.0, face);
        }
        let shells = if real.report().shells > 1 { mesh.shell_of.clone() } else { Vec::new() };
        let surface = Surface::with_objects(positions, triangles, shells).ok()?;
        let drift = |position: &DVec3| surface.position(surface.nearest(*position)).distance(*position);
        let drift = pressed.positions.par_iter().map(drift).reduce(|| 0.0, f64::max).min(detail.depth);
        Some(Self { surface, changed, drift })
    }

    pub fn real_face(&self, face: FaceId) -> FaceId {
        let number = self.surface.numbering.original[face.index()];
        self.changed.get(&number).copied().unwrap_or(FaceId(number))
    }

    /// For a real point on a face that is as it was.
    pub fn same_point(&self, point: SurfacePoint) -> Option<SurfacePoint> {
        (!self.changed.contains_key(&point.face.0)).then(|| self.surface.point(point.face.index(), point.bary).ok())?
    }

    /// The other way round.
    pub fn same_real_point(&self, point: SurfacePoint) -> Option<SurfacePoint> {
        let (number, bary) = self.surface.locate(point);
        (!self.changed.contains_key(&(number as u32))).then(|| SurfacePoint::new(FaceId(number as u32), bary.into()))
    }
}

/// Walls that are pressed flat are slivers, and face any way. Most go with the pressed vertices that
/// add nothing to the shape, and a Delaunay triangulation has few of the rest. Pressed vertices have their host's normal.
fn remove_walls(mesh: &mut EditableMesh<FaceId>, normals: &[Option<DVec3>], tolerance: f64) {
    let pressed = || (0..normals.len() as u32).filter(|&vertex| normals[vertex as usize].is_some());
    let mut face_normals: Vec<Option<DVec3>> = vec![None; mesh.face_limit() as usize];
    for face in mesh.faces() {
        face_normals[face as usize] = mesh.corners(face).iter().find_map(|&vertex| normals[vertex as usize]);
    }
    for _ in 0..2 {
        mesh.dissolve(pressed(), (tolerance, |_, _| false), |mesh, gone, kept| {
            let (centre, normal) = (mesh.position(gone), normals[gone as usize].unwrap_or_default());
            let is_under = |corners: [u32; 3]| {
                let corners = corners.map(|own| mesh.position(own));
                let weights = triangle::weights(
                    corners.map(|own| centre + (own - centre).reject_from_normalized(normal)),
                    centre,
                );
                weights.min_element() > -1e-6 && triangle::blend(corners, weights).distance(centre) <= tolerance
            };
            let is_needless = || mesh.after_collapse(gone, kept).any(|(_, corners)| is_under(corners));
            let overturned = |corners: [u32; 3]| {
                (-triangle::vector_area(corners.map(|own| mesh.position(own))).dot(normal)).max(0.0)
            };
            let before: f64 = mesh.star(gone).iter().map(|&face| overturned(mesh.corners(face))).sum();
            let after: f64 = mesh.after_collapse(gone, kept).map(|(_, corners)| overturned(corners)).sum();
            let slack = 1e-9 * tolerance * tolerance;
            after < before - slack
                || (after <= before + slack && (mesh.position(kept).distance(centre) <= tolerance || is_needless()))
        });
        flip_to_delaunay(mesh, &face_normals, tolerance);
    }
    mesh.remove_slivers(tolerance / 40.0, |vertex| normals[vertex as usize].is_some());
}

/// Among the faces that have a normal, where they lie within `tolerance` of a plane.
fn flip_to_delaunay(mesh: &mut EditableMesh<FaceId>, normals: &[Option<DVec3>], tolerance: f64) {
    let mut pending: Vec<[u32; 2]> =
        mesh.faces().flat_map(|face| turns(mesh.corners(face))).map(|[from, to, _]| [from, to]).collect();
    // On a curved host flips could go round in a circle.
    for _ in 0..100 * pending.len() {
        let Some([from, to]) = pending.pop() else { return };
        let (Some((face, left)), Some((other, right))) = (mesh.left_of(from, to), mesh.left_of(to, from)) else {
            continue;
        };
        let Some((normal, _)) = normals[face as usize].zip(normals[other as usize]) else { continue };
        let [a, b, c, d] = [from, to, left, right].map(|vertex| mesh.position(vertex) - mesh.position(from));
        let area = |corners| triangle::vector_area(corners).dot(normal);
        let least = area([a, b, c]).min(area([b, a, d]));
        let new_least = area([c, a, d]).min(area([c, d, b]));
        let angle = |apex: DVec3| (a - apex).angle_between(b - apex);
        let is_better = if least <= 0.0 {
            new_least > least
        } else {
            new_least > 0.0 && angle(c) + angle(d) > std::f64::consts::PI + 1e-6
        };
        let is_flat = [b, c, d].iter().all(|corner| corner.dot(normal).abs() <= tolerance)
            || (c + d - a - b).dot(normal).abs() <= tolerance;
        if is_better
            && is_flat
            && left != right
            && mesh.beside(left, right).next().is_none()
            && mesh.beside(from, to).count() == 2
        {
            mesh.flip(face, [from, to, left]);
            pending.extend([[from, left], [left, to], [to, right], [right, from]]);
        }
    }
}
