//! The regions of a drawing.

use rayon::prelude::*;

use super::{Fallback, Shape, SplineRef, Style, Traced};
use crate::control::stage;
use crate::region::offset::{self, Loop};
use crate::region::{FillRule, Outline, Regions, stroke};
use crate::solid::CutLines;
use crate::{Cut, Cutting, DistanceField, Error, Path, Result, Surface, TriangleMesh};

/// A plain stroke that is wider than this share of the mesh covers all within half its width, as an
/// offset measures that. Others are swept by straight walks from the line.
const THICK: f64 = 1e-3;

impl Traced {
    /// The fills of the visible shapes. Outline `i` is shape `i`.
    pub fn fills(&self, surface: &Surface) -> Result<Regions> {
        Regions::new(surface, &self.fill_outlines()?, &[])
    }

    pub(super) fn fill_outlines(&self) -> Result<Vec<Outline>> {
        self.outlines(|index, shape| self.fill_outline(index, shape))
    }

    /// As [`DistanceField::signed`] from the splines of the visible shapes, each of which knows its inside.
    pub fn signed_distance<'a>(&self, surface: &'a Surface, limit: f64) -> Result<DistanceField<'a>> {
        let outlines = self.outlines(|index, shape| {
            let unfilled = || self.paths(index, shape).map(|loops| Outline::new(loops, FillRule::EvenOdd));
            let outline = if shape.style.fill.is_some() { self.fill_outline(index, shape) } else { unfilled() }?;
            Ok(Outline { inside: shape.inside, ..outline })
        })?;
        // Loops that each go round a tube enclose something only together.
        if self.drawing().shapes().all(|shape| shape.hidden || (shape.style.fill.is_none() && shape.inside.is_none())) {
            let loops: Vec<Path> = outlines.into_iter().flat_map(|outline| outline.loops).collect();
            return DistanceField::signed(surface, &loops, limit);
        }
        DistanceField::signed_by(surface, &outlines, limit)
    }

    /// The fills, and the strokes at their widths. Shape `i` has outlines `2 * i` and `2 * i + 1`.
    pub fn fills_and_strokes(&self, surface: &Surface) -> Result<Regions> {
        self.coats(surface, |_| [true; 2])
    }

    /// As [`fills_and_strokes`](Self::fills_and_strokes), with only the fills and strokes that are `wanted`.
    #[doc(hidden)]
    pub fn coats(&self, surface: &Surface, wanted: impl Fn(&Style) -> [bool; 2] + Sync) -> Result<Regions> {
        Regions::new(surface, &self.coat_outlines(surface, |shape| wanted(&shape.style))?, &[])
    }

    pub(super) fn coat_outlines(
        &self,
        surface: &Surface,
        wanted: impl Fn(&Shape) -> [bool; 2] + Sync,
    ) -> Result<Vec<Outline>> {
        let fills = self.outlines(|index, shape| match wanted(shape) {
            [true, _] => self.fill_outline(index, shape),
            _ => Ok(Outline::default()),
        })?;
        let strokes = self.outlines(|index, shape| match wanted(shape) {
            [_, true] => self.stroke_outline(surface, index, shape),
            _ => Ok(Outline::default()),
        })?;
        Ok(fills.into_iter().zip(strokes).flat_map(<[_; 2]>::from).collect())
    }

    /// The surface cut along every spline of the visible shapes that are cut lines or have no role, largest piece first.
    pub fn cut(&self, surface: &Surface) -> Result<Vec<TriangleMesh>> {
        let CutLines { outlines, lines } = self.cut_lines(Fallback::Cut, &Cutting::default())?;
        Ok(Regions::new(surface, &outlines, &lines)?.cut())
    }

    /// As [`cut`](Self::cut), with a choice of pieces, which can be made solids. [`make`](Self::make) adds reliefs.
    pub fn cut_with(&self, surface: &Surface, options: &Cutting) -> Result<Cut> {
        self.cut_along(surface, Fallback::Cut, options)
    }

    pub(super) fn cut_along(&self, surface: &Surface, fallback: Fallback, options: &Cutting) -> Result<Cut> {
        stage("Cutting");
        Ok(options.cut(surface, self.cut_lines(fallback, options)?, &[])?.0)
    }

    pub(super) fn cut_lines(&self, fallback: Fallback, options: &Cutting) -> Result<CutLines> {
        // As when it is painted, a fill closes its open splines.
        let outlines = self.outlines(|index, shape| match shape.is_cut_line(fallback) {
            true => self.fill_outline(index, shape),
            false => Ok(Outline::default()),
        })?;
        let shapes = self.drawing().shapes().enumerate();
        let unfilled = shapes.filter(|(_, shape)| shape.is_cut_line(fallback) && shape.style.fill.is_none());
        let lines = unfilled.map(|(index, shape)| self.paths(index, shape)).collect::<Result<Vec<_>>>()?.concat();
        let lines = CutLines { outlines, lines };
        if lines.is_empty() && options.plane.is_none() {
            let why = "the drawing has no visible splines that are cut lines or have no role";
            return Err(Error::Region(format!("there is nothing to cut along: {why}")));
        }
        Ok(lines)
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
        Ok(Outline {
            is_clipped,
            expected_area,
            inside: shape.inside,
            ..Outline::new(self.paths(index, shape)?, fill.rule)
        })
    }

    fn stroke_outline(&self, surface: &Surface, index: usize, shape: &Shape) -> Result<Outline> {
        let style = shape.style.validate()?;
        let Some(line) = style.stroke.filter(|line| line.width > 0.0) else { return Ok(Outline::default()) };
        if line.is_plain() && line.width > THICK * surface.size() {
            let segments = splines(index, shape).flat_map(|at| self.stroked_segments(at));
            let segments: Vec<Path> = segments.cloned().collect::<Result<_>>()?;
            return Loop::outline(surface, offset::around(surface, &segments, line.width / 2.0));
        }
        let mut loops = Vec::new();
        for at in splines(index, shape) {
            let spline = &shape.splines[at.spline];
            let mut runs = vec![Vec::new()];
            for (segment, anchor) in self.segments(at).zip(&spline.anchors) {
                match runs.last_mut() {
                    Some(run) if !anchor.bare => run.push(segment.as_ref().map_err(Clone::clone)?),
                    _ => runs.push(Vec::new()),
                }
            }
            let is_ring = spline.closed && runs.len() == 1;
            if let Some(last) = runs.pop_if(|_| spline.closed && !is_ring) {
                runs[0].splice(0..0, last);
            }
            for run in runs {
                loops.extend(stroke::outlines(surface, &run, is_ring, line.line())?);
            }
        }
        Ok(Outline::new(loops, FillRule::NonZero))
    }

    fn paths(&self, index: usize, shape: &Shape) -> Result<Vec<Path>> {
        splines(index, shape).map(|at| self.path(at)).collect()
    }
}

fn splines(index: usize, shape: &Shape) -> impl Iterator<Item = SplineRef> {
    let drawn = shape.splines.iter().enumerate().filter(|(_, spline)| spline.segment_count() > 0);
    drawn.map(move |(spline, _)| SplineRef { shape: index, spline })
}
