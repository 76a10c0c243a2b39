//! Slicers' paint: for each triangle, a tree that splits it at the middles of its sides.
//!
//! It is written as hexadecimal digits, from the last to the first. A digit's low two bits count the
//! sides that are split. The high two are a leaf's state, or the corner that a split is counted from.
//! Children follow their parent, the last child first.

use glam::Vec3;

/// The attribute of each layer, for PrusaSlicer and for Bambu Studio.
pub(crate) const LAYERS: [[&str; 2]; 4] = [
    ["slic3rpe:mmu_segmentation", "paint_color"],
    ["slic3rpe:custom_supports", "paint_supports"],
    ["slic3rpe:custom_seam", "paint_seam"],
    ["slic3rpe:fuzzy_skin", "paint_fuzzy_skin"],
];
pub(crate) const FILAMENT_LAYER: usize = 0;

/// A slicer's brushes, other than that for colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Brush {
    /// The seam is put here.
    Seam,
    /// The seam keeps away.
    NoSeam,
    /// Supports are built here.
    Support,
    /// No supports are built here.
    NoSupport,
    /// Fuzzy skin.
    Fuzzy,
}

impl Brush {
    /// The index of its layer, and the state that it paints.
    pub(crate) fn stroke(self) -> (usize, usize) {
        match self {
            Self::Support => (1, 1),
            Self::NoSupport => (1, 2),
            Self::Seam => (2, 1),
            Self::NoSeam => (2, 2),
            Self::Fuzzy => (3, 1),
        }
    }
}

impl std::str::FromStr for Brush {
    type Err = bsurf::Error;

    fn from_str(word: &str) -> bsurf::Result<Self> {
        serde_json::from_value(word.into()).map_err(|_| {
            let known = "seam, no-seam, support, no-support or fuzzy";
            bsurf::Error::InvalidArgument(format!("the paint must be {known}, not {word:?}"))
        })
    }
}

const MAX_DEPTH: usize = 40;
/// How often a part of a triangle is halved, at most, to follow the paint.
const MAX_RESAMPLING: u32 = 8;

/// A triangle in the barycentric coordinates of another.
type Corners = [Vec3; 3];

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Paint {
    /// Zero is bare. In the filament layer the others are filaments.
    Leaf(usize),
    Split {
        corner: usize,
        children: Vec<Paint>,
    },
}

impl Paint {
    pub fn parse(code: &str) -> Option<Self> {
        Self::read(&mut code.trim().chars().rev().map_while(|digit| Some(digit.to_digit(16)? as usize)), 0)
    }

    fn read(digits: &mut dyn Iterator<Item = usize>, depth: usize) -> Option<Self> {
        let digit = digits.next().filter(|_| depth < MAX_DEPTH)?;
        match (digit & 3, digit >> 2) {
            (0, 3) => {
                let mut state = 3;
                loop {
                    let more = digits.next()?;
                    state += more;
                    if more < 15 {
                        return Some(Self::Leaf(state));
                    }
                }
            }
            (0, state) => Some(Self::Leaf(state)),
            (sides, corner) => {
                let mut children: Vec<Self> =
                    (0..=sides).map(|_| Self::read(digits, depth + 1)).collect::<Option<_>>()?;
                children.reverse();
                Some(Self::Split { corner, children })
            }
        }
    }

    pub fn code(&self) -> String {
        let mut digits = Vec::new();
        self.write(&mut digits);
        digits.iter().rev().map(|digit| format!("{digit:X}")).collect()
    }

    fn write(&self, digits: &mut Vec<usize>) {
        match *self {
            Self::Leaf(state @ ..3) => digits.push(state << 2),
            Self::Leaf(state) => {
                digits.push(3 << 2);
                digits.extend(std::iter::repeat_n(15, (state - 3) / 15));
                digits.push((state - 3) % 15);
            }
            Self::Split { corner, ref children } => {
                digits.push(corner << 2 | (children.len() - 1));
                children.iter().rev().for_each(|child| child.write(digits));
            }
        }
    }

