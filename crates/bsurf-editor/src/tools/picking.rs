//! Tools that take one click: for the centre of a symmetry, a curve to follow, a slit, and a piece to drop.

use bsurf::Symmetry;
use bsurf::stored::{Guide, Lie};
use egui::{CursorIcon, Pos2};

use super::{Hand, Tool};
use crate::command::{Command, Input, Kind, setting_symmetry};
use crate::session::{Edit, Session};

pub struct Centring;

impl Tool for Centring {
    fn handle(&mut self, hand: &mut Hand, input: Input) {
        match input {
            Input::Move(at, _) => _ = hand.snapped_or_under(at),
            Input::Release(at) => {
                let Some(centre) = hand.snapped_or_under(at) else { return };
                let earlier = hand.symmetry();
                let upright = hand.camera.top_for(centre.normal);
                let (mirror, sectors) = earlier.map_or((Some(upright), 1), |own| (own.mirror, own.sectors));
                let mirror =
                    mirror.map(|line| if line.normalize().dot(centre.normal).abs() < 0.98 { line } else { upright });
                if let Ok(symmetry) = Symmetry::new(centre.position, mirror, sectors) {
                    hand.send(setting_symmetry(earlier, symmetry));
                }
            }
            Input::Enter | Input::Escape => hand.send(Command::Use(Kind::Select)),
            _ => {}
        }
    }

    fn hint(&self, _: &Session) -> &'static str {
        "Click the centre. The selection, and whatever you add next, is mirrored or repeated about it."
    }
}

pub struct Guiding;

impl Tool for Guiding {
    fn handle(&mut self, hand: &mut Hand, input: Input) {
        let session = hand.session;
        let curve_under = |at| session.segment_under(at).filter(|own| !session.selection().shapes.contains(&own.shape));
        match input {
            Input::Move(at, _) => hand.pointing.hovered = curve_under(at).map(|segment| segment.shape),
            Input::Release(at) => {
                let traced = session.curves().traced.drawing();
                let Some(spline) = curve_under(at).and_then(|segment| traced.spline(segment.spline()).ok()) else {
                    return;
                };
                let Some(lie) = Lie::of(session.drawing(), &session.selected()) else { return };
                let lie = Lie { guide: Some(Guide::Along(spline.clone(), traced.scheme)), arc: None, ..lie };
                hand.send(Edit::new(move |surface, work| work.lay_anew(surface, &lie, None)));
                hand.send(Command::Use(Kind::Select));
            }
            Input::Enter | Input::Escape => hand.send(Command::Use(Kind::Select)),
            _ => {}
        }
    }

    fn hint(&self, _: &Session) -> &'static str {
        "Click the curve for it to follow."
    }
}

pub struct Slitting;

impl Tool for Slitting {
    fn handle(&mut self, hand: &mut Hand, input: Input) {
        match input {
            Input::Move(at, _) => _ = hand.snapped_or_under(at),
            Input::Release(at) => {
                let Some(position) = hand.snapped_or_under(at).map(|place| place.position) else { return };
                hand.send(Edit::settings(move |drawing| drawing.making.slit_at = Some(position)));
                hand.send(Command::Use(Kind::Select));
            }
            Input::Enter | Input::Escape => hand.send(Command::Use(Kind::Select)),
            _ => {}
        }
    }

    fn hint(&self, _: &Session) -> &'static str {
        "Click where a label that goes all the way round is to be slit."
    }
}

pub struct Dropping;

impl Dropping {
    /// Keeps the piece there alone, or else all the others.
    fn keeping(session: &Session, at: Pos2, is_alone: bool) -> Option<Edit> {
        let pieces = &session.part()?.pieces;
        let (_, clicked) = session.solid_under(at).filter(|&(_, mesh)| mesh < pieces.len())?;
        let kept = pieces.iter().enumerate().filter(|&(index, _)| (index == clicked) == is_alone);
        let keep: Vec<_> = kept.filter_map(|(_, position)| *position).collect();
        (!keep.is_empty()).then(|| Edit::settings(|drawing| drawing.making.keep = keep))
    }
}

impl Tool for Dropping {
    fn handle(&mut self, hand: &mut Hand, input: Input) {
        match input {
            Input::Press { at, modifiers, .. } => {
                hand.commands.extend(Self::keeping(hand.session, at, modifiers.shift).map(Command::Edit));
            }
            Input::Enter | Input::Escape => hand.send(Command::Use(Kind::Select)),
            _ => {}
        }
    }

    fn hint(&self, _: &Session) -> &'static str {
        "Click a piece to leave it out, or with Shift to keep it alone."
    }

    fn cursor(&self) -> CursorIcon {
        CursorIcon::PointingHand
    }

    fn is_under_way(&self, _: &Session) -> bool {
        true
    }
}
