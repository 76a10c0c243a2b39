//! The options of embossing and cutting, which the drawing stores.

use bsurf::{Making, Relief, ReliefRule};
use bsurf_io::{Printing, Slicer};
use egui::{DragValue, Ui};

use super::fields::{Changed, Draft, angle, length, size};
use super::heading;
use crate::files::{Files, Purpose};
use crate::product::{self, Product};
use crate::session::Session;

const USUAL_DRAFT: f64 = 10_f64.to_radians();

#[derive(Clone, PartialEq)]
pub struct Options {
    height: f64,
    making: Making,
}

#[derive(Default)]
pub struct Make(Draft<Options>);

impl Make {
    /// Returns whether the drawing changed.
    fn edit(&mut self, session: &mut Session, ui: &mut Ui, fields: fn(&mut Options, &Session, &mut Ui)) -> bool {
        let drawing = session.drawing();
        let stored = Options { height: product::height(&session.model, drawing), making: drawing.making.clone() };
        let changed = self.0.edit(&stored, ui, |options, ui| fields(options, session, ui));
        let Some(Changed { value: Options { height, making }, is_final: true }) = changed else { return false };
        session.edit(|_, drawing| {
            drawing.height = Some(height);
            drawing.making = making;
            Ok(())
        });
        true
    }

    /// The depth alone. Returns whether the drawing changed.
    pub fn show_depth(&mut self, session: &mut Session, ui: &mut Ui) -> bool {
        self.edit(session, ui, depth)
    }

    pub fn show(&mut self, product: Product, session: &mut Session, files: &mut Files, ui: &mut Ui) {
        if product == Product::Emboss {
            self.edit(session, ui, emboss);
            steps(session, ui);
        } else {
            self.edit(session, ui, cut);
        }
        ui.add_space(8.0);
        ui.horizontal(|ui| {
            let label = if product == Product::Emboss { "Save the part…" } else { "Save the pieces…" };
            if ui.add(egui::Button::new(label).min_size(egui::vec2(120.0, 30.0))).clicked() {
                files.ask(Purpose::Make(product), Some(session));
            }
            if product == Product::Cut && ui.button("Flat pattern…").on_hover_text("As SVG or DXF, to scale").clicked()
            {
                files.ask(Purpose::Flatten, Some(session));
            }
            if session.is_painting() {
                ui.spinner();
            }
        });
    }
}

fn depth(Options { height, making }: &mut Options, session: &Session, ui: &mut Ui) {
    ui.horizontal(|ui| {
        for (label, sign) in [("Engrave", -1.0), ("Raise", 1.0)] {
            if ui.selectable_label(!making.through && height.signum() == sign, label).clicked() {
                *height = height.abs() * sign;
                making.through = false;
            }
        }
        ui.toggle_value(&mut making.through, "Pierce").on_hover_text("Cut through the nearest wall");
    });
    let mut amount = height.abs();
    let prefix = if *height < 0.0 { "depth " } else { "rise " };
    ui.add_enabled(!making.through, size(&mut amount, session).prefix(prefix));
    *height = amount.copysign(*height);
}

fn emboss(options: &mut Options, session: &Session, ui: &mut Ui) {
    heading(ui, "Relief");
    depth(options, session, ui);
    let Options { height, making } = options;
    let most = session.surface().size();
    if making.through {
        let bridges = length(&mut making.bridges, session).range(0.0..=most);
        ui.add(bridges.prefix("bridges "))
            .on_hover_text("The width of the ties that hold islands, such as the inside of an O");
    } else {
        edge(making, height.abs(), session, ui);
        ui.checkbox(&mut making.smooth_top, "Even top").on_hover_text("Over ribs, knurl or noise");
    }
    let nozzle = length(&mut making.nozzle, session).range(0.0..=most);
    ui.add(nozzle.prefix("nozzle ")).on_hover_text("Warns of lines and gaps that are narrower");
    ui.separator();
    heading(ui, "Colours");
    ui.checkbox(&mut making.parts, "A part for each colour").on_hover_text("Engraved ones become flush inlays");
    let has_inlays = making.has_inlays(*height);
    let clearance = length(&mut making.clearance, session).range(0.0..=session.surface().size());
    ui.add_enabled(has_inlays, clearance.prefix("clearance ")).on_hover_text("For inlays that are printed apart");
    ui.horizontal(|ui| {
        let mut filaments = making.filaments.unwrap_or(15);
        if ui.add(DragValue::new(&mut filaments).range(2..=15).speed(0.1).suffix(" filaments")).changed() {
            making.filaments = Some(filaments);
        }
        let stored = Printing::of(making).unwrap_or_default().slicer;
        let chosen = stored.or(session.model.slicer()).unwrap_or_default();
        for (slicer, name, label) in [(Slicer::Prusa, "prusa", "Prusa"), (Slicer::Bambu, "bambu", "Bambu, Orca")] {
            if ui.selectable_label(slicer == chosen, label).clicked() {
                making.slicer = Some(name.into());
            }
        }
    });
}

