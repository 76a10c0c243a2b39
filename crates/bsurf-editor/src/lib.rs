//! The desktop editor of bsurf. It turns gestures into edits of a [`bsurf::Drawing`], and holds
//! no geometry of its own.

mod camera;
mod centre;
mod commands;
mod editor;
mod files;
mod gpu;
// For this crate's tests and benchmark, and no part of its interface.
#[doc(hidden)]
#[allow(missing_docs)]
pub mod headless;
mod overlay;
mod panels;
mod pick;
mod product;
mod scene;
mod session;
mod solid;
mod tools;
mod viewport;
mod worker;

use std::path::PathBuf;

use eframe::egui;

use editor::Editor;
use files::Store;
use gpu::Renderer;

struct Window {
    editor: Editor,
    renderer: Renderer,
}

impl eframe::App for Window {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.editor.ui(ui, Some(self.renderer.texture_id()));
        if let Some(session) = &self.editor.session {
            self.renderer.render(session, self.editor.viewport.wireframe, ui.ctx().pixels_per_point());
        }
    }
}

/// Opens the editor on a mesh or a drawing, or on a sample, and returns when its window closes.
pub fn run(file: Option<PathBuf>) -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(target_os = "linux") && !is_set("DISPLAY") && !is_set("WAYLAND_DISPLAY") {
        return Err("there is no display to open the editor on".into());
    }
    let viewport = egui::ViewportBuilder::default()
        .with_title("bsurf")
        .with_app_id("bsurf")
        .with_inner_size([1280.0, 820.0])
        .with_min_inner_size([760.0, 480.0]);
    let create: eframe::AppCreator = Box::new(|context| {
        let renderer = Renderer::new(context.wgpu_render_state.clone().ok_or("wgpu did not start")?);
        let mut editor = Editor::new(&context.egui_ctx, Store::for_user());
        editor.files.load(&context.egui_ctx, file.map_or(files::Source::Sample, files::Source::File));
        Ok(Box::new(Window { editor, renderer }))
    });
    eframe::run_native("bsurf", eframe::NativeOptions { viewport, ..Default::default() }, create).map_err(|error| {
        match error {
            eframe::Error::Wgpu(cause) => format!("there is no usable GPU adapter for the editor: {cause}").into(),
            other => format!("the editor could not open a window on this display: {other}").into(),
        }
    })
}
