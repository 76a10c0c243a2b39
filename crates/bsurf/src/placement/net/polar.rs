//! The map of the b/Surf paper: each control point is reached by a straight walk from the centre.

use glam::{DMat2, DVec2};

use super::{Grid, Net};
use crate::curve::flat::{self, Cubic, cubic_point};
use crate::curve::{keep_smooth, map_anchor};
use crate::placement::terrain::bridge::Terrain;
use crate::placement::terrain::frame::Frame;
use crate::placement::terrain::glide::walk;
use crate::placement::terrain::pose::Pose;
use crate::{Anchor, Result, Spline, Surface, SurfacePoint};

/// A segment is split into parts no longer than this share of the art if the surface bends it...
const LONGEST: f64 = 1.0 / 10.0;
/// ...by more than this share of the art.
const STRAY: f64 = 2e-4;

/// Flat places are in the mesh's units, about the frame's origin.
pub(crate) struct PolarMap<'a> {
    pub surface: &'a Surface,
    pub frame: Frame,
    /// The art's longer side.
    pub size: f64,
}

impl PolarMap<'_> {
    fn point(&self, flat: DVec2, stopped: &mut usize) -> Result<SurfacePoint> {
        let walk = self.frame.walk(self.surface, flat)?;
        *stopped += usize::from(walk.hit_boundary);
        Ok(walk.point)
    }

    /// Adds to `stopped` the control points that a boundary stopped short.
    pub fn spline(&self, mut flat: Spline<DVec2>, stopped: &mut usize) -> Result<Spline> {
        // Segments before `splitting` are parts of one that was bent, and are not tested again.
        let (mut index, mut splitting) = (0, 0);
        while index < flat.segment_count() {
            let control = flat.control(index);
            let is_short = flat::polygon_length(control) <= LONGEST * self.size;
            if is_short || (index >= splitting && self.is_flat_under(control)?) {
                index += 1;
                continue;
            }
            splitting = splitting.max(index + 1) + 1;
            let [_, after, before, point] = flat::part(control, 0.0, 0.5);
            let [_, onward, last, _] = flat::part(control, 0.5, 1.0);
            let next = flat.next(index);
            flat.anchors[index].after = after;
            flat.anchors[next].before = last;
            let middle = Anchor::new(before, point, onward, !flat::is_line(control));
            flat.anchors.insert(index + 1, Anchor { bare: flat.anchors[index].bare, ..middle });
        }
        let mut place = |anchor| keep_smooth(self.surface, map_anchor(anchor, |point| self.point(point, stopped))?);
        Ok(Spline::new(flat.anchors.iter().map(|&anchor| place(anchor)).collect::<Result<Vec<_>>>()?, flat.closed))
    }

    /// Whether the map is as good as affine along a segment, so that its control points say all.
    fn is_flat_under(&self, control: Cubic) -> Result<bool> {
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

    /// The map's image of a grid, to measure its stretch by.
    pub fn net(&self, terrain: &Terrain, bounds: [DVec2; 2]) -> Net {
        let grid = Grid::new(bounds, Grid::step_for(bounds), DVec2::splat(0.5));
        let origin = Pose::on(terrain.mesh, self.frame.origin, self.frame.right);
        let poses = grid.nodes().map(|node| walk(terrain.mesh, &origin, (node.as_dvec2() - grid.origin) * grid.step));
        Net::measure(terrain, grid, poses.collect(), false)
    }
}

/// A point in normal coordinates. Behind a saddle no straight walk reaches it, so it also has the
/// rest of the way from the walk's end, in a frame that points along the walk.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Polar {
    at: DVec2,
    rest: DVec2,
}

impl Polar {
    pub fn new(surface: &Surface, frame: &Frame, point: SurfacePoint) -> Result<Self> {
        let at = frame.flatten(surface.log(frame.origin, point)?);
        let walk = frame.walk(surface, at)?;
        let rest = Frame::new(surface, walk.point, walk.direction).flatten(surface.log(walk.point, point)?);
        Ok(Self { at, rest: if rest.length() > 1e-10 * at.length() { rest } else { DVec2::ZERO } })
    }

    /// The point about another frame after a similarity, and whether a boundary stopped it short.
    pub fn placed(self, surface: &Surface, frame: &Frame, linear: DMat2) -> Result<(SurfacePoint, bool)> {
        let mut walk = frame.walk(surface, linear * self.at)?;
        if self.rest != DVec2::ZERO {
            let scale = linear.x_axis.length();
            let rest = self.rest * DVec2::new(scale.copysign(linear.determinant()), scale);
            walk = Frame::new(surface, walk.point, walk.direction).walk(surface, rest)?;
        }
        Ok((walk.point, walk.hit_boundary))
    }
}
