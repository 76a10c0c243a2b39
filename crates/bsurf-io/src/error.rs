//! Errors that name their file.

use std::path::{Path, PathBuf};

/// Why something could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file could not be opened, read or replaced.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
    /// The file's content, or what was to be written to it, is at fault.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Content {
        /// The file.
        path: PathBuf,
        /// What is wrong.
        cause: String,
    },
    /// A drawing's mesh is another, and no motion takes the old one to it.
    #[error(
        "{}: its mesh has changed so much that the art would be lost. Put the earlier mesh back, or reattach the art \
         to the nearest points anyway (--reattach)",
        path.display()
    )]
    #[non_exhaustive]
    ArtWouldBeLost {
        /// The drawing's file.
        path: PathBuf,
    },
    /// A failure that concerns no file.
    #[error(transparent)]
    Geometry(#[from] bsurf::Error),
}

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A result whose error is a cause that has not been given its file yet.
pub(crate) type Parsed<T> = std::result::Result<T, String>;

impl Error {
    pub(crate) fn io(path: &Path, cause: std::io::Error) -> Self {
        Self::Io { path: path.into(), cause }
    }

    pub(crate) fn content(path: &Path, cause: impl ToString) -> Self {
        Self::Content { path: path.into(), cause: cause.to_string() }
    }
}
