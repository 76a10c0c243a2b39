//! Accuracy, and making things.

use bsurf::{Emboss, Refine, ReliefRule, Scheme};
use bsurf_io::{Printing, Slicer};
use eframe::egui::{self, Slider, Ui};

use super::{heading, length};
use crate::files::{Files, Purpose};
use crate::product::Product;
use crate::session::Session;

#[derive(Default)]
pub struct Make {
    /// The height being dragged to, which the drawing takes when the button is let go.
    dragged: Option<f64>,
    emboss: Emboss,
    printing: Printing,
    cap: bool,
    thicken: Option<f64>,
}

impl Make {
    fn height(&mut self, session: &mut Session, ui: &mut Ui) -> f64 {
        let stored = session.drawing().height.unwrap_or(-session.surface().size() / 120.0);
        let mut height = self.dragged.unwrap_or(stored);
        ui.horizontal(|ui| {
            ui.label("Height");
            let is_dragged = ui.add(length(&mut height, session)).dragged();
            self.dragged = is_dragged.then_some(height);
            ui.weak(if height < 0.0 { "engraves" } else { "raises" });
            ui.menu_button("Steps", |ui| {
                let flat = ReliefRule::All(bsurf::Relief::Share(1.0));
                for (label, rule) in
                    [("Dark most", ReliefRule::Dark), ("Light most", ReliefRule::Light), ("None", flat)]
                {
                    if ui.button(label).clicked() {
                        session.edit(|_, drawing| drawing.map_reliefs(rule));
                    }
                }
            });
        });
        if self.dragged.is_none() && height != stored {
            session.edit(|_, drawing| {
                drawing.height = Some(height);
                Ok(())
            });
        }
        height
    }

    /// Without those that are greyed out.
    fn emboss_options(&self) -> Emboss {
        let mut options = self.emboss;
        options.smooth_top &= !options.through;
        options.bevel = if options.through { 0.0 } else { options.bevel.min(options.height.abs()) };
        options.clearance = if self.has_inlays() { options.clearance } else { 0.0 };
        options
    }

    fn has_inlays(&self) -> bool {
        self.emboss.parts && (self.emboss.through || (self.emboss.height < 0.0 && self.emboss.bevel == 0.0))
    }

    fn options(&mut self, session: &Session, ui: &mut Ui) {
        let size = session.surface().size();
        ui.horizontal(|ui| {
            ui.checkbox(&mut self.emboss.through, "Through").on_hover_text("Cut through the nearest wall");
            ui.add_enabled_ui(!self.emboss.through, |ui| {
                ui.checkbox(&mut self.emboss.smooth_top, "Even top").on_hover_text("Over ribs, knurl or noise");
                ui.add(length(&mut self.emboss.bevel, session).range(0.0..=size).prefix("bevel "));
            });
        });
        ui.horizontal(|ui| {
            ui.checkbox(&mut self.emboss.parts, "Parts").on_hover_text("A solid for each colour");
            let has_inlays = self.has_inlays();
            ui.add_enabled(
                has_inlays,
                length(&mut self.emboss.clearance, session).range(0.0..=size).prefix("clearance "),
            );
        });
        ui.horizontal(|ui| {
            ui.add(egui::DragValue::new(self.printing.filaments.get_or_insert(15)).range(2..=15).suffix(" filaments"));
            let chosen = self.printing.slicer.or(session.model.slicer()).unwrap_or_default();
            for (slicer, label) in [(Slicer::Prusa, "Prusa"), (Slicer::Bambu, "Bambu, Orca")] {
                if ui.selectable_label(slicer == chosen, label).clicked() {
                    self.printing.slicer = Some(slicer);
                }
            }
        });
        ui.horizontal(|ui| {
            let mut is_thick = self.thicken.is_some();
            let mut thickness = self.thicken.unwrap_or(size / 100.0);
            is_thick &= !ui.checkbox(&mut self.cap, "Cap cuts").changed();
            self.cap &= !ui.checkbox(&mut is_thick, "Thicken").changed();
            ui.add_enabled(is_thick, length(&mut thickness, session));
            self.thicken = is_thick.then_some(thickness);
        });
    }

    pub fn show(&mut self, session: &mut Session, files: &mut Files, ui: &mut Ui) {
        heading(ui, "Make");
        self.emboss.height = self.height(session, ui);
        egui::CollapsingHeader::new("Bevel, parts, caps").show_unindented(ui, |ui| self.options(session, ui));
        let cut = Product::Cut { cap: self.cap, thicken: self.thicken };
        let emboss = Product::Emboss(self.emboss_options(), self.printing);
        let shown = session.product.as_ref().map(|product| product.0);
        let mut wanted = shown.map(|product| if matches!(product, Product::Cut { .. }) { cut } else { emboss });
        egui::Grid::new("make").show(ui, |ui| {
            for (label, product) in [("Emboss", emboss), ("Cut", cut)] {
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
            ui.label("Flat pattern").on_hover_text("The enclosed areas at true scale, as SVG or DXF");
            ui.label("");
            if ui.button("Save…").clicked() {
                files.ask(Purpose::Flatten, Some(session));
            }
        });
        if wanted != shown {
            session.cancel_preview();
            session.show_product(wanted);
        }
        ui.separator();
    }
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
