//! Cutting by a plane.

use std::collections::{BTreeMap, BTreeSet};

use glam::{DVec2, DVec3};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::membrane::projected;
use super::planar::Planar;
use super::severed::{Edge, Incision, Severed};
use crate::error::require;
use crate::mesh::editable::turns;
use crate::mesh::{FaceId, triangle};
use crate::solid::cycles::cycles;
use crate::solid::{Precision, bodies};
use crate::{Code, Error, Path, Result, Surface, SurfacePoint, Warning};

/// A plane in space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    point: DVec3,
    normal: DVec3,
}

impl Plane {
    /// Through a point. The normal may have any length but zero.
    pub fn new(point: impl Into<DVec3>, normal: impl Into<DVec3>) -> Result<Self> {
        let (point, normal) = (point.into(), normal.into().normalize_or_zero());
        require!(
            point.is_finite() && normal != DVec3::ZERO,
            "a plane needs a finite point, and a normal that is not zero"
        );
        Ok(Self { point, normal })
    }

    fn height(&self, position: DVec3) -> f64 {
        (position - self.point).dot(self.normal)
    }

    /// Those that rounding alone keeps off it are zero.
    fn heights(&self, surface: &Surface) -> Vec<f64> {
        let grain = Precision::of(surface).grain;
        let height = |position: DVec3| Some(self.height(position)).filter(|own| own.abs() > grain).unwrap_or(0.0);
        surface.vertices().map(height).collect()
    }

    /// Whether a surface has vertices on both its sides.
    pub(crate) fn divides(&self, surface: &Surface) -> bool {
        let heights = self.heights(surface);
        heights.iter().any(|&own| own < 0.0) && heights.iter().any(|&own| own > 0.0)
    }

    pub(super) fn miss(&self, surface: &Surface) -> Error {
        let heights = surface.vertices().map(|position| self.height(position));
        let (low, high) =
            heights.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), own| (low.min(own), high.max(own)));
        let (low, high) = (low as f32, high as f32);
        Error::Region(format!(
            "the plane cuts nothing. Along its normal, the mesh lies from {low} to {high} beyond its point"
        ))
    }
}

impl Surface {
    /// The curves in which a plane meets it, the longest first. They are closed, unless they end at a boundary.
    pub fn section(&self, plane: Plane) -> Result<Vec<Path>> {
        let (mesh, heights) = (&self.mesh, plane.heights(self));
        let height = |face: FaceId, slot: usize| heights[mesh[face].corners[slot % 3].index()];
        // The slots opposite the edges by which it enters and leaves a face.
        let passage = |face: FaceId| {
            let edge = |is_rising: bool| {
                (0..3).find(|slot| [1, 2].map(|step| height(face, slot + step) > 0.0) == [!is_rising, is_rising])
            };
            Some([edge(false)?, edge(true)?])
        };
        let point = |face: FaceId, slot: usize| {
            let [from, to] = [1, 2].map(|step| height(face, slot + step));
            SurfacePoint::new(face, DVec3::AXES[(slot + 1) % 3].lerp(DVec3::AXES[(slot + 2) % 3], from / (from - to)))
        };
        let faces = (0..mesh.faces.len() as u32).map(FaceId);
        let mut crossed: Vec<(FaceId, [usize; 2])> = faces.filter_map(|face| Some((face, passage(face)?))).collect();
        let mut left: FxHashMap<FaceId, [usize; 2]> = crossed.iter().copied().collect();
        crossed.sort_by_key(|&(face, [entry, _])| mesh[face].across[entry] != FaceId::NONE);
        let mut paths = Vec::new();
        for (mut face, [entry, _]) in crossed {
            let mut points = vec![point(face, entry)];
            while let Some([_, exit]) = left.remove(&face) {
                points.push(point(face, exit));
                face = mesh[face].across[exit];
            }
            if points.len() > 1 {
                paths.extend(Some(self.polyline(points)?).filter(|path| path.length() > 0.0));
            }
        }
        paths.sort_by(|a, b| b.length().total_cmp(&a.length()));
        Ok(paths)
    }
}

/// The surface, cut and capped.
pub(super) fn severed(surface: &Surface, plane: Plane, warnings: &mut Vec<Warning>) -> Severed {
    let mut mesh = Severed::of_surface(surface);
    let mut heights = plane.heights(surface);
    let reaches = |&face: &u32| {
        let own = DVec3::from(surface.mesh[FaceId(face)].corners.map(|vertex| heights[vertex.index()]));
        own.min_element() <= 0.0 && own.max_element() >= 0.0
    };
    let mut near: Vec<u32> = (0..mesh.faces.len() as u32).into_par_iter().filter(reaches).collect();
    let mut incision = incision(&mesh, &near, &heights);
    incision.weld(&mesh, Precision::of(surface).grain);
    mesh.divide(incision, &mut near);
    heights.resize(mesh.positions.len(), 0.0);

    // A face in the plane goes with the solid that it bounds.
    let is_below = |face: u32| {
        let height: f64 = mesh.face(face).corners.iter().map(|&vertex| heights[vertex as usize]).sum();
        height < 0.0 || (height == 0.0 && triangle::vector_area(mesh.triangle(face)).dot(plane.normal) > 0.0)
    };
    let level_edges = |face: u32| {
        let edges = turns(mesh.face(face).corners).map(|[from, to, _]| [from, to]);
        edges.into_iter().filter(|edge| edge.iter().all(|&vertex| heights[vertex as usize] == 0.0))
    };
    let (below, above): (Vec<u32>, Vec<u32>) = near.iter().partition(|&&face| is_below(face));
    let tops: FxHashSet<Edge> = below.into_iter().flat_map(level_edges).collect();
    let body_of_shell = bodies::of_shells(surface);
    let mut outlines: BTreeMap<u32, Vec<Edge>> = BTreeMap::new();
    for face in above {
        let body = body_of_shell[surface.mesh.shell_of[mesh.face(face).origin as usize] as usize];
        for edge in level_edges(face).filter(|&[from, to]| tops.contains(&[to, from])) {
            outlines.entry(body).or_default().push(edge);
        }
    }
    let caps = outlines.into_values().flat_map(|edges| cap(&mesh, plane, edges, warnings)).collect();
    mesh.part(caps, [0; 2], &mut near);
    mesh
}

