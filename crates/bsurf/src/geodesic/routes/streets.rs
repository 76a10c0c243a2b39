//! Which nodes have roads between them, and the geodesic that each road is.
//!
//! Both depend on the mesh alone. So a road is the same whether it is paved for one search or for all.

use std::sync::OnceLock;

use glam::Vec2;
use rustc_hash::FxHashMap;

use super::cells::{Border, Cells};
use super::{Length, Routes, in_face_frame, local_geodesic};
use crate::geodesic::straighten::Straightener;
use crate::geodesic::strip::Strip;
use crate::mesh::{FaceId, Mesh};

/// Roads reach this many cells away. With two, one path in 200 on printed parts is over 1% too long.
const RINGS: usize = 3;
/// No longer road leads through a cell with more neighbours, as in a tangle their number would be vast.
const MOST_NEIGHBOURS: usize = 24;

pub(super) struct Road {
    pub length: Length,
    /// The other end as seen from each end, the lower node first, in the frame of its face.
    pub logs: [Vec2; 2],
    /// From the lower node.
    pub faces: Box<[FaceId]>,
}

impl Road {
    /// Adds its faces to a strip, from the node `from` to the node `to`.
    pub fn drive(&self, [from, to]: [u32; 2], strip: &mut Strip) {
        if from < to { strip.append(&self.faces) } else { strip.extend(self.faces.iter().rev().copied()) }
    }
}

#[derive(Clone, Copy, Default)]
struct Neighbour {
    node: u32,
    border: u32,
}

/// The cells that touch.
pub(super) struct Streets {
    borders: Vec<Border>,
    /// The road across each of those.
    roads: Vec<OnceLock<Road>>,
    /// Each node's first neighbour, then the number of them.
    starts: Vec<u32>,
    neighbours: Vec<Neighbour>,
}

