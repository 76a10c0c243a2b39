//! Which shells of a surface make one body for a boolean.
//!
//! Shells that overlap are each a body, and still overlap afterwards, for a slicer to unite. A cavity
//! belongs to the shell round it.

use std::collections::BTreeMap;

use glam::DVec3;

use super::crossing::Obstacles;
use super::precision::Precision;
use crate::Surface;
use crate::mesh::boxes::{self, Bounds, BoxTree};
use crate::mesh::{FaceId, root, triangle};

/// The shells of a body, and those of their faces that a tool may reach.
#[derive(Default)]
pub(crate) struct Neighbourhood {
    pub shells: Vec<u32>,
    pub near: Vec<FaceId>,
}

impl Neighbourhood {
    pub fn joined(all: impl IntoIterator<Item = Self>) -> Self {
        let mut whole = Self::default();
        for own in all {
            whole.shells.extend(own.shells);
            whole.near.extend(own.near);
        }
        whole
    }
}

/// The bodies that reach into these boxes. A box with a shell is that of a tool which is added to it,
/// and which joins it to the other shells of its object there.
pub(crate) fn near(surface: &Surface, tools: &[(Bounds, Option<u32>)]) -> Vec<Neighbourhood> {
    let mesh = &surface.mesh;
    let tree = BoxTree::new(tools.iter().map(|&(bounds, _)| bounds));
    let mut faces: BTreeMap<u32, Vec<FaceId>> = BTreeMap::new();
    let mut joints = Vec::new();
    surface.bvh.search(
        |node| tree.has_any(|own| boxes::overlap(own, node)),
        |index| {
            let (face, shell) = (FaceId(index as u32), mesh.shell_of[index]);
            let mut is_near = false;
            tree.search(
                |own| boxes::may_hold(own, mesh.triangle(face)),
                |tool| {
                    is_near = true;
                    joints.extend(tools[tool].1.filter(|&home| home != shell).map(|home| [home, shell]));
                },
            );
            if is_near {
                faces.entry(shell).or_default().push(face);
            }
        },
    );
    if surface.report().shells == 1 {
        return faces.into_iter().map(|(shell, near)| Neighbourhood { shells: vec![shell], near }).collect();
    }

    let shells = measure(surface);
    let mut owners: Vec<u32> = (0..shells.len() as u32).collect();
    for &shell in faces.keys() {
        owners[shell as usize] = container(&shells, shell).unwrap_or(shell);
    }
    joints.sort_unstable();
    joints.dedup();
    for pair in joints {
        let [home, other] = pair.map(|shell| root(&mut owners, shell));
        let mut of_body = |body: u32| -> Vec<FaceId> {
            faces
                .iter()
                .filter(|(shell, _)| root(&mut owners, **shell) == body)
                .flat_map(|(_, own)| own)
                .copied()
                .collect()
        };
        let (first, second) = (of_body(home), of_body(other));
        let object = |own: &[FaceId]| own.first().map(|&face| surface.numbering.object_of(face));
        if home != other && object(&first) == object(&second) && !meet(surface, &first, &second) {
            owners[other as usize] = home;
        }
    }
    let mut bodies: BTreeMap<u32, Neighbourhood> = BTreeMap::new();
    for (shell, near) in faces {
        bodies.entry(root(&mut owners, shell)).or_default().near.extend(near);
    }
    for shell in 0..shells.len() as u32 {
        if let Some(body) = bodies.get_mut(&root(&mut owners, shell)) {
            body.shells.push(shell);
        }
    }
    bodies.into_values().collect()
}

#[derive(Clone, Copy)]
struct Shell {
    bounds: Bounds,
    volume: f64,
    is_closed: bool,
}

fn measure(surface: &Surface) -> Vec<Shell> {
    let mesh = &surface.mesh;
    let count = mesh.shell_of.iter().max().map_or(0, |&last| last as usize + 1);
    let mut shells = vec![Shell { bounds: boxes::bounds([]), volume: 0.0, is_closed: true }; count];
    for (index, face) in mesh.faces.iter().enumerate() {
        let (shell, corners) = (&mut shells[mesh.shell_of[index] as usize], mesh.triangle(FaceId(index as u32)));
        let [low, high] = boxes::bounds(corners);
        shell.bounds = [shell.bounds[0].min(low), shell.bounds[1].max(high)];
        shell.volume += triangle::vector_area(corners).dot(corners[0] - mesh.centre()) / 3.0;
        shell.is_closed &= !face.across.contains(&FaceId::NONE);
    }
    shells
}

/// For a cavity, the smallest solid round it.
fn container(shells: &[Shell], shell: u32) -> Option<u32> {
    let own = Some(shells[shell as usize]).filter(|own| own.is_closed && own.volume < 0.0)?;
    let around = shells
        .iter()
        .zip(0..)
        .filter(|(other, _)| other.volume > -own.volume && boxes::contains(other.bounds, own.bounds));
    around.min_by(|a, b| a.0.volume.total_cmp(&b.0.volume)).map(|(_, number)| number)
}

/// Whether two sets of faces cross or touch.
fn meet(surface: &Surface, first: &[FaceId], second: &[FaceId]) -> bool {
    let (mesh, precision) = (&surface.mesh, Precision::of(surface));
    let touches = |faces: &[FaceId], others: &[FaceId]| {
        let tree = BoxTree::new(others.iter().map(|&face| boxes::bounds(mesh.triangle(face))));
        let is_on_other = |position: DVec3| {
            let distance = |index: usize| {
                Some(((), triangle::nearest(mesh.triangle(others[index]), mesh.normal(others[index]), position).1))
            };
            tree.nearest(position, precision.margin, distance).is_some()
        };
        faces.iter().flat_map(|&face| mesh.triangle(face)).any(is_on_other)
    };
    let triangles = |faces: &[FaceId]| faces.iter().map(|&face| mesh.triangle(face)).collect::<Vec<_>>();
    touches(first, second)
        || touches(second, first)
        || Obstacles::new(triangles(first)).crosses(triangles(second), precision.sliver)
}
