//! A small mesh whose edges can be split, flipped and collapsed.

use crate::control::checkpoint;
use glam::DVec3;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Vertices and faces keep their numbers through all edits. Each face carries a `T`.
#[derive(Clone)]
pub(crate) struct EditableMesh<T> {
    pub positions: Vec<DVec3>,
    faces: Vec<Option<([u32; 3], T)>>,
    stars: Vec<SmallVec<[u32; 8]>>,
    /// The vertices that were on its boundary at first. Whatever lies beyond may join any two of them.
    is_on_rim: Vec<bool>,
}

/// A face's edge in winding order, and then the corner opposite.
pub(crate) type Turn = [u32; 3];

pub(crate) fn turns([a, b, c]: [u32; 3]) -> [Turn; 3] {
    [[a, b, c], [b, c, a], [c, a, b]]
}

impl<T: Copy> EditableMesh<T> {
    pub fn new(positions: Vec<DVec3>, faces: impl IntoIterator<Item = ([u32; 3], T)>) -> Self {
        let count = positions.len();
        let mut mesh =
            Self { positions, faces: Vec::new(), stars: vec![SmallVec::new(); count], is_on_rim: Vec::new() };
        // Round an inner vertex, the far ends of the edges that leave it are those of the edges that arrive.
        let mut unmatched = vec![0_u64; count];
        let mixed = |vertex: u32| (u64::from(vertex) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
        for (corners, data) in faces {
            checkpoint();
            mesh.add_face(corners, data);
            for [hub, next, previous] in turns(corners) {
                unmatched[hub as usize] ^= mixed(next) ^ mixed(previous);
            }
        }
        mesh.is_on_rim = unmatched.into_iter().map(|ends| ends != 0).collect();
        mesh
    }

    /// Some faces of a larger mesh, and that mesh's number for each vertex.
    pub fn gather(faces: impl IntoIterator<Item = ([u32; 3], T)>, position: impl Fn(u32) -> DVec3) -> (Self, Vec<u32>) {
        let mut numbers: FxHashMap<u32, u32> = FxHashMap::default();
        let mut sources = Vec::new();
        let mut local = |vertex: u32| {
            *numbers.entry(vertex).or_insert_with(|| {
                sources.push(vertex);
                sources.len() as u32 - 1
            })
        };
        let faces: Vec<_> = faces.into_iter().map(|(corners, data)| (corners.map(&mut local), data)).collect();
        (Self::new(sources.iter().map(|&vertex| position(vertex)).collect(), faces), sources)
    }

    /// One more than the highest number that a face has had.
    pub fn face_limit(&self) -> u32 {
        self.faces.len() as u32
    }

    pub fn faces(&self) -> impl Iterator<Item = u32> + Clone + '_ {
        (0..self.face_limit()).filter(|&face| self.has_face(face))
    }

    pub fn has_face(&self, face: u32) -> bool {
        self.faces[face as usize].is_some()
    }

    #[inline]
    fn face(&self, face: u32) -> &([u32; 3], T) {
        self.faces[face as usize].as_ref().expect("the face has not been removed")
    }

    #[inline]
    pub fn corners(&self, face: u32) -> [u32; 3] {
        self.face(face).0
    }

    #[inline]
    pub fn data(&self, face: u32) -> T {
        self.face(face).1
    }

    pub fn data_mut(&mut self, face: u32) -> &mut T {
        &mut self.faces[face as usize].as_mut().expect("the face has not been removed").1
    }

    #[inline]
    pub fn position(&self, vertex: u32) -> DVec3 {
        self.positions[vertex as usize]
    }

    #[inline]
    pub fn triangle(&self, face: u32) -> [DVec3; 3] {
        self.corners(face).map(|vertex| self.position(vertex))
    }

    pub fn centroid(&self, face: u32) -> DVec3 {
        self.triangle(face).iter().sum::<DVec3>() / 3.0
    }

