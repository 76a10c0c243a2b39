//! Walking straight ahead.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};

use super::path::{Path, Piece};
use crate::mesh::{FaceId, Mesh, SurfacePoint, VertexId, Wedge};
use crate::{Error, Result};

/// A walk this near a vertex, as a share of its length and the edge's, goes through it.
const NEAR: f64 = 1e-12;
/// How far outside a boundary edge a direction may point and still follow it.
const GRAZING: f64 = 1e-10;
/// A walk that crosses more faces than this has an absurd length.
const MAX_PIECES: usize = 4_000_000;

/// The outcome of [`Surface::straightest_path`](crate::Surface::straightest_path).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Straightest {
    /// The way walked.
    pub path: Path,
    /// The unit direction of travel at the end.
    pub direction: DVec3,
    /// Whether a boundary stopped the walk short of its length.
    pub hit_boundary: bool,
}

/// `direction` is a unit vector in the plane of the start's face.
pub(crate) fn straightest(mesh: &Mesh, start: SurfacePoint, direction: DVec3, length: f64) -> Result<Straightest> {
    let mut walk = Walk { mesh, path: Path::resting(start), direction, length };
    let mut next = match start.corner() {
        _ if length == 0.0 => Next::Done,
        Some(slot) => walk.leave_start_vertex(mesh[start.face].corners[slot]),
        None => Next::Ahead,
    };
    loop {
        next = match next {
            _ if walk.path.pieces.len() > MAX_PIECES => {
                return Err(Error::InvalidArgument(format!(
                    "a walk of length {length} crosses more than {MAX_PIECES} faces"
                )));
            }
            Next::Ahead => walk.ahead(),
            Next::Through(vertex) => walk.pass_through(vertex),
            Next::Done | Next::Boundary => {
                let hit_boundary = matches!(next, Next::Boundary) && walk.path.length() < length * (1.0 - 1e-10);
                return Ok(Straightest { path: walk.path, direction: walk.direction, hit_boundary });
            }
        };
    }
}

enum Next {
    Ahead,
    Through(VertexId),
    Boundary,
    Done,
}

struct Walk<'a> {
    mesh: &'a Mesh,
    path: Path,
    /// In the face at the end of `path`.
    direction: DVec3,
    length: f64,
}

