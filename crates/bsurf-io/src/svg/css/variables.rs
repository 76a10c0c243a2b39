//! CSS variables.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::Warnings;
use super::value::Value::{self, Function, Sign, Word};

/// The most pieces that one value may grow to. This stops variables that name each other too.
const MAX_PIECES: usize = 10_000;
const MAX_DEPTH: usize = 64;

/// Those that an element has.
#[derive(Clone, Default)]
pub struct Variables {
    /// Without variables of their own.
    values: BTreeMap<String, Rc<[Value]>>,
    /// Those that differ between the places where the element is used.
    unsure: BTreeSet<String>,
}

impl Variables {
    /// With an element's own, which may name each other.
    pub fn with(&self, declared: &BTreeMap<&str, &[Value]>, warnings: &mut Warnings) -> Self {
        let mut all = self.clone();
        for (&name, values) in declared {
            let mut lookup = Lookup { inherited: self, declared, left: MAX_PIECES, warnings };
            all.unsure.remove(name);
            match lookup.substituted(values, 0) {
                Some(values) => all.values.insert(name.into(), values.into()),
                None => all.values.remove(name),
            };
        }
        all
    }

    /// Those of the first of the places where an element shows.
    pub fn shared(places: &[Rc<Self>]) -> Self {
        let mut shared = places.first().map(|own| Self::clone(own)).unwrap_or_default();
        let names: BTreeSet<&String> = places.iter().flat_map(|place| place.values.keys()).collect();
        let differs = |name: &&String| places.iter().any(|place| place.values.get(*name) != shared.values.get(*name));
        let unsure: Vec<String> = names.into_iter().filter(differs).cloned().collect();
        shared.unsure.extend(unsure);
        shared
    }

    /// `None` if one has no value and no fallback.
    pub fn substituted(&self, values: &[Value], warnings: &mut Warnings) -> Option<Vec<Value>> {
        Lookup { inherited: self, declared: &BTreeMap::new(), left: MAX_PIECES, warnings }.substituted(values, 0)
    }
}

struct Lookup<'a> {
    inherited: &'a Variables,
    declared: &'a BTreeMap<&'a str, &'a [Value]>,
    left: usize,
    warnings: &'a mut Warnings,
}

impl Lookup<'_> {
    fn substituted(&mut self, values: &[Value], depth: usize) -> Option<Vec<Value>> {
        self.left = self.left.checked_sub(values.len()).filter(|_| depth < MAX_DEPTH)?;
        let mut result = Vec::new();
        for value in values {
            match value {
                Function(name, inside) if name == "var" => result.extend(self.variable(inside, depth + 1)?),
                Function(name, inside) => result.push(Function(name.clone(), self.substituted(inside, depth + 1)?)),
                other => result.push(other.clone()),
            }
        }
        Some(result)
    }

    fn variable(&mut self, arguments: &[Value], depth: usize) -> Option<Vec<Value>> {
        let [Word(name), rest @ ..] = arguments else { return None };
        if self.inherited.unsure.contains(name) && !self.declared.contains_key(&**name) {
            self.warnings.add(format!("the CSS variable {name} has several values, and the first was used"));
        }
        let known = self.declared.get(&**name).copied().or(self.inherited.values.get(name).map(|own| &**own));
        known
            .and_then(|own| self.substituted(own, depth))
            .or_else(|| self.substituted(rest.strip_prefix(&[Sign(',')])?, depth))
    }
}
