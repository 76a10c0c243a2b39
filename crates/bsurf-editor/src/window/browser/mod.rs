//! The editor in a Web Worker. Its work holds up only that, and the page stays alive to show progress.
//!
//! `web/page/worker.js` calls what is exported here.

mod canvas;
mod events;

use std::path::PathBuf;
use std::sync::Arc;

use bsurf_io::editing::files;
use egui::{Context, OutputCommand, RawInput, ViewportCommand, ViewportId};
use wasm_bindgen::prelude::*;

use super::Window;
use crate::editor::Editor;
use crate::files::Source;
use crate::gpu::Renderer;
use crate::platform::{self, Store, fail};
use canvas::Canvas;

/// Puts a file where the editor can read it.
#[wasm_bindgen(js_name = addFile)]
pub fn add_file(path: &str, bytes: Vec<u8>) {
    files().insert(path.into(), Arc::new(bytes));
}

/// Milliseconds to open a mesh that was added, and to trace a list of curves on it, for the benchmark.
#[wasm_bindgen(js_name = timeTracing)]
pub fn time_tracing(mesh: &str, curves: &str) -> Result<Vec<f64>, JsError> {
    let started = web_time::Instant::now();
    let model = bsurf_io::Model::load(mesh)?;
    model.surface().prepare_for_paths();
    let opening = started.elapsed();
    let curves = bsurf_io::read_curves(curves, &model)?.curves;
    let started = web_time::Instant::now();
    for curve in curves {
        let path = curve?.trace(model.surface(), Default::default(), Default::default())?;
        std::hint::black_box(path.positions(model.surface()));
    }
    Ok([opening, started.elapsed()].map(|time| time.as_secs_f64() * 1e3).into())
}

/// The editor and its canvas.
#[wasm_bindgen]
pub struct Page {
    context: Context,
    window: Window,
    canvas: Canvas,
}

/// What the page is to do after a frame.
#[derive(Default, serde::Serialize)]
#[serde(rename_all = "camelCase")]
struct Output {
    /// Milliseconds until the next frame, unless an event comes first.
    delay: f64,
    cursor: String,
    is_typing: bool,
    /// Whether all that was asked for is done.
    is_idle: bool,
    title: Option<String>,
    copied: Option<String>,
    /// The text that is shown, each with its middle, if the page asked for it.
    labels: Vec<(String, [f32; 2])>,
}

#[wasm_bindgen]
impl Page {
    /// Starts on the work that was kept, if its files were added, or else on the sample.
    pub async fn start(canvas: web_sys::OffscreenCanvas) -> Result<Page, JsError> {
        std::panic::set_hook(Box::new(|panic| fail(&panic.to_string())));
        let canvas = Canvas::new(canvas).await.map_err(|cause| JsError::new(&cause))?;
        let context = Context::default();
        context.options_mut(|options| options.zoom_with_keyboard = false);
        let mut editor = Editor::new(&context, Store);
        let source = editor.files.orphans.pop().map_or(Source::Sample, Source::Recovery);
        editor.files.load(&context, source);
        Ok(Self { context, window: Window { editor, renderer: Renderer::new(canvas.gpu.clone()) }, canvas })
    }

    /// The graphics interface in use.
    pub fn backend(&self) -> String {
        self.canvas.gpu.adapter.get_info().backend.to_string()
    }

    /// Opens files that were added.
    pub fn open(&self, paths: Vec<String>) {
        platform::drop_files(paths.into_iter().map(PathBuf::from));
    }

    /// Runs and paints one frame. Both ways, the data is JSON.
    pub fn frame(&mut self, input: &str) -> Result<String, JsError> {
        let input: events::Input = serde_json::from_str(input)?;
        let pixels = input.size.map(|side| ((side * input.scale).round() as u32).max(1));
        let wants_labels = input.wants_labels;
        let raw = RawInput { max_texture_side: Some(self.canvas.largest_side()), ..input.raw() };
        let mut full = self.context.run_ui(raw, |ui| self.window.show(ui));
        let viewport = &full.viewport_output[&ViewportId::ROOT];
        let mut output = Output {
            delay: viewport.repaint_delay.as_secs_f64().min(3600.0) * 1e3,
            cursor: format!("{:?}", full.platform_output.cursor_icon),
            is_typing: full.platform_output.ime.is_some(),
            labels: if wants_labels { crate::panels::labels(&full.shapes) } else { Vec::new() },
            ..Output::default()
        };
        for command in &viewport.commands {
            if let ViewportCommand::Title(title) = command {
                output.title = Some(title.clone());
            }
        }
        for command in full.platform_output.commands.drain(..) {
            if let OutputCommand::CopyText(text) = command {
                output.copied = Some(text);
            }
        }
        let primitives = self.context.tessellate(std::mem::take(&mut full.shapes), full.pixels_per_point);
        self.canvas.paint(&primitives, &mut full.textures_delta, pixels, full.pixels_per_point);
        output.is_idle = !self.window.editor.is_working();
        Ok(serde_json::to_string(&output)?)
    }
}
