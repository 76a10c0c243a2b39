//! Curves by repeated geodesic averages.

mod bezier;
mod bspline;
mod chain;
mod cubic;
pub mod direct;
mod in_face;
mod olr;
mod queries;
mod rdc;
mod settings;
mod space;
#[cfg(test)]
mod tests;

pub use bezier::{Bezier, CurvePoint};
pub use bspline::BSpline;
pub(crate) use in_face::halves;
pub use settings::{MAX_DEGREE, Refine, Scheme};
