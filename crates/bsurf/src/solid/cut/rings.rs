//! The rings that cut lines make, in an order in which they can be capped one by one.
//!
//! Where loops touch or cross, a patch has several neighbours along one ring. So patches are taken off,
//! the smallest first, and the cap that each leaves behind counts to its largest neighbour.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec3;

use super::membrane::{projected, vector_area};
use super::severed::{Edge, edges_of};
use crate::Surface;
use crate::mesh::boxes::bounds;
use crate::mesh::{FaceId, root, triangle};
use crate::placement::polygon;
use crate::region::{NO_TRIANGLE, Regions};
use crate::solid::Precision;
use crate::solid::cycles::cycles;

/// What lies beyond a boundary.
const NO_PATCH: u32 = u32::MAX;
/// A share of the area of the largest patch that is cut off.
const CRUMB: f64 = 0.01;
const EVEN_STEPS: usize = 64;

/// A loop between two patches, with the first on its left.
#[derive(Clone)]
pub(super) struct Ring {
    pub vertices: Vec<u32>,
    pub positions: Vec<DVec3>,
    pub patches: [u32; 2],
    /// One of the faces that it runs along.
    pub face: FaceId,
    /// Whether the surface faces into it, as the wall of a cavity does.
    is_hollow: bool,
    /// Whether the surface faces away from it, as a limb does from a bracelet.
    pub is_round_the_part: bool,
    has_several_neighbours: bool,
}

impl Ring {
    /// Whether it leaves the surface in one piece, as one loop round a tube does.
    pub fn is_round_a_handle(&self) -> bool {
        self.patches[0] == self.patches[1]
    }

    /// Even steps along it, each the mean of its stretch, which leaves out its dips into grooves.
    pub fn evened(&self) -> Vec<DVec3> {
        let sides = || self.positions.iter().zip(self.positions.iter().cycle().skip(1));
        let step = sides().map(|(from, to)| from.distance(*to)).sum::<f64>() / EVEN_STEPS as f64;
        let (mut sums, mut gone) = (vec![DVec3::ZERO; EVEN_STEPS], 0.0);
        for (from, to) in sides().filter(|(from, to)| from != to) {
            let length = from.distance(*to) / step;
            for (index, sum) in sums.iter_mut().enumerate().skip(gone as usize).take(length as usize + 2) {
                let [start, end] = [index, index + 1].map(|own| (own as f64 - gone).clamp(0.0, length));
                *sum += from.lerp(*to, start.midpoint(end) / length) * (end - start);
            }
            gone += length;
        }
        sums
    }

    /// Whether a position is inside it, as seen along its mean normal.
    pub fn encloses(ring: &[DVec3], position: DVec3) -> bool {
        let normal = vector_area(ring).normalize_or(DVec3::Z);
        polygon::winding(&[projected(ring, position, normal)], glam::DVec2::ZERO) != 0
    }

    fn turned(mut self) -> Self {
        self.vertices.reverse();
        self.positions.reverse();
        self.patches.reverse();
        self
    }

    fn centre(&self) -> DVec3 {
        let [low, high] = bounds(self.positions.iter().copied());
        low.midpoint(high)
    }
}

/// What is beside an edge of a patch.
#[derive(Clone, Copy)]
struct Side {
    beyond: u32,
    face: FaceId,
}

pub(super) struct Rings {
    /// The rings of each cap.
    pub groups: Vec<Vec<Ring>>,
    /// For each patch of the regions, the one that it counts to. Those that are too thin to be a piece join another.
    pub patches: Vec<u32>,
    /// A place on a line that is part of no ring.
    pub slit: Option<DVec3>,
    /// A place on a patch that was too small beside the others to be meant.
    pub crumb: Option<DVec3>,
}

