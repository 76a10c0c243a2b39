//! The editor of bsurf, for the desktop and the browser. It turns gestures into edits of a
//! [`bsurf::Drawing`], and holds no geometry of its own.

mod camera;
mod centre;
mod commands;
mod editor;
mod files;
mod gpu;
// For this crate's tests and benchmark, and no part of its interface.
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
#[allow(missing_docs)]
pub mod headless;
mod measures;
mod overlay;
mod panels;
mod pick;
mod platform;
mod product;
mod scene;
mod session;
mod sketch;
mod snap;
mod solid;
mod theme;
mod tools;
mod units;
mod viewport;

#[cfg(not(target_family = "wasm"))]
pub use platform::run;
