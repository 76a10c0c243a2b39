//! A painted path on the page, and clipping it.

use bsurf::{Cap, Color, Fill, FillRule, Join, Stroke, Style};
use kurbo::{BezPath, Rect, Shape};

use super::area::Area;
use super::tracing::{Tracer, subpaths};

/// A clip that takes or leaves no more than this share of a shape is only rounding.
const NEGLIGIBLE: f64 = 3e-4;

/// In the page's pixels, with y upwards.
#[derive(Clone)]
pub(super) struct Mark {
    pub name: String,
    pub groups: Vec<String>,
    pub path: BezPath,
    pub style: Style,
    /// What it lacks of its source.
    pub losses: Vec<&'static str>,
}

pub(super) fn pen(stroke: &Stroke) -> kurbo::Stroke {
    let cap = match stroke.cap {
        Cap::Butt => kurbo::Cap::Butt,
        Cap::Square => kurbo::Cap::Square,
        _ => kurbo::Cap::Round,
    };
    let join = match stroke.join {
        Join::Miter => kurbo::Join::Miter,
        Join::Bevel => kurbo::Join::Bevel,
        _ => kurbo::Join::Round,
    };
    let dashes = stroke.dashes.lengths().iter().map(|length| length * stroke.width);
    (kurbo::Stroke::new(stroke.width).with_caps(cap).with_join(join).with_miter_limit(stroke.miter_limit))
        .with_dashes(stroke.dashes.offset() * stroke.width, dashes)
}

/// Loops whose non-zero fill is a stroke.
pub(super) fn expanded(path: &BezPath, pen: &kurbo::Stroke) -> BezPath {
    kurbo::stroke(path, pen, &kurbo::StrokeOpts::default(), 2e-3 * pen.width)
}

/// What a clip leaves of an area.
enum Left {
    All,
    Nothing,
    Part(Area),
}

fn left(area: &Area, clip: &Area) -> Left {
    let part = area.intersection(clip);
    if part.rings.is_empty() || part.size() <= NEGLIGIBLE * area.size().min(clip.size()) {
        Left::Nothing
    } else if part.size() >= (1.0 - NEGLIGIBLE) * area.size() && is_as_wide(&part, area) {
        Left::All
    } else {
        Left::Part(part)
    }
}

/// A speck far off has little area, but would set the art's size.
fn is_as_wide(part: &Area, whole: &Area) -> bool {
    let span = |area: &Area| area.bounds.map_or(0.0, |bounds| bounds.width() + bounds.height());
    span(part) >= 0.999 * span(whole)
}

impl Mark {
    pub fn with(&self, path: BezPath, stroke: Option<Stroke>, fill: Option<Fill>) -> Self {
        let Self { name, groups, losses, .. } = self;
        Self {
            name: name.clone(),
            groups: groups.clone(),
            path,
            style: Style::new(stroke, fill),
            losses: losses.clone(),
        }
    }

    pub fn filling(&self, area: &Area, color: Color, tracer: &Tracer) -> Self {
        self.with(tracer.path(area), None, Some(Fill::new(color, FillRule::NonZero)))
    }

    /// The colour and the area of its fill and its stroke.
    pub fn coats(&self, tracer: &mut Tracer) -> Vec<(Color, Area)> {
        let fill = self.style.fill.map(|fill| (fill.color, tracer.area(&self.path, fill.rule)));
        let stroke = self.style.stroke.map(|stroke| (stroke.color, stroke_area(&self.path, &stroke, tracer)));
        fill.into_iter().chain(stroke).collect()
    }

    /// The same look, without a stroke.
    pub fn outlined(&self, tracer: &mut Tracer) -> Vec<Self> {
        self.coats(tracer).iter().map(|(color, area)| self.filling(area, *color, tracer)).collect()
    }

    /// A box that holds all its paint.
    fn reach(&self) -> Rect {
        let margin = self.style.stroke.map_or(0.0, |stroke| stroke.width / 2.0 * stroke.miter_limit.max(1.5));
        self.path.bounding_box().inflate(margin, margin)
    }

    /// What shows of it inside a clip. A stroke stays one wherever a whole subpath shows.
    pub fn clipped(self, clip: &Area, tracer: &mut Tracer) -> Vec<Self> {
        let reach = self.reach();
        if clip.is_box_round(reach) {
            return vec![self];
        }
        if !clip.bounds.is_some_and(|bounds| bounds.overlaps(reach)) {
            return Vec::new();
        }
        let mut marks = Vec::new();
        let mut is_whole = true;
        if let Some(fill) = self.style.fill {
            let left = left(&tracer.area(&self.path, fill.rule), clip);
            is_whole &= matches!(left, Left::All);
            match left {
                Left::All => marks.push(self.with(self.path.clone(), None, Some(fill))),
                Left::Part(area) => marks.push(self.filling(&area, fill.color, tracer)),
                Left::Nothing => {}
            }
        }
        if let Some(stroke) = self.style.stroke {
            let mut whole = BezPath::new();
            let mut parts = Vec::new();
            for elements in subpaths(&self.path) {
                let area = stroke_area(&BezPath::from_vec(elements.to_vec()), &stroke, tracer);
                match left(&area, clip) {
                    Left::All => whole.extend(elements.iter().copied()),
                    Left::Part(area) => parts.push(area),
                    Left::Nothing => {}
                }
            }
            is_whole &= whole == self.path;
            marks.extend((!whole.is_empty()).then(|| self.with(whole, Some(stroke), None)));
            marks.extend((!parts.is_empty()).then(|| self.filling(&Area::union(&parts), stroke.color, tracer)));
        }
        if is_whole { vec![self] } else { marks }
    }
}

fn stroke_area(path: &BezPath, stroke: &Stroke, tracer: &mut Tracer) -> Area {
    tracer.area(&expanded(path, &pen(stroke)), FillRule::NonZero)
}