impl Rings {
    pub fn new(surface: &Surface, regions: &Regions) -> Self {
        let mesh = regions.mesh();
        let mut areas = Vec::new();
        for index in 0..mesh.triangles.len() {
            let patch = regions.patch(index) as usize;
            areas.resize(areas.len().max(patch + 1), 0.0);
            areas[patch] += triangle::area(mesh.corners(index));
        }
        let all = sides(regions);
        let crumbs = crumbs(&all, &areas);
        let patches = heirs(regions, &all, (&areas, &crumbs), Precision::of(surface).sliver);
        let crumb = crumbs.values().next().map(|&vertex| mesh.positions[vertex as usize]);
        let merged = |patch: u32| patches.get(patch as usize).copied().unwrap_or(NO_PATCH);
        let mut borders: Vec<BTreeMap<Edge, Side>> = vec![BTreeMap::new(); areas.len()];
        let mut within = borders.clone();
        for (patch, edge, side) in all {
            let (own, beyond) = (merged(patch), merged(side.beyond));
            if patch == side.beyond || own != beyond {
                let list = if own == beyond { &mut within } else { &mut borders };
                list[own as usize].insert(edge, Side { beyond, ..side });
            }
        }

        let mut order: Vec<u32> = (0..areas.len() as u32).collect();
        order.sort_by(|&a, &b| areas[a as usize].total_cmp(&areas[b as usize]));
        let mut rings = Vec::new();
        for patch in order {
            let sides = std::mem::take(&mut borders[patch as usize]);
            for vertices in cycles(sides.keys().copied(), false) {
                let neighbours = edges_of(&vertices).map(|edge| sides[&edge].beyond).filter(|&own| own != NO_PATCH);
                let Some(heir) = neighbours.max_by(|&a, &b| areas[a as usize].total_cmp(&areas[b as usize])) else {
                    continue;
                };
                edges_of(&vertices).for_each(|edge| hand_over(&mut borders, edge, sides[&edge], heir));
                rings.push(ring(surface, regions, vertices, [patch, heir], &sides));
            }
        }
        let mut slit = None;
        for (sides, patch) in within.iter().zip(0..) {
            let loops = cycles(sides.keys().copied(), true);
            let used: BTreeSet<&u32> = loops.iter().flatten().collect();
            slit = slit.or(sides
                .keys()
                .flatten()
                .find(|own| !used.contains(own))
                .map(|&own| mesh.positions[own as usize]));
            rings.extend(loops.into_iter().map(|vertices| ring(surface, regions, vertices, [patch; 2], sides)));
        }
        Self { groups: grouped(rings), patches, slit, crumb }
    }
}

/// Each edge along a cut line or a boundary, with the patch on its left.
fn sides(regions: &Regions) -> Vec<(u32, Edge, Side)> {
    let embedding = &regions.embedding;
    let side = |(index, slot): (usize, usize)| {
        let beyond = match embedding.across[index][slot] {
            NO_TRIANGLE => NO_PATCH,
            other if embedding.seam_bits[index] >> slot & 1 == 1 => regions.patch(other as usize),
            _ => return None,
        };
        let edge = [1, 2].map(|step| embedding.mesh.triangles[index][(slot + step) % 3]);
        Some((regions.patch(index), edge, Side { beyond, face: embedding.source[index] }))
    };
    regions.at_borders().into_iter().flat_map(|index| (0..3).map(move |slot| (index, slot))).filter_map(side).collect()
}

/// The small patches at places where lines meet, as a curl of a line makes, each with that vertex.
fn crumbs(sides: &[(u32, Edge, Side)], areas: &[f64]) -> BTreeMap<u32, u32> {
    let mut meeting: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
    for &(patch, [from, _], _) in sides.iter().filter(|own| ![own.0, NO_PATCH].contains(&own.2.beyond)) {
        meeting.entry(from).or_default().push(patch);
    }
    let bordered: BTreeSet<u32> = meeting.values().flatten().copied().collect();
    let mut sizes: Vec<f64> = bordered.into_iter().map(|patch| areas[patch as usize]).collect();
    sizes.sort_by(|a, b| b.total_cmp(a));
    let limit = CRUMB * sizes.get(1).unwrap_or(&0.0);
    let junctions = meeting.iter().filter(|(_, patches)| patches.len() > 2);
    let at_junctions = junctions.flat_map(|(&vertex, patches)| patches.iter().map(move |&patch| (patch, vertex)));
    at_junctions.filter(|&(patch, _)| areas[patch as usize] < limit).collect()
}

