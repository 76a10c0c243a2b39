//! Solids made from regions.

mod emboss;
mod normals;
mod terraces;

pub use emboss::Embossed;
