//! Moving a loop that goes round a limb or a neck, which no flat chart holds.

use glam::{DVec2, DVec3};

use crate::curve::handle_at;
use crate::{Path, Refine, Result, Scheme, Spline, Surface, SurfacePoint};

const SAMPLES: u32 = 24;
/// The longest step, as a share of the ring's length. Straight walks that are longer wind off a limb that bends or swells.
const STRIDE: f64 = 0.1;
const MOST_STRIDES: f64 = 40.0;

#[derive(Clone, Debug)]
pub(super) struct Ring {
    spline: Spline,
    path: Path,
    scheme: Scheme,
}

impl Ring {
    /// `None` unless it is closed and the surface faces all ways along it.
    pub fn new(surface: &Surface, spline: &Spline, scheme: Scheme) -> Option<Self> {
        let path = spline.closed.then(|| spline.trace(surface, scheme, Refine::Levels(3)).ok())??;
        let normal = |step| surface.normal(path.point_at(f64::from(step) / f64::from(SAMPLES)));
        let mean = (0..SAMPLES).map(normal).sum::<DVec3>() / f64::from(SAMPLES);
        (mean.length() < 0.6).then(|| Self { spline: spline.clone(), path, scheme })
    }

    /// After a point near it has moved. It stops where it would no longer go round.
    pub fn slid(&self, surface: &Surface, from: SurfacePoint, to: SurfacePoint) -> Result<Spline> {
        let way = surface.shortest_path(from, to)?;
        let strides = (way.length() / (STRIDE * self.path.length())).ceil().clamp(1.0, MOST_STRIDES);
        let mut ring = self.clone();
        for stride in 0..strides as u32 {
            let [from, to] = [stride, stride + 1].map(|done| way.point_at(f64::from(done) / strides));
            let Some(next) = Self::new(surface, &ring.stepped(surface, from, to)?, self.scheme) else { break };
            ring = next;
        }
        Ok(ring.spline)
    }

    /// Every anchor takes the step that was made near the ring, as carried along the ring to it.
    fn stepped(&self, surface: &Surface, from: SurfacePoint, to: SurfacePoint) -> Result<Spline> {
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
