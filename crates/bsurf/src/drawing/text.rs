//! Text that stays text: what it was set from, and setting it anew where it lies.

use std::sync::Arc;

use glam::DVec2;

use super::copies::{Copies, measured_side};
use super::source::{self, Source};
use super::{Art, Drawing, Shape, Style};
use crate::error::require;
use crate::placement::{Distortion, Layout, polygon};
use crate::region::line::keywords;
use crate::{Error, Result, Spline, Surface};

/// How the lines of a text line up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Align {
    /// By their left ends.
    Left,
    /// By their middles.
    #[default]
    Center,
    /// By their right ends.
    Right,
}
keywords!(Align, "alignment", Left = "left", Center = "center", Right = "right");

impl Align {
    /// The share of a line's width that is left of where it is held.
    pub fn share(self) -> f64 {
        match self {
            Self::Left => 0.0,
            Self::Center => 0.5,
            Self::Right => 1.0,
        }
    }
}

/// A string and how to set it. `bsurf-io` turns it into art.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Text {
    /// One line or several.
    pub string: String,
    /// A font file, or an installed font's name. The default is built in.
    pub font: Option<String>,
    /// How the lines line up.
    pub align: Align,
    /// Room added between letters, as a share of the letter height.
    pub letter_spacing: f64,
    /// The distance between lines, as a multiple of the usual one.
    pub line_spacing: f64,
    /// Whether the font's contours are open strokes, as an engraving font's are.
    pub single_line: bool,
    /// For a variable font: one of the styles that it names, such as "Black".
    pub font_style: Option<String>,
    /// For a variable font: the tags of axes, such as `wght`, and their values. They overrule the style.
    pub font_axes: Vec<(String, f64)>,
    /// Whether it is set as a QR code, whose side is the letter height.
    pub is_code: bool,
}

impl Text {
    /// The height of a capital in flat art.
    pub const LETTER_HEIGHT: f64 = 149_300.0 / 2048.0;

    /// Centred in the default font, with its own spacing.
    pub fn new(string: impl Into<String>) -> Self {
        Self {
            string: string.into(),
            font: None,
            align: Align::Center,
            letter_spacing: 0.0,
            line_spacing: 1.0,
            single_line: false,
            font_style: None,
            font_axes: Vec::new(),
            is_code: false,
        }
    }
}

/// The text of a shape, and its number of copies if it is repeated.
#[derive(Clone, Debug, PartialEq)]
pub struct Lettering {
    /// What is set.
    pub text: Text,
    /// As in [`Placement`](crate::Placement).
    pub repeat: Option<u32>,
    /// Whether the copies are spread over their guide.
    pub is_spread: bool,
    /// The width that it shrinks to, if any.
    pub fit: Option<Fit>,
}

impl Lettering {
    /// Set once, at any width.
    pub fn new(text: Text) -> Self {
        Self { text, repeat: None, is_spread: false, fit: None }
    }
}

/// How text is kept within a width. It is in the art's units, so that it scales with the shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fit {
    /// The most that its ink may take.
    pub width: f64,
    /// The share of its due size that the text has.
    pub shrink: f64,
}

impl Fit {
    /// The scale of ink that is `ink_width` wide in the art, and would have `due_scale` if there were room.
    pub(super) fn scale(due_scale: f64, ink_width: f64, max_width: Option<f64>) -> (f64, Option<Self>) {
        let Some(most) = max_width.filter(|most| most.is_finite()) else { return (due_scale, None) };
        let scale = due_scale.min(most / ink_width);
        (scale, Some(Self { width: most / scale, shrink: scale / due_scale }))
    }
}

/// How large text is to be when it is set anew. Whatever is left out stays.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sizing {
    /// As [`Placement::size`](crate::Placement::size).
    pub size: Option<f64>,
    /// Instead of `size`: the height of a capital.
    pub letter_height: Option<f64>,
    /// As [`Placement::max_width`](crate::Placement::max_width). Infinity takes the limit away.
    pub max_width: Option<f64>,
}

impl Sizing {
    pub(super) fn validate(self) -> Result<()> {
        for (length, name) in [(self.size, "size"), (self.letter_height, "letter height")] {
            let length = length.unwrap_or(1.0);
            require!(length > 0.0 && length.is_finite(), "the {name} must be positive, not {length}");
        }
        let width = self.max_width.unwrap_or(1.0);
        require!(width > 0.0, "the greatest width must be positive, not {width}");
        require!(self.size.and(self.letter_height).is_none(), "give only one of a size and a letter height");
        Ok(())
    }

    /// The scale that it asks for, of art whose size is measured on a `side` of this length.
    pub(super) fn scale(self, side: f64) -> Option<f64> {
        self.size.map(|size| size / side).or(self.letter_height.map(|height| height / Text::LETTER_HEIGHT))
    }
}

impl<P> Shape<P> {
    /// Takes the splines to be the outlines of this text.
    #[doc(hidden)]
    pub fn set_lettering(&mut self, lettering: Lettering) {
        self.lettering = Some(Arc::new(lettering));
    }
}

impl Shape {
    #[doc(hidden)]
    pub fn lettering(&self) -> Option<&Lettering> {
        self.lettering.as_deref().filter(|_| self.is_placed())
    }

