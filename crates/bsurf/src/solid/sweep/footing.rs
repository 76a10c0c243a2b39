//! The part of a surface that a relief stands on, as a mesh that can be edited.

use glam::DVec3;
use smallvec::SmallVec;

use crate::Surface;
use crate::control::checkpoint;
use crate::mesh::editable::turns;
use crate::mesh::{EditableMesh, FaceId};
use crate::region::Regions;
use crate::solid::precision::Precision;

/// The cosine of the turn below which an outline's vertex may go, 3°, so that the smallest arcs keep their shape.
const STRAIGHT: f64 = 0.9986;

/// What a triangle of a footing is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Plot {
    /// The face of the surface that it lies in.
    pub face: FaceId,
    /// The job's number for what stands on it. `None` if it is bare.
    pub level: Option<u32>,
}

#[derive(Clone)]
pub(crate) struct Footing<'a> {
    pub surface: &'a Surface,
    pub mesh: EditableMesh<Plot>,
    /// The triangles of the regions that it stands for.
    pub triangles: Vec<usize>,
    /// The regions' numbers for its first vertices. The others are its own.
    pub vertices: Vec<u32>,
}

impl<'a> Footing<'a> {
    /// These triangles of the regions and those that touch them, without the slivers that embedding left.
    pub fn new(
        surface: &'a Surface,
        regions: &Regions,
        inner: impl IntoIterator<Item = usize>,
        level: impl Fn(usize) -> Option<u32>,
    ) -> Self {
        let whole = regions.mesh();
        let mut is_inner = vec![false; whole.positions.len()];
        inner.into_iter().flat_map(|index| whole.triangles[index]).for_each(|vertex| is_inner[vertex as usize] = true);
        let touches = |&index: &usize| whole.triangles[index].iter().any(|&vertex| is_inner[vertex as usize]);
        let triangles: Vec<usize> = (0..whole.triangles.len()).filter(touches).collect();
        let plot = |index: usize| Plot { face: regions.embedding.source[index], level: level(index) };
        let faces = triangles.iter().map(|&index| (whole.triangles[index], plot(index)));
        let (mut mesh, vertices) = EditableMesh::gather(faces, |vertex| whole.positions[vertex as usize]);
        let is_added = |vertex: u32| vertices[vertex as usize] as usize >= surface.mesh.vertices.len();
        mesh.remove_slivers(Precision::of(surface).grain, is_added);
        Self { surface, mesh, triangles, vertices }
    }

    /// Curves are traced by angle, so small ones have far more vertices than a file can tell apart. Removes those.
    pub fn thin_outlines(&mut self) {
        let Precision { grain, sliver, .. } = Precision::of(self.surface);
        let added = self.vertices.iter().zip(0..).filter(|&(&own, _)| own as usize >= self.surface.mesh.vertices.len());
        self.mesh.dissolve(added.map(|(_, vertex)| vertex), (sliver, |a: Plot, b| a != b), |mesh, gone, kept| {
            let onward = (mesh.position(kept) - mesh.position(gone)).normalize_or_zero();
            let is_behind =
                |vertex: u32| (mesh.position(gone) - mesh.position(vertex)).normalize_or_zero().dot(onward) > STRAIGHT;
            mesh.star(gone).iter().flat_map(|&face| mesh.corners(face)).any(is_behind)
                && mesh.keeps_shape(gone, kept, grain)
        });
    }

    pub fn level(&self, face: u32) -> Option<u32> {
        self.mesh.data(face).level
    }

    /// The faces that something stands on.
    pub fn covered(&self) -> Vec<u32> {
        self.mesh.faces().filter(|&face| self.level(face).is_some()).collect()
    }

    pub fn normal(&self, face: u32) -> DVec3 {
        self.surface.mesh.normal(self.mesh.data(face).face)
    }

    /// The face on the right of an edge, unless the surface ends or branches there.
    pub fn right_of(&self, from: u32, to: u32) -> Option<u32> {
        checkpoint();
        let (face, _) = self.mesh.left_of(to, from)?;
        (self.mesh.beside(from, to).count() == 2).then_some(face)
    }

    /// Where four or more levels meet at a vertex, four walls could share an edge. So a speck round
    /// such a vertex goes to one level, and no more than three meet anywhere.
    pub fn open_pinches(&mut self) {
        let radius = 2.0 * Precision::of(self.surface).margin;
        for hub in 0..self.mesh.positions.len() as u32 {
            let levels = self.mesh.star(hub).iter().map(|&face| self.level(face));
            let (lowest, highest) = (levels.clone().min(), levels.max());
            if lowest == highest || self.mesh.star(hub).len() <= 3 || self.changes_round(hub) <= 3 {
                continue;
            }
            // Where the surface branches, a speck would spread to sheets that the art is not on.
            if self.mesh.neighbours(hub).len() < self.mesh.star(hub).len() {
                continue;
            }
            let centre = self.mesh.position(hub);
            for other in self.mesh.neighbours(hub) {
                let spoke = self.mesh.position(other) - centre;
                self.mesh.split_edge(hub, other, centre + spoke.clamp_length_max(radius.min(spoke.length() / 3.0)));
            }
            for face in self.mesh.star(hub).to_vec() {
                self.mesh.data_mut(face).level = highest.flatten();
            }
        }
    }

    fn changes_round(&self, hub: u32) -> usize {
        let spoke = |&face: &u32| {
            let [_, next, previous] = turns(self.mesh.corners(face)).into_iter().find(|turn| turn[0] == hub)?;
            Some((next, previous, self.level(face)))
        };
        let spokes: SmallVec<[_; 16]> = self.mesh.star(hub).iter().filter_map(spoke).collect();
        spokes
            .iter()
            .filter(|&&(end, _, level)| spokes.iter().any(|&(_, other, beyond)| other == end && beyond != level))
            .count()
    }
}
