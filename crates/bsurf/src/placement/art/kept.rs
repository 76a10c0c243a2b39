//! The chart that art was laid through, kept to go between the art and the surface afterwards.

use glam::{DAffine2, DVec2, DVec3};

use super::arc::Arc;
use crate::placement::chart::Stored;
use crate::placement::terrain::mean::{Levelling, MeanSurface};
use crate::placement::terrain::pose::Pose;
use crate::{Surface, SurfacePoint};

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
        let mean = MeanSurface::with(surface, self.levelling.clone());
        let chart = self.chart.on(mean.surface());
        let (in_grid, _) =
            chart.find(&Pose::on(&mean.surface().mesh, mean.pressed(point), DVec3::X), chart.net.grid.origin)?;
        let bent = self.to_grid.inverse().transform_point2(in_grid);
        Some(self.arc.map_or(bent, |arc| arc.straightened(bent)))
    }
}
