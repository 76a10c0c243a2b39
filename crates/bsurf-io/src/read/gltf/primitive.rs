//! One primitive's triangles and attributes.

use glam::{DAffine3, DMat3, DMat4, Vec4};

use super::compression::Draco;
use super::data::Data;
use super::schema::{Primitive, item};
use crate::error::Parsed;
use crate::look::{Attribute, to_srgb};
use crate::read::polygons::{Polygons, mirrors};

const NAMES: [(Attribute, &str); 5] = [
    (Attribute::Uv, "TEXCOORD_0"),
    (Attribute::SecondUv, "TEXCOORD_1"),
    (Attribute::Normal, "NORMAL"),
    (Attribute::Tangent, "TANGENT"),
    (Attribute::Color, "COLOR_0"),
];

#[derive(Clone)]
pub struct Decoded {
    positions: Vec<[f64; 3]>,
    triangles: Vec<[u32; 3]>,
    attributes: Vec<(Attribute, Vec<Vec4>)>,
    material: Option<usize>,
    /// Sets of four joints for each vertex, with their weights.
    influences: Vec<[Vec<Vec4>; 2]>,
}

struct Source<'a> {
    primitive: &'a Primitive,
    data: &'a Data<'a>,
    draco: Option<Draco>,
}

impl Source<'_> {
    fn values<const N: usize>(&self, name: &str) -> Parsed<Vec<[f64; N]>> {
        let accessor = self.primitive.attributes[name];
        let id = self.primitive.extensions.draco.as_ref().and_then(|draco| draco.attributes.get(name));
        match (&self.draco, id) {
            (Some(draco), Some(&id)) => draco.values(id, self.data.accessor(accessor)?.one()?),
            _ => self.data.values(accessor),
        }
    }

    fn vectors<const N: usize>(&self, name: &str, rest: f32) -> Parsed<Vec<Vec4>> {
        let widen =
            |row: [f64; N]| Vec4::from(std::array::from_fn(|axis| row.get(axis).map_or(rest, |&own| own as f32)));
        Ok(self.values(name)?.into_iter().map(widen).collect())
    }

    fn attribute(&self, attribute: Attribute, name: &str) -> Parsed<Vec<Vec4>> {
        let has_four = self.data.accessor(self.primitive.attributes[name])?.shape == "VEC4";
        Ok(match attribute {
            // glTF counts v from the top of the texture, other formats from the bottom.
            Attribute::Uv | Attribute::SecondUv => {
                self.vectors::<2>(name, 0.0)?.into_iter().map(|uv| uv.with_y(1.0 - uv.y)).collect()
            }
            Attribute::Normal => self.vectors::<3>(name, 0.0)?,
            Attribute::Tangent => self.vectors::<4>(name, 1.0)?,
            Attribute::Color if has_four => self.vectors::<4>(name, 1.0)?.into_iter().map(to_srgb).collect(),
            Attribute::Color => self.vectors::<3>(name, 1.0)?.into_iter().map(to_srgb).collect(),
        })
    }

    fn triangles(&self, vertices: usize) -> Parsed<Vec<[u32; 3]>> {
        let indices: Vec<u32> = match (&self.draco, self.primitive.indices) {
            (Some(draco), _) => return Ok(draco.triangles()),
            (None, Some(accessor)) => self.data.values(accessor)?.into_iter().map(|[index]| index as u32).collect(),
            (None, None) => (0..vertices as u32).collect(),
        };
        Ok(match self.primitive.mode.unwrap_or(4) {
            4 => indices.as_chunks().0.to_vec(),
            5 => (indices.windows(3).enumerate()).map(|(i, run)| [run[0], run[1 + i % 2], run[2 - i % 2]]).collect(),
            _ => indices.windows(2).skip(1).map(|pair| [pair[0], pair[1], indices[0]]).collect(),
        })
    }
}

impl Primitive {
    pub fn is_surface(&self) -> bool {
        self.mode.unwrap_or(4) >= 4 && self.attributes.contains_key("POSITION")
    }

    /// Its triangles, or a third of its vertices if that is more, without reading any.
    pub fn size(&self, data: &Data) -> Parsed<usize> {
        let vertices = data.accessor(self.attributes["POSITION"])?.count as usize;
        let corners = self.indices.map_or(Ok(vertices), |own| data.accessor(own).map(|own| own.count as usize))?;
        Ok((vertices / 3).max(if self.mode.unwrap_or(4) == 4 { corners / 3 } else { corners }))
    }

