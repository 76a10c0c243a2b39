//! From the surface back to the plane: the flat source of curves that were drawn.

use glam::DVec2;

use super::lay::LOOSE;
use crate::curve::{flat, segment_curve};
use crate::placement::chart::{Chart, Mapped};
use crate::placement::net::drape::drape;
use crate::placement::polygon;
use crate::placement::terrain::bridge::Terrain;
use crate::placement::terrain::pose::Pose;
use crate::placement::terrain::site::Site;
use crate::{Anchor, Refine, Scheme, Spline};

/// A relaxed chart about a site. Flat places are in the mesh's units, from the site.
pub(crate) struct Neighbourhood<'a> {
    chart: Chart<'a>,
    centre: Pose,
}

impl<'a> Neighbourhood<'a> {
    /// Covers the site and these places with room to spare, as they may be guesses.
    pub fn new(terrain: Terrain<'a>, site: &Site, places: impl IntoIterator<Item = DVec2>) -> Self {
        let [low, high] = polygon::bounds(places.into_iter().chain([DVec2::ZERO]));
        let spare = (0.15 * (high - low).max_element()).max(terrain.flush);
        Self { chart: drape(terrain, site, [low - spare, high + spare]), centre: site.centre }
    }

    /// The pose at a flat place, with its x axis along the chart's.
    pub fn pose(&self, flat: DVec2) -> Pose {
        let grid = &self.chart.net.grid;
        squared(self.chart.sheet_at(flat / grid.step + grid.origin))
    }

    /// The flat place of a pose, and the chart's pose there.
    pub fn find(&self, pose: &Pose) -> Option<(DVec2, Pose)> {
        let grid = &self.chart.net.grid;
        let (place, mapped) = self.chart.find(pose, self.centre.offset(pose) / grid.step + grid.origin)?;
        Some(((place - grid.origin) * grid.step, squared(mapped)))
    }

    /// `None` unless the chart holds all of the spline: it cannot hold a ring round a limb.
    pub fn pull(&self, spline: &Spline) -> Option<Spline<DVec2>> {
        let Terrain { surface, mesh, .. } = self.chart.terrain;
        let grid = &self.chart.net.grid;
        let mut anchors: Vec<Anchor<DVec2>> = Vec::with_capacity(spline.anchors.len());
        for anchor in &spline.anchors {
            let hint = anchors.last().map_or(grid.origin, |last| last.point);
            let (point, Mapped { pose, jacobian }) =
                self.chart.find(&Pose::on(mesh, anchor.point, glam::DVec3::X), hint)?;
            let arm = |vector| {
                jacobian.inverse()
                    * pose.flatten(crate::placement::terrain::pose::tilt(
                        vector,
                        surface.normal(anchor.point),
                        pose.normal,
                    ))
            };
            let [before, after] = anchor.vectors(surface).ok()?.map(|vector| point + arm(vector));
            anchors.push(anchor.with_points(before, point, after));
        }
        let pulled = Spline::new(anchors, spline.closed);
        // A stretch that only follows a rim is clipped anew anyway.
        let segments = pulled.segments().zip(spline.segments()).zip(&spline.anchors);
        for ((cubic, control), _) in segments.filter(|(_, anchor)| !anchor.bare) {
            let path = segment_curve(control).trace(surface, Scheme::Rdc, Refine::Levels(1)).ok()?;
            let middle = self.chart.sheet_at(flat::point(cubic, 0.5)).pose;
            let stray = surface
                .position(path.point_at(path.nearest_fraction(surface, middle.position)))
                .distance(middle.position);
            // Over a hole, the drawn curve had to go round.
            let length = flat::polygon_length(cubic) * grid.step;
            let is_whole = self.chart.is_whole(self.chart.terrain.shell(control[0].face), polygon::bounds(cubic));
            if stray
                > if is_whole { 2.0 * LOOSE * length.min(path.length()) + 0.1 * grid.step } else { path.length() / 3.0 }
            {
                return None;
            }
        }
        Some(pulled.mapped(|place| (place - grid.origin) * grid.step))
    }
}

fn squared(Mapped { pose, jacobian }: Mapped) -> Pose {
    pose.turned((jacobian.x_axis - jacobian.y_axis.perp()).normalize_or(DVec2::X))
}
