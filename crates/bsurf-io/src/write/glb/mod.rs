//! GLB: a node for each volume, and a primitive for each of its materials and colours.

mod materials;

use std::io::Write;

use glam::{DQuat, DVec3, Vec3, Vec4};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::format::Format;
use super::volume::{Coat, Volume};
use crate::Model;
use crate::look::{Attribute, NO_VALUE, to_linear};
use materials::Materials;

const VERTEX_DATA: u32 = 34962;
const INDEX_DATA: u32 = 34963;

#[derive(Default)]
struct Buffer {
    data: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

pub(super) fn write(out: &mut impl Write, model: &Model, volumes: &[Volume]) -> std::io::Result<()> {
    let mut buffer = Buffer::default();
    let mut materials = Materials::new(&model.details.look);
    let (mut nodes, mut meshes) = (Vec::new(), Vec::new());
    for volume in volumes {
        let mut primitives = Vec::new();
        for (coat, triangles) in volume.by_coat() {
            let needs_uv = matches!(coat, Coat::Material(index) if model.details.look.materials[index].map_count() > 0);
            let mut primitive = buffer.primitive(volume, &triangles, model.surface().local_origin(), needs_uv);
            let has_colors = primitive["attributes"].get("COLOR_0").is_some();
            primitive["material"] = materials.index(coat, has_colors, &mut buffer).into();
            primitives.push(primitive);
        }
        let mut node = placed_node(model);
        node["name"] = volume.name.as_str().into();
        node["mesh"] = meshes.len().into();
        nodes.push(node);
        meshes.push(json!({"name": volume.name, "primitives": primitives}));
    }
    let mut root = json!({
        "asset": {"version": "2.0", "generator": "bsurf"},
        "scene": 0,
        "scenes": [{"nodes": (0..nodes.len()).collect::<Vec<_>>()}],
        "nodes": nodes,
        "meshes": meshes,
        "accessors": buffer.accessors,
        "bufferViews": buffer.views,
        "buffers": [{"byteLength": buffer.data.len()}],
    });
    materials.add_to(&mut root);
    let mut text = root.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let total = u32::try_from(28 + text.len() + buffer.data.len())
        .map_err(|_| std::io::Error::other("a GLB file holds at most 4 GiB"))?;
    let word = |length: usize| (length as u32).to_le_bytes();
    out.write_all([*b"glTF", word(2), total.to_le_bytes(), word(text.len()), *b"JSON"].as_flattened())?;
    out.write_all(&text)?;
    out.write_all([word(buffer.data.len()), *b"BIN\0"].as_flattened())?;
    out.write_all(&buffer.data)
}

/// A node that holds the unit, the vertical, and any offset that 32 bits could not.
fn placed_node(model: &Model) -> Value {
    let (scale, turn) = (Format::Glb.scale(model), Format::Glb.turn(model));
    let offset = turn * model.surface().local_origin() * scale;
    let fields = [
        ("scale", json!([scale, scale, scale]), scale != 1.0),
        ("rotation", json!(DQuat::from_mat3(&turn).to_array()), turn != glam::DMat3::IDENTITY),
        ("translation", json!(offset.to_array()), offset != DVec3::ZERO),
    ];
    fields.into_iter().filter(|&(.., matters)| matters).map(|(name, value, _)| (name, value)).collect()
}

/// The name of an attribute, its components, and what stands in where it is missing.
fn layout(attribute: Attribute) -> (&'static str, usize, Vec4) {
    match attribute {
        Attribute::Uv => ("TEXCOORD_0", 2, Vec4::ZERO),
        Attribute::SecondUv => ("TEXCOORD_1", 2, Vec4::ZERO),
        Attribute::Normal => ("NORMAL", 3, Vec4::Z),
        Attribute::Tangent => ("TANGENT", 4, Vec4::new(1.0, 0.0, 0.0, 1.0)),
        Attribute::Color => ("COLOR_0", 4, Vec4::ONE),
    }
}

/// A corner of a volume that stands for all those like it.
struct Vertex {
    position: u32,
    values: [u32; Attribute::ALL.len()],
    triangle: usize,
}

impl Buffer {
    fn primitive(&mut self, volume: &Volume, triangles: &[usize], origin: DVec3, needs_uv: bool) -> Value {
        let mut vertices: Vec<Vertex> = Vec::new();
        let mut numbers = FxHashMap::default();
        let mut indices = Vec::with_capacity(3 * triangles.len());
        for (&triangle, slot) in triangles.iter().flat_map(|triangle| (0..3).map(move |slot| (triangle, slot))) {
            let position = volume.mesh.triangles[triangle][slot];
            let values = Attribute::ALL.map(|attribute| volume.channels[attribute].index(3 * triangle + slot));
            indices.push(*numbers.entry((position, values)).or_insert_with(|| {
                vertices.push(Vertex { position, values, triangle });
                vertices.len() as u32 - 1
            }));
        }
        let positions: Vec<Vec3> =
            vertices.iter().map(|own| (volume.mesh.positions[own.position as usize] - origin).as_vec3()).collect();
        let position = self.floats(positions.iter().flat_map(Vec3::to_array), 3);
        self.accessors[position]["min"] = json!(positions.iter().copied().fold(Vec3::INFINITY, Vec3::min).to_array());
        self.accessors[position]["max"] =
            json!(positions.iter().copied().fold(Vec3::NEG_INFINITY, Vec3::max).to_array());
        let mut attributes = json!({"POSITION": position});
        let has = |attribute: Attribute| vertices.iter().any(|own| own.values[attribute as usize] != NO_VALUE);
        for attribute in Attribute::ALL {
            if has(attribute) || (attribute == Attribute::Uv && (needs_uv || has(Attribute::SecondUv))) {
                let (name, width, _) = layout(attribute);
                let values =
                    vertices.iter().flat_map(|own| value(volume, own, attribute).to_array().into_iter().take(width));
                attributes[name] = self.floats(values, width).into();
            }
        }
        let view = self.view(indices.iter().flat_map(|index| index.to_le_bytes()), Some(INDEX_DATA));
        self.accessors
            .push(json!({"bufferView": view, "componentType": 5125, "type": "SCALAR", "count": indices.len()}));
        json!({"attributes": attributes, "indices": self.accessors.len() - 1})
    }

