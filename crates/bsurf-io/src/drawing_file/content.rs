//! All of a drawing as it is stored, but for its mesh.

use std::sync::Arc;

use bsurf::{DVec3, Drawing, Error::InvalidArgument, Making, Refine, Result, Surface};
use serde::{Deserialize, Serialize};

use super::motion::{Landmarks, Motion};
use super::shapes::{StoredPoint, StoredShape};
use super::sources::{StoredLayout, StoredSource};
use crate::Printing;

/// Art is lost if a point moves by this share of the mesh's size.
const FAR: f64 = 0.1;
/// Or if the sides of a shape's control polygon change by this share of their length.
const WARPED: f64 = 0.2;
/// Moves below this share of the mesh's size harm nothing, as shapes that small do not show.
const HARMLESS: f64 = 1e-3;

/// How a drawing's points found their places.
#[derive(Clone, Copy)]
pub(super) enum Attachment {
    Exact,
    ByFaces(Motion),
    ByPosition { moved: f64, is_lost: bool },
}

#[derive(Serialize, Deserialize)]
pub(super) struct Content {
    scheme: String,
    refine: StoredRefine,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    exact: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    height: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    making: Making,
    #[serde(skip_serializing_if = "Option::is_none")]
    landmarks: Option<Landmarks>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    layouts: Vec<StoredLayout>,
    shapes: Vec<StoredShape>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredRefine {
    Levels(u32),
    MaxLength(f64),
    Radians(f64),
}

impl Content {
    /// Refuses what could not be opened again, as that must not replace a good file.
    pub fn new(surface: &Surface, drawing: &Drawing) -> Result<Self> {
        let refine = match drawing.refine.validate()? {
            Refine::Levels(levels) => StoredRefine::Levels(levels),
            Refine::MaxLength(length) => StoredRefine::MaxLength(length),
            Refine::Angle(angle) => StoredRefine::Radians(angle),
            other => return Err(InvalidArgument(format!("{other:?} cannot be stored"))),
        };
        if let Some(height) = drawing.height.filter(|height| !height.is_finite()) {
            return Err(InvalidArgument(format!("the height must be finite, not {height}")));
        }
        let mut layouts = Vec::new();
        let mut shapes = Vec::new();
        for shape in drawing.shapes() {
            let mut stored = StoredShape::new(surface, shape);
            stored.style()?;
            stored.symmetry()?;
            stored.role()?;
            stored.source = shape.source().map(|source| StoredSource::new(source, &mut layouts));
            shapes.push(stored);
        }
        let layouts = layouts.iter().map(|layout| StoredLayout::new(surface, layout)).collect();
        check_making(&drawing.making)?;
        Ok(Self {
            scheme: drawing.scheme.to_string(),
            refine,
            exact: drawing.exact,
            height: drawing.height,
            making: drawing.making.clone(),
            landmarks: Some(Landmarks::new(surface)),
            layouts,
            shapes,
        })
    }

    /// The font that each text names.
    pub fn fonts_mut(&mut self) -> impl Iterator<Item = &mut String> {
        self.shapes.iter_mut().filter_map(|shape| shape.text.as_mut()?.font.as_mut())
    }

    pub fn faces_by_spline(&self) -> impl Iterator<Item = Vec<usize>> {
        self.shapes.iter().flat_map(StoredShape::faces_by_spline)
    }

