//! What is to be placed, and how.

use bsurf_io::White;
use egui::{DragValue, Ui};

use super::text::{Typed, text_fields};
use super::{Panels, fields, heading};
use crate::files::{Files, Purpose};
use crate::session::Session;
use crate::tools::{Lie, Stamp, Svg};

pub fn show(stamp: &mut Stamp, panels: &mut Panels, session: &mut Session, files: &mut Files, ui: &mut Ui) -> Typed {
    let mut typed = Typed::default();
    let mut changed = match stamp.svg.clone().filter(|_| !stamp.is_text) {
        Some(svg) => {
            heading(ui, &format!("Place {}", svg.name()));
            svg_fields(stamp, svg, session, files, ui)
        }
        None => {
            heading(ui, "Place text");
            let before = (stamp.text.clone(), stamp.letter_height);
            let mut height = stamp.letter_height.unwrap_or(0.0);
            let is_idle = ui.memory(|memory| memory.focused().is_none()) && !ui.ctx().any_popup_open();
            let wants_keys = is_idle && !files.is_asking();
            typed = text_fields(&mut stamp.text, &mut height, &mut panels.fonts, wants_keys, session, ui);
            stamp.letter_height = Some(height).filter(|&height| height > 0.0);
            if stamp.text != before.0 {
                stamp.set_text();
            }
            (&stamp.text, stamp.letter_height) != (&before.0, before.1)
        }
    };
    changed |= place(stamp, session, ui);
    changed |= lie(stamp, session, ui);
    if let Some(problem) = stamp.problem.as_ref().or(session.problem.as_ref()) {
        ui.colored_label(ui.visuals().warn_fg_color, problem);
    }
    ui.separator();
    changed |= panels.make.show_depth(session, ui);
    if changed {
        stamp.preview(session);
    }
    typed
}

/// Returns whether anything changed.
fn place(stamp: &mut Stamp, session: &Session, ui: &mut Ui) -> bool {
    let mut changed = false;
    if let Some(at) = &mut stamp.at {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().button_padding.x = 3.0;
            for (axis, name) in ["x ", "y ", "z "].into_iter().enumerate() {
                changed |= ui.add(fields::length(&mut at.position[axis], session).prefix(name)).changed();
            }
        });
        if changed {
            at.normal = session.surface().normal(session.surface().nearest(at.position));
        }
    }
    let mut degrees = stamp.turn(session);
    if ui.add(fields::angle(&mut degrees).prefix("turn ")).changed() {
        stamp.degrees = Some(degrees);
        changed = true;
    }
    changed
}

/// Returns whether anything changed.
fn svg_fields(stamp: &mut Stamp, svg: Svg, session: &mut Session, files: &mut Files, ui: &mut Ui) -> bool {
    let mut changed = false;
    ui.horizontal(|ui| {
        if let Some(size) = &mut stamp.size {
            changed |= ui.add_enabled(!stamp.true_size, fields::size(size, session).prefix("size ")).changed();
        }
        changed |=
            ui.checkbox(&mut stamp.true_size, "True size").on_hover_text("As the file states it, in mm").changed();
    });
    ui.horizontal(|ui| {
        let mut is_paper = stamp.svg_options.white == White::Paper;
        if ui.checkbox(&mut is_paper, "White is paper").on_hover_text("It cuts out what is under it").changed() {
            stamp.svg_options.white = if is_paper { White::Paper } else { White::Ink };
            changed |= stamp.set_svg(session, svg);
        }
        if ui.button("Other file…").clicked() {
            files.ask(Purpose::Import, Some(session));
        }
    });
    changed
}

/// Returns whether anything changed.
fn lie(stamp: &mut Stamp, session: &Session, ui: &mut Ui) -> bool {
    let state = |stamp: &Stamp| (stamp.lie, stamp.repeat, stamp.radius, stamp.is_mirrored);
    let before = state(stamp);
    ui.horizontal_wrapped(|ui| {
        ui.selectable_value(&mut stamp.lie, Lie::Sticker, "Sticker")
            .on_hover_text("With the least stretch, over holes");
        ui.selectable_value(&mut stamp.lie, Lie::Level, "Level").on_hover_text("Round the vertical, as on a cup");
        ui.add_enabled_ui(stamp.guide.is_some(), |ui| {
            ui.selectable_value(&mut stamp.lie, Lie::AlongCurve, "On curve")
                .on_disabled_hover_text("Select a curve before taking up this tool")
        });
        ui.selectable_value(&mut stamp.lie, Lie::Arc, "Arc").on_hover_text("Bent round its place, as on a coin");
        ui.selectable_value(&mut stamp.lie, Lie::Polar, "Polar").on_hover_text("By straight walks from the centre");
    });
    if let Some(radius) = stamp.radius.as_mut().filter(|_| stamp.lie == Lie::Arc) {
        let (mut amount, mut is_below) = (radius.abs(), *radius < 0.0);
        ui.horizontal(|ui| {
            ui.add(fields::size(&mut amount, session).prefix("radius "));
            ui.checkbox(&mut is_below, "Below").on_hover_text("Along the bottom of the circle, and still upright");
        });
        *radius = if is_below { -amount } else { amount };
    }
    if stamp.can_be_filled() {
        ui.horizontal(|ui| {
            let mut fills = stamp.repeat.is_some();
            let mut count = stamp.repeat.unwrap_or(6);
            ui.checkbox(&mut fills, "Fill it with");
            ui.add_enabled(fills, DragValue::new(&mut count).range(1..=200).speed(0.1).suffix(" copies"));
            stamp.repeat = fills.then_some(count);
        });
    }
    ui.checkbox(&mut stamp.is_mirrored, "Mirror").on_hover_text("Left for right, as a stamp or a mould needs");
    state(stamp) != before
}
