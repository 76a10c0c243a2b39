//! Rectangles, ellipses and regular polygons.

use std::f64::consts::{FRAC_PI_2, TAU};

use bsurf::{Anchor, Art, DVec2, DVec3, Place, Placement, Shape, Spline};
use egui::{Modifiers, Pos2};

use super::{Brush, CLICK, Input, Kit, Tool};
use crate::centre::Centre;
use crate::overlay::Overlay;
use crate::session::Session;
use crate::snap::{Target, round_angle};

/// The length of a handle for a quarter of the unit circle.
const QUARTER_HANDLE: f64 = 0.551_915;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Rectangle,
    Ellipse,
    Polygon,
}

/// What a click draws. A drag sets the lengths and the angle itself.
#[derive(Clone, Copy, PartialEq)]
pub struct Sizes {
    /// For a polygon, x is the diameter through its corners.
    pub size: DVec2,
    pub degrees: f64,
    pub sides: u32,
}

impl Sizes {
    pub fn new(side: f64) -> Self {
        Self { size: DVec2::splat(side), degrees: 0.0, sides: 6 }
    }
}

impl Form {
    /// About the origin.
    fn spline(self, Sizes { size, sides, .. }: Sizes) -> Spline<DVec2> {
        let half = size / 2.0;
        let axes = [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y];
        let anchors: Vec<_> = match self {
            Self::Rectangle => axes.map(|way| Anchor::corner((way + way.perp()) * half)).into(),
            Self::Ellipse => {
                let anchor = |way: DVec2| {
                    let [before, after] = [-QUARTER_HANDLE, QUARTER_HANDLE].map(|reach| way + way.perp() * reach);
                    Anchor::new(before * half, way * half, after * half, true)
                };
                axes.map(anchor).into()
            }
            Self::Polygon => {
                let corner = |index| DVec2::from_angle(FRAC_PI_2 + TAU * f64::from(index) / f64::from(sides)) * half.x;
                (0..sides).map(corner).map(Anchor::corner).collect()
            }
        };
        Spline::new(anchors, true)
    }

    fn preview(self, session: &mut Session, centre: Centre, sizes: Sizes) {
        let Brush { style, symmetry } = Brush::of(session);
        let name = format!("{self:?} {}", session.drawing().shapes().len() + 1);
        let mut art = Art::default();
        let mut shape = Shape::new(name, style, [self.spline(sizes)]);
        shape.symmetry = symmetry;
        art.add_shape(shape);
        let Some([low, high]) = art.bounds() else { return };
        let [right, up] = session.upright_axes(centre.normal);
        let angle = sizes.degrees.to_radians();
        // Art is placed by the middle of its box, which is not that of a triangle.
        let middle = DVec2::from_angle(angle).rotate(low.midpoint(high));
        let mut placement = Placement::default();
        placement.centre = Some(centre.position + right * middle.x + up * middle.y);
        placement.facing = Some(centre.normal);
        placement.up = Some(session.camera.top_for(centre.normal));
        placement.angle = angle;
        placement.size = Some((high - low).max_element());
        session.preview_art(move |surface, drawing| {
            art.scheme = drawing.scheme;
            let placed = art.place(surface, placement)?;
            drawing.append(&placed.drawing);
            Ok(placed.distortion)
        });
    }
}

pub struct Figure {
    form: Form,
    pressed: Option<Press>,
}

#[derive(Clone, Copy)]
struct Press {
    at: Pos2,
    start: Centre,
    is_centre: bool,
    moved: bool,
}

/// The step from one place to another, along the surface where both are on it.
fn step(session: &Session, from: &Centre, to: &Centre) -> DVec3 {
    let along = match (from.place, to.place) {
        (Place::Point(from), Place::Point(to))
            if session.surface().normal(from).dot(session.surface().normal(to)) < 0.999 =>
        {
            session.surface().log(from, to).ok()
        }
        _ => None,
    };
    along.unwrap_or(to.position - from.position)
}

impl Figure {
    pub fn new(form: Form) -> Self {
        Self { form, pressed: None }
    }

    fn drag(&self, session: &mut Session, kit: &mut Kit, press: Press, end: Centre, modifiers: Modifiers) {
        let is_from_centre = press.is_centre || modifiers.shift || self.form == Form::Polygon;
        let middle = press.start.position.midpoint(end.position);
        let mut centre = press.start;
        if !is_from_centre {
            let pointer = session.camera.project(middle);
            let size = press.start.position.distance(end.position);
            centre = session.centre_under(pointer, &Centre { size, ..press.start }).unwrap_or(centre);
        }
        let [right, up] = session.upright_axes(centre.normal);
        let reach = step(session, &centre, &end);
        let reach = DVec2::new(reach.dot(right), reach.dot(up));
        let sizes = &mut kit.sizes;
        if self.form == Form::Polygon {
            let angle = if modifiers.command { round_angle(reach.to_angle()) } else { reach.to_angle() };
            sizes.size = DVec2::splat(2.0 * reach.length());
            sizes.degrees = (angle - FRAC_PI_2).to_degrees();
        } else {
            sizes.size = 2.0 * if modifiers.command { DVec2::splat(reach.abs().max_element()) } else { reach.abs() };
            sizes.degrees = 0.0;
            if modifiers.command && !is_from_centre {
                let shift = sizes.size / 2.0 * reach.signum() - reach;
                centre.position += right * shift.x + up * shift.y;
            }
        }
        self.form.preview(session, centre, *sizes);
    }
}

impl Tool for Figure {
    fn handle(&mut self, session: &mut Session, kit: &mut Kit, input: Input) {
        match (input, self.pressed) {
            (Input::Press { at, .. }, _) => {
                let start = session.snapped_or_under(at);
                let is_centre = session.snapped.is_some_and(|snap| snap.target == Target::Centre);
                self.pressed = start.map(|start| Press { at, start, is_centre, moved: false });
            }
            (Input::Move(at, modifiers), Some(press)) if press.moved || at.distance(press.at) > CLICK => {
                self.pressed = Some(Press { moved: true, ..press });
                if let Some(end) = session.snapped_or_under(at) {
                    self.drag(session, kit, press, end, modifiers);
                }
            }
            (Input::Move(at, _), None) => _ = session.snapped_or_under(at),
            (Input::Release(_), Some(press)) => {
                if !press.moved {
                    self.form.preview(session, press.start, kit.sizes);
                }
                self.pressed = None;
                let new = session.is_previewing().then_some(session.drawing().shapes().len());
                session.select(new);
                session.commit_preview();
            }
            (Input::Escape, _) => {
                self.pressed = None;
                session.cancel_preview();
            }
            _ => {}
        }
    }

    fn draw(&self, _: &mut Overlay) {}

    fn hint(&self) -> &'static str {
        match self.form {
            Form::Polygon => "Drag from the centre to a corner, or click for the size in the panel. Ctrl keeps to 15°.",
            _ => "Drag, or click for the size in the panel. Shift draws from the centre, and Ctrl makes it even.",
        }
    }
}
