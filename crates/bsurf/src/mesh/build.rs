//! From positions and triangles as people have them to a linked, oriented mesh.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::memory::check_memory;
use super::morton::Morton;
use super::topology::{Face, FaceId, Mesh, VertexId};
use super::{Report, Wedge, adjacency, doubles, orient, triangle, weld};
use crate::control::checkpoint;
use crate::{Error, Result};

/// The most triangles that a [`Surface`](crate::Surface) takes.
pub const MAX_TRIANGLES: usize = 200_000_000;

/// For each triangle, beyond the input.
const BYTES_TO_PREPARE: usize = 125;

/// Fourth powers of lengths must neither overflow nor vanish.
const MAGNITUDES: std::ops::RangeInclusive<f64> = 1e-50..=1e50;

/// How the caller's face numbers and corner order relate to ours.
pub(crate) struct Numbering {
    /// The caller's number of each face.
    pub original: Vec<u32>,
    /// Our face for each of the caller's, `FaceId::NONE` where it was dropped.
    pub internal: Vec<FaceId>,
    /// Whether our face has the caller's last two corners swapped.
    pub flipped: Vec<bool>,
    /// The corners of each dropped face.
    pub dropped: FxHashMap<u32, [VertexId; 3]>,
    /// The object of each of the caller's faces, or empty if there is only one.
    pub objects: Vec<u32>,
}

impl Numbering {
    pub fn object_of(&self, face: FaceId) -> u32 {
        self.objects.get(self.original[face.index()] as usize).copied().unwrap_or(0)
    }
}

pub(crate) struct Prepared {
    pub mesh: Mesh,
    pub numbering: Numbering,
    pub report: Report,
}

pub(crate) fn prepare(
    mut positions: Vec<[f64; 3]>,
    mut triangles: Vec<[u32; 3]>,
    objects: Vec<u32>,
) -> Result<Prepared> {
    let mut used = used_vertices(&positions, &triangles)?;
    check_memory(triangles.len(), BYTES_TO_PREPARE).map_err(Error::InvalidMesh)?;
    let owners = weld::share_out(&mut positions, &mut triangles, &objects);
    used.resize(positions.len(), true);
    let bounds = bounds(&positions, &used)?;
    let morton = Morton::new(bounds);
    let (vertices, new_id) = weld::merge_equal(&positions, &used, &owners, &morton);
    checkpoint();
    drop((positions, owners));
    let mut report =
        Report { welded_vertices: used.iter().filter(|&&u| u).count() - vertices.len(), ..Report::default() };

    // In a pass of its own, the waits for far memory overlap.
    triangles.par_iter_mut().for_each(|own| *own = own.map(|index| new_id[index as usize].0));
    drop(new_id);
    let corners = |number: u32| triangles[number as usize].map(VertexId);
    let mut order: Vec<(u64, u32)> = (0..triangles.len() as u32)
        .into_par_iter()
        .map(|number| {
            let [a, b, c] = corners(number).map(|vertex| vertices[vertex.index()].position);
            // A face and its duplicates get the same key, so the first of them is the one kept.
            let (low, high) = (a.min(b).min(c), a.max(b).max(c));
            (morton.key(low.midpoint(high)), number)
        })
        .collect();
    checkpoint();
    order.par_sort_unstable();
    let faces = order.par_iter().map(|&(_, n)| Face { corners: corners(n), across: [FaceId::NONE; 3] }).collect();
    let mut numbering = Numbering {
        original: order.par_iter().map(|entry| entry.1).collect(),
        internal: vec![FaceId::NONE; triangles.len()],
        flipped: Vec::new(),
        dropped: FxHashMap::default(),
        objects,
    };
    checkpoint();
    drop((order, triangles));

    let mut mesh = Mesh { vertices, faces, junctions: FxHashMap::default(), shell_of: Vec::new(), bounds };
    repair_and_link(&mut mesh, &mut numbering, &mut report);
    checkpoint();
    let (orientation, excess) = rayon::join(|| orient::orient(&mesh), || angle_excess(&mesh));
    checkpoint();
    mesh.shell_of = orientation.shell_of;
    for (face, _) in mesh.faces.iter_mut().zip(&orientation.flipped).filter(|entry| *entry.1) {
        face.corners.swap(1, 2);
        face.across.swap(1, 2);
    }
    for (index, &number) in numbering.original.iter().enumerate() {
        numbering.internal[number as usize] = FaceId(index as u32);
    }
    report.flipped_faces = orientation.flipped.iter().filter(|&&flip| flip).count();
    (report.orientable, report.shells) = (orientation.orientable, orientation.shells);
    numbering.flipped = orientation.flipped;
    checkpoint();
    mark_vertices(&mut mesh, excess, &mut report);
    measure_faces(&mesh, &mut report);
    if report.zero_area_faces == report.triangles {
        return Err(Error::InvalidMesh("no face of the mesh has any area".into()));
    }
    Ok(Prepared { mesh, numbering, report })
}

