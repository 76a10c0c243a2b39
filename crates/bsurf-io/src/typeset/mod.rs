//! Setting text as flat art.

pub(crate) mod carets;
mod code;
pub(crate) mod families;
pub(crate) mod fonts;
mod glyphs;
mod runs;
mod sample;
mod variable;

use std::collections::{BTreeMap, BTreeSet};

use bsurf::Error::InvalidArgument;
use bsurf::stored::Lettering;
use bsurf::{Art, Code, Color, Distortion, Drawing, Fill, FillRule, Shape, Stroke, Style, Surface, Text, Warning};
use kurbo::{Affine, BezPath};

use crate::{Imported, Result, outline};
pub(crate) use code::scanning_warning;
pub(crate) use fonts::BUILT_IN;
use fonts::Face;
pub use fonts::installed_fonts;
use runs::Faces;
pub use sample::sample;
pub use variable::{FontAxis, font_variations};

pub(crate) const MAX_CHARACTERS: usize = 20_000;
/// The usual distance between baselines, in ems.
const LINE_PITCH: f64 = 1.2;
/// The width of single lines, in letter heights, as ISO 3098 has it for lettering.
const PEN: f64 = 0.1;
const COLOR: Color = Color([0x1f, 0x3a, 0x5f, 255]);

/// The outlines of `text` as one filled shape, its lines centred.
///
/// `font` is a font file or the name of an installed font. The default, DejaVu Sans Bold, is built in.
pub fn text_art(text: &str, font: Option<&str>) -> Result<Imported> {
    let mut text = Text::new(text);
    text.font = font.map(Into::into);
    typeset(&text)
}

/// The outlines of text as one filled shape that remembers it. Its first baseline is the x axis.
pub fn typeset(text: &Text) -> Result<Imported> {
    validate(text)?;
    let (path, warnings) = match text.is_code {
        true => {
            let place = Affine::translate((-text.align.share(), 0.0)).then_scale(Text::LETTER_HEIGHT);
            (place * code::outline(&text.string)?, Vec::new())
        }
        false => letters(text)?,
    };
    let style = match text.single_line && !text.is_code {
        true => Style::new(Some(Stroke::new(COLOR, PEN * Text::LETTER_HEIGHT)), None),
        false => Style::new(None, Some(Fill::new(COLOR, FillRule::NonZero))),
    };
    let mut shape = Shape::new(&text.string, style, outline::splines(&path));
    if shape.splines.is_empty() {
        return Err(InvalidArgument("the font has no outlines for this text".into()).into());
    }
    let mut remembered = text.clone();
    // A font file must be found again from any folder.
    if let Some(path) = text.font.as_deref().filter(|font| fonts::is_file(font)) {
        remembered.font = Some(std::path::absolute(path).map_or(path.into(), |whole| whole.to_string_lossy().into()));
    }
    shape.set_lettering(Lettering::new(remembered));
    let mut art = Art::default();
    art.add_shape(shape);
    Ok(Imported::new(art, warnings))
}

fn letters(text: &Text) -> Result<(BezPath, Vec<Warning>)> {
    let face = Face::of(text)?;
    let capital = face.capital_height();
    let mut faces = Faces::new(face);
    let mut path = BezPath::new();
    let mut blank = BTreeSet::new();
    for (number, line) in text.string.replace("\r\n", "\n").split(['\n', '\r', '\u{2028}', '\u{2029}']).enumerate() {
        let line = line.replace(char::is_control, " ");
        let Line { path: mut own, width, blank: more } =
            set_line(&line, &mut faces, text.letter_spacing * capital, text.single_line);
        blank.extend(more);
        let baseline = -(number as f64) * LINE_PITCH * text.line_spacing;
        let shift = Affine::translate((-text.align.share() * width, baseline));
        own.apply_affine(shift.then_scale(Text::LETTER_HEIGHT / capital));
        path.extend(own);
    }
    Ok((path, warnings(text, faces).into_iter().chain(blank_warning(text, blank)).collect()))
}

