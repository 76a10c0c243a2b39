//! How far each shape is raised, as a share of the drawing's height.

use std::sync::Arc;

use super::{Drawing, Style};
use crate::error::require;
use crate::{Color, Error, Result};

/// The lowest share that a tone is given, so that it still stands out of the surface.
const LOWEST_TONE: f64 = 0.2;

/// What embossing does under a fill or a stroke. Upper shapes overrule lower ones.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Relief {
    /// For a shape: the whole height, for its fill or else its stroke. For a stroke: as its shape.
    #[default]
    Auto,
    /// This many times the height. Zero is paper, which cuts out what is under it.
    Share(f64),
    /// It is only paint, and leaves the relief under it as it is.
    Paint,
}

impl Relief {
    pub(super) fn validate(self) -> Result<Self> {
        if let Self::Share(share) = self {
            require!(share.is_finite(), "a relief must be finite, not {share}");
        }
        Ok(self)
    }
}

impl std::str::FromStr for Relief {
    type Err = Error;

    /// A number, `paint` or `auto`.
    fn from_str(text: &str) -> Result<Self> {
        match (text, text.parse()) {
            ("auto", _) => Ok(Self::Auto),
            ("paint", _) => Ok(Self::Paint),
            (_, Ok(share)) => Self::Share(share).validate(),
            _ => Err(Error::InvalidArgument(format!("a relief is a number, paint or auto, not {text:?}"))),
        }
    }
}

impl Style {
    /// The shares of the height that the fill and the stroke are raised by, if they have a say.
    pub fn shares(&self) -> [Option<f64>; 2] {
        let share = |relief| match relief {
            Relief::Auto => Some(1.0),
            Relief::Share(share) => Some(share),
            Relief::Paint => None,
        };
        let stroke = match (self.stroke_relief, self.relief) {
            (Relief::Auto, Relief::Auto) if self.fill.is_some() => Relief::Paint,
            (Relief::Auto, shape) => shape,
            (own, _) => own,
        };
        [self.fill.and(share(self.relief)), self.stroke.and(share(stroke))]
    }
}

/// A rule that gives colours their reliefs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ReliefRule {
    /// The darkest colour gets the whole height, and the lightest a fifth. Paper and paint stay.
    Dark,
    /// The other way round.
    Light,
    /// Everything gets this relief. Paper and paint stay.
    All(Relief),
    /// Whatever has this colour, at any opacity, gets this relief.
    Color(Color, Relief),
}

impl std::str::FromStr for ReliefRule {
    type Err = Error;

    /// `dark`, `light`, a relief, or a colour and a relief such as `#ff0000=0.5`.
    fn from_str(text: &str) -> Result<Self> {
        match (text, text.split_once('=')) {
            ("dark", _) => Ok(Self::Dark),
            ("light", _) => Ok(Self::Light),
            (_, Some((color, relief))) => {
                Ok(Self::Color(format!("#{}", color.trim_start_matches('#')).parse()?, relief.parse()?))
            }
            _ => text.parse().map(Self::All).map_err(|_| {
                Error::InvalidArgument(format!("a relief rule is dark, light, SHARE or COLOUR=SHARE, not {text:?}"))
            }),
        }
    }
}

/// The colour and share of a style's fill and stroke.
fn coats(style: &Style) -> [Option<(Color, Option<f64>)>; 2] {
    let [fill, stroke] = style.shares();
    [style.fill.map(|own| (own.color, fill)), style.stroke.map(|own| (own.color, stroke))]
}

impl<P: Copy> Drawing<P> {
    /// Sets reliefs by colour. A rule for a colour that nothing has is an error.
    pub fn map_reliefs(&mut self, rule: ReliefRule) -> Result<()> {
        let all: Vec<_> = self.shapes().flat_map(|shape| coats(&shape.style)).flatten().collect();
        let is_ink = |share: Option<f64>| share.is_some_and(|share| share != 0.0);
        let is_alike = |a: Color, b: Color| a.0[..3] == b.0[..3];
        if let ReliefRule::All(relief) | ReliefRule::Color(_, relief) = rule {
            relief.validate()?;
        }
        if let ReliefRule::Color(wanted, _) = rule {
            require!(all.iter().any(|&(color, _)| is_alike(color, wanted)), "no shape has the colour {wanted}");
        }
        let tones = all.iter().filter(|&&(_, share)| is_ink(share)).map(|(color, _)| color.lightness());
        let darkest = tones.clone().fold(1.0, f64::min);
        let lightest = tones.fold(0.0, f64::max);
        let by_tone = |color: Color, highest: f64| {
            let below = (color.lightness() - highest).abs() / (lightest - darkest).max(1e-9);
            Relief::Share(1.0 - (1.0 - LOWEST_TONE) * below)
        };
        let new_relief = |(color, share): (Color, Option<f64>)| match rule {
            ReliefRule::Dark if is_ink(share) => by_tone(color, darkest),
            ReliefRule::Light if is_ink(share) => by_tone(color, lightest),
            ReliefRule::All(relief) if is_ink(share) => relief,
            ReliefRule::Color(wanted, relief) if is_alike(color, wanted) => relief,
            _ => share.map_or(Relief::Paint, Relief::Share),
        };
        for shape in &mut self.shapes {
            let [fill, stroke] = coats(&shape.style).map(|coat| coat.map(new_relief));
            Arc::make_mut(shape).style.set_reliefs(fill, stroke);
        }
        Ok(())
    }
}

impl Style {
    /// Gives the fill and the stroke each a relief, where `None` stands for one that is not there.
    #[doc(hidden)]
    pub fn set_reliefs(&mut self, fill: Option<Relief>, stroke: Option<Relief>) {
        self.relief = fill.or(stroke).unwrap_or_default();
        self.stroke_relief = stroke.filter(|&own| own != self.relief).unwrap_or_default();
    }
}
