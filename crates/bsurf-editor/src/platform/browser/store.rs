//! Unsaved work, which the page keeps in the browser's database with the files that it needs.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};
use std::time::Duration;

use bsurf_io::editing::{files, is_file, save_drawing_alone};
use wasm_bindgen::prelude::*;

use crate::platform::Unsaved;

const FOLDER: &str = "/recovery";

#[wasm_bindgen]
extern "C" {
    /// Sets a file aside for the next `keep`.
    #[wasm_bindgen(js_namespace = host)]
    fn stage(path: &str, bytes: Vec<u8>);
    /// From now on, these files and no others survive a reload.
    #[wasm_bindgen(js_namespace = host)]
    fn keep(paths: Vec<String>);
}

pub struct Store;

/// What was kept before the page was loaded. It is recovered at once, and so is never offered.
#[derive(Clone, PartialEq)]
pub struct Orphan;

impl Orphan {
    pub fn drawing(&self) -> PathBuf {
        Path::new(FOLDER).join("drawing.bsurf")
    }

    pub fn origin(&self) -> Option<PathBuf> {
        None
    }

    pub fn name(&self) -> Option<String> {
        None
    }

    pub fn age(&self) -> Option<Duration> {
        None
    }

    /// Whether a file is lost when this is discarded, which none is.
    pub fn holds(&self, _: &Path) -> bool {
        false
    }

    /// The next copy takes its place.
    pub fn discard(&self) {}
}

impl Store {
    pub fn recovery_writer(&self) -> impl Fn(Option<Unsaved>) -> Result<(), String> + use<> {
        let staged = RefCell::new(Sent::default());
        move |unsaved| {
            let needed = unsaved.map_or(Ok(BTreeSet::new()), |unsaved| save(&unsaved))?;
            staged.borrow_mut().update(&needed, stage);
            keep(needed.iter().map(|path| path.to_string_lossy().into()).collect());
            Ok(())
        }
    }

    pub fn orphans(&self) -> Vec<Orphan> {
        Vec::from_iter(is_file(&Orphan.drawing()).then_some(Orphan))
    }

    pub fn close(&mut self) {}

    /// For files that the editor makes for itself.
    pub fn folder(&self) -> PathBuf {
        Path::new(super::INPUTS).join("own")
    }

    pub fn recent(&self) -> Vec<PathBuf> {
        Vec::new()
    }

    /// A page cannot open a file again by its name. Other meshes are dropped, to free their memory.
    pub fn remember(&self, opened: &Path) {
        let is_mesh = |path: &Path| crate::platform::has_extension(path, bsurf_io::MESH_EXTENSIONS);
        if is_mesh(opened) {
            files().retain(|path, _| path == opened || !is_mesh(path));
        }
    }
}

/// Writes the drawing, and returns all the files that it needs.
fn save(Unsaved { model, drawing, origin: _origin, name: _name }: &Unsaved) -> Result<BTreeSet<PathBuf>, String> {
    save_drawing_alone(&Orphan.drawing(), model, drawing)
        .map_err(|cause| format!("no copy could be kept for recovery: {cause}"))?;
    let mut needed: BTreeSet<PathBuf> = model.files().map(PathBuf::from).chain([Orphan.drawing()]).collect();
    let fonts = drawing.shapes().filter_map(|shape| shape.text()?.font.as_ref());
    // A font may be inside a drawing's file.
    needed.extend(
        fonts.flat_map(|font| Path::new(font).ancestors()).filter(|own| files().contains_key(*own)).map(PathBuf::from),
    );
    Ok(needed)
}

/// Which state of each file has been copied out of this worker.
#[derive(Default)]
pub struct Sent(BTreeMap<PathBuf, Weak<Vec<u8>>>);

impl Sent {
    /// Sends those of the files that are new or have changed, and forgets all others.
    pub fn update(&mut self, needed: &BTreeSet<PathBuf>, send: fn(&str, Vec<u8>)) {
        self.0.retain(|path, _| needed.contains(path));
        for (path, bytes) in files().iter().filter(|(path, _)| needed.contains(*path)) {
            let earlier = self.0.insert(path.clone(), Arc::downgrade(bytes));
            if earlier.is_none_or(|earlier| earlier.as_ptr() != Arc::as_ptr(bytes)) {
                send(&path.to_string_lossy(), bytes.to_vec());
            }
        }
    }
}
