//! An SVG file's page, and what the file says of its true size.

use svgtypes::{Length, LengthUnit};
use usvg::roxmltree::{Document, Node};

use super::Units;

fn unit_of(root: Node, side: &str) -> Option<LengthUnit> {
    Some(root.attribute(side)?.parse::<Length>().ok()?.unit).filter(|&unit| unit != LengthUnit::Percent)
}

/// A file that states no size is as large as whatever shows it.
pub(super) fn has_page(root: Node) -> bool {
    let has_view_box = root.attribute("viewBox").is_some_and(|text| text.parse::<svgtypes::ViewBox>().is_ok());
    has_view_box || (unit_of(root, "width").is_some() && unit_of(root, "height").is_some())
}

pub(super) fn units(document: &Document) -> Units {
    use LengthUnit::{Cm, In, Mm, Pc, Pt};
    let root = document.root_element();
    let is_signed =
        |node: Node| node.is_comment() && node.text().is_some_and(|text| text.contains("Adobe Illustrator"));
    // Its "Export As" leaves no comment, but gives each layer this attribute beside its id.
    let is_exported = root.has_attribute("data-name") && root.has_attribute("id");
    if ["width", "height"].iter().any(|side| matches!(unit_of(root, side), Some(Mm | Cm | In | Pt | Pc))) {
        Units::Physical
    } else if is_exported || document.descendants().any(is_signed) {
        Units::IllustratorPixels
    } else {
        Units::Pixels
    }
}
