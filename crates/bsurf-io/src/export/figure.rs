//! Curves or a drawing, in the one form that all exports take.

use std::borrow::Cow;

use bsurf::{
    Code, Color, DVec3, ENCLOSES_NOTHING, Error::InvalidArgument, Fill, Path, Regions, SplineRef, Stroke, Surface,
    Traced, Warning,
};

use super::{Content, ExportOptions};
use crate::display::{PALETTE, bounds};
use crate::{Model, Result};

pub(crate) struct Line<'a> {
    pub name: String,
    pub path: Cow<'a, bsurf::Result<Path>>,
    /// Its place in the paint order, which the lines of one shape share.
    pub layer: usize,
    /// Its index in its shape.
    pub spline: usize,
    /// What it is drawn with where only lines can be: its stroke, or else a thin one.
    pub pen: Stroke,
    /// Whether it is only the edge of a fill.
    pub unstroked: bool,
    pub fill: Option<Fill>,
}

pub(crate) struct Figure<'a> {
    pub model: &'a Model,
    pub options: &'a ExportOptions,
    pub lines: Vec<Line<'a>>,
    pub traced: Option<Cow<'a, Traced>>,
    pub warnings: Vec<Warning>,
}

impl<'a> Figure<'a> {
    pub fn new(model: &'a Model, content: Content<'a>, options: &'a ExportOptions) -> Result<Self> {
        if let Some(width) = options.line_width.filter(|width| !(*width > 0.0 && width.is_finite())) {
            return Err(InvalidArgument(format!("the line width must be positive, not {width}")).into());
        }
        let (lines, traced) = match content {
            Content::Paths(paths) => (paths.iter().enumerate().map(plain_line).collect(), None),
            Content::Drawing(traced) => {
                let restyled = options.restyled(traced.drawing())?.map(|own| traced.updated(model.surface(), &own));
                let traced = restyled.map_or(Cow::Borrowed(traced), Cow::Owned);
                (drawn_lines(&traced, options.no_fill), Some(traced))
            }
        };
        let mut figure = Self { model, options, lines, traced, warnings: Vec::new() };
        let [low, high] = bounds(figure.paths().flat_map(|(_, path)| {
            (0..=16).map(|step| model.surface().position(path.point_at(f64::from(step) / 16.0)))
        }));
        let thin = 0.007 * (high - low).max(DVec3::ZERO).length().max(1e-3 * model.surface().size())
            / (figure.lines.len() as f64 / 20.0).clamp(1.0, 16.0).sqrt();
        for line in &mut figure.lines {
            line.pen.width = options.line_width.unwrap_or(if line.pen.width > 0.0 { line.pen.width } else { thin });
        }
        Ok(figure)
    }

    pub fn surface(&self) -> &'a Surface {
        self.model.surface()
    }

    /// The lines that could be traced.
    pub fn paths(&self) -> impl Iterator<Item = (&Line<'a>, &Path)> + Clone {
        self.lines.iter().filter_map(|line| Some((line, line.path.as_ref().as_ref().ok()?)))
    }

    /// What a pen draws of a line: a stroke leaves out the rims that its fill was clipped at.
    pub fn drawn_parts<'b>(&'b self, line: &'b Line<'a>) -> Vec<&'b Path> {
        let at = SplineRef { shape: line.layer, spline: line.spline };
        match self.traced.as_ref().filter(|_| !line.unstroked && line.path.is_ok()) {
            Some(traced) => traced.stroked_segments(at).flatten().collect(),
            None => line.path.iter().collect(),
        }
    }

    /// The regions and the colour of each outline, or `None` if nothing is filled.
    pub fn fills(&mut self) -> Result<Option<(Regions, Vec<Option<Color>>)>> {
        let Some(traced) = self.traced.as_ref().filter(|_| self.lines.iter().any(|line| line.fill.is_some())) else {
            return Ok(None);
        };
        let regions = traced.fills(self.surface())?;
        let colors = traced.drawing().shapes().map(|shape| shape.style.fill.map(|fill| fill.color)).collect();
        self.warn_of_unfillable(regions.unfillable().iter().copied());
        Ok(Some((regions, colors)))
    }

    pub fn warn_of_unfillable(&mut self, shapes: impl Iterator<Item = usize>) {
        let Some(traced) = &self.traced else { return };
        self.warnings.extend(shapes.filter_map(|index| encloses_nothing(traced, index)));
    }
}

pub(crate) fn encloses_nothing(traced: &Traced, shape: usize) -> Option<Warning> {
    let name = &traced.drawing().shape(shape).ok()?.name;
    Some(Warning::new(Code::EnclosesNothing, format!("the shape {name:?} {ENCLOSES_NOTHING}")).of_shape(shape))
}

fn plain_line((index, path): (usize, &bsurf::Result<Path>)) -> Line<'_> {
    let pen = Stroke::new(PALETTE[index % PALETTE.len()], 0.0);
    Line {
        name: format!("curve-{index}"),
        path: Cow::Borrowed(path),
        layer: index,
        spline: 0,
        pen,
        unstroked: false,
        fill: None,
    }
}

fn drawn_lines<'a>(traced: &Traced, no_fill: bool) -> Vec<Line<'a>> {
    let mut lines = Vec::new();
    for (layer, shape) in traced.drawing().shapes().enumerate().filter(|(_, shape)| !shape.hidden) {
        let pen =
            shape.style.stroke.unwrap_or(Stroke::new(shape.style.fill.map_or(PALETTE[0], |fill| fill.color), 0.0));
        let fill = shape.style.fill.filter(|_| !no_fill);
        for (spline, _) in shape.splines.iter().enumerate().filter(|(_, spline)| spline.segment_count() > 0) {
            let path = Cow::Owned(traced.path(SplineRef { shape: layer, spline }));
            lines.push(Line {
                name: shape.name.clone(),
                path,
                layer,
                spline,
                pen,
                unstroked: shape.style.stroke.is_none() && fill.is_some(),
                fill,
            });
        }
    }
    lines
}
