//! The options of placing and transforming, as dictionaries.

use bsurf::{DVec3, Distortion, Drawing, Grip, Place, Surface, Transform};
use bsurf_io::job::{Guide, Wrap};
use pyo3::prelude::*;

use crate::convert::{Row, point};
use crate::role::RoleData;
use crate::shape::SplineData;

/// A position stays one, since it may be over a hole.
pub fn place(surface: &Surface, row @ [face, position @ ..]: Row) -> bsurf::Result<Place> {
    Ok(if face < 0.0 { Place::Position(position.into()) } else { Place::Point(point(surface, row)?) })
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Placing {
    at: Option<Row>,
    up: Option<[f64; 3]>,
    z_up: bool,
    size: Option<f64>,
    letter_height: Option<f64>,
    true_size: bool,
    degrees: f64,
    map: String,
    around: Option<[f64; 3]>,
    along: Option<SplineData>,
    repeat: Option<u32>,
    seen_from: Option<[f64; 3]>,
    mirror: bool,
    arc: Option<f64>,
    max_width: Option<f64>,
    spread: bool,
    page: bool,
    dpi: Option<f64>,
    role: Option<RoleData>,
}

impl Placing {
    pub fn options(&self, surface: &Surface) -> bsurf::Result<Wrap> {
        let mut options = Wrap::default();
        options.along = self.along.as_ref().map(|guide| guide.spline(surface)).transpose()?.map(Guide::Spline);
        options.by_page = self.page;
        options.dpi = self.dpi;
        options.role = self.role.as_ref().map(RoleData::role).transpose()?;
        let placement = &mut options.placement;
        match self.at.map(|at| place(surface, at)).transpose()? {
            Some(Place::Point(point)) => placement.at = Some(point),
            Some(Place::Position(position)) => placement.centre = Some(position),
            _ => {}
        }
        placement.up = self.up.map(DVec3::from);
        placement.z_up = self.z_up;
        placement.size = self.size;
        placement.letter_height = self.letter_height;
        placement.true_size = self.true_size;
        placement.max_width = self.max_width;
        placement.angle = self.degrees.to_radians();
        placement.map = self.map.parse()?;
        placement.around = self.around.map(DVec3::from);
        placement.repeat = self.repeat;
        placement.from = self.seen_from.map(DVec3::from);
        placement.mirror = self.mirror;
        placement.arc = self.arc;
        placement.spread = self.spread;
        Ok(options)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Change {
    about: Row,
    to: Option<Row>,
    degrees: f64,
    scale: f64,
    mirror: Option<[f64; 3]>,
}

impl Change {
    pub fn apply(&self, surface: &Surface, drawing: &mut Drawing, shapes: &[usize]) -> bsurf::Result<Distortion> {
        let mut transform = Transform::default().rotated(self.degrees.to_radians()).scaled(self.scale);
        if let Some(axis) = self.mirror {
            transform = transform.mirrored(axis);
        }
        if let Some(to) = self.to {
            transform = transform.moved_over(place(surface, to)?);
        }
        Grip::about(surface, drawing, shapes, place(surface, self.about)?)?
            .apply_and_measure(surface, drawing, transform)
    }
}

#[derive(IntoPyObject)]
pub struct DistortionData {
    stretch: f64,
    worst_stretch: f64,
    clipped: f64,
    overlaps: bool,
}

impl DistortionData {
    pub fn new(Distortion { stretch, worst_stretch, clipped, overlaps, .. }: Distortion) -> Self {
        Self { stretch, worst_stretch, clipped, overlaps }
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Reading {
    colors: Option<usize>,
    heights: Option<String>,
    specks: Option<f64>,
    white: String,
}

impl Reading {
    pub fn options(self) -> bsurf::Result<bsurf_io::PictureOptions> {
        let mut options = bsurf_io::PictureOptions::default();
        options.colors = self.colors;
        options.heights = self.heights.as_deref().map(str::parse).transpose()?;
        options.specks = self.specks;
        options.white = self.white.parse()?;
        Ok(options)
    }
}
