//! The string and setting of text, before and after it is placed.

use std::sync::LazyLock;

use bsurf::{Align, Text};
use eframe::egui::{self, DragValue, TextEdit, Ui};

use super::{heading, length};
use crate::session::Session;

static FONTS: LazyLock<Vec<String>> = LazyLock::new(bsurf_io::installed_fonts);

/// A font's name while it is being typed.
#[derive(Default)]
pub struct FontField(Option<String>);

impl FontField {
    fn show(&mut self, font: &mut Option<String>, ui: &mut Ui) {
        ui.horizontal(|ui| {
            let mut name = self.0.clone().or(font.clone()).unwrap_or_default();
            let field = ui.add(TextEdit::singleline(&mut name).hint_text("Font name or file").desired_width(190.0));
            if field.lost_focus() {
                *font = Some(name.trim().to_string()).filter(|name| !name.is_empty());
            }
            self.0 = field.has_focus().then_some(name);
            ui.menu_button("Fonts", |ui| {
                egui::ScrollArea::vertical().max_height(400.0).show(ui, |ui| {
                    ui.selectable_value(font, None, "Built in");
                    for name in FONTS.iter() {
                        ui.selectable_value(font, Some(name.clone()), name);
                    }
                });
            });
        });
    }
}

pub fn text_fields(text: &mut Text, letter_height: &mut f64, font: &mut FontField, session: &Session, ui: &mut Ui) {
    ui.add(TextEdit::multiline(&mut text.string).id_salt("string").desired_rows(1).desired_width(f32::INFINITY));
    font.show(&mut text.font, ui);
    ui.horizontal(|ui| {
        let diagonal = session.surface().size();
        let field = length(letter_height, session).range(1e-5 * diagonal..=diagonal).clamp_existing_to_range(false);
        ui.add(field.prefix("height ")).on_hover_text("Of a capital");
        for (align, label) in [(Align::Left, "Left"), (Align::Center, "Centre"), (Align::Right, "Right")] {
            ui.selectable_value(&mut text.align, align, label);
        }
    });
    ui.horizontal(|ui| {
        ui.label("Spacing");
        let spacing = |value, range| DragValue::new(value).speed(0.005).range(range).clamp_existing_to_range(false);
        ui.add(spacing(&mut text.letter_spacing, -0.5..=10.0).prefix("letters "));
        ui.add(spacing(&mut text.line_spacing, 0.1..=10.0).prefix("lines "));
    });
}

/// The text of the selected shape.
#[derive(Default)]
pub struct Retyping {
    /// Text and a letter height that the drawing has not taken, with the revision and shape that they are for.
    draft: Option<((u64, usize), Text, f64)>,
    is_previewing: bool,
    problem: Option<String>,
}

impl Retyping {
    pub fn show(&mut self, font: &mut FontField, session: &mut Session, ui: &mut Ui) {
        let [index] = session.selection()[..] else { return };
        let Ok(shape) = session.drawing().shape(index) else { return };
        let (Some(stored), Some(stored_height)) = (shape.text(), shape.letter_height()) else { return };
        let before = match self.draft.take().filter(|draft| draft.0 == (session.revision, index)) {
            Some((_, text, height)) => (text, height),
            None => {
                self.problem = None;
                (stored.clone(), stored_height)
            }
        };
        let (mut text, mut height) = before.clone();
        heading(ui, "Text");
        text_fields(&mut text, &mut height, font, session, ui);
        let is_changed = (&text, height) != (&before.0, before.1);
        let is_dragging = ui.ctx().dragged_id().is_some() && (is_changed || self.is_previewing);
        if is_changed || (self.is_previewing && !is_dragging) {
            self.apply(session, index, &text, height, is_dragging);
        }
        self.is_previewing = is_dragging;
        self.draft = Some(((session.revision, index), text, height));
        if let Some(problem) = &self.problem {
            ui.colored_label(ui.visuals().warn_fg_color, problem);
        }
        ui.separator();
    }

    fn apply(&mut self, session: &mut Session, shape: usize, text: &Text, height: f64, is_preview: bool) {
        let imported = match bsurf_io::typeset(text) {
            Ok(imported) => imported,
            Err(error) => return self.problem = Some(error.to_string()),
        };
        self.problem = imported.warnings.first().cloned();
        let art = imported.art;
        let retype =
            move |surface: &_, drawing: &mut bsurf::Drawing| drawing.retype(surface, shape, &art, Some(height));
        if is_preview {
            session.preview_art(retype);
        } else {
            session.distortion = session.edit(retype);
        }
    }
}
