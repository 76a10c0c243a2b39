//! The panel's layout: sections of rows, each with its label beside its control.

use egui::{Align, Align2, Button, Color32, CursorIcon, Layout, Response, RichText, Sense, TextStyle, Ui, Vec2, vec2};

use super::theme::{CHOSEN, LABEL, RAISED, SUNK, TEXT};

const LABEL_WIDTH: f32 = 80.0;

pub fn rule(ui: &mut Ui) {
    if ui.min_rect().height() > 0.0 {
        ui.separator();
    }
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).size(14.5).color(Color32::WHITE));
}

pub fn section(ui: &mut Ui, title: &str) {
    rule(ui);
    heading(ui, title);
}

/// A section that is folded away until it is asked for.
pub fn fold(ui: &mut Ui, title: &str, is_open: bool, content: impl FnOnce(&mut Ui)) {
    rule(ui);
    folded(ui, RichText::new(title).size(14.5).color(Color32::WHITE), is_open, content);
}

/// The rare rows of a section.
pub fn more(ui: &mut Ui, title: &str, content: impl FnOnce(&mut Ui)) {
    folded(ui, RichText::new(title).color(LABEL), false, content);
}

fn folded(ui: &mut Ui, title: RichText, starts_open: bool, content: impl FnOnce(&mut Ui)) {
    let id = egui::Id::new((title.text(), starts_open));
    let mut is_open = ui.data(|data| data.get_temp(id)).unwrap_or(starts_open);
    let height = ui.spacing().interact_size.y - 6.0;
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::click());
    is_open ^= response.on_hover_cursor(CursorIcon::PointingHand).clicked();
    ui.data_mut(|data| data.insert_temp(id, is_open));
    let galley = egui::WidgetText::from(title).into_galley(ui, None, f32::INFINITY, TextStyle::Body);
    ui.painter().galley(Align2::LEFT_CENTER.align_size_within_rect(galley.size(), rect).min, galley, TEXT);
    let font = TextStyle::Body.resolve(ui.style());
    ui.painter().text(rect.right_center(), Align2::RIGHT_CENTER, if is_open { "⏷" } else { "⏵" }, font, LABEL);
    if is_open {
        content(ui);
    }
}

pub fn row<T>(ui: &mut Ui, label: &str, tip: &str, content: impl FnOnce(&mut Ui) -> T) -> T {
    let size = vec2(ui.available_width(), ui.spacing().interact_size.y);
    let inner = |ui: &mut Ui| {
        let (rect, response) = ui.allocate_exact_size(vec2(LABEL_WIDTH, size.y), Sense::hover());
        ui.painter().text(rect.left_center(), Align2::LEFT_CENTER, label, TextStyle::Body.resolve(ui.style()), LABEL);
        if !tip.is_empty() {
            response.on_hover_text(tip);
        }
        content(ui)
    };
    // By its label, a field keeps the keyboard while rows above it come and go.
    let builder = egui::UiBuilder::new().id(egui::Id::new(("row", label, tip)));
    ui.scope_builder(builder, |ui| ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), inner).inner)
        .inner
}

/// The size of each of so many controls that share the rest of a row.
pub fn share(ui: &Ui, count: usize) -> Vec2 {
    let gaps = ui.spacing().item_spacing.x * (count - 1) as f32;
    vec2((ui.available_width() - gaps) / count as f32, ui.spacing().interact_size.y)
}

/// A value, its label, and its tooltip.
pub type Alternative<'a, T> = (T, &'a str, &'a str);

/// Alternatives in one track, `columns` to a line, of which the current one is lit. Returns another that was clicked.
pub fn choice_grid<T: PartialEq + Clone>(
    ui: &mut Ui,
    current: Option<&T>,
    all: &[Alternative<T>],
    columns: usize,
) -> Option<T> {
    let cell = vec2(
        ui.available_width() / columns as f32,
        ui.spacing().interact_size.y + if all.len() > columns { 4.0 } else { 0.0 },
    );
    let (track, whole) =
        ui.allocate_exact_size(cell * vec2(columns as f32, all.len().div_ceil(columns) as f32), Sense::hover());
    ui.painter().rect_filled(track, 5.0, SUNK);
    let mut clicked = None;
    for (index, (value, label, tip)) in all.iter().enumerate() {
        let rect = egui::Rect::from_min_size(
            track.min + cell * vec2((index % columns) as f32, (index / columns) as f32),
            cell,
        );
        let response = ui.interact(rect, whole.id.with(index), Sense::click());
        let is_current = current == Some(value);
        if is_current || response.hovered() {
            ui.painter().rect_filled(rect.shrink(2.0), 4.0, if is_current { CHOSEN } else { RAISED });
        }
        let color = if is_current { Color32::WHITE } else { LABEL };
        ui.painter().text(rect.center(), Align2::CENTER_CENTER, label, TextStyle::Button.resolve(ui.style()), color);
        let response = if tip.is_empty() { response } else { response.on_hover_text(*tip) };
        clicked = clicked.or((response.clicked() && !is_current).then(|| value.clone()));
    }
    clicked
}

/// The same in one line, for a value that it sets.
pub fn choice<T: PartialEq + Clone>(ui: &mut Ui, value: &mut T, all: &[Alternative<T>]) -> bool {
    choice_grid(ui, Some(value), all, all.len()).map(|chosen| *value = chosen).is_some()
}

/// Buttons that share a line. Returns the value of the one that was clicked.
pub fn buttons<T: Clone>(ui: &mut Ui, all: &[Alternative<T>]) -> Option<T> {
    let size = share(ui, all.len());
    let inner = |ui: &mut Ui| {
        ui.spacing_mut().button_padding.x = 2.0;
        let click = |(value, label, tip): &Alternative<T>| {
            ui.add_sized(size, Button::new(*label).truncate()).on_hover_text(*tip).clicked().then(|| value.clone())
        };
        all.iter().filter_map(click).collect::<Vec<_>>().pop()
    };
    ui.horizontal(inner).inner
}

/// A box to tick, in line with the controls of other rows.
pub fn check(ui: &mut Ui, is_on: &mut bool, label: &str, tip: &str) -> Response {
    row(ui, "", label, |ui| ui.checkbox(is_on, label).on_hover_text(tip))
}
