//! Moving, turning, scaling and mirroring shapes about a point.

use std::sync::Arc;

use glam::{DMat2, DVec2, DVec3};
use rayon::prelude::*;

use super::{Drawing, Shape};
use crate::curve::{Anchor, Spline, keep_smooth, map_anchor};
use crate::error::require;
use crate::placement::Frame;
use crate::{Result, Surface, SurfacePoint};

/// A change of normal coordinates: first the mirror, then the scale, the turn and the move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transform {
    mirror: Option<DVec3>,
    scale: f64,
    angle: f64,
    target: Option<SurfacePoint>,
}

impl Default for Transform {
    fn default() -> Self {
        Self { mirror: None, scale: 1.0, angle: 0.0, target: None }
    }
}

impl Transform {
    /// Also moves the centre to `target`, without turning.
    pub fn moved_to(self, target: SurfacePoint) -> Self {
        Self { target: Some(target), ..self }
    }

    /// Also turns by `angle` radians, anticlockwise as seen from outside.
    pub fn rotated(self, angle: f64) -> Self {
        Self { angle: self.angle + angle, ..self }
    }

    /// Also scales by a positive factor. Stroke widths scale too.
    pub fn scaled(self, factor: f64) -> Self {
        Self { scale: self.scale * factor, ..self }
    }

    /// Also mirrors in the line through the centre along `axis`.
    pub fn mirrored(self, axis: impl Into<DVec3>) -> Self {
        Self { mirror: Some(axis.into()), ..self }
    }
}

/// A point in normal coordinates. Behind a saddle no straight walk reaches it, so it also has the
/// rest of the way from the walk's end, in a frame that points along the walk.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Polar {
    at: DVec2,
    rest: DVec2,
}

/// Shapes held in normal coordinates, so that a drag pays for finding those only once.
#[derive(Clone, Debug)]
pub struct Grip {
    frame: Frame,
    shapes: Vec<(usize, Shape<Polar>)>,
}

impl Grip {
    /// Takes hold of shapes about `centre`.
    pub fn new(surface: &Surface, drawing: &Drawing, shapes: &[usize], centre: SurfacePoint) -> Result<Self> {
        let frame = Frame::new(surface, centre, DVec3::Y);
        let polar = |point| {
            let at = frame.flatten(surface.log(centre, point)?);
            let walk = frame.walk(surface, at)?;
            let rest = Frame::new(surface, walk.point, walk.direction).flatten(surface.log(walk.point, point)?);
            Ok(Polar { at, rest: if rest.length() > 1e-10 * at.length() { rest } else { DVec2::ZERO } })
        };
        let held = (drawing.selection(shapes)?.into_par_iter())
            .map(|index| Ok((index, map_shape(&drawing.shapes[index], 1.0, |anchor| map_anchor(anchor, polar))?)));
        Ok(Self { frame, shapes: held.collect::<Result<_>>()? })
    }

    /// Replaces the held shapes in `drawing` with their transformed originals. Returns how many
    /// control points a boundary stopped short.
    pub fn apply(&self, surface: &Surface, drawing: &mut Drawing, transform: Transform) -> Result<usize> {
        let Transform { mirror, scale, angle, target } = transform;
        require!(scale > 0.0 && scale.is_finite(), "the scale must be positive, not {scale}");
        require!(angle.is_finite(), "the angle must be finite");
        let mut linear = DMat2::from_angle(angle) * scale;
        if let Some(axis) = mirror {
            let along = self.frame.flatten(axis).normalize_or_zero();
            require!(along != DVec2::ZERO, "the mirror's axis {axis} does not point along the surface");
            linear *= DMat2::from_cols(along * (2.0 * along.x) - DVec2::X, along * (2.0 * along.y) - DVec2::Y);
        }
        let frame = match target {
            Some(target) => self.frame.transported(surface, &surface.shortest_path(self.frame.origin, target)?),
            None => self.frame,
        };
        let rest_scale = DVec2::new(if mirror.is_some() { -scale } else { scale }, scale);
        let stopped = std::sync::atomic::AtomicUsize::new(0);
        let place = |Polar { at, rest }| {
            let mut walk = frame.walk(surface, linear * at)?;
            if rest != DVec2::ZERO {
                walk = Frame::new(surface, walk.point, walk.direction).walk(surface, rest * rest_scale)?;
            }
            stopped.fetch_add(usize::from(walk.hit_boundary), std::sync::atomic::Ordering::Relaxed);
            Ok(walk.point)
        };
        let moved: Vec<(usize, Shape)> = (self.shapes.par_iter())
            .map(|(index, shape)| {
                drawing.shape(*index)?;
                Ok((*index, map_shape(shape, scale, |anchor| keep_smooth(surface, map_anchor(anchor, place)?))?))
            })
            .collect::<Result<_>>()?;
        moved.into_iter().for_each(|(index, shape)| drawing.shapes[index] = Arc::new(shape));
        Ok(stopped.into_inner())
    }
}

impl Drawing {
    /// Transforms shapes in normal coordinates about `centre`. Returns how many control points a
    /// boundary stopped short.
    pub fn transform(
        &mut self,
        surface: &Surface,
        shapes: &[usize],
        centre: SurfacePoint,
        transform: Transform,
    ) -> Result<usize> {
        Grip::new(surface, self, shapes, centre)?.apply(surface, self, transform)
    }
}

fn map_shape<P: Copy, Q: Copy>(
    shape: &Shape<P>,
    scale: f64,
    map: impl Fn(Anchor<P>) -> Result<Anchor<Q>>,
) -> Result<Shape<Q>> {
    let spline = |spline: &Spline<P>| {
        Ok(Spline {
            anchors: spline.anchors.iter().map(|&anchor| map(anchor)).collect::<Result<_>>()?,
            closed: spline.closed,
        })
    };
    Ok(shape.with_splines(shape.splines.iter().map(spline).collect::<Result<_>>()?, scale))
}
