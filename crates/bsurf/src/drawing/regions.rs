//! The regions of a drawing.

use rayon::prelude::*;

use super::{Shape, SplineRef, Traced};
use crate::region::{ENCLOSES_NOTHING, FillRule, Outline, Regions, stroke};
use crate::{Embossed, Error, Path, Result, Surface, TriangleMesh};

impl Traced {
    /// The fills of the visible shapes. Outline `i` is shape `i`.
    pub fn fills(&self, surface: &Surface) -> Result<Regions> {
        Regions::new(surface, &self.outlines(|index, shape| self.fill_outline(index, shape))?, &[])
    }

    /// The fills, and the strokes at their widths. Shape `i` has outlines `2 * i` and `2 * i + 1`.
    pub fn fills_and_strokes(&self, surface: &Surface) -> Result<Regions> {
        let fills = self.outlines(|index, shape| self.fill_outline(index, shape))?;
        let strokes = self.outlines(|index, shape| self.stroke_outline(surface, index, shape))?;
        Regions::new(surface, &fills.into_iter().zip(strokes).flat_map(<[_; 2]>::from).collect::<Vec<_>>(), &[])
    }

    /// The surface cut along every spline of the visible shapes, largest piece first.
    pub fn cut(&self, surface: &Surface) -> Result<Vec<TriangleMesh>> {
        // As when it is painted, a fill closes its open splines.
        let closed = self.outlines(|index, shape| self.fill_outline(index, shape))?;
        let unfilled =
            self.drawing().shapes().enumerate().filter(|(_, shape)| !shape.hidden && shape.style.fill.is_none());
        let cuts = unfilled.map(|(index, shape)| self.paths(index, shape)).collect::<Result<Vec<_>>>()?.concat();
        if cuts.is_empty() && closed.iter().all(|outline| outline.loops.is_empty()) {
            return Err(Error::Region("there is nothing to cut along: the drawing has no visible splines".into()));
        }
        Ok(Regions::new(surface, &closed, &cuts)?.cut())
    }

    /// Raises the visible shapes by `height`, or engraves them if it is negative: a filled shape
    /// by its fill, any other by its stroke at its width.
    pub fn emboss(&self, surface: &Surface, height: f64) -> Result<Embossed> {
        let outlines = self.outlines(|index, shape| match shape.style.fill {
            Some(_) => self.fill_outline(index, shape),
            None => self.stroke_outline(surface, index, shape),
        })?;
        let regions = Regions::new(surface, &outlines, &[])?;
        if let Some(&index) = regions.unfillable().first() {
            return Err(Error::Region(format!(
                "the shape \"{}\" {ENCLOSES_NOTHING}",
                self.drawing().shape(index)?.name
            )));
        }
        regions.emboss(surface, height)
    }

    fn outlines(&self, outline: impl Fn(usize, &Shape) -> Result<Outline> + Sync) -> Result<Vec<Outline>> {
        let shapes: Vec<&Shape> = self.drawing().shapes().collect();
        shapes
            .into_par_iter()
            .enumerate()
            .map(|(index, shape)| if shape.hidden { Ok(Outline::default()) } else { outline(index, shape) })
            .collect()
    }

    fn fill_outline(&self, index: usize, shape: &Shape) -> Result<Outline> {
        let Some(fill) = shape.style.fill else { return Ok(Outline::default()) };
        let is_clipped = shape.splines.iter().flat_map(|spline| &spline.anchors).any(|anchor| anchor.bare);
        let expected_area = shape.source().filter(|_| !is_clipped).map(|source| source.area(fill.rule));
        Ok(Outline { is_clipped, expected_area, ..Outline::new(self.paths(index, shape)?, fill.rule) })
    }

    fn stroke_outline(&self, surface: &Surface, index: usize, shape: &Shape) -> Result<Outline> {
        let Some(line) = shape.style.stroke.filter(|line| line.width > 0.0) else { return Ok(Outline::default()) };
        let segments = splines(index, shape).flat_map(|at| self.stroked_segments(at));
        let loops = segments.map(|path| stroke::outline(surface, path.as_ref().map_err(Clone::clone)?, line.width));
        Ok(Outline::new(loops.collect::<Result<Vec<_>>>()?, FillRule::NonZero))
    }

    fn paths(&self, index: usize, shape: &Shape) -> Result<Vec<Path>> {
        splines(index, shape).map(|at| self.path(at)).collect()
    }
}

fn splines(index: usize, shape: &Shape) -> impl Iterator<Item = SplineRef> {
    let drawn = shape.splines.iter().enumerate().filter(|(_, spline)| spline.segment_count() > 0);
    drawn.map(move |(spline, _)| SplineRef { shape: index, spline })
}
