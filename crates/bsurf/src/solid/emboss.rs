//! Raising and engraving regions.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::normals::{Normals, mitre};
use crate::error::require;
use crate::mesh::{VertexId, triangle};
use crate::region::{ENCLOSES_NOTHING, NO_TRIANGLE, Regions, split_vertices};
use crate::{Error, Result, Surface, TriangleMesh};

/// The share of the raised area that must fold or collide before that is worth a warning.
const NOTABLE: f64 = 0.005;

/// A mesh with its regions raised or engraved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Embossed {
    /// Watertight and wound alike if the surface was, also after rounding to 32-bit floats.
    pub mesh: TriangleMesh,
    /// Where the height is too great for the surface, so that the mesh cuts through itself.
    pub warnings: Vec<String>,
}

impl Regions {
    /// Moves everything that an outline encloses by `height` along smoothed normals, outwards if
    /// it is positive, and adds side walls. `surface` is the one that the regions were made on.
    pub fn emboss(&self, surface: &Surface, height: f64) -> Result<Embossed> {
        require!(
            height != 0.0 && height.abs() <= 10.0 * surface.size(),
            "the height must not be zero, nor over ten times the mesh's size: {height}"
        );
        if let Some(outline) = self.unfillable().first() {
            return Err(Error::Region(format!("outline {outline} {ENCLOSES_NOTHING}")));
        }
        let (whole, across) = (self.mesh(), &self.embedding.across);
        let is_raised = |triangle: usize| !self.covering(triangle).is_empty();
        let raised: Vec<usize> = (0..across.len()).filter(|&triangle| is_raised(triangle)).collect();
        if raised.is_empty() {
            return Err(Error::Region("there is nothing to emboss: no shape encloses any area".into()));
        }
        let neighbour = |triangle: usize, slot: usize| {
            Some(across[triangle][slot]).filter(|&other| other != NO_TRIANGLE).map(|other| other as usize)
        };
        // Regions that touch at a point get a top vertex each, so that no wall edge has four faces.
        let (tops, feet) = split_vertices(&raised, |triangle| whole.triangles[triangle], neighbour);
        let offsets = self.offsets(surface, &raised, &tops, feet.len(), height);

        let mut mesh = whole.clone();
        let first_top = mesh.positions.len() as u32;
        mesh.positions.extend(feet.iter().zip(&offsets).map(|(&foot, offset)| whole.positions[foot as usize] + offset));
        for (&triangle, top) in raised.iter().zip(&tops) {
            let (foot, top) = (whole.triangles[triangle], top.map(|number| first_top + number));
            mesh.triangles[triangle] = top;
            for slot in (0..3).filter(|&slot| neighbour(triangle, slot).is_some_and(|other| !is_raised(other))) {
                let (a, b) = ((slot + 1) % 3, (slot + 2) % 3);
                mesh.triangles.extend([[foot[a], foot[b], top[b]], [foot[a], top[b], top[a]]]);
            }
        }
        let warnings = warnings(surface, whole, &mesh, &raised, height);
        drop_unused_vertices(&mut mesh);
        keep_apart(&mut mesh.positions, surface.size());
        Ok(Embossed { mesh, warnings })
    }

    /// How far each top vertex is from its foot.
    fn offsets(&self, surface: &Surface, raised: &[usize], tops: &[[u32; 3]], count: usize, height: f64) -> Vec<DVec3> {
        let (mesh, embedding) = (&surface.mesh, &self.embedding);
        let mut faces: Vec<usize> = raised.iter().map(|&triangle| embedding.source[triangle].index()).collect();
        faces.sort_unstable();
        faces.dedup();
        let normals = Normals::new(mesh, faces, height.abs());
        let mut sides: Vec<Vec<DVec3>> = vec![Vec::new(); count];
        for (&triangle, top) in raised.iter().zip(tops) {
            let face = embedding.source[triangle];
            for (vertex, &top) in embedding.mesh.triangles[triangle].into_iter().zip(top) {
                let normal = normals.at(match (vertex as usize).checked_sub(mesh.vertices.len()) {
                    Some(added) => mesh.share(embedding.added[added], face).expect("a triangle lies in its face"),
                    None => mesh.vertex_point(face, VertexId(vertex)),
                });
                if sides[top as usize].iter().all(|known| known.dot(normal) < 0.9999) {
                    sides[top as usize].push(normal);
                }
            }
        }
        sides.iter().map(|normals| mitre(normals) * height).collect()
    }
}

