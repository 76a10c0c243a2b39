//! Raising and engraving regions.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::normals::{Normals, mitre};
use super::terraces::{Terraces, wall};
use crate::error::require;
use crate::mesh::triangle;
use crate::region::{ENCLOSES_NOTHING, NO_TRIANGLE, Regions};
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
        self.emboss_in_steps(surface, height, |_| 1.0)
    }

    /// As [`emboss`](Self::emboss), where the uppermost outline sets the `share` of the height.
    pub(crate) fn emboss_in_steps(
        &self,
        surface: &Surface,
        height: f64,
        share: impl Fn(usize) -> f64,
    ) -> Result<Embossed> {
        let (whole, across) = (self.mesh(), &self.embedding.across);
        let height_at = |triangle: usize| self.covering(triangle).last().map_or(0.0, |&top| share(top) * height);
        let raised: Vec<usize> = (0..across.len()).filter(|&triangle| height_at(triangle) != 0.0).collect();
        let heights: Vec<f64> = raised.iter().map(|&triangle| height_at(triangle)).collect();
        let greatest = heights.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(height);
        require!(
            height != 0.0 && greatest.abs() <= 10.0 * surface.size(),
            "the height must not be zero, nor over ten times the mesh's size: {greatest}"
        );
        if let Some(outline) = self.unfillable().first() {
            return Err(Error::Region(format!("outline {outline} {ENCLOSES_NOTHING}")));
        }
        if raised.is_empty() {
            return Err(Error::Region("there is nothing to emboss: no shape with a relief encloses any area".into()));
        }
        let neighbour = |triangle: usize, slot: usize| {
            Some(across[triangle][slot]).filter(|&other| other != NO_TRIANGLE).map(|other| other as usize)
        };
        let terraces = Terraces::new(&whole.triangles, &raised, &heights, neighbour);
        let directions = self.directions(surface, &raised, &terraces, greatest.abs());

        let mut mesh = whole.clone();
        let first_top = mesh.positions.len() as u32;
        for (top, direction) in terraces.tops.iter().zip(directions) {
            mesh.positions.push(whole.positions[top.foot as usize] + direction * top.height);
        }
        for ((&triangle, tops), &own) in raised.iter().zip(&terraces.corners).zip(&heights) {
            mesh.triangles[triangle] = tops.map(|top| first_top + top);
            for slot in 0..3 {
                let beside = neighbour(triangle, slot).map(height_at).filter(|beside| beside / own < 1.0);
                let Some(beside) = beside else { continue };
                let column = |corner: usize| {
                    let is_in_wall = |&top: &u32| (terraces.tops[top as usize].height - beside) * own.signum() >= 0.0;
                    let above = terraces.column(tops[corner]).take_while(is_in_wall);
                    let foot = (beside / own <= 0.0).then_some(whole.triangles[triangle][corner]);
                    above.map(|top| first_top + top).chain(foot).collect::<Vec<_>>()
                };
                wall(&column((slot + 1) % 3), &column((slot + 2) % 3), &mut mesh.triangles);
            }
        }
        let warnings = warnings(surface, whole, &mesh, &raised, &heights, height);
        drop_unused_vertices(&mut mesh);
        keep_apart(&mut mesh.positions, surface.size());
        Ok(Embossed { mesh, warnings })
    }

    /// The way from its foot to each top, for a height of one. The tops of a column share it.
    fn directions(&self, surface: &Surface, raised: &[usize], terraces: &Terraces, radius: f64) -> Vec<DVec3> {
        let count = terraces.tops.len();
        let base = |top: u32| terraces.column(top).last().unwrap_or(top) as usize;
        let (mesh, embedding) = (&surface.mesh, &self.embedding);
        let mut faces: Vec<usize> = raised.iter().map(|&triangle| embedding.source[triangle].index()).collect();
        faces.sort_unstable();
        faces.dedup();
        let normals = Normals::new(mesh, faces, radius);
        let mut sides: Vec<Vec<DVec3>> = vec![Vec::new(); count];
        for (&triangle, top) in raised.iter().zip(&terraces.corners) {
            for (slot, &top) in top.iter().enumerate() {
                let normal = normals.at(self.corner(mesh, triangle, slot));
                let known = &mut sides[base(top)];
                if known.iter().all(|known| known.dot(normal) < 0.9999) {
                    known.push(normal);
                }
            }
        }
        (0..count as u32).map(|top| mitre(&sides[base(top)])).collect()
    }
}

fn warnings(
    surface: &Surface,
    before: &TriangleMesh,
    after: &TriangleMesh,
    raised: &[usize],
    heights: &[f64],
    height: f64,
) -> Vec<String> {
    let (mut total, mut folded, mut probed, mut blocked, mut nearest) = (0.0, 0.0, 0.0, 0.0, f64::INFINITY);
    for (index, &triangle) in raised.iter().enumerate() {
        let (foot, top) = (before.corners(triangle), after.corners(triangle));
        let (Some(normal), area) = (triangle::normal(foot), triangle::area(foot)) else { continue };
        total += area;
        folded += if triangle::normal(top).is_some_and(|turned| turned.dot(normal) < 0.0) { area } else { 0.0 };
        if index % raised.len().div_ceil(4000) == 0 {
            let (from, way) = (foot.iter().sum::<DVec3>() / 3.0, normal * heights[index].signum());
            let hit = surface
                .raycast(from + way * (1e-6 * surface.size()), way)
                .map(|hit| surface.position(hit).distance(from));
            probed += area;
            if let Some(distance) = hit.filter(|&distance| distance <= heights[index].abs()) {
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
