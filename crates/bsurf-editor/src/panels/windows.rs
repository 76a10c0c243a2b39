//! The list of keys, and the settings that few need.

use bsurf::{Refine, Scheme};
use bsurf_io::Unit;
use egui::{Context, Slider, Ui, Window};

use super::heading;
use crate::commands::MENUS;
use crate::editor::Editor;
use crate::session::Session;
use crate::tools::TOOLS;

const POINTER: [(&str, &str); 7] = [
    ("Orbit", "right drag, Alt and drag, or two fingers"),
    ("Pan", "middle drag, Space and drag, or three fingers"),
    ("Zoom", "wheel, or pinch"),
    ("Nudge", "arrows; with Shift, ten steps"),
    ("Keep to 15°, or in line", "Ctrl while dragging"),
    ("Add to the selection", "Shift and click"),
    ("Pick inside a group", "Ctrl and click"),
];

/// Whole steps keep a drag of the slider from filling the history.
const ANGLES: [f64; 7] = [16.0, 8.0, 4.0, 2.0, 1.0, 0.5, 0.2];

pub fn show(editor: &mut Editor, context: &Context) {
    let window =
        |title| Window::new(title).collapsible(false).default_pos(context.content_rect().min + egui::vec2(120.0, 60.0));
    let keys = window("Keys and mouse").default_size([420.0, 440.0]).vscroll(true);
    keys.open(&mut editor.panels.shows_keys).show(context, list_keys);
    let Some(session) = &mut editor.session else { return };
    window("Units and accuracy").resizable(false).open(&mut editor.panels.shows_settings).show(context, |ui| {
        ui.add_enabled_ui(!session.is_committing(), |ui| {
            if units(session, ui) {
                editor.files.mark_unsaved();
            }
            ui.separator();
            curves(session, ui);
        });
    });
}

fn list_keys(ui: &mut Ui) {
    let mut sections = vec![
        ("Pointer", POINTER.iter().map(|&(what, how)| (what, how.to_string())).collect::<Vec<_>>()),
        ("Tools", TOOLS.iter().map(|tool| (tool.name, tool.key.name().into())).collect()),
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

/// Returns whether the unit changed.
fn units(session: &mut Session, ui: &mut Ui) -> bool {
    heading(ui, "The numbers in the mesh's file are");
    let before = session.model.unit().unwrap_or(Unit::Millimetre);
    let mut unit = before;
    let is_stated = [Unit::Metre, Unit::Inch].iter().any(|&other| session.model.with_unit(other).unit() != Some(other));
    ui.add_enabled_ui(!is_stated, |ui| {
        ui.horizontal(|ui| {
            for own in [Unit::Millimetre, Unit::Centimetre, Unit::Metre, Unit::Inch] {
                ui.selectable_value(&mut unit, own, own.to_string()).on_disabled_hover_text("The file says so itself");
            }
        });
    });
    if unit != before {
        session.set_unit(unit);
    }
    unit != before
}

fn curves(session: &mut Session, ui: &mut Ui) {
    heading(ui, "Curves");
    let mut drawing = session.drawing().clone();
    ui.horizontal(|ui| {
        ui.selectable_value(&mut drawing.scheme, Scheme::Rdc, "RDC")
            .on_hover_text("Recursive De Casteljau: the faster");
        ui.selectable_value(&mut drawing.scheme, Scheme::Olr, "OLR")
            .on_hover_text("Open-uniform Lane–Riesenfeld: the smoother");
        ui.checkbox(&mut drawing.exact, "Exact paths").on_hover_text("Every path is the shortest, which takes longer");
    });
    let degrees = if let Refine::Angle(angle) = drawing.refine { Some(angle.to_degrees()) } else { None };
    let is_fine_enough = |&angle: &f64| angle <= degrees.unwrap_or(ANGLES[2]) * 1.001;
    let mut step = ANGLES.iter().position(is_fine_enough).unwrap_or(ANGLES.len() - 1);
    let label =
        degrees.map_or("Accuracy: uniform".into(), |own| format!("Accuracy {}°", (own * 100.0).round() / 100.0));
    if ui.add(Slider::new(&mut step, 0..=ANGLES.len() - 1).show_value(false).text(label)).changed() {
        drawing.refine = Refine::Angle(ANGLES[step].to_radians());
    }
    if !drawing.is_traced_like(session.drawing()) {
        session.edit(|_, own| {
            *own = drawing;
            Ok(())
        });
    }
}
