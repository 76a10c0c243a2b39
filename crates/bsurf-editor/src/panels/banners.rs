//! Errors, offers and the welcome, shown over the top of the picture.

use std::time::Duration;

use egui::{Button, Color32, RichText, Ui};

use super::Desk;
use super::notices::as_sentence;
use crate::command::{Action, Command, ShapeAction};
use crate::files::{FileRequest, Obstacle, Purpose, Source};
use crate::platform::{IS_BROWSER, name, without_own_paths};

const MOST_RECENT: usize = 5;

pub fn show(desk: &mut Desk, has_welcomed: &mut bool, ui: &Ui) {
    let room = ui.max_rect();
    let area = egui::Area::new("banners".into()).fixed_pos(room.left_top() + egui::vec2(10.0, 10.0));
    area.fade_in(false).show(ui.ctx(), |ui| {
        ui.set_max_width((room.width() - 20.0).clamp(100.0, 640.0));
        offers(desk, ui);
        for message in desk.messages {
            desk.commands.extend(banner(ui, &as_sentence(message), [("OK", Command::Dismiss(message.clone()))]));
        }
        if desk.open.is_some_and(|open| open.session.jumped.is_some()) {
            let keep = Command::Do(Action::Shapes(ShapeAction::KeepRoute));
            let replies = [("Keep its route (K)", keep), ("Leave it", Command::DismissJump)];
            desk.commands.extend(banner(ui, "The curve jumped to another way round.", replies));
        }
        let is_on_sample =
            desk.files.is_sample && !*has_welcomed && !desk.files.is_unsaved(desk.open.map(|open| open.session));
        if is_on_sample || (desk.open.is_none() && !desk.files.is_working()) {
            *has_welcomed |= welcome(desk, ui);
        }
    });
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

fn offers(Desk { files, commands, .. }: &mut Desk, ui: &mut Ui) {
    if let Some(orphan) = files.orphans.last().cloned() {
        let what = orphan.name().unwrap_or("a drawing".into());
        let when = orphan.age().map_or(String::new(), |age| format!(", last changed {}", ago(age)));
        let replies =
            [("Recover", FileRequest::Load(Source::Recovery(orphan))), ("Discard", FileRequest::DiscardOrphan)];
        commands.extend(
            banner(ui, &format!("The editor stopped with unsaved work on {what}{when}."), replies).map(Command::Files),
        );
    }
    let Some((source, obstacle)) = &files.obstacle else { return };
    let (text, help) = match obstacle {
        Obstacle::MissingMesh(problem) => {
            (without_own_paths(problem), ("Locate it…", FileRequest::Ask(Purpose::Locate)))
        }
        Obstacle::ChangedMesh => (
            "The model has changed so much since this drawing was saved that its art would be wrecked.".into(),
            ("Open a copy anyway", FileRequest::Load(Source::Forced(source.clone().into()))),
        ),
    };
    commands.extend(banner(ui, &text, [help, ("Cancel", FileRequest::DismissObstacle)]).map(Command::Files));
}

/// Returns whether the user has chosen the sample.
fn welcome(desk: &mut Desk, ui: &mut Ui) -> bool {
    let content = |ui: &mut Ui| {
        ui.set_width(230.0);
        ui.label(RichText::new("Put text and art on a 3D model").heading().color(Color32::WHITE));
        ui.label("Open an STL, 3MF, OBJ, PLY or glTF file, or drop one here. Type or draw on it, and get a part that prints.");
        if IS_BROWSER {
            ui.weak("Your files stay on this device.");
        }
        if ui.add_sized([ui.available_width(), 32.0], Button::new("Open a model…").selected(true)).clicked() {
            desk.commands.push(Command::Do(Action::Open));
        }
        let wants_sample = ui.add_sized([ui.available_width(), 28.0], Button::new("Try the sample")).clicked();
        if wants_sample && desk.open.is_none() {
            desk.commands.push(Command::Files(FileRequest::Load(Source::Sample)));
        }
        let recent = desk.files.store.recent();
        if !recent.is_empty() {
            ui.weak("Recent");
        }
        for path in recent.into_iter().take(MOST_RECENT) {
            if ui.link(name(&path)).on_hover_text(path.display().to_string()).clicked() {
                desk.commands.push(Command::Files(FileRequest::Load(Source::File(path))));
            }
        }
        wants_sample
    };
    egui::Frame::popup(ui.style()).inner_margin(14.0).show(ui, content).inner
}

/// Returns the reply whose button was clicked.
fn banner<T, const N: usize>(ui: &mut Ui, text: &str, replies: [(&str, T); N]) -> Option<T> {
    let frame = egui::Frame::popup(ui.style()).fill(Color32::from_rgb(74, 56, 24)).inner_margin(8.0);
    let content = |ui: &mut Ui| {
        let clicked = replies.map(|(label, reply)| ui.button(label).clicked().then_some(reply));
        ui.add(egui::Label::new(RichText::new(text).color(Color32::WHITE)).wrap());
        clicked.into_iter().flatten().next()
    };
    frame.show(ui, |ui| ui.horizontal(content).inner).inner
}
