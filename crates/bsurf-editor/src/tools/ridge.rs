//! A curve that follows a ridge or a valley between clicks.

use bsurf::{Anchor, Spline, SurfacePoint};
use egui::Pos2;

use super::{Brush, Input, Kit, Tool};
use crate::overlay::{Overlay, State};
use crate::pick::REACH;
use crate::session::Session;

#[derive(Default)]
pub struct Ridge {
    clicks: Vec<SurfacePoint>,
}

impl Ridge {
    fn preview(&self, session: &mut Session, kit: &Kit, next: Option<SurfacePoint>, closed: bool) {
        let points: Vec<SurfacePoint> = self.clicks.iter().copied().chain(next).collect();
        if points.len() < 2 {
            return session.cancel_preview();
        }
        let (brush, crease) = (Brush::of(session), kit.crease);
        session.preview(move |surface, drawing| {
            brush.add_path(drawing, Spline::along_crease(surface, points, closed, crease, drawing.scheme)?);
            Ok(())
        });
    }

    fn is_near(session: &Session, click: Option<&SurfacePoint>, at: Pos2) -> bool {
        click.is_some_and(|&click| session.on_screen(click).distance(at) <= REACH)
    }

    fn closes(&self, session: &Session, at: Pos2) -> bool {
        self.clicks.len() > 2 && Self::is_near(session, self.clicks.first(), at)
    }

    fn next(&self, session: &Session, at: Pos2) -> Option<SurfacePoint> {
        let is_reachable = |&point: &_| self.clicks.last().is_none_or(|&last| session.surface().connected(last, point));
        session.point_under(at).filter(is_reachable).filter(|_| !Self::is_near(session, self.clicks.last(), at))
    }

    fn finish(&mut self, session: &mut Session, kit: &Kit, closed: bool) {
        session.cancel_preview();
        self.preview(session, kit, None, closed);
        if std::mem::take(&mut self.clicks).len() > 1 {
            let new = session.drawing().shapes().len();
            session.select([new]);
            session.commit_preview();
        }
    }
}

impl Tool for Ridge {
    fn handle(&mut self, session: &mut Session, kit: &mut Kit, input: Input) {
        match input {
            Input::Move(at, _) if self.closes(session, at) => self.preview(session, kit, None, true),
            Input::Move(at, _) => self.preview(session, kit, self.next(session, at), false),
            Input::Press { at, .. } if self.closes(session, at) => self.finish(session, kit, true),
            Input::Press { at, .. } if Self::is_near(session, self.clicks.last(), at) => {
                self.finish(session, kit, false)
            }
            Input::Press { at, .. } => self.clicks.extend(self.next(session, at)),
            Input::Enter | Input::Escape => self.finish(session, kit, false),
            Input::Leave | Input::Release(_) => self.preview(session, kit, None, false),
        }
    }

    fn erase(&mut self, session: &mut Session, kit: &Kit) -> bool {
        let had_one = self.clicks.pop().is_some();
        self.preview(session, kit, None, false);
        had_one
    }

    fn has_draft(&self) -> bool {
        !self.clicks.is_empty()
    }

    fn draw(&self, overlay: &mut Overlay) {
        self.clicks.iter().for_each(|&click| overlay.anchor(&Anchor::corner(click), State::Plain));
    }

    fn hint(&self) -> &'static str {
        "Click a few points near the ridge. Click the first to close. Backspace takes one back. Enter finishes."
    }
}
