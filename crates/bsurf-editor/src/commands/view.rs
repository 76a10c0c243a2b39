//! Commands that change how the drawing is seen.

use crate::camera::Side;
use crate::session::Session;
use crate::viewport::Viewport;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ViewCommand {
    FrameAll,
    FrameSelection,
    LookFrom(Side),
    ToggleUpAxis,
    Perspective,
    Wireframe,
    ControlPolygon,
    Snapping,
}

impl ViewCommand {
    pub fn run(self, session: &mut Session, viewport: &mut Viewport) {
        match self {
            Self::FrameSelection if !session.shapes.is_empty() => {
                let points: Vec<_> = session.outline_of(session.selection()).collect();
                session.camera.frame(points.into_iter(), 0.6);
            }
            Self::FrameAll | Self::FrameSelection => session.camera.frame_all(session.model.surface()),
            Self::LookFrom(side) => session.camera.look_from(side),
            Self::ToggleUpAxis => {
                session.camera.z_up ^= true;
                session.camera.frame_all(session.model.surface());
            }
            Self::Perspective => session.camera.is_perspective ^= true,
            Self::Wireframe => viewport.wireframe ^= true,
            Self::ControlPolygon => viewport.control_polygon ^= true,
            Self::Snapping => session.is_snapping ^= true,
        }
    }

    pub fn is_on(self, session: &Session, viewport: &Viewport) -> bool {
        match self {
            Self::Perspective => session.camera.is_perspective,
            Self::Wireframe => viewport.wireframe,
            Self::ControlPolygon => viewport.control_polygon,
            Self::Snapping => session.is_snapping,
            _ => false,
        }
    }
}
