//! The rings that directed edges make.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

/// None passes a vertex twice, and edges that lead nowhere are left out. An edge may be given several times.
/// With `is_two_way`, it uses up its reverse.
pub(super) fn cycles(edges: impl IntoIterator<Item = [u32; 2]>, is_two_way: bool) -> Vec<Vec<u32>> {
    let mut left: BTreeMap<[u32; 2], u32> = BTreeMap::new();
    edges.into_iter().for_each(|edge| *left.entry(edge).or_default() += 1);
    let mut rings = Vec::new();
    while let Some((&[start, _], _)) = left.first_key_value() {
        let mut walk = vec![start];
        let mut places = FxHashMap::from_iter([(start, 0)]);
        while let Some(&from) = walk.last() {
            let Some((&[_, to], _)) = left.range([from, 0]..=[from, u32::MAX]).next() else {
                places.remove(&from);
                walk.pop();
                continue;
            };
            take(&mut left, [from, to]);
            if is_two_way {
                take(&mut left, [to, from]);
            }
            if let Some(&place) = places.get(&to) {
                let ring = walk.split_off(place);
                ring.iter().for_each(|vertex| _ = places.remove(vertex));
                rings.push(ring);
            }
            places.insert(to, walk.len());
            walk.push(to);
        }
    }
    rings
}

/// Counts an edge once less.
pub(super) fn take<E: Ord>(counts: &mut BTreeMap<E, u32>, edge: E) {
    if let Some(count) = counts.remove(&edge).filter(|&count| count > 1) {
        counts.insert(edge, count - 1);
    }
}
