//! Solids made from a surface and its regions: reliefs, inlays, capped pieces and shells.

mod bevel;
mod boolean;
mod cap;
mod crossing;
mod depth;
mod emboss;
mod even;
mod lift;
mod normals;
mod pieces;
mod resolve;
mod sources;
mod tagged;
mod terraces;
mod tidy;

pub(crate) use emboss::{Coat, emboss};
pub use emboss::{Emboss, Embossed, Part};
pub use pieces::{Cut, Cutting, Piece};
pub use sources::Sources;
