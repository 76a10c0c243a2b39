//! Moving a loop that goes round a limb or a neck, which no flat chart holds.

use glam::{DVec2, DVec3};

use crate::curve::handle_at;
use crate::{Path, Refine, Result, Scheme, Spline, Surface, SurfacePoint};

const SAMPLES: u32 = 24;

#[derive(Clone, Debug)]
pub(super) struct Ring {
    spline: Spline,
    path: Path,
}

impl Ring {
    /// `None` unless it is closed and the surface faces all ways along it.
    pub fn new(surface: &Surface, spline: &Spline, scheme: Scheme) -> Option<Self> {
        let path = spline.closed.then(|| spline.trace(surface, scheme, Refine::Levels(3)).ok())??;
        let normal = |step| surface.normal(path.point_at(f64::from(step) / f64::from(SAMPLES)));
        let mean = (0..SAMPLES).map(normal).sum::<DVec3>() / f64::from(SAMPLES);
        (mean.length() < 0.6).then(|| Self { spline: spline.clone(), path })
    }

    /// Every anchor takes the step that was made near the ring, as carried along the ring to it.
    pub fn slid(&self, surface: &Surface, from: SurfacePoint, to: SurfacePoint) -> Result<Spline> {
        let held = self.path.nearest_fraction(surface, surface.position(from));
        let mut round = self.path.part(held, 1.0);
        round.append(&self.path.part(0.0, held));
        let step = surface.transport(&surface.shortest_path(from, round.start())?, surface.log(from, to)?);
        // On a cone the step comes back turned. That turn is taken out evenly on the way round.
        let back = surface.transport(&round, step);
        let normal = surface.normal(round.end());
        let defect = step.cross(back).dot(normal).atan2(step.dot(back));
        let mut slid = self.spline.clone();
        for anchor in &mut slid.anchors {
            let fraction = round.nearest_fraction(surface, surface.position(anchor.point));
            let mut way = round.part(0.0, fraction);
            way.append(&surface.shortest_path(way.end(), anchor.point)?);
            let carried = surface.transport(&way, step);
            let turn = DVec2::from_angle(-defect * fraction);
            let own = carried * turn.x + surface.normal(anchor.point).cross(carried) * turn.y;
            let point = surface.exp(anchor.point, own)?;
            let moved = surface.shortest_path(anchor.point, point)?;
            let [before, after] =
                anchor.vectors(surface)?.map(|vector| handle_at(surface, point, surface.transport(&moved, vector)));
            *anchor = anchor.with_points(before?, point, after?);
        }
        Ok(slid)
    }
}
