//! The constrained triangulation of one face.

use glam::DVec3;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::grid::Spot;
use super::noding::Segment;

pub(super) struct Patchwork {
    pub spots: Vec<Spot>,
    /// Indices into `spots`, wound like the face.
    pub triangles: Vec<[usize; 3]>,
    /// Each edge that a curve runs along, in the curve's direction.
    pub seams: Vec<([usize; 2], Option<u32>)>,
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
    let mut seams = Vec::with_capacity(segments.len());
    for segment in segments {
        let [from, to] =
            segment.ends.map(|end| handles[spots.partition_point(|spot| spot.to_array() < end.to_array())]);
        let edges = cdt.try_add_constraint(from, to);
        let along = segment.ends[1] - segment.ends[0];
        let mut covered = 0;
        for edge in edges {
            let [a, b] = cdt.directed_edge(edge).vertices().map(|vertex| vertex.fix().index());
            seams.push((if along.dot(spots[b] - spots[a]) > 0 { [a, b] } else { [b, a] }, segment.outline));
            covered += (spots[b] - spots[a]).abs().element_sum();
        }
        if covered != along.abs().element_sum() {
            return None;
        }
    }
    let triangles = cdt.inner_faces().map(|face| face.vertices().map(|vertex| vertex.fix().index())).collect();
    Some(Patchwork { spots, triangles, seams })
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
