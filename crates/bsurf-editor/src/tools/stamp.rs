//! Text or an SVG drawing that is about to be placed.

use std::path::PathBuf;
use std::sync::Arc;

use bsurf::{Art, Color, Map, Placement, Spline, Text};
use bsurf_io::SvgOptions;

use crate::centre::Centre;
use crate::measures::angle_between;
use crate::session::Session;
use crate::snap::Target;

/// It shows the size and the place until something is typed, and is never placed.
const PLACEHOLDER: &str = "Text";
const PLACEHOLDER_COLOR: Color = Color([90, 100, 120, 130]);

/// How art lies on the surface.
#[derive(Clone, Copy, PartialEq)]
pub enum Lie {
    Sticker,
    Level,
    AlongCurve,
    Arc,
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
    /// Whether it is the text that is placed, or else the SVG drawing.
    pub is_text: bool,
    pub svg: Option<Svg>,
    pub svg_options: SvgOptions,
    pub true_size: bool,
    /// Of SVG art, and `None` until it is set from the view.
    pub size: Option<f64>,
    /// Of text, likewise.
    pub letter_height: Option<f64>,
    /// From the upright. Until it is set, the quarter turn that is nearest to upright on the screen.
    pub degrees: Option<f64>,
    pub lie: Lie,
    /// The number of copies that fill a guide, if it is to be filled.
    pub repeat: Option<u32>,
    /// Of the arc, and `None` until it is set from the view.
    pub radius: Option<f64>,
    pub is_mirrored: bool,
    /// The curve that was selected when the tool was taken up.
    pub guide: Option<Spline>,
    pub problem: Option<String>,
    pub at: Option<Centre>,
    /// Whether it has stopped following the pointer.
    pub is_pinned: bool,
    lettering: Option<Arc<Art>>,
    art: Option<Arc<Art>>,
}

