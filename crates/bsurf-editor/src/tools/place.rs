//! Placing text or an SVG drawing.

use std::sync::Arc;

use bsurf::{Art, DVec3, Map, Placement, Spline};
use bsurf_io::Imported;

use super::{Input, Tool};
use crate::centre::Centre;
use crate::overlay::Overlay;
use crate::session::Session;

/// How art lies on the surface.
#[derive(Clone, Copy, PartialEq)]
pub enum Lie {
    Sticker,
    Level,
    AlongCurve,
    Polar,
}

/// What is to be placed, and how.
pub struct Stamp {
    pub text: String,
    pub font: String,
    /// The name of the SVG that is placed instead of the text.
    pub svg: Option<String>,
    /// `None` until it is set from the view.
    pub size: Option<f64>,
    pub degrees: f64,
    pub lie: Lie,
    /// The number of copies that fill a guide, if it is to be filled.
    pub repeat: Option<u32>,
    /// The curve that was selected when the tool was taken up.
    pub guide: Option<Spline>,
    pub problem: Option<String>,
    art: Option<Arc<Art>>,
    at: Option<Centre>,
}

impl Default for Stamp {
    fn default() -> Self {
        Self {
            text: "Text".into(),
            font: String::new(),
            svg: None,
            size: None,
            degrees: 0.0,
            lie: Lie::Sticker,
            repeat: None,
            guide: None,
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

    pub fn take_guide(&mut self, session: &Session) {
        let selected = session.shapes.first().and_then(|&shape| session.drawing().shape(shape).ok());
        self.guide = selected.and_then(|shape| shape.splines.iter().find(|spline| spline.segment_count() > 0)).cloned();
        if self.guide.is_none() && self.lie == Lie::AlongCurve {
            self.lie = Lie::Sticker;
        }
    }

    pub fn has_guide(&self) -> bool {
        matches!(self.lie, Lie::Level | Lie::AlongCurve)
    }

    /// Goes to the pointer. Returns whether that is on the mesh, or over a hole in it.
    fn follow(&mut self, session: &Session, pointer: eframe::egui::Pos2) -> bool {
        let size = self.size.unwrap_or(0.3 * session.surface().size());
        let found = match self.at {
            Some(last) => session.centre_under(pointer, &Centre { size, ..last }),
            None => session.point_under(pointer).map(|point| session.centre_at(point, size)),
        };
        self.at = found.or(self.at);
        found.is_some()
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
        if self.at.is_none() {
            self.follow(session, session.camera.rect.center());
        }
        let (Some(art), Some(at)) = (self.art.clone(), self.at) else {
            session.cancel_preview();
            return 0;
        };
        let fitting = (0.3 * session.camera.scale * f64::from(session.camera.rect.size().min_elem()))
            .min(0.3 * session.surface().size());
        let mut placement = Placement::default();
        placement.centre = Some(at.position);
        placement.facing = Some(session.camera.axes().z_axis);
        placement.up = Some(session.camera.axes().y_axis);
        placement.angle = self.degrees.to_radians();
        placement.map = if self.lie == Lie::Polar { Map::Polar } else { Map::Relaxed };
        placement.around = (self.lie == Lie::Level).then_some(if session.camera.z_up { DVec3::Z } else { DVec3::Y });
        placement.repeat = self.repeat.filter(|_| self.has_guide());
        placement.size = Some(*self.size.get_or_insert(fitting)).filter(|_| placement.repeat.is_none());
        let guide = self.guide.clone().filter(|_| self.lie == Lie::AlongCurve);
        let count = art.shapes().len() * placement.repeat.unwrap_or(1) as usize;
        session.preview_art(move |surface, drawing| {
            let mut art = Art::clone(&art);
            art.scheme = drawing.scheme;
            let placed = match &guide {
                Some(guide) => art.place_along(surface, guide, placement)?,
                None => art.place(surface, placement)?,
            };
            drawing.append(&placed.drawing);
            Ok(placed.distortion)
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
                if stamp.follow(session, at) {
                    stamp.preview(session);
                }
            }
            Input::Release(at) if !stamp.follow(session, at) => {}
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
