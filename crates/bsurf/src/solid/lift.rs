//! Triangles of a surface moved along its normals, as a relief on it or as a solid of their own.

use std::collections::BTreeMap;

use glam::DVec3;

use super::crossing::{Tree, Triangle};
use super::normals::{Normals, mitre};
use super::tagged::{Tag, Tagged};
use super::terraces::{Terraces, wall};
use crate::mesh::{FaceId, Mesh, root, triangle};
use crate::region::{NO_TRIANGLE, Regions};
use crate::{Surface, SurfacePoint};

/// How deep triangles may cut into each other unnoticed, in diagonals of the mesh: a few roundings of STL.
pub(super) const TOLERANCE: f64 = 2e-6;
/// How far a solid reaches past the surface and the outline, so that no face of it only touches the body.
pub(super) const OVERSHOOT: f64 = 2e-5;

/// A triangle of the regions, how far it moves, and its tag.
#[derive(Clone, Copy)]
pub(super) struct Raised {
    pub triangle: usize,
    pub height: f64,
    pub tag: u32,
}

impl Raised {
    fn tagged(self) -> Tag {
        Tag { coat: self.tag, origin: self.triangle as u32 }
    }
}

/// The way of a top vertex from its foot.
#[derive(Clone, Copy)]
pub(super) struct Stem {
    pub foot: SurfacePoint,
    /// For a height of one.
    pub direction: DVec3,
    pub height: f64,
}

pub(super) struct Lift<'a> {
    pub surface: &'a Surface,
    pub regions: &'a Regions,
    /// In the order of their triangles.
    pub raised: Vec<Raised>,
    pub terraces: Terraces,
    /// One for each top.
    pub stems: Vec<Stem>,
    split: Split,
}

/// The edges at which a lift comes apart: those that its normals converge at by more than an angle.
#[derive(Clone, Copy)]
struct Split {
    cosine: f64,
    /// That of the heights.
    sign: f64,
}

impl Split {
    const NONE: Self = Self { cosine: f64::NEG_INFINITY, sign: 1.0 };

    fn is_between(self, mesh: &Mesh, face: FaceId, other: FaceId) -> bool {
        if self.cosine < -1.0 || face == other {
            return false;
        }
        let (from, to) = mesh[face].opposite(mesh[face].slot_facing(&mesh[other]));
        let [own, next] = [face, other].map(|face| mesh.normal(face));
        let convexity = own.cross(next).dot(mesh[to] - mesh[from]);
        own.dot(next) < self.cosine && convexity * self.sign < 0.0
    }

    fn neighbour(self, surface: &Surface, regions: &Regions, triangle: usize, slot: usize) -> Option<usize> {
        let (embedding, other) = (&regions.embedding, regions.embedding.across[triangle][slot]);
        let is_joined = other != NO_TRIANGLE
            && !self.is_between(&surface.mesh, embedding.source[triangle], embedding.source[other as usize]);
        is_joined.then_some(other as usize)
    }
}

impl<'a> Lift<'a> {
    fn without_stems(surface: &'a Surface, regions: &'a Regions, raised: Vec<Raised>, split: Split) -> Self {
        let (triangles, heights): (Vec<usize>, Vec<f64>) = raised.iter().map(|own| (own.triangle, own.height)).unzip();
        let terraces = Terraces::new(&regions.mesh().triangles, &triangles, &heights, |triangle, slot| {
            split.neighbour(surface, regions, triangle, slot)
        });
        Self { surface, regions, raised, terraces, stems: Vec::new(), split }
    }

    /// Along normals that are smoothed over about the greatest height, and mitred at creases.
    pub fn new(surface: &'a Surface, regions: &'a Regions, raised: Vec<Raised>) -> Self {
        Self::with_split(surface, regions, raised, Split::NONE)
    }

    /// The same triangles and heights, which must have one sign. Where normals converge by more than
    /// `angle` the two sides overlap, and do not fold.
    pub fn split(&self, angle: f64) -> Self {
        let split = Split { cosine: angle.cos(), sign: self.raised[0].height.signum() };
        let mut lift = Self::with_split(self.surface, self.regions, self.raised.clone(), split);
        for (index, slot, top) in lift.corners().collect::<Vec<_>>() {
            lift.stems[top].height = self.stems[self.terraces.corners[index][slot] as usize].height;
        }
        lift
    }

