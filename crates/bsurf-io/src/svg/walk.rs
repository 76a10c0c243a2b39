//! From the tree that `usvg` makes to marks on the page.

use std::collections::BTreeSet;

use bsurf::{Cap, Color, Dashes, Fill, FillRule, Join, Stroke, Style};
use kurbo::{Affine, BezPath, PathEl, Point, Shape, Vec2};
use usvg::tiny_skia_path::PathSegment;
use usvg::{Group, Node, Paint};

use super::limits::check_anchors;
use super::mark::{Mark, expanded, pen};
use super::tracing::{Tracer, subpaths};
use crate::error::Parsed;

pub(super) const IMAGES: &str = "images were skipped";

pub(super) struct Walker {
    pub tracer: Tracer,
    pub anchors: f64,
    /// The pieces of text that have characters which their font lacks, with those characters.
    pub missing: BTreeSet<(String, char)>,
}

/// What a node inherits.
#[derive(Clone)]
pub(super) struct Context {
    pub transform: Affine,
    pub opacity: f32,
    pub groups: Vec<String>,
}

pub(super) fn affine(usvg::Transform { sx, ky, kx, sy, tx, ty }: usvg::Transform) -> Affine {
    Affine::new([sx, ky, kx, sy, tx, ty].map(f64::from))
}

impl Walker {
    pub fn group(&mut self, group: &Group, outer: &Context) -> Parsed<Vec<Mark>> {
        let mut context = outer.clone();
        context.transform *= affine(group.transform());
        context.opacity *= group.opacity().get();
        context.groups.extend(Some(group.id().to_string()).filter(|id| !id.is_empty()));
        let mut marks = Vec::new();
        for node in group.children() {
            marks.extend(match node {
                Node::Group(inner) => self.group(inner, &context)?,
                Node::Path(path) => self.path(path, &context)?,
                Node::Text(text) => {
                    self.note_missing(text);
                    self.group(text.flattened(), &context)?
                }
                Node::Image(_) => Vec::new(),
            });
        }
        let mut losses = Vec::new();
        losses.extend((!group.filters().is_empty()).then_some("filters were ignored"));
        losses.extend((group.blend_mode() != usvg::BlendMode::Normal).then_some("blend modes were ignored"));
        if let Some(clip) = self.window(group, context.transform, &mut losses)? {
            marks = marks.into_iter().flat_map(|mark| mark.clipped(&clip, &mut self.tracer)).collect();
        }
        for mark in &mut marks {
            mark.losses.extend(&losses);
        }
        Ok(marks)
    }

    fn note_missing(&mut self, text: &usvg::Text) {
        let glyphs = text.layouted().iter().flat_map(|span| &span.positioned_glyphs);
        for character in glyphs.filter(|glyph| glyph.id.0 == 0).flat_map(|glyph| glyph.text.chars()) {
            let chunks = text.chunks().iter().filter(|chunk| chunk.text().contains(character));
            self.missing.extend(chunks.map(|chunk| (chunk.text().into(), character)));
        }
    }

    fn path(&mut self, source: &usvg::Path, context: &Context) -> Parsed<Vec<Mark>> {
        let local = bez_path(source.data());
        let path = context.transform * &local;
        if !source.is_visible() || !path.is_finite() || context.transform.determinant() == 0.0 {
            return Ok(Vec::new());
        }
        self.count(local.elements().len() as f64)?;
        let mut losses = Vec::new();
        let fill = source.fill().filter(|_| has_area(&local)).and_then(|fill| {
            let rule = if fill.rule() == usvg::FillRule::EvenOdd { FillRule::EvenOdd } else { FillRule::NonZero };
            Some(Fill::new(color(fill.paint(), context.opacity * fill.opacity().get(), &mut losses)?, rule))
        });
        let stroke = source.stroke().and_then(|stroke| {
            Some((stroke, color(stroke.paint(), context.opacity * stroke.opacity().get(), &mut losses)?))
        });
        let style = Style::new(None, fill);
        let filled = Mark { name: source.id().into(), groups: context.groups.clone(), path, style, losses };
        // The cascade has put `vector-effect` here.
        let is_non_scaling = source.rendering_mode() == usvg::ShapeRendering::CrispEdges;
        let (line, transform) =
            if is_non_scaling { (&filled.path, Affine::IDENTITY) } else { (&local, context.transform) };
        let stroked = stroke.map(|(stroke, color)| self.stroke(&filled, line, transform, stroke, color)).transpose()?;
        let is_on_top = source.paint_order() == usvg::PaintOrder::FillAndStroke;
        Ok(match (fill.map(|_| filled), stroked) {
            (Some(_), Some(mut both)) if is_on_top && both.style.stroke.is_some() => {
                both.style.fill = fill;
                vec![both]
            }
            (filled, stroked) if is_on_top => filled.into_iter().chain(stroked).collect(),
            (filled, stroked) => stroked.into_iter().chain(filled).collect(),
        })
    }

