//! Loops pulled taut, by Birkhoff's shortening: each knot moves to the middle of the shortest path
//! between its neighbours, again and again.

use super::{Anchor, Spline};
use crate::error::require;
use crate::{Error, Path, Result, Surface, SurfacePoint};

/// Many knots keep a wayward loop on its route, and few bring it to rest sooner.
const STAGES: [(usize, usize); 3] = [(32, 20), (16, 40), (8, 3000)];

impl Spline {
    /// The shortest closed curve through the first point that goes round the way that the others
    /// do, as a tape measures a limb. Unless `is_pinned`, it also slides off the first point.
    pub fn taut_loop(
        surface: &Surface,
        points: impl IntoIterator<Item = SurfacePoint>,
        is_pinned: bool,
    ) -> Result<Self> {
        let mut knots: Vec<SurfacePoint> = points.into_iter().collect();
        require!(knots.len() >= 3, "a loop needs at least 3 points round the part, not {}", knots.len());
        let ring = |knots: &[SurfacePoint]| surface.polyline(knots.iter().chain(&knots[..1]).copied());
        let mut path = ring(&knots)?;
        let given = path.length();
        for (count, sweeps) in STAGES {
            let spread: Vec<_> = (0..count).map(|index| path.point_at(index as f64 / count as f64)).collect();
            let legs =
                (0..count).map(|index| path.part(index as f64 / count as f64, (index + 1) as f64 / count as f64));
            if count < knots.len() && !legs.into_iter().all(|leg| is_alike(surface, &leg)) && knots.len() <= STAGES[0].0
            {
                break;
            }
            knots = spread;
            let mut length = path.length();
            for _ in 0..sweeps {
                let shorter = sweep(surface, &mut knots, is_pinned)?;
                let gain = length - shorter;
                length = shorter;
                if gain.abs() < 1e-10 * given || length < 1e-3 * given {
                    break;
                }
            }
            path = ring(&knots)?;
            if path.length() < 0.01 * given {
                return Err(Error::Region(
                    "the loop slips off when it is pulled taut, as it goes round no waist or handle".into(),
                ));
            }
        }
        Ok(Self::new(knots.into_iter().map(Anchor::corner), true))
    }
}

/// Whether the shortest path between a leg's ends goes about the same way.
fn is_alike(surface: &Surface, leg: &Path) -> bool {
    let direct = surface.shortest_path(leg.start(), leg.end());
    direct
        .is_ok_and(|direct| surface.mesh.chord(direct.point_at(0.5), leg.point_at(0.5)).length() <= 0.3 * leg.length())
}

/// Returns about the length of the loop.
fn sweep(surface: &Surface, knots: &mut [SurfacePoint], is_pinned: bool) -> Result<f64> {
    let count = knots.len();
    let mut length = 0.0;
    for index in 0..count {
        let [before, own, after] = [count - 1, 0, 1].map(|step| knots[(index + step) % count]);
        let now = surface.polyline([before, own, after])?;
        let direct = surface.shortest_path(before, after)?;
        let is_better = direct.length() <= now.length() && !(is_pinned && index == 0);
        if is_better {
            knots[index] = direct.point_at(0.5);
        }
        length += if is_better { direct.length() } else { now.length() } / 2.0;
    }
    Ok(length)
}