    /// The faces at a vertex.
    #[inline]
    pub fn star(&self, vertex: u32) -> &[u32] {
        &self.stars[vertex as usize]
    }

    pub fn neighbours(&self, vertex: u32) -> SmallVec<[u32; 16]> {
        let corners = self.star(vertex).iter().flat_map(|&face| self.corners(face));
        let mut found: SmallVec<[u32; 16]> = corners.filter(|&other| other != vertex).collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    pub fn is_on_rim(&self, vertex: u32) -> bool {
        self.is_on_rim[vertex as usize]
    }

    /// The faces on an edge.
    pub fn beside(&self, a: u32, b: u32) -> impl Iterator<Item = u32> + '_ {
        let (hub, other) = if self.star(a).len() <= self.star(b).len() { (a, b) } else { (b, a) };
        self.star(hub).iter().copied().filter(move |&face| self.corners(face).contains(&other))
    }

    /// The face that runs from one vertex to the other, with its third corner.
    pub fn left_of(&self, from: u32, to: u32) -> Option<(u32, u32)> {
        self.beside(from, to).find_map(|face| {
            let turn = turns(self.corners(face)).into_iter().find(|turn| turn[..2] == [from, to])?;
            Some((face, turn[2]))
        })
    }

    /// Whether there is an edge between the two, or may be one beyond the rim.
    pub fn may_be_joined(&self, a: u32, b: u32) -> bool {
        (self.is_on_rim(a) && self.is_on_rim(b)) || self.beside(a, b).next().is_some()
    }

    fn add_vertex(&mut self, position: DVec3) -> u32 {
        self.positions.push(position);
        self.stars.push(SmallVec::new());
        self.is_on_rim.push(false);
        self.positions.len() as u32 - 1
    }

    fn add_face(&mut self, corners: [u32; 3], data: T) {
        for vertex in corners {
            self.stars[vertex as usize].push(self.faces.len() as u32);
        }
        self.faces.push(Some((corners, data)));
    }

    fn leave_star(&mut self, vertex: u32, face: u32) {
        let star = &mut self.stars[vertex as usize];
        if let Some(place) = star.iter().position(|&own| own == face) {
            star.swap_remove(place);
        }
    }

    pub fn remove_face(&mut self, face: u32) {
        for vertex in self.corners(face) {
            self.leave_star(vertex, face);
        }
        self.faces[face as usize] = None;
    }

    /// Removes a face and one that lies back to back with it, if there is one.
    pub fn cancel(&mut self, face: u32) {
        let Some([a, b, c]) = self.has_face(face).then(|| self.corners(face)) else { return };
        let twin = self.beside(a, b).find(|&other| turns(self.corners(other)).contains(&[b, a, c]));
        twin.into_iter().flat_map(|twin| [face, twin]).for_each(|own| self.remove_face(own));
    }

    fn replace_corner(&mut self, face: u32, old: u32, new: u32) {
        self.faces[face as usize] = Some((replaced(self.corners(face), old, new), self.data(face)));
        self.leave_star(old, face);
        self.stars[new as usize].push(face);
    }

    /// Returns the new vertex.
    pub fn split_edge(&mut self, a: u32, b: u32, position: DVec3) -> u32 {
        checkpoint();
        let faces: SmallVec<[u32; 2]> = self.beside(a, b).collect();
        let middle = self.add_vertex(position);
        self.is_on_rim[middle as usize] = faces.len() < 2;
        for face in faces {
            self.add_face(replaced(self.corners(face), a, middle), self.data(face));
            self.replace_corner(face, b, middle);
        }
        middle
    }

