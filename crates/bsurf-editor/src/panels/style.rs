//! Stroke, fill, and each one's share of the depth.

use bsurf::{Cap, Dashes, Fill, FillRule, Join, Relief, ReliefRule, Stroke, Style};
use egui::{DragValue, Ui};

use super::fields::{self, Changed};
use super::{Pane, rows};
use crate::command::{Command, Kind};
use crate::session::{Edit, Session};

const PATTERNS: [(&str, &[f64]); 4] =
    [("Solid", &[]), ("– –", &[4.0, 3.0]), ("· · ·", &[1.0, 2.0]), ("– ·", &[5.0, 2.0, 1.0, 2.0])];

pub fn show(pane: &mut Pane, ui: &mut Ui) {
    let (session, kit) = (pane.session, pane.kit);
    let is_figure = matches!(pane.kind, Kind::Figure(_));
    let is_drawing = is_figure || matches!(pane.kind, Kind::Draw(_));
    let stored =
        session.selected_shapes().next().map_or(if is_figure { kit.area } else { kit.line }, |shape| shape.style);
    let is_art = session.selected_shapes().any(|shape| shape.text().is_some() || !shape.groups.is_empty());
    rows::fold(ui, "Fill and line", !is_art, |ui| {
        let changed = pane.form(ui, "style", stored, |ui, style| {
            paint_rows(style, kit.line, session, ui);
            rows::more(ui, "More of them", |ui| {
                style.stroke.iter_mut().for_each(|stroke| line_rows(stroke, ui));
                if let Some(fill) = &mut style.fill {
                    let rules = [
                        (FillRule::NonZero, "Filled", "The non-zero rule"),
                        (FillRule::EvenOdd, "Holes", "The even-odd rule"),
                    ];
                    rows::row(ui, "Overlaps", "Where its outlines overlap", |ui| {
                        rows::choice(ui, &mut fill.rule, &rules)
                    });
                }
                share_rows(style, ui);
            });
        });
        if let Some(Changed { from, to, step, .. }) = changed {
            pane.send(Edit::each(move |shape| take_changes(&mut shape.style, &from, &to)).in_step(step));
            if is_drawing {
                pane.send(Command::adjust(move |kit| *(if is_figure { &mut kit.area } else { &mut kit.line }) = to));
            }
        }
        if session.selection().shapes.len() > 1 {
            steps(pane, ui);
        }
    });
}

fn paint_rows(style: &mut Style, usual: Style, session: &Session, ui: &mut Ui) {
    let (mut has_stroke, mut has_fill) = (style.stroke.is_some(), style.fill.is_some());
    let ink =
        style.fill.map(|own| own.color).or(style.stroke.map(|own| own.color)).unwrap_or(bsurf::Color([0, 0, 0, 255]));
    let width = usual.stroke.map_or_else(|| Stroke::default_width(session.surface()), |own| own.width);
    let mut stroke = style.stroke.unwrap_or(Stroke::new(ink, width));
    let mut fill = style.fill.unwrap_or(Fill::new(ink, FillRule::NonZero));
    let coats = [
        ("Fill", "The area inside it", &mut has_fill, &mut fill.color),
        ("Line", "A stroke along it", &mut has_stroke, &mut stroke.color),
    ];
    for (label, tip, is_on, color) in coats {
        rows::row(ui, label, tip, |ui| {
            ui.checkbox(is_on, "");
            ui.add_enabled_ui(*is_on, |ui| fields::color(ui, color));
        });
    }
    if has_stroke {
        fields::row(ui, "Line width", "", fields::size_or_none(&mut stroke.width, session));
    }
    style.stroke = has_stroke.then_some(stroke);
    style.fill = has_fill.then_some(fill);
}

fn line_rows(stroke: &mut Stroke, ui: &mut Ui) {
    let patterns = PATTERNS.map(|(name, lengths)| (Dashes::new(lengths, 0.0).unwrap_or_default(), name, ""));
    rows::row(ui, "Dashes", "", |ui| rows::choice(ui, &mut stroke.dashes, &patterns));
    let caps =
        [(Cap::Round, "Round", ""), (Cap::Butt, "Flat", ""), (Cap::Square, "Square", "Flat, and half a width longer")];
    rows::row(ui, "Ends", "", |ui| rows::choice(ui, &mut stroke.cap, &caps));
    let joins = [(Join::Round, "Round", ""), (Join::Miter, "Sharp", ""), (Join::Bevel, "Cut off", "")];
    rows::row(ui, "Corners", "", |ui| rows::choice(ui, &mut stroke.join, &joins));
    if stroke.join == Join::Miter {
        let limit =
            DragValue::new(&mut stroke.miter_limit).speed(0.05).range(1.0..=100.0).clamp_existing_to_range(false);
        fields::row(ui, "Longest tip", "In widths of the line. A longer one is cut off", limit);
    }
}

fn share_rows(style: &mut Style, ui: &mut Ui) {
    let before = style.shares();
    let mut shares = before;
    let present = [style.fill.is_some(), style.stroke.is_some()];
    let tip = "Its share of the depth. Zero cuts out what is under it. Unticked, it leaves the part as it is";
    for ((share, label), _) in
        shares.iter_mut().zip(["Fill depth", "Line depth"]).zip(present).filter(|&(_, is_there)| is_there)
    {
        let (mut has_depth, mut value) = (share.is_some(), share.unwrap_or(1.0));
        rows::row(ui, label, tip, |ui| {
            ui.checkbox(&mut has_depth, "");
            ui.add_enabled_ui(has_depth, |ui| fields::put(ui, rows::share(ui, 1), fields::percent(&mut value)));
        });
        *share = has_depth.then_some(value);
    }
    if shares != before {
        let [fill, stroke] =
            [0, 1].map(|coat| present[coat].then(|| shares[coat].map_or(Relief::Paint, Relief::Share)));
        style.set_reliefs(fill, stroke);
    }
}

fn steps(pane: &mut Pane, ui: &mut Ui) {
    let rules = [
        (ReliefRule::Dark, "Dark", "The darker a colour, the deeper or higher"),
        (ReliefRule::Light, "Light", "The lighter a colour, the deeper or higher"),
        (ReliefRule::All(Relief::Share(1.0)), "None", "All colours alike"),
    ];
    let Some(rule) =
        rows::row(ui, "Steps", "Gives each colour a depth of its own, so that they show in one filament", |ui| {
            rows::buttons(ui, &rules)
        })
    else {
        return;
    };
    pane.send(Edit::new(move |_, work| {
        let mut stepped = work.drawing.subset(&work.shapes)?;
        stepped.map_reliefs(rule)?;
        for (&index, shape) in work.shapes.iter().zip(stepped.shapes()) {
            work.drawing.shape_mut(index)?.style = shape.style;
        }
        Ok(())
    }));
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
