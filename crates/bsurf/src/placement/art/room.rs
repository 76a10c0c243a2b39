//! Choosing a place and a size for art when the user gives none.

use glam::{DVec2, DVec3};

use crate::placement::polygon;
use crate::placement::terrain::bridge::Terrain;
use crate::placement::terrain::site::{Site, Spot};
use crate::{Error, Result, Surface, SurfacePoint};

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
    /// The axis that the art is to go round, so that it needs a place on the side.
    pub axis: Option<DVec3>,
}

impl Stance {
    fn front_and_top(self) -> (DVec3, DVec3) {
        if self.z_up { (DVec3::NEG_Y, DVec3::Z) } else { (DVec3::Z, DVec3::Y) }
    }

    /// Where the top of art points on a face with this normal.
    pub fn top(self, normal: DVec3) -> DVec3 {
        let (front, top) = self.front_and_top();
        // On a level surface the least tilt would decide where the vertical points.
        let level = normal.dot(top);
        self.up.unwrap_or(if level.abs() > 0.8 { -front * level } else { top })
    }

    fn site(self, site: Site) -> Site {
        site.upright(self.top(site.centre.normal))
    }
}

/// A size for the longer side of art at a spot. `half` is as for [`fitting_size`].
pub(crate) fn size_at(surface: &Surface, spot: Spot, stance: Stance, half: DVec2, angle: f64) -> Result<f64> {
    let likely = 0.25 * surface.size();
    let terrain = Terrain::new(surface, surface.position(spot.nearest(surface)?), likely, 0.05 * likely * likely);
    let site = stance.site(Site::find(&terrain, spot)?);
    if site.centre.point.is_none() {
        // Art that is centred over a hole is meant to go round it.
        return Ok((6.0 * site.footing_offset.length()).clamp(likely, SIZES.1 * surface.size()));
    }
    fitting_size(surface, &site, half, DVec2::from_angle(angle))
}

/// The size at which art with half-sides `half`, the longer being ½, stays on the side that faces its centre's way.
fn fitting_size(surface: &Surface, site: &Site, half: DVec2, turn: DVec2) -> Result<f64> {
    let (normal, mut size) = (site.centre.normal, SIZES.1 * surface.size());
    for ray in 0..RAYS {
        let direction = DVec2::from_angle(f64::from(ray) / f64::from(RAYS) * std::f64::consts::TAU);
        let to_edge = direction / direction.abs().max_element() * half;
        // Art with no height has no edge above or below.
        if to_edge.length() < 1e-6 {
            continue;
        }
        let path = surface
            .straightest_path(site.point(), site.footing.vector(turn.rotate(to_edge)), to_edge.length() * size)?
            .path;
        let turned = path.moving_pieces().find(|(_, piece)| surface.mesh.normal(piece.face).dot(normal) < FACING);
        size = size.min(turned.map_or(path.length(), |(index, _)| path.before(index)) / to_edge.length());
    }
    Ok((size_within_rims(surface, site, half, turn, size) * 0.9).max(SIZES.0 * surface.size()))
}

/// Rays pass between small holes and over gentle pins, whose rims are known.
fn size_within_rims(surface: &Surface, site: &Site, half: DVec2, turn: DVec2, mut size: f64) -> f64 {
    let (mesh, panels, centre) = (&surface.mesh, surface.panels(), site.centre);
    let home = panels.number(site.point().face);
    panels.rims.search(
        centre.position,
        size * half.length(),
        panels.of(site.point().face).area,
        |_| true,
        |rim| {
            if panels.number(rim.face) == home && mesh.normal(rim.face).dot(centre.normal) > FACING {
                let in_art = |end: DVec3| {
                    DVec2::new(turn.x, -turn.y).rotate(centre.flatten(end - centre.position))
                        / half.max(DVec2::splat(1e-6))
                };
                let ends = rim.positions(mesh).map(in_art);
                let nearest = ends[0].lerp(ends[1], polygon::nearest_fraction(ends, DVec2::ZERO));
                size = ends.into_iter().chain([nearest]).map(|own| own.abs().max_element()).fold(size, f64::min);
            }
            Some(size * half.length())
        },
    );
    size
}

/// The point with most room among those seen from six sides, favouring the front and the middle.
pub(crate) fn best_site(surface: &Surface, stance: Stance, half: DVec2) -> Result<SurfacePoint> {
    let (front, top) = stance.front_and_top();
    let sides = [(front, 1.0), (top, 0.85), (DVec3::X, 0.7), (DVec3::NEG_X, 0.65), (-front, 0.55), (-top, 0.3)];
    best_of_sides(surface, &sides, stance, half)
}

/// What is seen from a side in line with a position, or else in the model's middle. If that is a hole, the roomiest place.
pub(crate) fn seen_from(
    surface: &Surface,
    side: DVec3,
    through: Option<DVec3>,
    stance: Stance,
    half: DVec2,
) -> Result<SurfacePoint> {
    let centre = surface.mesh.centre();
    let eye = centre + (through.unwrap_or(centre) - centre).reject_from_normalized(side) + side * surface.size();
    match (surface.raycast(eye, -side), through) {
        (Some(point), _) => Ok(point),
        (None, None) => best_of_sides(surface, &[(side, 1.0)], stance, half),
        (None, Some(position)) => {
            Err(Error::InvalidArgument(format!("from that side, nothing of the model is in line with {position}")))
        }
    }
}

/// Each side is a unit vector, and how much it is favoured.
fn best_of_sides(surface: &Surface, sides: &[(DVec3, f64)], stance: Stance, half: DVec2) -> Result<SurfacePoint> {
    let ([low, high], centre) = (surface.bounds(), surface.mesh.centre());
    let mut best = (0.0, surface.nearest(centre));
    for &(side, favour) in sides {
        let across =
            DVec3::new(side.y, side.z, side.x).reject_from_normalized(side).normalize_or(side.any_orthonormal_vector());
        let [across, along] =
            [across, across.cross(side) * side.element_sum().signum()].map(|axis| axis * axis.abs().dot(high - low));
        for offset in (0..81).map(|cell| DVec2::new(f64::from(cell % 9 - 4), f64::from(cell / 9 - 4)) / 10.0) {
            let Some(point) =
                surface.raycast(centre + across * offset.x + along * offset.y + side * surface.size(), -side)
            else {
                continue;
            };
            let room = fitting_size(surface, &stance.site(Site::at(surface, point)), half, DVec2::X)?;
            let facing = surface.normal(point).dot(side);
            let slope = stance.axis.map_or(1.0, |axis| axis.normalize().cross(surface.normal(point)).length());
            let score = room * slope * favour * (1.0 - offset.length() / 2.0) * facing.max(-0.1 * facing);
            if score > best.0 {
                best = (score, point);
            }
        }
    }
    Ok(best.1)
}
