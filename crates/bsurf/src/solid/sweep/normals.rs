//! The normals that a relief rises along: smooth over what is small beside its height, and sharp at creases.

use glam::DVec3;

use crate::Surface;
use crate::control::checkpoint;
use crate::mesh::{FaceId, Mesh, Panel, Wedge, triangle};
use crate::region::split_vertices;

/// The cosine of the sharpest bend that is always smoothed over.
const CREASE: f64 = 0.75;
/// A face that is narrower than this share of the height has little say, as its normal may be mere rounding.
const NARROW: f64 = 0.02;
/// The ends of a shorter edge than this stands for have one normal anyway.
const STIFFEST: f64 = 1e4;
const MOST_STEPS: usize = 300;
/// In radians.
const SETTLED: f64 = 1e-3;

/// Whether two neighbouring faces are to rise each along its own normal. The bends in a scan's noise
/// are no creases, nor those between the narrow faces of a knurl.
pub(super) fn is_crease(surface: &Surface, faces: [FaceId; 2], height: f64) -> bool {
    if faces[0] == faces[1] || surface.mesh.normal(faces[0]).dot(surface.mesh.normal(faces[1])) > CREASE {
        return false;
    }
    let panels = faces.map(|face| surface.panels().of(face));
    let is_one_panel = std::ptr::eq(panels[0], panels[1]);
    let widths = if is_one_panel {
        faces.map(|face| triangle::altitude(surface.mesh.triangle(face)))
    } else {
        panels.map(Panel::width)
    };
    panels.iter().all(|panel| panel.is_clean)
        && widths[0].min(widths[1]) > NARROW * height
        && panels[0].width().max(panels[1].width()) > height / 2.0
}

/// Only faces under a relief have a say, so one on a flat face goes straight up, whatever is beside it.
pub(super) struct Normals {
    faces: Vec<usize>,
    corners: Vec<[u32; 3]>,
    normals: Vec<DVec3>,
}

impl Normals {
    /// `faces` is sorted.
    pub fn new(surface: &Surface, faces: Vec<usize>, height: f64) -> Self {
        let mesh = &surface.mesh;
        let id = |face: usize| FaceId(face as u32);
        let smooth_neighbour = |face: usize, slot: usize| {
            let other = Some(mesh.faces[face].across[slot]).filter(|&other| other != FaceId::NONE)?;
            let is_under = other.index() < face && faces.binary_search(&other.index()).is_ok();
            (is_under && !is_crease(surface, [id(face), other], height)).then_some(other.index())
        };
        let (corners, vertices) =
            split_vertices(&faces, |face| mesh.faces[face].corners.map(|vertex| vertex.0), smooth_neighbour);
        let mut normals = vec![DVec3::ZERO; vertices.len()];
        let mut springs = Vec::with_capacity(faces.len() * 3);
        for (&face, numbers) in faces.iter().zip(&corners) {
            checkpoint();
            let width = (triangle::altitude(mesh.triangle(id(face))) / (NARROW * height)).clamp(1e-9, 1.0);
            for (slot, vertex) in mesh.faces[face].corners.into_iter().enumerate() {
                let wedge = Wedge::new(mesh, id(face), vertex);
                normals[numbers[slot] as usize] += mesh.normal(id(face)) * (wedge.angle(mesh).max(1e-9) * width);
                let stiffness = (height * height / mesh[vertex].distance_squared(mesh[wedge.from]) / 4.0).min(STIFFEST);
                springs.push((numbers[slot] as usize, numbers[(slot + 1) % 3] as usize, stiffness));
            }
        }
        normals.iter_mut().for_each(|normal| *normal = normal.normalize_or_zero());
        smooth(&mut normals, &springs);
        Self { faces, corners, normals }
    }

    /// At a position in one of its faces.
    pub fn at(&self, mesh: &Mesh, face: FaceId, position: DVec3) -> DVec3 {
        let numbers = self.corners[self.faces.partition_point(|&own| own < face.index())];
        let (weights, _) = triangle::nearest(mesh.triangle(face), mesh.normal(face), position);
        triangle::blend(numbers.map(|number| self.normals[number as usize]), weights).normalize_or(mesh.normal(face))
    }
}

/// Solves n - h² Δn / 2 = n₀ by conjugate gradients, however fine the mesh. A curvature k becomes
/// k / (1 + h² k² / 2), which is less than 1 / h. So stems do not meet within the height.
fn smooth(normals: &mut [DVec3], springs: &[(usize, usize, f64)]) {
    let pulls = |field: &[DVec3]| {
        let mut pulls = vec![DVec3::ZERO; field.len()];
        for &(a, b, stiffness) in springs {
            let pull = (field[b] - field[a]) * stiffness;
            pulls[a] += pull;
            pulls[b] -= pull;
        }
        pulls
    };
    let mut diagonal = vec![1.0; normals.len()];
    springs
        .iter()
        .flat_map(|&(a, b, stiffness)| [(a, stiffness), (b, stiffness)])
        .for_each(|(end, own)| diagonal[end] += own);
    let dot = |first: &[DVec3], second: &[DVec3]| first.iter().zip(second).map(|(a, b)| a.dot(*b)).sum::<f64>();
    let mut residual = pulls(normals);
    let (mut way, mut before) = (vec![DVec3::ZERO; normals.len()], f64::INFINITY);
    for _ in 0..MOST_STEPS {
        checkpoint();
        if residual.iter().all(|own| own.length_squared() < SETTLED * SETTLED) {
            break;
        }
        let scaled: Vec<DVec3> = residual.iter().zip(&diagonal).map(|(own, diagonal)| own / diagonal).collect();
        let now = dot(&residual, &scaled);
        way.iter_mut().zip(scaled).for_each(|(way, own)| *way = own + *way * (now / before));
        let mut image = pulls(&way);
        image.iter_mut().zip(&way).for_each(|(image, way)| *image = way - *image);
        let step = now / dot(&way, &image);
        normals.iter_mut().zip(&way).for_each(|(normal, way)| *normal += way * step);
        residual.iter_mut().zip(image).for_each(|(own, image)| *own -= image * step);
        before = now;
    }
    normals.iter_mut().for_each(|normal| *normal = normal.normalize_or_zero());
}

/// The offset that lifts each side of a crease by one unit, within the limit of a cube's corner.
pub(super) fn mitre(normals: &[DVec3]) -> DVec3 {
    let direction = normals.iter().sum::<DVec3>().normalize_or(normals[0]);
    direction / normals.iter().map(|normal| normal.dot(direction)).fold(1.0, f64::min).max(0.57)
}
