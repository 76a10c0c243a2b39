//! What placed art remembers, so that moving it loses nothing.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use glam::DVec2;

use super::{Shape, Style};
use crate::lazy::get_or_make;
use crate::placement::{Distortion, FlatShape, KeptChart, Laid, Layout, Spot, polygon};
use crate::{Anchor, FillRule, Result, Spline, Surface, SurfacePoint};

/// A shape's flat splines, and the layout that it shares with the rest of its art.
#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    /// In the art's own units.
    pub splines: Arc<[Spline<DVec2>]>,
    /// Where they lie.
    pub layout: Arc<Layout>,
    chart: LazyChart,
}

/// Made when it is first asked for, so that the states that undo keeps hold none.
#[derive(Clone, Default)]
struct LazyChart(Arc<OnceLock<Charted>>);

#[derive(Default)]
struct Charted {
    chart: Option<KeptChart>,
    is_clipped: bool,
}

impl PartialEq for LazyChart {
    /// It follows from the rest of its source.
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl std::fmt::Debug for LazyChart {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("LazyChart")
    }
}

impl Source {
    /// A source from its parts.
    pub fn new(splines: Arc<[Spline<DVec2>]>, layout: Arc<Layout>) -> Self {
        Self { splines, layout, chart: LazyChart::default() }
    }

    fn lay(&self, surface: &Surface, splines: &[Spline<DVec2>]) -> Option<Laid> {
        let shape = FlatShape { splines, fill: Some(FillRule::NonZero), stroke_width: 0.0 };
        Layout::clone(&self.layout).lay(surface, self.layout.resting_spot(), &[shape]).ok()
    }

    /// After an edit. With the same layout it has the same chart.
    pub(super) fn with_outline(&self, splines: Arc<[Spline<DVec2>]>, layout: Arc<Layout>) -> Self {
        if layout == self.layout { Self { splines, ..self.clone() } } else { Self::new(splines, layout) }
    }

    fn charted(&self, surface: &Surface) -> &Charted {
        let of = |laid: Laid| Charted { chart: laid.chart, is_clipped: laid.distortion.clipped > 0.0 };
        get_or_make(&self.chart.0, || self.lay(surface, &self.splines).map(of).unwrap_or_default())
    }

    pub(super) fn chart(&self, surface: &Surface) -> Option<&KeptChart> {
        self.charted(surface).chart.as_ref()
    }

    /// Whether a hole or the surface's end takes anything away from it.
    pub(super) fn is_clipped(&self, surface: &Surface) -> bool {
        self.charted(surface).is_clipped
    }

    /// Where a place in the art's own units lies, if that is on the surface.
    pub fn point(&self, surface: &Surface, place: DVec2) -> Option<SurfacePoint> {
        match self.chart(surface) {
            Some(chart) => chart.point(surface, place),
            None => {
                let laid = self.lay(surface, &[Spline::new([Anchor::corner(place)], false)])?;
                Some(laid.shapes.first()?.first()?.anchors.first()?.point)
            }
        }
    }

    /// Where in the art a point is, if it is near the art. The polar map does not tell.
    pub fn place(&self, surface: &Surface, point: SurfacePoint) -> Option<DVec2> {
        self.chart(surface)?.place(surface, point)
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
    /// Art that is clipped remembers it even then.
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
        shape.attach(Source::new(flat.clone(), layout.clone()));
        shape
    });
    Ok(Arrangement { shapes: placed.collect(), distortion: laid.distortion, at: laid.at, layout })
}
