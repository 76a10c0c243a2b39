//! A* on the road map.
//!
//! With all roads paved, landmarks guide it. Before that, the chord does, and a road is paved only once
//! its chord is the best that is left to try. Lengths are whole numbers, every route that ties is
//! followed, and the lowest node wins a tie. So both ways find the very same route.

use super::atlas::{Atlas, Network};
use super::landmarks::Goal;
use super::ramps::{Ramp, Ramps};
use super::streets::{Paver, Ring};
use super::{FAR, Length, Routes, below_chord};
use crate::geodesic::queue::Queue;
use crate::geodesic::straighten::Straightener;
use crate::geodesic::strip::Strip;
use crate::mesh::{Mesh, SurfacePoint};

/// A route stands if its ramps turn out longer than estimated by at most one part in this many of it.
const RAMP_TOLERANCE: i64 = 1000;
/// Marks an entry of the queue as a road to try.
const UNPAVED: u32 = 1 << 31;

#[derive(Clone, Copy)]
struct Label {
    /// A lower bound on the rest of the way, `FAR` until it is needed.
    bound: Length,
    /// The distance to the end point by a ramp, if the node has one.
    ramp: Length,
    /// The node that the best route comes from, unless it comes by a ramp.
    before: Option<u32>,
}

const UNSEEN: Label = Label { bound: FAR, ramp: FAR, before: None };

#[derive(Default)]
pub(crate) struct RouteSearch {
    ramps: [Ramps; 2],
    paver: Paver,
    ring: Ring,
    state: State,
}

#[derive(Default)]
struct State {
    /// Apart from `labels`, since most visits read nothing else.
    distance: Vec<Length>,
    labels: Vec<Label>,
    touched: Vec<u32>,
    queue: Queue,
    untried: Vec<[u32; 2]>,
    /// The length of the best route so far, and the node at which it leaves the map.
    best: (Length, u32),
}

impl RouteSearch {
    /// Puts the best route in the straightener's strip, unless its estimate is over `limit`.
    pub fn find(
        &mut self,
        mesh: &Mesh,
        routes: &Routes,
        ends: [SurfacePoint; 2],
        limit: f64,
        straightener: &mut Straightener,
    ) -> bool {
        let Self { ramps, paver, ring, state } = self;
        paver.paved.clear();
        let atlas = &mut Atlas { mesh, routes, network: routes.network(mesh), paver, ring };
        for (ramps, point) in ramps.iter_mut().zip(ends) {
            ramps.survey(atlas, point, straightener);
        }
        let is_found = loop {
            state.reset(routes.nodes.len(), routes.length(limit), &ramps[1]);
            match atlas.network {
                Some(network) => state.search_paved(network, ramps),
                None => state.search_unpaved(atlas, ramps),
            }
            let (length, last) = state.best;
            if last == u32::MAX {
                break false;
            }
            let first = state.nodes(last).last().unwrap_or(last);
            let shortfall = ramps[0].measure(atlas, ends[0], first, straightener)
                + ramps[1].measure(atlas, ends[1], last, straightener);
            // Each further round follows a ramp that was measured for the first time, so this ends.
            if shortfall * RAMP_TOLERANCE <= i64::from(length) {
                state.assemble(atlas, ramps, &mut straightener.strip);
                break true;
            }
        };
        routes.count_paving(atlas.paver.paved.len());
        is_found
    }
}

impl State {
    fn reset(&mut self, node_count: usize, limit: Length, exits: &Ramps) {
        for node in self.touched.drain(..) {
            self.distance[node as usize] = FAR;
            self.labels[node as usize] = UNSEEN;
        }
        if self.distance.len() < node_count {
            self.distance.resize(node_count, FAR);
            self.labels.resize(node_count, UNSEEN);
        }
        self.queue.clear();
        self.untried.clear();
        self.best = (limit, u32::MAX);
        for &Ramp { node, length, .. } in &exits.options {
            self.labels[node as usize].ramp = length;
            self.touched.push(node);
        }
    }

    #[inline]
    fn bound(&mut self, node: u32, bound: &impl Fn(u32) -> Length) -> Length {
        let label = &mut self.labels[node as usize];
        if label.bound == FAR {
            label.bound = bound(node).min(FAR - 1);
            self.touched.push(node);
        }
        label.bound
    }

