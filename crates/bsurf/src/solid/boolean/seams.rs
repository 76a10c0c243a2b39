//! The lines along which faces meet, and the points at which those end and cross.

use glam::{DVec2, DVec3, Vec3Swizzles};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Overlaps;
use super::lattice::{Plane, Soup, pierce};
use crate::mesh::boxes::{self, BoxTree, Probe};
use crate::mesh::triangle;

/// Where an edge, whose lower vertex is first, passes through a face.
#[derive(Clone, Copy)]
struct Crossing {
    edge: [u32; 2],
    face: u32,
    along: f64,
    weights: DVec3,
}

/// Where three faces meet, the first of them being the lowest.
struct Triple {
    faces: [u32; 3],
    weights: [DVec3; 3],
}

/// Points are numbered through the soup's vertices, the crossings and the triples.
pub(super) struct Points {
    vertex_count: usize,
    crossings: Vec<Crossing>,
    triples: Vec<Triple>,
}

enum Point<'a> {
    Vertex(u32),
    Crossing(&'a Crossing),
    Triple(&'a Triple),
}

/// A stretch of a seam in `face`. What is on its left is behind `other`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Segment {
    pub face: u32,
    pub other: u32,
    pub ends: [u32; 2],
}

impl Segment {
    fn in_other(self) -> Self {
        Self { face: self.other, other: self.face, ends: [self.ends[1], self.ends[0]] }
    }
}

impl Points {
    pub fn count(&self) -> u32 {
        (self.vertex_count + self.crossings.len() + self.triples.len()) as u32
    }

    fn get(&self, point: u32) -> Point<'_> {
        match (point as usize).checked_sub(self.vertex_count) {
            None => Point::Vertex(point),
            Some(index) if index < self.crossings.len() => Point::Crossing(&self.crossings[index]),
            Some(index) => Point::Triple(&self.triples[index - self.crossings.len()]),
        }
    }

    /// In a face that it lies on. They are exactly zero where it is on an edge.
    pub fn weights(&self, soup: &Soup, point: u32, face: u32) -> DVec3 {
        let corner = |vertex: u32| DVec3::from(soup.triangles[face as usize].map(|own| f64::from(own == vertex)));
        match self.get(point) {
            Point::Vertex(vertex) => corner(vertex),
            Point::Crossing(own) if own.face == face => own.weights,
            Point::Crossing(own) => corner(own.edge[0]) * (1.0 - own.along) + corner(own.edge[1]) * own.along,
            Point::Triple(own) => own.weights[own.faces.iter().position(|&known| known == face).unwrap_or(0)],
        }
    }

    /// Interpolates what the vertices have, from the body's face if the point is on one.
    pub fn blend(&self, soup: &Soup, point: u32, value: impl Fn(u32) -> DVec3) -> DVec3 {
        let within = |face: u32, weights| triangle::blend(soup.triangles[face as usize].map(&value), weights);
        match self.get(point) {
            Point::Vertex(vertex) => value(vertex),
            Point::Crossing(own) if soup.sides(own.face).is_none() && soup.body_vertex(own.edge[0]).is_none() => {
                within(own.face, own.weights)
            }
            Point::Crossing(own) => value(own.edge[0]).lerp(value(own.edge[1]), own.along),
            Point::Triple(own) => within(own.faces[2], own.weights[2]),
        }
    }

    pub fn position(&self, soup: &Soup, point: u32) -> DVec3 {
        self.blend(soup, point, |vertex| soup.position(vertex))
    }

    pub fn foot(&self, soup: &Soup, point: u32) -> DVec3 {
        self.blend(soup, point, |vertex| soup.foot(vertex))
    }
}

#[derive(Clone, Copy)]
enum End {
    Shared(u32),
    Crossing(Crossing),
}