fn used_vertices(positions: &[[f64; 3]], triangles: &[[u32; 3]]) -> Result<Vec<bool>> {
    if triangles.is_empty() {
        return Err(Error::InvalidMesh("the mesh has no faces".into()));
    }
    if triangles.len() > MAX_TRIANGLES || positions.len() > 3 * MAX_TRIANGLES {
        return Err(Error::InvalidMesh(format!("the mesh is past the limit of {MAX_TRIANGLES} triangles")));
    }
    let mut used = vec![false; positions.len()];
    for (number, triangle) in triangles.iter().enumerate() {
        for &index in triangle {
            *used.get_mut(index as usize).ok_or_else(|| {
                let count = positions.len();
                Error::InvalidMesh(format!("face {number} uses vertex {index}, out of range for {count} vertices"))
            })? = true;
        }
    }
    Ok(used)
}

fn bounds(positions: &[[f64; 3]], used: &[bool]) -> Result<[DVec3; 2]> {
    let (mut low, mut high) = (DVec3::INFINITY, DVec3::NEG_INFINITY);
    for (index, &position) in positions.iter().enumerate().filter(|&(index, _)| used[index]) {
        let position = DVec3::from(position);
        if !position.is_finite() {
            return Err(Error::InvalidMesh(format!("vertex {index} is not finite: {position}")));
        }
        (low, high) = (low.min(position), high.max(position));
    }
    match (high - low).max_element() {
        0.0 => Err(Error::InvalidMesh("no face of the mesh has any area".into())),
        extent if MAGNITUDES.contains(&extent) => Ok([low, high]),
        extent => Err(Error::InvalidMesh(format!("the mesh is {extent:e} across; sizes from 1e-50 to 1e50 work"))),
    }
}

fn repair_and_link(mesh: &mut Mesh, numbering: &mut Numbering, report: &mut Report) {
    let mut cracks_closed = false;
    loop {
        report.collapsed_faces += drop_faces(mesh, numbering, |_, [a, b, c]| a == b || b == c || c == a);
        let mut oddities = adjacency::link(&mesh.vertices, &mut mesh.faces);
        if !oddities.duplicates.is_empty() {
            oddities.duplicates.sort_unstable();
            oddities.duplicates.extend(doubles::cancelled(&mesh.faces, &oddities.duplicates));
            oddities.duplicates.sort_unstable();
            report.duplicate_faces +=
                drop_faces(mesh, numbering, |face, _| oddities.duplicates.binary_search(&face).is_ok());
            continue;
        }
        mesh.junctions = oddities.junctions;
        if cracks_closed {
            return;
        }
        let merged = weld::find_cracks(&mesh.vertices, &mesh.faces, mesh.bounds);
        if merged.is_empty() {
            return;
        }
        (report.crack_vertices, cracks_closed) = (merged.len(), true);
        (mesh.faces.par_iter_mut())
            .for_each(|face| face.corners = face.corners.map(|vertex| *merged.get(&vertex).unwrap_or(&vertex)));
    }
}

