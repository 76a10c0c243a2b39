//! Rewriting what `usvg` does not know into what it does.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use quick_xml::escape::escape;
use usvg::roxmltree::{Document, Node};

/// `usvg` drops `vector-effect`, so it travels as this property, which means nothing to us.
const CARRIER: &str = "shape-rendering";
const NON_SCALING: &str = "crispEdges";
const SHAPES: [&str; 7] = ["path", "rect", "circle", "ellipse", "line", "polyline", "polygon"];
/// The most replacements of variables in one value, which stops those that name each other.
const MAX_REPLACEMENTS: usize = 10_000;

/// Replacements in the text of a document.
#[derive(Default)]
pub(super) struct Edits(Vec<(Range<usize>, String)>);

impl Edits {
    pub fn replace(&mut self, range: Range<usize>, text: String) {
        self.0.push((range, text));
    }

    /// `None` if there are none.
    pub fn applied(mut self, document: &Document) -> Option<String> {
        let source = document.input_text();
        let mut result = String::new();
        // What came from an entity lies before the root, and is left alone.
        let first = document.root_element().range().start;
        let mut copied = 0;
        self.0.sort_by_key(|(range, _)| range.start);
        for (range, text) in &self.0 {
            if range.start >= copied.max(first) {
                result += &source[copied..range.start];
                result += text;
                copied = range.end;
            }
        }
        (copied > 0).then(|| result + &source[copied..])
    }
}

pub(super) fn has_non_scaling_strokes(svg: &str) -> bool {
    svg.contains("non-scaling-stroke")
}

/// Resolves CSS variables, and marks strokes that do not scale.
pub(super) fn styles(document: &Document, warnings: &mut Vec<String>) -> Edits {
    let marks_strokes = has_non_scaling_strokes(document.input_text());
    let mut edits = Edits::default();
    if !marks_strokes && !document.input_text().contains("var(") {
        return edits;
    }
    let mut variables = Variables::new(document);
    let mut css = |text: &str, node: Node| {
        let text = variables.resolved(text, node);
        if !marks_strokes {
            return text;
        }
        text.replace(CARRIER, "unused").replace("vector-effect", CARRIER).replace("non-scaling-stroke", NON_SCALING)
    };
    for node in document.descendants().filter(Node::is_element) {
        let name = node.tag_name().name();
        if let (Some(sheet), "style") = (node.text(), name) {
            edits.replace(node.range(), format!("<style>{}</style>", escape(css(sheet, node))));
            continue;
        }
        let is_marked = marks_strokes && SHAPES.contains(&name);
        for attribute in node.attributes().filter(|attribute| attribute.namespace().is_none()) {
            if is_marked && attribute.name() == CARRIER {
                edits.replace(attribute.range(), String::new());
            } else if attribute.name() == "style" || attribute.value().contains("var(") {
                let value = css(attribute.value(), node);
                edits.replace(attribute.range(), format!("{}=\"{}\"", attribute.name(), escape(value)));
            }
        }
        // Each shape gets a value, since `vector-effect` is not inherited as its carrier is.
        let tag = &document.input_text()[node.range()];
        if let Some(end) = tag.find([' ', '\t', '\r', '\n', '/', '>']).filter(|_| is_marked) {
            let is_set = node.attribute("vector-effect").is_some_and(has_non_scaling_strokes);
            let at = node.range().start + end;
            edits.replace(at..at, format!(" {CARRIER}=\"{}\"", if is_set { NON_SCALING } else { "auto" }));
        }
    }
    for name in variables.unsure {
        warnings.push(format!("the CSS variable {name} has several values, and the first was used"));
    }
    edits
}

struct Variables<'a> {
    /// The values that each has anywhere.
    values: BTreeMap<&'a str, Vec<&'a str>>,
    unsure: BTreeSet<String>,
}

fn definitions(css: &str) -> impl Iterator<Item = (&str, &str)> {
    let declarations = css
        .split([';', '{', '}'])
        .filter_map(|declaration| declaration.rsplit("*/").next().and_then(|uncommented| uncommented.split_once(':')));
    declarations.map(|(name, value)| (name.trim(), value.trim())).filter(|(name, _)| name.starts_with("--"))
}

impl<'a> Variables<'a> {
    fn new(document: &'a Document) -> Self {
        let mut values: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for node in document.descendants() {
            let css = if node.has_tag_name("style") { node.text() } else { node.attribute("style") };
            for (name, value) in definitions(css.unwrap_or_default()) {
                values.entry(name).or_default().push(value);
            }
        }
        Self { values, unsure: BTreeSet::new() }
    }

    fn value(&mut self, name: &str, node: Node) -> Option<String> {
        let inline = node.ancestors().filter_map(|own| own.attribute("style")).flat_map(definitions);
        if let Some((_, value)) = inline.into_iter().find(|&(own, _)| own == name) {
            return Some(value.into());
        }
        let values = self.values.get(name)?;
        if values.iter().any(|&value| value != values[0]) {
            self.unsure.insert(name.into());
        }
        Some(values[0].into())
    }

    fn resolved(&mut self, text: &str, node: Node) -> String {
        let mut text = text.to_string();
        for _ in 0..MAX_REPLACEMENTS {
            let Some(start) = text.rfind("var(") else { break };
            let mut depth = 0;
            let closes = |character: char| {
                depth += i32::from(character == '(') - i32::from(character == ')');
                character == ')' && depth == 0
            };
            let Some(end) = text[start..].find(closes).map(|length| start + length) else { break };
            let inside = &text[start + "var(".len()..end];
            let (name, fallback) = inside.split_once(',').unwrap_or((inside, "inherit"));
            let value = self.value(name.trim(), node).unwrap_or_else(|| fallback.trim().into());
            text.replace_range(start..=end, &value);
        }
        text
    }
}
