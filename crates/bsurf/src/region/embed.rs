//! Making curves into edges of the mesh.

use std::collections::BTreeMap;

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::TriangleMesh;
use super::grid::{self, Spot};
use super::noding::{self, Segment};
use super::triangulate::{LocalSeam, Patchwork, triangulate};
use crate::control::checkpoint;
use crate::mesh::{FaceId, Mesh, SurfacePoint};
use crate::{Error, Path, Result};

pub(crate) const NO_TRIANGLE: u32 = u32::MAX;

/// Paths that follow each other. Those of an outline come back to their start.
pub(crate) struct Curve<'a> {
    pub parts: Vec<&'a Path>,
    pub outline: Option<u32>,
}

/// Each outline on an edge, with how much its winding is higher on the left.
pub(crate) type Steps = smallvec::SmallVec<[(u32, i32); 2]>;

/// An edge that curves run along.
pub(crate) struct Seam {
    /// The triangles to its left and right.
    pub sides: [u32; 2],
    pub steps: Steps,
}

/// The surface's vertices and untouched faces keep their indices; new ones follow them.
pub(crate) struct Embedding {
    pub mesh: TriangleMesh,
    /// The triangle beyond the edge opposite each corner.
    pub across: Vec<[u32; 3]>,
    /// For each triangle, a bit for each corner whose opposite edge is a seam.
    pub seam_bits: Vec<u8>,
    pub seams: Vec<Seam>,
    /// Curves along the mesh's boundary: the triangle there, and how much higher the windings are on its side.
    pub boundary_seams: Vec<(u32, Steps)>,
    /// The face that each triangle is part of.
    pub source: Vec<FaceId>,
    /// Where each new vertex is.
    pub added: Vec<SurfacePoint>,
}

/// An edge of the new mesh with its lower vertex first.
type Edge = [u32; 2];

impl Embedding {
    /// The vertices of the edge between two neighbouring triangles, in the first one's order.
    pub(super) fn shared_edge(&self, [own, other]: [u32; 2]) -> [u32; 2] {
        let slot = self.across[own as usize].iter().position(|&beyond| beyond == other).unwrap_or(0);
        [1, 2].map(|step| self.mesh.triangles[own as usize][(slot + step) % 3])
    }

    /// Where the ends of the edge between two neighbouring triangles lie.
    pub(super) fn shared_ends(&self, pair: [u32; 2]) -> [DVec3; 2] {
        self.shared_edge(pair).map(|vertex| self.mesh.positions[vertex as usize])
    }

    pub fn new(mesh: &Mesh, curves: &[Curve]) -> Result<Self> {
        let unresolved = || Error::Region("the curves are too tangled to embed exactly; move them a little".into());
        let divided: BTreeMap<FaceId, Vec<Segment>> =
            (segments_by_face(mesh, curves).ok_or_else(unresolved)?.into_par_iter())
                .map(|(face, segments)| Some((face, noding::divide(segments)?)))
                .collect::<Option<_>>()
                .ok_or_else(unresolved)?;
        let patchworks: Vec<(FaceId, Patchwork)> = (rim_spots(mesh, &divided).into_par_iter())
            .map(|(face, spots)| {
                Some((face, triangulate(mesh.triangle(face), spots, divided.get(&face).map_or(&[], |found| found))?))
            })
            .collect::<Option<_>>()
            .ok_or_else(unresolved)?;

        checkpoint();
        let mut embedding = Self {
            mesh: TriangleMesh {
                positions: mesh.vertices.iter().map(|vertex| vertex.position).collect(),
                triangles: mesh.faces.iter().map(|face| face.corners.map(|vertex| vertex.0)).collect(),
            },
            across: mesh.faces.iter().map(|face| face.across.map(|face| face.0)).collect(),
            seam_bits: vec![0; mesh.faces.len()],
            seams: Vec::new(),
            boundary_seams: Vec::new(),
            source: (0..mesh.faces.len() as u32).map(FaceId).collect(),
            added: Vec::new(),
        };
        let mut stitcher = Stitcher::default();
        for (face, patchwork) in &patchworks {
            embedding.replace_face(mesh, *face, patchwork, &mut stitcher);
        }
        embedding.stitch(mesh, stitcher).ok_or_else(unresolved)?;
        Ok(embedding)
    }

