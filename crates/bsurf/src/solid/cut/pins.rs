//! Dowels and pegs, which align the pieces of a cut.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use serde::{Deserialize, Serialize};

use crate::error::require;
use crate::mesh::FaceId;
use crate::region::NO_TRIANGLE;
use crate::solid::subtract::{Operand, combined};
use crate::solid::{Tag, Tagged, bodies};
use crate::{Error, Result, Surface, TriangleMesh};

/// The most between two pieces.
const MOST_PINS: usize = 100;
const SIDES: u32 = 48;

/// What holds two pieces together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Joint {
    /// A piece of its own, half in a hole in each side.
    #[default]
    Dowel,
    /// It stands half its length out of the larger piece, and goes into a hole in the other.
    Peg,
}

impl std::str::FromStr for Joint {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "dowel" => Ok(Self::Dowel),
            "peg" => Ok(Self::Peg),
            _ => Err(Error::InvalidArgument(format!("a joint is a dowel or a peg, not {name:?}"))),
        }
    }
}

/// The pins of a capped cut.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pins {
    /// How many go between any two pieces that meet.
    pub count: usize,
    /// Their thickness.
    pub diameter: f64,
    /// Half of it is on each side of the cut.
    pub length: f64,
    /// How much wider on every side a hole is, and how much deeper.
    pub clearance: f64,
    /// Their kind.
    #[serde(default)]
    pub joint: Joint,
    /// Instead of a count: where they go. Each is put on the nearest cap.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub at: Vec<DVec3>,
}

impl Pins {
    /// Dowels that are 2.5 times as long as they are thick, with a twentieth of that thickness as clearance.
    pub fn new(count: usize, diameter: f64) -> Self {
        Self {
            count,
            diameter,
            length: 2.5 * diameter,
            clearance: diameter / 20.0,
            joint: Joint::Dowel,
            at: Vec::new(),
        }
    }

    pub(super) fn validate(&self, surface: &Surface) -> Result<()> {
        require!(self.count.max(self.at.len()) <= MOST_PINS, "there can be at most {MOST_PINS} pins");
        let least = 1e-4 * surface.size();
        for (size, name) in [(self.diameter, "diameter"), (self.length, "length")] {
            require!(
                size.is_finite() && size >= least,
                "the pins' {name} must be at least {}, not {size}",
                least as f32
            );
        }
        let clearance = self.clearance;
        require!(clearance.is_finite() && clearance >= 0.0, "the clearance must not be negative, unlike {clearance}");
        require!(self.at.iter().all(|place| place.is_finite()), "the pins' places must be finite");
        Ok(())
    }

    /// The radius of a hole, and its depth in one piece.
    pub(super) fn hole(&self) -> [f64; 2] {
        [self.diameter, self.length].map(|size| size / 2.0 + self.clearance)
    }

    pub(super) fn solid(&self, pin: &Pin) -> TriangleMesh {
        cylinder(pin, [self.diameter / 2.0, self.length / 2.0])
    }

    /// A piece with its holes and pegs, and any place where that cuts through itself. `None` if it has neither.
    pub(super) fn fitted(
        &self,
        piece: &Tagged,
        number: usize,
        pins: &[Pin],
    ) -> Result<Option<(Tagged, Option<DVec3>)>> {
        let operand = |pin: &Pin| {
            let is_added = self.joint == Joint::Peg && pin.pieces[0] == Some(number);
            Operand { mesh: if is_added { self.solid(pin) } else { cylinder(pin, self.hole()) }, is_added }
        };
        let own = || pins.iter().filter(|pin| pin.pieces.contains(&Some(number)));
        let operands: Vec<Operand> = own().map(operand).collect();
        if operands.is_empty() {
            return Ok(None);
        }
        let mesh = &piece.mesh;
        let whole =
            Surface::with_objects(mesh.positions.iter().copied(), mesh.triangles.iter().copied(), mesh.components())?;
        let body_of_shell = bodies::of_shells(&whole);
        let body = |face: FaceId| body_of_shell[whole.mesh.shell_of[face.index()] as usize];
        let homes: Vec<u32> = own().map(|pin| body(whole.nearest(pin.position).face)).collect();
        let origin =
            |index: usize, face| (!operands[index].is_added || body(face) == homes[index]).then_some(NO_TRIANGLE);
        let (mut solid, crossing) = combined(&whole, &operands, origin)?;
        for tag in &mut solid.tags {
            *tag = whole.numbering.original.get(tag.origin as usize).map_or(Tag::CAP, |&own| piece.tags[own as usize]);
        }
        Ok(Some((solid, crossing)))
    }
}

/// A dowel or a peg that was placed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pin {
    /// Its middle, on the cap.
    pub position: DVec3,
    /// The way that the second piece comes off the first.
    pub direction: DVec3,
    /// The indices of the larger piece and the smaller, if they are kept.
    pub pieces: [Option<usize>; 2],
}

fn cylinder(pin: &Pin, [radius, reach]: [f64; 2]) -> TriangleMesh {
    let (first, second) = pin.direction.any_orthonormal_pair();
    let mut mesh = TriangleMesh::default();
    for side in 0..SIDES {
        let round = DVec2::from_angle(TAU * f64::from(side) / f64::from(SIDES)) * radius;
        let middle = pin.position + first * round.x + second * round.y;
        mesh.positions.extend([-reach, reach].map(|along| middle + pin.direction * along));
        let [own, next] = [side, (side + 1) % SIDES].map(|own| 2 * own);
        mesh.triangles.extend([[own, next, next + 1], [own, next + 1, own + 1]]);
        mesh.triangles.extend([[2 * SIDES, next, own], [2 * SIDES + 1, own + 1, next + 1]]);
    }
    mesh.positions.extend([-reach, reach].map(|along| pin.position + pin.direction * along));
    mesh
}
