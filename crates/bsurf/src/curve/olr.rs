//! Open-uniform Lane–Riesenfeld subdivision, and its extension to any B-spline.

use super::chain::Chain;
use super::settings::{EVALUATION_DEPTH, LEAST_SIDE, MAX_DEPTH, Refine};
use super::space::{Contact, Side, Space, collapse, longest_side, sharp_corners};
use crate::Result;

/// The sides of the subdivided polygon.
pub(super) fn trace<S: Space>(space: &mut S, mut chain: Chain<S::Path>, refine: Refine) -> Result<Vec<Side<S::Path>>> {
    if chain.degree == 1 {
        return Ok(chain.sides);
    }
    if let Refine::Angle(angle) = refine {
        let spans = chain.spans.iter().filter(|&&span| span > 0.0).count();
        let least = LEAST_SIDE * chain.sides.iter().map(|side| S::length(&side.path)).sum::<f64>() / spans as f64;
        for _ in 0..MAX_DEPTH {
            let marks = spans_at_sharp_corners(space, &chain, angle, least);
            if !marks.contains(&true) {
                break;
            }
            chain = chain.halve(space, &marks);
        }
        return Ok(chain.sides);
    }
    let (spans, mut level) = (chain.spans.iter().filter(|&&span| span > 0.0).count(), 0);
    while refine.wants_level(level, longest_side::<S>(&chain.sides), spans, chain.degree)? {
        let marks: Vec<bool> = chain.spans.iter().map(|&span| span > 0.0).collect();
        chain = chain.halve(space, &marks);
        level += 1;
    }
    Ok(chain.sides)
}

/// Refining only some spans leaves a true control polygon, so the angle is tested on the output.
fn spans_at_sharp_corners<S: Space>(space: &S, chain: &Chain<S::Path>, angle: f64, least: f64) -> Vec<bool> {
    let mut marks = vec![false; chain.spans.len()];
    for [before, after] in sharp_corners(space, &chain.sides, chain.closed, angle, least) {
        let inner = || (2 - chain.degree as isize..(after - before) as isize).map(|offset| chain.wrap(before, offset));
        // Leaving far smaller spans alone keeps one sharp corner from flooding its neighbours.
        let widest = inner().map(|span| chain.spans[span]).fold(0.0, f64::max);
        inner().for_each(|span| marks[span] |= chain.spans[span] > widest / 3.0);
    }
    marks
}

/// `t` counts from the start of the first span.
pub(super) fn evaluate<S: Space>(space: &mut S, mut chain: Chain<S::Path>, t: f64) -> Contact<S::Path> {
    let degree = chain.degree;
    let locate = |chain: &Chain<S::Path>| {
        let (mut found, mut start) = ((0, 0.0), 0.0);
        for (index, &span) in chain.spans.iter().enumerate().filter(|entry| *entry.1 > 0.0) {
            if start <= t {
                found = (index, (t - start).min(span));
            }
            start += span;
        }
        found
    };
    for _ in 0..if degree > 1 { EVALUATION_DEPTH } else { 0 } {
        // Spans further off than this have no say in the points that draw this one.
        let (here, mut marks) = (locate(&chain).0, vec![false; chain.spans.len()]);
        for span in (1 - degree as isize..degree as isize).map(|offset| chain.wrap(here, offset)) {
            marks[span] = chain.spans[span] > 0.0;
        }
        chain = chain.halve(space, &marks);
    }
    let (here, into) = locate(&chain);
    let row = (0..degree).map(|side| chain.sides[chain.wrap(here, side as isize)].clone()).collect();
    collapse(space, row, chain.spans[here] / degree as f64, |depth, side| {
        let before: f64 = (1..degree - depth - side).map(|back| chain.span(here, -(back as isize))).sum();
        (before + into) / (before + (0..=side).map(|ahead| chain.span(here, ahead as isize)).sum::<f64>())
    })
}
