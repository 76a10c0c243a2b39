//! Walking straight ahead as a sticker lies: over gaps, round edges and on to other shells.

use glam::{DVec2, DVec3};

use super::bridge::{Takeoff, Terrain};
use super::pose::{Pose, conjugate, tilt};
use crate::geodesic::{Piece, arrive, straightest};
use crate::mesh::{FaceId, Mesh};

/// A walk that meets more gaps and shells than this ends in the air.
const MAX_LEGS: usize = 64;

#[derive(Clone, Copy)]
pub(crate) struct Glide {
    /// The end, with the frame that the walk began with.
    pub pose: Pose,
    /// Whether it left the surface or its shell on the way.
    pub bridged: bool,
    /// Whether it went over a crease.
    pub folded: bool,
}

/// The end of a straight walk that heeds nothing but a boundary of the mesh.
pub(crate) fn walk(mesh: &Mesh, from: &Pose, step: DVec2) -> Pose {
    let (Some(start), Some(bearing)) = (from.point, step.try_normalize()) else {
        return if step == DVec2::ZERO { *from } else { from.shifted(step) };
    };
    match arrive(mesh, start, from.vector(step)) {
        Ok(arrival) => Pose::on(mesh, arrival.point, arrival.direction).turned(conjugate(bearing)),
        Err(_) => *from,
    }
}

/// How a stretch on the surface ends. The x axes of these poses are the way ahead.
enum Leg {
    Arrived(Pose),
    /// It carries on from here, with this much more walked.
    Resumes(Pose, f64),
}

impl Terrain<'_> {
    pub fn glide(&self, from: &Pose, step: DVec2) -> Glide {
        let mut glide = Glide { pose: *from, bridged: from.point.is_none(), folded: false };
        let Some(bearing) = step.try_normalize() else { return glide };
        if let Some(radius) = self.texture {
            let pose = self.dropped(from.shifted(step), radius);
            return Glide { pose, bridged: glide.bridged || pose.point.is_none(), folded: false };
        }
        if self.is_open(from, step.length()) {
            return Glide { pose: walk(self.mesh, from, step), ..glide };
        }
        let mut pose = from.turned(bearing);
        let mut left = step.length();
        for legs in 0.. {
            let leg = if legs < MAX_LEGS { self.leg(&pose, left, &mut glide) } else { None };
            match leg.unwrap_or_else(|| Leg::Arrived(pose.shifted(DVec2::X * left))) {
                Leg::Arrived(end) => {
                    glide.pose = end.turned(conjugate(bearing));
                    break;
                }
                Leg::Resumes(next, walked) => {
                    pose = next;
                    left = (left - walked).max(0.0);
                }
            }
        }
        glide
    }

    fn leg(&self, from: &Pose, length: f64, glide: &mut Glide) -> Option<Leg> {
        let start = from.point?;
        let way = straightest(self.mesh, start, from.right, length).ok()?;
        let pierced = self.is_near_other_shell(start.face, from.position, length + self.flush);
        let pierced = pierced.then(|| self.first_piercing(&way.path)).flatten();
        let mut last: Option<&Piece> = None;
        let leave = |last: Option<&Piece>, beyond| {
            let pose = last.map_or(*from, |piece| Pose::on(self.mesh, piece.end(), piece.vector(self.mesh)));
            let takeoff = Takeoff { pose, face: last.map_or(start.face, |piece| piece.face), beyond, left: pose.up() };
            let walked = last.map_or(0.0, |piece| piece.reach);
            let bridge = self.bridge(&takeoff)?;
            Some(if walked + bridge.length > length {
                Leg::Arrived(bridge.at(length - walked))
            } else {
                Leg::Resumes(bridge.to, walked + bridge.length)
            })
        };

        let mut panel = self.panels.number(start.face);
        for (index, piece) in way.path.pieces.iter().enumerate() {
            let before = way.path.before(index);
            if pierced.is_some_and(|(_, distance)| distance < before) {
                break;
            }
            if piece.reach - before <= 1e-9 * length {
                continue;
            }
            if self.panels.number(piece.face) != panel {
                if let Some(leg) = leave(last, Some(piece.face)) {
                    glide.bridged = true;
                    return Some(leg);
                }
                glide.folded = true;
                panel = self.panels.number(piece.face);
            }
            last = Some(piece);
        }
        if let Some((pose, distance)) = pierced {
            glide.bridged = true;
            glide.folded = true;
            return Some(Leg::Resumes(pose, distance));
        }
        let end = Pose::on(self.mesh, way.path.end(), way.direction);
        if !way.hit_boundary {
            return Some(Leg::Arrived(end));
        }
        glide.bridged = true;
        leave(last, None).or(Some(Leg::Arrived(end.shifted(DVec2::X * (length - way.path.length())))))
    }

    /// Where a path runs into another shell and climbs on to it, and how far along that is.
    fn first_piercing(&self, path: &crate::Path) -> Option<(Pose, f64)> {
        let normal = |piece: &Piece| self.mesh.normal(piece.face);
        let mut first = 0;
        while let Some(piece) = path.pieces.get(first) {
            // One ray serves all the pieces that are nearly in line.
            let up = normal(piece);
            let count = path.pieces[first..].iter().take_while(|next| normal(next).dot(up) > 0.99).count().max(1);
            let from = self.mesh.position(piece.start()) + up * self.flush;
            let chord = self.mesh.chord(piece.start(), path.pieces[first + count - 1].end());
            if let Some(found) = self.piercing(piece.face, from, chord) {
                return Some((found, path.before(first) + found.position.distance(from) + self.flush));
            }
            first += count;
        }
        None
    }

    fn piercing(&self, own: FaceId, from: DVec3, chord: DVec3) -> Option<Pose> {
        let (bvh, mesh) = (&self.surface.bvh, self.mesh);
        let heading = chord.try_normalize()?;
        let up = mesh.normal(own);
        let is_entry = |face| self.shell(face) != self.shell(own) && mesh.normal(face).dot(heading) < 0.0;
        let entry = bvh.raycast_among(mesh, from, heading, chord.length(), is_entry)?;

        // A pin that stands in the face is passed beneath, as the face comes out again behind it.
        let is_exit = |face| self.shell(face) == self.shell(entry.face) && mesh.normal(face).dot(heading) > 0.0;
        if let Some(exit) = bvh.raycast_among(mesh, mesh.position(entry), heading, self.reach, is_exit) {
            let slack = 2.0 * self.flush + 0.15 * mesh.chord(entry, exit).length();
            let is_own = |face| self.panels.number(face) == self.panels.number(own) && mesh.normal(face).dot(up) > 0.8;
            if bvh.nearest_among(mesh, mesh.position(exit), slack, is_own).is_some() {
                return None;
            }
        }
        Some(Pose::on(mesh, entry, tilt(heading, up, mesh.normal(entry.face))))
    }
}
