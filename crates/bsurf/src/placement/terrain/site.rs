//! The place where art is centred, which may be over a hole in the face that it lies on.

use std::collections::BTreeMap;

use glam::{DVec2, DVec3};

use super::bridge::{Takeoff, Terrain};
use super::frame::upright;
use super::mean::MeanSurface;
use super::pose::{Pose, tilt};
use crate::mesh::Rim;
use crate::{Result, Surface, SurfacePoint};

/// A place as it was asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spot {
    pub position: DVec3,
    /// Set if it was given as a point of the surface.
    pub point: Option<SurfacePoint>,
    /// Roughly the way that the wanted face looks, which settles ties on edges and in holes.
    pub facing: Option<DVec3>,
}

impl Spot {
    pub fn on(surface: &Surface, point: SurfacePoint) -> Self {
        Self { position: surface.position(point), point: Some(point), facing: None }
    }

    /// The same place on a mean surface. One on a groove's floor goes up with that.
    pub fn pressed(self, mean: &MeanSurface) -> Self {
        let point = self.point.map(|point| mean.pressed(point));
        Self { position: point.map_or(self.position, |point| mean.surface().position(point)), point, ..self }
    }

    pub fn nearest(&self, surface: &Surface) -> Result<SurfacePoint> {
        if let Some(point) = self.point {
            return Ok(point);
        }
        let nearest = surface.try_nearest(self.position)?;
        let Some(facing) = self.facing else { return Ok(nearest) };
        let radius = surface.position(nearest).distance(self.position) + 1e-9 * surface.size();
        let faces_so = |face| surface.mesh.normal(face).dot(facing) > surface.normal(nearest).dot(facing).max(0.5);
        Ok(surface.bvh.nearest_among(&surface.mesh, self.position, radius, faces_so).unwrap_or(nearest))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    /// On a rough surface, its normal is the mean of those round it.
    pub centre: Pose,
    /// The nearest pose on the face, and where that is from the centre.
    pub footing: Pose,
    pub footing_offset: DVec2,
}

impl Site {
    /// The site at a point, taken as it is.
    pub fn at(surface: &Surface, point: SurfacePoint) -> Self {
        let pose = Pose::on(&surface.mesh, point, DVec3::X);
        Self { centre: pose, footing: pose, footing_offset: DVec2::ZERO }
    }

    pub fn find(terrain: &Terrain, spot: Spot) -> Result<Self> {
        let mut nearest = spot.nearest(terrain.surface)?;
        if spot.point.is_none() && spot.facing.is_none() {
            // On an edge, the larger face is the likelier one.
            let (mesh, own) = (terrain.mesh, terrain.panels.of(nearest.face).area);
            let is_larger = |face| terrain.panels.of(face).area > own;
            nearest = terrain
                .surface
                .bvh
                .nearest_among(mesh, mesh.position(nearest), 1e-9 * mesh.size(), is_larger)
                .unwrap_or(nearest);
        }
        if let Some(site) = Self::over_gap(terrain, spot, nearest) {
            return Ok(site);
        }
        let mut site = Self::at(terrain.surface, nearest);
        if !(terrain.panels.of(nearest.face).is_clean && terrain.is_broad(nearest.face)) {
            let evened = terrain.evened(0.2 * terrain.area.sqrt());
            let normal = evened.levelled(evened.levelled(site.centre)).normal;
            site.centre = Pose { normal, right: tilt(site.centre.right, site.centre.normal, normal), ..site.centre };
        }
        Ok(site)
    }

    pub fn point(&self) -> SurfacePoint {
        self.footing.point.expect("the footing is on the surface")
    }

    /// With its y axis as near to `up` as the surface allows.
    pub fn upright(self, up: DVec3) -> Self {
        let normal = self.centre.normal;
        let turn = self.centre.flatten(upright(normal, up).cross(normal));
        Self {
            centre: self.centre.turned(turn),
            footing: self.footing.turned(turn),
            footing_offset: super::pose::conjugate(turn).rotate(self.footing_offset),
        }
    }

    /// With the normals of an evened surface.
    pub fn levelled(self, terrain: &Terrain) -> Self {
        let footing =
            terrain.levelled(Pose { point: self.footing.point, position: self.footing.position, ..self.centre });
        Self { centre: Pose { normal: footing.normal, right: footing.right, ..self.centre }, footing, ..self }
    }

    /// The site on a broad face, if the spot floats in one of its holes, or lies on a pocket or a
    /// pin of it that is too small for the art.
    fn over_gap(terrain: &Terrain, spot: Spot, nearest: SurfacePoint) -> Option<Self> {
        let Terrain { mesh, panels, .. } = terrain;
        let distance = |point| mesh.position(point).distance(spot.position);
        let is_cramped = panels.of(nearest.face).area < terrain.area / 2.0;
        if !is_cramped && distance(nearest) <= terrain.flush {
            return None;
        }
        let mut rims: BTreeMap<u32, (Rim, SurfacePoint)> = BTreeMap::new();
        for rim in panels.rims.near(spot.position, terrain.reach, terrain.area / 2.0) {
            let faces_so = spot.facing.is_none_or(|facing| mesh.normal(rim.face).dot(facing) > 0.3);
            let point = rim.nearest(mesh, spot.position);
            if faces_so && panels.of(rim.face).area >= terrain.area / 2.0 && distance(point) < terrain.reach {
                let best = rims.entry(panels.number(rim.face)).or_insert((rim, point));
                if distance(point) < distance(best.1) {
                    *best = (rim, point);
                }
            }
        }
        let depth = |site: &Self| site.centre.position.distance(spot.position);
        let sites = rims.into_values().filter_map(|(rim, point)| Self::beyond_rim(terrain, rim, point, spot.position));
        let site = sites.min_by(|a, b| depth(a).total_cmp(&depth(b)))?;
        (is_cramped || depth(&site) < distance(nearest) / 2.0).then_some(site)
    }

    /// The site on the bridge from a point of a rim that passes over or under `position`.
    fn beyond_rim(terrain: &Terrain, rim: Rim, point: SurfacePoint, position: DVec3) -> Option<Self> {
        let mesh = terrain.mesh;
        let [from, to] = rim.positions(mesh);
        let outwards = Pose::on(mesh, point, (to - from).cross(mesh.normal(rim.face)));
        let lateral = outwards.flatten(position - outwards.position);
        if lateral.x < -terrain.flush {
            return None;
        }
        let footing = if lateral.length() > terrain.flush { outwards.turned(lateral.normalize()) } else { outwards };
        let takeoff = Takeoff { pose: footing, face: rim.face, beyond: rim.beyond(mesh), left: footing.up() };
        let bridge = terrain.bridge(&takeoff)?;
        let chord = bridge.to.position - footing.position;
        let distance = (position - footing.position).dot(chord).max(0.0) / chord.length_squared() * bridge.length;
        (distance < bridge.length).then(|| Self {
            centre: bridge.at(distance),
            footing,
            footing_offset: DVec2::NEG_X * distance,
        })
    }
}