impl Default for Stamp {
    fn default() -> Self {
        Self {
            text: Text::new(""),
            is_text: true,
            is_pinned: false,
            lettering: None,
            svg: None,
            svg_options: SvgOptions::default(),
            true_size: false,
            size: None,
            letter_height: None,
            degrees: None,
            lie: Lie::Sticker,
            repeat: None,
            radius: None,
            is_mirrored: false,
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
        if let Some(length) = if self.is_text { &mut self.letter_height } else { &mut self.size } {
            *length *= factor;
        }
    }

    /// For a new use of the text tool, or else of that for art.
    pub fn take_up(&mut self, session: &Session, is_text: bool) {
        self.is_text = is_text;
        self.is_pinned = false;
        self.problem = None;
        if is_text {
            self.text.string.clear();
            self.set_text();
        }
        let selected = session.shapes.first().and_then(|&shape| session.drawing().shape(shape).ok());
        self.guide = selected.and_then(|shape| shape.splines.iter().find(|spline| spline.segment_count() > 0)).cloned();
        if self.guide.is_none() && self.lie == Lie::AlongCurve {
            self.lie = Lie::Sticker;
        }
    }

    pub fn has_guide(&self) -> bool {
        matches!(self.lie, Lie::Level | Lie::AlongCurve)
    }

    /// Whether it follows a line that copies can fill.
    pub fn can_be_filled(&self) -> bool {
        self.has_guide() || self.lie == Lie::Arc
    }

    pub fn is_blank(&self) -> bool {
        self.is_text && self.text.string.trim().is_empty()
    }

    /// Goes to the pointer. Returns whether that is on the mesh, or over a hole in it.
    pub fn follow(&mut self, session: &mut Session, pointer: egui::Pos2) -> bool {
        let size = self.size.unwrap_or(0.3 * session.surface().size());
        let found = session.snapped_centre(pointer, &[Target::Centre], size).or_else(|| match self.at {
            Some(last) => session.centre_under(pointer, &Centre { size, ..last }),
            None => session.point_under(pointer).map(|point| session.centre_at(point, size)),
        });
        self.at = found.or(self.at);
        found.is_some()
    }

    /// Takes up the text and font as they now are.
    pub fn set_text(&mut self) {
        let mut text = self.text.clone();
        if self.is_blank() {
            text.string = PLACEHOLDER.into();
        }
        let outlines = bsurf_io::typeset(&text);
        self.problem = outlines
            .as_ref()
            .map_or_else(|error| Some(error.to_string()), |imported| imported.warnings.first().cloned());
        let mut art = outlines.ok().map(|imported| imported.art);
        let shape = art.as_mut().filter(|_| self.is_blank()).and_then(|art| art.shape_mut(0).ok());
        if let Some(fill) = shape.and_then(|shape| shape.style.fill.as_mut()) {
            fill.color = PLACEHOLDER_COLOR;
        }
        self.lettering = art.map(Arc::new);
    }

    /// The turn that it has now, in degrees.
    pub fn turn(&self, session: &Session) -> f64 {
        let to_screen = |at: Centre| {
            let angle = angle_between(session.camera.top_on(at.normal), session.camera.axes().y_axis, at.normal);
            (angle.to_degrees() / 90.0).round() * 90.0 + 0.0
        };
        self.degrees.or(self.at.filter(|_| !self.has_guide()).map(to_screen)).unwrap_or(0.0)
    }

    fn placement(&mut self, session: &Session, at: Centre) -> Placement {
        let camera = &session.camera;
        let fitting =
            (0.3 * camera.scale * f64::from(camera.rect.size().min_elem())).min(0.3 * session.surface().size());
        let mut placement = Placement::default();
        placement.centre = Some(at.position);
        placement.facing = Some(at.normal);
        placement.up = Some(camera.top_for(at.normal));
        placement.millimetres = Some(session.model.millimetres());
        placement.angle = self.turn(session).to_radians();
        placement.map = if self.lie == Lie::Polar { Map::Polar } else { Map::Relaxed };
        placement.around = (self.lie == Lie::Level).then_some(camera.vertical());
        placement.repeat = self.repeat.filter(|_| self.can_be_filled());
        placement.mirror = self.is_mirrored;
        let radius = *self.radius.get_or_insert(session.units().round_number(0.7 * fitting));
        placement.arc = (self.lie == Lie::Arc).then_some(radius);
        let size = *self.size.get_or_insert(fitting);
        // That makes a word of four letters about as wide as art would be.
        let letter_height = *self.letter_height.get_or_insert(session.units().round_number(0.3 * fitting));
        match placement.repeat {
            Some(_) => {}
            None if self.is_text => placement.letter_height = Some(letter_height),
            None if self.true_size => placement.true_size = true,
            None => placement.size = Some(size),
        }
        placement
    }

    /// Shows the art where the pointer last was on the mesh, or else in the middle of the view.
    /// Returns the number of its shapes.
    pub fn preview(&mut self, session: &mut Session) -> usize {
        if self.at.is_none() {
            self.follow(session, session.camera.rect.center());
            session.snapped = None;
        }
        let art = if self.is_text { self.lettering.clone() } else { self.art.clone() };
        let (Some(art), Some(at)) = (art.filter(|_| !(self.is_pinned && self.is_blank())), self.at) else {
            session.cancel_preview();
            return 0;
        };
        let placement = self.placement(session, at);
        let guide = self.guide.clone().filter(|_| self.lie == Lie::AlongCurve);
        let copies = placement.repeat.filter(|_| !self.is_text).unwrap_or(1);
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

    /// Puts it into the drawing and selects it, unless nothing was typed.
    pub fn place(&mut self, session: &mut Session) {
        // An earlier preview must not stand in for one that fails.
        session.cancel_preview();
        if !self.is_blank() {
            let first = session.drawing().shapes().len();
            let count = self.preview(session);
            session.select(first..first + count);
            session.commit_preview();
        }
    }
}