/// The points, and the segments of all faces in order. No two segments of a face cross.
pub(super) fn find(soup: &Soup) -> (Points, Vec<Segment>) {
    let mut points = Points { vertex_count: soup.nodes.len(), crossings: Vec::new(), triples: Vec::new() };
    let mut numbers: FxHashMap<([u32; 2], u32), u32> = FxHashMap::default();
    let mut seams = Vec::new();
    for ([face, other], ends) in meetings(soup) {
        let ends = ends.map(|end| match end {
            End::Shared(vertex) => vertex,
            End::Crossing(own) => *numbers.entry((own.edge, own.face)).or_insert_with(|| {
                points.crossings.push(own);
                (points.vertex_count + points.crossings.len() - 1) as u32
            }),
        });
        seams.push(Segment { face, other, ends });
    }
    seams.par_sort_unstable();
    let in_faces = seams.par_chunk_by(|a, b| a.face == b.face);
    points.triples = in_faces.flat_map_iter(|own| triples(soup, &points, own, &seams)).collect();
    let mut segments = split_at_triples(soup, &points, &seams);
    segments.par_sort_unstable();
    (points, segments)
}

/// Each pair of faces that meet, the lower first, with the ends of their seam as that one sees it.
fn meetings(soup: &Soup) -> Vec<([u32; 2], [End; 2])> {
    let (first_of_body, count) = (soup.tool_faces(), soup.triangles.len() as u32);
    let divided = first_of_body..if soup.body.overlaps == Overlaps::United { count } else { first_of_body };
    let body_tree = BoxTree::new(divided.map(|face| boxes::bounds(soup.positions(face))));
    let slack = soup.slack();
    let with_lower = |face: u32| {
        let mut found = Vec::new();
        let (probe, plane) = (Probe::new(soup.positions(face), slack), Plane::through(soup.corners(face)));
        let matters = |own| probe.may_reach(own);
        let mut meet = |lower: u32| {
            if lower < face {
                found.extend(seam(soup, lower, face, &plane).map(|ends| ([lower, face], ends)));
            }
        };
        soup.tool_tree.search(matters, |lower| meet(lower as u32));
        if face >= first_of_body {
            body_tree.search(matters, |lower| meet(first_of_body + lower as u32));
        }
        found
    };
    (0..count).into_par_iter().flat_map_iter(with_lower).collect()
}

fn seam(soup: &Soup, face: u32, other: u32, others_plane: &Plane) -> Option<[End; 2]> {
    let [own, others] = [face, other].map(|face| soup.triangles[face as usize]);
    let mut common = own.into_iter().filter(|vertex| others.contains(vertex));
    let shared = common.next();
    if common.next().is_some() {
        return None;
    }
    let leaving = edges_through(soup, face, others_plane, shared);
    if leaving.is_empty() {
        return None;
    }
    let arriving = edges_through(soup, other, &Plane::through(soup.corners(face)), shared);
    if arriving.is_empty() {
        return None;
    }
    // The part of a face that is behind the other is on the seam's left. Its outline runs along the
    // face's edges from where one enters, and back along the seam, which therefore ends there.
    let mut ends = [None; 2];
    for (edges, pierced, end_of_entry) in [(leaving, other, 1), (arriving, face, 0)] {
        for Passage { edge, along, is_entering } in edges {
            if let Some(weights) = pierce(edge.map(|vertex| soup.nodes[vertex as usize]), soup.corners(pierced)) {
                let end = if is_entering { end_of_entry } else { 1 - end_of_entry };
                ends[end] = Some(End::Crossing(Crossing { edge, face: pierced, along, weights }));
            }
        }
    }
    match (ends, shared.map(End::Shared)) {
        ([Some(start), Some(end)], _) | ([Some(start), None], Some(end)) | ([None, Some(end)], Some(start)) => {
            Some([start, end])
        }
        _ => None,
    }
}

/// An edge that passes through a plane.
struct Passage {
    edge: [u32; 2],
    along: f64,
    /// Whether its face's winding runs along it from the plane's front to its back.
    is_entering: bool,
}

fn edges_through(soup: &Soup, face: u32, plane: &Plane, shared: Option<u32>) -> SmallVec<[Passage; 2]> {
    let corners = soup.triangles[face as usize].map(|vertex| (vertex, plane.height(soup.nodes[vertex as usize])));
    let mut passages = SmallVec::new();
    for slot in 0..3 {
        let (from, to) = (corners[slot], corners[(slot + 1) % 3]);
        if (from.1 < 0) != (to.1 < 0) && shared != Some(from.0) && shared != Some(to.0) {
            let (low, high) = (from.min(to), from.max(to));
            let along = low.1 as f64 / (low.1 - high.1) as f64;
            passages.push(Passage { edge: [low.0, high.0], along, is_entering: to.1 < 0 });
        }
    }
    passages
}

