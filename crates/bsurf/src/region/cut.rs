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
        let whole = self.mesh();
        (patches.par_iter())
            .map(|(_, members)| {
                let joined = |triangle, slot| self.embedding.within_patch(triangle, slot);
                let (triangles, vertices) = split_vertices(members, |triangle| whole.triangles[triangle], joined);
                TriangleMesh {
                    positions: vertices.into_iter().map(|vertex| whole.positions[vertex as usize]).collect(),
                    triangles,
                }
            })
            .collect()
    }
}
