//! The pen, and its sibling that draws smoothly through the points clicked.

use bsurf::{Anchor, AnchorRef, Drawing, Spline, SplineRef, Surface, SurfacePoint};
use egui::{Modifiers, Pos2};

use super::{Brush, CLICK, Hand, Tool};
use crate::command::{Command, Input, Kind};
use crate::overlay::{Overlay, State};
use crate::session::{Edit, Selection, Session, Step, anchors_in};

pub struct Pen {
    through: bool,
    is_cut: bool,
    /// Which spline of the selected shape is being drawn.
    spline: Option<usize>,
    /// That of the last anchor.
    step: Step,
    /// Where the button went down on a new anchor, and the spline that it was added to.
    pressed: Option<Press>,
    /// The open end under the pointer.
    hovered: Option<AnchorRef>,
}

#[derive(Clone, Copy)]
struct Press {
    at: Pos2,
    point: SurfacePoint,
    to: Option<SplineRef>,
}

fn smooth_through(surface: &Surface, drawing: &mut Drawing, at: SplineRef) -> bsurf::Result<()> {
    let Spline { anchors, closed, .. } = drawing.spline(at)?;
    drawing.shape_mut(at.shape)?.splines[at.spline] =
        Spline::through(surface, anchors.iter().map(|anchor| anchor.point), *closed)?;
    Ok(())
}

impl Pen {
    pub fn new(through: bool, is_cut: bool) -> Self {
        Self { through, is_cut, spline: None, step: Step::default(), pressed: None, hovered: None }
    }

    /// Undo may have taken it away, or closed it.
    fn active(&self, session: &Session) -> Option<SplineRef> {
        let [shape] = session.selected()[..] else { return None };
        Some(SplineRef { shape, spline: self.spline? })
            .filter(|&at| session.drawing().spline(at).is_ok_and(|own| !own.closed))
    }

    /// One more anchor, with the handle that is dragged out of it if there is one.
    fn adding(&self, hand: &Hand, to: Option<SplineRef>, point: SurfacePoint, handle: Option<SurfacePoint>) -> Edit {
        let (through, brush) = (self.through, Brush::new(hand.kit, self.is_cut));
        Edit::new(move |surface, work| {
            let anchor =
                handle.map_or(Ok(Anchor::corner(point)), |handle| Anchor::symmetric(surface, point, handle))?;
            let Some(spline) = to else { return brush.add_path(work, Spline::new([anchor], false)) };
            work.drawing.add_anchor(surface, spline, anchor)?;
            Ok(if through { smooth_through(surface, &mut work.drawing, spline) } else { Ok(()) }?)
        })
    }

    fn closing(&self, spline: SplineRef) -> Edit {
        let through = self.through;
        Edit::new(move |surface, work| {
            work.drawing.close(spline)?;
            Ok(if through { smooth_through(surface, &mut work.drawing, spline) } else { Ok(()) }?)
        })
    }

    /// The point for the next anchor, if the spline can reach it. Ctrl keeps it at a round angle to the last.
    fn reachable(&self, hand: &mut Hand, at: Pos2, modifiers: Modifiers) -> Option<SurfacePoint> {
        let last = self.active(hand).and_then(|spline| Some(hand.drawing().spline(spline).ok()?.anchors.last()?.point));
        let point = match last {
            Some(last) if modifiers.command => hand.at_round_angle(last, hand.point_under(at)?)?,
            _ => hand.snapped_point(at, |_| false)?,
        };
        last.is_none_or(|last| hand.surface().connected(last, point)).then_some(point)
    }

    fn end_under(session: &Session, at: Pos2) -> Option<AnchorRef> {
        let is_open_end = |at: &AnchorRef| {
            session
                .drawing()
                .spline(at.spline())
                .is_ok_and(|spline| !spline.closed && (at.anchor == 0 || at.anchor + 1 == spline.anchors.len()))
        };
        let ends = session.anchors_of(session.pickable().map(|entry| entry.0)).filter(|(at, _)| is_open_end(at));
        session.nearest_on_screen(at, ends.map(|(at, anchor)| (at, anchor.point)))
    }

    fn anchor_count(&self, session: &Session) -> usize {
        self.active(session).and_then(|own| session.drawing().spline(own).ok()).map_or(0, |spline| spline.anchors.len())
    }

    fn hover(&mut self, hand: &mut Hand, at: Pos2, modifiers: Modifiers) {
        self.hovered = Self::end_under(hand, at);
        match (self.active(hand), self.hovered, self.reachable(hand, at, modifiers)) {
            (Some(spline), Some(end), _) if end == spline.anchor(0) && self.anchor_count(hand) > 1 => {
                hand.send(self.closing(spline).glimpse());
            }
            (to @ Some(_), None, Some(point)) => hand.send(self.adding(hand, to, point, None).glimpse()),
            _ => hand.send(Command::EndGlimpse),
        }
    }

