//! Where on the input the triangles of a made mesh came from, so that textures and paint can follow them.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::tagged::{Tag, Tagged};
use crate::mesh::{FaceId, triangle};
use crate::region::{NO_TRIANGLE, Regions};
use crate::{Surface, TriangleMesh};

const NO_FACE: u32 = u32::MAX;

/// For each triangle of a made mesh, the input face that it lies in or rose from.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    faces: Vec<u32>,
    /// For the triangles that left the surface, the places on it that their corners stand for.
    feet: FxHashMap<u32, [DVec3; 3]>,
}

impl Sources {
    /// For the triangles of [`Surface::triangles`].
    pub fn of_surface(surface: &Surface) -> Self {
        Self { faces: surface.numbering.original.clone(), ..Self::default() }
    }

    /// For the triangles of [`Regions::mesh`].
    pub fn of_regions(surface: &Surface, regions: &Regions) -> Self {
        Self::of_origins(surface, regions, 0..regions.mesh().triangles.len() as u32)
    }

    /// For a mesh that was made elsewhere: the nearest faces, by preference those that face the same way.
    pub fn by_nearness(surface: &Surface, mesh: &TriangleMesh) -> Self {
        let nearest = |index: usize| {
            let corners = mesh.corners(index);
            let centre = corners.iter().sum::<DVec3>() / 3.0;
            let point = surface.try_nearest(centre).ok()?;
            let gap = surface.position(point).distance(centre);
            let normal = triangle::normal(corners).unwrap_or_default();
            let is_alike = |face: FaceId| surface.mesh.normal(face).dot(normal) > 0.5;
            let rounding = 1e-6 * surface.size();
            let alike = match is_alike(point.face) {
                true => None,
                false => surface.bvh.nearest_among(&surface.mesh, centre, 4.0 * gap + rounding, is_alike),
            };
            Some((surface.locate(alike.unwrap_or(point)).0 as u32, gap > rounding))
        };
        let found: Vec<_> = (0..mesh.triangles.len()).into_par_iter().map(nearest).collect();
        let moved = (0..found.len()).filter(|&index| found[index].is_some_and(|(_, is_moved)| is_moved));
        Self {
            faces: found.iter().map(|own| own.map_or(NO_FACE, |(face, _)| face)).collect(),
            feet: moved.map(|index| (index as u32, mesh.corners(index))).collect(),
        }
    }

    pub(super) fn of_origins(surface: &Surface, regions: &Regions, origins: impl Iterator<Item = u32>) -> Self {
        let face = |origin: u32| match origin {
            NO_TRIANGLE => NO_FACE,
            _ => surface.numbering.original[regions.embedding.source[origin as usize].index()],
        };
        Self { faces: origins.map(face).collect(), ..Self::default() }
    }

    /// For a solid whose origins are faces of the surface.
    pub(crate) fn of_solid(surface: &Surface, solid: &Tagged) -> Self {
        let face = |tag: &Tag| surface.numbering.original.get(tag.origin as usize).copied().unwrap_or(NO_FACE);
        let moved = solid.tags.iter().zip(&solid.mesh.triangles).zip(0..).filter(|((tag, _), _)| tag.is_new());
        Self {
            faces: solid.tags.iter().map(face).collect(),
            feet: moved.map(|((_, corners), index)| (index, corners.map(|own| solid.feet[own as usize]))).collect(),
        }
    }

    /// For a `mesh` that was made of `between`, which is the surface of an earlier mesh with its own sources.
    pub(crate) fn through(&self, between: &Surface, mesh: &TriangleMesh, earlier: (&TriangleMesh, &Self)) -> Self {
        let (earlier_mesh, earlier) = earlier;
        let feet = |index: usize| {
            let middle = self.face(index).filter(|&middle| earlier.is_moved(middle) || self.is_moved(index))?;
            let weights = self.weights(between, mesh, index)?;
            Some((index as u32, weights.map(|own| earlier.foot(earlier_mesh, middle, own))))
        };
        let face = |index: usize| self.face(index).map_or(NO_FACE, |middle| earlier.faces[middle]);
        let indices = 0..mesh.triangles.len();
        Self { faces: indices.clone().map(face).collect(), feet: indices.filter_map(feet).collect() }
    }

    /// For [`TriangleMesh::subset`].
    pub(crate) fn subset(&self, triangles: &[usize]) -> Self {
        let feet = (0..).zip(triangles).filter_map(|(new, &old)| Some((new, *self.feet.get(&(old as u32))?)));
        Self { faces: triangles.iter().map(|&index| self.faces[index]).collect(), feet: feet.collect() }
    }

    /// For a mesh that another's triangles are added to.
    pub(crate) fn append(&mut self, other: &Self) {
        let first = self.faces.len() as u32;
        self.faces.extend(&other.faces);
        self.feet.extend(other.feet.iter().map(|(&triangle, &feet)| (first + triangle, feet)));
    }

    /// The place on the surface that a point of a triangle of `mesh` stands for.
    pub(crate) fn foot(&self, mesh: &TriangleMesh, index: usize, weights: DVec3) -> DVec3 {
        triangle::blend(self.feet_of(mesh, index), weights)
    }

    fn feet_of(&self, mesh: &TriangleMesh, triangle: usize) -> [DVec3; 3] {
        self.feet.get(&(triangle as u32)).copied().unwrap_or_else(|| mesh.corners(triangle))
    }

    /// The number of a triangle's input face. Those of a cap have none.
    pub fn face(&self, triangle: usize) -> Option<usize> {
        self.faces.get(triangle).filter(|&&face| face != NO_FACE).map(|&face| face as usize)
    }

    /// Whether a triangle is off the surface, as a relief's top and walls are.
    pub fn is_moved(&self, triangle: usize) -> bool {
        self.feet.contains_key(&(triangle as u32))
    }

    /// For each corner of a triangle of `mesh`, its barycentric coordinates in the input face.
    pub fn weights(&self, surface: &Surface, mesh: &TriangleMesh, triangle: usize) -> Option<[DVec3; 3]> {
        let face = *surface.numbering.internal.get(self.face(triangle)?).filter(|&&face| face != FaceId::NONE)?;
        let corners = surface.mesh.triangle(face);
        let weigh = |foot: DVec3| {
            let distances = DVec3::from(corners.map(|corner| corner.distance_squared(foot)));
            match triangle::normal(corners) {
                Some(normal) if distances.min_element() > 1e-12 * distances.max_element() => {
                    triangle::nearest(corners, normal, foot).0
                }
                _ => DVec3::AXES[distances.min_position()],
            }
        };
        Some(self.feet_of(mesh, triangle).map(|foot| surface.swap_if_flipped(face, weigh(foot))))
    }
}
