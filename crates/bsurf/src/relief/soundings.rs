//! The walls under a pocket: whether it breaks through, and how deep to cut through the nearest and no other.

use glam::DVec3;
use rayon::prelude::*;

use crate::Surface;
use crate::control::checkpoint;
use crate::mesh::triangle;
use crate::solid::Precision;
use crate::solid::sweep::{Cell, Sweep};

/// How far past a wall's back a cut goes, as a multiple of its thickness.
const PAST: f64 = 1.25;
/// A point inside a triangle that is on none of its lines of symmetry, as the edges behind it often are.
const INSIDE: DVec3 = DVec3::new(0.29, 0.33, 0.38);

/// What lies under a place, in heights of its stem.
#[derive(Clone, Copy)]
struct Wall {
    thickness: f64,
    /// The air behind it.
    gap: f64,
    /// Whether the ray left by the wall's back, and not by a face at its side.
    has_back: bool,
}

impl Wall {
    /// How deep a cut may go without nearing the next wall.
    fn room(&self) -> f64 {
        self.thickness + self.gap / 2.0
    }
}

/// Shells that overlap or touch are one wall. The ray starts `above` the foot, and goes down.
fn sound(surface: &Surface, foot: DVec3, direction: DVec3, above: f64) -> Option<Wall> {
    checkpoint();
    let (mesh, margin) = (&surface.mesh, Precision::of(surface).margin);
    let mut hits = surface.bvh.hits(mesh, foot + direction * (above + margin), -direction, f64::INFINITY);
    let is_entry = |face| mesh.normal(face).dot(direction) > 0.0;
    // A ray through an edge meets both its faces.
    hits.dedup_by(|a, b| {
        a.1 - b.1 < 1e-6 * margin
            && is_entry(a.0) == is_entry(b.0)
            && mesh.shell_of[a.0.index()] == mesh.shell_of[b.0.index()]
    });
    let mut winding = 0;
    for (index, &(face, along)) in hits.iter().enumerate().skip_while(|(_, hit)| !is_entry(hit.0)) {
        winding += if is_entry(face) { 1 } else { -1 };
        let gap = hits.get(index + 1).map_or(f64::INFINITY, |next| next.1 - along);
        if winding <= 0 && gap > margin {
            let has_back = mesh.normal(face).dot(direction.normalize()) < -0.5;
            return Some(Wall { thickness: along - above - margin, gap, has_back })
                .filter(|wall| wall.thickness > margin);
        }
    }
    None
}

fn inside(sweep: &Sweep, cell: &Cell) -> (DVec3, DVec3) {
    let stems = cell.stems.map(|stem| sweep.stem(stem));
    (triangle::blend(stems.map(|stem| stem.foot), INSIDE), triangle::blend(stems.map(|stem| stem.direction), INSIDE))
}

/// The depths of a cut through the nearest wall.
pub(super) struct Depths {
    /// For each stem.
    pub at_stems: Vec<f64>,
    /// Where it stops in something thick behind the wall, as going through that would cut the next wall too.
    pub stops_short: Option<DVec3>,
}