fn drop_faces(mesh: &mut Mesh, numbering: &mut Numbering, unwanted: impl Fn(FaceId, [VertexId; 3]) -> bool) -> usize {
    let (count, mut kept) = (mesh.faces.len(), 0);
    for index in 0..count {
        let (face, number) = (mesh.faces[index], numbering.original[index]);
        if unwanted(FaceId(index as u32), face.corners) {
            numbering.dropped.insert(number, face.corners);
        } else {
            (mesh.faces[kept], numbering.original[kept]) = (face, number);
            kept += 1;
        }
    }
    mesh.faces.truncate(kept);
    numbering.original.truncate(kept);
    count - kept
}

/// `None` for a vertex that repair left without a face.
fn angle_excess(mesh: &Mesh) -> Vec<Option<f32>> {
    let mut stars = vec![(FaceId::NONE, 0_u32); mesh.vertices.len()];
    for (index, face) in mesh.faces.iter().enumerate() {
        for vertex in face.corners {
            let star = &mut stars[vertex.index()];
            *star = (FaceId(index as u32), star.1 + 1);
        }
    }
    let measure = |(index, &(face, valence)): (usize, &(FaceId, u32))| {
        (valence > 0).then(|| excess(mesh, Wedge::new(mesh, face, VertexId(index as u32)), valence as usize))
    };
    stars.par_iter().enumerate().map(measure).collect()
}

fn mark_vertices(mesh: &mut Mesh, excess: Vec<Option<f32>>, report: &mut Report) {
    report.vertices = excess.iter().flatten().count();
    mesh.vertices.iter_mut().zip(excess).for_each(|(vertex, excess)| vertex.excess = excess.unwrap_or(0.0));
    for vertex in mesh.junctions.keys().flat_map(|&(a, b)| [a, b]) {
        mesh.vertices[vertex.index()].excess = f32::NAN;
    }
    report.non_manifold_vertices = mesh.vertices.iter().filter(|vertex| vertex.excess.is_nan()).count();
}

fn excess(mesh: &Mesh, first: Wedge, valence: usize) -> f32 {
    // Angles add as complex numbers multiply, which spares an arc tangent for each face.
    let (mut last, mut count, mut half_turns, mut rest) = (first, 0, 0, DVec2::X);
    for wedge in first.fan(mesh) {
        let (a, b) = (mesh[wedge.from] - mesh[wedge.hub], mesh[wedge.to] - mesh[wedge.hub]);
        let turn = DVec2::new(a.dot(b), a.cross(b).length());
        rest = rest.rotate(turn / (turn.x.abs() + turn.y));
        let past_half = rest.y < 0.0 || (rest.y == 0.0 && rest.x < 0.0);
        rest *= if past_half { -1.0 } else { 1.0 };
        (last, count, half_turns) = (wedge, count + 1, half_turns + i32::from(past_half));
    }
    let mut excess = f64::from(half_turns - 2) * PI + rest.y.abs().atan2(rest.x);
    if last.next(mesh).is_none() {
        (count, excess) = (count + first.reversed().fan(mesh).count() - 1, f64::INFINITY);
    }
    if count == valence { excess as f32 } else { f32::NAN }
}

fn measure_faces(mesh: &Mesh, report: &mut Report) {
    // Fixed blocks keep the sum independent of the number of threads.
    let blocks: Vec<(f64, usize, usize)> = (mesh.faces.par_chunks(1 << 14).enumerate())
        .map(|(block, faces)| {
            let (mut area, mut flat, mut open) = (0.0, 0, 0);
            for face in (0..faces.len()).map(|index| FaceId(((block << 14) + index) as u32)) {
                area += triangle::area(mesh.triangle(face));
                flat += usize::from(triangle::normal(mesh.triangle(face)).is_none());
                for slot in (0..3).filter(|&slot| mesh[face].across[slot] == FaceId::NONE) {
                    let mut alone = true;
                    mesh.for_each_across(face, slot, |_| alone = false);
                    open += usize::from(alone);
                }
            }
            (area, flat, open)
        })
        .collect();
    report.area = blocks.iter().map(|block| block.0).sum();
    report.zero_area_faces = blocks.iter().map(|block| block.1).sum();
    report.boundary_edges = blocks.iter().map(|block| block.2).sum();
    report.triangles = mesh.faces.len();
    report.non_manifold_edges = mesh.junctions.len();
}
