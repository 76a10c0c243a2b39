//! GLB: a node for each part, and a primitive with its own material for each colour.

use std::io::Write;

use bsurf::{Color, DVec3};
use glam::Vec3;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::Part;
use crate::display::MODEL_COLOR;

#[derive(Default)]
struct Asset {
    data: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
    colors: Vec<Color>,
}

pub(super) fn write(out: &mut impl Write, parts: &[Part]) -> std::io::Result<()> {
    let mut asset = Asset::default();
    let (mut nodes, mut meshes) = (Vec::new(), Vec::new());
    for part in parts.iter().filter(|part| !part.mesh.triangles.is_empty()) {
        let mut by_material: std::collections::BTreeMap<usize, Vec<[u32; 3]>> = Default::default();
        for (index, &triangle) in part.mesh.triangles.iter().enumerate() {
            by_material.entry(asset.material(part.color(index).unwrap_or(MODEL_COLOR))).or_default().push(triangle);
        }
        let primitives: Vec<Value> = by_material
            .iter()
            .map(|(&material, triangles)| asset.primitive(&part.mesh.positions, triangles, material))
            .collect();
        nodes.push(json!({"name": part.name, "mesh": meshes.len()}));
        meshes.push(json!({"name": part.name, "primitives": primitives}));
    }
    let root = json!({
        "asset": {"version": "2.0", "generator": "bsurf"},
        "scene": 0,
        "scenes": [{"nodes": (0..nodes.len()).collect::<Vec<_>>()}],
        "nodes": nodes,
        "meshes": meshes,
        "materials": asset.colors.iter().map(material).collect::<Vec<_>>(),
        "accessors": asset.accessors,
        "bufferViews": asset.views,
        "buffers": [{"byteLength": asset.data.len()}],
    });
    let mut text = root.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let total = u32::try_from(28 + text.len() + asset.data.len())
        .map_err(|_| std::io::Error::other("a GLB file holds at most 4 GiB"))?;
    let word = |length: usize| (length as u32).to_le_bytes();
    out.write_all([*b"glTF", word(2), total.to_le_bytes(), word(text.len()), *b"JSON"].as_flattened())?;
    out.write_all(&text)?;
    out.write_all([word(asset.data.len()), *b"BIN\0"].as_flattened())?;
    out.write_all(&asset.data)
}

fn material(color: &Color) -> Value {
    let linear = |byte: u8| match f64::from(byte) / 255.0 {
        dark @ ..0.04045 => dark / 12.92,
        light => ((light + 0.055) / 1.055).powf(2.4),
    };
    let [red, green, blue, _] = color.0.map(linear);
    json!({"doubleSided": true, "pbrMetallicRoughness": {"baseColorFactor": [red, green, blue, 1.0], "metallicFactor": 0.0, "roughnessFactor": 0.6}})
}

impl Asset {
    fn material(&mut self, color: Color) -> usize {
        self.colors.iter().position(|&known| known == color).unwrap_or_else(|| {
            self.colors.push(color);
            self.colors.len() - 1
        })
    }

    fn primitive(&mut self, positions: &[DVec3], triangles: &[[u32; 3]], material: usize) -> Value {
        let (mut own, mut new_index) = (Vec::new(), FxHashMap::default());
        let mut renumber = |&vertex: &u32| {
            *new_index.entry(vertex).or_insert_with(|| {
                own.push(positions[vertex as usize].as_vec3());
                own.len() as u32 - 1
            })
        };
        let indices: Vec<[u8; 4]> =
            triangles.as_flattened().iter().map(|vertex| renumber(vertex).to_le_bytes()).collect();
        let (low, high) =
            own.iter().fold((Vec3::INFINITY, Vec3::NEG_INFINITY), |(low, high), &p| (low.min(p), high.max(p)));
        let words: Vec<[u8; 4]> = own.iter().flat_map(|position| position.to_array().map(f32::to_le_bytes)).collect();
        let position = self.accessor(&words, 34962, json!({"componentType": 5126, "type": "VEC3", "count": own.len(), "min": low.to_array(), "max": high.to_array()}));
        let indices =
            self.accessor(&indices, 34963, json!({"componentType": 5125, "type": "SCALAR", "count": indices.len()}));
        json!({"attributes": {"POSITION": position}, "indices": indices, "material": material})
    }

    fn accessor(&mut self, words: &[[u8; 4]], target: u32, mut accessor: Value) -> usize {
        accessor["bufferView"] = self.views.len().into();
        self.views
            .push(json!({"buffer": 0, "byteOffset": self.data.len(), "byteLength": words.len() * 4, "target": target}));
        self.data.extend(words.as_flattened());
        self.accessors.push(accessor);
        self.accessors.len() - 1
    }
}
