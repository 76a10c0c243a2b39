//! Solids made from a surface and its regions: sweeps, booleans, capped pieces and shells.

pub(crate) mod bodies;
pub(crate) mod boolean;
mod crossing;
mod cut;
mod cycles;
mod lids;
mod precision;
mod soundness;
mod sources;
mod subtract;
pub(crate) mod sweep;
mod tagged;
mod thicken;
mod tidy;

pub use boolean::BooleanError;
pub(crate) use crossing::Obstacles;
pub(crate) use cut::CutLines;
pub use cut::{Cut, Cutting, Joint, Piece, Pin, Pins, Plane};
pub(crate) use precision::Precision;
pub use sources::Sources;
pub use subtract::{Subtracted, subtract};
pub(crate) use tagged::{Tag, Tagged};