    /// Where more than two faces share an edge, gives each pair but one a vertex of its own on it.
    /// Returns those vertices.
    pub fn separate_sheets(&mut self, a: u32, b: u32) -> Vec<u32> {
        self.beside(a, b).collect::<Vec<_>>().into_iter().for_each(|face| self.cancel(face));
        let runs_forward = |&face: &u32| turns(self.corners(face)).iter().any(|turn| turn[..2] == [a, b]);
        let (forward, backward): (Vec<u32>, Vec<u32>) = self.beside(a, b).partition(runs_forward);
        let count = forward.len() as f64;
        let pairs = forward.into_iter().zip(backward).zip(0..).skip(1);
        let split = |((first, second), place): ((u32, u32), u32)| {
            let middle = self.add_vertex(self.position(a).lerp(self.position(b), f64::from(place) / count));
            for face in [first, second] {
                self.add_face(replaced(self.corners(face), a, middle), self.data(face));
                self.replace_corner(face, b, middle);
            }
            middle
        };
        pairs.map(split).collect()
    }

    /// Returns the new vertex.
    pub fn split_face(&mut self, face: u32, position: DVec3) -> u32 {
        let [a, b, c] = self.corners(face);
        let middle = self.add_vertex(position);
        self.add_face([middle, b, c], self.data(face));
        self.add_face([a, middle, c], self.data(face));
        self.replace_corner(face, c, middle);
        middle
    }

    /// The face on the right of a turn's edge and its third corner, if the edge can be flipped.
    pub fn flippable(&self, [from, to, apex]: Turn) -> Option<(u32, u32)> {
        let (other, opposite) = self.left_of(to, from)?;
        let is_free = self.beside(from, to).count() == 2 && opposite != apex && !self.may_be_joined(apex, opposite);
        is_free.then_some((other, opposite))
    }

    /// `face` has this turn, whose edge must be [flippable](Self::flippable).
    pub fn flip(&mut self, face: u32, [from, to, apex]: Turn) {
        let (other, opposite) = self.left_of(to, from).expect("the edge can be flipped");
        self.replace_corner(face, to, opposite);
        self.replace_corner(other, from, apex);
    }

    /// Whether merging `gone` into its neighbour leaves the surface unpinched and the rim as it is.
    pub fn can_collapse(&self, gone: u32, kept: u32) -> bool {
        checkpoint();
        if self.is_on_rim(gone) || self.beside(gone, kept).count() != 2 {
            return false;
        }
        let around = self.neighbours(gone);
        let shared = around.iter().filter(|&&other| other != kept && self.may_be_joined(kept, other)).count();
        let is_tetrahedron = around.len() == 3 && self.star(kept).len() == 3 && !self.is_on_rim(kept);
        shared == 2 && around.len() == self.star(gone).len() && !is_tetrahedron
    }

    pub fn collapse(&mut self, gone: u32, kept: u32) {
        for face in self.stars[gone as usize].clone() {
            if self.corners(face).contains(&kept) {
                self.remove_face(face);
            } else {
                self.replace_corner(face, gone, kept);
            }
        }
    }

    /// These faces, in sets that are connected over the edges between two faces that `are_joined`.
    pub fn parts(&self, faces: &[u32], are_joined: impl Fn(u32, u32) -> bool) -> Vec<Vec<u32>> {
        let mut is_waiting = vec![false; self.faces.len()];
        faces.iter().for_each(|&face| is_waiting[face as usize] = true);
        let mut parts = Vec::new();
        for &seed in faces {
            if !std::mem::take(&mut is_waiting[seed as usize]) {
                continue;
            }
            let mut part = vec![seed];
            let mut next = 0;
            while let Some(&face) = part.get(next) {
                for [from, to, _] in turns(self.corners(face)) {
                    for other in self.beside(from, to) {
                        if is_waiting[other as usize] && are_joined(face, other) {
                            is_waiting[other as usize] = false;
                            part.push(other);
                        }
                    }
                }
                next += 1;
            }
            part.sort_unstable();
            parts.push(part);
        }
        parts
    }
}

pub(crate) fn replaced(corners: [u32; 3], old: u32, new: u32) -> [u32; 3] {
    corners.map(|vertex| if vertex == old { new } else { vertex })
}
