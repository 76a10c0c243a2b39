//! A border as a spline again, made of the segments that it runs along.

use super::border::{Border, Side};
use crate::curve::{End, refit, segment_curve, stray};
use crate::mesh::boxes::{self, BoxTree};
use crate::mesh::{FaceId, triangle};
use crate::{Anchor, Path, Refine, Result, Scheme, Spline, Surface, SurfacePoint};

/// A part of a segment is fitted anew if splitting strays by more than this share of its length.
const TOLERANCE: f64 = 3e-4;

/// A segment that was embedded.
pub(crate) struct Segment {
    pub control: [SurfacePoint; 4],
    /// Whether the anchor at each end is smooth.
    pub smooth: [bool; 2],
    pub is_bare: bool,
    pub path: Path,
}

pub(crate) struct Retracer<'a> {
    surface: &'a Surface,
    scheme: Scheme,
    segments: &'a [Segment],
    /// Each piece, by its segment and its index there.
    pieces: Vec<(usize, usize)>,
    tree: BoxTree,
}

/// A stretch of a border.
struct Run {
    ends: [SurfacePoint; 2],
    /// Its segment, and how far along that it starts and ends. A rim has none.
    along: Option<(usize, [f64; 2])>,
}

impl<'a> Retracer<'a> {
    pub fn new(surface: &'a Surface, scheme: Scheme, segments: &'a [Segment]) -> Self {
        let all = segments.iter().enumerate();
        let pieces: Vec<_> =
            all.flat_map(|(number, own)| own.path.moving_pieces().map(move |(index, _)| (number, index))).collect();
        let bounds = |&(number, index): &(usize, usize)| {
            let piece = &segments[number].path.pieces[index];
            boxes::bounds([piece.start(), piece.end()].map(|end| surface.position(end)))
        };
        Self { surface, scheme, segments, tree: BoxTree::new(pieces.iter().map(bounds)), pieces }
    }

    /// How far embedding may have moved a point of a face.
    fn rounding(&self, face: FaceId) -> f64 {
        let corners = self.surface.mesh.triangle(face);
        let (from, to) = triangle::longest_edge(corners);
        1e-7 * corners[from].distance(corners[to])
    }

    /// The segment that a side lies on, and where. Of several, the `current` one goes on.
    fn find(&self, side: &Side, current: Option<usize>) -> Option<(usize, [f64; 2])> {
        let mesh = &self.surface.mesh;
        let faces = [Some(side.ends[0].face), side.beyond.filter(|&other| other != side.ends[0].face)];
        let rounding = faces.iter().flatten().map(|&face| self.rounding(face)).fold(0.0, f64::max);
        let on_piece = |&(number, index): &(usize, usize)| {
            let path = &self.segments[number].path;
            let piece = &path.pieces[index];
            let vector = piece.vector(mesh);
            let [from, to] = side.ends.map(|end| {
                let offset = mesh.chord(piece.start(), end);
                let share = (offset.dot(vector) / vector.length_squared()).clamp(0.0, 1.0);
                (offset.distance(vector * share) < rounding).then(|| path.before(index) + share * vector.length())
            });
            Some((number, [from?, to?]))
        };
        let around = boxes::grown([self.surface.position(side.ends[0]); 2], rounding);
        let mut found = Vec::new();
        self.tree.search(|own| boxes::overlap(own, around), |item| found.push(self.pieces[item]));
        found.retain(|&(number, index)| faces.contains(&Some(self.segments[number].path.pieces[index].face)));
        found.sort_unstable();
        let near = || found.iter();
        near().filter(|&&(number, _)| Some(number) == current).find_map(on_piece).or_else(|| near().find_map(on_piece))
    }

    fn runs(&self, border: &Border) -> Vec<Run> {
        let mut runs: Vec<Run> = Vec::new();
        for side in &border.0 {
            let is_tiny =
                self.surface.mesh.chord(side.ends[0], side.ends[1]).length() < 10.0 * self.rounding(side.ends[0].face);
            if is_tiny {
                continue;
            }
            let current = runs.last().and_then(|last| last.along).map(|(number, _)| number);
            let next = Run { ends: side.ends, along: self.find(side, current) };
            match runs.last().and_then(|last| self.joined(last, &next)) {
                Some(joined) => *runs.last_mut().expect("it was joined") = joined,
                None => runs.push(next),
            }
        }
        if let [first, .., last] = &runs[..]
            && let Some(joined) = self.joined(last, first)
        {
            runs[0] = joined;
            runs.pop();
        }
        runs
    }

