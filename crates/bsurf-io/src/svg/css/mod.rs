//! CSS as a browser applies it. `usvg` knows little of it, and so gets a document with only plain attributes.

mod attributes;
mod cascade;
mod colors;
mod conditions;
mod matching;
mod properties;
mod sheet;
mod transforms;
mod value;
mod variables;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use quick_xml::escape::escape;
use usvg::roxmltree::{Document, Node};

use super::limits::MAX_DEPTH;
use crate::error::Parsed;
use cascade::{Cascade, Heritage};
use matching::Matcher;
use sheet::Sheet;
use variables::Variables;

const SVG: &str = "http://www.w3.org/2000/svg";
const MOST_WARNINGS: usize = 20;

pub(super) struct Resolved {
    pub svg: String,
    /// What could change the ink, and is not understood or not found.
    pub warnings: Vec<String>,
}

pub(super) fn resolved(document: &Document) -> Parsed<Resolved> {
    let mut warnings = Warnings::default();
    let sheet = sheet(document, &mut warnings);
    let has_text = document.descendants().any(|node| node.has_tag_name("text"));
    let mut writer = Writer {
        cascade: Cascade { sheet: &sheet, matcher: Matcher::new(document), has_text },
        ids: document.descendants().filter_map(|node| node.attribute("id")).collect(),
        uses: BTreeMap::new(),
        earlier_uses: BTreeMap::new(),
        svg: String::new(),
        warnings: warnings.clone(),
    };
    writer.element(document.root_element(), Heritage::default(), 0)?;
    // What is used elsewhere has the variables of that place, which only now are known.
    if !writer.uses.is_empty() && document.input_text().to_ascii_lowercase().contains("var(") {
        writer = Writer { earlier_uses: writer.uses, uses: BTreeMap::new(), svg: String::new(), warnings, ..writer };
        writer.element(document.root_element(), Heritage::default(), 0)?;
    }
    Ok(Resolved { svg: writer.svg, warnings: writer.warnings.list() })
}

fn sheet(document: &Document, warnings: &mut Warnings) -> Sheet {
    let mut sheet = Sheet::default();
    for node in document.descendants() {
        if let Some(link) = node.pi().filter(|own| own.target == "xml-stylesheet") {
            warnings.skipped("the style sheet", link.value.unwrap_or_default());
        }
        if node.tag_name().name() == "link" && node.attribute("rel") == Some("stylesheet") {
            warnings.skipped("the style sheet", node.attribute("href").unwrap_or_default());
        }
        let is_css = node.attribute("type").is_none_or(|own| own.is_empty() || own.eq_ignore_ascii_case("text/css"));
        if node.tag_name().name() == "style" && is_css {
            let media = node.attribute("media").unwrap_or_default();
            match conditions::media(&value::parse(media)) {
                Some(true) => sheet.add(
                    &node.children().filter(Node::is_text).filter_map(|own| own.text()).collect::<String>(),
                    warnings,
                ),
                Some(false) => {}
                None => warnings.skipped("the style sheet for the media", media),
            }
        }
    }
    sheet
}

#[derive(Clone, Default)]
struct Warnings {
    first: Vec<String>,
    has_more: bool,
}

impl Warnings {
    fn add(&mut self, warning: String) {
        if self.first.contains(&warning) {
            return;
        }
        self.has_more = self.first.len() == MOST_WARNINGS;
        self.first.extend((!self.has_more).then_some(warning));
    }

    fn skipped(&mut self, kind: &str, text: &str) {
        const MOST_CHARACTERS: usize = 80;
        let mut shown: String =
            text.split_whitespace().collect::<Vec<_>>().join(" ").chars().take(MOST_CHARACTERS).collect();
        shown.extend((shown.chars().count() == MOST_CHARACTERS).then_some('…'));
        self.add(format!("{kind} `{}` was skipped", shown.replace(char::is_control, " ")));
    }

    fn list(mut self) -> Vec<String> {
        self.first.extend(self.has_more.then(|| "more of the file's CSS was skipped".into()));
        self.first
    }
}

/// By the id of what is used: the variables at each place that uses it.
type Uses = BTreeMap<String, Vec<Rc<Variables>>>;

struct Writer<'a, 'input> {
    cascade: Cascade<'a, 'input>,
    ids: BTreeSet<&'a str>,
    uses: Uses,
    earlier_uses: Uses,
    svg: String,
    warnings: Warnings,
}

impl<'a, 'input> Writer<'a, 'input> {
    fn element(&mut self, node: Node<'a, 'input>, mut heritage: Heritage, depth: usize) -> Parsed<()> {
        let name = node.tag_name().name();
        if depth > MAX_DEPTH {
            return Err(format!("its elements are nested past the limit of {MAX_DEPTH}"));
        } else if depth > 0
            && (node.tag_name().namespace().is_some_and(|own| own != SVG) || ["style", "metadata"].contains(&name))
        {
            self.svg += "<foreign/>";
            return Ok(());
        }
        self.open(node, &mut heritage);
        for child in node.children() {
            match child.text().filter(|_| child.is_text()) {
                Some(text) => self.svg += &escape(text),
                None if child.is_element() => self.element(child, heritage.clone(), depth + 1)?,
                None => {}
            }
        }
        self.svg += &format!("</{name}>");
        Ok(())
    }

    fn open(&mut self, node: Node<'a, 'input>, heritage: &mut Heritage) {
        bsurf::stored::checkpoint();
        if let Some(places) = node.attribute("id").and_then(|id| self.earlier_uses.get(id)) {
            let is_spare = node.ancestors().any(|own| ["defs", "symbol"].contains(&own.tag_name().name()));
            let own_place = (!is_spare).then(|| heritage.variables.clone());
            heritage.variables =
                Variables::shared(&own_place.into_iter().chain(places.iter().cloned()).collect::<Vec<_>>()).into();
        }
        let style = self.cascade.style(node, heritage, &mut self.warnings);
        let attributes = attributes::plain(node, style, &self.ids, &mut self.warnings);
        if let Some(id) =
            attributes.get("href").filter(|_| node.has_tag_name("use")).and_then(|own| own.strip_prefix('#'))
        {
            self.uses.entry(id.into()).or_default().push(heritage.variables.clone());
        }
        self.svg += &format!("<{}", node.tag_name().name());
        if node.parent_element().is_none() {
            self.svg += &format!(" xmlns=\"{SVG}\"");
        }
        for (name, value) in attributes {
            self.svg += &format!(" {name}=\"{}\"", escape(value));
        }
        self.svg += ">";
    }
}
