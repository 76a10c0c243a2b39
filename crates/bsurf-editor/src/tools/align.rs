//! Lining the selection up with an edge, and centring it on a face.

use std::f64::consts::PI;

use bsurf::stored::{Edge, Features};
use bsurf::{DVec3, Place, SurfacePoint, Transform};
use egui::{Pos2, Stroke};
use glam::DQuat;

use super::{Input, Kit, Tool};
use crate::centre::LazyGrip;
use crate::measures::{Measures, angle_between};
use crate::overlay::{HOVER, Overlay};
use crate::pick::REACH;
use crate::session::Session;

#[derive(Default)]
pub struct Align {
    /// The selection as it was before any preview, and the revision of the drawing then.
    held: Option<(Measures, LazyGrip, (u64, Vec<usize>))>,
    edge: Option<Edge>,
    is_done: bool,
}

/// The direction of the art's top, once it is on a face with this normal.
fn top_on(measures: &Measures, normal: DVec3) -> DVec3 {
    (DQuat::from_rotation_arc(measures.centre.normal, normal) * measures.up).normalize()
}

/// The position for its centre that puts the middle of its box at `middle`.
fn centre_for(measures: &Measures, middle: DVec3, up: DVec3, normal: DVec3) -> Place {
    Place::Position(middle - up.cross(normal) * measures.offset.x - up * measures.offset.y)
}

/// Turns it the lesser way until its baseline is along the edge. With a gap, its box goes that far from there.
fn to_edge(session: &Session, measures: &Measures, edge: Edge, gap: Option<f64>) -> Transform {
    let surface = session.surface();
    let normal = if gap.is_some() { surface.normal(edge.point) } else { measures.centre.normal };
    let along = (edge.ends[1] - edge.ends[0]).normalize();
    let inward = normal.cross(along).normalize_or(measures.up);
    let top = top_on(measures, normal);
    let angle = (angle_between(top, inward, normal) + PI / 2.0).rem_euclid(PI) - PI / 2.0;
    let turn = Transform::default().rotated(angle);
    let Some(gap) = gap else { return turn };
    let on_edge = surface.position(edge.point);
    let foot = on_edge + (measures.centre.position - on_edge).project_onto_normalized(along);
    let middle = foot + inward * (gap + measures.size.y / 2.0);
    turn.moved_over(centre_for(measures, middle, DQuat::from_axis_angle(normal, angle) * top, normal))
}

fn to_centre(session: &Session, measures: &Measures, on_face: SurfacePoint) -> Transform {
    let normal = session.surface().normal(on_face);
    let middle = Features::face_centre(session.surface(), on_face);
    Transform::default().moved_over(centre_for(measures, middle, top_on(measures, normal), normal))
}

impl Align {
    fn aim(&mut self, session: &mut Session, kit: &Kit, at: Pos2) {
        let state = (session.revision, session.selection());
        if self.held.as_ref().is_none_or(|(.., known)| *known != state) {
            self.held = session.measures().map(|measures| (measures, LazyGrip::default(), state));
        }
        let Some((measures, grip, _)) = &self.held else { return };
        let own_face = session.surface().try_nearest(measures.centre.position).ok();
        self.edge = session.edge_under(at, 1.5 * REACH, own_face);
        let transform = match (self.edge, session.point_under(at)) {
            (Some(edge), _) => to_edge(session, measures, edge, kit.gap),
            (None, Some(point)) => to_centre(session, measures, point),
            (None, None) => return session.cancel_preview(),
        };
        session.preview_transform(&measures.centre, grip, transform);
    }
}

impl Tool for Align {
    fn handle(&mut self, session: &mut Session, kit: &mut Kit, input: Input) {
        match input {
            Input::Release(at) if session.shapes.is_empty() => {
                session.select(session.shape_under(at).map(|shape| session.with_its_group(shape)).unwrap_or_default())
            }
            Input::Move(at, _) => self.aim(session, kit, at),
            Input::Release(at) => {
                self.aim(session, kit, at);
                session.commit_preview();
                self.is_done = true;
            }
            Input::Escape => self.is_done = true,
            Input::Leave => {
                self.edge = None;
                session.cancel_preview();
            }
            Input::Press { .. } | Input::Enter => {}
        }
    }

    fn draw(&self, overlay: &mut Overlay) {
        if let Some(edge) = self.edge {
            let ends = edge.ends.map(|end| overlay.session.camera.project(end));
            overlay.painter.line_segment(ends, Stroke::new(3.0, HOVER));
        }
    }

    fn hint(&self) -> &'static str {
        match self.held {
            Some(_) => "Click an edge to line the selection up with it, or a face to centre it there.",
            None => "Select a shape. Then click an edge to line it up with, or a face to centre it on.",
        }
    }

    fn is_spent(&self) -> bool {
        self.is_done
    }
}
