//! A change of the drawing, which is made off the window's thread.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use bsurf::stored::Lie;
use bsurf::{AnchorRef, Art, Distortion, Drawing, Shape, ShapeId, Surface, Symmetry, Topic, Warning};
use bsurf_io::job::Wrapped;

use super::{Logo, Selection, State, Step};
use crate::scene::Prepared;

type Change = Box<dyn FnOnce(&Surface, &mut Work) -> bsurf_io::Result<()> + Send>;

pub struct Edit {
    pub step: Step,
    pub manner: Manner,
    change: Change,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Manner {
    Firm,
    /// In the middle of a drag, where a place that does not work is only passed over.
    Dragged,
    /// It only shows what a click would do, as a cursor does, and never enters the drawing.
    Glimpse,
}

impl Edit {
    /// A step of its own.
    pub fn new(change: impl FnOnce(&Surface, &mut Work) -> bsurf_io::Result<()> + Send + 'static) -> Self {
        Self { step: Step::default(), manner: Manner::Firm, change: Box::new(change) }
    }

    /// Of each selected shape.
    pub fn each(change: impl Fn(&mut Shape) + Send + 'static) -> Self {
        Self::new(move |_, work| {
            Ok(work.shapes.iter().try_for_each(|&own| work.drawing.shape_mut(own).map(&change))?)
        })
    }

    /// Of the drawing's own settings.
    pub fn settings(change: impl FnOnce(&mut Drawing) + Send + 'static) -> Self {
        Self::new(|_, work| {
            change(&mut work.drawing);
            Ok(())
        })
    }

    pub fn in_step(self, step: Step) -> Self {
        Self { step, ..self }
    }

    pub fn dragged(self, step: Step) -> Self {
        Self { step, manner: Manner::Dragged, ..self }
    }

    pub fn glimpse(self) -> Self {
        Self { manner: Manner::Glimpse, ..self }
    }

    pub(super) fn apply(self, before: &State) -> bsurf_io::Result<Applied> {
        let mut work = Work {
            prepared: before.prepared.clone(),
            drawing: before.drawing.clone(),
            shapes: before.selection.shapes.iter().copied().collect(),
            anchors: before.selection.anchors.clone(),
            symmetry: before.symmetry,
            logos: before.logos.clone(),
            selected: None,
            warnings: Vec::new(),
            distortion: None,
        };
        (self.change)(&before.prepared.model.surface().with_exactness(before.drawing.exact), &mut work)?;
        Ok(work.finish(before))
    }
}

/// What an edit changes, and what it has to tell.
pub struct Work {
    pub prepared: Prepared,
    pub drawing: Drawing,
    /// Those that were selected before. They stay so, wherever they go, unless others are selected.
    pub shapes: Vec<usize>,
    pub anchors: BTreeSet<AnchorRef>,
    pub symmetry: Option<Symmetry>,
    pub logos: Vec<(ShapeId, Arc<Logo>)>,
    selected: Option<Selection>,
    /// One that names no shape is only said once.
    pub warnings: Vec<Warning>,
    distortion: Option<Distortion>,
}

pub(super) struct Applied {
    pub state: State,
    pub messages: Vec<String>,
    /// How well art lies, if the edit laid any.
    pub distortion: Option<Distortion>,
}

impl Work {
    /// By the indices that the drawing has at the end.
    pub fn select(&mut self, selection: Selection) {
        self.selected = Some(selection);
    }

    /// Tells how art lies that begins with this shape.
    pub fn laid(&mut self, shape: usize, distortion: Distortion) {
        self.warnings.extend(distortion.typed_warnings().into_iter().map(|warning| warning.of_shape(shape)));
        self.distortion = Some(distortion);
    }

    /// Lays the selection anew, or `other` art in its place, and selects the result.
    pub fn lay_anew(&mut self, surface: &Surface, lie: &Lie, other: Option<&Art>) -> bsurf_io::Result<()> {
        let (shapes, distortion) = lie.apply(surface, &mut self.drawing, &self.shapes, other)?;
        self.laid(shapes.start, distortion);
        self.select(Selection::of(shapes));
        Ok(())
    }

    /// Takes the shapes that were just laid to be this logo.
    pub fn remember(&mut self, logo: Arc<Logo>) -> bsurf_io::Result<()> {
        let first = self.selected.as_ref().and_then(|own| own.shapes.first().copied()).unwrap_or(0);
        let id = self.drawing.shape(first)?.id();
        self.logos.retain(|(other, _)| *other != id);
        self.logos.push((id, logo));
        Ok(())
    }

    /// Takes up what a job has placed or set anew, and selects that.
    pub fn wrapped(&mut self, Wrapped { shapes, distortion, warnings, .. }: Wrapped) {
        self.warnings.extend(warnings);
        self.distortion = Some(distortion);
        self.select(Selection::of(shapes));
    }

    /// Selects shapes that were just added, and gives them the symmetry of new shapes.
    pub fn adopt(&mut self, shapes: std::ops::Range<usize>) -> bsurf::Result<()> {
        self.select(Selection::of(shapes.clone()));
        shapes.into_iter().try_for_each(|index| self.drawing.shape_mut(index).map(|own| own.symmetry = self.symmetry))
    }

    fn finish(self, before: &State) -> Applied {
        let Self { prepared, drawing, symmetry, mut logos, warnings, distortion, .. } = self;
        let indices: HashMap<ShapeId, usize> = drawing.shapes().map(Shape::id).zip(0..).collect();
        let successor = |index: usize| indices.get(&before.drawing.shape(index).ok()?.id()).copied();
        let mut selection = self.selected.unwrap_or_else(|| Selection {
            shapes: self.shapes.into_iter().filter_map(successor).collect(),
            anchors: self
                .anchors
                .into_iter()
                .filter_map(|at| Some(AnchorRef { shape: successor(at.shape)?, ..at }))
                .collect(),
        });
        selection.shapes.retain(|&index| drawing.shape(index).is_ok_and(|shape| !shape.hidden && !shape.locked));
        selection.anchors.retain(|&at| selection.shapes.contains(&at.shape) && drawing.anchor(at).is_ok());
        logos.retain(|(id, _)| indices.contains_key(id));

        let still_holds = |(id, warning): &&(ShapeId, Warning)| {
            let old = before.drawing.index_of(*id).and_then(|index| before.drawing.shape(index).ok());
            let new = indices.get(id).and_then(|&index| drawing.shape(index).ok());
            old.zip(new).is_some_and(|(old, new)| match warning.code.topic() {
                Topic::Art => old.text() == new.text(),
                _ => std::ptr::eq(old, new) || old.splines == new.splines,
            })
        };
        let mut notes: Vec<_> = before.notes.iter().filter(still_holds).cloned().collect();
        let mut messages = Vec::new();
        for warning in warnings {
            match warning.shape.and_then(|index| drawing.shape(index).ok()) {
                Some(shape) => notes.push((shape.id(), warning)),
                None => messages.push(warning.message),
            }
        }
        Applied { state: State { prepared, drawing, selection, symmetry, notes, logos }, messages, distortion }
    }
}
