//! A drawing's curves, kept from one edit to the next.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{AnchorRef, Drawing, Shape, SplineRef};
use crate::curve::{Spline, segment_curve};
use crate::{Path, Result, Surface, SurfacePoint};

type Segment = Arc<Result<Path>>;
/// The segments of each spline of a shape.
type Curves = Arc<Vec<Vec<Segment>>>;

/// A drawing together with the polyline of each of its segments.
#[derive(Clone, Debug, Default)]
pub struct Traced {
    drawing: Drawing,
    curves: Vec<Curves>,
    fresh: usize,
}

fn key(control: [SurfacePoint; 4]) -> [(u32, [u64; 3]); 4] {
    control.map(|point| (point.face.0, point.bary.to_array().map(f64::to_bits)))
}

impl Traced {
    /// Traces every segment, in parallel.
    pub fn new(surface: &Surface, drawing: &Drawing) -> Self {
        Self::default().updated(surface, drawing)
    }

    /// Traces `drawing`, reusing the segments that it has in common with this one.
    pub fn updated(&self, surface: &Surface, drawing: &Drawing) -> Self {
        let same_settings = (drawing.scheme, drawing.refine) == (self.drawing.scheme, self.drawing.refine);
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
        let trace = |&control: &[SurfacePoint; 4]| {
            Arc::new(segment_curve(control).trace(surface, drawing.scheme, drawing.refine))
        };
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
        Self { drawing: drawing.clone(), curves, fresh: unknown.len() }
    }

    /// The drawing that was traced.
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

    /// The segments that moved much further since `earlier` than their control points did.
    /// Splines that gained or lost anchors in between are not compared.
    pub fn jumps_since(&self, surface: &Surface, earlier: &Self) -> Vec<AnchorRef> {
        let mut jumps = Vec::new();
        let shapes = self.drawing.shapes().zip(earlier.drawing.shapes()).enumerate();
        for (shape, (new, old)) in
            shapes.filter(|&(shape, _)| !Arc::ptr_eq(&self.curves[shape], &earlier.curves[shape]))
        {
            for (spline, (new, old)) in new.splines.iter().zip(&old.splines).enumerate() {
                let at = SplineRef { shape, spline };
                let pairs = self
                    .segments(at)
                    .zip(earlier.segments(at))
                    .enumerate()
                    .filter(|_| new.anchors.len() == old.anchors.len());
                for (index, pair) in pairs {
                    if let (Ok(new_path), Ok(old_path)) = pair
                        && has_jumped(surface, [new_path, old_path], [new.control(index), old.control(index)])
                    {
                        jumps.push(at.anchor(index));
                    }
                }
            }
        }
        jumps
    }
}

fn has_jumped(surface: &Surface, [new, old]: [&Path; 2], [new_control, old_control]: [[SurfacePoint; 4]; 2]) -> bool {
    let apart = |a, b| surface.mesh.chord(a, b).length();
    let moved = new_control.into_iter().zip(old_control).map(|(a, b)| apart(a, b)).fold(0.0, f64::max);
    // In the plane a curve moves no further than its control points. Curvature adds some.
    let allowed = 3.0 * moved + 0.04 * new.length().max(old.length());
    moved > 0.0
        && (1..8).map(|step| f64::from(step) / 8.0).any(|at| apart(new.point_at(at), old.point_at(at)) > allowed)
}