    fn press(&mut self, hand: &mut Hand, at: Pos2, modifiers: Modifiers) {
        let count = self.anchor_count(hand);
        self.hovered = None;
        match (self.active(hand), Self::end_under(hand, at)) {
            (Some(spline), Some(end)) if end == spline.anchor(count - 1) => self.finish(hand),
            (Some(spline), Some(end)) if end.spline() == spline => {
                self.spline = None;
                hand.send(self.closing(spline));
            }
            (Some(spline), Some(end)) => {
                self.spline = None;
                hand.send(Edit::new(move |surface, work| {
                    let joined = work.drawing.join(surface, spline.anchor(count - 1), end)?;
                    work.select(Selection::of([joined.shape]));
                    Ok(())
                }));
            }
            (None, Some(end)) => {
                self.spline = Some(end.spline);
                hand.select(Selection::of([end.shape]));
                // New anchors go at the end.
                if end.anchor == 0 {
                    hand.send(Edit::new(move |_, work| Ok(work.drawing.reverse(end.spline())?)));
                }
            }
            (to, None) => match self.reachable(hand, at, modifiers) {
                Some(point) => {
                    self.step = Step::default();
                    self.pressed = Some(Press { at, point, to });
                    self.spline = Some(to.map_or(0, |own| own.spline));
                    // With nothing selected before it, undoing the first anchor leaves no other shape to go on with.
                    if to.is_none() {
                        hand.select(Selection::default());
                    }
                    hand.send(self.adding(hand, to, point, None).in_step(self.step));
                }
                None if hand.point_under(at).is_some() => {
                    hand.send(Command::Say("A curve cannot go on to a part that is not connected to it".into()));
                }
                None => {}
            },
        }
    }
}

impl Tool for Pen {
    fn handle(&mut self, hand: &mut Hand, input: Input) {
        match (input, self.pressed) {
            (Input::Move(at, modifiers), Some(Press { at: from, point, to })) => {
                let handle = hand.point_under(at).filter(|&handle| hand.surface().connected(point, handle));
                let rounded = handle.filter(|_| modifiers.command).and_then(|own| hand.at_round_angle(point, own));
                if let Some(handle) = rounded.or(handle).filter(|_| !self.through) {
                    let handle = (at.distance(from) > CLICK).then_some(handle);
                    hand.send(self.adding(hand, to, point, handle).dragged(self.step));
                }
            }
            (Input::Move(at, modifiers), None) => self.hover(hand, at, modifiers),
            (Input::Press { at, modifiers, .. }, _) => self.press(hand, at, modifiers),
            (Input::Release(_), _) => self.pressed = None,
            (Input::Abort, Some(_)) => {
                self.pressed = None;
                hand.retract(self.step);
            }
            (Input::Enter | Input::Escape, _) if self.active(hand).is_none() => hand.send(Command::Use(Kind::Select)),
            (Input::Enter | Input::Escape, _) => self.finish(hand),
            (Input::Leave, None) => hand.send(Command::EndGlimpse),
            _ => {}
        }
    }

    fn finish(&mut self, hand: &mut Hand) {
        // A lone anchor is no curve. If it was the last step, it leaves no trace in the history.
        match self.active(hand).filter(|_| self.anchor_count(hand) == 1) {
            Some(_) if hand.history().is_open(self.step) => hand.retract(self.step),
            Some(spline) => hand.send(Edit::new(move |_, work| Ok(work.drawing.remove_spline(spline)?))),
            None => hand.send(Command::EndGlimpse),
        }
        self.spline = None;
        self.pressed = None;
    }

    fn erase(&mut self, hand: &mut Hand) -> bool {
        let (Some(spline), count, through) = (self.active(hand), self.anchor_count(hand), self.through) else {
            return false;
        };
        if count == 1 {
            self.finish(hand);
            return true;
        }
        hand.send(Edit::new(move |surface, work| {
            work.drawing.shape_mut(spline.shape)?.splines[spline.spline].anchors.pop();
            Ok(if through && count > 2 { smooth_through(surface, &mut work.drawing, spline) } else { Ok(()) }?)
        }));
        true
    }

    fn draw(&self, overlay: &mut Overlay) {
        let session = overlay.session;
        if let Some(at) = self.active(session) {
            let placed = self.anchor_count(session);
            for (own, anchor) in anchors_in(session.drawing(), [at.shape]).filter(|(own, _)| own.spline() == at) {
                if own.anchor + 2 >= placed && !self.through {
                    [anchor.before, anchor.after]
                        .into_iter()
                        .for_each(|handle| overlay.handle(anchor.point, handle, State::Plain));
                }
                overlay.anchor(&anchor, State::of(own.anchor + 1 == placed, false));
            }
        }
        if let Some(anchor) = self.hovered.and_then(|at| session.drawing().anchor(at).ok()) {
            overlay.anchor(&anchor, State::Hovered);
        }
    }

    fn hint(&self, session: &Session) -> &'static str {
        match (self.through, self.active(session)) {
            (_, None) if self.is_cut => "Click points along the cut. Turn the model to go all the way round it.",
            (false, None) => "Click for a corner, or drag for a smooth anchor. Click an open end to go on from it.",
            (false, Some(_)) => {
                "Click the first anchor to close. Ctrl keeps to 15°. Backspace takes one back. Enter finishes."
            }
            (true, None) => "Click the points that the curve should pass through.",
            (true, Some(_)) => {
                "Click the next point. Click the first one to close. Backspace takes one back. Enter finishes."
            }
        }
    }

    fn is_under_way(&self, session: &Session) -> bool {
        self.active(session).is_some()
    }
}