    /// For a way that is no longer than the best known.
    #[inline]
    fn offer(&mut self, node: u32, so_far: Length, before: Option<u32>, bound: &impl Fn(u32) -> Length) {
        let estimate = so_far + self.bound(node, bound);
        let label = &mut self.labels[node as usize];
        if std::mem::replace(&mut self.distance[node as usize], so_far) == so_far {
            label.before = label.before.min(before);
            return;
        }
        label.before = before;
        if estimate <= self.best.0 {
            self.queue.push_whole(estimate, node);
        }
    }

    fn next(&mut self) -> Option<(Length, u32)> {
        self.queue.pop_whole().filter(|&(estimate, _)| estimate <= self.best.0)
    }

    /// The distance to a node, unless this entry of the queue is out of date.
    #[inline]
    fn settle(&mut self, node: u32, estimate: Length) -> Option<Length> {
        let (here, label) = (self.distance[node as usize], self.labels[node as usize]);
        if label.ramp < FAR {
            self.best = self.best.min((here + label.ramp, node));
        }
        (estimate <= here + label.bound).then_some(here)
    }

    fn search_paved(&mut self, Network { roads, landmarks }: &Network, ramps: &[Ramps; 2]) {
        let mut goal = Goal::new(landmarks);
        for &Ramp { node, length, .. } in &ramps[1].options {
            goal.add_approach(&landmarks.bearings[node as usize], length);
        }
        let bound = &|node: u32| goal.bound(&landmarks.bearings[node as usize]);
        ramps[0].options.iter().for_each(|ramp| self.offer(ramp.node, ramp.length, None, bound));
        while let Some((estimate, node)) = self.next() {
            let Some(here) = self.settle(node, estimate) else { continue };
            for lane in roads.leaving(node) {
                if here + lane.length <= self.distance[lane.to as usize] {
                    self.offer(lane.to, here + lane.length, Some(node), bound);
                }
            }
        }
    }

    fn search_unpaved(&mut self, atlas: &mut Atlas, ramps: &[Ramps; 2]) {
        let places = &atlas.routes.places;
        let bound = &|node: u32| below_chord(places[node as usize], ramps[1].place);
        let least = |[from, to]: [u32; 2]| below_chord(places[from as usize], places[to as usize]);
        ramps[0].options.iter().for_each(|ramp| self.offer(ramp.node, ramp.length, None, bound));
        while let Some((estimate, entry)) = self.next() {
            if entry >= UNPAVED {
                let ends @ [from, to] = self.untried[(entry - UNPAVED) as usize];
                let here = self.distance[from as usize];
                if here + least(ends) <= self.distance[to as usize] {
                    let so_far = here + atlas.road(ends).length;
                    if so_far <= self.distance[to as usize] {
                        self.offer(to, so_far, Some(from), bound);
                    }
                }
                continue;
            }
            let Some(here) = self.settle(entry, estimate) else { continue };
            atlas.ring.gather(&atlas.routes.streets, entry);
            for to in atlas.ring.spokes.iter().map(|spoke| spoke.node) {
                let so_far = here + least([entry, to]);
                if so_far <= self.distance[to as usize] {
                    let estimate = so_far + self.bound(to, bound);
                    self.queue.push_whole(estimate, UNPAVED + self.untried.len() as u32);
                    self.untried.push([entry, to]);
                }
            }
        }
    }

    /// Those of the route to a node, from that backwards.
    fn nodes(&self, last: u32) -> impl Iterator<Item = u32> + Clone {
        std::iter::successors(Some(last), |&node| self.labels[node as usize].before)
    }

    fn assemble(&self, atlas: &mut Atlas, ramps: &[Ramps; 2], strip: &mut Strip) {
        let mut from = self.best.1;
        strip.clear();
        strip.append(ramps[1].faces_to(from));
        for to in self.nodes(from).skip(1) {
            atlas.road([from, to]).drive([from, to], strip);
            from = to;
        }
        strip.extend(ramps[0].faces_to(from).iter().rev().copied());
        strip.reverse();
    }
}
