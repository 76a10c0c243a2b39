//! A mesh whose triangles remember what they are part of.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::boolean::Patch;
use crate::control::checkpoint;
use crate::mesh::EditableMesh;
use crate::mesh::boxes::bounds;
use crate::region::NO_TRIANGLE;
use crate::{Surface, TriangleMesh};

/// The colour of the body's own surface.
const BODY: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Tag {
    /// A number that the job gives to each of its colours.
    pub color: u32,
    /// The face or triangle that it lies in or rose from, if any.
    pub origin: u32,
}

impl Tag {
    /// For a face that closes a cut.
    pub const CAP: Self = Self::body(NO_TRIANGLE);

    pub const fn body(origin: u32) -> Self {
        Self { color: BODY, origin }
    }

    pub fn is_new(self) -> bool {
        self.color != BODY
    }
}

#[derive(Clone, Default)]
pub(crate) struct Tagged {
    pub mesh: TriangleMesh,
    pub tags: Vec<Tag>,
    /// For each vertex, the place on the surface that it stands for.
    pub feet: Vec<DVec3>,
}

impl Tagged {
    /// For a mesh that lies on the surface.
    pub fn unmoved(mesh: TriangleMesh, tags: Vec<Tag>) -> Self {
        Self { feet: mesh.positions.clone(), mesh, tags }
    }

    pub fn of_surface(surface: &Surface) -> Self {
        let mesh = TriangleMesh { positions: surface.vertices().collect(), triangles: surface.triangles().collect() };
        Self::unmoved(mesh, (0..surface.mesh.faces.len() as u32).map(Tag::body).collect())
    }

    pub fn add_vertex(&mut self, position: DVec3, foot: DVec3) -> u32 {
        self.mesh.positions.push(position);
        self.feet.push(foot);
        self.feet.len() as u32 - 1
    }

    pub fn add_triangle(&mut self, corners: [u32; 3], tag: Tag) {
        self.mesh.triangles.push(corners);
        self.tags.push(tag);
    }

    pub fn triangles(&self) -> impl Iterator<Item = [DVec3; 3]> + '_ {
        (0..self.tags.len()).map(|index| self.mesh.corners(index))
    }

    pub fn append(&mut self, other: &Self) {
        self.graft(other, |_| None);
    }

    /// Appends another mesh. `known` gives this one's number for the vertices that they share.
    pub fn graft(&mut self, other: &Self, known: impl Fn(usize) -> Option<u32>) {
        checkpoint();
        let vertices = other.mesh.positions.iter().zip(&other.feet).enumerate();
        let numbers: Vec<u32> = vertices
            .map(|(vertex, (&position, &foot))| known(vertex).unwrap_or_else(|| self.add_vertex(position, foot)))
            .collect();
        self.mesh.triangles.extend(other.mesh.triangles.iter().map(|own| own.map(|vertex| numbers[vertex as usize])));
        self.tags.extend(&other.tags);
    }

    /// Removes these triangles, and keeps the order of the others.
    pub fn remove(&mut self, triangles: impl IntoIterator<Item = usize>) {
        let mut is_kept = vec![true; self.tags.len()];
        triangles.into_iter().for_each(|index| is_kept[index] = false);
        retain(&mut self.mesh.triangles, &is_kept);
        retain(&mut self.tags, &is_kept);
    }

    /// Ready to be written. Vertices before `first_new` are known to be apart.
    pub fn finished(mut self, first_new: usize, surface: &Surface) -> Self {
        checkpoint();
        let mut is_used = vec![false; self.feet.len()];
        self.mesh.triangles.iter().flatten().for_each(|&vertex| is_used[vertex as usize] = true);
        let mut count = 0;
        let numbers: Vec<u32> = (is_used.iter())
            .map(|&is_used| {
                count += u32::from(is_used);
                count - u32::from(is_used)
            })
            .collect();
        self.mesh.triangles.iter_mut().flatten().for_each(|vertex| *vertex = numbers[*vertex as usize]);
        retain(&mut self.mesh.positions, &is_used);
        retain(&mut self.feet, &is_used);
        keep_apart(&mut self.mesh.positions, *numbers.get(first_new).unwrap_or(&count) as usize, surface);
        self
    }

    /// With all the vertices that it ever had, and their feet.
    pub fn of_editable<T: Copy>(mesh: &EditableMesh<T>, feet: &[DVec3], tag: impl Fn(T) -> Option<Tag>) -> Self {
        let (triangles, tags) =
            mesh.faces().filter_map(|face| Some((mesh.corners(face), tag(mesh.data(face))?))).unzip();
        Self { mesh: TriangleMesh { positions: mesh.positions.clone(), triangles }, tags, feet: feet.to_vec() }
    }
}

impl From<&Patch> for Tagged {
    fn from(patch: &Patch) -> Self {
        Self::of_editable(&patch.mesh, &patch.feet, Some)
    }
}

fn retain<T>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut verdicts = is_kept.iter();
    items.retain(|_| verdicts.next() == Some(&true));
}

/// Whole numbers give points that are spread evenly over the cube from -1 to 1.
fn scatter(number: f64) -> DVec3 {
    (DVec3::new(0.819_172_513, 0.671_043_607, 0.549_700_478) * number).fract() * 2.0 - 1.0
}

/// STL has no indices, so readers merge vertices that round alike, and that would pinch the mesh.
/// Of two such vertices the later is moved by a few roundings.
fn keep_apart(positions: &mut [DVec3], first_new: usize, surface: &Surface) {
    let (size, origin) = (surface.size(), surface.local_origin());
    // Common readers also merge on a grid of 1e-8.
    let grid = if size > 1e-4 { 1e-8 } else { size * 1e-8 };
    let key = |own: DVec3| (((own - origin).as_vec3().as_dvec3() / grid).round() + 0.0).to_array().map(f64::to_bits);
    let [low, high] = bounds(positions[first_new..].iter().copied());
    let margin = 1e-5 * size.max((low - origin).abs().max((high - origin).abs()).max_element());
    let mut taken = FxHashSet::default();
    for position in positions.iter_mut().filter(|own| own.cmpge(low - margin).all() && own.cmple(high + margin).all()) {
        let home = *position;
        let rounding = (home - origin).abs().max_element() * f64::from(f32::EPSILON);
        let step = rounding.max(2.0 * grid).max(2.0 * f64::EPSILON * origin.abs().max_element());
        let mut attempt = 0.0_f64;
        while !taken.insert(key(*position)) {
            attempt += 1.0;
            *position = home + scatter(attempt) * step * attempt.sqrt();
        }
    }
}
