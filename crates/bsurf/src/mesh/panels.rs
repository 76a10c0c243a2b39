//! Panels: the smooth faces of a part, and the rims at which they end.
//!
//! A panel is all that can be reached without crossing a crease. A crease that fades out has the
//! same panel on both sides, so it is no rim.

use crate::control::checkpoint;
use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::rims::{Rim, Rims};
use super::{FaceId, Mesh, root, rounded, triangle};

/// The cosine of the sharpest bend inside a panel, 31°, so that a twelve-sided rod has one side.
const SMOOTH: f32 = 0.857;
/// A face lower than this share of its coordinates has a normal that 32-bit rounding has spoilt.
const SLIVER: f64 = 1e-6;

const EMPTY: [DVec3; 2] = [DVec3::INFINITY, DVec3::NEG_INFINITY];

pub(crate) struct Panel {
    pub area: f64,
    vector_area: DVec3,
    pub bounds: [DVec3; 2],
    /// Whether its creases are mostly rims. On a noisy scan most are not, and the rest are chance.
    pub is_clean: bool,
}

impl Panel {
    /// The mean of its faces' normals.
    pub fn normal(&self) -> DVec3 {
        self.vector_area.normalize_or_zero()
    }

    /// About that of a strip. A square's is 0.7 of its side.
    pub fn width(&self) -> f64 {
        self.area / self.bounds[0].distance(self.bounds[1])
    }

    pub fn is_flat(&self) -> bool {
        self.vector_area.length() > self.area * (1.0 - 1e-6)
    }
}

pub(crate) struct Panels {
    panel_of: Vec<u32>,
    panels: Vec<Panel>,
    /// The rims of clean panels, and the mesh's boundary.
    pub rims: Rims,
    pub shell_bounds: Vec<[DVec3; 2]>,
}

impl Panels {
    pub fn new(mesh: &Mesh) -> Self {
        let normals: Vec<Vec3> =
            (0..mesh.faces.len() as u32).into_par_iter().map(|face| steady_normal(mesh, FaceId(face))).collect();
        let mut creases = bends_over(mesh, &normals, |a, b| a.dot(b) < SMOOTH);
        checkpoint();
        rounded::mark_mouths(mesh, &normals, &mut creases);
        checkpoint();
        let (panel_of, count) = components(mesh, &creases);

        let mut panels = Vec::from_iter((0..count).map(|_| Panel {
            area: 0.0,
            vector_area: DVec3::ZERO,
            bounds: EMPTY,
            is_clean: false,
        }));
        // For each panel: the length of its rims, less twice that of the creases inside it.
        let mut balance = vec![0.0; count];
        let mut rims = Vec::new();
        let mut shell_bounds = Vec::new();
        for (index, face) in mesh.faces.iter().enumerate() {
            checkpoint();
            let id = FaceId(index as u32);
            let corners = mesh.triangle(id);
            let panel = panel_of[index] as usize;
            let vector_area = (corners[1] - corners[0]).cross(corners[2] - corners[0]) / 2.0;
            panels[panel].area += vector_area.length();
            panels[panel].vector_area += vector_area;
            grow(&mut panels[panel].bounds, corners);
            let shell = mesh.shell_of[index] as usize;
            shell_bounds.resize(shell_bounds.len().max(shell + 1), EMPTY);
            grow(&mut shell_bounds[shell], corners);
            for slot in (0..3).filter(|slot| creases[index] >> slot & 1 == 1) {
                let length = corners[(slot + 1) % 3].distance(corners[(slot + 2) % 3]);
                let beyond = face.across[slot];
                if beyond != FaceId::NONE && panel_of[beyond.index()] == panel_of[index] {
                    balance[panel] -= length;
                } else {
                    balance[panel] += length;
                    rims.push(Rim { face: id, slot });
                }
            }
        }
        for (panel, balance) in panels.iter_mut().zip(balance) {
            panel.is_clean = balance >= 0.0;
        }
        rims.retain(|rim| rim.beyond(mesh).is_none() || panels[panel_of[rim.face.index()] as usize].is_clean);
        let rims = Rims::new(mesh, rims, |face| panels[panel_of[face.index()] as usize].area);
        Self { panel_of, panels, rims, shell_bounds }
    }

    /// By their numbers.
    pub fn all(&self) -> &[Panel] {
        &self.panels
    }

    pub fn number(&self, face: FaceId) -> u32 {
        self.panel_of[face.index()]
    }

    pub fn of(&self, face: FaceId) -> &Panel {
        &self.panels[self.number(face) as usize]
    }
}

fn grow([low, high]: &mut [DVec3; 2], [a, b, c]: [DVec3; 3]) {
    *low = low.min(a.min(b).min(c));
    *high = high.max(a.max(b).max(c));
}

/// A face's normal. A sliver takes that of the face along its longest edge.
fn steady_normal(mesh: &Mesh, mut face: FaceId) -> Vec3 {
    let first = face;
    for _ in 0..8 {
        let corners @ [a, b, c] = mesh.triangle(face);
        let cross = (b - a).cross(c - a);
        let (from, to) = triangle::longest_edge(corners);
        let base = corners[from].distance(corners[to]);
        let noise = (SLIVER * a.abs().max_element().max(base)).min(1e-3 * base);
        if cross.length() > noise * base {
            return cross.normalize().as_vec3();
        }
        face = mesh[face].across[3 - from - to];
        if face == FaceId::NONE {
            break;
        }
    }
    mesh.normal(first).as_vec3()
}

/// For each face, a bit for each corner whose opposite edge is a boundary or `is_bent`.
pub(super) fn bends_over(mesh: &Mesh, normals: &[Vec3], is_bent: impl Fn(Vec3, Vec3) -> bool + Sync) -> Vec<u8> {
    let bits = |(face, &normal): (&super::Face, &Vec3)| {
        let ends_here = |other: FaceId| other == FaceId::NONE || is_bent(normal, normals[other.index()]);
        (0..3).map(|slot| u8::from(ends_here(face.across[slot])) << slot).sum()
    };
    mesh.faces.par_iter().zip(normals).map(bits).collect()
}

/// Numbers the sets of faces that are joined over edges without a bit in `barriers`, and counts them.
pub(super) fn components(mesh: &Mesh, barriers: &[u8]) -> (Vec<u32>, usize) {
    let mut parent: Vec<u32> = (0..mesh.faces.len() as u32).collect();
    for (index, face) in mesh.faces.iter().enumerate() {
        for slot in (0..3).filter(|&slot| barriers[index] >> slot & 1 == 0 && face.across[slot].index() < index) {
            let own = root(&mut parent, index as u32);
            let other = root(&mut parent, face.across[slot].0);
            parent[own.max(other) as usize] = own.min(other);
        }
    }
    // A parent comes before its children, so it has its number by the time that they ask.
    let mut count = 0;
    for index in 0..parent.len() {
        let is_root = parent[index] as usize == index;
        parent[index] = if is_root { count } else { parent[parent[index] as usize] };
        count += u32::from(is_root);
    }
    (parent, count as usize)
}
