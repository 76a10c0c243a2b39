//! Dividing a face's segments where they meet, by snap rounding.
//!
//! Each end and each crossing makes its grid cell hot, and every segment is bent through the
//! centre of each hot cell that it passes. The bent segments cross nowhere else (Hobby, 1999).

use super::grid::{Spot, WHOLE};

#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub ends: [Spot; 2],
    pub outline: Option<u32>,
}

/// One round is enough unless a segment passes exactly through the corner of a cell.
const ROUNDS: usize = 8;

/// Segments that share no more than ends, or coincide. `None` if rounding never settles.
pub(super) fn divide(mut segments: Vec<Segment>) -> Option<Vec<Segment>> {
    for _ in 0..ROUNDS {
        let mut hot = crossings(&mut segments);
        if hot.is_empty() {
            // Ends that lie exactly on another segment are left to the triangulation.
            return Some(segments);
        }
        hot.extend(segments.iter().flat_map(|segment| segment.ends));
        hot.sort_unstable_by_key(|spot| spot.to_array());
        hot.dedup();
        segments = segments.iter().flat_map(|segment| bend(*segment, &hot)).collect();
    }
    None
}

fn crossings(segments: &mut [Segment]) -> Vec<Spot> {
    let low = |segment: &Segment| segment.ends[0].min(segment.ends[1]);
    let high = |segment: &Segment| segment.ends[0].max(segment.ends[1]);
    segments.sort_by_key(|segment| low(segment).x);
    let mut found = Vec::new();
    for (index, first) in segments.iter().enumerate() {
        let (from, to) = (low(first), high(first));
        let later = segments[index + 1..].iter().take_while(|second| low(second).x <= to.x);
        let near = later.filter(|second| low(second).y <= to.y && high(second).y >= from.y);
        found.extend(near.filter_map(|second| crossing(first.ends, second.ends)));
    }
    found
}

/// The cell in which two segments cross inside both.
fn crossing([a, b]: [Spot; 2], [c, d]: [Spot; 2]) -> Option<Spot> {
    let sides = [(d - c).perp_dot(a - c), (d - c).perp_dot(b - c), (b - a).perp_dot(c - a), (b - a).perp_dot(d - a)];
    if sides[0].signum() * sides[1].signum() >= 0 || sides[2].signum() * sides[3].signum() >= 0 {
        return None;
    }
    let (part, whole) = (i128::from(sides[0].abs()), i128::from(sides[0].abs()) + i128::from(sides[1].abs()));
    let spot = a + (b - a).map(|step| (2 * i128::from(step) * part + whole).div_euclid(2 * whole) as i64);
    Some(spot.with_y(spot.y.min(WHOLE - spot.x)))
}

fn bend(segment: Segment, hot: &[Spot]) -> Vec<Segment> {
    let [from, to] = segment.ends;
    let (low, high, along) = (from.min(to), from.max(to), to - from);
    // One direction for both senses, so that coinciding segments are bent alike.
    let onward = if along.to_array() > [0, 0] { along } else { -along };
    let reach = along.abs().element_sum();
    let in_range = hot[hot.partition_point(|spot| spot.x < low.x)..].iter().take_while(|spot| spot.x <= high.x);
    let passes = |spot: &Spot| {
        (low.y..=high.y).contains(&spot.y) && (-reach..reach).contains(&(2 * onward.perp_dot(spot - from)))
    };
    let mut stops: Vec<Spot> = in_range.copied().filter(passes).collect();
    stops.sort_unstable_by_key(|&spot| along.dot(spot - from));
    stops.windows(2).map(|pair| Segment { ends: [pair[0], pair[1]], ..segment }).collect()
}
