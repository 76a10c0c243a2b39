//! Laying a piece of the surface flat, triangle by triangle.
//!
//! It is unfolded outwards from its middle, which is exact if it unrolls. Rounds of the
//! as-rigid-as-possible method (Liu, Zhang, Xu, Gotsman and Gortler) then spread what does not fit.

use std::collections::VecDeque;

use faer::linalg::solvers::Solve;
use faer::sparse::{SparseColMat, Triplet};
use glam::{DMat2, DVec2, DVec3};

use super::polygon::{self, Ring};
use crate::control::checkpoint;
use crate::region::{NO_TRIANGLE, Regions, split_vertices};
use crate::{FillRule, Surface, SurfacePoint};

const ROUNDS: usize = 80;

/// Connected triangles of some regions.
pub(crate) struct Sheet<'a> {
    surface: &'a Surface,
    regions: &'a Regions,
    /// Sorted.
    pub triangles: Vec<usize>,
    /// For each of those, its corners, and the neighbours that it stays joined to.
    corners: Vec<[u32; 3]>,
    across: Vec<[Option<usize>; 3]>,
    pub positions: Vec<DVec3>,
}

/// A sheet in the plane.
pub(crate) struct Unrolled {
    pub points: Vec<DVec2>,
    /// What 95% of its area stays within, and all but a thousandth.
    pub stretch: [f64; 2],
    /// Whether it folds or covers itself.
    pub overlaps: bool,
}

impl<'a> Sheet<'a> {
    /// `is_cut` tells whether the seam opposite a corner of a triangle is to come apart.
    pub fn new(
        surface: &'a Surface,
        regions: &'a Regions,
        triangles: Vec<usize>,
        is_cut: impl Fn(usize, usize) -> bool,
    ) -> Self {
        let embedding = &regions.embedding;
        let neighbour = |triangle: usize, slot: usize| {
            let other = embedding.across[triangle][slot];
            let is_apart =
                other == NO_TRIANGLE || (embedding.seam_bits[triangle] >> slot & 1 == 1 && is_cut(triangle, slot));
            triangles.binary_search(&(other as usize)).ok().filter(|_| !is_apart)
        };
        let across = triangles.iter().map(|&triangle| [0, 1, 2].map(|slot| neighbour(triangle, slot))).collect();
        let joined = |triangle, slot| neighbour(triangle, slot).map(|index| triangles[index]);
        let (corners, vertices) = split_vertices(&triangles, |triangle| embedding.mesh.triangles[triangle], joined);
        let positions = vertices.iter().map(|&vertex| embedding.mesh.positions[vertex as usize]).collect();
        Self { surface, regions, triangles, corners, across, positions }
    }

    fn sides(&self, is_wanted: impl Fn(usize, usize) -> bool) -> Vec<[u32; 2]> {
        let all = (0..self.triangles.len()).flat_map(|index| (0..3).map(move |slot| (index, slot)));
        all.filter(|&(index, slot)| is_wanted(index, slot))
            .map(|(index, slot)| [1, 2].map(|step| self.corners[index][(slot + step) % 3]))
            .collect()
    }

    /// The vertices round it and round each hole. Each loop ends where it starts.
    pub fn rims(&self) -> Vec<Vec<u32>> {
        chains(self.sides(|index, slot| self.across[index][slot].is_none()), false)
    }

    /// The same, round those of the regions' triangles that are inside.
    pub fn loops_round(&self, is_inside: impl Fn(usize) -> bool) -> Vec<Vec<u32>> {
        let is_in = |index: usize| is_inside(self.triangles[index]);
        chains(self.sides(|index, slot| is_in(index) && !self.across[index][slot].is_some_and(is_in)), false)
    }

    /// Each side of its rims: its ends on the surface, and the vertices that those are.
    pub fn rim_sides(&self) -> impl Iterator<Item = [(SurfacePoint, u32); 2]> {
        let all = (0..self.triangles.len()).flat_map(|index| (0..3).map(move |slot| (index, slot)));
        all.filter(|&(index, slot)| self.across[index][slot].is_none()).map(|(index, slot)| {
            let end = |slot: usize| {
                (self.regions.corner(&self.surface.mesh, self.triangles[index], slot), self.corners[index][slot])
            };
            [1, 2].map(|step| end((slot + step) % 3))
        })
    }

