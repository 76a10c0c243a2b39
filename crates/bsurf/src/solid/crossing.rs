//! Finding triangles that cut through each other by more than rounding.

use glam::DVec3;
use rayon::prelude::*;

use crate::Surface;
use crate::mesh::boxes::{self, BoxTree, Probe};
use crate::mesh::{FaceId, triangle};

type Triangle = [DVec3; 3];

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

/// With no normal for a triangle that has no area, which then meets nothing.
fn with_normal(corners: Triangle) -> (Triangle, DVec3) {
    (corners, triangle::normal(corners).unwrap_or_default())
}

fn with_normals(triangles: impl IntoIterator<Item = Triangle>) -> Vec<(Triangle, DVec3)> {
    triangles.into_iter().map(with_normal).collect()
}

/// Whether two triangles cross or touch.
pub(super) fn do_meet(first: Triangle, second: Triangle, tolerance: f64) -> bool {
    cross_or_touch(&with_normal(first), &with_normal(second), tolerance)
}

/// Triangles that others are tested against.
pub(crate) struct Obstacles {
    triangles: Vec<(Triangle, DVec3)>,
    tree: BoxTree,
}

impl Obstacles {
    pub fn new(triangles: impl IntoIterator<Item = Triangle>) -> Self {
        let triangles = with_normals(triangles);
        Self { tree: BoxTree::new(triangles.iter().map(|&(corners, _)| boxes::bounds(corners))), triangles }
    }

    /// Those that are near a triangle and pass a test.
    fn find(&self, near: Triangle, test: impl Fn(&(Triangle, DVec3)) -> bool) -> Vec<usize> {
        let (probe, mut found) = (Probe::new(near, 1e-9 * triangle::length(near)), Vec::new());
        self.tree
            .search(|own| probe.may_reach(own), |index| found.extend(test(&self.triangles[index]).then_some(index)));
        found
    }

    fn is_crossed_by(&self, other: &(Triangle, DVec3), tolerance: f64) -> bool {
        !self.find(other.0, |own| cross(own, other, tolerance)).is_empty()
    }

    pub fn crosses_itself(&self, tolerance: f64) -> bool {
        self.triangles.par_iter().any(|own| self.is_crossed_by(own, tolerance))
    }

    pub fn crosses(&self, others: impl IntoIterator<Item = Triangle>, tolerance: f64) -> bool {
        with_normals(others).par_iter().any(|other| self.is_crossed_by(other, tolerance))
    }

    /// The places of one of these and one of the others, for each pair that cross or touch.
    pub fn meetings(&self, others: impl IntoIterator<Item = Triangle>, tolerance: f64) -> Vec<[usize; 2]> {
        let with_one = |(index, other): (usize, (Triangle, DVec3))| {
            self.find(other.0, |own| cross_or_touch(own, &other, tolerance)).into_iter().map(move |own| [own, index])
        };
        with_normals(others).into_par_iter().enumerate().flat_map_iter(with_one).collect()
    }

    pub fn crosses_surface(&self, surface: &Surface, tolerance: f64) -> bool {
        let mut near = Vec::new();
        let matters = |node| self.tree.has_any(|own| boxes::overlap(own, node));
        surface.bvh.search(matters, |face| near.push(surface.mesh.triangle(FaceId(face as u32))));
        self.crosses(near, tolerance)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_blade_that_rests_on_a_wall_touches_it_and_neighbours_do_not() {
        let wall = Obstacles::new([[DVec3::NEG_X, DVec3::X, DVec3::NEG_Z]]);
        let blade = |lift: f64| [DVec3::NEG_Y, DVec3::Y, DVec3::new(0.5, 0.0, 1.0)].map(|own| own + DVec3::Z * lift);
        assert!(wall.crosses([blade(-0.1)], 1e-6));
        assert!(!wall.crosses([blade(0.0)], 1e-6));
        assert!(wall.meetings([blade(0.0)], 1e-6) == [[0, 0]]);
        assert!(wall.meetings([blade(0.1)], 1e-6).is_empty());
        let neighbour = [DVec3::NEG_Z, DVec3::new(0.0, 1.0, -2.0), DVec3::new(0.0, -1.0, -2.0)];
        assert!(wall.meetings([neighbour], 1e-6).is_empty());
    }
}
