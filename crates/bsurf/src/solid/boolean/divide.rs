//! Dividing each face along its seams.

use glam::DVec3;
use rayon::prelude::*;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::lattice::Soup;
use super::seams::{Points, Segment};
use crate::mesh::triangle;

/// Weights are rounded to multiples of one over this, so that those on an edge sum to one exactly.
const WHOLE: f64 = (1_u64 << 52) as f64;

/// A triangle of a divided face.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub face: u32,
    pub corners: [u32; 3],
    /// Whether the edge that leaves each corner is a seam.
    pub is_seam: [bool; 3],
}

/// Two pieces of a face on either side of a seam.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub behind: u32,
    pub before: u32,
    /// The face that is between them.
    pub through: u32,
}

#[derive(Default)]
pub(super) struct Division {
    pub pieces: Vec<Piece>,
    pub steps: Vec<Step>,
}

/// `None` if rounding made points coincide or segments cross.
pub(super) fn divide(soup: &Soup, points: &Points, segments: &[Segment]) -> Option<Division> {
    let by_face = segments.par_chunk_by(|a, b| a.face == b.face);
    let divided: Vec<Division> = by_face.map(|own| divide_face(soup, points, own)).collect::<Option<_>>()?;
    let mut divided = divided.into_iter().peekable();
    let mut all = Division::default();
    for (&corners, face) in soup.triangles.iter().zip(0..) {
        let Some(own) = divided.next_if(|own| own.pieces[0].face == face) else {
            all.pieces.push(Piece { face, corners, is_seam: [false; 3] });
            continue;
        };
        let first = all.pieces.len() as u32;
        all.pieces.extend(own.pieces);
        all.steps.extend(own.steps.iter().map(|step| Step {
            behind: first + step.behind,
            before: first + step.before,
            ..*step
        }));
    }
    Some(all)
}

fn divide_face(soup: &Soup, points: &Points, segments: &[Segment]) -> Option<Division> {
    let face = segments[0].face;
    let mut own: Vec<u32> =
        segments.iter().flat_map(|segment| segment.ends).chain(soup.triangles[face as usize]).collect();
    own.sort_unstable();
    own.dedup();
    let flatten = flattening(soup.positions(face));
    let flat = own.iter().map(|&point| flatten(points.weights(soup, point, face))).collect();
    let mut plane = ConstrainedDelaunayTriangulation::<Point2<f64>>::bulk_load_cdt(flat, Vec::new()).ok()?;
    if plane.num_vertices() != own.len() {
        return None;
    }
    let handles = |segment: &Segment| {
        segment.ends.map(|end| FixedVertexHandle::from_index(own.partition_point(|&point| point < end)))
    };
    for [from, to] in segments.iter().map(handles) {
        plane.try_add_constraint(from, to);
    }
    let step = |segment: &Segment| {
        let [from, to] = handles(segment);
        let edge = plane.get_edge_from_neighbors(from, to).filter(|edge| edge.is_constraint_edge())?;
        // The outer face has index 0.
        let [behind, before] = [edge, edge.rev()].map(|edge| (edge.face().fix().index() as u32).checked_sub(1));
        Some(Step { behind: behind?, before: before?, through: segment.other })
    };
    let steps = segments.iter().map(step).collect::<Option<_>>()?;
    let pieces = plane.inner_faces().map(|piece| {
        let edges = piece.adjacent_edges();
        let corners = edges.map(|edge| own[edge.from().fix().index()]);
        Piece { face, corners, is_seam: edges.map(|edge| edge.is_constraint_edge()) }
    });
    Some(Division { pieces: pieces.collect(), steps })
}

/// An exact map from weights to the plane, in which the face has roughly its own proportions.
/// Points inside the face stay inside.
fn flattening(corners: [DVec3; 3]) -> impl Fn(DVec3) -> Point2<f64> {
    let (first, second) = triangle::longest_edge(corners);
    let origin = 3 - first - second;
    let proportion = corners[second].distance(corners[origin]) / corners[first].distance(corners[origin]);
    let stretch = if proportion.is_nan() { 1.0 } else { proportion.log2().round().clamp(-20.0, 20.0).exp2() };
    move |weights: DVec3| {
        let least = DVec3::select(weights.cmpeq(DVec3::ZERO), DVec3::ZERO, DVec3::ONE);
        let mut whole = (weights * WHOLE).round().max(least);
        let greatest = whole.max_position();
        whole[greatest] = WHOLE - whole[(greatest + 1) % 3] - whole[(greatest + 2) % 3];
        Point2::new(whole[first], whole[second] * stretch)
    }
}
