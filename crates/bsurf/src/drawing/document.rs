//! A drawing with its history and its traced curves.

use super::{AnchorRef, Drawing, History, Traced};
use crate::{Result, Surface};

/// A drawing under edit: each edit is one undo step, and retraces only the segments it changed.
///
/// ```
/// use bsurf::{Anchor, Document, Drawing, Shape, Spline, SplineRef, Style, shapes};
///
/// let surface = shapes::sphere(3).surface()?;
/// let [a, b, c] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.6, 0.8]].map(|p| surface.nearest(p));
/// let mut drawing = Drawing::default();
/// let line = Spline::new([Anchor::corner(a), Anchor::corner(b)], false);
/// let shape = drawing.add_shape(Shape::new("seam", Style::default(), [line]));
///
/// let mut document = Document::new(&surface, drawing.clone());
/// let end = SplineRef { shape, spline: 0 }.anchor(1);
/// document.edit(&surface, |drawing| drawing.move_anchor(&surface, end, c))?;
/// assert!(document.jumps().is_empty());
/// document.undo(&surface);
/// assert_eq!(document.drawing(), &drawing);
/// # Ok::<(), bsurf::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Document {
    history: History,
    traced: Traced,
    /// The drawing before the last edit, and the segments that jumped in that edit.
    jumped: (Drawing, Vec<AnchorRef>),
}

impl Document {
    /// Traces a drawing, with nothing to undo.
    pub fn new(surface: &Surface, drawing: Drawing) -> Self {
        Self { traced: Traced::new(surface, &drawing), history: History::new(drawing), jumped: Default::default() }
    }

    /// The current drawing.
    pub fn drawing(&self) -> &Drawing {
        self.history.drawing()
    }

    /// Its curves.
    pub fn traced(&self) -> &Traced {
        &self.traced
    }

    /// Applies any number of changes as one step, or none of them if `change` fails.
    pub fn edit<T>(&mut self, surface: &Surface, change: impl FnOnce(&mut Drawing) -> Result<T>) -> Result<T> {
        let mut drawing = self.drawing().clone();
        let outcome = change(&mut drawing)?;
        let traced = self.traced.updated(surface, &drawing);
        self.jumped = (self.drawing().clone(), traced.jumps_since(surface, &self.traced));
        self.traced = traced;
        self.history.commit(drawing);
        Ok(outcome)
    }

    /// The segments that the last edit sent across a cut locus, on to another route.
    pub fn jumps(&self) -> &[AnchorRef] {
        &self.jumped.1
    }

    /// As a further step, splits each of [`jumps`](Self::jumps) so that it keeps its earlier route.
    pub fn keep_routes(&mut self, surface: &Surface) -> Result<()> {
        let (earlier, jumps) = self.jumped.clone();
        // From the back, so that a new anchor does not renumber those still to do.
        self.edit(surface, |drawing| {
            jumps.iter().rev().try_for_each(|&at| drawing.keep_route(surface, &earlier, at).map(drop))
        })
    }

    /// Takes back the last step, if there is one.
    pub fn undo(&mut self, surface: &Surface) -> bool {
        self.travel(surface, History::undo, History::redo)
    }

    /// Repeats the last step taken back, if there is one.
    pub fn redo(&mut self, surface: &Surface) -> bool {
        self.travel(surface, History::redo, History::undo)
    }

    fn travel(&mut self, surface: &Surface, step: fn(&mut History) -> bool, back: fn(&mut History) -> bool) -> bool {
        self.jumped = Default::default();
        if !step(&mut self.history) {
            return false;
        }
        // Tracing can be cancelled, so the step is only taken for good after that.
        let drawing = self.drawing().clone();
        back(&mut self.history);
        self.traced = self.traced.updated(surface, &drawing);
        step(&mut self.history)
    }
}
