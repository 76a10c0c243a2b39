//! The editor of bsurf, for the desktop and the browser. It turns gestures into edits of a
//! [`bsurf::Drawing`], and holds no geometry of its own.
//!
//! Panels, tools and keys only read the session, and queue commands. The module `editor` applies those.

mod command;
mod editor;
mod files;
mod gpu;
// For this crate's tests and benchmark, and no part of its interface.
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
#[allow(missing_docs)]
pub mod headless;
mod jobs;
mod overlay;
mod panels;
mod platform;
mod scene;
mod session;
mod tools;
mod viewport;
mod window;

#[cfg(not(target_family = "wasm"))]
pub use window::run;