/// Divides the faces that have corners on both sides.
fn incision(mesh: &Severed, near: &[u32], heights: &[f64]) -> Incision {
    let mut incision = Incision::default();
    let mut crossings: FxHashMap<Edge, u32> = FxHashMap::default();
    let height = |vertex: u32| heights.get(vertex as usize).copied().unwrap_or(0.0);
    for &face in near {
        let mut pending = vec![mesh.face(face).corners];
        while let Some(corners) = pending.pop() {
            let length =
                |[from, to, _]: &[u32; 3]| mesh.positions[*from as usize].distance(mesh.positions[*to as usize]);
            let crossing = turns(corners).into_iter().filter(|&[from, to, _]| height(from) * height(to) < 0.0);
            let Some([from, to, apex]) = crossing.max_by(|a, b| length(a).total_cmp(&length(b))) else {
                incision.pieces.push((face, corners));
                continue;
            };
            let middle = *crossings.entry([from.min(to), from.max(to)]).or_insert_with(|| {
                let [start, end] = [from, to].map(|vertex| mesh.positions[vertex as usize]);
                incision.positions.push(start.lerp(end, height(from) / (height(from) - height(to))));
                (mesh.positions.len() + incision.positions.len() - 1) as u32
            });
            pending.extend([[from, middle, apex], [middle, to, apex]]);
        }
    }
    incision
}

/// For the edges along which the upper faces of one body end.
fn cap(mesh: &Severed, plane: Plane, mut edges: Vec<Edge>, warnings: &mut Vec<Warning>) -> Vec<[u32; 3]> {
    edges.extend(bridges(mesh, &edges));
    let mut vertices: Vec<u32> = edges.iter().flatten().copied().collect();
    vertices.sort_unstable();
    vertices.dedup();
    let local = |vertex: u32| vertices.partition_point(|&own| own < vertex) as u32;
    let positions: Vec<DVec3> = vertices.iter().map(|&vertex| mesh.positions[vertex as usize]).collect();
    let points = projected(&positions, positions[0], plane.normal);
    let edges: BTreeSet<Edge> = edges.iter().map(|edge| edge.map(local)).collect();
    let triangles = match Planar::new(&points, edges.iter().copied()).and_then(|planar| planar.sides()) {
        Some([inside, _]) => inside,
        None => {
            let message = "the mesh touches or cuts through itself in the plane, and so does the cap. \
                           Repair the mesh, or move the plane";
            warnings.push(Warning::new(Code::SelfCrossing, message).at(positions[0]));
            cycles(edges, false).into_iter().flat_map(|ring| ears(&points, ring)).collect()
        }
    };
    triangles.into_iter().map(|corners| corners.map(|own| vertices[own as usize])).collect()
}

/// Edges across the holes of an open mesh, from where its outline breaks off to the nearest place where it goes on.
fn bridges(mesh: &Severed, edges: &[Edge]) -> Vec<Edge> {
    let mut balances: BTreeMap<u32, i32> = BTreeMap::new();
    for &[from, to] in edges {
        *balances.entry(from).or_default() -= 1;
        *balances.entry(to).or_default() += 1;
    }
    let with_sign = |sign: i32| {
        balances.iter().flat_map(move |(&vertex, &own)| std::iter::repeat_n(vertex, (sign * own).max(0) as usize))
    };
    let mut starts: Vec<u32> = with_sign(-1).collect();
    let bridge = |end: u32| {
        let gap = |&index: &usize| mesh.positions[starts[index] as usize].distance(mesh.positions[end as usize]);
        let nearest = (0..starts.len()).min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
        Some([end, starts.swap_remove(nearest)])
    };
    with_sign(1).filter_map(bridge).collect()
}

/// Closes any ring, however tangled, by cutting off the corners that lose least.
fn ears(points: &[DVec2], mut ring: Vec<u32>) -> Vec<[u32; 3]> {
    let mut triangles = Vec::new();
    while ring.len() >= 3 {
        let count = ring.len();
        let ear = |tip: usize| [tip + count - 1, tip, tip + 1].map(|place| ring[place % count]);
        let area = |tip: usize| {
            let [a, b, c] = ear(tip).map(|vertex| points[vertex as usize]);
            (b - a).perp_dot(c - a).abs()
        };
        let mut tips: Vec<usize> = (0..count).collect();
        tips.sort_by(|&a, &b| area(a).total_cmp(&area(b)));
        let mut is_cut = vec![false; count];
        for &tip in &tips[..count.div_ceil(8)] {
            if !is_cut[(tip + 1) % count] && !is_cut[(tip + count - 1) % count] {
                is_cut[tip] = true;
                triangles.push(ear(tip));
            }
        }
        ring = ring.iter().zip(is_cut).filter(|(_, is_cut)| !is_cut).map(|(&vertex, _)| vertex).collect();
    }
    triangles
}
