//! Vector graphics drawn directly on triangle meshes: geodesics, Bézier splines, editable drawings,
//! art laid on like a sticker, and cutting and embossing along them.
//!
//! ```
//! use bsurf::{Bezier, Refine, Scheme, Surface, shapes};
//!
//! let mesh = shapes::sphere(4);
//! let surface = Surface::new(mesh.positions, mesh.triangles)?;
//! let clicks = [[1.0, 0.0, 0.0], [0.7, 0.7, 0.0], [0.0, 0.7, 0.7], [0.0, 0.0, 1.0]];
//! let curve = Bezier::new(clicks.map(|p| surface.nearest(p)))?;
//! let line = curve.trace(&surface, Scheme::Olr, Refine::Angle(5_f64.to_radians()))?;
//!
//! let direct = surface.shortest_path(line.start(), line.end())?;
//! assert!((direct.length() - std::f64::consts::FRAC_PI_2).abs() < 0.01);
//! assert!(line.length() > direct.length());
//! assert!(line.positions(&surface).iter().all(|p| (p.length() - 1.0).abs() < 0.01));
//! # Ok::<(), bsurf::Error>(())
//! ```
//!
//! - [`Surface`] repairs a mesh, and finds nearest points, shortest and straightest paths.
//! - [`Bezier`], [`BSpline`] and [`Spline`] are curves, which are traced into a [`Path`].
//! - A [`Drawing`] holds styled splines and their edits; a [`Document`] adds undo and retracing.
//! - [`Regions`] embeds curves in the mesh, to fill, cut and emboss.
//! - Each shape can have a [`Role`], and [`Traced::make`] makes the part. A [`Control`] follows and cancels long work.
//! - A [`DistanceField`] measures from curves; drawings offset, combine, hatch and flatten their shapes.
//!
//! This crate reads no files: `bsurf-io` does. The curves are those of Mancinelli, Nazzaro,
//! Pellacini and Puppo, *b/Surf: Interactive Bézier Splines on Surfaces*.

mod color;
mod control;
mod curve;
mod drawing;
mod error;
mod features;
mod geodesic;
mod lazy;
mod mesh;
mod placement;
mod region;
mod relief;
pub mod shapes;
mod solid;
mod surface;
mod warning;

pub use color::Color;
pub use control::{Control, Progress};
pub use curve::{Anchor, BSpline, Bezier, Crease, CurvePoint, Handle, MAX_DEGREE, Refine, Scheme, Spline, direct};
pub use drawing::{
    Align, AnchorRef, Art, Document, Drawing, Fallback, Fill, FlatFill, FlatPattern, FlatPiece, Flattening, Grip,
    History, Made, Operation, Place, Placed, Placement, Relief, ReliefRule, Shape, ShapeId, Sizing, SplineRef, Stroke,
    Style, Symmetry, Text, Traced, Transform,
};
pub use error::{Error, Result};
pub use geodesic::{Path, Sample, Straightest, Tool};
pub use glam::{DVec2, DVec3};
pub use mesh::{MAX_TRIANGLES, Report, SurfacePoint, TriangleMesh};
pub use placement::{Distortion, Map};
pub use region::hatch::{Hatch, Pattern};
pub use region::line::{Cap, Dashes, Join};
pub use region::{DistanceField, ENCLOSES_NOTHING, FillRule, Outline, Regions};
pub use relief::{Depth, Edge, Emboss, Embossed, Making, Overrides, Part, Role, Route};
pub use solid::{BooleanError, Cut, Cutting, Joint, Piece, Pin, Pins, Plane, Sources};
pub use surface::Surface;
pub use warning::{Code, Severity, Topic, Warning};

/// What `bsurf-io` needs to read and store files, and the editor to snap. No part of this crate's interface.
#[doc(hidden)]
pub mod stored {
    pub use crate::control::{checkpoint, counted_stage, stage, step};
    pub use crate::drawing::{Fit, Lettering, Lie, Source};
    pub use crate::features::{Edge, Features, Middle};
    pub use crate::mesh::memory::check_memory;
    pub use crate::mesh::root;
    pub use crate::placement::{Guide, Layout};
    pub use crate::region::Side;
    pub use crate::region::patches::{Patch, outlines_of_patches};
    pub use crate::relief::HeightMap;
    pub use crate::solid::{Subtracted, subtract};
}
