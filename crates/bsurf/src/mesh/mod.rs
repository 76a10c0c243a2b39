//! Connectivity, repair, surface points, nearest points and ray casts.

mod adjacency;
pub(crate) mod boxes;
mod build;
mod bvh;
mod doubles;
pub(crate) mod editable;
mod fan;
pub(crate) mod memory;
mod morton;
mod orient;
mod panels;
mod plain;
mod point;
mod report;
mod rims;
mod rounded;
mod simplify;
mod topology;
pub(crate) mod triangle;
mod weld;

pub use build::MAX_TRIANGLES;
pub(crate) use build::{Numbering, Prepared, prepare};
pub(crate) use bvh::Bvh;
pub(crate) use editable::EditableMesh;
pub(crate) use fan::Wedge;
pub use orient::root;
pub(crate) use panels::{Panel, Panels};
pub use plain::TriangleMesh;
pub use point::SurfacePoint;
pub use report::Report;
pub(crate) use rims::Rim;
pub(crate) use topology::{Face, FaceId, Mesh, VertexId};
