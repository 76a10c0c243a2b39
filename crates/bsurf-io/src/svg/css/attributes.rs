//! An element's attributes once its style is among them.

use std::collections::{BTreeMap, BTreeSet};

use usvg::roxmltree::{NS_XML_URI, Node};

use super::cascade::Style;
use super::properties::{Property, lengths};
use super::{Warnings, transforms, value};

const XLINK: &str = "http://www.w3.org/1999/xlink";
const SHAPES: [&str; 7] = ["path", "rect", "circle", "ellipse", "line", "polyline", "polygon"];
const LENGTHS: [&str; 15] =
    ["x", "y", "cx", "cy", "r", "rx", "ry", "width", "height", "x1", "y1", "x2", "y2", "dx", "dy"];
/// What a browser plays or runs.
const LIVE: [&str; 6] = ["animate", "animateTransform", "animateMotion", "animateColor", "set", "script"];

pub type Attributes<'a> = BTreeMap<&'a str, String>;

pub fn plain<'a>(
    node: Node<'a, 'a>,
    mut style: Style,
    ids: &BTreeSet<&str>,
    warnings: &mut Warnings,
) -> Attributes<'a> {
    let element = node.tag_name().name();
    if LIVE.contains(&element) {
        warnings.skipped("the element", element);
    }
    let mut attributes = own(node, warnings);
    transform(node, &mut style, &mut attributes, warnings);
    // `usvg` drops `vector-effect`, so it travels as this property, which means nothing to us.
    if style.remove("vector-effect").is_some_and(|own| own == "non-scaling-stroke") && SHAPES.contains(&element) {
        attributes.insert("shape-rendering", "crispEdges".into());
    }
    // It reads these only from a style.
    let styled = ["mix-blend-mode", "font-kerning"].map(|name| style.remove(name).map(|own| format!("{name}:{own};")));
    attributes.extend(styled.into_iter().flatten().reduce(|a, b| a + &b).map(|own| ("style", own)));
    for (name, value) in style {
        let is_geometry = LENGTHS.contains(&name) || name == "d";
        if !is_geometry || (SHAPES.contains(&element) && value != "auto") {
            attributes.insert(name, value);
        }
    }
    check_references(element, &attributes, ids, warnings);
    attributes
}

/// Those that are no part of its style.
fn own<'a>(node: Node<'a, 'a>, warnings: &mut Warnings) -> Attributes<'a> {
    let mut attributes = Attributes::new();
    for attribute in node.attributes() {
        let (name, text) = (attribute.name(), attribute.value());
        let is_read = || svgtypes::LengthListParser::from(text).all(|own| own.is_ok());
        match (attribute.namespace(), name) {
            (Some(XLINK), "href") => _ = attributes.entry(name).or_insert(text.trim().into()),
            (Some(NS_XML_URI), "space") => _ = attributes.insert("xml:space", text.into()),
            (Some(_), _) | (None, "style" | "class" | "shape-rendering" | "text-rendering") => {}
            _ if Property::of_attribute(name).is_some() => {}
            _ if LENGTHS.contains(&name) && !is_read() => match lengths(&value::parse(text)) {
                Some(plain) => _ = attributes.insert(name, plain),
                None if text.trim() == "auto" || node.parent_element().is_none() => {}
                None => warnings.skipped("the length", &format!("{name}=\"{text}\"")),
            },
            (_, "transform") if text.trim() != "none" && text.parse::<svgtypes::Transform>().is_err() => {
                warnings.skipped("the transform", text);
            }
            _ => _ = attributes.insert(name, text.into()),
        }
    }
    attributes
}

/// Makes one attribute of all the properties that move it.
fn transform(node: Node, style: &mut Style, attributes: &mut Attributes, warnings: &mut Warnings) {
    let last = style.remove("transform").or(attributes.remove("transform"));
    let steps = ["translate", "rotate", "scale"].map(|name| style.remove(name)).into_iter().chain([last]).flatten();
    let steps: Vec<String> = steps.filter(|step| step.trim() != "none" && step != "inherit").collect();
    let origin = style.remove("transform-origin");
    let own_box = style.remove("transform-box").filter(|own| own != "view-box");
    if steps.is_empty() {
        return;
    }
    attributes.insert("transform", steps.join(" "));
    let in_box = own_box.as_deref().and_then(|kind| {
        let origin = transforms::origin_in_box(origin.as_deref().unwrap_or("0 0"), node);
        if origin.is_none() || !["fill-box", "content-box"].contains(&kind) {
            warnings.skipped("the CSS declaration", &format!("transform-box: {kind}"));
        }
        origin
    });
    attributes.extend(in_box.or(origin).filter(|own| own != "0").map(|own| ("transform-origin", own)));
}

fn check_references(element: &str, attributes: &Attributes, ids: &BTreeSet<&str>, warnings: &mut Warnings) {
    // A link leads anywhere, and pictures and scripts have their own warnings.
    let is_drawn_from = !["a", "image", "feImage", "script"].contains(&element);
    for (&name, value) in attributes {
        let address = match value.strip_prefix("url(") {
            Some(rest) => rest.split(')').next().unwrap_or_default(),
            None if name == "href" && is_drawn_from => value.trim(),
            None => continue,
        };
        if !address.strip_prefix('#').is_some_and(|id| ids.contains(id)) {
            let kind =
                if address.starts_with('#') { "the reference to the missing" } else { "the reference to the file" };
            warnings.skipped(kind, address);
        }
    }
}
