//! Boxes along the axes, and a hierarchy over any list of them.

use crate::control::checkpoint;
use glam::DVec3;

use super::morton::Morton;
use super::{Bvh, triangle};

/// The least and the greatest corner.
pub(crate) type Bounds = [DVec3; 2];

pub(crate) fn bounds(positions: impl IntoIterator<Item = DVec3>) -> Bounds {
    positions.into_iter().fold([DVec3::INFINITY, DVec3::NEG_INFINITY], |[low, high], own| [low.min(own), high.max(own)])
}

pub(crate) fn grown([low, high]: Bounds, margin: f64) -> Bounds {
    [low - margin, high + margin]
}

#[inline]
pub(crate) fn overlap(first: Bounds, second: Bounds) -> bool {
    first[0].cmple(second[1]).all() && second[0].cmple(first[1]).all()
}

pub(crate) fn contains(outer: Bounds, inner: Bounds) -> bool {
    outer[0].cmple(inner[0]).all() && inner[1].cmple(outer[1]).all()
}

pub(crate) fn diagonal([low, high]: Bounds) -> f64 {
    low.distance(high)
}

/// A triangle that is ready to be tried against many boxes. The box of a long, slanted triangle is
/// mostly empty, so this also tries its plane and the planes along its edges.
pub(crate) struct Probe {
    bounds: Bounds,
    /// Directions, each with the least and the most that the triangle reaches along it.
    slabs: [(DVec3, f64, f64); 3],
}

impl Probe {
    /// It reaches `slack` further than the triangle does.
    pub fn new(corners @ [a, b, c]: [DVec3; 3], slack: f64) -> Self {
        let normal = (b - a).cross(c - a);
        let (from, to) = triangle::longest_edge(corners);
        let apex = corners[3 - from - to];
        let longer = if apex.distance_squared(corners[from]) > apex.distance_squared(corners[to]) { from } else { to };
        let slab = |way: DVec3| {
            let (reaches, spare) =
                (DVec3::from(corners.map(|corner| corner.dot(way))), slack * way.abs().element_sum());
            (way, reaches.min_element() - spare, reaches.max_element() + spare)
        };
        let ways = [normal, (corners[to] - corners[from]).cross(normal), (apex - corners[longer]).cross(normal)];
        Self { bounds: grown(bounds(corners), slack), slabs: ways.map(slab) }
    }

    #[inline]
    pub fn may_reach(&self, [low, high]: Bounds) -> bool {
        overlap([low, high], self.bounds) && {
            let (centre, half) = (low.midpoint(high), (high - low) / 2.0);
            self.slabs.iter().all(|&(way, least, most)| {
                let (middle, spread) = (centre.dot(way), half.dot(way.abs()));
                least <= middle + spread && middle - spread <= most
            })
        }
    }
}

/// Whether a triangle may reach into a box.
pub(crate) fn may_hold(bounds: Bounds, corners: [DVec3; 3]) -> bool {
    overlap(bounds, self::bounds(corners)) && Probe::new(corners, 0.0).may_reach(bounds)
}

/// Finds items by their boxes. An item is its place in the list that the tree was made from.
pub(crate) struct BoxTree {
    bvh: Bvh,
    /// The items and their boxes, in the order of the hierarchy.
    items: Vec<(u32, Bounds)>,
}

impl BoxTree {
    pub fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        let boxes: Vec<Bounds> = boxes.into_iter().collect();
        let all = Some(bounds(boxes.iter().flatten().copied())).filter(|&all| diagonal(all).is_normal());
        let all = all.unwrap_or([DVec3::ZERO, DVec3::ONE]);
        let morton = Morton::new(all);
        let mut order: Vec<(u64, u32)> =
            boxes.iter().zip(0..).map(|(&[low, high], item)| (morton.key(low.midpoint(high)), item)).collect();
        order.sort_unstable();
        let keys: Vec<u64> = order.iter().map(|&(key, _)| key).collect();
        let items: Vec<_> = order.iter().map(|&(_, item)| (item, boxes[item as usize])).collect();
        Self { bvh: Bvh::over(all, &keys, |place| items[place].1), items }
    }

    /// Visits the items whose boxes matter. A box must matter if one inside it does.
    pub fn search(&self, matters: impl Fn(Bounds) -> bool, mut visit: impl FnMut(usize)) {
        checkpoint();
        self.bvh.search(&matters, |place| {
            let (item, own) = self.items[place];
            if matters(own) {
                visit(item as usize);
            }
        });
    }

    pub fn has_any(&self, matters: impl Fn(Bounds) -> bool) -> bool {
        checkpoint();
        let is_found = std::cell::Cell::new(false);
        self.search(|own| !is_found.get() && matters(own), |_| is_found.set(true));
        is_found.get()
    }

    /// What `measure` gives for the nearest item within `radius`. It also gives the squared distance.
    pub fn nearest<T>(&self, position: DVec3, radius: f64, measure: impl Fn(usize) -> Option<(T, f64)>) -> Option<T> {
        checkpoint();
        self.bvh.nearest_item(position, radius, |place| measure(self.items[place].0 as usize))
    }
}

/// Whether the ray from `origin` meets a box within `range` times `direction`.
pub(crate) fn is_on_ray([low, high]: Bounds, origin: DVec3, direction: DVec3, range: f64) -> bool {
    let (first, second) = ((low - origin) / direction, (high - origin) / direction);
    first.min(second).max_element().max(0.0) <= first.max(second).min_element().min(range)
}
