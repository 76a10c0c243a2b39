//! Choosing the centre of a symmetry.

use bsurf::Symmetry;

use super::{Input, Kit, Tool};
use crate::overlay::Overlay;
use crate::session::Session;

pub struct Centring;

/// Gives it to new shapes and to the selection, and to the shapes that had the one before.
pub fn set_symmetry(session: &mut Session, symmetry: Symmetry) {
    let earlier = session.symmetry.replace(symmetry);
    let follows = |&(index, shape): &(usize, &bsurf::Shape)| {
        session.shapes.contains(&index) || (earlier.is_some() && shape.symmetry == earlier)
    };
    let shapes: Vec<usize> = session.drawing().shapes().enumerate().filter(follows).map(|(index, _)| index).collect();
    session.edit(|_, drawing| {
        shapes.iter().try_for_each(|&index| drawing.shape_mut(index).map(|shape| shape.symmetry = Some(symmetry)))
    });
}

impl Tool for Centring {
    fn handle(&mut self, session: &mut Session, _: &mut Kit, input: Input) {
        match input {
            Input::Move(at, _) => _ = session.snapped_or_under(at),
            Input::Release(at) => {
                let Some(centre) = session.snapped_or_under(at) else { return };
                let upright = session.camera.top_for(centre.normal);
                let (mirror, sectors) = session.symmetry.map_or((Some(upright), 1), |own| (own.mirror, own.sectors));
                let mirror =
                    mirror.map(|line| if line.normalize().dot(centre.normal).abs() < 0.98 { line } else { upright });
                if let Ok(symmetry) = Symmetry::new(centre.position, mirror, sectors) {
                    set_symmetry(session, symmetry);
                }
            }
            _ => {}
        }
    }

    fn draw(&self, _: &mut Overlay) {}

    fn hint(&self) -> &'static str {
        "Click the centre. The selection, and the curves and figures that you draw next, are mirrored or repeated about it."
    }
}
