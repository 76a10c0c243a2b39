//! Directions at the ends of paths, and parallel transport along them.
//!
//! A tangent vector at a point lies in the plane of the point's face. At a vertex, directions
//! into that face mean what they say, and the rest of the plane stands for the other faces,
//! in proportion to their angles.

use std::f64::consts::TAU;

use glam::DVec3;

use super::path::{Path, Piece};
use crate::mesh::{FaceId, Mesh, SurfacePoint, Wedge};

/// Pieces shorter than this share of their path have no reliable direction.
const SHORTEST_PIECE: f64 = 1e-7;

impl Path {
    fn reliable_pieces(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.moving_pieces()
            .filter(|&(index, piece)| piece.reach - self.before(index) > SHORTEST_PIECE * self.length())
            .map(|entry| entry.0)
    }

    /// The unit direction at the start, or zero on a path without length.
    pub(crate) fn start_direction(&self, mesh: &Mesh) -> DVec3 {
        let Some(index) = self.reliable_pieces().next() else { return DVec3::ZERO };
        let direction = self.pieces[index].vector(mesh).normalize_or_zero();
        seen_from(mesh, self.start(), direction, self.pieces[..=index].iter().rev())
    }

    /// The unit direction at the end, or zero on a path without length.
    pub(crate) fn end_direction(&self, mesh: &Mesh) -> DVec3 {
        let Some(index) = self.reliable_pieces().next_back() else { return DVec3::ZERO };
        let backwards = -self.pieces[index].vector(mesh).normalize_or_zero();
        -seen_from(mesh, self.end(), backwards, self.pieces[index..].iter())
    }

    /// The logarithmic map of the end, at the start.
    pub(crate) fn log(&self, mesh: &Mesh) -> DVec3 {
        self.start_direction(mesh) * self.length()
    }

    /// A tangent vector at the start, moved to the end without turning.
    pub(crate) fn transport(&self, mesh: &Mesh, vector: DVec3) -> DVec3 {
        let (Some(first), Some(last)) = (self.reliable_pieces().next(), self.reliable_pieces().next_back()) else {
            return carry_along(
                mesh,
                vector.reject_from_normalized(mesh.normal(self.start().face)),
                self.pieces.iter(),
            );
        };
        // Measuring against the path's own direction takes care of ends that are on vertices.
        let frame = |face: FaceId, direction: DVec3| (direction, mesh.normal(face).cross(direction));
        let piece_frame =
            |index: usize| frame(self.pieces[index].face, self.pieces[index].vector(mesh).normalize_or_zero());
        let change = |v: DVec3, from: (DVec3, DVec3), to: (DVec3, DVec3)| to.0 * v.dot(from.0) + to.1 * v.dot(from.1);
        let vector = change(vector, frame(self.start().face, self.start_direction(mesh)), piece_frame(first));
        let vector = carry_along(mesh, vector, self.pieces[first..=last].iter());
        change(vector, piece_frame(last), frame(self.end().face, self.end_direction(mesh)))
    }
}

/// `vector`, given in the first piece's face, in the last piece's.
fn carry_along<'a>(mesh: &Mesh, vector: DVec3, pieces: impl Iterator<Item = &'a Piece>) -> DVec3 {
    let step = |(vector, from): (DVec3, Option<FaceId>), piece: &Piece| {
        (from.map_or(vector, |from| mesh.carry(vector, from, piece.face)), Some(piece.face))
    };
    pieces.fold((vector, None), step).0
}

/// A direction that leaves `point` in the first piece's face, as a tangent vector at `point`.
fn seen_from<'a>(
    mesh: &Mesh,
    point: SurfacePoint,
    direction: DVec3,
    pieces: impl Iterator<Item = &'a Piece> + Clone,
) -> DVec3 {
    let face = pieces.clone().next().expect("the direction is of a piece").face;
    if let Some(slot) = point.corner().filter(|_| face != point.face) {
        let home = Wedge::new(mesh, point.face, mesh[point.face].corners[slot]);
        let bearing = |first: Wedge| {
            let mut swept = 0.0;
            first.fan(mesh).find_map(|wedge| {
                let found = (wedge.face == face).then(|| swept + wedge.bearing(mesh, direction));
                swept += wedge.angle(mesh);
                found
            })
        };
        let own = home.angle(mesh);
        let angle = match (bearing(home), home.full_angle(mesh)) {
            (Some(angle), Some(full)) => Some(own + (angle - own) * (TAU - own) / (full - own)),
            (Some(angle), None) => Some(angle),
            (None, _) => bearing(home.reversed()).map(|angle| own - angle),
        };
        if let Some(angle) = angle.filter(|angle| angle.is_finite()) {
            return home.direction(mesh, angle);
        }
    }
    carry_along(mesh, direction, pieces)
}
