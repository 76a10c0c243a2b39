//! A mesh to shade, as plain buffers in the scene's own coordinates.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use bsurf_io::Model;
use bsurf_io::display::{self, Facet, MODEL_COLOR, Picture, Shaded, WholeModel, Wrap};
use bytemuck::{Pod, Zeroable};
use glam::Vec3;
use rayon::prelude::*;

use super::{local, packed};

/// Keeps every buffer far below the least limit of any adapter.
const CHUNK_TRIANGLES: usize = 1 << 20;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Vertex {
    position: [f32; 3],
    normal: [i8; 4],
}

/// What a vertex has of the model's own look.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Skin {
    /// With v downwards.
    place: [f32; 2],
    color: [u8; 4],
}

#[derive(Clone, Default)]
pub struct Chunk {
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<[u32; 3]>,
    pub color: [u8; 4],
    /// For each vertex, or empty if `color` is all there is.
    pub skin: Vec<Skin>,
    pub texture: Option<(Arc<Picture>, [Wrap; 2])>,
    /// The index of the mesh that it is of.
    pub mesh: usize,
}

#[cfg(not(target_family = "wasm"))]
impl Chunk {
    /// Of the cone from the scene's origin to its triangles. Over a closed mesh, these add up to its own.
    pub fn volume(&self) -> f64 {
        let corner = |vertex: u32| Vec3::from(self.vertices[vertex as usize].position).as_dvec3();
        self.triangles.iter().map(|triangle| triangle.map(corner)).map(|[a, b, c]| a.cross(b).dot(c) / 6.0).sum()
    }
}

pub struct Solid(pub Vec<Chunk>);

impl Solid {
    pub fn of_model(model: &Model) -> Self {
        if let Some(whole) = WholeModel::new(model) {
            return Self::of_meshes(model, &[whole.solid()]);
        }
        let surface = model.surface();
        Self(chunks(&Shaded::new(surface.vertices().map(|p| local(surface, p)), surface.triangles()), MODEL_COLOR.0))
    }

    /// With each mesh moved by its own amount.
    pub fn shifted(&self, shifts: &[Vec3]) -> Self {
        let mut chunks = self.0.clone();
        for Chunk { vertices, mesh, .. } in &mut chunks {
            let shift = shifts[*mesh];
            vertices.iter_mut().for_each(|own| own.position = (Vec3::from(own.position) + shift).into());
        }
        Self(chunks)
    }

    pub fn of_meshes(model: &Model, solids: &[display::Solid]) -> Self {
        let mut all = Vec::new();
        for (mesh, solid) in solids.iter().enumerate() {
            let first = all.len();
            let positions = solid.mesh.positions.iter().map(|&own| local(model.surface(), own));
            let mut shaded = Shaded::new(positions, solid.mesh.triangles.iter().copied());
            let mut by_color: BTreeMap<[u8; 4], Vec<[u32; 3]>> = BTreeMap::new();
            let mut skinned = Skinned::default();
            for (index, &triangle) in shaded.triangles.iter().enumerate() {
                match solid.plain_color(model, index) {
                    Some(color) => by_color.entry(color.0).or_default().push(triangle),
                    None => solid.facets(model, index, |facet| skinned.add(&shaded, triangle, &facet)),
                }
            }
            all.extend(skinned.chunks);
            for (color, triangles) in by_color {
                shaded.triangles = triangles;
                all.extend(chunks(&shaded, color));
            }
            all[first..].iter_mut().for_each(|chunk| chunk.mesh = mesh);
        }
        Self(all)
    }

