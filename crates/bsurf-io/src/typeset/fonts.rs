//! Finding fonts: a given file, the system's, or the one built in.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use bsurf::Error::InvalidArgument;
use skrifa::MetadataProvider;
use usvg::fontdb::{Database, FaceInfo, Family, Source, Style};

use crate::{Error, Result, file};

pub(crate) const BUILT_IN: &str = "DejaVu Sans";
pub(super) const BOLD: u16 = 700;
pub(super) const REGULAR: u16 = 400;

/// Scanning the system's fonts is slow, so it waits until text needs one.
pub(crate) static DATABASE: LazyLock<Arc<Database>> = LazyLock::new(|| {
    let mut database = Database::new();
    for font in [dejavu::sans::regular(), dejavu::sans::bold(), dejavu::sans::oblique(), dejavu::sans::bold_oblique()] {
        database.load_font_source(Source::Binary(Arc::new(font)));
    }
    database.load_system_fonts();
    let is_installed = |database: &Database, generic| has_family(database, database.family_name(&generic));
    if !is_installed(&database, Family::Serif) {
        database.set_serif_family(BUILT_IN);
    }
    if !is_installed(&database, Family::SansSerif) {
        database.set_sans_serif_family(BUILT_IN);
    }
    Arc::new(database)
});

pub(crate) fn has_family(database: &Database, name: &str) -> bool {
    database.faces().any(|face| face.families.iter().any(|family| family.0 == name))
}

/// The name of an installed family as the font spells it.
pub(crate) fn family_in_any_case(name: &str) -> Option<&'static str> {
    static NAMES: LazyLock<std::collections::HashMap<String, &str>> = LazyLock::new(|| {
        let names = DATABASE.faces().flat_map(|face| &face.families);
        names.map(|(name, _)| (name.to_lowercase(), name.as_str())).collect()
    });
    NAMES.get(&name.to_lowercase()).copied()
}

pub(super) fn family(face: &FaceInfo) -> &str {
    face.families.first().map_or(&face.post_script_name, |family| &family.0)
}

/// The names of the installed fonts: each family, and after it the faces that its name does not stand for.
pub fn installed_fonts() -> Vec<String> {
    let mut names = BTreeSet::new();
    for face in DATABASE.faces() {
        names.insert((family(face).to_lowercase(), false, family(face)));
        if by_name(family(face)).is_some_and(|plainest| plainest.post_script_name != face.post_script_name) {
            names.insert((family(face).to_lowercase(), true, &face.post_script_name));
        }
    }
    names.into_iter().map(|(.., name)| name.into()).collect()
}

/// One style of a family.
pub(super) struct Face {
    pub name: String,
    pub font: skrifa::Font,
    data: Arc<dyn AsRef<[u8]> + Send + Sync>,
    index: u32,
    weight: u16,
    style: Style,
}

impl Face {
    fn new(name: &str, data: Arc<dyn AsRef<[u8]> + Send + Sync>, index: u32, look: (u16, Style)) -> Option<Self> {
        let font = skrifa::Font::new(data.clone(), index).filter(|font| font.units_per_em() > 0)?;
        Some(Self { name: name.into(), font, data, index, weight: look.0, style: look.1 })
    }

    fn load(database: &Database, face: &FaceInfo) -> Option<Self> {
        let bytes = database.with_face_data(face.id, |bytes, _| bytes.to_vec())?;
        Self::new(family(face), Arc::new(bytes), face.index, (face.weight.0, face.style))
    }

    /// A font file, an installed font by its name, or the built-in one.
    pub fn find(font: Option<&str>) -> Result<Self> {
        let face = match font {
            None => Self::new(BUILT_IN, Arc::new(dejavu::sans::bold()), 0, (BOLD, Style::Normal)),
            Some(path) if is_file(path) => {
                let mut database = Database::new();
                let bytes = unpacked(file::read(Path::new(path))?);
                database
                    .load_font_data(bytes.ok_or_else(|| Error::content(Path::new(path), "this WOFF font is damaged"))?);
                let face = database.faces().next().and_then(|face| Self::load(&database, face));
                return face
                    .ok_or_else(|| Error::content(Path::new(path), "this is not a TrueType, OpenType or WOFF font"));
            }
            Some(name) => by_name(name).and_then(|face| Self::load(&DATABASE, face)).or_else(|| Self::with_style(name)),
        };
        Ok(face.ok_or_else(|| InvalidArgument(not_found(font.unwrap_or(BUILT_IN))))?)
    }

