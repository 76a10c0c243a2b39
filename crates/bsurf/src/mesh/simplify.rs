//! Removing slivers and needless vertices from an [`EditableMesh`].

use std::collections::VecDeque;
use std::f64::consts::PI;

use glam::DVec3;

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
        self.mend_slivers(tolerance, is_removable, false);
    }

    /// As [`remove_slivers`](Self::remove_slivers), and also collapses the short edges across fins and slits.
    /// Faces that then lie back to back go, and edges may be left with four faces.
    pub fn weld_and_remove_slivers(&mut self, tolerance: f64, is_removable: impl Fn(u32) -> bool) {
        self.mend_slivers(tolerance, is_removable, true);
    }

    fn mend_slivers(&mut self, tolerance: f64, is_removable: impl Fn(u32) -> bool, may_weld: bool) {
        for _ in 0..MOST_ROUNDS {
            let is_sliver = |mesh: &Self, face: u32| {
                mesh.has_face(face)
                    && mesh.corners(face).into_iter().any(&is_removable)
                    && triangle::altitude(mesh.triangle(face)) < tolerance
            };
            let slivers: Vec<u32> = self.faces().filter(|&face| is_sliver(self, face)).collect();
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

    /// Removes a face and one that lies back to back with it, if there is one.
    fn cancel(&mut self, face: u32) {
        let Some([a, b, c]) = self.has_face(face).then(|| self.corners(face)) else { return };
        let twin = self.beside(a, b).find(|&other| turns(self.corners(other)).contains(&[b, a, c]));
        twin.into_iter().flat_map(|twin| [face, twin]).for_each(|own| self.remove_face(own));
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

    /// Whether the lines between faces that differ stay within `tolerance` after that merge.
    pub fn keeps_lines(&self, gone: u32, kept: u32, tolerance: f64, differ: impl Fn(T, T) -> bool) -> bool {
        let is_on_line = |&other: &u32| {
            let mut sides = self.beside(gone, other).map(|face| self.data(face));
            sides.next().zip(sides.next()).is_none_or(|(left, right)| differ(left, right))
        };
        let mut ends = self.neighbours(gone);
        ends.retain(|other| is_on_line(other));
        match ends[..] {
            [] => true,
            [a, b] if a == kept || b == kept => {
                let [a, b, middle] = self.at([a, b, gone]);
                triangle::nearest_on_segment([a, b], middle).distance(middle) <= tolerance
            }
            _ => false,
        }
    }

    /// Merges each of these vertices into the nearest neighbour that `accept` agrees to, if any.
    /// A merge that it agrees to is made.
    pub fn dissolve(
        &mut self,
        vertices: impl IntoIterator<Item = u32>,
        mut accept: impl FnMut(&Self, u32, u32) -> bool,
    ) {
        let mut pending: VecDeque<u32> = vertices.into_iter().collect();
        let mut is_stuck = vec![false; self.positions.len()];
        while let Some(gone) = pending.pop_front() {
            let mut around = self.neighbours(gone);
            let distance = |vertex: u32| self.position(vertex).distance_squared(self.position(gone));
            around.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
            let Some(&kept) = around.iter().find(|&&kept| self.can_collapse(gone, kept) && accept(self, gone, kept))
            else {
                is_stuck[gone as usize] = true;
                continue;
            };
            self.collapse(gone, kept);
            pending.extend(around.into_iter().filter(|&other| std::mem::take(&mut is_stuck[other as usize])));
        }
    }
}
