//! Placing text or an SVG drawing.

use std::path::PathBuf;
use std::sync::Arc;

use bsurf::{Art, DVec3, Map, Placement, Spline, Text};
use bsurf_io::SvgOptions;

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

/// Where SVG art comes from, so that it can be read again with other options.
#[derive(Clone)]
pub enum Svg {
    File(PathBuf),
    Pasted(String),
}

impl Svg {
    pub fn name(&self) -> String {
        match self {
            Self::File(path) => path.file_name().unwrap_or_default().to_string_lossy().into(),
            Self::Pasted(_) => "the pasted SVG".into(),
        }
    }
}

/// What is to be placed, and how.
pub struct Stamp {
    pub text: Text,
    /// What is placed instead of the text.
    pub svg: Option<Svg>,
    pub svg_options: SvgOptions,
    pub true_size: bool,
    /// Of SVG art, and `None` until it is set from the view.
    pub size: Option<f64>,
    /// Of text, likewise.
    pub letter_height: Option<f64>,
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
            text: Text::new("Text"),
            svg: None,
            svg_options: SvgOptions::default(),
            true_size: false,
            size: None,
            letter_height: None,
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
    /// Returns whether it could be read.
    pub fn set_svg(&mut self, session: &mut Session, svg: Svg) -> bool {
        let read = match &svg {
            Svg::File(path) => self.svg_options.read(path),
            Svg::Pasted(text) => self.svg_options.parse(text, "Pasted"),
        };
        let Ok(imported) = read.map_err(|error| session.messages.push(error.to_string())) else { return false };
        session.messages.extend(imported.warnings);
        self.svg = Some(svg);
        self.art = Some(Arc::new(imported.art));
        self.problem = None;
        true
    }

    pub fn scale(&mut self, factor: f64) {
        if let Some(length) = if self.svg.is_some() { &mut self.size } else { &mut self.letter_height } {
            *length *= factor;
        }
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
        let outlines = bsurf_io::typeset(&self.text);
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
        placement.millimetres = Some(session.model.millimetres());
        placement.angle = self.degrees.to_radians();
        placement.map = if self.lie == Lie::Polar { Map::Polar } else { Map::Relaxed };
        placement.around = (self.lie == Lie::Level).then_some(if session.camera.z_up { DVec3::Z } else { DVec3::Y });
        placement.repeat = self.repeat.filter(|_| self.has_guide());
        let size = *self.size.get_or_insert(fitting);
        // That makes a word of four letters about as wide as art would be.
        let letter_height = *self.letter_height.get_or_insert(0.3 * fitting);
        match (placement.repeat, &self.svg) {
            (Some(_), _) => {}
            (None, None) => placement.letter_height = Some(letter_height),
            (None, Some(_)) if self.true_size => placement.true_size = true,
            (None, Some(_)) => placement.size = Some(size),
        }
        let guide = self.guide.clone().filter(|_| self.lie == Lie::AlongCurve);
        let copies = placement.repeat.filter(|_| art.text().is_none()).unwrap_or(1);
        let count = art.shapes().len() * copies as usize;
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
