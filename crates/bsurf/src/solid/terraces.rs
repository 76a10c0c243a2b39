//! The vertices and walls of a relief that has several heights.
//!
//! Think of it as layers, each standing on the one below. Round a vertex of the surface, the
//! triangles at least as high as a layer fall into fans, and each fan has a top vertex of its own.
//! So parts that touch at a point share no edge, and walls meet without T-junctions.

use crate::mesh::root;

/// A vertex above or below one of the surface.
pub(super) struct Top {
    pub foot: u32,
    pub height: f64,
    /// The next vertex on the way to the foot, unless that is the foot itself.
    pub below: Option<u32>,
}

pub(super) struct Terraces {
    /// Each comes before the one below it.
    pub tops: Vec<Top>,
    /// The tops at the corners of each raised triangle.
    pub corners: Vec<[u32; 3]>,
}

impl Terraces {
    /// `raised` is sorted, and `heights` has the height of each of those, which is not zero.
    pub fn new(
        triangles: &[[u32; 3]],
        raised: &[usize],
        heights: &[f64],
        neighbour: impl Fn(usize, usize) -> Option<usize>,
    ) -> Self {
        let mut order: Vec<usize> = (0..raised.len()).collect();
        order.sort_by(|&a, &b| heights[b].abs().total_cmp(&heights[a].abs()).then(heights[a].total_cmp(&heights[b])));
        let mut terraces = Self { tops: Vec::new(), corners: vec![[0; 3]; raised.len()] };
        let mut fans: Vec<u32> = (0..3 * raised.len() as u32).collect();
        // For the root corner of each fan, its lowest top so far.
        let mut lowest: Vec<Option<u32>> = vec![None; fans.len()];
        for layer in order.chunk_by(|&a, &b| heights[a] == heights[b]) {
            let height = heights[layer[0]];
            let mut standing: Vec<(u32, u32)> = Vec::new();
            for (&index, slot) in layer.iter().flat_map(|index| (0..3).map(move |slot| (index, slot))) {
                let other = neighbour(raised[index], slot).and_then(|other| raised.binary_search(&other).ok());
                let Some(other) = other.filter(|&other| heights[other] / height >= 1.0) else { continue };
                for end in [(slot + 1) % 3, (slot + 2) % 3] {
                    let vertex = triangles[raised[index]][end];
                    let Some(same) = triangles[raised[other]].iter().position(|&own| own == vertex) else { continue };
                    let [own, joined] =
                        [3 * index + end, 3 * other + same].map(|corner| root(&mut fans, corner as u32));
                    standing.extend(lowest[joined as usize].take().map(|top| (top, own)));
                    fans[joined as usize] = own;
                }
            }
            for (&index, slot) in layer.iter().flat_map(|index| (0..3).map(move |slot| (index, slot))) {
                let fan = root(&mut fans, (3 * index + slot) as u32) as usize;
                terraces.corners[index][slot] = *lowest[fan].get_or_insert_with(|| {
                    terraces.tops.push(Top { foot: triangles[raised[index]][slot], height, below: None });
                    terraces.tops.len() as u32 - 1
                });
            }
            for (top, corner) in standing {
                terraces.tops[top as usize].below = lowest[root(&mut fans, corner) as usize];
            }
        }
        terraces
    }

    /// A top, and those below it.
    pub fn column(&self, top: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(top), |&top| self.tops[top as usize].below)
    }
}

/// Fills the wall between two columns of vertices, each from the top down. The relief is on the left
/// of the way from the first to the second.
pub(super) fn wall(first: &[u32], second: &[u32], triangles: &mut Vec<[u32; 3]>) {
    let foot = first[first.len() - 1];
    triangles.extend(second.windows(2).map(|pair| [foot, pair[1], pair[0]]));
    triangles.extend(first.windows(2).map(|pair| [pair[1], second[0], pair[0]]));
}
