//! Curves that follow a ridge or a valley between a few clicks.
//!
//! They are the cheapest ways along edges, where an edge costs less the more the surface bends the
//! wanted way round it. Bending is summed from dihedral angles and spread over a radius, in which
//! the angles of noise cancel.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Scheme, Spline};
use crate::control::checkpoint;
use crate::error::require;
use crate::mesh::{FaceId, Mesh, VertexId, triangle};
use crate::{Error, Result, Surface, SurfacePoint};

/// The radius that bending is read over, as a share of the distance between clicks.
const RADIUS: f64 = 0.04;
/// Edges that are longer than this share of that distance are a part's own, and not a scan's.
const COARSE: f64 = 0.15;
/// An edge without bending costs this many times as much as one on the crease.
const PENALTY: f64 = 12.0;

/// The kind of crease that a curve follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Crease {
    /// A convex one.
    Ridge,
    /// A concave one.
    Valley,
}

struct Edge {
    ends: [usize; 2],
    length: f64,
    /// How well it suits, from 0 to 1.
    strength: f64,
}

/// The mesh round the clicks.
struct Patch {
    vertices: Vec<SurfacePoint>,
    edges: Vec<Edge>,
    /// The edges at each vertex.
    stars: Vec<Vec<usize>>,
    /// The mean length of an edge, unless the mesh is coarse.
    grain: Option<f64>,
}

impl Spline {
    /// A spline along the crease that passes near each click. The clicks move on to it.
    pub fn along_crease(
        surface: &Surface,
        clicks: impl IntoIterator<Item = SurfacePoint>,
        closed: bool,
        crease: Crease,
        scheme: Scheme,
    ) -> Result<Self> {
        let mut clicks = super::through::distinct(surface, clicks, closed);
        let least = if closed { 3 } else { 2 };
        require!(clicks.len() >= least, "a crease needs at least {least} distinct points, not {}", clicks.len());
        clicks.extend(closed.then_some(clicks[0]));
        let span = surface.polyline(clicks.iter().copied())?.length() / (clicks.len() - 1) as f64;
        let patch = Patch::new(&surface.mesh, &clicks, span, crease);
        let reach = (2.0 * RADIUS * span).max(3.0 * patch.grain.unwrap_or(0.0));
        let stops: Vec<_> = clicks.iter().map(|&click| patch.snap(&surface.mesh, click, reach)).collect();
        let mut points = vec![stops[0].1];
        for pair in stops.windows(2) {
            points.extend(patch.cheapest(&surface.mesh, pair[0], pair[1])?);
            points.push(pair[1].1);
        }
        let points = match patch.grain {
            Some(grain) => evened(surface, &points, closed, grain)?,
            None => points,
        };
        Self::fit(surface, points, closed, patch.grain.map_or(1e-3 * span, |grain| 0.7 * grain), scheme)
    }
}

/// Takes the zigzag out of a way along edges.
fn evened(surface: &Surface, points: &[SurfacePoint], closed: bool, grain: f64) -> Result<Vec<SurfacePoint>> {
    let path = surface.polyline(points.iter().copied())?;
    let count = (path.length() / grain).ceil().max(3.0);
    let point = |step: f64| path.point_at(if closed { (step / count).rem_euclid(1.0) } else { step / count });
    let even = |step: f64| {
        let reach = if closed { 3.0 } else { step.min(count - step).min(3.0) };
        let middle = |reach: f64| Ok(surface.shortest_path(point(step - reach), point(step + reach))?.point_at(0.5));
        let [wide, narrow]: [Result<SurfacePoint>; 2] = [reach * 0.75, reach * 0.25].map(middle);
        Ok(surface.shortest_path(wide?, narrow?)?.point_at(0.5))
    };
    (0..=count as u32).map(|step| even(step.into())).collect()
}

