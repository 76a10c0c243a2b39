//! The value that each property has on an element.

use std::collections::BTreeMap;
use std::rc::Rc;

use usvg::roxmltree::Node;

use super::Warnings;
use super::matching::Matcher;
use super::properties::{Property, is_harmless, longhands};
use super::sheet::{Declaration, Sheet, declarations};
use super::value::{self, Value};
use super::variables::Variables;

/// What an element hands down, beside what `usvg` sees to.
#[derive(Clone, Default)]
pub struct Heritage {
    pub variables: Rc<Variables>,
    /// Whether only the dark colour scheme is allowed.
    pub is_dark: bool,
}

/// Values as `usvg` reads them, by their properties.
pub type Style = BTreeMap<&'static str, String>;

pub struct Cascade<'a, 'input> {
    pub sheet: &'a Sheet,
    pub matcher: Matcher<'a, 'input>,
    pub has_text: bool,
}

impl<'a, 'input> Cascade<'a, 'input> {
    /// Also makes `heritage` the element's own.
    pub fn style(&mut self, node: Node<'a, 'input>, heritage: &mut Heritage, warnings: &mut Warnings) -> Style {
        let inline = declarations(&mut cssparser::Parser::new(node.attribute("style").unwrap_or_default()), warnings);
        let attributes =
            node.attributes().filter(|own| own.namespace().is_none() && Property::of_attribute(own.name()).is_some());
        let attributes: Vec<Declaration> = attributes
            .map(|own| Declaration { name: own.name().into(), values: value::parse(own.value()), is_important: false })
            .collect();
        let mut ranked: Vec<&Declaration> = attributes.iter().chain(self.matched(node)).chain(&inline).collect();
        ranked.sort_by_key(|declaration| declaration.is_important);

        let (variables, ranked): (Vec<_>, Vec<_>) = ranked.into_iter().partition(|own| own.name.starts_with("--"));
        if !variables.is_empty() {
            let declared = variables.iter().map(|own| (&*own.name, &*own.values)).collect();
            heritage.variables = heritage.variables.with(&declared, warnings).into();
        }
        if let Some(Declaration { values, .. }) = ranked.iter().rfind(|own| own.name == "color-scheme") {
            heritage.is_dark = values.iter().any(|own| own.is("dark")) && !values.iter().any(|own| own.is("light"));
        }
        let mut style = Style::new();
        for declaration in ranked.into_iter().rev() {
            self.apply(declaration, heritage, &mut style, warnings);
        }
        style
    }

    /// Those of the sheet, the weakest first.
    fn matched(&mut self, node: Node<'a, 'input>) -> Vec<&'a Declaration> {
        let sheet = self.sheet;
        let classes = node.attribute("class").unwrap_or_default().split_ascii_whitespace();
        let keys = classes.chain(node.attribute("id")).chain([""]);
        let mut rules: Vec<usize> = keys.filter_map(|key| sheet.by_key.get(key)).flatten().copied().collect();
        rules.retain(|&index| self.matcher.matches(&sheet.rules[index].selector, node));
        rules.sort_unstable_by_key(|&index| {
            (sheet.rules[index].layer, sheet.rules[index].selector.specificity(), index)
        });
        rules.into_iter().flat_map(move |index| sheet.rules[index].declarations.iter()).collect()
    }

    /// Unless a stronger declaration has set its property. One that cannot be read leaves it to a weaker one.
    fn apply(
        &self,
        Declaration { name, values, .. }: &Declaration,
        heritage: &Heritage,
        style: &mut Style,
        warnings: &mut Warnings,
    ) {
        let property = Property::named(name);
        if property.is_some_and(|own| style.contains_key(own.name)) {
            return;
        }
        let has_variables = values.iter().any(Value::has_variable);
        let substituted = has_variables.then(|| heritage.variables.substituted(values, warnings).unwrap_or_default());
        let actual = substituted.as_deref().unwrap_or(values);
        let mut set = |property: Property, values: &[Value]| {
            let plain = property.plain(values, heritage.is_dark, self.has_text)?;
            style.entry(property.name).or_insert(plain);
            Some(())
        };
        let outcome = match (property, longhands(name, actual)) {
            (Some(property), _) => set(property, actual),
            (None, Some(all)) => all.iter().try_for_each(|(name, values)| set(Property::named(name)?, values)),
            (None, None) => is_harmless(name, values).then_some(()),
        };
        if outcome.is_some() || values.is_empty() {
            return;
        }
        warnings.skipped("the CSS declaration", &format!("{name}: {}", value::spelt(values)));
        // By the time that its variables are known, it has already won.
        if let Some(property) = property.filter(|_| has_variables) {
            style.insert(property.name, property.unset().into());
        }
    }
}
