//! Reading whole files, and replacing them atomically.
//!
//! A drawing that holds its mesh is an archive. A path may lead into it, as if it were a folder.

pub(crate) mod archive;
#[cfg(not(target_family = "wasm"))]
mod disk;
#[cfg(target_family = "wasm")]
pub mod memory;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod temporary;

use std::path::{Path, PathBuf};

#[cfg(not(target_family = "wasm"))]
use disk as store;
#[cfg(target_family = "wasm")]
use memory as store;
pub(crate) use store::{check_writable, write};

use crate::{Error, Result};

/// The drawing that a path leads into, and the rest of the path.
pub(crate) fn in_archive(path: &Path) -> Option<(&Path, &Path)> {
    let archive = path.ancestors().skip(1).find(|own| extension(own) == "bsurf" && store::is_file(own))?;
    Some((archive, path.strip_prefix(archive).ok()?))
}

pub(crate) fn bytes(path: &Path) -> std::io::Result<Vec<u8>> {
    match in_archive(path) {
        Some((archive, name)) => archive::member(&store::read(archive)?, name),
        None => store::read(path),
    }
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    bytes(path).map_err(|cause| Error::io(path, cause))
}

/// Whether there is such a file.
pub fn is_file(path: &Path) -> bool {
    match in_archive(path) {
        Some((archive, name)) => store::read(archive).is_ok_and(|bytes| archive::has(&bytes, name)),
        None => store::is_file(path),
    }
}

/// The file of this name, or else one whose name differs only in letter case, as Windows and macOS would find it.
pub(crate) fn in_any_case(path: &Path) -> Option<PathBuf> {
    match in_archive(path) {
        _ if is_file(path) => Some(path.into()),
        Some((archive, name)) => Some(archive.join(archive::in_any_case(&store::read(archive).ok()?, name)?)),
        None => store::in_any_case(path),
    }
}

fn are_alike(first: impl AsRef<Path>, second: impl AsRef<Path>) -> bool {
    first.as_ref().to_string_lossy().to_lowercase() == second.as_ref().to_string_lossy().to_lowercase()
}

/// The path from the root, without links.
pub(crate) fn canonical(path: &Path) -> std::io::Result<PathBuf> {
    match in_archive(path) {
        Some((archive, name)) => Ok(store::canonical(archive)?.join(name)),
        None => store::canonical(path),
    }
}

/// The extension in lower case, or nothing.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).unwrap_or_default()
}

/// The folder that holds `path`, which is `.` for a bare name.
pub(crate) fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// `part-2.stl` for `part.stl`.
pub(crate) fn numbered(path: &Path, number: usize) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number}."));
    name.push(path.extension().unwrap_or_default());
    path.with_file_name(name)
}
