//! Shapes as dictionaries.

use bsurf::{Anchor, Fill, FillRule, Shape, Spline, Stroke, Surface};
use pyo3::prelude::*;

use crate::convert::{Row, point, row};

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
struct AnchorData {
    before: Row,
    point: Row,
    after: Row,
    smooth: bool,
    bare: bool,
}

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct SplineData {
    anchors: Vec<AnchorData>,
    closed: bool,
}

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct ShapeData {
    name: String,
    groups: Vec<String>,
    hidden: bool,
    locked: bool,
    stroke: Option<String>,
    width: f64,
    fill: Option<String>,
    even_odd: bool,
    splines: Vec<SplineData>,
    placed: bool,
}

impl SplineData {
    pub fn new(surface: &Surface, spline: &Spline) -> Self {
        let anchor = |own: &Anchor| {
            let [before, point, after] = [own.before, own.point, own.after].map(|point| row(surface, point));
            AnchorData { before, point, after, smooth: own.smooth, bare: own.bare }
        };
        Self { anchors: spline.anchors.iter().map(anchor).collect(), closed: spline.closed }
    }

    pub fn spline(&self, surface: &Surface) -> bsurf::Result<Spline> {
        let anchor = |own: &AnchorData| {
            let [before, at, after] = [own.before, own.point, own.after].map(|row| point(surface, row));
            let mut anchor = Anchor::new(before?, at?, after?, own.smooth);
            anchor.bare = own.bare;
            Ok(anchor)
        };
        Ok(Spline::new(self.anchors.iter().map(anchor).collect::<bsurf::Result<Vec<_>>>()?, self.closed))
    }
}

impl ShapeData {
    pub fn new(surface: &Surface, shape: &Shape) -> Self {
        let (stroke, fill) = (shape.style.stroke, shape.style.fill);
        Self {
            name: shape.name.clone(),
            groups: shape.groups.clone(),
            hidden: shape.hidden,
            locked: shape.locked,
            stroke: stroke.map(|stroke| stroke.color.to_string()),
            width: stroke.map_or(0.0, |stroke| stroke.width),
            fill: fill.map(|fill| fill.color.to_string()),
            even_odd: fill.is_some_and(|fill| fill.rule == FillRule::EvenOdd),
            splines: shape.splines.iter().map(|spline| SplineData::new(surface, spline)).collect(),
            placed: shape.is_placed(),
        }
    }

    /// Sets a shape's fields. Placed art keeps its source as long as its splines are the same.
    pub fn fill_in(self, surface: &Surface, shape: &mut Shape) -> bsurf::Result<()> {
        let rule = if self.even_odd { FillRule::EvenOdd } else { FillRule::NonZero };
        let [stroke, fill] = [self.stroke, self.fill].map(|color| color.map(|color| color.parse()).transpose());
        shape.style.stroke = stroke?.map(|color| Stroke::new(color, self.width));
        shape.style.fill = fill?.map(|color| Fill::new(color, rule));
        shape.splines = self.splines.iter().map(|spline| spline.spline(surface)).collect::<bsurf::Result<_>>()?;
        shape.name = self.name;
        shape.groups = self.groups;
        shape.hidden = self.hidden;
        shape.locked = self.locked;
        Ok(())
    }
}
