//! What preparing a mesh found and repaired.

/// The facts about a [`Surface`](crate::Surface), and the repairs that its input needed.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Triangles after repair.
    pub triangles: usize,
    /// Vertices after repair.
    pub vertices: usize,
    /// Total area.
    pub area: f64,
    /// Parts that no path joins. Faces that share only a vertex are not joined.
    pub shells: usize,
    /// Edges with one face.
    pub boundary_edges: usize,
    /// Edges with three or more faces. Shortest paths may cross from any of them to any other.
    pub non_manifold_edges: usize,
    /// Vertices whose faces do not form one fan.
    pub non_manifold_vertices: usize,
    /// Whether the faces could all be wound alike, which fails on a Möbius band.
    pub orientable: bool,
    /// Vertices merged into another at the same position.
    pub welded_vertices: usize,
    /// Boundary vertices merged into a near one, to close a rounding crack.
    pub crack_vertices: usize,
    /// Faces dropped because two of their corners coincide.
    pub collapsed_faces: usize,
    /// Faces dropped because another has the same corners. Both go if they lie back to back, as a fin or an inner wall.
    pub duplicate_faces: usize,
    /// Faces whose corners lie on a line. They are kept, as they join their neighbours.
    pub zero_area_faces: usize,
    /// Faces turned over to agree with their neighbours, or to face outwards.
    pub flipped_faces: usize,
}

impl Report {
    /// Whether every edge has exactly two faces, wound alike.
    pub fn is_watertight(&self) -> bool {
        self.boundary_edges == 0 && self.non_manifold_edges == 0 && self.orientable
    }
}
