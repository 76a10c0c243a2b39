//! A line dragged across the view, which gives the model's section there as cut lines.

use bsurf::{DVec3, Path, Plane, Spline, Surface};
use egui::{Pos2, Stroke};

use super::{Brush, CLICK, Hand, Tool};
use crate::command::{Command, Input, Kind};
use crate::overlay::{ACCENT, Overlay};
use crate::session::{Edit, Session};

/// How far a loop may be from the section, in points of the screen.
const TOLERANCE: f64 = 0.5;
/// The line is asked what is under it at every so many points.
const STEP: f32 = 3.0;

#[derive(Default)]
pub struct Section {
    line: Option<[Pos2; 2]>,
}

impl Tool for Section {
    fn handle(&mut self, hand: &mut Hand, input: Input) {
        match (input, self.line) {
            (Input::Press { at, .. }, _) => self.line = Some([at; 2]),
            (Input::Move(at, modifiers), Some([start, _])) => {
                let is_level = (at - start).x.abs() > (at - start).y.abs();
                let square = if is_level { Pos2::new(at.x, start.y) } else { Pos2::new(start.x, at.y) };
                self.line = Some([start, if modifiers.command { square } else { at }]);
            }
            (Input::Release(_), Some(line)) => {
                self.line = None;
                hand.commands.extend(adding(hand, line).map(Command::Edit));
            }
            (Input::Escape, None) => hand.send(Command::Use(Kind::Select)),
            (Input::Escape | Input::Abort, _) => self.line = None,
            _ => {}
        }
    }

    fn draw(&self, overlay: &mut Overlay) {
        if let Some(line) = self.line {
            overlay.painter.line_segment(line, Stroke::new(2.0, ACCENT));
        }
    }

    fn hint(&self, _: &Session) -> &'static str {
        "Drag a line across what you want to cut. With Ctrl it is level or upright. Then edit the loop's nodes."
    }
}

/// Only the loops that the line passes over are added: the neck, and not the raised arm beside it.
fn adding(hand: &Hand, [start, end]: [Pos2; 2]) -> Option<Edit> {
    let steps = Some(start.distance(end)).filter(|&length| length > CLICK)? / STEP;
    let under = (0..=steps as usize).filter_map(|step| hand.point_under(start.lerp(end, step as f32 / steps)));
    let seen: Vec<DVec3> = under.map(|point| hand.surface().position(point)).collect();
    let [from, to] = [start, end]
        .map(|at| hand.camera.in_plane(at, *seen.first().unwrap_or(&DVec3::ZERO), hand.camera.axes().z_axis));
    let plane = Plane::new(*seen.first()?, (to - from).cross(hand.camera.towards_eye(from))).ok()?;
    let (brush, tolerance) = (Brush::new(hand.kit, true), TOLERANCE * hand.camera.scale);
    Some(Edit::new(move |surface, work| {
        for path in surface.section(plane)? {
            if seen.iter().any(|&position| gap(surface, &path, position) < tolerance) {
                let is_closed = gap_between_ends(surface, &path) < tolerance;
                let spline = Spline::fit(surface, path.points(), is_closed, tolerance, work.drawing.scheme)?;
                brush.add_path(work, spline)?;
            }
        }
        Ok(())
    }))
}

fn gap(surface: &Surface, path: &Path, position: DVec3) -> f64 {
    surface.position(path.point_at(path.nearest_fraction(surface, position))).distance(position)
}

fn gap_between_ends(surface: &Surface, path: &Path) -> f64 {
    surface.position(path.start()).distance(surface.position(path.end()))
}
