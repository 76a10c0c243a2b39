//! Putting flat curves on a surface.
//!
//! The relaxed map never flattens the mesh itself. It lays a `net` of about a thousand nodes on the
//! surface, measures that by walks, and moves it until it is stretched least (`drape`). So its cost
//! hardly depends on the mesh's density or the shape of its triangles. A `chart` interpolates the net.

mod apply;
mod banded;
mod bridge;
mod chart;
mod clip;
mod cover;
mod distortion;
mod domain;
mod drape;
mod frame;
mod glide;
mod grow;
mod guide;
mod lay;
mod layout;
mod level;
mod net;
mod polar;
pub(crate) mod polygon;
mod pose;
mod pull;
mod relax;
pub(crate) mod room;
mod site;
mod smooth;
mod texture;
pub(crate) mod unroll;

pub(crate) use bridge::Terrain;
pub use distortion::Distortion;
pub(crate) use frame::Frame;
pub(crate) use layout::FlatShape;
pub use layout::{Guide, Layout, Map};
pub(crate) use polar::Polar;
pub(crate) use pose::{Pose, tilt};
pub(crate) use pull::Neighbourhood;
pub(crate) use site::{Site, Spot};
