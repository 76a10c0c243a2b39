//! The jobs that the command, Python and the editor share.
//!
//! Each has one type for its options. Its `run` settles them against the model and the drawing, does the
//! work, and gathers the warnings. Run any of them in a [`Control`](bsurf::Control) to follow or cancel it.
//!
//! ```
//! use bsurf::{Depth, Drawing, Edge, Role, Traced, shapes};
//! use bsurf_io::job::{Make, Wrap};
//! use bsurf_io::{Model, text_art};
//!
//! let model = Model::from(shapes::sphere(4).surface()?);
//! let mut drawing = Drawing::default();
//! let mut wrap = Wrap::default();
//! wrap.role = Some(Role::Inlay(Depth::new(0.05, Edge::Square)));
//! wrap.run(&model, &mut drawing, &text_art("Hi", None)?)?;
//!
//! let made = Make::default().run(&model, &Traced::new(model.surface(), &drawing))?;
//! assert_eq!((made.pieces.len(), made.parts.len(), made.warnings.len()), (1, 1, 0));
//! # Ok::<(), bsurf_io::Error>(())
//! ```

mod make;
mod open;
mod rows;
mod wrap;

use std::path::Path;

pub use make::{Make, Pinning};
pub use open::{Open, Opened, resize};
pub use rows::{columns, files_of_rows, with_row};
pub use wrap::{Guide, Wrap, Wrapped, retype};

pub use crate::project::paint_as_shapes;
pub use crate::views::View;
pub use crate::write::subtract_negatives;
use crate::{Content, ExportOptions, Model, Result, Written};

/// As [`crate::export`], with typed warnings.
pub fn export(path: impl AsRef<Path>, model: &Model, content: Content, options: &ExportOptions) -> Result<Written> {
    let mut written = Written::of(path.as_ref());
    written.warn(crate::export::write(path.as_ref(), model, content, options)?);
    Ok(written)
}
