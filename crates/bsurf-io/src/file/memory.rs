//! Files in memory, for a browser, which has no others.

use std::collections::BTreeMap;
use std::io::{Cursor, ErrorKind};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::{Error, Result};

type Files = BTreeMap<PathBuf, Arc<Vec<u8>>>;

static FILES: Mutex<Files> = Mutex::new(BTreeMap::new());

/// All files, by their paths from the root.
pub fn files() -> MutexGuard<'static, Files> {
    FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn read(path: &Path) -> std::io::Result<Vec<u8>> {
    let missing = || std::io::Error::new(ErrorKind::NotFound, "it has not been opened in this page");
    let stored = files().get(&canonical(path)?).cloned().ok_or_else(missing)?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(stored.len())?;
    bytes.extend_from_slice(&stored);
    Ok(bytes)
}

pub(super) fn is_file(path: &Path) -> bool {
    canonical(path).is_ok_and(|path| files().contains_key(&path))
}

pub(super) fn in_any_case(path: &Path) -> Option<PathBuf> {
    let path = canonical(path).ok()?;
    files().keys().find(|own| super::are_alike(own, &path)).cloned()
}

pub(super) fn canonical(path: &Path) -> std::io::Result<PathBuf> {
    let mut whole = PathBuf::from("/");
    for component in path.components() {
        match component {
            Component::ParentDir => _ = whole.pop(),
            Component::Normal(name) => whole.push(name),
            _ => {}
        }
    }
    Ok(whole)
}

pub(crate) fn check_writable(_: &Path) -> Result<()> {
    Ok(())
}

pub(crate) fn write(path: &Path, content: impl FnOnce(&mut Cursor<Vec<u8>>) -> std::io::Result<()>) -> Result<()> {
    let mut out = Cursor::new(Vec::new());
    let whole = content(&mut out).and_then(|()| canonical(path)).map_err(|cause| Error::io(path, cause))?;
    files().insert(whole, Arc::new(out.into_inner()));
    Ok(())
}