    fn with_split(surface: &'a Surface, regions: &'a Regions, raised: Vec<Raised>, split: Split) -> Self {
        let mut lift = Self::without_stems(surface, regions, raised, split);
        let mut faces: Vec<usize> =
            lift.raised.iter().map(|own| regions.embedding.source[own.triangle].index()).collect();
        faces.sort_unstable();
        faces.dedup();
        let radius = lift.raised.iter().map(|own| own.height.abs()).fold(0.0, f64::max);
        let normals =
            Normals::new(&surface.mesh, faces, radius, |face, other| split.is_between(&surface.mesh, face, other));
        let count = lift.terraces.tops.len();
        let mut sides: Vec<Vec<DVec3>> = vec![Vec::new(); count];
        let mut feet = vec![None; count];
        for (index, slot, top) in lift.corners() {
            let foot = regions.corner(&surface.mesh, lift.raised[index].triangle, slot);
            feet[top] = Some(foot);
            let normal = normals.at(foot);
            let known = &mut sides[lift.base(top)];
            if known.iter().all(|known| known.dot(normal) < 0.9999) {
                known.push(normal);
            }
        }
        let stem = |(top, foot): (usize, Option<SurfacePoint>)| Stem {
            foot: foot.expect("each top is at a corner"),
            direction: mitre(&sides[lift.base(top)]),
            height: lift.terraces.tops[top].height,
        };
        lift.stems = feet.into_iter().enumerate().map(stem).collect();
        lift
    }

    /// Some of the triangles, which move just as they do here. `None` if there are none.
    pub fn only(&self, is_wanted: impl Fn(&Raised) -> bool) -> Option<Self> {
        let indices: Vec<usize> = (0..self.raised.len()).filter(|&index| is_wanted(&self.raised[index])).collect();
        (!indices.is_empty()).then(|| self.part(&indices))
    }

    fn part(&self, indices: &[usize]) -> Self {
        let raised = indices.iter().map(|&index| self.raised[index]).collect();
        let mut part = Self::without_stems(self.surface, self.regions, raised, self.split);
        let mut stems = vec![self.stems[0]; part.terraces.tops.len()];
        for (index, slot, top) in part.corners() {
            stems[top] = self.stems[self.terraces.corners[indices[index]][slot] as usize];
        }
        part.stems = stems;
        part
    }

    /// Each index into `raised`, with a slot and the top there.
    pub fn corners(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        let all = self.terraces.corners.iter().enumerate();
        all.flat_map(|(index, tops)| (0..3).map(move |slot| (index, slot, tops[slot] as usize)))
    }

    /// The lowest top of a column.
    fn base(&self, top: usize) -> usize {
        self.terraces.column(top as u32).last().map_or(top, |lowest| lowest as usize)
    }

    pub fn foot(&self, top: usize) -> DVec3 {
        self.regions.mesh().positions[self.terraces.tops[top].foot as usize]
    }

    fn top(&self, top: usize) -> DVec3 {
        self.foot(top) + self.stems[top].direction * self.stems[top].height
    }

    /// The height beyond the edge opposite a corner, or `None` at a boundary of the mesh.
    fn beside(&self, index: usize, slot: usize) -> Option<f64> {
        let other = self.split.neighbour(self.surface, self.regions, self.raised[index].triangle, slot)?;
        Some(
            self.raised.binary_search_by_key(&other, |own| own.triangle).map_or(0.0, |found| self.raised[found].height),
        )
    }

    /// Adds the walls of a triangle. Its tops are the vertices from `first_top` on, and `foot` gives the vertex under one.
    fn add_walls(
        &self,
        index: usize,
        first_top: u32,
        foot: &impl Fn(usize) -> u32,
        has_rim_walls: bool,
        solid: &mut Tagged,
    ) {
        let height = self.raised[index].height;
        for slot in 0..3 {
            let beside = self.beside(index, slot).or(has_rim_walls.then_some(0.0));
            let Some(beside) = beside.filter(|beside| beside / height < 1.0) else { continue };
            let [first, second] = [1, 2].map(|step| {
                let top = self.terraces.corners[index][(slot + step) % 3];
                let is_in_wall =
                    |&own: &u32| (self.terraces.tops[own as usize].height - beside) * height.signum() >= 0.0;
                let above = self.terraces.column(top).take_while(is_in_wall).map(|own| first_top + own);
                above.chain((beside / height <= 0.0).then(|| foot(top as usize))).collect::<Vec<_>>()
            });
            wall(&first, &second, &mut solid.mesh.triangles);
        }
        solid.tag_rest(self.raised[index].tagged());
    }

    /// The whole surface with the relief on it.
    pub fn on_surface(&self) -> Tagged {
        let mut solid = Tagged::body(self.regions.mesh().clone());
        let first_top = solid.mesh.positions.len() as u32;
        solid.mesh.positions.extend((0..self.stems.len()).map(|top| self.top(top)));
        for (index, own) in self.raised.iter().enumerate() {
            solid.mesh.triangles[own.triangle] = self.terraces.corners[index].map(|top| first_top + top);
            solid.tags[own.triangle] = own.tagged();
            self.add_walls(index, first_top, &|top| self.terraces.tops[top].foot, false, &mut solid);
        }
        solid
    }

