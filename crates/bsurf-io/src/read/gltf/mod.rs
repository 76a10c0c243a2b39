//! glTF 2.0 and GLB.

mod compression;
mod data;
mod materials;
mod primitive;
mod schema;
mod skin;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::Path;

use glam::{DAffine3, DMat4, DQuat, DVec3};

use super::polygons::{Polygons, check_triangle_count};
use crate::error::Parsed;
use crate::{Unit, text};
use data::Data;
use schema::{Attributes, Node, Root, item};

/// Parts of the names of the extensions that are read, or that do not change the surface.
const HARMLESS: [&str; 10] = [
    "KHR_node_visibility",
    "_materials_",
    "_texture_",
    "_lights_",
    "KHR_animation",
    "KHR_xmp",
    "KHR_mesh_quantization",
    "KHR_draco_mesh_compression",
    "_meshopt_compression",
    "EXT_mesh_gpu_instancing",
];

/// A mesh in the scene.
struct Placed<'a> {
    node: Option<&'a Node>,
    mesh: usize,
    transform: DAffine3,
}

pub(super) fn read(bytes: &[u8], folder: &Path) -> Parsed<Polygons> {
    let (json, embedded) = if bytes.starts_with(b"glTF") { split_glb(bytes)? } else { (bytes, &[][..]) };
    let root: Root = text::json(json)?;
    if let Some(name) = root.extensions_required.iter().find(|name| !HARMLESS.iter().any(|part| name.contains(part))) {
        return Err(format!("the extension {name:?} is not supported; export the mesh without it"));
    }
    let mut polygons = Polygons::default();
    polygons.details.unit = Some(Unit::Metre);
    let data = Data::new(&root, embedded, folder, &mut polygons.details.companions);
    let scene = scene(&root)?;
    check_triangle_count(size(&scene, &data)?)?;
    materials::read(&data, folder, &mut polygons.details);
    let parents = skin::parents(&root);
    let mut decoded = HashMap::new();
    for Placed { node, mesh, transform } in scene {
        let own = &root.meshes[mesh];
        let surfaces = own.primitives.iter().filter(|primitive| primitive.is_surface());
        let primitives: &Vec<_> = match decoded.entry(mesh) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(surfaces.map(|own| own.decode(&data)).collect::<Parsed<_>>()?),
        };
        let name = node.and_then(|node| node.name.as_deref()).or(own.name.as_deref()).unwrap_or_default();
        let joints = node.and_then(|node| node.skin).map(|skin| skin::joints(&data, &parents, skin)).transpose()?;
        for copy in copies(node.and_then(|node| node.extensions.instancing.as_ref()), &data)? {
            polygons.details.objects.begin(polygons.corners.len(), name, Default::default());
            for primitive in primitives {
                match joints.as_ref().and_then(|joints| primitive.skinned(joints)) {
                    // The joints alone place it, and its own node has no say.
                    Some(skinned) => skinned?.add_to(&mut polygons, DAffine3::IDENTITY),
                    None => primitive.add_to(&mut polygons, transform * copy),
                }
            }
        }
        let others = [
            ("skins", node.is_some_and(|node| node.skin.is_some())),
            ("morph targets", own.primitives.iter().any(|primitive| !primitive.targets.is_empty())),
            ("points and lines", primitives.len() < own.primitives.len()),
            ("animations", !root.animations.is_empty()),
        ];
        others.into_iter().filter(|&(_, has)| has).for_each(|(what, _)| polygons.details.skip(what));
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

/// Each mesh of the scene with its place, in the order of the file.
fn scene(root: &Root) -> Parsed<Vec<Placed<'_>>> {
    let Root { scene, scenes, nodes, meshes, .. } = root;
    if nodes.is_empty() {
        return Ok((0..meshes.len()).map(|mesh| Placed { node: None, mesh, transform: DAffine3::IDENTITY }).collect());
    }
    let tops: Vec<usize> = match scenes.get(*scene) {
        Some(scene) => scene.nodes.clone(),
        None => {
            let children: std::collections::HashSet<_> = nodes.iter().flat_map(|node| &node.children).collect();
            (0..nodes.len()).filter(|node| !children.contains(node)).collect()
        }
    };
    let mut pending: Vec<_> = tops.into_iter().rev().map(|node| (node, DAffine3::IDENTITY)).collect();
    let (mut placed, mut visits) = (Vec::new(), 0);
    while let Some((index, outer)) = pending.pop() {
        visits += 1;
        if visits + pending.len() > nodes.len() * 16 + 1000 {
            return Err("the nodes contain each other in a cycle".into());
        }
        let node = item(nodes, index, "node")?;
        if node.extensions.visibility.as_ref().is_some_and(|own| own.visible == Some(false)) {
            continue;
        }
        let own = node.transform();
        placed.extend(node.mesh.map(|mesh| Placed { node: Some(node), mesh, transform: outer * own }));
        pending.extend(node.children.iter().rev().map(|&child| (child, outer * own)));
    }
    Ok(placed)
}

impl Node {
    fn transform(&self) -> DAffine3 {
        match &self.matrix {
            Some(matrix) => DAffine3::from_mat4(DMat4::from_cols_array(matrix)),
            None => pose(self.scale.as_ref(), self.rotation.as_ref(), Some(&self.translation)),
        }
    }
}

fn pose(scale: Option<&[f64; 3]>, rotation: Option<&[f64; 4]>, translation: Option<&[f64; 3]>) -> DAffine3 {
    DAffine3::from_scale_rotation_translation(
        scale.map_or(DVec3::ONE, |&own| own.into()),
        rotation.map_or(DQuat::IDENTITY, |&own| DQuat::from_array(own).normalize()),
        translation.map_or(DVec3::ZERO, |&own| own.into()),
    )
}

/// The scene's triangles, as its accessors declare them.
fn size(scene: &[Placed], data: &Data) -> Parsed<usize> {
    let mut sizes = HashMap::new();
    let mut total = 0_usize;
    for Placed { node, mesh, .. } in scene {
        if let Entry::Vacant(new) = sizes.entry(*mesh) {
            let surfaces = item(&data.root.meshes, *mesh, "mesh")?.primitives.iter().filter(|own| own.is_surface());
            // Each costs something to go through, even if it is empty.
            let add = |sum: usize, own: &schema::Primitive| own.size(data).map(|size| sum.saturating_add(size.max(1)));
            new.insert(surfaces.into_iter().try_fold(0, add)?.max(1));
        }
        let lists = node
            .and_then(|node| node.extensions.instancing.as_ref())
            .into_iter()
            .flat_map(|own| own.attributes.values());
        let counts =
            lists.map(|&list| data.accessor(list).map(|own| own.count as usize)).collect::<Parsed<Vec<_>>>()?;
        total = total.saturating_add(sizes[mesh].saturating_mul(counts.into_iter().fold(1, usize::max)));
    }
    Ok(total)
}

/// The place of each instance in its node.
fn copies(instancing: Option<&Attributes>, data: &Data) -> Parsed<Vec<DAffine3>> {
    let list = |name: &str| instancing.and_then(|own| own.attributes.get(name)).copied();
    let scales = list("SCALE").map_or(Ok(Vec::new()), |own| data.values(own))?;
    let rotations = list("ROTATION").map_or(Ok(Vec::new()), |own| data.values(own))?;
    let translations = list("TRANSLATION").map_or(Ok(Vec::new()), |own| data.values(own))?;
    let count = scales.len().max(rotations.len()).max(translations.len()).max(1);
    Ok((0..count).map(|index| pose(scales.get(index), rotations.get(index), translations.get(index))).collect())
}
