//! Files that are still being written, and that must not outlive the process.

use std::fs::File;
use std::io::Result;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

/// Those that have names.
static NAMED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn named() -> MutexGuard<'static, Vec<PathBuf>> {
    NAMED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the files that are half written, and ends the process. For a handler of Ctrl+C.
pub fn exit_cleanly(status: i32) -> ! {
    // It stays locked, so that no other file gets a name.
    let paths = named();
    paths.iter().for_each(|path| _ = std::fs::remove_file(path));
    std::process::exit(status)
}

pub(crate) struct Temporary {
    pub file: File,
    /// Where the system allows it has none, and so goes with the process however that ends.
    name: Option<TempPath>,
}

fn with_new_name<T>(folder: &Path, make: impl FnMut(&Path) -> Result<T>) -> Result<(T, TempPath)> {
    Ok(tempfile::Builder::new().prefix(".bsurf-").make_in(folder, make)?.into_parts())
}

impl Temporary {
    pub fn new(folder: &Path) -> Result<Self> {
        if let Some(file) = nameless::create(folder) {
            return Ok(Self { file, name: None });
        }
        let mut paths = named();
        let (file, name) = with_new_name(folder, |path| File::create_new(path))?;
        paths.retain(|path| path.exists());
        paths.push(name.to_path_buf());
        Ok(Self { file, name: Some(name) })
    }

    pub fn persist(self, target: &Path) -> Result<()> {
        let _paths = named();
        let name = match self.name {
            Some(name) => name,
            None => with_new_name(crate::file::folder(target), |path| nameless::link(&self.file, path))?.1,
        };
        name.persist(target).map_err(|failure| failure.error)
    }
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, Result};

    fn own_path(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        Path::new(&own_path(&file)).exists().then_some(file)
    }

    pub fn link(file: &File, path: &Path) -> Result<()> {
        Ok(rustix::fs::linkat(CWD, own_path(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, Result};

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> Result<()> {
        Err(std::io::ErrorKind::Unsupported.into())
    }
}
