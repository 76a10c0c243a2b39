//! Putting flat art on a surface, by the polar coordinates of its control points.

use std::sync::Arc;

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::frame::Frame;
use super::transform::{keep_smooth, map_anchor};
use super::{Anchor, Art, Drawing, Spline, site};
use crate::error::require;
use crate::{Bezier, Error, Result, Scheme, Surface, SurfacePoint};

/// A segment longer than this share of the art is halved if it strays from its mapped self...
const LONGEST: f64 = 1.0 / 12.0;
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
    /// The direction in space that its top turns towards; y by default.
    pub up: Option<DVec3>,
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
        let (extent, up) = ((high - low).max_element(), placement.up.unwrap_or(DVec3::Y));
        require!(
            up.try_normalize().is_some() && placement.angle.is_finite(),
            "the up direction must be finite and not zero"
        );
        let (turn, half) = (DVec2::from_angle(placement.angle), (high - low) / (2.0 * extent));
        let at = placement.at.map_or_else(|| site::best_site(surface, up, half), Ok)?;
        let frame = Frame::new(surface, at, up);
        let size = placement.size.map_or_else(|| site::fitting_size(surface, &frame, half, turn), Ok)?;
        require!(size > 0.0 && size.is_finite(), "the size must be positive, not {size}");
        require!(
            size <= MAX_SIZE * surface.size(),
            "a size of {size} is past the limit of {MAX_SIZE} times the mesh's diagonal"
        );

        let map = Map {
            surface,
            frame,
            centre: low.midpoint(high),
            turn: turn * (size / extent),
            extent,
            size,
            scheme: self.scheme,
        };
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
    scheme: Scheme,
}

impl Map<'_> {
    fn point(&self, flat: DVec2, stopped: &mut usize) -> Result<SurfacePoint> {
        let walk = self.frame.walk(self.surface, self.turn.rotate(flat - self.centre))?;
        *stopped += usize::from(walk.hit_boundary);
        Ok(walk.path.end())
    }

    fn spline(&self, flat: &Spline<DVec2>, stopped: &mut usize) -> Result<Spline> {
        let mut flat = flat.clone();
        let mut index = 0;
        while index < flat.segment_count() {
            let control = flat.control(index);
            if self.keeps_its_shape(control)? {
                index += 1;
                continue;
            }
            let ([_, after, before, point], [_, onward, last, _]) = halves(control);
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

    fn keeps_its_shape(&self, control: [DVec2; 4]) -> Result<bool> {
        if control.windows(2).map(|side| side[0].distance(side[1])).sum::<f64>() <= LONGEST * self.extent {
            return Ok(true);
        }
        let [a, b, c, d] = control.map(|point| self.point(point, &mut 0));
        let evaluate = Bezier::new([a?, b?, c?, d?])?.evaluator(self.surface, self.scheme)?;
        for t in [0.3, 0.7] {
            let wanted = self.point(flat_point(control, t), &mut 0)?;
            if self.surface.mesh.chord(evaluate(t).point, wanted).length() > STRAY * self.size {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn flat_point([a, b, c, d]: [DVec2; 4], t: f64) -> DVec2 {
    let s = 1.0 - t;
    a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
}

fn halves([a, b, c, d]: [DVec2; 4]) -> ([DVec2; 4], [DVec2; 4]) {
    let [ab, bc, cd] = [a.midpoint(b), b.midpoint(c), c.midpoint(d)];
    let [abc, bcd] = [ab.midpoint(bc), bc.midpoint(cd)];
    ([a, ab, abc, abc.midpoint(bcd)], [abc.midpoint(bcd), bcd, cd, d])
}

/// The points inside a flat cubic at which x or y turns back.
fn extremes(control: [DVec2; 4]) -> impl Iterator<Item = DVec2> {
    let roots = (0..2).flat_map(move |axis| {
        let [p, q, r, s] = control.map(|point| point[axis]);
        let (a, b, c) = (s - p + 3.0 * (q - r), 2.0 * (p - 2.0 * q + r), q - p);
        let half = -(b + (b * b - 4.0 * a * c).sqrt().copysign(b)) / 2.0;
        [half / a, c / half]
    });
    roots.filter(|t| (0.0..1.0).contains(t)).map(move |t| flat_point(control, t))
}
