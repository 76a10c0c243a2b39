//! Merging vertices: equal ones, then near ones across cracks.

use crate::control::checkpoint;
use glam::{DVec3, I64Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::morton::Morton;
use super::topology::{Face, FaceId, Vertex, VertexId};

/// The widest crack that is closed, as a share of the mesh's diagonal.
const CRACK: f64 = 1e-5;
/// A vertex moves at most this share of its shortest open edge, which spares small real holes.
const SHARE_OF_EDGE: f64 = 0.2;

/// Copies the vertices that objects share, and gives the object of each. Empty if `objects` is.
pub(super) fn share_out(positions: &mut Vec<[f64; 3]>, triangles: &mut [[u32; 3]], objects: &[u32]) -> Vec<u32> {
    let mut owners: Vec<Option<u32>> = vec![None; if objects.is_empty() { 0 } else { positions.len() }];
    let mut copies: FxHashMap<(u32, u32), u32> = FxHashMap::default();
    for (corners, &object) in triangles.iter_mut().zip(objects) {
        for vertex in corners {
            if *owners[*vertex as usize].get_or_insert(object) != object {
                *vertex = *copies.entry((*vertex, object)).or_insert_with(|| {
                    positions.push(positions[*vertex as usize]);
                    owners.push(Some(object));
                    positions.len() as u32 - 1
                });
            }
        }
    }
    owners.into_iter().map(Option::unwrap_or_default).collect()
}

/// The distinct used positions of each owner in Morton order, and the new id of each old position.
pub(super) fn merge_equal(
    positions: &[[f64; 3]],
    used: &[bool],
    owners: &[u32],
    morton: &Morton,
) -> (Vec<Vertex>, Vec<VertexId>) {
    // Adding zero turns -0 into 0.
    let bits = |index: u32| (positions[index as usize].map(|x| (x + 0.0).to_bits()), owners.get(index as usize));
    let mut order: Vec<(u64, u32)> =
        (positions.par_iter().enumerate()).map(|(index, &p)| (morton.key(p.into()), index as u32)).collect();
    checkpoint();
    order.retain(|&(_, index)| used[index as usize]);
    let by_bits = |first: u32, second: u32| {
        checkpoint();
        bits(first).cmp(&bits(second))
    };
    order.par_sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| by_bits(a.1, b.1)));

    let mut vertices = Vec::new();
    let mut new_id = vec![VertexId(0); positions.len()];
    for equal in order.chunk_by(|a, b| a.0 == b.0 && bits(a.1) == bits(b.1)) {
        checkpoint();
        for &(_, index) in equal {
            new_id[index as usize] = VertexId(vertices.len() as u32);
        }
        vertices.push(Vertex { position: DVec3::from(positions[equal[0].1 as usize]) + 0.0, excess: 0.0 });
    }
    vertices.shrink_to_fit();
    (vertices, new_id)
}

/// For each boundary vertex that lies across a crack from an earlier one, that earlier vertex.
pub(super) fn find_cracks(
    vertices: &[Vertex],
    faces: &[Face],
    [low, high]: [DVec3; 2],
) -> FxHashMap<VertexId, VertexId> {
    // Files far from the origin were rounded more coarsely than their size suggests.
    let rounding = low.abs().max(high.abs()).max_element() * f64::from(f32::EPSILON) * 2.0;
    let size = low.distance(high);
    let width = (size * CRACK).max(rounding.min(size * 1e-3));
    let at = |vertex: VertexId| vertices[vertex.index()].position;

    let mut open: Vec<(VertexId, f64)> = Vec::new();
    for face in faces {
        for slot in (0..3).filter(|&slot| face.across[slot] == FaceId::NONE) {
            let (a, b) = face.opposite(slot);
            let reach = (at(a).distance(at(b)) * SHARE_OF_EDGE).min(width);
            open.extend([(a, reach), (b, reach)]);
        }
    }
    open.par_sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    open.dedup_by_key(|entry| entry.0);

    let cell = |p: DVec3| ((p - low) / (4.0 * width)).floor().as_i64vec3();
    let mut kept: FxHashMap<I64Vec3, Vec<(VertexId, f64)>> = FxHashMap::default();
    let mut merged = FxHashMap::default();
    for (vertex, reach) in open {
        let (from, to) = (cell(at(vertex) - reach), cell(at(vertex) + reach));
        let cells = (from.x..=to.x)
            .flat_map(|x| (from.y..=to.y).flat_map(move |y| (from.z..=to.z).map(move |z| I64Vec3::new(x, y, z))));
        // The cap keeps a crowd of tiny loose triangles from taking quadratic time.
        let near = (cells.filter_map(|key| kept.get(&key)).flat_map(|list| list.iter().rev().take(64)))
            .find(|&&(other, other_reach)| at(other).distance(at(vertex)) <= reach.min(other_reach));
        match near {
            Some(&(other, _)) => drop(merged.insert(vertex, other)),
            None => kept.entry(cell(at(vertex))).or_default().push((vertex, reach)),
        }
    }
    merged
}