fn warnings(
    surface: &Surface,
    before: &TriangleMesh,
    after: &TriangleMesh,
    raised: &[usize],
    height: f64,
) -> Vec<String> {
    let (mut total, mut folded, mut probed, mut blocked, mut nearest) = (0.0, 0.0, 0.0, 0.0, f64::INFINITY);
    for (index, &triangle) in raised.iter().enumerate() {
        let (foot, top) = (before.corners(triangle), after.corners(triangle));
        let (Some(normal), area) = (triangle::normal(foot), triangle::area(foot)) else { continue };
        total += area;
        folded += if triangle::normal(top).is_some_and(|turned| turned.dot(normal) < 0.0) { area } else { 0.0 };
        if index % raised.len().div_ceil(4000) == 0 {
            let (from, way) = (foot.iter().sum::<DVec3>() / 3.0, normal * height.signum());
            let hit = surface
                .raycast(from + way * (1e-6 * surface.size()), way)
                .map(|hit| surface.position(hit).distance(from));
            probed += area;
            if let Some(distance) = hit.filter(|&distance| distance <= height.abs()) {
                (blocked, nearest) = (blocked + area, nearest.min(distance));
            }
        }
    }
    let mut warnings = Vec::new();
    if folded > NOTABLE * total {
        let share = 100.0 * folded / total;
        warnings.push(format!(
            "a height of {height} is too great for the curvature here: {share:.1}% of the embossed area folds over"
        ));
    }
    if blocked > NOTABLE * probed {
        let share = 100.0 * blocked / probed;
        let (effect, gap) =
            if height < 0.0 { ("breaks through the wall", "thickness") } else { ("runs into the mesh", "clearance") };
        warnings.push(format!(
            "a height of {height} {effect} on {share:.1}% of the embossed area; the least {gap} is {nearest:.3e}"
        ));
    }
    warnings
}

fn drop_unused_vertices(mesh: &mut TriangleMesh) {
    let mut new_index = vec![u32::MAX; mesh.positions.len()];
    mesh.triangles.iter().flatten().for_each(|&vertex| new_index[vertex as usize] = 0);
    let mut kept = 0;
    for (vertex, index) in new_index.iter_mut().enumerate().filter(|entry| *entry.1 == 0) {
        (mesh.positions[kept], *index) = (mesh.positions[vertex], kept as u32);
        kept += 1;
    }
    mesh.positions.truncate(kept);
    mesh.triangles.iter_mut().flatten().for_each(|vertex| *vertex = new_index[*vertex as usize]);
}

/// STL has no indices, so readers merge vertices that round alike, and that would pinch the mesh.
/// Of two such vertices the later is moved by a few roundings.
fn keep_apart(positions: &mut [DVec3], size: f64) {
    // Common readers also merge on a grid of 1e-8.
    let grid = if size > 1e-4 { 1e-8 } else { size * 1e-8 };
    let mut taken = FxHashSet::with_capacity_and_hasher(positions.len(), Default::default());
    for position in positions {
        let (home, step) = (*position, (position.abs().max_element() * f64::from(f32::EPSILON)).max(2.0 * grid));
        let mut attempt = 0.0_f64;
        while !taken.insert(((position.as_vec3().as_dvec3() / grid).round() + 0.0).to_array().map(f64::to_bits)) {
            attempt += 1.0;
            let scatter = (DVec3::new(0.819_172_513, 0.671_043_607, 0.549_700_478) * attempt).fract() * 2.0 - 1.0;
            *position = home + scatter * step * attempt.sqrt();
        }
    }
}
