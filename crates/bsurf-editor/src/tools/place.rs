//! Placing text or an SVG drawing.

use std::sync::Arc;

use bsurf::{Art, Placement, SurfacePoint};
use bsurf_io::Imported;

use super::{Input, Tool};
use crate::overlay::Overlay;
use crate::session::Session;

/// What is to be placed, and how.
pub struct Stamp {
    pub text: String,
    pub font: String,
    /// The name of the SVG that is placed instead of the text.
    pub svg: Option<String>,
    /// `None` until it is set from the view.
    pub size: Option<f64>,
    pub degrees: f64,
    pub problem: Option<String>,
    art: Option<Arc<Art>>,
    at: Option<SurfacePoint>,
}

impl Default for Stamp {
    fn default() -> Self {
        Self {
            text: "Text".into(),
            font: String::new(),
            svg: None,
            size: None,
            degrees: 0.0,
            problem: None,
            art: None,
            at: None,
        }
    }
}

impl Stamp {
    pub fn set_svg(&mut self, session: &mut Session, name: String, imported: Imported) {
        session.messages.extend(imported.warnings);
        (self.svg, self.art, self.problem) = (Some(name), Some(Arc::new(imported.art)), None);
    }

    /// Takes up the text and font as they now are.
    pub fn set_text(&mut self) {
        let outlines = bsurf_io::text_art(&self.text, Some(self.font.trim()).filter(|font| !font.is_empty()));
        self.problem = outlines
            .as_ref()
            .map_or_else(|error| Some(error.to_string()), |imported| imported.warnings.first().cloned());
        (self.svg, self.art) = (None, outlines.ok().map(|imported| Arc::new(imported.art)));
    }

    /// Shows the art where the pointer last was on the mesh, or else in the middle of the view.
    /// Returns the number of its shapes.
    pub fn preview(&mut self, session: &mut Session) -> usize {
        if self.art.is_none() && self.problem.is_none() {
            self.set_text();
        }
        self.at = self.at.or_else(|| session.point_under(session.camera.rect.center()));
        let (Some(art), Some(at)) = (self.art.clone(), self.at) else {
            session.cancel_preview();
            return 0;
        };
        let fitting = (0.3 * session.camera.scale * f64::from(session.camera.rect.size().min_elem()))
            .min(0.3 * session.surface().size());
        let mut placement = Placement::default();
        (placement.at, placement.up) = (Some(at), Some(session.camera.axes().y_axis));
        (placement.size, placement.angle) = (Some(*self.size.get_or_insert(fitting)), self.degrees.to_radians());
        let count = art.shapes().len();
        session.preview(move |surface, drawing| {
            art.place(surface, placement).map(|placed| _ = drawing.append(&placed.drawing))
        });
        count
    }
}

#[derive(Default)]
pub struct Place {
    placed: bool,
}

impl Tool for Place {
    fn handle(&mut self, session: &mut Session, stamp: &mut Stamp, input: Input) {
        match input {
            Input::Move(at, _) | Input::Press { at, .. } => {
                if let Some(point) = session.point_under(at) {
                    stamp.at = Some(point);
                    stamp.preview(session);
                }
            }
            Input::Release(at) if session.point_under(at).is_none() => {}
            Input::Release(_) | Input::Enter => {
                let first = session.drawing().shapes().len();
                let count = stamp.preview(session);
                session.select(first..first + count);
                session.commit_preview();
                self.placed = count > 0;
            }
            Input::Escape => {
                session.cancel_preview();
                self.placed = true;
            }
            Input::Leave => {}
        }
    }

    fn draw(&self, _: &mut Overlay) {}

    fn hint(&self) -> &'static str {
        "Click to place. [ and ] turn it, comma and period size it. Type the text on the right, or import an SVG with Ctrl+I."
    }

    fn is_spent(&self) -> bool {
        self.placed
    }
}
