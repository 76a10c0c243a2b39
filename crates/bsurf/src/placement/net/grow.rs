//! Putting the nodes of a grid on the surface, outwards from those that are there.
//!
//! The face that the art is on is filled first, and its gaps are spanned, before anything goes over
//! a crease. So a hole is bridged while an outer edge is gone round.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{DVec2, IVec2};

use super::{CORNERS, Grid, SIDES};
use crate::control::checkpoint;
use crate::placement::terrain::bridge::Terrain;
use crate::placement::terrain::glide::{Glide, walk};
use crate::placement::terrain::pose::Pose;
use crate::placement::terrain::smooth::arc;

/// Neighbours that put a node further than this many cells from the first one's guess have no say.
const DISAGREEMENT: f64 = 2.0;
/// In strict growth, a node that its neighbours differ about by this many cells is left in the air.
const STRAIN: f64 = 0.6;

/// How a node is reached, from the best way to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Way {
    Smooth,
    OverGap,
    InAir,
    OverCrease,
    /// Nothing on the surface leads there.
    Adrift,
}

impl Way {
    fn of(glide: &Glide) -> Self {
        match glide {
            Glide { folded: true, .. } => Self::OverCrease,
            Glide { pose: Pose { point: None, .. }, .. } => Self::InAir,
            Glide { bridged: true, .. } => Self::OverGap,
            _ => Self::Smooth,
        }
    }
}

/// A node `count` cells from a placed one, towards `SIDES[side]`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Offer {
    way: Way,
    /// The bits of a cost that is not negative, which sort as it does.
    cost: u32,
    from: usize,
    side: usize,
    count: i32,
}

pub(crate) struct Growth<'a> {
    terrain: &'a Terrain<'a>,
    grid: Grid,
    /// Whether to stop short of places where the grid would strain, rather than leave it to relaxing.
    is_strict: bool,
    poses: Vec<Option<Pose>>,
    /// How far each node has turned from the normal of the start, which strict growth avoids.
    bending: Vec<f64>,
    offers: BinaryHeap<Reverse<Offer>>,
}

impl<'a> Growth<'a> {
    pub fn new(terrain: &'a Terrain<'a>, grid: Grid, poses: Vec<Option<Pose>>, is_strict: bool) -> Self {
        Self { terrain, grid, is_strict, poses, bending: vec![0.0; grid.len()], offers: BinaryHeap::new() }
    }

    /// Places the best of the nodes round `flat`, where `pose` is.
    pub fn seed(&mut self, pose: &Pose, flat: DVec2) {
        let cell = self.grid.cell_at(flat);
        let reach = |corner: IVec2| {
            let step = (cell + corner).as_dvec2() - flat;
            (cell + corner, step.length(), self.terrain.glide(pose, step * self.grid.step))
        };
        let rank = |glide: &Glide| (glide.pose.point.is_none(), Way::of(glide));
        let best = CORNERS.map(reach).into_iter().min_by(|a, b| rank(&a.2).cmp(&rank(&b.2)).then(a.1.total_cmp(&b.1)));
        let (node, _, glide) = best.expect("a cell has corners");
        // On a face smaller than a cell, the node itself has to move.
        self.poses[self.grid.index(node)] = Some(if glide.pose.point.is_some() { glide.pose } else { *pose });
    }

    /// Every node's pose. At least one must have been placed.
    pub fn finish(mut self) -> Vec<Pose> {
        for index in 0..self.poses.len() {
            self.offer_neighbours(index);
        }
        while let Some(Reverse(offer)) = self.offers.pop() {
            checkpoint();
            self.consider(offer);
        }
        self.poses.into_iter().map(|pose| pose.expect("the grid is connected")).collect()
    }

    fn offer_neighbours(&mut self, from: usize) {
        let Some(pose) = self.poses[from] else { return };
        let way = if pose.point.is_some() { Way::Smooth } else { Way::Adrift };
        for side in 0..SIDES.len() {
            self.offer(Offer { way, cost: 0, from, side, count: 1 });
        }
    }

