//! The fonts of text in SVG files.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use quick_xml::escape::escape;
use unicode_segmentation::UnicodeSegmentation;
use usvg::roxmltree::{Document, Node};
use usvg::{Font, FontData, FontFamily, FontKey, FontResolver, FontdbResolver};

use super::edits::Edits;
use crate::typeset::fonts::{DATABASE, family_with, has_family};

pub(super) struct Fonts {
    installed: FontdbResolver,
    /// Families that were asked for and are not installed.
    missing: Mutex<BTreeSet<String>>,
}

impl Default for Fonts {
    fn default() -> Self {
        Self { installed: FontdbResolver::new(|| DATABASE.clone()), missing: Mutex::default() }
    }
}

impl Fonts {
    pub fn warnings(self) -> impl Iterator<Item = String> {
        let missing = self.missing.into_inner().unwrap_or_default();
        missing.into_iter().map(|name| format!("the font {name:?} is not installed, so another was used"))
    }
}

impl FontResolver for Fonts {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        if let (Some(FontFamily::Named(name)), Ok(mut missing)) = (font.families().first(), self.missing.lock())
            && !has_family(&DATABASE, name)
        {
            missing.insert(name.clone());
        }
        self.installed.select_font(font)
    }

    /// `usvg` would swap the font of a whole line. [`fallback_spans`] does it for each run instead.
    fn select_fallback(&self, _: char, _: &Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        self.installed.load(key)
    }
}

/// Puts each run of characters that its font lacks in a span with a font that has them.
pub(super) fn fallback_spans(document: &Document, missing: &BTreeSet<(String, char)>) -> Edits {
    let mut edits = Edits::default();
    let mut families: BTreeMap<&str, Option<String>> = BTreeMap::new();
    let is_shown_text = |node: &Node| node.is_text() && node.ancestors().any(|own| own.has_tag_name("text"));
    for node in document.descendants().filter(|node| !missing.is_empty() && is_shown_text(node)) {
        let text = node.text().unwrap_or_default();
        let shares_a_word = |chunk: &str| text.split_whitespace().any(|word| chunk.contains(word));
        let lacking: BTreeSet<char> =
            missing.iter().filter(|(chunk, _)| shares_a_word(chunk)).map(|own| own.1).collect();
        let mut clusters = Vec::new();
        for cluster in text.graphemes(true) {
            let is_lacking = cluster.chars().any(|character| lacking.contains(&character));
            let family = is_lacking.then(|| families.entry(cluster).or_insert_with(|| family_with(cluster)).clone());
            clusters.push((family.flatten(), cluster));
        }
        if clusters.iter().all(|(family, _)| family.is_none()) {
            continue;
        }
        let span = |run: &[(Option<String>, &str)]| {
            let text = escape(run.iter().map(|&(_, cluster)| cluster).collect::<String>());
            match &run[0].0 {
                Some(family) => format!("<tspan style=\"font-family:'{}'\">{text}</tspan>", escape(family)),
                None => text.into(),
            }
        };
        // A node's own range ends at the first entity or CDATA section in it.
        let parent_end = node.parent().map_or(0, |parent| parent.range().end);
        let closing = document.input_text()[..parent_end].rfind("</").unwrap_or(parent_end);
        let end = node.next_sibling().map_or(closing, |next| next.range().start);
        edits.replace(node.range().start..end, clusters.chunk_by(|a, b| a.0 == b.0).map(span).collect());
    }
    edits
}