/// For each patch itself, or for a crumb or a sliver its largest neighbour.
fn heirs(
    regions: &Regions,
    sides: &[(u32, Edge, Side)],
    (areas, crumbs): (&[f64], &BTreeMap<u32, u32>),
    width: f64,
) -> Vec<u32> {
    let mut perimeters = vec![0.0; areas.len()];
    let mut largest: Vec<u32> = (0..areas.len() as u32).collect();
    for &(patch, edge, Side { beyond, .. }) in sides.iter().filter(|own| ![own.0, NO_PATCH].contains(&own.2.beyond)) {
        let [from, to] = edge.map(|vertex| regions.mesh().positions[vertex as usize]);
        perimeters[patch as usize] += from.distance(to);
        if areas[beyond as usize] > areas[largest[patch as usize] as usize] {
            largest[patch as usize] = beyond;
        }
    }
    let is_lost = |patch: usize| crumbs.contains_key(&(patch as u32)) || areas[patch] < width * perimeters[patch];
    let heir = |patch: usize| if is_lost(patch) { largest[patch] } else { patch as u32 };
    let mut heirs: Vec<u32> = (0..areas.len()).map(heir).collect();
    (0..areas.len() as u32).map(|patch| root(&mut heirs, patch)).collect()
}

/// Puts the heir where a patch was along one of its edges.
fn hand_over(borders: &mut [BTreeMap<Edge, Side>], [from, to]: Edge, side: Side, heir: u32) {
    if side.beyond == heir {
        borders[heir as usize].remove(&[to, from]);
        return;
    }
    borders[heir as usize].insert([from, to], side);
    if let Some(facing) = borders.get_mut(side.beyond as usize).and_then(|sides| sides.get_mut(&[to, from])) {
        facing.beyond = heir;
    }
}

fn ring(
    surface: &Surface,
    regions: &Regions,
    vertices: Vec<u32>,
    patches: [u32; 2],
    sides: &BTreeMap<Edge, Side>,
) -> Ring {
    let position = |vertex: u32| regions.mesh().positions[vertex as usize];
    let positions: Vec<DVec3> = vertices.iter().copied().map(position).collect();
    let axis = vector_area(&positions).normalize_or_zero();
    let (mut outward, mut length, mut has_several_neighbours) = (0.0, 0.0, false);
    for edge in edges_of(&vertices) {
        let (way, side) = (position(edge[1]) - position(edge[0]), sides[&edge]);
        outward += way.cross(axis).dot(surface.mesh.normal(side.face));
        length += way.length();
        has_several_neighbours |= side.beyond != patches[1];
    }
    let face = sides[&[vertices[0], vertices[1 % vertices.len()]]].face;
    Ring {
        vertices,
        positions,
        patches,
        face,
        is_hollow: outward < -0.1 * length,
        is_round_the_part: outward > 0.5 * length,
        has_several_neighbours,
    }
}

/// A cavity's ring goes with the nearest that surrounds it, the other way round.
fn grouped(rings: Vec<Ring>) -> Vec<Vec<Ring>> {
    let touching = rings.iter().filter(|ring| ring.has_several_neighbours);
    let taken: BTreeSet<u32> = touching.flat_map(|ring| ring.vertices.iter().copied()).collect();
    let (hollow, outer): (Vec<Ring>, Vec<Ring>) =
        rings.into_iter().partition(|ring| ring.is_hollow && !ring.vertices.iter().any(|own| taken.contains(own)));
    let mut groups: Vec<Vec<Ring>> = outer.into_iter().map(|ring| vec![ring]).collect();
    for ring in hollow {
        let gap = |group: &&mut Vec<Ring>| {
            (group[0].centre() - ring.centre()).dot(vector_area(&group[0].positions).normalize_or_zero()).abs()
        };
        let around = groups
            .iter_mut()
            .filter(|group| !group[0].is_hollow && Ring::encloses(&group[0].positions, ring.positions[0]));
        match around.min_by(|a, b| gap(a).total_cmp(&gap(b))) {
            Some(group) if vector_area(&group[0].positions).dot(vector_area(&ring.positions)) > 0.0 => {
                group.push(ring.turned())
            }
            Some(group) => group.push(ring),
            None => groups.push(vec![ring]),
        }
    }
    groups
}
