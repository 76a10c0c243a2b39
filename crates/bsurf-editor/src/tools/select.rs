//! Selecting shapes, and moving, turning and scaling them.

use bsurf::{DVec3, Place, Transform};
use egui::{CursorIcon, Modifiers, Pos2, Rect, Shape, Stroke};
use glam::{DAffine3, DQuat};

use super::frame::Frame;
use super::sketch::Sketch;
use super::{CLICK, Hand, Tool};
use crate::command::{Command, Input};
use crate::overlay::{ACCENT, Overlay, State};
use crate::platform::IS_BROWSER;
use crate::session::{Centre, LazyGrip, Selection, Session, Step, Target, round_angle};

#[derive(Clone, Copy, PartialEq)]
enum Action {
    Move,
    Scale,
    Rotate,
}

enum Drag {
    /// Pressed, and not moved yet. A mere click lets go of a selection that `is_by_box`: taken by the empty room in that.
    Pressed {
        action: Action,
        from: Pos2,
        is_by_box: bool,
    },
    Shapes(Box<Hold>),
    Band {
        from: Pos2,
        to: Pos2,
    },
}

struct Hold {
    action: Action,
    from: Pos2,
    centre: Centre,
    /// Where a move has taken the centre so far.
    reached: Centre,
    grip: LazyGrip,
    step: Step,
    sketch: Sketch,
    /// The last change, if it was only sketched.
    owed: Option<Transform>,
}

impl Hold {
    fn new(session: &Session, action: Action, from: Pos2) -> Option<Self> {
        let centre = session.centre_of(&session.selected())?;
        let (grip, step, sketch) = (LazyGrip::default(), Step::default(), Sketch::of_selection(session));
        Some(Self { action, from, centre, reached: centre, grip, step, sketch, owed: None })
    }

    fn follow(&mut self, hand: &mut Hand, at: Pos2, modifiers: Modifiers) {
        let Some((transform, motion)) = self.change(hand, at, modifiers.command) else { return };
        self.sketch.motion = motion;
        // With one thread, slow art would hold the sketch up.
        self.owed = Some(transform).filter(|_| IS_BROWSER && hand.is_lagging());
        if self.owed.is_none() {
            self.send(hand, transform);
        }
    }

    fn send(&self, hand: &mut Hand, transform: Transform) {
        hand.send(hand.transforming(&self.centre, &self.grip, transform).dragged(self.step));
    }

    /// The change on the surface, and one in space that is much like it.
    fn change(&mut self, hand: &mut Hand, to: Pos2, is_constrained: bool) -> Option<(Transform, DAffine3)> {
        let Self { centre, from, .. } = *self;
        let pivot = hand.camera.project(centre.position);
        let (mut scale, mut turn) = (1.0, DQuat::IDENTITY);
        let transform = match self.action {
            Action::Move => {
                self.reached = self.target(hand, pivot + (to - from), is_constrained)?;
                turn = DQuat::from_rotation_arc(centre.normal, self.reached.normal);
                Transform::default().moved_over(self.reached.place)
            }
            Action::Scale => {
                scale = f64::from(to.distance(pivot) / from.distance(pivot).max(1.0)).max(0.01);
                Transform::default().scaled(scale)
            }
            Action::Rotate => {
                let seen_from_outside = centre.normal.dot(hand.camera.axes().z_axis).signum();
                let angle = f64::from((from - pivot).angle() - (to - pivot).angle()) * seen_from_outside;
                let angle = if is_constrained { round_angle(angle) } else { angle };
                turn = DQuat::from_axis_angle(centre.normal, angle);
                Transform::default().rotated(angle)
            }
        };
        let motion = DAffine3::from_scale_rotation_translation(DVec3::splat(scale), turn, self.reached.position);
        Some((transform, motion * DAffine3::from_translation(-centre.position)))
    }

    fn target(&self, hand: &mut Hand, at: Pos2, is_constrained: bool) -> Option<Centre> {
        if !is_constrained {
            let snapped = hand.snapped_centre(at, &[Target::Centre, Target::Corner], self.centre.size);
            return snapped.or_else(|| hand.centre_under(at, &self.reached));
        }
        let free = hand.centre_under(at, &self.reached)?;
        let step = free.position - self.centre.position;
        let [right, up] = hand.camera.upright_axes(self.centre.normal);
        let barred = if step.dot(right).abs() > step.dot(up).abs() { up } else { right };
        let position = free.position - step.project_onto_normalized(barred);
        Some(Centre { place: Place::Position(position), position, ..free })
    }
}

#[derive(Default)]
pub struct Select {
    drag: Option<Drag>,
    hovered: Option<(Action, Pos2)>,
}

fn knobs(session: &Session, frame: &Frame) -> impl Iterator<Item = (Action, Pos2)> + use<> {
    let corners = frame.corners().map(|corner| (Action::Scale, corner));
    corners.into_iter().chain([(Action::Rotate, frame.above(16.0 + session.reach()))])
}

fn knob_under(session: &Session, at: Pos2) -> Option<(Action, Pos2)> {
    knobs(session, &Frame::of_selection(session)?).find(|knob| knob.1.distance(at) <= session.reach())
}

fn is_in_frame(session: &Session, at: Pos2) -> bool {
    Frame::of_selection(session).is_some_and(|frame| frame.contains(at))
}

/// Whether a press there would take hold of anything.
pub fn has_hold(session: &Session, at: Pos2) -> bool {
    knob_under(session, at).is_some() || is_in_frame(session, at) || session.shape_under(at).is_some()
}

