//! Halving spans of a cubic B-spline, with the averages factored as in the b/Surf paper.

use super::chain::Chain;
use super::space::{Side, Space};
use crate::geodesic::Leg;

/// Where a corner of the polygon moves to.
enum Moved<P> {
    Stays,
    /// To this fraction of the side before.
    Back(f64),
    /// To this fraction of the side after.
    Forward(f64),
    /// To fraction `at` of a bridge from fraction `from` of the side before to `to` of the one after.
    Inside {
        bridge: Side<P>,
        from: f64,
        to: f64,
        at: f64,
    },
}

/// A new control point as seen from one old side: a leg off the side, if any, and where it meets it.
struct Stop<'a, P> {
    spur: Option<Leg<'a, P>>,
    at: f64,
    weight: f64,
}

/// The new sides: each corner moves, and each side whose middle span is marked gains a point.
pub(super) fn halve<S: Space>(space: &mut S, chain: &Chain<S::Path>, marks: &[bool]) -> Vec<Side<S::Path>> {
    let count = chain.sides.len();
    let corners: Vec<_> = (0..count).map(|corner| move_corner(space, chain, marks, corner)).collect();
    let mut sides = Vec::with_capacity(2 * count);
    for (index, side) in chain.sides.iter().enumerate() {
        let (before, after) = (&chain.sides[chain.wrap(index, -1)], &chain.sides[chain.wrap(index, 1)]);
        let on_side = |at| Stop { spur: None, at, weight: side.weight(at) };
        let mut start = match &corners[index] {
            Moved::Stays => on_side(0.0),
            &Moved::Forward(at) => on_side(at),
            &Moved::Back(at) => Stop { spur: Some(before.leg(at, 1.0)), at: 0.0, weight: before.weight(at) },
            Moved::Inside { bridge, to, at, .. } => {
                Stop { spur: Some(bridge.leg(*at, 1.0)), at: *to, weight: bridge.weight(*at) }
            }
        };
        if marks[chain.wrap(index, -1)] {
            let [first, middle, last] = [-2, -1, 0].map(|offset| chain.span(index, offset));
            let at = (first + middle / 2.0) / (first + middle + last);
            sides.push(connect(space, side, std::mem::replace(&mut start, on_side(at)), on_side(at)));
        }
        let end = match &corners[chain.wrap(index, 1)] {
            Moved::Stays => on_side(1.0),
            &Moved::Back(at) => on_side(at),
            &Moved::Forward(at) => Stop { spur: Some(after.leg(0.0, at)), at: 1.0, weight: after.weight(at) },
            Moved::Inside { bridge, from, at, .. } => {
                Stop { spur: Some(bridge.leg(0.0, *at)), at: *from, weight: bridge.weight(*at) }
            }
        };
        sides.push(connect(space, side, start, end));
    }
    // The last span's new point lies on side 0, which would put the sides out of step with the spans.
    if marks[count - 1] {
        sides.rotate_left(1);
    }
    sides
}

/// The corner at the start of side `corner`.
fn move_corner<S: Space>(space: &mut S, chain: &Chain<S::Path>, marks: &[bool], corner: usize) -> Moved<S::Path> {
    let [far_left, left, right, far_right] = [-3, -2, -1, 0].map(|offset| chain.span(corner, offset));
    let shift = |offset| if marks[chain.wrap(corner, offset)] { chain.span(corner, offset) / 2.0 } else { 0.0 };
    let (from_left, from_right, inner) = (shift(-2), shift(-1), left + right);
    if from_left == 0.0 && from_right == 0.0 {
        return Moved::Stays;
    }
    // The shares of the control points before and after, from the blossom.
    let back = (1.0 - from_left / inner) * from_right / (far_left + inner);
    let forward = from_left / inner * (inner - from_right) / (inner + far_right);
    if from_left == 0.0 {
        return Moved::Back(1.0 - back);
    }
    if from_right == 0.0 {
        return Moved::Forward(forward);
    }
    let (from, to, at) = if far_left > 0.0 && far_right > 0.0 {
        (1.0 - back - forward, back + forward, forward / (back + forward))
    } else if back >= forward {
        // Beside a clamped end: the inductive mean, which averages the two heaviest points first.
        (1.0 - back / (1.0 - forward), 1.0, forward)
    } else {
        (0.0, forward / (1.0 - back), 1.0 - back)
    };
    let bridge = chain.sides[chain.wrap(corner, -1)].cut(space, from, &chain.sides[corner], to);
    Moved::Inside { bridge, from, to, at }
}

fn connect<S: Space>(space: &mut S, side: &Side<S::Path>, start: Stop<S::Path>, end: Stop<S::Path>) -> Side<S::Path> {
    let along = side.leg(start.at, end.at);
    let path = match (start.spur, end.spur) {
        (None, None) => S::part(along.path, along.from, along.to),
        (Some(first), None) => space.shortcut(&[first, along]),
        (None, Some(last)) => space.shortcut(&[along, last]),
        (Some(first), Some(last)) => space.shortcut(&[first, along, last]),
    };
    Side { path, weights: [start.weight, end.weight] }
}
