//! All that differs between the desktop and the browser: the window, files, storage and background work.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod desktop;

use std::path::PathBuf;
use std::sync::Arc;

#[cfg(target_family = "wasm")]
pub use browser::*;
#[cfg(not(target_family = "wasm"))]
pub use desktop::*;

use crate::editor::Editor;
use crate::gpu::Renderer;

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

struct Window {
    editor: Editor,
    renderer: Renderer,
}

impl Window {
    fn show(&mut self, ui: &mut egui::Ui) {
        self.editor.ui(ui, Some(self.renderer.texture_id()));
        if let Some(session) = &self.editor.session {
            self.renderer.render(session, self.editor.viewport.wireframe, ui.ctx().pixels_per_point());
        }
    }
}
