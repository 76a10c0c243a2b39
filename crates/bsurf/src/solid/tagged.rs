//! A mesh whose triangles remember what they are part of.

use glam::DVec3;
use rustc_hash::FxHashSet;

use crate::TriangleMesh;
use crate::mesh::root;

/// The tag of the body's own surface.
pub(super) const BODY: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(super) struct Tagged {
    pub mesh: TriangleMesh,
    pub tags: Vec<u32>,
}

impl Tagged {
    pub fn body(mesh: TriangleMesh) -> Self {
        Self { tags: vec![BODY; mesh.triangles.len()], mesh }
    }

    /// Gives this tag to the triangles that have none yet.
    pub fn tag_rest(&mut self, tag: u32) {
        self.tags.resize(self.mesh.triangles.len(), tag);
    }

    pub fn turn_inside_out(&mut self) {
        for triangle in &mut self.mesh.triangles {
            triangle.swap(1, 2);
        }
    }

    pub fn retain(&mut self, is_kept: impl Fn(usize, u32) -> bool) {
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
    pub fn finished(mut self, first_new: usize, size: f64) -> Self {
        keep_apart(&mut self.mesh.positions, first_new, size);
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

/// STL has no indices, so readers merge vertices that round alike, and that would pinch the mesh.
/// Of two such vertices the later is moved by a few roundings.
fn keep_apart(positions: &mut [DVec3], first_new: usize, size: f64) {
    // Common readers also merge on a grid of 1e-8.
    let grid = if size > 1e-4 { 1e-8 } else { size * 1e-8 };
    let [low, high] = bounds(positions[first_new..].iter().copied());
    let margin = 1e-5 * size.max(low.abs().max(high.abs()).max_element());
    let mut taken = FxHashSet::default();
    for position in positions.iter_mut().filter(|own| own.cmpge(low - margin).all() && own.cmple(high + margin).all()) {
        let (home, step) = (*position, (position.abs().max_element() * f64::from(f32::EPSILON)).max(2.0 * grid));
        let mut attempt = 0.0_f64;
        while !taken.insert(((position.as_vec3().as_dvec3() / grid).round() + 0.0).to_array().map(f64::to_bits)) {
            attempt += 1.0;
            let scatter = (DVec3::new(0.819_172_513, 0.671_043_607, 0.549_700_478) * attempt).fract() * 2.0 - 1.0;
            *position = home + scatter * step * attempt.sqrt();
        }
    }
}