    /// The sum over its area of a direction in space, as that lies in the plane.
    pub fn summed(&self, direction: DVec3, points: &[DVec2]) -> DVec2 {
        let of_triangle = |corners: &[u32; 3]| -> DVec2 {
            let height = |slot: usize| {
                (self.positions[corners[slot] as usize] - self.positions[corners[0] as usize]).dot(direction)
            };
            let opposite =
                |slot: usize| points[corners[(slot + 2) % 3] as usize] - points[corners[(slot + 1) % 3] as usize];
            (0..3).map(|slot| opposite(slot).perp() * height(slot) / 2.0).sum()
        };
        self.corners.iter().map(of_triangle).sum()
    }

    /// The curves on it.
    pub fn marks(&self) -> Vec<Vec<u32>> {
        let is_seam =
            |index: usize, slot: usize| self.regions.embedding.seam_bits[self.triangles[index]] >> slot & 1 == 1;
        chains(
            self.sides(|index, slot| {
                is_seam(index, slot) && self.across[index][slot].is_some_and(|other| other > index)
            }),
            true,
        )
    }

    /// Whether it has a handle, from its Euler characteristic.
    pub fn has_handle(&self, rims: usize) -> bool {
        let open = self.across.iter().flatten().filter(|other| other.is_none()).count();
        let edges = (3 * self.triangles.len() + open) / 2;
        self.positions.len() + self.triangles.len() + rims < edges + 2
    }

    /// Each triangle in the plane, turned as unfolding from the middle leaves it.
    fn unfolded(&self, up: DVec3) -> Vec<[DVec2; 3]> {
        let mesh = &self.surface.mesh;
        let face = |index: usize| self.regions.embedding.source[self.triangles[index]];
        let centre = self.positions.iter().sum::<DVec3>() / self.positions.len() as f64;
        let remoteness = |index: usize| self.positions[self.corners[index][0] as usize].distance(centre);
        let first = (0..self.triangles.len()).min_by(|&a, &b| remoteness(a).total_cmp(&remoteness(b))).unwrap_or(0);
        let normal = mesh.normal(face(first));
        let rights = [up, DVec3::Y, DVec3::NEG_Z].map(|up| up.cross(normal));
        let mut axes: Vec<Option<DVec3>> = vec![None; self.triangles.len()];
        axes[first] = rights.into_iter().find(|right| right.length() > 0.05).map(DVec3::normalize);
        let mut queue = VecDeque::from([first]);
        while let Some(index) = queue.pop_front() {
            checkpoint();
            for other in self.across[index].into_iter().flatten() {
                if axes[other].is_none() {
                    axes[other] = axes[index].map(|right| mesh.carry(right, face(index), face(other)));
                    queue.push_back(other);
                }
            }
        }
        let flat = |(index, right): (usize, Option<DVec3>)| {
            let normal = mesh.normal(face(index));
            let right = right.unwrap_or(normal.any_orthonormal_vector());
            let corners = self.corners[index].map(|corner| self.positions[corner as usize]);
            corners.map(|corner| {
                DVec2::new((corner - corners[0]).dot(right), (corner - corners[0]).dot(normal.cross(right)))
            })
        };
        axes.into_iter().enumerate().map(flat).collect()
    }

    /// `None` if its triangles are too degenerate to solve for.
    pub fn unroll(&self, up: DVec3) -> Option<Unrolled> {
        let rest = self.unfolded(up);
        let weights: Vec<[f64; 3]> = rest.iter().map(cotangents).collect();
        let side = |index: usize, slot: usize| {
            [1, 2].map(|step| (slot + step) % 3).map(|end| (self.corners[index][end] as usize, rest[index][end]))
        };
        let sides = || (0..rest.len()).flat_map(|index| (0..3).map(move |slot| (index, slot)));
        let count = self.positions.len();
        // The first entry holds one vertex at the origin.
        let mut entries = vec![Triplet::new(0, 0, 1.0)];
        for (index, slot) in sides() {
            let ([(a, _), (b, _)], weight) = (side(index, slot), weights[index][slot]);
            entries.extend([
                Triplet::new(a, a, weight),
                Triplet::new(b, b, weight),
                Triplet::new(a.max(b), a.min(b), -weight),
            ]);
        }
        let factors =
            SparseColMat::try_new_from_triplets(count, count, &entries).ok()?.sp_cholesky(faer::Side::Lower).ok()?;

        let mut turns = vec![DVec2::X; rest.len()];
        let mut points = Vec::new();
        for _ in 0..ROUNDS {
            let mut pulls = faer::Mat::<f64>::zeros(count, 2);
            for (index, slot) in sides() {
                let [(a, from), (b, to)] = side(index, slot);
                let pull = turns[index].rotate(to - from) * weights[index][slot];
                for axis in 0..2 {
                    pulls[(a, axis)] -= pull[axis];
                    pulls[(b, axis)] += pull[axis];
                }
            }
            factors.solve_in_place(&mut pulls);
            points = (0..count).map(|vertex| DVec2::new(pulls[(vertex, 0)], pulls[(vertex, 1)])).collect();
            let mut change = 0.0;
            for (index, turn) in turns.iter_mut().enumerate() {
                let agreement = |slot: usize| {
                    let [(a, from), (b, to)] = side(index, slot);
                    DVec2::new((to - from).dot(points[b] - points[a]), (to - from).perp_dot(points[b] - points[a]))
                        * weights[index][slot]
                };
                let new = (0..3).map(agreement).sum::<DVec2>().normalize_or(*turn);
                change += new.distance(std::mem::replace(turn, new));
            }
            if change < 1e-6 * rest.len() as f64 {
                break;
            }
        }
        Some(self.measured(&rest, points))
    }

