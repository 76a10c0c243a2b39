//! The model's size and unit, and how curves are traced on it.

use std::sync::Arc;

use bsurf::{Refine, Scheme};
use bsurf_io::{Unit, job};
use egui::Ui;

use super::fields::{self, Changed};
use super::{Pane, rows};
use crate::command::{Action, Command};
use crate::scene::Prepared;
use crate::session::Edit;

pub fn show(pane: &mut Pane, ui: &mut Ui) {
    let (session, model) = (pane.session, pane.session.model());
    rows::section(ui, "Model");
    let [low, high] = session.surface().bounds();
    let mut sides = high - low;
    let label = format!("Size, {}", session.units().shown);
    let typed = rows::row(ui, &label, "Along x, y and z. Type one to scale the whole model, with its art", |ui| {
        let size = rows::share(ui, 3);
        // Scaling prepares the model anew, which is too slow to follow a drag.
        let is_typed =
            |&axis: &usize| fields::put(ui, size, fields::bare_size(&mut sides[axis], session).speed(0.0)).changed();
        (0..3).filter(is_typed).collect::<Vec<_>>().pop()
    });
    if let Some(factor) =
        typed.map(|axis| sides[axis] / (high - low)[axis]).filter(|own| own.is_finite() && *own != 1.0)
    {
        pane.send(resizing((high - low).max_element() * factor * model.millimetres()));
    }
    let is_stated = [Unit::Metre, Unit::Inch].iter().any(|&other| model.with_unit(other).unit() != Some(other));
    let mut unit = model.unit().unwrap_or(Unit::Millimetre);
    let units =
        [(Unit::Millimetre, "mm", ""), (Unit::Centimetre, "cm", ""), (Unit::Metre, "m", ""), (Unit::Inch, "inch", "")];
    let tip = "What the numbers in the model's file mean. The part is saved in millimetres, as slicers expect";
    if !is_stated && rows::row(ui, "File is in", tip, |ui| rows::choice(ui, &mut unit, &units)) {
        pane.send(Edit::new(move |_, work| {
            work.prepared.model = Arc::new(work.prepared.model.with_unit(unit));
            Ok(())
        }));
    }
    let tip = "Turns the colours that were painted in the slicer into shapes, to edit, raise or inlay";
    if model.has_color_paint()
        && rows::row(ui, "Slicer's paint", "", |ui| rows::buttons(ui, &[((), "Make shapes", tip)])).is_some()
    {
        pane.send(Command::Do(Action::PaintToShapes));
    }
}

fn resizing(millimetres: f64) -> Edit {
    Edit::new(move |_, work| {
        let resized = job::resize(&work.prepared.model, &work.drawing, millimetres)?;
        work.prepared = Prepared::new(resized.model);
        work.drawing = resized.drawing;
        work.symmetry = None;
        Ok(())
    })
}

pub fn curves(pane: &mut Pane, ui: &mut Ui) {
    rows::fold(ui, "Accuracy of curves", false, |ui| {
        let drawing = pane.session.drawing();
        let changed =
            pane.form(ui, "curves", (drawing.scheme, drawing.refine, drawing.exact), |ui, (scheme, refine, exact)| {
                let mut degrees = if let Refine::Angle(angle) = *refine { angle.to_degrees() } else { 4.0 };
                let tip = "The most that a curve turns at any joint. Less is smoother, and takes more triangles";
                if fields::row(
                    ui,
                    "Facets",
                    tip,
                    fields::angle(&mut degrees).speed(0.05).range(0.2..=16.0).clamp_existing_to_range(false),
                )
                .changed()
                {
                    *refine = Refine::Angle(degrees.to_radians());
                }
                let schemes = [
                    (Scheme::Rdc, "Faster", "Recursive De Casteljau (RDC)"),
                    (Scheme::Olr, "Smoother", "Open-uniform Lane–Riesenfeld (OLR)"),
                ];
                rows::row(ui, "Method", "How curves are subdivided", |ui| rows::choice(ui, scheme, &schemes));
                rows::check(ui, exact, "Exact paths", "Every path is the shortest, which takes longer");
            });
        if let Some(Changed { to: (scheme, refine, exact), step, .. }) = changed {
            let edit = Edit::settings(move |drawing| {
                drawing.scheme = scheme;
                drawing.refine = refine;
                drawing.exact = exact;
            });
            pane.send(edit.in_step(step));
        }
    });
}
