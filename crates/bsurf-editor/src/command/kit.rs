//! The modes, and the settings that last from one use of a tool to the next.

use bsurf::{Color, Crease, DVec2, Depth, Edge, Fill, FillRule, Relief, Role, Stroke, Style, Text};
use egui::Key;

use crate::session::Session;

/// That of text, so that nothing asks for a second filament unless the user does.
const INK: Color = Color([0x1f, 0x3a, 0x5f, 255]);
/// Three layers of a usual print, in millimetres.
const USUAL_DEPTH: f64 = 0.6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Select,
    Nodes,
    Text,
    Figure(Form),
    Draw(Nib),
    /// As drawing, but of cut lines.
    Cut(Nib),
    Align,
    Symmetry,
    Measure,
    /// Choosing a curve for the selection to follow.
    Guide,
    /// Dropping pieces of a cut.
    Pieces,
    /// Placing the pins between them.
    Pins,
    /// Picks where a flat pattern is slit.
    Slit,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Nib {
    Pen,
    Through,
    Pencil,
    Ridge,
    /// Only for cuts.
    Section,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Rectangle,
    Ellipse,
    Polygon,
}

pub const TOOL_KEYS: [(Key, Kind, &str); 14] = [
    (Key::S, Kind::Select, "Select"),
    (Key::N, Kind::Nodes, "Nodes"),
    (Key::T, Kind::Text, "Text"),
    (Key::R, Kind::Figure(Form::Rectangle), "Rectangle"),
    (Key::E, Kind::Figure(Form::Ellipse), "Ellipse"),
    (Key::O, Kind::Figure(Form::Polygon), "Polygon"),
    (Key::B, Kind::Draw(Nib::Pen), "Pen"),
    (Key::U, Kind::Draw(Nib::Through), "Smooth curve through points"),
    (Key::P, Kind::Draw(Nib::Pencil), "Freehand"),
    (Key::G, Kind::Draw(Nib::Ridge), "Follow a ridge or a groove"),
    (Key::D, Kind::Cut(Nib::Through), "Cut"),
    (Key::L, Kind::Align, "Align"),
    (Key::Y, Kind::Symmetry, "Symmetry"),
    (Key::M, Kind::Measure, "Measure"),
];

/// What a click draws. A drag sets the lengths and the angle itself.
#[derive(Clone, Copy, PartialEq)]
pub struct Sizes {
    /// For a polygon, x is the diameter through its corners.
    pub size: DVec2,
    pub degrees: f64,
    pub sides: u32,
}

#[derive(Clone, PartialEq)]
pub struct Kit {
    /// What new shapes do.
    pub role: Role,
    /// Of new curves, and of new figures.
    pub line: Style,
    pub area: Style,
    /// The setting of new text.
    pub text: Text,
    /// `None` until it is chosen, and meanwhile it suits the view.
    pub letter_height: Option<f64>,
    /// The font files that were opened.
    pub fonts: Vec<String>,
    pub sizes: Sizes,
    pub crease: Crease,
    /// How far from an edge the selection is put, if it is to move there at all.
    pub margin: Option<f64>,
    /// Whether it is turned to lie along that edge.
    pub turns: bool,
}

impl Kit {
    pub fn new(session: &Session) -> Self {
        let round = |share: f64| session.units().round_number(share * session.surface().size());
        let depth = USUAL_DEPTH.min(round(0.02) * session.model().millimetres());
        let [line, area] = [
            Style::new(Some(Stroke::new(INK, round(0.007))), None),
            Style::new(None, Some(Fill::new(INK, FillRule::NonZero))),
        ]
        .map(|mut style| {
            style.relief = Relief::Share(1.0);
            style
        });
        Self {
            role: Role::Engrave(Depth::new(depth, Edge::Square)),
            line,
            area,
            text: Text::new(""),
            letter_height: None,
            fonts: Vec::new(),
            sizes: Sizes { size: DVec2::splat(round(0.1)), degrees: 0.0, sides: 6 },
            crease: Crease::Ridge,
            margin: Some(round(0.02)),
            turns: false,
        }
    }

    pub fn letter_height(&self, session: &Session) -> f64 {
        // That makes a word of five letters about as wide as new art is.
        self.letter_height.unwrap_or_else(|| session.units().round_number(0.25 * session.usual_size()))
    }

    /// After the model was scaled.
    pub fn scale(&mut self, factor: f64) {
        for style in [&mut self.line, &mut self.area] {
            style.stroke.iter_mut().for_each(|stroke| stroke.width *= factor);
        }
        self.letter_height.iter_mut().chain(&mut self.margin).for_each(|length| *length *= factor);
        self.sizes.size *= factor;
    }
}
