//! Editable drawings: cubic splines with anchors and handles, in styled shapes.

mod anchors;
mod arrange;
mod copies;
mod derive;
mod document;
mod emboss;
mod flatten;
mod history;
mod inside;
mod jumps;
mod lie;
mod make;
mod place;
mod regions;
mod relief;
mod shape;
mod slide;
mod source;
mod splines;
mod style;
mod symmetry;
mod text;
mod traced;
mod transform;
mod unclipped;

use std::sync::Arc;

use glam::DVec2;

pub use derive::Operation;
pub use document::Document;
pub use flatten::{FlatFill, FlatPattern, FlatPiece, Flattening};
pub use history::History;
pub use lie::Lie;
pub use make::{Fallback, Made};
pub use place::{Placed, Placement};
pub use relief::{Relief, ReliefRule};
pub use shape::{AnchorRef, Shape, ShapeId, SplineRef};
pub use source::Source;
pub use style::{Fill, Stroke, Style};
pub use symmetry::Symmetry;
pub use text::{Align, Fit, Lettering, Sizing, Text};
pub use traced::Traced;
pub use transform::{Grip, Place, Transform};

use crate::{Anchor, Error, Making, Refine, Result, Scheme, Spline, SurfacePoint};

/// Shapes in paint order, and the settings that their curves are traced with.
///
/// A clone shares its shapes until one is changed, so keeping earlier states is cheap. An edit
/// that returns an error has changed nothing.
#[derive(Clone, Debug, PartialEq)]
pub struct Drawing<P = SurfacePoint> {
    shapes: Vec<Arc<Shape<P>>>,
    /// The scheme that defines the segments.
    pub scheme: Scheme,
    /// How finely they are traced.
    pub refine: Refine,
    /// Whether they are traced as on an [exact](crate::Surface::exact) surface, whichever is given.
    pub exact: bool,
    /// The height that it is meant to be embossed by, which each shape's [`Relief`] is a share of.
    pub height: Option<f64>,
    /// How else it is meant to be embossed and cut.
    pub making: Making,
}

/// A flat drawing, with y upwards, that can be [placed](Drawing::place) on a surface.
pub type Art = Drawing<DVec2>;

impl<P> Default for Drawing<P> {
    fn default() -> Self {
        Self {
            shapes: Vec::new(),
            scheme: Scheme::default(),
            refine: Refine::default(),
            exact: false,
            height: None,
            making: Making::default(),
        }
    }
}

impl<P: Copy> Drawing<P> {
    /// Whether the same segment gives the same curve in both.
    pub fn is_traced_like(&self, other: &Self) -> bool {
        (self.scheme, self.refine, self.exact) == (other.scheme, other.refine, other.exact)
    }

    /// The shapes, from the bottom one to the top.
    pub fn shapes(&self) -> impl ExactSizeIterator<Item = &Shape<P>> + DoubleEndedIterator + Clone {
        self.shapes.iter().map(|shape| &**shape)
    }

    /// Puts a shape on top, and returns its index.
    pub fn add_shape(&mut self, mut shape: Shape<P>) -> usize {
        shape.identity.0 = ShapeId::fresh();
        self.shapes.push(Arc::new(shape));
        self.shapes.len() - 1
    }

    /// A shape by its index.
    pub fn shape(&self, index: usize) -> Result<&Shape<P>> {
        self.shapes.get(index).map(|shape| &**shape).ok_or_else(|| missing("shape", index))
    }

    /// The index that a shape has now, if it is still there.
    pub fn index_of(&self, id: ShapeId) -> Option<usize> {
        self.shapes().position(|shape| shape.id() == id)
    }

    /// A shape, to rename, restyle or rebuild.
    pub fn shape_mut(&mut self, index: usize) -> Result<&mut Shape<P>> {
        self.shapes.get_mut(index).map(Arc::make_mut).ok_or_else(|| missing("shape", index))
    }

    /// A spline by its place.
    pub fn spline(&self, at: SplineRef) -> Result<&Spline<P>> {
        self.shape(at.shape)?.splines.get(at.spline).ok_or_else(|| missing("spline", at.spline))
    }

    /// An anchor by its place.
    pub fn anchor(&self, at: AnchorRef) -> Result<Anchor<P>> {
        self.spline(at.spline())?.anchors.get(at.anchor).copied().ok_or_else(|| missing("anchor", at.anchor))
    }

    /// Other shapes with the same settings.
    fn with_shapes<Q>(&self, shapes: Vec<Arc<Shape<Q>>>) -> Drawing<Q> {
        let Self { scheme, refine, exact, height, .. } = *self;
        Drawing { shapes, scheme, refine, exact, height, making: self.making.clone() }
    }

    fn spline_mut(&mut self, at: SplineRef) -> Result<&mut Spline<P>> {
        self.shape_mut(at.shape)?.splines.get_mut(at.spline).ok_or_else(|| missing("spline", at.spline))
    }
}

fn missing(kind: &str, index: usize) -> Error {
    Error::InvalidArgument(format!("there is no {kind} {index}"))
}
