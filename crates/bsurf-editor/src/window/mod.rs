//! The editor with a GPU, on the desktop or in a page.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod desktop;

#[cfg(not(target_family = "wasm"))]
pub use desktop::run;

use crate::editor::Editor;
use crate::gpu::Renderer;

struct Window {
    editor: Editor,
    renderer: Renderer,
}

impl Window {
    fn show(&mut self, ui: &mut egui::Ui) {
        self.editor.ui(ui, Some(self.renderer.texture_id()));
        if let Some(session) = self.editor.session() {
            self.renderer.render(session, ui.ctx().pixels_per_point());
        }
    }
}
