//! Fields for lengths, angles and colours.

use bsurf::Color;
use egui::{DragValue, TextEdit, Ui};

use crate::session::Session;

/// It takes a number with any unit.
pub fn length<'a>(value: &'a mut f64, session: &Session) -> DragValue<'a> {
    let (units, before) = (session.units(), *value);
    DragValue::new(value)
        .speed(session.surface().size() / 4000.0)
        .custom_formatter(move |value, _| units.number(value))
        // Leaving the field as it was must not round its value.
        .custom_parser(move |text| if text == units.number(before) { Some(before) } else { units.parse(text) })
        .suffix(format!(" {}", units.shown))
        .clamp_existing_to_range(false)
        .update_while_editing(false)
}

/// For a size, which is above zero.
pub fn size<'a>(value: &'a mut f64, session: &Session) -> DragValue<'a> {
    let diagonal = session.surface().size();
    length(value, session).range(1e-5 * diagonal..=10.0 * diagonal)
}

pub fn angle(degrees: &mut f64) -> DragValue<'_> {
    let shown = |value: f64| ((value * 100.0).round() / 100.0 + 0.0).to_string();
    let before = *degrees;
    let parse = move |text: &str| match text == shown(before) {
        true => Some(before),
        false => text.replace(',', ".").trim_end_matches('°').trim().parse().ok().filter(|own: &f64| own.is_finite()),
    };
    let field = DragValue::new(degrees).speed(0.5).custom_formatter(move |value, _| shown(value));
    field.custom_parser(parse).suffix("°").update_while_editing(false)
}

/// A swatch, and the same in hex, with or without its #.
pub fn color(ui: &mut Ui, color: &mut Color, name: &str) {
    ui.color_edit_button_srgba_unmultiplied(&mut color.0);
    let id = egui::Id::new(("hex", name));
    let mut text = ui.data_mut(|data| data.remove_temp(id)).unwrap_or_else(|| color.to_string());
    let field = ui.add(TextEdit::singleline(&mut text).id(id).desired_width(66.0));
    if field.lost_focus() {
        let digits = text.trim().trim_start_matches('#');
        let whole: String =
            digits.chars().flat_map(|digit| vec![digit; if digits.len() <= 4 { 2 } else { 1 }]).collect();
        *color = format!("#{whole}").parse().unwrap_or(*color);
    } else if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text));
    }
}

/// A value that is being dragged to, so that the whole drag becomes one undo step.
pub struct Draft<T>(Option<T>);

pub struct Changed<T> {
    pub value: T,
    /// Whether the button has been let go.
    pub is_final: bool,
}

impl<T> Default for Draft<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T: Clone + PartialEq> Draft<T> {
    pub fn edit(&mut self, stored: &T, ui: &mut Ui, fields: impl FnOnce(&mut T, &mut Ui)) -> Option<Changed<T>> {
        let dragged = self.0.take();
        let before = dragged.clone().unwrap_or_else(|| stored.clone());
        let mut value = before.clone();
        fields(&mut value, ui);
        let is_changed = value != before;
        let pressed_at = ui.input(|input| input.pointer.press_origin().filter(|_| input.pointer.any_down()));
        if (is_changed || dragged.is_some()) && pressed_at.is_some_and(|at| ui.clip_rect().contains(at)) {
            self.0 = Some(value.clone());
            return is_changed.then_some(Changed { value, is_final: false });
        }
        (is_changed || dragged.is_some()).then_some(Changed { value, is_final: true })
    }
}
