//! Finding each face's neighbours.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::topology::{Edge, Face, FaceId, Vertex, VertexId, edge};
use super::triangle;

/// A face's edge, named by the opposite corner.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Side(u32);

impl Side {
    fn face(self) -> FaceId {
        FaceId(self.0 >> 2)
    }

    fn slot(self) -> usize {
        (self.0 & 3) as usize
    }
}

#[derive(Default)]
pub(super) struct Oddities {
    pub junctions: FxHashMap<Edge, Vec<FaceId>>,
    /// Faces with the same corners as an earlier one. The links are not final while there are any.
    pub duplicates: Vec<FaceId>,
}

/// Fills in `across` for every face.
pub(super) fn link(vertices: &[Vertex], faces: &mut [Face]) -> Oddities {
    let (starts, mut sides) = sides_by_lower_vertex(vertices.len(), faces);
    let across: Vec<AtomicU32> = (0..faces.len() * 3).into_par_iter().map(|_| AtomicU32::new(FaceId::NONE.0)).collect();
    let join = |a: Side, b: Side| {
        across[a.face().index() * 3 + a.slot()].store(b.face().0, Relaxed);
        across[b.face().index() * 3 + b.slot()].store(a.face().0, Relaxed);
    };
    let apex = |side: Side| faces[side.face().index()].corners[side.slot()];

    const BLOCK: usize = 1 << 14;
    let mut rest = sides.as_mut_slice();
    let mut blocks = Vec::new();
    for first in (0..vertices.len()).step_by(BLOCK) {
        let bounds = &starts[first..=(first + BLOCK).min(vertices.len())];
        let length = (bounds[bounds.len() - 1] - bounds[0]) as usize;
        blocks.push((bounds, rest.split_off_mut(..length).expect("the blocks cover the sides")));
    }
    let crowded: Vec<Vec<Side>> = (blocks.into_par_iter())
        .flat_map_iter(|(bounds, block)| {
            let mut crowded = Vec::new();
            for range in bounds.windows(2) {
                let bucket = &mut block[(range[0] - bounds[0]) as usize..(range[1] - bounds[0]) as usize];
                bucket.sort_unstable();
                for on_edge in bucket.chunk_by(|a, b| a.0 == b.0) {
                    match *on_edge {
                        [_] => {}
                        [(_, a), (_, b)] if apex(a) != apex(b) => join(a, b),
                        _ => crowded.push(on_edge.iter().map(|entry| entry.1).collect()),
                    }
                }
            }
            crowded
        })
        .collect();

    let mut oddities = Oddities::default();
    for mut on_edge in crowded {
        on_edge.sort_by_key(|&side| apex(side));
        let repeats = on_edge.windows(2).filter(|pair| apex(pair[0]) == apex(pair[1]));
        oddities.duplicates.extend(repeats.map(|pair| pair[1].face()));
        if oddities.duplicates.is_empty() {
            pair_sheets(vertices, faces, &on_edge, join);
            let (a, b) = faces[on_edge[0].face().index()].opposite(on_edge[0].slot());
            oddities.junctions.insert(edge(a, b), on_edge.iter().map(|side| side.face()).collect());
        }
    }
    (faces.par_iter_mut().zip(across.par_chunks_exact(3)))
        .for_each(|(face, links)| face.across = [0, 1, 2].map(|slot| FaceId(links[slot].load(Relaxed))));
    oddities
}

/// A counting sort of all sides, each with its higher vertex.
fn sides_by_lower_vertex(vertex_count: usize, faces: &[Face]) -> (Vec<u32>, Vec<(u32, Side)>) {
    let edges = |face: &Face| [0, 1, 2].map(|slot| face.opposite(slot)).map(|(a, b)| edge(a, b));
    let mut starts = vec![0; vertex_count + 2];
    for (low, _) in faces.iter().flat_map(edges) {
        starts[low.index() + 2] += 1;
    }
    for index in 1..starts.len() {
        starts[index] += starts[index - 1];
    }
    let mut sides = vec![(0, Side(0)); faces.len() * 3];
    for (index, face) in faces.iter().enumerate() {
        for (slot, (low, VertexId(high))) in edges(face).into_iter().enumerate() {
            let cursor = &mut starts[low.index() + 1];
            sides[*cursor as usize] = (high, Side((index << 2 | slot) as u32));
            *cursor += 1;
        }
    }
    (starts, sides)
}

/// Decides which faces on a junction continue each other: those wound alike, flattest first. A sliver's
/// normal says nothing, so it comes last.
fn pair_sheets(vertices: &[Vertex], faces: &[Face], on_edge: &[Side], join: impl Fn(Side, Side)) {
    // Past this many faces the choice means nothing, and its cost is quadratic.
    let on_edge = &on_edge[..on_edge.len().min(16)];
    let face = |index: usize| &faces[on_edge[index].face().index()];
    let corners = |index: usize| face(index).corners.map(|vertex| vertices[vertex.index()].position);
    let normal = |index| triangle::normal(corners(index)).unwrap_or_default();
    let penalty =
        |index| if triangle::altitude(corners(index)) < 1e-5 * triangle::length(corners(index)) { 2.0 } else { 0.0 };
    let tail = |index: usize| face(index).opposite(on_edge[index].slot()).0;
    let mut pairs: Vec<(f64, usize, usize)> = (0..on_edge.len())
        .flat_map(|a| (0..a).map(move |b| (a, b)))
        .filter(|&(a, b)| tail(a) != tail(b))
        .map(|(a, b)| (penalty(a) + penalty(b) - normal(a).dot(normal(b)), a, b))
        .collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut taken = vec![false; on_edge.len()];
    for (_, a, b) in pairs {
        if !taken[a] && !taken[b] {
            (taken[a], taken[b]) = (true, true);
            join(on_edge[a], on_edge[b]);
        }
    }
}
