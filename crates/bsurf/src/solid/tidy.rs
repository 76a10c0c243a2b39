//! Removing the specks and slivers that a boolean leaves, which rounding to 32 bits would turn into crossings.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tagged::Tagged;
use crate::mesh::triangle;

const ROUNDS: usize = 12;
/// Marks a triangle that has gone.
const GONE: [u32; 3] = [u32::MAX; 3];

struct Round<'a> {
    solid: &'a mut Tagged,
    /// The triangles at each corner of a sliver.
    stars: FxHashMap<u32, Vec<usize>>,
    /// The vertices whose stars are out of date.
    touched: FxHashSet<u32>,
}

impl Tagged {
    /// Drops the loose parts that have less volume than `least`, or in a body none of its surface.
    pub fn drop_debris(&mut self, least: f64, is_body: bool) {
        let components = self.components();
        let mut sums: FxHashMap<u32, (glam::DVec3, f64, [bool; 2])> = FxHashMap::default();
        for (index, &component) in components.iter().enumerate() {
            let [a, b, c] = self.mesh.corners(index);
            let (base, volume, has) = sums.entry(component).or_insert((a, 0.0, [false; 2]));
            *volume += (a - *base).dot((b - a).cross(c - a)) / 6.0;
            has[usize::from(!self.tags[index].is_new())] = true;
        }
        self.retain(|index, _| {
            let (_, volume, [has_new, has_old]) = sums[&components[index]];
            !has_new || (volume.abs() >= least && (has_old || !is_body))
        });
    }

    /// Collapses edges that are shorter than `tolerance`, and turns those that a corner is as near to.
    /// Only triangles by a new face are looked at.
    pub fn tidy(&mut self, tolerance: f64) {
        let new = self.mesh.triangles.iter().zip(&self.tags).filter(|(_, tag)| tag.is_new());
        let mut is_new = vec![false; self.mesh.positions.len()];
        for &vertex in new.flat_map(|(corners, _)| corners) {
            is_new[vertex as usize] = true;
        }
        for _ in 0..ROUNDS {
            let is_sliver = |&index: &usize| {
                let corners = self.mesh.triangles[index];
                corners.iter().any(|&vertex| is_new[vertex as usize]) && self.altitude(corners) < tolerance
            };
            let slivers: Vec<usize> = (0..self.tags.len()).filter(is_sliver).collect();
            let mut stars: FxHashMap<u32, Vec<usize>> = slivers
                .iter()
                .flat_map(|&index| self.mesh.triangles[index])
                .map(|vertex| (vertex, Vec::new()))
                .collect();
            for (index, corners) in self.mesh.triangles.iter().enumerate() {
                for vertex in corners {
                    stars.get_mut(vertex).into_iter().for_each(|star| star.push(index));
                }
            }
            let mut round = Round { solid: self, stars, touched: FxHashSet::default() };
            for sliver in slivers {
                round.mend(sliver, tolerance);
            }
            if round.touched.is_empty() {
                return;
            }
            let triangles = self.mesh.triangles.clone();
            self.retain(|index, _| triangles[index] != GONE);
        }
    }

    fn altitude(&self, corners: [u32; 3]) -> f64 {
        let corners = corners.map(|vertex| self.mesh.positions[vertex as usize]);
        let (from, to) = triangle::longest_edge(corners);
        2.0 * triangle::area(corners) / corners[from].distance(corners[to]).max(f64::MIN_POSITIVE)
    }
}

impl Round<'_> {
    fn mend(&mut self, sliver: usize, tolerance: f64) {
        let corners = self.solid.mesh.triangles[sliver];
        if corners == GONE || corners.iter().any(|vertex| self.touched.contains(vertex)) {
            return;
        }
        let length = |&[from, to, _]: &[u32; 3]| {
            self.solid.mesh.positions[from as usize].distance(self.solid.mesh.positions[to as usize])
        };
        let mut turns = [0, 1, 2].map(|first| [0, 1, 2].map(|step| corners[(first + step) % 3]));
        turns.sort_by(|a, b| length(a).total_cmp(&length(b)));
        let is_needle = length(&turns[0]) < 2.0 * tolerance;
        if !(is_needle && self.collapse(turns[0][0], turns[0][1])) {
            self.flip(sliver, turns[2]);
        }
    }

    fn neighbours(&self, vertex: u32) -> FxHashSet<u32> {
        self.stars[&vertex].iter().flat_map(|&index| self.solid.mesh.triangles[index]).collect()
    }

    /// Refuses if that would pinch the surface.
    fn collapse(&mut self, gone: u32, kept: u32) -> bool {
        let around = self.neighbours(gone);
        if around.intersection(&self.neighbours(kept)).count() != 4
            || self.stars[&gone].len() + self.stars[&kept].len() <= 6
        {
            return false;
        }
        for &index in &self.stars[&gone] {
            let corners = &mut self.solid.mesh.triangles[index];
            *corners =
                if corners.contains(&kept) { GONE } else { corners.map(|own| if own == gone { kept } else { own }) };
        }
        self.touched.extend(around);
        true
    }

    /// The sliver's area goes to the triangle beyond its long edge.
    fn flip(&mut self, sliver: usize, [from, to, apex]: [u32; 3]) {
        let triangles = &self.solid.mesh.triangles;
        let Some(&other) = self.stars[&from].iter().find(|&&index| index != sliver && triangles[index].contains(&to))
        else {
            return;
        };
        let opposite = triangles[other].iter().fold(from ^ to, |rest, own| rest ^ own);
        let new = [[apex, from, opposite], [apex, opposite, to]];
        let least = |pair: [[u32; 3]; 2]| self.solid.altitude(pair[0]).min(self.solid.altitude(pair[1]));
        if self.touched.contains(&opposite)
            || self.neighbours(apex).contains(&opposite)
            || least(new) <= least([triangles[sliver], triangles[other]])
        {
            return;
        }
        [self.solid.mesh.triangles[sliver], self.solid.mesh.triangles[other]] = new;
        self.solid.tags[sliver] = self.solid.tags[other];
        self.touched.extend([from, to, apex, opposite]);
    }
}