    /// Each leaf's place and state.
    pub fn leaves(&self) -> Vec<(Corners, usize)> {
        let mut leaves = Vec::new();
        let mut pending = vec![(self, Vec3::AXES)];
        while let Some((node, place)) = pending.pop() {
            match node {
                Self::Leaf(state) => leaves.push((place, *state)),
                Self::Split { corner, children } => {
                    pending.extend(children.iter().zip(split(place, *corner, children.len())))
                }
            }
        }
        leaves
    }

    /// The state that covers most.
    pub fn main_state(&self) -> usize {
        let mut areas = std::collections::BTreeMap::new();
        for (place, state) in self.leaves() {
            *areas.entry(state).or_insert(0.0) += area(place);
        }
        areas.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(state, _)| state)
    }

    /// The paint of the same triangle with its last two corners swapped.
    pub fn mirrored(&self) -> Self {
        self.within([Vec3::X, Vec3::Z, Vec3::Y])
    }

    /// The paint of a part of the triangle, about as fine as this is.
    pub fn within(&self, part: Corners) -> Self {
        if part == Vec3::AXES || matches!(self, Self::Leaf(_)) {
            return self.clone();
        }
        let leaves = self.leaves();
        let finest = leaves.iter().map(|&(place, _)| extent(place)).fold(1.0, f32::min);
        resampled(&leaves, part, finest / 2.0, MAX_RESAMPLING)
    }
}

/// The places of two, three or four children. Any further ones are left over.
fn split(place: Corners, corner: usize, count: usize) -> [Corners; 4] {
    let [a, b, c] = [0, 1, 2].map(|step| place[(corner + step) % 3]);
    let [ab, bc, ca] = [a.midpoint(b), b.midpoint(c), c.midpoint(a)];
    match count {
        2 => [[a, b, bc], [bc, c, a], place, place],
        3 => [[a, ab, ca], [ab, b, ca], [b, c, ca], place],
        _ => [[a, ab, ca], [ab, b, bc], [bc, c, ca], [ab, bc, ca]],
    }
}

fn area([a, b, c]: Corners) -> f32 {
    (b - a).truncate().perp_dot((c - a).truncate()).abs()
}

fn extent([a, b, c]: Corners) -> f32 {
    (a.max(b).max(c) - a.min(b).min(c)).max_element()
}

/// Whether a side of `own` has all of `other` on or beyond it.
fn keeps_out(own: Corners, other: Corners) -> bool {
    (0..3).any(|side| {
        let [from, to, inner] = [0, 1, 2].map(|step| own[(side + step) % 3].truncate());
        let height = |point: glam::Vec2| (to - from).perp_dot(point - from);
        height(inner) != 0.0 && other.iter().all(|corner| height(corner.truncate()) / height(inner) < 1e-4)
    })
}

fn resampled(leaves: &[(Corners, usize)], part: Corners, finest: f32, depth: u32) -> Paint {
    let overlaps = |&(place, _): &(Corners, usize)| !keeps_out(place, part) && !keeps_out(part, place);
    let near: Vec<(Corners, usize)> = leaves.iter().copied().filter(overlaps).collect();
    if depth == 0 || extent(part) <= finest || near.windows(2).all(|pair| pair[0].1 == pair[1].1) {
        let middle = [(part[0] + part[1] + part[2]) / 3.0; 3];
        let holding = near.iter().find(|&&(place, _)| !keeps_out(place, middle));
        return Paint::Leaf(holding.or(near.first()).or(leaves.first()).map_or(0, |&(_, state)| state));
    }
    let children = split(part, 0, 4).map(|child| resampled(&near, child, finest, depth - 1));
    match &children {
        [first @ Paint::Leaf(_), rest @ ..] if rest.iter().all(|own| own == first) => first.clone(),
        _ => Paint::Split { corner: 0, children: children.into() },
    }
}
