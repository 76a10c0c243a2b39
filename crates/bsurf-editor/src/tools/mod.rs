//! The tools, each a small machine that turns pointer events into edits.

mod nodes;
mod pen;
mod pencil;
mod place;
mod select;

use bsurf::{Drawing, Shape, Spline, Style};
use eframe::egui::{CursorIcon, Key, Modifiers, Pos2};

use crate::overlay::Overlay;
use crate::session::Session;
pub use place::{Lie, Stamp, Svg};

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

pub trait Tool {
    fn handle(&mut self, session: &mut Session, stamp: &mut Stamp, input: Input);
    fn draw(&self, overlay: &mut Overlay);
    fn hint(&self) -> &'static str;

    fn cursor(&self) -> CursorIcon {
        CursorIcon::Crosshair
    }

    /// Whether the tool has done its job, and hands over to selecting.
    fn is_spent(&self) -> bool {
        false
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Select,
    Nodes,
    Pen,
    Through,
    Pencil,
    Place,
}

impl Kind {
    pub const ALL: [(Self, &str, Key); 6] = [
        (Self::Select, "Select", Key::S),
        (Self::Nodes, "Nodes", Key::N),
        (Self::Pen, "Pen", Key::B),
        (Self::Through, "Through", Key::U),
        (Self::Pencil, "Pencil", Key::P),
        (Self::Place, "Text / SVG", Key::T),
    ];

    pub fn tool(self) -> Box<dyn Tool> {
        match self {
            Self::Select => Box::<select::Select>::default(),
            Self::Nodes => Box::<nodes::Nodes>::default(),
            Self::Pen => Box::new(pen::Pen::new(false)),
            Self::Through => Box::new(pen::Pen::new(true)),
            Self::Pencil => Box::<pencil::Pencil>::default(),
            Self::Place => Box::<place::Place>::default(),
        }
    }
}

fn add_path(drawing: &mut Drawing, style: Style, spline: Spline) -> usize {
    drawing.add_shape(Shape::new(format!("Path {}", drawing.shapes().len() + 1), style, [spline]))
}
