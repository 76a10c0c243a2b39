//! Style sheets, as a list of rules.

use std::rc::Rc;

use cssparser::{Delimiter, ParseError, Parser, Token};
use rustc_hash::FxHashMap;

use super::matching::{self, Selector};
use super::value::{self, Value};
use super::{Warnings, conditions, properties};

/// At-rules that change no ink by themselves. A missing font and an animation have their own warnings.
const HARMLESS: [&str; 7] =
    ["charset", "namespace", "font-face", "keyframes", "page", "counter-style", "font-feature-values"];

pub struct Declaration {
    pub name: String,
    pub values: Vec<Value>,
    pub is_important: bool,
}

pub struct Rule {
    pub selector: Selector,
    /// Later layers win, and what is in none has the last.
    pub layer: usize,
    pub declarations: Rc<[Declaration]>,
}

#[derive(Default)]
pub struct Sheet {
    pub rules: Vec<Rule>,
    /// The indices of the rules that need an id or a class. The others are under no name.
    pub by_key: FxHashMap<String, Vec<usize>>,
    layers: Vec<String>,
}

impl Sheet {
    pub fn add(&mut self, css: &str, warnings: &mut Warnings) {
        self.add_rules(&mut Parser::new(css), usize::MAX, warnings);
    }

    fn add_rules(&mut self, input: &mut Parser, layer: usize, warnings: &mut Warnings) {
        while !input.is_exhausted() {
            if input
                .try_parse(|own| {
                    own.next().ok().filter(|own| matches!(own, Token::CDO | Token::CDC)).map(drop).ok_or(())
                })
                .is_ok()
            {
                continue;
            }
            let keyword = input.try_parse(|own| match own.next() {
                Ok(Token::AtKeyword(name)) => Ok(name.to_ascii_lowercase()),
                _ => Err(()),
            });
            let ends =
                Delimiter::CurlyBracketBlock | if keyword.is_ok() { Delimiter::Semicolon } else { Delimiter::None };
            let start = input.position();
            let values =
                input.parse_until_before(ends, |own| Ok::<_, ParseError<()>>(value::read(own))).unwrap_or_default();
            let prelude = input.slice_from(start).trim();
            let has_block = matches!(input.next(), Ok(Token::CurlyBracketBlock));
            let inner_layer = keyword.as_deref().ok().map(|keyword| self.at_rule(keyword, &values, layer, warnings));
            if has_block {
                _ = input.parse_nested_block(|block| {
                    match inner_layer {
                        Some(Some(layer)) => self.add_rules(block, layer, warnings),
                        Some(None) => {}
                        None => self.add_rule(prelude, block, layer, warnings),
                    }
                    Ok::<_, ParseError<()>>(())
                });
            }
        }
    }

    /// The layer of the rules in its block, if they apply.
    fn at_rule(&mut self, keyword: &str, prelude: &[Value], layer: usize, warnings: &mut Warnings) -> Option<usize> {
        let applies = match keyword {
            "layer" => return value::listed(prelude).map(|name| self.layer(value::spelt(name))).last(),
            "media" => conditions::media(prelude),
            "supports" => conditions::supports(prelude),
            _ if HARMLESS.iter().any(|own| keyword.ends_with(own)) => Some(false),
            _ => None,
        };
        if applies.is_none() {
            warnings.skipped("the CSS rule", &format!("@{keyword} {}", value::spelt(prelude)));
        }
        applies?.then_some(layer)
    }

    fn layer(&mut self, name: String) -> usize {
        self.layers.iter().position(|own| *own == name && !name.is_empty()).unwrap_or_else(|| {
            self.layers.push(name);
            self.layers.len() - 1
        })
    }

    fn add_rule(&mut self, selectors: &str, block: &mut Parser, layer: usize, warnings: &mut Warnings) {
        let declarations: Rc<[Declaration]> = declarations(block, warnings).into();
        let Some(parsed) = matching::parse(selectors) else {
            let matters = |own: &Declaration| {
                properties::Property::named(&own.name).is_some() || !properties::is_harmless(&own.name, &own.values)
            };
            if declarations.iter().any(matters) {
                warnings.skipped("the CSS selector", selectors);
            }
            return;
        };
        for selector in parsed {
            self.by_key.entry(matching::key(&selector).unwrap_or_default().into()).or_default().push(self.rules.len());
            self.rules.push(Rule { selector, layer, declarations: declarations.clone() });
        }
    }
}

/// Those of a rule's block or of a `style` attribute.
pub fn declarations(input: &mut Parser, warnings: &mut Warnings) -> Vec<Declaration> {
    let mut all = Vec::new();
    while !input.is_exhausted() {
        let start = input.position();
        let ends = Delimiter::Semicolon | Delimiter::CurlyBracketBlock;
        let mut values =
            input.parse_until_before(ends, |own| Ok::<_, ParseError<()>>(value::read(own))).unwrap_or_default();
        let text = input.slice_from(start).trim();
        if matches!(input.next(), Ok(Token::CurlyBracketBlock)) {
            warnings.skipped("the nested CSS rule", text);
            continue;
        }
        let is_important = matches!(&values[..], [.., Value::Sign('!'), last] if last.is("important"));
        values.truncate(values.len() - 2 * usize::from(is_important));
        match &values[..] {
            [Value::Word(name), Value::Sign(':'), rest @ ..] => {
                let name = if name.starts_with("--") { name.clone() } else { name.to_ascii_lowercase() };
                all.push(Declaration { name, values: rest.to_vec(), is_important });
            }
            [] => {}
            _ => warnings.skipped("the CSS declaration", text),
        }
    }
    all
}
