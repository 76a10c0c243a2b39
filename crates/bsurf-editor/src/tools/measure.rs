//! The distance between two places, straight and along the surface.

use bsurf::Place;
use egui::{Pos2, Stroke};

use super::{CLICK, Hand, Tool};
use crate::command::{Command, Input, Kind};
use crate::overlay::{ACCENT, HOVER, Overlay, State};
use crate::session::{Centre, Session, angle_between};

#[derive(Default)]
pub struct Measure {
    ends: Option<[Centre; 2]>,
    /// Where the first end was pressed, while the second still follows the pointer.
    started: Option<Pos2>,
    reading: String,
}

fn reading(session: &Session, [from, to]: [Centre; 2]) -> String {
    let (units, chord) = (session.units(), to.position - from.position);
    let [right, _] = session.camera.upright_axes(from.normal);
    let degrees = angle_between(right, chord, from.normal).to_degrees();
    let mut text = format!("{}, {:.1}°", units.text(chord.length()), (degrees * 10.0).round() / 10.0 + 0.0);
    if let (Place::Point(start), Place::Point(end)) = (from.place, to.place)
        && let Ok(path) = session.surface().with_exactness(session.drawing().exact).shortest_path(start, end)
        && units.number(path.length()) != units.number(chord.length())
    {
        text += &format!("\n{} along the surface", units.text(path.length()));
    }
    text
}

impl Tool for Measure {
    fn handle(&mut self, hand: &mut Hand, input: Input) {
        match (input, self.started) {
            (Input::Press { at, .. }, None) => {
                self.ends = hand.snapped_or_under(at).map(|start| [start; 2]);
                self.started = self.ends.map(|_| at);
                self.reading.clear();
            }
            (Input::Move(at, _), started) => {
                let place = hand.snapped_or_under(at).filter(|_| started.is_some());
                if let (Some(ends), Some(place)) = (&mut self.ends, place) {
                    ends[1] = place;
                    self.reading = reading(hand, *ends);
                }
            }
            (Input::Release(at), Some(started)) if at.distance(started) > CLICK => self.started = None,
            (Input::Escape, _) if self.ends.is_none() => hand.send(Command::Use(Kind::Select)),
            (Input::Escape | Input::Abort, _) => *self = Self::default(),
            _ => {}
        }
    }

    fn draw(&self, overlay: &mut Overlay) {
        let Some([from, to]) = self.ends else { return };
        let ends = [from, to].map(|end| overlay.session.camera.project(end.position));
        if let (Place::Point(start), Place::Point(end)) = (from.place, to.place) {
            overlay.geodesic([start, end], Stroke::new(1.5, HOVER));
        }
        overlay.painter.line_segment(ends, Stroke::new(1.5, ACCENT));
        ends.iter().for_each(|&end| overlay.knob(end, State::Plain));
        if !self.reading.is_empty() {
            overlay.label(ends[0].lerp(ends[1], 0.5), &self.reading);
        }
    }

    fn hint(&self, _: &Session) -> &'static str {
        "Drag or click from one point to another. The ends snap to corners, edges, anchors and the centres of holes."
    }
}
