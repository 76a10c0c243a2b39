//! Closing the hairlines between colours that were meant to meet.

use rayon::prelude::*;

use super::border::Border;
use crate::mesh::triangle;
use crate::solid::sweep::Footing;

/// A hairline can have another beside it, of a colour from underneath.
const MOST_LAYERS: usize = 3;

/// Gives each strip that is narrower than `width` to the upper of the levels beside it. A hairline with
/// nothing on either side is art, and stays.
pub(super) fn close_blades(footing: &mut Footing, width: f64) {
    for _ in 0..MOST_LAYERS {
        let border = Border::between(footing, |level| level);
        let is_thin = |&face: &u32| triangle::altitude(footing.mesh.triangle(face)) < width;
        let thin: Vec<u32> = footing.mesh.faces().filter(is_thin).collect();
        let heir = |&face: &u32| {
            let (middle, own) = (footing.mesh.centroid(face), footing.level(face));
            let first = border.nearest(middle, width / 2.0, |found| found.side.own == own)?;
            let second = border.opposite(first.side, middle, width - first.distance())?;
            let level = first.side.beyond.max(second.side.beyond).filter(|_| second.side.own == own)?;
            Some((face, level))
        };
        let changes: Vec<(u32, u32)> = thin.par_iter().filter_map(heir).collect();
        if changes.is_empty() {
            return;
        }
        for (face, level) in changes {
            footing.mesh.data_mut(face).level = Some(level);
        }
    }
}
