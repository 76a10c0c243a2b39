//! Putting flat curves on a surface, in four stages.
//!
//! The [`terrain`] is the mean surface, with its gaps. The relaxed map never flattens that itself: it
//! lays a [`net`] of some hundred nodes on it, measures that by walks, and moves it until it is
//! stretched least. So its cost hardly depends on the mesh's density or the shape of its triangles.
//! A [`chart`] interpolates the net, both ways, and the [`art`] is taken through that.

mod art;
mod chart;
mod net;
pub(crate) mod polygon;
mod terrain;
pub(crate) mod unroll;

pub use art::distortion::Distortion;
pub(crate) use art::kept::KeptChart;
pub(crate) use art::laying::Laid;
pub(crate) use art::layout::FlatShape;
pub use art::layout::{Guide, Layout, Map};
pub(crate) use art::pull::Neighbourhood;
pub(crate) use art::room;
pub(crate) use net::polar::Polar;
pub(crate) use terrain::bridge::Terrain;
pub(crate) use terrain::frame::Frame;
pub(crate) use terrain::mean::{DetailCache, MeanSurface};
pub(crate) use terrain::pose::{Pose, tilt};
pub(crate) use terrain::site::{Site, Spot};
