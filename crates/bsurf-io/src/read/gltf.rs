//! glTF 2.0 and GLB. Only geometry is parsed, so no material extension can get in the way.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;

use base64::Engine;
use glam::{DAffine3, DMat4, DQuat};
use serde::Deserialize;

use super::polygons::{Polygons, check_triangle_count};
use crate::error::Parsed;
use crate::text;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Root {
    scene: usize,
    scenes: Vec<Scene>,
    nodes: Vec<Node>,
    meshes: Vec<Mesh>,
    accessors: Vec<Accessor>,
    buffer_views: Vec<View>,
    buffers: Vec<Buffer>,
    extensions_required: Vec<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Scene {
    nodes: Vec<usize>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Node {
    children: Vec<usize>,
    mesh: Option<usize>,
    matrix: Option<[f64; 16]>,
    translation: [f64; 3],
    rotation: Option<[f64; 4]>,
    scale: Option<[f64; 3]>,
}

#[derive(Deserialize)]
struct Mesh {
    primitives: Vec<Primitive>,
}

#[derive(Deserialize)]
struct Primitive {
    attributes: HashMap<String, usize>,
    indices: Option<usize>,
    mode: Option<u32>,
}

/// Also stands for the indices and the values of a sparse accessor, which have the same fields.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Accessor {
    buffer_view: Option<usize>,
    byte_offset: u32,
    component_type: u32,
    normalized: bool,
    count: u32,
    sparse: Option<Box<Sparse>>,
}

#[derive(Deserialize)]
struct Sparse {
    count: u32,
    indices: Accessor,
    values: Accessor,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct View {
    buffer: usize,
    byte_offset: u32,
    byte_length: u32,
    byte_stride: Option<u8>,
}

#[derive(Deserialize)]
struct Buffer {
    uri: Option<String>,
}

struct Document<'a> {
    root: Root,
    /// A buffer that fails to load only matters if geometry is in it.
    buffers: Vec<Parsed<Cow<'a, [u8]>>>,
}

pub(super) fn read(bytes: &[u8], folder: &Path) -> Parsed<Polygons> {
    let (json, embedded) = if bytes.starts_with(b"glTF") { split_glb(bytes)? } else { (bytes, &[][..]) };
    let root: Root = text::json(json)?;
    if let Some(name) =
        root.extensions_required.iter().find(|name| name.contains("compression") || name.contains("instancing"))
    {
        return Err(format!("the extension {name} is not supported; export the mesh without it"));
    }
    let buffers = root.buffers.iter().map(|buffer| load_buffer(buffer, embedded, folder)).collect();
    let document = Document { root, buffers };
    let mut polygons = Polygons::default();
    for (mesh, transform) in document.instances()? {
        for primitive in &item(&document.root.meshes, mesh, "mesh")?.primitives {
            document.add_primitive(primitive, transform, &mut polygons)?;
        }
    }
    Ok(polygons)
}

fn split_glb(bytes: &[u8]) -> Parsed<(&[u8], &[u8])> {
    fn chunk(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
        bytes.get(8..)?.split_at_checked(u32::from_le_bytes(*bytes.first_chunk()?) as usize)
    }
    let truncated = "the file is truncated: a chunk ends early";
    let (json, rest) = bytes.get(12..).and_then(chunk).ok_or(truncated)?;
    if bytes[4] != 2 {
        return Err(format!("glTF version {} is not supported, only 2", bytes[4]));
    }
    Ok((json, if rest.is_empty() { rest } else { chunk(rest).ok_or(truncated)?.0 }))
}

fn load_buffer<'a>(buffer: &Buffer, embedded: &'a [u8], folder: &Path) -> Parsed<Cow<'a, [u8]>> {
    let Some(uri) = &buffer.uri else { return Ok(embedded.into()) };
    if let Some((_, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once("base64,")) {
        let decoded = base64::engine::general_purpose::STANDARD.decode(data);
        return decoded.map(Cow::from).map_err(|cause| format!("a buffer is not valid base64: {cause}"));
    }
    let path = folder.join(&*percent_encoding::percent_decode_str(uri).decode_utf8_lossy());
    if !path.is_file() {
        return Err(format!("its buffer {} is missing", path.display()));
    }
    std::fs::read(&path).map(Cow::from).map_err(|cause| format!("its buffer {}: {cause}", path.display()))
}

fn item<'a, T>(list: &'a [T], index: usize, kind: &str) -> Parsed<&'a T> {
    list.get(index).ok_or_else(|| format!("{kind} {index} is out of range"))
}

