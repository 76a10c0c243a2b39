//! Carrying a sweep past the faces that its walls would lie in.
//!
//! A pocket that ends at the rim of a hole would leave a sheet of no thickness there, or a blade if the
//! hole's wall leans. A raised relief would leave a slit at the foot of a wall. A skirt takes those in.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Stem, Sweep};
use crate::solid::precision::Precision;

/// The cosine between a face and a wall of the sweep up to which they leave a blade: a little over 45°.
const FLUSH: f64 = 0.69;

/// How a side is carried outwards.
#[derive(Clone, Copy)]
struct Skirt {
    cell: usize,
    edge: [u32; 2],
    outward: DVec3,
    /// How far at the surface.
    shift: f64,
    /// How much further for a height of one.
    lean: f64,
}

impl Sweep<'_> {
    /// Adds skirts at the splits, so that the two sides overlap all the way down.
    pub fn overlap_splits(&mut self) {
        self.add_skirts(None);
    }

    /// The same, and also at each side that is within `gap` of a face beside it. Returns whether there were any.
    pub fn reach_past_rims(&mut self, gap: f64) -> bool {
        self.add_skirts(Some(gap))
    }

    fn add_skirts(&mut self, gap: Option<f64>) -> bool {
        let sides: Vec<(usize, [u32; 2])> = (0..self.cells.len())
            .flat_map(|cell| (0..3).map(move |slot| (cell, slot)))
            .filter(|&(cell, slot)| self.across[cell][slot].is_none())
            .map(|(cell, slot)| (cell, self.cells[cell].edge(slot)))
            .collect();
        let (ends_of_mitres, sides): (Vec<_>, Vec<_>) =
            sides.into_iter().partition(|&(_, [from, to])| self.stem(from).vertex == self.stem(to).vertex);
        let mut skirts: Vec<Skirt> = sides.par_iter().filter_map(|&(cell, edge)| self.skirt(cell, edge, gap)).collect();
        let at_stems = by_stem(&skirts);
        for (cell, edge) in ends_of_mitres {
            let beside = edge.iter().find_map(|stem| at_stems.get(stem));
            skirts.extend(beside.map(|beside| Skirt { cell, edge, ..beside[0] }));
        }
        let at_stems = by_stem(&skirts);
        let mut outer_stems: FxHashMap<u32, u32> = FxHashMap::default();
        for skirt in &skirts {
            let outer = skirt.edge.map(|stem| {
                *outer_stems.entry(stem).or_insert_with(|| self.add_outer_stem(stem, &at_stems[&stem]).unwrap_or(stem))
            });
            self.add_strip(skirt.cell, skirt.edge, outer);
        }
        if !skirts.is_empty() {
            self.link();
        }
        !skirts.is_empty()
    }

    fn skirt(&self, cell: usize, edge: [u32; 2], gap: Option<f64>) -> Option<Skirt> {
        let surface = self.footing.surface;
        let margin = Precision::of(surface).margin;
        let [from, to] = edge.map(|stem| self.stem(stem));
        let onward = (from.direction + to.direction).try_normalize()? * self.cells[cell].sign;
        let outward = ((to.foot - from.foot).cross(onward) * self.cells[cell].sign).try_normalize()?;
        // A pocket's ray runs just under the surface and leaves the body. A raised relief's enters it.
        let facing = |face| surface.mesh.normal(face) * -self.cells[cell].sign;
        let start = from.foot.midpoint(to.foot) + (onward - outward) * margin;
        let is_flush = |face| facing(face).dot(outward) > FLUSH;
        let look = |gap: f64| surface.bvh.raycast_among(&surface.mesh, start, outward, gap + 3.0 * margin, is_flush);
        let Some(hit) = gap.and_then(look) else {
            let is_split = self.splits.binary_search(&edge).is_ok();
            return is_split.then_some(Skirt { cell, edge, outward, shift: margin, lean: 0.0 });
        };
        let lean = (-facing(hit.face).dot(onward) / facing(hit.face).dot(outward)).max(0.0);
        Some(Skirt { cell, edge, outward, shift: surface.position(hit).distance(start).max(margin), lean })
    }

    /// `None` at the end of a slit, where the two sides face each other.
    fn add_outer_stem(&mut self, stem: u32, skirts: &[Skirt]) -> Option<u32> {
        let sum: DVec3 = skirts.iter().map(|skirt| skirt.outward).sum();
        let way = (sum.length() > 0.2).then(|| sum.normalize())?;
        let mitred = way / way.dot(skirts[0].outward).max(0.3);
        let shift = skirts.iter().map(|skirt| skirt.shift).fold(0.0, f64::max);
        let lean = skirts.iter().map(|skirt| skirt.lean).fold(0.0, f64::max) * self.cells[skirts[0].cell].sign;
        let (inner, number) = (*self.stem(stem), self.stems.len() as u32);
        let (foot, direction) = (inner.foot + mitred * shift, inner.direction + mitred * lean);
        self.stems.push(Stem { foot, direction, base: number, ..inner });
        Some(number)
    }
}

fn by_stem(skirts: &[Skirt]) -> FxHashMap<u32, Vec<Skirt>> {
    let mut found: FxHashMap<u32, Vec<Skirt>> = FxHashMap::default();
    for skirt in skirts {
        skirt.edge.into_iter().for_each(|stem| found.entry(stem).or_default().push(*skirt));
    }
    found
}
