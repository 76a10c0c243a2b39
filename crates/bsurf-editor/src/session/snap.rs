//! Drawing the pointer to anchors, corners, centres, edges and round angles.

use bsurf::stored::{Edge, Features};
use bsurf::{AnchorRef, DVec2, DVec3, SurfacePoint};
use egui::{Pos2, Vec2};

use super::Session;

/// Angles snap to multiples of this, in degrees.
const ANGLE_STEP: f64 = 15.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Anchor,
    Corner,
    Centre,
    Edge,
    Mirror,
}

#[derive(Clone, Copy)]
pub struct Snap {
    pub target: Target,
    pub position: DVec3,
    pub normal: DVec3,
    /// `None` in the mouth of a hole.
    pub point: Option<SurfacePoint>,
}

impl Target {
    pub const ALL: &[Self] = &[Self::Anchor, Self::Corner, Self::Centre, Self::Edge, Self::Mirror];

    pub fn name(self) -> &'static str {
        match self {
            Self::Anchor => "anchor",
            Self::Corner => "corner",
            Self::Centre => "centre",
            Self::Edge => "edge",
            Self::Mirror => "mirror",
        }
    }
}

pub fn round_angle(radians: f64) -> f64 {
    ((radians.to_degrees() / ANGLE_STEP).round() * ANGLE_STEP).to_radians()
}

impl Session {
    /// As far from `from` as `to` is, at a round angle to the upright.
    pub fn at_round_angle(&self, from: SurfacePoint, to: SurfacePoint) -> Option<SurfacePoint> {
        let step = self.surface().log(from, to).ok()?;
        let [right, up] = self.camera.upright_axes(self.surface().normal(from));
        let flat = DVec2::from_angle(round_angle(step.dot(up).atan2(step.dot(right)))) * step.length();
        self.surface().exp(from, right * flat.x + up * flat.y).ok()
    }

    /// An edge within `reach` of the pointer, which may be just off the mesh. Those of the face `side` come first.
    pub fn edge_under(&self, at: Pos2, reach: f32, side: Option<SurfacePoint>) -> Option<Edge> {
        let around = (0..8).map(|step| at + Vec2::angled(step as f32 * std::f32::consts::FRAC_PI_4) * reach);
        let surface = self.surface();
        std::iter::once(at).chain(around).filter_map(|own| self.point_under(own)).find_map(|hit| {
            let position = self.camera.in_plane(at, surface.position(hit), surface.normal(hit));
            let radius = 2.0 * f64::from(reach) * self.camera.scale;
            let edge = Features::edge_near(surface, position, side.unwrap_or(hit), radius)?;
            Some(edge).filter(|edge| self.on_screen(edge.point).distance(at) <= reach && self.is_in_view(edge.point))
        })
    }

    /// The point of the symmetry's mirror line that the pointer is near, or its centre.
    fn mirror_under(&self, at: Pos2) -> Option<SurfacePoint> {
        let (symmetry, surface) = (self.state().symmetry?, self.surface());
        let centre = surface.try_nearest(symmetry.centre).ok()?;
        let is_near =
            |&point: &SurfacePoint| self.on_screen(point).distance(at) <= self.reach() && self.is_in_view(point);
        let on_line = || {
            let line = symmetry.mirror?.reject_from_normalized(surface.normal(centre)).try_normalize()?;
            surface.exp(centre, surface.log(centre, self.point_under(at)?).ok()?.project_onto_normalized(line)).ok()
        };
        let is_on_surface = surface.position(centre).distance(symmetry.centre) < 1e-4 * surface.size();
        is_on_surface.then(|| Some(centre).filter(is_near).or_else(|| on_line().filter(is_near)))?
    }

    /// A place of these kinds near the pointer. `is_held` tells the anchors that are being moved.
    pub fn snap(&self, at: Pos2, targets: &[Target], is_held: impl Fn(AnchorRef) -> bool) -> Option<Snap> {
        if !self.showing.is_snapping {
            return None;
        }
        let surface = self.surface();
        let on = |target, point| Snap {
            target,
            position: surface.position(point),
            normal: surface.normal(point),
            point: Some(point),
        };
        let shown = self.drawing().shapes().enumerate().filter(|(_, shape)| !shape.hidden).map(|(index, _)| index);
        let anchors = self.anchors_of(shown).filter(|(own, _)| !is_held(*own));
        let anchors = anchors.map(|(_, anchor)| on(Target::Anchor, anchor.point));
        let corners = self.state().prepared.features.corners.iter().map(|&corner| on(Target::Corner, corner));
        let centres = self.state().prepared.features.middles.iter();
        let centres =
            centres.map(|own| Snap { target: Target::Centre, position: own.position, normal: own.normal, point: None });
        let facing = self.point_under(at).map_or(self.camera.axes().z_axis, |hit| surface.normal(hit));
        let distance = |snap: &Snap| self.camera.project(snap.position).distance(at);
        // Several faces share a corner, and both mouths of a hole can be in line.
        let rank = |snap: &Snap| f64::from(distance(snap)) - 0.5 * snap.normal.dot(facing);
        let nearest = (anchors.chain(corners).chain(centres))
            .filter(|snap| {
                targets.contains(&snap.target) && distance(snap) <= self.reach() && self.can_see(snap.position)
            })
            .min_by(|a, b| rank(a).total_cmp(&rank(b)));
        let Some(snap) = nearest else {
            return targets.iter().find_map(|&target| match target {
                Target::Edge => Some(on(target, self.edge_under(at, self.reach(), None)?.point)),
                Target::Mirror => Some(on(target, self.mirror_under(at)?)),
                _ => None,
            });
        };
        let is_there = |&point: &SurfacePoint| surface.position(point).distance(snap.position) < 1e-6 * surface.size();
        Some(Snap { point: snap.point.or(surface.try_nearest(snap.position).ok().filter(is_there)), ..snap })
    }
}
