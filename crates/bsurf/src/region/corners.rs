//! Splitting vertices where some edges no longer join their triangles.

use crate::mesh::root;

/// Gives the corners at one vertex the same number if joined edges connect them round it.
/// `joined(triangle, slot)` is the triangle beyond the edge opposite a corner. `triangles` is
/// sorted. Returns each corner's number, and the vertex that each number stands for.
pub(crate) fn split_vertices(
    triangles: &[usize],
    corners: impl Fn(usize) -> [u32; 3],
    joined: impl Fn(usize, usize) -> Option<usize>,
) -> (Vec<[u32; 3]>, Vec<u32>) {
    let mut parent: Vec<u32> = (0..triangles.len() as u32 * 3).collect();
    for (index, &triangle) in triangles.iter().enumerate() {
        for slot in 0..3 {
            let other = joined(triangle, slot).filter(|&other| other < triangle);
            let Some(other_index) = other.and_then(|other| triangles.binary_search(&other).ok()) else { continue };
            for end in [(slot + 1) % 3, (slot + 2) % 3] {
                if let Some(same) =
                    corners(triangles[other_index]).iter().position(|&vertex| vertex == corners(triangle)[end])
                {
                    let [a, b] =
                        [index * 3 + end, other_index * 3 + same].map(|corner| root(&mut parent, corner as u32));
                    parent[a.max(b) as usize] = a.min(b);
                }
            }
        }
    }
    let (mut numbers, mut vertices) = (vec![0; parent.len()], Vec::new());
    for corner in 0..parent.len() {
        let first = root(&mut parent, corner as u32) as usize;
        numbers[corner] = if first == corner { vertices.len() as u32 } else { numbers[first] };
        vertices.extend((first == corner).then(|| corners(triangles[corner / 3])[corner % 3]));
    }
    (numbers.as_chunks().0.to_vec(), vertices)
}
