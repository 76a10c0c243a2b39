//! The faces of a boolean on a lattice of whole numbers, where every test is exact.
//!
//! Parts are full of faces in one plane and edges on one line. So each vertex is moved aside by its
//! own fixed amount, a fraction of what 32-bit floats resolve, and no test comes out as a tie.
//! The result is made from the true positions.

use glam::{DVec3, I64Vec3};
use rustc_hash::FxHashMap;

use super::{Body, Overlaps, Sides, Tool};
use crate::mesh::boxes::{self, BoxTree};
use crate::mesh::{FaceId, VertexId, Wedge};
use crate::solid::tagged::Tag;

/// No coordinate of a vertex is much greater. Volumes then fit in 128 bits, also with the far end of a ray.
pub(super) const EXTENT: f64 = (1_u64 << 38) as f64;
/// How far a vertex is moved aside at most, along each axis.
const JITTER: i64 = 1 << 11;
/// How far shells that may touch swell to overlap, or shrink to stay apart: well past any jitter.
const SWELLING: f64 = 6.0 * JITTER as f64;

/// The plane of a triangle.
pub(super) struct Plane {
    origin: I64Vec3,
    normal: [i128; 3],
}

impl Plane {
    #[inline]
    pub fn through([a, b, c]: [I64Vec3; 3]) -> Self {
        let [u, v] = [b - a, c - a].map(|side| side.to_array().map(i128::from));
        Self { origin: a, normal: [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]] }
    }

    /// In proportion to how far a point is in front of it.
    #[inline]
    pub fn height(&self, point: I64Vec3) -> i128 {
        let [x, y, z] = (point - self.origin).to_array().map(i128::from);
        self.normal[0] * x + self.normal[1] * y + self.normal[2] * z
    }
}

/// Where the line through two points passes through a triangle, if it does, as barycentric coordinates.
#[inline]
pub(super) fn pierce([from, to]: [I64Vec3; 2], [a, b, c]: [I64Vec3; 3]) -> Option<DVec3> {
    let beside = |first: I64Vec3, second: I64Vec3| Plane::through([from, first, second]).height(to);
    let (first, second) = (beside(b, c), beside(c, a));
    if (first < 0) != (second < 0) {
        return None;
    }
    let third = beside(a, b);
    let sum = (first + second + third) as f64;
    ((first < 0) == (third < 0)).then(|| DVec3::new(first as f64, second as f64, third as f64) / sum)
}

/// The tool's faces and vertices, and then those of the body that are near.
pub(super) struct Soup<'a> {
    pub tool: &'a Tool,
    pub body: &'a Body<'a>,
    pub triangles: Vec<[u32; 3]>,
    pub nodes: Vec<I64Vec3>,
    pub tool_tree: BoxTree,
    body_vertices: Vec<VertexId>,
    /// The way that the near vertices move, if shells swell or shrink.
    swellings: FxHashMap<VertexId, DVec3>,
    centre: DVec3,
    scale: f64,
}

impl<'a> Soup<'a> {
    pub fn new(tool: &'a Tool, body: &'a Body<'a>) -> Self {
        let (mesh, solid) = (&body.surface.mesh, &tool.solid.mesh);
        let [low, high] = boxes::bounds(solid.positions.iter().copied().chain(mesh.bounds));
        let mut soup = Self {
            tool,
            body,
            triangles: solid.triangles.clone(),
            nodes: Vec::new(),
            tool_tree: BoxTree::new((0..tool.sides.len()).map(|face| boxes::bounds(solid.corners(face)))),
            body_vertices: Vec::new(),
            swellings: FxHashMap::default(),
            centre: low.midpoint(high),
            scale: 2.0 * EXTENT / (high - low).max_element(),
        };
        let mut numbers: FxHashMap<VertexId, u32> = FxHashMap::default();
        for corners in body.near.iter().map(|&face| mesh[face].corners).chain(body.lids.iter().copied()) {
            let corners = corners.map(|vertex| {
                *numbers.entry(vertex).or_insert_with(|| {
                    soup.body_vertices.push(vertex);
                    (solid.positions.len() + soup.body_vertices.len() - 1) as u32
                })
            });
            soup.triangles.push(corners);
        }
        let sign = if body.overlaps == Overlaps::United { 1.0 } else { -1.0 };
        for &face in body.near.iter().filter(|_| body.shells.len() > 1) {
            for vertex in mesh[face].corners {
                *soup.swellings.entry(vertex).or_default() +=
                    mesh.normal(face) * (sign * Wedge::new(mesh, face, vertex).angle(mesh));
            }
        }
        let of_tool = solid.positions.iter().zip(0_u64..).map(|(&own, index)| soup.node(own) + jitter(!index));
        soup.nodes = of_tool.chain(soup.body_vertices.iter().map(|&vertex| soup.body_node(vertex))).collect();
        soup
    }

    fn node(&self, position: DVec3) -> I64Vec3 {
        ((position - self.centre) * self.scale).round().as_i64vec3()
    }

    /// For any vertex of the surface.
    pub fn body_node(&self, vertex: VertexId) -> I64Vec3 {
        let swelling = self.swellings.get(&vertex).map_or(DVec3::ZERO, |way| way.normalize_or_zero() * SWELLING);
        self.node(self.body.surface.mesh[vertex]) + swelling.as_i64vec3() + jitter(vertex.0.into())
    }

    pub fn off_lattice(&self, node: I64Vec3) -> DVec3 {
        self.centre + node.as_dvec3() / self.scale
    }

    /// No two nodes are further from their true positions than this together.
    pub fn slack(&self) -> f64 {
        4.0 * SWELLING / self.scale
    }

    pub fn tool_faces(&self) -> u32 {
        self.tool.sides.len() as u32
    }

    /// `None` for a face of the body.
    pub fn sides(&self, face: u32) -> Option<Sides> {
        self.tool.sides.get(face as usize).copied()
    }

    pub fn tag(&self, face: u32) -> Tag {
        match face.checked_sub(self.tool_faces()) {
            Some(near) => self.body.face(near).map_or(Tag::CAP, |face| Tag::body(face.0)),
            None => self.tool.solid.tags[face as usize],
        }
    }

    pub fn is_of_body(&self, face: FaceId) -> bool {
        self.body.shells.contains(&self.body.surface.mesh.shell_of[face.index()])
    }

    pub fn body_vertex(&self, vertex: u32) -> Option<u32> {
        let near = (vertex as usize).checked_sub(self.tool.solid.feet.len())?;
        self.body_vertices.get(near).map(|vertex| vertex.0)
    }

    pub fn position(&self, vertex: u32) -> DVec3 {
        match self.body_vertex(vertex) {
            Some(own) => self.body.surface.mesh[VertexId(own)],
            None => self.tool.solid.mesh.positions[vertex as usize],
        }
    }

    pub fn foot(&self, vertex: u32) -> DVec3 {
        self.tool.solid.feet.get(vertex as usize).copied().unwrap_or_else(|| self.position(vertex))
    }

    pub fn positions(&self, face: u32) -> [DVec3; 3] {
        self.triangles[face as usize].map(|vertex| self.position(vertex))
    }

    #[inline]
    pub fn corners(&self, face: u32) -> [I64Vec3; 3] {
        self.triangles[face as usize].map(|vertex| self.nodes[vertex as usize])
    }
}

/// By the finaliser of SplitMix64.
fn jitter(number: u64) -> I64Vec3 {
    let mut bits = number.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^= bits >> 31;
    I64Vec3::from([0, 21, 42].map(|shift| (bits >> shift) as i64 & (2 * JITTER - 1))) - JITTER
}