    /// A stroke that keeps its centre line if a style can say it, and else its outline.
    fn stroke(
        &mut self,
        like: &Mark,
        line: &BezPath,
        transform: Affine,
        source: &usvg::Stroke,
        color: Color,
    ) -> Parsed<Mark> {
        let mut stroke = solid_stroke(source, color);
        let line = with_dots(line, (stroke.cap != Cap::Butt && source.dasharray().is_none()).then_some(stroke.width));
        let pattern: Vec<f64> = source.dasharray().unwrap_or_default().iter().map(|&length| length.into()).collect();
        let offset = f64::from(source.dashoffset());
        if !pattern.is_empty() {
            self.count(2.0 * pattern.len() as f64 * line.perimeter(0.1 * stroke.width) / pattern.iter().sum::<f64>())?;
        }
        let in_widths: Vec<f64> = pattern.iter().map(|length| length / stroke.width).collect();
        let [a, b, c, d, ..] = transform.as_coeffs();
        let area_scale = transform.determinant().abs();
        let is_similar = (a * a + b * b + c * c + d * d) / 2.0 < area_scale * (1.0 + 1e-5);
        if let Some(dashes) = Dashes::new(&in_widths, offset / stroke.width).ok().filter(|_| is_similar) {
            stroke.dashes = dashes;
            stroke.width *= area_scale.sqrt();
            return Ok(like.with(transform * line, Some(stroke), None));
        }
        let outline = transform * expanded(&line, &pen(&stroke).with_dashes(offset, pattern));
        let area = self.tracer.area(&outline, FillRule::NonZero);
        Ok(like.filling(&area, color, &self.tracer))
    }

    fn count(&mut self, anchors: f64) -> Parsed<()> {
        self.anchors += anchors;
        check_anchors(self.anchors)
    }
}

fn solid_stroke(source: &usvg::Stroke, color: Color) -> Stroke {
    let mut stroke = Stroke::new(color, source.width().get().into());
    stroke.miter_limit = source.miterlimit().get().into();
    stroke.cap = match source.linecap() {
        usvg::LineCap::Butt => Cap::Butt,
        usvg::LineCap::Round => Cap::Round,
        usvg::LineCap::Square => Cap::Square,
    };
    // Browsers take the clipped mitre of SVG 2 for a plain one.
    stroke.join = match source.linejoin() {
        usvg::LineJoin::Miter | usvg::LineJoin::MiterClip => Join::Miter,
        usvg::LineJoin::Round => Join::Round,
        usvg::LineJoin::Bevel => Join::Bevel,
    };
    stroke
}

fn bez_path(path: &usvg::tiny_skia_path::Path) -> BezPath {
    let at = |point: usvg::tiny_skia_path::Point| Point::new(point.x.into(), point.y.into());
    let element = |segment| match segment {
        PathSegment::MoveTo(to) => PathEl::MoveTo(at(to)),
        PathSegment::LineTo(to) => PathEl::LineTo(at(to)),
        PathSegment::QuadTo(middle, to) => PathEl::QuadTo(at(middle), at(to)),
        PathSegment::CubicTo(after, before, to) => PathEl::CurveTo(at(after), at(before), at(to)),
        PathSegment::Close => PathEl::ClosePath,
    };
    path.segments().map(element).collect()
}

/// A lone straight line has nothing inside, though SVG fills it by default.
fn has_area(path: &BezPath) -> bool {
    let corners = |element: &PathEl| match element {
        PathEl::ClosePath => 0,
        PathEl::MoveTo(_) | PathEl::LineTo(_) => 1,
        PathEl::QuadTo(..) | PathEl::CurveTo(..) => 2,
    };
    subpaths(path).any(|elements| elements.iter().map(corners).sum::<usize>() > 2)
}

/// Gives each subpath of no length a little, along x, so that its caps have a direction.
/// Without a width for such dots, they are left out.
fn with_dots(path: &BezPath, width: Option<f64>) -> BezPath {
    let mut result = BezPath::new();
    for elements in subpaths(path).filter(|elements| elements.len() > 1) {
        let bounds = BezPath::from_vec(elements.to_vec()).control_box();
        if bounds.size().max_side() > 0.0 {
            result.extend(elements.iter().copied());
        } else if let Some(width) = width {
            let half = Vec2::new(1e-4 * width, 0.0);
            result.move_to(bounds.origin() - half);
            result.line_to(bounds.origin() + half);
        }
    }
    result
}

/// `None` if it has no opacity.
fn color(paint: &Paint, opacity: f32, losses: &mut Vec<&'static str>) -> Option<Color> {
    let channels = |color: usvg::Color, opacity: f32| {
        glam::Vec4::new(color.red.into(), color.green.into(), color.blue.into(), opacity * 255.0)
    };
    let of_stops = |stops: &[usvg::Stop]| -> Vec<_> {
        stops.iter().map(|stop| channels(stop.color(), opacity * stop.opacity().get())).collect()
    };
    let colors = match paint {
        Paint::Color(color) => vec![channels(*color, opacity)],
        Paint::LinearGradient(gradient) => of_stops(gradient.stops()),
        Paint::RadialGradient(gradient) => of_stops(gradient.stops()),
        Paint::Pattern(_) => vec![channels(usvg::Color::new_rgb(128, 128, 128), opacity)],
    };
    let mean = colors.iter().sum::<glam::Vec4>() / colors.len() as f32;
    let color = Some(Color(mean.round().to_array().map(|channel| channel as u8))).filter(|color| color.0[3] > 0)?;
    losses.extend(colors.iter().any(|&own| own != colors[0]).then_some("gradients were replaced by their mean colour"));
    losses.extend(matches!(paint, Paint::Pattern(_)).then_some("patterns were replaced by grey"));
    Some(color)
}