    /// What the shape was set from, if it is text whose nodes were never edited.
    pub fn text(&self) -> Option<&Text> {
        self.lettering().map(|lettering| &lettering.text)
    }

    /// The height of a capital of its [text](Self::text), in the mesh's units.
    pub fn letter_height(&self) -> Option<f64> {
        self.lettering.as_ref().and(self.source()).map(|source| source.layout.scale * Text::LETTER_HEIGHT)
    }

    /// The width that its text shrinks to, in the mesh's units.
    pub fn max_width(&self) -> Option<f64> {
        Some(self.lettering()?.fit?.width * self.source()?.layout.scale)
    }
}

impl Art {
    /// What the art was set from, if it is one shape of text.
    pub fn text(&self) -> Option<&Text> {
        let [shape] = &self.shapes[..] else { return None };
        shape.lettering.as_ref().map(|lettering| &lettering.text)
    }
}

impl Drawing {
    /// Replaces the text of a shape with `art`, which is other text. It keeps its style, its guide,
    /// its first baseline and the side that it is aligned by, and unless one is given its letter height.
    pub fn retype(
        &mut self,
        surface: &Surface,
        shape: usize,
        art: &Art,
        letter_height: Option<f64>,
    ) -> Result<Distortion> {
        self.retype_with(surface, shape, art, Sizing { letter_height, ..Sizing::default() })
    }

    /// As [`retype`](Self::retype), with any sizes. Text that shrank to fit grows again where there is room.
    pub fn retype_with(&mut self, surface: &Surface, shape: usize, art: &Art, sizing: Sizing) -> Result<Distortion> {
        sizing.validate()?;
        let old = self.shape(shape)?;
        let (Some(was), Some(source)) = (old.lettering(), old.source()) else {
            return Err(Error::InvalidArgument(format!(
                "the shape {:?} is not text, or its nodes were edited",
                old.name
            )));
        };
        let (Some(text), Some(ink)) = (art.text(), art.bounds()) else {
            return Err(Error::InvalidArgument("only text can replace text".into()));
        };
        let mut layout = Layout::clone(&source.layout);
        let kept_scale = layout.scale / was.fit.map_or(1.0, |fit| fit.shrink);
        // Whoever reads the letter height and gives it back has asked for no change.
        let is_new = |scale: &f64| (scale / source.layout.scale - 1.0).abs() > 1e-9 || sizing.size.is_some();
        let due_scale = sizing.scale(measured_side(ink, layout.guide.is_some())).filter(is_new).unwrap_or(kept_scale);
        let (scale, fit) = Fit::scale(due_scale, ink[1].x - ink[0].x, sizing.max_width.or(old.max_width()));
        let length = (layout.bounds[1].x - layout.bounds[0].x) * layout.scale;
        layout.scale = scale;
        layout.fills_guide &= was.is_spread || (fit.is_none() && (scale / source.layout.scale - 1.0).abs() < 1e-9);
        let Copies { mut flat, bounds, pivot } =
            art.copies(ink, was.repeat, was.is_spread.then_some(length / scale))?;
        layout.pivot.x = match was.repeat {
            Some(_) => pivot.x,
            None => pivot_keeping_side(source, text.align, bounds, layout.scale),
        };
        // A chart grows from its pivot.
        layout.bounds = polygon::bounds([bounds[0], bounds[1], layout.pivot]);

        let mut new = old.with_splines(Vec::new(), 1.0 / source.layout.scale);
        if (text.single_line && !text.is_code) != (was.text.single_line && !was.text.is_code) {
            new.style = restyled(new.style, art.shape(0)?.style);
        }
        if old.name == was.text.string {
            new.name.clone_from(&text.string);
        }
        new.set_lettering(Lettering { text: text.clone(), fit, ..*was });
        flat[0].0 = new;
        let spot = layout.resting_spot();
        let mut laid = source::lay(surface, &flat, layout, spot)?;
        let mut new = laid.shapes.remove(0);
        // Shorter text settles on finer detail. If its place followed that, typing and deleting would walk it away.
        let Layout { centre, facing, up, .. } = *source.layout;
        let layout = Layout { centre, facing, up, ..Layout::clone(&laid.layout) };
        new.attach(Source::new(flat[0].1.clone(), Arc::new(layout)));
        self.shapes[shape] = Arc::new(new);
        Ok(laid.distortion)
    }
}

/// The fill or the stroke that other text has, in the colour of the old.
fn restyled(old: Style, mut new: Style) -> Style {
    let color = old.fill.map(|fill| fill.color).or(old.stroke.map(|stroke| stroke.color));
    for own in
        new.fill.iter_mut().map(|fill| &mut fill.color).chain(new.stroke.iter_mut().map(|stroke| &mut stroke.color))
    {
        *own = color.unwrap_or(*own);
    }
    Style { relief: old.relief, ..new }
}

/// The x at which to hold text in the box `new`, so that its aligned side is where that of `old` was.
fn pivot_keeping_side(old: &Source, align: Align, new: [DVec2; 2], scale: f64) -> f64 {
    let side = |[low, high]: [DVec2; 2]| low.lerp(high, align.share()).x;
    let ink = polygon::bounds(old.splines.iter().flat_map(Spline::extremes));
    side(new) + (old.layout.pivot.x - side(ink)) * old.layout.scale / scale
}
