//! Text that stays text: what it was set from, and setting it anew where it lies.

use std::sync::Arc;

use glam::DVec2;

use super::source::{self, Source};
use super::{Art, Drawing, Shape};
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
}

impl Text {
    /// The height of a capital in flat art.
    pub const LETTER_HEIGHT: f64 = 149_300.0 / 2048.0;

    /// Centred in the default font, with its own spacing.
    pub fn new(string: impl Into<String>) -> Self {
        Self { string: string.into(), font: None, align: Align::Center, letter_spacing: 0.0, line_spacing: 1.0 }
    }
}

/// The text of a shape, and its number of copies if it is repeated.
#[derive(Clone, Debug, PartialEq)]
pub struct Lettering {
    /// What is set.
    pub text: Text,
    /// As in [`Placement`](crate::Placement).
    pub repeat: Option<u32>,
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
        if let Some(height) = letter_height {
            require!(height > 0.0 && height.is_finite(), "the letter height must be positive, not {height}");
            layout.scale = height / Text::LETTER_HEIGHT;
            layout.fills_guide &= (layout.scale / source.layout.scale - 1.0).abs() < 1e-9;
        }
        let (mut flat, bounds) = art.repeated(ink, was.repeat)?;
        layout.pivot.x = match was.repeat {
            Some(_) => bounds[0].x.midpoint(bounds[1].x),
            None => pivot_keeping_side(source, text.align, bounds, layout.scale),
        };
        // A chart grows from its pivot.
        layout.bounds = polygon::bounds([bounds[0], bounds[1], layout.pivot]);

        let mut new = old.with_splines(Vec::new(), 1.0 / source.layout.scale);
        if old.name == was.text.string {
            new.name.clone_from(&text.string);
        }
        new.lettering.clone_from(&flat[0].0.lettering);
        flat[0].0 = new;
        let spot = layout.spot();
        let mut laid = source::lay(surface, &flat, layout, spot)?;
        self.shapes[shape] = Arc::new(laid.shapes.remove(0));
        Ok(laid.distortion)
    }
}

/// The x at which to hold text in the box `new`, so that its aligned side is where that of `old` was.
fn pivot_keeping_side(old: &Source, align: Align, new: [DVec2; 2], scale: f64) -> f64 {
    let side = |[low, high]: [DVec2; 2]| low.lerp(high, align.share()).x;
    let ink = polygon::bounds(old.splines.iter().flat_map(Spline::extremes));
    side(new) + (old.layout.pivot.x - side(ink)) * old.layout.scale / scale
}
