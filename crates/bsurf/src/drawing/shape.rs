//! The parts of a drawing, as plain values. `P` is a surface point, or a flat point in [`Art`](crate::Art).

use std::sync::Arc;

use super::source::Attachment;
use super::text::Lettering;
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
    pub(super) attachment: Option<Attachment>,
    pub(super) lettering: Option<Arc<Lettering>>,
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
            attachment: None,
            lettering: None,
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
            role: self.role,
            splines,
            hidden: *hidden,
            locked: *locked,
            symmetry: self.symmetry,
            attachment: None,
            lettering: self.lettering.clone(),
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
