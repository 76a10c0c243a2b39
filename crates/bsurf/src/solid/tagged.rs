//! A mesh whose triangles remember what they are part of.

use glam::DVec3;
use rustc_hash::FxHashSet;

use crate::mesh::root;
use crate::region::NO_TRIANGLE;
use crate::{Surface, TriangleMesh};

/// The coat of the body's own surface.
pub(super) const BODY: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Tag {
    pub coat: u32,
    /// The triangle of the regions that it lies in or rose from, if any.
    pub origin: u32,
}

impl Tag {
    /// For a face that closes a hole.
    pub const LID: Self = Self { coat: BODY - 1, origin: NO_TRIANGLE };

    pub fn body(triangle: usize) -> Self {
        Self { coat: BODY, origin: triangle as u32 }
    }

    pub fn is_new(self) -> bool {
        self.coat != BODY
    }
}

#[derive(Clone, Default)]
pub(super) struct Tagged {
    pub mesh: TriangleMesh,
    pub tags: Vec<Tag>,
}

impl Tagged {
    /// The whole mesh of some regions.
    pub fn body(mesh: TriangleMesh) -> Self {
        Self { tags: (0..mesh.triangles.len()).map(Tag::body).collect(), mesh }
    }

    /// Gives this tag to the triangles that have none yet.
    pub fn tag_rest(&mut self, tag: Tag) {
        self.tags.resize(self.mesh.triangles.len(), tag);
    }

    pub fn append(&mut self, other: Self) {
        let first = self.mesh.positions.len() as u32;
        self.mesh.positions.extend(other.mesh.positions);
        self.mesh.triangles.extend(other.mesh.triangles.iter().map(|corners| corners.map(|vertex| first + vertex)));
        self.tags.extend(other.tags);
    }

    pub fn turn_inside_out(&mut self) {
        for triangle in &mut self.mesh.triangles {
            triangle.swap(1, 2);
        }
    }

    pub fn retain(&mut self, is_kept: impl Fn(usize, Tag) -> bool) {
        let all = self.mesh.triangles.iter().zip(&self.tags).enumerate();
        let kept = all.filter(|&(index, (_, &tag))| is_kept(index, tag)).map(|(_, (&corners, &tag))| (corners, tag));
        (self.mesh.triangles, self.tags) = kept.unzip();
    }

    /// For each triangle, a number that those of its connected part share.
    pub fn components(&self) -> Vec<u32> {
        let mut parents: Vec<u32> = (0..self.mesh.positions.len() as u32).collect();
        for corners in &self.mesh.triangles {
            let [first, second, third] = corners.map(|corner| root(&mut parents, corner));
            parents[second as usize] = first;
            parents[third as usize] = first;
        }
        self.mesh.triangles.iter().map(|corners| root(&mut parents, corners[0])).collect()
    }

    /// Ready to be written. Vertices before `first_new` are known to be apart.
    pub fn finished(mut self, first_new: usize, surface: &Surface) -> Self {
        keep_apart(&mut self.mesh.positions, first_new, surface);
        drop_unused_vertices(&mut self.mesh);
        self
    }
}

pub(super) fn bounds(positions: impl IntoIterator<Item = DVec3>) -> [DVec3; 2] {
    positions.into_iter().fold([DVec3::INFINITY, DVec3::NEG_INFINITY], |[low, high], own| [low.min(own), high.max(own)])
}

pub(super) fn drop_unused_vertices(mesh: &mut TriangleMesh) {
    let mut new_index = vec![u32::MAX; mesh.positions.len()];
    mesh.triangles.iter().flatten().for_each(|&vertex| new_index[vertex as usize] = 0);
    let mut kept = 0;
    for (vertex, index) in new_index.iter_mut().enumerate().filter(|entry| *entry.1 == 0) {
        (mesh.positions[kept], *index) = (mesh.positions[vertex], kept as u32);
        kept += 1;
    }
    mesh.positions.truncate(kept);
    mesh.triangles.iter_mut().flatten().for_each(|vertex| *vertex = new_index[*vertex as usize]);
}

/// Whole numbers give points that are spread evenly over the cube from -1 to 1.
pub(super) fn scatter(number: f64) -> DVec3 {
    (DVec3::new(0.819_172_513, 0.671_043_607, 0.549_700_478) * number).fract() * 2.0 - 1.0
}

/// STL has no indices, so readers merge vertices that round alike, and that would pinch the mesh.
/// Of two such vertices the later is moved by a few roundings.
fn keep_apart(positions: &mut [DVec3], first_new: usize, surface: &Surface) {
    let (size, origin) = (surface.size(), surface.local_origin());
    // Common readers also merge on a grid of 1e-8.
    let grid = if size > 1e-4 { 1e-8 } else { size * 1e-8 };
    let key = |own: DVec3| (((own - origin).as_vec3().as_dvec3() / grid).round() + 0.0).to_array().map(f64::to_bits);
    let [low, high] = bounds(positions[first_new..].iter().copied());
    let margin = 1e-5 * size.max((low - origin).abs().max((high - origin).abs()).max_element());
    let mut taken = FxHashSet::default();
    for position in positions.iter_mut().filter(|own| own.cmpge(low - margin).all() && own.cmple(high + margin).all()) {
        let home = *position;
        let rounding = (home - origin).abs().max_element() * f64::from(f32::EPSILON);
        let step = rounding.max(2.0 * grid).max(2.0 * f64::EPSILON * origin.abs().max_element());
        let mut attempt = 0.0_f64;
        while !taken.insert(key(*position)) {
            attempt += 1.0;
            *position = home + scatter(attempt) * step * attempt.sqrt();
        }
    }
}
