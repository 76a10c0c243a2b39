//! The parts of a drawing, as plain values. `P` is a surface point, or a flat point in [`Art`](crate::Art).

use super::source::Attachment;
use crate::{Error, FillRule, Result, Spline, SurfacePoint};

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
    pub(super) attachment: Option<Attachment>,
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
            attachment: None,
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
            attachment: None,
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
