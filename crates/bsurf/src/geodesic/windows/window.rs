//! A part of an edge together with the unfolded image of the source that lights it.

use glam::{DVec2, DVec3};

use crate::mesh::VertexId;

/// In a window's frame its edge runs along the x axis, and the source is below it.
#[derive(Clone, Copy)]
pub struct Window {
    pub ends: [VertexId; 2],
    pub edge_length: f64,
    pub lit: [f64; 2],
    pub source: DVec2,
    /// The distance from the start to the source.
    pub behind: f64,
}

impl Window {
    #[inline]
    pub fn distance_to(&self, point: DVec2) -> f64 {
        self.behind + self.source.distance(point)
    }

    /// Whether the way to a point is longer than `other`, without a square root.
    #[inline]
    pub fn is_longer(&self, point: DVec2, other: f64) -> bool {
        let rest = other - self.behind;
        rest < 0.0 || self.source.distance_squared(point) > rest * rest
    }

    /// Where the ray to a point above the edge crosses the edge's line.
    #[inline]
    pub fn crossing(&self, point: DVec2) -> f64 {
        self.source.x + (point.x - self.source.x) * (self.source.y / (self.source.y - point.y))
    }

    /// The window that the rays through `lit` make on another edge of the face.
    #[inline]
    pub fn cast(&self, ends: [VertexId; 2], [from, to]: [DVec2; 2], lit: [f64; 2]) -> Self {
        let edge_length = from.distance(to);
        let (along, offset) = ((to - from) / edge_length, self.source - from);
        let source = DVec2::new(along.dot(offset), along.perp_dot(offset).min(-1e-13 * edge_length));
        let [near, far] = lit.map(|x| {
            let ray = DVec2::new(x, 0.0) - self.source;
            offset.perp_dot(ray) / along.perp_dot(ray)
        });
        // `max` and `min` also turn the NaN of a ray along the edge into the edge's end.
        let near = near.max(0.0).min(edge_length);
        Self { ends, edge_length, lit: [near, far.min(edge_length).max(near)], source, behind: self.behind }
    }
}

/// `offset` turned about `edge` into the upper half of the edge's frame, never quite onto the edge.
#[inline]
pub fn above(edge: DVec3, edge_length: f64, offset: DVec3) -> DVec2 {
    let flat = DVec2::new(edge.dot(offset), edge.cross(offset).length()) / edge_length;
    flat.with_y(flat.y.max(1e-13 * edge_length))
}
