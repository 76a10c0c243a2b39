//! SVG art or a picture, kept as it was read so that it can be laid again in another way.

use std::path::Path;
use std::sync::Arc;

use bsurf::{Code, Warning};
use bsurf_io::{Imported, PICTURE_EXTENSIONS, PictureOptions, Pixels, SvgOptions, Tone, White};

use crate::platform::has_extension;

pub struct Logo {
    /// With white as paper.
    pub plain: Imported,
    /// With white as a colour, if that is any different.
    pub with_white: Option<Imported>,
    /// If it was made of a picture: that, and how.
    pub picture: Option<(Arc<Pixels>, PictureOptions)>,
}

impl Logo {
    pub fn read(path: &Path) -> bsurf_io::Result<Self> {
        match has_extension(path, PICTURE_EXTENSIONS) {
            true => Self::of_new_picture(Pixels::read(path)?),
            false => Self::both_ways(|options| options.read(path)),
        }
    }

    /// Traced, or if it is not fit for that as a relief.
    pub fn of_new_picture(pixels: Pixels) -> bsurf_io::Result<Self> {
        let (pixels, mut options) = (Arc::new(pixels), PictureOptions::default());
        Self::of_picture(pixels.clone(), options).or_else(|_| {
            options.heights = Some(Tone::Light);
            let mut logo = Self::of_picture(pixels, options)?;
            let message =
                "This picture has no clear areas of colour, so it became a relief. The panel can trace it instead";
            logo.plain.typed_warnings.push(Warning::new(Code::ArtApproximated, message));
            Ok(logo)
        })
    }

    pub fn of_picture(pixels: Arc<Pixels>, options: PictureOptions) -> bsurf_io::Result<Self> {
        Ok(Self { plain: pixels.art(&options)?, with_white: None, picture: Some((pixels, options)) })
    }

    pub fn parse(svg: &str, name: &str) -> bsurf_io::Result<Self> {
        Self::both_ways(|options| options.parse(svg, name))
    }

    fn both_ways(import: impl Fn(SvgOptions) -> bsurf_io::Result<Imported>) -> bsurf_io::Result<Self> {
        let plain = import(SvgOptions::default())?;
        let mut as_ink = SvgOptions::default();
        as_ink.white = White::Ink;
        Ok(Self { with_white: import(as_ink).ok().filter(|own| own.art != plain.art), plain, picture: None })
    }

    /// Whether these shapes of it are the ones that have white as a colour.
    pub fn shows_white<'a>(&self, shapes: impl Iterator<Item = &'a bsurf::Shape>) -> bool {
        let Some(with_white) = &self.with_white else { return false };
        let is_same_paint = |a: &bsurf::Style, b: &bsurf::Style| a.fill == b.fill && a.shares() == b.shares();
        let styles: Vec<_> = shapes.map(|shape| shape.style).collect();
        let likeness = |own: &Imported| {
            let alike = own.art.shapes().cycle().zip(&styles).filter(|(flat, style)| is_same_paint(&flat.style, style));
            (styles.len().is_multiple_of(own.art.shapes().len()), alike.count())
        };
        likeness(with_white) > likeness(&self.plain)
    }
}
