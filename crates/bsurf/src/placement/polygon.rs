//! Flat polygons.

use std::ops::{Add, Mul, Sub};

use glam::DVec2;
use i_overlay::float::simplify::SimplifyShape;
use i_overlay::float::single::SingleFloatOverlay;

use crate::FillRule;

/// A closed polygon, whose last corner is not its first again.
pub(crate) type Ring = Vec<DVec2>;

pub(crate) fn edges(ring: &[DVec2]) -> impl Iterator<Item = [DVec2; 2]> + Clone {
    (0..ring.len()).map(|index| [ring[index], ring[(index + 1) % ring.len()]])
}

/// Positive if the ring runs anticlockwise.
pub(crate) fn area(ring: &[DVec2]) -> f64 {
    edges(ring).map(|[from, to]| (from - ring[0]).perp_dot(to - ring[0])).sum::<f64>() / 2.0
}

pub(crate) fn bounds(points: impl IntoIterator<Item = DVec2>) -> [DVec2; 2] {
    let empty = [DVec2::INFINITY, DVec2::NEG_INFINITY];
    points.into_iter().fold(empty, |[low, high], point| [low.min(point), high.max(point)])
}

/// How often rings go round a point, anticlockwise.
pub(crate) fn winding(rings: &[Ring], point: DVec2) -> i32 {
    let crossing = |[from, to]: [DVec2; 2]| {
        let is_left = (to - from).perp_dot(point - from) > 0.0;
        match (from.y <= point.y, to.y <= point.y) {
            (true, false) if is_left => 1,
            (false, true) if !is_left => -1,
            _ => 0,
        }
    };
    rings.iter().flat_map(|ring| edges(ring)).map(crossing).sum()
}

/// The fraction of a segment at which it comes nearest to a point.
pub(crate) fn nearest_fraction([from, to]: [DVec2; 2], point: DVec2) -> f64 {
    ((point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

pub(crate) fn distance(edge: [DVec2; 2], point: DVec2) -> f64 {
    edge[0].lerp(edge[1], nearest_fraction(edge, point)).distance(point)
}

/// The part of a polygon in a box, by the method of Sutherland and Hodgman. A corner may be any
/// value that has a `place`.
pub(crate) fn clip_to_box<V>(mut corners: Vec<V>, [low, high]: [DVec2; 2], place: impl Fn(V) -> DVec2) -> Vec<V>
where
    V: Copy + Add<Output = V> + Sub<Output = V> + Mul<f64, Output = V>,
{
    for (axis, limit, sign) in [(0, low.x, 1.0), (1, low.y, 1.0), (0, high.x, -1.0), (1, high.y, -1.0)] {
        let depth = |corner: V| (place(corner)[axis] - limit) * sign;
        if corners.iter().all(|&corner| depth(corner) >= 0.0) {
            continue;
        }
        let mut kept = Vec::with_capacity(corners.len() + 2);
        for (index, &from) in corners.iter().enumerate() {
            let to = corners[(index + 1) % corners.len()];
            if depth(from) >= 0.0 {
                kept.push(from);
            }
            if (depth(from) >= 0.0) != (depth(to) >= 0.0) {
                kept.push(from + (to - from) * (depth(from) / (depth(from) - depth(to))));
            }
        }
        corners = kept;
    }
    corners
}

fn arrays(rings: &[Ring]) -> Vec<Vec<[f64; 2]>> {
    rings.iter().filter(|ring| ring.len() > 2).map(|ring| ring.iter().map(DVec2::to_array).collect()).collect()
}

fn rings(shapes: Vec<Vec<Vec<[f64; 2]>>>) -> Vec<Ring> {
    shapes.into_iter().flatten().map(|ring| ring.into_iter().map(DVec2::from).collect()).collect()
}

/// The border of what a rule fills, as rings that do not cross and have the inside on their left.
pub(crate) fn simplified(loops: &[Ring], rule: FillRule) -> Vec<Ring> {
    use i_overlay::core::fill_rule::FillRule::{EvenOdd, NonZero};
    rings(arrays(loops).simplify_shape(if rule == FillRule::EvenOdd { EvenOdd } else { NonZero }))
}

pub(crate) fn difference(whole: &[Ring], removed: &[Ring]) -> Vec<Ring> {
    use i_overlay::core::{fill_rule::FillRule::NonZero, overlay_rule::OverlayRule::Difference};
    rings(arrays(whole).overlay(&arrays(removed), Difference, NonZero))
}

pub(crate) fn intersection(first: &[Ring], second: &[Ring]) -> Vec<Ring> {
    use i_overlay::core::{fill_rule::FillRule::NonZero, overlay_rule::OverlayRule::Intersect};
    rings(arrays(first).overlay(&arrays(second), Intersect, NonZero))
}

pub(crate) fn filled_area(loops: &[Ring], rule: FillRule) -> f64 {
    simplified(loops, rule).iter().map(|ring| area(ring)).sum()
}
