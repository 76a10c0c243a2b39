//! Choosing files to open through the page, and a name to download under.

use std::path::Path;

use wasm_bindgen::prelude::*;

use super::OUTPUTS;
use crate::platform::{Answer, Request};

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = host, js_name = chooseFiles)]
    fn choose_files();
}

pub struct Dialog(Request);

impl Dialog {
    /// Chosen files come in as dropped ones do. Any kind may be chosen, since a mesh can need others beside it.
    pub fn open(request: Request, _is_system: bool) -> Self {
        if request.name.is_none() {
            choose_files();
        }
        Self(request)
    }

    pub fn poll(&mut self, context: &egui::Context) -> Answer {
        let Request { title, extensions, name: Some(name), near: _near } = &mut self.0 else {
            return Answer::Cancelled;
        };
        let modal = egui::Modal::new("download".into()).show(context, |ui| {
            ui.heading(*title);
            ui.text_edit_singleline(name);
            ui.horizontal(|ui| {
                for extension in extensions.iter().filter(|_| extensions.len() > 1) {
                    let renamed = Path::new(name).with_extension(extension).to_string_lossy().into_owned();
                    ui.selectable_value(name, renamed, extension.to_uppercase());
                }
            });
            ui.add_space(8.0);
            ui.horizontal(|ui| ["Download", "Cancel"].map(|label| ui.button(label).clicked())).inner
        });
        let [download, cancel] = modal.inner;
        if download || context.input(|input| input.key_pressed(egui::Key::Enter)) {
            return Answer::Chosen(Path::new(OUTPUTS).join(name.replace(['/', '\\'], "-")));
        }
        if cancel || modal.should_close() { Answer::Cancelled } else { Answer::Waiting }
    }
}