fn edge(making: &mut Making, height: f64, session: &Session, ui: &mut Ui) {
    let usual = session.units().round_number(height / 3.0);
    let choices = [
        ("Square", [0.0, 0.0, 0.0], "Walls meet the top in a sharp edge"),
        ("Bevel", [usual, 0.0, 0.0], "A chamfer at 45°"),
        ("Round", [0.0, usual, 0.0], "A rounded edge"),
        ("Draft", [0.0, 0.0, USUAL_DRAFT], "Walls lean inwards, as a mould needs"),
    ];
    let kind = |sizes: [f64; 3]| sizes.iter().position(|&size| size > 0.0);
    ui.horizontal(|ui| {
        for (label, sizes, hint) in choices {
            let is_chosen = kind(sizes) == kind([making.bevel, making.round, making.draft]);
            if ui.selectable_label(is_chosen, label).on_hover_text(hint).clicked() && !is_chosen {
                [making.bevel, making.round, making.draft] = sizes;
            }
        }
    });
    // A size of zero would take the field away in the middle of a drag.
    let sizes = 0.01 * height..=height;
    if making.bevel > 0.0 {
        ui.add(length(&mut making.bevel, session).range(sizes).prefix("bevel "));
    } else if making.round > 0.0 {
        ui.add(length(&mut making.round, session).range(sizes).prefix("radius "));
    } else if making.draft > 0.0 {
        let mut degrees = making.draft.to_degrees();
        if ui.add(angle(&mut degrees).range(0.5..=80.0).prefix("lean ")).changed() {
            making.draft = degrees.to_radians();
        }
    }
}

fn steps(session: &mut Session, ui: &mut Ui) {
    ui.menu_button("Steps by tone", |ui| {
        let flat = ReliefRule::All(Relief::Share(1.0));
        for (label, rule) in [("Dark most", ReliefRule::Dark), ("Light most", ReliefRule::Light), ("None", flat)] {
            if ui.button(label).clicked() {
                session.edit(|_, drawing| drawing.map_reliefs(rule));
            }
        }
    });
}

fn cut(Options { making, .. }: &mut Options, session: &Session, ui: &mut Ui) {
    heading(ui, "Pieces");
    let count = session.made.as_ref().map_or(0, |(_, made)| made.pieces.len());
    if making.keep.is_empty() && count < 2 {
        ui.label("Closed curves divide the model into pieces.");
    } else if making.keep.is_empty() {
        ui.label(format!("All {count} are kept. Click one to keep it alone."));
    } else {
        ui.label(format!("{count} kept. Click where another was to add it, or click one to drop it."));
        if ui.button("Keep all").clicked() {
            making.keep.clear();
        }
    }
    ui.separator();
    ui.horizontal(|ui| {
        let usual = session.units().round_number(session.surface().size() / 100.0);
        let thickness = making.thicken.or(Some(usual));
        for (label, cap, thicken) in [("Open", false, None), ("Capped", true, None), ("Thickened", false, thickness)] {
            if ui.selectable_label((making.cap, making.thicken) == (cap, thicken), label).clicked() {
                making.cap = cap;
                making.thicken = thicken;
            }
        }
    });
    if let Some(thickness) = &mut making.thicken {
        ui.add(length(thickness, session).prefix("thickness ")).on_hover_text("Outwards if it is positive");
    }
}
