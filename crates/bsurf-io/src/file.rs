//! Reading whole files, and replacing them atomically.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::temporary::Temporary;
use crate::{Error, Result};

pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).map_err(|cause| Error::io(path, cause))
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

/// Renaming would replace even a file that its owner has protected.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    let refusal = match std::fs::metadata(path) {
        Ok(existing) if !existing.is_file() => std::io::Error::other("it exists and is not a regular file"),
        Ok(existing) if existing.permissions().readonly() => {
            std::io::Error::new(std::io::ErrorKind::PermissionDenied, "it is read-only, and was left as it is")
        }
        _ => return Ok(()),
    };
    Err(Error::io(path, refusal))
}

/// Writes beside `path` and renames, so that a failure leaves any earlier file as it was.
pub(crate) fn write(path: &Path, content: impl FnOnce(&mut BufWriter<&File>) -> std::io::Result<()>) -> Result<()> {
    check_writable(path)?;
    let attempt = || {
        // Following a link replaces the file it names, not the link.
        let target = std::fs::canonicalize(path).unwrap_or_else(|_| path.into());
        std::fs::metadata(folder(&target))?;
        let temporary = Temporary::new(folder(&target))?;
        if let Ok(existing) = std::fs::metadata(&target) {
            temporary.file.set_permissions(existing.permissions())?;
        }
        let mut writer = BufWriter::with_capacity(1 << 16, &temporary.file);
        content(&mut writer)?;
        writer.flush()?;
        drop(writer);
        temporary.file.sync_all()?;
        temporary.persist(&target)
    };
    attempt().map_err(|cause| Error::io(path, cause))
}
