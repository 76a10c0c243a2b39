//! Distances to a few far-flung nodes, which bound all other distances from below.

use super::roads::Roads;
use crate::geodesic::queue::Queue;

const COUNT: usize = 32;

/// A node's distance to each landmark of its shell.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Bearings(pub [f32; COUNT]);

#[derive(Default)]
pub(super) struct Landmarks(pub Vec<Bearings>);

impl Landmarks {
    pub fn new(roads: &Roads, node_count: usize) -> Self {
        let mut bearings = vec![Bearings([0.0; COUNT]); node_count];
        let mut distance = vec![f32::INFINITY; node_count];
        let mut from_any = vec![f32::INFINITY; node_count];
        for seed in 0..node_count as u32 {
            if distance[seed as usize].is_finite() {
                continue;
            }
            let shell = spread(roads, seed, &mut distance);
            for landmark in 0..COUNT.min(shell.len()) {
                let remoteness = if landmark == 0 { &distance } else { &from_any };
                let furthest =
                    shell.iter().max_by(|&&a, &&b| remoteness[a as usize].total_cmp(&remoteness[b as usize]));
                let furthest = *furthest.expect("a shell holds its seed");
                shell.iter().for_each(|&node| distance[node as usize] = f32::INFINITY);
                for node in spread(roads, furthest, &mut distance).into_iter().map(|node| node as usize) {
                    bearings[node].0[landmark] = distance[node];
                    from_any[node] = from_any[node].min(distance[node]);
                }
            }
        }
        Self(bearings)
    }
}

/// Dijkstra's search over nodes whose `distance` is infinite. Returns the nodes reached.
fn spread(roads: &Roads, source: u32, distance: &mut [f32]) -> Vec<u32> {
    let (mut queue, mut reached) = (Queue::default(), Vec::new());
    distance[source as usize] = 0.0;
    queue.push(0.0, source);
    while let Some((here, node)) = queue.pop() {
        if here > distance[node as usize] {
            continue;
        }
        reached.push(node);
        for lane in &roads.lanes[roads.leaving(node)] {
            if here + lane.length < distance[lane.to as usize] {
                distance[lane.to as usize] = here + lane.length;
                queue.push(here + lane.length, lane.to);
            }
        }
    }
    reached
}

/// A goal that is reached from several nodes, as the landmarks see it.
pub(super) struct Goal {
    least: Bearings,
    most: Bearings,
}

impl Goal {
    pub fn new() -> Self {
        Self { least: Bearings([f32::INFINITY; COUNT]), most: Bearings([f32::NEG_INFINITY; COUNT]) }
    }

    pub fn add_approach(&mut self, node: &Bearings, rest: f32) {
        for landmark in 0..COUNT {
            self.least.0[landmark] = -larger(-self.least.0[landmark], -(node.0[landmark] + rest));
            self.most.0[landmark] = larger(self.most.0[landmark], node.0[landmark] - rest);
        }
    }

    /// A lower bound on the distance from a node, by the triangle inequality.
    #[inline]
    pub fn bound(&self, node: &Bearings) -> f32 {
        let mut lanes = [0.0; 8];
        for landmark in 0..COUNT {
            let gap = larger(self.least.0[landmark] - node.0[landmark], node.0[landmark] - self.most.0[landmark]);
            lanes[landmark % 8] = larger(lanes[landmark % 8], gap);
        }
        lanes.into_iter().fold(0.0, larger)
    }
}

/// Unlike `f32::max`, this has no NaN rule, so it compiles to one vector instruction.
#[inline]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
