//! Removing slivers and needless vertices from an [`EditableMesh`].

use std::collections::VecDeque;
use std::f64::consts::PI;

use glam::DVec3;
use smallvec::SmallVec;

use super::editable::{EditableMesh, Turn, replaced, turns};
use super::triangle;

/// A sliver moves on by a face in each round, until it meets one that has room for it.
const MOST_ROUNDS: usize = 64;

impl<T: Copy> EditableMesh<T> {
    fn at(&self, corners: [u32; 3]) -> [DVec3; 3] {
        corners.map(|vertex| self.position(vertex))
    }

    /// Removes the triangles that are lower than `tolerance`, by collapsing a short edge or flipping the
    /// long one. Only `removable` vertices go, and no vertex moves.
    pub fn remove_slivers(&mut self, tolerance: f64, is_removable: impl Fn(u32) -> bool) {
        self.remove_slivers_among(self.faces().collect(), tolerance, is_removable);
    }

    /// The same, for these faces and the slivers that removing them makes.
    pub fn remove_slivers_among(&mut self, faces: Vec<u32>, tolerance: f64, is_removable: impl Fn(u32) -> bool) {
        self.mend_slivers(faces, tolerance, is_removable, false);
    }

    /// As [`remove_slivers`](Self::remove_slivers), and also collapses the short edges across fins and slits.
    /// Faces that then lie back to back go, and edges may be left with four faces.
    pub fn weld_and_remove_slivers(&mut self, tolerance: f64, is_removable: impl Fn(u32) -> bool) {
        self.mend_slivers(self.faces().collect(), tolerance, is_removable, true);
    }

    fn mend_slivers(
        &mut self,
        mut doubtful: Vec<u32>,
        tolerance: f64,
        is_removable: impl Fn(u32) -> bool,
        may_weld: bool,
    ) {
        for _ in 0..MOST_ROUNDS {
            let is_sliver = |mesh: &Self, face: u32| {
                mesh.has_face(face)
                    && mesh.corners(face).into_iter().any(&is_removable)
                    && triangle::altitude(mesh.triangle(face)) < tolerance
            };
            let slivers: Vec<u32> = doubtful.iter().copied().filter(|&face| is_sliver(self, face)).collect();
            let mut corners: Vec<u32> = slivers.iter().flat_map(|&face| self.corners(face)).collect();
            corners.sort_unstable();
            corners.dedup();
            doubtful = corners.into_iter().flat_map(|vertex| self.star(vertex)).copied().collect();
            doubtful.sort_unstable();
            doubtful.dedup();
            let mut has_changed = false;
            // Short edges go first, as a flip beside one only makes another sliver.
            for &face in &slivers {
                while self.has_face(face) && self.collapse_short_edge(face, tolerance, &is_removable, false) {
                    has_changed = true;
                }
            }
            for &face in &slivers {
                has_changed |= is_sliver(self, face) && self.flip_long_edge(face, tolerance);
            }
            for &face in slivers.iter().filter(|_| may_weld && !has_changed).collect::<Vec<_>>() {
                has_changed |= self.has_face(face) && self.collapse_short_edge(face, tolerance, &is_removable, true);
            }
            if !has_changed {
                return;
            }
        }
    }

    fn turns_by_length(&self, face: u32) -> [(f64, Turn); 3] {
        let mut edges =
            turns(self.corners(face)).map(|turn| (self.position(turn[0]).distance(self.position(turn[1])), turn));
        edges.sort_by(|a, b| a.0.total_cmp(&b.0));
        edges
    }

    fn collapse_short_edge(
        &mut self,
        face: u32,
        tolerance: f64,
        is_removable: impl Fn(u32) -> bool,
        may_weld: bool,
    ) -> bool {
        let short = self.turns_by_length(face).into_iter().filter(|&(length, _)| length < 2.0 * tolerance);
        let mut ways = short.flat_map(|(_, [a, b, _])| [(a.max(b), a.min(b)), (a.min(b), a.max(b))]);
        let Some((gone, kept)) = ways.find(|&(gone, kept)| {
            is_removable(gone) && if may_weld { !self.is_on_rim(gone) } else { self.can_collapse(gone, kept) }
        }) else {
            return false;
        };
        let moved: Vec<u32> = self.star(gone).to_vec();
        self.collapse(gone, kept);
        moved.into_iter().filter(|_| may_weld).for_each(|face| self.cancel(face));
        true
    }