    fn replace_face(&mut self, mesh: &Mesh, face: FaceId, patchwork: &Patchwork, stitcher: &mut Stitcher) {
        checkpoint();
        let ids: Vec<u32> = patchwork.spots.iter().map(|&spot| self.vertex(mesh, face, spot, stitcher)).collect();
        // The first triangle takes the face's place.
        let count = self.source.len();
        let number = |local: usize| (if local == 0 { face.index() } else { count + local - 1 }) as u32;
        let total = count + patchwork.triangles.len() - 1;
        self.mesh.triangles.resize(total, [0; 3]);
        self.across.resize(total, [NO_TRIANGLE; 3]);
        self.seam_bits.resize(total, 0);
        self.source.resize(total, face);
        for (local, (corners, across)) in patchwork.triangles.iter().zip(&patchwork.across).enumerate() {
            self.mesh.triangles[number(local) as usize] = corners.map(|corner| ids[corner]);
            self.across[number(local) as usize] = across.map(|other| other.map_or(NO_TRIANGLE, number));
            for slot in (0..3).filter(|&slot| across[slot].is_none()) {
                let [a, b] = [1, 2].map(|step| corners[(slot + step) % 3]);
                let [from, to] = [a, b].map(|corner| grid::weights(patchwork.spots[corner]));
                let beyond =
                    (0..3).find(|&rim| from[rim] == 0 && to[rim] == 0).map_or(face, |rim| mesh[face].across[rim]);
                if beyond != FaceId::NONE {
                    let edge = [ids[a].min(ids[b]), ids[a].max(ids[b])];
                    stitcher.sides.push((edge, [face.min(beyond), face.max(beyond)], number(local), slot));
                }
            }
        }
        for LocalSeam { ends, sides, steps } in &patchwork.seams {
            if let [Some(left), Some(right)] = *sides {
                for (own, other) in [(left, right), (right, left)] {
                    let slot = patchwork.across[own].iter().position(|&beyond| beyond == Some(other));
                    self.seam_bits[number(own) as usize] |= 1 << slot.expect("neighbours know each other");
                }
                self.seams.push(Seam { sides: [left, right].map(number), steps: steps.clone() });
            } else {
                let [from, to] = ends.map(|end| grid::weights(patchwork.spots[end]));
                let is_boundary = |rim: usize| from[rim] == 0 && to[rim] == 0 && mesh[face].across[rim] == FaceId::NONE;
                if let Some(own) = sides[0].or(sides[1]).filter(|_| (0..3).any(is_boundary)) {
                    let sign = if sides[0].is_some() { 1 } else { -1 };
                    self.boundary_seams
                        .push((number(own), steps.iter().map(|&(outline, step)| (outline, step * sign)).collect()));
                }
                let [a, b] = ends.map(|end| ids[end]);
                let turned = steps.iter().map(|&(outline, step)| (outline, if a < b { step } else { -step }));
                stitcher.steps.entry([a.min(b), a.max(b)]).or_default().extend(turned);
            }
        }
    }

    fn vertex(&mut self, mesh: &Mesh, face: FaceId, spot: Spot, stitcher: &mut Stitcher) -> u32 {
        let (point, weights) = (grid::point(face, spot), grid::weights(spot));
        let mut add = || {
            self.mesh.positions.push(mesh.position(point));
            self.added.push(point);
            self.mesh.positions.len() as u32 - 1
        };
        match (point.corner(), weights.iter().position(|&weight| weight == 0)) {
            (Some(slot), _) => mesh[face].corners[slot].0,
            (None, Some(slot)) => {
                let (a, b) = mesh[face].opposite(slot);
                *stitcher
                    .on_edges
                    .entry(([a.min(b).0, a.max(b).0], weights[mesh[face].slot(a.min(b))]))
                    .or_insert_with(add)
            }
            (None, None) => add(),
        }
    }

