//! Nearest points and ray casts.
//!
//! Faces are already in Morton order, so the hierarchy needs no sort and no face list of its own.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::morton::Morton;
use super::{FaceId, Mesh, SurfacePoint, triangle};

const LEAF_FACES: usize = 8;
/// Covers the rounding of boxes to `f32`, in units of the mesh's size.
const MARGIN: f32 = 2e-7;

#[derive(Clone, Copy)]
struct Node {
    low: Vec3,
    high: Vec3,
    /// A leaf's first face, or how far ahead an inner node's second child is.
    link: u32,
    /// Zero for an inner node, whose first child follows it.
    count: u32,
}

pub(crate) struct Bvh {
    nodes: Vec<Node>,
    centre: DVec3,
    scale: f64,
}

impl Bvh {
    pub fn new(mesh: &Mesh) -> Self {
        let morton = Morton::new(mesh.bounds);
        let keys: Vec<u64> = (0..mesh.faces.len() as u32)
            .into_par_iter()
            .map(|face| {
                let [a, b, c] = mesh.triangle(FaceId(face));
                morton.key(a.min(b).min(c).midpoint(a.max(b).max(c)))
            })
            .collect();
        let mut bvh = Self { nodes: Vec::new(), centre: mesh.centre(), scale: 1.0 / mesh.size() };
        let mut nodes = Vec::with_capacity(keys.len() * 2 / 5);
        bvh.build(mesh, &keys, 0, &mut nodes);
        bvh.nodes = nodes;
        bvh
    }

    fn local(&self, position: DVec3) -> DVec3 {
        (position - self.centre) * self.scale
    }

    fn build(&self, mesh: &Mesh, keys: &[u64], first: usize, nodes: &mut Vec<Node>) {
        let mut node =
            Node { low: Vec3::INFINITY, high: Vec3::NEG_INFINITY, link: first as u32, count: keys.len() as u32 };
        if keys.len() <= LEAF_FACES {
            let corners = (first..first + keys.len()).flat_map(|face| mesh.triangle(FaceId(face as u32)));
            let (low, high) = corners.fold((DVec3::INFINITY, DVec3::NEG_INFINITY), |(l, h), p| (l.min(p), h.max(p)));
            (node.low, node.high) = (self.local(low).as_vec3() - MARGIN, self.local(high).as_vec3() + MARGIN);
            return nodes.push(node);
        }
        let bit = (keys[0] ^ keys[keys.len() - 1]).checked_ilog2();
        // Closing cracks moves a few keys out of order, hence the check on the split.
        let split = (bit.map(|bit| keys.partition_point(|key| key >> bit == keys[0] >> bit)))
            .filter(|split| (1..keys.len()).contains(split))
            .unwrap_or(keys.len() / 2);
        let here = nodes.len();
        nodes.push(node);
        self.build(mesh, &keys[..split], first, nodes);
        let second = nodes.len();
        self.build(mesh, &keys[split..], first + split, nodes);
        let (a, b) = (nodes[here + 1], nodes[second]);
        nodes[here] = Node { low: a.low.min(b.low), high: a.high.max(b.high), link: (second - here) as u32, count: 0 };
    }

    /// The face point of least cost below `limit`, given a lower bound on the cost inside a box.
    fn minimise(
        &self,
        limit: f64,
        bound: impl Fn(DVec3, DVec3) -> f64,
        cost: impl Fn(FaceId) -> Option<(DVec3, f64)>,
    ) -> Option<SurfacePoint> {
        let entry = |index: usize| (bound(self.nodes[index].low.as_dvec3(), self.nodes[index].high.as_dvec3()), index);
        let (mut best, mut least) = (None, limit);
        let mut stack = Vec::with_capacity(64);
        stack.push(entry(0));
        while let Some((floor, index)) = stack.pop() {
            if floor >= least {
                continue;
            }
            let node = self.nodes[index];
            if node.count == 0 {
                let (a, b) = (entry(index + 1), entry(index + node.link as usize));
                stack.extend(if a.0 < b.0 { [b, a] } else { [a, b] });
            }
            for face in (node.link..node.link + node.count).map(FaceId) {
                if let Some((bary, value)) = cost(face).filter(|found| found.1 < least) {
                    (best, least) = (Some(SurfacePoint::new(face, bary)), value);
                }
            }
        }
        best
    }

    /// `None` only for a position that is not finite, or so far off that distances overflow.
    pub fn nearest(&self, mesh: &Mesh, position: DVec3) -> Option<SurfacePoint> {
        self.nearest_among(mesh, position, f64::INFINITY, |_| true)
    }

    /// The nearest point within `radius`, on the faces that are `wanted`.
    pub fn nearest_among(
        &self,
        mesh: &Mesh,
        position: DVec3,
        radius: f64,
        wanted: impl Fn(FaceId) -> bool,
    ) -> Option<SurfacePoint> {
        let local = self.local(position);
        self.minimise(
            radius * radius,
            |low, high| (local.max(low).min(high) - local).length_squared() / (self.scale * self.scale),
            |face| {
                let corners = wanted(face).then(|| mesh.triangle(face))?;
                Some(triangle::nearest(corners, triangle::normal(corners)?, position))
            },
        )
    }

    pub fn raycast(&self, mesh: &Mesh, origin: DVec3, direction: DVec3) -> Option<SurfacePoint> {
        self.raycast_among(mesh, origin, direction, f64::INFINITY, |_| true)
    }

    /// The first hit within `range` times `direction`, on the faces that are `wanted`.
    pub fn raycast_among(
        &self,
        mesh: &Mesh,
        origin: DVec3,
        direction: DVec3,
        range: f64,
        wanted: impl Fn(FaceId) -> bool,
    ) -> Option<SurfacePoint> {
        let (local, inverse) = (self.local(origin), (direction * self.scale).recip());
        self.minimise(
            range,
            |low, high| {
                let (a, b) = ((low - local) * inverse, (high - local) * inverse);
                let (enter, leave) = (a.min(b).max_element().max(0.0), a.max(b).min_element());
                if enter <= leave { enter } else { f64::INFINITY }
            },
            |face| {
                let corners = wanted(face).then(|| mesh.triangle(face))?;
                triangle::hit(corners, origin, direction).filter(|_| triangle::normal(corners).is_some())
            },
        )
    }

    /// Visits at least the faces that reach into a box.
    pub fn for_each_within(&self, [low, high]: [DVec3; 2], mut visit: impl FnMut(FaceId)) {
        let (low, high) = (self.local(low).as_vec3(), self.local(high).as_vec3());
        let mut pending = vec![0];
        while let Some(index) = pending.pop() {
            let node = self.nodes[index];
            if node.low.cmpgt(high).any() || node.high.cmplt(low).any() {
                continue;
            }
            if node.count == 0 {
                pending.extend([index + node.link as usize, index + 1]);
            }
            (node.link..node.link + node.count).map(FaceId).for_each(&mut visit);
        }
    }
}