    /// An installed variable font, by the name of its family and of one of its styles.
    fn with_style(name: &str) -> Option<Self> {
        let wanted = plain(name);
        DATABASE.faces().find_map(|info| {
            let style = wanted.strip_prefix(&plain(family(info)))?;
            Self::load(&DATABASE, info).filter(|face| face.styles().iter().any(|(name, _)| plain(name) == style))
        })
    }

    pub fn has(&self, cluster: &str) -> bool {
        covers((*self.data).as_ref(), self.index, cluster)
    }

    /// The installed face most like this one that has a cluster.
    pub fn fallback(&self, cluster: &str) -> Option<Self> {
        Self::load(&DATABASE, face_with(cluster, self.weight, self.style)?)
    }
}

pub(crate) fn is_file(font: &str) -> bool {
    file::is_file(Path::new(font))
        || matches!(&*file::extension(Path::new(font)), "ttf" | "otf" | "ttc" | "woff" | "woff2")
}

/// A font's tables, without the compression that they have for the web.
pub(super) fn unpacked(bytes: Vec<u8>) -> Option<Vec<u8>> {
    match bytes.get(..4) {
        Some(b"wOFF") => wuff::decompress_woff1(&bytes).ok(),
        Some(b"wOF2") => wuff::decompress_woff2(&bytes).ok(),
        _ => Some(bytes),
    }
}

/// Whether a font has outlines for all that shows of a cluster.
fn covers(bytes: &[u8], index: u32, cluster: &str) -> bool {
    let Ok(font) = skrifa::FontRef::from_index(bytes, index) else { return false };
    let is_invisible = |character: char| {
        matches!(character, '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}')
            || matches!(character, '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{e0000}'..='\u{e0fff}')
    };
    let is_drawn = |glyph| font.outline_glyphs().get(glyph).is_some() && font.color_glyphs().get(glyph).is_none();
    cluster.chars().all(|character| is_invisible(character) || font.charmap().map(character).is_some_and(is_drawn))
}

fn face_with(cluster: &str, weight: u16, style: Style) -> Option<&'static FaceInfo> {
    let mut faces: Vec<&FaceInfo> = DATABASE.faces().collect();
    faces.sort_by_key(|face| {
        let is_odd = face.stretch != Default::default() || face.monospaced;
        (face.style != style, is_odd, face.weight.0.abs_diff(weight), family(face) != BUILT_IN, &face.post_script_name)
    });
    faces
        .into_iter()
        .find(|face| DATABASE.with_face_data(face.id, |bytes, index| covers(bytes, index, cluster)) == Some(true))
}

/// An installed family that has a cluster.
pub(crate) fn family_with(cluster: &str) -> Option<String> {
    face_with(cluster, REGULAR, Style::Normal).map(|face| family(face).into())
}

pub(super) fn plain(name: &str) -> String {
    name.chars().filter(|character| character.is_alphanumeric()).collect::<String>().to_lowercase()
}

/// A family's plainest face, or the face with this full name, ignoring case and punctuation.
pub(super) fn by_name(name: &str) -> Option<&'static FaceInfo> {
    let wanted = plain(name);
    let has_name = |face: &&FaceInfo| {
        plain(&face.post_script_name) == wanted || face.families.iter().any(|family| plain(&family.0) == wanted)
    };
    let oddness = |face: &&FaceInfo| {
        (face.style != Style::Normal, face.stretch != Default::default(), face.weight.0.abs_diff(REGULAR))
    };
    DATABASE.faces().filter(has_name).min_by_key(oddness)
}

fn not_found(name: &str) -> String {
    let wanted = plain(name);
    let likeness = |own: &String| {
        let own = plain(own);
        strsim::normalized_damerau_levenshtein(&own, &wanted) + if own.contains(&wanted) { 0.5 } else { 0.0 }
    };
    let mut near: Vec<(f64, String)> = installed_fonts().into_iter().map(|own| (likeness(&own), own)).collect();
    near.retain(|&(likeness, _)| likeness >= 0.5);
    near.sort_by(|a, b| b.0.total_cmp(&a.0));
    let near: Vec<String> = near.iter().take(3).map(|(_, own)| format!("{own:?}")).collect();
    let hint = match near.is_empty() {
        true => "`bsurf fonts` lists those that there are".into(),
        false => format!("did you mean {}?", near.join(" or ")),
    };
    format!("there is no font file or installed font called {name:?}; {hint}")
}
