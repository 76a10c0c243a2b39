//! Files for [`bsurf`]: meshes, SVG, pictures and text, drawings, exports and pictures.
//!
//! ```
//! use bsurf::{Placement, Traced, shapes};
//! use bsurf_io::{Content, ExportOptions, Model};
//!
//! let folder = tempfile::tempdir()?;
//! let model = Model::from(shapes::sphere(4).surface()?); // or Model::load("part.stl")?
//! let placed = bsurf_io::text_art("Hi", None)?.art.place(model.surface(), Placement::default())?;
//! let traced = Traced::new(model.surface(), &placed.drawing);
//!
//! bsurf_io::save_drawing(folder.path().join("hi.bsurf"), &model, traced.drawing())?;
//! bsurf_io::export(folder.path().join("hi.csv"), &model, Content::Drawing(&traced), &ExportOptions::default())?;
//!
//! let engraved = traced.emboss(model.surface(), -0.02)?;
//! bsurf_io::write_meshes(folder.path().join("hi.stl"), &model, &[engraved.mesh])?;
//! assert!(Model::load(folder.path().join("hi.stl"))?.surface().report().is_watertight());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Every file is written beside its target and then renamed, so a failure loses nothing.

mod bake;
mod curves;
// Shared with the editor, and no part of this crate's interface.
#[doc(hidden)]
pub mod display;
mod distances;
mod drawing_file;
mod error;
mod export;
mod file;
mod guide;
pub mod job;
mod look;
mod model;
mod objects;
mod outline;
mod pattern;
mod picture;
mod pixels;
mod project;
mod read;
mod recipe;
mod skin;
mod svg;
mod table;
mod text;
mod typeset;
mod unit;
mod views;
mod write;

pub use bake::{BAKE_EXTENSIONS, Baking, bake};
pub use curves::{Curve, CurveList, read_curves};
pub use distances::write_distances;
pub use drawing_file::{DrawingFile, save_drawing, save_drawing_with_mesh};
// For the Python package, and no part of this crate's interface.
#[doc(hidden)]
pub use drawing_file::{drawing_from_text, drawing_to_text};
pub use error::{Error, Result};
pub use export::{
    Content, EXPORT_EXTENSIONS, ExportOptions, export, render_png, write_embossed_picture, write_mesh_picture,
};
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub use file::temporary::exit_cleanly;
pub use guide::read_guide;
pub use model::{MeshFile, Model};
pub use pattern::{PATTERN_EXTENSIONS, write_pattern};
pub use pixels::{PICTURE_EXTENSIONS, PictureOptions, Pixels, Tone};
pub use project::{Brush, Slicer};
pub use read::{MESH_EXTENSIONS, read_mesh};
#[doc(hidden)]
pub use recipe::Recipe;
pub use svg::{Imported, SvgOptions, White, parse_svg, read_svg};
pub use table::{Row, TABLE_EXTENSIONS, read_rows};
pub use typeset::{FontAxis, font_variations, installed_fonts, retype, text_art, typeset};
pub use unit::Unit;
pub use write::{
    MESH_OUTPUT_EXTENSIONS, Printing, Written, files_for, write_colored, write_embossed, write_meshes, write_pieces,
};

/// What the editor needs beyond the rest. No part of this crate's interface.
#[doc(hidden)]
pub mod editing {
    pub use crate::drawing_file::save_drawing_alone;
    pub use crate::file::archive::pack;
    pub use crate::file::is_file;
    #[cfg(target_family = "wasm")]
    pub use crate::file::memory::files;
    pub use crate::model::{for_slicer, pictures};
    pub use crate::picture::Viewpoint;
    pub use crate::typeset::carets::{caret, index_at, spans};
    pub use crate::typeset::families::{Family, families};
    pub use crate::typeset::sample;
    pub use crate::write::merge_colors;
}
