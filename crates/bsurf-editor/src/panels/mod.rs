//! Everything round the picture.

mod banners;
mod bars;
mod derive;
mod objects;
mod properties;
mod stamp;
mod style;
mod text;

use eframe::egui::{self, DragValue, Ui};

use crate::editor::Editor;
use crate::session::Session;
use crate::tools::Kind;
pub use banners::banners;

#[derive(Default)]
pub struct Panels {
    objects: objects::Objects,
    deriving: derive::Deriving,
    make: properties::Make,
    styling: style::Styling,
    retyping: text::Retyping,
    font: text::FontField,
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
            stamp::show(&mut editor.stamp, &mut editor.panels.font, session, ui);
        } else {
            editor.panels.retyping.show(&mut editor.panels.font, session, ui);
            editor.panels.styling.show(session, ui);
            editor.panels.deriving.show(session, ui);
        }
        properties::curves(session, &mut editor.viewport.control_polygon, ui);
        editor.panels.make.show(session, &mut editor.files, ui);
        editor.panels.objects.show(session, ui);
    });
}

fn heading(ui: &mut Ui, text: &str) {
    ui.label(egui::RichText::new(text).strong());
}

fn length<'a>(value: &'a mut f64, session: &Session) -> DragValue<'a> {
    DragValue::new(value)
        .speed(session.surface().size() / 4000.0)
        .custom_formatter(|value, _| short(value))
        .update_while_editing(false)
}

/// A number with four significant digits.
fn short(value: f64) -> String {
    let decimals = (3.0 - value.abs().log10().floor()).clamp(0.0, 9.0);
    if value == 0.0 { "0".into() } else { format!("{value:.*}", decimals as usize) }
}
