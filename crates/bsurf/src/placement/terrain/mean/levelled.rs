//! A copy of a surface with its detail pressed flat.

use rustc_hash::FxHashMap;

use super::detail::{Detail, LEAST};
use crate::mesh::{EditableMesh, FaceId, VertexId};
use crate::{Surface, SurfacePoint};

/// On a curved host, a wall that is pressed flat keeps up to this share of its height as width.
const LEFT_OF_WALLS: f64 = 0.05;

pub(super) struct Levelled {
    /// Its input has a triangle for each real face, in their order.
    pub surface: Surface,
    /// For each of those that was changed, the real face that it now stands for.
    changed: FxHashMap<u32, FaceId>,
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
        let is_moved = |vertex: u32| detail.is_moved(VertexId(vertices[vertex as usize]));
        pressed.remove_slivers((LEFT_OF_WALLS * detail.greatest_offset()).max(LEAST * real.size()), is_moved);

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
        Some(Self { surface: Surface::with_objects(positions, triangles, shells).ok()?, changed })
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
