//! A mesh as plain arrays.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::root;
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

    /// For each triangle, a number that those connected to it share.
    #[doc(hidden)]
    pub fn components(&self) -> Vec<u32> {
        let mut parents: Vec<u32> = (0..self.positions.len() as u32).collect();
        for corners in &self.triangles {
            let [first, second, third] = corners.map(|corner| root(&mut parents, corner));
            parents[second as usize] = first;
            parents[third as usize] = first;
        }
        self.triangles.iter().map(|corners| root(&mut parents, corners[0])).collect()
    }

    /// These triangles, with only the vertices that they use.
    #[doc(hidden)]
    pub fn subset(&self, triangles: &[usize]) -> Self {
        let mut positions = Vec::new();
        let mut numbers: FxHashMap<u32, u32> = FxHashMap::default();
        let mut number = |vertex: u32| {
            *numbers.entry(vertex).or_insert_with(|| {
                positions.push(self.positions[vertex as usize]);
                positions.len() as u32 - 1
            })
        };
        let triangles = triangles.iter().map(|&index| self.triangles[index].map(&mut number)).collect();
        Self { positions, triangles }
    }
}