    /// Links the new triangles to each other and to untouched neighbours. `None` if any edge is left open.
    fn stitch(&mut self, mesh: &Mesh, Stitcher { mut sides, mut steps, .. }: Stitcher) -> Option<()> {
        sides.par_sort_unstable();
        for group in sides.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (edge, faces, first, first_slot) = group[0];
            let (second, second_slot) = match *group {
                [_, (.., triangle, slot)] => (triangle, slot),
                [_] => {
                    let own = self.source[first as usize];
                    let other = *faces.iter().find(|&&face| face != own)?;
                    let is_untouched = self.mesh.triangles[other.index()] == mesh[other].corners.map(|vertex| vertex.0);
                    is_untouched.then_some((other.0, mesh[other].slot_facing(&mesh[own])))?
                }
                _ => return None,
            };
            let seam = steps.get_mut(&edge).map(std::mem::take);
            for (triangle, slot, other) in [(first, first_slot, second), (second, second_slot, first)] {
                self.across[triangle as usize][slot] = other;
                self.seam_bits[triangle as usize] |= u8::from(seam.is_some()) << slot;
            }
            let first_is_left = self.mesh.triangles[first as usize][(first_slot + 1) % 3] == edge[0];
            self.seams.extend(
                seam.map(|steps| Seam { sides: if first_is_left { [first, second] } else { [second, first] }, steps }),
            );
        }
        Some(())
    }

    /// The neighbour opposite a corner, unless a seam or a boundary is there.
    pub fn within_patch(&self, triangle: usize, slot: usize) -> Option<usize> {
        let other = self.across[triangle][slot];
        (other != NO_TRIANGLE && self.seam_bits[triangle] >> slot & 1 == 0).then_some(other as usize)
    }
}

#[derive(Default)]
struct Stitcher {
    /// New vertices by their old edge and their weight for its lower end.
    on_edges: FxHashMap<(Edge, i64), u32>,
    /// Each side of a new triangle that is on an old edge: its edge, the old faces on both sides, the triangle and the slot.
    sides: Vec<(Edge, [FaceId; 2], u32, usize)>,
    steps: FxHashMap<Edge, Steps>,
}

/// Each point is rounded once and handed on, so that a curve has no gap where it changes faces.
fn segments_by_face(mesh: &Mesh, curves: &[Curve]) -> Option<FxHashMap<FaceId, Vec<Segment>>> {
    let mut by_face: FxHashMap<FaceId, Vec<Segment>> = FxHashMap::default();
    for curve in curves {
        let start = curve.parts[0].start();
        let (mut face, mut at) = (start.face, grid::round(start.bary));
        let stops = curve.parts.iter().flat_map(|path| &path.pieces).map(|piece| piece.end());
        for stop in stops.chain(curve.outline.map(|_| start)) {
            let ends = [grid::share(mesh, face, at, stop.face)?, grid::round(stop.bary)];
            if ends[0] != ends[1] {
                by_face.entry(stop.face).or_default().push(Segment { ends, outline: curve.outline });
            }
            (face, at) = (stop.face, ends[1]);
        }
    }
    Some(by_face)
}

/// Every face to be triangulated, with its corners and the points that neighbours put on its edges.
fn rim_spots(mesh: &Mesh, divided: &BTreeMap<FaceId, Vec<Segment>>) -> BTreeMap<FaceId, Vec<Spot>> {
    let mut rims: BTreeMap<FaceId, Vec<Spot>> = divided.keys().map(|&face| (face, grid::CORNERS.to_vec())).collect();
    for (&face, segments) in divided {
        for spot in segments.iter().flat_map(|segment| segment.ends).filter(|spot| !grid::CORNERS.contains(spot)) {
            if let Some(slot) = grid::weights(spot).iter().position(|&weight| weight == 0) {
                mesh.for_each_across(face, slot, |other| {
                    rims.entry(other)
                        .or_insert_with(|| grid::CORNERS.to_vec())
                        .extend(grid::share(mesh, face, spot, other));
                });
            }
        }
    }
    rims
}
