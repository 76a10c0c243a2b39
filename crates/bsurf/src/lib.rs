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
