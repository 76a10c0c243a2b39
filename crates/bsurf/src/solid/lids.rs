//! Closing the cracks and small holes of a body where a tool meets them, so that it has an inside there.

use std::collections::{BTreeMap, BTreeSet};

use super::cycles::{cycles, take};
use crate::Surface;
use crate::mesh::boxes::{self, Bounds};
use crate::mesh::{FaceId, VertexId, triangle};

/// A boundary whose lid has more than this share of the surface's area is the edge of a sheet, and no hole.
const LARGEST: f64 = 0.1;
/// Lids take time that is quadratic in the number of their corners.
const MOST_CORNERS: usize = 2000;

/// What closes some holes.
#[derive(Default)]
pub(crate) struct Lids {
    pub triangles: Vec<[VertexId; 3]>,
    /// Faces that hang on the surface, so that their lid would be themselves. In order.
    pub strays: Vec<FaceId>,
}

impl Lids {
    /// For the holes in these shells that reach into a box. `faces` are those that do.
    pub fn within(surface: &Surface, shells: &[u32], faces: &[FaceId], bounds: Bounds) -> Self {
        let mut lids = Self::default();
        if surface.report().is_watertight() || faces.is_empty() {
            return lids;
        }
        let mesh = &surface.mesh;
        let open = open_edges(surface, shells);
        let is_near =
            |ring: &Vec<VertexId>| boxes::overlap(bounds, boxes::bounds(ring.iter().map(|&vertex| mesh[vertex])));
        for lid in rings(open)
            .into_iter()
            .filter(|ring| ring.len() <= MOST_CORNERS && is_near(ring))
            .map(|ring| lid(surface, ring))
        {
            let triangles = || lid.iter().map(|corners| corners.map(|vertex| mesh[vertex]));
            if triangles().map(triangle::area).sum::<f64>() < LARGEST * surface.report().area
                && triangles().any(|own| boxes::may_hold(bounds, own))
            {
                lids.triangles.extend(lid);
            }
        }
        lids.cancel_strays(surface, faces);
        lids
    }

    /// A face and a lid that lie back to back both go.
    fn cancel_strays(&mut self, surface: &Surface, faces: &[FaceId]) {
        let from_lowest =
            |[a, b, c]: [VertexId; 3]| [[a, b, c], [b, c, a], [c, a, b]].into_iter().min().unwrap_or([a, b, c]);
        let mut lids = BTreeSet::new();
        for &[a, b, c] in &self.triangles {
            if !lids.remove(&from_lowest([a, c, b])) {
                lids.insert(from_lowest([a, b, c]));
            }
        }
        for &face in faces {
            let [a, b, c] = surface.mesh[face].corners;
            self.strays.extend(lids.remove(&from_lowest([a, c, b])).then_some(face));
        }
        self.strays.sort_unstable();
        self.triangles = lids.into_iter().collect();
    }
}

/// Edges, with how many more faces run along each than against it.
type OpenEdges = BTreeMap<(VertexId, VertexId), u32>;

fn open_edges(surface: &Surface, shells: &[u32]) -> OpenEdges {
    let (mesh, mut open) = (&surface.mesh, OpenEdges::new());
    let faces = mesh.faces.iter().zip(&mesh.shell_of).filter(|(_, shell)| shells.contains(shell));
    for (face, slot) in faces.flat_map(|(face, _)| (0..3).map(move |slot| (face, slot))) {
        let (from, to) = face.opposite(slot);
        if face.across[slot] != FaceId::NONE && mesh[face.across[slot]].runs(to, from) {
            continue;
        }
        match open.contains_key(&(to, from)) {
            true => take(&mut open, (to, from)),
            false => *open.entry((from, to)).or_default() += 1,
        }
    }
    open
}

/// As many open edges arrive at a vertex as leave it, so they make rings. None passes a vertex twice.
fn rings(open: OpenEdges) -> Vec<Vec<VertexId>> {
    let edges = open.into_iter().flat_map(|((from, to), count)| std::iter::repeat_n([from.0, to.0], count as usize));
    cycles(edges, false).into_iter().map(|ring| ring.into_iter().map(VertexId).collect()).collect()
}

/// By cutting off the smallest ear each time, which zips a crack up.
fn lid(surface: &Surface, mut ring: Vec<VertexId>) -> Vec<[VertexId; 3]> {
    let mut triangles = Vec::new();
    while ring.len() >= 3 {
        let ear = |tip: usize| [tip + 1, tip, tip + ring.len() - 1].map(|place| ring[place % ring.len()]);
        let areas = (0..ring.len()).map(|tip| (triangle::area(ear(tip).map(|vertex| surface.mesh[vertex])), tip));
        let (_, tip) = areas.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        triangles.push(ear(tip));
        ring.remove(tip);
    }
    triangles
}
