//! Embossing a drawing.

use std::sync::Arc;

use super::source::flat_shape;
use super::{Fallback, Shape, Traced};
use crate::control::stage;
use crate::mesh::boxes;
use crate::placement::{FlatShape, Layout, MeanSurface, polygon};
use crate::region::{ENCLOSES_NOTHING, Regions};
use crate::relief::{self, Draped, Ink, Treatment};
use crate::{Code, Color, Emboss, Embossed, Error, Result, Route, Spline, Surface, Warning};

/// Under drawn shapes, detail is what is shallower than these shares of the height and of the shapes' size.
const DETAIL: [f64; 2] = [0.5, 1.0 / 60.0];

impl Traced {
    /// Raises each visible shape by its [share](crate::Relief) of `height`, or engraves it if that is negative.
    /// A shape with a [role](crate::Role) has its own depth, or none.
    pub fn emboss(&self, surface: &Surface, height: f64) -> Result<Embossed> {
        self.emboss_with(surface, &Emboss::new(height))
    }

    /// As [`emboss`](Self::emboss), with all its options. [`make`](Self::make) also cuts along cut lines.
    pub fn emboss_with(&self, surface: &Surface, options: &Emboss) -> Result<Embossed> {
        self.emboss_reliefs(surface, Fallback::Emboss, options)
    }

    pub(super) fn emboss_reliefs(&self, surface: &Surface, fallback: Fallback, options: &Emboss) -> Result<Embossed> {
        stage("Finding the surface under the art");
        let treatment = |shape: &Shape| match shape.role {
            _ if !shape.has_relief(fallback) => Ok(None),
            Some(role) => Treatment::of_role(role, options),
            None => Treatment::of_options(options).map(Some),
        };
        let treatments: Vec<_> = self.drawing().shapes().map(treatment).collect::<Result<_>>()?;
        let mean = self.mean_surface(surface, &treatments);
        if mean.is_levelled() {
            let embossed = self.pressed(&mean).emboss_on(&mean, fallback, &treatments, options)?;
            // Only a boolean brings the detail back.
            if embossed.route == Route::Boolean {
                return Ok(embossed);
            }
        }
        self.emboss_on(&MeanSurface::plain(surface), fallback, &treatments, options)
    }

    fn emboss_on(
        &self,
        mean: &MeanSurface,
        fallback: Fallback,
        treatments: &[Option<Treatment>],
        options: &Emboss,
    ) -> Result<Embossed> {
        stage("Filling the shapes");
        let is_wanted = |shape: &Shape| shape.style.shares().map(|share| share.is_some() && shape.has_relief(fallback));
        let outlines = self.coat_outlines(mean.surface(), is_wanted)?;
        let regions = Regions::new(mean.surface(), &outlines, &[])?;
        if let Some(&outline) = regions.unfillable().first() {
            let name = &self.drawing().shape(outline / 2)?.name;
            return Err(Error::Region(format!("the shape \"{name}\" {ENCLOSES_NOTHING}")));
        }
        let (mapped, maps, warnings) = self.height_maps(mean.real, treatments);
        let inks = |(index, Shape { style, .. }): (usize, &Shape)| {
            let colors = [style.fill.map(|fill| fill.color), style.stroke.map(|stroke| stroke.color)];
            [0, 1].map(|coat| Ink {
                treatment: treatments[index],
                share: style.shares()[coat].unwrap_or(0.0),
                color: colors[coat].map(|Color([red, green, blue, _])| Color([red, green, blue, 255])),
                shape: Some(index),
                map: mapped.binary_search(&index).ok().filter(|_| coat == 0).map(|number| number as u32),
            })
        };
        let inks: Vec<Ink> = self.drawing().shapes().enumerate().flat_map(inks).collect();
        let mut embossed = relief::emboss(mean, &regions, &outlines, &inks, &maps, options)?;
        embossed.warnings.extend(Warning::messages(&warnings));
        embossed.typed_warnings.extend(warnings);
        Ok(embossed)
    }

    /// The indices of the shapes whose heights follow a picture, those pictures, and warnings of any that cannot.
    fn height_maps<'a>(
        &'a self,
        surface: &'a Surface,
        treatments: &[Option<Treatment>],
    ) -> (Vec<usize>, Vec<Draped<'a>>, Vec<Warning>) {
        let (mut indices, mut maps, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        for (index, shape) in self.drawing().shapes().enumerate().filter(|&(index, _)| treatments[index].is_some()) {
            let Some(map) = &shape.heights else { continue };
            let Some((source, chart)) = shape.source().and_then(|source| Some((source, source.chart(surface)?))) else {
                let message = format!(
                    "the height map {:?} was made flat, as it has edited nodes, a symmetry or the polar map. Place it anew",
                    shape.name
                );
                warnings.push(Warning::new(Code::ArtApproximated, message).of_shape(index));
                continue;
            };
            let bounds = polygon::bounds(source.splines.iter().flat_map(Spline::extremes));
            indices.push(index);
            maps.push(Draped { map, chart, surface, bounds, scale: source.layout.scale });
        }
        (indices, maps, warnings)
    }

    /// That which the placed art was laid on, or a rougher one if drawn shapes ask for it.
    fn mean_surface<'a>(&self, surface: &'a Surface, treatments: &[Option<Treatment>]) -> MeanSurface<'a> {
        let extent = |shape: &Shape| {
            let anchors = shape.splines.iter().flat_map(|spline| &spline.anchors);
            boxes::bounds(
                anchors.flat_map(|own| [own.before, own.point, own.after]).map(|point| surface.position(point)),
            )
        };
        let mut placed: Vec<(&Arc<Layout>, Vec<FlatShape>)> = Vec::new();
        let mut depth: f64 = 0.0;
        let shapes = self.source().shapes().zip(treatments);
        for (shape, treatment) in shapes.filter(|(shape, _)| !shape.hidden && !shape.splines.is_empty()) {
            if let Some(source) = shape.source() {
                let flat = flat_shape(&shape.style, &source.splines, 1.0 / source.layout.scale);
                match placed.iter_mut().rev().find(|(layout, _)| **layout == source.layout) {
                    Some((_, art)) => art.push(flat),
                    None => placed.push((&source.layout, vec![flat])),
                }
            } else if let Some(Treatment { height, is_through, .. }) = treatment {
                let by_height = if *is_through { f64::INFINITY } else { DETAIL[0] * height.abs() };
                depth = depth.max(by_height.min(DETAIL[1] * boxes::diagonal(extent(shape))));
            }
        }
        let depth = placed.iter().map(|(layout, art)| layout.detail_depth(art)).fold(depth, f64::max);
        let embossed = self.drawing().shapes().zip(treatments).filter_map(|(shape, own)| own.and(Some(shape)));
        let with_splines = embossed.filter(|shape| !shape.splines.is_empty());
        MeanSurface::once(surface, depth, boxes::bounds(with_splines.flat_map(extent)))
    }

    /// The same drawing, with its copies, on the mean surface.
    fn pressed(&self, mean: &MeanSurface) -> Self {
        let press = |shape: &Shape| {
            let mut pressed =
                shape.with_splines(shape.splines.iter().map(|own| mean.pressed_spline(own)).collect(), 1.0);
            pressed.symmetry = None;
            if let Some(source) = shape.source() {
                pressed.attach(source.clone());
            }
            Arc::new(pressed)
        };
        Self::new(mean.surface(), &self.drawing().with_shapes(self.drawing().shapes().map(press).collect()))
    }
}
