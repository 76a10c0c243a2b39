//! Edits of whole splines: closing, opening, reversing, breaking and joining.

use super::{AnchorRef, Drawing, SplineRef};
use crate::error::require;
use crate::{Error, Result, Spline, Surface};

impl Drawing {
    /// Adds a segment from the last anchor to the first.
    pub fn close(&mut self, at: SplineRef) -> Result<()> {
        require!(self.spline(at)?.anchors.len() >= 2, "a spline needs at least 2 anchors to be closed");
        self.spline_mut(at)?.closed = true;
        Ok(())
    }

    /// Removes the segment from the last anchor to the first.
    pub fn open(&mut self, at: SplineRef) -> Result<()> {
        self.spline_mut(at)?.closed = false;
        Ok(())
    }

    /// Makes a spline run the other way.
    pub fn reverse(&mut self, at: SplineRef) -> Result<()> {
        self.spline_mut(at)?.reverse();
        // The first stands for all, so that a shape keeps its inside when all are reversed.
        if at.spline == 0 {
            let inside = &mut self.shape_mut(at.shape)?.inside;
            *inside = inside.map(crate::region::Side::opposite);
        }
        Ok(())
    }

    /// Cuts a spline at an anchor, which becomes two. A closed spline opens there; an open one's
    /// second part becomes the next spline of its shape.
    pub fn break_at(&mut self, at: AnchorRef) -> Result<()> {
        let anchor = self.anchor(at)?;
        let Spline { anchors, closed } = self.spline(at.spline())?;
        require!(*closed || (1..anchors.len() - 1).contains(&at.anchor), "a spline cannot be broken at its end");
        let spline = self.spline_mut(at.spline())?;
        if std::mem::take(&mut spline.closed) {
            spline.anchors.rotate_left(at.anchor);
            spline.anchors.push(anchor);
        } else {
            let rest = Spline::new(spline.anchors.split_off(at.anchor), false);
            spline.anchors.push(anchor);
            self.shape_mut(at.shape)?.splines.insert(at.spline + 1, rest);
        }
        Ok(())
    }

    /// Joins two open ends with a segment, or merges them if they are at the same place.
    /// The result is in the shape of `a`, and is returned.
    pub fn join(&mut self, surface: &Surface, a: AnchorRef, b: AnchorRef) -> Result<SplineRef> {
        let (from, to) = (self.anchor(a)?.point, self.anchor(b)?.point);
        let (mut first, mut second) = (self.spline(a.spline())?.clone(), self.spline(b.spline())?.clone());
        let is_end = |spline: &Spline, at: AnchorRef| {
            !spline.closed && (at.anchor == 0 || at.anchor + 1 == spline.anchors.len())
        };
        require!(a != b && is_end(&first, a) && is_end(&second, b), "only two ends of open splines can be joined");
        if !surface.connected(from, to) {
            return Err(Error::Disconnected);
        }
        let coincide = surface.mesh.chord(from, to).length() <= 1e-9 * surface.size();
        if a.spline() == b.spline() {
            if let Some(last) = first.anchors.pop_if(|_| coincide && a.anchor + b.anchor > 1) {
                first.anchors[0].before = last.before;
            }
            *self.spline_mut(a.spline())? = Spline { closed: true, ..first };
            return Ok(a.spline());
        }
        if a.anchor + 1 < first.anchors.len() {
            first.reverse();
        }
        if b.anchor > 0 {
            second.reverse();
        }
        if let Some(last) = first.anchors.pop_if(|_| coincide) {
            second.anchors[0].before = last.before;
            second.anchors[0].smooth &= last.smooth;
        }
        first.anchors.append(&mut second.anchors);
        *self.spline_mut(a.spline())? = first;
        let shapes = self.shapes.len();
        self.remove_spline(b.spline())?;
        Ok(SplineRef {
            shape: a.shape - usize::from(self.shapes.len() < shapes && b.shape < a.shape),
            spline: a.spline - usize::from(a.shape == b.shape && b.spline < a.spline),
        })
    }

    /// Removes a spline, and its shape if that has no other.
    pub fn remove_spline(&mut self, at: SplineRef) -> Result<()> {
        self.spline(at)?;
        let splines = &mut self.shape_mut(at.shape)?.splines;
        splines.remove(at.spline);
        if splines.is_empty() {
            self.shapes.remove(at.shape);
        }
        Ok(())
    }
}
