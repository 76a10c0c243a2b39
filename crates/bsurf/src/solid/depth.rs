//! The walls under a pocket: whether it breaks through, and how deep to cut through the nearest and no other.

use rayon::prelude::*;

use super::lift::Lift;

/// How far past a wall's back the cut goes, as a multiple of its thickness.
const PAST: f64 = 1.25;

impl Lift<'_> {
    /// For a top: the thickness of the wall under it, and the gap behind that.
    fn sound(&self, top: usize, inside: glam::DVec3) -> Option<(f64, f64)> {
        let (surface, stem) = (self.surface, self.stems[top]);
        let hair = 1e-6 * surface.size() / stem.direction.length();
        // A ray from the very corner could run down a rim.
        let start = surface.position(stem.foot).lerp(inside, 1e-3);
        let depth_after = |depth: f64| {
            let hit = surface.raycast(start - stem.direction * (depth + hair), -stem.direction)?;
            Some(surface.position(hit).distance(start) / stem.direction.length())
        };
        let thickness = depth_after(0.0)?;
        Some((thickness, depth_after(thickness).map_or(f64::INFINITY, |next| next - thickness)))
    }

    fn soundings(&self) -> Vec<Option<(f64, f64)>> {
        let mut insides = vec![glam::DVec3::ZERO; self.stems.len()];
        for (index, _, top) in self.corners() {
            insides[top] = self.regions.mesh().corners(self.raised[index].triangle).iter().sum::<glam::DVec3>() / 3.0;
        }
        insides.into_par_iter().enumerate().map(|(top, inside)| self.sound(top, inside)).collect()
    }

    /// If pockets are deeper than the wall: under which share of their area, and the least thickness.
    pub(super) fn breaking_through(&self) -> Option<(f64, f64)> {
        let soundings = self.soundings();
        let (mut total, mut broken, mut least) = (0.0, 0.0, f64::INFINITY);
        for (index, _, top) in self.corners() {
            let area = crate::mesh::triangle::area(self.regions.mesh().corners(self.raised[index].triangle));
            total += area;
            if let Some((thickness, _)) = soundings[top].filter(|&(thickness, _)| thickness <= -self.stems[top].height)
            {
                broken += area;
                least = least.min(thickness);
            }
        }
        (broken > 1e-3 * total).then_some((broken / total, least))
    }

    /// Changes nothing if there is nothing behind the surface.
    pub(super) fn reach_through(&mut self) {
        let soundings = self.soundings();
        let mut thicknesses: Vec<f64> = soundings.iter().flatten().map(|&(thickness, _)| thickness).collect();
        thicknesses.sort_by(f64::total_cmp);
        let Some(&usual) = thicknesses.get(thicknesses.len() / 2) else { return };
        // One depth for most of it keeps the cut's floor clear of whatever lies between the corners.
        let common = thicknesses[thicknesses.partition_point(|&own| own <= 3.0 * usual) - 1];
        for (stem, sounding) in self.stems.iter_mut().zip(soundings) {
            let (thickness, gap) = sounding.unwrap_or((usual, f64::INFINITY));
            stem.height = -(PAST * thickness.max(common)).min(thickness + gap / 2.0);
        }
    }
}
