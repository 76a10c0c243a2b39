//! Style, placing, accuracy, and making things.

use bsurf::{Color, Fill, FillRule, Refine, Scheme, Stroke, Style};
use eframe::egui::{self, DragValue, Slider, Ui};

use super::{heading, short};
use crate::files::{Files, Purpose};
use crate::session::{Product, Session};
use crate::tools::{Lie, Stamp};

#[derive(Default)]
pub struct Properties {
    /// The style being dragged to, which becomes one undo step when the button is let go.
    restyling: Option<Style>,
    height: Option<f64>,
}

fn length<'a>(value: &'a mut f64, session: &Session) -> DragValue<'a> {
    DragValue::new(value)
        .speed(session.surface().size() / 4000.0)
        .custom_formatter(|value, _| short(value))
        .update_while_editing(false)
}

impl Properties {
    pub fn style(&mut self, session: &mut Session, ui: &mut Ui) {
        let selected = session.shapes.first().and_then(|&shape| session.drawing().shape(shape).ok());
        heading(ui, if selected.is_some() { "Style of the selection" } else { "Style of new curves" });
        let before = self.restyling.or(selected.map(|shape| shape.style)).unwrap_or(session.style);
        let (mut stroked, mut filled) = (before.stroke.is_some(), before.fill.is_some());
        let mut stroke =
            before.stroke.unwrap_or(Stroke::new(Color([30, 30, 30, 255]), session.surface().size() / 200.0));
        let mut fill = before.fill.unwrap_or(Fill::new(Color([232, 147, 21, 255]), FillRule::NonZero));
        egui::Grid::new("style").show(ui, |ui| {
            ui.checkbox(&mut stroked, "Stroke");
            ui.add_enabled_ui(stroked, |ui| ui.color_edit_button_srgba_unmultiplied(&mut stroke.color.0));
            ui.add_enabled(
                stroked,
                length(&mut stroke.width, session)
                    .range(0.0..=session.surface().size())
                    .clamp_existing_to_range(false)
                    .prefix("width "),
            );
            ui.end_row();
            let mut even_odd = fill.rule == FillRule::EvenOdd;
            ui.checkbox(&mut filled, "Fill");
            ui.add_enabled_ui(filled, |ui| ui.color_edit_button_srgba_unmultiplied(&mut fill.color.0));
            ui.add_enabled(filled, egui::Checkbox::new(&mut even_odd, "even-odd"));
            fill.rule = if even_odd { FillRule::EvenOdd } else { FillRule::NonZero };
        });
        let style = Style::new(stroked.then_some(stroke), filled.then_some(fill));
        if style != before {
            session.style = style;
            self.restyling = Some(style).filter(|_| !session.shapes.is_empty());
            let shapes = session.selection();
            // Each shape keeps its own stroke if only the fill was touched, and the other way round.
            let first = shapes
                .first()
                .and_then(|&shape| session.drawing().shape(shape).ok())
                .map_or(style, |shape| shape.style);
            session.preview(move |_, drawing| {
                for &index in &shapes {
                    let own = &mut drawing.shape_mut(index)?.style;
                    own.stroke = if style.stroke == first.stroke { own.stroke } else { style.stroke };
                    own.fill = if style.fill == first.fill { own.fill } else { style.fill };
                }
                Ok(())
            });
        } else if self.restyling.is_some() && !ui.input(|input| input.pointer.any_down()) {
            session.commit_preview();
            self.restyling.take_if(|_| !session.is_committing());
        }
        if self.restyling.is_some() {
            ui.ctx().request_repaint();
        }
        ui.separator();
    }

