//! The little that subdivision needs of a surface.

use super::settings::NO_DIRECTION;
use crate::geodesic::{Leg, Solver};
use crate::{Path, Result, SurfacePoint};

pub(super) trait Space {
    type Point: Copy;
    type Path: Clone;

    fn join(&mut self, from: Self::Point, to: Self::Point) -> Result<Self::Path>;
    /// The shortest path between the ends of legs that follow each other.
    fn shortcut(&mut self, route: &[Leg<Self::Path>]) -> Self::Path;
    fn part(path: &Self::Path, from: f64, to: f64) -> Self::Path;
    fn length(path: &Self::Path) -> f64;
    /// The angle between the end of one path and the start of a later one, over those between.
    fn turn<'a>(&self, paths: impl Iterator<Item = &'a Self::Path>) -> f64
    where
        Self::Path: 'a;
    /// All of adaptive bisection at once, where the space has a quicker way for this polygon.
    fn bisect_directly(&self, _sides: &[Side<Self::Path>], _angle: f64, _least: f64) -> Option<Self::Path> {
        None
    }
}

impl Space for Solver<'_> {
    type Point = SurfacePoint;
    type Path = Path;

    fn join(&mut self, from: SurfacePoint, to: SurfacePoint) -> Result<Path> {
        self.shortest(from, to)
    }

    fn shortcut(&mut self, route: &[Leg]) -> Path {
        Solver::shortcut(self, route)
    }

    fn part(path: &Path, from: f64, to: f64) -> Path {
        path.part(from, to)
    }

    fn length(path: &Path) -> f64 {
        path.length()
    }

    fn bisect_directly(&self, sides: &[Side<Path>], angle: f64, least: f64) -> Option<Path> {
        super::in_face::bisect(self.mesh, sides, angle, least)
    }

    fn turn<'a>(&self, mut paths: impl Iterator<Item = &'a Path>) -> f64 {
        let Some(first) = paths.next() else { return 0.0 };
        let (mut heading, mut turn) = (first.end_direction(self.mesh), 0.0);
        let mut paths = paths.peekable();
        while let Some(path) = paths.next() {
            if paths.peek().is_some() {
                heading = path.transport(self.mesh, heading);
            } else {
                let onward = path.start_direction(self.mesh);
                turn = heading.cross(onward).length().atan2(heading.dot(onward));
            }
        }
        turn
    }
}

/// A side of a control polygon, with the weights of its ends.
///
/// Fractions of a side are those of the plain, unweighted scheme. Weights only move the point
/// that such a fraction names along the path.
#[derive(Clone)]
pub(super) struct Side<P> {
    pub path: P,
    pub weights: [f64; 2],
}

impl<P> Side<P> {
    pub fn weight(&self, at: f64) -> f64 {
        self.weights[0] * (1.0 - at) + self.weights[1] * at
    }

    /// The fraction of the path's length at a fraction of the side.
    pub fn fraction(&self, at: f64) -> f64 {
        if self.weights[0] == self.weights[1] { at } else { at * self.weights[1] / self.weight(at) }
    }

    pub fn leg(&self, from: f64, to: f64) -> Leg<'_, P> {
        Leg { path: &self.path, from: self.fraction(from), to: self.fraction(to) }
    }

    pub fn part<S: Space<Path = P>>(&self, from: f64, to: f64) -> Self {
        Self {
            path: S::part(&self.path, self.fraction(from), self.fraction(to)),
            weights: [self.weight(from), self.weight(to)],
        }
    }

    /// The side that cuts the corner between this side and the next.
    pub fn cut<S: Space<Path = P>>(&self, space: &mut S, from: f64, next: &Self, to: f64) -> Self {
        Self {
            path: space.shortcut(&[self.leg(from, 1.0), next.leg(0.0, to)]),
            weights: [self.weight(from), next.weight(to)],
        }
    }
}

/// The sides from each control point to the next, and back to the first if `closed`.
pub(super) fn polygon<S: Space>(
    space: &mut S,
    points: &[S::Point],
    weights: Option<&[f64]>,
    closed: bool,
) -> Result<Vec<Side<S::Path>>> {
    (0..points.len() - usize::from(!closed))
        .map(|index| {
            let ends = [index, (index + 1) % points.len()];
            Ok(Side {
                path: space.join(points[ends[0]], points[ends[1]])?,
                weights: ends.map(|end| weights.map_or(1.0, |w| w[end])),
            })
        })
        .collect()
}

pub(super) fn longest_side<'a, S: Space<Path: 'a>>(sides: impl IntoIterator<Item = &'a Side<S::Path>>) -> f64 {
    sides.into_iter().map(|side| S::length(&side.path)).fold(0.0, f64::max)
}

/// Where a polygon turns by more than `angle`, as the sides before and after. Sides too short to
/// have a direction are looked past, and corners between sides under `least` are let be.
pub(super) fn sharp_corners<'a, S: Space>(
    space: &'a S,
    sides: &'a [Side<S::Path>],
    closed: bool,
    angle: f64,
    least: f64,
) -> impl Iterator<Item = [usize; 2]> + 'a {
    let length = |index: usize| S::length(&sides[index % sides.len()].path);
    let has_direction = move |index: &usize| length(*index) > least * NO_DIRECTION;
    (0..sides.len()).filter(has_direction).filter_map(move |before| {
        let after = (before + 1..if closed { before + sides.len() } else { sides.len() }).find(has_direction)?;
        let paths = (before..=after).map(|index| &sides[index % sides.len()].path);
        (length(before).max(length(after)) > least && space.turn(paths) > angle).then_some([before, after])
    })
}

/// A place on a curve: a fraction of a path that is tangent to the curve there.
pub(super) struct Contact<P> {
    pub path: P,
    pub fraction: f64,
    /// The curve's speed over the path's length.
    pub rate: f64,
}

/// De Boor's triangle. `fraction(row, index)` is where to divide each side of each row.
/// `spread` is the span's width over the degree.
pub(super) fn collapse<S: Space>(
    space: &mut S,
    mut row: Vec<Side<S::Path>>,
    spread: f64,
    fraction: impl Fn(usize, usize) -> f64,
) -> Contact<S::Path> {
    let rows = row.len();
    for depth in 0..rows - 1 {
        row = (0..row.len() - 1)
            .map(|i| row[i].cut(space, fraction(depth, i), &row[i + 1], fraction(depth, i + 1)))
            .collect();
    }
    let (side, at) = (row.remove(0), fraction(rows - 1, 0));
    let rate = side.weights[0] * side.weights[1] / side.weight(at).powi(2) / spread;
    Contact { fraction: side.fraction(at), rate, path: side.path }
}
