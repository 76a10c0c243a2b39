//! What every reader fills in, and its division into triangles.

use glam::{DAffine3, DVec3};

use crate::MeshFile;
use crate::error::Parsed;
use crate::model::{Details, FileFaces};

/// Ear clipping is quadratic at worst, so larger polygons are refused.
const MAX_CORNERS: usize = 100_000;

#[derive(Default)]
pub(super) struct Polygons {
    pub positions: Vec<[f64; 3]>,
    pub corners: Vec<u32>,
    /// Where each face's corners end. It stays empty while all faces are triangles.
    ends: Vec<u32>,
    /// For each corner, or for the first few: NaN, or missing, where there is none.
    pub uvs: Vec<[f32; 2]>,
    pub unit: Option<String>,
}

pub(super) fn check_triangle_count(count: usize) -> Parsed<()> {
    if count > bsurf::MAX_TRIANGLES {
        return Err(format!("the mesh is past the limit of {} triangles", bsurf::MAX_TRIANGLES));
    }
    Ok(())
}

impl Polygons {
    /// Makes a face of the last `count` corners.
    pub fn end_face(&mut self, count: usize) {
        if count != 3 && self.ends.is_empty() {
            self.ends.extend((3..=(self.corners.len() - count) as u32).step_by(3));
        }
        if count != 3 || !self.ends.is_empty() {
            self.ends.push(self.corners.len() as u32);
        }
    }

    pub fn set_uv(&mut self, corner: usize, uv: [f32; 2]) {
        if self.uvs.len() <= corner {
            self.uvs.resize(corner + 1, [f32::NAN; 2]);
        }
        self.uvs[corner] = uv;
    }

    /// Adds a placed copy of a triangle mesh, with texture coordinates by vertex if it has any.
    pub fn add_instance(
        &mut self,
        positions: &[[f64; 3]],
        triangles: &[[u32; 3]],
        uvs: &[[f32; 2]],
        transform: DAffine3,
    ) -> Parsed<()> {
        check_triangle_count(
            (self.corners.len() / 3 + triangles.len()).max((self.positions.len() + positions.len()) / 3),
        )?;
        let (first, mirrored) = (self.positions.len() as u32, transform.matrix3.determinant() < 0.0);
        self.positions.extend(positions.iter().map(|&p| transform.transform_point3(p.into()).to_array()));
        for index in triangles.iter().flat_map(|&[a, b, c]| if mirrored { [a, c, b] } else { [a, b, c] }) {
            if index as usize >= positions.len() {
                return Err(format!("a face uses vertex {index}, out of range for {} vertices", positions.len()));
            }
            if let Some(&uv) = uvs.get(index as usize) {
                self.set_uv(self.corners.len(), uv);
            }
            self.corners.push(first + index);
        }
        Ok(())
    }

    pub fn triangulate(mut self) -> Parsed<MeshFile> {
        if self.corners.is_empty() {
            return Err(match self.positions.len() {
                0 => "the file has no faces".into(),
                count => format!("the file has {count} vertices but no faces"),
            });
        }
        if !self.uvs.is_empty() {
            self.uvs.resize(self.corners.len(), [f32::NAN; 2]);
        }
        let mut details = Details { unit: self.unit.take(), ..Details::default() };
        if self.ends.is_empty() {
            details.uvs = self.uvs.as_chunks().0.to_vec();
            return Ok(MeshFile { triangles: self.corners.as_chunks().0.to_vec(), positions: self.positions, details });
        }
        let (mut triangles, mut faces, mut start) = (Vec::new(), FileFaces::default(), 0);
        let mut points = Vec::new();
        for (face, end) in self.ends.iter().map(|&end| end as usize).enumerate() {
            let corners = &self.corners[start..end];
            if corners.len() > MAX_CORNERS {
                return Err(format!("face {face} has {} corners, past the limit of {MAX_CORNERS}", corners.len()));
            }
            points.clear();
            for &index in corners {
                let missing =
                    || format!("face {face} uses vertex {index}, out of range for {} vertices", self.positions.len());
                points.push(DVec3::from(*self.positions.get(index as usize).ok_or_else(missing)?));
            }
            for slots in split(&points) {
                triangles.push(slots.map(|slot| corners[slot]));
                faces.push(face as u32, slots.map(|slot| slot as u32));
                if !self.uvs.is_empty() {
                    details.uvs.push(slots.map(|slot| self.uvs[start + slot]));
                }
            }
            start = end;
        }
        details.faces = Some(faces);
        Ok(MeshFile { positions: self.positions, triangles, details })
    }
}

/// A fan where that covers the polygon, else clipped ears.
fn split(points: &[DVec3]) -> Vec<[usize; 3]> {
    let fan: Vec<[usize; 3]> = (2..points.len()).map(|last| [0, last - 1, last]).collect();
    let cross = |&[a, b, c]: &[usize; 3]| (points[b] - points[a]).cross(points[c] - points[a]);
    let Some(normal) = fan.iter().map(cross).sum::<DVec3>().try_normalize() else { return fan };
    if fan.iter().all(|triangle| cross(triangle).dot(normal) >= 0.0) {
        return fan;
    }
    let (x, y) = normal.any_orthonormal_pair();
    let flat: Vec<f64> = points.iter().flat_map(|&p| [(p - points[0]).dot(x), (p - points[0]).dot(y)]).collect();
    let Some(ears) = earcutr::earcut(&flat, &[], 2).ok().filter(|ears| !ears.is_empty()) else { return fan };
    let mut triangles: Vec<[usize; 3]> = ears.as_chunks().0.to_vec();
    if triangles.iter().map(cross).sum::<DVec3>().dot(normal) < 0.0 {
        triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
    // Ear clipping skips corners on a straight side. Flat triangles keep them joined to the rest.
    let mut used: Vec<usize> = ears;
    used.sort_unstable();
    used.dedup();
    for (index, &from) in used.iter().enumerate() {
        let to = used.get(index + 1).copied().unwrap_or(used[0] + points.len());
        triangles.extend((from + 2..=to).map(|last| [from, (last - 1) % points.len(), last % points.len()]));
    }
    triangles
}
