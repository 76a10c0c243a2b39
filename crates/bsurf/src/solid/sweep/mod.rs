//! Triangles of a surface moved along its normals, as steps on it or as solids of their own.
//!
//! Each side of a crease rises along its own normal. Where the two move apart, a strip of no width on
//! the surface opens into a mitre between them. Where they move together they overlap, for a boolean to unite.

mod footing;
mod normals;
mod skirts;
mod walls;

use glam::DVec3;
use rustc_hash::FxHashMap;

pub(crate) use footing::{Footing, Plot};
pub(crate) use skirts::Rims;
pub(crate) use walls::Span;

use crate::mesh::{root, triangle};
use crate::region::split_vertices;
use normals::{Normals, is_crease, mitre};

/// The line that a corner moves along.
#[derive(Clone, Copy)]
pub(crate) struct Stem {
    /// The footing's vertex that it belongs to.
    pub vertex: u32,
    pub foot: DVec3,
    /// For a height of one.
    pub direction: DVec3,
    /// The stem of a face that it was added beside, or else itself.
    pub parent: u32,
    /// The same for all stems that spring from one foot and part above it.
    base: u32,
}

/// A triangle that moves.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub stems: [u32; 3],
    /// The footing's face that it is, or was added beside.
    pub face: u32,
    pub level: u32,
    /// One if it rises, and minus one if it sinks.
    pub sign: f64,
}

#[derive(Clone)]
pub(crate) struct Sweep<'a> {
    pub footing: &'a Footing<'a>,
    pub stems: Vec<Stem>,
    pub cells: Vec<Cell>,
    /// For each cell, the one beyond the edge that leaves each corner.
    across: Vec<[Option<u32>; 3]>,
    /// The edges, as pairs of stems, at which it overlaps itself or the surface branches.
    splits: Vec<[u32; 2]>,
}

/// How a covered face meets its neighbour.
#[derive(Clone, Copy, PartialEq)]
enum Joint {
    Border,
    Smooth(u32),
    Parting(u32),
    Split,
}

impl<'a> Sweep<'a> {
    /// Along normals that are smoothed over about the greatest height. `heights` has one for each level.
    pub fn new(footing: &'a Footing<'a>, heights: &[f64]) -> Self {
        let (surface, faces) = (footing.surface, footing.covered());
        let greatest = heights.iter().fold(0.0, |most, own| own.abs().max(most));
        let mut under: Vec<usize> = faces.iter().map(|&face| footing.mesh.data(face).face.index()).collect();
        under.sort_unstable();
        under.dedup();
        let normals = Normals::new(surface, under, greatest);
        let is_sharp = |pair: [u32; 2]| is_crease(surface, pair.map(|face| footing.mesh.data(face).face), greatest);
        let direction = |face: u32, vertex: u32| {
            normals.at(&surface.mesh, footing.mesh.data(face).face, footing.mesh.position(vertex))
        };
        Self::with(footing, heights, is_sharp, direction)
    }

    /// Along a direction for each vertex of the footing, whatever creases there are.
    pub fn along(footing: &'a Footing<'a>, heights: &[f64], direction: impl Fn(u32) -> DVec3) -> Self {
        Self::with(footing, heights, |_| false, |_, vertex| direction(vertex))
    }

