//! The pose that a skinned mesh has before any animation.

use std::collections::HashMap;

use glam::{DAffine3, DMat4};

use super::data::Data;
use super::schema::{Root, item};
use crate::error::Parsed;

/// Skeletons are far shallower, so a longer way up is a cycle.
const MAX_DEPTH: usize = 1000;

/// The parent of each node that has one.
pub fn parents(root: &Root) -> HashMap<usize, usize> {
    let nodes = root.nodes.iter().enumerate();
    nodes.flat_map(|(parent, node)| node.children.iter().map(move |&child| (child, parent))).collect()
}

/// For each joint of a skin, the matrix from the mesh's own coordinates to the scene's.
pub fn joints(data: &Data, parents: &HashMap<usize, usize>, skin: usize) -> Parsed<Vec<DMat4>> {
    let skin = item(&data.root.skins, skin, "skin")?;
    let bindings = skin.inverse_bind_matrices.map_or(Ok(Vec::new()), |own| data.values::<16>(own))?;
    let joint = |(index, &node): (usize, &usize)| {
        let mut place = DAffine3::IDENTITY;
        for (depth, node) in std::iter::successors(Some(node), |own| parents.get(own).copied()).enumerate() {
            if depth > MAX_DEPTH {
                return Err(format!("a joint's nodes contain each other, or are nested past the limit of {MAX_DEPTH}"));
            }
            place = item(&data.root.nodes, node, "node")?.transform() * place;
        }
        Ok(DMat4::from(place) * bindings.get(index).map_or(DMat4::IDENTITY, DMat4::from_cols_array))
    };
    skin.joints.iter().enumerate().map(joint).collect()
}
