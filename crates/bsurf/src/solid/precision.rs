//! The lengths below which a solid's detail is lost to the 32-bit floats of its file.

use crate::Surface;

/// In diagonals of a solid: some thirty roundings, if it lies about the origin.
const SLIVER: f64 = 2e-6;

#[derive(Clone, Copy)]
pub(crate) struct Precision {
    /// Rounding can turn over a triangle that is lower than this, and triangles may cut into each other as deep.
    pub sliver: f64,
    /// How far a tool reaches past a face, so that it cuts the face and does not just touch it.
    pub margin: f64,
}

impl Precision {
    pub fn of(surface: &Surface) -> Self {
        let sliver = Self::sliver(surface, surface.size());
        Self { sliver, margin: 10.0 * sliver }
    }

    /// For a solid of this size that is made from the surface. A boolean's lattice is too coarse for much less than a tenth.
    pub fn of_part(surface: &Surface, size: f64) -> Self {
        Self { sliver: Self::sliver(surface, size.clamp(0.1 * surface.size(), surface.size())), ..Self::of(surface) }
    }

    fn sliver(surface: &Surface, size: f64) -> f64 {
        let [low, high] = surface.bounds().map(|corner| (corner - surface.local_origin()).abs());
        (SLIVER * size).max(2.0 * low.max(high).max_element() * f64::from(f32::EPSILON))
    }
}
