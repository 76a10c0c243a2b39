//! Dividing a line into runs of one direction, one script and one font.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use unicode_bidi::BidiInfo;
use unicode_script::{Script, UnicodeScript};
use unicode_segmentation::UnicodeSegmentation;

use super::fonts::Face;

pub(super) struct Run {
    /// Its bytes in the line.
    pub range: Range<usize>,
    pub is_rtl: bool,
    pub script: Script,
    /// An index into the faces.
    pub face: usize,
}

/// The chosen face, and after it those that stand in for it.
pub(super) struct Faces {
    pub faces: Vec<Face>,
    /// The face of each cluster so far.
    pub chosen: BTreeMap<String, usize>,
    /// The characters that no font has.
    pub missing: BTreeSet<char>,
}

impl Faces {
    pub fn new(face: Face) -> Self {
        Self { faces: vec![face], chosen: BTreeMap::new(), missing: BTreeSet::new() }
    }

    fn choose(&mut self, cluster: &str) -> usize {
        if let Some(&known) = self.chosen.get(cluster) {
            return known;
        }
        let found = self.faces.iter().position(|face| face.has(cluster)).or_else(|| {
            self.faces.push(self.faces[0].fallback(cluster)?);
            Some(self.faces.len() - 1)
        });
        // Where no font has a whole cluster, its letter counts for more than its marks.
        let face = found.unwrap_or_else(|| match cluster.char_indices().nth(1) {
            Some((second, _)) => self.choose(&cluster[..second]),
            None => 0,
        });
        if found.is_none() {
            self.missing.extend(cluster.chars().filter(|character| !self.faces[face].has(&character.to_string())));
        }
        self.chosen.insert(cluster.into(), face);
        face
    }

    /// From left to right. The first letter that has a direction gives the line's.
    pub fn runs(&mut self, line: &str) -> Vec<Run> {
        let bidi = BidiInfo::new(line, None);
        let mut runs = Vec::new();
        for paragraph in &bidi.paragraphs {
            let (levels, ranges) = bidi.visual_runs(paragraph, paragraph.range.clone());
            for range in ranges {
                let is_rtl = levels[range.start].is_rtl();
                let mut own = self.split(line, range, is_rtl);
                if is_rtl {
                    own.reverse();
                }
                runs.extend(own);
            }
        }
        runs
    }

    /// Spaces, digits and marks go with the script before them.
    fn split(&mut self, line: &str, range: Range<usize>, is_rtl: bool) -> Vec<Run> {
        let text = &line[range.clone()];
        let mut script = script_of(text).unwrap_or(Script::Common);
        let mut runs: Vec<Run> = Vec::new();
        for (offset, cluster) in text.grapheme_indices(true) {
            script = script_of(cluster).unwrap_or(script);
            let face = self.choose(cluster);
            let start = range.start + offset;
            let end = start + cluster.len();
            match runs.last_mut() {
                Some(run) if (run.script, run.face) == (script, face) => run.range.end = end,
                _ => runs.push(Run { range: start..end, is_rtl, script, face }),
            }
        }
        runs
    }
}

fn script_of(text: &str) -> Option<Script> {
    let mut scripts = text.chars().map(|character| character.script());
    scripts.find(|script| !matches!(script, Script::Common | Script::Inherited | Script::Unknown))
}
