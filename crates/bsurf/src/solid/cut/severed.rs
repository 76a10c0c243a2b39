//! A mesh that is being cut. The two sides of a cut share no vertex, so its pieces are its connected parts.

use std::cell::OnceCell;

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::control::checkpoint;
use crate::mesh::boxes::{self, BoxTree};
use crate::mesh::editable::{replaced, turns};
use crate::mesh::{root, triangle};
use crate::region::{NO_TRIANGLE, Regions};
use crate::{Surface, SurfacePoint};

/// From one vertex to another.
pub(super) type Edge = [u32; 2];

#[derive(Clone, Copy)]
pub(super) struct Face {
    pub corners: [u32; 3],
    /// The face of the surface that it is part of, unless it is part of a cap.
    pub origin: u32,
    /// The patch between the cut lines that it counts to.
    pub patch: u32,
}

impl Face {
    pub fn is_cap(&self) -> bool {
        self.origin == NO_TRIANGLE
    }
}

/// Faces keep their numbers, and the first are those of the surface, or parts of them.
pub(super) struct Severed {
    pub positions: Vec<DVec3>,
    pub faces: Vec<Face>,
    /// The faces of caps that lie back to back.
    pub contacts: Vec<[u32; 2]>,
    /// For each vertex that a cut has copied, the one that it was at first.
    originals: FxHashMap<u32, u32>,
    tree: OnceCell<BoxTree>,
}

/// A cut that is still to be made.
#[derive(Default)]
pub(super) struct Incision {
    /// They are numbered on from the mesh's own.
    pub positions: Vec<DVec3>,
    /// What faces are divided into, with those of each face together.
    pub pieces: Vec<(u32, [u32; 3])>,
    /// Its rim runs along edges of the divided mesh.
    pub cap: Vec<[u32; 3]>,
}

impl Incision {
    pub fn position(&self, mesh: &Severed, vertex: u32) -> DVec3 {
        let own = (vertex as usize).checked_sub(mesh.positions.len());
        own.map_or_else(|| mesh.positions[vertex as usize], |own| self.positions[own])
    }

    /// Shrinks to nothing the edges that are shorter than this and have a new end.
    pub fn weld(&mut self, mesh: &Severed, length: f64) {
        let first_new = mesh.positions.len() as u32;
        let mut targets: FxHashMap<u32, u32> = FxHashMap::default();
        let end = |targets: &FxHashMap<u32, u32>, vertex: u32| {
            std::iter::successors(Some(vertex), |own| targets.get(own).copied()).last().unwrap_or(vertex)
        };
        for [from, to, _] in self.pieces.iter().map(|piece| &piece.1).chain(&self.cap).flat_map(|&own| turns(own)) {
            let [from, to] = [from, to].map(|vertex| end(&targets, vertex));
            let is_short = self.position(mesh, from).distance(self.position(mesh, to)) < length;
            if is_short && from != to && from.max(to) >= first_new {
                targets.insert(from.max(to), from.min(to));
            }
        }
        let survives = |corners: &mut [u32; 3]| {
            *corners = corners.map(|vertex| end(&targets, vertex));
            turns(*corners).iter().all(|[from, to, _]| from != to)
        };
        self.pieces.retain_mut(|(_, corners)| survives(corners));
        self.cap.retain_mut(survives);
    }
}

impl Severed {
    pub fn of_surface(surface: &Surface) -> Self {
        let face = |(corners, origin)| Face { corners, origin, patch: 0 };
        Self::new(surface.vertices().collect(), surface.triangles().zip(0..).map(face).collect())
    }

    pub fn of_regions(regions: &Regions, patch: impl Fn(usize) -> u32) -> Self {
        let mesh = regions.mesh();
        let face = |(index, &corners): (usize, &[u32; 3])| Face {
            corners,
            origin: regions.embedding.source[index].0,
            patch: patch(index),
        };
        Self::new(mesh.positions.clone(), mesh.triangles.iter().enumerate().map(face).collect())
    }

    fn new(positions: Vec<DVec3>, faces: Vec<Face>) -> Self {
        Self { positions, faces, contacts: Vec::new(), originals: FxHashMap::default(), tree: OnceCell::new() }
    }

    pub fn face(&self, face: u32) -> Face {
        self.faces[face as usize]
    }

    pub fn triangle(&self, face: u32) -> [DVec3; 3] {
        self.face(face).corners.map(|vertex| self.positions[vertex as usize])
    }

    pub fn original(&self, vertex: u32) -> u32 {
        self.originals.get(&vertex).copied().unwrap_or(vertex)
    }

    /// Of all faces.
    pub fn tree(&self) -> &BoxTree {
        self.tree
            .get_or_init(|| BoxTree::new((0..self.faces.len() as u32).map(|face| boxes::bounds(self.triangle(face)))))
    }

    /// The face that each point of the surface is in.
    pub fn faces_at(&self, surface: &Surface, points: &[SurfacePoint]) -> Vec<u32> {
        let mut parts: FxHashMap<u32, Vec<u32>> = points.iter().map(|own| (own.face.0, vec![own.face.0])).collect();
        for face in surface.mesh.faces.len() as u32..self.faces.len() as u32 {
            parts.entry(self.face(face).origin).and_modify(|own| own.push(face));
        }
        let face_at = |&point: &SurfacePoint| {
            let (position, normal) = (surface.position(point), surface.mesh.normal(point.face));
            let gap = |face: u32| triangle::nearest(self.triangle(face), normal, position).1;
            parts[&point.face.0].iter().copied().min_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(point.face.0)
        };
        points.iter().map(face_at).collect()
    }