/// Where the seams of one face with higher ones cross. Each triple is found in its lowest face
/// alone, so that its three faces cannot disagree.
fn triples(soup: &Soup, points: &Points, seams: &[Segment], all: &[Segment]) -> Vec<Triple> {
    let mut found = Vec::new();
    let mut lines: Vec<([DVec2; 2], &Segment)> =
        seams.iter().map(|seam| (seam.ends.map(|end| points.weights(soup, end, seam.face).yz()), seam)).collect();
    let left = |[from, to]: [DVec2; 2]| from.x.min(to.x);
    lines.sort_by(|a, b| left(a.0).total_cmp(&left(b.0)));
    for (index, &(line, seam)) in lines.iter().enumerate() {
        let right = line[0].x.max(line[1].x);
        for &(next_line, next) in lines[index + 1..].iter().take_while(|next| left(next.0) <= right) {
            let others = [seam.other.min(next.other), seam.other.max(next.other)];
            let are_divided = soup.sides(others[0]).is_some() || soup.body.overlaps == Overlaps::United;
            let Some(alongs) = crossing(line, next_line) else { continue };
            if seam.ends.iter().any(|end| next.ends.contains(end)) || (are_divided && !meet(all, others)) {
                continue;
            }
            let within = |seam: &Segment, face: u32, along: f64| {
                points.weights(soup, seam.ends[0], face).lerp(points.weights(soup, seam.ends[1], face), along)
            };
            let mut higher = [(seam, alongs[0]), (next, alongs[1])];
            higher.sort_by_key(|(seam, _)| seam.other);
            let [second, third] = higher.map(|(seam, along)| within(seam, seam.other, along));
            let weights = [within(seam, seam.face, alongs[0]), second, third];
            found.push(Triple { faces: [seam.face, others[0], others[1]], weights });
        }
    }
    found
}

fn meet(seams: &[Segment], [lower, higher]: [u32; 2]) -> bool {
    seams.binary_search_by_key(&(lower, higher), |seam| (seam.face, seam.other)).is_ok()
}

/// How far along each of two segments they cross.
fn crossing(first: [DVec2; 2], second: [DVec2; 2]) -> Option<[f64; 2]> {
    let coordinate = |point: DVec2| robust::Coord { x: point.x, y: point.y };
    let along = |own: [DVec2; 2], other: [DVec2; 2]| {
        let [from, to] = own.map(|end| robust::orient2d(coordinate(other[0]), coordinate(other[1]), coordinate(end)));
        ((from < 0.0) != (to < 0.0)).then(|| from / (from - to))
    };
    Some([along(first, second)?, along(second, first)?])
}

fn split_at_triples(soup: &Soup, points: &Points, seams: &[Segment]) -> Vec<Segment> {
    let mut stops: FxHashMap<[u32; 2], Vec<u32>> = FxHashMap::default();
    for (triple, point) in points.triples.iter().zip((points.vertex_count + points.crossings.len()) as u32..) {
        let [first, second, third] = triple.faces;
        for pair in [[first, second], [first, third], [second, third]] {
            stops.entry(pair).or_default().push(point);
        }
    }
    let mut segments = Vec::with_capacity(2 * seams.len());
    for seam in seams {
        let mut own = stops.remove(&[seam.face, seam.other]).unwrap_or_default();
        let [start, end] = seam.ends.map(|end| points.weights(soup, end, seam.face));
        let along = |point: u32| (points.weights(soup, point, seam.face) - start).dot(end - start);
        own.sort_by(|&a, &b| along(a).total_cmp(&along(b)));
        let mut from = seam.ends[0];
        for to in own.into_iter().chain([seam.ends[1]]) {
            let segment = Segment { ends: [from, to], ..*seam };
            segments.extend([segment, segment.in_other()]);
            from = to;
        }
    }
    segments
}
