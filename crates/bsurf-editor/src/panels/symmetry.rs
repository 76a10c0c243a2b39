//! The symmetry of the selection, or of new shapes.

use bsurf::Symmetry;
use egui::Ui;
use glam::DQuat;

use super::fields::{self, Changed};
use super::{Pane, rows};
use crate::command::{Kind, setting_symmetry};
use crate::session::{Edit, angle_between};

#[derive(Clone, Copy, PartialEq)]
struct Numbers {
    is_mirrored: bool,
    degrees: f64,
    sectors: u32,
}

#[derive(Clone, Copy)]
enum Ending {
    Stop,
    Remove,
    Release,
}

pub fn show(pane: &mut Pane, ui: &mut Ui) {
    let session = pane.session;
    let of_selection = session.selected_shapes().find_map(|shape| shape.symmetry);
    let of_new = session.state().symmetry;
    let Some(symmetry) = of_selection.or(of_new.filter(|_| session.selected().is_empty())) else {
        if pane.kind == Kind::Symmetry {
            rows::section(ui, "Symmetry");
            ui.weak("Click its centre on the model.");
        }
        return;
    };
    rows::section(ui, if of_selection.is_some() { "Symmetry" } else { "Symmetry of new shapes" });
    numbers(pane, symmetry, ui);
    let mut endings = Vec::new();
    endings.extend(of_new.map(|_| (Ending::Stop, "Stop", "New shapes get no copies")));
    endings.extend(of_selection.map(|_| (Ending::Remove, "Remove", "Take the selection's copies away")));
    endings
        .extend(of_selection.map(|_| (Ending::Release, "Release", "Make the copies editable. They no longer follow")));
    match rows::buttons(ui, &endings) {
        Some(Ending::Stop) => pane.send(Edit::new(|_, work| {
            work.symmetry = None;
            Ok(())
        })),
        Some(Ending::Remove) => pane.send(Edit::each(|shape| shape.symmetry = None)),
        Some(Ending::Release) => {
            pane.send(Edit::new(|surface, work| Ok(work.drawing.release_symmetry(surface, &work.shapes).map(drop)?)))
        }
        None => {}
    }
}

fn numbers(pane: &mut Pane, symmetry: Symmetry, ui: &mut Ui) {
    let (session, surface) = (pane.session, pane.session.surface());
    let middle = session.state().prepared.features.middles.iter().find(|middle| middle.position == symmetry.centre);
    let normal = middle.map_or_else(|| surface.normal(surface.nearest(symmetry.centre)), |middle| middle.normal);
    let upright = session.camera.top_on(normal);
    let degrees = symmetry.mirror.map_or(0.0, |line| angle_between(upright, line, normal).to_degrees());
    let stored = Numbers { is_mirrored: symmetry.mirror.is_some(), degrees, sectors: symmetry.sectors };
    // The symmetry goes along, as that of the shapes before the step began.
    let changed = pane.form(ui, "symmetry", (symmetry, stored), |ui, (_, numbers)| {
        rows::row(ui, "Mirror", "In a line through the centre, at this angle", |ui| {
            ui.checkbox(&mut numbers.is_mirrored, "");
            ui.add_enabled_ui(numbers.is_mirrored, |ui| {
                fields::put(ui, rows::share(ui, 1), fields::angle(&mut numbers.degrees))
            });
        });
        fields::row(
            ui,
            "Times round",
            "How often it stands round the centre",
            fields::count(&mut numbers.sectors, 1..=72),
        );
    });
    let Some(Changed { from: (earlier, _), to: (_, numbers), step, .. }) = changed else { return };
    let mirror = numbers.is_mirrored.then(|| DQuat::from_axis_angle(normal, numbers.degrees.to_radians()) * upright);
    if let Ok(symmetry) = Symmetry::new(symmetry.centre, mirror, numbers.sectors) {
        pane.send(setting_symmetry(Some(earlier), symmetry).in_step(step));
    }
}
