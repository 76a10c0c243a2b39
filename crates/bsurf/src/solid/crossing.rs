//! Finding triangles that cut through each other by more than rounding.

use glam::DVec3;
use rayon::prelude::*;

use super::tagged::bounds;
use crate::Surface;
use crate::mesh::triangle;

pub(super) type Triangle = [DVec3; 3];

const LEAF: usize = 4;

/// Where `own` passes through the plane of `other`, if it reaches `tolerance` beyond on both sides.
fn section(own: &Triangle, other: &Triangle, normal: DVec3, tolerance: f64) -> Option<[DVec3; 2]> {
    let heights = DVec3::from(own.map(|corner| (corner - other[0]).dot(normal)));
    if heights.min_element() > -tolerance || heights.max_element() < tolerance {
        return None;
    }
    let mut crossings = [(0, 1), (1, 2), (2, 0)].into_iter().filter(|&(a, b)| (heights[a] < 0.0) != (heights[b] < 0.0));
    let mut next = || crossings.next().map(|(a, b)| own[a].lerp(own[b], heights[a] / (heights[a] - heights[b])));
    Some([next()?, next()?])
}

/// How far two triangles overlap along the line of their planes, if each reaches through the other's plane.
fn overlap(first: &(Triangle, DVec3), second: &(Triangle, DVec3), tolerance: f64) -> Option<f64> {
    let own = section(&first.0, &second.0, second.1, tolerance)?;
    let other = section(&second.0, &first.0, first.1, tolerance)?;
    let line = first.1.cross(second.1).normalize_or_zero();
    let [[a, b], [c, d]] = [own, other].map(|ends| ends.map(|end| (end - own[0]).dot(line)));
    Some(a.max(b).min(c.max(d)) - a.min(b).max(c.min(d)))
}

fn cross(first: &(Triangle, DVec3), second: &(Triangle, DVec3), tolerance: f64) -> bool {
    overlap(first, second, tolerance).is_some_and(|length| length > 1e-6 * tolerance)
}

/// Exact checkers also count triangles whose edges only touch, unless that is at a corner of both.
fn cross_or_touch(first: &(Triangle, DVec3), second: &(Triangle, DVec3), tolerance: f64) -> bool {
    overlap(first, second, tolerance).is_some_and(|length| {
        let shares_corner = first.0.iter().any(|corner| second.0.contains(corner));
        length > tolerance * if shares_corner { 1e-6 } else { -1e-3 }
    })
}

fn with_normals(triangles: impl IntoIterator<Item = Triangle>) -> Vec<(Triangle, DVec3)> {
    triangles.into_iter().filter_map(|corners| Some((corners, triangle::normal(corners)?))).collect()
}

/// Triangles in a balanced tree of boxes. Node `i` has the children `2i + 1` and `2i + 2`.
pub(super) struct Tree {
    triangles: Vec<(Triangle, DVec3)>,
    boxes: Vec<[DVec3; 2]>,
}

impl Tree {
    pub fn new(triangles: impl IntoIterator<Item = Triangle>) -> Self {
        let mut triangles = with_normals(triangles);
        let mut boxes = vec![[DVec3::ZERO; 2]; 2 * triangles.len().div_ceil(LEAF).next_power_of_two()];
        build(&mut triangles, &mut boxes, 0);
        Self { triangles, boxes }
    }

    fn any(
        &self,
        node: usize,
        range: std::ops::Range<usize>,
        near: &[DVec3; 2],
        test: &impl Fn(usize) -> bool,
    ) -> bool {
        let [low, high] = self.boxes[node];
        if low.cmpgt(near[1]).any() || high.cmplt(near[0]).any() {
            return false;
        }
        let middle = range.start + range.len() / 2;
        match range.len() {
            ..=LEAF => range.into_iter().any(test),
            _ => {
                self.any(2 * node + 1, range.start..middle, near, test)
                    || self.any(2 * node + 2, middle..range.end, near, test)
            }
        }
    }

    fn is_crossed_by(&self, other: &(Triangle, DVec3), tolerance: f64) -> bool {
        let [low, high] = bounds(other.0);
        self.any(0, 0..self.triangles.len(), &[low, high], &|index| cross(&self.triangles[index], other, tolerance))
    }

    pub fn crosses_itself(&self, tolerance: f64) -> bool {
        self.triangles.par_iter().any(|own| self.is_crossed_by(own, tolerance))
    }

    /// The number of pairs that cross.
    pub fn crossings(&self, tolerance: f64) -> usize {
        let of_one = |own: &(Triangle, DVec3)| {
            let count = std::cell::Cell::new(0);
            self.any(0, 0..self.triangles.len(), &bounds(own.0), &|index| {
                count.set(count.get() + usize::from(cross(&self.triangles[index], own, tolerance)));
                false
            });
            count.get()
        };
        self.triangles.par_iter().map(of_one).sum::<usize>().div_ceil(2)
    }

    pub fn crosses(&self, others: impl IntoIterator<Item = Triangle>, tolerance: f64) -> bool {
        with_normals(others).par_iter().any(|other| self.is_crossed_by(other, tolerance))
    }

    pub fn crosses_or_touches(&self, others: impl IntoIterator<Item = Triangle>, tolerance: f64) -> bool {
        with_normals(others).par_iter().any(|other| {
            let is_met = |index: usize| cross_or_touch(&self.triangles[index], other, tolerance);
            self.any(0, 0..self.triangles.len(), &bounds(other.0), &is_met)
        })
    }

    pub fn crosses_surface(&self, surface: &Surface, tolerance: f64) -> bool {
        let mut near = Vec::new();
        if !self.triangles.is_empty() {
            surface.bvh.for_each_within(self.boxes[0], |face| near.push(surface.mesh.triangle(face)));
        }
        self.crosses(near, tolerance)
    }
}

fn build(triangles: &mut [(Triangle, DVec3)], boxes: &mut [[DVec3; 2]], node: usize) {
    if triangles.len() <= LEAF {
        boxes[node] = bounds(triangles.iter().flat_map(|&(corners, _)| corners));
        return;
    }
    let centre = |([a, b, c], _): &(Triangle, DVec3)| a + b + c;
    let [low, high] = bounds(triangles.iter().map(centre));
    let axis = (high - low).max_position();
    let middle = triangles.len() / 2;
    triangles.select_nth_unstable_by(middle, |a, b| centre(a)[axis].total_cmp(&centre(b)[axis]));
    let (first, second) = triangles.split_at_mut(middle);
    build(first, boxes, 2 * node + 1);
    build(second, boxes, 2 * node + 2);
    boxes[node] = bounds([boxes[2 * node + 1], boxes[2 * node + 2]].into_iter().flatten());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_blade_that_rests_on_a_wall_touches_it_and_neighbours_do_not() {
        let wall = Tree::new([[DVec3::NEG_X, DVec3::X, DVec3::NEG_Z]]);
        let blade = |lift: f64| [DVec3::NEG_Y, DVec3::Y, DVec3::new(0.5, 0.0, 1.0)].map(|own| own + DVec3::Z * lift);
        assert!(wall.crosses([blade(-0.1)], 1e-6));
        assert!(!wall.crosses([blade(0.0)], 1e-6));
        assert!(wall.crosses_or_touches([blade(0.0)], 1e-6));
        assert!(!wall.crosses_or_touches([blade(0.1)], 1e-6));
        let neighbour = [DVec3::NEG_Z, DVec3::new(0.0, 1.0, -2.0), DVec3::new(0.0, -1.0, -2.0)];
        assert!(!wall.crosses_or_touches([neighbour], 1e-6));
    }
}
