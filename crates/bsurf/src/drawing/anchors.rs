//! Edits of single anchors and their handles.

use super::{AnchorRef, Drawing, SplineRef};
use crate::curve::{Anchor, End, Handle, handle_at, refit_evenly, segment_curve};
use crate::error::require;
use crate::{Bezier, Error, Path, Refine, Result, Surface, SurfacePoint};

impl Drawing {
    /// The curve of the segment that leaves an anchor: a cubic, or a shortest path if both of its
    /// handles are retracted.
    pub fn segment(&self, from: AnchorRef) -> Result<Bezier> {
        let spline = self.spline(from.spline())?;
        require!(from.anchor < spline.segment_count(), "there is no segment {}", from.anchor);
        Ok(segment_curve(spline.control(from.anchor)))
    }

    /// Adds an anchor after the last.
    pub fn add_anchor(&mut self, surface: &Surface, to: SplineRef, anchor: Anchor) -> Result<AnchorRef> {
        let first = self.spline(to)?.anchors.first().unwrap_or(&anchor).point;
        if ![anchor.before, anchor.point, anchor.after].into_iter().all(|point| surface.connected(first, point)) {
            return Err(Error::Disconnected);
        }
        let anchors = &mut self.spline_mut(to)?.anchors;
        anchors.push(anchor);
        Ok(to.anchor(anchors.len() - 1))
    }

    /// Splits a [`segment`](Self::segment) at `t`, keeping its shape as nearly as the surface allows.
    pub fn insert_anchor(&mut self, surface: &Surface, segment: AnchorRef, t: f64) -> Result<AnchorRef> {
        self.with_source(surface, segment.spline(), None, |drawing| drawing.split_segment(surface, segment, t))
    }

    fn split_segment(&mut self, surface: &Surface, segment: AnchorRef, t: f64) -> Result<AnchorRef> {
        let [left, right] = self.segment(segment)?.split(surface, self.scheme, t)?;
        let spline = self.spline_mut(segment.spline())?;
        let next = spline.next(segment.anchor);
        let anchor = match (left.control(), right.control()) {
            (&[_, after, before, point], &[_, onward, last, _]) => {
                // A retracted handle stays exactly so.
                let (from, to) = (spline.anchors[segment.anchor], spline.anchors[next]);
                spline.anchors[segment.anchor].after = if from.after == from.point { from.point } else { after };
                spline.anchors[next].before = if to.before == to.point { to.point } else { last };
                Anchor::new(before, point, onward, true)
            }
            (line, _) => Anchor::corner(line[1]),
        };
        spline.anchors.insert(segment.anchor + 1, Anchor { bare: spline.anchors[segment.anchor].bare, ..anchor });
        Ok(segment.spline().anchor(segment.anchor + 1))
    }

    /// Removes an anchor, and refits its neighbours' handles to keep the shape. Between two
    /// straight segments it leaves a straight one. A spline or shape with nothing left goes too.
    pub fn delete_anchor(&mut self, surface: &Surface, at: AnchorRef) -> Result<()> {
        self.with_source(surface, at.spline(), Some(at.anchor), |drawing| drawing.refit_without(surface, at))
    }

    fn refit_without(&mut self, surface: &Surface, at: AnchorRef) -> Result<()> {
        self.anchor(at)?;
        let mut spline = self.spline(at.spline())?.clone();
        let count = spline.anchors.len();
        if count > 2 && (spline.closed || (1..count - 1).contains(&at.anchor)) {
            let (previous, next) = ((at.anchor + count - 1) % count, spline.next(at.anchor));
            let curves = [previous, at.anchor].map(|segment| segment_curve(spline.control(segment)));
            if curves.iter().any(|curve| curve.degree() > 1) {
                let mut path = curves[0].trace(surface, self.scheme, Refine::Levels(6))?;
                path.append(&curves[1].trace(surface, self.scheme, Refine::Levels(6))?);
                let ends = ends_of(surface, &path, spline.anchors[previous], spline.anchors[next])?;
                [spline.anchors[previous].after, spline.anchors[next].before] =
                    refit_evenly(surface, self.scheme, &path, ends)?.handles;
            }
        }
        spline.anchors.remove(at.anchor);
        spline.closed &= count > 2;
        if count > 1 {
            *self.spline_mut(at.spline())? = spline;
            return Ok(());
        }
        self.remove_spline(at.spline())
    }

    /// Moves an anchor. Its handles follow by parallel transport.
    pub fn move_anchor(&mut self, surface: &Surface, at: AnchorRef, to: SurfacePoint) -> Result<()> {
        let anchor = self.anchor(at)?;
        let way = surface.shortest_path(anchor.point, to)?;
        let [before, after] =
            anchor.vectors(surface)?.map(|vector| handle_at(surface, to, surface.transport(&way, vector)));
        self.change_anchor(surface, at, anchor.with_points(before?, to, after?))
    }

