//! The tools, each a small machine that turns pointer events into edits.

mod align;
mod figure;
mod measure;
mod nodes;
mod pen;
mod pencil;
mod place;
mod ridge;
mod select;
mod stamp;
mod symmetry;

use bsurf::{Crease, Drawing, Shape, Spline, Style, Symmetry};
use egui::{CursorIcon, Key, Modifiers, Pos2};

use crate::overlay::Overlay;
use crate::session::Session;
pub use figure::{Form, Sizes};
pub use nodes::move_anchors;
pub use stamp::{Lie, Stamp, Svg};
pub use symmetry::set_symmetry;

/// A press that moves less than this many points is a click.
const CLICK: f32 = 4.0;

#[derive(Clone, Copy)]
pub enum Input {
    Move(Pos2, Modifiers),
    Press {
        at: Pos2,
        modifiers: Modifiers,
        double: bool,
    },
    Release(Pos2),
    /// The pointer has left the viewport.
    Leave,
    Enter,
    Escape,
}

/// The tools' settings, which last from one use to the next.
pub struct Kit {
    pub stamp: Stamp,
    pub sizes: Sizes,
    pub crease: Crease,
    /// How far from an edge the selection is put, if it is to move there at all.
    pub gap: Option<f64>,
}

impl Kit {
    pub fn new(session: &Session) -> Self {
        let round = |share: f64| session.units().round_number(share * session.surface().size());
        Self { stamp: Stamp::default(), sizes: Sizes::new(round(0.1)), crease: Crease::Ridge, gap: Some(round(0.02)) }
    }
}

pub trait Tool {
    fn handle(&mut self, session: &mut Session, kit: &mut Kit, input: Input);
    fn draw(&self, overlay: &mut Overlay);
    fn hint(&self) -> &'static str;

    fn cursor(&self) -> CursorIcon {
        CursorIcon::Crosshair
    }

    /// Whether the tool has done its job, and hands over to selecting.
    fn is_spent(&self) -> bool {
        false
    }

    /// Whether it holds work that only Enter would put into the drawing.
    fn has_draft(&self) -> bool {
        false
    }

    /// Takes back the last point of what is being drawn. Returns whether there was any.
    fn erase(&mut self, _session: &mut Session, _kit: &Kit) -> bool {
        false
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Select,
    Nodes,
    Text,
    Art,
    Pen,
    Through,
    Pencil,
    Figure(Form),
    Ridge,
    Align,
    Symmetry,
    Measure,
}

pub struct Listing {
    pub kind: Kind,
    pub name: &'static str,
    pub key: Key,
    pub purpose: &'static str,
}

const fn listing(kind: Kind, name: &'static str, key: Key, purpose: &'static str) -> Listing {
    Listing { kind, name, key, purpose }
}

pub const TOOLS: [Listing; 14] = [
    listing(Kind::Select, "Select", Key::S, "Move, scale and turn shapes"),
    listing(Kind::Nodes, "Nodes", Key::N, "Edit anchors and handles, and bend segments"),
    listing(Kind::Text, "Text", Key::T, "Type on the surface"),
    listing(Kind::Art, "SVG art", Key::I, "Place a logo or a drawing"),
    listing(Kind::Pen, "Pen", Key::B, "Draw lines and Bézier curves"),
    listing(Kind::Through, "Through", Key::U, "Draw a smooth curve through points"),
    listing(Kind::Pencil, "Pencil", Key::P, "Draw freehand"),
    listing(Kind::Figure(Form::Rectangle), "Rectangle", Key::R, "Draw rectangles and squares"),
    listing(Kind::Figure(Form::Ellipse), "Ellipse", Key::E, "Draw ellipses and circles"),
    listing(Kind::Figure(Form::Polygon), "Polygon", Key::O, "Draw regular polygons"),
    listing(Kind::Ridge, "Ridge", Key::G, "Follow a ridge or a valley between clicks"),
    listing(Kind::Align, "Align", Key::L, "Line the selection up with an edge, or centre it on a face"),
    listing(Kind::Symmetry, "Symmetry", Key::Y, "Mirror and repeat what is drawn about a centre"),
    listing(Kind::Measure, "Measure", Key::M, "Measure between two points"),
];

impl Kind {
    pub fn tool(self) -> Box<dyn Tool> {
        match self {
            Self::Select => Box::<select::Select>::default(),
            Self::Nodes => Box::<nodes::Nodes>::default(),
            Self::Text => Box::<place::Type>::default(),
            Self::Art => Box::<place::Place>::default(),
            Self::Pen => Box::new(pen::Pen::new(false)),
            Self::Through => Box::new(pen::Pen::new(true)),
            Self::Pencil => Box::<pencil::Pencil>::default(),
            Self::Figure(form) => Box::new(figure::Figure::new(form)),
            Self::Ridge => Box::<ridge::Ridge>::default(),
            Self::Align => Box::<align::Align>::default(),
            Self::Symmetry => Box::new(symmetry::Centring),
            Self::Measure => Box::<measure::Measure>::default(),
        }
    }
}

/// What new shapes are given.
#[derive(Clone, Copy)]
struct Brush {
    style: Style,
    symmetry: Option<Symmetry>,
}

impl Brush {
    fn of(session: &Session) -> Self {
        Self { style: session.style, symmetry: session.symmetry }
    }

    fn add_path(self, drawing: &mut Drawing, spline: Spline) {
        let mut shape = Shape::new(format!("Path {}", drawing.shapes().len() + 1), self.style, [spline]);
        shape.symmetry = self.symmetry;
        drawing.add_shape(shape);
    }
}
