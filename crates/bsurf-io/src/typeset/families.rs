//! Fonts as people choose them: by family, and then bold or italic.

use std::collections::BTreeMap;
use std::path::Path;

use usvg::fontdb::{Database, FaceInfo, Style};

use super::fonts::{BOLD, BUILT_IN, DATABASE, REGULAR, by_name, family, unpacked};
use crate::file;

/// The least weight that counts as bold.
const SEMIBOLD: u16 = 600;

/// Faces that share a name.
#[derive(Clone, Debug, Default)]
pub struct Family {
    /// What people call it.
    pub name: String,
    faces: Vec<Member>,
}

#[derive(Clone, Debug)]
struct Member {
    /// As [`Text::font`](bsurf::Text::font) takes it.
    font: String,
    weight: u16,
    is_italic: bool,
    is_narrow_or_wide: bool,
}

impl Member {
    fn new(font: &str, face: &FaceInfo) -> Self {
        let is_narrow_or_wide = face.stretch != Default::default();
        Self { font: font.into(), weight: face.weight.0, is_italic: face.style != Style::Normal, is_narrow_or_wide }
    }

    fn look(&self) -> [bool; 2] {
        [self.weight >= SEMIBOLD, self.is_italic]
    }
}

impl Family {
    /// The font that is bold or not, and italic or not, if it has one.
    pub fn font(&self, look: [bool; 2]) -> Option<&str> {
        let weight = if look[0] { BOLD } else { REGULAR };
        let alike = self.faces.iter().filter(|face| face.look() == look);
        alike.min_by_key(|face| (face.is_narrow_or_wide, face.weight.abs_diff(weight))).map(|face| &*face.font)
    }

    /// The same, or else the most like that.
    pub fn nearest_font(&self, [is_bold, is_italic]: [bool; 2]) -> &str {
        let looks = [[is_bold, is_italic], [!is_bold, is_italic], [is_bold, !is_italic], [!is_bold, !is_italic]];
        looks.into_iter().find_map(|look| self.font(look)).unwrap_or(&self.name)
    }

    /// Whether a font is bold and whether it is italic, if it is of this family. `None` stands for the built-in one.
    pub fn look_of(&self, font: Option<&str>) -> Option<[bool; 2]> {
        let Some(font) = font else { return (self.name == BUILT_IN).then_some([true, false]) };
        let member = self.faces.iter().find(|face| face.font == font);
        let is_plainest =
            || font.eq_ignore_ascii_case(&self.name).then(|| Some(Member::new(font, by_name(font)?).look()))?;
        member.map(Member::look).or_else(is_plainest)
    }

    /// Its faces that have neither look of its own, such as the light and the narrow ones.
    pub fn other_fonts(&self) -> impl Iterator<Item = &str> {
        self.faces.iter().filter(|face| self.font(face.look()) != Some(&face.font)).map(|face| &*face.font)
    }
}

/// Those of these font files, and then the installed ones.
pub fn families(files: &[String]) -> Vec<Family> {
    let mut all: BTreeMap<(bool, String), Family> = BTreeMap::new();
    let mut add = |is_installed, font: &str, face: &FaceInfo| {
        let own = all.entry((is_installed, family(face).to_lowercase())).or_default();
        own.name = family(face).into();
        if own.faces.iter().all(|known| known.font != font) {
            own.faces.push(Member::new(font, face));
        }
    };
    for path in files {
        let mut database = Database::new();
        database.load_font_data(file::bytes(Path::new(path)).ok().and_then(unpacked).unwrap_or_default());
        database.faces().take(1).for_each(|face| add(false, path, face));
    }
    DATABASE.faces().for_each(|face| add(true, &face.post_script_name, face));
    all.into_values().collect()
}