    fn with(
        footing: &'a Footing<'a>,
        heights: &[f64],
        is_sharp: impl Fn([u32; 2]) -> bool,
        direction: impl Fn(u32, u32) -> DVec3,
    ) -> Self {
        let mesh = &footing.mesh;
        let faces: Vec<usize> = footing.covered().into_iter().map(|face| face as usize).collect();
        let sign = |face: u32| footing.level(face).map(|level| heights[level as usize].signum());
        let joint = |face: u32, slot: usize| {
            let [from, to] = [0, 1].map(|step| mesh.corners(face)[(slot + step) % 3]);
            let Some(other) = footing.right_of(from, to) else {
                return if mesh.beside(from, to).count() > 1 { Joint::Split } else { Joint::Border };
            };
            if sign(other) != sign(face) {
                return Joint::Border;
            } else if !is_sharp([face, other]) {
                return Joint::Smooth(other);
            }
            let convexity =
                footing.normal(face).cross(footing.normal(other)).dot(mesh.position(to) - mesh.position(from));
            if Some(convexity.signum()) == sign(face) { Joint::Parting(other) } else { Joint::Split }
        };
        let joints: Vec<[Joint; 3]> =
            faces.iter().map(|&face| [0, 1, 2].map(|slot| joint(face as u32, slot))).collect();
        let mut cell_of = vec![0; mesh.face_limit() as usize];
        faces.iter().enumerate().for_each(|(cell, &face)| cell_of[face] = cell);
        let smooth = |face: usize, opposite: usize| match joints[cell_of[face]][(opposite + 1) % 3] {
            Joint::Smooth(other) => Some(other as usize),
            _ => None,
        };
        let (corners, vertices) = split_vertices(&faces, |face| mesh.corners(face as u32), smooth);

        let stem = |(&vertex, own): (&u32, u32)| Stem {
            vertex,
            foot: mesh.position(vertex),
            direction: DVec3::ZERO,
            parent: own,
            base: own,
        };
        let stems = vertices.iter().zip(0..).map(stem).collect();
        let mut sweep = Self { footing, stems, cells: Vec::new(), across: Vec::new(), splits: Vec::new() };
        for (&face, stems) in faces.iter().zip(corners) {
            let (face, level) = (face as u32, footing.level(face as u32).unwrap_or(0));
            sweep.cells.push(Cell { stems, face, level, sign: heights[level as usize].signum() });
            for stem in stems {
                let stem = &mut sweep.stems[stem as usize];
                stem.direction += direction(face, stem.vertex);
            }
        }
        sweep.stems.iter_mut().for_each(|stem| stem.direction = stem.direction.normalize_or(DVec3::Z));
        let mut partings = Vec::new();
        for (cell, slot) in (0..faces.len()).flat_map(|cell| (0..3).map(move |slot| (cell, slot))) {
            match joints[cell][slot] {
                Joint::Split => sweep.splits.push(sweep.cells[cell].edge(slot)),
                Joint::Parting(other) => partings.push((cell, slot, cell_of[other as usize])),
                _ => {}
            }
        }
        sweep.splits.sort_unstable();
        sweep.add_mitres(&partings);
        sweep.link();
        sweep
    }

    /// Each parting is a cell, the slot of its edge, and the cell beyond.
    fn add_mitres(&mut self, partings: &[(usize, usize, usize)]) {
        let mut groups: Vec<u32> = (0..self.stems.len() as u32).collect();
        for &(cell, slot, other) in partings {
            for own in self.cells[cell].edge(slot) {
                let is_twin = |stem: &u32| self.stems[*stem as usize].vertex == self.stems[own as usize].vertex;
                let twin = self.cells[other].stems.into_iter().find(is_twin).unwrap_or(own);
                let [own, twin] = [own, twin].map(|stem| root(&mut groups, stem));
                groups[own.max(twin) as usize] = own.min(twin);
            }
        }
        let mut directions: FxHashMap<u32, Vec<DVec3>> = FxHashMap::default();
        for stem in 0..self.stems.len() {
            let base = root(&mut groups, stem as u32);
            self.stems[stem].base = base;
            if base as usize != stem {
                let first = self.stems[base as usize].direction;
                directions.entry(base).or_insert_with(|| vec![first]).push(self.stems[stem].direction);
            }
        }
        let mut hubs: FxHashMap<u32, u32> = FxHashMap::default();
        for &(cell, slot, _) in partings {
            let edge = self.cells[cell].edge(slot);
            let outer = edge.map(|stem| {
                let base = self.stems[stem as usize].base;
                // Where a crease fades out, its two sides have one stem.
                let Some(sides) = directions.get(&base) else { return stem };
                *hubs.entry(base).or_insert_with(|| {
                    self.stems.push(Stem { direction: mitre(sides), ..self.stems[base as usize] });
                    self.stems.len() as u32 - 1
                })
            });
            self.add_strip(cell, edge, outer);
        }
    }

    /// Adds cells between an edge of one and two stems beside it.
    fn add_strip(&mut self, cell: usize, [from, to]: [u32; 2], [outer_from, outer_to]: [u32; 2]) {
        for stems @ [a, b, c] in [[to, from, outer_from], [to, outer_from, outer_to]] {
            if a != b && b != c && c != a {
                self.cells.push(Cell { stems, ..self.cells[cell] });
            }
        }
    }

