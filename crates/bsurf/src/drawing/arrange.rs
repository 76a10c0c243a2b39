//! Edits of the list of shapes.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Range;

use super::Drawing;
use crate::Result;

impl<P: Copy> Drawing<P> {
    /// The indices in paint order, each once.
    pub(super) fn selection(&self, shapes: &[usize]) -> Result<BTreeSet<usize>> {
        shapes.iter().map(|&index| self.shape(index).map(|_| index)).collect()
    }

    /// Removes shapes.
    pub fn remove_shapes(&mut self, shapes: &[usize]) -> Result<()> {
        let (unwanted, mut indices) = (self.selection(shapes)?, 0..);
        self.shapes.retain(|_| indices.next().is_some_and(|index| !unwanted.contains(&index)));
        Ok(())
    }

    /// A drawing of these shapes alone.
    pub fn subset(&self, shapes: &[usize]) -> Result<Self> {
        let shapes = self.selection(shapes)?.into_iter().map(|index| self.shapes[index].clone()).collect();
        Ok(self.with_shapes(shapes))
    }

    /// Puts another drawing's shapes on top, and returns their indices. Outermost groups whose
    /// names are taken get new ones.
    pub fn append(&mut self, other: &Self) -> Range<usize> {
        let (first, mut renamed) = (self.shapes.len(), HashMap::new());
        let mut taken = self.group_names();
        for mut shape in other.shapes().cloned() {
            if let Some(group) = shape.groups.first_mut() {
                let name = renamed.entry(group.clone()).or_insert_with(|| claim(&mut taken, group));
                group.clone_from(name);
            }
            self.add_shape(shape);
        }
        first..self.shapes.len()
    }

    /// Puts copies of shapes on top, and returns their indices.
    pub fn duplicate(&mut self, shapes: &[usize]) -> Result<Range<usize>> {
        Ok(self.append(&self.subset(shapes)?))
    }

    /// Moves shapes to the top of the paint order, or to the bottom, and returns their indices.
    pub fn restack(&mut self, shapes: &[usize], on_top: bool) -> Result<Range<usize>> {
        let moved = self.subset(shapes)?.shapes;
        self.remove_shapes(shapes)?;
        let (first, count) = (if on_top { self.shapes.len() } else { 0 }, moved.len());
        self.shapes.splice(first..first, moved);
        Ok(first..first + count)
    }

    /// Puts shapes in a new outermost group, and returns its name: `name`, numbered if it is taken.
    pub fn group(&mut self, shapes: &[usize], name: &str) -> Result<String> {
        let name = claim(&mut self.group_names(), name);
        for index in self.selection(shapes)? {
            self.shape_mut(index)?.groups.insert(0, name.clone());
        }
        Ok(name)
    }

    /// Takes shapes out of their outermost group.
    pub fn ungroup(&mut self, shapes: &[usize]) -> Result<()> {
        let mut freed = HashMap::new();
        let mut taken = self.group_names();
        for index in self.selection(shapes)? {
            let groups = &mut self.shape_mut(index)?.groups;
            // An inner group that comes to the outside must not merge with a namesake there.
            if let [outer, inner, ..] = &mut groups[..] {
                *inner =
                    freed.entry((outer.clone(), inner.clone())).or_insert_with(|| claim(&mut taken, inner)).clone();
            }
            groups.drain(..groups.len().min(1));
        }
        Ok(())
    }

    fn group_names(&self) -> HashSet<String> {
        self.shapes().filter_map(|shape| shape.groups.first().cloned()).collect()
    }
}

fn claim(taken: &mut HashSet<String>, name: &str) -> String {
    let mut names = std::iter::once(name.to_string()).chain((2..).map(|number| format!("{name} {number}")));
    names.find(|name| taken.insert(name.clone())).expect("numbers do not run out")
}
