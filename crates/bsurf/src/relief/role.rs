//! What a shape does to the part.

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::error::require;

/// Walls that lean further make no relief worth the name.
const MOST_DRAFT: f64 = 80_f64.to_radians();

/// What a shape does to the part. Its lengths are in millimetres, and count from the model's own surface.
/// The [reliefs](crate::Relief) of its fill and stroke are shares of its depth.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Role {
    /// It stands out of the surface.
    Raise(Depth),
    /// It is a pocket.
    Engrave(Depth),
    /// It is a pocket, with a flush solid of its colour in it.
    Inlay(Depth),
    /// It is cut through the nearest wall.
    Pierce,
    /// The part is cut into pieces along its curves.
    CutLine,
    /// It leaves the part as it is.
    Paint,
}

/// How far a relief is from the surface, and how it ends.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Depth {
    /// Above zero, for a pocket too.
    pub millimetres: f64,
    /// The edge of its top, or of a pocket's mouth.
    #[serde(default)]
    pub edge: Edge,
}

/// The cross-section of a relief's edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Edge {
    /// Upright walls, and a sharp edge.
    #[default]
    Square,
    /// A 45° chamfer of this size.
    Bevel(f64),
    /// Rounded by this radius.
    Round(f64),
    /// Walls lean inwards from the outline by this angle, in radians.
    #[serde(rename = "draft_radians")]
    Draft(f64),
}

impl Depth {
    /// A depth from its parts.
    pub fn new(millimetres: f64, edge: Edge) -> Self {
        Self { millimetres, edge }
    }
}

impl Role {
    /// That of a role which has one.
    pub fn depth(self) -> Option<Depth> {
        match self {
            Self::Raise(depth) | Self::Engrave(depth) | Self::Inlay(depth) => Some(depth),
            Self::Pierce | Self::CutLine | Self::Paint => None,
        }
    }

    /// Checks that its numbers make sense.
    pub fn validate(self) -> Result<Self> {
        if let Some(Depth { millimetres, edge }) = self.depth() {
            require!(millimetres > 0.0 && millimetres.is_finite(), "a depth must be positive, not {millimetres}");
            edge.validate(millimetres)?;
        }
        Ok(self)
    }
}

impl Edge {
    /// From a bevel, a round and a draft, of which all but one are zero.
    pub fn one_of(bevel: f64, round: f64, draft: f64) -> Result<Self> {
        let all = [(bevel, Self::Bevel(bevel)), (round, Self::Round(round)), (draft, Self::Draft(draft))];
        let mut given = all.into_iter().filter(|&(size, _)| size != 0.0).map(|(_, edge)| edge);
        let edge = given.next().unwrap_or_default();
        require!(given.next().is_none(), "an edge has only one of a bevel, a round and a draft");
        Ok(edge)
    }

    pub(super) fn validate(self, height: f64) -> Result<()> {
        let fits = |size: f64| size > 0.0 && size <= height;
        match self {
            Self::Square => {}
            Self::Bevel(size) => require!(fits(size), "the bevel must be from 0 to the height, not {size}"),
            Self::Round(size) => require!(fits(size), "the round must be from 0 to the height, not {size}"),
            Self::Draft(angle) => require!(
                angle > 0.0 && angle <= MOST_DRAFT,
                "the draft must be from 0° to 80°, not {}°",
                angle.to_degrees()
            ),
        }
        Ok(())
    }

    pub(super) fn scaled(self, factor: f64) -> Self {
        match self {
            Self::Bevel(size) => Self::Bevel(size * factor),
            Self::Round(size) => Self::Round(size * factor),
            Self::Square | Self::Draft(_) => self,
        }
    }
}
