//! Flat art repeated along a line.

use glam::DVec2;

use super::source::FlatArt;
use super::{Art, ShapeId, Text};
use crate::Result;
use crate::error::require;

/// The most anchors that art may have, with all its copies.
const MAX_ANCHORS: usize = 1_000_000;
/// Copies overlap by this share of their width, so that rounding leaves no crack between them.
const TILE_OVERLAP: f64 = 1e-4;
/// The room between copies of text: about a space.
const WORD_GAP: f64 = 0.48 * Text::LETTER_HEIGHT;

pub(super) struct Copies {
    /// Copies of text are one shape.
    pub flat: FlatArt,
    /// The box that they take up, with the room between them.
    pub bounds: [DVec2; 2],
    /// Where they are held: in their middle, or if they are spread at the middle one.
    pub pivot: DVec2,
}

/// The length that a size is given for: the longer side of a box, or on a guide its width.
pub(super) fn measured_side([low, high]: [DVec2; 2], has_guide: bool) -> f64 {
    if has_guide && high.x > low.x { high.x - low.x } else { (high - low).max_element() }
}

impl Art {
    /// Of art in this box. They lie end to end, unless they are to be spread over a length.
    pub(super) fn copies(&self, [low, high]: [DVec2; 2], repeat: Option<u32>, spread: Option<f64>) -> Result<Copies> {
        let (count, width) = (repeat.unwrap_or(1), high.x - low.x);
        let anchors: usize = self.shapes().flat_map(|shape| &shape.splines).map(|spline| spline.anchors.len()).sum();
        require!(
            count == 1 || anchors.saturating_mul(count as usize) <= MAX_ANCHORS,
            "{count} copies are past the limit of {MAX_ANCHORS} anchors"
        );
        let gap = match spread {
            Some(length) => length / f64::from(count) - width,
            None if repeat.is_some() && self.text().is_some() => WORD_GAP,
            None => 0.0,
        };
        require!(
            gap >= 0.0,
            "{count} copies are too long to spread over their guide, which has room for {}",
            (spread.unwrap_or(0.0) / width).floor()
        );
        let pitch = width + gap;
        require!(repeat.is_none() || pitch > 0.0, "art that has no width cannot be repeated");
        // A single copy meets itself, and an overlap there would cancel under the even-odd rule.
        let widening = if count > 1 && gap == 0.0 { TILE_OVERLAP } else { 0.0 };
        let mut flat = FlatArt::new();
        for copy in 0..count {
            let shift = |point: DVec2| {
                point + DVec2::X * (f64::from(copy) * pitch + (point.x - low.x.midpoint(high.x)) * widening)
            };
            for shape in self.shapes() {
                let mut own = shape.with_splines(Vec::new(), 1.0);
                own.identity.0 = ShapeId::fresh();
                flat.push((own, shape.splines.iter().map(|spline| spline.mapped(shift)).collect()));
            }
        }
        if self.text().is_some() {
            flat[0].1 = flat.iter().flat_map(|(_, splines)| splines.iter().cloned()).collect();
            flat.truncate(1);
        }
        let start = low.x - gap / 2.0;
        let bounds = [low.with_x(start), high.with_x(start + f64::from(count) * pitch)];
        let pivot = match spread {
            Some(_) => low.midpoint(high) + DVec2::X * f64::from(count / 2) * pitch,
            None => bounds[0].midpoint(bounds[1]),
        };
        Ok(Copies { flat, bounds, pivot })
    }
}
