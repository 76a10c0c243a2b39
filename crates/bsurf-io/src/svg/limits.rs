//! Counting what a file asks for, before any of it is built.

use rustc_hash::FxHashMap;
use usvg::roxmltree::{Document, Node, NodeId};

use crate::error::Parsed;
use crate::typeset::MAX_CHARACTERS;

const MAX_ANCHORS: f64 = 1e6;
pub(super) const MAX_DEPTH: usize = 1024;

pub(super) fn check_anchors(count: f64) -> Parsed<()> {
    if count > MAX_ANCHORS { Err(format!("the art is past the limit of {MAX_ANCHORS} anchors")) } else { Ok(()) }
}

/// Anchors and characters.
type Weight = glam::DVec2;

struct Counter<'a, 'input> {
    by_id: FxHashMap<&'a str, Node<'a, 'input>>,
    known: FxHashMap<NodeId, Weight>,
}

pub(super) fn check(document: &Document) -> Parsed<()> {
    let by_id = document.descendants().filter_map(|node| Some((node.attribute("id")?, node))).collect();
    let weight = Counter { by_id, known: FxHashMap::default() }.weight(document.root_element(), 0)?;
    if weight.y > MAX_CHARACTERS as f64 {
        return Err(format!("its text is past the limit of {MAX_CHARACTERS} characters"));
    }
    check_anchors(weight.x)
}

impl Counter<'_, '_> {
    fn weight(&mut self, node: Node, depth: usize) -> Parsed<Weight> {
        if depth > MAX_DEPTH {
            return Err(format!("its elements are nested past the limit of {MAX_DEPTH}"));
        }
        if let Some(&known) = self.known.get(&node.id()) {
            return Ok(known);
        }
        // A reference back to this element adds nothing.
        self.known.insert(node.id(), Weight::ZERO);
        let mut weight = own_weight(node);
        let is_drawn = |child: &Node| !matches!(child.tag_name().name(), "" | "defs" | "symbol" | "metadata");
        for child in node.children().filter(is_drawn) {
            weight += self.weight(child, depth + 1)?;
        }
        let link = node.attributes().find(|attribute| attribute.name() == "href" && node.has_tag_name("use"));
        if let Some(&used) = link.and_then(|link| self.by_id.get(link.value().trim().strip_prefix('#')?)) {
            weight += self.weight(used, depth + 1)?;
        }
        self.known.insert(node.id(), weight);
        Ok(weight)
    }
}

fn own_weight(node: Node) -> Weight {
    let data = |name| node.attribute(name).unwrap_or_default();
    let characters = || node.descendants().filter(Node::is_text).flat_map(|own| own.text().unwrap_or_default().chars());
    match node.tag_name().name() {
        "path" => Weight::X * svgtypes::PathParser::from(data("d")).map_while(Result::ok).count() as f64,
        "polygon" | "polyline" => Weight::X * svgtypes::PointsParser::from(data("points")).count() as f64,
        "rect" | "circle" | "ellipse" | "line" => Weight::X * 4.0,
        "text" => Weight::Y * characters().filter(|character| !character.is_whitespace()).count() as f64,
        _ => Weight::ZERO,
    }
}
