//! Undo and redo.

use super::Drawing;

/// The states of a drawing, with one of them current.
#[derive(Clone, Debug)]
pub struct History {
    states: Vec<Drawing>,
    current: usize,
}

impl History {
    /// A history with nothing to undo.
    pub fn new(drawing: Drawing) -> Self {
        Self { states: vec![drawing], current: 0 }
    }

    /// The current state.
    pub fn drawing(&self) -> &Drawing {
        &self.states[self.current]
    }

    /// Makes a new state current, dropping those that could be redone. An equal state is no step.
    pub fn commit(&mut self, drawing: Drawing) {
        if !drawing.is_same(self.drawing()) {
            self.current += 1;
            self.states.truncate(self.current);
            self.states.push(drawing);
        }
    }

    /// Whether there is an earlier state.
    pub fn can_undo(&self) -> bool {
        self.current > 0
    }

    /// Whether there is an undone state.
    pub fn can_redo(&self) -> bool {
        self.current + 1 < self.states.len()
    }

    /// Goes one state back, if there is one.
    pub fn undo(&mut self) -> bool {
        let possible = self.can_undo();
        self.current -= usize::from(possible);
        possible
    }

    /// Goes one state forward, if there is one.
    pub fn redo(&mut self) -> bool {
        let possible = self.can_redo();
        self.current += usize::from(possible);
        possible
    }
}

impl Drawing {
    /// Equality that does not look inside shapes that the two drawings share.
    pub fn is_same(&self, other: &Self) -> bool {
        self.is_traced_like(other)
            && self.height == other.height
            && self.making == other.making
            && self.shapes.len() == other.shapes.len()
            && self.shapes.iter().zip(&other.shapes).all(|(a, b)| std::sync::Arc::ptr_eq(a, b) || a == b)
    }
}
