//! SVG art, kept as it was read so that it can be laid again in another way.

use std::path::Path;

use bsurf_io::{Imported, SvgOptions, White};

pub struct Logo {
    /// With white as paper.
    pub plain: Imported,
    /// With white as a colour, if that is any different.
    pub with_white: Option<Imported>,
}

impl Logo {
    pub fn read(path: &Path) -> bsurf_io::Result<Self> {
        Self::both_ways(|options| options.read(path))
    }

    pub fn parse(svg: &str, name: &str) -> bsurf_io::Result<Self> {
        Self::both_ways(|options| options.parse(svg, name))
    }

    fn both_ways(import: impl Fn(SvgOptions) -> bsurf_io::Result<Imported>) -> bsurf_io::Result<Self> {
        let plain = import(SvgOptions::default())?;
        let mut as_ink = SvgOptions::default();
        as_ink.white = White::Ink;
        Ok(Self { with_white: import(as_ink).ok().filter(|own| own.art != plain.art), plain })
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
