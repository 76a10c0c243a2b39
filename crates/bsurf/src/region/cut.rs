//! Taking the surface apart along its curves.

use rayon::prelude::*;

use super::corners::split_vertices;
use super::{Regions, TriangleMesh};

impl Regions {
    /// The patches as meshes of their own, largest first. A curve that does not divide its
    /// patch leaves a slit in it.
    pub fn cut(&self) -> Vec<TriangleMesh> {
        let mut patches: Vec<(f64, Vec<usize>)> = self.labels.areas.iter().map(|&area| (area, Vec::new())).collect();
        for (triangle, &patch) in self.labels.patch_of.iter().enumerate() {
            patches[patch as usize].1.push(triangle);
        }
        patches.sort_by(|a, b| b.0.total_cmp(&a.0));
        patches.par_iter().map(|(_, members)| self.sheet(members)).collect()
    }

    /// The triangles of a patch, with its slits open.
    pub(crate) fn sheet(&self, members: &[usize]) -> TriangleMesh {
        let whole = self.mesh();
        let joined = |triangle, slot| self.embedding.within_patch(triangle, slot);
        let (triangles, vertices) = split_vertices(members, |triangle| whole.triangles[triangle], joined);
        let positions = vertices.into_iter().map(|vertex| whole.positions[vertex as usize]).collect();
        TriangleMesh { positions, triangles }
    }
}
