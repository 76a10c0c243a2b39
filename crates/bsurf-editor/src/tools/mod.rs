//! The tools, each a small machine that turns pointer events into commands. One of them is the editor's mode.

mod align;
mod figure;
mod frame;
mod measure;
mod nodes;
mod pen;
mod pencil;
mod picking;
mod pins;
mod ridge;
mod section;
mod select;
mod sketch;
mod typing;

use bsurf::{AnchorRef, Place, Role, Shape, Spline, Style, SurfacePoint};
use bsurf_io::display::PALETTE;
use egui::{CursorIcon, Pos2};

use crate::command::{Command, Input, Kind, Kit, Nib};
use crate::overlay::Overlay;
use crate::session::{Caret, Centre, Pointing, Selection, Session, Snap, Step, Target, Work};
pub use nodes::move_anchors;
pub use select::has_hold;
pub use typing::{Typing, placing_at, retyping};

/// A press that moves less than this many points is a click.
const CLICK: f32 = 4.0;

pub trait Tool {
    fn handle(&mut self, hand: &mut Hand, input: Input);
    fn hint(&self, session: &Session) -> &'static str;

    fn draw(&self, _overlay: &mut Overlay) {}

    fn cursor(&self) -> CursorIcon {
        CursorIcon::Crosshair
    }

    /// Tidies up, as the mode ends.
    fn finish(&mut self, _hand: &mut Hand) {}

    /// Whether it is in the middle of something that Enter would end.
    fn is_under_way(&self, _session: &Session) -> bool {
        false
    }

    /// Takes back the last point of what is being drawn. Returns whether there was any.
    fn erase(&mut self, _hand: &mut Hand) -> bool {
        false
    }

    /// Whether letters are text to it, and no shortcuts.
    fn takes_text(&self) -> bool {
        false
    }

    fn caret(&self, _session: &Session) -> Option<Caret> {
        None
    }

    /// Whether it wants the pieces of a cut shown apart.
    fn draws_apart(&self) -> bool {
        false
    }

    /// Whether it draws a sketch in place of the selection.
    fn is_sketching(&self, _session: &Session) -> bool {
        false
    }
}

pub fn tool(kind: Kind, session: &Session) -> Box<dyn Tool> {
    let is_cut = matches!(kind, Kind::Cut(_));
    match kind {
        Kind::Select => Box::<select::Select>::default(),
        Kind::Nodes => Box::<nodes::Nodes>::default(),
        Kind::Text => Box::new(Typing::new(session)),
        Kind::Figure(form) => Box::new(figure::Figure::new(form)),
        Kind::Draw(nib) | Kind::Cut(nib) => match nib {
            Nib::Pen | Nib::Through => Box::new(pen::Pen::new(nib == Nib::Through, is_cut)),
            Nib::Pencil => Box::new(pencil::Pencil::new(is_cut)),
            Nib::Ridge => Box::new(ridge::Ridge::new(is_cut)),
            Nib::Section => Box::<section::Section>::default(),
        },
        Kind::Align => Box::<align::Align>::default(),
        Kind::Symmetry => Box::new(picking::Centring),
        Kind::Guide => Box::new(picking::Guiding),
        Kind::Pieces => Box::new(picking::Dropping),
        Kind::Pins => Box::<pins::Pinning>::default(),
        Kind::Slit => Box::new(picking::Slitting),
        Kind::Measure => Box::<measure::Measure>::default(),
    }
}

/// What a tool has while it handles one input: the session to read, and what it wants done.
pub struct Hand<'a> {
    pub session: &'a Session,
    pub kit: &'a Kit,
    pub commands: Vec<Command>,
    pub pointing: Pointing,
    /// One that is being dragged out, and must not catch its own corners.
    own_shape: Option<usize>,
}

impl std::ops::Deref for Hand<'_> {
    type Target = Session;

    fn deref(&self) -> &Session {
        self.session
    }
}

impl<'a> Hand<'a> {
    pub fn new(session: &'a Session, kit: &'a Kit) -> Self {
        Self { session, kit, commands: Vec::new(), pointing: Pointing::default(), own_shape: None }
    }

    fn send(&mut self, command: impl Into<Command>) {
        self.commands.push(command.into());
    }

    fn select(&mut self, selection: Selection) {
        self.send(Command::Select(selection));
    }

    fn retract(&mut self, step: Step) {
        self.send(Command::Retract(step));
    }

    /// The point under the pointer, or one that it snaps to. `is_held` tells the anchors that are being moved.
    fn snapped_point(&mut self, at: Pos2, is_held: impl Fn(AnchorRef) -> bool) -> Option<SurfacePoint> {
        self.pointing.snapped = self.snap(at, Target::ALL, is_held).filter(|snap| snap.point.is_some());
        self.pointing.snapped.and_then(|snap| snap.point).or_else(|| self.point_under(at))
    }

    /// A place of these kinds near the pointer, which may be in the air.
    fn snapped_centre(&mut self, at: Pos2, targets: &[Target], size: f64) -> Option<Centre> {
        self.pointing.snapped = self.snap(at, targets, |own| Some(own.shape) == self.own_shape);
        let Snap { position, normal, point, .. } = self.pointing.snapped?;
        Some(Centre { place: point.map_or(Place::Position(position), Place::Point), position, normal, size })
    }

    /// The same of any kind, or else the point under the pointer.
    fn snapped_or_under(&mut self, at: Pos2) -> Option<Centre> {
        self.snapped_centre(at, Target::ALL, 0.0).or_else(|| Some(self.centre_at(self.point_under(at)?, 0.0)))
    }
}

/// What new curves are given.
#[derive(Clone, Copy)]
struct Brush {
    style: Style,
    role: Role,
}

impl Brush {
    fn new(kit: &Kit, is_cut: bool) -> Self {
        let mut style = kit.line;
        if is_cut {
            style.fill = None;
            style.stroke = Some(bsurf::Stroke::new(PALETTE[0], style.stroke.map_or(0.0, |own| own.width / 3.0)));
        }
        Self { style, role: if is_cut { Role::CutLine } else { kit.role } }
    }

    fn add_path(self, work: &mut Work, spline: Spline) -> bsurf_io::Result<()> {
        let name = if self.role == Role::CutLine { "Cut" } else { "Path" };
        let mut shape = Shape::new(format!("{name} {}", work.drawing.shapes().len() + 1), self.style, [spline]);
        shape.role = Some(self.role);
        let index = work.drawing.add_shape(shape);
        Ok(work.adopt(index..index + 1)?)
    }
}