impl Streets {
    pub fn new(cells: &Cells, borders: Vec<Border>) -> Self {
        let ends = |border: &Border| border.sites.map(|site| cells.cell_of[site as usize]);
        let mut starts = vec![0; cells.roots.len() + 2];
        borders.iter().flat_map(ends).for_each(|node| starts[node as usize + 2] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let mut neighbours = vec![Neighbour::default(); 2 * borders.len()];
        for (border, [low, high]) in (0..).zip(borders.iter().map(ends)) {
            for (own, node) in [(low, high), (high, low)] {
                let cursor = &mut starts[own as usize + 1];
                neighbours[*cursor as usize] = Neighbour { node, border };
                *cursor += 1;
            }
        }
        Self { roads: borders.iter().map(|_| OnceLock::new()).collect(), borders, starts, neighbours }
    }

    fn of(&self, node: u32) -> &[Neighbour] {
        &self.neighbours[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }
}

/// A way from the middle of a ring to one of its nodes.
#[derive(Clone, Copy)]
pub(super) struct Spoke {
    pub node: u32,
    length: f32,
    /// Its first `count` are crossed.
    borders: [u32; RINGS],
    count: usize,
}

/// The nodes that one has roads to.
#[derive(Default)]
pub(super) struct Ring {
    pub spokes: Vec<Spoke>,
    /// For each node, one more than its place in those, or zero.
    places: Vec<u32>,
    front: Vec<Spoke>,
}

impl Ring {
    pub fn gather(&mut self, streets: &Streets, middle: u32) {
        self.places.resize(self.places.len().max(streets.starts.len()), 0);
        for spoke in self.spokes.drain(..) {
            self.places[spoke.node as usize] = 0;
        }
        self.front.clear();
        self.front.push(Spoke { node: middle, length: 0.0, borders: [0; RINGS], count: 0 });
        for step in 0..RINGS {
            for via in &self.front {
                for &Neighbour { node, border } in streets.of(via.node).iter().filter(|own| own.node != middle) {
                    let length = via.length + f32::from_bits(streets.borders[border as usize].length);
                    let mut spoke = Spoke { node, length, count: step + 1, ..*via };
                    spoke.borders[step] = border;
                    match self.places[node as usize].checked_sub(1).map(|place| &mut self.spokes[place as usize]) {
                        Some(known) if known.count > step && length < known.length => *known = spoke,
                        Some(_) => {}
                        None => {
                            self.spokes.push(spoke);
                            self.places[node as usize] = self.spokes.len() as u32;
                        }
                    }
                }
            }
            let leads_on = |spoke: &&Spoke| spoke.count > step && streets.of(spoke.node).len() <= MOST_NEIGHBOURS;
            self.front.clear();
            self.front.extend(self.spokes.iter().filter(leads_on));
        }
    }
}

#[derive(Default)]
pub(super) struct Paver {
    straightener: Straightener,
    spare: Strip,
    ring: Ring,
    /// The roads that one search has needed, by their lower and higher node.
    pub paved: FxHashMap<[u32; 2], Road>,
}

impl Paver {
    /// Between two nodes of each other's rings.
    pub fn road(&mut self, mesh: &Mesh, routes: &Routes, [from, to]: [u32; 2]) -> &Road {
        let ends @ [low, high] = [from.min(to), from.max(to)];
        if !self.paved.contains_key(&ends) {
            let road = self.straight(mesh, routes, ends).unwrap_or_else(|| {
                self.ring.gather(&routes.streets, low);
                let spoke = self.ring.spokes[self.ring.places[high as usize] as usize - 1];
                self.winding(mesh, routes, low, spoke)
            });
            self.paved.insert(ends, road);
        }
        &self.paved[&ends]
    }

    /// Those from a node to all higher ones, with their other ends.
    pub fn roads_from(&mut self, mesh: &Mesh, routes: &Routes, low: u32) -> Vec<(u32, Road)> {
        self.ring.gather(&routes.streets, low);
        let higher: Vec<Spoke> = self.ring.spokes.iter().copied().filter(|spoke| spoke.node > low).collect();
        let pave = |spoke: Spoke| {
            let straight = self.straight(mesh, routes, [low, spoke.node]);
            (spoke.node, straight.unwrap_or_else(|| self.winding(mesh, routes, low, spoke)))
        };
        higher.into_iter().map(pave).collect()
    }

    /// Most roads are sections that hardly bend.
    fn straight(&mut self, mesh: &Mesh, routes: &Routes, ends: [u32; 2]) -> Option<Road> {
        let points = ends.map(|node| routes.nodes[node as usize]);
        let found = super::straight_section(mesh, points, &mut self.straightener.strip)?;
        Some(self.finished(mesh, routes, ends, found))
    }

    fn winding(&mut self, mesh: &Mesh, routes: &Routes, low: u32, spoke: Spoke) -> Road {
        let borders = &spoke.borders[..spoke.count];
        let steps: smallvec::SmallVec<[&Road; RINGS]> =
            borders.iter().map(|&own| self.across(mesh, routes, own)).collect();
        self.straightener.strip.clear();
        let mut from = low;
        for (&border, step) in borders.iter().zip(&steps) {
            let [a, b] = routes.streets.borders[border as usize].sites.map(|site| routes.cells.cell_of[site as usize]);
            step.drive([from, a ^ b ^ from], &mut self.straightener.strip);
            from ^= a ^ b;
        }
        if let [only] = steps[..] {
            return Road { faces: only.faces.clone(), ..*only };
        }
        let known = steps.iter().map(|step| routes.distance(step.length)).sum();
        self.straightened(mesh, routes, [low, spoke.node], Some(known))
    }

    fn across<'a>(&mut self, mesh: &Mesh, routes: &'a Routes, border: u32) -> &'a Road {
        routes.streets.roads[border as usize].get_or_init(|| {
            let sites @ [near, far] = routes.streets.borders[border as usize].sites;
            let strip = &mut self.straightener.strip;
            strip.clear();
            strip.extend(routes.way_home(near));
            strip.reverse();
            strip.extend(routes.way_home(far));
            self.straightened(mesh, routes, sites.map(|site| routes.cells.cell_of[site as usize]), None)
        })
    }

    /// A road no longer than the way in the straightener, whose length may be `known`.
    fn straightened(&mut self, mesh: &Mesh, routes: &Routes, ends: [u32; 2], known: Option<f64>) -> Road {
        let points = ends.map(|node| routes.nodes[node as usize]);
        let found = local_geodesic(mesh, points, known, &mut self.straightener, &mut self.spare);
        self.finished(mesh, routes, ends, found)
    }

    fn finished(&self, mesh: &Mesh, routes: &Routes, ends: [u32; 2], (length, ways): super::Found) -> Road {
        let [start, end] = ends.map(|node| routes.nodes[node as usize].face);
        let [from, to] = ends.map(|node| routes.places[node as usize]);
        let scaled = length / routes.spacing;
        Road {
            length: routes.length(length).max(super::above_chord(from, to)),
            logs: [in_face_frame(mesh, start, ways[0] * scaled), in_face_frame(mesh, end, ways[1] * -scaled)],
            faces: self.straightener.strip[..].into(),
        }
    }
}
