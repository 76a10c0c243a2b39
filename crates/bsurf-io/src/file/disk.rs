//! The system's files.

use std::fs::File;
use std::io::{BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use bsurf::stored::checkpoint;

use super::folder;
use super::temporary::Temporary;
use crate::{Error, Result};

pub(super) fn read(path: &Path) -> std::io::Result<Vec<u8>> {
    std::fs::read(path)
}

pub(super) fn is_file(path: &Path) -> bool {
    path.is_file()
}

pub(super) fn in_any_case(path: &Path) -> Option<PathBuf> {
    let mut found = PathBuf::new();
    for component in path.components() {
        if found.join(component).exists() {
            found.push(component);
            continue;
        }
        let names = std::fs::read_dir(Path::new(".").join(&found)).ok()?.flatten().map(|entry| entry.file_name());
        found.push(names.filter(|name| super::are_alike(name, component)).min()?);
    }
    Some(found).filter(|path| is_file(path))
}

pub(super) fn canonical(path: &Path) -> std::io::Result<PathBuf> {
    path.canonicalize()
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

/// A file whose writing can be cancelled.
pub(crate) struct Stoppable<'a>(&'a File);

impl Write for Stoppable<'_> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        checkpoint();
        self.0.write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.0.flush()
    }
}

impl Seek for Stoppable<'_> {
    fn seek(&mut self, to: SeekFrom) -> std::io::Result<u64> {
        self.0.seek(to)
    }
}

/// Writes beside `path` and renames, so that a failure leaves any earlier file as it was.
pub(crate) fn write(path: &Path, content: impl FnOnce(&mut BufWriter<Stoppable>) -> std::io::Result<()>) -> Result<()> {
    check_writable(path)?;
    let attempt = || {
        // Following a link replaces the file it names, not the link.
        let target = std::fs::canonicalize(path).unwrap_or_else(|_| path.into());
        std::fs::metadata(folder(&target))?;
        let temporary = Temporary::new(folder(&target))?;
        if let Ok(existing) = std::fs::metadata(&target) {
            temporary.file.set_permissions(existing.permissions())?;
        }
        let mut writer = BufWriter::with_capacity(1 << 16, Stoppable(&temporary.file));
        content(&mut writer)?;
        writer.flush()?;
        drop(writer);
        temporary.file.sync_all()?;
        temporary.persist(&target)
    };
    attempt().map_err(|cause| Error::io(path, cause))
}