    /// The first place that a ray meets, and the index of the mesh there. It tries every triangle.
    pub fn raycast(&self, origin: Vec3, direction: Vec3) -> Option<(Vec3, usize)> {
        let (right, up) = direction.any_orthonormal_pair();
        let nearest_of = |chunk: &Chunk| {
            let seen = |own: &Vertex| {
                let offset = Vec3::from(own.position) - origin;
                Vec3::new(offset.dot(right), offset.dot(up), offset.dot(direction))
            };
            let depth = |triangle: &[u32; 3]| {
                let [a, b, c] = triangle.map(|vertex| seen(&chunk.vertices[vertex as usize]));
                let areas = Vec3::new(b.cross(c).z, c.cross(a).z, a.cross(b).z);
                let weights = areas / areas.element_sum();
                weights.cmpge(Vec3::ZERO).all().then(|| weights.dot(Vec3::new(a.z, b.z, c.z)))
            };
            Some((chunk.triangles.par_iter().filter_map(depth).min_by(f32::total_cmp)?, chunk.mesh))
        };
        let (depth, mesh) = self.0.iter().filter_map(nearest_of).min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((origin + direction * depth, mesh))
    }
}

/// Chunks with a skin, by their textures.
#[derive(Default)]
struct Skinned {
    chunks: Vec<Chunk>,
    /// The one that is being filled, by the picture's address.
    current: HashMap<Option<(usize, [Wrap; 2])>, usize>,
    /// For each vertex of the mesh: the last chunk that used it, and its index there.
    seen: Vec<(usize, u32)>,
}

impl Skinned {
    fn add(&mut self, mesh: &Shaded, triangle: [u32; 3], facet: &Facet) {
        self.seen.resize(mesh.positions.len(), (usize::MAX, 0));
        let key = facet.texture.map(|(picture, wrap)| (Arc::as_ptr(picture).addr(), wrap));
        let number = self.current.entry(key).or_insert(usize::MAX);
        if self.chunks.get(*number).is_none_or(|chunk| chunk.triangles.len() >= CHUNK_TRIANGLES) {
            *number = self.chunks.len();
            let texture = facet.texture.map(|(picture, wrap)| (picture.clone(), wrap));
            self.chunks.push(Chunk { color: [255; 4], texture, ..Chunk::default() });
        }
        let chunk = &mut self.chunks[*number];
        let corners = [0, 1, 2].map(|slot| {
            let mix = |values: &[Vec3]| {
                (0..3).map(|own| values[triangle[own] as usize] * facet.corners[slot][own]).sum::<Vec3>()
            };
            let vertex = Vertex { position: mix(&mesh.positions).into(), normal: packed(mix(&mesh.normals)) };
            let color = (facet.colors[slot] * 255.0).round().with_w(255.0).as_u8vec4().into();
            let skin = Skin { place: [facet.places[slot].x, 1.0 - facet.places[slot].y], color };
            let (seen_in, index) = &mut self.seen[triangle[slot] as usize];
            let is_known =
                |index: usize| is_same(&chunk.vertices[index], &vertex) && is_same(&chunk.skin[index], &skin);
            if *seen_in != *number || !is_known(*index as usize) {
                (*seen_in, *index) = (*number, chunk.vertices.len() as u32);
                chunk.vertices.push(vertex);
                chunk.skin.push(skin);
            }
            *index
        });
        chunk.triangles.push(corners);
    }
}

fn is_same<T: Pod>(first: &T, second: &T) -> bool {
    bytemuck::bytes_of(first) == bytemuck::bytes_of(second)
}

fn chunks(mesh: &Shaded, color: [u8; 4]) -> Vec<Chunk> {
    // For each vertex: the last chunk that used it, and its index there.
    let mut seen = vec![(usize::MAX, 0); mesh.positions.len()];
    (mesh.triangles.chunks(CHUNK_TRIANGLES).enumerate())
        .map(|(chunk, triangles)| {
            let mut vertices = Vec::new();
            let mut renumber = |vertex: u32| {
                let vertex = vertex as usize;
                if seen[vertex].0 != chunk {
                    seen[vertex] = (chunk, vertices.len() as u32);
                    vertices
                        .push(Vertex { position: mesh.positions[vertex].into(), normal: packed(mesh.normals[vertex]) });
                }
                seen[vertex].1
            };
            let triangles = triangles.iter().map(|triangle| triangle.map(&mut renumber)).collect();
            Chunk { vertices, triangles, color, ..Chunk::default() }
        })
        .collect()
}
