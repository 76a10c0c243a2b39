//! The menus and the button that saves the part, the status line, and what floats at the foot of the picture.

use bsurf_io::Brush;
use egui::{Align, Align2, Button, Color32, Layout, RichText, Ui, vec2};

use super::{Desk, Pane, is_narrow};
use crate::command::{Action, Command, Input, MENUS, ShapeAction, ViewAction};
use crate::files::{FileRequest, Purpose, Source};
use crate::jobs::{Output, Sheet};
use crate::platform::{IS_BROWSER, name};
use crate::session::Session;

const EXPORTS: [(&str, Output, &str); 21] = [
    ("Picture of the view", Output::Picture, "png"),
    ("Open pieces, with no caps", Output::OpenPieces, "obj"),
    ("Flat pattern", Output::FlatPattern(Sheet::Cutting), "svg"),
    ("Flat label, in colour", Output::FlatPattern(Sheet::Label), "svg"),
    ("Flat stencil", Output::FlatPattern(Sheet::Stencil), "svg"),
    ("Painted model", Output::Curves, "glb"),
    ("Painted model", Output::Curves, "3mf"),
    ("Seam along the drawing", Output::Paint(Brush::Seam), "3mf"),
    ("No seam on the drawing", Output::Paint(Brush::NoSeam), "3mf"),
    ("Supports under the drawing", Output::Paint(Brush::Support), "3mf"),
    ("No supports under the drawing", Output::Paint(Brush::NoSupport), "3mf"),
    ("Fuzzy skin on the drawing", Output::Paint(Brush::Fuzzy), "3mf"),
    ("Baked into the texture", Output::Baked { is_layer: false }, "glb"),
    ("Layer for the texture", Output::Baked { is_layer: true }, "png"),
    ("Polylines and fills", Output::Curves, "ply"),
    ("Polylines", Output::Curves, "obj"),
    ("Polylines", Output::Curves, "vtk"),
    ("Points, faces and normals", Output::Curves, "json"),
    ("Tool path", Output::Curves, "csv"),
    ("Tubes", Output::Curves, "stl"),
    ("Curves in UV space", Output::Curves, "svg"),
];

pub fn top(desk: &mut Desk, ui: &mut Ui) {
    let is_narrow = is_narrow(ui);
    ui.spacing_mut().interact_size.y = if is_narrow { 34.0 } else { 28.0 };
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 8.0;
        if is_narrow {
            ui.menu_button("Menu", |ui| menus(desk, ui));
        } else {
            menus(desk, ui);
        }
        for (label, action) in [("⟲ Undo", Action::Undo), ("⟳ Redo", Action::Redo)] {
            if ui.add_enabled(is_possible(desk, action), Button::new(label)).clicked() {
                desk.commands.push(Command::Do(action));
            }
        }
        let Some(open) = desk.open else { return };
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let label = format!("{} {}", if IS_BROWSER { "Download" } else { "Export" }, open.session.format().name());
            let button = Button::new(RichText::new(label).color(Color32::WHITE).size(14.5)).fill(super::theme::CHOSEN);
            ui.spacing_mut().button_padding.x = 14.0;
            let response = ui
                .add_enabled(is_possible(desk, Action::Download), button)
                .on_hover_text("The part as you see it, for your slicer");
            if response.on_disabled_hover_text("Add text, a logo, a shape or a cut first").clicked() {
                desk.commands.push(Command::Do(Action::Download));
            }
            if !is_narrow {
                ui.add_space(6.0);
                ui.add(egui::Label::new(desk.files.own_name(Some(open.session))).truncate());
            }
        });
    });
}

fn menus(desk: &mut Desk, ui: &mut Ui) {
    for (title, items) in MENUS {
        ui.menu_button(title, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for (label, action, shortcut) in items {
                if *action == Action::Quit {
                    file_submenus(desk, ui);
                }
                if IS_BROWSER && matches!(action, Action::Quit | Action::SaveWithMesh) {
                    continue;
                }
                let is_on = desk.open.is_some_and(|open| is_on(open.session, *action));
                let keys = if is_narrow(ui) { String::new() } else { ui.ctx().format_shortcut(shortcut) };
                if ui
                    .add_enabled(is_possible(desk, *action), Button::new(*label).shortcut_text(keys).selected(is_on))
                    .clicked()
                {
                    desk.commands.push(Command::Do(*action));
                }
            }
        });
    }
}

