//! Making shapes from the selection: offsets, booleans, passes, taut loops and creases.

use bsurf::{Crease, Drawing, Hatch, Operation, Pattern, Spline, Surface, SurfacePoint};
use eframe::egui::{self, DragValue, Ui};

use super::length;
use crate::session::Session;

const OPERATIONS: [(&str, Operation); 4] = [
    ("Union", Operation::Union),
    ("Subtract", Operation::Difference),
    ("Common", Operation::Intersection),
    ("Xor", Operation::Xor),
];

#[derive(Default)]
pub struct Deriving {
    distance: Option<f64>,
    hatch: Option<Hatch>,
}

impl Deriving {
    pub fn show(&mut self, session: &mut Session, ui: &mut Ui) {
        if session.shapes.is_empty() {
            return;
        }
        egui::CollapsingHeader::new("Offset, combine, hatch").show_unindented(ui, |ui| {
            self.offset(session, ui);
            combine(session, ui);
            self.hatch(session, ui);
            redraw(session, ui);
        });
        ui.separator();
    }

    fn offset(&mut self, session: &mut Session, ui: &mut Ui) {
        let distance = self.distance.get_or_insert(session.surface().size() / 100.0);
        let shapes = session.selection();
        ui.horizontal(|ui| {
            let is_wanted =
                ui.button("Offset").on_hover_text("Areas grow, lines move left, lone anchors become circles").clicked();
            ui.add(length(distance, session).prefix("by "));
            let distance = *distance;
            if ui.button("Outline stroke").clicked() {
                session.edit_later(move |surface, drawing| drawing.outline_strokes(surface, &shapes).map(drop));
            } else if is_wanted {
                session.edit_later_and_warn(move |surface, drawing| drawing.offset(surface, &shapes, distance));
            }
        });
    }

    fn hatch(&mut self, session: &mut Session, ui: &mut Ui) {
        let size = session.surface().size();
        let hatch = self.hatch.get_or_insert(Hatch::new(size / 100.0));
        hatch.up = if session.camera.z_up { bsurf::DVec3::Z } else { bsurf::DVec3::Y };
        ui.horizontal(|ui| {
            if ui.button("Hatch").clicked() {
                let (shapes, hatch) = (session.selection(), *hatch);
                session.select([shapes[0]]);
                session.edit_later(move |surface, drawing| drawing.hatch(surface, &shapes, &hatch).map(drop));
            }
            ui.add(length(&mut hatch.step, session).range(1e-4 * size..=size).prefix("step "));
            ui.add(length(&mut hatch.margin, session).range(0.0..=size).prefix("margin "));
        });
        ui.horizontal(|ui| {
            ui.selectable_value(&mut hatch.pattern, Pattern::Contour, "Contour");
            ui.selectable_value(&mut hatch.pattern, Pattern::Parallel, "Parallel");
            let mut degrees = hatch.angle.to_degrees();
            if ui
                .add_enabled(hatch.pattern == Pattern::Parallel, DragValue::new(&mut degrees).prefix("at ").suffix("°"))
                .changed()
            {
                hatch.angle = degrees.to_radians();
            }
        });
    }
}

fn combine(session: &mut Session, ui: &mut Ui) {
    ui.horizontal(|ui| {
        for (label, operation) in OPERATIONS {
            if ui.button(label).clicked() {
                let shapes = session.selection();
                session.select([shapes[0]]);
                session.edit_later(move |surface, drawing| drawing.combine(surface, &shapes, operation).map(drop));
            }
        }
    });
}

/// Each selected spline's anchors stand for clicks.
fn redraw(session: &mut Session, ui: &mut Ui) {
    type Redraw = fn(&Surface, &Drawing, Vec<SurfacePoint>, bool) -> bsurf::Result<Spline>;
    let ways: [(&str, &str, Redraw); 4] = [
        ("Girth", "Pull the loop taut through its first anchor", |surface, _, points, _| {
            Spline::taut_loop(surface, points, true)
        }),
        ("Waist", "Pull the loop taut, and let it slide", |surface, _, points, _| {
            Spline::taut_loop(surface, points, false)
        }),
        ("Ridge", "Follow the ridge near the anchors", |surface, drawing, points, closed| {
            Spline::along_crease(surface, points, closed, Crease::Ridge, drawing.scheme)
        }),
        ("Valley", "Follow the valley near the anchors", |surface, drawing, points, closed| {
            Spline::along_crease(surface, points, closed, Crease::Valley, drawing.scheme)
        }),
    ];
    ui.horizontal(|ui| {
        for (label, hint, way) in ways {
            if !ui.button(label).on_hover_text(hint).clicked() {
                continue;
            }
            let shapes = session.selection();
            session.edit_later(move |surface, drawing| {
                for &index in &shapes {
                    let points = |spline: &Spline| spline.anchors.iter().map(|anchor| anchor.point).collect();
                    let splines = drawing
                        .shape(index)?
                        .splines
                        .iter()
                        .map(|spline| way(surface, drawing, points(spline), spline.closed));
                    drawing.shape_mut(index)?.splines = splines.collect::<bsurf::Result<_>>()?;
                }
                Ok(())
            });
        }
    });
}