fn faces_round(mesh: &Mesh, clicks: &[SurfacePoint], span: f64) -> Vec<FaceId> {
    let positions: Vec<_> = clicks.iter().map(|&click| mesh.position(click)).collect();
    let is_near = |face: FaceId| {
        let near_leg = |corner: glam::DVec3, leg: &[glam::DVec3]| {
            corner.distance(leg[0]) + corner.distance(leg[1]) < 1.5 * leg[0].distance(leg[1]) + 0.3 * span
        };
        mesh.triangle(face).into_iter().any(|corner| positions.windows(2).any(|leg| near_leg(corner, leg)))
    };
    let mut seen: FxHashSet<FaceId> = FxHashSet::default();
    let mut faces: Vec<FaceId> = clicks.iter().map(|click| click.face).filter(|&face| seen.insert(face)).collect();
    let given = faces.len();
    let mut next = 0;
    while let Some(&face) = faces.get(next) {
        checkpoint();
        if next < given || is_near(face) {
            faces.extend(mesh[face].across.into_iter().filter(|&other| other != FaceId::NONE && seen.insert(other)));
        }
        next += 1;
    }
    faces
}

impl Patch {
    fn new(mesh: &Mesh, clicks: &[SurfacePoint], span: f64, crease: Crease) -> Self {
        let mut patch = Self { vertices: Vec::new(), edges: Vec::new(), stars: Vec::new(), grain: None };
        let mut numbers: FxHashMap<VertexId, usize> = FxHashMap::default();
        let mut seen = FxHashSet::default();
        let mut areas: Vec<f64> = Vec::new();
        for face in faces_round(mesh, clicks, span) {
            let corners = mesh[face].corners.map(|vertex| {
                *numbers.entry(vertex).or_insert_with(|| {
                    patch.vertices.push(mesh.vertex_point(face, vertex));
                    patch.stars.push(Vec::new());
                    areas.push(0.0);
                    areas.len() - 1
                })
            });
            for slot in 0..3 {
                areas[corners[slot]] += triangle::area(mesh.triangle(face)) / 3.0;
                let ends = [corners[(slot + 1) % 3], corners[(slot + 2) % 3]];
                if seen.insert([ends[0].min(ends[1]), ends[0].max(ends[1])]) {
                    let (from, to) = mesh[face].opposite(slot);
                    let convexity = dihedral(mesh, face, slot);
                    let strength = if crease == Crease::Ridge { convexity } else { -convexity };
                    for end in ends {
                        patch.stars[end].push(patch.edges.len());
                    }
                    patch.edges.push(Edge { ends, length: mesh[from].distance(mesh[to]), strength });
                }
            }
        }
        let total: f64 = patch.edges.iter().map(|edge| edge.length).sum();
        let typical = patch.edges.iter().map(|edge| edge.length.powi(2)).sum::<f64>() / total;
        patch.grain = Some(total / patch.edges.len() as f64).filter(|_| typical < COARSE * span);
        if let Some(grain) = patch.grain {
            patch.spread(areas, ((RADIUS * span / grain).powi(2) as usize).clamp(6, 80));
        }
        let mut strengths: Vec<f64> = patch.edges.iter().map(|edge| edge.strength).collect();
        let rank = strengths.len() * 98 / 100;
        let high = strengths.select_nth_unstable_by(rank, f64::total_cmp).1.max(f64::MIN_POSITIVE);
        let high = if patch.grain.is_some() { high } else { 0.7 };
        for edge in &mut patch.edges {
            edge.strength = (edge.strength / high).clamp(0.0, if patch.grain.is_some() { 2.0 } else { 1.0 });
        }
        patch
    }

    /// Replaces the edges' angles by the mean curvature round them.
    fn spread(&mut self, areas: Vec<f64>, rounds: usize) {
        let bending =
            |star: &Vec<usize>| star.iter().map(|&edge| self.edges[edge].strength * self.edges[edge].length).sum();
        let mut sums: Vec<glam::DVec2> =
            self.stars.iter().zip(areas).map(|(star, area)| glam::DVec2::new(bending(star), area)).collect();
        for _ in 0..rounds {
            let before = sums.clone();
            for &Edge { ends: [a, b], .. } in &self.edges {
                let flow = (before[b] - before[a]) / (1.5 * self.stars[a].len().max(self.stars[b].len()) as f64);
                sums[a] += flow;
                sums[b] -= flow;
            }
        }
        for edge in &mut self.edges {
            let sum = sums[edge.ends[0]] + sums[edge.ends[1]];
            edge.strength = sum.x / sum.y.max(f64::MIN_POSITIVE);
        }
    }

