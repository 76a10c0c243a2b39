//! The parts of a drawing, as plain values. `P` is a surface point, or a flat point in [`Art`](crate::Art).

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::source::Attachment;
use super::text::Lettering;
use crate::region::Side;
use crate::{Role, Spline, Stroke, Style, SurfacePoint, Symmetry};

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
    /// What it does to the part. With none, it follows the options of the drawing or the job.
    pub role: Option<Role>,
    /// Its outline.
    pub splines: Vec<Spline<P>>,
    /// A hidden shape is left out of pictures, exports, cuts and embossing.
    pub hidden: bool,
    /// The editor does not pick a locked shape.
    pub locked: bool,
    /// The copies of its splines that are traced with them.
    pub symmetry: Option<Symmetry>,
    /// Only where the fill covers the side that would be taken for the outside.
    #[doc(hidden)]
    pub inside: Option<Side>,
    /// The picture that its relief's height follows, as long as it is placed.
    #[doc(hidden)]
    pub heights: Option<Arc<crate::relief::HeightMap>>,
    pub(super) attachment: Option<Attachment>,
    pub(super) lettering: Option<Arc<Lettering>>,
    pub(super) identity: Identity,
}

/// What a shape is known by through all its edits, and whatever happens to the shapes round it.
/// A shape that is added to a drawing gets a new one. It is not saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShapeId(u64);

impl ShapeId {
    pub(super) fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Relaxed))
    }
}

/// Shapes that differ only in this are equal.
#[derive(Clone, Copy)]
pub(super) struct Identity(pub ShapeId);

impl PartialEq for Identity {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl std::fmt::Debug for Identity {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Identity")
    }
}

impl<P> Shape<P> {
    /// A visible shape in no group.
    pub fn new(name: impl Into<String>, style: Style, splines: impl IntoIterator<Item = Spline<P>>) -> Self {
        Self {
            name: name.into(),
            groups: Vec::new(),
            style,
            role: None,
            splines: splines.into_iter().collect(),
            hidden: false,
            locked: false,
            symmetry: None,
            inside: None,
            heights: None,
            attachment: None,
            lettering: None,
            identity: Identity(ShapeId::fresh()),
        }
    }

    /// What it is known by.
    pub fn id(&self) -> ShapeId {
        self.identity.0
    }

    /// The same shape with other splines, and its stroke scaled.
    pub(super) fn with_splines<Q>(&self, splines: Vec<Spline<Q>>, scale: f64) -> Shape<Q> {
        let stroke = self.style.stroke.map(|stroke| Stroke { width: stroke.width * scale, ..stroke });
        let Self { name, groups, hidden, locked, .. } = self;
        Shape {
            name: name.clone(),
            groups: groups.clone(),
            style: Style { stroke, ..self.style },
            role: self.role,
            splines,
            hidden: *hidden,
            locked: *locked,
            symmetry: self.symmetry,
            inside: self.inside,
            heights: self.heights.clone(),
            attachment: None,
            lettering: self.lettering.clone(),
            identity: self.identity,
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
