//! A drawing that holds its mesh, with the mesh's materials and textures.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use bsurf::Drawing;

use super::{Content, FORMAT, Header, Stored, StoredMesh, VERSION};
use crate::read::content_hash;
use crate::typeset::fonts;
use crate::{Error, Model, Result, file, write};

/// The drawing's name in the archive.
pub(super) const DRAWING: &str = "drawing.json";
/// The folder for fonts in it.
const FONTS: &str = "fonts";

/// Saves a drawing and the files of its mesh and its fonts as one `.bsurf` file, which opens anywhere.
pub fn save_drawing_with_mesh(path: impl AsRef<Path>, model: &Model, drawing: &Drawing) -> Result<()> {
    let path = path.as_ref();
    model.spare_source(path)?;
    let mut content = Content::new(model.surface(), drawing).map_err(|cause| Error::content(path, cause))?;
    let mut members: BTreeMap<PathBuf, Vec<u8>> = BTreeMap::new();
    for font in content.fonts_mut().filter(|font| fonts::is_file(font)) {
        // Without its font a drawing is still whole, so one that is gone does not stop the saving.
        let Ok(bytes) = file::read(Path::new(font)) else { continue };
        let hash = content_hash(&bytes);
        *font = format!("{FONTS}/{}/{}", &hash[hash.len() - 12..], file_name(font));
        members.insert(font.clone().into(), bytes);
    }
    let (name, bytes) = match &model.details.source {
        None => ("mesh.ply".into(), write::exact_ply(model.surface())),
        Some((source, hash)) => {
            let bytes = file::read(source)?;
            if content_hash(&bytes) != *hash {
                return Err(Error::content(
                    source,
                    "it has changed since it was read, so it cannot go with the drawing",
                ));
            }
            for companion in &model.details.companions {
                members.insert(name_beside(companion, source), file::read(companion)?);
            }
            (source.file_name().unwrap_or_default().to_string_lossy().into_owned(), bytes)
        }
    };
    let describe = if model.path().is_some() { StoredMesh::of_source } else { StoredMesh::of_copy };
    let mesh = describe(name.clone(), content_hash(&bytes), model);
    let stored = Stored { header: Header { format: FORMAT.into(), version: VERSION, mesh }, content };
    members.insert(name.into(), bytes);
    members.insert(DRAWING.into(), serde_json::to_vec(&stored).map_err(|cause| Error::content(path, cause))?);
    file::write(path, |out| file::archive::pack(out, members.iter().map(|(name, bytes)| (&**name, &bytes[..]))))
}

/// The path from the mesh's folder, or the bare name of a file outside that, by which readers also look.
fn name_beside(companion: &Path, mesh: &Path) -> PathBuf {
    let whole = file::canonical(companion).unwrap_or_else(|_| companion.into());
    whole.strip_prefix(file::folder(mesh)).map_or_else(|_| whole.file_name().unwrap_or_default().into(), Into::into)
}

/// Of a path that was written on any system.
fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// Points each font that the drawing's file holds at its place in there, and one that is missing at any of its name beside the file.
pub(super) fn find_fonts(content: &mut Content, drawing: &Path, holds_files: bool) {
    let drawing = file::canonical(drawing).unwrap_or_else(|_| drawing.into());
    for font in content.fonts_mut().filter(|font| fonts::is_file(font)) {
        let beside = file::folder(&drawing).join(file_name(font));
        if holds_files && Path::new(font).starts_with(FONTS) {
            *font = drawing.join(&*font).to_string_lossy().into();
        } else if !file::is_file(Path::new(font)) && file::is_file(&beside) {
            *font = beside.to_string_lossy().into();
        }
    }
}
