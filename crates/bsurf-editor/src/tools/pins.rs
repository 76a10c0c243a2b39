//! Moving, adding and removing pins, with the pieces drawn apart.

use bsurf::DVec3;
use egui::{CursorIcon, Pos2};

use super::{Hand, Tool};
use crate::command::{Command, Input, Kind};
use crate::overlay::{Overlay, State};
use crate::session::{Edit, Session};

#[derive(Default)]
pub struct Pinning {
    hovered: Option<usize>,
    /// The pin that is held, and how far it has been moved.
    held: Option<(usize, DVec3)>,
}

/// Where each pin is shown: on the one of its two caps that faces the eye.
fn knobs(session: &Session) -> Vec<DVec3> {
    let Some(part) = session.part() else { return Vec::new() };
    let knob = |pin: &bsurf::Pin| {
        let [first, second] = pin.pieces;
        let faces_eye = pin.direction.dot(session.camera.towards_eye(pin.position)) > 0.0;
        let piece = if faces_eye { first.or(second) } else { second.or(first) };
        pin.position + piece.map_or(DVec3::ZERO, |piece| part.joints.shifts[piece])
    };
    part.joints.pins.iter().map(knob).collect()
}

fn pin_under(session: &Session, at: Pos2) -> Option<usize> {
    let gaps = knobs(session).into_iter().map(|knob| session.camera.project(knob).distance(at)).enumerate();
    gaps.filter(|&(_, gap)| gap <= 1.5 * session.reach()).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
}

/// From then on the pins are where they are put, and no longer where they fit best.
fn changing(session: &Session, change: impl FnOnce(&mut Vec<DVec3>)) -> Option<Command> {
    let mut places: Vec<DVec3> = session.part()?.joints.pins.iter().map(|pin| pin.position).collect();
    change(&mut places);
    let mut pins = session.drawing().making.pins.clone()?;
    pins.count = places.len();
    pins.at = places;
    Some(Edit::settings(|drawing| drawing.making.pins = Some(pins)).into())
}

impl Tool for Pinning {
    fn handle(&mut self, hand: &mut Hand, input: Input) {
        let session = hand.session;
        let Some(part) = session.part() else {
            if matches!(input, Input::Enter | Input::Escape) {
                hand.send(Command::Use(Kind::Select));
            }
            return;
        };
        self.held = self.held.filter(|&(index, _)| index < part.joints.pins.len());
        match (input, self.held) {
            (Input::Press { at, modifiers, .. }, _) => match (pin_under(session, at), session.solid_under(at)) {
                (Some(index), _) if modifiers.shift => {
                    hand.commands.extend(changing(session, |all| _ = all.remove(index)))
                }
                (Some(index), _) => self.held = Some((index, DVec3::ZERO)),
                (None, Some((hit, mesh))) => {
                    hand.commands.extend(changing(session, |all| all.push(hit - part.joints.shifts[mesh])));
                }
                (None, None) => {}
            },
            (Input::Move(at, _), Some((index, _))) => {
                let knob = knobs(session)[index];
                let shift = session.camera.in_plane(at, knob, part.joints.pins[index].direction) - knob;
                self.held = Some((index, if shift.is_finite() { shift } else { DVec3::ZERO }));
            }
            (Input::Move(at, _), None) => self.hovered = pin_under(session, at),
            (Input::Release(_), Some((index, shift))) => {
                self.held = None;
                hand.commands.extend(changing(session, |all| all[index] += shift).filter(|_| shift != DVec3::ZERO));
            }
            (Input::Enter | Input::Escape, None) => hand.send(Command::Use(Kind::Select)),
            (Input::Escape | Input::Abort, _) => self.held = None,
            _ => {}
        }
    }

    fn erase(&mut self, hand: &mut Hand) -> bool {
        let Some(index) = self.hovered.take().filter(|&own| own < knobs(hand.session).len()) else { return true };
        hand.commands.extend(changing(hand.session, |all| _ = all.remove(index)));
        true
    }

    fn draw(&self, overlay: &mut Overlay) {
        for (index, knob) in knobs(overlay.session).into_iter().enumerate() {
            let shift = self.held.filter(|&(held, _)| held == index).map(|(_, shift)| shift);
            let at = overlay.session.camera.project(knob + shift.unwrap_or_default());
            overlay.knob(at, State::of(shift.is_some(), self.hovered == Some(index)));
        }
    }

    fn hint(&self, _: &Session) -> &'static str {
        "Drag a pin to move it. Click a cut face to add one, and Shift-click a pin to remove it."
    }

    fn cursor(&self) -> CursorIcon {
        CursorIcon::PointingHand
    }

    fn is_under_way(&self, _: &Session) -> bool {
        true
    }

    fn draws_apart(&self) -> bool {
        true
    }
}
