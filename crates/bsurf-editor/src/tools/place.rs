//! Placing an SVG drawing, and typing text.

use bsurf::DVec3;

use super::{Input, Kit, Tool};
use crate::overlay::Overlay;
use crate::session::Session;

#[derive(Default)]
pub struct Place {
    is_done: bool,
}

impl Tool for Place {
    fn handle(&mut self, session: &mut Session, Kit { stamp, .. }: &mut Kit, input: Input) {
        match input {
            Input::Move(at, _) | Input::Press { at, .. } => {
                if stamp.follow(session, at) {
                    stamp.preview(session);
                }
            }
            Input::Release(at) if !stamp.follow(session, at) => {}
            Input::Release(_) | Input::Enter => {
                stamp.place(session);
                self.is_done = true;
            }
            Input::Escape => self.is_done = true,
            Input::Leave => {}
        }
    }

    fn draw(&self, _: &mut Overlay) {}

    fn hint(&self) -> &'static str {
        "Click to place. [ and ] turn it, comma and period size it."
    }

    fn is_spent(&self) -> bool {
        self.is_done
    }
}

/// The keys go to the text field in the panel, whose caret also shows on the surface.
#[derive(Default)]
pub struct Type {
    /// The ends of the caret before anything is typed, once the place is chosen.
    pin: Option<[DVec3; 2]>,
    is_done: bool,
}

impl Tool for Type {
    fn handle(&mut self, session: &mut Session, Kit { stamp, .. }: &mut Kit, input: Input) {
        match (input, stamp.is_pinned) {
            (Input::Press { at, .. }, false)
                if stamp.is_blank()
                    && let Some(shape) = text_under(session, at) =>
            {
                session.select([shape]);
                session.wants_typing = true;
                self.is_done = true;
            }
            (Input::Move(at, _) | Input::Press { at, .. }, false) if stamp.follow(session, at) => {
                stamp.preview(session);
            }
            (Input::Release(at), false) => {
                stamp.is_pinned = stamp.follow(session, at);
                stamp.preview(session);
                let half = stamp.letter_height.unwrap_or(0.0) / 2.0;
                let ends = |at: crate::centre::Centre| {
                    let [right, up] = session.upright_axes(at.normal);
                    let turn = stamp.turn(session).to_radians();
                    [-half, half].map(|rise| at.position + (up * turn.cos() - right * turn.sin()) * rise)
                };
                self.pin = stamp.at.filter(|_| stamp.is_pinned).map(ends);
            }
            (Input::Escape, false) => self.is_done = true,
            (Input::Enter, _) | (Input::Escape | Input::Release(_), true) => {
                stamp.place(session);
                self.is_done = true;
            }
            _ => {}
        }
    }

    fn draw(&self, overlay: &mut Overlay) {
        if let Some(ends) = self.pin.filter(|_| !overlay.session.is_previewing()) {
            overlay.caret(ends);
        }
    }

    fn hint(&self) -> &'static str {
        match self.pin {
            None => "Click where the text goes, and type. Click text that is there to edit it.",
            Some(_) => "Type. Enter finishes, and Shift+Enter starts a new line.",
        }
    }

    fn cursor(&self) -> egui::CursorIcon {
        egui::CursorIcon::Text
    }

    fn is_spent(&self) -> bool {
        self.is_done
    }

    fn has_draft(&self) -> bool {
        self.pin.is_some()
    }
}

fn text_under(session: &Session, at: egui::Pos2) -> Option<usize> {
    session.shape_under(at).filter(|&shape| session.drawing().shape(shape).is_ok_and(|shape| shape.text().is_some()))
}
