//! Consistent, outward winding, and the shells.

use glam::DVec3;

use super::topology::{FaceId, Mesh};

pub(super) struct Orientation {
    pub flipped: Vec<bool>,
    pub orientable: bool,
    pub shells: usize,
}

/// Faces joined by `across` links, measured as wound like the first of them.
struct Sheet {
    area: f64,
    disagreeing_area: f64,
    volume: f64,
    closed: bool,
    bounds: [DVec3; 2],
}

/// Rewinds faces and fills in `shell_of`.
pub(super) fn orient(mesh: &mut Mesh) -> Orientation {
    let mut sheet_of = vec![u32::MAX; mesh.faces.len()];
    let mut flipped = vec![false; mesh.faces.len()];
    let mut orientable = true;
    let mut sheets = Vec::new();
    for seed in 0..mesh.faces.len() {
        if sheet_of[seed] == u32::MAX {
            sheet_of[seed] = sheets.len() as u32;
            sheets.push(flood(mesh, FaceId(seed as u32), &mut sheet_of, &mut flipped, &mut orientable));
        }
    }
    let turn_over = sheets_to_turn_over(&sheets);
    for ((face, flip), &sheet) in mesh.faces.iter_mut().zip(&mut flipped).zip(&sheet_of) {
        *flip ^= turn_over[sheet as usize];
        if *flip {
            face.corners.swap(1, 2);
            face.across.swap(1, 2);
        }
    }

    let mut parent: Vec<u32> = (0..sheets.len() as u32).collect();
    for pair in mesh.junctions.values().flat_map(|faces| faces.windows(2)) {
        let [a, b] = [pair[0], pair[1]].map(|face| root(&mut parent, sheet_of[face.index()]));
        parent[a.max(b) as usize] = a.min(b);
    }
    sheet_of.iter_mut().for_each(|sheet| *sheet = root(&mut parent, *sheet));
    mesh.shell_of = sheet_of;
    let shells = parent.iter().enumerate().filter(|&(sheet, &up)| sheet == up as usize).count();
    Orientation { flipped, orientable, shells }
}

/// The representative of a set in a union-find forest.
pub(crate) fn root(parent: &mut [u32], mut item: u32) -> u32 {
    while parent[item as usize] != item {
        parent[item as usize] = parent[parent[item as usize] as usize];
        item = parent[item as usize];
    }
    item
}

fn flood(mesh: &Mesh, seed: FaceId, sheet_of: &mut [u32], flipped: &mut [bool], orientable: &mut bool) -> Sheet {
    let origin = mesh.triangle(seed)[0];
    let mut sheet = Sheet { area: 0.0, disagreeing_area: 0.0, volume: 0.0, closed: true, bounds: [origin; 2] };
    let mut stack = vec![seed];
    while let Some(face) = stack.pop() {
        let [a, b, c] = mesh.triangle(face);
        let cross = (b - a).cross(c - a);
        let (flip, area) = (flipped[face.index()], cross.length());
        sheet.area += area;
        sheet.disagreeing_area += if flip { area } else { 0.0 };
        sheet.volume += cross.dot(a - origin) * if flip { -1.0 } else { 1.0 };
        sheet.bounds = [sheet.bounds[0].min(a).min(b).min(c), sheet.bounds[1].max(a).max(b).max(c)];
        for (slot, other) in mesh[face].across.into_iter().enumerate() {
            if other == FaceId::NONE {
                sheet.closed = false;
                continue;
            }
            let (from, to) = mesh[face].opposite(slot);
            let other_flip = flip ^ mesh[other].runs(from, to);
            if sheet_of[other.index()] == u32::MAX {
                sheet_of[other.index()] = sheet_of[seed.index()];
                flipped[other.index()] = other_flip;
                stack.push(other);
            } else if flipped[other.index()] != other_flip {
                *orientable = false;
            }
        }
    }
    sheet
}

/// A closed sheet faces outwards unless it may be a cavity. Others follow most of their area.
fn sheets_to_turn_over(sheets: &[Sheet]) -> Vec<bool> {
    let mut largest: Vec<&Sheet> = sheets.iter().collect();
    largest.sort_by(|a, b| b.area.total_cmp(&a.area));
    largest.truncate(64);
    let is_inside = |inner: &Sheet, outer: &Sheet| {
        inner.bounds[0].cmpgt(outer.bounds[0]).all() && inner.bounds[1].cmplt(outer.bounds[1]).all()
    };
    (sheets.iter())
        .map(|sheet| {
            if sheet.closed && !largest.iter().any(|outer| is_inside(sheet, outer)) {
                sheet.volume < 0.0
            } else {
                sheet.disagreeing_area > sheet.area / 2.0
            }
        })
        .collect()
}
