//! Changing the text of a document.

use std::ops::Range;

use usvg::roxmltree::Document;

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
        let mut copied = 0;
        self.0.sort_by_key(|(range, _)| range.start);
        for (range, text) in &self.0 {
            if range.start >= copied {
                result += &source[copied..range.start];
                result += text;
                copied = range.end;
            }
        }
        (copied > 0).then(|| result + &source[copied..])
    }
}