fn is_on(session: &Session, action: Action) -> bool {
    match action {
        Action::View(ViewAction::Perspective) => session.camera.is_perspective,
        Action::View(ViewAction::Wireframe) => session.showing.wireframe,
        Action::View(ViewAction::ControlPolygon) => session.showing.control_polygon,
        Action::View(ViewAction::Snapping) => session.showing.is_snapping,
        _ => false,
    }
}

fn is_possible(desk: &Desk, action: Action) -> bool {
    let Some(session) = desk.open.map(|open| open.session) else {
        return matches!(action, Action::Open | Action::Quit | Action::ShowKeys);
    };
    match action {
        Action::Undo => session.history().undo_steps() > 0,
        Action::Redo => session.history().can_redo(),
        Action::Download => session.drawing().shapes().any(|shape| !shape.hidden),
        Action::Shapes(ShapeAction::SelectAll) => true,
        Action::Shapes(ShapeAction::KeepRoute) => session.jumped.is_some(),
        Action::Shapes(ShapeAction::Smooth(_) | ShapeAction::Join | ShapeAction::Break) => {
            !session.selection().anchors.is_empty()
        }
        Action::Shapes(_) | Action::Copy | Action::Cut => !session.selection().shapes.is_empty(),
        _ => true,
    }
}

fn file_submenus(desk: &mut Desk, ui: &mut Ui) {
    ui.menu_button("Export other", |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for (label, output, extension) in EXPORTS {
            if ui.add_enabled(desk.open.is_some(), Button::new(label).shortcut_text(extension)).clicked() {
                desk.commands.push(Command::Files(FileRequest::Ask(Purpose::Write(output, extension))));
            }
        }
    });
    ui.menu_button("Open recent", |ui| {
        for path in desk.files.store.recent() {
            if ui.button(name(&path)).on_hover_text(path.display().to_string()).clicked() {
                desk.commands.push(Command::Files(FileRequest::Load(Source::File(path))));
            }
        }
        if ui.button("The sample").clicked() {
            desk.commands.push(Command::Files(FileRequest::Load(Source::Sample)));
        }
    });
}

pub fn status(desk: &Desk, ui: &mut Ui) {
    ui.set_height(26.0);
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let Some(super::Open { session, hint, .. }) = desk.open else {
            ui.label("Open a model or a drawing with Ctrl+O, or drop one here.");
            return;
        };
        if let Some(distortion) = session.distortion().filter(|_| !session.selected().is_empty()) {
            ui.weak(distortion.to_string());
        } else if !session.selected().is_empty() {
            let strokes = session.selection().shapes.iter().filter_map(|&shape| session.curves().strokes.get(shape));
            ui.weak(format!("length {}", session.units().text(strokes.map(|own| own.length).sum())));
        }
        ui.label(&desk.files.status);
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(egui::Label::new(hint).truncate()));
    });
}

/// Long work with its Cancel, and the Done that stands for Enter.
pub fn floating(pane: &mut Pane, ui: &Ui) {
    let progress = pane.session.progress();
    if progress.is_none() && !pane.is_under_way {
        return;
    }
    let area = egui::Area::new("floating".into()).pivot(Align2::CENTER_BOTTOM).fade_in(false);
    area.fixed_pos(ui.max_rect().center_bottom() - vec2(0.0, 12.0)).show(ui.ctx(), |ui| {
        egui::Frame::popup(ui.style()).show(ui, |ui| {
            ui.horizontal(|ui| {
                if pane.is_under_way && ui.add(Button::new("Done").selected(true).min_size(vec2(70.0, 28.0))).clicked()
                {
                    pane.send(Command::Input(Input::Enter));
                }
                let Some((work, progress)) = progress else { return };
                let share = progress.share.map_or(String::new(), |share| format!(" {:.0}%", 100.0 * share));
                let stage = if progress.stage.is_empty() || is_narrow(ui) {
                    String::new()
                } else {
                    format!(": {}", progress.stage.to_lowercase())
                };
                ui.add(egui::Label::new(format!("{work}{stage}…{share}")).extend());
                if ui.button("Cancel").clicked() {
                    pane.send(Command::Cancel);
                }
            });
        });
    });
}
