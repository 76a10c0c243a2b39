//! A Web Worker, with files in memory. `web/page/worker.js` provides what is imported here.

mod dialog;
mod store;
mod worker;

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bsurf_io::editing::{files, pack};
use egui::Context;
use wasm_bindgen::prelude::*;

use super::name;
pub use dialog::Dialog;
pub use store::{Orphan, Sent, Store};
pub use worker::Worker;

/// A browser has no threads, no folders and no quitting.
pub const IS_BROWSER: bool = true;
/// Where files are written until they are downloaded.
pub const OUTPUTS: &str = "/outputs";
/// Files that are opened together share a folder in this one, so that they replace no others.
const INPUTS: &str = "/files";

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = host, js_name = reportProgress)]
    pub fn report_progress(stage: &str);
    #[wasm_bindgen(js_namespace = host)]
    fn download(name: &str, bytes: Vec<u8>);
    #[wasm_bindgen(js_namespace = host)]
    pub fn fail(cause: &str);
}

thread_local! {
    static DROPPED: RefCell<Vec<PathBuf>> = const { RefCell::new(Vec::new()) };
}

pub fn drop_files(paths: impl Iterator<Item = PathBuf>) {
    DROPPED.with_borrow_mut(|dropped| dropped.extend(paths));
}

/// A message as it is to be shown: the folders here are none that the user knows.
pub fn without_own_paths(message: &str) -> String {
    let inputs = format!("{INPUTS}/");
    let message = message.replace(&format!("{OUTPUTS}/"), "");
    let mut parts = message.split(&inputs);
    let first = parts.next().unwrap_or_default();
    [first].into_iter().chain(parts.map(|rest| rest.split_once('/').map_or(rest, |(_, name)| name))).collect()
}

/// The files that have come in since the last frame.
pub fn dropped_files(_: &Context) -> Vec<PathBuf> {
    DROPPED.take()
}

/// Downloads all that was written, with its materials and textures, as one file. Returns what to say of that.
pub fn deliver(main: &[PathBuf]) -> Result<String, String> {
    let mut written: Vec<_> = files().extract_if(.., |path, _| path.starts_with(OUTPUTS)).collect();
    let (name, bytes) = if written.len() == 1 {
        let (path, bytes) = written.remove(0);
        (name(&path), Arc::unwrap_or_clone(bytes))
    } else {
        let members = written.iter().map(|(path, bytes)| (Path::new(path.file_name().unwrap_or_default()), &bytes[..]));
        let mut archive = std::io::Cursor::new(Vec::new());
        pack(&mut archive, members).map_err(|cause| format!("the files could not be packed: {cause}"))?;
        let stem = main.first().and_then(|path| path.file_stem()).unwrap_or_default().to_string_lossy();
        (format!("{}.zip", stem.strip_suffix("-1").unwrap_or(&stem)), archive.into_inner())
    };
    download(&name, bytes);
    Ok(format!("Downloaded {name}"))
}

/// The page hands over a pasted picture as a dropped file.
pub fn copied_picture() -> Option<bsurf_io::Pixels> {
    None
}
