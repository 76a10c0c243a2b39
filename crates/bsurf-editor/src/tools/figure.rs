//! Rectangles, ellipses and regular polygons.

use std::f64::consts::{FRAC_PI_2, TAU};

use bsurf::{Anchor, Art, DVec2, Place, Placement, Shape, Spline};
use egui::{Modifiers, Pos2};

use super::{CLICK, Hand, Tool};
use crate::command::{Command, Form, Input, Kind, Sizes};
use crate::session::{Centre, Edit, Session, Step, Target, round_angle};

/// The length of a handle for a quarter of the unit circle.
const QUARTER_HANDLE: f64 = 0.551_915;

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

    fn drawing(self, hand: &Hand, centre: Centre, sizes: Sizes) -> Edit {
        let mut art = Art::default();
        let mut shape = Shape::new(format!("{self:?}"), hand.kit.area, [self.spline(sizes)]);
        shape.role = Some(hand.kit.role);
        art.add_shape(shape);
        let [low, high] = art.bounds().unwrap_or_default();
        let [right, up] = hand.camera.upright_axes(centre.normal);
        let angle = sizes.degrees.to_radians();
        // Art is placed by the middle of its box, which is not that of a triangle.
        let middle = DVec2::from_angle(angle).rotate(low.midpoint(high));
        let mut placement = Placement::default();
        placement.centre = Some(centre.position + right * middle.x + up * middle.y);
        placement.facing = Some(centre.normal);
        placement.up = Some(hand.camera.top_for(centre.normal));
        placement.angle = angle;
        placement.size = Some((high - low).max_element());
        Edit::new(move |surface, work| {
            art.scheme = work.drawing.scheme;
            art.shape_mut(0)?.name += &format!(" {}", work.drawing.shapes().len() + 1);
            let placed = art.place(surface, placement)?;
            let shapes = work.drawing.append(&placed.drawing);
            work.laid(shapes.start, placed.distortion);
            Ok(work.adopt(shapes)?)
        })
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
    /// What it has been dragged to.
    sizes: Option<Sizes>,
    step: Step,
}

impl Figure {
    pub fn new(form: Form) -> Self {
        Self { form, pressed: None }
    }

    fn drag(&self, hand: &mut Hand, press: Press, end: Centre, modifiers: Modifiers) -> Sizes {
        let session = hand.session;
        let is_from_centre = press.is_centre || modifiers.shift || self.form == Form::Polygon;
        let middle = press.start.position.midpoint(end.position);
        let mut centre = press.start;
        if !is_from_centre {
            let chord = end.position - press.start.position;
            let in_plane =
                Centre { place: Place::Position(middle), position: middle, size: chord.length(), ..press.start };
            let is_flat = chord.dot(press.start.normal).abs() < 1e-4 * chord.length()
                && end.normal.dot(press.start.normal) > 0.999;
            let seen = (!is_flat).then(|| session.centre_under(session.camera.project(middle), &in_plane));
            centre = seen.flatten().unwrap_or(in_plane);
        }
        let [right, up] = session.camera.upright_axes(centre.normal);
        let reach = session.step(&centre, &end);
        let reach = DVec2::new(reach.dot(right), reach.dot(up));
        let mut sizes = hand.kit.sizes;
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
        hand.send(self.form.drawing(hand, centre, sizes).dragged(press.step));
        sizes
    }
}

impl Tool for Figure {
    fn handle(&mut self, hand: &mut Hand, input: Input) {
        match (input, self.pressed) {
            (Input::Press { at, .. }, _) => {
                let start = hand.snapped_or_under(at);
                let is_centre = hand.pointing.snapped.is_some_and(|snap| snap.target == Target::Centre);
                self.pressed = start.map(|start| Press { at, start, is_centre, sizes: None, step: Step::default() });
            }
            (Input::Move(at, modifiers), Some(press)) if press.sizes.is_some() || at.distance(press.at) > CLICK => {
                hand.own_shape = hand.selected().pop().filter(|_| hand.history().is_open(press.step));
                if let Some(end) = hand.snapped_or_under(at) {
                    self.pressed = Some(Press { sizes: Some(self.drag(hand, press, end, modifiers)), ..press });
                }
            }
            (Input::Move(at, _), None) => _ = hand.snapped_or_under(at),
            (Input::Release(_), Some(press)) => {
                match press.sizes {
                    Some(sizes) => hand.send(Command::adjust(move |kit| kit.sizes = sizes)),
                    None => hand.send(self.form.drawing(hand, press.start, hand.kit.sizes)),
                }
                hand.send(Command::Use(Kind::Select));
            }
            (Input::Escape | Input::Abort, Some(press)) => {
                self.pressed = None;
                hand.retract(press.step);
            }
            (Input::Escape, None) => hand.send(Command::Use(Kind::Select)),
            _ => {}
        }
    }

    fn hint(&self, _: &Session) -> &'static str {
        match self.form {
            Form::Polygon => "Drag from the centre to a corner, or click for the size in the panel. Ctrl keeps to 15°.",
            _ => "Drag, or click for the size in the panel. Shift draws from the centre, and Ctrl makes it even.",
        }
    }
}
