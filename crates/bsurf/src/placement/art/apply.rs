//! Taking all of some art through a chart: clipping it to each shell, and measuring what is lost.

use std::sync::Mutex;

use glam::DVec2;
use rayon::prelude::*;

use super::clip::Window;
use super::distortion::Distortion;
use super::lay::Layer;
use crate::placement::chart::Chart;
use crate::placement::chart::domain::domain;
use crate::placement::polygon::{self, Ring};
use crate::{FillRule, Spline};

/// How often cells that turn out to hide a tear are given up, and the art is laid again.
const RETRIES: usize = 4;

/// A shape in a chart's grid.
pub(crate) struct GridShape {
    pub splines: Vec<Spline<DVec2>>,
    pub fill: Option<FillRule>,
    /// In cells, and zero without a stroke.
    pub stroke_width: f64,
}

/// The splines of each shape on the surface.
pub(crate) fn apply(chart: &mut Chart, shapes: &[GridShape], is_loose: bool) -> (Vec<Vec<Spline>>, Distortion) {
    let mut retries = 0;
    loop {
        let tears = Mutex::new(Vec::new());
        let mut laid = vec![Vec::new(); shapes.len()];
        let mut carried: Option<Vec<Ring>> = Some(Vec::new());
        for shell in chart.shells() {
            let rings = (!chart.is_whole(shell, chart.net.grid.art)).then(|| domain(chart, shell));
            carried = carried.zip(rings.clone()).map(|(before, own)| [before, own].concat());
            let window = rings.map(Window::new);
            let layer = Layer { chart, shell, is_loose, tears: &tears };
            laid.par_iter_mut().zip(shapes).for_each(|(laid, shape)| {
                let clipped = window.as_ref().map(|window| window.clip(&shape.splines, shape.fill.is_some()));
                laid.par_extend(
                    clipped.as_ref().unwrap_or(&shape.splines).par_iter().filter_map(|spline| layer.lay(spline)),
                );
            });
        }
        let tears = tears.into_inner().unwrap_or_default();
        if tears.is_empty() || retries == RETRIES {
            let mut distortion = Distortion::along(&chart.net, shapes.iter().flat_map(|shape| &shape.splines), false);
            distortion.has_detours = !tears.is_empty();
            if let Some(rings) = carried {
                let window = Window::new(polygon::simplified(&rings, FillRule::NonZero));
                (distortion.clipped, distortion.stopped_points) = losses(&window, shapes);
            }
            return (laid, distortion);
        }
        for place in tears {
            chart.give_up(place);
        }
        retries += 1;
    }
}

/// The share of the ink that is outside a window, and the number of anchors.
fn losses(window: &Window, shapes: &[GridShape]) -> (f64, usize) {
    let loss = |shape: &GridShape| {
        let whole = ink(shape, &shape.splines);
        let clipped = window.clip(&shape.splines, shape.fill.is_some());
        if clipped == shape.splines {
            return (whole, whole, 0);
        }
        let anchors = shape.splines.iter().flat_map(|spline| &spline.anchors);
        (whole, ink(shape, &clipped), anchors.filter(|anchor| !window.holds(anchor.point)).count())
    };
    let (mut whole, mut kept, mut stopped) = (0.0, 0.0, 0);
    for (own_whole, own_kept, own_stopped) in shapes.par_iter().map(loss).collect::<Vec<_>>() {
        whole += own_whole;
        kept += own_kept;
        stopped += own_stopped;
    }
    (if whole > 0.0 { (1.0 - kept / whole).max(0.0) } else { 0.0 }, stopped)
}

/// The area of a shape's fill, or else of its stroke. A line without one counts as a hairline.
fn ink(shape: &GridShape, splines: &[Spline<DVec2>]) -> f64 {
    let lines: Vec<Ring> = splines.iter().map(|spline| spline.flattened(1e-3)).collect();
    let length = || lines.iter().flat_map(|line| line.windows(2)).map(|side| side[0].distance(side[1])).sum::<f64>();
    shape.fill.map_or_else(|| length() * shape.stroke_width.max(1e-3), |rule| polygon::filled_area(&lines, rule))
}
