//! Shapes as dictionaries.

use bsurf::{Anchor, Dashes, Fill, FillRule, Relief, Shape, Spline, Stroke, Surface};
use pyo3::prelude::*;

use crate::convert::{Row, point, row};
use crate::role::RoleData;
use crate::text::TextData;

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
    width: Option<f64>,
    cap: String,
    join: String,
    miter_limit: f64,
    dashes: Vec<f64>,
    dash_offset: f64,
    fill: Option<String>,
    even_odd: bool,
    splines: Vec<SplineData>,
    placed: bool,
    relief: Option<ReliefData>,
    stroke_relief: Option<ReliefData>,
    text: Option<TextData>,
    role: Option<RoleData>,
}

#[derive(FromPyObject, IntoPyObject)]
enum ReliefData {
    Share(f64),
    Word(String),
}

impl ReliefData {
    fn new(relief: Relief) -> Option<Self> {
        match relief {
            Relief::Share(share) => Some(Self::Share(share)),
            Relief::Paint => Some(Self::Word("paint".into())),
            _ => None,
        }
    }

    fn relief(self) -> bsurf::Result<Relief> {
        match self {
            Self::Share(share) => Ok(Relief::Share(share)),
            Self::Word(word) => word.parse(),
        }
    }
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
        let line = stroke.unwrap_or(Stroke::new(bsurf::Color([0; 4]), 0.0));
        Self {
            name: shape.name.clone(),
            groups: shape.groups.clone(),
            hidden: shape.hidden,
            locked: shape.locked,
            stroke: stroke.map(|stroke| stroke.color.to_string()),
            width: Some(line.width),
            cap: line.cap.to_string(),
            join: line.join.to_string(),
            miter_limit: line.miter_limit,
            dashes: line.dashes.lengths().to_vec(),
            dash_offset: line.dashes.offset(),
            fill: fill.map(|fill| fill.color.to_string()),
            even_odd: fill.is_some_and(|fill| fill.rule == FillRule::EvenOdd),
            splines: shape.splines.iter().map(|spline| SplineData::new(surface, spline)).collect(),
            placed: shape.is_placed(),
            relief: ReliefData::new(shape.style.relief),
            stroke_relief: ReliefData::new(shape.style.stroke_relief),
            text: TextData::of(shape),
            role: shape.role.and_then(RoleData::new),
        }
    }

    /// Sets a shape's fields. Placed art keeps its source as long as its splines are the same.
    pub fn fill_in(self, surface: &Surface, shape: &mut Shape) -> bsurf::Result<()> {
        let rule = if self.even_odd { FillRule::EvenOdd } else { FillRule::NonZero };
        let [stroke, fill] = [self.stroke, self.fill].map(|color| color.map(|color| color.parse()).transpose());
        let width = self.width.unwrap_or(Stroke::default_width(surface));
        shape.style.stroke = stroke?.map(|color| Stroke::new(color, width));
        if let Some(line) = &mut shape.style.stroke {
            line.cap = self.cap.parse()?;
            line.join = self.join.parse()?;
            line.miter_limit = self.miter_limit;
            line.dashes = Dashes::new(&self.dashes, self.dash_offset)?;
        }
        shape.style.fill = fill?.map(|color| Fill::new(color, rule));
        shape.style.relief = self.relief.map_or(Ok(Relief::Auto), ReliefData::relief)?;
        shape.style.stroke_relief = self.stroke_relief.map_or(Ok(Relief::Auto), ReliefData::relief)?;
        shape.style.validate()?;
        shape.splines = self.splines.iter().map(|spline| spline.spline(surface)).collect::<bsurf::Result<_>>()?;
        shape.role = self.role.as_ref().map(RoleData::role).transpose()?;
        shape.name = self.name;
        shape.groups = self.groups;
        shape.hidden = self.hidden;
        shape.locked = self.locked;
        Ok(())
    }
}
