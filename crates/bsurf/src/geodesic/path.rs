//! Polylines that lie in the faces of a surface.

use glam::{DQuat, DVec3};

use crate::error::require;
use crate::mesh::{FaceId, Mesh, SurfacePoint};
use crate::{Result, Surface};

/// The most samples that one call gives.
const MAX_SAMPLES: f64 = 1e7;

/// A straight piece inside one face.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Piece {
    pub face: FaceId,
    pub from: DVec3,
    pub to: DVec3,
    /// The path's length up to the end of this piece.
    pub reach: f64,
}

impl Piece {
    pub fn resting(point: SurfacePoint, reach: f64) -> Self {
        Self { face: point.face, from: point.bary, to: point.bary, reach }
    }

    pub fn start(&self) -> SurfacePoint {
        SurfacePoint { face: self.face, bary: self.from }
    }

    pub fn end(&self) -> SurfacePoint {
        SurfacePoint { face: self.face, bary: self.to }
    }

    pub fn vector(&self, mesh: &Mesh) -> DVec3 {
        let ([a, b, c], step) = (mesh.triangle(self.face), self.to - self.from);
        (b - a) * step.y + (c - a) * step.z
    }

    /// The angle from this piece to a later one, positive to the left, once their faces are unfolded.
    pub fn turn_to(&self, next: &Self, mesh: &Mesh) -> f64 {
        turn([self, next].map(|piece| (piece.vector(mesh), mesh.normal(piece.face))))
    }
}

/// The angle from one direction to another, each with the normal of its face.
pub(crate) fn turn([(from, normal), (to, next_normal)]: [(DVec3, DVec3); 2]) -> f64 {
    let [next_normal, normal] = [next_normal, normal].map(|own| own.normalize_or(DVec3::Z));
    let onward = DQuat::from_rotation_arc(next_normal, normal) * to;
    from.cross(onward).dot(normal).atan2(from.dot(onward))
}

/// A polyline on a surface, each straight piece inside one triangle: a geodesic or a traced curve.
///
/// Like a [`SurfacePoint`], it belongs to the surface that made it.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    /// Never empty. Consecutive faces are equal or share an edge, so a path through a vertex has
    /// pieces of no length on one side of it.
    pub(crate) pieces: Vec<Piece>,
}

/// A point of a path with its frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The place on the surface.
    pub point: SurfacePoint,
    /// The place in space.
    pub position: DVec3,
    /// The unit normal of the face.
    pub normal: DVec3,
    /// The unit direction of travel, zero on a path without length.
    pub tangent: DVec3,
    /// The length of the path up to here.
    pub distance: f64,
}

impl Path {
    pub(crate) fn resting(point: SurfacePoint) -> Self {
        Self { pieces: vec![Piece::resting(point, 0.0)] }
    }

    /// The length along the surface.
    pub fn length(&self) -> f64 {
        self.pieces[self.pieces.len() - 1].reach
    }

    /// The first point.
    pub fn start(&self) -> SurfacePoint {
        self.pieces[0].start()
    }

    /// The last point.
    pub fn end(&self) -> SurfacePoint {
        self.pieces[self.pieces.len() - 1].end()
    }

