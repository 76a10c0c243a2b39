//! From the tree that `usvg` makes to styled shapes.

use std::collections::{BTreeMap, BTreeSet};

use bsurf::{Art, Color, DVec2, Fill, FillRule, Shape, Stroke, Style};
use glam::DAffine2;
use usvg::{Group, ImageHrefResolver, Node, Options, Paint, Resolvers, Tree, roxmltree};

use super::fonts::Fonts;
use super::{Imported, outline};
use crate::error::Parsed;

const MAX_ANCHORS: usize = 1_000_000;

#[derive(Default)]
struct Importer {
    art: Art,
    anchors: usize,
    /// How often each kind of loss happened.
    losses: BTreeMap<&'static str, usize>,
    missing_glyphs: BTreeSet<String>,
}

pub(super) fn import(svg: &str, name: &str, fonts: Fonts) -> Parsed<Imported> {
    let parsing = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(svg.trim_start(), parsing)
        .map_err(|cause| format!("this is not valid SVG: {cause}"))?;
    // Images are skipped, so no file that the art names is opened.
    let image_href =
        ImageHrefResolver { resolve_data: Box::new(|_, _, _, _| None), resolve_string: Box::new(|_, _, _| None) };
    let options = Options { font_family: "DejaVu Sans".into(), ..Options::default() };
    let tree = Tree::from_xmltree(&document, &options, &Resolvers { image_href, font: &fonts })
        .map_err(|cause| format!("this is not valid SVG: {cause}"))?;

    let mut importer = Importer::default();
    for node in document.descendants() {
        importer.note(node.has_tag_name("image"), "images were skipped");
        importer.note(
            matches!(node.tag_name().name(), "foreignObject" | "flowRoot"),
            "flowed text and foreign objects were skipped",
        );
    }
    importer.group(tree.root(), DAffine2::from_scale(DVec2::new(1.0, -1.0)), 1.0, &mut vec![name.into()])?;
    let mut warnings: Vec<String> = importer.losses.iter().map(|(loss, count)| format!("{loss} ({count})")).collect();
    warnings.extend(
        fonts
            .missing
            .into_inner()
            .unwrap_or_default()
            .iter()
            .map(|name| format!("the font {name:?} is not installed, so another was used")),
    );
    if !importer.missing_glyphs.is_empty() {
        warnings.push(format!(
            "no font has these characters, so boxes stand for them: {}",
            String::from_iter(importer.missing_glyphs)
        ));
    }
    if importer.anchors == 0 {
        return Err(std::iter::once("the SVG has no visible paths".into())
            .chain(warnings)
            .collect::<Vec<_>>()
            .join("; "));
    }
    Ok(Imported { art: importer.art, warnings })
}

impl Importer {
    fn note(&mut self, happened: bool, loss: &'static str) {
        if happened {
            *self.losses.entry(loss).or_default() += 1;
        }
    }

    fn group(&mut self, group: &Group, outer: DAffine2, opacity: f32, names: &mut Vec<String>) -> Parsed<()> {
        self.note(group.clip_path().is_some(), "clips were ignored");
        self.note(group.mask().is_some(), "masks were ignored");
        self.note(!group.filters().is_empty(), "filters were ignored");
        self.note(group.blend_mode() != usvg::BlendMode::Normal, "blend modes were ignored");
        let usvg::Transform { sx, ky, kx, sy, tx, ty } = group.transform();
        let transform = outer * DAffine2::from_cols_array(&[sx, ky, kx, sy, tx, ty].map(f64::from));
        let (opacity, depth) = (opacity * group.opacity().get(), names.len());
        names.extend(Some(group.id().to_string()).filter(|id| !id.is_empty()));
        for node in group.children() {
            match node {
                Node::Group(inner) => self.group(inner, transform, opacity, names)?,
                Node::Path(path) => self.path(path, transform, opacity, names)?,
                Node::Text(text) => {
                    let glyphs = text.layouted().iter().flat_map(|span| &span.positioned_glyphs);
                    self.missing_glyphs.extend(glyphs.filter(|glyph| glyph.id.0 == 0).map(|glyph| glyph.text.clone()));
                    self.group(text.flattened(), transform, opacity, names)?;
                }
                Node::Image(_) => self.note(true, "images were skipped"),
            }
        }
        names.truncate(depth);
        Ok(())
    }

    fn path(&mut self, path: &usvg::Path, transform: DAffine2, opacity: f32, names: &[String]) -> Parsed<()> {
        let splines = outline::splines(path.data(), transform);
        if !path.is_visible() || splines.is_empty() {
            return Ok(());
        }
        self.anchors += splines.iter().map(|spline| spline.anchors.len()).sum::<usize>();
        if self.anchors > MAX_ANCHORS {
            return Err(format!("the art is past the limit of {MAX_ANCHORS} anchors"));
        }
        let stroke = path.stroke().map(|stroke| {
            self.note(stroke.dasharray().is_some(), "dashed strokes were made solid");
            let width = f64::from(stroke.width().get()) * transform.matrix2.determinant().abs().sqrt();
            Stroke::new(self.color(stroke.paint(), opacity * stroke.opacity().get()), width)
        });
        // A lone straight line has nothing inside, though SVG fills it by default.
        let has_area = splines
            .iter()
            .any(|spline| spline.anchors.len() > 2 || spline.segments().any(|[a, b, c, d]| a != b || c != d));
        let fill = path.fill().filter(|_| has_area).map(|fill| {
            let rule = if fill.rule() == usvg::FillRule::EvenOdd { FillRule::EvenOdd } else { FillRule::NonZero };
            Fill::new(self.color(fill.paint(), opacity * fill.opacity().get()), rule)
        });
        let name =
            if path.id().is_empty() { format!("Path {}", self.art.shapes().len() + 1) } else { path.id().into() };
        let mut shape = Shape::new(name, Style::new(stroke, fill), splines);
        shape.groups = names.to_vec();
        self.art.add_shape(shape);
        Ok(())
    }

    fn color(&mut self, paint: &Paint, opacity: f32) -> Color {
        let channels = |color: usvg::Color, opacity: f32| {
            glam::Vec4::new(color.red.into(), color.green.into(), color.blue.into(), opacity * 255.0)
        };
        let mean = |stops: &[usvg::Stop]| {
            stops.iter().map(|stop| channels(stop.color(), opacity * stop.opacity().get())).sum::<glam::Vec4>()
                / stops.len() as f32
        };
        self.note(
            matches!(paint, Paint::LinearGradient(_) | Paint::RadialGradient(_)),
            "gradients were replaced by their mean colour",
        );
        self.note(matches!(paint, Paint::Pattern(_)), "patterns were replaced by grey");
        let color = match paint {
            Paint::Color(color) => channels(*color, opacity),
            Paint::LinearGradient(gradient) => mean(gradient.stops()),
            Paint::RadialGradient(gradient) => mean(gradient.stops()),
            Paint::Pattern(_) => channels(usvg::Color::new_rgb(128, 128, 128), opacity),
        };
        Color(color.round().to_array().map(|channel| channel as u8))
    }
}
