//! The repaired mesh as flat arrays, ordered along a space-filling curve.

use std::ops::Index;

use glam::DVec3;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FaceId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct VertexId(pub u32);

impl FaceId {
    pub const NONE: Self = Self(u32::MAX);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl VertexId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An undirected edge, the smaller vertex first.
pub(crate) type Edge = (VertexId, VertexId);

pub(crate) fn edge(a: VertexId, b: VertexId) -> Edge {
    (a.min(b), a.max(b))
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Face {
    pub corners: [VertexId; 3],
    /// The face beyond the edge opposite each corner, or `FaceId::NONE`.
    pub across: [FaceId; 3],
}

impl Face {
    #[inline]
    pub fn has(&self, vertex: VertexId) -> bool {
        let [a, b, c] = self.corners;
        (a == vertex) | (b == vertex) | (c == vertex)
    }

    /// The slot of `vertex`, which must be a corner.
    #[inline]
    pub fn slot(&self, vertex: VertexId) -> usize {
        usize::from(self.corners[1] == vertex) | (usize::from(self.corners[2] == vertex) << 1)
    }

    /// The corner that is neither `a` nor `b`.
    #[inline]
    pub fn third(&self, a: VertexId, b: VertexId) -> VertexId {
        let [x, y, z] = self.corners;
        VertexId(x.0 ^ y.0 ^ z.0 ^ a.0 ^ b.0)
    }

    /// The edge opposite a corner, in winding order.
    #[inline]
    pub fn opposite(&self, slot: usize) -> (VertexId, VertexId) {
        let [a, b, c] = self.corners;
        [(b, c), (c, a), (a, b)][slot]
    }

    /// The slot of the corner that an edge-adjacent face lacks.
    #[inline]
    pub fn slot_facing(&self, neighbour: &Face) -> usize {
        usize::from(!neighbour.has(self.corners[1])) | (usize::from(!neighbour.has(self.corners[2])) << 1)
    }

    /// Whether the winding runs from `a` straight to `b`.
    #[inline]
    pub fn runs(&self, a: VertexId, b: VertexId) -> bool {
        self.opposite(self.slot(a)).0 == b
    }

    /// Barycentric coordinates of the point a fraction `t` from corner `a` to corner `b`.
    #[inline]
    pub fn on_edge(&self, a: VertexId, b: VertexId, t: f64) -> DVec3 {
        // Writing to a slot and reading all three back would stall the processor.
        let weight =
            |corner: VertexId| f64::from(u8::from(corner == a)) * (1.0 - t) + f64::from(u8::from(corner == b)) * t;
        let [first, second, third] = self.corners;
        DVec3::new(weight(first), weight(second), weight(third))
    }
}

#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
pub(crate) struct Vertex {
    pub position: DVec3,
    /// The angle round the vertex less 2π: infinite on a boundary, NaN where it is not manifold.
    pub excess: f32,
}

pub(crate) struct Mesh {
    pub vertices: Vec<Vertex>,
    pub faces: Vec<Face>,
    /// All the faces on each edge that has more than two.
    pub junctions: FxHashMap<Edge, Vec<FaceId>>,
    pub shell_of: Vec<u32>,
    pub bounds: [DVec3; 2],
}

impl Index<FaceId> for Mesh {
    type Output = Face;

    #[inline]
    fn index(&self, face: FaceId) -> &Face {
        &self.faces[face.index()]
    }
}

impl Index<VertexId> for Mesh {
    type Output = DVec3;

    #[inline]
    fn index(&self, vertex: VertexId) -> &DVec3 {
        &self.vertices[vertex.index()].position
    }
}

impl Mesh {
    pub fn size(&self) -> f64 {
        self.bounds[0].distance(self.bounds[1])
    }

    pub fn centre(&self) -> DVec3 {
        self.bounds[0].midpoint(self.bounds[1])
    }

    #[inline]
    pub fn excess(&self, vertex: VertexId) -> f32 {
        self.vertices[vertex.index()].excess
    }

    #[inline]
    pub fn triangle(&self, face: FaceId) -> [DVec3; 3] {
        let [a, b, c] = self[face].corners;
        [self[a], self[b], self[c]]
    }

    /// Calls `visit` with every other face on the edge opposite a corner, junctions included.
    #[inline]
    pub fn for_each_across(&self, face: FaceId, slot: usize, mut visit: impl FnMut(FaceId)) {
        if !self.junctions.is_empty() {
            let (a, b) = self[face].opposite(slot);
            if self.excess(a).is_nan()
                && let Some(all) = self.junctions.get(&edge(a, b))
            {
                return all.iter().filter(|&&other| other != face).for_each(|&other| visit(other));
            }
        }
        let other = self[face].across[slot];
        if other != FaceId::NONE {
            visit(other);
        }
    }

    /// The unit normal. A face without area borrows one that is square to its edges.
    #[inline]
    pub fn normal(&self, face: FaceId) -> DVec3 {
        super::triangle::normal(self.triangle(face)).unwrap_or_else(|| self.borrowed_normal(face))
    }

    #[cold]
    fn borrowed_normal(&self, face: FaceId) -> DVec3 {
        let [a, b, c] = self.triangle(face);
        let longer = if a.distance_squared(b) > a.distance_squared(c) { b - a } else { c - a };
        let along = longer.normalize();
        (self[face].across.iter())
            .filter(|&&other| other != FaceId::NONE)
            .find_map(|&other| {
                super::triangle::normal(self.triangle(other))?.reject_from_normalized(along).try_normalize()
            })
            .unwrap_or_else(|| along.any_orthonormal_vector())
    }

    /// Unit vectors in a face's plane: along one of its edges from left to right, and out over that edge.
    pub fn exit_frame(&self, face: FaceId, left: VertexId, right: VertexId) -> (DVec3, DVec3) {
        let along = (self[right] - self[left]).normalize();
        (along, self.normal(face).cross(along) * if self[face].runs(right, left) { 1.0 } else { -1.0 })
    }

    /// Turns a tangent vector of `from` about the shared edge into the plane of `to`.
    pub fn carry(&self, vector: DVec3, from: FaceId, to: FaceId) -> DVec3 {
        if from == to {
            return vector;
        }
        let (a, b) = self[from].opposite(self[from].slot_facing(&self[to]));
        let along = (self[b] - self[a]).normalize();
        let sideways = vector.dot(self.normal(from).cross(along));
        let sign = if self[to].runs(a, b) { -1.0 } else { 1.0 };
        along * vector.dot(along) + self.normal(to).cross(along) * (sideways * sign)
    }
}
