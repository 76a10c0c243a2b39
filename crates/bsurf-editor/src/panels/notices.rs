//! The list of what would spoil the print. A click goes to the place.

use bsurf::Severity;
use egui::{CursorIcon, Label, RichText, Sense, Ui};

use super::theme::{CAUTION, DANGER, LABEL, TEXT};
use super::{Pane, rows};
use crate::command::Command;
use crate::session::Notice;

pub fn show(notices: &[Notice], pane: &mut Pane, ui: &mut Ui) {
    rows::heading(ui, &if notices.len() == 1 { "1 warning".into() } else { format!("{} warnings", notices.len()) });
    for &Notice { severity, ref message, shape, place } in notices {
        let color = match severity {
            Severity::Unsound => DANGER,
            Severity::Caution => CAUTION,
            _ => LABEL,
        };
        let has_place = shape.is_some() || place.is_some();
        let line = |ui: &mut Ui| {
            ui.label(RichText::new("⚠").color(color));
            let own = shape.and_then(|index| pane.session.drawing().shape(index).ok());
            let name = own
                .map(|own| own.groups.first().unwrap_or(&own.name))
                .filter(|name| !message.contains(&format!("{name:?}")));
            let name = name.map_or(String::new(), |name| format!("{:.24}: ", name.replace('\n', " ")));
            let text = RichText::new(name + &as_sentence(message)).size(12.5).color(TEXT);
            ui.add(Label::new(text).wrap().sense(if has_place { Sense::click() } else { Sense::hover() }))
        };
        let response = ui.horizontal_top(line).inner;
        if has_place && response.on_hover_cursor(CursorIcon::PointingHand).on_hover_text("Show me where").clicked() {
            pane.leave_tool();
            pane.send(Command::GoTo { shape, place });
        }
    }
}

/// The library's messages start in lower case, and name options as the command does.
pub fn as_sentence(message: &str) -> String {
    let message = message.replace(" --", " ");
    let is_file_name = message.split(' ').next().is_some_and(|word| word.contains(['.', '/']));
    let mut letters = message.chars();
    match letters.next().filter(|_| !is_file_name) {
        Some(first) => first.to_uppercase().chain(letters).collect(),
        None => message,
    }
}