impl Walk<'_> {
    fn leave_start_vertex(&mut self, vertex: VertexId) -> Next {
        let home = Wedge::new(self.mesh, self.path.end().face, vertex);
        let (own, bearing) = (home.angle(self.mesh), home.bearing(self.mesh, self.direction));
        if (0.0..=own).contains(&bearing) {
            return Next::Ahead;
        }
        let angle = bearing.rem_euclid(TAU);
        match home.full_angle(self.mesh) {
            Some(full) => self.turn(&[(home, own + (angle - own) * (full - own) / (TAU - own))]),
            None => self.turn(&[(home, angle), (home.reversed(), own + TAU - angle)]),
        }
    }

    /// The rule of Polthier and Schmies: leave with equal angles on both sides.
    fn pass_through(&mut self, vertex: VertexId) -> Next {
        let home = Wedge::new(self.mesh, self.path.end().face, vertex);
        let behind = home.bearing(self.mesh, -self.direction);
        match home.full_angle(self.mesh) {
            Some(full) => self.turn(&[(home, behind + full / 2.0)]),
            None => self.turn(&[(home, behind + PI), (home.reversed(), home.angle(self.mesh) - behind + PI)]),
        }
    }

    /// Sweeps round a vertex by the first of the angles that no boundary cuts short.
    fn turn(&mut self, options: &[(Wedge, f64)]) -> Next {
        let (mesh, kept, reach) = (self.mesh, self.path.pieces.len(), self.path.length());
        for &(first, mut angle) in options {
            for wedge in std::iter::successors(Some(first), |wedge| wedge.next(mesh)) {
                self.path.pieces.push(Piece::resting(mesh.vertex_point(wedge.face, wedge.hub), reach));
                let own = wedge.angle(mesh);
                if angle <= own + GRAZING {
                    self.direction = wedge.direction(mesh, angle.min(own));
                    return Next::Ahead;
                }
                angle -= own;
            }
            self.path.pieces.truncate(kept);
        }
        Next::Boundary
    }

    /// Walks up to the next vertex, unfolding faces into a plane whose x axis is the way ahead.
    fn ahead(&mut self) -> Next {
        let (mesh, here, walked) = (self.mesh, self.path.end(), self.path.length());
        let (mut face, mut from) = (here.face, here.bary);
        let leftwards = mesh.normal(face).cross(self.direction);
        let corners = mesh.triangle(face);
        let near = NEAR * corners[0].distance(corners[1]).max(corners[0].distance(corners[2]));
        let flat = corners.map(|corner| {
            let offset = -mesh.offset(here, corner);
            let side = offset.dot(leftwards);
            DVec2::new(offset.dot(self.direction), if side.abs() < near { 0.0 } else { side })
        });
        let is_exit = |&slot: &usize| {
            let (right, left) = (flat[(slot + 1) % 3].y, flat[(slot + 2) % 3].y);
            right <= 0.0 && left >= 0.0 && right < left
        };
        // A face without area may have no edge across the way; then head for its furthest corner.
        let furthest = || (DVec3::from(flat.map(|corner| corner.x)).max_position() + 1) % 3;
        let slot = here.corner().or_else(|| (0..3).find(is_exit)).unwrap_or_else(furthest);
        let (mut right, mut left) = mesh[face].opposite(slot);
        let (mut right_at, mut left_at) = (flat[(slot + 1) % 3], flat[(slot + 2) % 3]);
        let mut span = right_at - left_at;
        let mut crossed = 0;
        loop {
            let near = NEAR * (span.abs().element_sum() + left_at.x.abs());
            let t = match (left_at.y <= near, right_at.y >= -near) {
                (true, true) => f64::from(u8::from(right_at.x > left_at.x)),
                (true, false) => 0.0,
                (false, true) => 1.0,
                (false, false) => left_at.y / (left_at.y - right_at.y),
            };
            let (before, to) = (self.path.length(), mesh[face].on_edge(left, right, t));
            let reach = before.max(walked + left_at.x + span.x * t);
            let (arrived, at_vertex) = (reach >= self.length, t == 0.0 || t == 1.0);
            let next = mesh[face].across[mesh[face].slot(mesh[face].third(left, right))];
            self.path.pieces.push(if arrived {
                let end = SurfacePoint::new(face, from + (to - from) * ((self.length - before) / (reach - before)));
                Piece { face, from, to: end.bary, reach: self.length }
            } else {
                Piece { face, from, to, reach }
            });
            if arrived || at_vertex || next == FaceId::NONE || crossed > MAX_PIECES {
                if crossed > 0 {
                    let along = (mesh[right] - mesh[left]).normalize();
                    let outwards =
                        mesh.normal(face).cross(along) * if mesh[face].runs(right, left) { 1.0 } else { -1.0 };
                    self.direction = (along * span.x - outwards * span.y).normalize();
                }
                return match (arrived, at_vertex) {
                    (true, _) => Next::Done,
                    (false, true) => Next::Through(if t == 0.0 { left } else { right }),
                    (false, false) => Next::Boundary,
                };
            }

            (face, from, crossed) = (next, mesh[next].on_edge(left, right, t), crossed + 1);
            let (apex, edge) = (mesh[face].third(left, right), mesh[right] - mesh[left]);
            let place = |vector: DVec3, side: f64| {
                (span * edge.dot(vector) + span.perp() * (side * edge.cross(vector).length())) / edge.length_squared()
            };
            let from_left = place(mesh[apex] - mesh[left], 1.0);
            if left_at.y + from_left.y > 0.0 {
                span = place(mesh[right] - mesh[apex], -1.0);
                (left, left_at) = (apex, right_at - span);
            } else {
                span = from_left;
                (right, right_at) = (apex, left_at + span);
            }
        }
    }
}
