//! What an embossing is asked to do, and what it gives.

use glam::DVec3;

use crate::error::require;
use crate::region::offset::check_distance;
use crate::solid::BooleanError;
use crate::{Color, Result, Sources, Surface, TriangleMesh};

/// How to emboss.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Emboss {
    /// How far a relief of one is raised. Negative engraves.
    pub height: f64,
    /// Instead of a height: cut through the nearest wall, and no other.
    pub through: bool,
    /// The size of a 45° chamfer of the top edge, which for a pocket is its mouth.
    pub bevel: f64,
    /// Instead of a bevel: the radius that this edge is rounded by.
    pub round: f64,
    /// Instead of a bevel: how far walls lean inwards from the outline, in radians.
    pub draft: f64,
    /// Measure heights from the mean surface, so that tops are even over ribs, knurl or noise.
    pub smooth_top: bool,
    /// Make a solid for each colour: raised on the body, or flush in its pockets.
    pub parts: bool,
    /// How much narrower than their pockets inlays are, on every side.
    pub clearance: f64,
    /// For a cut through a wall: the width of the two ties that hold each island.
    pub bridges: f64,
    /// Warn of lines and gaps that are narrower than this.
    pub nozzle: f64,
    /// Which way is up on the print bed, if not z.
    pub up: Option<DVec3>,
}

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
    /// For each triangle, the colour of the relief that it belongs to.
    pub colors: Vec<Option<Color>>,
    /// The solid of each colour, if parts were asked for.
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
}

/// What an outline does where it is uppermost.
#[derive(Clone, Copy)]
pub(crate) struct Ink {
    pub share: f64,
    pub color: Option<Color>,
}

impl Emboss {
    /// Walls that lean further make no relief worth the name.
    pub(crate) const MOST_DRAFT: f64 = 80_f64.to_radians();

    /// A plain relief.
    pub fn new(height: f64) -> Self {
        Self { height, ..Self::default() }
    }

    pub(super) fn validate(&self, surface: &Surface, inks: &[Ink]) -> Result<()> {
        let Self { height, through, bevel, round, draft, smooth_top, parts, clearance, bridges, nozzle, up } = *self;
        let edges = [bevel, round, draft].iter().filter(|&&own| own != 0.0).count();
        require!(edges <= 1, "an edge has only one of a bevel, a round and a draft");
        require!(!through || (edges == 0 && !smooth_top), "a cut through a wall has no top to bevel or smooth");
        let greatest = inks.iter().map(|ink| (ink.share * height).abs()).fold(0.0, f64::max);
        require!(
            through || (height != 0.0 && height.is_finite() && greatest <= 10.0 * surface.size()),
            "the height must not be zero, nor over ten times the mesh's size: {height}"
        );
        for (size, name) in [(bevel, "bevel"), (round, "round")] {
            require!((0.0..=greatest).contains(&size), "the {name} must be from 0 to the height, not {size}");
        }
        require!(
            (0.0..=Self::MOST_DRAFT).contains(&draft),
            "the draft must be from 0° to 80°, not {}°",
            draft.to_degrees()
        );
        for (size, name) in [(clearance, "clearance"), (bridges, "width of bridges"), (nozzle, "nozzle")] {
            require!(size >= 0.0, "the {name} must not be negative, unlike {size}");
        }
        let has_inlays = parts && (through || inks.iter().any(|ink| ink.share * height < 0.0));
        require!(clearance == 0.0 || has_inlays, "a clearance is for inlays, which are parts with a negative height");
        require!(clearance == 0.0 || edges == 0, "inlays cannot have both a bevel, round or draft and a clearance");
        require!(bridges == 0.0 || through, "bridges are for a cut through a wall");
        require!(up.is_none_or(|way| way.try_normalize().is_some()), "the up direction must be finite and not zero");
        let lengths = [
            (bevel, "bevel"),
            (round, "round"),
            (greatest * draft.tan(), "width of the draft"),
            (clearance, "clearance"),
            (bridges, "width of bridges"),
            (nozzle, "nozzle"),
        ];
        lengths.into_iter().filter(|&(own, _)| own > 0.0).try_for_each(|(own, name)| check_distance(surface, own, name))
    }
}
