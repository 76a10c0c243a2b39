//! Where the surface has so much detail within a cell that the map cannot tell the best way through it.

use glam::{DVec3, IVec3};
use rustc_hash::FxHashMap;

use crate::Path;
use crate::mesh::Mesh;

/// The side of a box, over the root of the surface's area.
const SIDE: f64 = 0.0474;
/// A vertex on a boundary or a junction counts as one with this excess angle, and no other counts for more.
const SHARPEST: f32 = 0.7;
const SAMPLES: usize = 12;

/// The sum of the vertices' squared excess angles in each box of a grid. Faint noise adds little to that.
pub(crate) struct Roughness {
    boxes: FxHashMap<IVec3, f32>,
    low: DVec3,
    per_side: f64,
}

impl Roughness {
    pub fn new(mesh: &Mesh, area: f64) -> Self {
        let mut roughness =
            Self { boxes: FxHashMap::default(), low: mesh.bounds[0], per_side: (SIDE * area.sqrt()).recip() };
        for vertex in mesh.vertices.iter().filter(|vertex| vertex.excess.is_nan() || vertex.excess.abs() > 0.02) {
            let weight = if vertex.excess.is_finite() { vertex.excess.abs().min(SHARPEST) } else { SHARPEST / 2.0 };
            *roughness.boxes.entry(roughness.key(vertex.position)).or_default() += weight * weight;
        }
        roughness
    }

    fn key(&self, position: DVec3) -> IVec3 {
        ((position - self.low) * self.per_side).as_ivec3()
    }

    /// The roughness that a third of a path has, or more.
    pub fn along(&self, mesh: &Mesh, path: &Path) -> f32 {
        let mut samples: [f32; SAMPLES] = std::array::from_fn(|index| {
            let position = mesh.position(path.point_at((index as f64 + 0.5) / SAMPLES as f64));
            self.boxes.get(&self.key(position)).copied().unwrap_or(0.0)
        });
        *samples.select_nth_unstable_by(2 * SAMPLES / 3, f32::total_cmp).1
    }
}
