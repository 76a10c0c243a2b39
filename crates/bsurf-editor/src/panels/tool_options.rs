//! The settings of the tool in use.

use bsurf::Crease;
use egui::Ui;

use super::rows::{self, Alternative};
use super::{Pane, fields};
use crate::command::{Action, Command, Form, Kind, Kit, Nib, ShapeAction};
use crate::session::Session;

const FORMS: [Alternative<Form>; 3] =
    [(Form::Rectangle, "Rectangle", "R"), (Form::Ellipse, "Ellipse", "E"), (Form::Polygon, "Polygon", "O")];
const NIBS: [Alternative<Nib>; 4] = [
    (Nib::Pen, "Bézier", "Corners and smooth anchors with handles (B)"),
    (Nib::Through, "Smooth", "A smooth curve through the points that you click (U)"),
    (Nib::Pencil, "Freehand", "Drag to draw (P)"),
    (Nib::Ridge, "Ridge", "Follow a ridge or a groove between clicks (G)"),
];

pub fn show(pane: &mut Pane, ui: &mut Ui) {
    let session = pane.session;
    let mut kit = pane.kit.clone();
    let mut kind = pane.kind;
    let is_cut = matches!(kind, Kind::Cut(_));
    match &mut kind {
        Kind::Figure(form) => {
            rows::section(ui, "Shape");
            rows::choice(ui, form, &FORMS);
            figure(*form, &mut kit, session, ui);
        }
        Kind::Draw(nib) | Kind::Cut(nib) => {
            rows::section(ui, if is_cut { "Cut with" } else { "Draw with" });
            rows::choice(ui, nib, &NIBS);
            if is_cut {
                rows::choice(
                    ui,
                    nib,
                    &[(Nib::Section, "A straight line across the view", "The section there, as a loop")],
                );
            }
            if *nib == Nib::Ridge {
                let creases = [(Crease::Ridge, "A ridge", ""), (Crease::Valley, "A groove", "")];
                rows::row(ui, "Follow", "", |ui| rows::choice(ui, &mut kit.crease, &creases));
            }
        }
        Kind::Align => align(&mut kit, session, ui),
        Kind::Nodes => nodes(pane, ui),
        _ => {}
    }
    if kit != *pane.kit {
        pane.send(Command::adjust(|own| *own = kit));
    }
    if kind != pane.kind {
        pane.send(Command::Use(kind));
    }
}

fn figure(form: Form, Kit { sizes, .. }: &mut Kit, session: &Session, ui: &mut Ui) {
    let tip = "For a click. A drag sets its own";
    if form == Form::Polygon {
        fields::row(ui, "Sides", "", fields::count(&mut sizes.sides, 3..=100));
        fields::row(ui, "Across", tip, fields::size(&mut sizes.size.x, session));
    } else {
        fields::row(ui, "Width", tip, fields::size(&mut sizes.size.x, session));
        fields::row(ui, "Height", tip, fields::size(&mut sizes.size.y, session));
    }
    fields::row(ui, "Turn", tip, fields::angle(&mut sizes.degrees));
}

fn align(kit: &mut Kit, session: &Session, ui: &mut Ui) {
    rows::section(ui, "At an edge");
    let (mut moves, mut margin) = (kit.margin.is_some(), kit.margin.unwrap_or(0.0));
    rows::row(ui, "Margin", "How far from the edge it is put. With none it stays, and only turns", |ui| {
        ui.checkbox(&mut moves, "");
        ui.add_enabled_ui(moves, |ui| fields::put(ui, rows::share(ui, 1), fields::length(&mut margin, session)));
    });
    kit.margin = moves.then_some(margin);
    kit.turns |= !moves;
    rows::check(ui, &mut kit.turns, "Turn it along the edge", "Or else it keeps its angle");
}

fn nodes(pane: &mut Pane, ui: &mut Ui) {
    let selection = pane.session.selection();
    if selection.shapes.is_empty() {
        return;
    }
    rows::section(ui, "Nodes");
    let of_anchors = [
        (ShapeAction::Smooth(true), "Smooth", "Shift+S"),
        (ShapeAction::Smooth(false), "Corner", "Shift+C"),
        (ShapeAction::Break, "Break", "Shift+B"),
        (ShapeAction::Delete, "Delete", "Delete"),
    ];
    let mut of_curves =
        vec![(ShapeAction::ToggleClosed, "Close or open", "Shift+O"), (ShapeAction::Reverse, "Reverse", "Shift+R")];
    of_curves.extend((selection.anchors.len() == 2).then_some((ShapeAction::Join, "Join", "Shift+J")));
    let clicked = (!selection.anchors.is_empty()).then(|| rows::buttons(ui, &of_anchors)).flatten();
    if let Some(action) = rows::buttons(ui, &of_curves).or(clicked) {
        pane.send(Command::Do(Action::Shapes(action)));
    }
}