    /// The drawing on a surface, which may have changed since it was stored.
    pub fn drawing(&self, surface: &Surface) -> Result<(Drawing, Attachment)> {
        let attachment = self.attachment(surface)?;
        let motion = if let Attachment::ByFaces(motion) = attachment { Some(motion) } else { None };
        let mut attach = |stored: StoredPoint| match motion {
            Some(_) => surface.point(stored.face, stored.bary),
            None => stored.by_position(surface),
        };
        check_making(&self.making)?;
        let mut drawing = Drawing::default();
        drawing.scheme = self.scheme.parse()?;
        drawing.exact = self.exact;
        drawing.height = self.height;
        drawing.making = self.making.clone();
        drawing.refine = match self.refine {
            StoredRefine::Levels(levels) => Refine::Levels(levels),
            StoredRefine::MaxLength(length) => Refine::MaxLength(length),
            StoredRefine::Radians(angle) => Refine::Angle(angle),
        }
        .validate()?;
        let mut layouts = Vec::new();
        for stored in &self.layouts {
            let mut layout = stored.layout(&mut attach)?;
            motion.iter().for_each(|motion| motion.move_layout(&mut layout));
            layouts.push(Arc::new(layout));
        }
        for stored in &self.shapes {
            let mut shape = stored.shape(&mut attach)?;
            motion.iter().for_each(|motion| motion.move_shape(&mut shape));
            if let Some(source) = &stored.source {
                shape.attach(source.source(&layouts)?);
            }
            drawing.add_shape(shape);
        }
        motion.iter().for_each(|motion| motion.move_options(&mut drawing));
        Ok((drawing, attachment))
    }

    fn attachment(&self, surface: &Surface) -> Result<Attachment> {
        let points: Vec<StoredPoint> = self.shapes.iter().flat_map(StoredShape::points).collect();
        if points.iter().all(|point| point.exactly(surface).is_some()) {
            return Ok(Attachment::Exact);
        }
        let (mut moved, mut is_lost) = (0.0_f64, false);
        for shape in &self.shapes {
            let pair = |own: StoredPoint| Ok([own.position.into(), surface.position(own.by_position(surface)?)]);
            let pairs: Vec<[DVec3; 2]> = shape.points().map(pair).collect::<Result<_>>()?;
            let furthest = pairs.iter().map(|[old, new]| old.distance(*new)).fold(0.0, f64::max);
            is_lost |= furthest > FAR * surface.size() || (furthest > HARMLESS * surface.size() && is_warped(&pairs));
            moved = moved.max(furthest);
        }
        let by_position = Attachment::ByPosition { moved, is_lost };
        let Some(motion) = Motion::find(surface, &points, self.landmarks.as_ref()) else { return Ok(by_position) };
        let is_likelier = match motion.is_similarity() {
            true => motion.is_certain || moved > HARMLESS * surface.size(),
            // A box that was made longer is a stretched one too, and its art is meant to stay as it is.
            false => motion.is_certain && is_lost,
        };
        Ok(if is_likelier { Attachment::ByFaces(motion) } else { by_position })
    }
}

/// Of a shape's points in order, each as it was and as it is.
fn is_warped(pairs: &[[DVec3; 2]]) -> bool {
    let sides = pairs.windows(2).map(|ends| [0, 1].map(|time| ends[0][time].distance(ends[1][time])));
    sides.clone().map(|[old, new]| (new - old).abs()).sum::<f64>() > WARPED * sides.map(|[old, _]| old).sum::<f64>()
}

fn is_default(making: &Making) -> bool {
    *making == Making::default()
}

/// JSON has no form for numbers that are not finite, so options with those do not come back as they were.
fn check_making(making: &Making) -> Result<()> {
    let stored = serde_json::to_value(making).and_then(serde_json::from_value::<Making>);
    if stored.ok().as_ref() != Some(making) {
        return Err(InvalidArgument("the options of embossing and cutting must be finite".into()));
    }
    Printing::of(making).map(drop)
}

/// A drawing as text that names no mesh, for Python's pickles.
pub fn drawing_to_text(surface: &Surface, drawing: &Drawing) -> Result<String> {
    serde_json::to_string(&Content::new(surface, drawing)?).map_err(|cause| InvalidArgument(cause.to_string()))
}

/// The inverse of [`drawing_to_text`].
pub fn drawing_from_text(surface: &Surface, text: &str) -> Result<Drawing> {
    let content: Content = serde_json::from_str(text).map_err(|cause| InvalidArgument(cause.to_string()))?;
    Ok(content.drawing(surface)?.0)
}
