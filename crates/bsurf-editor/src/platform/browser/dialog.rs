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
        let Request { title, name: Some(name), extensions: _extensions, near: _near } = &mut self.0 else {
            return Answer::Cancelled;
        };
        let modal = egui::Modal::new("download".into()).show(context, |ui| {
            ui.set_max_width(300.0);
            ui.heading(*title);
            ui.add_space(4.0);
            ui.horizontal(|ui| {
                ui.label("Name");
                ui.text_edit_singleline(name);
            });
            ui.add_space(8.0);
            let buttons = [egui::Button::new("Download").selected(true), egui::Button::new("Cancel")];
            ui.horizontal(|ui| buttons.map(|button| ui.add(button).clicked())).inner
        });
        let [download, cancel] = modal.inner;
        if download || context.input(|input| input.key_pressed(egui::Key::Enter)) {
            return Answer::Chosen(Path::new(OUTPUTS).join(name.replace(['/', '\\'], "-")));
        }
        if cancel || modal.should_close() { Answer::Cancelled } else { Answer::Waiting }
    }
}
