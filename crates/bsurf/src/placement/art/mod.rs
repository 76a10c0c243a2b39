//! Flat splines through a chart and back: where they go, what is clipped, and how well they lie.

pub(super) mod apply;
mod arc;
pub(super) mod clip;
pub(super) mod distortion;
pub(super) mod kept;
pub(super) mod lay;
pub(super) mod laying;
pub(super) mod layout;
pub(super) mod pull;
pub(crate) mod room;