    fn target(&self, offer: Offer) -> IVec2 {
        self.grid.node(offer.from) + SIDES[offer.side] * offer.count
    }

    fn offer(&mut self, offer: Offer) {
        let target = self.target(offer);
        if self.grid.has(target) && self.poses[self.grid.index(target)].is_none() {
            let distance = target.as_dvec2().distance(self.grid.origin);
            let cost = distance + self.bending[offer.from] * f64::from(self.grid.size.max_element());
            self.offers.push(Reverse(Offer { cost: (cost as f32).to_bits(), ..offer }));
        }
    }

    fn consider(&mut self, offer: Offer) {
        let target = self.target(offer);
        let index = self.grid.index(target);
        let (Some(from), None) = (self.poses[offer.from], self.poses[index]) else { return };
        let step = (SIDES[offer.side] * offer.count).as_dvec2() * self.grid.step;
        let pose = if offer.way == Way::Adrift {
            from.shifted(step)
        } else {
            let glide = self.terrain.glide(&from, step);
            let way = Way::of(&glide);
            if way > offer.way {
                self.offers.push(Reverse(Offer { way, ..offer }));
                if glide.pose.point.is_none() {
                    self.offer(Offer { way: Way::OverGap, count: offer.count + 1, ..offer });
                }
                return;
            }
            self.averaged(target, glide.pose, offer)
                .map_or_else(|| from.shifted(step), |pose| self.terrain.levelled(pose))
        };
        if self.is_strict {
            self.bending[index] = self.bending[offer.from] + from.normal.distance(pose.normal);
        }
        self.poses[index] = Some(pose);
        self.offer_neighbours(index);
    }

    /// The mean of where the placed neighbours put a node, which keeps bumps from throwing it.
    /// `None` if growth is strict and they differ too much.
    fn averaged(&self, node: IVec2, guess: Pose, offer: Offer) -> Option<Pose> {
        if guess.point.is_none() {
            return Some(guess);
        }
        let is_smooth = self.terrain.is_smooth(&guess, self.grid.step);
        let around = (-1..=1).flat_map(|x| (-1..=1).map(move |y| node + IVec2::new(x, y)));
        let (mut shift, mut turn, mut total) = (DVec2::ZERO, DVec2::X, 1.0);
        for other in around.filter(|&other| self.grid.has(other) && self.grid.index(other) != offer.from) {
            let Some(neighbour) = self.poses[self.grid.index(other)].filter(|pose| pose.point.is_some()) else {
                continue;
            };
            let step = (node - other).as_dvec2();
            let seen = match arc(&guess, &neighbour).filter(|_| is_smooth) {
                Some(back) => {
                    let turn = guess.turn(&neighbour);
                    Pose { point: guess.point, ..guess.shifted(back + turn.rotate(step) * self.grid.step).turned(turn) }
                }
                None => self.terrain.glide(&neighbour, step * self.grid.step).pose,
            };
            let apart = seen.position.distance(guess.position) / self.grid.step;
            if self.is_strict && apart > STRAIN {
                return None;
            }
            if seen.point.is_some() && apart < DISAGREEMENT && seen.normal.dot(guess.normal) > -0.5 {
                let weight = 1.0 / step.length_squared();
                shift += guess.offset(&seen) * weight;
                turn += guess.turn(&seen) * weight;
                total += weight;
            }
        }
        let is_settled = shift.length() < 1e-9 * self.grid.step;
        if self.terrain.texture.is_some() {
            let moved = self.terrain.glide(&guess, shift / total).pose;
            return Some(if moved.point.is_some() { moved } else { guess }.turned(turn.normalize_or(DVec2::X)));
        }
        let moved = if is_settled { guess } else { walk(self.terrain.mesh, &guess, shift / total) };
        // Averaging must not push a node over the rim of a hole.
        let panel = |pose: &Pose| pose.point.map(|point| self.terrain.panels.number(point.face));
        let is_over_gap = panel(&moved) != panel(&guess) && self.terrain.glide(&guess, shift / total).bridged;
        Some(if is_over_gap { guess } else { moved }.turned(turn.normalize_or(DVec2::X)))
    }
}
