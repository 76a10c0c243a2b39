//! Nearest points and ray casts.
//!
//! Its items are in Morton order, as faces already are, so the hierarchy needs no list of its own.

use crate::control::checkpoint;
use glam::{DVec3, Vec3};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::boxes::{self, Bounds};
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
        Self::over(mesh.bounds, &keys, |face| boxes::bounds(mesh.triangle(FaceId(face as u32))))
    }

    /// For any items, which have these Morton keys and lie within `bounds`.
    pub(super) fn over(bounds: Bounds, keys: &[u64], box_of: impl Fn(usize) -> Bounds) -> Self {
        let mut bvh =
            Self { nodes: Vec::new(), centre: bounds[0].midpoint(bounds[1]), scale: 1.0 / boxes::diagonal(bounds) };
        let mut nodes = Vec::with_capacity(keys.len() * 2 / 5);
        if !keys.is_empty() {
            bvh.build(&box_of, keys, 0, &mut nodes);
        }
        bvh.nodes = nodes;
        bvh
    }

    fn local(&self, position: DVec3) -> DVec3 {
        (position - self.centre) * self.scale
    }

    fn build(&self, box_of: &impl Fn(usize) -> Bounds, keys: &[u64], first: usize, nodes: &mut Vec<Node>) {
        let mut node =
            Node { low: Vec3::INFINITY, high: Vec3::NEG_INFINITY, link: first as u32, count: keys.len() as u32 };
        if keys.len() <= LEAF_FACES {
            let [low, high] = boxes::bounds((first..first + keys.len()).flat_map(box_of));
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
        self.build(box_of, &keys[..split], first, nodes);
        let second = nodes.len();
        self.build(box_of, &keys[split..], first + split, nodes);
        let (a, b) = (nodes[here + 1], nodes[second]);
        nodes[here] = Node { low: a.low.min(b.low), high: a.high.max(b.high), link: (second - here) as u32, count: 0 };
    }

    /// What the item of least cost below `limit` gives, given a lower bound on the cost inside a box.
    fn minimise<T>(
        &self,
        limit: f64,
        bound: impl Fn(DVec3, DVec3) -> f64,
        cost: impl Fn(usize) -> Option<(T, f64)>,
    ) -> Option<T> {
        let entry = |index: usize| (bound(self.nodes[index].low.as_dvec3(), self.nodes[index].high.as_dvec3()), index);
        let (mut best, mut least) = (None, limit);
        let mut stack = SmallVec::<[_; 64]>::new();
        stack.extend((!self.nodes.is_empty()).then(|| entry(0)));
        while let Some((floor, index)) = stack.pop() {
            if floor >= least {
                continue;
            }
            let node = self.nodes[index];
            if node.count == 0 {
                let (a, b) = (entry(index + 1), entry(index + node.link as usize));
                stack.extend(if a.0 < b.0 { [b, a] } else { [a, b] });
            }
            for item in node.link..node.link + node.count {
                if let Some((found, value)) = cost(item as usize).filter(|found| found.1 < least) {
                    (best, least) = (Some(found), value);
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
        checkpoint();
        let (face, bary) = self.nearest_item(position, radius, |index| {
            let face = FaceId(index as u32);
            let corners = wanted(face).then(|| mesh.triangle(face))?;
            let (bary, squared) = triangle::nearest(corners, triangle::normal(corners)?, position);
            Some(((face, bary), squared))
        })?;
        Some(SurfacePoint::new(face, bary))
    }

    /// `measure` gives the squared distance to an item, beside what is to be returned.
    pub(super) fn nearest_item<T>(
        &self,
        position: DVec3,
        radius: f64,
        measure: impl Fn(usize) -> Option<(T, f64)>,
    ) -> Option<T> {
        let local = self.local(position);
        let bound = |low, high| (local.max(low).min(high) - local).length_squared() / (self.scale * self.scale);
        self.minimise(radius * radius, bound, measure)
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
        checkpoint();
        let (local, inverse) = (self.local(origin), (direction * self.scale).recip());
        let (face, bary) = self.minimise(
            range,
            |low, high| {
                let (a, b) = ((low - local) * inverse, (high - local) * inverse);
                let (enter, leave) = (a.min(b).max_element().max(0.0), a.max(b).min_element());
                if enter <= leave { enter } else { f64::INFINITY }
            },
            |index| {
                let face = FaceId(index as u32);
                let corners = wanted(face).then(|| mesh.triangle(face))?;
                let (bary, along) = triangle::hit(corners, origin, direction)?;
                triangle::normal(corners).map(|_| ((face, bary), along))
            },
        )?;
        Some(SurfacePoint::new(face, bary))
    }

    /// Every face that a ray meets within `range` times `direction`, nearest first, with how far along it is.
    pub fn hits(&self, mesh: &Mesh, origin: DVec3, direction: DVec3, range: f64) -> Vec<(FaceId, f64)> {
        let mut hits = Vec::new();
        self.search(
            |own| boxes::is_on_ray(own, origin, direction, range),
            |index| {
                let face = FaceId(index as u32);
                let hit = triangle::hit(mesh.triangle(face), origin, direction).filter(|&(_, along)| along <= range);
                hits.extend(hit.map(|(_, along)| (face, along)));
            },
        );
        hits.sort_by(|a, b| a.1.total_cmp(&b.1));
        hits
    }

    /// Visits the items of the leaves whose boxes matter. A box must matter if one inside it does.
    pub fn search(&self, matters: impl Fn(Bounds) -> bool, mut visit: impl FnMut(usize)) {
        checkpoint();
        let size = 1.0 / self.scale;
        let mut pending = SmallVec::<[usize; 64]>::from_iter((!self.nodes.is_empty()).then_some(0));
        while let Some(index) = pending.pop() {
            let node = self.nodes[index];
            if !matters([node.low, node.high].map(|corner| self.centre + corner.as_dvec3() * size)) {
                continue;
            }
            if node.count == 0 {
                pending.extend([index + node.link as usize, index + 1]);
            }
            (node.link..node.link + node.count).for_each(|item| visit(item as usize));
        }
    }

    /// Visits at least the faces that reach into a box.
    pub fn for_each_within(&self, bounds: Bounds, mut visit: impl FnMut(FaceId)) {
        self.search(|own| boxes::overlap(own, bounds), |index| visit(FaceId(index as u32)));
    }
}
