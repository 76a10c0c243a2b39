//! x
mod error;
mod file;
mod model;
mod read;
mod text;

pub use error::{Error, Result};
pub use model::{MeshFile, Model};
pub use read::{MESH_EXTENSIONS, read_mesh};
