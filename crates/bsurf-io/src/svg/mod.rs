//! Flat art from SVG files and from text.

mod fonts;
mod import;
mod outline;

use std::fmt::Write;
use std::path::Path;

use bsurf::{Art, Error::InvalidArgument, Shape};
use quick_xml::escape::escape;

use crate::error::Parsed;
use crate::{Error, Result, file, text};
use fonts::Fonts;

const MAX_TEXT_CHARACTERS: usize = 20_000;

/// Art, and what of its source it lacks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// The shapes.
    pub art: Art,
    /// Whatever was skipped or approximated.
    pub warnings: Vec<String>,
}

/// Reads an SVG file, compressed or not.
pub fn read_svg(path: impl AsRef<Path>) -> Result<Imported> {
    let path = path.as_ref();
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    decode(&file::read(path)?)
        .and_then(|svg| import::import(&svg, &name, Fonts::default()))
        .map_err(|cause| Error::content(path, cause))
}

/// Reads SVG from a string. Its shapes are put in a group called `name`.
pub fn parse_svg(svg: &str, name: &str) -> Result<Imported> {
    Ok(import::import(svg, name, Fonts::default()).map_err(InvalidArgument)?)
}

fn decode(bytes: &[u8]) -> Parsed<String> {
    let unpacked;
    let bytes = if bytes.starts_with(&[0x1f, 0x8b]) {
        unpacked = usvg::decompress_svgz(bytes).map_err(|cause| cause.to_string())?;
        &unpacked
    } else {
        bytes
    };
    String::from_utf8(text::decode(bytes).into_owned()).or_else(|failure| {
        let head = String::from_utf8_lossy(&bytes[..bytes.len().min(100)]).to_lowercase();
        if head.contains("iso-8859-1\"") || head.contains("iso-8859-1'") || head.contains("windows-1252") {
            return Ok(failure.as_bytes().iter().map(|&byte| char::from(byte)).collect());
        }
        Err(format!("byte {} is not UTF-8; save the file as UTF-8", failure.utf8_error().valid_up_to()))
    })
}

/// The outlines of `text` as one filled shape, its lines centred.
///
/// `font` is a font file or the name of an installed font. The default, DejaVu Sans Bold, is built in.
pub fn text_art(text: &str, font: Option<&str>) -> Result<Imported> {
    if text.trim().is_empty() || text.chars().count() > MAX_TEXT_CHARACTERS {
        return Err(InvalidArgument(format!(
            "the text must have from 1 to {MAX_TEXT_CHARACTERS} characters that show"
        ))
        .into());
    }
    let mut svg = String::from(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1" font-size="100" text-anchor="middle" fill="#1f3a5f">"##,
    );
    for (index, line) in text.lines().enumerate() {
        let line: String = line
            .chars()
            .map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c })
            .collect();
        write!(svg, r#"<text y="{}" xml:space="preserve">{}</text>"#, index * 120, escape(line))
            .expect("a string takes any text");
    }
    let glyphs = import::import(&(svg + "</svg>"), "", Fonts::only(font)?)
        .map_err(|_| InvalidArgument("the font has no outlines for this text".into()))?;
    let style = glyphs.art.shape(0)?.style;
    let mut art = Art::default();
    art.gap = 35.0;
    art.add_shape(Shape::new(text, style, glyphs.art.shapes().flat_map(|shape| shape.splines.clone())));
    Ok(Imported { art, warnings: glyphs.warnings })
}