impl Select {
    fn press(hand: &mut Hand, at: Pos2, modifiers: Modifiers) -> Drag {
        let pressed = |action, is_by_box| Drag::Pressed { action, from: at, is_by_box };
        if let Some((action, _)) = knob_under(hand, at) {
            return pressed(action, false);
        }
        let mut shapes = hand.selection().shapes.clone();
        let Some(shape) = hand.shape_under(at) else {
            if !modifiers.shift && is_in_frame(hand, at) {
                return pressed(Action::Move, true);
            }
            hand.select(Selection::of(shapes.into_iter().filter(|_| modifiers.shift)));
            return Drag::Band { from: at, to: at };
        };
        let picked = if modifiers.command { vec![shape] } else { hand.with_its_group(shape) };
        match (modifiers.shift, shapes.contains(&shape)) {
            (true, true) => shapes.retain(|own| !picked.contains(own)),
            (true, false) => shapes.extend(picked),
            (false, true) if !modifiers.command => {}
            (false, _) => shapes = picked.into_iter().collect(),
        }
        hand.select(Selection::of(shapes));
        pressed(Action::Move, false)
    }

    fn after_band(session: &Session, band: Rect) -> Selection {
        let is_inside = |&shape: &usize| {
            session.outline_of([shape]).all(|position| band.contains(session.camera.project(position)))
                && session.anchors_of([shape]).any(|(_, anchor)| session.is_in_view(anchor.point))
        };
        Selection::of(session.pickable().map(|entry| entry.0).filter(is_inside).chain(session.selected()))
    }
}

impl Tool for Select {
    fn handle(&mut self, hand: &mut Hand, input: Input) {
        match (input, &mut self.drag) {
            (Input::Press { at, double: true, .. }, _) if hand.selected_text().is_some() && is_in_frame(hand, at) => {
                hand.send(Command::Retype(Some(at)));
            }
            (Input::Enter, None) if hand.selected_text().is_some() => hand.send(Command::Retype(None)),
            (Input::Press { at, modifiers, .. }, _) => self.drag = Some(Self::press(hand, at, modifiers)),
            (Input::Move(at, modifiers), &mut Some(Drag::Pressed { action, from, .. }))
                if at.distance(from) > CLICK =>
            {
                self.drag = Hold::new(hand, action, from).map(|hold| Drag::Shapes(hold.into()));
                self.handle(hand, Input::Move(at, modifiers));
            }
            (Input::Move(at, modifiers), Some(Drag::Shapes(hold))) => hold.follow(hand, at, modifiers),
            (Input::Move(at, _), Some(Drag::Band { to, .. })) => *to = at,
            (Input::Move(at, _), None) => {
                self.hovered = knob_under(hand, at);
                hand.pointing.hovered = hand.shape_under(at);
            }
            (Input::Release(at), drag) => match drag.take() {
                Some(Drag::Band { from, .. }) => hand.select(Self::after_band(hand, Rect::from_two_pos(from, at))),
                Some(Drag::Pressed { is_by_box: true, .. }) if hand.selected_text().is_none() => {
                    hand.select(Selection::default())
                }
                Some(Drag::Shapes(hold)) => hold.owed.into_iter().for_each(|transform| hold.send(hand, transform)),
                _ => {}
            },
            (Input::Escape, None) => hand.select(Selection::default()),
            (Input::Escape | Input::Abort, drag) => {
                if let Some(Drag::Shapes(hold)) = drag.take() {
                    hand.retract(hold.step);
                }
            }
            (Input::Leave, _) => self.hovered = None,
            _ => {}
        }
    }

    fn draw(&self, overlay: &mut Overlay) {
        let (session, stroke) = (overlay.session, Stroke::new(1.0, ACCENT));
        match &self.drag {
            Some(Drag::Band { from, to }) => overlay.rubber_band(Rect::from_two_pos(*from, *to)),
            Some(Drag::Shapes(hold)) if session.is_sketching => {
                return hold
                    .sketch
                    .on_screen(session)
                    .for_each(|line| _ = overlay.painter.line(line, Stroke::new(1.4, ACCENT)));
            }
            _ => {}
        }
        let Some(frame) = Frame::of_selection(session) else { return };
        overlay.painter.add(Shape::closed_line(frame.corners().into(), stroke));
        for knob in knobs(session, &frame) {
            let state = State::of(false, self.hovered == Some(knob));
            if knob.0 == Action::Scale {
                overlay.square(knob.1, state);
            } else {
                overlay.painter.line_segment([frame.above(0.0), knob.1], stroke);
                overlay.knob(knob.1, state);
            }
        }
    }

    fn hint(&self, session: &Session) -> &'static str {
        match (session.selection().shapes.len(), session.drawing().shapes().len()) {
            (0, _) if session.is_touch => "Tap something to change it. Drag beside it to turn the model.",
            (_, 0) => "Add text, a logo, a shape or a cut. Drag with the right button to turn the model.",
            (0, _) => "Click something to change it. Drag with the right button to turn the model.",
            _ if session.selected_text().is_some() => {
                "Drag to move, a corner to scale, the knob to turn. Double-click to type."
            }
            _ => "Drag to move, a corner to scale, the knob to turn. Arrows nudge.",
        }
    }

    fn cursor(&self) -> CursorIcon {
        if self.hovered.is_some() { CursorIcon::Grab } else { CursorIcon::Default }
    }

    fn is_sketching(&self, session: &Session) -> bool {
        matches!(self.drag, Some(Drag::Shapes(_))) && session.is_lagging()
    }
}
