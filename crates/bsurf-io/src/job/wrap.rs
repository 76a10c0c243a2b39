//! Putting art or text into a drawing, and setting text anew.

use std::ops::Range;
use std::path::PathBuf;

use bsurf::Error::InvalidArgument;
use bsurf::{
    Code, DVec3, Distortion, Drawing, Placed, Placement, ReliefRule, Role, Shape, Sizing, Spline, Text, Warning,
};

use crate::svg::Units;
use crate::typeset::scanning_warning;
use crate::{Imported, Model, Result, typeset};

/// The pixels of SVG in an inch.
const STANDARD_DPI: f64 = 96.0;

/// A curve for art to follow.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Guide {
    /// One on the model.
    Spline(Spline),
    /// As [`read_guide`](crate::read_guide) finds it.
    File(PathBuf),
}

/// How to put art into a drawing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Wrap {
    /// Where it goes. The model tells its vertical and its unit.
    pub placement: Placement,
    /// A curve to follow.
    pub along: Option<Guide>,
    /// The centre and the size are those of the file's page, and not of its ink.
    pub by_page: bool,
    /// Keep the true size, with this many of the file's pixels to the inch.
    pub dpi: Option<f64>,
    /// What the new shapes do.
    pub role: Option<Role>,
    /// Rules for their reliefs, in order.
    pub reliefs: Vec<ReliefRule>,
    /// A new height for the drawing, which all shapes with no role follow.
    pub height: Option<f64>,
}

/// What was put into a drawing, or changed in it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Wrapped {
    /// The indices of the shapes.
    pub shapes: Range<usize>,
    /// The art's centre, which may be over a hole.
    pub centre: DVec3,
    /// As [`Placement::size`] means it.
    pub size: f64,
    /// How well it lies.
    pub distortion: Distortion,
    /// Those of reading the art too.
    pub warnings: Vec<Warning>,
}

impl Wrap {
    /// Puts art on top of a drawing, which an error leaves as it was.
    pub fn run(&self, model: &Model, drawing: &mut Drawing, imported: &Imported) -> Result<Wrapped> {
        let model = &model.with_exactness(drawing.exact || model.surface().is_exact());
        let mut warnings = imported.typed_warnings.clone();
        let mut art = imported.art.clone();
        art.scheme = drawing.scheme;
        self.reliefs.iter().try_for_each(|&rule| art.map_reliefs(rule))?;
        let role = self.role.map(Role::validate).transpose()?;
        let count = art.shapes().len();
        for index in 0..count {
            let shape = art.shape_mut(index)?;
            shape.role = role.or(shape.role);
        }
        let placement = self.placement(model, imported, &mut warnings)?;
        let placed = match &self.along {
            None => art.place(model.surface(), placement)?,
            Some(Guide::Spline(guide)) => art.place_along(model.surface(), guide, placement)?,
            Some(Guide::File(path)) => {
                let (guide, own) = crate::guide::guide(path, model, art.scheme)?;
                warnings.extend(own);
                art.place_along(model.surface(), &guide, placement)?
            }
        };
        warnings.extend(far_from_surface(model, placement, &placed)?);
        warnings.extend(placed.distortion.typed_warnings());
        warnings
            .extend(placed.drawing.shapes().find_map(|own| scanning_warning(model.surface(), own, &placed.distortion)));
        let changed = self.height.and_then(|height| height_changed(drawing, height));
        drawing.height = self.height.or(drawing.height);
        let shapes = drawing.append(&placed.drawing);
        let warnings = located(warnings, shapes.start, placed.centre).chain(changed).collect();
        Ok(Wrapped { shapes, centre: placed.centre, size: placed.size, distortion: placed.distortion, warnings })
    }

    fn placement(&self, model: &Model, imported: &Imported, warnings: &mut Vec<Warning>) -> bsurf::Result<Placement> {
        let mut placement = self.placement;
        placement.z_up |= model.up() == DVec3::Z;
        placement.true_size |= self.dpi.is_some();
        if self.by_page {
            let has_none = || InvalidArgument("the art has no page: it is text, or its file states no size".into());
            placement.frame = Some(imported.page.ok_or_else(has_none)?);
        }
        let dpi = match (self.dpi, imported.units) {
            (Some(dpi), _) if !(dpi > 0.0 && dpi.is_finite()) => {
                return Err(InvalidArgument(format!("the dots per inch must be positive, not {dpi}")));
            }
            (Some(_), Units::Physical) => {
                warnings.push(Warning::new(Code::Ignored, "the file states its own size, so --dpi has no effect"));
                STANDARD_DPI
            }
            (Some(dpi), _) => dpi,
            (None, Units::IllustratorPixels) if placement.true_size => {
                let message = "the file states no size, and was read at 96 pixels to the inch. It is from Illustrator, \
                               which means 72, so it is a quarter too small. Give --dpi 72";
                warnings.push(Warning::new(Code::UnsureSize, message));
                STANDARD_DPI
            }
            (None, _) => STANDARD_DPI,
        };
        placement.millimetres = Some(model.millimetres() * dpi / STANDARD_DPI);
        Ok(placement)
    }
}

/// Sets the text of a shape anew, where it lies.
pub fn retype(model: &Model, drawing: &mut Drawing, shape: usize, text: &Text, sizing: Sizing) -> Result<Wrapped> {
    let surface = &model.surface().with_exactness(drawing.exact || model.surface().is_exact());
    let Imported { art, typed_warnings: mut warnings, .. } = typeset(text)?;
    let distortion = drawing.retype_with(surface, shape, &art, sizing)?;
    warnings.extend(distortion.typed_warnings());
    warnings.extend(scanning_warning(surface, drawing.shape(shape)?, &distortion));
    let layout = drawing.shape(shape)?.source().map(|source| &source.layout);
    let (centre, scale) = layout.map_or_else(Default::default, |own| (own.centre, own.scale));
    let size = art.bounds().map_or(0.0, |[low, high]| (high - low).max_element() * scale);
    let warnings = located(warnings, shape, centre).collect();
    Ok(Wrapped { shapes: shape..shape + 1, centre, size, distortion, warnings })
}

fn located(warnings: Vec<Warning>, shape: usize, centre: DVec3) -> impl Iterator<Item = Warning> {
    warnings.into_iter().map(move |warning| {
        let place = warning.place.unwrap_or(centre);
        warning.of_shape(shape).at(place)
    })
}

/// A place in the mouth of a hole is far from the surface, and meant so.
fn far_from_surface(model: &Model, placement: Placement, placed: &Placed) -> bsurf::Result<Option<Warning>> {
    let Some(at) = placement.centre.filter(|_| placement.from.is_none()) else { return Ok(None) };
    let (point, far) = model.snap_named(at, "--at")?;
    let is_over_hole = placed.centre.distance(at) < model.surface().position(point).distance(at) / 2.0;
    Ok(far.filter(|_| !is_over_hole))
}

fn height_changed(drawing: &Drawing, height: f64) -> Option<Warning> {
    let earlier = drawing.height.filter(|&earlier| earlier != height && !drawing.making.through)?;
    let follows =
        |shape: &Shape| !shape.hidden && shape.role.is_none() && shape.style.shares().iter().any(Option::is_some);
    let (index, shape) = drawing.shapes().enumerate().find(|(_, shape)| follows(shape))?;
    let message = format!(
        "a drawing has one --height, so earlier art such as {:?} changes from {earlier} to {height} too. \
         To give the new art its own, use --raise or --engrave instead",
        shape.name
    );
    Some(Warning::new(Code::HeightChanged, message).of_shape(index))
}
