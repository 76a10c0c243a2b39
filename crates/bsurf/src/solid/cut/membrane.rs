//! A smooth sheet across a cut: a membrane on its loops, seen along their mean normal.

use faer::linalg::solvers::Solve;
use faer::sparse::{SparseColMat, Triplet};
use glam::{DVec2, DVec3};
use rayon::prelude::*;
use spade::{AngleLimit, RefinementParameters, Triangulation};

use super::planar::{Planar, point};
use super::severed::edges_of;
use crate::TriangleMesh;
use crate::mesh::boxes::{self, Bounds};
use crate::mesh::editable::turns;
use crate::placement::polygon;

/// About how many triangles a cap has, beside those that its rim needs.
const TRIANGLES: f64 = 1500.0;
/// How steeply one that is pressed into a solid leaves the surface.
const SLOPE: f64 = 0.25;
const ROUNDS: u32 = 45;

/// Its first vertices are those of its rings, and its rim runs as they do.
pub(super) struct Membrane {
    mesh: TriangleMesh,
    /// How far each vertex moves for a bulge of one.
    bulges: Vec<DVec3>,
    /// How many vertices its outer ring has.
    outer: usize,
    /// How many all its rings have.
    on_rim: usize,
}

impl Membrane {
    /// The mean normal of a ring, as long as its radius.
    pub fn axis(ring: &[DVec3]) -> DVec3 {
        let area = vector_area(ring);
        area.normalize_or_zero() * (area.length() / std::f64::consts::TAU).sqrt()
    }

    /// Those that there are, the best first. The outer ring is the first, and holes run the other way round.
    pub fn across(rings: &[Vec<DVec3>]) -> impl Iterator<Item = Self> {
        let (rim, axis) = (rings.concat(), Self::axis(&rings[0]));
        let flat =
            axis.try_normalize().map(|normal| rings.iter().map(|ring| projected(ring, rim[0], normal)).collect());
        let layouts = [flat, (rings.len() == 1).then(|| vec![on_circle(&rim)])];
        layouts.into_iter().flatten().filter_map(move |layout| {
            let (points, triangles) = triangulated(&layout)?;
            let inner = relaxed(&rim, &points, &triangles)?;
            let greatest = inner.iter().map(|&(_, sag)| sag).fold(f64::MIN_POSITIVE, f64::max);
            let all = rim.iter().map(|&position| (position, 0.0)).chain(inner);
            let (positions, bulges) = all.map(|(position, sag)| (position, axis * (sag / greatest))).unzip();
            Some(Self { mesh: TriangleMesh { positions, triangles }, bulges, outer: rings[0].len(), on_rim: rim.len() })
        })
    }

    /// Blown along its axis by a share of its radius.
    pub fn blown(&self, bulge: f64) -> TriangleMesh {
        let positions = self.mesh.positions.iter().zip(&self.bulges).map(|(&own, &way)| own + way * bulge).collect();
        TriangleMesh { positions, triangles: self.mesh.triangles.clone() }
    }

    /// Pressed into a solid, to a depth of this share of its radius, and less towards its rim. `depth` says how far
    /// inside a position is, and which way is further in.
    pub fn pressed(&self, share: f64, depth: impl Fn(DVec3) -> (f64, DVec3) + Sync) -> TriangleMesh {
        let mut mesh = self.mesh.clone();
        let rim = &self.mesh.positions[..self.on_rim];
        let deepest = share * Self::axis(&rim[..self.outer]).length();
        let from_rim = |own: &DVec3| rim.iter().map(|other| other.distance(*own)).fold(f64::INFINITY, f64::min);
        let due: Vec<f64> = mesh.positions.par_iter().map(|own| (SLOPE * from_rim(own)).min(deepest)).collect();
        let is_free = |vertex: usize| vertex >= self.on_rim;
        let sides = mesh.triangles.iter().flat_map(|&corners| turns(corners));
        let edges: Vec<[usize; 2]> =
            sides.filter(|own| own[0] < own[1]).map(|[from, to, _]| [from as usize, to as usize]).collect();
        // An edge can cut a corner although both its ends are inside.
        let middles = edges.iter().copied().filter(|&[_, to]| is_free(to));
        let probes: Vec<[usize; 2]> = (self.on_rim..due.len()).map(|own| [own; 2]).chain(middles).collect();
        for round in 0..ROUNDS {
            let mut sums = vec![(DVec3::ZERO, 0.0); due.len()];
            for &[from, to] in &edges {
                for (own, other) in [(from, to), (to, from)] {
                    sums[own] = (sums[own].0 + mesh.positions[other] - self.mesh.positions[other], sums[own].1 + 1.0);
                }
            }
            // What it has been pushed by is evened out, less and less.
            let evening = (1.0 - 1.5 * f64::from(round) / f64::from(ROUNDS)).max(0.0);
            for (own, (sum, count)) in sums.into_iter().enumerate().skip(self.on_rim).filter(|(_, own)| own.1 > 0.0) {
                mesh.positions[own] = mesh.positions[own].lerp(self.mesh.positions[own] + sum / count, evening);
            }
            let push = |&[from, to]: &[usize; 2]| {
                let (found, inward) = depth(mesh.positions[from].midpoint(mesh.positions[to]));
                inward * (due[from].midpoint(due[to]) - found).max(0.0) * if is_free(from) { 1.0 } else { 2.0 }
            };
            let pushes: Vec<DVec3> = probes.par_iter().map(push).collect();
            let mut totals = vec![(DVec3::ZERO, f64::MIN_POSITIVE); due.len()];
            for (own, push) in probes.iter().zip(pushes).flat_map(|(ends, push)| ends.map(|own| (own, push))) {
                totals[own] = (totals[own].0 + push * push.length(), totals[own].1 + push.length());
            }
            for (position, (sum, weight)) in mesh.positions.iter_mut().zip(totals).skip(self.on_rim) {
                *position += sum / weight;
            }
        }
        mesh
    }

