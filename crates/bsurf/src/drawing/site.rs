//! Choosing a place and a size for art when the user gives none.

use glam::{DVec2, DVec3};

use super::frame::Frame;
use crate::{Result, Surface, SurfacePoint};

/// The cosine of the angle by which the surface may turn away under the art.
const FACING: f64 = 0.5;
const RAYS: u32 = 32;
/// Bounds on the art's longer side, as shares of the mesh's diagonal.
const SIZES: (f64, f64) = (0.03, 0.6);

/// The size at which art with half-sides `half`, the longer being ½, stays on the side that faces its centre's way.
pub(super) fn fitting_size(surface: &Surface, frame: &Frame, half: DVec2, turn: DVec2) -> Result<f64> {
    let (normal, mut size) = (surface.normal(frame.origin), SIZES.1 * surface.size());
    for ray in 0..RAYS {
        let direction = DVec2::from_angle(f64::from(ray) / f64::from(RAYS) * std::f64::consts::TAU);
        let to_edge = direction / direction.abs().max_element() * half;
        let path = frame.walk(surface, turn.rotate(to_edge) * size)?.path;
        let turned = path.moving_pieces().find(|(_, piece)| surface.mesh.normal(piece.face).dot(normal) < FACING);
        size = size.min(turned.map_or(path.length(), |(index, _)| path.before(index)) / to_edge.length());
    }
    Ok((size * 0.9).max(SIZES.0 * surface.size()))
}

/// The point with most room among those seen from six sides, favouring the front and the middle.
pub(super) fn best_site(surface: &Surface, up: DVec3, half: DVec2) -> Result<SurfacePoint> {
    let ([low, high], centre) = (surface.bounds(), surface.mesh.centre());
    let (front, top) = if up.y.abs() > up.z.abs() { (DVec3::Z, DVec3::Y) } else { (DVec3::NEG_Y, DVec3::Z) };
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
            let room = fitting_size(surface, &Frame::new(surface, point, up), half, DVec2::X)?;
            let facing = surface.normal(point).dot(side);
            let score = room * favour * (1.0 - offset.length() / 2.0) * facing.max(-0.1 * facing);
            if score > best.0 {
                best = (score, point);
            }
        }
    }
    Ok(best.1)
}
