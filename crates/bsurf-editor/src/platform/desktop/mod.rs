//! The desktop, with its threads, folders and dialogs.

mod dialog;
mod store;
mod worker;

use std::path::PathBuf;

pub use dialog::{Dialog, system_has_dialogs};
pub use store::{Orphan, Store};
pub use worker::Worker;

/// A browser has no threads, no folders and no quitting.
pub const IS_BROWSER: bool = false;

/// The files that have come in since the last frame.
pub fn dropped_files(context: &egui::Context) -> Vec<PathBuf> {
    context.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect())
}

/// Hands written files to the user, and says so.
pub fn deliver(files: &[PathBuf]) -> Result<String, String> {
    Ok(format!("Wrote {}", files.iter().map(|file| super::name(file)).collect::<Vec<_>>().join(", ")))
}

/// The window shows progress itself, as it goes on running.
pub fn report_progress(_stage: &str) {}

/// A message as it is to be shown. Here, paths are the user's own.
pub fn without_own_paths(message: &str) -> String {
    message.into()
}

/// The picture on the clipboard, unless there is text too, which is pasted by itself.
pub fn copied_picture() -> Option<bsurf_io::Pixels> {
    let mut clipboard = arboard::Clipboard::new().ok()?;
    let picture = clipboard.get_text().is_err().then(|| clipboard.get_image().ok())??;
    bsurf_io::Pixels::from_rgba("Picture", [picture.width, picture.height].map(|own| own as u32), picture.bytes.into())
        .ok()
}
