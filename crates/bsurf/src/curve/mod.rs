//! Curves by repeated geodesic averages.

mod bezier;
mod bspline;
mod chain;
mod crease;
mod cubic;
pub mod direct;
mod fit;
pub(crate) mod flat;
mod follow;
mod in_face;
mod olr;
mod queries;
mod rdc;
mod refit;
mod settings;
mod space;
mod spline;
mod taut;
#[cfg(test)]
mod tests;
mod through;

pub use bezier::{Bezier, CurvePoint};
pub use bspline::BSpline;
pub use crease::Crease;
pub(crate) use follow::stray;
pub(crate) use refit::{End, refit, refit_evenly};
pub use settings::{MAX_DEGREE, Refine, Scheme};
pub use spline::{Anchor, Handle, Spline};
pub(crate) use spline::{handle_at, keep_smooth, map_anchor, segment_curve};
