//! A mesh as plain arrays.

use glam::DVec3;

use crate::{Result, Surface};

/// Plain positions and triangles.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TriangleMesh {
    /// The vertices.
    pub positions: Vec<DVec3>,
    /// Three indices for each triangle, anticlockwise as seen from outside.
    pub triangles: Vec<[u32; 3]>,
}

impl TriangleMesh {
    /// Prepares the mesh for drawing on.
    pub fn surface(self) -> Result<Surface> {
        Surface::new(self.positions, self.triangles)
    }

    /// The total area.
    pub fn area(&self) -> f64 {
        (0..self.triangles.len()).map(|index| super::triangle::area(self.corners(index))).sum()
    }

    /// The volume inside, which has meaning for a closed mesh.
    pub fn volume(&self) -> f64 {
        let origin = self.positions.first().copied().unwrap_or_default();
        let cone = |[a, b, c]: [DVec3; 3]| (a - origin).dot((b - a).cross(c - a)) / 6.0;
        (0..self.triangles.len()).map(|index| cone(self.corners(index))).sum()
    }

    /// The positions of a triangle's corners.
    pub fn corners(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|vertex| self.positions[vertex as usize])
    }
}
