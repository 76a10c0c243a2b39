//! Selecting shapes, and moving, turning and scaling them.

use bsurf::{DVec3, Place, Transform};
use egui::{CursorIcon, Modifiers, Pos2, Rect, Stroke, StrokeKind, vec2};
use glam::{DAffine3, DQuat};

use super::{CLICK, Input, Kit, Tool};
use crate::centre::{Centre, LazyGrip};
use crate::overlay::{ACCENT, Overlay, State};
use crate::pick::REACH;
use crate::platform::IS_BROWSER;
use crate::session::Session;
use crate::sketch::Sketch;
use crate::snap::{Target, round_angle};

#[derive(Clone, Copy, PartialEq)]
enum Action {
    Move,
    Scale,
    Rotate,
}

enum Drag {
    Shapes(Box<Hold>),
    Band { from: Pos2, to: Pos2 },
}

struct Hold {
    action: Action,
    from: Pos2,
    centre: Centre,
    /// Where a move has taken the centre so far.
    reached: Centre,
    grip: LazyGrip,
    moved: bool,
    /// Whether it was taken by the empty room in its box, where a mere click lets it go.
    is_by_box: bool,
    /// The last change, if it was only sketched.
    owed: Option<Transform>,
}

impl Hold {
    fn follow(&mut self, session: &mut Session, at: Pos2, modifiers: Modifiers) {
        self.moved |= at.distance(self.from) > CLICK;
        let Some((transform, motion)) = self.moved.then(|| self.change(session, at, modifiers.command)).flatten()
        else {
            return;
        };
        let sketch = session.sketch.take().unwrap_or_else(|| Sketch::of_selection(session));
        session.sketch.insert(sketch).motion = motion;
        // With one thread, slow art would hold the sketch up.
        self.owed = Some(transform).filter(|_| IS_BROWSER && session.is_lagging());
        if self.owed.is_none() {
            session.preview_transform(&self.centre, &self.grip, transform);
        }
    }

    /// The change on the surface, and one in space that is much like it.
    fn change(&mut self, session: &mut Session, to: Pos2, is_constrained: bool) -> Option<(Transform, DAffine3)> {
        let Self { centre, from, .. } = *self;
        let pivot = session.camera.project(centre.position);
        let (mut scale, mut turn) = (1.0, DQuat::IDENTITY);
        let transform = match self.action {
            Action::Move => {
                self.reached = self.target(session, pivot + (to - from), is_constrained)?;
                turn = DQuat::from_rotation_arc(centre.normal, self.reached.normal);
                Transform::default().moved_over(self.reached.place)
            }
            Action::Scale => {
                scale = f64::from(to.distance(pivot) / from.distance(pivot).max(1.0)).max(0.01);
                Transform::default().scaled(scale)
            }
            Action::Rotate => {
                let seen_from_outside = centre.normal.dot(session.camera.axes().z_axis).signum();
                let angle = f64::from((from - pivot).angle() - (to - pivot).angle()) * seen_from_outside;
                let angle = if is_constrained { round_angle(angle) } else { angle };
                turn = DQuat::from_axis_angle(centre.normal, angle);
                Transform::default().rotated(angle)
            }
        };
        let motion = DAffine3::from_scale_rotation_translation(DVec3::splat(scale), turn, self.reached.position);
        Some((transform, motion * DAffine3::from_translation(-centre.position)))
    }

    fn target(&self, session: &mut Session, at: Pos2, is_constrained: bool) -> Option<Centre> {
        if !is_constrained {
            let snapped = session.snapped_centre(at, &[Target::Centre, Target::Corner], self.centre.size);
            return snapped.or_else(|| session.centre_under(at, &self.reached));
        }
        let free = session.centre_under(at, &self.reached)?;
        let step = free.position - self.centre.position;
        let [right, up] = session.upright_axes(self.centre.normal);
        let barred = if step.dot(right).abs() > step.dot(up).abs() { up } else { right };
        let position = free.position - step.project_onto_normalized(barred);
        Some(Centre { place: Place::Position(position), position, ..free })
    }

    fn let_go(self, session: &mut Session) {
        if self.is_by_box && !self.moved {
            return session.select([]);
        }
        if let Some(transform) = self.owed {
            session.preview_transform(&self.centre, &self.grip, transform);
        }
        session.commit_preview();
    }
}

#[derive(Default)]
pub struct Select {
    drag: Option<Drag>,
    hovered: Option<(Action, Pos2)>,
}

fn frame(session: &Session) -> Option<Rect> {
    let points: Vec<Pos2> = session.outline_of(session.selection()).map(session.camera.projection()).collect();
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
        let hold = |session: &Session, action, is_by_box| {
            let centre = session.centre_of_selection()?;
            let grip = LazyGrip::default();
            let hold = Hold { action, from: at, centre, reached: centre, grip, moved: false, is_by_box, owed: None };
            Some(Drag::Shapes(Box::new(hold)))
        };
        if let Some((action, _)) = Self::knob_under(session, at) {
            self.drag = hold(session, action, false);
            return;
        }
        let Some(shape) = session.shape_under(at) else {
            if !modifiers.shift && frame(session).is_some_and(|frame| frame.contains(at)) {
                self.drag = hold(session, Action::Move, true);
            } else {
                session.shapes.retain(|_| modifiers.shift);
                self.drag = Some(Drag::Band { from: at, to: at });
            }
            return;
        };
        let shapes = if modifiers.command { vec![shape] } else { session.with_its_group(shape) };
        match (modifiers.shift, session.shapes.contains(&shape)) {
            (true, true) => session.shapes.retain(|own| !shapes.contains(own)),
            (true, false) => session.shapes.extend(shapes),
            (false, true) if !modifiers.command => {}
            (false, _) => session.select(shapes),
        }
        self.drag = hold(session, Action::Move, false);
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
    fn handle(&mut self, session: &mut Session, _: &mut Kit, input: Input) {
        session.anchors.clear();
        match (input, &mut self.drag) {
            (Input::Press { at, modifiers, double }, _) => {
                self.press(session, at, modifiers);
                session.wants_typing = double && session.shapes.len() == 1;
            }
            (Input::Move(at, modifiers), Some(Drag::Shapes(hold))) => hold.follow(session, at, modifiers),
            (Input::Move(at, _), Some(Drag::Band { to, .. })) => *to = at,
            (Input::Move(at, _), None) => {
                (self.hovered, session.hovered) = (Self::knob_under(session, at), session.shape_under(at))
            }
            (Input::Release(at), drag) => match drag.take() {
                Some(Drag::Band { from, .. }) => Self::end_band(session, Rect::from_two_pos(from, at)),
                Some(Drag::Shapes(hold)) => hold.let_go(session),
                None => {}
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
        "Drag to move, a corner to scale, the knob to turn. Arrows nudge. Double-click text to edit it."
    }

    fn cursor(&self) -> CursorIcon {
        if self.hovered.is_some() { CursorIcon::Grab } else { CursorIcon::Default }
    }
}
