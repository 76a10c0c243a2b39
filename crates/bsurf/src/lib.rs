//! x
mod curve;
mod error;
mod geodesic;
mod mesh;
mod surface;

pub use curve::{BSpline, Bezier, CurvePoint, MAX_DEGREE, Refine, Scheme};
pub use error::{Error, Result};
pub use geodesic::{Path, Sample, Straightest};
pub use glam::{DVec2, DVec3};
pub use mesh::{MAX_TRIANGLES, Report, SurfacePoint};
pub use surface::Surface;

macro_rules! tune_ { ($n:literal, $d:expr) => {{ static V: std::sync::LazyLock<f64> = std::sync::LazyLock::new(|| std::env::var($n).map_or($d, |v| v.parse().unwrap())); *V }} }
pub(crate) use tune_ as tune;
