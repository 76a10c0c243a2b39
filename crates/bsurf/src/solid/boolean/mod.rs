//! Booleans of a tool with the faces of a body that are near it.
//!
//! Every face is divided along its seams with the others, and each piece learns how often each
//! operand winds round it (Zhou, Grinspun, Zorin and Jacobson: *Mesh Arrangements for Solid Geometry*,
//! 2016). So a tool may cut through itself, and the body may be open or unsound anywhere else.
//! Which faces meet is decided exactly, on a [`lattice`] where nothing coincides.

mod divide;
mod imprint;
mod lattice;
mod seams;
mod winding;

use glam::DVec3;

pub(crate) use imprint::Imprint;
pub(crate) use winding::Winding;

use super::lids::Lids;
use super::precision::Precision;
use super::tagged::{Tag, Tagged};
use crate::Surface;
use crate::mesh::editable::turns;
use crate::mesh::{EditableMesh, FaceId, VertexId, boxes, triangle};
use divide::Piece;
use lattice::Soup;
use seams::Points;

/// Why a tool could not be united with a body, or taken from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BooleanError {
    /// The body has no inside there.
    #[error("the mesh is open there, or its faces disagree about which side is out")]
    Open,
    /// Faces meet more closely than 64-bit floats can tell.
    #[error("too many faces meet in one place there")]
    Degenerate,
}

/// The operands that a face of a tool lies between.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Sides {
    pub behind: u32,
    pub before: Option<u32>,
}

/// Closed solids, the operands, which share the walls between them.
#[derive(Clone, Default)]
pub(crate) struct Tool {
    pub solid: Tagged,
    /// For its first triangles. Any others are only divided by those.
    pub sides: Vec<Sides>,
}

impl Tool {
    pub fn append(&mut self, other: &Self) {
        self.solid.append(&other.solid);
        self.sides.extend(&other.sides);
    }

    /// Moves its vertices inwards by a rounding or two, so that it stays clear of the faces that it
    /// only touches. Where that leaves a ledge, tidying takes it away.
    pub fn shrink(&mut self, precision: Precision) {
        self.grow(-precision.grain / 2.0);
    }

    /// Moves its vertices outwards.
    pub fn grow(&mut self, distance: f64) {
        let mesh = &mut self.solid.mesh;
        let mut normals = vec![DVec3::ZERO; mesh.positions.len()];
        for (face, _) in self.sides.iter().enumerate().filter(|(_, sides)| sides.before.is_none()) {
            let Some(normal) = triangle::normal(mesh.corners(face)) else { continue };
            for turn in turns(mesh.triangles[face]) {
                let [hub, next, previous] = turn.map(|vertex| mesh.positions[vertex as usize]);
                normals[turn[0] as usize] += normal * (next - hub).angle_between(previous - hub);
            }
        }
        for (position, normal) in mesh.positions.iter_mut().zip(normals) {
            *position += normal.normalize_or_zero() * distance;
        }
    }
}

/// What becomes of faces of the body that cut through each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Overlaps {
    /// They stay as they are, and shells that only touch stay apart. Only what is linear in the body's winding can be made.
    Kept,
    /// They are divided too, and shells that only touch overlap. Only what is inside the tool can be made.
    United,
}

/// Some shells of a surface.
pub(crate) struct Body<'a> {
    surface: &'a Surface,
    shells: &'a [u32],
    near: Vec<FaceId>,
    lids: Vec<[VertexId; 3]>,
    overlaps: Overlaps,
}

impl<'a> Body<'a> {
    /// `near` has at least those of their faces that reach into the tool. Small holes near it are closed.
    pub fn new(surface: &'a Surface, shells: &'a [u32], near: &[FaceId], overlaps: Overlaps, tool: &Tool) -> Self {
        let Lids { triangles, strays } =
            Lids::within(surface, shells, near, boxes::bounds(tool.solid.mesh.positions.iter().copied()));
        let near = near.iter().copied().filter(|face| strays.binary_search(face).is_err()).collect();
        Self { surface, shells, near, lids: triangles, overlaps }
    }

    /// The face of the surface that one of its triangles is, unless that is a lid.
    fn face(&self, triangle: u32) -> Option<FaceId> {
        self.near.get(triangle as usize).copied()
    }
}

/// A part of the result's surface.
pub(crate) struct Patch {
    pub mesh: EditableMesh<Tag>,
    pub feet: Vec<DVec3>,
    /// For each vertex that the body had, its number there.
    pub old_vertices: Vec<Option<u32>>,
    /// Once it is tidied: a place where it cuts through itself when it is rounded, if there is one.
    pub crossing: Option<DVec3>,
    /// Whether a void that only the tool bounds is meant.
    pub keeps_voids: bool,
}

pub(crate) struct Arrangement<'a> {
    soup: Soup<'a>,
    points: Points,
    pieces: Vec<Piece>,
    windings: winding::Windings,
}

impl<'a> Arrangement<'a> {
    pub fn new(tool: &'a Tool, body: &'a Body<'a>) -> Result<Self, BooleanError> {
        let soup = Soup::new(tool, body);
        let (points, segments) = seams::find(&soup);
        let division = divide::divide(&soup, &points, &segments).ok_or(BooleanError::Degenerate)?;
        let windings = winding::Windings::new(&soup, &points, &division)?;
        Ok(Self { soup, points, pieces: division.pieces, windings })
    }

    /// The surface of the solid that is as dense as `fill` says: one inside it, and zero outside.
    pub fn border(&self, fill: impl Fn(&Winding) -> i32) -> Result<Patch, BooleanError> {
        let steps = self.windings.steps(&self.soup, fill);
        let mut faces = Vec::new();
        for (index, piece) in self.pieces.iter().enumerate() {
            let step = steps[self.windings.patch_of(index)];
            let [a, b, c] = piece.corners;
            let corners = if step > 0 { [a, b, c] } else { [a, c, b] };
            faces.extend(std::iter::repeat_n((corners, self.soup.tag(piece.face)), step.unsigned_abs() as usize));
        }
        let (mesh, sources) = EditableMesh::gather(faces, |point| self.points.position(&self.soup, point));
        let old_vertices: Vec<_> = sources.iter().map(|&point| self.soup.body_vertex(point)).collect();
        if (0..sources.len()).any(|vertex| mesh.is_on_rim(vertex as u32) && old_vertices[vertex].is_none()) {
            return Err(BooleanError::Open);
        }
        let feet = sources.iter().map(|&point| self.points.foot(&self.soup, point)).collect();
        Ok(Patch { mesh, feet, old_vertices, crossing: None, keeps_voids: false })
    }
}
