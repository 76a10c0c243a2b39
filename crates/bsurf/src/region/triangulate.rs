//! The constrained triangulation of one face.

use glam::DVec3;
use spade::handles::FixedDirectedEdgeHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::embed::Steps;
use super::grid::Spot;
use super::noding::Segment;

pub(super) struct Patchwork {
    pub spots: Vec<Spot>,
    /// Indices into `spots`, wound like the face.
    pub triangles: Vec<[usize; 3]>,
    /// The triangle beyond the edge opposite each corner, unless that is on the face's rim.
    pub across: Vec<[Option<usize>; 3]>,
    /// Each edge that curves run along, once.
    pub seams: Vec<LocalSeam>,
}

pub(super) struct LocalSeam {
    pub ends: [usize; 2],
    /// The triangles to the left and right of the way from the first end to the second.
    pub sides: [Option<usize>; 2],
    pub steps: Steps,
}

/// `spots` holds the face's corners and the points on its edges. `None` if segments cross.
pub(super) fn triangulate(corners: [DVec3; 3], mut spots: Vec<Spot>, segments: &[Segment]) -> Option<Patchwork> {
    spots.extend(segments.iter().flat_map(|segment| segment.ends));
    spots.sort_unstable_by_key(|spot| spot.to_array());
    spots.dedup();
    let place = true_to_shape(corners);
    let mut cdt = ConstrainedDelaunayTriangulation::<Point2<f64>>::bulk_load_cdt(
        spots.iter().map(|&spot| place(spot)).collect(),
        Vec::new(),
    )
    .ok()?;
    let handles: Vec<_> = cdt.fixed_vertices().collect();
    let mut runs = Vec::with_capacity(segments.len());
    for segment in segments {
        let [from, to] =
            segment.ends.map(|end| handles[spots.partition_point(|spot| spot.to_array() < end.to_array())]);
        let edges = cdt.try_add_constraint(from, to);
        let along = segment.ends[1] - segment.ends[0];
        let mut covered = 0;
        for edge in edges {
            let edge = edge.as_undirected();
            let [a, b] = cdt.directed_edge(edge.as_directed()).vertices().map(|vertex| vertex.fix().index());
            runs.push((edge, segment.outline.map(|outline| (outline, along.dot(spots[b] - spots[a]).signum() as i32))));
            covered += (spots[b] - spots[a]).abs().element_sum();
        }
        if covered != along.abs().element_sum() {
            return None;
        }
    }
    let triangles = cdt.inner_faces().map(|face| face.vertices().map(|vertex| vertex.fix().index())).collect();
    // The outer face has index 0, and a face's edge `i` leaves its corner `i`.
    let left_of = |edge: FixedDirectedEdgeHandle| cdt.directed_edge(edge).face().fix().index().checked_sub(1);
    let across =
        cdt.inner_faces().map(|face| [1, 2, 0].map(|edge| left_of(face.adjacent_edges()[edge].fix().rev()))).collect();
    runs.sort_unstable();
    let seams = (runs.chunk_by(|a, b| a.0 == b.0))
        .map(|runs| {
            let edge = runs[0].0.as_directed();
            let ends = cdt.directed_edge(edge).vertices().map(|vertex| vertex.fix().index());
            LocalSeam {
                ends,
                sides: [edge, edge.rev()].map(left_of),
                steps: runs.iter().filter_map(|run| run.1).collect(),
            }
        })
        .collect();
    Some(Patchwork { spots, triangles, across, seams })
}

/// A map to the plane that is nearly the face's real shape, for good triangles. Its coefficients
/// are small whole numbers, so it is exact and keeps points on their lines.
fn true_to_shape([a, b, c]: [DVec3; 3]) -> impl Fn(Spot) -> Point2<f64> {
    let (base, side) = (b - a, c - a);
    let scale = f64::from(1 << 20) / base.length().max(side.length());
    let [width, shear, height] =
        [base.length_squared(), base.dot(side), base.cross(side).length()].map(|x| (x / base.length() * scale).round());
    move |spot| Point2::new(spot.x as f64 * width.max(1.0) + spot.y as f64 * shear, spot.y as f64 * height.max(1.0))
}
