//! The options of embossing, each declared once.

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::role::Edge;
use crate::error::require;
use crate::region::offset::check_distance;
use crate::{Cutting, Pins, Result, Surface};

/// Makes each option a field of [`Emboss`], [`Making`] and [`Overrides`], and so of drawing files.
/// Those that shape a relief go together: whoever gives one of them gets none of the stored ones.
macro_rules! emboss_options {
    ($($(#[doc = $doc:literal])+ $(#[$storage:meta])? $name:ident: $kind:ty, shapes: $shapes:literal;)+) => {
        /// How to emboss the shapes that have no [role](crate::Role), and what holds for all.
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct Emboss {
            /// How far a relief of one is raised. Negative engraves.
            pub height: f64,
            $($(#[doc = $doc])+ pub $name: $kind,)+
            /// Which way is up on the print bed, if not z.
            pub up: Option<DVec3>,
            /// For roles: the millimetres in one of the mesh's units, 1 by default.
            pub millimetres: Option<f64>,
        }

        /// The options of [`Emboss`] and [`Cutting`] that a drawing stores. Those that others rule out are
        /// kept, and have no effect.
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[serde(default)]
        #[non_exhaustive]
        pub struct Making {
            $($(#[doc = $doc])+ $(#[$storage])? pub $name: $kind,)+
            /// As [`Cutting::keep`], by position.
            pub keep: Vec<DVec3>,
            /// As [`Cutting::cap`].
            pub cap: bool,
            /// As [`Cutting::thicken`].
            pub thicken: Option<f64>,
            /// As [`Cutting::stand_off`].
            pub stand_off: f64,
            /// As [`Cutting::pins`].
            #[serde(skip_serializing_if = "Option::is_none")]
            pub pins: Option<Pins>,
            /// How many filaments a 3MF file is for.
            pub filaments: Option<usize>,
            /// The name of the slicer that a 3MF file is for.
            pub slicer: Option<String>,
            /// As [`Flattening::slit_at`](crate::Flattening::slit_at), by position.
            #[serde(skip_serializing_if = "Option::is_none")]
            pub slit_at: Option<DVec3>,
            /// As [`Flattening::overlap`](crate::Flattening::overlap).
            pub overlap: f64,
            /// Whether the shapes stand for the model's own colour paint, which is then left out of what is written.
            #[serde(skip_serializing_if = "std::ops::Not::not")]
            pub replaces_paint: bool,
        }

        /// The options of [`Emboss`] that are given for one run, over those that a drawing stores.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        pub struct Overrides {
            $($(#[doc = $doc])+ $(#[$storage])? pub $name: Option<$kind>,)+
        }

        impl Making {
            fn as_stored(&self, height: f64) -> Emboss {
                Emboss { height, $($name: self.$name,)+ up: None, millimetres: None }
            }
        }

        impl Overrides {
            /// Whether any option is given that shapes a relief.
            pub fn has_shaping(&self) -> bool {
                $(($shapes && self.$name.is_some()))||+
            }

            /// The options, with those that are given in their place.
            pub fn over(&self, options: Emboss) -> Emboss {
                Emboss { $($name: self.$name.unwrap_or(options.$name),)+ ..options }
            }
        }
    };
}

emboss_options! {
    /// Instead of a height: cut through the nearest wall, and no other.
    through: bool, shapes: true;
    /// The size of a 45° chamfer of the top edge, which for a pocket is its mouth.
    bevel: f64, shapes: true;
    /// Instead of a bevel: the radius that this edge is rounded by.
    round: f64, shapes: true;
    /// Instead of a bevel or a round: how far walls lean inwards from the outline, in radians.
    #[serde(rename = "draft_radians")]
    draft: f64, shapes: true;
    /// Measure heights from the mean surface, so that tops are even over ribs, knurl or noise.
    smooth_top: bool, shapes: true;
    /// Make a solid for each colour: raised on the body, or flush in its pockets.
    parts: bool, shapes: false;
    /// How much narrower than their pockets inlays are, on every side.
    clearance: f64, shapes: true;
    /// For a cut through a wall: the width of the two ties that hold each island.
    bridges: f64, shapes: true;
    /// Warn of lines and gaps that are narrower than this.
    nozzle: f64, shapes: false;
}

impl Emboss {
    /// A plain relief.
    pub fn new(height: f64) -> Self {
        Self { height, ..Self::default() }
    }

    /// That of the shapes with no role.
    pub(crate) fn edge(&self) -> Result<Edge> {
        let edge = Edge::one_of(self.bevel, self.round, self.draft)?;
        let has_top = edge != Edge::Square || self.smooth_top;
        require!(!(self.through && has_top), "a cut through a wall has no top to bevel or smooth");
        Ok(edge)
    }

    /// Of those that hold for all shapes.
    pub(super) fn validate(&self, surface: &Surface) -> Result<()> {
        for (size, name) in [(self.clearance, "clearance"), (self.bridges, "width of bridges"), (self.nozzle, "nozzle")]
        {
            require!(size >= 0.0, "the {name} must not be negative, unlike {size}");
            if size > 0.0 {
                check_distance(surface, size, name)?;
            }
        }
        require!(
            self.up.is_none_or(|way| way.try_normalize().is_some()),
            "the up direction must be finite and not zero"
        );
        Ok(())
    }
}

impl Making {
    /// Whether embossing by `height` gives inlays that can have a clearance.
    pub fn has_inlays(&self, height: f64) -> bool {
        self.parts && (self.through || (height < 0.0 && [self.bevel, self.round, self.draft] == [0.0; 3]))
    }

    /// The options for embossing by `height`, without those that others rule out. An edge is no larger than the height.
    pub fn emboss(&self, height: f64) -> Emboss {
        let has_round = !self.through && self.bevel == 0.0;
        Emboss {
            bevel: if self.through { 0.0 } else { self.bevel.min(height.abs()) },
            round: if has_round { self.round.min(height.abs()) } else { 0.0 },
            draft: if has_round && self.round == 0.0 { self.draft } else { 0.0 },
            smooth_top: self.smooth_top && !self.through,
            clearance: if self.has_inlays(height) { self.clearance } else { 0.0 },
            bridges: if self.through { self.bridges } else { 0.0 },
            ..self.as_stored(height)
        }
    }

    /// The options for cutting.
    pub fn cutting(&self, surface: &Surface) -> Result<Cutting> {
        let keep = self.keep.iter().map(|&position| surface.try_nearest(position)).collect::<Result<_>>()?;
        let thicken = self.thicken.filter(|_| !self.cap);
        let stand_off = if thicken.is_some() { self.stand_off } else { 0.0 };
        Ok(Cutting {
            keep,
            cap: self.cap,
            thicken,
            stand_off,
            plane: None,
            pins: self.pins.clone().filter(|_| self.cap),
        })
    }
}
