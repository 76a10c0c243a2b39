//! A sweep with all its heights: levels, edges, even tops, walls to cut through and detail to reach past.

use glam::DVec3;
use rayon::prelude::*;

use super::edges::Edges;
use super::heights::Draped;
use super::levels::{Level, Levels};
use super::options::Emboss;
use super::soundings;
use crate::mesh::{FaceId, boxes};
use crate::placement::MeanSurface;
use crate::solid::sweep::{Cell, Footing, Rims, Span, Sweep};
use crate::solid::{Precision, Tag};

/// An even top stays this share of its height clear of the texture.
const LEAST_CLEAR: f64 = 0.05;

/// What a sweep is shaped by.
#[derive(Clone, Copy)]
pub(super) struct Plan<'a> {
    pub mean: &'a MeanSurface<'a>,
    pub options: &'a Emboss,
    pub levels: &'a Levels,
    pub edges: &'a Edges,
    pub maps: &'a [Draped<'a>],
}

/// A connected relief.
pub(super) struct Relief {
    pub cells: Vec<usize>,
    /// The lowest and highest that the real surface is near it, from its feet.
    pub detail: [f64; 2],
}

pub(super) struct Shaped<'a> {
    pub plan: Plan<'a>,
    pub sweep: Sweep<'a>,
    /// For an even top: how far each vertex of the footing is above the mean surface.
    texture: Vec<f64>,
    /// For each height map, its share at each vertex of the footing.
    shares: Vec<Vec<f64>>,
    /// For a cut through a wall.
    depths: Option<soundings::Depths>,
    /// No top is nearer to the surface than this.
    pub least: f64,
    /// Every top is this much further out.
    pub extra: f64,
}

impl<'a> Shaped<'a> {
    pub fn new(plan: Plan<'a>, footing: &'a Footing<'a>) -> Self {
        let heights = plan.levels.heights();
        let (sweep, texture) = if plan.options.smooth_top {
            let (directions, texture): (Vec<DVec3>, _) = even_tops(plan.mean, footing, &heights).into_iter().unzip();
            (Sweep::along(footing, &heights, |vertex| directions[vertex as usize]), texture)
        } else {
            (Sweep::new(footing, &heights), Vec::new())
        };
        // A solid needs a wall all round, and a body must fit its parts.
        let least = if plan.levels.any(|level| level.is_part) { Precision::of(plan.mean.real).margin } else { 0.0 };
        let shares = plan.maps.iter().zip(0..).map(|(map, number)| map.shares(footing, plan.levels, number)).collect();
        Self { plan, sweep, texture, shares, depths: None, least, extra: 0.0 }
    }

    /// Measures the wall to cut through. Returns whether there is one.
    pub fn reach_through(&mut self) -> bool {
        let Plan { mean, levels, .. } = self.plan;
        let is_through = |cell: &Cell| levels.get(cell.level).is_through;
        self.depths = soundings::depths_through(mean.real, &self.sweep, mean.depth(), is_through);
        // Normals meet inside a thick rod, and a hole along them would end there.
        let mut folded = self.sweep.reliefs();
        folded.retain(|cells| cells.iter().any(|&index| is_through(&self.sweep.cells[index])) && self.folds(cells));
        if self.depths.is_some() && !folded.is_empty() {
            folded.iter().for_each(|cells| self.sweep.straighten(cells));
            self.depths = soundings::depths_through(mean.real, &self.sweep, mean.depth(), is_through);
        }
        self.depths.is_some()
    }

    pub fn level(&self, cell: &Cell) -> Level {
        self.plan.levels.get(cell.level)
    }

    /// The middle of a cell, on the surface.
    pub fn place(&self, cell: &Cell) -> DVec3 {
        self.sweep.footing.mesh.centroid(cell.face)
    }

    /// Carries the walls past the faces that lie within `gap` of them. Returns whether there are any.
    pub fn reach_past_rims(&mut self, gap: f64) -> bool {
        let depth = self.plan.mean.depth();
        let span = |cell: &Cell| [-depth * cell.sign, self.mean_top(cell) + depth * cell.sign];
        let skirts = self.sweep.skirts(Some(Rims { surface: self.plan.mean.real, gap, span: &span }));
        self.sweep.add_skirts(&skirts);
        !skirts.is_empty()
    }

    /// A place where a cut through a wall ends inside it.
    pub fn stops_short(&self) -> Option<DVec3> {
        self.depths.as_ref()?.stops_short
    }

    pub fn folds(&self, cells: &[usize]) -> bool {
        let sliver = Precision::of(self.plan.mean.real).sliver;
        cells
            .iter()
            .map(|&index| &self.sweep.cells[index])
            .any(|cell| self.sweep.folds(cell, |stem| self.top(cell, stem), sliver))
    }

