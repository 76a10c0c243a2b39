//! Taking given solids from a mesh that was made, as a slicer does with its negative volumes, or adding them.

use glam::DVec3;
use rayon::prelude::*;

use super::bodies::{self, Neighbourhood};
use super::boolean::{Arrangement, Body, Overlaps, Patch, Sides, Tool, Winding};
use super::{Precision, Sources, Tag, Tagged};
use crate::mesh::FaceId;
use crate::mesh::boxes::{self, Bounds};
use crate::{Error, Result, Surface, TriangleMesh};

/// What is left of a mesh.
pub struct Subtracted {
    /// It may be empty.
    pub mesh: TriangleMesh,
    /// On the surface that the first mesh was made of.
    pub sources: Sources,
    /// For each triangle, the one of the first mesh that it is part of or takes after.
    pub origins: Vec<usize>,
    /// A place where it cuts through itself.
    pub crossing: Option<DVec3>,
}

/// Takes each solid from the shells of its group. `group_of` is asked for one triangle of each shell.
pub fn subtract(
    (mesh, sources): (&TriangleMesh, &Sources),
    group_of: impl Fn(usize) -> usize + Sync,
    solids: &[(usize, TriangleMesh)],
) -> Result<Subtracted> {
    let whole =
        Surface::with_objects(mesh.positions.iter().copied(), mesh.triangles.iter().copied(), mesh.components())?;
    let operands: Vec<Operand> =
        solids.iter().map(|(_, mesh)| Operand { mesh: mesh.clone(), is_added: false }).collect();
    let origin = |operand: usize, face: FaceId| {
        (solids[operand].0 == group_of(whole.numbering.original[face.index()] as usize)).then_some(face.0)
    };
    let (left, crossing) = combined(&whole, &operands, origin)?;
    let on_whole = Sources::of_solid(&whole, &left);
    Ok(Subtracted {
        sources: on_whole.through(&whole, &left.mesh, (mesh, sources)),
        origins: (0..left.tags.len()).map(|triangle| on_whole.face(triangle).unwrap_or(0)).collect(),
        crossing,
        mesh: left.mesh,
    })
}

pub(super) struct Operand {
    pub mesh: TriangleMesh,
    pub is_added: bool,
}

/// The result, and any place where it cuts through itself. `origin` is asked for each operand and a face of each
/// body, and gives the face that the operand's own take after, if it acts on that body.
pub(super) fn combined(
    whole: &Surface,
    operands: &[Operand],
    origin: impl Fn(usize, FaceId) -> Option<u32> + Sync,
) -> Result<(Tagged, Option<DVec3>)> {
    let precision = Precision::of(whole);
    // A shell round a solid has no face near it, but has some further along any line.
    let reach = |operand: &Operand| -> Bounds {
        let [low, high] = boxes::grown(boxes::bounds(operand.mesh.positions.iter().copied()), precision.margin);
        [low, high.with_z(high.z.max(whole.bounds()[1].z))]
    };
    let reaches: Vec<_> = operands.iter().map(|operand| (reach(operand), None)).collect();
    let patch = |own: Neighbourhood| {
        let face = *own.near.first()?;
        let mut tool = Tool::default();
        for (index, operand) in operands.iter().enumerate() {
            if let Some(origin) = origin(index, face) {
                tool.append(&tool_of(&operand.mesh, index as u32, Tag { color: 0, origin }));
            }
        }
        // One that is flush with a face must open it.
        tool.grow(2.0 * precision.grain);
        let body = (!tool.sides.is_empty()).then(|| Body::new(whole, &own.shells, &own.near, Overlaps::Kept, &tool))?;
        let fill = |winding: &Winding| {
            winding.inside().next().map_or(winding.body, |operand| i32::from(operands[operand as usize].is_added))
        };
        let patch = Arrangement::new(&tool, &body).and_then(|arrangement| arrangement.border(fill));
        Some(patch.map(|patch| (own.near.clone(), Patch { keeps_voids: true, ..patch }.tidied(whole))))
    };
    let patches: std::result::Result<Vec<(_, Patch)>, _> =
        bodies::near(whole, &reaches).into_par_iter().filter_map(patch).collect();
    let patches = patches.map_err(|cause| Error::Region(cause.to_string()))?;

    let mut left = Tagged::of_surface(whole);
    left.remove(patches.iter().flat_map(|(replaced, _)| replaced).map(|face| face.index()));
    for (_, patch) in &patches {
        left.graft(&patch.into(), |vertex| patch.old_vertices[vertex]);
    }
    Ok((left.finished(whole.vertices().len(), whole), patches.iter().find_map(|(_, patch)| patch.crossing)))
}

fn tool_of(solid: &TriangleMesh, operand: u32, tag: Tag) -> Tool {
    let count = solid.triangles.len();
    let sides = vec![Sides { behind: operand, before: None }; count];
    Tool { solid: Tagged::unmoved(solid.clone(), vec![tag; count]), sides }
}
