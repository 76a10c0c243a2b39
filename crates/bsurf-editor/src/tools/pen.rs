//! The pen, and its sibling that draws smoothly through the points clicked.

use bsurf::{Anchor, AnchorRef, Drawing, History, Spline, SplineRef, Surface, SurfacePoint};
use egui::{Modifiers, Pos2};

use super::{Brush, CLICK, Input, Kit, Tool};
use crate::overlay::{Overlay, State};
use crate::pick::anchors_in;
use crate::session::Session;

pub struct Pen {
    through: bool,
    /// The spline that is being drawn.
    active: Option<SplineRef>,
    /// Where the button went down on a new anchor.
    pressed: Option<(Pos2, SurfacePoint)>,
    /// The open end under the pointer.
    hovered: Option<AnchorRef>,
}

/// One more anchor, with the handle dragged out of it if there is one.
#[derive(Clone, Copy)]
struct Step {
    to: Option<SplineRef>,
    point: SurfacePoint,
    handle: Option<SurfacePoint>,
    through: bool,
    brush: Brush,
}

impl Step {
    fn take(self, surface: &Surface, drawing: &mut Drawing) -> bsurf::Result<()> {
        let anchor = self
            .handle
            .map_or(Ok(Anchor::corner(self.point)), |handle| Anchor::symmetric(surface, self.point, handle))?;
        let Some(spline) = self.to else {
            self.brush.add_path(drawing, Spline::new([anchor], false));
            return Ok(());
        };
        drawing.add_anchor(surface, spline, anchor)?;
        if self.through { smooth_through(surface, drawing, spline) } else { Ok(()) }
    }
}

fn smooth_through(surface: &Surface, drawing: &mut Drawing, at: SplineRef) -> bsurf::Result<()> {
    let Spline { anchors, closed, .. } = drawing.spline(at)?;
    drawing.shape_mut(at.shape)?.splines[at.spline] =
        Spline::through(surface, anchors.iter().map(|anchor| anchor.point), *closed)?;
    Ok(())
}

impl Pen {
    pub fn new(through: bool) -> Self {
        Self { through, active: None, pressed: None, hovered: None }
    }

    fn preview(&self, session: &mut Session, point: SurfacePoint, handle: Option<SurfacePoint>) {
        let step = Step { to: self.active, point, handle, through: self.through, brush: Brush::of(session) };
        session.preview(move |surface, drawing| step.take(surface, drawing));
    }

    /// The point for the next anchor, if the spline can reach it. Ctrl keeps it at a round angle to the last.
    fn reachable(&self, session: &mut Session, at: Pos2, modifiers: Modifiers) -> Option<SurfacePoint> {
        let last = self.active.and_then(|spline| Some(session.drawing().spline(spline).ok()?.anchors.last()?.point));
        let point = match last {
            Some(last) if modifiers.command => session.at_round_angle(last, session.point_under(at)?)?,
            _ => session.snapped_point(at, |_| false)?,
        };
        last.is_none_or(|last| session.surface().connected(last, point)).then_some(point)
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
        self.active.and_then(|spline| session.drawing().spline(spline).ok()).map_or(0, |spline| spline.anchors.len())
    }

    fn hover(&mut self, session: &mut Session, at: Pos2, modifiers: Modifiers) {
        self.hovered = Self::end_under(session, at);
        let through = self.through;
        match (self.active, self.hovered, self.reachable(session, at, modifiers)) {
            (Some(spline), Some(end), _) if end == spline.anchor(0) && self.anchor_count(session) > 1 => {
                session.preview(move |surface, drawing| close(surface, drawing, spline, through));
            }
            (Some(_), None, Some(point)) => self.preview(session, point, None),
            _ => session.cancel_preview(),
        }
    }

    fn press(&mut self, session: &mut Session, at: Pos2, modifiers: Modifiers) {
        session.cancel_preview();
        let (count, through) = (self.anchor_count(session), self.through);
        match (self.active, Self::end_under(session, at)) {
            (Some(spline), Some(end)) if end == spline.anchor(count - 1) => self.finish(session),
            (Some(spline), Some(end)) => {
                let joined = session.edit(|surface, drawing| match end.spline() == spline {
                    true => close(surface, drawing, spline, through).map(|()| spline),
                    false => drawing.join(surface, spline.anchor(count - 1), end),
                });
                if let Some(joined) = joined {
                    self.active = None;
                    session.select([joined.shape]);
                }
            }
            (None, Some(end)) => {
                // New anchors go at the end.
                if end.anchor == 0 {
                    session.edit(|_, drawing| drawing.reverse(end.spline()));
                }
                self.active = Some(end.spline());
                session.select([end.shape]);
            }
            (_, None) => match self.reachable(session, at, modifiers) {
                Some(point) => {
                    self.pressed = Some((at, point));
                    self.preview(session, point, None);
                }
                None if session.point_under(at).is_some() => {
                    session.messages.push("a spline cannot go on to a part that is not connected to it".into())
                }
                None => {}
            },
        }
        self.hovered = None;
    }