    /// A place where the texture stands higher than an even top would.
    pub fn under_texture(&self) -> Option<DVec3> {
        let is_under = |cell: &Cell, stem: u32| {
            let above = self.texture.get(self.sweep.stem(stem).vertex as usize).copied().unwrap_or(0.0);
            !self.level(cell).is_through && 1.0 - above / self.level(cell).height < LEAST_CLEAR
        };
        self.sweep
            .cells
            .iter()
            .find(|cell| cell.stems.iter().any(|&stem| is_under(cell, stem)))
            .map(|cell| self.place(cell))
    }

    pub fn mean_top(&self, cell: &Cell) -> f64 {
        cell.stems.iter().map(|&stem| self.top(cell, stem)).sum::<f64>() / 3.0
    }

    pub fn real_face(&self, cell: &Cell) -> FaceId {
        self.plan.mean.real_face(self.sweep.footing.mesh.data(cell.face).face)
    }

    /// Puts each relief on the level that most of it stands on, where the surface has shallow detail.
    pub fn settle(&mut self) -> Vec<Relief> {
        let mean = self.plan.mean;
        let mut reliefs = Vec::new();
        for cells in self.sweep.reliefs() {
            let own = || cells.iter().map(|&index| &self.sweep.cells[index]);
            let [low, high] = mean
                .detail_within(boxes::bounds(own().flat_map(|cell| cell.stems).map(|stem| self.sweep.stem(stem).foot)));
            let mut level = 0.0;
            if low < high {
                let footing = self.sweep.footing;
                let offset = |cell: &Cell| mean.offset(footing.mesh.centroid(cell.face), footing.normal(cell.face));
                level = weighted_median(own().map(|cell| (offset(cell), self.sweep.area(cell))).collect());
                self.sweep.raise_feet(&cells, level);
            }
            reliefs.push(Relief { cells, detail: [low - level, high - level] });
        }
        reliefs
    }

    /// How far a level would be from the surface at a stem, if it had no neighbours.
    fn reach(&self, level: Level, stem: u32) -> f64 {
        let own = self.sweep.stem(stem);
        let reach = match (&self.depths, self.texture.get(own.vertex as usize)) {
            (Some(depths), _) if level.is_through => depths.at_stems[own.parent as usize],
            (_, Some(above)) => level.height.abs() * (1.0 - above / level.height).max(LEAST_CLEAR),
            (_, None) => level.height.abs(),
        };
        let share =
            level.map.filter(|_| !level.is_through).map_or(1.0, |map| self.shares[map as usize][own.vertex as usize]);
        let extra = if level.is_mouth { 0.0 } else { self.extra };
        (self.plan.edges.left_of(level, share * reach, own.vertex) + extra).max(self.least)
    }
}

impl Span for Shaped<'_> {
    /// Treatments and height maps are shaped apart. So that two do not swap order along a wall between them, the
    /// one that reaches further does so at each of their vertices too.
    fn top(&self, cell: &Cell, stem: u32) -> f64 {
        let (levels, footing) = (self.plan.levels, self.sweep.footing);
        let own = self.reach(self.level(cell), stem);
        if levels.treatments.len() < 2 && self.shares.is_empty() {
            return own * cell.sign;
        }
        let rank = |number: u32| {
            let level = levels.get(number);
            (level.is_through, !level.is_mouth, level.height.abs(), number)
        };
        let around = footing.mesh.star(self.sweep.stem(stem).vertex).iter().filter_map(|&face| footing.level(face));
        let lesser =
            around.filter(|&other| levels.get(other).height * cell.sign > 0.0 && rank(other) < rank(cell.level));
        lesser.map(|other| self.reach(levels.get(other), stem)).fold(own, f64::max) * cell.sign
    }

    fn tag(&self, cell: &Cell) -> Tag {
        Tag { color: self.plan.levels.get(cell.level).color, origin: self.real_face(cell).0 }
    }
}

/// For each vertex of the footing: the mean normal, and how far it is above the mean surface.
fn even_tops(mean: &MeanSurface, footing: &Footing, heights: &[f64]) -> Vec<(DVec3, f64)> {
    let greatest = heights.iter().fold(0.0, |most, own| own.abs().max(most));
    let faces = footing.covered().into_iter().map(|face| (footing.mesh.triangle(face), footing.normal(face)));
    let evened = mean.evened(faces, greatest);
    footing.mesh.positions.par_iter().map(|&position| evened.at(position).unwrap_or_default()).collect()
}

/// Of values with their weights.
fn weighted_median(mut values: Vec<(f64, f64)>) -> f64 {
    values.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = values.iter().map(|&(_, weight)| weight).sum::<f64>() / 2.0;
    let middle = values.into_iter().find(|&(_, weight)| {
        left -= weight;
        left <= 0.0
    });
    middle.map_or(0.0, |(value, _)| value)
}