    /// Returns the accessor.
    fn floats(&mut self, values: impl Iterator<Item = f32>, width: usize) -> usize {
        let start = self.data.len();
        let view = self.view(values.flat_map(f32::to_le_bytes), Some(VERTEX_DATA));
        let count = (self.data.len() - start) / (4 * width);
        self.accessors
            .push(json!({"bufferView": view, "componentType": 5126, "type": format!("VEC{width}"), "count": count}));
        self.accessors.len() - 1
    }

    fn view(&mut self, bytes: impl Iterator<Item = u8>, target: Option<u32>) -> usize {
        let start = self.data.len();
        self.data.extend(bytes);
        let mut view = json!({"buffer": 0, "byteOffset": start, "byteLength": self.data.len() - start});
        if let Some(target) = target {
            view["target"] = target.into();
        }
        self.data.resize(self.data.len().next_multiple_of(4), 0);
        self.views.push(view);
        self.views.len() - 1
    }
}

fn value(volume: &Volume, vertex: &Vertex, attribute: Attribute) -> Vec4 {
    match (attribute, volume.channels[attribute].values.get(vertex.values[attribute as usize] as usize)) {
        (Attribute::Uv | Attribute::SecondUv, Some(uv)) => uv.with_y(1.0 - uv.y),
        (Attribute::Color, Some(&color)) => to_linear(color),
        (_, Some(&value)) => value,
        (Attribute::Normal, None) => {
            let [a, b, c] = volume.mesh.corners(vertex.triangle);
            (b - a).cross(c - a).normalize_or(DVec3::Z).as_vec3().extend(0.0)
        }
        (_, None) => layout(attribute).2,
    }
}
