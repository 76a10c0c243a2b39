//! Changing how art lies after it was placed.

use std::ops::Range;
use std::sync::Arc;

use glam::DVec2;

use super::copies::measured_side;
use super::{Art, Drawing, Lettering, Placement, Shape, ShapeId, Text};
use crate::placement::{Distortion, Guide, Layout, Map};
use crate::{Error, Result, Spline, Surface};

/// Copies agree to this share of their width. They are stretched by less, to overlap.
const ALIKE: f64 = 1e-3;

/// How a piece of art lies, apart from its place, size and angle.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lie {
    /// Where there is no guide.
    pub map: Map,
    /// What it follows.
    pub guide: Option<Guide>,
    /// As [`Placement::arc`].
    pub arc: Option<f64>,
    /// The number of copies that fill its guide or arc.
    pub repeat: Option<u32>,
    /// Whether those keep their size, and have room between them.
    pub is_spread: bool,
    /// As [`Placement::mirror`].
    pub is_mirrored: bool,
}

/// Placed shapes as the flat art that they were made of.
struct Lifted {
    /// One copy.
    art: Art,
    layout: Arc<Layout>,
    lie: Lie,
}

impl Lie {
    /// That of some shapes, if they are all of one piece of placed art.
    pub fn of(drawing: &Drawing, shapes: &[usize]) -> Option<Self> {
        Some(Lifted::new(drawing, shapes)?.lie)
    }

    /// Lays such shapes anew in this way, or `other` art with the same units in their place. Returns their indices.
    pub fn apply(
        &self,
        surface: &Surface,
        drawing: &mut Drawing,
        shapes: &[usize],
        other: Option<&Art>,
    ) -> Result<(Range<usize>, Distortion)> {
        let not_art = || Error::InvalidArgument("these shapes are not one piece of text or art".into());
        let lifted = Lifted::new(drawing, shapes).ok_or_else(not_art)?;
        let old: Vec<Arc<Shape>> = drawing.subset(shapes)?.shapes;
        let mut art = other.unwrap_or(&lifted.art).clone();
        art.scheme = drawing.scheme;
        let placement = self.placement(&lifted, art.bounds().ok_or_else(not_art)?, &old[0]);
        let placed = match &self.guide {
            Some(Guide::Along(spline, _)) => art.place_along(surface, spline, placement)?,
            _ => art.place(surface, placement)?,
        };
        let mut new = placed.drawing.shapes;
        for (index, shape) in new.iter_mut().map(Arc::make_mut).enumerate() {
            shape.identity.0 = old.get(index).map_or_else(ShapeId::fresh, |own| own.id());
            if other.is_some() {
                shape.role = old[0].role;
                shape.symmetry = old[0].symmetry;
                shape.groups.splice(..shape.groups.len().min(1), old[0].groups.first().cloned());
            }
        }
        let first = shapes.iter().copied().min().unwrap_or(0);
        let indices = first..first + new.len();
        drawing.remove_shapes(shapes)?;
        drawing.shapes.splice(first..first, new);
        Ok((indices, placed.distortion))
    }

    fn placement(&self, Lifted { layout, lie, .. }: &Lifted, ink: [DVec2; 2], first: &Shape) -> Placement {
        let keeps_guide = self.guide == lie.guide;
        // One copy stays held where it was, which after a change of text is not its middle.
        let reach = (ink[0] - layout.pivot).abs().max((ink[1] - layout.pivot).abs());
        let frame = (self.repeat.or(lie.repeat).is_none()).then_some([layout.pivot - reach, layout.pivot + reach]);
        let mut placement = Placement {
            centre: Some(layout.centre),
            facing: Some(layout.facing),
            up: self.guide.is_none().then_some(layout.up),
            angle: if keeps_guide { layout.angle } else { 0.0 },
            map: if self.guide.is_some() { Map::Relaxed } else { self.map },
            around: if let Some(Guide::Around(axis)) = self.guide { Some(axis) } else { None },
            repeat: self.repeat,
            mirror: self.is_mirrored,
            arc: self.arc,
            spread: self.is_spread && self.repeat.is_some(),
            frame,
            ..Placement::default()
        };
        match first.lettering() {
            _ if self.repeat.is_some() && !self.is_spread => {}
            Some(lettering) => {
                let shrink = lettering.fit.map_or(1.0, |fit| fit.shrink);
                placement.letter_height = Some(layout.scale / shrink * Text::LETTER_HEIGHT);
                placement.max_width = first.max_width();
            }
            None => placement.size = Some(measured_side(frame.unwrap_or(ink), self.guide.is_some()) * layout.scale),
        }
        placement
    }
}

impl Lifted {
    fn new(drawing: &Drawing, shapes: &[usize]) -> Option<Self> {
        drawing.placed_centre(shapes)?;
        let placed = drawing.subset(shapes).ok()?;
        let layout = placed.shapes[0].source()?.layout.clone();
        let flat =
            |shape: &Shape| Some(Arc::new(shape.with_splines(shape.source()?.splines.to_vec(), 1.0 / layout.scale)));
        let mut art: Art = drawing.with_shapes(placed.shapes().map(flat).collect::<Option<_>>()?);
        let width = layout.bounds[1].x - layout.bounds[0].x;
        let (repeat, is_spread) = match placed.shapes[0].lettering().filter(|_| shapes.len() == 1) {
            Some(lettering) => {
                let shape = art.shape_mut(0).ok()?;
                shape.splines.truncate(shape.splines.len() / lettering.repeat.unwrap_or(1) as usize);
                shape.set_lettering(Lettering::new(lettering.text.clone()));
                (lettering.repeat, lettering.is_spread)
            }
            None => {
                let has_line = layout.guide.is_some() || layout.arc.is_some();
                let count = (2..=shapes.len()).rev().find(|&count| has_line && art.has_copies(count, width));
                let repeat = count.or(layout.fills_guide.then_some(1));
                art.shapes.truncate(shapes.len() / repeat.unwrap_or(1));
                let [low, high] = art.bounds()?;
                let has_room = repeat.is_some_and(|count| (high.x - low.x) * (count as f64) < (1.0 - ALIKE) * width);
                (repeat.map(|count| count as u32), has_room)
            }
        };
        let Layout { map, arc, mirrored, .. } = *layout;
        let lie = Lie { map, guide: layout.guide.clone(), arc, repeat, is_spread, is_mirrored: mirrored };
        Some(Self { art, layout, lie })
    }
}

impl Art {
    /// Whether it is this many copies of its first shapes, at even steps over a width.
    fn has_copies(&self, count: usize, width: f64) -> bool {
        let step = DVec2::X * width / count as f64;
        let follows = |(earlier, later): (&Spline<DVec2>, &Spline<DVec2>)| {
            let mut pairs = earlier.anchors.iter().zip(&later.anchors);
            earlier.anchors.len() == later.anchors.len()
                && pairs.all(|(from, to)| (from.point + step).distance(to.point) < ALIKE * step.x)
        };
        self.shapes.len().is_multiple_of(count)
            && self.shapes().zip(self.shapes().skip(self.shapes.len() / count)).all(|(earlier, later)| {
                earlier.splines.len() == later.splines.len() && earlier.splines.iter().zip(&later.splines).all(follows)
            })
    }
}
