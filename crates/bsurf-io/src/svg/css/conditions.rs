//! The conditions of `@media` and `@supports`, for a colour screen in its light scheme.

use super::properties::Property;
use super::value::Value::{self, Function, Sign, Word};
use super::value::listed;

/// `None` if it depends on something else, such as the size of the window.
pub fn media(queries: &[Value]) -> Option<bool> {
    let feature = |values: &[Value]| match values {
        [kind] if kind.is("all") || kind.is("screen") || kind.is("color") => Some(true),
        [kind] if kind.is("print") || kind.is("speech") => Some(false),
        [name, Sign(':'), wanted] if name.is("prefers-color-scheme") => Some(wanted.is("light")),
        [name, Sign(':'), wanted] if name.is("forced-colors") => Some(wanted.is("none")),
        [Word(name), Sign(':'), wanted] if name.starts_with("prefers-") => Some(wanted.is("no-preference")),
        _ => None,
    };
    if queries.is_empty() { Some(true) } else { any(listed(queries).map(|query| holds(query, &feature))) }
}

/// `None` if it asks for something that a browser may support and that is not understood here.
pub fn supports(condition: &[Value]) -> Option<bool> {
    holds(condition, &|values| match values {
        [Word(name), Sign(':'), value @ ..] => {
            Property::named(&name.to_ascii_lowercase())?.plain(value, false, false).map(|_| true)
        }
        _ => None,
    })
}

fn any(terms: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let terms: Vec<_> = terms.collect();
    if terms.contains(&Some(true)) { Some(true) } else { (!terms.contains(&None)).then_some(false) }
}

fn holds(condition: &[Value], feature: &dyn Fn(&[Value]) -> Option<bool>) -> Option<bool> {
    let (is_negated, condition) = match condition {
        [first, rest @ ..] if first.is("not") || first.is("only") => (first.is("not"), rest),
        _ => (false, condition),
    };
    let term = |values: &[Value]| match values {
        [Function(name, inside)] if name.is_empty() => holds(inside, feature),
        _ => feature(values),
    };
    let not = |truth: Option<bool>| truth.map(|own| !own);
    let all = |values: &[Value]| not(any(values.split(|own| own.is("and")).map(|own| not(term(own)))));
    any(condition.split(|own| own.is("or")).map(all)).map(|own| own != is_negated)
}