impl Document<'_> {
    /// Each mesh of the scene with its place, in the order of the file.
    fn instances(&self) -> Parsed<Vec<(usize, DAffine3)>> {
        let Root { scene, scenes, nodes, meshes, .. } = &self.root;
        if nodes.is_empty() {
            return Ok((0..meshes.len()).map(|mesh| (mesh, DAffine3::IDENTITY)).collect());
        }
        let tops: Vec<usize> = match scenes.get(*scene) {
            Some(scene) => scene.nodes.clone(),
            None => {
                let children: std::collections::HashSet<_> = nodes.iter().flat_map(|node| &node.children).collect();
                (0..nodes.len()).filter(|node| !children.contains(node)).collect()
            }
        };
        let mut pending: Vec<_> = tops.into_iter().rev().map(|node| (node, DAffine3::IDENTITY)).collect();
        let (mut instances, mut visits) = (Vec::new(), 0);
        while let Some((index, outer)) = pending.pop() {
            visits += 1;
            if visits + pending.len() > nodes.len() * 16 + 1000 {
                return Err("the nodes contain each other in a cycle".into());
            }
            let node = item(nodes, index, "node")?;
            let rotation = node.rotation.map_or(DQuat::IDENTITY, DQuat::from_array).normalize();
            let own = match &node.matrix {
                Some(matrix) => DAffine3::from_mat4(DMat4::from_cols_array(matrix)),
                None => DAffine3::from_scale_rotation_translation(
                    node.scale.unwrap_or([1.0; 3]).into(),
                    rotation,
                    node.translation.into(),
                ),
            };
            instances.extend(node.mesh.map(|mesh| (mesh, outer * own)));
            pending.extend(node.children.iter().rev().map(|&child| (child, outer * own)));
        }
        Ok(instances)
    }

    fn add_primitive(&self, primitive: &Primitive, transform: DAffine3, polygons: &mut Polygons) -> Parsed<()> {
        let mode = primitive.mode.unwrap_or(4);
        let Some(&positions) = primitive.attributes.get("POSITION").filter(|_| mode >= 4) else { return Ok(()) };
        let positions = self.values::<3>(positions)?;
        let indices: Vec<u32> = match primitive.indices {
            Some(accessor) => self.values(accessor)?.into_iter().map(|[index]| index as u32).collect(),
            None => (0..positions.len() as u32).collect(),
        };
        let triangles: Vec<[u32; 3]> = match mode {
            4 => indices.as_chunks().0.to_vec(),
            5 => (indices.windows(3).enumerate()).map(|(i, run)| [run[0], run[1 + i % 2], run[2 - i % 2]]).collect(),
            _ => indices.windows(2).skip(1).map(|pair| [pair[0], pair[1], indices[0]]).collect(),
        };
        let uvs = primitive.attributes.get("TEXCOORD_0").map_or(Ok(Vec::new()), |&accessor| self.values(accessor))?;
        // glTF counts v from the top of the texture, other formats from the bottom.
        let uvs: Vec<[f32; 2]> = uvs.into_iter().map(|[u, v]| [u as f32, 1.0 - v as f32]).collect();
        polygons.add_instance(&positions, &triangles, &uvs, transform)
    }

    fn values<const N: usize>(&self, index: usize) -> Parsed<Vec<[f64; N]>> {
        let accessor = item(&self.root.accessors, index, "accessor")?;
        let mut values = self.rows(accessor, accessor, accessor.count)?;
        if let Some(sparse) = &accessor.sparse {
            let places = self.rows(&sparse.indices, &sparse.indices, sparse.count)?;
            for ([place], value) in places.into_iter().zip(self.rows(&sparse.values, accessor, sparse.count)?) {
                *values.get_mut(place as usize).ok_or("a sparse index is out of range")? = value;
            }
        }
        Ok(values)
    }

    /// `count` rows stored where `place` says, of the type that `kind` says.
    fn rows<const N: usize>(&self, place: &Accessor, kind: &Accessor, count: u32) -> Parsed<Vec<[f64; N]>> {
        let count = count as usize;
        check_triangle_count(count / 3)?;
        let Some(view) = place.buffer_view else {
            return if count <= 1 << 24 { Ok(vec![[0.0; N]; count]) } else { Err("an accessor has no data".into()) };
        };
        type Decode = fn(&[u8]) -> f64;
        let (size, range, decode): (usize, f64, Decode) = match kind.component_type {
            5120 => (1, 127.0, |b| f64::from(b[0] as i8)),
            5121 => (1, 255.0, |b| f64::from(b[0])),
            5122 => (2, 32767.0, |b| f64::from(i16::from_le_bytes([b[0], b[1]]))),
            5123 => (2, 65535.0, |b| f64::from(u16::from_le_bytes([b[0], b[1]]))),
            5125 => (4, 1.0, |b| f64::from(u32::from_le_bytes([b[0], b[1], b[2], b[3]]))),
            5126 => (4, 1.0, |b| f64::from(f32::from_le_bytes([b[0], b[1], b[2], b[3]]))),
            other => return Err(format!("the component type {other} is unknown")),
        };
        let view = item(&self.root.buffer_views, view, "buffer view")?;
        let buffer = item(&self.buffers, view.buffer, "buffer")?.as_ref()?;
        let stride = view.byte_stride.map_or(0, usize::from).max(size * N);
        let (start, end) = (view.byte_offset as usize, view.byte_offset as usize + view.byte_length as usize);
        let data = (buffer.get(start + place.byte_offset as usize..end))
            .filter(|data| count == 0 || (count - 1) * stride + size * N <= data.len())
            .ok_or_else(|| format!("the file is truncated: a buffer is too short for {count} items"))?;
        let scale = if kind.normalized { range } else { 1.0 };
        Ok((0..count)
            .map(|row| std::array::from_fn(|column| decode(&data[row * stride + column * size..]) / scale))
            .collect())
    }
}
