//! A drawing's curves, kept from one edit to the next.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Drawing, Shape, SplineRef};
use crate::control::{counted_stage, step};
use crate::curve::{Spline, segment_curve};
use crate::mesh::boxes;
use crate::{Code, Path, Result, Surface, SurfacePoint, Warning};

type Segment = Arc<Result<Path>>;
/// The segments of each spline of a shape.
type Curves = Arc<Vec<Vec<Segment>>>;

/// A drawing together with the polyline of each of its segments.
#[derive(Clone, Debug, Default)]
pub struct Traced {
    source: Drawing,
    /// With the copies of its symmetries.
    drawing: Drawing,
    /// For each shape, what is wrong with its copies.
    warnings: Vec<Vec<Warning>>,
    curves: Vec<Curves>,
    fresh: usize,
}

fn key(control: [SurfacePoint; 4]) -> [(u32, [u64; 3]); 4] {
    control.map(|point| (point.face.0, point.bary.to_array().map(f64::to_bits)))
}

fn span(surface: &Surface, control: [SurfacePoint; 4]) -> f64 {
    boxes::diagonal(boxes::bounds(control.map(|point| surface.position(point))))
}

impl Drawing {
    /// Refuses a refinement that is past the limit for this many curves, all of which would else fail.
    #[doc(hidden)]
    pub fn check_work(&self, surface: &Surface) -> Result<()> {
        let segments = self.shapes().flat_map(|shape| &shape.splines).flat_map(Spline::segments);
        self.refine.check_all(segments.map(|control| span(surface, control)))
    }
}

impl Traced {
    /// Traces every segment, in parallel.
    pub fn new(surface: &Surface, drawing: &Drawing) -> Self {
        Self::default().updated(surface, drawing)
    }

    /// Traces `drawing`, reusing the segments that it has in common with this one.
    pub fn updated(&self, surface: &Surface, source: &Drawing) -> Self {
        let surface = &surface.with_exactness(surface.is_exact() || source.exact);
        let (shapes, warnings) = (0..source.shapes.len()).map(|index| self.with_copies(surface, source, index)).unzip();
        let drawing = source.with_shapes(shapes);
        let same_settings = drawing.is_traced_like(&self.drawing);
        let mut old: FxHashMap<*const Shape, (&Shape, &Curves)> = (self.drawing.shapes.iter().zip(&self.curves))
            .filter(|_| same_settings)
            .map(|(shape, curves)| (Arc::as_ptr(shape), (&**shape, curves)))
            .collect();
        let kept: Vec<Option<Curves>> =
            drawing.shapes.iter().map(|shape| Some(old.get(&Arc::as_ptr(shape))?.1.clone())).collect();
        drawing.shapes.iter().for_each(|shape| _ = old.remove(&Arc::as_ptr(shape)));
        let known: FxHashMap<_, &Segment> = (old.into_values())
            .flat_map(|(shape, curves)| {
                shape.splines.iter().flat_map(Spline::segments).map(key).zip(curves.iter().flatten())
            })
            .collect();

        let changed = drawing.shapes().zip(&kept).filter(|(_, kept)| kept.is_none());
        let wanted = changed.flat_map(|(shape, _)| shape.splines.iter().flat_map(Spline::segments));
        let unknown: Vec<_> = wanted.filter(|&control| !known.contains_key(&key(control))).collect();
        let verdict = drawing.refine.check_all(unknown.iter().map(|&control| span(surface, control)));
        let trace = |&control: &[SurfacePoint; 4]| {
            step();
            Arc::new(
                verdict.clone().and_then(|()| segment_curve(control).trace(surface, drawing.scheme, drawing.refine)),
            )
        };
        counted_stage("Tracing", unknown.len());
        let mut fresh = unknown.par_iter().map(trace).collect::<Vec<Segment>>().into_iter();
        let mut segment = |control| {
            known
                .get(&key(control))
                .map(|&old| old.clone())
                .or_else(|| fresh.next())
                .expect("each unknown segment was traced")
        };
        let curves = (drawing.shapes().zip(kept))
            .map(|(shape, kept)| {
                kept.unwrap_or_else(|| {
                    Arc::new(shape.splines.iter().map(|s| s.segments().map(&mut segment).collect()).collect())
                })
            })
            .collect();
        Self { source: source.clone(), drawing, warnings, curves, fresh: unknown.len() }
    }

    fn with_copies(&self, surface: &Surface, source: &Drawing, index: usize) -> (Arc<Shape>, Vec<Warning>) {
        let shape = &source.shapes[index];
        if shape.symmetry.is_none() {
            return (shape.clone(), Vec::new());
        }
        let known = self.source.shapes.iter().position(|own| Arc::ptr_eq(own, shape));
        if let Some(known) = known.filter(|_| source.is_traced_like(&self.source)) {
            let warnings = self.warnings[known].iter().map(|warning| warning.clone().of_shape(index));
            return (self.drawing.shapes[known].clone(), warnings.collect());
        }
        let (whole, warnings) = match source.with_copies(surface, index) {
            Ok((whole, distortion)) => (whole, distortion.typed_warnings()),
            Err(error) => {
                (shape.clone(), vec![Warning::new(Code::CopiesFailed, format!("they cannot be made: {error}"))])
            }
        };
        let of_copies = |own: Warning| Warning::new(own.code, format!("the copies of {:?}: {own}", shape.name));
        (whole, warnings.into_iter().map(|warning| of_copies(warning).of_shape(index)).collect())
    }

    /// The drawing as it was given.
    pub fn source(&self) -> &Drawing {
        &self.source
    }

    /// Where the copies of a [symmetry](Shape::symmetry) are clipped, stretched or missing.
    pub fn warnings(&self) -> impl Iterator<Item = &String> {
        self.typed_warnings().map(|warning| &warning.message)
    }

    /// The same, with their codes and shapes.
    pub fn typed_warnings(&self) -> impl Iterator<Item = &Warning> {
        self.warnings.iter().flatten()
    }

    /// The drawing that was traced. The copies of a shape's symmetry follow its own splines.
    pub fn drawing(&self) -> &Drawing {
        &self.drawing
    }

    /// How many segments had to be traced to make this, the others being reused.
    pub fn fresh_segments(&self) -> usize {
        self.fresh
    }

    /// Each segment of a spline, or why it could not be traced. Empty if there is no such spline.
    pub fn segments(&self, at: SplineRef) -> impl Iterator<Item = &Result<Path>> {
        self.curves
            .get(at.shape)
            .and_then(|curves| curves.get(at.spline))
            .into_iter()
            .flatten()
            .map(|segment| &**segment)
    }

    /// Those of [`segments`](Self::segments) that are not [bare](crate::Anchor::bare).
    pub fn stroked_segments(&self, at: SplineRef) -> impl Iterator<Item = &Result<Path>> {
        let anchors = self.drawing.spline(at).into_iter().flat_map(|spline| &spline.anchors);
        self.segments(at).zip(anchors).filter(|(_, anchor)| !anchor.bare).map(|(segment, _)| segment)
    }

    /// A whole spline as one polyline.
    pub fn path(&self, at: SplineRef) -> Result<Path> {
        let mut path = Path::resting(self.drawing.anchor(at.anchor(0))?.point);
        for segment in self.segments(at) {
            path.append(segment.as_ref().map_err(Clone::clone)?);
        }
        Ok(path)
    }

    /// Whether a shape has the very same curves in both.
    pub(super) fn shares_curves(&self, other: &Self, shape: usize) -> bool {
        Arc::ptr_eq(&self.curves[shape], &other.curves[shape])
    }
}
