//! Telling ink from paper, and leaving out the paper that changes nothing.

use bsurf::{Color, Relief};
use kurbo::Rect;

use super::White;
use super::area::Area;
use super::mark::Mark;
use super::tracing::Tracer;
use crate::display::blend;

/// The least value of each channel of a colour that is nearly white.
const NEARLY_WHITE: u8 = 240;
/// Paint with less opacity than this hardly shows on any ground.
const FAINT: u8 = 16;

const INK: Relief = Relief::Share(1.0);
const PAPER: Relief = Relief::Share(0.0);

/// Whether a colour is nearly white on a ground of this grey.
fn is_white_on(ground: u8, color: Color) -> bool {
    blend(Color([ground, ground, ground, 255]), color).0.iter().all(|&channel| channel >= NEARLY_WHITE)
}

/// A tint that neither shows on white paper nor hides what is under it is only paint.
fn relief(color: Color, white: White) -> Relief {
    match (is_white_on(255, color), white) {
        (false, _) => INK,
        (true, White::Ink) if color.0[3] >= FAINT => INK,
        (true, White::Paper) if is_white_on(0, color) => PAPER,
        (true, _) => Relief::Paint,
    }
}

fn colors(mark: &Mark) -> [Option<Color>; 2] {
    [mark.style.fill.map(|fill| fill.color), mark.style.stroke.map(|stroke| stroke.color)]
}

struct Coat {
    mark: usize,
    relief: Relief,
    area: Area,
}

/// What white means for these marks.
pub(super) fn meaning(marks: &[Mark], wanted: White) -> White {
    let has_ink = marks.iter().flat_map(colors).flatten().any(|color| relief(color, wanted) == INK);
    if has_ink { wanted } else { White::Ink }
}

pub(super) fn set_reliefs(mark: &mut Mark, white: White) {
    let [fill, stroke] = colors(mark).map(|color| color.map(|color| relief(color, white)));
    mark.style.set_reliefs(fill, stroke);
}

/// Drops paper that lies on no ink, and whatever is outside the box of the ink that shows.
pub(super) fn trimmed(marks: Vec<Mark>, white: White, tracer: &mut Tracer) -> Vec<Mark> {
    if marks.iter().flat_map(colors).flatten().all(|color| relief(color, white) == INK) {
        return marks;
    }
    let mut coats = Vec::new();
    for (index, mark) in marks.iter().enumerate() {
        let own = mark.coats(tracer).into_iter();
        coats.extend(own.map(|(color, area)| Coat { mark: index, relief: relief(color, white), area }));
    }
    let mut matters = vec![false; marks.len()];
    for (index, coat) in coats.iter().enumerate() {
        let is_covered = |under: &Coat| under.relief == INK && under.area.intersection(&coat.area).bounds.is_some();
        matters[coat.mark] = matters[coat.mark] || coat.relief == INK || coats[..index].iter().rev().any(is_covered);
    }
    let Some(shown) = box_of_ink(&coats) else { return Vec::new() };
    // With a margin, no edge of the box falls on an edge of the ink.
    let margin = 2e-4 * shown.size().max_side();
    let frame = Area::rectangle(shown.inflate(margin, margin));
    let kept = marks.into_iter().zip(matters).filter(|&(_, matters)| matters);
    kept.flat_map(|(mark, _)| mark.clipped(&frame, tracer)).collect()
}

fn box_of_ink(coats: &[Coat]) -> Option<Rect> {
    let mut shown: Option<Rect> = None;
    for (index, coat) in coats.iter().enumerate().rev().filter(|(_, coat)| coat.relief == INK) {
        if shown.zip(coat.area.bounds).is_some_and(|(shown, own)| shown.contains_rect(own)) {
            continue;
        }
        let paper = coats[index..].iter().filter(|over| over.relief == PAPER && over.area.is_near(&coat.area));
        let left = coat.area.difference(&Area::union(paper.map(|over| &over.area)));
        shown = shown.into_iter().chain(left.bounds).reduce(|a, b| a.union(b));
    }
    shown
}
