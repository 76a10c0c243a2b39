//! Solids made from regions.

mod emboss;
mod normals;

pub use emboss::Embossed;
