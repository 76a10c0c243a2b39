//! The list of keys.

use egui::{Context, Ui, Window};

use super::rows::heading;
use crate::command::{MENUS, TOOL_KEYS};

const POINTER: [(&str, &str); 7] = [
    ("Orbit", "right drag, Alt and drag, or two fingers"),
    ("Pan", "middle drag, Space and drag, or three fingers"),
    ("Zoom", "wheel, or pinch"),
    ("Nudge", "arrows; with Shift, ten steps"),
    ("Keep to 15°, or in line", "Ctrl while dragging"),
    ("Add to the selection", "Shift and click"),
    ("Pick inside a group", "Ctrl and click"),
];

pub fn keys(is_open: &mut bool, context: &Context) {
    let window = Window::new("Keys and mouse").collapsible(false).default_size([420.0, 440.0]).vscroll(true);
    window.default_pos(context.content_rect().min + egui::vec2(120.0, 60.0)).open(is_open).show(context, list_keys);
}

fn list_keys(ui: &mut Ui) {
    let mut sections = vec![
        ("Pointer", POINTER.iter().map(|&(what, how)| (what, how.to_string())).collect::<Vec<_>>()),
        ("Tools", TOOL_KEYS.iter().map(|&(key, _, name)| (name, key.name().into())).collect()),
    ];
    for (title, items) in MENUS {
        sections.push((title, items.iter().map(|(label, _, keys)| (*label, ui.ctx().format_shortcut(keys))).collect()));
    }
    egui::Grid::new("keys").striped(true).show(ui, |ui| {
        for (title, rows) in sections {
            heading(ui, title);
            ui.end_row();
            for (what, how) in rows {
                ui.label(what);
                ui.label(how);
                ui.end_row();
            }
        }
    });
}
