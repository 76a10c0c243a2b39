//! Boxes along the axes, and a hierarchy over any list of them.

use glam::DVec3;

use super::Bvh;
use super::morton::Morton;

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

/// Whether a triangle may reach into a box. The boxes of long, slanted triangles are mostly empty,
/// so this also tries the triangle's plane and the planes along its edges.
pub(crate) fn may_hold([low, high]: Bounds, corners: [DVec3; 3]) -> bool {
    if !overlap([low, high], bounds(corners)) {
        return false;
    }
    let (centre, half) = (low.midpoint(high), (high - low) / 2.0);
    let [a, b, c] = corners.map(|corner| corner - centre);
    let normal = (b - a).cross(c - a);
    // The normal of a triangle with no area is rounding, and may lie along it.
    if normal.length_squared() < 1e-16 * (b - a).length_squared() * (c - a).length_squared() {
        return true;
    }
    let is_beyond = |from: DVec3, to: DVec3| {
        let outward = (to - from).cross(normal);
        -from.dot(outward) > half.dot(outward.abs())
    };
    a.dot(normal).abs() <= half.dot(normal.abs()) && !is_beyond(a, b) && !is_beyond(b, c) && !is_beyond(c, a)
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
        self.bvh.search(&matters, |place| {
            let (item, own) = self.items[place];
            if matters(own) {
                visit(item as usize);
            }
        });
    }

    pub fn has_any(&self, matters: impl Fn(Bounds) -> bool) -> bool {
        let is_found = std::cell::Cell::new(false);
        self.search(|own| !is_found.get() && matters(own), |_| is_found.set(true));
        is_found.get()
    }

    /// What `measure` gives for the nearest item within `radius`. It also gives the squared distance.
    pub fn nearest<T>(&self, position: DVec3, radius: f64, measure: impl Fn(usize) -> Option<(T, f64)>) -> Option<T> {
        self.bvh.nearest_item(position, radius, |place| measure(self.items[place].0 as usize))
    }
}

/// Whether the ray from `origin` meets a box within `range` times `direction`.
pub(crate) fn is_on_ray([low, high]: Bounds, origin: DVec3, direction: DVec3, range: f64) -> bool {
    let (first, second) = ((low - origin) / direction, (high - origin) / direction);
    first.min(second).max_element().max(0.0) <= first.max(second).min_element().min(range)
}
