//! A smooth cap across a cut: a membrane on its loops, seen along their mean normal.

use faer::linalg::solvers::Solve;
use faer::sparse::{SparseColMat, Triplet};
use glam::{DVec2, DVec3};
use spade::{AngleLimit, ConstrainedDelaunayTriangulation, Point2, RefinementParameters, Triangulation};

use super::crossing::Obstacles;
use super::precision::Precision;
use crate::placement::polygon;
use crate::{Surface, TriangleMesh};

/// About how many triangles a cap has, beside those that its rim needs.
const TRIANGLES: f64 = 1500.0;
/// How far it is blown in or out, as shares of its radius, until it lies inside the part.
const BULGES: [f64; 13] = [0.0, 0.15, -0.15, 0.04, -0.04, 0.4, -0.4, 0.01, -0.01, 0.8, -0.8, 1.5, -1.5];

/// Twice the sum of the normals of any surface that a loop bounds.
pub(super) fn vector_area(ring: &[DVec3]) -> DVec3 {
    ring.windows(2).map(|side| (side[0] - ring[0]).cross(side[1] - ring[0])).sum()
}

pub(super) fn projected(ring: &[DVec3], origin: DVec3, normal: DVec3) -> Vec<DVec2> {
    let (first, second) = normal.any_orthonormal_pair();
    ring.iter().map(|&position| DVec2::new((position - origin).dot(first), (position - origin).dot(second))).collect()
}

/// A ring on a circle, by its length, for one that overlaps itself from every side.
fn on_circle(ring: &[DVec3]) -> Vec<DVec2> {
    let mut reaches = vec![0.0];
    for index in 0..ring.len() {
        reaches.push(reaches[index] + ring[index].distance(ring[(index + 1) % ring.len()]));
    }
    let radius = reaches[ring.len()] / std::f64::consts::TAU;
    reaches[..ring.len()].iter().map(|reach| DVec2::from_angle(reach / radius) * radius).collect()
}

/// Points, of which the first are the rings', and anticlockwise triangles. `None` if the rings touch or cross.
fn triangulated(rings: &[Vec<DVec2>]) -> Option<(Vec<DVec2>, Vec<[u32; 3]>)> {
    let mut plane = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
    for ring in rings {
        let count = plane.num_vertices();
        let handles: Vec<_> = ring
            .iter()
            .map(|point| plane.insert(spade::mitigate_underflow(Point2::new(point.x, point.y))).ok())
            .collect::<Option<_>>()?;
        for (&from, &to) in handles.iter().zip(handles.iter().cycle().skip(1)) {
            if plane.num_vertices() != count + ring.len() || !plane.can_add_constraint(from, to) {
                return None;
            }
            plane.add_constraint(from, to);
        }
    }
    let given = plane.num_vertices();
    if plane.num_constraints() != given {
        return None;
    }
    let area: f64 = rings.iter().map(|ring| polygon::area(ring)).sum();
    let parameters = RefinementParameters::new()
        .keep_constraint_edges()
        .exclude_outer_faces(true)
        .with_angle_limit(AngleLimit::from_deg(15.0))
        .with_max_allowed_area(area.abs() / TRIANGLES)
        .with_min_required_area(area.abs() / TRIANGLES / 1e3)
        .with_max_additional_vertices(3 * given + 2 * TRIANGLES as usize);
    let outer: rustc_hash::FxHashSet<_> = plane.refine(parameters).excluded_faces.into_iter().collect();
    let inner = plane.inner_faces().filter(|face| !outer.contains(&face.fix()));
    let triangles = inner.map(|face| face.vertices().map(|vertex| vertex.index() as u32)).collect();
    Some((plane.vertices().map(|vertex| DVec2::new(vertex.position().x, vertex.position().y)).collect(), triangles))
}