    fn joined(&self, first: &Run, second: &Run) -> Option<Run> {
        let (number, [from, middle]) = first.along?;
        let (same, [again, to]) = second.along?;
        let goes_on = number == same
            && (middle - again).abs() < 1e-3 * self.segments[number].path.length()
            && (middle > from) == (to > again);
        goes_on.then_some(Run { ends: [first.ends[0], second.ends[1]], along: Some((number, [from, to])) })
    }

    /// `None` if the border is too small to have a shape.
    pub fn spline(&self, border: &Border) -> Result<Option<Spline>> {
        let mut anchors: Vec<Anchor> = Vec::new();
        let mut arriving: Vec<(Option<SurfacePoint>, bool)> = Vec::new();
        for run in self.runs(border) {
            let (control, smooth, bare) = match run.along {
                Some((number, span)) => {
                    let (control, smooth) = self.part(&self.segments[number], span, run.ends)?;
                    (control, smooth, self.segments[number].is_bare)
                }
                None => ([run.ends[0], run.ends[0], run.ends[1], run.ends[1]], [false; 2], true),
            };
            anchors.push(Anchor { bare, ..Anchor::new(control[0], control[0], control[1], smooth[0]) });
            arriving.push((Some(control[2]).filter(|&handle| handle != control[3]), smooth[1]));
        }
        arriving.rotate_right(usize::from(!anchors.is_empty()));
        for (anchor, (before, smooth)) in anchors.iter_mut().zip(arriving) {
            anchor.before = before.unwrap_or(anchor.point);
            anchor.smooth &= smooth;
        }
        let is_curved = anchors.iter().any(|anchor| anchor.after != anchor.point || anchor.before != anchor.point);
        Ok((anchors.len() > 2 || is_curved).then(|| Spline::new(anchors, true)))
    }

    /// The control points of a segment between two places, and whether its ends are smooth anchors.
    fn part(
        &self,
        segment: &Segment,
        span: [f64; 2],
        ends: [SurfacePoint; 2],
    ) -> Result<([SurfacePoint; 4], [bool; 2])> {
        if span[0] > span[1] {
            let (mut control, [first, last]) = self.part(segment, [span[1], span[0]], [ends[1], ends[0]])?;
            control.reverse();
            return Ok((control, [last, first]));
        }
        let (surface, scheme) = (self.surface, self.scheme);
        let [from, to] = span.map(|at| at / segment.path.length());
        let is_own = [from < 1e-6, to > 1.0 - 1e-6];
        let smooth = [is_own[0] && segment.smooth[0], is_own[1] && segment.smooth[1]];
        let start = if is_own[0] { segment.control[0] } else { ends[0] };
        let end = if is_own[1] { segment.control[3] } else { ends[1] };
        let mut curve = segment_curve(segment.control);
        if is_own == [true; 2] {
            return Ok((segment.control, smooth));
        } else if curve.degree() == 1 {
            return Ok(([start, start, end, end], smooth));
        }
        for (side, point) in [(1, end), (0, start)].into_iter().filter(|&(side, _)| !is_own[side]) {
            let t = curve.nearest(surface, scheme, surface.position(point))?.clamp(1e-9, 1.0 - 1e-9);
            curve = curve.split(surface, scheme, t)?[1 - side].clone();
        }
        let mut control = [start, curve.control()[1], curve.control()[2], end];
        let part = segment.path.part(from, to);
        let miss = stray(surface, &part, &segment_curve(control).trace(surface, scheme, Refine::Levels(6))?);
        if miss > TOLERANCE * part.length() {
            let end_at = |point, fraction: f64, side: usize| {
                let tangent = part.sample_at(surface, fraction).tangent;
                End { point, direction: if side == 0 { tangent } else { -tangent }, free: !smooth[side] }
            };
            let fitted = refit(surface, scheme, &part, [end_at(start, 0.0, 0), end_at(end, 1.0, 1)])?;
            if stray(surface, &part, &fitted.curve) < miss {
                [control[1], control[2]] = fitted.handles;
            }
        }
        Ok((control, smooth))
    }
}