    /// For the lowest top of each column, the way out of the outline along the surface.
    fn outwards(&self) -> Vec<DVec3> {
        let mut ways = vec![DVec3::ZERO; self.stems.len()];
        for (index, slot, _) in self.corners() {
            if self.beside(index, slot).is_none_or(|beside| beside / self.raised[index].height <= 0.0) {
                let [from, to] = [1, 2].map(|step| self.terraces.corners[index][(slot + step) % 3] as usize);
                let normal = self.surface.mesh.normal(self.regions.embedding.source[self.raised[index].triangle]);
                let side = self.foot(to) - self.foot(from);
                // A side that is too short to have a direction has no say.
                let outward = side.cross(normal) / side.length().max(1e-9 * self.surface.size());
                ways[self.base(from)] += outward;
                ways[self.base(to)] += outward;
            }
        }
        ways.into_iter().map(DVec3::normalize_or_zero).collect()
    }

    /// What lies between the surface and the tops, whose heights must have one sign. It reaches
    /// `overshoot` past the surface and the outline.
    pub fn prism(&self, overshoot: f64) -> Tagged {
        let outwards = self.outwards();
        let count = self.stems.len();
        let aside = |top: usize| outwards[self.base(top)] * overshoot;
        let sign = self.raised[0].height.signum();
        let mut solid = Tagged::default();
        solid.mesh.positions.extend((0..count).map(|top| self.top(top) + aside(top)));
        solid
            .mesh
            .positions
            .extend((0..count).map(|top| self.foot(top) + aside(top) - self.stems[top].direction * (sign * overshoot)));
        let foot = |top: usize| (count + self.base(top)) as u32;
        for (index, &tops) in self.terraces.corners.iter().enumerate() {
            solid.mesh.triangles.extend([tops, [tops[0], tops[2], tops[1]].map(|top| foot(top as usize))]);
            self.add_walls(index, 0, &foot, true, &mut solid);
        }
        if sign < 0.0 {
            solid.turn_inside_out();
        }
        super::tagged::drop_unused_vertices(&mut solid.mesh);
        solid
    }

    /// Its connected parts.
    pub fn components(&self) -> Vec<Self> {
        let mut parents: Vec<u32> = (0..self.stems.len() as u32).collect();
        for tops in &self.terraces.corners {
            let [first, second, third] = tops.map(|top| root(&mut parents, self.base(top as usize) as u32));
            parents[second as usize] = first;
            parents[third as usize] = first;
        }
        let mut members: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
        for (index, tops) in self.terraces.corners.iter().enumerate() {
            members.entry(root(&mut parents, self.base(tops[0] as usize) as u32)).or_default().push(index);
        }
        members.values().map(|indices| self.part(indices)).collect()
    }

    /// Whether a top is turned over, which on a flat face crosses nothing.
    pub fn folds(&self, tolerance: f64) -> bool {
        self.raised.iter().zip(&self.terraces.corners).any(|(own, tops)| {
            let [a, b, c] = tops.map(|top| self.top(top as usize));
            let (from, to) = triangle::longest_edge([a, b, c]);
            let normal = self.surface.mesh.normal(self.regions.embedding.source[own.triangle]);
            let way = tops.iter().map(|&top| self.stems[top as usize].direction).sum::<DVec3>().normalize_or(normal);
            (b - a).cross(c - a).dot(way) < -tolerance * [a, b, c][from].distance([a, b, c][to])
        })
    }

    /// The tops and walls, with the tops moved `spread` out of the outline.
    fn faces(&self, spread: f64) -> Vec<Triangle> {
        let outwards = if spread > 0.0 { self.outwards() } else { vec![DVec3::ZERO; self.stems.len()] };
        let count = self.stems.len();
        let mut solid = Tagged::default();
        solid.mesh.positions.extend((0..count).map(|top| self.top(top) + outwards[self.base(top)] * spread));
        solid.mesh.positions.extend((0..count).map(|top| self.foot(top)));
        for (index, &tops) in self.terraces.corners.iter().enumerate() {
            solid.mesh.triangles.push(tops);
            self.add_walls(index, 0, &|top| (count + top) as u32, false, &mut solid);
        }
        (0..solid.mesh.triangles.len()).map(|index| solid.mesh.corners(index)).collect()
    }

    pub fn crosses_itself(&self) -> bool {
        let tolerance = TOLERANCE * self.surface.size();
        let is_straight =
            self.stems.iter().all(|stem| stem.direction.distance_squared(self.stems[0].direction) < 1e-14);
        self.folds(tolerance) || (!is_straight && Tree::new(self.faces(0.0)).crosses_itself(tolerance))
    }

    /// A wall that only touches the surface counts too, as that would leave a sheet of no thickness.
    pub fn crosses_surface(&self) -> bool {
        let size = self.surface.size();
        Tree::new(self.faces(OVERSHOOT * size)).crosses_surface(self.surface, TOLERANCE * size)
    }
}
