//! What an embossing gives.

use crate::solid::BooleanError;
use crate::{Color, Sources, TriangleMesh, Warning};

/// How a result was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    /// The surface's own triangles were moved, as that met nothing.
    Direct,
    /// The relief was made as a solid, and united with the body or taken from it.
    Boolean,
    /// A boolean was needed and could not be made. The result is the direct one, with a warning.
    Unresolved(BooleanError),
}

/// A mesh with its regions raised or engraved. A sound solid gives sound solids, also in 32-bit floats,
/// or else a warning.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Embossed {
    /// With parts, the body that they fit.
    pub mesh: TriangleMesh,
    /// Where it breaks through a wall, would not print, or could not be made sound.
    pub warnings: Vec<String>,
    /// The same, with their codes, shapes and places.
    pub typed_warnings: Vec<Warning>,
    /// For each triangle, the colour of the relief that it belongs to.
    pub colors: Vec<Option<Color>>,
    /// The solid of each colour, for inlays and if parts were asked for.
    pub parts: Vec<Part>,
    /// Where the triangles of `mesh` came from.
    pub sources: Sources,
    /// How it was made.
    pub route: Route,
}

/// The relief of one colour, as a solid.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part {
    /// Its colour.
    pub color: Color,
    /// Its closed surface.
    pub mesh: TriangleMesh,
    /// Where its triangles came from.
    pub sources: Sources,
    /// The index of the piece that it goes with, if the body was cut.
    pub piece: usize,
}
