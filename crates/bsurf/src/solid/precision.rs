//! The lengths below which a solid's detail is lost to the 32-bit floats of its file.

use crate::Surface;

/// In diagonals of the mesh: some thirty roundings, if it lies about the origin.
const SLIVER: f64 = 2e-6;

#[derive(Clone, Copy)]
pub(crate) struct Precision {
    /// A few roundings. Vertices that are nearer than this may as well be one.
    pub grain: f64,
    /// Rounding can turn over a triangle that is lower than this, and triangles may cut into each other as deep.
    pub sliver: f64,
    /// How far a tool reaches past a face, so that it cuts the face and does not just touch it.
    pub margin: f64,
}

impl Precision {
    pub fn of(surface: &Surface) -> Self {
        let [low, high] = surface.bounds().map(|corner| (corner - surface.local_origin()).abs());
        let grain = (0.1 * SLIVER * surface.size()).max(2.0 * low.max(high).max_element() * f64::from(f32::EPSILON));
        let sliver = (SLIVER * surface.size()).max(grain);
        Self { grain, sliver, margin: 10.0 * sliver }
    }
}
