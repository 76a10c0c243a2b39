//! The states that undo goes back to.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bsurf::{AnchorRef, Drawing, ShapeId, Symmetry, Warning};

use super::Logo;
use crate::scene::Prepared;

/// One undo step. Edits that share it each start from the state before it, and the last one stands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step(u64);

impl Default for Step {
    /// One that differs from all others.
    fn default() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Relaxed))
    }
}

/// By the indices of the drawing that it goes with.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    pub shapes: BTreeSet<usize>,
    pub anchors: BTreeSet<AnchorRef>,
}

impl Selection {
    pub fn of(shapes: impl IntoIterator<Item = usize>) -> Self {
        Self { shapes: shapes.into_iter().collect(), anchors: BTreeSet::new() }
    }
}

#[derive(Clone)]
pub struct State {
    pub prepared: Prepared,
    pub drawing: Drawing,
    pub selection: Selection,
    /// That of new shapes.
    pub symmetry: Option<Symmetry>,
    /// What was said of shapes when they were read and laid.
    pub notes: Vec<(ShapeId, Warning)>,
    /// The files that art came from, by its first shape.
    pub logos: Vec<(ShapeId, Arc<Logo>)>,
}

impl State {
    pub fn new(prepared: Prepared, drawing: Drawing) -> Self {
        Self {
            prepared,
            drawing,
            selection: Selection::default(),
            symmetry: None,
            notes: Vec::new(),
            logos: Vec::new(),
        }
    }

    /// Whether a file of the one would be a file of the other.
    pub fn is_same_document(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.prepared.model, &other.prepared.model) && self.drawing.is_same(&other.drawing)
    }

    fn is_same(&self, other: &Self) -> bool {
        self.is_same_document(other) && self.symmetry == other.symmetry
    }
}

pub struct History {
    earlier: Vec<State>,
    now: State,
    /// The next to redo is last.
    undone: Vec<State>,
    /// The step that led to now, while it can still be revised, and what could be redone before it.
    open: Option<(Step, Vec<State>)>,
}

impl History {
    pub fn new(state: State) -> Self {
        Self { earlier: Vec::new(), now: state, undone: Vec::new(), open: None }
    }

    pub fn now(&self) -> &State {
        &self.now
    }

    pub fn is_open(&self, step: Step) -> bool {
        self.open.as_ref().is_some_and(|(own, _)| *own == step)
    }

    /// What an edit in this step starts from.
    pub fn before(&self, step: Step) -> &State {
        self.earlier.last().filter(|_| self.is_open(step)).unwrap_or(&self.now)
    }

    /// Makes a state the result of a step. A step that changes nothing leaves no trace.
    pub fn put(&mut self, step: Step, state: State) {
        self.retract(step);
        let before = std::mem::replace(&mut self.now, state);
        if !before.is_same(&self.now) {
            self.earlier.push(before);
            self.open = Some((step, std::mem::take(&mut self.undone)));
        }
    }

    /// Makes it as if a step had never been, if it was the last.
    pub fn retract(&mut self, step: Step) {
        if let Some((_, undone)) = self.open.take_if(|(own, _)| *own == step) {
            self.now = self.earlier.pop().expect("an open step has a state before it");
            self.undone = undone;
        }
    }

    pub fn select(&mut self, selection: Selection) {
        if selection != self.now.selection {
            self.now.selection = selection;
            self.open = None;
        }
    }

    pub fn undo_steps(&self) -> usize {
        self.earlier.len()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    pub fn undo(&mut self) {
        self.open = None;
        self.undone.extend(self.earlier.pop().map(|state| std::mem::replace(&mut self.now, state)));
    }

    pub fn redo(&mut self) {
        self.open = None;
        self.earlier.extend(self.undone.pop().map(|state| std::mem::replace(&mut self.now, state)));
    }
}
