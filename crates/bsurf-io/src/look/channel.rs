//! Values at the corners of triangles, and numbers for runs of triangles.

use glam::Vec4;

pub(crate) const NO_VALUE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Attribute {
    /// With v upwards.
    Uv,
    SecondUv,
    Normal,
    Tangent,
    /// sRGB and opacity, from 0 to 1.
    Color,
}

impl Attribute {
    pub const ALL: [Self; 5] = [Self::Uv, Self::SecondUv, Self::Normal, Self::Tangent, Self::Color];
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Channel {
    pub values: Vec<Vec4>,
    /// An index into the values for each corner. One that is missing or out of range stands for none.
    pub corners: Vec<u32>,
}

impl Channel {
    pub fn set(&mut self, corner: usize, index: u32) {
        if self.corners.len() <= corner {
            self.corners.resize(corner + 1, NO_VALUE);
        }
        self.corners[corner] = index;
    }

    pub fn add(&mut self, value: Vec4) -> u32 {
        self.values.push(value);
        self.values.len() as u32 - 1
    }

    pub fn index(&self, corner: usize) -> u32 {
        self.corners.get(corner).copied().unwrap_or(NO_VALUE)
    }

    pub fn corners_of(&self, triangle: usize) -> Option<[Vec4; 3]> {
        let [a, b, c] = [0, 1, 2].map(|slot| self.values.get(self.index(3 * triangle + slot) as usize).copied());
        Some([a?, b?, c?]).filter(|values| values.iter().all(|value| value.is_finite()))
    }
}

pub(crate) fn mix([a, b, c]: [Vec4; 3], weights: glam::Vec3) -> Vec4 {
    a * weights.x + b * weights.y + c * weights.z
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Channels([Channel; Attribute::ALL.len()]);

impl std::ops::Index<Attribute> for Channels {
    type Output = Channel;

    fn index(&self, attribute: Attribute) -> &Channel {
        &self.0[attribute as usize]
    }
}

impl std::ops::IndexMut<Attribute> for Channels {
    fn index_mut(&mut self, attribute: Attribute) -> &mut Channel {
        &mut self.0[attribute as usize]
    }
}

/// A number, or none, for each item of a list in which neighbours mostly share it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Runs(Vec<Run>);

#[derive(Clone, Copy, Debug)]
struct Run {
    start: u32,
    number: Option<u32>,
}

impl Runs {
    /// From the item `start` on, which is not before that of any earlier call.
    pub fn set(&mut self, start: usize, number: Option<usize>) {
        let run = Run { start: start as u32, number: number.map(|number| number as u32) };
        self.0.pop_if(|last| last.start == run.start);
        if self.0.last().and_then(|last| last.number) != run.number {
            self.0.push(run);
        }
    }

    pub fn at(&self, item: usize) -> Option<usize> {
        let after = self.0.partition_point(|run| run.start as usize <= item);
        self.0[..after].last()?.number.map(|number| number as usize)
    }

    /// Counts the items anew, in the same order.
    pub fn renumber(&mut self, new_start: impl Fn(u32) -> u32) {
        for run in &mut self.0 {
            run.start = new_start(run.start);
        }
    }

    pub fn replace(&mut self, new_number: impl Fn(usize) -> usize) {
        for number in self.0.iter_mut().filter_map(|run| run.number.as_mut()) {
            *number = new_number(*number as usize) as u32;
        }
    }

    /// Gives this number to the items that have none.
    pub fn fill_gaps(&mut self, number: usize) {
        self.0.insert(0, Run { start: 0, number: None });
        for run in &mut self.0 {
            run.number.get_or_insert(number as u32);
        }
    }

    /// The numbers that any of the first `count` items has.
    pub fn used(&self, count: usize) -> std::collections::BTreeSet<usize> {
        let runs = self.0.iter().filter(|run| (run.start as usize) < count);
        runs.filter_map(|run| Some(run.number? as usize)).collect()
    }
}
