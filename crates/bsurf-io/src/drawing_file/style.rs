//! Styles as they are stored. What has its default is left out.

use bsurf::{Dashes, Fill, FillRule, Relief, Result, Stroke, Style};
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct StoredStyle {
    stroke: Option<StoredStroke>,
    fill: Option<StoredFill>,
    #[serde(skip_serializing_if = "Option::is_none")]
    relief: Option<StoredRelief>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stroke_relief: Option<StoredRelief>,
}

#[derive(Serialize, Deserialize)]
struct StoredStroke {
    color: String,
    width: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    cap: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    join: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    miter_limit: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    dashes: Vec<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dash_offset: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct StoredFill {
    color: String,
    rule: StoredRule,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredRule {
    NonZero,
    EvenOdd,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "a relief is a number or \"paint\"")]
enum StoredRelief {
    Share(f64),
    Word(String),
}

impl StoredRelief {
    fn new(relief: Relief) -> Option<Self> {
        match relief {
            Relief::Share(share) => Some(Self::Share(share)),
            Relief::Paint => Some(Self::Word("paint".into())),
            _ => None,
        }
    }

    fn relief(stored: Option<&Self>) -> Result<Relief> {
        match stored {
            None => Ok(Relief::Auto),
            Some(&Self::Share(share)) => Ok(Relief::Share(share)),
            Some(Self::Word(word)) => word.parse(),
        }
    }
}

impl StoredStroke {
    fn new(stroke: Stroke) -> Self {
        let plain = Stroke::new(stroke.color, stroke.width);
        Self {
            color: stroke.color.to_string(),
            width: stroke.width,
            cap: (stroke.cap != plain.cap).then(|| stroke.cap.to_string()),
            join: (stroke.join != plain.join).then(|| stroke.join.to_string()),
            miter_limit: Some(stroke.miter_limit).filter(|&limit| limit != plain.miter_limit),
            dashes: stroke.dashes.lengths().to_vec(),
            dash_offset: Some(stroke.dashes.offset()).filter(|&offset| offset != 0.0),
        }
    }

    fn stroke(&self) -> Result<Stroke> {
        let mut stroke = Stroke::new(self.color.parse()?, self.width);
        stroke.cap = self.cap.as_deref().map_or(Ok(stroke.cap), str::parse)?;
        stroke.join = self.join.as_deref().map_or(Ok(stroke.join), str::parse)?;
        stroke.miter_limit = self.miter_limit.unwrap_or(stroke.miter_limit);
        stroke.dashes = Dashes::new(&self.dashes, self.dash_offset.unwrap_or(0.0))?;
        Ok(stroke)
    }
}

impl StoredStyle {
    pub fn new(style: &Style) -> Self {
        let rule = |fill: Fill| if fill.rule == FillRule::EvenOdd { StoredRule::EvenOdd } else { StoredRule::NonZero };
        Self {
            stroke: style.stroke.map(StoredStroke::new),
            fill: style.fill.map(|fill| StoredFill { color: fill.color.to_string(), rule: rule(fill) }),
            relief: StoredRelief::new(style.relief),
            stroke_relief: StoredRelief::new(style.stroke_relief),
        }
    }

    pub fn style(&self) -> Result<Style> {
        let mut style = Style::new(self.stroke.as_ref().map(StoredStroke::stroke).transpose()?, None);
        if let Some(StoredFill { color, rule }) = &self.fill {
            let rule = if matches!(rule, StoredRule::EvenOdd) { FillRule::EvenOdd } else { FillRule::NonZero };
            style.fill = Some(Fill::new(color.parse()?, rule));
        }
        style.relief = StoredRelief::relief(self.relief.as_ref())?;
        style.stroke_relief = StoredRelief::relief(self.stroke_relief.as_ref())?;
        style.validate()
    }
}
