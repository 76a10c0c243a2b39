//! Booleans of solids, by Manifold.

use glam::DVec3;
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{self, BooleanEngine, MeshGL64, WindingRule};
use rustc_hash::FxHashMap;

use super::crossing::Tree;
use super::tagged::{Tag, Tagged, scatter};
use crate::mesh::FaceId;
use crate::region::{NO_TRIANGLE, split_vertices};
use crate::{Surface, TriangleMesh};

/// Untangling takes exact arithmetic, which is slowest on long numbers and on faces that nearly meet in
/// one line, as those of a fillet's fold do. So vertices are first shaken by about a rounding of STL, in
/// diagonals of the mesh, and keep only so many bits.
const SHAKE: f64 = 3e-7;
const KEPT_BITS: f64 = 28.0;

/// Makes and reads solids. Each triangle that goes in gets a number, by which its parts are known again.
pub(super) struct Workshop {
    centre: DVec3,
    size: f64,
    tags: Vec<Tag>,
}

#[derive(Clone)]
pub(super) struct Solid(Manifold);

impl Workshop {
    pub fn new(surface: &Surface) -> Self {
        Self { centre: surface.mesh.centre(), size: surface.size(), tags: Vec::new() }
    }

    /// `None` if it is not closed.
    pub fn solid(&mut self, tagged: &Tagged) -> Option<Solid> {
        let offsets = tagged.mesh.positions.iter().map(|&position| position - self.centre);
        self.solid_at(tagged, offsets.collect())
    }

    /// Where a mesh that cuts through itself winds round, and if `both_ways` also where it winds backwards.
    pub fn untangled(&mut self, tagged: &Tagged, both_ways: bool) -> Option<Solid> {
        let grid = (self.size.log2().round() - KEPT_BITS).exp2();
        let shaken = |(index, &position): (usize, &DVec3)| {
            let offset = position - self.centre + scatter(index as f64) * (SHAKE / 2.0 * self.size);
            (offset / grid).round() * grid
        };
        let offsets = tagged.mesh.positions.iter().enumerate().map(shaken).collect();
        let rule = if both_ways { WindingRule::Nonzero } else { WindingRule::Positive };
        Solid::checked(self.solid_at(tagged, offsets)?.0.rebuild_solid(rule))
    }

    /// With the vertices at these offsets from the centre.
    fn solid_at(&mut self, tagged: &Tagged, offsets: Vec<DVec3>) -> Option<Solid> {
        let first = self.tags.len() as u64;
        self.tags.extend(&tagged.tags);
        let mesh = MeshGL64 {
            num_prop: 3,
            vert_properties: offsets.iter().flat_map(DVec3::to_array).collect(),
            tri_verts: tagged.mesh.triangles.iter().flatten().map(|&vertex| vertex.into()).collect(),
            face_id: (first..self.tags.len() as u64).collect(),
            ..MeshGL64::default()
        };
        Solid::checked(Manifold::from_mesh_gl64(&mesh))
    }

    pub fn mesh(&self, solid: &Solid) -> Tagged {
        let mesh = solid.0.get_mesh_gl64(-1);
        let positions = mesh
            .vert_properties
            .chunks(mesh.num_prop.max(3) as usize)
            .map(|own| DVec3::from_slice(own) + self.centre)
            .collect();
        let merged: FxHashMap<u64, u64> =
            mesh.merge_from_vert.iter().copied().zip(mesh.merge_to_vert.iter().copied()).collect();
        let vertex = |own: u64| *merged.get(&own).unwrap_or(&own) as u32;
        let triangles = mesh.tri_verts.as_chunks().0.iter().map(|corners| corners.map(vertex)).collect();
        let tags = mesh
            .face_id
            .iter()
            .map(|&id| self.tags.get(id as usize).copied().unwrap_or(Tag::body(NO_TRIANGLE as usize)))
            .collect();
        Tagged { mesh: TriangleMesh { positions, triangles }, tags }
    }
}

impl Solid {
    fn checked(manifold: Manifold) -> Option<Self> {
        (manifold.status() == types::Error::NoError).then_some(Self(manifold))
    }

    pub fn union(&self, other: &Self) -> Option<Self> {
        Self::checked(self.0.union_with_engine(&other.0, BooleanEngine::Exact))
    }

    /// In pairs, so that no solid is gone through often.
    pub fn union_of(mut solids: Vec<Self>) -> Option<Self> {
        while solids.len() > 1 {
            let pair = |pair: &[Self]| {
                if let [first, second] = pair { first.union(second) } else { Some(pair[0].clone()) }
            };
            solids = solids.chunks(2).map(pair).collect::<Option<_>>()?;
        }
        solids.pop()
    }

    pub fn difference(&self, other: &Self) -> Option<Self> {
        Self::checked(self.0.difference_with_engine(&other.0, BooleanEngine::Exact))
    }

    pub fn intersection(&self, other: &Self) -> Option<Self> {
        Self::checked(self.0.intersection_with_engine(&other.0, BooleanEngine::Exact))
    }
}

fn joined(surface: &Surface, face: usize, slot: usize) -> Option<usize> {
    Some(surface.mesh.faces[face].across[slot]).filter(|&other| other != FaceId::NONE).map(FaceId::index)
}

/// These faces, which are sorted, with each vertex in one fan.
pub(super) fn open_body(surface: &Surface, faces: &[usize]) -> Tagged {
    let mesh = &surface.mesh;
    let corners = |face: usize| mesh.faces[face].corners.map(|vertex| vertex.0);
    let (triangles, vertices) = split_vertices(faces, corners, |face, slot| joined(surface, face, slot));
    let positions = vertices.iter().map(|&vertex| mesh.vertices[vertex as usize].position).collect();
    Tagged { mesh: TriangleMesh { positions, triangles }, tags: faces.iter().copied().map(Tag::body).collect() }
}

/// The same with a lid on each hole. `None` if a lid is in the way of `tools`, or it is only a sheet.
pub(super) fn closed_body(surface: &Surface, faces: &[usize], tools: &[Tagged]) -> Option<Tagged> {
    let mut body = open_body(surface, faces);
    let mut next = std::collections::BTreeMap::new();
    for (&face, corners) in faces.iter().zip(&body.mesh.triangles) {
        let open = (0..3).filter(|&slot| joined(surface, face, slot).is_none());
        next.extend(open.map(|slot| (corners[(slot + 1) % 3], corners[(slot + 2) % 3])));
    }
    while let Some((&start, _)) = next.first_key_value() {
        let hub = body.mesh.positions.len() as u32;
        let mut sum = glam::DVec4::ZERO;
        let mut from = start;
        while let Some(to) = next.remove(&from) {
            body.mesh.triangles.push([to, from, hub]);
            sum += body.mesh.positions[from as usize].extend(1.0);
            from = to;
        }
        body.mesh.positions.push(sum.truncate() / sum.w);
    }
    body.tag_rest(Tag::LID);
    let lids = Tree::new((faces.len()..body.tags.len()).map(|index| body.mesh.corners(index)));
    let is_in_the_way = |tool: &Tagged| lids.crosses((0..tool.tags.len()).map(|index| tool.mesh.corners(index)), 0.0);
    (body.mesh.volume() > 1e-12 * surface.size().powi(3) && !tools.iter().any(is_in_the_way)).then_some(body)
}
