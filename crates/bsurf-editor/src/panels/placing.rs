//! The selection's position, size and angle.

use bsurf::{DVec2, DVec3, Place, Transform};
use egui::Ui;

use super::fields::{self, Changed, Draft};
use super::heading;
use crate::centre::LazyGrip;
use crate::measures::Measures;
use crate::session::Session;

#[derive(Clone, Copy, PartialEq)]
struct Numbers {
    position: DVec3,
    size: DVec2,
    degrees: f64,
}

#[derive(Default)]
pub struct Placing {
    /// With the revision and the selection that they are of.
    known: Option<((u64, Vec<usize>), Measures, LazyGrip)>,
    draft: Draft<Numbers>,
    is_free: bool,
}

impl Placing {
    pub fn show(&mut self, session: &mut Session, ui: &mut Ui) {
        let state = (session.revision, session.selection());
        let is_current = self.known.as_ref().is_some_and(|(known, ..)| *known == state);
        if !is_current && session.curves.drawing().is_same(session.drawing()) {
            self.known = session.measures().map(|measures| (state, measures, LazyGrip::default()));
            return self.show_known(session, true, ui);
        }
        self.show_known(session, is_current, ui);
    }

    fn show_known(&mut self, session: &mut Session, is_current: bool, ui: &mut Ui) {
        let Some((_, measures, grip)) = self.known.as_ref().filter(|_| !session.shapes.is_empty()) else { return };
        heading(ui, "Place");
        let stored = Numbers { position: measures.centre.position, size: measures.size, degrees: measures.degrees };
        let is_free = &mut self.is_free;
        let changed = self.draft.edit(&stored, ui, |numbers, ui| {
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().button_padding.x = 3.0;
                for (axis, name) in ["x ", "y ", "z "].into_iter().enumerate() {
                    ui.add(fields::length(&mut numbers.position[axis], session).prefix(name));
                }
            });
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().button_padding.x = 3.0;
                for (axis, name) in ["w ", "h "].into_iter().enumerate() {
                    let is_flat = stored.size[axis] < 1e-5 * stored.size.max_element();
                    ui.add_enabled(!is_flat, fields::size(&mut numbers.size[axis], session).prefix(name));
                }
                ui.toggle_value(is_free, "free").on_hover_text("Change width and height apart. Text stops being text.");
            });
            ui.add(fields::angle(&mut numbers.degrees).prefix("angle "));
        });
        if let Some(Changed { value, is_final }) = changed.filter(|_| is_current) {
            session.preview_transform(&measures.centre, grip, change(stored, value, self.is_free));
            if is_final {
                session.commit_preview();
            }
        }
        ui.separator();
    }
}

fn change(old: Numbers, new: Numbers, is_free: bool) -> Transform {
    let [wider, higher] =
        [0, 1].map(|axis| if new.size[axis] == old.size[axis] { 1.0 } else { new.size[axis] / old.size[axis] });
    let turned = Transform::default().rotated((new.degrees - old.degrees).to_radians());
    let sized = if is_free { turned.scaled(higher).widened(wider / higher) } else { turned.scaled(wider * higher) };
    if new.position == old.position { sized } else { sized.moved_over(Place::Position(new.position)) }
}
