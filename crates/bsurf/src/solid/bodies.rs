//! Which shells of a surface make one body for a boolean.
//!
//! Shells that overlap are each a body, and still overlap afterwards, for a slicer to unite. A cavity
//! belongs to the shell round it.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec3;

use super::crossing::Obstacles;
use super::precision::Precision;
use crate::Surface;
use crate::mesh::boxes::{self, Bounds, BoxTree};
use crate::mesh::{FaceId, root, triangle};

/// The most faces that are tried for lying inside another body.
const MOST_PROBES: usize = 200;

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
        widen(surface, &mut faces);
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
        if home != other && object(&first) == object(&second) && !overlap(surface, &first, &second) {
            owners[other as usize] = home;
        }
    }
    widen(surface, &mut faces);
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

/// For each shell, the solid one of its body: itself, unless it is a cavity.
pub(super) fn of_shells(surface: &Surface) -> Vec<u32> {
    if surface.report().shells == 1 {
        return vec![0];
    }
    let shells = measure(surface);
    (0..shells.len() as u32).map(|shell| container(&shells, shell).unwrap_or(shell)).collect()
}

/// Adds the faces that share a vertex with those of each shell, so that tidying sees all round the ones that are cut.
fn widen(surface: &Surface, faces: &mut BTreeMap<u32, Vec<FaceId>>) {
    let mesh = &surface.mesh;
    let mut is_near = vec![false; mesh.vertices.len()];
    for face in faces.values_mut().flat_map(|own| own.drain(..)) {
        mesh[face].corners.iter().for_each(|vertex| is_near[vertex.index()] = true);
    }
    for (index, _) in
        mesh.faces.iter().enumerate().filter(|(_, face)| face.corners.iter().any(|own| is_near[own.index()]))
    {
        faces.entry(mesh.shell_of[index]).and_modify(|own| own.push(FaceId(index as u32)));
    }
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

/// Whether two bodies share any volume by these of their faces. Touching is not enough.
fn overlap(surface: &Surface, first: &[FaceId], second: &[FaceId]) -> bool {
    let (mesh, precision) = (&surface.mesh, Precision::of(surface));
    let is_in = |faces: &[FaceId], others: &[FaceId]| {
        let shells: BTreeSet<u32> = others.iter().map(|face| mesh.shell_of[face.index()]).collect();
        faces.iter().step_by(faces.len().div_ceil(MOST_PROBES).max(1)).any(|&face| {
            let inside = triangle::blend(mesh.triangle(face), DVec3::new(0.29, 0.33, 0.38))
                - mesh.normal(face) * precision.margin;
            let way = DVec3::new(0.36, 0.48, 0.8);
            let hits = surface.bvh.hits(mesh, inside, way, f64::INFINITY).into_iter().map(|(hit, _)| hit);
            let exits = hits
                .filter(|hit| shells.contains(&mesh.shell_of[hit.index()]))
                .map(|hit| mesh.normal(hit).dot(way).signum());
            exits.sum::<f64>() > 0.5
        })
    };
    let triangles = |faces: &[FaceId]| faces.iter().map(|&face| mesh.triangle(face)).collect::<Vec<_>>();
    is_in(first, second)
        || is_in(second, first)
        || Obstacles::new(triangles(first)).crosses(triangles(second), precision.margin)
}
