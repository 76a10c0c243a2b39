//! The geodesics between near nodes.

use std::ops::Range;

use glam::Vec2;
use rayon::prelude::*;

use super::cells::Border;
use super::{Routes, in_face_frame, local_geodesic};
use crate::geodesic::straighten::Straightener;
use crate::geodesic::strip::Strip;
use crate::mesh::{FaceId, Mesh};

/// A road in one direction: all that a search reads.
#[derive(Clone, Copy, Default)]
pub(super) struct Lane {
    pub to: u32,
    pub length: f32,
}

struct Road {
    ends: [u32; 2],
    length: f32,
    /// The other end as seen from each end, in the frame of its face.
    logs: [Vec2; 2],
    faces: Box<[FaceId]>,
}

#[derive(Default)]
pub(super) struct Roads {
    roads: Vec<Road>,
    /// Each node's first lane, then the number of lanes.
    starts: Vec<u32>,
    pub lanes: Vec<Lane>,
    /// For each lane, twice its road's index, plus one if it runs backwards.
    road_of: Vec<u32>,
}

/// Roads reach this many cells away. With two, one path in 200 on printed parts is over 1% too long.
const RINGS: usize = 3;
/// A node in a tangle of tiny cells takes only its nearest few as new neighbours in each ring.
const MOST_PER_RING: usize = 48;

impl Roads {
    pub fn new(mesh: &Mesh, routes: &Routes, borders: &[Border]) -> Self {
        let builder = || Builder { mesh, routes, straightener: Straightener::default(), spare: Strip::default() };
        let roads = borders.par_iter().map_init(builder, |builder, &border| builder.across(border)).collect();
        let mut network = Self::indexed(roads, routes.nodes.len());
        let neighbours = network.roads.len();
        for _ in 1..RINGS {
            let further: Vec<Road> = (0..routes.nodes.len() as u32)
                .into_par_iter()
                .map_init(builder, |builder, node| builder.next_ring(&network, neighbours, node))
                .flatten_iter()
                .collect();
            network.roads.extend(further);
            network = Self::indexed(network.roads, routes.nodes.len());
        }
        network
    }

    fn indexed(roads: Vec<Road>, node_count: usize) -> Self {
        let mut starts = vec![0; node_count + 2];
        roads.iter().flat_map(|road| road.ends).for_each(|node| starts[node as usize + 2] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let (mut lanes, mut road_of) = (vec![Lane::default(); roads.len() * 2], vec![0; roads.len() * 2]);
        for (index, road) in roads.iter().enumerate() {
            for side in 0..2 {
                let cursor = &mut starts[road.ends[side] as usize + 1];
                lanes[*cursor as usize] = Lane { to: road.ends[1 - side], length: road.length };
                road_of[*cursor as usize] = (index * 2 + side) as u32;
                *cursor += 1;
            }
        }
        Self { roads, starts, lanes, road_of }
    }

    #[inline]
    pub fn leaving(&self, node: u32) -> Range<usize> {
        self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize
    }

    fn road(&self, lane: usize) -> (&Road, usize) {
        (&self.roads[self.road_of[lane] as usize / 2], self.road_of[lane] as usize % 2)
    }

    pub fn origin(&self, lane: usize) -> u32 {
        let (road, side) = self.road(lane);
        road.ends[side]
    }

    pub fn log(&self, lane: usize) -> Vec2 {
        let (road, side) = self.road(lane);
        road.logs[side]
    }

    /// Adds a lane's faces to a strip, from its far end if `backwards`.
    pub fn drive(&self, lane: usize, backwards: bool, strip: &mut Strip) {
        match self.road(lane) {
            (road, side) if (side == 1) == backwards => strip.append(&road.faces),
            (road, _) => strip.extend(road.faces.iter().rev().copied()),
        }
    }
}

struct Builder<'a> {
    mesh: &'a Mesh,
    routes: &'a Routes,
    straightener: Straightener,
    spare: Strip,
}

impl Builder<'_> {
    fn across(&mut self, [near, far]: Border) -> Road {
        let (routes, strip) = (self.routes, &mut self.straightener.strip);
        strip.clear();
        strip.extend(routes.way_home(near));
        strip.reverse();
        strip.extend(routes.way_home(far));
        self.pave([near, far].map(|site| routes.cells.cell_of[site as usize]), None)
    }

    /// Roads from `node` to the later nodes that are one border beyond those it has roads to.
    fn next_ring(&mut self, network: &Roads, neighbours: usize, node: u32) -> Vec<Road> {
        let mut offers = Vec::new();
        for first in network.leaving(node) {
            let via = network.lanes[first];
            // Lanes are in the order of their roads, so those across one border come first.
            let onward = network.leaving(via.to).take_while(|&lane| (network.road_of[lane] as usize) < neighbours * 2);
            for second in onward.take(MOST_PER_RING).filter(|&second| network.lanes[second].to > node) {
                offers.push((network.lanes[second].to, via.length + network.lanes[second].length, [first, second]));
            }
            offers.push((via.to, -1.0, [first, first]));
        }
        offers.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        offers.dedup_by_key(|offer| offer.0);
        offers.retain(|offer| offer.1 >= 0.0);
        offers.sort_by(|a, b| a.1.total_cmp(&b.1));
        (offers.into_iter().take(MOST_PER_RING))
            .map(|(to, length, lanes)| {
                self.straightener.strip.clear();
                lanes.into_iter().for_each(|lane| network.drive(lane, false, &mut self.straightener.strip));
                self.pave([node, to], Some(f64::from(length) * self.routes.spacing))
            })
            .collect()
    }

    /// A road no longer than the way in the straightener, whose length may be `known`.
    fn pave(&mut self, ends: [u32; 2], known: Option<f64>) -> Road {
        let (mesh, spacing) = (self.mesh, self.routes.spacing);
        let [start, end] = ends.map(|node| self.routes.nodes[node as usize]);
        let (length, [leaving, arriving]) =
            local_geodesic(mesh, [start, end], known, &mut self.straightener, &mut self.spare);
        let length = length / spacing;
        let logs =
            [in_face_frame(mesh, start.face, leaving * length), in_face_frame(mesh, end.face, arriving * -length)];
        Road { ends, length: length as f32, logs, faces: self.straightener.strip[..].into() }
    }
}
