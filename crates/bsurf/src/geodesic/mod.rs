//! Shortest and straightest paths, and parallel transport.

mod field;
mod funnel;
mod path;
mod queue;
mod relax;
mod routes;
mod section;
mod solver;
mod straighten;
mod straightest;
mod strip;
mod tangent;
mod tool;
mod windows;

pub(crate) use field::{Field, LevelLine, Origin};
pub use path::{Path, Sample};
pub(crate) use path::{Piece, turn};
pub(crate) use routes::LazyRoutes;
pub(crate) use solver::{Leg, Solver, needs_map};
pub use straightest::Straightest;
pub(crate) use straightest::{Arrival, arrive, straightest};
pub use tool::Tool;
