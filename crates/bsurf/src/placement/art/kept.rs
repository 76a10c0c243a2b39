//! The chart that art was laid through, kept to go between the art and the surface afterwards.

use glam::{DAffine2, DVec2, DVec3};

use super::arc::Arc;
use crate::placement::chart::{Mapped, Stored};
use crate::placement::terrain::mean::{Levelling, MeanSurface};
use crate::placement::terrain::pose::{Pose, tilt};
use crate::{Anchor, Surface, SurfacePoint};

/// Flat places are in the art's own units. The surface must be the one that the art was laid on.
pub(crate) struct KeptChart {
    pub(super) chart: Stored,
    pub(super) levelling: Option<Levelling>,
    /// What bends the art first, if anything.
    pub(super) arc: Option<Arc>,
    pub(super) to_grid: DAffine2,
}

impl KeptChart {
    /// `None` over a hole.
    pub fn point(&self, surface: &Surface, place: DVec2) -> Option<SurfacePoint> {
        let mean = MeanSurface::with(surface, self.levelling.clone());
        let in_grid = self.to_grid.transform_point2(self.arc.map_or(place, |arc| arc.point(place)));
        Some(mean.real_point(self.chart.on(mean.surface()).sheet_at(in_grid).pose.point?))
    }

    /// `None` if the chart does not reach the point.
    pub fn place(&self, surface: &Surface, point: SurfacePoint) -> Option<DVec2> {
        Some(self.anchor(surface, Anchor::corner(point))?.point)
    }

    /// The same for an anchor. Its handles go by their directions, as their own points may have left the chart.
    pub fn anchor(&self, surface: &Surface, anchor: Anchor) -> Option<Anchor<DVec2>> {
        let mean = MeanSurface::with(surface, self.levelling.clone());
        let chart = self.chart.on(mean.surface());
        let on_mean = Pose::on(&mean.surface().mesh, mean.pressed(anchor.point), DVec3::X);
        let (point, Mapped { pose, jacobian }) = chart.find(&on_mean, chart.net.grid.origin)?;
        let arm = |vector| jacobian.inverse() * pose.flatten(tilt(vector, surface.normal(anchor.point), pose.normal));
        let [before, after] = anchor.vectors(surface).ok()?.map(|vector| point + arm(vector));
        let in_art = |in_grid| {
            let bent = self.to_grid.inverse().transform_point2(in_grid);
            self.arc.map_or(bent, |arc| arc.straightened(bent))
        };
        Some(anchor.with_points(in_art(before), in_art(point), in_art(after)))
    }
}