    /// Moves a handle. At a smooth anchor the other one turns to stay opposite, and keeps its length.
    pub fn move_handle(&mut self, surface: &Surface, at: AnchorRef, handle: Handle, to: SurfacePoint) -> Result<()> {
        let mut anchor = self.anchor(at)?;
        *anchor.handle_mut(handle) = to;
        if let Some(along) = surface.log(anchor.point, to)?.try_normalize().filter(|_| anchor.smooth) {
            let length = surface.shortest_path(anchor.point, anchor.handle(handle.opposite()))?.length();
            *anchor.handle_mut(handle.opposite()) = handle_at(surface, anchor.point, along * -length)?;
        }
        self.change_anchor(surface, at, anchor)
    }

    /// Moves both handles of a [`segment`](Self::segment), as little as takes its point at `t` to `to`.
    pub fn bend(&mut self, surface: &Surface, segment: AnchorRef, t: f64, to: SurfacePoint) -> Result<()> {
        require!(t > 0.0 && t < 1.0, "a segment is bent between its ends, not at {t}");
        let line = self.segment(segment)?;
        let mut control = self.spline(segment.spline())?.control(segment.anchor);
        if line.degree() == 1 {
            let path = surface.shortest_path(control[0], control[3])?;
            control[1] = path.point_at(1.0 / 3.0);
            control[2] = path.point_at(2.0 / 3.0);
        }
        let weights = [3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t)];
        let norm = weights[0].powi(2) + weights[1].powi(2);
        // One round is exact in the plane, and the others make up for curvature.
        for _ in 0..4 {
            let reached = Bezier::new(control)?.evaluate(surface, self.scheme, t)?.point;
            let miss = surface.log(reached, to)?;
            for (handle, weight) in control[1..3].iter_mut().zip(weights) {
                let step = surface.transport(&surface.shortest_path(reached, *handle)?, miss * (weight / norm));
                *handle = surface.exp(*handle, step)?;
            }
        }
        let next = segment.spline().anchor(self.spline(segment.spline())?.next(segment.anchor));
        let mut bent = self.clone();
        bent.move_handle(surface, segment, Handle::After, control[1])?;
        bent.move_handle(surface, next, Handle::Before, control[2])?;
        *self = bent;
        Ok(())
    }

    /// Makes an anchor a corner, or smooth. Becoming smooth lines its handles up, and draws
    /// retracted ones out.
    pub fn set_smooth(&mut self, surface: &Surface, at: AnchorRef, smooth: bool) -> Result<()> {
        let (mut anchor, spline) = (self.anchor(at)?, self.spline(at.spline())?);
        if !smooth {
            return self.change_anchor(surface, at, Anchor { smooth, ..anchor });
        }
        let count = spline.anchors.len();
        let neighbours = [(Handle::Before, at.anchor > 0, count - 1), (Handle::After, at.anchor + 1 < count, 1)];
        for (handle, is_inner, step) in neighbours {
            if anchor.handle(handle) == anchor.point && (is_inner || spline.closed) {
                let neighbour = spline.anchors[(at.anchor + step) % count].point;
                *anchor.handle_mut(handle) = surface.shortest_path(anchor.point, neighbour)?.point_at(1.0 / 3.0);
            }
        }
        self.change_anchor(surface, at, anchor.aligned(surface)?)
    }

    fn change_anchor(&mut self, surface: &Surface, at: AnchorRef, anchor: Anchor) -> Result<()> {
        self.with_source(surface, at.spline(), None, |drawing| drawing.set_anchor(at, anchor))
    }

    /// Replaces an anchor as it is given.
    pub fn set_anchor(&mut self, at: AnchorRef, anchor: Anchor) -> Result<()> {
        self.anchor(at)?;
        self.spline_mut(at.spline())?.anchors[at.anchor] = anchor;
        Ok(())
    }

    /// Puts a segment that has jumped back on the route that it had in `earlier`, by splitting it
    /// where the middle of the earlier curve was. Returns the new anchor.
    pub fn keep_route(&mut self, surface: &Surface, earlier: &Self, segment: AnchorRef) -> Result<AnchorRef> {
        let mut split = earlier.clone();
        let new = split.insert_anchor(surface, segment, 0.5)?;
        self.segment(segment)?;
        let mut spline = self.spline(segment.spline())?.clone();
        for (index, handle) in [(segment.anchor, Handle::After), (spline.next(segment.anchor), Handle::Before)] {
            let anchor = &mut spline.anchors[index];
            *anchor.handle_mut(handle) = surface.shortest_path(anchor.point, anchor.handle(handle))?.point_at(0.5);
        }
        spline.anchors.insert(new.anchor, split.anchor(new)?);
        *self.spline_mut(segment.spline())? = spline;
        Ok(new)
    }
}

/// The directions that a refitted segment starts from. That of a handle is kept, and an end without one is free.
fn ends_of(surface: &Surface, path: &Path, from: Anchor, to: Anchor) -> Result<[End; 2]> {
    let end = |point: SurfacePoint, handle, fraction| {
        let free = surface.mesh.chord(point, handle).length() <= 1e-6 * path.length();
        let towards = if free { path.point_at(fraction) } else { handle };
        Ok(End { point, direction: surface.log(point, towards)?.normalize_or_zero(), free })
    };
    Ok([end(from.point, from.after, 0.25)?, end(to.point, to.before, 0.75)?])
}
