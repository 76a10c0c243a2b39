//! The editor in a window of the desktop.

use std::path::PathBuf;

use super::Window;
use crate::editor::Editor;
use crate::files::Source;
use crate::gpu::Renderer;
use crate::platform::{self, Store};

impl eframe::App for Window {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.show(ui);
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
        .with_min_inner_size([380.0, 480.0]);
    let create: eframe::AppCreator = Box::new(|context| {
        let renderer = Renderer::new(context.wgpu_render_state.clone().ok_or("wgpu did not start")?);
        let mut editor = Editor::new(&context.egui_ctx, Store::for_user());
        editor.files.has_system_dialogs = platform::system_has_dialogs();
        editor.files.load(&context.egui_ctx, file.map_or(Source::Sample, Source::File));
        Ok(Box::new(Window { editor, renderer }))
    });
    eframe::run_native("bsurf", eframe::NativeOptions { viewport, ..Default::default() }, create).map_err(|error| {
        match error {
            eframe::Error::Wgpu(cause) => format!("there is no usable GPU adapter for the editor: {cause}").into(),
            other => format!("the editor could not open a window on this display: {other}").into(),
        }
    })
}
