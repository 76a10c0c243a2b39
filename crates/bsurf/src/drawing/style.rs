//! How shapes are painted and raised.

use super::Relief;
use crate::error::require;
use crate::region::line::Line;
use crate::{Cap, Color, Dashes, FillRule, Join, Result, Surface};

/// How a shape's splines are drawn as lines.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stroke {
    /// The colour.
    pub color: Color,
    /// The full width, in the mesh's units.
    pub width: f64,
    /// The ends of the line and of its dashes.
    pub cap: Cap,
    /// Its corners.
    pub join: Join,
    /// The longest mitre, in widths.
    pub miter_limit: f64,
    /// Its dashes.
    pub dashes: Dashes,
}

impl Stroke {
    /// A solid line with round ends and joins.
    pub fn new(color: Color, width: f64) -> Self {
        Self { color, width, cap: Cap::Round, join: Join::Round, miter_limit: 4.0, dashes: Dashes::default() }
    }

    /// The width that new curves get: 1/200 of the mesh's diagonal.
    pub fn default_width(surface: &Surface) -> f64 {
        surface.size() / 200.0
    }

    /// Whether it is solid, with round ends and joins.
    pub fn is_plain(&self) -> bool {
        self.cap == Cap::Round && self.join == Join::Round && self.dashes.lengths().is_empty()
    }

    pub(super) fn line(&self) -> Line {
        let Self { width, cap, join, miter_limit, dashes, .. } = *self;
        Line { width, cap, join, miter_limit, dashes }
    }
}

/// How the area inside a shape's splines is painted. Open splines count as closed by a shortest path.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fill {
    /// The colour.
    pub color: Color,
    /// What counts as inside.
    pub rule: FillRule,
}

impl Fill {
    /// A flat colour.
    pub fn new(color: Color, rule: FillRule) -> Self {
        Self { color, rule }
    }
}

/// A shape's stroke and fill. The default has neither.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Style {
    /// The line, if any.
    pub stroke: Option<Stroke>,
    /// The paint inside, if any.
    pub fill: Option<Fill>,
    /// How far the shape is raised.
    pub relief: Relief,
    /// How far its stroke is, if that differs.
    pub stroke_relief: Relief,
}

impl Style {
    /// A style from its parts.
    pub fn new(stroke: Option<Stroke>, fill: Option<Fill>) -> Self {
        Self { stroke, fill, ..Self::default() }
    }

    /// Checks that its numbers make sense.
    pub fn validate(self) -> Result<Self> {
        if let Some(Stroke { width, miter_limit, .. }) = self.stroke {
            require!(width >= 0.0 && width.is_finite(), "the stroke width is {width}");
            require!((1.0..f64::INFINITY).contains(&miter_limit), "the mitre limit is {miter_limit}, not 1 or more");
        }
        self.relief.validate()?;
        self.stroke_relief.validate()?;
        Ok(self)
    }
}
