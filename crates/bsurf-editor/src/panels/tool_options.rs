//! The settings of the tool in use, and of symmetry.

use bsurf::{Crease, Symmetry};
use egui::{DragValue, Ui};
use glam::DQuat;

use super::fields::{self, Changed, Draft};
use super::heading;
use crate::measures::angle_between;
use crate::session::Session;
use crate::tools::{Form, Kind, Kit, Sizes, set_symmetry};

#[derive(Clone, Copy, PartialEq)]
pub struct SymmetryNumbers {
    is_mirrored: bool,
    degrees: f64,
    sectors: u32,
}

pub fn show(kind: Kind, kit: &mut Kit, draft: &mut Draft<SymmetryNumbers>, session: &mut Session, ui: &mut Ui) {
    match kind {
        Kind::Figure(form) => figure(form, &mut kit.sizes, session, ui),
        Kind::Align => align(&mut kit.gap, session, ui),
        Kind::Ridge => {
            heading(ui, "Follow");
            ui.horizontal(|ui| {
                ui.selectable_value(&mut kit.crease, Crease::Ridge, "a ridge");
                ui.selectable_value(&mut kit.crease, Crease::Valley, "a valley");
            });
            ui.separator();
        }
        _ => {}
    }
    let has_symmetry = |&shape: &usize| session.drawing().shape(shape).is_ok_and(|shape| shape.symmetry.is_some());
    let symmetric: Vec<usize> = session.selection().into_iter().filter(has_symmetry).collect();
    if kind == Kind::Symmetry || session.symmetry.is_some() || !symmetric.is_empty() {
        heading(ui, "Symmetry");
        match session.symmetry {
            Some(symmetry) => symmetry_fields(symmetry, draft, session, ui),
            None if kind == Kind::Symmetry => _ = ui.label("Click its centre on the model."),
            None => {}
        }
        ui.horizontal(|ui| symmetry_buttons(symmetric, session, ui));
        ui.separator();
    }
}

fn figure(form: Form, sizes: &mut Sizes, session: &Session, ui: &mut Ui) {
    heading(ui, "A click draws");
    ui.horizontal(|ui| {
        if form == Form::Polygon {
            ui.add(DragValue::new(&mut sizes.sides).range(3..=100).speed(0.1).suffix(" sides"));
            ui.add(fields::size(&mut sizes.size.x, session).prefix("across "));
        } else {
            ui.add(fields::size(&mut sizes.size.x, session).prefix("width "));
            ui.add(fields::size(&mut sizes.size.y, session).prefix("height "));
        }
    });
    ui.add(fields::angle(&mut sizes.degrees).prefix("turn "));
    ui.separator();
}

fn align(gap: &mut Option<f64>, session: &Session, ui: &mut Ui) {
    heading(ui, "Align");
    ui.horizontal(|ui| {
        let (mut moves, mut distance) = (gap.is_some(), gap.unwrap_or(0.0));
        ui.checkbox(&mut moves, "Move to the edge").on_hover_text("Or else only turn it");
        ui.add_enabled(moves, fields::length(&mut distance, session).prefix("gap "));
        *gap = moves.then_some(distance);
    });
    ui.separator();
}

fn symmetry_fields(symmetry: Symmetry, draft: &mut Draft<SymmetryNumbers>, session: &mut Session, ui: &mut Ui) {
    let surface = session.surface();
    let middle = session.features.middles.iter().find(|middle| middle.position == symmetry.centre);
    let normal = middle.map_or_else(|| surface.normal(surface.nearest(symmetry.centre)), |middle| middle.normal);
    let upright = session.camera.top_on(normal);
    let stored = SymmetryNumbers {
        is_mirrored: symmetry.mirror.is_some(),
        degrees: symmetry.mirror.map_or(0.0, |line| angle_between(upright, line, normal).to_degrees()),
        sectors: symmetry.sectors,
    };
    let changed = draft.edit(&stored, ui, |numbers, ui| {
        ui.horizontal(|ui| {
            ui.checkbox(&mut numbers.is_mirrored, "Mirror");
            ui.add_enabled(numbers.is_mirrored, fields::angle(&mut numbers.degrees).prefix("at "));
            ui.add(DragValue::new(&mut numbers.sectors).range(1..=72).speed(0.05).prefix("sectors "));
        });
    });
    let Some(Changed { value, is_final: true }) = changed else { return };
    let mirror = value.is_mirrored.then(|| DQuat::from_axis_angle(normal, value.degrees.to_radians()) * upright);
    if let Ok(symmetry) = Symmetry::new(symmetry.centre, mirror, value.sectors) {
        set_symmetry(session, symmetry);
    }
}

/// `shapes` are those of the selection that have a symmetry.
fn symmetry_buttons(shapes: Vec<usize>, session: &mut Session, ui: &mut Ui) {
    if session.symmetry.is_some() && ui.button("Stop").on_hover_text("New shapes get no copies").clicked() {
        session.symmetry = None;
    }
    if shapes.is_empty() {
        return;
    }
    if ui.button("Remove copies").clicked() {
        session.edit(|_, drawing| {
            shapes.iter().try_for_each(|&own| drawing.shape_mut(own).map(|shape| shape.symmetry = None))
        });
    }
    if ui.button("Release").on_hover_text("Make the copies editable. They no longer follow.").clicked() {
        session.edit_later(move |surface, drawing| drawing.release_symmetry(surface, &shapes).map(drop));
    }
}
