//! Faces that are given twice, back to back: fins, and the wall between two bodies that were not united.

use rustc_hash::FxHashMap;

use super::root;
use super::topology::{Edge, Face, FaceId, VertexId, edge};

fn key(face: &Face) -> [VertexId; 3] {
    let mut corners = face.corners;
    corners.sort_unstable();
    corners
}

fn edges([a, b, c]: [VertexId; 3]) -> [Edge; 3] {
    [edge(a, b), edge(b, c), edge(c, a)]
}

/// The faces that go with their `duplicates`, which are sorted, as they cancel them. Pairs only cancel where
/// they hang on a surface that is whole without them, so a two-sided sheet keeps one side.
pub(super) fn cancelled(faces: &[Face], duplicates: &[FaceId]) -> Vec<FaceId> {
    let mut balances: FxHashMap<[VertexId; 3], i32> =
        duplicates.iter().map(|face| (key(&faces[face.index()]), 0)).collect();
    for face in faces {
        let [first, second, _] = key(face);
        if let Some(balance) = balances.get_mut(&key(face)) {
            *balance += if face.runs(first, second) { 1 } else { -1 };
        }
    }
    let originals = (0..faces.len() as u32).map(FaceId).filter(|face| duplicates.binary_search(face).is_err());
    let (paired, single): (Vec<FaceId>, Vec<FaceId>) =
        originals.partition(|face| balances.get(&key(&faces[face.index()])) == Some(&0));

    let mut groups: Vec<u32> = (0..paired.len() as u32).collect();
    // For each edge of a pair: one of the pairs there, and the number of other faces.
    let mut on_edges: FxHashMap<Edge, (u32, usize)> = FxHashMap::default();
    for (face, pair) in paired.iter().zip(0..) {
        for own in edges(faces[face.index()].corners) {
            let (other, _) = *on_edges.entry(own).or_insert((pair, 0));
            let [own, other] = [pair, other].map(|pair| root(&mut groups, pair));
            groups[own as usize] = other;
        }
    }
    for own in single.iter().flat_map(|face| edges(faces[face.index()].corners)) {
        on_edges.entry(own).and_modify(|(_, others)| *others += 1);
    }
    let (mut is_attached, mut is_needed) = (vec![false; paired.len()], vec![false; paired.len()]);
    for (pair, others) in on_edges.into_values() {
        let group = root(&mut groups, pair) as usize;
        is_attached[group] |= others > 0;
        is_needed[group] |= others % 2 == 1;
    }
    let mut cancels = |pair: u32| {
        let group = root(&mut groups, pair) as usize;
        is_attached[group] && !is_needed[group]
    };
    paired.iter().zip(0..).filter(|&(_, pair)| cancels(pair)).map(|(&face, _)| face).collect()
}