    pub fn decode(&self, data: &Data) -> Parsed<Decoded> {
        let draco =
            self.extensions.draco.as_ref().map(|own| Draco::decode(data.view(own.buffer_view)?, self.size(data)?));
        let source = Source { primitive: self, data, draco: draco.transpose()? };
        let positions = source.values("POSITION")?;
        let triangles = source.triangles(positions.len())?;
        if let Some(index) = triangles.iter().flatten().find(|&&index| index as usize >= positions.len()) {
            return Err(format!("a face uses vertex {index}, out of range for {} vertices", positions.len()));
        }
        let mut attributes = Vec::new();
        for (attribute, name) in NAMES.into_iter().filter(|(_, name)| self.attributes.contains_key(*name)) {
            let mut values = source.attribute(attribute, name)?;
            values.resize(positions.len(), Vec4::NAN);
            attributes.push((attribute, values));
        }
        let material = self.material.filter(|&own| own < data.root.materials.len());
        let sets = (0..).map(|set| [format!("JOINTS_{set}"), format!("WEIGHTS_{set}")]);
        let influences = sets
            .take_while(|names| names.iter().all(|name| self.attributes.contains_key(name)))
            .map(|[joints, weights]| Ok([source.vectors::<4>(&joints, 0.0)?, source.vectors::<4>(&weights, 0.0)?]))
            .collect::<Parsed<_>>()?;
        Ok(Decoded { positions, triangles, attributes, material, influences })
    }
}

impl Decoded {
    /// In the pose of these joints, if it has weights for any.
    pub fn skinned(&self, joints: &[DMat4]) -> Option<Parsed<Self>> {
        (!self.influences.is_empty()).then(|| {
            let mut skinned = self.clone();
            let mut mirrored = 0;
            for (vertex, position) in skinned.positions.iter_mut().enumerate() {
                let transform = self.blended(joints, vertex)?;
                mirrored += usize::from(mirrors(transform));
                *position = transform.transform_point3((*position).into()).into();
                for (attribute, values) in &mut skinned.attributes {
                    values[vertex] = moved(*attribute, values[vertex], transform.matrix3, across(transform));
                }
            }
            if 2 * mirrored > self.positions.len() {
                skinned.triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
            }
            Ok(skinned)
        })
    }

    fn blended(&self, joints: &[DMat4], vertex: usize) -> Parsed<DAffine3> {
        let mut sum = DMat4::ZERO;
        for set in &self.influences {
            let [numbers, weights] = set.each_ref().map(|own| own.get(vertex).copied().unwrap_or_default().to_array());
            for (number, weight) in numbers.into_iter().zip(weights).filter(|&(_, weight)| weight > 0.0) {
                sum += *item(joints, number as usize, "joint")? * f64::from(weight);
            }
        }
        // Quantised weights do not quite sum to one.
        let total = sum.w_axis.w;
        Ok(DAffine3::from_mat4(if total > 0.0 { sum / total } else { *item(joints, 0, "joint")? }))
    }

    pub fn add_to(&self, polygons: &mut Polygons, transform: DAffine3) {
        let is_mirrored = mirrors(transform);
        let corners = || self.triangles.iter().flat_map(|&[a, b, c]| if is_mirrored { [a, c, b] } else { [a, b, c] });
        let first_corner = polygons.corners.len();
        let first = polygons.add_positions(&self.positions, transform);
        polygons.corners.extend(corners().map(|vertex| first + vertex));
        polygons.details.look.material_of.set(first_corner, self.material);
        let across = across(transform);
        for (attribute, values) in &self.attributes {
            let channel = polygons.channel(*attribute);
            let first = channel.values.len() as u32;
            channel.values.extend(values.iter().map(|&own| moved(*attribute, own, transform.matrix3, across)));
            for (corner, vertex) in (first_corner..).zip(corners()) {
                channel.set(corner, first + vertex);
            }
        }
    }
}

/// The matrix that normals go by.
fn across(transform: DAffine3) -> DMat3 {
    transform.matrix3.try_inverse().unwrap_or_default().transpose()
}

fn moved(attribute: Attribute, value: Vec4, along: DMat3, across: DMat3) -> Vec4 {
    let turned = |matrix: DMat3| (matrix * value.truncate().as_dvec3()).normalize().as_vec3();
    match attribute {
        Attribute::Normal => turned(across).extend(0.0),
        Attribute::Tangent => turned(along).extend(if along.determinant() < 0.0 { -value.w } else { value.w }),
        _ => value,
    }
}