    /// The sliver's area goes to the face beyond its long edge.
    fn flip_long_edge(&mut self, face: u32, tolerance: f64) -> bool {
        let [.., (_, turn @ [from, to, apex])] = self.turns_by_length(face);
        let Some((other, opposite)) = self.flippable(turn) else { return false };
        let old = [self.triangle(face), self.triangle(other)];
        let new = [[apex, from, opposite], [apex, opposite, to]].map(|corners| self.at(corners));
        let slivers =
            |pair: [[DVec3; 3]; 2]| pair.into_iter().filter(|&own| triangle::altitude(own) < tolerance).count();
        let angle = |corner: u32| {
            (self.position(from) - self.position(corner)).angle_between(self.position(to) - self.position(corner))
        };
        // Flips towards the Delaunay triangulation come to an end, as do those that leave fewer slivers.
        let is_delaunay = angle(apex) + angle(opposite) > PI + 1e-6;
        if slivers(new) > slivers(old) - usize::from(!is_delaunay) {
            return false;
        }
        self.flip(face, turn);
        *self.data_mut(face) = self.data(other);
        true
    }

    /// The faces that merging `gone` into `kept` would leave in its star, each with its new corners.
    pub fn after_collapse(&self, gone: u32, kept: u32) -> impl Iterator<Item = (u32, [u32; 3])> + Clone + '_ {
        let staying = self.star(gone).iter().filter(move |&&face| !self.corners(face).contains(&kept));
        staying.map(move |&face| (face, replaced(self.corners(face), gone, kept)))
    }

    /// Whether that merge keeps each face within `tolerance` of its plane, the right way up, and no sliver.
    pub fn keeps_shape(&self, gone: u32, kept: u32, tolerance: f64) -> bool {
        self.after_collapse(gone, kept).all(|(face, corners)| {
            let (old, new) = (self.triangle(face), self.at(corners));
            triangle::normal(new).is_some_and(|normal| {
                triangle::vector_area(old).dot(normal) > 0.0
                    && (self.position(gone) - new[0]).dot(normal).abs() <= tolerance
                    && triangle::altitude(new) >= triangle::altitude(old).min(4.0 * tolerance)
            })
        })
    }

    /// The neighbours that a vertex may merge into, nearest first, so that the lines between faces that
    /// differ stay within `tolerance`.
    fn heirs(&self, gone: u32, tolerance: f64, differ: impl Fn(T, T) -> bool) -> SmallVec<[u32; 16]> {
        let spoke = |&face: &u32| {
            let corners = self.corners(face);
            let slot = usize::from(corners[1] == gone) + 2 * usize::from(corners[2] == gone);
            (corners[(slot + 1) % 3], corners[(slot + 2) % 3], self.data(face))
        };
        let spokes: SmallVec<[(u32, u32, T); 16]> = self.star(gone).iter().map(spoke).collect();
        let is_line = |&&(end, _, left): &&(u32, u32, T)| {
            spokes.iter().find(|own| own.1 == end).is_none_or(|own| differ(left, own.2))
        };
        let mut heirs: SmallVec<[u32; 16]> = spokes.iter().filter(is_line).map(|own| own.0).collect();
        let middle = self.position(gone);
        match heirs[..] {
            [] => heirs.extend(spokes.iter().map(|own| own.0)),
            [a, b]
                if triangle::nearest_on_segment([self.position(a), self.position(b)], middle).distance(middle)
                    <= tolerance => {}
            _ => heirs.clear(),
        }
        heirs.sort_unstable_by(|&a, &b| {
            self.position(a).distance_squared(middle).total_cmp(&self.position(b).distance_squared(middle))
        });
        heirs
    }

    /// Merges each of these vertices into the nearest neighbour that `accept` agrees to, if any.
    /// The lines between faces that `differ` move by no more than `tolerance` each time.
    pub fn dissolve(
        &mut self,
        vertices: impl IntoIterator<Item = u32>,
        (tolerance, differ): (f64, impl Fn(T, T) -> bool),
        accept: impl Fn(&Self, u32, u32) -> bool,
    ) {
        let mut pending: VecDeque<u32> = vertices.into_iter().collect();
        let mut is_stuck = vec![false; self.positions.len()];
        while let Some(gone) = pending.pop_front() {
            let heirs = self.heirs(gone, tolerance, &differ);
            let Some(&kept) = heirs.iter().find(|&&kept| accept(self, gone, kept) && self.can_collapse(gone, kept))
            else {
                is_stuck[gone as usize] = !heirs.is_empty();
                continue;
            };
            let around = self.star(gone).iter().flat_map(|&face| self.corners(face));
            pending.extend(around.filter(|&other| std::mem::take(&mut is_stuck[other as usize])));
            self.collapse(gone, kept);
        }
    }
}