/// For each point that is not on the rim: its place on the membrane, and how far pressure moves it.
fn membrane(rim: &[DVec3], points: &[DVec2], triangles: &[[u32; 3]]) -> Option<Vec<(DVec3, f64)>> {
    let count = points.len() - rim.len();
    let mut entries: Vec<_> = (0..count).map(|index| Triplet::new(index, index, 1e-12)).collect();
    let mut loads = faer::Mat::<f64>::zeros(count, 4);
    for corners in triangles {
        for slot in 0..3 {
            let [apex, first, second] = [0, 1, 2].map(|step| corners[(slot + step) % 3] as usize);
            let [left, right] = [first, second].map(|end| points[end] - points[apex]);
            let weight = (left.dot(right) / left.perp_dot(right)).clamp(-1e4, 1e4);
            for (own, other) in [(first, second), (second, first)] {
                let Some(row) = own.checked_sub(rim.len()) else { continue };
                entries.push(Triplet::new(row, row, weight));
                loads[(row, 3)] += left.perp_dot(right);
                match other.checked_sub(rim.len()) {
                    Some(column) => entries.extend((column < row).then(|| Triplet::new(row, column, -weight))),
                    None => (0..3).for_each(|axis| loads[(row, axis)] += weight * (rim[other] - rim[0])[axis]),
                }
            }
        }
    }
    if count > 0 {
        let system = SparseColMat::try_new_from_triplets(count, count, &entries).ok()?;
        system.sp_cholesky(faer::Side::Lower).ok()?.solve_in_place(&mut loads);
    }
    Some(
        (0..count)
            .map(|row| (rim[0] + DVec3::from([0, 1, 2].map(|axis| loads[(row, axis)])), loads[(row, 3)]))
            .collect(),
    )
}

/// A cap inside the part whose rim runs as the rings do: the outer one first, and holes the other way
/// round. Its first vertices are theirs.
pub(super) fn cap(surface: &Surface, rings: &[Vec<DVec3>]) -> Option<TriangleMesh> {
    let normal = vector_area(&rings[0]).try_normalize()?;
    let radius = (vector_area(&rings[0]).length() / std::f64::consts::TAU).sqrt();
    let rim = rings.concat();
    let flat: Vec<_> = rings.iter().map(|ring| projected(ring, rim[0], normal)).collect();
    let tolerance = Precision::of(surface).sliver;
    let layouts = [Some(flat), (rings.len() == 1).then(|| vec![on_circle(&rim)])];
    layouts.into_iter().flatten().find_map(|layout| {
        let (points, triangles) = triangulated(&layout)?;
        let inner = membrane(&rim, &points, &triangles)?;
        let greatest = inner.iter().map(|&(_, sag)| sag).fold(f64::MIN_POSITIVE, f64::max);
        BULGES.into_iter().find_map(|bulge| {
            let moved = inner.iter().map(|&(position, sag)| position + normal * (bulge * radius * sag / greatest));
            let mesh =
                TriangleMesh { positions: rim.iter().copied().chain(moved).collect(), triangles: triangles.clone() };
            let tree = Obstacles::new((0..triangles.len()).map(|index| mesh.corners(index)));
            let is_clear = is_inside(surface, &mesh, tolerance)
                && !tree.crosses_surface(surface, tolerance)
                && !tree.crosses_itself(tolerance);
            is_clear.then_some(mesh)
        })
    })
}

/// Whether nearly all of a mesh is clearly behind the surface.
fn is_inside(surface: &Surface, mesh: &TriangleMesh, tolerance: f64) -> bool {
    let (mut total, mut inside) = (0.0, 0.0);
    for corners in
        (0..mesh.triangles.len()).step_by(mesh.triangles.len().div_ceil(300)).map(|index| mesh.corners(index))
    {
        let middle = corners.iter().sum::<DVec3>() / 3.0;
        let nearest = surface.nearest(middle);
        // The nearest face can mislead at an edge, so a ray looks at the back of one.
        let way = (surface.position(nearest) - middle).normalize_or_zero() + 1e-3 * DVec3::new(0.36, 0.48, 0.8);
        let is_behind = surface.raycast(middle, way).is_some_and(|hit| surface.normal(hit).dot(way) > 0.0);
        let area = crate::mesh::triangle::area(corners);
        total += area;
        inside += if is_behind && surface.position(nearest).distance(middle) > 10.0 * tolerance { area } else { 0.0 };
    }
    inside > 0.9 * total
}
