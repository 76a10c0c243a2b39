//! The tools' buttons, and the first steps on a model.

use egui::{Align2, Color32, FontId, Sense, Ui, Vec2, vec2};

use super::icons::{self, Icon};
use super::theme::{CHOSEN, LABEL, RAISED, TEXT};
use super::{Pane, rows};
use crate::command::{Action, Command, Form, Kind, Nib};

struct Entry {
    name: &'static str,
    /// `None` asks for a logo's file.
    kind: Option<Kind>,
    tip: &'static str,
}

const fn entry(name: &'static str, kind: Kind, tip: &'static str) -> Entry {
    Entry { name, kind: Some(kind), tip }
}

const SELECTING: [Entry; 1] = [entry("Select", Kind::Select, "Move, scale and turn things (S)")];
const ADDING: [Entry; 5] = [
    entry("Text", Kind::Text, "Type on the model (T)"),
    Entry { name: "Logo", kind: None, tip: "Put an SVG file or a picture on the model (I)" },
    entry("Shape", Kind::Figure(Form::Rectangle), "Rectangles, ellipses and polygons (R, E, O)"),
    entry("Pen", Kind::Draw(Nib::Pen), "Draw lines and curves, or freehand (B, U, P, G)"),
    entry("Cut", Kind::Cut(Nib::Through), "Draw a loop to cut the part along (D)"),
];
const REFINING: [Entry; 4] = [
    entry("Nodes", Kind::Nodes, "Edit anchors and handles, and bend segments (N)"),
    entry("Position", Kind::Align, "Centre the selection on a face, or set it at a margin from an edge (L)"),
    entry("Symmetry", Kind::Symmetry, "Mirror and repeat things about a centre (Y)"),
    entry("Measure", Kind::Measure, "Measure between two points (M)"),
];
const GROUPS: [&[Entry]; 3] = [&SELECTING, &ADDING, &REFINING];

impl Entry {
    fn show(&self, pane: &mut Pane, size: Vec2, ground: Color32, ui: &mut Ui) {
        let (rect, response) = ui.allocate_exact_size(size, Sense::click());
        let is_chosen =
            self.kind.is_some_and(|kind| std::mem::discriminant(&kind) == std::mem::discriminant(&pane.kind));
        let hovered = ui.visuals().widgets.hovered.weak_bg_fill;
        ui.painter().rect_filled(
            rect,
            6.0,
            if is_chosen {
                CHOSEN
            } else if response.hovered() {
                hovered
            } else {
                ground
            },
        );
        icons::paint(
            ui.painter(),
            rect.center() - vec2(0.0, 8.0),
            10.0,
            self.kind.map_or(Icon::Logo, Icon::Tool),
            TEXT,
        );
        let color = if is_chosen || ground != Color32::TRANSPARENT { Color32::WHITE } else { LABEL };
        ui.painter().text(
            rect.center() + vec2(0.0, 14.0),
            Align2::CENTER_CENTER,
            self.name,
            FontId::proportional(12.0),
            color,
        );
        if response.on_hover_text(self.tip).clicked() && !is_chosen {
            pane.send(self.kind.map_or(Command::Do(Action::AddLogo), Command::Use));
        }
    }
}

pub fn down(pane: &mut Pane, ui: &mut Ui) {
    ui.spacing_mut().item_spacing.y = 2.0;
    egui::ScrollArea::vertical().show(ui, |ui| {
        for group in GROUPS {
            rows::rule(ui);
            group.iter().for_each(|entry| entry.show(pane, vec2(60.0, 50.0), Color32::TRANSPARENT, ui));
        }
    });
}

pub fn across(pane: &mut Pane, ui: &mut Ui) {
    ui.spacing_mut().item_spacing.x = 0.0;
    // The seventh is cut off, which shows that the row goes on.
    let size = vec2((ui.available_width() / 6.5).min(64.0), 52.0);
    let row =
        |ui: &mut Ui| GROUPS.into_iter().flatten().for_each(|entry| entry.show(pane, size, Color32::TRANSPARENT, ui));
    egui::ScrollArea::horizontal().show(ui, |ui| ui.horizontal(row));
}

pub fn next_steps(pane: &mut Pane, ui: &mut Ui) {
    if super::is_narrow(ui) {
        return;
    }
    rows::section(ui, "Add to the model");
    let size = vec2(rows::share(ui, 3).x - 0.01, 58.0);
    for line in ADDING.chunks(3) {
        ui.horizontal(|ui| line.iter().for_each(|entry| entry.show(pane, size, RAISED, ui)));
    }
}