    fn measured(&self, rest: &[[DVec2; 3]], points: Vec<DVec2>) -> Unrolled {
        let frame = |[a, b, c]: [DVec2; 3]| DMat2::from_cols(b - a, c - a);
        let mut stretches: Vec<(f64, f64)> = Vec::new();
        let (mut total, mut flat_total) = (0.0, 0.0);
        for (rest, corners) in rest.iter().zip(&self.corners).filter(|(rest, _)| frame(**rest).determinant() > 0.0) {
            let flat = frame(corners.map(|corner| points[corner as usize]));
            let [a, b, c, d] = (flat * frame(*rest).inverse()).to_cols_array();
            let [mean, spread] = [DVec2::new(a + d, b - c), DVec2::new(a - d, b + c)].map(|part| part.length() / 2.0);
            let area = frame(*rest).determinant() / 2.0;
            stretches.push(((mean + spread).max(1.0 / (mean - spread).max(0.0)) - 1.0, area));
            total += area;
            flat_total += flat.determinant().abs() / 2.0;
        }
        stretches.sort_by(|a, b| b.0.total_cmp(&a.0));
        let beyond = |share: f64| {
            let mut left = share * total;
            let is_last = |&&(_, area): &&(f64, f64)| {
                left -= area;
                left < 0.0
            };
            stretches.iter().find(is_last).map_or(0.0, |&(stretch, _)| stretch.max(0.0))
        };
        let rings: Vec<Ring> =
            self.rims().iter().map(|rim| rim[1..].iter().map(|&vertex| points[vertex as usize]).collect()).collect();
        let overlaps = polygon::filled_area(&rings, FillRule::NonZero) < 0.999 * flat_total;
        Unrolled { stretch: [beyond(0.05), beyond(0.001)], overlaps, points }
    }
}

/// Of the angle at each corner. A sliver's are scaled down together, which keeps the system definite.
fn cotangents(&[a, b, c]: &[DVec2; 3]) -> [f64; 3] {
    let longest = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a));
    let twice_area = (b - a).perp_dot(c - a).abs().max(1e-6 * longest).max(f64::MIN_POSITIVE);
    [(b - a).dot(c - a), (c - b).dot(a - b), (a - c).dot(b - c)].map(|dot| dot / twice_area + 1e-9)
}

/// Joins sides end to end, as far as they go.
fn chains(sides: Vec<[u32; 2]>, may_turn: bool) -> Vec<Vec<u32>> {
    let mut leaving: std::collections::BTreeMap<u32, Vec<usize>> = Default::default();
    for (index, side) in sides.iter().enumerate() {
        for &end in &side[..1 + usize::from(may_turn)] {
            leaving.entry(end).or_default().push(index);
        }
    }
    let mut is_used = vec![false; sides.len()];
    let loose = leaving.iter().filter(|(_, own)| may_turn && own.len() % 2 == 1).map(|(&vertex, _)| vertex);
    let mut chains = Vec::new();
    for start in loose.chain(sides.iter().map(|side| side[0])) {
        let mut chain = vec![start];
        while let Some(&index) =
            leaving.get(&chain[chain.len() - 1]).and_then(|own| own.iter().find(|&&index| !is_used[index]))
        {
            is_used[index] = true;
            chain.push(sides[index][0] ^ sides[index][1] ^ chain[chain.len() - 1]);
        }
        chains.extend((chain.len() > 1).then_some(chain));
    }
    chains
}
