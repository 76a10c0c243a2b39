//! Lining the selection up with an edge, and centring it on a face.

use std::f64::consts::PI;

use bsurf::stored::{Edge, Features};
use bsurf::{DVec3, Place, SurfacePoint, Transform};
use egui::{Pos2, Stroke};
use glam::DQuat;

use super::{Hand, Tool};
use crate::command::{Command, Input, Kind, Kit};
use crate::overlay::{HOVER, Overlay};
use crate::session::{Edit, LazyGrip, Measures, Selection, Session, angle_between};

#[derive(Default)]
pub struct Align {
    /// The selection as it was before any glimpse, and the revision of the drawing then.
    held: Option<(Measures, LazyGrip, (u64, Vec<usize>))>,
    edge: Option<Edge>,
}

/// The same art on a face with this normal.
fn carried(measures: &Measures, normal: DVec3) -> Measures {
    let mut carried = *measures;
    carried.up = (DQuat::from_rotation_arc(measures.centre.normal, normal) * measures.up).normalize();
    carried.centre.normal = normal;
    carried
}

/// Turns it the lesser way until its baseline is along the edge, and puts its box at the margin from there.
fn to_edge(session: &Session, measures: &Measures, edge: Edge, &Kit { margin, turns, .. }: &Kit) -> Transform {
    let surface = session.surface();
    let normal = if margin.is_some() { surface.normal(edge.point) } else { measures.centre.normal };
    let mut there = carried(measures, normal);
    let along = (edge.ends[1] - edge.ends[0]).normalize();
    let inward = normal.cross(along).normalize_or(measures.up);
    let angle =
        if turns { (angle_between(there.up, inward, normal) + PI / 2.0).rem_euclid(PI) - PI / 2.0 } else { 0.0 };
    there.up = DQuat::from_axis_angle(normal, angle) * there.up;
    let turn = Transform::default().rotated(angle);
    let Some(margin) = margin else { return turn };
    let on_edge = surface.position(edge.point);
    let foot = on_edge + (measures.centre.position + measures.way_to_middle() - on_edge).project_onto_normalized(along);
    let middle = foot + inward * (margin + there.half_extent(inward));
    turn.moved_over(Place::Position(middle - there.way_to_middle()))
}

fn to_centre(session: &Session, measures: &Measures, on_face: SurfacePoint) -> Transform {
    let there = carried(measures, session.surface().normal(on_face));
    let middle = Features::face_centre(session.surface(), on_face);
    Transform::default().moved_over(Place::Position(middle - there.way_to_middle()))
}

impl Align {
    fn aim(&mut self, hand: &Hand, at: Pos2) -> Option<Edit> {
        let state = (hand.revision(), hand.selected());
        if self.held.as_ref().is_none_or(|(.., known)| *known != state) {
            self.held = hand.measures(&state.1).map(|measures| (measures, LazyGrip::default(), state));
        }
        let (measures, grip, _) = self.held.as_ref()?;
        let own_face = hand.surface().try_nearest(measures.centre.position).ok();
        self.edge = hand.edge_under(at, 1.5 * hand.reach(), own_face);
        let transform = match self.edge {
            Some(edge) => to_edge(hand, measures, edge, hand.kit),
            None => to_centre(hand, measures, hand.point_under(at)?),
        };
        Some(hand.transforming(&measures.centre, grip, transform))
    }
}

impl Tool for Align {
    fn handle(&mut self, hand: &mut Hand, input: Input) {
        match input {
            Input::Release(at) if hand.selection().shapes.is_empty() => {
                hand.select(Selection::of(
                    hand.shape_under(at).into_iter().flat_map(|shape| hand.with_its_group(shape)),
                ));
            }
            Input::Move(at, _) => {
                hand.send(self.aim(hand, at).map_or(Command::EndGlimpse, |edit| edit.glimpse().into()))
            }
            Input::Release(at) => {
                let edit = self.aim(hand, at);
                hand.commands.extend(edit.map(Command::Edit));
                hand.send(Command::Use(Kind::Select));
            }
            Input::Enter | Input::Escape => hand.send(Command::Use(Kind::Select)),
            Input::Leave | Input::Abort => {
                self.edge = None;
                hand.send(Command::EndGlimpse);
            }
            _ => {}
        }
    }

    fn draw(&self, overlay: &mut Overlay) {
        if let Some(edge) = self.edge {
            let ends = edge.ends.map(|end| overlay.session.camera.project(end));
            overlay.painter.line_segment(ends, Stroke::new(3.0, HOVER));
        }
    }

    fn hint(&self, session: &Session) -> &'static str {
        match session.selection().shapes.is_empty() {
            true => "Select a shape. Then click an edge to set it beside, or a face to centre it on.",
            false => "Click an edge to set the selection at the margin from it, or a face to centre it there.",
        }
    }
}
