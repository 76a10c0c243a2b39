//! Stroke, fill and relief.

use bsurf::{Cap, Color, Dashes, Fill, FillRule, Join, Relief, Stroke, Style};
use egui::{DragValue, Ui};

use super::fields::{self, length};
use super::heading;
use crate::session::Session;

const PATTERNS: [(&str, &[f64]); 4] =
    [("solid", &[]), ("dashed", &[4.0, 3.0]), ("short", &[1.0, 2.0]), ("dash-dot", &[5.0, 2.0, 1.0, 2.0])];

#[derive(Default)]
pub struct Styling {
    /// The style being dragged to, which becomes one undo step when the button is let go.
    dragged: Option<Style>,
}

impl Styling {
    pub fn show(&mut self, session: &mut Session, ui: &mut Ui) {
        let selected = session.shapes.first().and_then(|&shape| session.drawing().shape(shape).ok());
        heading(ui, if selected.is_some() { "Style of the selection" } else { "Style of new curves" });
        let first = selected.map_or(session.style, |shape| shape.style);
        let before = self.dragged.unwrap_or(first);
        let mut style = before;
        paint_fields(&mut style, session, ui);
        if let Some(stroke) = &mut style.stroke {
            line_fields(stroke, ui);
        }
        relief_fields(&mut style, ui);
        if style != before {
            session.style = style;
            self.dragged = Some(style).filter(|_| !session.shapes.is_empty());
            let shapes = session.selection();
            session.preview(move |_, drawing| {
                for &index in &shapes {
                    take_changes(&mut drawing.shape_mut(index)?.style, &first, &style);
                }
                Ok(())
            });
        } else if self.dragged.is_some() && !ui.input(|input| input.pointer.any_down()) {
            session.commit_preview();
            self.dragged.take_if(|_| !session.is_committing());
        }
        if self.dragged.is_some() {
            ui.ctx().request_repaint();
        }
        ui.separator();
    }
}

/// Of one width, so that the fields after it line up.
fn switch(is_on: &mut bool, label: &str, ui: &mut Ui) {
    let width = ui.checkbox(is_on, label).rect.width();
    ui.add_space((57.0 - width).max(0.0));
}

fn paint_fields(style: &mut Style, session: &Session, ui: &mut Ui) {
    let (mut stroked, mut filled) = (style.stroke.is_some(), style.fill.is_some());
    let surface = session.surface();
    let width = session.units().round_number(Stroke::default_width(surface));
    let mut stroke = style.stroke.unwrap_or(Stroke::new(Color([30, 30, 30, 255]), width));
    let mut fill = style.fill.unwrap_or(Fill::new(Color([232, 147, 21, 255]), FillRule::NonZero));
    ui.horizontal(|ui| {
        let mut even_odd = fill.rule == FillRule::EvenOdd;
        switch(&mut filled, "Fill", ui);
        ui.add_enabled_ui(filled, |ui| {
            fields::color(ui, &mut fill.color, "fill");
            ui.checkbox(&mut even_odd, "even-odd");
        });
        fill.rule = if even_odd { FillRule::EvenOdd } else { FillRule::NonZero };
    });
    ui.horizontal(|ui| {
        switch(&mut stroked, "Stroke", ui);
        ui.add_enabled_ui(stroked, |ui| {
            fields::color(ui, &mut stroke.color, "stroke");
            ui.add(length(&mut stroke.width, session).range(0.0..=surface.size())).on_hover_text("Its width");
        });
    });
    style.stroke = stroked.then_some(stroke);
    style.fill = filled.then_some(fill);
}

fn line_fields(stroke: &mut Stroke, ui: &mut Ui) {
    ui.horizontal(|ui| {
        ui.menu_button(format!("{} ends", stroke.cap), |ui| {
            for cap in [Cap::Round, Cap::Butt, Cap::Square] {
                ui.selectable_value(&mut stroke.cap, cap, cap.to_string());
            }
        });
        ui.menu_button(format!("{} joins", stroke.join), |ui| {
            for join in [Join::Round, Join::Miter, Join::Bevel] {
                ui.selectable_value(&mut stroke.join, join, join.to_string());
            }
        });
        let known = PATTERNS.iter().find(|(_, lengths)| *lengths == stroke.dashes.lengths());
        ui.menu_button(known.map_or("own dashes", |&(name, _)| name), |ui| {
            for (name, lengths) in PATTERNS {
                ui.selectable_value(&mut stroke.dashes, Dashes::new(lengths, 0.0).unwrap_or_default(), name);
            }
        });
    });
    if stroke.join == Join::Miter {
        let limit = DragValue::new(&mut stroke.miter_limit).speed(0.05).range(1.0..=100.0);
        ui.add(limit.clamp_existing_to_range(false).prefix("mitre limit "));
    }
}

fn relief_fields(style: &mut Style, ui: &mut Ui) {
    let before = style.shares();
    let mut shares = before;
    let present = [style.fill.is_some(), style.stroke.is_some()];
    ui.horizontal(|ui| {
        ui.label("Relief")
            .on_hover_text("A share of the height. 0 cuts out what is below. Unticked, it is only paint.");
        for ((share, label), _) in
            shares.iter_mut().zip(["fill ", "line "]).zip(present).filter(|&(_, is_there)| is_there)
        {
            let mut is_raised = share.is_some();
            let mut value = share.unwrap_or(1.0);
            ui.add(egui::Checkbox::without_text(&mut is_raised));
            ui.add_enabled(is_raised, DragValue::new(&mut value).speed(0.01).prefix(label));
            *share = is_raised.then_some(value);
        }
    });
    if shares != before {
        let [fill, stroke] =
            [0, 1].map(|coat| present[coat].then(|| shares[coat].map_or(Relief::Paint, Relief::Share)));
        style.set_reliefs(fill, stroke);
    }
}

/// Changes in `own` only the properties that differ between `old` and `new`.
fn take_changes(own: &mut Style, old: &Style, new: &Style) {
    fn take<T: PartialEq>(own: &mut T, old: T, new: T) {
        if old != new {
            *own = new;
        }
    }
    match (&mut own.stroke, old.stroke, new.stroke) {
        (Some(own), Some(old), Some(new)) => {
            take(&mut own.color, old.color, new.color);
            take(&mut own.width, old.width, new.width);
            take(&mut own.cap, old.cap, new.cap);
            take(&mut own.join, old.join, new.join);
            take(&mut own.miter_limit, old.miter_limit, new.miter_limit);
            take(&mut own.dashes, old.dashes, new.dashes);
        }
        (own @ None, None, Some(_)) | (own, Some(_), None) => *own = new.stroke,
        _ => {}
    }
    match (&mut own.fill, old.fill, new.fill) {
        (Some(own), Some(old), Some(new)) => {
            take(&mut own.color, old.color, new.color);
            take(&mut own.rule, old.rule, new.rule);
        }
        (own @ None, None, Some(_)) | (own, Some(_), None) => *own = new.fill,
        _ => {}
    }
    take(&mut own.relief, old.relief, new.relief);
    take(&mut own.stroke_relief, old.stroke_relief, new.stroke_relief);
}
