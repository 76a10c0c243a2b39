//! Shapes that cover most of their surface, and so must say which side is their inside.

use super::{Drawing, Shape, Traced};
use crate::mesh::boxes::{self, Bounds};
use crate::mesh::{FaceId, triangle};
use crate::region::Side;
use crate::{Result, Surface};

/// A shape that covers less than this share of its shell is never taken for the outside.
const CLEARLY_SMALL: f64 = 0.25;

impl Drawing {
    /// For a shape whose loops have its inside on their left, and whose area is at most `most_area`.
    /// It states its inside only if it must, since then the direction of its splines matters.
    #[doc(hidden)]
    pub fn with_its_inside(&self, surface: &Surface, shape: Shape, most_area: f64) -> Result<Shape> {
        if most_area < CLEARLY_SMALL * least_shell_area(surface, &shape) {
            return Ok(shape);
        }
        let area = Shape { symmetry: None, ..shape.area_and_lines().0 };
        let mut both = Self { scheme: self.scheme, exact: self.exact, ..Self::default() };
        both.add_shape(Shape { inside: None, ..area.clone() });
        both.add_shape(Shape { inside: Some(Side::Left), ..area });
        let regions = Traced::new(surface, &both).fills(surface)?;
        let do_differ = (0..regions.mesh().triangles.len()).any(|triangle| regions.covering(triangle).len() == 1);
        Ok(Shape { inside: do_differ.then_some(Side::Left), ..shape })
    }
}

/// Of the shells that its splines are on.
fn least_shell_area(surface: &Surface, shape: &Shape) -> f64 {
    let areas = surface.shell_areas();
    let starts = shape.splines.iter().filter_map(|spline| spline.anchors.first());
    starts.map(|own| areas[surface.mesh.shell_of[own.point.face.index()] as usize]).fold(f64::INFINITY, f64::min)
}

/// That of the faces whose boxes reach into a box.
pub(super) fn area_near(surface: &Surface, bounds: Bounds) -> f64 {
    let mut area = 0.0;
    let add = |face: usize| area += triangle::area(surface.mesh.triangle(FaceId(face as u32)));
    surface.bvh.search(|node| boxes::overlap(bounds, node), add);
    area
}
