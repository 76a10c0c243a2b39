//! Taking given solids from a mesh that was made, as a slicer does with its negative volumes.

use glam::DVec3;
use rayon::prelude::*;

use super::bodies::{self, Neighbourhood};
use super::boolean::{Arrangement, Body, Overlaps, Patch, Sides, Tool, Winding};
use super::{Precision, Sources, Tag, Tagged};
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
    let precision = Precision::of(&whole);
    // A shell round a solid has no face near it, but has some further along any line.
    let reach = |solid: &TriangleMesh| -> Bounds {
        let [low, high] = boxes::grown(boxes::bounds(solid.positions.iter().copied()), precision.margin);
        [low, high.with_z(high.z.max(whole.bounds()[1].z))]
    };
    let reaches: Vec<_> = solids.iter().map(|(_, solid)| (reach(solid), None)).collect();
    let patch = |own: Neighbourhood| {
        let face = *own.near.first()?;
        let group = group_of(whole.numbering.original[face.index()] as usize);
        let mut tool = Tool::default();
        for ((_, solid), operand) in solids.iter().filter(|solid| solid.0 == group).zip(0..) {
            tool.append(&tool_of(solid, operand, Tag { color: 0, origin: face.0 }));
        }
        // One that is flush with a face must open it.
        tool.grow(2.0 * precision.grain);
        let body =
            (!tool.sides.is_empty()).then(|| Body::new(&whole, &own.shells, &own.near, Overlaps::Kept, &tool))?;
        let fill = |winding: &Winding| if winding.inside().next().is_some() { 0 } else { winding.body };
        let patch = Arrangement::new(&tool, &body).and_then(|arrangement| arrangement.border(fill));
        Some(patch.map(|patch| (own.near.clone(), Patch { keeps_voids: true, ..patch }.tidied(&whole))))
    };
    let patches: std::result::Result<Vec<(_, Patch)>, _> =
        bodies::near(&whole, &reaches).into_par_iter().filter_map(patch).collect();
    let patches = patches.map_err(|cause| Error::Region(cause.to_string()))?;

    let mut left = Tagged::of_surface(&whole);
    left.remove(patches.iter().flat_map(|(replaced, _)| replaced).map(|face| face.index()));
    for (_, patch) in &patches {
        left.graft(&patch.into(), |vertex| patch.old_vertices[vertex]);
    }
    let left = left.finished(whole.vertices().len(), &whole);
    let on_whole = Sources::of_solid(&whole, &left);
    Ok(Subtracted {
        sources: on_whole.through(&whole, &left.mesh, (mesh, sources)),
        origins: (0..left.tags.len()).map(|triangle| on_whole.face(triangle).unwrap_or(0)).collect(),
        crossing: patches.iter().find_map(|(_, patch)| patch.crossing),
        mesh: left.mesh,
    })
}

fn tool_of(solid: &TriangleMesh, operand: u32, tag: Tag) -> Tool {
    let count = solid.triangles.len();
    let sides = vec![Sides { behind: operand, before: None }; count];
    Tool { solid: Tagged::unmoved(solid.clone(), vec![tag; count]), sides }
}