/// `None` if there is nothing behind the surface.
pub(super) fn depths_through(
    surface: &Surface,
    sweep: &Sweep,
    above: f64,
    is_through: impl Fn(&Cell) -> bool,
) -> Option<Depths> {
    let mut towards = vec![None; sweep.stems.len()];
    for cell in sweep
        .cells
        .iter()
        .filter(|cell| is_through(cell) && cell.stems.iter().all(|&stem| sweep.stem(stem).parent == stem))
    {
        cell.stems.iter().for_each(|&stem| towards[stem as usize] = Some(inside(sweep, cell).0));
    }
    // A ray from the very corner could run down a rim.
    let walls: Vec<Option<Wall>> = (sweep.stems.par_iter().zip(towards))
        .map(|(stem, inside)| sound(surface, stem.foot.lerp(inside?, 1e-3), stem.direction, above))
        .collect();
    let overall = usual_thickness(walls.iter().flatten())?;
    let mut depths = Depths { at_stems: vec![0.0; walls.len()], stops_short: None };
    for mut cells in sweep.reliefs() {
        cells.retain(|&cell| is_through(&sweep.cells[cell]));
        let stems = sweep.stems_of(&cells);
        let own = || stems.iter().filter_map(|&stem| walls[stem as usize].as_ref());
        let in_cells = cells.par_iter().map(|&cell| inside(sweep, &sweep.cells[cell]));
        let between: Vec<Wall> =
            in_cells.filter_map(|(foot, direction)| sound(surface, foot, direction, above)).collect();
        let usual = usual_thickness(own()).unwrap_or(overall);
        let thickest = own().chain(&between).map(|wall| wall.thickness).fold(usual, f64::max);
        let room = own().chain(&between).map(Wall::room).fold(f64::INFINITY, f64::min);
        // A floor that rises and falls would leave spikes in whatever lies between its corners.
        let is_level = thickest < room;
        if !is_level && thickest > PAST * usual {
            depths.stops_short = Some(inside(sweep, &sweep.cells[cells[0]]).0);
        }
        for &stem in &stems {
            let wall = walls[sweep.stem(stem).parent as usize];
            depths.at_stems[stem as usize] = match is_level {
                true => (PAST * thickest).min(room),
                false => (PAST * usual).min(wall.as_ref().map_or(f64::INFINITY, Wall::room)),
            };
        }
    }
    Some(depths)
}

/// The greatest of those that are not many times the median, as that of a rib behind the wall is.
fn usual_thickness<'a>(walls: impl Iterator<Item = &'a Wall>) -> Option<f64> {
    let mut thicknesses: Vec<f64> = walls.map(|wall| wall.thickness).collect();
    thicknesses.sort_by(f64::total_cmp);
    let median = *thicknesses.get(thicknesses.len() / 2)?;
    Some(thicknesses[thicknesses.partition_point(|&own| own <= 3.0 * median) - 1])
}

/// Pockets that are as deep as their wall.
pub(super) struct Breach {
    /// Of their area.
    pub share: f64,
    /// The wall's least thickness, and where that is.
    pub thickness: f64,
    pub place: DVec3,
}

/// `depth` is `None` for the cells that are no pocket, or are meant to go through.
pub(super) fn breach(
    surface: &Surface,
    sweep: &Sweep,
    above: f64,
    depth: impl Fn(&Cell) -> Option<f64> + Sync,
) -> Option<Breach> {
    let measure = |cell: &Cell| {
        let (depth, (foot, direction)) = (depth(cell)?, inside(sweep, cell));
        let wall = sound(surface, foot, direction, above).filter(|wall| wall.has_back && wall.thickness <= depth);
        Some((sweep.area(cell), wall.map(|wall| (wall.thickness, foot))))
    };
    let measured: Vec<_> = sweep.cells.par_iter().filter_map(measure).filter(|&(area, _)| area > 0.0).collect();
    let broken = || measured.iter().filter_map(|&(area, wall)| Some((area, wall?)));
    let share = broken().map(|(area, _)| area).sum::<f64>() / measured.iter().map(|(area, _)| area).sum::<f64>();
    let (thickness, place) = broken().map(|(_, wall)| wall).min_by(|a, b| a.0.total_cmp(&b.0))?;
    (share > 1e-3).then_some(Breach { share, thickness, place })
}

/// Whether a top would lie in a face of the surface, and leave a skin of no thickness or a slit.
pub(super) fn ends_in_a_face(surface: &Surface, sweep: &Sweep, height: impl Fn(&Cell) -> Option<f64> + Sync) -> bool {
    let margin = Precision::of(surface).margin;
    sweep.cells.par_iter().any(|cell| {
        let Some(height) = height(cell) else { return false };
        let (foot, direction) = inside(sweep, cell);
        let is_level = |face| surface.mesh.normal(face).dot(direction.normalize()) < -0.99;
        let start = foot + direction * (height - margin);
        surface.bvh.raycast_among(&surface.mesh, start, direction, 2.0 * margin, is_level).is_some()
    })
}
