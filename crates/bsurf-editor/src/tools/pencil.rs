//! Freehand strokes, fitted with few segments.

use bsurf::{Spline, SurfacePoint};
use egui::{Pos2, Stroke};

use super::{Brush, Hand, Tool};
use crate::command::{Command, Input, Kind};
use crate::overlay::{ACCENT, Overlay};
use crate::session::{Edit, Session};

/// How far the spline may be from the stroke, in points of the screen.
const TOLERANCE: f64 = 3.0;

pub struct Pencil {
    is_cut: bool,
    stroke: Option<Vec<SurfacePoint>>,
}

impl Pencil {
    pub fn new(is_cut: bool) -> Self {
        Self { is_cut, stroke: None }
    }
}

impl Tool for Pencil {
    fn handle(&mut self, hand: &mut Hand, input: Input) {
        let session = hand.session;
        match (input, &mut self.stroke) {
            (Input::Press { at, .. }, _) => self.stroke = Some(Vec::from_iter(session.point_under(at))),
            (Input::Move(at, _), Some(points)) => {
                let follows = |&point: &SurfacePoint| {
                    points.last().is_none_or(|&last| {
                        session.surface().connected(last, point) && session.on_screen(last).distance(at) >= 2.0
                    })
                };
                points.extend(session.point_under(at).filter(follows));
            }
            (Input::Release(_), Some(_)) => finish(hand, self.stroke.take().unwrap_or_default(), self.is_cut),
            (Input::Escape, None) => hand.send(Command::Use(Kind::Select)),
            (Input::Escape | Input::Abort, _) => self.stroke = None,
            _ => {}
        }
    }

    fn draw(&self, overlay: &mut Overlay) {
        let points: Vec<Pos2> = self.stroke.iter().flatten().map(|&point| overlay.session.on_screen(point)).collect();
        overlay.painter.line(points, Stroke::new(2.0, ACCENT));
    }

    fn hint(&self, _: &Session) -> &'static str {
        "Drag to draw freehand. End where you began to close the curve. Zoom in for a closer fit."
    }
}

/// How far `to` is behind `from`, if the pointer went over an edge between them. It is negative if it is in front.
fn leap(session: &Session, from: SurfacePoint, to: SurfacePoint) -> Option<f64> {
    let surface = session.surface();
    let chord = surface.position(to) - surface.position(from);
    let depth = -chord.dot(session.camera.axes().z_axis);
    let across = f64::from(session.on_screen(from).distance(session.on_screen(to))) * session.camera.scale;
    let leaves_face = [from, to].iter().any(|&point| surface.normal(point).dot(chord).abs() > 0.3 * chord.length());
    (leaves_face && depth.abs() > 2.0 * across).then_some(depth)
}

fn is_level_with(session: &Session, first: SurfacePoint, other: SurfacePoint) -> bool {
    let surface = session.surface();
    let chord = surface.position(other) - surface.position(first);
    let normal = surface.normal(first);
    normal.dot(surface.normal(other)) > 0.5 && chord.dot(normal).abs() <= 0.25 * chord.length()
}

/// Drops what the stroke met after it fell into an opening, until it came out again.
fn drop_far_walls(session: &Session, points: &mut Vec<SurfacePoint>) {
    let mut index = 1;
    while index < points.len() {
        let rim = points[index - 1];
        if leap(session, rim, points[index]).is_some_and(|depth| depth > 0.0) {
            let is_out = |&later: &usize| {
                is_level_with(session, rim, points[later])
                    || leap(session, points[later - 1], points[later]).is_some_and(|depth| depth < 0.0)
            };
            // A stroke that steps down a wall and ends there is meant to.
            let chord = session.surface().position(rim).distance(session.surface().position(points[index]));
            let is_step =
                || session.surface().shortest_path(rim, points[index]).is_ok_and(|way| way.length() < 1.3 * chord);
            let out = (index + 1..points.len()).find(is_out);
            let is_most = points.len() - index > 2 * index;
            points.drain(index..out.unwrap_or_else(|| if is_most || is_step() { index } else { points.len() }));
        }
        index += 1;
    }
}

fn finish(hand: &mut Hand, mut points: Vec<SurfacePoint>, is_cut: bool) {
    let session = hand.session;
    for _ in 0..2 {
        drop_far_walls(session, &mut points);
        points.reverse();
    }
    let Some(start) = points.first().filter(|_| points.len() > 1).map(|&first| session.on_screen(first)) else {
        return;
    };
    let is_away = |point: &SurfacePoint| session.on_screen(*point).distance(start) > 1.5 * session.reach();
    // The tail that comes back to the start is replaced by the way to it.
    let last_away = points.iter().rposition(is_away).filter(|&last| last >= 2 && last + 1 < points.len());
    points.truncate(last_away.map_or(points.len(), |last| last + 1));
    let (brush, tolerance) = (Brush::new(hand.kit, is_cut), TOLERANCE * session.camera.scale);
    hand.send(Edit::new(move |surface, work| {
        let spline = Spline::fit(surface, points, last_away.is_some(), tolerance, work.drawing.scheme)?;
        brush.add_path(work, spline)
    }));
}
