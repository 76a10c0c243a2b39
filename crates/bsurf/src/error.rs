//! The library's one error type.

/// Why a surface, curve or edit could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The positions and triangles describe no usable surface.
    #[error("{0}")]
    InvalidMesh(String),
    /// An argument is outside what the call accepts.
    #[error("{0}")]
    InvalidArgument(String),
    /// No path on the surface joins the two points.
    #[error("the points lie on shells of the mesh that are not connected")]
    Disconnected,
    /// The curves do not give the regions or the solid that was asked for.
    #[error("{0}")]
    Region(String),
    /// The work's [`Control`](crate::Control) was cancelled.
    #[error("it was cancelled")]
    Cancelled,
}

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Returns [`Error::InvalidArgument`] with the message unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {{
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Error::InvalidArgument(format!($($message)+)));
        }
    }};
}
pub(crate) use require;

/// To four significant digits, for a message.
pub(crate) fn rounded(value: f64) -> f64 {
    format!("{value:.3e}").parse().unwrap_or(value)
}
