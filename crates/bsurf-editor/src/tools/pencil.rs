//! Freehand strokes, fitted with few segments.

use bsurf::{Spline, SurfacePoint};
use eframe::egui::{Pos2, Stroke};

use super::{Input, Stamp, Tool, add_path};
use crate::overlay::{ACCENT, Overlay};
use crate::pick::REACH;
use crate::session::Session;

/// How far the spline may be from the stroke, in points of the screen.
const TOLERANCE: f64 = 3.0;

#[derive(Default)]
pub struct Pencil {
    stroke: Option<Vec<SurfacePoint>>,
}

impl Tool for Pencil {
    fn handle(&mut self, session: &mut Session, _: &mut Stamp, input: Input) {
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
            (Input::Release(_), Some(_)) => finish(session, self.stroke.take().unwrap_or_default()),
            (Input::Escape, _) => self.stroke = None,
            _ => {}
        }
    }

    fn draw(&self, overlay: &mut Overlay) {
        let points: Vec<Pos2> = self.stroke.iter().flatten().map(|&point| overlay.session.on_screen(point)).collect();
        overlay.painter.line(points, Stroke::new(2.0, ACCENT));
    }

    fn hint(&self) -> &'static str {
        "Drag to draw freehand. End where you began to close the curve. Zoom in for a closer fit."
    }
}

fn finish(session: &mut Session, mut points: Vec<SurfacePoint>) {
    let Some(start) = points.first().filter(|_| points.len() > 1).map(|&first| session.on_screen(first)) else {
        return;
    };
    let is_away = |point: &SurfacePoint| session.on_screen(*point).distance(start) > 1.5 * REACH;
    // The tail that comes back to the start is replaced by the way to it.
    let last_away = points.iter().rposition(is_away).filter(|&last| last >= 2 && last + 1 < points.len());
    points.truncate(last_away.map_or(points.len(), |last| last + 1));
    let (style, tolerance) = (session.style, TOLERANCE * session.camera.scale);
    let new = session.drawing().shapes().len();
    session.select([new]);
    session.edit_later(move |surface, drawing| {
        add_path(drawing, style, Spline::fit(surface, points, last_away.is_some(), tolerance, drawing.scheme)?);
        Ok(())
    });
}
