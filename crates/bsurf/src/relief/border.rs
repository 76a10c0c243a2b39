//! Some edges of a footing, to measure distances from.
//!
//! Edges, gaps and nozzles are small beside a part's curvature, so distances are taken through space.

use glam::DVec3;

use crate::mesh::boxes::{self, BoxTree};
use crate::mesh::editable::turns;
use crate::mesh::triangle;
use crate::solid::sweep::Footing;

/// The cosine of the angle up to which two sides run along each other: 20°.
const PARALLEL: f64 = 0.94;

/// An edge, as the face on its left sees it.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub ends: [DVec3; 2],
    pub normal: DVec3,
    /// Along the surface, into the face.
    pub inward: DVec3,
    pub own: Option<u32>,
    pub beyond: Option<u32>,
}

impl Side {
    pub fn length(&self) -> f64 {
        self.ends[0].distance(self.ends[1])
    }
}

/// The point of a border that is nearest to a position.
#[derive(Clone, Copy)]
pub(super) struct Nearest<'a> {
    pub side: &'a Side,
    /// From that point to the position.
    pub offset: DVec3,
}

impl Nearest<'_> {
    pub fn distance(&self) -> f64 {
        self.offset.length()
    }
}

pub(super) struct Border {
    pub sides: Vec<Side>,
    pub tree: BoxTree,
}

impl Border {
    /// The edges that `is_border` says so of, given the face on the left and the one on the right, if any.
    /// The footing's own rim is none.
    pub fn new(footing: &Footing, is_border: impl Fn(u32, Option<u32>) -> bool) -> Self {
        let mut sides = Vec::new();
        for face in footing.mesh.faces() {
            for [from, to, _] in turns(footing.mesh.corners(face)) {
                let (own, other) = (footing.level(face), footing.right_of(from, to));
                if (other.is_some() || own.is_some()) && is_border(face, other) {
                    let (ends, normal) = ([from, to].map(|end| footing.mesh.position(end)), footing.normal(face));
                    let inward = normal.cross(ends[1] - ends[0]).normalize_or_zero();
                    sides.push(Side {
                        ends,
                        normal,
                        inward,
                        own,
                        beyond: other.and_then(|other| footing.level(other)),
                    });
                }
            }
        }
        Self { tree: BoxTree::new(sides.iter().map(|side| boxes::bounds(side.ends))), sides }
    }

    /// Between faces whose levels give different keys, from both sides.
    pub fn between<K: PartialEq>(footing: &Footing, key: impl Fn(Option<u32>) -> K) -> Self {
        Self::new(footing, |face, other| key(footing.level(face)) != key(other.and_then(|other| footing.level(other))))
    }

    pub fn nearest(&self, position: DVec3, radius: f64, is_wanted: impl Fn(&Nearest) -> bool) -> Option<Nearest<'_>> {
        self.tree.nearest(position, radius, |index| {
            let side = &self.sides[index];
            let found = Nearest { side, offset: position - triangle::nearest_on_segment(side.ends, position) };
            is_wanted(&found).then(|| (found, found.offset.length_squared()))
        })
    }

    /// The far side of a strip that has `side` on one side and `position` in it.
    pub fn opposite(&self, side: &Side, position: DVec3, radius: f64) -> Option<Nearest<'_>> {
        self.nearest(position, radius, |found| {
            found.side.inward.dot(side.inward) < -PARALLEL
                && found.side.ends != [side.ends[1], side.ends[0]]
                && found.side.normal.dot(side.normal) > 0.0
                && found.offset.dot(found.side.inward) >= PARALLEL * found.distance()
        })
    }
}
