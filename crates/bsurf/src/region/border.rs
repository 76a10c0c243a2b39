//! The borders of sets of embedded triangles, and finding a point among those.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::{NO_TRIANGLE, Regions};
use crate::mesh::{FaceId, Mesh, SurfacePoint, VertexId, triangle};
use crate::{Path, Result, Surface};

/// An edge of a border, with the inside on its left. Both ends are in one face.
#[derive(Clone, Copy)]
pub(crate) struct Side {
    pub ends: [SurfacePoint; 2],
    /// The triangle on its left, and the corner opposite.
    pub triangle: usize,
    pub slot: usize,
    /// The face on its right, if there is one.
    pub beyond: Option<FaceId>,
    /// Whether a curve runs along it, and not just a rim.
    pub is_drawn: bool,
}

/// A closed border.
pub(crate) struct Border(pub Vec<Side>);

impl Border {
    pub fn is_drawn(&self) -> bool {
        self.0.iter().any(|side| side.is_drawn)
    }

    pub fn path(&self, surface: &Surface) -> Result<Path> {
        surface.polyline(self.0.iter().chain(&self.0[..1]).map(|side| side.ends[0]))
    }
}

impl Regions {
    /// A corner of a triangle, as a point of the face that the triangle is part of.
    pub(crate) fn corner(&self, mesh: &Mesh, triangle: usize, slot: usize) -> SurfacePoint {
        let face = self.embedding.source[triangle];
        let vertex = self.embedding.mesh.triangles[triangle][slot];
        match (vertex as usize).checked_sub(mesh.vertices.len()) {
            Some(added) => mesh.share(self.embedding.added[added], face).expect("a triangle lies in its face"),
            None => mesh.vertex_point(face, VertexId(vertex)),
        }
    }

    pub(crate) fn centroid(&self, mesh: &Mesh, triangle: usize) -> SurfacePoint {
        let bary = (0..3).map(|slot| self.corner(mesh, triangle, slot).bary).sum::<DVec3>() / 3.0;
        SurfacePoint::new(self.embedding.source[triangle], bary)
    }

    /// The triangle that a point is in.
    pub(crate) fn triangle_at(&self, mesh: &Mesh, point: SurfacePoint) -> usize {
        let source = &self.embedding.source[mesh.faces.len()..];
        let others =
            source.partition_point(|&face| face < point.face)..source.partition_point(|&face| face <= point.face);
        let position = mesh.position(point);
        let distance =
            |&index: &usize| triangle::nearest(self.mesh().corners(index), mesh.normal(point.face), position).1;
        let candidates = others.map(|index| mesh.faces.len() + index).chain([point.face.index()]);
        let nearest = candidates.map(|index| (distance(&index), index)).min_by(|a, b| a.0.total_cmp(&b.0));
        nearest.map_or(point.face.index(), |(_, index)| index)
    }

    pub(crate) fn outline_count(&self) -> usize {
        self.labels.enclosed.len()
    }

    /// The patch between the curves that a triangle is in.
    pub(crate) fn patch(&self, triangle: usize) -> u32 {
        self.labels.patch_of[triangle]
    }

    /// The triangles that have a neighbour with other outlines over it, or none.
    pub(crate) fn at_borders(&self) -> Vec<usize> {
        let embedding = &self.embedding;
        let is_at_border = |&index: &usize| {
            let is_other = |&other: &u32| {
                other == NO_TRIANGLE
                    || (self.labels.has_mouths() && self.covering(other as usize) != self.covering(index))
            };
            embedding.seam_bits[index] != 0 || embedding.across[index].iter().any(is_other)
        };
        (0..embedding.across.len()).filter(is_at_border).collect()
    }

    /// The loops round the triangles that are inside. `candidates` holds all that are at a border.
    pub(crate) fn borders(&self, mesh: &Mesh, candidates: &[usize], is_inside: impl Fn(usize) -> bool) -> Vec<Border> {
        let embedding = &self.embedding;
        let inner_neighbour = |triangle: usize, slot: usize| {
            Some(embedding.across[triangle][slot]).filter(|&other| other != NO_TRIANGLE && is_inside(other as usize))
        };
        let on_rim: FxHashSet<u32> = embedding.boundary_seams.iter().map(|&(triangle, _)| triangle).collect();
        let mut seen = FxHashSet::default();
        let mut borders = Vec::new();
        for &first in candidates.iter().filter(|&&triangle| is_inside(triangle)) {
            for first_slot in (0..3).filter(|&slot| inner_neighbour(first, slot).is_none()) {
                let mut sides = Vec::new();
                let (mut triangle, mut slot) = (first, first_slot);
                while seen.insert((triangle, slot)) {
                    let other = Some(embedding.across[triangle][slot]).filter(|&other| other != NO_TRIANGLE);
                    sides.push(Side {
                        triangle,
                        slot,
                        ends: [1, 2].map(|step| self.corner(mesh, triangle, (slot + step) % 3)),
                        beyond: other.map(|other| embedding.source[other as usize]),
                        is_drawn: match other {
                            Some(_) => embedding.seam_bits[triangle] >> slot & 1 == 1,
                            None => on_rim.contains(&(triangle as u32)),
                        },
                    });
                    // The next side leaves this one's end, as far round that as the inside goes.
                    let hub = embedding.mesh.triangles[triangle][(slot + 2) % 3];
                    let home = triangle;
                    slot = (slot + 1) % 3;
                    while let Some(next) = inner_neighbour(triangle, slot).filter(|&next| next as usize != home) {
                        let at_hub = embedding.mesh.triangles[next as usize].iter().position(|&own| own == hub);
                        let leaving = (at_hub.unwrap_or(0) + 2) % 3;
                        // A face that is wound the other way would send the walk back.
                        if embedding.across[next as usize][leaving] == triangle as u32 {
                            break;
                        }
                        (triangle, slot) = (next as usize, leaving);
                    }
                }
                borders.extend((!sides.is_empty()).then_some(Border(sides)));
            }
        }
        borders
    }
}
