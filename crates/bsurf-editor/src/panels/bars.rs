//! The menus, the tool buttons and the status line.

use egui::{Button, Ui};

use super::icons;
use crate::commands::{Command, EditCommand, FileCommand, MENUS};
use crate::editor::{Action, Editor};
use crate::files::{Purpose, Source, name};
use crate::platform::IS_BROWSER;
use crate::product::Product;
use crate::tools::TOOLS;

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
                for (label, command, shortcut) in items {
                    if *command == Command::File(FileCommand::Quit) {
                        file_submenus(editor, ui);
                    }
                    if IS_BROWSER && matches!(command, Command::File(FileCommand::Quit | FileCommand::SaveWithMesh)) {
                        continue;
                    }
                    let is_on = match (command, &editor.session) {
                        (Command::View(view), Some(session)) => view.is_on(session, &editor.viewport),
                        _ => false,
                    };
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
    let Some(session) = &editor.session else {
        return matches!(command, Command::File(FileCommand::Open | FileCommand::Quit) | Command::ShowKeys);
    };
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
        let exports = EXPORTS.map(|(label, extension)| (label, extension, Purpose::Export(extension)));
        let others = [
            ("Flat pattern", "svg, dxf", Purpose::Flatten),
            ("Baked into the texture", "glb", Purpose::Bake { is_layer: false }),
            ("Layer for the texture", "png", Purpose::Bake { is_layer: true }),
        ];
        for (label, extension, purpose) in exports.into_iter().chain(others) {
            if ui.add_enabled(editor.session.is_some(), Button::new(label).shortcut_text(extension)).clicked() {
                editor.files.ask(purpose, editor.session.as_ref());
            }
        }
    });
}

pub fn tools(editor: &mut Editor, ui: &mut Ui) {
    ui.add_space(6.0);
    ui.spacing_mut().item_spacing.y = 2.0;
    let is_drawing = editor.session.as_ref().is_some_and(|session| session.made.is_none());
    egui::ScrollArea::vertical().show(ui, |ui| {
        for tool in TOOLS {
            let button =
                Button::selectable(is_drawing && editor.kind == tool.kind, "").min_size(egui::Vec2::splat(34.0));
            let response =
                ui.add(button).on_hover_text(format!("{} ({})\n{}", tool.name, tool.key.name(), tool.purpose));
            icons::paint(ui.painter(), response.rect, tool.kind, egui::Color32::from_gray(225));
            if response.clicked() {
                editor.actions.push_back(Action::Choose(tool.kind));
            }
        }
    });
}

pub fn status(editor: &Editor, ui: &mut Ui) {
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        let Some(session) = &editor.session else {
            ui.label("Open a mesh or a drawing with Ctrl+O, or drop one here.");
            return;
        };
        if let Some(distortion) = session.distortion {
            ui.weak(distortion.to_string());
        } else if !session.shapes.is_empty() {
            let strokes = session.shapes.iter().filter_map(|&shape| session.curves.strokes.get(shape));
            ui.weak(format!("length {}", session.units().text(strokes.map(|own| own.length).sum())));
        }
        ui.label(&editor.files.status);
        ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
            let hint = match session.product() {
                Some(Product::Emboss) => "This is the part as it will be saved. Esc goes back to drawing.",
                Some(Product::Cut) => "Click the pieces to keep. Esc goes back to drawing.",
                None if editor.panels.deriving.is_pending() => "This is a preview. Enter applies it, and Esc cancels.",
                None => editor.tool.hint(),
            };
            ui.add(egui::Label::new(egui::RichText::new(hint).strong()).truncate());
        });
    });
}
