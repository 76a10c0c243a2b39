//! Fields for lengths, angles and colours, and what makes a run of changes to them one undo step.

use bsurf::Color;
use egui::{DragValue, Id, Response, Stroke, TextEdit, Ui, Vec2};

use super::Pane;
use super::rows::{self, share};
use super::theme::{LINE, SUNK};
use crate::session::{Session, Step};

/// Shows a number as a field, and not as a button.
pub fn put(ui: &mut Ui, size: Vec2, field: DragValue) -> Response {
    let inner = |ui: &mut Ui| {
        ui.spacing_mut().interact_size = size;
        ui.spacing_mut().button_padding.x = 2.0;
        let widgets = &mut ui.visuals_mut().widgets;
        widgets.inactive.bg_stroke = Stroke::new(1.0, LINE);
        [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active]
            .into_iter()
            .for_each(|own| own.weak_bg_fill = SUNK);
        ui.add_sized(size, field.update_while_editing(false))
    };
    ui.scope(inner).inner
}

/// A row with one field.
pub fn row(ui: &mut Ui, label: &str, tip: &str, field: DragValue) -> Response {
    rows::row(ui, label, tip, |ui| put(ui, share(ui, 1), field))
}

/// It takes a number with any unit.
pub fn length<'a>(value: &'a mut f64, session: &Session) -> DragValue<'a> {
    parsed_length(value, session, |length| length).suffix(unit(session))
}

/// For a size or a depth. Whoever types a minus before it means the same.
pub fn size<'a>(value: &'a mut f64, session: &Session) -> DragValue<'a> {
    bare_size(value, session).suffix(unit(session))
}

/// The same without its unit, where there is no room for that.
pub fn bare_size<'a>(value: &'a mut f64, session: &Session) -> DragValue<'a> {
    let diagonal = session.surface().size();
    parsed_length(value, session, f64::abs).range(1e-5 * diagonal..=1e4 * diagonal)
}

fn unit(session: &Session) -> String {
    format!(" {}", session.units().shown)
}

/// A size where zero means none.
pub fn size_or_none<'a>(value: &'a mut f64, session: &Session) -> DragValue<'a> {
    let (units, is_none) = (session.units(), *value == 0.0);
    let field = parsed_length(value, session, f64::abs).range(0.0..=10.0 * session.surface().size());
    let shown = move |value: f64, _| if value == 0.0 { "–".into() } else { units.number(value) };
    field.custom_formatter(shown).suffix(if is_none { String::new() } else { unit(session) })
}

fn parsed_length<'a>(value: &'a mut f64, session: &Session, meant: fn(f64) -> f64) -> DragValue<'a> {
    let (units, before) = (session.units(), *value);
    DragValue::new(value)
        .speed(session.surface().size() / 4000.0)
        .custom_formatter(move |value, _| units.number(value))
        // Leaving the field as it was must not round its value.
        .custom_parser(
            move |text| if text == units.number(before) { Some(before) } else { units.parse(text).map(meant) },
        )
        .clamp_existing_to_range(false)
}

pub fn angle(degrees: &mut f64) -> DragValue<'_> {
    let shown = |value: f64| ((value * 100.0).round() / 100.0 + 0.0).to_string();
    let before = *degrees;
    let parse = move |text: &str| match text == shown(before) {
        true => Some(before),
        false => text.replace(',', ".").trim_end_matches('°').trim().parse().ok().filter(|own: &f64| own.is_finite()),
    };
    DragValue::new(degrees).speed(0.5).custom_formatter(move |value, _| shown(value)).custom_parser(parse).suffix("°")
}

/// A share, shown in hundredths.
pub fn percent(value: &mut f64) -> DragValue<'_> {
    let (shown, before) = (|value: f64| ((value * 1000.0).round() / 10.0 + 0.0).to_string(), *value);
    let parse = move |text: &str| match text == shown(before) {
        true => Some(before),
        false => text
            .replace(',', ".")
            .trim_end_matches('%')
            .trim()
            .parse()
            .ok()
            .map(|own: f64| own / 100.0)
            .filter(|own| own.is_finite()),
    };
    let field = DragValue::new(value).speed(0.005).custom_formatter(move |value, _| shown(value));
    field.custom_parser(parse).suffix("%").clamp_existing_to_range(false)
}

pub fn count<T: egui::emath::Numeric>(value: &mut T, range: std::ops::RangeInclusive<T>) -> DragValue<'_> {
    DragValue::new(value).range(range).speed(0.1).clamp_existing_to_range(false)
}

/// A swatch, and the same in hex, with or without its #.
pub fn color(ui: &mut Ui, color: &mut Color) {
    ui.color_edit_button_srgba_unmultiplied(&mut color.0);
    let id = ui.id().with("hex");
    let mut text = ui.data_mut(|data| data.remove_temp(id)).unwrap_or_else(|| color.to_string());
    let field = ui.add_sized(share(ui, 1), TextEdit::singleline(&mut text).id(id).vertical_align(egui::Align::Center));
    if field.lost_focus() {
        let digits = text.trim().trim_start_matches('#');
        let whole: String =
            digits.chars().flat_map(|digit| vec![digit; if digits.len() <= 4 { 2 } else { 1 }]).collect();
        *color = format!("#{whole}").parse().unwrap_or(*color);
    } else if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text));
    }
}

/// What a form was before the user began on it, and what it is now. Each change of one drag or of one
/// run of typing has the same step, and so replaces the last.
#[derive(Clone)]
pub struct Changed<T> {
    pub from: T,
    pub to: T,
    pub step: Step,
    /// The widget that is being dragged or typed in.
    held: Option<Id>,
}

impl Pane<'_, '_> {
    /// Shows fields for a value that the drawing has. Until a change has reached the drawing, they show that change.
    pub(super) fn form<T>(
        &self,
        ui: &mut Ui,
        name: &str,
        stored: T,
        fields: impl FnOnce(&mut Ui, &mut T),
    ) -> Option<Changed<T>>
    where
        T: Clone + PartialEq + Send + Sync + 'static,
    {
        let id = Id::new(("form", name));
        let held = |ui: &Ui| ui.ctx().dragged_id().or(ui.memory(|memory| memory.focused()));
        let last: Option<Changed<T>> = ui.data(|data| data.get_temp(id));
        let open = last.filter(|own| self.is_busy || (own.held.is_some() && own.held == held(ui)));
        let before = open.as_ref().map_or(&stored, |own| &own.to).clone();
        let mut to = before.clone();
        let held_before = held(ui);
        fields(ui, &mut to);
        if to == before {
            if open.is_none() {
                ui.data_mut(|data| data.remove::<Changed<T>>(id));
            }
            return None;
        }
        let (from, step) = open.map_or_else(|| (stored, Step::default()), |own| (own.from, own.step));
        let changed = Changed {
            from,
            to,
            step,
            held: ui.ctx().dragged_id().or(held(ui).filter(|&own| Some(own) == held_before)),
        };
        ui.data_mut(|data| data.insert_temp(id, changed.clone()));
        Some(changed)
    }
}
