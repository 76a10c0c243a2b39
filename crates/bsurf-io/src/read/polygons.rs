//! What every reader fills in, and its division into triangles.

use std::ops::Range;

use bsurf::Color;
use bsurf::stored::checkpoint;
use glam::{DAffine3, DVec3, Vec4};
use rustc_hash::FxHashMap;

use crate::MeshFile;
use crate::error::Parsed;
use crate::look::{Attribute, Channel, Material, to_color, to_floats};
use crate::model::{Details, FileFaces};

/// Ear clipping is quadratic at worst, so larger polygons are refused.
const MAX_CORNERS: usize = 100_000;
/// Faces with more colours than this are a scan's, and no materials.
const MOST_FACE_COLORS: usize = 256;
/// For each triangle, about what reading and preparing take.
const BYTES_TO_LOAD: usize = 150;

#[derive(Default)]
pub(super) struct Polygons {
    pub positions: Vec<[f64; 3]>,
    pub corners: Vec<u32>,
    /// Where each face's corners end. It stays empty while all faces are triangles.
    ends: Vec<u32>,
    /// Its runs count corners, until the polygons are divided.
    pub details: Details,
    face_colors: FxHashMap<Color, usize>,
    /// The corners of faces with their colours as the file has them, until their range is known.
    pub raw_face_colors: Vec<(Range<u32>, Vec4)>,
}

/// Refuses a mesh that is past the limit, or too large for the memory that there is.
pub(super) fn check_triangle_count(count: usize) -> Parsed<()> {
    if count > bsurf::MAX_TRIANGLES {
        return Err(format!("the mesh is past the limit of {} triangles", bsurf::MAX_TRIANGLES));
    }
    bsurf::stored::check_memory(count, BYTES_TO_LOAD)
}

impl Polygons {
    /// Makes a face of the last `count` corners.
    pub fn end_face(&mut self, count: usize) {
        checkpoint();
        if count != 3 && self.ends.is_empty() {
            self.ends.extend((3..=(self.corners.len() - count) as u32).step_by(3));
        }
        if count != 3 || !self.ends.is_empty() {
            self.ends.push(self.corners.len() as u32);
        }
    }

    pub fn channel(&mut self, attribute: Attribute) -> &mut Channel {
        &mut self.details.look.channels[attribute]
    }

    /// Says that a channel's values are those of the vertices.
    pub fn index_by_vertex(&mut self, attribute: Attribute) {
        let channel = &mut self.details.look.channels[attribute];
        if channel.corners.is_empty() && !channel.values.is_empty() {
            channel.corners = self.corners.clone();
        }
    }

    /// For formats that do not say whether colours run to 1 or to 255. One guess holds for the whole file.
    pub fn settle_colors(&mut self) {
        let of_vertices = &mut self.details.look.channels[Attribute::Color].values;
        let full = full_channels(of_vertices.iter().copied());
        of_vertices.iter_mut().for_each(|color| *color = in_range(*color, full));
        let of_faces = std::mem::take(&mut self.raw_face_colors);
        let full = full_channels(of_faces.iter().map(|face| face.1));
        for (Range { start, end }, color) in of_faces {
            self.color_corners(start as usize..end as usize, to_color(in_range(color, full)));
            self.details.look.material_of.set(end as usize, None);
        }
    }

    /// Gives a colour to the corners from `first` on.
    pub fn color_face(&mut self, first: usize, color: Color) {
        self.color_corners(first..self.corners.len(), color);
    }

    fn color_corners(&mut self, corners: Range<usize>, color: Color) {
        let look = &mut self.details.look;
        if self.face_colors.len() < MOST_FACE_COLORS {
            self.face_colors.entry(color).or_insert_with(|| {
                look.materials.push(Material::of_color(color));
                look.materials.len() - 1
            });
        }
        let material = self.face_colors.get(&color).copied();
        look.material_of.set(corners.start, material);
        if material.is_none() {
            let channel = &mut look.channels[Attribute::Color];
            let index = channel.add(to_floats(color));
            corners.for_each(|corner| channel.set(corner, index));
        }
    }

    /// Adds a placed copy of some positions, and returns the index of the first.
    pub fn add_positions(&mut self, positions: &[impl Copy + Into<DVec3>], transform: DAffine3) -> u32 {
        let first = self.positions.len() as u32;
        self.positions.extend(positions.iter().map(|&own| transform.transform_point3(own.into()).to_array()));
        first
    }

    pub fn triangulate(mut self) -> Parsed<MeshFile> {
        checkpoint();
        if self.corners.is_empty() {
            return Err(match self.positions.len() {
                0 => "the file has no faces".into(),
                count => format!("the file has {count} vertices but no faces"),
            });
        }
        let triangles = if self.ends.is_empty() {
            self.renumber_runs(|corner| corner / 3);
            self.corners.as_chunks().0.to_vec()
        } else {
            self.divide()?
        };
        for attribute in Attribute::ALL {
            let channel = self.channel(attribute);
            if channel.corners.is_empty() || channel.values.is_empty() {
                *channel = Channel::default();
            }
        }
        self.details.objects.settle(&self.positions, &triangles);
        Ok(MeshFile { positions: self.positions, triangles, details: self.details, given_unit: None })
    }

    fn renumber_runs(&mut self, triangle_at: impl Fn(u32) -> u32) {
        self.details.objects.of.renumber(&triangle_at);
        self.details.look.material_of.renumber(&triangle_at);
    }

    fn divide(&mut self) -> Parsed<Vec<[u32; 3]>> {
        // For each triangle, the places of its corners among those of all polygons.
        let mut places: Vec<[u32; 3]> = Vec::new();
        let mut faces = FileFaces::default();
        let mut points = Vec::new();
        let mut start = 0;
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
                places.push(slots.map(|slot| (start + slot) as u32));
                faces.push(face as u32, slots.map(|slot| slot as u32));
            }
            start = end;
        }
        self.details.faces = Some(faces);
        self.renumber_runs(|corner| places.partition_point(|own| own[0] < corner) as u32);
        for attribute in Attribute::ALL {
            let channel = self.channel(attribute);
            if !channel.corners.is_empty() {
                channel.corners = places.iter().flatten().map(|&place| channel.index(place as usize)).collect();
            }
        }
        for place in places.as_flattened_mut() {
            *place = self.corners[*place as usize];
        }
        Ok(places)
    }
}

/// Whether a transform turns triangles inside out, unless two of their corners are swapped.
pub(crate) fn mirrors(transform: DAffine3) -> bool {
    transform.matrix3.determinant() < 0.0
}

/// The value of a full channel for a file's colours, and for its opacities: 1 or 255.
pub(super) fn full_channels(colors: impl Iterator<Item = Vec4>) -> Vec4 {
    /// Bright colours overshoot 1, but not by this much, and 255ths that stay under it would all be black.
    const MOST_OVERSHOOT: f32 = 4.0;
    let greatest = colors.filter(|color| color.is_finite()).fold(Vec4::ZERO, Vec4::max);
    let full = |greatest: f32| if greatest > MOST_OVERSHOOT { 255.0 } else { 1.0 };
    glam::Vec3::splat(full(greatest.truncate().max_element())).extend(full(greatest.w))
}

/// What is not a number stays so, as it stands for no colour.
pub(super) fn in_range(color: Vec4, full: Vec4) -> Vec4 {
    (color / full).map(|channel| channel.clamp(0.0, 1.0))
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