/// Sets the text of a shape anew, as [`Drawing::retype`] does. Returns how well it lies, and all warnings.
pub fn retype(
    surface: &Surface,
    drawing: &mut Drawing,
    shape: usize,
    text: &Text,
    letter_height: Option<f64>,
) -> Result<(Distortion, Vec<String>)> {
    let Imported { art, mut warnings, .. } = typeset(text)?;
    let distortion = drawing.retype(surface, shape, &art, letter_height)?;
    warnings.extend(distortion.warnings());
    Ok((distortion, warnings))
}

fn validate(text: &Text) -> bsurf::Result<()> {
    let problem = if text.string.trim().is_empty() || text.string.chars().count() > MAX_CHARACTERS {
        format!("the text must have from 1 to {MAX_CHARACTERS} characters that show")
    } else if !(-1.0..=100.0).contains(&text.letter_spacing) {
        format!("the letter spacing must be from -1 to 100 letter heights, not {}", text.letter_spacing)
    } else if !(0.1..=100.0).contains(&text.line_spacing) {
        format!("the line spacing must be from 0.1 to 100 times the usual one, not {}", text.line_spacing)
    } else {
        return Ok(());
    };
    Err(InvalidArgument(problem))
}

/// In ems.
struct Line {
    path: BezPath,
    width: f64,
    /// The characters that leave no ink.
    blank: Vec<char>,
}

fn set_line(line: &str, faces: &mut Faces, spacing: f64, is_single: bool) -> Line {
    let mut path = BezPath::new();
    let mut pen = 0.0;
    let mut has_ink: BTreeMap<usize, bool> = BTreeMap::new();
    for run in faces.runs(line) {
        for glyph in faces.faces[run.face].shape(line, &run, spacing != 0.0) {
            let outline = if is_single { glyph.strokes() } else { glyph.filled() };
            *has_ink.entry(glyph.cluster).or_default() |=
                if is_single { !outline.is_empty() } else { glyph.has_area() };
            path.extend(Affine::translate((pen, 0.0)) * outline);
            pen += glyph.advance + if glyph.ends_letter { spacing } else { 0.0 };
        }
    }
    let without = has_ink.into_iter().filter(|&(_, has_ink)| !has_ink);
    let blank = without.filter_map(|(start, _)| line.get(start..)?.chars().next()).filter(|&own| is_meant_to_show(own));
    Line { path, width: pen - spacing, blank: blank.collect() }
}

/// Spaces are not, nor what only steers joining, direction or hyphenation.
fn is_meant_to_show(character: char) -> bool {
    let steers = matches!(character, '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}');
    !character.is_whitespace() && !steers
}

fn blank_warning(text: &Text, blank: BTreeSet<char>) -> Option<Warning> {
    let characters = String::from_iter(blank);
    let advice =
        if text.single_line { "Give another font" } else { "If it is an engraving font, set it as single-line" };
    let message = format!("these characters leave no ink in this font: {characters}. {advice}");
    (!characters.is_empty()).then(|| Warning::new(Code::MissingCharacters, message))
}

fn warnings(text: &Text, faces: Faces) -> Vec<Warning> {
    let mut warnings = Vec::new();
    // Whoever names no font asks for no look.
    for (index, face) in faces.faces.iter().enumerate().skip(1).filter(|_| text.font.is_some()) {
        let taken = faces.chosen.iter().filter(|&(cluster, &own)| own == index && !cluster.trim().is_empty());
        let taken: String = taken.map(|(cluster, _)| cluster.as_str()).take(20).collect();
        if !taken.is_empty() {
            let message = format!("{} lacks \"{taken}\", so {} stands in", faces.faces[0].name, face.name);
            warnings.push(Warning::new(Code::FontSubstituted, message));
        }
    }
    warnings.extend(boxes_warning(faces.missing));
    warnings
}

pub(crate) fn boxes_warning(missing: BTreeSet<char>) -> Option<Warning> {
    let characters = String::from_iter(missing);
    let message =
        format!("no font has these characters, so boxes stand for them: {characters}. Give a font that has them");
    (!characters.is_empty()).then(|| Warning::new(Code::MissingCharacters, message))
}
