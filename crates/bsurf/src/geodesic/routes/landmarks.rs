//! Distances to a few far-flung nodes, which bound all other distances from below.

use super::roads::Roads;
use super::{FAR, Length};
use crate::control::checkpoint;
use crate::geodesic::queue::Queue;

const COUNT: usize = 32;

/// A node's distance to each landmark of its shell. Floats, as every processor can compare many at once.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Bearings(pub [f32; COUNT]);

pub(super) struct Landmarks {
    pub bearings: Vec<Bearings>,
    greatest: Length,
}

impl Landmarks {
    pub fn new(roads: &Roads, node_count: usize) -> Self {
        let mut bearings = vec![Bearings([0.0; COUNT]); node_count];
        let mut distance = vec![FAR; node_count];
        let mut from_any = vec![FAR; node_count];
        for seed in 0..node_count as u32 {
            if distance[seed as usize] < FAR {
                continue;
            }
            let shell = spread(roads, seed, &mut distance);
            for landmark in 0..COUNT.min(shell.len()) {
                let remoteness = if landmark == 0 { &distance } else { &from_any };
                let furthest = shell.iter().max_by_key(|&&node| remoteness[node as usize]);
                let furthest = *furthest.expect("a shell holds its seed");
                shell.iter().for_each(|&node| distance[node as usize] = FAR);
                for node in spread(roads, furthest, &mut distance).into_iter().map(|node| node as usize) {
                    bearings[node].0[landmark] = distance[node] as f32;
                    from_any[node] = from_any[node].min(distance[node]);
                }
            }
        }
        Self { greatest: bearings.iter().flat_map(|own| own.0).fold(0.0, larger) as Length, bearings }
    }
}

/// Dijkstra's search over nodes whose `distance` is `FAR`. Returns the nodes reached.
fn spread(roads: &Roads, source: u32, distance: &mut [Length]) -> Vec<u32> {
    let (mut queue, mut reached) = (Queue::default(), Vec::new());
    distance[source as usize] = 0;
    queue.push_whole(0, source);
    while let Some((here, node)) = queue.pop_whole() {
        checkpoint();
        if here > distance[node as usize] {
            continue;
        }
        reached.push(node);
        for lane in roads.leaving(node) {
            if here + lane.length < distance[lane.to as usize] {
                distance[lane.to as usize] = here + lane.length;
                queue.push_whole(here + lane.length, lane.to);
            }
        }
    }
    reached
}

/// A goal that is reached from several nodes, as the landmarks see it.
pub(super) struct Goal {
    least: Bearings,
    most: Bearings,
    rounding: Length,
}

impl Goal {
    pub fn new(landmarks: &Landmarks) -> Self {
        let rounding = landmarks.greatest >> 21;
        Self { least: Bearings([f32::INFINITY; COUNT]), most: Bearings([f32::NEG_INFINITY; COUNT]), rounding }
    }

    pub fn add_approach(&mut self, node: &Bearings, rest: Length) {
        let rest = rest as f32;
        for landmark in 0..COUNT {
            self.least.0[landmark] = -larger(-self.least.0[landmark], -(node.0[landmark] + rest));
            self.most.0[landmark] = larger(self.most.0[landmark], node.0[landmark] - rest);
        }
    }

    /// A lower bound on the distance from a node, by the triangle inequality.
    #[inline]
    pub fn bound(&self, node: &Bearings) -> Length {
        let mut lanes = [0.0; 8];
        for landmark in 0..COUNT {
            let gap = larger(self.least.0[landmark] - node.0[landmark], node.0[landmark] - self.most.0[landmark]);
            lanes[landmark % 8] = larger(lanes[landmark % 8], gap);
        }
        // Floats hold whole numbers exactly up to 2²⁴, and past that this allows for their rounding.
        let bound = lanes.into_iter().fold(0.0, larger) as Length;
        bound.saturating_sub(self.rounding)
    }
}

/// Unlike `f32::max`, this has no NaN rule, so it compiles to one vector instruction.
#[inline]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
