//! All roads, paved at once for many searches.

use std::ops::Range;

use rayon::prelude::*;

use super::streets::{Paver, Road};
use super::{Length, Routes};
use crate::mesh::Mesh;

/// A road in one direction: all that a search reads.
#[derive(Clone, Copy, Default)]
pub(super) struct Lane {
    pub to: u32,
    pub length: Length,
}

pub(super) struct Roads {
    roads: Vec<Road>,
    /// Each node's first lane, then the number of lanes.
    starts: Vec<u32>,
    /// Those of a node are in the order of their ends.
    lanes: Vec<Lane>,
    road_of: Vec<u32>,
}

impl Roads {
    pub fn new(mesh: &Mesh, routes: &Routes) -> Self {
        let count = routes.nodes.len();
        let pave = |paver: &mut Paver, low: u32| {
            let mut roads = paver.roads_from(mesh, routes, low);
            roads.sort_unstable_by_key(|&(high, _)| high);
            roads
        };
        let by_node: Vec<Vec<(u32, Road)>> = (0..count as u32).into_par_iter().map_init(Paver::default, pave).collect();
        let mut starts = vec![0; count + 2];
        for (low, roads) in by_node.iter().enumerate() {
            starts[low + 2] += roads.len() as u32;
            roads.iter().for_each(|&(high, _)| starts[high as usize + 2] += 1);
        }
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let total = starts[count + 1] as usize;
        let mut all = Self {
            roads: Vec::with_capacity(total / 2),
            starts,
            lanes: vec![Lane::default(); total],
            road_of: vec![0; total],
        };
        for (low, roads) in (0..).zip(by_node) {
            roads.into_iter().for_each(|(high, road)| all.add([low, high], road));
        }
        all
    }

    fn add(&mut self, [low, high]: [u32; 2], road: Road) {
        for (from, to) in [(low, high), (high, low)] {
            let cursor = &mut self.starts[from as usize + 1];
            self.lanes[*cursor as usize] = Lane { to, length: road.length };
            self.road_of[*cursor as usize] = self.roads.len() as u32;
            *cursor += 1;
        }
        self.roads.push(road);
    }

    #[inline]
    fn range(&self, node: u32) -> Range<usize> {
        self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize
    }

    #[inline]
    pub fn leaving(&self, node: u32) -> &[Lane] {
        &self.lanes[self.range(node)]
    }

    /// With their other ends.
    pub fn at(&self, node: u32) -> impl Iterator<Item = (u32, &Road)> {
        self.range(node).map(|lane| (self.lanes[lane].to, &self.roads[self.road_of[lane] as usize]))
    }

    pub fn between(&self, [from, to]: [u32; 2]) -> &Road {
        let lane = self.range(from).start + self.leaving(from).partition_point(|lane| lane.to < to);
        &self.roads[self.road_of[lane] as usize]
    }
}
