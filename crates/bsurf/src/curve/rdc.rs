//! Recursive De Casteljau bisection.

use super::settings::{EVALUATION_DEPTH, LEAST_SIDE, MAX_DEPTH, Refine};
use super::space::{Contact, Side, Space, collapse, longest_side, sharp_corners};
use crate::Result;

type Polygon<S> = Vec<Side<<S as Space>::Path>>;

/// The control polygons before and after `t`. Their sides are parts of the rows' sides, so only
/// the rows need searching.
pub(super) fn split<S: Space>(space: &mut S, polygon: &[Side<S::Path>], t: f64) -> [Polygon<S>; 2] {
    let (mut left, mut right) = (Vec::with_capacity(polygon.len()), Vec::with_capacity(polygon.len()));
    let mut row = std::borrow::Cow::Borrowed(polygon);
    while let (Some(first), Some(last)) = (row.first(), row.last()) {
        left.push(first.part::<S>(0.0, t));
        right.push(last.part::<S>(t, 1.0));
        row = row.windows(2).map(|pair| pair[0].cut(space, t, &pair[1], t)).collect();
    }
    right.reverse();
    [left, right]
}

/// The sides of the subdivided polygon. Adaptive subdivision may give several of them as one.
pub(super) fn trace<S: Space>(space: &mut S, polygon: Polygon<S>, refine: Refine) -> Result<Polygon<S>> {
    let degree = polygon.len();
    if degree == 1 {
        return Ok(polygon);
    }
    if let Refine::Angle(angle) = refine {
        let least = LEAST_SIDE * polygon.iter().map(|side| S::length(&side.path)).sum::<f64>();
        let (mut pending, mut done) = (vec![(polygon, 0)], Vec::new());
        while let Some((polygon, depth)) = pending.pop() {
            if let Some(path) = space.bisect_directly(&polygon, angle, least) {
                done.push(Side { path, weights: [1.0; 2] });
            } else if depth < MAX_DEPTH && sharp_corners(space, &polygon, false, angle, least).next().is_some() {
                let [left, right] = split(space, &polygon, 0.5);
                pending.extend([(right, depth + 1), (left, depth + 1)]);
            } else {
                done.extend(polygon);
            }
        }
        return Ok(done);
    }
    let (mut sides, mut level) = (polygon, 0);
    while refine.wants_level(level, longest_side::<S>(&sides), 1, degree)? {
        sides = sides.chunks(degree).flat_map(|polygon| split(space, polygon, 0.5)).flatten().collect();
        level += 1;
    }
    Ok(sides)
}

pub(super) fn evaluate<S: Space>(space: &mut S, mut polygon: Polygon<S>, mut t: f64) -> Contact<S::Path> {
    let mut spread = 1.0 / polygon.len() as f64;
    for _ in 0..if polygon.len() > 1 { EVALUATION_DEPTH } else { 0 } {
        let [left, right] = split(space, &polygon, 0.5);
        (polygon, t) = if t < 0.5 { (left, 2.0 * t) } else { (right, 2.0 * t - 1.0) };
        spread /= 2.0;
    }
    collapse(space, polygon, spread, |_, _| t)
}
