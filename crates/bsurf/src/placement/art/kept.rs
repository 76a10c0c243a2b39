//! The chart that art was laid through, kept to go between the art and the surface afterwards.

use glam::{DAffine2, DVec2, DVec3, IVec2};
use rayon::prelude::*;

use super::arc::Arc;
use crate::mesh::boxes::BoxTree;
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

    /// The places in a box of the art that are nearest to these positions with their normals, which need not be on the surface.
    pub fn places(&self, surface: &Surface, [low, high]: [DVec2; 2], poses: &[(DVec3, DVec3)]) -> Vec<DVec2> {
        let mean = MeanSurface::with(surface, self.levelling.clone());
        let chart = self.chart.on(mean.surface());
        let (net, from_grid) = (&chart.net, self.to_grid.inverse());
        let in_art = |in_grid| {
            let bent = from_grid.transform_point2(in_grid);
            self.arc.map_or(bent, |arc| arc.straightened(bent))
        };
        // Round a cup the chart goes on over itself.
        let margin = 0.5 * from_grid.transform_vector2(DVec2::X).length();
        let is_within = |node: &IVec2| {
            let place = in_art(node.as_dvec2());
            place.clamp(low - margin, high + margin) == place
        };
        let nodes: Vec<IVec2> = net.grid.nodes().filter(is_within).collect();
        let tree = BoxTree::new(nodes.iter().map(|&node| [net.pose(node).position; 2]));
        let place = |&(position, normal): &(DVec3, DVec3)| {
            let gap = |index: usize| {
                let pose = net.pose(nodes[index]);
                let behind = if pose.normal.dot(normal) < -0.3 { 5.0 * net.grid.step } else { 0.0 };
                Some((nodes[index], (pose.position.distance(position) + behind).powi(2)))
            };
            let Some(node) = tree.nearest(position, f64::INFINITY, gap) else { return low };
            let mut flat = node.as_dvec2();
            for _ in 0..6 {
                let Mapped { pose, jacobian } = chart.sheet_at(flat);
                let step = (jacobian.inverse() * pose.offset(&Pose { position, ..pose })).clamp_length_max(1.0);
                if !step.is_finite() || step.length() < 1e-4 {
                    break;
                }
                flat += step;
            }
            in_art(flat)
        };
        poses.par_iter().map(place).collect()
    }

    /// As [`place`](Self::place), for an anchor. Its handles go by their directions, as their own points may have left the chart.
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
