//! What is to be placed, and how.

use bsurf_io::White;
use eframe::egui::{DragValue, Ui};

use super::text::{FontField, text_fields};
use super::{heading, length};
use crate::session::Session;
use crate::tools::{Lie, Stamp, Svg};

pub fn show(stamp: &mut Stamp, font: &mut FontField, session: &mut Session, ui: &mut Ui) {
    heading(ui, &stamp.svg.as_ref().map_or("Place text".into(), |svg| format!("Place {}", svg.name())));
    let mut changed = match stamp.svg.clone() {
        Some(svg) => svg_fields(stamp, svg, session, ui),
        None => {
            let before = (stamp.text.clone(), stamp.letter_height);
            let mut height = stamp.letter_height.unwrap_or(0.0);
            text_fields(&mut stamp.text, &mut height, font, session, ui);
            stamp.letter_height = stamp.letter_height.and(Some(height));
            if stamp.text != before.0 {
                stamp.set_text();
            }
            (&stamp.text, stamp.letter_height) != (&before.0, before.1)
        }
    };
    changed |= ui.add(DragValue::new(&mut stamp.degrees).prefix("turn ").suffix("°")).changed();
    changed |= lie(stamp, ui);
    if let Some(problem) = &stamp.problem {
        ui.colored_label(ui.visuals().warn_fg_color, problem);
    }
    if changed {
        stamp.preview(session);
    }
    ui.separator();
}

/// Returns whether anything changed.
fn svg_fields(stamp: &mut Stamp, svg: Svg, session: &mut Session, ui: &mut Ui) -> bool {
    let mut changed = false;
    ui.horizontal(|ui| {
        if let Some(size) = &mut stamp.size {
            let diagonal = session.surface().size();
            let field = length(size, session).speed(diagonal / 400.0).range(1e-4 * diagonal..=10.0 * diagonal);
            changed |= ui.add_enabled(!stamp.true_size, field.prefix("size ")).changed();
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
        if ui.button("Text instead").clicked() {
            stamp.set_text();
            changed = true;
        }
    });
    changed
}

/// Returns whether anything changed.
fn lie(stamp: &mut Stamp, ui: &mut Ui) -> bool {
    let before = (stamp.lie, stamp.repeat);
    ui.horizontal_wrapped(|ui| {
        ui.selectable_value(&mut stamp.lie, Lie::Sticker, "Sticker")
            .on_hover_text("With the least stretch, over holes");
        ui.selectable_value(&mut stamp.lie, Lie::Level, "Level").on_hover_text("Round the vertical, as on a cup");
        ui.add_enabled_ui(stamp.guide.is_some(), |ui| {
            ui.selectable_value(&mut stamp.lie, Lie::AlongCurve, "On curve")
                .on_disabled_hover_text("Select a curve before taking up this tool")
        });
        ui.selectable_value(&mut stamp.lie, Lie::Polar, "Polar").on_hover_text("By straight walks from the centre");
    });
    if stamp.has_guide() {
        ui.horizontal(|ui| {
            let mut fills = stamp.repeat.is_some();
            let mut count = stamp.repeat.unwrap_or(6);
            ui.checkbox(&mut fills, "Fill it with");
            ui.add_enabled(fills, DragValue::new(&mut count).range(1..=200).speed(0.1).suffix(" copies"));
            stamp.repeat = fills.then_some(count);
        });
    }
    (stamp.lie, stamp.repeat) != before
}
