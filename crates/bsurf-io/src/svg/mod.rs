//! Flat art from SVG files: what a browser shows of them, as styled splines.

mod area;
mod clips;
mod css;
mod decode;
mod edits;
mod fonts;
mod import;
mod limits;
mod mark;
mod page;
mod paper;
mod tracing;
mod walk;

use std::path::Path;

use bsurf::{Art, DVec2, Error::InvalidArgument, Warning};

use crate::{Error, Result, file};

/// Art, and what of its source it lacks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// The shapes.
    pub art: Art,
    /// Whatever was skipped or approximated.
    pub warnings: Vec<String>,
    /// The same, with their codes.
    pub typed_warnings: Vec<Warning>,
    /// The page that the art is on, if its file has one.
    pub page: Option<[DVec2; 2]>,
    pub(crate) units: Units,
}

/// What a file says of its true size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Units {
    /// Its size is in millimetres, inches or the like.
    Physical,
    /// It counts in pixels, which are 96 to the inch by the standard.
    Pixels,
    /// It counts in pixels, and is from Illustrator, which means 72 to the inch.
    IllustratorPixels,
}

impl Imported {
    pub(crate) fn new(art: Art, warnings: Vec<Warning>) -> Self {
        Self { art, warnings: Warning::messages(&warnings), typed_warnings: warnings, page: None, units: Units::Pixels }
    }
}

/// What white and nearly white mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum White {
    /// They cut out what is under them and are not raised, unless the art has no other colour.
    #[default]
    Paper,
    /// They are colours like any other.
    Ink,
}

impl std::str::FromStr for White {
    type Err = bsurf::Error;

    fn from_str(word: &str) -> bsurf::Result<Self> {
        match word {
            "paper" => Ok(Self::Paper),
            "ink" => Ok(Self::Ink),
            _ => Err(InvalidArgument(format!("white must be paper or ink, not {word:?}"))),
        }
    }
}

/// How SVG is read.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SvgOptions {
    /// What white means.
    pub white: White,
}

impl SvgOptions {
    /// Reads an SVG file, compressed or not.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Imported> {
        let path = path.as_ref();
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        decode::decode(&file::read(path)?)
            .and_then(|svg| import::import(&svg, &name, self))
            .map_err(|cause| Error::content(path, cause))
    }

    /// Reads SVG from a string. Its shapes are put in a group called `name`.
    pub fn parse(&self, svg: &str, name: &str) -> Result<Imported> {
        Ok(import::import(svg, name, self).map_err(InvalidArgument)?)
    }
}

/// [`SvgOptions::read`] with the defaults.
pub fn read_svg(path: impl AsRef<Path>) -> Result<Imported> {
    SvgOptions::default().read(path)
}

/// [`SvgOptions::parse`] with the defaults.
pub fn parse_svg(svg: &str, name: &str) -> Result<Imported> {
    SvgOptions::default().parse(svg, name)
}
