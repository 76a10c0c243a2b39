//! The string and setting of the selected text, or the setting of new text.

use bsurf::{Align, Sizing, Text};
use bsurf_io::FontAxis;
use egui::{Key, KeyboardShortcut, Modifiers, TextEdit, Ui};

use super::fields::{self, Changed};
use super::fonts::Fonts;
use super::{Pane, rows};
use crate::command::{Command, Kind};
use crate::files::{FileRequest, Purpose};
use crate::tools::retyping;

#[derive(Clone, PartialEq)]
struct Values {
    text: Text,
    letter_height: f64,
    /// Zero for none.
    max_width: f64,
}

pub fn show(pane: &mut Pane, fonts: &mut Fonts, ui: &mut Ui) {
    let (session, kit) = (pane.session, pane.kit);
    let shape = session.selected_text();
    let stored = match shape.and_then(|shape| Some((shape.text()?, shape.letter_height()?, shape.max_width()))) {
        Some((text, letter_height, most)) => {
            Values { text: text.clone(), letter_height, max_width: most.unwrap_or(0.0) }
        }
        None if pane.kind == Kind::Text => {
            Values { text: kit.text.clone(), letter_height: kit.letter_height(session), max_width: 0.0 }
        }
        None => return,
    };
    let fills_its_line =
        shape.and_then(|own| own.lettering()).is_some_and(|own| own.repeat.is_some() && !own.is_spread);
    rows::section(ui, "Text");
    let mut wants_file = false;
    let changed = pane.form(ui, "text", stored, |ui, Values { text, letter_height, max_width }| {
        if shape.is_some() {
            string_field(ui, &mut text.string);
        }
        rows::check(ui, &mut text.is_code, "As a QR code", "Its side is the height");
        if !text.is_code {
            let font = text.font.clone();
            wants_file = rows::row(ui, "Font", "", |ui| fonts.show(text, &kit.fonts, ui));
            if text.font != font {
                text.font_style = None;
                text.font_axes.clear();
            }
            variations(ui, text);
        }
        let tip =
            if fills_its_line { "It is whatever makes the copies fill their line" } else { "Of a capital letter" };
        ui.add_enabled_ui(!fills_its_line, |ui| fields::row(ui, "Height", tip, fields::size(letter_height, session)));
        rows::more(ui, "Spacing and fit", |ui| {
            let sides = [(Align::Left, "Left", ""), (Align::Center, "Centre", ""), (Align::Right, "Right", "")];
            rows::row(ui, "Line up", "Lines line up by this side, and it stays put when the text changes", |ui| {
                rows::choice(ui, &mut text.align, &sides)
            });
            fields::row(
                ui,
                "Letters",
                "Room added between letters",
                fields::percent(&mut text.letter_spacing).range(-0.5..=10.0),
            );
            fields::row(
                ui,
                "Lines",
                "The distance between lines",
                fields::percent(&mut text.line_spacing).range(0.1..=10.0),
            );
            rows::check(
                ui,
                &mut text.single_line,
                "Single-line font",
                "For an engraving font, whose letters are open strokes",
            );
            if shape.is_some() && !fills_its_line {
                fields::row(
                    ui,
                    "Max width",
                    "Longer text shrinks to fit. Zero is no limit",
                    fields::size_or_none(max_width, session),
                );
            }
        });
    });
    if wants_file {
        pane.send(Command::Files(FileRequest::Ask(Purpose::Font)));
    }
    let Some(Changed { from, to, step, .. }) = changed else { return };
    let mut sizing = Sizing::default();
    sizing.letter_height = (to.letter_height != from.letter_height).then_some(to.letter_height);
    sizing.max_width =
        (to.max_width != from.max_width).then_some(if to.max_width > 0.0 { to.max_width } else { f64::INFINITY });
    if shape.is_some() && !to.text.string.trim().is_empty() {
        pane.send(retyping(to.text.clone(), sizing).in_step(step));
    }
    pane.send(Command::adjust(move |kit| {
        kit.text = to.text;
        kit.text.string.clear();
        kit.letter_height = sizing.letter_height.or(kit.letter_height);
    }));
}

/// The styles and axes of a variable font.
fn variations(ui: &mut Ui, text: &mut Text) {
    type Known = (Text, Vec<FontAxis>, Vec<String>);
    let (id, mut setting) = (egui::Id::new("the font's variations"), text.clone());
    setting.string.clear();
    // Finding them reads the font's file.
    let known = ui.data(|data| data.get_temp::<Known>(id)).filter(|known| known.0 == setting).unwrap_or_else(|| {
        let (axes, styles) = bsurf_io::font_variations(text).unwrap_or_default();
        (setting, axes, styles)
    });
    ui.data_mut(|data| data.insert_temp(id, known.clone()));
    let (_, axes, styles) = known;
    if !styles.is_empty() {
        let menu = egui::ComboBox::from_id_salt(id).selected_text(text.font_style.as_deref().unwrap_or("Choose…"));
        let list = |ui: &mut Ui| styles.into_iter().filter(|style| ui.button(style).clicked()).last();
        if let Some(style) = rows::row(ui, "Style", "", |ui| menu.show_ui(ui, list).inner.flatten()) {
            text.font_style = Some(style);
            text.font_axes.clear();
        }
    }
    for FontAxis { tag, range: [low, high], mut value, .. } in axes {
        let label = match &*tag {
            "wght" => "Weight",
            "wdth" => "Width",
            "slnt" => "Slant",
            other => other,
        };
        let field = egui::DragValue::new(&mut value).range(low..=high).speed((high - low) / 200.0);
        if fields::row(ui, label, "An axis of this variable font", field).changed() {
            text.font_axes.retain(|(other, _)| *other != tag);
            text.font_axes.push((tag, value));
        }
    }
}

fn string_field(ui: &mut Ui, string: &mut String) {
    let field = TextEdit::multiline(string)
        .id(egui::Id::new("the text's string"))
        .return_key(KeyboardShortcut::new(Modifiers::SHIFT, Key::Enter))
        .margin(egui::Margin::symmetric(8, 6))
        .desired_rows(1)
        .desired_width(f32::INFINITY);
    let response = ui.add(field);
    if response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter) && !input.modifiers.shift) {
        response.surrender_focus();
    }
}
