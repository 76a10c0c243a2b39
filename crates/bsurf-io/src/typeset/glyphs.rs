//! Shaping a run of text, and the outlines of its glyphs.

use harfrust::{Buffer, Direction, Feature, ShapeOptions, ShaperFont, Tag};
use kurbo::{Affine, BezPath, ParamCurve, PathEl, PathSeg, Shape, Vec2};
use skrifa::font::glyph::outline::{DrawOptions, PathSink};
use skrifa::{DrawMemory, GlyphId};
use unicode_script::Script;

use super::fonts::Face;
use super::runs::Run;

/// A glyph in ems.
pub(super) struct Glyph {
    /// As the font has it.
    pub outline: BezPath,
    /// Where its letter starts in the line.
    pub cluster: usize,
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

impl Glyph {
    /// All run the same way round, so that letters of two fonts can overlap.
    pub fn filled(&self) -> BezPath {
        if self.outline.area() > 0.0 { self.outline.reverse_subpaths() } else { self.outline.clone() }
    }

    pub fn has_area(&self) -> bool {
        let contours = self.outline.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)));
        contours.into_iter().any(|contour| contour.area().abs() > 1e-7)
    }

    /// Without the lines by which a font file closes every contour, and the stretches that only go back over others.
    pub fn strokes(&self) -> BezPath {
        let drawn: Vec<PathEl> = self.outline.iter().filter(|own| *own != PathEl::ClosePath).collect();
        let mut segments: Vec<PathSeg> = Vec::new();
        for segment in kurbo::segments(drawn) {
            segments.extend((!segments.contains(&segment.reverse())).then_some(segment));
        }
        let mut strokes = BezPath::new();
        for run in segments.chunk_by(|last, next| last.end() == next.start()) {
            strokes.extend(BezPath::from_path_segments(run.iter().copied()));
            if run.len() > 2 && run[0].start() == run[run.len() - 1].end() {
                strokes.close_path();
            }
        }
        strokes
    }
}

impl Face {
    /// In the font's units.
    fn outline(&self, glyph: u32) -> BezPath {
        let mut sink = Sink(BezPath::new());
        let found = self.font.outline_glyphs().get(GlyphId::new(glyph));
        match found.map(|outline| outline.draw(&DrawOptions::default(), DrawMemory::Scratch, &mut sink)) {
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
                cluster: run.range.start + infos[index].cluster as usize,
                advance: f64::from(position.x_advance) / em,
                ends_letter: infos.get(index + 1).is_none_or(|next| !is_joined && next.cluster != infos[index].cluster),
            }
        };
        buffer.glyph_positions().iter().enumerate().map(glyph).collect()
    }
}
