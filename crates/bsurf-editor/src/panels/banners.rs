//! Errors and offers, shown over the top of the picture.

use eframe::egui::{self, Color32, Ui};

use crate::commands::{Command, EditCommand};
use crate::editor::{Action, Editor};
use crate::files::{Source, name};

const MOST_MESSAGES: usize = 3;

pub fn banners(editor: &mut Editor, ui: &Ui) {
    let room = ui.max_rect();
    let mut seen = std::collections::HashSet::new();
    editor.messages.retain(|message| seen.insert(message.clone()));
    editor.messages.drain(..editor.messages.len().saturating_sub(MOST_MESSAGES));
    egui::Area::new("banners".into()).fixed_pos(room.left_top() + egui::vec2(10.0, 10.0)).fade_in(false).show(
        ui.ctx(),
        |ui| {
            ui.set_max_width((room.width() - 20.0).clamp(100.0, 640.0));
            if let Some(orphan) = editor.files.orphans.last().cloned() {
                let what = orphan.origin().map_or("a drawing".into(), |path| name(&path));
                match banner(
                    ui,
                    &format!("The editor stopped with unsaved changes to {what}."),
                    &["Recover", "Discard"],
                ) {
                    Some("Recover") => editor.files.load(ui.ctx(), Source::Recovery(orphan)),
                    Some(_) => editor.files.orphans.pop().iter().for_each(|orphan| orphan.discard()),
                    None => {}
                }
            }
            editor.messages.retain(|message| banner(ui, message, &["OK"]).is_none());
            let Some(session) = &mut editor.session else { return };
            if session.jumped.is_some() {
                match banner(ui, "The curve jumped to another way round.", &["Keep its route (K)", "Leave it"]) {
                    Some("Leave it") => session.jumped = None,
                    Some(_) => editor.actions.push_back(Action::Command(Command::Edit(EditCommand::KeepRoute))),
                    None => {}
                }
            }
            for warning in session.distortion.iter().flat_map(bsurf::Distortion::warnings) {
                banner(ui, &warning, &[]);
            }
            for lasting in session
                .fills
                .warning
                .iter()
                .chain(session.curves.strokes.iter().find_map(|strokes| strokes.failure.as_ref()))
            {
                banner(ui, lasting, &[]);
            }
        },
    );
    if !editor.actions.is_empty() {
        ui.ctx().request_repaint();
    }
}

/// Returns the button that was clicked.
fn banner(ui: &mut Ui, text: &str, buttons: &[&'static str]) -> Option<&'static str> {
    let frame = egui::Frame::popup(ui.style()).fill(Color32::from_rgb(70, 52, 22)).inner_margin(8.0);
    let content = |ui: &mut Ui| {
        let clicked =
            buttons.iter().copied().filter(|&label| ui.button(label).clicked()).fold(None, |_, label| Some(label));
        ui.add(egui::Label::new(egui::RichText::new(text).color(Color32::WHITE)).wrap());
        clicked
    };
    frame.show(ui, |ui| ui.horizontal(content).inner).inner
}
