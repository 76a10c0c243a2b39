//! A* on the road map.

use super::landmarks::Goal;
use super::{Routes, in_face_frame, local_geodesic};
use crate::geodesic::queue::Queue;
use crate::geodesic::straighten::Straightener;
use crate::geodesic::strip::Strip;
use crate::mesh::{Mesh, SurfacePoint};

const NO_LANE: u32 = u32::MAX;

/// How a point gets on to the map: by its own cell's node, or straight to one with a road from it.
#[derive(Default)]
struct Ramps {
    /// From the point to its cell's node.
    strip: Strip,
    /// A node, the distance to it, and the lane to it from the point's own node.
    options: Vec<(u32, f32, u32)>,
}

#[derive(Clone, Copy)]
struct Label {
    /// The landmarks' bound on the rest of the way, negative until it is needed.
    bound: f32,
    /// The distance to the end point by a ramp, if the node has one.
    ramp: f32,
    lane: u32,
    from_start: bool,
}

const UNSEEN: Label = Label { bound: -1.0, ramp: f32::INFINITY, lane: NO_LANE, from_start: false };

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
    pub fn find(&mut self, mesh: &Mesh, routes: &Routes, ends: [SurfacePoint; 2], limit: f64, straightener: &mut Straightener) -> bool {
        for (ramps, point) in self.ramps.iter_mut().zip(ends) {
            ramps.survey(mesh, routes, point, straightener, &mut self.spare);
        }
        let found = self.search(routes, (limit / routes.spacing) as f32);
        if let Some(last) = found {
            self.assemble(routes, last, &mut straightener.strip);
        }
        for node in self.touched.drain(..) {
            (self.distance[node as usize], self.labels[node as usize]) = (f32::INFINITY, UNSEEN);
        }
        found.is_some()
    }

    /// The node at which the best route leaves the map.
    fn search(&mut self, routes: &Routes, limit: f32) -> Option<u32> {
        let Self { ramps, distance, labels, touched, queue, .. } = self;
        if distance.len() < routes.nodes.len() {
            distance.resize(routes.nodes.len(), f32::INFINITY);
            labels.resize(routes.nodes.len(), UNSEEN);
        }
        let bearings = &routes.landmarks.0;
        let mut goal = Goal::new();
        for &(node, rest, _) in &ramps[1].options {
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
        for &(node, so_far, lane) in &ramps[0].options {
            let label = &mut labels[node as usize];
            (distance[node as usize], label.lane, label.from_start) = (so_far, lane, true);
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
                    (distance[lane.to as usize], label.lane, label.from_start) = (so_far, index as u32, false);
                    improve(queue, label, lane.to, so_far, best);
                }
            }
        }
        last
    }

    /// Builds the strip from its end, as the labels point backwards.
    fn assemble(&self, routes: &Routes, last: u32, strip: &mut Strip) {
        strip.clear();
        strip.append(&self.ramps[1].strip);
        let ramp = self.ramps[1].options.iter().find(|ramp| ramp.0 == last).expect("the route ends at a ramp");
        if ramp.2 != NO_LANE {
            routes.roads.drive(ramp.2 as usize, false, strip);
        }
        let mut label = self.labels[last as usize];
        while label.lane != NO_LANE {
            routes.roads.drive(label.lane as usize, true, strip);
            if label.from_start {
                break;
            }
            label = self.labels[routes.roads.origin(label.lane as usize) as usize];
        }
        strip.extend(self.ramps[0].strip.iter().rev().copied());
        strip.reverse();
    }
}

impl Ramps {
    /// Distances to the neighbouring nodes are read off the tangent plane of the point's own node.
    fn survey(&mut self, mesh: &Mesh, routes: &Routes, point: SurfacePoint, straightener: &mut Straightener, spare: &mut Strip) {
        let site = routes.sites.containing(mesh, point);
        let home = routes.cells.cell_of[site as usize];
        let node = routes.nodes[home as usize];
        straightener.strip.clear();
        straightener.strip.extend(routes.way_home(site));
        let length = local_geodesic(mesh, [point, node], 1.1 * mesh.chord(point, node).length(), straightener, spare) / routes.spacing;
        let seen = in_face_frame(mesh, node.face, straightener.path(mesh, point, node).end_direction(mesh) * -length);
        std::mem::swap(&mut self.strip, &mut straightener.strip);
        self.options.clear();
        self.options.push((home, length as f32, NO_LANE));
        let roads = &routes.roads;
        self.options.extend(roads.leaving(home).map(|lane| (roads.lanes[lane].to, roads.log(lane).distance(seen), lane as u32)));
    }
}
