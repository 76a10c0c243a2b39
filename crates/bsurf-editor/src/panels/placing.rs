//! The selection's size, angle and position, and lining it up.

use bsurf::{DVec2, DVec3, Transform};
use egui::{Button, Ui};

use super::fields::{self, Changed};
use super::icons::{self, Icon};
use super::{Pane, rows};
use crate::command::{Action, Arrangement, Command, Kind, ShapeAction};
use crate::session::{Centre, LazyGrip, Measures, Session, Step};

#[derive(Clone, Copy, PartialEq)]
struct Numbers {
    position: DVec3,
    size: DVec2,
    degrees: f64,
}

#[derive(Default)]
pub struct Placing {
    /// With the revision and the selection that they are of.
    known: Option<((u64, Vec<usize>), Measures)>,
    /// What a run of changes has hold of.
    held: Option<(Step, Centre, LazyGrip)>,
    is_free: bool,
}

impl Placing {
    pub fn show(&mut self, pane: &mut Pane, ui: &mut Ui) {
        let session = pane.session;
        let state = (session.revision(), session.selected());
        if self.known.as_ref().is_none_or(|(known, _)| *known != state)
            && session.curves().drawing().is_same(session.drawing())
        {
            self.known = session.measures(&state.1).map(|measures| (state, measures));
        }
        let Some(&(_, measures)) = self.known.as_ref() else { return };
        rows::section(ui, "Size and place");
        let stored = Numbers { position: measures.centre.position, size: measures.size, degrees: measures.degrees };
        let mut wants_align = false;
        let changed = pane.form(ui, "place", stored, |ui, numbers| {
            rows::row(ui, "Size", "Its width and height", |ui| self.sizes(&mut numbers.size, session, ui));
            rows::row(ui, "Turn", "Anticlockwise", |ui| {
                let size = rows::share(ui, 2);
                fields::put(ui, size, fields::angle(&mut numbers.degrees));
                let tip = "Centre it on a face, or set it at a margin from an edge (L)";
                wants_align = ui.add_sized(size, Button::new("Position…")).on_hover_text(tip).clicked();
            });
            rows::more(ui, "Coordinates", |ui| {
                for (axis, name) in ["Centre X", "Centre Y", "Centre Z"].into_iter().enumerate() {
                    fields::row(
                        ui,
                        name,
                        "In the model's own coordinates",
                        fields::length(&mut numbers.position[axis], session),
                    );
                }
            });
        });
        if wants_align {
            pane.send(Command::Use(Kind::Align));
        }
        if let Some(Changed { from, to, step, .. }) = changed {
            self.held.take_if(|(own, ..)| *own != step);
            let (_, centre, grip) = self.held.get_or_insert_with(|| (step, measures.centre, LazyGrip::default()));
            pane.send(
                session.transforming(centre, grip, change(session, centre, from, to, self.is_free)).in_step(step),
            );
        }
        if session.selected_objects().len() > 1 {
            arranging(pane, ui);
        }
    }

    fn sizes(&mut self, sizes: &mut DVec2, session: &Session, ui: &mut Ui) {
        let side = ui.spacing().interact_size.y;
        let size = egui::vec2((ui.available_width() - side) / 2.0 - ui.spacing().item_spacing.x, side);
        for axis in 0..2 {
            let is_flat = sizes[axis] < 1e-5 * sizes.max_element();
            ui.add_enabled_ui(!is_flat, |ui| fields::put(ui, size, fields::size(&mut sizes[axis], session)));
        }
        ui.spacing_mut().button_padding.x = 0.0;
        let tip = "Keep its proportions. Text that is stretched stops being text";
        self.is_free ^=
            ui.add_sized([side, side], Button::new("🔗").selected(!self.is_free)).on_hover_text(tip).clicked();
    }
}

fn change(session: &Session, centre: &Centre, old: Numbers, new: Numbers, is_free: bool) -> Transform {
    let [wider, higher] =
        [0, 1].map(|axis| if new.size[axis] == old.size[axis] { 1.0 } else { new.size[axis] / old.size[axis] });
    let turned = Transform::default().rotated((new.degrees - old.degrees).to_radians());
    let sized = match is_free {
        true => turned.scaled(higher).widened(wider / higher),
        false => turned.scaled(if higher == 1.0 { wider } else { higher }),
    };
    match new.position - old.position {
        DVec3::ZERO => sized,
        typed => sized.moved_over(session.centre_near(new.position, centre, typed)),
    }
}

fn arranging(pane: &mut Pane, ui: &mut Ui) {
    use Arrangement::{End, EvenGaps, Middle, Start};
    let lines = [
        (
            "Across",
            true,
            [(Start, "Align left"), (Middle, "Align centres"), (End, "Align right"), (EvenGaps, "Even gaps across")],
        ),
        (
            "Up and down",
            false,
            [
                (End, "Align tops"),
                (Middle, "Align middles"),
                (Start, "Align bottoms"),
                (EvenGaps, "Even gaps up and down"),
            ],
        ),
    ];
    for (label, sideways, all) in lines {
        rows::row(ui, label, "Line the objects up with each other", |ui| {
            let size = rows::share(ui, all.len());
            for (how, tip) in all {
                let response = ui.add_sized(size, Button::new("")).on_hover_text(tip);
                icons::paint(
                    ui.painter(),
                    response.rect.center(),
                    7.5,
                    Icon::Arrange { sideways, how },
                    super::theme::TEXT,
                );
                if response.clicked() {
                    pane.send(Command::Do(Action::Shapes(ShapeAction::Arrange { sideways, how })));
                }
            }
        });
    }
}
