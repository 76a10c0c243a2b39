//! Choosing a place and a size for art when the user gives none.

use glam::{DVec2, DVec3};

use super::frame::Frame;
use crate::{Result, Surface, SurfacePoint};

/// The cosine of the angle by which the surface may turn away under the art.
const FACING: f64 = 0.5;
const RAYS: u32 = 32;
/// Bounds on the art's longer side, as shares of the mesh's diagonal.
const SIZES: (f64, f64) = (0.03, 0.6);

/// Which way up the model is, and the art if the user said.
#[derive(Clone, Copy)]
pub(crate) struct Stance {
    pub up: Option<DVec3>,
    pub z_up: bool,
}

impl Stance {
    fn front_and_top(self) -> (DVec3, DVec3) {
        if self.z_up { (DVec3::NEG_Y, DVec3::Z) } else { (DVec3::Z, DVec3::Y) }
    }

    pub fn frame(self, surface: &Surface, at: SurfacePoint) -> Frame {
        let (front, top) = self.front_and_top();
        // On a level surface the least tilt would decide where the vertical points.
        let level = surface.normal(at).dot(top);
        Frame::new(surface, at, self.up.unwrap_or(if level.abs() > 0.8 { -front * level } else { top }))
    }
}

/// The size at which art with half-sides `half`, the longer being ½, stays on the side that faces its centre's way.
pub(crate) fn fitting_size(surface: &Surface, frame: &Frame, half: DVec2, turn: DVec2) -> Result<f64> {
    let (normal, mut size) = (surface.normal(frame.origin), SIZES.1 * surface.size());
    for ray in 0..RAYS {
        let direction = DVec2::from_angle(f64::from(ray) / f64::from(RAYS) * std::f64::consts::TAU);
        let to_edge = direction / direction.abs().max_element() * half;
        // Art with no height has no edge above or below.
        if to_edge.length() < 1e-6 {
            continue;
        }
        let path =
            surface.straightest_path(frame.origin, frame.vector(turn.rotate(to_edge)), to_edge.length() * size)?.path;
        let turned = path.moving_pieces().find(|(_, piece)| surface.mesh.normal(piece.face).dot(normal) < FACING);
        size = size.min(turned.map_or(path.length(), |(index, _)| path.before(index)) / to_edge.length());
    }
    Ok((size * 0.9).max(SIZES.0 * surface.size()))
}

/// The point with most room among those seen from six sides, favouring the front and the middle.
pub(crate) fn best_site(surface: &Surface, stance: Stance, half: DVec2) -> Result<SurfacePoint> {
    let ([low, high], centre) = (surface.bounds(), surface.mesh.centre());
    let (front, top) = stance.front_and_top();
    let sides = [(front, 1.0), (top, 0.85), (DVec3::X, 0.7), (DVec3::NEG_X, 0.65), (-front, 0.55), (-top, 0.3)];
    let mut best = (0.0, surface.nearest(centre));
    for (side, favour) in sides {
        let [across, along] =
            [DVec3::new(side.y, side.z, side.x), DVec3::new(side.z, side.x, side.y)].map(|axis| axis * (high - low));
        for offset in (0..81).map(|cell| DVec2::new(f64::from(cell % 9 - 4), f64::from(cell / 9 - 4)) / 10.0) {
            let Some(point) =
                surface.raycast(centre + across * offset.x + along * offset.y + side * surface.size(), -side)
            else {
                continue;
            };
            let room = fitting_size(surface, &stance.frame(surface, point), half, DVec2::X)?;
            let facing = surface.normal(point).dot(side);
            let score = room * favour * (1.0 - offset.length() / 2.0) * facing.max(-0.1 * facing);
            if score > best.0 {
                best = (score, point);
            }
        }
    }
    Ok(best.1)
}
