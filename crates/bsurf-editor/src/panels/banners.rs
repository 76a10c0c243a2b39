//! Errors, offers and the welcome, shown over the top of the picture.

use std::time::Duration;

use egui::{Color32, RichText, Ui};

use crate::commands::{Command, EditCommand, FileCommand};
use crate::editor::{Action, Editor};
use crate::files::{Purpose, Source, name};
use crate::platform::IS_BROWSER;
use crate::session::Session;

const MOST_MESSAGES: usize = 3;
const MOST_RECENT: usize = 5;

pub fn show(editor: &mut Editor, ui: &Ui) {
    let room = ui.max_rect();
    let mut seen = std::collections::HashSet::new();
    editor.messages.retain(|message| seen.insert(message.clone()));
    editor.messages.drain(..editor.messages.len().saturating_sub(MOST_MESSAGES));
    let area = egui::Area::new("banners".into()).fixed_pos(room.left_top() + egui::vec2(10.0, 10.0));
    area.fade_in(false).show(ui.ctx(), |ui| {
        ui.set_max_width((room.width() - 20.0).clamp(100.0, 640.0));
        offers(editor, ui);
        editor.messages.retain(|message| banner(ui, message, &["OK"]).is_none());
        if let Some(session) = &mut editor.session {
            editor.actions.extend(about_the_drawing(session, ui));
        }
        if editor.shows_welcome || (editor.session.is_none() && !editor.files.is_working()) {
            welcome(editor, ui);
        }
    });
    if !editor.actions.is_empty() {
        ui.ctx().request_repaint();
    }
}

fn ago(age: Duration) -> String {
    let (count, unit) = match age.as_secs() {
        0..60 => return "under a minute ago".into(),
        seconds @ 60..3600 => (seconds / 60, "minute"),
        seconds @ 3600..86_400 => (seconds / 3600, "hour"),
        seconds => (seconds / 86_400, "day"),
    };
    format!("{count} {unit}{} ago", if count == 1 { "" } else { "s" })
}

fn offers(Editor { files, session, .. }: &mut Editor, ui: &mut Ui) {
    if let Some(orphan) = files.orphans.last().cloned() {
        let what = orphan.name().unwrap_or("a drawing".into());
        let when = orphan.age().map_or(String::new(), |age| format!(", last changed {}", ago(age)));
        match banner(ui, &format!("The editor stopped with unsaved work on {what}{when}."), &["Recover", "Discard"]) {
            Some("Recover") => files.load(ui.ctx(), Source::Recovery(orphan)),
            Some(_) => files.orphans.pop().iter().for_each(|orphan| orphan.discard()),
            None => {}
        }
    }
    match files.missing.as_ref().and_then(|(_, problem)| banner(ui, problem, &["Locate it…", "Cancel"])) {
        Some("Cancel") => files.missing = None,
        Some(_) => files.ask(Purpose::Locate, session.as_ref()),
        None => {}
    }
}

/// These last just as long as their cause.
fn about_the_drawing(session: &mut Session, ui: &mut Ui) -> Option<Action> {
    if let Some((_, made)) = &session.made {
        made.warnings.iter().take(MOST_MESSAGES).for_each(|warning| _ = banner(ui, warning, &[]));
        return None;
    }
    let of_art = session.distortion.map(|distortion| distortion.warnings()).unwrap_or_default();
    let failure = session.curves.strokes.iter().find_map(|strokes| strokes.failure.as_ref());
    let warnings = of_art.iter().chain(session.curves.traced.warnings()).chain(&session.fills.warning).chain(failure);
    warnings.take(MOST_MESSAGES).for_each(|warning| _ = banner(ui, warning, &[]));
    session.jumped.as_ref()?;
    if banner(ui, "The curve jumped to another way round.", &["Keep its route (K)", "Leave it"])? == "Leave it" {
        session.jumped = None;
        return None;
    }
    Some(Action::Command(Command::Edit(EditCommand::KeepRoute)))
}

fn welcome(editor: &mut Editor, ui: &mut Ui) {
    egui::Frame::popup(ui.style()).inner_margin(14.0).show(ui, |ui| {
        ui.set_width(230.0);
        ui.heading("Put text and art on a 3D model");
        ui.label("Open an STL, 3MF, OBJ, PLY or glTF file, or drop one here. Type or draw on it, then emboss or cut.");
        if IS_BROWSER {
            ui.weak("Your files stay on this device.");
        }
        ui.add_space(6.0);
        let open = egui::Button::new("Open a model…").selected(true);
        if ui.add_sized([ui.available_width(), 32.0], open).clicked() {
            editor.actions.push_back(Action::Command(Command::File(FileCommand::Open)));
        }
        if ui.add_sized([ui.available_width(), 26.0], egui::Button::new("Try the sample")).clicked() {
            editor.shows_welcome = false;
            if editor.session.is_none() {
                editor.files.load(ui.ctx(), Source::Sample);
            }
        }
        let recent = editor.files.store.recent();
        if !recent.is_empty() {
            ui.add_space(4.0);
            ui.weak("Recent");
        }
        for path in recent.into_iter().take(MOST_RECENT) {
            if ui.link(name(&path)).on_hover_text(path.display().to_string()).clicked() {
                editor.files.load(ui.ctx(), Source::File(path));
            }
        }
    });
}

/// Returns the button that was clicked.
fn banner(ui: &mut Ui, text: &str, buttons: &[&'static str]) -> Option<&'static str> {
    let frame = egui::Frame::popup(ui.style()).fill(Color32::from_rgb(70, 52, 22)).inner_margin(8.0);
    let content = |ui: &mut Ui| {
        let clicked = buttons.iter().copied().filter(|&label| ui.button(label).clicked()).min();
        ui.add(egui::Label::new(RichText::new(text).color(Color32::WHITE)).wrap());
        clicked
    };
    frame.show(ui, |ui| ui.horizontal(content).inner).inner
}