    fn finish(&mut self, session: &mut Session) {
        session.cancel_preview();
        // A lone anchor is no curve. If it was the last step, it leaves no trace in the history.
        if let (Some(spline), 1) = (self.active, self.anchor_count(session)) {
            let mut earlier = session.history().clone();
            if earlier.undo() && earlier.drawing().shapes().len() == spline.shape {
                session.travel(History::undo);
            } else {
                session.edit(|_, drawing| drawing.remove_spline(spline));
            }
        }
        (self.active, self.pressed) = (None, None);
    }
}

fn close(surface: &Surface, drawing: &mut Drawing, spline: SplineRef, through: bool) -> bsurf::Result<()> {
    drawing.close(spline)?;
    if through { smooth_through(surface, drawing, spline) } else { Ok(()) }
}

impl Tool for Pen {
    fn handle(&mut self, session: &mut Session, _: &mut Kit, input: Input) {
        // Undo, or an edit in a panel, may have taken the spline away.
        self.active = self.active.filter(|&at| {
            session.shapes.contains(&at.shape) && session.drawing().spline(at).is_ok_and(|spline| !spline.closed)
        });
        match (input, self.pressed) {
            (Input::Move(at, modifiers), Some((from, point))) => {
                let handle = session.point_under(at).filter(|&handle| session.surface().connected(point, handle));
                let rounded = handle.filter(|_| modifiers.command).and_then(|own| session.at_round_angle(point, own));
                let handle = rounded.or(handle);
                if handle.is_some() && !self.through {
                    self.preview(session, point, handle.filter(|_| at.distance(from) > CLICK));
                }
            }
            (Input::Move(at, modifiers), None) => self.hover(session, at, modifiers),
            (Input::Press { at, modifiers, .. }, _) => self.press(session, at, modifiers),
            (Input::Release(_), Some(_)) => {
                let spline =
                    *self.active.get_or_insert(SplineRef { shape: session.drawing().shapes().len(), spline: 0 });
                self.pressed = None;
                session.select([spline.shape]);
                session.commit_preview();
            }
            (Input::Enter | Input::Escape, _) => self.finish(session),
            (Input::Leave, None) => session.cancel_preview(),
            (Input::Release(_) | Input::Leave, _) => {}
        }
    }

    fn erase(&mut self, session: &mut Session, _: &Kit) -> bool {
        let count = self.anchor_count(session);
        let Some(spline) = self.active.filter(|spline| count > 0 && session.shapes.contains(&spline.shape)) else {
            return false;
        };
        session.cancel_preview();
        if count == 1 {
            self.finish(session);
            return true;
        }
        session.edit(|surface, drawing| {
            drawing.shape_mut(spline.shape)?.splines[spline.spline].anchors.pop();
            if self.through && count > 2 { smooth_through(surface, drawing, spline) } else { Ok(()) }
        });
        true
    }

    fn draw(&self, overlay: &mut Overlay) {
        let (session, shown) = (overlay.session, overlay.session.curves.drawing());
        let new = SplineRef { shape: session.drawing().shapes().len(), spline: 0 };
        if let Some(at) = self.active.or(self.pressed.map(|_| new)) {
            let placed = self.anchor_count(session) + usize::from(self.pressed.is_some());
            let anchors = anchors_in(shown, [at.shape]).filter(|(own, _)| own.spline() == at).take(placed);
            for (own, anchor) in anchors {
                if own.anchor + 2 >= placed && !self.through {
                    [anchor.before, anchor.after]
                        .into_iter()
                        .for_each(|handle| overlay.handle(anchor.point, handle, State::Plain));
                }
                overlay.anchor(&anchor, State::of(own.anchor + 1 == placed, false));
            }
        }
        if let Some(anchor) = self.hovered.and_then(|at| shown.anchor(at).ok()) {
            overlay.anchor(&anchor, State::Hovered);
        }
    }

    fn hint(&self) -> &'static str {
        match (self.through, self.active) {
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
}
