//! Whether a mesh is a closed solid.

use glam::DVec3;
use rayon::prelude::*;

use crate::TriangleMesh;
use crate::mesh::editable::turns;

/// The middle of an edge that does not have exactly one face on each side, if there is such an edge.
/// Those between vertices before `first_doubtful` are known to be sound.
pub(super) fn open_edge(mesh: &TriangleMesh, first_doubtful: u32) -> Option<DVec3> {
    let sides = mesh.triangles.iter().flat_map(|&corners| turns(corners));
    let sides = sides.filter(|&[from, to, _]| from.max(to) >= first_doubtful);
    let mut edges: Vec<(u32, u32, bool)> = sides.map(|[from, to, _]| (from.min(to), from.max(to), from < to)).collect();
    edges.par_sort_unstable();
    let mut by_edge = edges.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
    let (from, to, _) = by_edge.find(|sides| !matches!(sides, [(_, _, false), (_, _, true)]))?[0];
    Some(mesh.positions[from as usize].midpoint(mesh.positions[to as usize]))
}
