//! Carrying a sweep past the faces that its walls would lie in.
//!
//! A pocket that ends at the rim of a hole would leave a sheet of no thickness there, or a blade if the
//! hole's wall leans. A raised relief would leave a slit at the foot of a wall. A skirt takes those in.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Cell, Stem, Sweep};
use crate::Surface;
use crate::mesh::{boxes, triangle};
use crate::solid::precision::Precision;

/// The cosine between a face and a wall of the sweep up to which they leave a blade: a little over 45°.
const FLUSH: f64 = 0.69;

/// What a sweep is to reach past.
#[derive(Clone, Copy)]
pub(crate) struct Rims<'a> {
    /// The body, which may have detail that the footing's surface lacks.
    pub surface: &'a Surface,
    /// A face that is this near to a wall leaves a blade.
    pub gap: f64,
    /// How far the walls of a cell reach along its stems, from and to.
    pub span: &'a (dyn Fn(&Cell) -> [f64; 2] + Sync),
}

/// How a side is carried outwards.
#[derive(Clone, Copy)]
pub(crate) struct Skirt {
    cell: usize,
    edge: [u32; 2],
    outward: DVec3,
    /// How far at the surface.
    shift: f64,
    /// How much further for a height of one.
    lean: f64,
}

impl Sweep<'_> {
    /// The skirts at its splits, so that the two sides overlap all the way down, and at any rims.
    pub fn skirts(&self, rims: Option<Rims>) -> Vec<Skirt> {
        let sides: Vec<(usize, [u32; 2])> = (0..self.cells.len())
            .flat_map(|cell| (0..3).map(move |slot| (cell, slot)))
            .filter(|&(cell, slot)| self.across[cell][slot].is_none())
            .map(|(cell, slot)| (cell, self.cells[cell].edge(slot)))
            .collect();
        let (ends_of_mitres, sides): (Vec<_>, Vec<_>) =
            sides.into_iter().partition(|&(_, [from, to])| self.stem(from).vertex == self.stem(to).vertex);
        let mut skirts: Vec<Skirt> =
            sides.par_iter().filter_map(|&(cell, edge)| self.skirt(cell, edge, rims)).collect();
        let at_stems = by_stem(&skirts);
        for (cell, edge) in ends_of_mitres {
            let beside = edge.iter().find_map(|stem| at_stems.get(stem));
            skirts.extend(beside.map(|beside| Skirt { cell, edge, ..beside[0] }));
        }
        skirts
    }

    pub fn add_skirts(&mut self, skirts: &[Skirt]) {
        let at_stems = by_stem(skirts);
        let mut outer_stems: FxHashMap<u32, u32> = FxHashMap::default();
        for skirt in skirts {
            let outer = skirt.edge.map(|stem| {
                *outer_stems.entry(stem).or_insert_with(|| self.add_outer_stem(stem, &at_stems[&stem]).unwrap_or(stem))
            });
            self.add_strip(skirt.cell, skirt.edge, outer);
        }
        if !skirts.is_empty() {
            self.link();
        }
    }

    fn skirt(&self, cell: usize, edge: [u32; 2], rims: Option<Rims>) -> Option<Skirt> {
        let [from, to] = edge.map(|stem| self.stem(stem));
        let outward = (to.foot - from.foot).cross(from.direction + to.direction).try_normalize()?;
        let least = Skirt { cell, edge, outward, shift: Precision::of(self.footing.surface).margin, lean: 0.0 };
        rims.and_then(|rims| self.past_rim(least, rims.gap)).or_else(|| {
            let is_needed =
                self.splits.binary_search(&edge).is_ok() || rims.is_some_and(|rims| self.lies_in_a_face(least, rims));
            is_needed.then_some(least)
        })
    }

    /// A pocket's ray runs just under the surface and leaves the body. A raised relief's enters it.
    fn past_rim(&self, least: Skirt, gap: f64) -> Option<Skirt> {
        let (surface, cell) = (self.footing.surface, &self.cells[least.cell]);
        let Skirt { outward, shift: margin, .. } = least;
        let [from, to] = least.edge.map(|stem| self.stem(stem));
        let onward = (from.direction + to.direction).normalize() * cell.sign;
        let start = from.foot.midpoint(to.foot) + (onward - outward) * margin;
        let facing = |face| surface.mesh.normal(face) * -cell.sign;
        let is_wide = |face| {
            let is_beyond_crease =
                || surface.panels().number(face) != surface.panels().number(self.footing.mesh.data(cell.face).face);
            triangle::altitude(surface.mesh.triangle(face)) > gap
                || (is_beyond_crease() && surface.panels().of(face).width() > gap)
        };
        let is_flush = |face| facing(face).dot(outward) > FLUSH && is_wide(face);
        let hit = surface.bvh.raycast_among(&surface.mesh, start, outward, gap + 3.0 * margin, is_flush)?;
        let lean = (-facing(hit.face).dot(onward) / facing(hit.face).dot(outward)).max(0.0);
        Some(Skirt { shift: surface.position(hit).distance(start).max(margin), lean, ..least })
    }

    /// Art at round numbers meets faces at round numbers anywhere along its walls, and not only at a rim.
    fn lies_in_a_face(
        &self,
        Skirt { cell, edge, outward, shift: margin, .. }: Skirt,
        Rims { surface, span, .. }: Rims,
    ) -> bool {
        let stems = edge.map(|stem| self.stem(stem));
        let wall =
            boxes::bounds(span(&self.cells[cell]).into_iter().flat_map(|height| stems.map(|stem| stem.at(height))));
        let (wall, mut is_found) = (boxes::grown(wall, margin / 2.0), false);
        surface.bvh.for_each_within(wall, |face| {
            let corners = surface.mesh.triangle(face);
            is_found |= corners.iter().all(|&corner| (corner - stems[0].foot).dot(outward).abs() < margin / 2.0)
                && triangle::vector_area(corners).dot(outward) * self.cells[cell].sign < 0.0
                && triangle::altitude(corners) > 2.0 * margin
                && boxes::may_hold(wall, corners);
        });
        is_found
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