    pub fn make(&mut self, session: &mut Session, files: &mut Files, ui: &mut Ui) {
        heading(ui, "Make");
        let height = self.height.get_or_insert(-session.surface().size() / 120.0);
        ui.horizontal(|ui| {
            ui.label("Height");
            ui.add(length(height, session));
            ui.weak(if *height < 0.0 { "engraves" } else { "raises" });
        });
        let shown = session.product.as_ref().map(|product| product.0);
        let mut wanted = shown.map(|product| if product == Product::Cut { product } else { Product::Emboss(*height) });
        egui::Grid::new("make").show(ui, |ui| {
            for (label, product) in [("Emboss", Product::Emboss(*height)), ("Cut", Product::Cut)] {
                ui.label(label);
                if ui.add(egui::Button::new("Preview").selected(wanted == Some(product))).clicked() {
                    wanted = Some(product).filter(|_| wanted != Some(product));
                }
                if ui.button("Save…").clicked() {
                    files.ask(Purpose::Make(product), Some(session));
                }
                if wanted == Some(product) && session.is_painting() {
                    ui.spinner();
                }
                ui.end_row();
            }
        });
        if wanted != shown {
            session.cancel_preview();
            session.show_product(wanted);
        }
        ui.separator();
    }
}

pub fn stamp(stamp: &mut Stamp, session: &mut Session, ui: &mut Ui) {
    heading(ui, &stamp.svg.as_ref().map_or("Place text".into(), |name| format!("Place {name}")));
    let mut retype =
        ui.add(egui::TextEdit::multiline(&mut stamp.text).desired_rows(1).desired_width(f32::INFINITY)).changed();
    retype |= ui
        .add(egui::TextEdit::singleline(&mut stamp.font).hint_text("Font name or file").desired_width(f32::INFINITY))
        .lost_focus();
    if retype {
        stamp.set_text();
    }
    let mut changed = retype;
    ui.horizontal(|ui| {
        if let Some(size) = &mut stamp.size {
            let range = 1e-4 * session.surface().size()..=10.0 * session.surface().size();
            changed |= ui
                .add(length(size, session).speed(session.surface().size() / 400.0).range(range).prefix("size "))
                .changed();
        }
        changed |= ui.add(DragValue::new(&mut stamp.degrees).prefix("turn ").suffix("°")).changed();
    });
    changed |= lie(stamp, ui);
    stamp.problem.iter().for_each(|problem| _ = ui.colored_label(ui.visuals().warn_fg_color, problem));
    if changed {
        stamp.preview(session);
    }
    ui.separator();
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

pub fn curves(session: &mut Session, control_polygon: &mut bool, ui: &mut Ui) {
    heading(ui, "Curves");
    let (mut scheme, mut refine) = (session.drawing().scheme, session.drawing().refine);
    ui.horizontal(|ui| {
        ui.selectable_value(&mut scheme, Scheme::Rdc, "RDC").on_hover_text("Recursive De Casteljau: the faster scheme");
        ui.selectable_value(&mut scheme, Scheme::Olr, "OLR")
            .on_hover_text("Open-uniform Lane–Riesenfeld: the smoother scheme");
        ui.checkbox(control_polygon, "Control polygon");
    });
    // Whole steps keep a drag of the slider from filling the history.
    const ANGLES: [f64; 7] = [16.0, 8.0, 4.0, 2.0, 1.0, 0.5, 0.2];
    let degrees = if let Refine::Angle(angle) = refine { angle.to_degrees() } else { ANGLES[2] };
    let mut step = ANGLES.iter().position(|&angle| angle <= degrees * 1.001).unwrap_or(ANGLES.len() - 1);
    let label = if matches!(refine, Refine::Angle(_)) {
        format!("Accuracy {}°", (degrees * 100.0).round() / 100.0)
    } else {
        "Accuracy: uniform".into()
    };
    if ui.add(Slider::new(&mut step, 0..=ANGLES.len() - 1).show_value(false).text(label)).changed() {
        refine = Refine::Angle(ANGLES[step].to_radians());
    }
    if (scheme, refine) != (session.drawing().scheme, session.drawing().refine) {
        session.edit(|_, drawing| {
            (drawing.scheme, drawing.refine) = (scheme, refine);
            Ok(())
        });
    }
    ui.separator();
}
