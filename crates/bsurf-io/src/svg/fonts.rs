//! Finding fonts: a given file, the system's, or the one built in.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::{Arc, LazyLock, Mutex};

use usvg::fontdb::{Database, Source};
use usvg::{Font, FontData, FontFamily, FontKey, FontResolver, FontdbResolver};

use crate::{Error, Result, file};

const BUILT_IN: &str = "DejaVu Sans";
/// The key of the font that overrides all others. Those of a database are far smaller.
const FORCED: FontKey = FontKey(u64::MAX);

/// Scanning the system's fonts is slow, so it waits until text needs one.
static DATABASE: LazyLock<Arc<Database>> = LazyLock::new(|| {
    let mut database = Database::new();
    for font in [dejavu::sans::regular(), dejavu::sans::bold()] {
        database.load_font_source(Source::Binary(Arc::new(font)));
    }
    database.load_system_fonts();
    let is_installed = |database: &Database, generic| has_family(database, database.family_name(&generic));
    if !is_installed(&database, usvg::fontdb::Family::Serif) {
        database.set_serif_family(BUILT_IN);
    }
    if !is_installed(&database, usvg::fontdb::Family::SansSerif) {
        database.set_sans_serif_family(BUILT_IN);
    }
    Arc::new(database)
});

fn has_family(database: &Database, name: &str) -> bool {
    database.faces().any(|face| face.families.iter().any(|family| family.0 == name))
}

pub(super) struct Fonts {
    installed: FontdbResolver,
    forced: Option<FontData>,
    /// Families that were asked for and are not installed.
    pub missing: Mutex<BTreeSet<String>>,
}

impl Default for Fonts {
    fn default() -> Self {
        Self { installed: FontdbResolver::new(|| DATABASE.clone()), forced: None, missing: Mutex::default() }
    }
}

impl Fonts {
    /// Sets all text in one font, and uses others only for characters that it lacks.
    pub fn only(font: Option<&str>) -> Result<Self> {
        let forced = match font {
            None => FontData::new(dejavu::sans::bold(), 0),
            Some(path)
                if Path::new(path).is_file() || matches!(&*file::extension(Path::new(path)), "ttf" | "otf" | "ttc") =>
            {
                from_file(Path::new(path))?
            }
            Some(name) => by_name(name).ok_or_else(|| {
                bsurf::Error::InvalidArgument(format!("there is no font file or installed font called {name:?}"))
            })?,
        };
        Ok(Self { forced: Some(forced), ..Self::default() })
    }
}

fn from_file(path: &Path) -> Result<FontData> {
    let (bytes, mut check) = (file::read(path)?, Database::new());
    check.load_font_data(bytes.clone());
    if check.is_empty() {
        Err(Error::content(path, "this is not a TrueType or OpenType font"))
    } else {
        Ok(FontData::new(bytes, 0))
    }
}

/// A family's plainest face, or the face with this full name, ignoring case and punctuation.
fn by_name(name: &str) -> Option<FontData> {
    let plain = |name: &str| name.chars().filter(|c| c.is_alphanumeric()).collect::<String>().to_lowercase();
    let names_it = |face: &&usvg::fontdb::FaceInfo| {
        plain(&face.post_script_name) == plain(name)
            || face.families.iter().any(|family| plain(&family.0) == plain(name))
    };
    let oddness = |face: &&usvg::fontdb::FaceInfo| {
        (face.style != Default::default(), face.stretch != Default::default(), face.weight.0.abs_diff(400))
    };
    DATABASE.with_face_data(DATABASE.faces().filter(names_it).min_by_key(oddness)?.id, |bytes, index| {
        FontData::new(bytes.to_vec(), index)
    })
}

impl FontResolver for Fonts {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        if self.forced.is_some() {
            return Some(FORCED);
        }
        if let (Some(FontFamily::Named(name)), Ok(mut missing)) = (font.families().first(), self.missing.lock())
            && !has_family(&DATABASE, name)
        {
            missing.insert(name.clone());
        }
        self.installed.select_font(font)
    }

    fn select_fallback(&self, character: char, font: &Font, used: &[FontKey]) -> Option<FontKey> {
        let mut used: Vec<FontKey> = used.iter().copied().filter(|&key| key != FORCED).collect();
        if used.is_empty() {
            used.extend(self.installed.select_font(font));
            return self.installed.select_fallback(character, font, &used).or(used.pop());
        }
        self.installed.select_fallback(character, font, &used)
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        if key == FORCED { self.forced.clone() } else { self.installed.load(key) }
    }
}
