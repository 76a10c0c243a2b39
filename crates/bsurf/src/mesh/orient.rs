//! Consistent, outward winding, and the shells.

use glam::DVec3;

use super::topology::{FaceId, Mesh};

pub(super) struct Orientation {
    pub flipped: Vec<bool>,
    pub orientable: bool,
    pub shells: usize,
    pub shell_of: Vec<u32>,
}

/// Faces joined by `across` links, measured as wound like the first of them.
struct Sheet {
    origin: DVec3,
    area: f64,
    disagreeing_area: f64,
    volume: f64,
    /// The length of its boundary.
    rim: f64,
    bounds: [DVec3; 2],
}

/// Which faces must be turned over, and the shell of each.
pub(super) fn orient(mesh: &Mesh) -> Orientation {
    let (mut sheet_of, mut flipped, orientable) = find_sheets(mesh);
    let sheets = measure(mesh, &sheet_of, &flipped);
    let turn_over = sheets_to_turn_over(&sheets);
    flipped.iter_mut().zip(&sheet_of).for_each(|(flip, &sheet)| *flip ^= turn_over[sheet as usize]);

    let mut parent: Vec<u32> = (0..sheets.len() as u32).collect();
    for pair in mesh.junctions.values().flat_map(|faces| faces.windows(2)) {
        let [a, b] = [pair[0], pair[1]].map(|face| root(&mut parent, sheet_of[face.index()]));
        parent[a.max(b) as usize] = a.min(b);
    }
    sheet_of.iter_mut().for_each(|sheet| *sheet = root(&mut parent, *sheet));
    let shells = parent.iter().enumerate().filter(|&(sheet, &up)| sheet == up as usize).count();
    Orientation { flipped, orientable, shells, shell_of: sheet_of }
}

/// The representative of a set in a union-find forest.
pub fn root(parent: &mut [u32], mut item: u32) -> u32 {
    while parent[item as usize] != item {
        parent[item as usize] = parent[parent[item as usize] as usize];
        item = parent[item as usize];
    }
    item
}

/// Each face's sheet, whether it is wound against the sheet's first face, and whether that is
/// consistent. Union-find takes the faces in memory order, which is much faster than a flood.
fn find_sheets(mesh: &Mesh) -> (Vec<u32>, Vec<bool>, bool) {
    let mut parent: Vec<u32> = (0..mesh.faces.len() as u32).collect();
    // Against the parent, until the last loop.
    let (mut flipped, mut orientable) = (vec![false; parent.len()], true);
    let top = |parent: &mut [u32], flipped: &mut [bool], mut face: usize| {
        let mut flip = false;
        while parent[face] as usize != face {
            let up = parent[face] as usize;
            (parent[face], flipped[face]) = (parent[up], flipped[face] ^ flipped[up]);
            (flip, face) = (flip ^ flipped[face], parent[face] as usize);
        }
        (face, flip)
    };
    for (index, face) in mesh.faces.iter().enumerate() {
        for (slot, other) in face.across.into_iter().enumerate().filter(|(_, other)| other.index() < index) {
            let (from, to) = face.opposite(slot);
            let [(a, a_flip), (b, b_flip)] = [index, other.index()].map(|face| top(&mut parent, &mut flipped, face));
            let differ = a_flip ^ b_flip ^ mesh[other].runs(from, to);
            if a == b {
                orientable &= !differ;
            } else {
                (parent[a.max(b)], flipped[a.max(b)]) = (a.min(b) as u32, differ);
            }
        }
    }
    // A parent comes before its children, so it already holds its sheet's number.
    let mut sheets = 0;
    for face in 0..parent.len() {
        let up = parent[face] as usize;
        (parent[face], flipped[face]) =
            if up == face { (sheets, false) } else { (parent[up], flipped[face] ^ flipped[up]) };
        sheets += u32::from(up == face);
    }
    (parent, flipped, orientable)
}

fn measure(mesh: &Mesh, sheet_of: &[u32], flipped: &[bool]) -> Vec<Sheet> {
    let mut sheets: Vec<Sheet> = Vec::new();
    for (index, face) in mesh.faces.iter().enumerate() {
        let [a, b, c] = face.corners.map(|vertex| mesh[vertex]);
        if sheet_of[index] as usize == sheets.len() {
            sheets.push(Sheet { origin: a, area: 0.0, disagreeing_area: 0.0, volume: 0.0, rim: 0.0, bounds: [a; 2] });
        }
        let (sheet, cross) = (&mut sheets[sheet_of[index] as usize], (b - a).cross(c - a));
        sheet.area += cross.length();
        sheet.disagreeing_area += if flipped[index] { cross.length() } else { 0.0 };
        sheet.volume += cross.dot(a - sheet.origin) * if flipped[index] { -1.0 } else { 1.0 };
        sheet.bounds = [sheet.bounds[0].min(a.min(b).min(c)), sheet.bounds[1].max(a.max(b).max(c))];
        let open = (0..3).filter(|&slot| face.across[slot] == FaceId::NONE).map(|slot| face.opposite(slot));
        sheet.rim += open.map(|(from, to)| mesh[from].distance(mesh[to])).sum::<f64>();
    }
    sheets
}

impl Sheet {
    /// Whether its holes are too small to matter for which side is out. Whatever closes them has at
    /// most the area of a disc, and changes the volume by at most a cone on that.
    fn is_nearly_closed(&self) -> bool {
        let lid = self.rim * self.rim / (4.0 * std::f64::consts::PI);
        let cone = lid * self.bounds[0].distance(self.bounds[1]) / 3.0;
        self.rim == 0.0 || (lid < 0.05 * self.area / 2.0 && cone < self.volume.abs() / 6.0)
    }

    /// Whether it is to be turned over if it is the outside of something.
    fn looks_inside_out(&self) -> bool {
        if self.is_nearly_closed() { self.volume < 0.0 } else { self.is_mostly_flipped() }
    }

    fn is_mostly_flipped(&self) -> bool {
        self.disagreeing_area > self.area / 2.0
    }
}

/// A sheet that is closed, or nearly, faces outwards. One that may be a cavity stays as the sheet
/// round it does, and others follow most of their area.
fn sheets_to_turn_over(sheets: &[Sheet]) -> Vec<bool> {
    let mut largest: Vec<&Sheet> = sheets.iter().collect();
    largest.sort_by(|a, b| b.area.total_cmp(&a.area));
    largest.truncate(64);
    let is_inside = |inner: &Sheet, outer: &Sheet| {
        inner.bounds[0].cmpgt(outer.bounds[0]).all() && inner.bounds[1].cmplt(outer.bounds[1]).all()
    };
    (sheets.iter())
        .map(|sheet| match largest.iter().find(|outer| is_inside(sheet, outer)) {
            Some(outer) => sheet.is_mostly_flipped() ^ outer.is_mostly_flipped() ^ outer.looks_inside_out(),
            None => sheet.looks_inside_out(),
        })
        .collect()
}
