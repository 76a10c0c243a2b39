//! A curve that follows a ridge or a valley between clicks.

use bsurf::{Anchor, Spline, SurfacePoint};
use egui::Pos2;

use super::{Brush, Hand, Tool};
use crate::command::{Command, Input, Kind};
use crate::overlay::{Overlay, State};
use crate::session::{Edit, Session, Step};

pub struct Ridge {
    is_cut: bool,
    clicks: Vec<SurfacePoint>,
    /// Each click makes the whole curve anew.
    step: Step,
}

impl Ridge {
    pub fn new(is_cut: bool) -> Self {
        Self { is_cut, clicks: Vec::new(), step: Step::default() }
    }

    /// With one more point, if there is one. A single point is no curve yet.
    fn drawing(&self, hand: &Hand, next: Option<SurfacePoint>, closed: bool) -> Edit {
        let points: Vec<SurfacePoint> = self.clicks.iter().copied().chain(next).collect();
        let (brush, crease) = (Brush::new(hand.kit, self.is_cut), hand.kit.crease);
        let edit = Edit::new(move |surface, work| {
            if points.len() < 2 {
                return Ok(());
            }
            let spline = Spline::along_crease(surface, points, closed, crease, work.drawing.scheme)?;
            brush.add_path(work, spline)
        });
        edit.in_step(self.step)
    }

    fn is_near(session: &Session, click: Option<&SurfacePoint>, at: Pos2) -> bool {
        click.is_some_and(|&click| session.on_screen(click).distance(at) <= session.reach())
    }

    fn closes(&self, session: &Session, at: Pos2) -> bool {
        self.clicks.len() > 2 && Self::is_near(session, self.clicks.first(), at)
    }

    fn next(&self, session: &Session, at: Pos2) -> Option<SurfacePoint> {
        let is_reachable = |&point: &_| self.clicks.last().is_none_or(|&last| session.surface().connected(last, point));
        session.point_under(at).filter(is_reachable).filter(|_| !Self::is_near(session, self.clicks.last(), at))
    }
}

impl Tool for Ridge {
    fn handle(&mut self, hand: &mut Hand, input: Input) {
        // After undo, or an edit in a panel, the curve is no longer this tool's to make anew.
        if self.clicks.len() > 1 && !hand.history().is_open(self.step) && hand.is_settled() {
            self.finish(hand);
        }
        match input {
            Input::Move(at, _) if self.closes(hand, at) => hand.send(self.drawing(hand, None, true).glimpse()),
            Input::Move(at, _) if !self.clicks.is_empty() => {
                hand.send(self.drawing(hand, self.next(hand, at), false).glimpse())
            }
            Input::Press { at, .. } if self.closes(hand, at) => {
                hand.send(self.drawing(hand, None, true));
                self.finish(hand);
            }
            Input::Press { at, .. } if Self::is_near(hand, self.clicks.last(), at) => self.finish(hand),
            Input::Press { at, .. } => {
                self.clicks.extend(self.next(hand, at));
                hand.send(self.drawing(hand, None, false));
            }
            Input::Abort => _ = self.erase(hand),
            Input::Enter | Input::Escape if self.clicks.is_empty() => hand.send(Command::Use(Kind::Select)),
            Input::Enter | Input::Escape => self.finish(hand),
            Input::Leave => hand.send(Command::EndGlimpse),
            _ => {}
        }
    }

    fn finish(&mut self, hand: &mut Hand) {
        *self = Self::new(self.is_cut);
        hand.send(Command::EndGlimpse);
    }

    fn erase(&mut self, hand: &mut Hand) -> bool {
        let had_one = self.clicks.pop().is_some();
        hand.send(self.drawing(hand, None, false));
        had_one
    }

    fn is_under_way(&self, _: &Session) -> bool {
        !self.clicks.is_empty()
    }

    fn draw(&self, overlay: &mut Overlay) {
        self.clicks.iter().for_each(|&click| overlay.anchor(&Anchor::corner(click), State::Plain));
    }

    fn hint(&self, _: &Session) -> &'static str {
        "Click a few points near the ridge. Click the first to close. Backspace takes one back. Enter finishes."
    }
}
