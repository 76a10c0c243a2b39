//! Geometry of one triangle.

use glam::DVec3;

/// Height over longest edge below which a triangle's normal is rounding noise.
const FLATNESS: f64 = 1e-13;

pub(crate) fn area([a, b, c]: [DVec3; 3]) -> f64 {
    (b - a).cross(c - a).length() / 2.0
}

/// The normal, as long as the area.
pub(crate) fn vector_area([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a) / 2.0
}

/// That of the longest edge.
pub(crate) fn length([a, b, c]: [DVec3; 3]) -> f64 {
    a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a)).sqrt()
}

/// The height over the longest edge.
pub(crate) fn altitude(corners: [DVec3; 3]) -> f64 {
    2.0 * area(corners) / length(corners).max(f64::MIN_POSITIVE)
}

/// The point with these barycentric coordinates.
pub(crate) fn blend([a, b, c]: [DVec3; 3], weights: DVec3) -> DVec3 {
    a + (b - a) * weights.y + (c - a) * weights.z
}

/// The barycentric coordinates of a position's foot in the triangle's plane.
pub(crate) fn weights(corners: [DVec3; 3], position: DVec3) -> DVec3 {
    let ([a, b, c], normal) = (corners.map(|corner| corner - position), vector_area(corners));
    DVec3::new(b.cross(c).dot(normal), c.cross(a).dot(normal), a.cross(b).dot(normal)) / (2.0 * normal.length_squared())
}

pub(crate) fn nearest_on_segment([from, to]: [DVec3; 2], position: DVec3) -> DVec3 {
    let along = to - from;
    from + along * ((position - from).dot(along) / along.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

/// The unit normal, unless the triangle has no area.
#[inline]
pub(crate) fn normal([a, b, c]: [DVec3; 3]) -> Option<DVec3> {
    let (u, v) = (b - a, c - a);
    let cross = u.cross(v);
    let length = cross.length();
    (length > FLATNESS * u.length_squared().max(v.length_squared())).then(|| cross / length)
}

/// Barycentric coordinates of the triangle's point nearest to `p`, and the squared distance.
pub(crate) fn nearest(corners: [DVec3; 3], normal: DVec3, p: DVec3) -> (DVec3, f64) {
    let [a, b, c] = corners.map(|corner| corner - p);
    let weights = DVec3::new(b.cross(c - b).dot(normal), c.cross(a - c).dot(normal), a.cross(b - a).dot(normal));
    if weights.min_element() >= 0.0 && weights.element_sum() > 0.0 {
        let mut bary = weights / weights.element_sum();
        // Areas lose digits along a sliver. One step along its longest edge restores them.
        let (i, j) = longest_edge([a, b, c]);
        let along = [a, b, c][j] - [a, b, c][i];
        let miss = (a * bary.x + b * bary.y + c * bary.z).dot(along) / along.length_squared();
        let shift = miss.clamp(-bary[i], bary[j]);
        bary[i] += shift;
        bary[j] -= shift;
        return (bary, (a * bary.x + b * bary.y + c * bary.z).length_squared());
    }
    let mut best = (DVec3::X, f64::INFINITY);
    for (i, j, from, to) in [(0, 1, a, b), (1, 2, b, c), (2, 0, c, a)] {
        let along = to - from;
        let t = (-from.dot(along) / along.length_squared()).clamp(0.0, 1.0);
        let squared = (from + along * t).length_squared();
        if squared < best.1 {
            best = (DVec3::AXES[i] * (1.0 - t) + DVec3::AXES[j] * t, squared);
        }
    }
    best
}

/// The slots at the ends of the longest edge, in winding order.
pub(crate) fn longest_edge([a, b, c]: [DVec3; 3]) -> (usize, usize) {
    let slot = DVec3::new(a.distance_squared(b), b.distance_squared(c), c.distance_squared(a)).max_position();
    (slot, (slot + 1) % 3)
}

/// Where a ray meets the triangle, from either side: barycentric coordinates and ray parameter.
pub(crate) fn hit(corners: [DVec3; 3], origin: DVec3, direction: DVec3) -> Option<(DVec3, f64)> {
    // Neighbours get exactly opposite signs on a shared edge, so no ray slips between them.
    let [a, b, c] = corners.map(|corner| corner - origin);
    let weights = DVec3::new(b.cross(c).dot(direction), c.cross(a).dot(direction), a.cross(b).dot(direction));
    let sum = weights.element_sum();
    if sum == 0.0 || (weights.min_element() < 0.0 && weights.max_element() > 0.0) {
        return None;
    }
    let bary = weights / sum;
    let along = (a * bary.x + b * bary.y + c * bary.z).dot(direction) / direction.length_squared();
    (along >= 0.0).then_some((bary, along))
}
