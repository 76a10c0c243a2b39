//! The steps from SVG text to art.

use std::collections::{BTreeMap, BTreeSet};

use bsurf::{Art, Code, DVec2, Shape, Warning};
use kurbo::{Affine, Rect, Shape as _};
use usvg::roxmltree::{Document, Node, ParsingOptions};
use usvg::{ImageHrefResolver, Options, Resolvers, Tree};

use super::area::Area;
use super::fonts::{Fonts, fallback_spans};
use super::mark::Mark;
use super::tracing::Tracer;
use super::walk::{Context, IMAGES, Walker};
use super::{Imported, SvgOptions, css, limits, page, paper};
use crate::error::Parsed;
use crate::outline;
use crate::typeset::{BUILT_IN, boxes_warning};

pub(super) fn import(svg: &str, name: &str, options: &SvgOptions) -> Parsed<Imported> {
    let original = parse(svg.trim_start())?;
    limits::check(&original)?;
    let css::Resolved { svg, mut warnings } = css::resolved(&original)?;
    let document = &parse(&svg)?;
    // CSS can give paths their data.
    limits::check(document)?;

    let fonts = Fonts::default();
    let (mut marks, mut walker, page) = draw(document, name, &fonts)?;
    if let Some(with_spans) = fallback_spans(document, &walker.missing).applied(document) {
        (marks, walker, _) = draw(&parse(&with_spans)?, name, &fonts)?;
    }
    let white = paper::meaning(&marks, options.white);
    let mut marks = paper::trimmed(marks, white, &mut walker.tracer);
    if is_only_a_dot(&marks) {
        marks = marks.iter().flat_map(|mark| mark.outlined(&mut walker.tracer)).collect();
    }

    warnings.extend(losses(document, &marks));
    let mut warnings: Vec<Warning> = warnings.into_iter().map(|own| Warning::new(Code::ArtApproximated, own)).collect();
    warnings.extend(fonts.warnings().map(|own| Warning::new(Code::FontSubstituted, own)));
    warnings.extend(boxes_warning(walker.missing.iter().map(|&(_, character)| character).collect()));
    let mut art = Art::default();
    for mut mark in marks {
        paper::set_reliefs(&mut mark, white);
        let name = if mark.name.is_empty() { format!("Path {}", art.shapes().len() + 1) } else { mark.name };
        let mut shape = Shape::new(name, mark.style, outline::splines(&mark.path));
        shape.groups = mark.groups;
        if !shape.splines.is_empty() {
            art.add_shape(shape);
        }
    }
    if art.shapes().len() == 0 {
        let causes = [vec!["the SVG has no visible paths on its page".into()], Warning::messages(&warnings)];
        return Err(causes.concat().join("; "));
    }
    let page = page.map(|own| [DVec2::new(own.x0, own.y0), DVec2::new(own.x1, own.y1)]);
    Ok(Imported { page, units: page::units(&original), ..Imported::new(art, warnings) })
}

fn parse(svg: &str) -> Parsed<Document<'_>> {
    Document::parse_with_options(svg, ParsingOptions { allow_dtd: true, ..Default::default() })
        .map_err(|cause| format!("this is not valid SVG: {cause}"))
}

/// The marks that show on the page, and that page if there is one.
fn draw(document: &Document, name: &str, fonts: &Fonts) -> Parsed<(Vec<Mark>, Walker, Option<Rect>)> {
    // Images are skipped, so no file that the art names is opened.
    let image_href =
        ImageHrefResolver { resolve_data: Box::new(|_, _, _, _| None), resolve_string: Box::new(|_, _, _| None) };
    let options = Options { font_family: BUILT_IN.into(), ..Options::default() };
    let tree = Tree::from_xmltree(document, &options, &Resolvers { image_href, font: fonts })
        .map_err(|cause| format!("this is not valid SVG: {cause}"))?;
    let tracer = Tracer::new(tree.size().width().max(tree.size().height()).into());
    let mut walker = Walker { tracer, anchors: 0.0, missing: BTreeSet::new() };
    let context = Context { transform: Affine::FLIP_Y, opacity: 1.0, groups: vec![name.into()] };
    let mut marks = walker.group(tree.root(), &context)?;
    let page = Rect::new(0.0, -f64::from(tree.size().height()), tree.size().width().into(), 0.0);
    let page = page::has_page(document.root_element()).then_some(page);
    if let Some(page) = page.map(Area::rectangle) {
        marks = marks.into_iter().flat_map(|mark| mark.clipped(&page, &mut walker.tracer)).collect();
    }
    Ok((marks, walker, page))
}

/// Art is sized by its centre lines, which says nothing where a stroke is wider than all of them.
fn is_only_a_dot(marks: &[Mark]) -> bool {
    let bounds = marks.iter().map(|mark| mark.path.bounding_box()).reduce(|a, b| a.union(b)).unwrap_or_default();
    marks.iter().filter_map(|mark| mark.style.stroke).any(|stroke| stroke.width > bounds.size().max_side())
}

fn losses(document: &Document, marks: &[Mark]) -> Vec<String> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    let of_marks = marks.iter().flat_map(|mark| BTreeSet::from_iter(mark.losses.iter().copied()));
    for loss in of_marks.chain(document.descendants().filter_map(skipped)) {
        *counts.entry(loss).or_default() += 1;
    }
    counts.iter().map(|(loss, count)| format!("{loss} ({count})")).collect()
}

/// What is lost with an element that `usvg` leaves out, if that would show.
fn skipped(node: Node) -> Option<&'static str> {
    let has_text =
        || node.descendants().filter(Node::is_text).any(|own| own.text().is_some_and(|text| !text.trim().is_empty()));
    let has_alternative =
        || node.parent().is_some_and(|parent| parent.has_tag_name("switch")) && node.next_sibling_element().is_some();
    let loss = match node.tag_name().name() {
        "image" => IMAGES,
        "foreignObject" if node.first_element_child().is_some() && !has_alternative() => "foreign objects were skipped",
        "flowRoot" if has_text() => "flowed text was skipped",
        _ => return None,
    };
    let is_hidden = |own: Node| own.attribute("display") == Some("none");
    let is_used =
        |own: Node| own.attribute("id").is_some_and(|id| node.document().input_text().contains(&format!("#{id}")));
    let is_spare = node.ancestors().any(|own| own.has_tag_name("defs")) && !node.ancestors().any(is_used);
    (!is_spare && !node.ancestors().any(is_hidden)).then_some(loss)
}