    /// The connected part of each face, and how many there are.
    pub fn components(&self) -> (Vec<u32>, usize) {
        checkpoint();
        let mut parents: Vec<u32> = (0..self.positions.len() as u32).collect();
        for face in &self.faces {
            let roots = face.corners.map(|vertex| root(&mut parents, vertex));
            let least = roots[0].min(roots[1]).min(roots[2]);
            roots.iter().for_each(|&own| parents[own as usize] = least);
        }
        let (mut numbers, mut count) = (vec![None; parents.len()], 0);
        let mut number = |face: &Face| {
            *numbers[root(&mut parents, face.corners[0]) as usize].get_or_insert_with(|| {
                count += 1;
                count - 1
            })
        };
        (self.faces.iter().map(&mut number).collect(), count as usize)
    }

    /// Divides the faces, and returns the cap. New faces are added to `near`.
    pub fn divide(&mut self, incision: Incision, near: &mut Vec<u32>) -> Vec<[u32; 3]> {
        self.tree.take();
        self.positions.extend(incision.positions);
        for pieces in incision.pieces.chunk_by(|a, b| a.0 == b.0) {
            let (face, corners) = pieces[0];
            self.faces[face as usize].corners = corners;
            for &(_, corners) in &pieces[1..] {
                near.push(self.add(Face { corners, ..self.face(face) }));
            }
        }
        incision.cap
    }

    fn add(&mut self, face: Face) -> u32 {
        self.faces.push(face);
        self.faces.len() as u32 - 1
    }

    /// Parts the mesh along the rim of a cap, and closes both sides with that. `near` has the faces at the rim,
    /// and gets the new ones. The first patch is that of the faces which run along the rim as the cap does.
    pub fn part(&mut self, cap: Vec<[u32; 3]>, patches: [u32; 2], near: &mut Vec<u32>) {
        checkpoint();
        self.tree.take();
        let sides = || cap.iter().flat_map(|&corners| turns(corners)).map(|[from, to, _]| [from, to]);
        let all: FxHashSet<Edge> = sides().collect();
        let rim: FxHashSet<Edge> = sides().filter(|&[from, to]| !all.contains(&[to, from])).collect();
        let on_rim: FxHashSet<u32> = rim.iter().flatten().copied().collect();
        let mut beside: FxHashMap<Edge, (u32, u32)> = FxHashMap::default();
        for &face in near.iter().filter(|&&face| self.face(face).corners.iter().any(|own| on_rim.contains(own))) {
            beside.extend(turns(self.face(face).corners).map(|[from, to, apex]| ([from, to], (face, apex))));
        }
        let is_chord = |[from, to]: Edge| {
            all.contains(&[from, to])
                && all.contains(&[to, from])
                && (beside.contains_key(&[from, to]) || beside.contains_key(&[to, from]))
        };
        let cap = self.halving(cap, is_chord);

        let mut copies: FxHashMap<u32, u32> = FxHashMap::default();
        for &vertex in cap.iter().flatten() {
            copies.entry(vertex).or_insert_with(|| {
                self.positions.push(self.positions[vertex as usize]);
                self.originals.insert(self.positions.len() as u32 - 1, self.original(vertex));
                self.positions.len() as u32 - 1
            });
        }
        for (face, vertex) in corners_on_the_left(&rim, &beside) {
            self.faces[face as usize].corners = replaced(self.face(face).corners, vertex, copies[&vertex]);
        }
        for [a, b, c] in cap {
            let sides = [([a, c, b].map(|vertex| copies[&vertex]), patches[0]), ([a, b, c], patches[1])];
            let pair = sides.map(|(corners, patch)| self.add(Face { corners, origin: NO_TRIANGLE, patch }));
            near.extend(pair);
            self.contacts.push(pair);
        }
    }

    /// An edge that both a cap and a wall had would have four faces.
    fn halving(&mut self, mut cap: Vec<[u32; 3]>, is_chord: impl Fn(Edge) -> bool) -> Vec<[u32; 3]> {
        let mut middles: FxHashMap<Edge, u32> = FxHashMap::default();
        let mut halved = Vec::with_capacity(cap.len());
        while let Some(corners) = cap.pop() {
            let Some([from, to, apex]) = turns(corners).into_iter().find(|&[from, to, _]| is_chord([from, to])) else {
                halved.push(corners);
                continue;
            };
            let middle = *middles.entry([from.min(to), from.max(to)]).or_insert_with(|| {
                self.positions.push(self.positions[from as usize].midpoint(self.positions[to as usize]));
                self.positions.len() as u32 - 1
            });
            cap.extend([[from, middle, apex], [middle, to, apex]]);
        }
        halved
    }
}

/// The faces round each vertex of a rim, from the edge that leaves it to the one that arrives.
/// They are sought from both, as there may be a hole between.
fn corners_on_the_left(rim: &FxHashSet<Edge>, beside: &FxHashMap<Edge, (u32, u32)>) -> FxHashSet<(u32, u32)> {
    let mut corners = FxHashSet::default();
    for is_forwards in [true, false] {
        let way = |hub: u32, other: u32| if is_forwards { [hub, other] } else { [other, hub] };
        for &[from, to] in rim {
            let [hub, mut other] = way(from, to);
            while let Some(&(face, apex)) = beside.get(&way(hub, other))
                && corners.insert((face, hub))
                && !rim.contains(&way(apex, hub))
            {
                other = apex;
            }
        }
    }
    corners
}

pub(super) fn edges_of(ring: &[u32]) -> impl Iterator<Item = Edge> + '_ {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}
