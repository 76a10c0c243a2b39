//! The order of work.

use glam::DVec3;

use super::Pass;
use crate::mesh::boxes::{self, BoxTree};
use crate::mesh::triangle;
use crate::{Path, Surface};

/// The pieces of a ring that are looked at together.
const RUN: usize = 16;

/// Where a pass can be entered: an end of an open one, or any place on some pieces of a ring.
struct Entry {
    pass: usize,
    /// Each with the fraction of the pass before it.
    places: Vec<(DVec3, f64)>,
}

impl Entry {
    /// The nearest fraction, and the squared distance to it.
    fn nearest(&self, here: DVec3) -> (f64, f64) {
        let on_side = |side: &[(DVec3, f64)]| {
            let [(from, start), (to, end)] = [side[0], side[1]];
            let place = triangle::nearest_on_segment([from, to], here);
            let share = place.distance(from) / to.distance(from).max(f64::MIN_POSITIVE);
            (start + (end - start) * share.min(1.0), place.distance_squared(here))
        };
        let first = (self.places[0].1, self.places[0].0.distance_squared(here));
        self.places.windows(2).map(on_side).fold(first, |best, own| if own.1 < best.1 { own } else { best })
    }
}

fn entries(surface: &Surface, pass: usize, (path, is_closed): &Pass) -> Vec<Entry> {
    let [start, end] = [(path.start(), 0.0), (path.end(), 1.0)].map(|(point, at)| (surface.position(point), at));
    if !is_closed {
        return [start, end].map(|place| Entry { pass, places: vec![place] }).into();
    }
    let ends = path.pieces.iter().map(|piece| (surface.position(piece.end()), piece.reach / path.length()));
    let places: Vec<_> = [start].into_iter().chain(ends).collect();
    let run = |first: usize| Entry { pass, places: places[first..places.len().min(first + RUN + 1)].to_vec() };
    (0..path.pieces.len()).step_by(RUN).map(run).collect()
}

/// Each pass starts as near as can be to where the last one ended. Open ones may run either way.
pub(super) fn in_order(surface: &Surface, passes: Vec<Pass>) -> Vec<Pass> {
    let entries: Vec<Entry> =
        passes.iter().enumerate().flat_map(|(index, pass)| entries(surface, index, pass)).collect();
    let tree = BoxTree::new(entries.iter().map(|entry| boxes::bounds(entry.places.iter().map(|place| place.0))));
    let mut left: Vec<Option<Pass>> = passes.into_iter().map(Some).collect();
    let mut ordered = Vec::new();
    let mut next = Some((0, 0.0));
    while let Some(((path, is_closed), fraction)) =
        next.and_then(|(index, fraction)| Some((left[index].take()?, fraction)))
    {
        let path = entered(path, is_closed, fraction);
        let here = surface.position(path.end());
        ordered.push((path, is_closed));
        next = tree.nearest(here, f64::INFINITY, |index| {
            let entry = Some(&entries[index]).filter(|entry| left[entry.pass].is_some())?;
            let (fraction, squared) = entry.nearest(here);
            Some(((entry.pass, fraction), squared))
        });
    }
    ordered
}

fn entered(path: Path, is_closed: bool, fraction: f64) -> Path {
    match is_closed {
        _ if fraction == 0.0 => path,
        true => path.starting_at(fraction),
        false => path.reversed(),
    }
}