    /// One of its shapes, with a brim that reaches past a box at the heights of the nearest parts of the rim.
    pub fn carried_on(&self, blown: &TriangleMesh, bounds: Bounds) -> Option<TriangleMesh> {
        let ring = &blown.positions[..self.outer];
        let normal = Self::axis(ring).try_normalize()?;
        let flat = projected(ring, ring[0], normal);
        let reach = 2.0 * boxes::diagonal(boxes::bounds(ring.iter().copied().chain(bounds)));
        let frame = [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y].map(|way| way * reach);
        let numbers: Vec<u32> = (0..ring.len() as u32).collect();
        let mut planar = Planar::new(&[&flat[..], &frame].concat(), edges_of(&numbers))?;
        planar.plane.refine(refinement(ring.len()));
        let [_, brim] = planar.sides()?;
        let (first, second) = normal.any_orthonormal_pair();
        let lifted = |own: &DVec2| {
            let weights = flat.iter().map(|on_rim| on_rim.distance_squared(*own).powi(-2));
            let sums: DVec2 = weights
                .zip(ring)
                .map(|(weight, &on_rim)| DVec2::new((on_rim - ring[0]).dot(normal), 1.0) * weight)
                .sum();
            ring[0] + first * own.x + second * own.y + normal * (sums.x / sums.y)
        };
        let mut mesh = blown.clone();
        let shift = (mesh.positions.len() - ring.len()) as u32;
        let number = |own: u32| if (own as usize) < ring.len() { own } else { own + shift };
        mesh.positions.extend(planar.points()[ring.len()..].iter().map(lifted));
        mesh.triangles.extend(brim.into_iter().map(|corners| corners.map(number)));
        Some(mesh)
    }
}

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

fn refinement(given: usize) -> RefinementParameters<f64> {
    RefinementParameters::new()
        .keep_constraint_edges()
        .with_angle_limit(AngleLimit::from_deg(15.0))
        .with_max_additional_vertices(3 * given + 2 * TRIANGLES as usize)
}

/// Points, of which the first are the rings', and anticlockwise triangles. `None` if the rings touch or cross.
fn triangulated(rings: &[Vec<DVec2>]) -> Option<(Vec<DVec2>, Vec<[u32; 3]>)> {
    let mut numbers = 0..;
    let numbers: Vec<Vec<u32>> = rings.iter().map(|ring| numbers.by_ref().take(ring.len()).collect()).collect();
    let given = rings.concat();
    let mut planar = Planar::new(&given, numbers.iter().flat_map(|ring| edges_of(ring)))?;
    let largest = rings.iter().map(|ring| polygon::area(ring)).sum::<f64>().abs() / TRIANGLES;
    let parameters = refinement(given.len()).exclude_outer_faces(true);
    planar.plane.refine(parameters.with_max_allowed_area(largest).with_min_required_area(largest / 1e3));
    // A triangle with all its corners on the rim could not bulge, and may lie in the surface.
    let [inside, _] = planar.sides()?;
    let is_chord = |&[from, to, _]: &[u32; 3]| from + 1 < to && (to as usize) < given.len();
    let rim: Vec<_> = numbers.iter().filter_map(|ring| Some([*ring.first()?, *ring.last()?])).collect();
    for [from, to, _] in
        inside.into_iter().flat_map(turns).filter(is_chord).filter(|own| !rim.contains(&[own[0], own[1]]))
    {
        planar.plane.insert(point(given[from as usize].midpoint(given[to as usize]))).ok()?;
    }
    let [inside, _] = planar.sides()?;
    Some((planar.points(), inside))
}

/// For each point that is not on the rim: its place on the membrane, and how far pressure moves it.
fn relaxed(rim: &[DVec3], points: &[DVec2], triangles: &[[u32; 3]]) -> Option<Vec<(DVec3, f64)>> {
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