    /// The polyline's points, at least two. Each is given in the face of the piece that it starts.
    pub fn points(&self) -> impl Iterator<Item = SurfacePoint> + '_ {
        let last = self.moving_pieces().next_back().map(|(_, piece)| piece.end());
        let starts = self.moving_pieces().map(|(_, piece)| piece.start());
        starts.chain(last.is_none().then(|| self.start())).chain([last.unwrap_or(self.end())])
    }

    /// The straight pieces, with both ends of each given in its own face.
    pub fn segments(&self) -> impl Iterator<Item = [SurfacePoint; 2]> + '_ {
        self.moving_pieces().map(|(_, piece)| [piece.start(), piece.end()])
    }

    /// The positions of [`points`](Self::points).
    pub fn positions(&self, surface: &Surface) -> Vec<DVec3> {
        self.points().map(|point| surface.position(point)).collect()
    }

    /// The point at a fraction of the length, which is clamped to 0 to 1.
    pub fn point_at(&self, fraction: f64) -> SurfacePoint {
        self.locate(fraction).1
    }

    /// The point and frame at a fraction of the length.
    pub fn sample_at(&self, surface: &Surface, fraction: f64) -> Sample {
        let distance = self.length() * fraction.clamp(0.0, 1.0);
        // At the ends, this skips pieces that only turn round a vertex.
        let (index, point) = self.locate(fraction.clamp(1e-13, 1.0 - 1e-13));
        let piece = &self.pieces[index];
        let point = surface.mesh.share(self.point_at(fraction), piece.face).unwrap_or(point);
        let tangent = piece.vector(&surface.mesh).normalize_or_zero();
        Sample { point, position: surface.position(point), normal: surface.normal(point), tangent, distance }
    }

    /// Samples from end to end at equal distances along the path, no further apart than `spacing`.
    pub fn samples(&self, surface: &Surface, spacing: f64) -> Result<Vec<Sample>> {
        let steps = Self::steps([self], spacing)?;
        Ok((0..=steps).map(|step| self.sample_at(surface, step as f64 / steps as f64)).collect())
    }

    /// How many steps lie between the samples of these paths, unless that is past the limit.
    #[doc(hidden)]
    pub fn steps<'a>(paths: impl IntoIterator<Item = &'a Self>, spacing: f64) -> Result<usize> {
        require!(spacing > 0.0, "the spacing must be positive, not {spacing}");
        let steps: f64 = paths.into_iter().map(|own| (own.length() / spacing * (1.0 - 1e-12)).ceil().max(1.0)).sum();
        require!(
            steps <= MAX_SAMPLES,
            "a spacing of {spacing} gives more than the limit of {MAX_SAMPLES} samples. The least that fits is {}",
            crate::error::rounded(1.02 * spacing * steps / MAX_SAMPLES)
        );
        Ok(steps as usize)
    }

    /// The fraction of the length at which the path comes nearest to a position in space.
    pub fn nearest_fraction(&self, surface: &Surface, position: impl Into<DVec3>) -> f64 {
        let position = position.into();
        let (mut least, mut distance) = (f64::INFINITY, 0.0);
        for (index, piece) in self.moving_pieces() {
            let (from, along) = (surface.mesh.offset(piece.start(), position), piece.vector(&surface.mesh));
            let t = (-from.dot(along) / along.length_squared()).clamp(0.0, 1.0);
            let squared = (from + along * t).length_squared();
            if squared < least {
                (least, distance) = (squared, self.before(index) + t * (piece.reach - self.before(index)));
            }
        }
        if distance > 0.0 { distance / self.length() } else { 0.0 }
    }

    /// The part between two fractions of the length, running backwards if `from` is the greater.
    pub fn part(&self, from: f64, to: f64) -> Self {
        if from > to {
            return self.part(to, from).reversed();
        }
        let ((first, start), (last, end)) = (self.locate(from), self.locate(to));
        let (offset, limit) = (self.length() * from.clamp(0.0, 1.0), self.length() * to.clamp(0.0, 1.0));
        let mut pieces = self.pieces[first..=last.max(first)].to_vec();
        pieces.iter_mut().for_each(|piece| piece.reach = (piece.reach.min(limit) - offset).max(0.0));
        pieces[0].from = start.bary;
        pieces[last.max(first) - first].to = end.bary;
        Self { pieces }
    }

    /// The same path from its end to its start.
    pub fn reversed(&self) -> Self {
        let backwards = self.pieces.iter().enumerate().rev();
        let turned = |(index, piece): (usize, &Piece)| Piece {
            face: piece.face,
            from: piece.to,
            to: piece.from,
            reach: self.length() - self.before(index),
        };
        Self { pieces: backwards.map(turned).collect() }
    }

    /// Adds a path that starts where this one ends, in the same face.
    pub(crate) fn append(&mut self, next: &Self) {
        let offset = self.length();
        self.pieces.extend(next.pieces.iter().map(|piece| Piece { reach: piece.reach + offset, ..*piece }));
    }

    /// Paths that follow each other, as one.
    pub(crate) fn joined<'a>(mut paths: impl Iterator<Item = &'a Self> + Clone) -> Option<Self> {
        let mut whole = Self { pieces: Vec::with_capacity(paths.clone().map(|path| path.pieces.len()).sum()) };
        whole.pieces.extend(&paths.next()?.pieces);
        paths.for_each(|path| whole.append(path));
        Some(whole)
    }

    /// The sharpest turn within the surface, in radians. Mesh vertices are left out, since even a
    /// shortest path bends there, and so are pieces shorter than `shortest`.
    pub fn sharpest_turn(&self, surface: &Surface, shortest: f64) -> f64 {
        let (mesh, mut sharpest) = (&surface.mesh, 0.0_f64);
        let mut heading: Option<(FaceId, DVec3)> = None;
        for piece in &self.pieces {
            let (vector, end) = (piece.vector(mesh), mesh.position(piece.end()));
            let mut carried = heading.map(|(face, before)| mesh.carry(before, face, piece.face));
            if vector.length() > shortest {
                sharpest = carried.map_or(sharpest, |before| sharpest.max(before.angle_between(vector)));
                carried = Some(vector);
            } else if vector.length() > shortest * 1e-7 {
                carried = None;
            }
            let at_vertex = mesh.triangle(piece.face).iter().any(|corner| corner.distance(end) <= shortest);
            heading = carried.filter(|_| !at_vertex).map(|direction| (piece.face, direction));
        }
        sharpest
    }

    /// The length before a piece.
    pub(crate) fn before(&self, index: usize) -> f64 {
        index.checked_sub(1).map_or(0.0, |previous| self.pieces[previous].reach)
    }

    /// The pieces that are longer than rounding, with their indices.
    pub(crate) fn moving_pieces(&self) -> impl DoubleEndedIterator<Item = (usize, &Piece)> {
        let noise = self.length() * 1e-13;
        (self.pieces.iter().enumerate())
            .filter(move |&(index, piece)| piece.reach - self.before(index) > noise && piece.from != piece.to)
    }

    /// The pieces that are long enough to have a direction, with their indices.
    pub(crate) fn long_pieces(&self, mesh: &Mesh) -> impl Iterator<Item = (usize, &Piece)> {
        let noise = 1e-9 * mesh.size();
        self.pieces.iter().enumerate().filter(move |&(index, piece)| piece.reach - self.before(index) > noise)
    }

    pub(crate) fn is_closed(&self, mesh: &Mesh) -> bool {
        mesh.chord(self.start(), self.end()).length() < 1e-9 * self.length()
    }

    /// The parts between pairs of fractions, and whether each is closed. On a closed path the last
    /// and the first are one, if less than `gap` lies between them.
    pub(crate) fn parts(&self, is_closed: bool, spans: &[[f64; 2]], gap: f64) -> Vec<(Self, bool)> {
        let part = |&[from, to]: &[f64; 2]| (self.part(from, to), false);
        match spans {
            [[from, to]] if is_closed && from + 1.0 - to < gap => vec![(self.clone(), true)],
            [[from, first_end], inner @ .., [last_start, to]] if is_closed && from + 1.0 - to < gap => {
                let mut joined = self.part(*last_start, 1.0);
                joined.append(&self.part(0.0, *first_end));
                [(joined, false)].into_iter().chain(inner.iter().map(part)).collect()
            }
            _ => spans.iter().map(part).collect(),
        }
    }

    /// A closed path that starts at this fraction of its length.
    pub(crate) fn starting_at(&self, fraction: f64) -> Self {
        let mut path = self.part(fraction, 1.0);
        path.append(&self.part(0.0, fraction));
        path
    }

    /// The piece and point at a fraction of the length.
    #[inline]
    pub(crate) fn locate(&self, fraction: f64) -> (usize, SurfacePoint) {
        let last = self.pieces.len() - 1;
        if fraction >= 1.0 {
            return (last, self.end());
        }
        let distance = fraction * self.length();
        if distance > 0.0 {
            let index = self.pieces.partition_point(|piece| piece.reach < distance).min(last);
            let (piece, before) = (&self.pieces[index], self.before(index));
            let t = (distance - before) / (piece.reach - before);
            return (index, SurfacePoint::new(piece.face, piece.from + (piece.to - piece.from) * t));
        }
        (0, self.start())
    }
}
