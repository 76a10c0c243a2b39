//! The menus, the tool buttons and the status line.

use eframe::egui::{self, Button, Ui};

use super::short;
use crate::commands::{Command, EditCommand, MENUS};
use crate::editor::{Action, Editor};
use crate::files::{Purpose, Source, name};
use crate::tools::Kind;

const EXPORTS: [(&str, &str); 10] = [
    ("Picture", "png"),
    ("Coloured mesh", "glb"),
    ("Coloured mesh", "3mf"),
    ("Polylines and fills", "ply"),
    ("Polylines", "obj"),
    ("Polylines", "vtk"),
    ("Points, faces and normals", "json"),
    ("Tool path", "csv"),
    ("Tubes", "stl"),
    ("Curves in UV space", "svg"),
];

pub fn menus(editor: &mut Editor, ui: &mut Ui) {
    egui::MenuBar::new().ui(ui, |ui| {
        for (title, items) in MENUS {
            ui.menu_button(title, |ui| {
                for (index, (label, command, shortcut)) in items.iter().enumerate() {
                    if title == "File" && index + 1 == items.len() {
                        file_submenus(editor, ui);
                    }
                    let is_on = matches!(
                        (command, editor.viewport.wireframe, editor.viewport.control_polygon),
                        (Command::Wireframe, true, _) | (Command::ControlPolygon, _, true)
                    );
                    let button = Button::new(*label).shortcut_text(ui.ctx().format_shortcut(shortcut)).selected(is_on);
                    if ui.add_enabled(is_possible(editor, *command), button).clicked() {
                        editor.actions.push_back(Action::Command(*command));
                    }
                }
            });
        }
    });
}

fn is_possible(editor: &Editor, command: Command) -> bool {
    let Some(session) = &editor.session else { return matches!(command, Command::File(_)) };
    match command {
        Command::Edit(EditCommand::Undo) => session.history().can_undo(),
        Command::Edit(EditCommand::Redo) => session.history().can_redo(),
        Command::Edit(EditCommand::KeepRoute) => session.jumped.is_some(),
        Command::Edit(EditCommand::Smooth(_) | EditCommand::Join | EditCommand::Break) => !session.anchors.is_empty(),
        _ => true,
    }
}

fn file_submenus(editor: &mut Editor, ui: &mut Ui) {
    ui.menu_button("Open recent", |ui| {
        for path in editor.files.store.recent() {
            if ui.button(name(&path)).on_hover_text(path.display().to_string()).clicked() {
                editor.files.load(ui.ctx(), Source::File(path));
            }
        }
        if ui.button("The sample").clicked() {
            editor.files.load(ui.ctx(), Source::Sample);
        }
    });
    ui.menu_button("Export", |ui| {
        for (label, extension) in EXPORTS {
            if ui.add_enabled(editor.session.is_some(), Button::new(label).shortcut_text(extension)).clicked() {
                editor.files.ask(Purpose::Export(extension), editor.session.as_ref());
            }
        }
        for (label, extension, is_layer) in
            [("Baked into the texture", "glb", false), ("Layer for the texture", "png", true)]
        {
            if ui.add_enabled(editor.session.is_some(), Button::new(label).shortcut_text(extension)).clicked() {
                editor.files.ask(Purpose::Bake(is_layer), editor.session.as_ref());
            }
        }
    });
}

pub fn tools(editor: &mut Editor, ui: &mut Ui) {
    ui.add_space(6.0);
    for (kind, label, key) in Kind::ALL {
        let button = Button::new(label)
            .shortcut_text(key.name())
            .selected(editor.kind == kind)
            .min_size(egui::vec2(ui.available_width(), 30.0));
        if ui.add(button).clicked() {
            editor.actions.push_back(Action::Choose(kind));
        }
    }
    ui.add_space(14.0);
    for (what, how) in [("Orbit", "right drag"), ("Pan", "middle drag"), ("Zoom", "wheel")] {
        ui.label(what);
        ui.weak(how);
        ui.add_space(4.0);
    }
}

pub fn status(editor: &Editor, ui: &mut Ui) {
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        let Some(session) = &editor.session else {
            ui.label("Open a mesh or a drawing with Ctrl+O, or drop one here.");
            return;
        };
        ui.weak(format!("traced in {:.1} ms", session.curves.milliseconds));
        if let Some(distortion) = session.distortion {
            ui.label(distortion.to_string());
        } else if !session.shapes.is_empty() {
            let length: f64 = session
                .shapes
                .iter()
                .filter_map(|&shape| session.curves.strokes.get(shape))
                .map(|strokes| strokes.length)
                .sum();
            ui.label(format!("length {}", short(length.abs())));
        }
        ui.weak(&editor.files.status);
        ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
            let hint = if session.product.is_some() {
                "This is a preview. Esc goes back to drawing."
            } else {
                editor.tool.hint()
            };
            ui.add(egui::Label::new(egui::RichText::new(hint).strong()).truncate());
        });
    });
}
