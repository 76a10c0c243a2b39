//! What placed art remembers, so that moving it loses nothing.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use glam::DVec2;

use super::{Shape, Style};
use crate::placement::{Distortion, FlatShape, Layout, Spot, polygon};
use crate::{FillRule, Result, Spline, Surface, SurfacePoint};

/// A shape's flat splines, and the layout that it shares with the rest of its art.
#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    /// In the art's own units.
    pub splines: Arc<[Spline<DVec2>]>,
    /// Where they lie.
    pub layout: Arc<Layout>,
}

impl Source {
    /// Where a straight line in the art's own units would lie, if any of it is on the surface.
    pub fn line(&self, surface: &Surface, ends: [DVec2; 2]) -> Option<[SurfacePoint; 2]> {
        let bounds = polygon::bounds(self.layout.bounds.into_iter().chain(ends));
        let mut layout = Layout { bounds, fills_guide: false, ..Layout::clone(&self.layout) };
        let splines = [Spline::new(ends.map(crate::Anchor::corner), false)];
        let line = FlatShape { splines: &splines, fill: None, stroke_width: 0.0 };
        let laid = layout.lay(surface, self.layout.spot(), &[line]).ok()?.shapes.pop()?;
        Some([laid.first()?.anchors.first()?.point, laid.last()?.anchors.last()?.point])
    }

    /// The area of its fill in the mesh's units, if nothing were stretched or clipped.
    pub(super) fn area(&self, rule: FillRule) -> f64 {
        let [low, high] = self.layout.bounds;
        let loops: Vec<_> = self.splines.iter().map(|spline| spline.flattened(1e-3 * low.distance(high))).collect();
        polygon::filled_area(&loops, rule) * self.layout.scale.powi(2)
    }
}

/// A source with the fingerprint of the splines that it gave. Anyone may edit those, and it only
/// holds until they do.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Attachment {
    source: Source,
    fingerprint: u64,
}

fn fingerprint(splines: &[Spline]) -> u64 {
    let mut hasher = std::hash::DefaultHasher::new();
    for spline in splines {
        (spline.closed, spline.anchors.len()).hash(&mut hasher);
        for anchor in &spline.anchors {
            let points = [anchor.before, anchor.point, anchor.after];
            (anchor.smooth, points.map(|point| (point.face, point.bary.to_array().map(f64::to_bits))))
                .hash(&mut hasher);
        }
    }
    hasher.finish()
}

impl Shape {
    /// Whether the shape remembers its flat source, as placed art does until a node is edited.
    pub fn is_placed(&self) -> bool {
        self.source().is_some()
    }

    #[doc(hidden)]
    pub fn source(&self) -> Option<&Source> {
        self.attachment.as_ref().filter(|own| own.fingerprint == fingerprint(&self.splines)).map(|own| &own.source)
    }

    /// Takes the splines as they are now to be what the source gave.
    #[doc(hidden)]
    pub fn attach(&mut self, source: Source) {
        self.attachment = Some(Attachment { source, fingerprint: fingerprint(&self.splines) });
    }
}

/// Shapes whose stroke widths are in the art's units, and their flat splines.
pub(super) type FlatArt = Vec<(Shape, Arc<[Spline<DVec2>]>)>;

pub(super) struct Arrangement {
    pub shapes: Vec<Shape>,
    pub layout: Arc<Layout>,
    pub distortion: Distortion,
    pub at: SurfacePoint,
}

/// `scale` takes the style's stroke to the art's units.
pub(super) fn flat_shape<'a>(style: &Style, splines: &'a [Spline<DVec2>], scale: f64) -> FlatShape<'a> {
    let stroke_width = style.stroke.map_or(0.0, |stroke| stroke.width * scale);
    FlatShape { splines, fill: style.fill.map(|fill| fill.rule), stroke_width }
}

/// Lays art at a spot. Each shape gets new splines and its source, and keeps the rest.
pub(super) fn lay(surface: &Surface, art: &FlatArt, mut layout: Layout, spot: Spot) -> Result<Arrangement> {
    let flat: Vec<FlatShape> = art.iter().map(|(shape, splines)| flat_shape(&shape.style, splines, 1.0)).collect();
    let laid = layout.lay(surface, spot, &flat)?;
    let layout = Arc::new(layout);
    let placed = art.iter().zip(laid.shapes).map(|((shape, flat), splines)| {
        let mut shape = shape.with_splines(splines, layout.scale);
        shape.attach(Source { splines: flat.clone(), layout: layout.clone() });
        shape
    });
    Ok(Arrangement { shapes: placed.collect(), distortion: laid.distortion, at: laid.at, layout })
}
