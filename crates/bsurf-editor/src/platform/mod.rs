//! All that differs between the desktop and the browser: files, storage and background work.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod desktop;

use std::path::{Path, PathBuf};
use std::sync::Arc;

#[cfg(target_family = "wasm")]
pub use browser::*;
#[cfg(not(target_family = "wasm"))]
pub use desktop::*;

/// What a file dialog is to ask for.
pub struct Request {
    pub title: &'static str,
    pub extensions: Vec<&'static str>,
    /// The name to offer, if a file is to be written.
    pub name: Option<String>,
    /// A file in the folder to start from.
    pub near: Option<PathBuf>,
}

pub enum Answer {
    Waiting,
    Chosen(PathBuf),
    Cancelled,
}

/// Work that is not saved.
pub struct Unsaved {
    pub model: Arc<bsurf_io::Model>,
    pub drawing: bsurf::Drawing,
    /// The file that it was last saved as.
    pub origin: Option<PathBuf>,
    /// What the window's title calls it.
    pub name: String,
}

pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|known| own.eq_ignore_ascii_case(known)))
}