    fn link(&mut self) {
        let mut edges: Vec<([u32; 2], u32, usize)> = Vec::with_capacity(3 * self.cells.len());
        for (cell, index) in self.cells.iter().zip(0..) {
            edges.extend((0..3).map(|slot| (cell.edge(slot), index, slot)));
        }
        edges.iter_mut().for_each(|(edge, ..)| edge.sort_unstable());
        edges.sort_unstable();
        self.across = vec![[None; 3]; self.cells.len()];
        for on_edge in edges.chunk_by(|a, b| a.0 == b.0) {
            if let [(_, first, first_slot), (_, second, second_slot)] = *on_edge
                && self.cells[first as usize].edge(first_slot) != self.cells[second as usize].edge(second_slot)
            {
                self.across[first as usize][first_slot] = Some(second);
                self.across[second as usize][second_slot] = Some(first);
            }
        }
    }

    /// Whether it overlaps itself at a crease, or stands where the surface branches.
    pub fn is_split(&self) -> bool {
        !self.splits.is_empty()
    }

    /// The cells of each connected relief.
    pub fn reliefs(&self) -> Vec<Vec<usize>> {
        let mut parents: Vec<u32> = (0..self.stems.len() as u32).collect();
        for cell in &self.cells {
            let [first, second, third] = cell.stems.map(|stem| root(&mut parents, stem));
            parents[second as usize] = first;
            parents[third as usize] = first;
        }
        let mut numbers: FxHashMap<u32, usize> = FxHashMap::default();
        let mut reliefs: Vec<Vec<usize>> = Vec::new();
        for (index, cell) in self.cells.iter().enumerate() {
            let number = *numbers.entry(root(&mut parents, cell.stems[0])).or_insert(reliefs.len());
            reliefs.resize(reliefs.len().max(number + 1), Vec::new());
            reliefs[number].push(index);
        }
        reliefs
    }

    pub fn stems_of(&self, cells: &[usize]) -> Vec<u32> {
        let mut stems: Vec<u32> = cells.iter().flat_map(|&cell| self.cells[cell].stems).collect();
        stems.sort_unstable();
        stems.dedup();
        stems
    }

    /// Gives all stems of a relief its mean direction, if it has one.
    pub fn straighten(&mut self, cells: &[usize]) {
        let feet = |&cell: &usize| self.cells[cell].stems.map(|stem| self.stem(stem).foot);
        if let Some(mean) = cells.iter().map(feet).map(triangle::vector_area).sum::<DVec3>().try_normalize() {
            self.stems_of(cells).into_iter().for_each(|stem| self.stems[stem as usize].direction = mean);
        }
    }

    /// Moves the feet of a relief along their stems.
    pub fn raise_feet(&mut self, cells: &[usize], height: f64) {
        for stem in self.stems_of(cells) {
            self.stems[stem as usize].foot = self.stem(stem).at(height);
        }
    }

    pub fn stem(&self, stem: u32) -> &Stem {
        &self.stems[stem as usize]
    }

    /// The area that a cell has on the surface.
    pub fn area(&self, cell: &Cell) -> f64 {
        triangle::area(cell.stems.map(|stem| self.stem(stem).foot))
    }

    /// Whether a cell is turned over at these heights, by more than `tolerance`. On a flat top that crosses nothing.
    pub fn folds(&self, cell: &Cell, height: impl Fn(u32) -> f64, tolerance: f64) -> bool {
        let stems = cell.stems.map(|stem| (self.stem(stem), height(stem)));
        let top = stems.map(|(stem, height)| stem.at(height));
        let way = stems.iter().map(|(stem, _)| stem.direction).sum::<DVec3>().normalize_or_zero();
        2.0 * triangle::vector_area(top).dot(way) < -tolerance * triangle::length(top)
    }

    /// Whether all stems are parallel, so that it cannot run into itself.
    pub fn is_straight(&self) -> bool {
        self.stems.iter().all(|stem| stem.direction.distance_squared(self.stems[0].direction) < 1e-14)
    }
}

impl Stem {
    pub fn at(&self, height: f64) -> DVec3 {
        self.foot + self.direction * height
    }
}

impl Cell {
    /// The edge that leaves a corner.
    fn edge(&self, slot: usize) -> [u32; 2] {
        [self.stems[slot], self.stems[(slot + 1) % 3]]
    }
}
