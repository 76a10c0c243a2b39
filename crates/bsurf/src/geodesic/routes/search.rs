//! A* on the road map.

use super::Routes;
use super::landmarks::Goal;
use super::ramps::{Ramp, Ramps};
use crate::geodesic::queue::Queue;
use crate::geodesic::straighten::Straightener;
use crate::geodesic::strip::Strip;
use crate::mesh::{Mesh, SurfacePoint};

const NO_LANE: u32 = u32::MAX;
/// A route stands if its ramps turn out longer than estimated by at most this share of it.
const RAMP_TOLERANCE: f32 = 0.001;

#[derive(Clone, Copy)]
struct Label {
    /// The landmarks' bound on the rest of the way, negative until it is needed.
    bound: f32,
    /// The distance to the end point by a ramp, if the node has one.
    ramp: f32,
    /// The lane that the best route comes by, if it does not come by a ramp.
    lane: u32,
}

const UNSEEN: Label = Label { bound: -1.0, ramp: f32::INFINITY, lane: NO_LANE };

#[derive(Default)]
pub(crate) struct RouteSearch {
    ramps: [Ramps; 2],
    /// Apart from `labels`, since most visits read nothing else.
    distance: Vec<f32>,
    labels: Vec<Label>,
    touched: Vec<u32>,
    queue: Queue,
    spare: Strip,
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
        for (ramps, point) in self.ramps.iter_mut().zip(ends) {
            ramps.survey(mesh, routes, point, straightener, &mut self.spare);
        }
        loop {
            for node in self.touched.drain(..) {
                (self.distance[node as usize], self.labels[node as usize]) = (f32::INFINITY, UNSEEN);
            }
            let Some((last, length)) = self.search(routes, (limit / routes.spacing) as f32) else { return false };
            let mut shortfall = 0.0;
            for (side, node) in [self.first_node(routes, last), last].into_iter().enumerate() {
                shortfall += self.ramps[side].measure(mesh, routes, ends[side], node, straightener, &mut self.spare);
            }
            // Each further round follows a ramp that was measured for the first time, so this ends.
            if shortfall <= length * RAMP_TOLERANCE {
                self.assemble(routes, last, &mut straightener.strip);
                return true;
            }
        }
    }

    /// The node at which the best route leaves the map, and the route's length.
    fn search(&mut self, routes: &Routes, limit: f32) -> Option<(u32, f32)> {
        let Self { ramps, distance, labels, touched, queue, .. } = self;
        if distance.len() < routes.nodes.len() {
            distance.resize(routes.nodes.len(), f32::INFINITY);
            labels.resize(routes.nodes.len(), UNSEEN);
        }
        let bearings = &routes.landmarks.0;
        let mut goal = Goal::new();
        for &Ramp { node, length: rest, .. } in &ramps[1].options {
            goal.add_approach(&bearings[node as usize], rest);
            labels[node as usize].ramp = rest;
            touched.push(node);
        }
        let (mut best, mut last) = (limit, None);
        queue.clear();
        let mut improve = |queue: &mut Queue, label: &mut Label, node: u32, so_far: f32, best: f32| {
            if label.bound < 0.0 {
                label.bound = goal.bound(&bearings[node as usize]);
                touched.push(node);
            }
            if so_far + label.bound < best {
                queue.push(so_far + label.bound, node);
            }
        };
        for &Ramp { node, length: so_far, .. } in &ramps[0].options {
            let label = &mut labels[node as usize];
            distance[node as usize] = so_far;
            improve(queue, label, node, so_far, best);
        }
        while let Some((estimate, node)) = queue.pop().filter(|entry| entry.0 < best) {
            let (here, label) = (distance[node as usize], labels[node as usize]);
            if estimate > here + label.bound {
                continue;
            }
            if here + label.ramp < best {
                (best, last) = (here + label.ramp, Some(node));
            }
            let lanes = routes.roads.leaving(node);
            for (index, lane) in lanes.clone().zip(&routes.roads.lanes[lanes]) {
                let so_far = here + lane.length;
                if so_far < distance[lane.to as usize] {
                    let label = &mut labels[lane.to as usize];
                    (distance[lane.to as usize], label.lane) = (so_far, index as u32);
                    improve(queue, label, lane.to, so_far, best);
                }
            }
        }
        Some((last?, best))
    }

    /// The lanes of the route, from its end backwards.
    fn lanes(&self, routes: &Routes, last: u32) -> impl Iterator<Item = usize> {
        let into =
            |node: u32| Some(self.labels[node as usize].lane).filter(|&lane| lane != NO_LANE).map(|lane| lane as usize);
        std::iter::successors(into(last), move |&lane| into(routes.roads.origin(lane)))
    }

    fn first_node(&self, routes: &Routes, last: u32) -> u32 {
        self.lanes(routes, last).last().map_or(last, |lane| routes.roads.origin(lane))
    }

    fn assemble(&self, routes: &Routes, last: u32, strip: &mut Strip) {
        strip.clear();
        strip.append(self.ramps[1].faces_to(last));
        self.lanes(routes, last).for_each(|lane| routes.roads.drive(lane, true, strip));
        strip.extend(self.ramps[0].faces_to(self.first_node(routes, last)).iter().rev().copied());
        strip.reverse();
    }
}
