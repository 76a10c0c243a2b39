//! Selecting shapes, and moving, turning and scaling them.

use std::sync::{Arc, OnceLock};

use bsurf::{Grip, Transform};
use eframe::egui::{CursorIcon, Modifiers, Pos2, Rect, Stroke, StrokeKind, vec2};

use super::{CLICK, Input, Stamp, Tool};
use crate::centre::Centre;
use crate::overlay::{ACCENT, Overlay, State};
use crate::pick::REACH;
use crate::session::Session;

#[derive(Clone, Copy, PartialEq)]
enum Action {
    Move,
    Scale,
    Rotate,
}

enum Drag {
    /// The grip is made by the first preview that needs it, off the window's thread.
    Shapes {
        action: Action,
        from: Pos2,
        centre: Centre,
        /// Where a move has taken the centre so far.
        reached: Centre,
        grip: Arc<OnceLock<bsurf::Result<Grip>>>,
        moved: bool,
    },
    Band {
        from: Pos2,
        to: Pos2,
    },
}

#[derive(Default)]
pub struct Select {
    drag: Option<Drag>,
    hovered: Option<(Action, Pos2)>,
}

fn frame(session: &Session) -> Option<Rect> {
    let points: Vec<Pos2> =
        session.outline_of(session.selection()).map(|position| session.camera.project(position)).collect();
    (!points.is_empty()).then(|| Rect::from_points(&points).expand(REACH + 2.0))
}

fn knobs(frame: Rect) -> impl Iterator<Item = (Action, Pos2)> {
    let corners = [frame.left_top(), frame.right_top(), frame.left_bottom(), frame.right_bottom()];
    corners
        .map(|corner| (Action::Scale, corner))
        .into_iter()
        .chain([(Action::Rotate, frame.center_top() - vec2(0.0, 24.0))])
}

impl Select {
    fn knob_under(session: &Session, at: Pos2) -> Option<(Action, Pos2)> {
        knobs(frame(session)?).find(|knob| knob.1.distance(at) <= REACH)
    }

    fn press(&mut self, session: &mut Session, at: Pos2, modifiers: Modifiers) {
        let hold = |action, centre| Drag::Shapes {
            action,
            from: at,
            centre,
            reached: centre,
            grip: Arc::default(),
            moved: false,
        };
        if let Some((action, _)) = Self::knob_under(session, at) {
            self.drag = session.centre_of_selection().map(|centre| hold(action, centre));
            return;
        }
        let Some(shape) = session.shape_under(at) else {
            session.shapes.retain(|_| modifiers.shift);
            self.drag = Some(Drag::Band { from: at, to: at });
            return;
        };
        let shapes = if modifiers.command { vec![shape] } else { session.with_its_group(shape) };
        match (modifiers.shift, session.shapes.contains(&shape)) {
            (true, true) => session.shapes.retain(|own| !shapes.contains(own)),
            (true, false) => session.shapes.extend(shapes),
            (false, true) if !modifiers.command => {}
            (false, _) => session.select(shapes),
        }
        self.drag = session.centre_of_selection().map(|centre| hold(Action::Move, centre));
    }

    fn transform(
        session: &Session,
        action: Action,
        centre: &Centre,
        reached: &mut Centre,
        [from, to]: [Pos2; 2],
        snap: bool,
    ) -> Option<Transform> {
        let (pivot, identity) = (session.camera.project(centre.position), Transform::default());
        Some(match action {
            Action::Move => {
                *reached = session.centre_under(pivot + (to - from), reached)?;
                identity.moved_over(reached.place)
            }
            Action::Scale => identity.scaled(f64::from(to.distance(pivot) / from.distance(pivot).max(1.0)).max(0.01)),
            Action::Rotate => {
                let seen_from_outside = centre.normal.dot(session.camera.axes().z_axis).signum();
                let degrees = f64::from((from - pivot).angle() - (to - pivot).angle()).to_degrees() * seen_from_outside;
                identity.rotated(if snap { (degrees / 15.0).round() * 15.0 } else { degrees }.to_radians())
            }
        })
    }

    fn end_band(session: &mut Session, band: Rect) {
        let is_inside = |&shape: &usize| {
            session.outline_of([shape]).all(|position| band.contains(session.camera.project(position)))
                && session.anchors_of([shape]).any(|(_, anchor)| session.is_in_view(anchor.point))
        };
        let inside: Vec<usize> = session.pickable().map(|entry| entry.0).filter(is_inside).collect();
        session.shapes.extend(inside);
    }
}

impl Tool for Select {
    fn handle(&mut self, session: &mut Session, _: &mut Stamp, input: Input) {
        session.anchors.clear();
        match (input, &mut self.drag) {
            (Input::Press { at, modifiers, .. }, _) => self.press(session, at, modifiers),
            (Input::Move(at, modifiers), Some(Drag::Shapes { action, from, centre, reached, grip, moved })) => {
                *moved |= at.distance(*from) > CLICK;
                if let Some(transform) =
                    Self::transform(session, *action, centre, reached, [*from, at], modifiers.command)
                        .filter(|_| *moved)
                {
                    let (grip, centre, shapes) = (grip.clone(), *centre, session.selection());
                    session.preview_art(move |surface, drawing| {
                        let grip = grip.get_or_init(|| Grip::about(surface, drawing, &shapes, centre.place));
                        grip.as_ref().map_err(Clone::clone)?.apply_and_measure(surface, drawing, transform)
                    });
                }
            }
            (Input::Move(at, _), Some(Drag::Band { to, .. })) => *to = at,
            (Input::Move(at, _), None) => {
                (self.hovered, session.hovered) = (Self::knob_under(session, at), session.shape_under(at))
            }
            (Input::Release(at), drag) => match drag.take() {
                Some(Drag::Band { from, .. }) => Self::end_band(session, Rect::from_two_pos(from, at)),
                _ => session.commit_preview(),
            },
            (Input::Escape, drag @ Some(_)) => {
                *drag = None;
                session.cancel_preview();
            }
            (Input::Escape, None) => session.select([]),
            (Input::Leave, _) => (self.hovered, session.hovered) = (None, None),
            (Input::Enter, _) => {}
        }
    }

    fn draw(&self, overlay: &mut Overlay) {
        if let Some(frame) = frame(overlay.session) {
            overlay.painter.rect_stroke(frame, 0.0, Stroke::new(1.0, ACCENT), StrokeKind::Middle);
            overlay
                .painter
                .line_segment([frame.center_top(), frame.center_top() - vec2(0.0, 24.0)], Stroke::new(1.0, ACCENT));
            for knob in knobs(frame) {
                let state = State::of(false, self.hovered == Some(knob));
                if knob.0 == Action::Scale { overlay.square(knob.1, state) } else { overlay.knob(knob.1, state) }
            }
        }
        if let Some(Drag::Band { from, to }) = self.drag {
            overlay.rubber_band(Rect::from_two_pos(from, to));
        }
    }

    fn hint(&self) -> &'static str {
        "Drag a shape to move it, a corner to scale, the knob to turn. Shift adds to the selection. Ctrl picks inside a group."
    }

    fn cursor(&self) -> CursorIcon {
        if self.hovered.is_some() { CursorIcon::Grab } else { CursorIcon::Default }
    }
}
