//! Walking straight ahead.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};

use super::path::{Path, Piece};
use crate::error::require;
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

/// The end of a walk whose way is not kept.
pub(crate) struct Arrival {
    pub point: SurfacePoint,
    pub direction: DVec3,
    pub hit_boundary: bool,
}

/// `direction` is a unit vector in the plane of the start's face.
pub(crate) fn straightest(mesh: &Mesh, start: SurfacePoint, direction: DVec3, length: f64) -> Result<Straightest> {
    run(Walk { mesh, path: Path::resting(start), direction, length, keeps_way: true, faces: 0 })
}

/// The exponential map. What sticks out of the face's plane is ignored.
pub(crate) fn arrive(mesh: &Mesh, start: SurfacePoint, vector: DVec3) -> Result<Arrival> {
    require!(vector.length().is_finite(), "the vector {vector} is not finite");
    let tangent = vector.reject_from_normalized(mesh.normal(start.face));
    // Of a vector along the normal only rounding is left, which may point anywhere.
    let (direction, length) =
        if tangent.length() > 1e-9 * vector.length() { tangent.normalize_and_length() } else { (DVec3::ZERO, 0.0) };
    let Straightest { path, direction, hit_boundary } =
        run(Walk { mesh, path: Path::resting(start), direction, length, keeps_way: false, faces: 0 })?;
    Ok(Arrival { point: path.end(), direction, hit_boundary })
}

fn run(mut walk: Walk) -> Result<Straightest> {
    let (mesh, start, length) = (walk.mesh, walk.path.start(), walk.length);
    let mut next = match start.corner() {
        _ if length == 0.0 => Next::Done,
        Some(slot) => walk.leave_start_vertex(mesh[start.face].corners[slot]),
        None => Next::Ahead,
    };
    loop {
        next = match next {
            _ if walk.faces > MAX_PIECES => {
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
    /// If not, `path` leaves out most faces, and only its end has meaning.
    keeps_way: bool,
    faces: usize,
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
            for wedge in std::iter::successors(Some(first), |wedge| wedge.next(mesh)).take(MAX_PIECES) {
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
        let face = here.face;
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
        let (right, left) = mesh[face].opposite(slot);
        let at = [flat[(slot + 1) % 3], flat[(slot + 2) % 3]];
        let (mut gate, mut entered) = (Gate { face, ends: [right, left], at, span: at[0] - at[1] }, None::<Gate>);
        loop {
            self.faces += 1;
            let next = gate.beyond(mesh);
            let goes_on = next != FaceId::NONE && self.faces <= MAX_PIECES;
            if self.keeps_way || !(goes_on && gate.is_passed_before(self.length - walked)) {
                let (from, before) =
                    entered.map_or((here.bary, walked), |entered| entered.crossing(mesh, gate.face, walked));
                let (before, (to, reach)) = (before.max(self.path.length()), gate.crossing(mesh, gate.face, walked));
                let arrived = reach >= self.length;
                let end = if arrived {
                    SurfacePoint::new(gate.face, from + (to - from) * ((self.length - before) / (reach - before))).bary
                } else {
                    to
                };
                self.path.pieces.push(Piece {
                    face: gate.face,
                    from,
                    to: end,
                    reach: reach.max(before).min(self.length),
                });
                let corner = SurfacePoint { face: gate.face, bary: to }.corner();
                if arrived || corner.is_some() || !goes_on {
                    if entered.is_some() {
                        self.direction = gate.heading(mesh);
                    }
                    return match corner {
                        _ if arrived => Next::Done,
                        Some(slot) => Next::Through(mesh[gate.face].corners[slot]),
                        None => Next::Boundary,
                    };
                }
            }
            entered = Some(gate);
            gate.advance(mesh, next);
        }
    }
}

/// The edge by which a walk leaves a face, unfolded. Its right end comes first.
#[derive(Clone, Copy)]
struct Gate {
    face: FaceId,
    ends: [VertexId; 2],
    at: [DVec2; 2],
    /// From left to right, kept apart from `at` for its digits.
    span: DVec2,
}

impl Gate {
    fn beyond(&self, mesh: &Mesh) -> FaceId {
        mesh[self.face].across[mesh[self.face].slot(mesh[self.face].third(self.ends[0], self.ends[1]))]
    }

    /// Whether the walk goes through the right end, and through the left.
    fn grazes(&self) -> [bool; 2] {
        let near = NEAR * (self.span.abs().element_sum() + self.at[1].x.abs());
        [self.at[0].y >= -near, self.at[1].y <= near]
    }

    /// Whether the walk surely goes between the ends before it has gone `distance`.
    fn is_passed_before(&self, distance: f64) -> bool {
        self.grazes() == [false; 2] && self.at[0].x < distance && self.at[1].x < distance
    }

    /// Where the walk crosses, in a face on either side, and how far it has then gone.
    fn crossing(&self, mesh: &Mesh, face: FaceId, walked: f64) -> (DVec3, f64) {
        let [right, left] = self.at;
        let t = match self.grazes() {
            [true, true] => f64::from(u8::from(right.x > left.x)),
            [false, true] => 0.0,
            [true, false] => 1.0,
            [false, false] => left.y / (left.y - right.y),
        };
        (mesh[face].on_edge(self.ends[1], self.ends[0], t), walked + left.x + self.span.x * t)
    }

    /// The way ahead, in the face's plane.
    fn heading(&self, mesh: &Mesh) -> DVec3 {
        let [right, left] = self.ends;
        let (along, outwards) = mesh.exit_frame(self.face, left, right);
        (along * self.span.x - outwards * self.span.y).normalize()
    }

    /// Both new edges are unfolded before one is chosen, which leaves no branch to mispredict.
    #[inline]
    fn advance(&mut self, mesh: &Mesh, next: FaceId) {
        let [right, left] = self.ends;
        let (apex, edge) = (mesh[next].third(left, right), mesh[right] - mesh[left]);
        let scale = edge.length_squared().recip();
        let rise = self.span.perp() * (edge.cross(mesh[apex] - mesh[left]).length() * scale);
        let spans = [
            self.span * (edge.dot(mesh[apex] - mesh[left]) * scale) + rise,
            self.span * (edge.dot(mesh[right] - mesh[apex]) * scale) - rise,
        ];
        let places = [self.at[1] + spans[0], self.at[0] - spans[1]];
        let side = usize::from(places[0].y > 0.0);
        (self.face, self.span, self.ends[side], self.at[side]) = (next, spans[side], apex, places[side]);
    }
}
