//! The objects that a file's triangles belong to.

use crate::look::Runs;
use crate::project::Member;

#[derive(Clone, Debug, Default)]
pub(crate) struct Object {
    pub name: String,
    /// Whether it is closed by itself. If not, it may be one patch of a surface, and is welded to the others.
    pub is_solid: bool,
    pub member: Member,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Objects {
    pub list: Vec<Object>,
    pub of: Runs,
    /// Whether they are an OBJ file's groups.
    pub are_groups: bool,
}

impl Objects {
    /// From the item `start` on.
    pub fn begin(&mut self, start: usize, name: impl Into<String>, member: Member) -> usize {
        self.of.set(start, Some(self.list.len()));
        self.list.push(Object { name: name.into(), is_solid: false, member });
        self.list.len() - 1
    }

    /// Drops those that have no triangles, and finds the solids among several.
    pub fn settle(&mut self, positions: &[[f64; 3]], triangles: &[[u32; 3]]) {
        let used = self.of.used(triangles.len());
        let mut numbers = vec![0; self.list.len()];
        for (new, &old) in used.iter().enumerate() {
            numbers[old] = new;
        }
        self.list = used.iter().map(|&old| std::mem::take(&mut self.list[old])).collect();
        self.of.replace(|old| numbers[old]);
        if self.list.len() < 2 {
            return;
        }
        let key = |vertex: u32| {
            let position = positions.get(vertex as usize).copied().unwrap_or_default();
            xxhash_rust::xxh3::xxh3_64(position.map(|own| (own + 0.0).to_le_bytes()).as_flattened())
        };
        let mut sums = vec![Rim::default(); self.list.len()];
        for (index, corners) in triangles.iter().enumerate() {
            if let Some(object) = self.of.at(index) {
                sums[object].add(corners.map(key));
            }
        }
        for (object, sum) in self.list.iter_mut().zip(sums) {
            object.is_solid = sum.is_empty();
        }
    }

    /// A number that only the triangles of one solid share, or zero.
    pub fn solid_of(&self, triangle: usize) -> u32 {
        self.of.at(triangle).filter(|&object| self.list[object].is_solid).map_or(0, |object| object as u32 + 1)
    }

    /// That for each triangle, or nothing if there are no solids to keep apart.
    pub fn solids(&self, count: usize) -> Vec<u32> {
        let count = if self.list.iter().any(|object| object.is_solid) { count } else { 0 };
        (0..count).map(|triangle| self.solid_of(triangle)).collect()
    }
}

/// The vertices that triangles use, and the triangles as indices into those.
pub(crate) fn compacted(triangles: impl Iterator<Item = [u32; 3]>) -> (Vec<u32>, Vec<[u32; 3]>) {
    let mut used = Vec::new();
    let mut numbers = rustc_hash::FxHashMap::default();
    let mut number = |vertex: u32| {
        *numbers.entry(vertex).or_insert_with(|| {
            used.push(vertex);
            used.len() as u32 - 1
        })
    };
    let triangles = triangles.map(|corners| corners.map(&mut number)).collect();
    (used, triangles)
}

/// A sum over sides in which one cancels another that runs the other way.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rim(u64);

impl Rim {
    pub fn add(&mut self, [a, b, c]: [u64; 3]) {
        let mix = |from: u64, to: u64| xxhash_rust::xxh3::xxh3_64([from, to].map(u64::to_le_bytes).as_flattened());
        for (from, to) in [(a, b), (b, c), (c, a)] {
            self.0 = self.0.wrapping_add(mix(from, to)).wrapping_sub(mix(to, from));
        }
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}
