//! The flat sources, texts and layouts of placed art, as they are stored.

use std::num::NonZeroU32;
use std::sync::Arc;

use bsurf::stored::{Fit, Guide, Layout, Lettering, Source};
use bsurf::{DVec2, Error::InvalidArgument, Result, Surface, Text};
use serde::{Deserialize, Serialize};

use super::shapes::{Attach, StoredPoint, StoredSpline, is_false};

#[derive(Serialize, Deserialize)]
pub(super) struct StoredSource {
    /// An index into the drawing's layouts.
    layout: usize,
    splines: Vec<StoredSpline<[f64; 2]>>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredLayout {
    centre: [f64; 3],
    #[serde(skip_serializing_if = "Option::is_none")]
    placed_by: Option<[f64; 3]>,
    facing: [f64; 3],
    up: [f64; 3],
    pivot: [f64; 2],
    bounds: [[f64; 2]; 2],
    scale: f64,
    radians: f64,
    map: String,
    #[serde(default, skip_serializing_if = "is_false")]
    mirrored: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    arc: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    guide: Option<StoredGuide>,
    #[serde(default, skip_serializing_if = "is_false")]
    fills_guide: bool,
    #[serde(default, skip_serializing_if = "is_false")]
    drawn: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredGuide {
    Around([f64; 3]),
    Along { scheme: String, spline: StoredSpline<StoredPoint> },
}

impl StoredSource {
    /// Adds the source's layout to `layouts`, unless it is there.
    pub fn new(source: &Source, layouts: &mut Vec<Arc<Layout>>) -> Self {
        let layout = layouts.iter().rposition(|known| *known == source.layout).unwrap_or_else(|| {
            layouts.push(source.layout.clone());
            layouts.len() - 1
        });
        Self { layout, splines: source.splines.iter().map(StoredSpline::flat).collect() }
    }

    pub fn source(&self, layouts: &[Arc<Layout>]) -> Result<Source> {
        let layout =
            layouts.get(self.layout).ok_or_else(|| InvalidArgument(format!("there is no layout {}", self.layout)))?;
        let [low, high] = layout.bounds;
        let restore = |point: [f64; 2]| {
            let is_near = DVec2::from(point).distance(low.midpoint(high)) < 100.0 * low.distance(high);
            is_near
                .then_some(point.into())
                .ok_or_else(|| InvalidArgument(format!("the flat point {point:?} is far outside its layout")))
        };
        let splines = self.splines.iter().map(|spline| spline.spline(restore)).collect::<Result<_>>()?;
        Ok(Source::new(splines, layout.clone()))
    }
}

impl StoredLayout {
    pub fn new(surface: &Surface, layout: &Layout) -> Self {
        let guide = |guide: &Guide| match guide {
            Guide::Around(axis) => StoredGuide::Around(axis.to_array()),
            Guide::Along(spline, scheme) => {
                StoredGuide::Along { scheme: scheme.to_string(), spline: StoredSpline::on_surface(surface, spline) }
            }
        };
        Self {
            centre: layout.centre.into(),
            placed_by: layout.placed_by.map(Into::into),
            facing: layout.facing.into(),
            up: layout.up.into(),
            pivot: layout.pivot.into(),
            bounds: layout.bounds.map(Into::into),
            scale: layout.scale,
            radians: layout.angle,
            map: layout.map.to_string(),
            mirrored: layout.mirrored,
            arc: layout.arc,
            guide: layout.guide.as_ref().map(guide),
            fills_guide: layout.fills_guide,
            drawn: layout.is_drawn,
        }
    }

    pub fn layout(&self, attach: &mut Attach) -> Result<Layout> {
        let guide = match &self.guide {
            None => None,
            Some(StoredGuide::Around(axis)) => Some(Guide::Around((*axis).into())),
            Some(StoredGuide::Along { scheme, spline }) => Some(Guide::Along(spline.spline(attach)?, scheme.parse()?)),
        };
        let layout = Layout {
            centre: self.centre.into(),
            placed_by: self.placed_by.map(Into::into),
            facing: self.facing.into(),
            up: self.up.into(),
            pivot: self.pivot.into(),
            bounds: self.bounds.map(Into::into),
            scale: self.scale,
            angle: self.radians,
            mirrored: self.mirrored,
            arc: self.arc,
            map: self.map.parse()?,
            guide,
            fills_guide: self.fills_guide,
            is_drawn: self.drawn,
        };
        layout.validate()?;
        Ok(layout)
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredText {
    string: String,
    pub font: Option<String>,
    align: String,
    letter_spacing: f64,
    line_spacing: f64,
    #[serde(default, skip_serializing_if = "is_false")]
    single_line: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    font_style: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    font_axes: Vec<(String, f64)>,
    #[serde(default, skip_serializing_if = "is_false")]
    qr: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    repeat: Option<NonZeroU32>,
    #[serde(default, skip_serializing_if = "is_false")]
    spread: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    fit: Option<StoredFit>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct StoredFit {
    width: f64,
    shrink: f64,
}

impl StoredText {
    pub fn new(lettering: &Lettering) -> Self {
        let Text {
            string,
            font,
            align,
            letter_spacing,
            line_spacing,
            single_line,
            font_style,
            font_axes,
            is_code: qr,
            ..
        } = lettering.text.clone();
        let repeat = lettering.repeat.and_then(NonZeroU32::new);
        let fit = lettering.fit.map(|Fit { width, shrink }| StoredFit { width, shrink });
        let spread = lettering.is_spread;
        Self {
            string,
            font,
            align: align.to_string(),
            letter_spacing,
            line_spacing,
            single_line,
            font_style,
            font_axes,
            qr,
            repeat,
            spread,
            fit,
        }
    }

    pub fn lettering(&self) -> Result<Lettering> {
        let mut text = Text::new(&self.string);
        text.font.clone_from(&self.font);
        text.align = self.align.parse()?;
        text.letter_spacing = self.letter_spacing;
        text.line_spacing = self.line_spacing;
        text.single_line = self.single_line;
        text.font_style.clone_from(&self.font_style);
        text.font_axes.clone_from(&self.font_axes);
        text.is_code = self.qr;
        let fit = self.fit.map(|StoredFit { width, shrink }| Fit { width, shrink });
        if fit.is_some_and(|fit| fit.width <= 0.0 || fit.shrink <= 0.0) {
            return Err(InvalidArgument(format!("the text {:?} has a fit that is not positive", self.string)));
        }
        Ok(Lettering { text, repeat: self.repeat.map(NonZeroU32::get), is_spread: self.spread, fit })
    }
}
