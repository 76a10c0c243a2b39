//! Commands that change how the drawing is seen.

use bsurf::DVec3;

use crate::command::ViewAction;
use crate::session::{Selection, Session};

pub fn run(action: ViewAction, session: &mut Session) {
    let model = session.model().clone();
    match action {
        ViewAction::FrameSelection if !session.selection().shapes.is_empty() => {
            let points: Vec<_> = session.outline_of(session.selected()).collect();
            session.camera.frame(points.into_iter(), 0.6);
        }
        ViewAction::FrameAll | ViewAction::FrameSelection => session.camera.frame_all(model.surface()),
        ViewAction::LookFrom(side) => session.camera.look_from(side),
        ViewAction::ToggleUpAxis => {
            session.camera.z_up ^= true;
            session.camera.frame_all(model.surface());
        }
        ViewAction::Perspective => session.camera.is_perspective ^= true,
        ViewAction::Wireframe => session.showing.wireframe ^= true,
        ViewAction::ControlPolygon => session.showing.control_polygon ^= true,
        ViewAction::Snapping => session.showing.is_snapping ^= true,
    }
}

/// Selects a shape, and brings a place on it, or else all of it, to the middle of the view.
pub fn go_to(session: &mut Session, shape: Option<usize>, place: Option<DVec3>) {
    let shapes = shape.map(|shape| session.with_its_group(shape)).unwrap_or_default();
    let centre = session.centre_of(&shapes);
    let Some(position) = place.or(centre.map(|own| own.position)) else { return };
    let own_normal = session.surface().try_nearest(position).ok().map(|point| session.surface().normal(point));
    let normal = centre.filter(|own| own.position.distance(position) < own.size).map(|own| own.normal).or(own_normal);
    normal.into_iter().for_each(|normal| session.camera.face(normal));
    let reach = centre.map_or(0.15 * session.surface().size(), |own| own.size / 2.0);
    session.camera.frame(DVec3::AXES.into_iter().flat_map(|way| [position - way * reach, position + way * reach]), 0.6);
    session.select(Selection::of(shapes));
}
