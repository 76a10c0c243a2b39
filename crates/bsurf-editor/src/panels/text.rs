//! The string and setting of text, before and after it is placed.

use bsurf::{Align, Text};
use egui::text::{CCursor, CCursorRange};
use egui::{Context, DragValue, Id, Key, KeyboardShortcut, Modifiers, TextEdit, Ui};

use super::fonts::Fonts;
use super::{fields, heading};
use crate::session::Session;

fn field_id() -> Id {
    Id::new("the text's string")
}

#[derive(Default)]
pub struct Typed {
    /// The index of the character that the caret is before, if the field has the keyboard.
    pub caret: Option<usize>,
    pub is_finished: bool,
}

pub fn release_keys(context: &Context) {
    context.memory_mut(|memory| memory.surrender_focus(field_id()));
}

pub fn put_caret_at_end(context: &Context, string: &str) {
    let mut state = TextEdit::load_state(context, field_id()).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::one(CCursor::new(string.chars().count()))));
    state.store(context, field_id());
}

pub fn text_fields(
    text: &mut Text,
    letter_height: &mut f64,
    fonts: &mut Fonts,
    wants_keys: bool,
    session: &Session,
    ui: &mut Ui,
) -> Typed {
    let field = TextEdit::multiline(&mut text.string)
        .id(field_id())
        .hint_text("Type here")
        .return_key(KeyboardShortcut::new(Modifiers::SHIFT, Key::Enter))
        .desired_rows(1)
        .desired_width(f32::INFINITY)
        .show(ui);
    let has_keys = ui.memory(|memory| memory.has_focus(field_id()));
    let typed = Typed {
        caret: field.cursor_range.filter(|_| has_keys).map(|range| range.primary.index.0),
        is_finished: has_keys && ui.input(|input| input.key_pressed(Key::Enter) && !input.modifiers.shift),
    };
    if wants_keys && !has_keys {
        ui.memory_mut(|memory| memory.request_focus(field_id()));
        put_caret_at_end(ui.ctx(), &text.string);
        ui.ctx().request_repaint();
    }
    ui.horizontal(|ui| {
        ui.add(fields::size(letter_height, session).prefix("height ")).on_hover_text("Of a capital");
        fonts.show(text, ui);
    });
    ui.horizontal(|ui| {
        for (align, label) in [(Align::Left, "Left"), (Align::Center, "Centre"), (Align::Right, "Right")] {
            ui.selectable_value(&mut text.align, align, label);
        }
    });
    ui.horizontal(|ui| {
        ui.label("Spacing");
        let spacing = |value, range| DragValue::new(value).speed(0.005).range(range).clamp_existing_to_range(false);
        ui.add(spacing(&mut text.letter_spacing, -0.5..=10.0).max_decimals(2).prefix("letters "));
        ui.add(spacing(&mut text.line_spacing, 0.1..=10.0).max_decimals(2).prefix("lines "));
    });
    typed
}

/// Sets a shape's text anew. Returns what is wrong with that, if anything.
pub fn retype(session: &mut Session, shape: usize, text: &Text, height: Option<f64>, is_final: bool) -> Option<String> {
    let imported = match bsurf_io::typeset(text) {
        Ok(imported) => imported,
        Err(error) => return Some(error.to_string()),
    };
    let art = imported.art;
    let change = move |surface: &_, drawing: &mut bsurf::Drawing| drawing.retype(surface, shape, &art, height);
    if is_final {
        session.distortion = session.edit(change);
    } else {
        session.preview_art(change);
    }
    imported.warnings.into_iter().next()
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
    /// Returns the shape and the caret's index, while it has the keyboard.
    pub fn show(&mut self, fonts: &mut Fonts, session: &mut Session, ui: &mut Ui) -> Option<(usize, usize)> {
        // A click elsewhere takes the keyboard away, so this waits until the button is up.
        let is_clicking = ui.input(|input| input.pointer.any_down() || input.pointer.any_released());
        let wants_keys = !is_clicking && std::mem::take(&mut session.wants_typing);
        if session.wants_typing {
            ui.ctx().request_repaint();
        }
        let [index] = session.selection()[..] else { return None };
        let shape = session.drawing().shape(index).ok()?;
        let stored = (shape.text()?.clone(), shape.letter_height()?);
        let before = match self.draft.take().filter(|draft| draft.0 == (session.revision, index)) {
            Some((_, text, height)) => (text, height),
            None => {
                self.problem = None;
                stored
            }
        };
        let (mut text, mut height) = before.clone();
        heading(ui, "Text");
        let typed = text_fields(&mut text, &mut height, fonts, wants_keys, session, ui);
        if typed.is_finished {
            release_keys(ui.ctx());
        }
        let is_changed = (&text, height) != (&before.0, before.1);
        let is_dragging = ui.ctx().dragged_id().is_some() && (is_changed || self.is_previewing);
        if is_changed || (self.is_previewing && !is_dragging) {
            self.problem = retype(session, index, &text, Some(height), !is_dragging);
        }
        self.is_previewing = is_dragging;
        self.draft = Some(((session.revision, index), text, height));
        if let Some(problem) = &self.problem {
            ui.colored_label(ui.visuals().warn_fg_color, problem);
        }
        ui.separator();
        typed.caret.map(|caret| (index, caret))
    }
}
