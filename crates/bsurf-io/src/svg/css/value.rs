//! The pieces of a CSS value, and the numbers in them.

use std::fmt::{self, Display};

use cssparser::{ParseError, Parser, Token};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Word(String),
    /// With its unit in lower case, which may be `%` or nothing.
    Number(f64, String),
    Hash(String),
    Text(String),
    Url(String),
    /// Its name is in lower case, and empty for plain parentheses.
    Function(String, Vec<Value>),
    Sign(char),
}

use Value::{Function, Hash, Number, Sign, Text, Url, Word};

/// All that is left of the input.
pub fn read(input: &mut Parser) -> Vec<Value> {
    let mut values = Vec::new();
    while let Ok(token) = input.next().cloned() {
        let mut inside =
            || input.parse_nested_block(|own| Ok::<_, ParseError<()>>(read(own))).unwrap_or(vec![Sign('?')]);
        values.push(match token {
            Token::Ident(word) => Word(word.to_string()),
            Token::Number { value, .. } => Number(value.into(), String::new()),
            Token::Percentage { unit_value, .. } => Number((1e7 * f64::from(unit_value)).round() / 1e5, "%".into()),
            Token::Dimension { value, unit, .. } => Number(value.into(), unit.to_ascii_lowercase()),
            Token::Hash(digits) | Token::IDHash(digits) => Hash(digits.to_string()),
            Token::QuotedString(text) => Text(text.to_string()),
            Token::UnquotedUrl(address) => Url(address.to_string()),
            Token::Function(name) => match (name.to_ascii_lowercase(), inside()) {
                (name, inside) if name == "url" => Url(spelt(&inside).trim_matches('"').into()),
                (name, inside) => Function(name, inside),
            },
            Token::ParenthesisBlock => Function(String::new(), inside()),
            Token::Comma => Sign(','),
            Token::Colon => Sign(':'),
            Token::Delim(sign) => Sign(sign),
            _ => Sign('?'),
        });
    }
    values
}

pub fn parse(text: &str) -> Vec<Value> {
    read(&mut Parser::new(text))
}

pub fn spelt(values: &[Value]) -> String {
    values.iter().map(Value::to_string).collect::<Vec<_>>().join(" ").replace(" ,", ",")
}

/// The parts between commas.
pub fn listed(values: &[Value]) -> impl Iterator<Item = &[Value]> {
    values.split(|value| *value == Sign(','))
}

impl Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Word(word) => write!(out, "{word}"),
            Number(number, unit) => write!(out, "{}{unit}", *number as f32),
            Hash(digits) => write!(out, "#{digits}"),
            Text(text) => write!(out, "\"{text}\""),
            Url(address) => write!(out, "url({address})"),
            Function(name, inside) => write!(out, "{name}({})", spelt(inside)),
            Sign(sign) => write!(out, "{sign}"),
        }
    }
}

/// Pixels in each. The root's font is taken to have the usual size.
const LENGTHS: [(&str, f64); 9] = [
    ("", 1.0),
    ("px", 1.0),
    ("in", 96.0),
    ("cm", 96.0 / 2.54),
    ("mm", 96.0 / 25.4),
    ("q", 24.0 / 25.4),
    ("pt", 96.0 / 72.0),
    ("pc", 16.0),
    ("rem", 16.0),
];
/// Degrees in each.
const ANGLES: [(&str, f64); 4] = [("deg", 1.0), ("grad", 0.9), ("rad", 180.0 / std::f64::consts::PI), ("turn", 360.0)];

impl Value {
    pub fn is(&self, keyword: &str) -> bool {
        matches!(self, Word(word) if word.eq_ignore_ascii_case(keyword))
    }

    pub fn has_variable(&self) -> bool {
        matches!(self, Function(name, inside) if name == "var" || inside.iter().any(Self::has_variable))
    }

    /// A number, or a percentage of one.
    pub fn fraction(&self) -> Option<f64> {
        self.measured(&[("", 1.0), ("%", 0.01)])
    }

    pub fn pixels(&self) -> Option<f64> {
        self.measured(&LENGTHS)
    }

    pub fn degrees(&self) -> Option<f64> {
        self.measured(&ANGLES).or_else(|| self.fraction().filter(|&own| own == 0.0))
    }

    /// As `usvg` reads it, which knows the font's size and the page's.
    pub fn length(&self) -> Option<String> {
        match self {
            Number(_, unit) if ["%", "em", "ex", "mm", "cm", "in", "pt", "pc"].contains(&&**unit) => {
                Some(self.to_string())
            }
            _ => self.pixels().map(|own| own.to_string()),
        }
    }

    fn measured(&self, units: &[(&str, f64)]) -> Option<f64> {
        let number = match self {
            Number(number, unit) => number * units.iter().find(|own| own.0 == unit)?.1,
            Function(name, inside) if name == "calc" || name.is_empty() => calculated(inside, units)?,
            _ => return None,
        };
        Some(number).filter(|own| own.is_finite())
    }
}

fn calculated(values: &[Value], units: &[(&str, f64)]) -> Option<f64> {
    let last = |signs: [char; 2]| values.iter().rposition(|value| signs.map(Sign).contains(value));
    let Some(at) = last(['+', '-']).or_else(|| last(['*', '/'])) else {
        return match values {
            [Number(factor, unit)] if unit.is_empty() => Some(*factor),
            [only] => only.measured(units),
            _ => None,
        };
    };
    /// No real sum is longer, and each term is a level of recursion.
    const MOST_TERMS: usize = 200;
    let left = calculated(values.get(..at).filter(|own| own.len() < MOST_TERMS)?, units)?;
    let right = calculated(&values[at + 1..], units)?;
    Some(match values[at] {
        Sign('+') => left + right,
        Sign('-') => left - right,
        Sign('*') => left * right,
        _ => left / right,
    })
}
