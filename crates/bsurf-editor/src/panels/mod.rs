//! Everything round the picture.

mod banners;
mod bars;
mod objects;
mod properties;

use eframe::egui::{self, Ui};

use crate::editor::Editor;
use crate::tools::Kind;
pub use banners::banners;

#[derive(Default)]
pub struct Panels {
    objects: objects::Objects,
    properties: properties::Properties,
}

pub fn show(editor: &mut Editor, ui: &mut Ui) {
    egui::Panel::top("menus").show(ui, |ui| bars::menus(editor, ui));
    egui::Panel::bottom("status").show(ui, |ui| bars::status(editor, ui));
    egui::Panel::left("tools").resizable(false).exact_size(118.0).show(ui, |ui| bars::tools(editor, ui));
    egui::Panel::right("side").resizable(false).exact_size(262.0).show(ui, |ui| {
        let Some(session) = &mut editor.session else { return };
        // An edit made now would be lost under the commit that is on its way.
        if session.is_committing() {
            ui.visuals_mut().disabled_alpha = 1.0;
            ui.disable();
        }
        ui.add_space(6.0);
        if editor.kind == Kind::Place {
            properties::stamp(&mut editor.stamp, session, ui);
        } else {
            editor.panels.properties.style(session, ui);
        }
        properties::curves(session, &mut editor.viewport.control_polygon, ui);
        editor.panels.properties.make(session, &mut editor.files, ui);
        editor.panels.objects.show(session, ui);
    });
}

fn heading(ui: &mut Ui, text: &str) {
    ui.label(egui::RichText::new(text).strong());
}

/// A number with four significant digits.
fn short(value: f64) -> String {
    let decimals = (3.0 - value.abs().log10().floor()).clamp(0.0, 9.0);
    if value == 0.0 { "0".into() } else { format!("{value:.*}", decimals as usize) }
}
