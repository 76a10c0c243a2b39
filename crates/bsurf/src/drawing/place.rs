//! Putting flat art on a surface, by the polar coordinates of its control points.

use std::ops::{Add, Mul};
use std::sync::Arc;

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::{Art, Drawing};
use crate::curve::{Anchor, Spline, halves, keep_smooth, map_anchor};
use crate::error::require;
use crate::placement::site::Stance;
use crate::placement::{Frame, site};
use crate::{Error, Result, Surface, SurfacePoint};

/// A segment is split into parts no longer than this share of the art if the surface bends it...
const LONGEST: f64 = 1.0 / 10.0;
/// ...by more than this share of the art.
const STRAY: f64 = 2e-4;
/// The largest art, in diagonals of the mesh.
const MAX_SIZE: f64 = 100.0;

/// Where art goes. Whatever is left out is chosen so that it shows and fits.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// Where the centre of the art's bounding box goes.
    pub at: Option<SurfacePoint>,
    /// The direction in space that its top turns towards. By default that is the model's vertical,
    /// or its back where the surface is level.
    pub up: Option<DVec3>,
    /// Whether the model's vertical is z, not y. Only the defaults depend on it.
    pub z_up: bool,
    /// The length of the bounding box's longer side.
    pub size: Option<f64>,
    /// A further turn in radians, anticlockwise as seen from outside.
    pub angle: f64,
}

/// Art on a surface.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Placed {
    /// The art as ordinary splines.
    pub drawing: Drawing,
    /// Where its centre is.
    pub at: SurfacePoint,
    /// The length of its longer side.
    pub size: f64,
    /// How many control points a boundary of the mesh stopped short.
    pub stopped_points: usize,
}

impl Art {
    /// The least and greatest corner of the curves' bounding box, without stroke widths.
    pub fn bounds(&self) -> Option<[DVec2; 2]> {
        let splines = self.shapes().flat_map(|shape| &shape.splines);
        let anchors = splines.clone().flat_map(|spline| spline.anchors.iter().map(|anchor| anchor.point));
        let points = anchors.chain(splines.flat_map(Spline::segments).flat_map(extremes));
        points.map(|point| [point; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    /// Maps the control points on to a surface, so that the art is not mirrored from outside.
    pub fn place(&self, surface: &Surface, placement: Placement) -> Result<Placed> {
        let bounds = self.bounds().filter(|[low, high]| (high - low).max_element() > 0.0 && (high - low).is_finite());
        let [low, high] = bounds.ok_or_else(|| Error::InvalidArgument("the art has no curves to place".into()))?;
        let is_valid = placement.up.is_none_or(|up| up.try_normalize().is_some());
        require!(is_valid && placement.angle.is_finite(), "the up direction must be finite and not zero");
        let (extent, stance) = ((high - low).max_element(), Stance { up: placement.up, z_up: placement.z_up });
        let (turn, half) = (DVec2::from_angle(placement.angle), (high - low) / (2.0 * extent));
        let at = placement.at.map_or_else(|| site::best_site(surface, stance, half), Ok)?;
        let frame = stance.frame(surface, at);
        let size = placement.size.map_or_else(|| site::fitting_size(surface, &frame, half, turn), Ok)?;
        require!(size > 0.0 && size.is_finite(), "the size must be positive, not {size}");
        require!(
            size <= MAX_SIZE * surface.size(),
            "a size of {size} is past the limit of {MAX_SIZE} times the mesh's diagonal"
        );

        let map = Map { surface, frame, centre: low.midpoint(high), turn: turn * (size / extent), extent, size };
        let shapes: Vec<_> = (self.shapes.par_iter())
            .map(|shape| {
                let mut stopped = 0;
                let splines =
                    shape.splines.iter().map(|spline| map.spline(spline, &mut stopped)).collect::<Result<_>>()?;
                Ok((Arc::new(shape.with_splines(splines, size / extent)), stopped))
            })
            .collect::<Result<_>>()?;
        let stopped_points = shapes.iter().map(|entry| entry.1).sum();
        let drawing = Drawing {
            shapes: shapes.into_iter().map(|entry| entry.0).collect(),
            scheme: self.scheme,
            refine: self.refine,
        };
        Ok(Placed { drawing, at, size, stopped_points })
    }
}

struct Map<'a> {
    surface: &'a Surface,
    frame: Frame,
    centre: DVec2,
    /// Rotation and scale, as a complex number.
    turn: DVec2,
    extent: f64,
    size: f64,
}

impl Map<'_> {
    fn point(&self, flat: DVec2, stopped: &mut usize) -> Result<SurfacePoint> {
        let walk = self.frame.walk(self.surface, self.turn.rotate(flat - self.centre))?;
        *stopped += usize::from(walk.hit_boundary);
        Ok(walk.point)
    }

    fn spline(&self, flat: &Spline<DVec2>, stopped: &mut usize) -> Result<Spline> {
        let mut flat = flat.clone();
        // Segments before `splitting` are parts of one that was bent, and are not tested again.
        let (mut index, mut splitting) = (0, 0);
        while index < flat.segment_count() {
            let control = flat.control(index);
            let is_short =
                control.windows(2).map(|side| side[0].distance(side[1])).sum::<f64>() <= LONGEST * self.extent;
            if is_short || (index >= splitting && self.is_flat_under(control)?) {
                index += 1;
                continue;
            }
            splitting = splitting.max(index + 1) + 1;
            let [[_, after, before, point], [_, onward, last, _]] = halves(control);
            let (next, is_line) = (flat.next(index), control[0] == control[1] && control[2] == control[3]);
            (flat.anchors[index].after, flat.anchors[next].before) = (after, last);
            flat.anchors.insert(
                index + 1,
                if is_line { Anchor::corner(point) } else { Anchor::new(before, point, onward, true) },
            );
        }
        let anchors = flat
            .anchors
            .iter()
            .map(|&anchor| keep_smooth(self.surface, map_anchor(anchor, |point| self.point(point, stopped))?));
        Ok(Spline { anchors: anchors.collect::<Result<_>>()?, closed: flat.closed })
    }

    /// Whether the map is as good as affine along a segment, so that its control points say all.
    fn is_flat_under(&self, control: [DVec2; 4]) -> Result<bool> {
        let mapped = |flat: DVec2| self.point(flat, &mut 0).map(|point| self.surface.position(point));
        let [a, b, c, d] = control.map(mapped);
        let in_space = [a?, b?, c?, d?];
        for t in [0.35, 0.7] {
            if mapped(cubic_point(control, t))?.distance(cubic_point(in_space, t)) > STRAY * self.size {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn cubic_point<V: Add<Output = V> + Mul<f64, Output = V>>([a, b, c, d]: [V; 4], t: f64) -> V {
    let s = 1.0 - t;
    a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
}

/// The points inside a flat cubic at which x or y turns back.
fn extremes(control: [DVec2; 4]) -> impl Iterator<Item = DVec2> {
    let roots = (0..2).flat_map(move |axis| {
        let [p, q, r, s] = control.map(|point| point[axis]);
        let (a, b, c) = (s - p + 3.0 * (q - r), 2.0 * (p - 2.0 * q + r), q - p);
        let half = -(b + (b * b - 4.0 * a * c).sqrt().copysign(b)) / 2.0;
        [half / a, c / half]
    });
    roots.filter(|t| (0.0..1.0).contains(t)).map(move |t| cubic_point(control, t))
}
