//! Going between places in a string, counted in characters, and places in its art.

use std::ops::Range;

use bsurf::{DVec2, Text};

use super::fonts::Face;
use super::runs::Faces;
use super::{LINE_PITCH, set_line};
use crate::Result;

/// The foot and the top of a caret, in letter heights from the baseline.
const REACH: [f64; 2] = [-0.15, 1.15];

struct Ruler<'a> {
    text: &'a Text,
    faces: Faces,
    /// In ems.
    capital: f64,
    /// The characters of each line, without its end.
    lines: Vec<Range<usize>>,
}

impl<'a> Ruler<'a> {
    fn new(text: &'a Text) -> Result<Self> {
        let face = Face::of(text)?;
        let mut start = 0;
        let line = |own: &str| {
            let characters = start..start + own.chars().count();
            start = characters.end + 1;
            characters
        };
        let lines = text.string.split('\n').map(line).collect();
        Ok(Self { text, capital: face.capital_height(), faces: Faces::new(face), lines })
    }

    fn pitch(&self) -> f64 {
        LINE_PITCH * self.text.line_spacing * Text::LETTER_HEIGHT / self.capital
    }

    fn caret(&mut self, index: usize) -> [DVec2; 2] {
        let number = self.lines.partition_point(|line| line.end < index).min(self.lines.len() - 1);
        let line = self.lines[number].clone();
        let characters =
            || self.text.string.chars().skip(line.start).map(|own| if own.is_control() { ' ' } else { own });
        let [whole, before]: [String; 2] =
            [line.end, index.min(line.end)].map(|end| characters().take(end - line.start).collect());
        let spacing = self.text.letter_spacing * self.capital;
        let [width, advance] = [&whole, &before].map(|part| set_line(part, &mut self.faces, spacing, false).width);
        let is_leftward = unicode_bidi::get_base_direction(&*whole) == unicode_bidi::Direction::Rtl;
        let x = if is_leftward { width - advance } else { advance } - self.text.align.share() * width;
        let foot = DVec2::new(x * Text::LETTER_HEIGHT / self.capital, -(number as f64) * self.pitch());
        REACH.map(|share| foot + DVec2::Y * share * Text::LETTER_HEIGHT)
    }
}

/// The foot and the top of a caret before the character with this index.
pub fn caret(text: &Text, index: usize) -> Result<[DVec2; 2]> {
    Ok(Ruler::new(text)?.caret(index))
}

/// For each line that has some of these characters, two opposite corners of the box round them.
pub fn spans(text: &Text, characters: Range<usize>) -> Result<Vec<[DVec2; 2]>> {
    let mut ruler = Ruler::new(text)?;
    let parts =
        ruler.lines.clone().into_iter().map(|line| line.start.max(characters.start)..line.end.min(characters.end));
    Ok(parts
        .filter(|part| !part.is_empty())
        .map(|part| [ruler.caret(part.start)[0], ruler.caret(part.end)[1]])
        .collect())
}

/// The index of the caret that is nearest to a place.
pub fn index_at(text: &Text, place: DVec2) -> Result<usize> {
    let mut ruler = Ruler::new(text)?;
    let number = ((Text::LETTER_HEIGHT / 2.0 - place.y) / ruler.pitch()).round().max(0.0) as usize;
    let line = ruler.lines[number.min(ruler.lines.len() - 1)].clone();
    let mut past = |index| ruler.caret(index)[0].x - place.x;
    let way = (past(line.end) - past(line.start)).signum();
    let (mut low, mut high) = (line.start, line.end);
    while high - low > 1 {
        let middle = low.midpoint(high);
        *(if past(middle) * way < 0.0 { &mut low } else { &mut high }) = middle;
    }
    Ok(if past(low).abs() <= past(high).abs() { low } else { high })
}
