//! All of a drawing as it is stored, but for its mesh.

use std::sync::Arc;

use bsurf::{DVec3, Drawing, Error::InvalidArgument, Refine, Result, Surface};
use serde::{Deserialize, Serialize};

use super::making::StoredMaking;
use super::shapes::{StoredPoint, StoredShape};
use super::sources::{StoredLayout, StoredSource};

#[derive(Serialize, Deserialize)]
pub(super) struct Content {
    scheme: String,
    refine: StoredRefine,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    exact: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    height: Option<f64>,
    #[serde(default, skip_serializing_if = "StoredMaking::is_default")]
    making: StoredMaking,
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
            stored.source = shape.source().map(|source| StoredSource::new(source, &mut layouts));
            shapes.push(stored);
        }
        let layouts = layouts.iter().map(|layout| StoredLayout::new(surface, layout)).collect();
        let making = StoredMaking::new(&drawing.making)?;
        Ok(Self {
            scheme: drawing.scheme.to_string(),
            refine,
            exact: drawing.exact,
            height: drawing.height,
            making,
            layouts,
            shapes,
        })
    }

    pub fn faces_by_spline(&self) -> impl Iterator<Item = Vec<usize>> {
        self.shapes.iter().flat_map(StoredShape::faces_by_spline)
    }

    /// The drawing, and the furthest that a point moved if any had to be reattached by position.
    pub fn drawing(&self, surface: &Surface) -> Result<(Drawing, Option<f64>)> {
        let mut moved = None::<f64>;
        let mut attach = |stored: StoredPoint| {
            let position = DVec3::from(stored.position);
            let miss = |point| surface.position(point).distance(position);
            let rounding = 1e-12 * surface.size().max(position.abs().max_element());
            if let Some(point) = surface.point(stored.face, stored.bary).ok().filter(|&point| miss(point) <= rounding) {
                return Ok(point);
            }
            let point = surface.try_nearest(position)?;
            moved = Some(moved.unwrap_or(0.0).max(miss(point)));
            Ok(point)
        };
        let mut drawing = Drawing::default();
        drawing.scheme = self.scheme.parse()?;
        drawing.exact = self.exact;
        drawing.height = self.height;
        drawing.making = self.making.making()?;
        drawing.refine = match self.refine {
            StoredRefine::Levels(levels) => Refine::Levels(levels),
            StoredRefine::MaxLength(length) => Refine::MaxLength(length),
            StoredRefine::Radians(angle) => Refine::Angle(angle),
        }
        .validate()?;
        let layouts: Vec<_> =
            self.layouts.iter().map(|stored| stored.layout(&mut attach).map(Arc::new)).collect::<Result<_>>()?;
        for stored in &self.shapes {
            let mut shape = stored.shape(&mut attach)?;
            if let Some(source) = &stored.source {
                shape.attach(source.source(&layouts)?);
            }
            drawing.add_shape(shape);
        }
        Ok((drawing, moved))
    }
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
