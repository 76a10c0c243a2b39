//! A level line inside one face, however long that is.
//!
//! The face is halved until the line is simple in each cell. A cell inherits the crossings on its
//! rim, and only looks for new ones on the chord that made it, so the pieces always join.

use glam::DVec3;

use super::beam::Origin;
use super::local::Local;
use crate::mesh::{FaceId, SurfacePoint};

/// How near the line is followed, and the largest cell that is taken as simple, as shares of the scale.
const TOLERANCE: f64 = 1e-3;
const LARGEST: f64 = 0.5;

/// A point of a cell's rim, which runs anticlockwise.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub bary: DVec3,
    /// Whether the rim is nearer than the level from here on.
    pub is_near: bool,
    pub crossing: Option<u32>,
}

/// A piece of the line, with the near side on its left.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub to: u32,
    pub face: FaceId,
    pub origin: Origin,
}

/// A place in a face, and how much further it is than the level.
pub(super) type Probe = (DVec3, f64);

pub(super) struct Contour {
    pub level: f64,
    /// The size of what matters in the line.
    pub scale: f64,
    /// That of a loop that must not be missed, which may be less.
    pub finest: f64,
    /// Each crossing, and the piece that leaves it.
    pub crossings: Vec<(SurfacePoint, Option<Link>)>,
}

impl Contour {
    fn probe(&self, local: &Local, bary: DVec3) -> Probe {
        (bary, self.excess(local.at(bary).0))
    }

    pub fn excess(&self, distance: f64) -> f64 {
        (distance - self.level).min(self.level + self.scale)
    }

    /// Adds the crossings between two probes, in order. Their number is odd if the signs differ.
    pub fn cross(&mut self, local: &Local, face: FaceId, [from, to]: [Probe; 2], found: &mut impl FnMut(u32)) {
        let length = local.place(from.0).distance(local.place(to.0));
        let changes = |a: Probe, b: Probe| (a.1 < 0.0) != (b.1 < 0.0);
        if !changes(from, to) && from.1.abs() + to.1.abs() >= length {
            return;
        }
        let middle = self.probe(local, from.0.midpoint(to.0));
        let tolerance = TOLERANCE * self.scale;
        let is_linear = (middle.1 - from.1.midpoint(to.1)).abs() < tolerance && length < LARGEST * self.scale;
        if !is_linear && length > tolerance {
            self.cross(local, face, [from, middle], found);
            self.cross(local, face, [middle, to], found);
        } else if changes(from, to) {
            let [a, b] = if changes(from, middle) { [from, middle] } else { [middle, to] };
            let bary = a.0.lerp(b.0, (a.1 / (a.1 - b.1)).clamp(1e-6, 1.0 - 1e-6));
            found(self.crossings.len() as u32);
            self.crossings.push((SurfacePoint { face, bary }, None));
        }
    }

    /// Links the crossings on a cell's rim.
    pub fn follow(&mut self, local: &Local, face: FaceId, rim: &[Node]) {
        let corners = || rim.iter().enumerate().filter(|(_, node)| node.crossing.is_none());
        let furthest = |from: DVec3| {
            let distances = corners().map(|(index, node)| (index, local.place(node.bary - from).length()));
            distances.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
        };
        let (start, _) = furthest(rim[0].bary);
        let (end, size) = furthest(rim[start].bary);
        let ends: smallvec::SmallVec<[&Node; 4]> = rim.iter().filter(|node| node.crossing.is_some()).collect();
        let middle = match ends[..] {
            [a, b] => a.bary.midpoint(b.bary),
            _ => corners().map(|(_, node)| node.bary).sum::<DVec3>() / corners().count() as f64,
        };
        let (distance, origin) = local.at(middle);
        let (_, radius) = furthest(middle);
        let miss = (distance - self.level).abs();
        let is_small = size < LARGEST * self.scale;
        // A loop goes round a peak, and a plain slope has none.
        let is_even = || {
            let mean = corners().map(|(_, node)| local.at(node.bary).0).sum::<f64>() / corners().count() as f64;
            (mean - distance).abs() < 0.05 * self.finest
        };
        let is_simple = match ends.len() {
            0 => miss > radius || size < 0.1 * self.finest || (is_small && self.finest < self.scale && is_even()),
            2 => is_small && miss < TOLERANCE * self.scale,
            _ => false,
        };
        if is_simple || size < 2.0 * TOLERANCE * self.scale {
            for (index, exit) in ends.iter().enumerate().filter(|(_, node)| !node.is_near) {
                let entry = ends[(index + ends.len() - 1) % ends.len()];
                if let (Some(from), Some(to)) = (exit.crossing, entry.crossing) {
                    self.crossings[from as usize].1 = Some(Link { to, face, origin });
                }
            }
            return;
        }
        let fewer = (local.count() > 12).then(|| local.near(middle, distance + 2.0 * radius));
        let local = fewer.as_ref().unwrap_or(local);
        for half in self.halves(local, face, rim, [start, end]) {
            self.follow(local, face, &half);
        }
    }

    /// Splits a cell half way between two of its corners, square to the line between those.
    fn halves(&mut self, local: &Local, face: FaceId, rim: &[Node], [start, end]: [usize; 2]) -> [Vec<Node>; 2] {
        let axis = local.place(rim[end].bary - rim[start].bary);
        let rim: Vec<Node> = rim[start..].iter().chain(&rim[..=start]).copied().collect();
        let beyond = |node: &Node| local.place(node.bary - rim[0].bary).dot(axis) - 0.499 * axis.length_squared();
        let first = rim.iter().position(|node| beyond(node) > 0.0).expect("the far corner is beyond");
        let last = rim.iter().rposition(|node| beyond(node) > 0.0).expect("the far corner is beyond");
        let [out, back] = [first - 1, last].map(|index| {
            let [from, to] = [&rim[index], &rim[index + 1]];
            let bary = from.bary.lerp(to.bary, beyond(from) / (beyond(from) - beyond(to)));
            Node { bary, is_near: from.is_near, crossing: None }
        });
        let probes = [out, back].map(|node| {
            let excess = self.probe(local, node.bary).1;
            (node.bary, if node.is_near { excess.min(-f64::MIN_POSITIVE) } else { excess.max(0.0) })
        });
        let mut found = Vec::new();
        self.cross(local, face, probes, &mut |crossing| found.push(crossing));
        let chord = |(index, &crossing): (usize, &u32), is_forward: bool| Node {
            bary: self.crossings[crossing as usize].0.bary,
            is_near: out.is_near ^ (index % 2 == 0) ^ !is_forward,
            crossing: Some(crossing),
        };
        let forward = found.iter().enumerate().map(|own| chord(own, true));
        let backward = found.iter().enumerate().rev().map(|own| chord(own, false));
        let rest = rim[last + 1..rim.len() - 1].iter().copied();
        [
            rim[..first].iter().copied().chain([out]).chain(forward).chain([back]).chain(rest).collect(),
            [out].into_iter().chain(rim[first..=last].iter().copied()).chain([back]).chain(backward).collect(),
        ]
    }
}
