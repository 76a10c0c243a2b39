//! The parts of a drawing, as plain values. `P` is a surface point, or a flat point in [`Art`](crate::Art).

use crate::{Bezier, Error, FillRule, Result, SurfacePoint};

/// Red, green, blue and opacity, in sRGB.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Color(pub [u8; 4]);

impl std::fmt::Display for Color {
    /// As `#rrggbb`, or `#rrggbbaa` unless opaque.
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("#")?;
        self.0[..if self.0[3] == 255 { 3 } else { 4 }].iter().try_for_each(|byte| write!(formatter, "{byte:02x}"))
    }
}

impl std::str::FromStr for Color {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let digits = text.strip_prefix('#').filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
        match digits.map(|digits| (digits.len(), u32::from_str_radix(digits, 16))) {
            Some((6, Ok(value))) => Ok(Self((value << 8 | 0xff).to_be_bytes())),
            Some((8, Ok(value))) => Ok(Self(value.to_be_bytes())),
            _ => Err(Error::InvalidArgument(format!("a colour is #rrggbb or #rrggbbaa, not \"{text}\""))),
        }
    }
}

/// How a shape's splines are drawn as lines.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stroke {
    /// The colour.
    pub color: Color,
    /// The full width, in the mesh's units.
    pub width: f64,
}

impl Stroke {
    /// A solid line with round ends and joins.
    pub fn new(color: Color, width: f64) -> Self {
        Self { color, width }
    }
}

/// How the area inside a shape's splines is painted. Open splines count as closed by a shortest path.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fill {
    /// The colour.
    pub color: Color,
    /// What counts as inside.
    pub rule: FillRule,
}

impl Fill {
    /// A flat colour.
    pub fn new(color: Color, rule: FillRule) -> Self {
        Self { color, rule }
    }
}

/// A shape's stroke and fill. The default has neither.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Style {
    /// The line, if any.
    pub stroke: Option<Stroke>,
    /// The paint inside, if any.
    pub fill: Option<Fill>,
}

impl Style {
    /// A style from its parts.
    pub fn new(stroke: Option<Stroke>, fill: Option<Fill>) -> Self {
        Self { stroke, fill }
    }
}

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
}

impl<P: Copy> Anchor<P> {
    /// An anchor with both handles given.
    pub fn new(before: P, point: P, after: P, smooth: bool) -> Self {
        Self { before, point, after, smooth }
    }

    /// A corner with both handles retracted.
    pub fn corner(point: P) -> Self {
        Self::new(point, point, point, false)
    }

    /// Where a handle is.
    pub fn handle(&self, handle: Handle) -> P {
        if handle == Handle::Before { self.before } else { self.after }
    }

    pub(super) fn handle_mut(&mut self, handle: Handle) -> &mut P {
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

    pub(super) fn next(&self, index: usize) -> usize {
        (index + 1) % self.anchors.len()
    }

    pub(super) fn control(&self, segment: usize) -> [P; 4] {
        let (from, to) = (self.anchors[segment], self.anchors[self.next(segment)]);
        [from.point, from.after, to.before, to.point]
    }

    pub(super) fn reverse(&mut self) {
        self.anchors.reverse();
        self.anchors.iter_mut().for_each(|anchor| std::mem::swap(&mut anchor.before, &mut anchor.after));
    }
}

/// A segment's curve. With both handles retracted it is a shortest path, which needs no subdividing.
pub(super) fn segment_curve([start, after, before, end]: [SurfacePoint; 4]) -> Bezier {
    let curve = if start == after && before == end {
        Bezier::new([start, end])
    } else {
        Bezier::new([start, after, before, end])
    };
    curve.expect("two or four control points are allowed")
}

/// Splines that share a name and a style. A filled shape's inner splines can be holes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shape<P = SurfacePoint> {
    /// What the user calls it.
    pub name: String,
    /// The names of the groups that it is in, outermost first.
    pub groups: Vec<String>,
    /// Its stroke and fill.
    pub style: Style,
    /// Its outline.
    pub splines: Vec<Spline<P>>,
    /// A hidden shape is left out of pictures, exports, cuts and embossing.
    pub hidden: bool,
    /// The editor does not pick a locked shape.
    pub locked: bool,
}

impl<P> Shape<P> {
    /// A visible shape in no group.
    pub fn new(name: impl Into<String>, style: Style, splines: impl IntoIterator<Item = Spline<P>>) -> Self {
        Self {
            name: name.into(),
            groups: Vec::new(),
            style,
            splines: splines.into_iter().collect(),
            hidden: false,
            locked: false,
        }
    }

    /// The same shape with other splines, and its stroke scaled.
    pub(super) fn with_splines<Q>(&self, splines: Vec<Spline<Q>>, scale: f64) -> Shape<Q> {
        let stroke = self.style.stroke.map(|stroke| Stroke { width: stroke.width * scale, ..stroke });
        let Self { name, groups, hidden, locked, .. } = self;
        Shape {
            name: name.clone(),
            groups: groups.clone(),
            style: Style { stroke, ..self.style },
            splines,
            hidden: *hidden,
            locked: *locked,
        }
    }
}

/// The place of a spline in a drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SplineRef {
    /// The index of the shape.
    pub shape: usize,
    /// The index of the spline in the shape.
    pub spline: usize,
}

impl SplineRef {
    /// One of the spline's anchors.
    pub fn anchor(self, anchor: usize) -> AnchorRef {
        AnchorRef { shape: self.shape, spline: self.spline, anchor }
    }
}

/// The place of an anchor in a drawing, which also names the segment that leaves it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AnchorRef {
    /// The index of the shape.
    pub shape: usize,
    /// The index of the spline in the shape.
    pub spline: usize,
    /// The index of the anchor in the spline.
    pub anchor: usize,
}

impl AnchorRef {
    /// The spline that the anchor is in.
    pub fn spline(self) -> SplineRef {
        SplineRef { shape: self.shape, spline: self.spline }
    }
}
