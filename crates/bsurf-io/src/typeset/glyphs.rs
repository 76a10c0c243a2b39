//! Shaping a run of text, and the outlines of its glyphs.

use harfrust::{Buffer, Direction, Feature, ShapeOptions, ShaperFont, Tag};
use kurbo::{Affine, BezPath, Shape, Vec2};
use skrifa::font::glyph::outline::{DrawOptions, PathSink};
use skrifa::{DrawMemory, GlyphId};
use unicode_script::Script;

use super::fonts::Face;
use super::runs::Run;

/// A glyph in ems.
pub(super) struct Glyph {
    pub outline: BezPath,
    pub advance: f64,
    /// Whether letter spacing may follow it.
    pub ends_letter: bool,
}

struct Sink(BezPath);

impl PathSink for Sink {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to((x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to((x, y));
    }

    fn quad_to(&mut self, middle_x: f32, middle_y: f32, x: f32, y: f32) {
        self.0.quad_to((middle_x, middle_y), (x, y));
    }

    fn curve_to(&mut self, after_x: f32, after_y: f32, before_x: f32, before_y: f32, x: f32, y: f32) {
        self.0.curve_to((after_x, after_y), (before_x, before_y), (x, y));
    }

    fn close(&mut self) {
        self.0.close_path();
    }
}

impl Face {
    /// In the font's units. All run the same way round, so that letters of two fonts can overlap.
    fn outline(&self, glyph: u32) -> BezPath {
        let mut sink = Sink(BezPath::new());
        let found = self.font.outline_glyphs().get(GlyphId::new(glyph));
        match found.map(|outline| outline.draw(&DrawOptions::default(), DrawMemory::Scratch, &mut sink)) {
            Some(Ok(_)) if sink.0.area() > 0.0 => sink.0.reverse_subpaths(),
            Some(Ok(_)) => sink.0,
            _ => BezPath::new(),
        }
    }

    /// In ems, as measured on the H. A font without one is taken to be like most.
    pub fn capital_height(&self) -> f64 {
        let run = Run { range: 0..1, is_rtl: false, script: Script::Latin, face: 0 };
        let capital = self.shape("H", &run, false).pop().filter(|_| self.has("H"));
        capital.map(|glyph| glyph.outline.bounding_box().y1).filter(|&height| height > 0.1).unwrap_or(0.7)
    }

    /// The glyphs from left to right. Spaced letters form no ligatures, and joined scripts are not spaced.
    pub fn shape(&self, line: &str, run: &Run, is_spaced: bool) -> Vec<Glyph> {
        use Script::{Arabic, Bengali, Devanagari, Gurmukhi, Mongolian, Nko, Syriac};
        let is_joined = matches!(run.script, Arabic | Bengali | Devanagari | Gurmukhi | Mongolian | Nko | Syriac);
        let unwanted = [b"liga", b"clig"].into_iter().filter(|_| is_spaced && !is_joined);
        let features: Vec<Feature> = unwanted.map(|name| Feature::new(Tag::new(name), 0, ..)).collect();
        let mut buffer = Buffer::new();
        buffer.set_pre_context(&line[..run.range.start]);
        buffer.push_str(&line[run.range.clone()]);
        buffer.set_post_context(&line[run.range.end..]);
        buffer.set_direction(if run.is_rtl { Direction::RightToLeft } else { Direction::LeftToRight });
        buffer.guess_segment_properties();
        if harfrust::shape(&ShaperFont::new(&self.font), &mut buffer, ShapeOptions::new().features(&features)).is_err()
        {
            return Vec::new();
        }
        let infos = buffer.glyph_infos();
        let em = f64::from(self.font.units_per_em());
        let glyph = |(index, position): (usize, &harfrust::GlyphPosition)| {
            let offset = Vec2::new(position.x_offset.into(), position.y_offset.into());
            Glyph {
                outline: Affine::translate(offset).then_scale(1.0 / em) * self.outline(infos[index].glyph_id),
                advance: f64::from(position.x_advance) / em,
                ends_letter: infos.get(index + 1).is_none_or(|next| !is_joined && next.cluster != infos[index].cluster),
            }
        };
        buffer.glyph_positions().iter().enumerate().map(glyph).collect()
    }
}
