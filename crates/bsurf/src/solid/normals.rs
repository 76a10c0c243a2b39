//! The smoothed normals that regions are raised along.

use glam::DVec3;

use crate::mesh::{FaceId, Mesh, SurfacePoint, Wedge};
use crate::region::split_vertices;

/// The cosine of the sharpest bend that is smoothed over. Sharper ones stay creases.
const CREASE: f64 = 0.75;
const SMOOTHING_ROUNDS: u32 = 40;

/// Only faces under a region have a say, so one on a flat face goes straight up, whatever is beside it.
pub(super) struct Normals {
    faces: Vec<usize>,
    corners: Vec<[u32; 3]>,
    normals: Vec<DVec3>,
}

impl Normals {
    /// `faces` is sorted. Detail much smaller than `radius` is smoothed away, but not between faces that are split.
    pub fn new(mesh: &Mesh, faces: Vec<usize>, radius: f64, is_split: impl Fn(FaceId, FaceId) -> bool) -> Self {
        let id = |face: usize| FaceId(face as u32);
        let smooth_neighbour = |face: usize, slot: usize| {
            let other = Some(mesh.faces[face].across[slot]).filter(|&other| other != FaceId::NONE)?;
            (mesh.normal(id(face)).dot(mesh.normal(other)) > CREASE && !is_split(id(face), other))
                .then_some(other.index())
        };
        let (corners, vertices) =
            split_vertices(&faces, |face| mesh.faces[face].corners.map(|vertex| vertex.0), smooth_neighbour);
        let mut normals = vec![DVec3::ZERO; vertices.len()];
        let mut springs = Vec::with_capacity(faces.len() * 3);
        for (&face, numbers) in faces.iter().zip(&corners) {
            for (slot, vertex) in mesh.faces[face].corners.into_iter().enumerate() {
                let wedge = Wedge::new(mesh, id(face), vertex);
                normals[numbers[slot] as usize] += mesh.normal(id(face)) * wedge.angle(mesh).max(1e-9);
                let stiffness =
                    radius * radius / mesh[vertex].distance_squared(mesh[wedge.from]) / f64::from(SMOOTHING_ROUNDS);
                springs.push((numbers[slot] as usize, numbers[(slot + 1) % 3] as usize, stiffness.min(1.0) / 4.0));
            }
        }
        normals.iter_mut().for_each(|normal| *normal = normal.normalize_or_zero());
        for _ in 0..SMOOTHING_ROUNDS {
            let mut pulled = normals.clone();
            for &(a, b, stiffness) in &springs {
                pulled[a] += normals[b] * stiffness;
                pulled[b] += normals[a] * stiffness;
            }
            normals = pulled.into_iter().map(DVec3::normalize_or_zero).collect();
        }
        Self { faces, corners, normals }
    }

    pub fn at(&self, point: SurfacePoint) -> DVec3 {
        let numbers = self.corners[self.faces.partition_point(|&face| face < point.face.index())];
        (0..3).map(|slot| self.normals[numbers[slot] as usize] * point.bary[slot]).sum::<DVec3>().normalize_or_zero()
    }
}

/// The offset that lifts each side of a crease by one unit, within the limit of a cube's corner.
pub(super) fn mitre(normals: &[DVec3]) -> DVec3 {
    let direction = normals.iter().sum::<DVec3>().normalize_or(normals[0]);
    direction / normals.iter().map(|normal| normal.dot(direction)).fold(1.0, f64::min).max(0.57)
}