    /// The best edge near a click, and the nearest point on that.
    fn snap(&self, mesh: &Mesh, click: SurfacePoint, reach: f64) -> (usize, SurfacePoint) {
        let position = mesh.position(click);
        let nearest = |edge: &Edge| {
            let [from, to] = edge.ends.map(|end| mesh.position(self.vertices[end]));
            from.lerp(to, ((position - from).dot(to - from) / edge.length.powi(2)).clamp(0.0, 1.0))
        };
        let score = |edge: &Edge| edge.strength - 0.5 * (nearest(edge).distance(position) / reach).powi(2);
        let scores = self.edges.iter().map(score).enumerate();
        let (best, _) = scores.max_by(|a, b| a.1.total_cmp(&b.1)).expect("a face has edges");
        let edge = &self.edges[best];
        let [from, to] = edge.ends.map(|end| self.vertices[end]);
        let fraction = mesh.position(from).distance(nearest(edge)) / edge.length;
        let [a, b] = [from, to].map(|end| mesh[end.face].corners[end.bary.max_position()]);
        let home = crate::mesh::Wedge::new(mesh, from.face, a);
        let wedge = home.fan(mesh).chain(home.reversed().fan(mesh)).find(|wedge| mesh[wedge.face].has(b));
        (best, wedge.map_or(from, |wedge| SurfacePoint::new(wedge.face, mesh[wedge.face].on_edge(a, b, fraction))))
    }

    /// The vertices between two points of edges.
    fn cheapest(
        &self,
        mesh: &Mesh,
        start: (usize, SurfacePoint),
        end: (usize, SurfacePoint),
    ) -> Result<Vec<SurfacePoint>> {
        if start.0 == end.0 {
            return Ok(Vec::new());
        }
        let rate = |edge: &Edge| 1.0 / (1.0 + PENALTY * edge.strength.powi(2));
        let to_point = |(edge, point): (usize, SurfacePoint), vertex: usize| {
            rate(&self.edges[edge]) * mesh.chord(point, self.vertices[vertex]).length()
        };
        let mut reached: Vec<Option<(f64, Option<usize>)>> = vec![None; self.vertices.len()];
        // The bits of costs, which are not negative, sort as they do.
        let first = self.edges[start.0].ends.map(|vertex| Reverse((to_point(start, vertex).to_bits(), vertex, None)));
        let mut queue = BinaryHeap::from(first);
        let goals = self.edges[end.0].ends;
        while let Some(Reverse((bits, vertex, before))) =
            queue.pop().filter(|_| goals.iter().any(|&goal| reached[goal].is_none()))
        {
            if reached[vertex].is_some() {
                continue;
            }
            let cost = f64::from_bits(bits);
            reached[vertex] = Some((cost, before));
            for edge in self.stars[vertex].iter().map(|&edge| &self.edges[edge]) {
                let next = edge.ends[0] + edge.ends[1] - vertex;
                queue.push(Reverse(((cost + rate(edge) * edge.length).to_bits(), next, Some(vertex))));
            }
        }
        let totals = goals.into_iter().filter_map(|goal| Some((reached[goal]?.0 + to_point(end, goal), goal)));
        let lost = || Error::Region("two clicks are too far apart round the part; add one between them".into());
        let (_, goal) = totals.min_by(|a, b| a.0.total_cmp(&b.0)).ok_or_else(lost)?;
        let way: Vec<usize> = std::iter::successors(Some(goal), |&vertex| reached[vertex]?.1).collect();
        Ok(way.into_iter().rev().map(|vertex| self.vertices[vertex]).collect())
    }
}

/// The angle at the edge opposite a corner, positive where it is convex.
fn dihedral(mesh: &Mesh, face: FaceId, slot: usize) -> f64 {
    let other = mesh[face].across[slot];
    if other == FaceId::NONE {
        return 0.0;
    }
    let (from, to) = mesh[face].opposite(slot);
    let [own, next] = [face, other].map(|face| mesh.normal(face));
    own.cross(next).dot((mesh[to] - mesh[from]).normalize_or_zero()).atan2(own.dot(next))
}
