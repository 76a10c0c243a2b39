//! Cubic splines with anchors and handles. `P` is a surface point, or a flat point in art.

use glam::DVec3;

use super::{Bezier, Refine, Scheme};
use crate::error::require;
use crate::{Path, Result, Surface, SurfacePoint};

/// One of an anchor's two handles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Handle {
    /// The one that shapes the segment arriving at the anchor.
    Before,
    /// The one that shapes the segment leaving it.
    After,
}

impl Handle {
    /// The other one.
    pub fn opposite(self) -> Self {
        if self == Self::Before { Self::After } else { Self::Before }
    }
}

/// A point that a spline passes through. A handle equal to the point is retracted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Anchor<P = SurfacePoint> {
    /// The third control point of the arriving segment.
    pub before: P,
    /// The anchor itself.
    pub point: P,
    /// The second control point of the leaving segment.
    pub after: P,
    /// Whether edits keep the handles opposite each other.
    pub smooth: bool,
    /// Whether the leaving segment only closes a fill along a rim where it was clipped, and so has no stroke.
    pub bare: bool,
}

impl<P: Copy> Anchor<P> {
    /// An anchor with both handles given.
    pub fn new(before: P, point: P, after: P, smooth: bool) -> Self {
        Self { before, point, after, smooth, bare: false }
    }

    /// An anchor of the same kind elsewhere.
    pub(crate) fn with_points<Q>(&self, before: Q, point: Q, after: Q) -> Anchor<Q> {
        Anchor { before, point, after, smooth: self.smooth, bare: self.bare }
    }

    /// A corner with both handles retracted.
    pub fn corner(point: P) -> Self {
        Self::new(point, point, point, false)
    }

    /// Where a handle is.
    pub fn handle(&self, handle: Handle) -> P {
        if handle == Handle::Before { self.before } else { self.after }
    }

    pub(crate) fn handle_mut(&mut self, handle: Handle) -> &mut P {
        if handle == Handle::Before { &mut self.before } else { &mut self.after }
    }
}

/// Cubic Bézier segments end to end. Segment `i` leaves anchor `i`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spline<P = SurfacePoint> {
    /// The anchors in order, each once.
    pub anchors: Vec<Anchor<P>>,
    /// Whether a segment runs from the last anchor back to the first.
    pub closed: bool,
}

impl<P: Copy> Spline<P> {
    /// A spline from its anchors.
    pub fn new(anchors: impl IntoIterator<Item = Anchor<P>>, closed: bool) -> Self {
        Self { anchors: anchors.into_iter().collect(), closed }
    }

    /// The number of segments.
    pub fn segment_count(&self) -> usize {
        self.anchors.len().saturating_sub(usize::from(!self.closed))
    }

    /// The control points of each segment.
    pub fn segments(&self) -> impl ExactSizeIterator<Item = [P; 4]> + '_ {
        (0..self.segment_count()).map(|index| self.control(index))
    }

    pub(crate) fn next(&self, index: usize) -> usize {
        (index + 1) % self.anchors.len()
    }

    pub(crate) fn control(&self, segment: usize) -> [P; 4] {
        let (from, to) = (self.anchors[segment], self.anchors[self.next(segment)]);
        [from.point, from.after, to.before, to.point]
    }

    pub(crate) fn mapped<Q: Copy>(&self, map: impl Fn(P) -> Q) -> Spline<Q> {
        let anchor = |own: &Anchor<P>| own.with_points(map(own.before), map(own.point), map(own.after));
        Spline::new(self.anchors.iter().map(anchor), self.closed)
    }

    pub(crate) fn reverse(&mut self) {
        let mut arriving = self.anchors.last().is_some_and(|last| last.bare);
        for anchor in &mut self.anchors {
            std::mem::swap(&mut anchor.bare, &mut arriving);
        }
        self.anchors.reverse();
        self.anchors.iter_mut().for_each(|anchor| std::mem::swap(&mut anchor.before, &mut anchor.after));
    }
}

/// A segment's curve. With both handles retracted it is a shortest path, which needs no subdividing.
pub(crate) fn segment_curve([start, after, before, end]: [SurfacePoint; 4]) -> Bezier {
    let curve = if start == after && before == end {
        Bezier::new([start, end])
    } else {
        Bezier::new([start, after, before, end])
    };
    curve.expect("two or four control points are allowed")
}

/// The handle at the end of a tangent vector, retracted if that is zero.
pub(crate) fn handle_at(surface: &Surface, point: SurfacePoint, vector: DVec3) -> Result<SurfacePoint> {
    if vector == DVec3::ZERO { Ok(point) } else { surface.exp(point, vector) }
}

impl Anchor {
    /// A smooth anchor whose handles mirror each other, as a pen drag makes it.
    pub fn symmetric(surface: &Surface, point: SurfacePoint, after: SurfacePoint) -> Result<Self> {
        Ok(Self::new(handle_at(surface, point, -surface.log(point, after)?)?, point, after, true))
    }

    /// The tangent vectors to the handle before and the handle after.
    pub(crate) fn vectors(&self, surface: &Surface) -> Result<[DVec3; 2]> {
        Ok([surface.log(self.point, self.before)?, surface.log(self.point, self.after)?])
    }

    /// The anchor made smooth by turning both handles on to one line. They keep their lengths.
    pub(crate) fn aligned(self, surface: &Surface) -> Result<Self> {
        let [before, after] = self.vectors(surface)?;
        let is_straight = before.cross(after).length() <= 1e-9 * -before.dot(after);
        let Some(along) = (after - before).try_normalize().filter(|_| !is_straight) else {
            return Ok(Self { smooth: true, ..self });
        };
        let handle = |length: f64| handle_at(surface, self.point, along * length);
        Ok(Self { before: handle(-before.length())?, after: handle(after.length())?, smooth: true, ..self })
    }
}

impl Spline {
    /// The whole spline as one polyline.
    pub fn trace(&self, surface: &Surface, scheme: Scheme, refine: Refine) -> Result<Path> {
        require!(!self.anchors.is_empty(), "a spline needs an anchor");
        let mut path = Path::resting(self.anchors[0].point);
        for control in self.segments() {
            path.append(&segment_curve(control).trace(surface, scheme, refine)?);
        }
        Ok(path)
    }
}

pub(crate) fn map_anchor<P: Copy + PartialEq, Q: Copy>(
    anchor: Anchor<P>,
    mut map: impl FnMut(P) -> Result<Q>,
) -> Result<Anchor<Q>> {
    let point = map(anchor.point)?;
    let mut handle = |handle: P| if handle == anchor.point { Ok(point) } else { map(handle) };
    Ok(anchor.with_points(handle(anchor.before)?, point, handle(anchor.after)?))
}

/// Points that are mapped one by one land a little out of line on a curved surface.
pub(crate) fn keep_smooth(surface: &Surface, anchor: Anchor) -> Result<Anchor> {
    if anchor.smooth { anchor.aligned(surface) } else { Ok(anchor) }
}
