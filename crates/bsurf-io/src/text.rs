//! Text as people save it: any Unicode encoding, any line ending.

use std::borrow::Cow;

use serde_json::Value;

use crate::error::Parsed;
use bsurf::stored::checkpoint;

/// The text as UTF-8 with no byte-order mark. Bytes of a legacy code page pass through.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, [u8]> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
        char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect::<String>().into_bytes()
    };
    let utf32 = |bytes: &[u8], unit: fn([u8; 4]) -> u32| {
        bytes.as_chunks().0.iter().filter_map(|&word| char::from_u32(unit(word))).collect::<String>().into_bytes()
    };
    match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => decode(rest.strip_prefix(b"\xef\xbb\xbf").unwrap_or(rest)),
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes).into(),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, u32::from_be_bytes).into(),
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes).into(),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes).into(),
        [1..128, 0, 1..128, 0, ..] => utf16(bytes, u16::from_le_bytes).into(),
        [0, 1..128, 0, 1..128, ..] => utf16(bytes, u16::from_be_bytes).into(),
        _ => bytes.into(),
    }
}

pub(crate) fn json<T: serde::de::DeserializeOwned>(bytes: &[u8]) -> Parsed<T> {
    let text = decode(bytes);
    if text.trim_ascii().is_empty() {
        return Err("the file is empty".into());
    }
    let again = |error: serde_json::Error| {
        let value = error.is_data().then(|| serde_json::from_slice(&text).ok()).flatten();
        value.and_then(|value| T::deserialize(with_whole_numbers(value)).ok()).ok_or(error)
    };
    serde_json::from_slice(&text).or_else(again).map_err(|error| match error.classify() {
        serde_json::error::Category::Eof => format!("the JSON is truncated: {error}"),
        serde_json::error::Category::Data => error.to_string(),
        _ if [&b"NaN"[..], b"Infinity"].iter().any(|word| text.windows(word.len()).any(|part| part == *word)) => {
            format!("this is not valid JSON, which cannot hold numbers that are not finite: {error}")
        }
        _ => format!("this is not valid JSON: {error}"),
    })
}

/// JSON has one kind of number, and many programs write 2 as `2.0`.
pub(crate) fn with_whole_numbers(value: Value) -> Value {
    match value {
        Value::Number(number) => {
            let whole = number.as_f64().filter(|own| own.is_sign_positive()).and_then(|own| as_index(own).ok());
            whole.map_or(number.into(), Value::from)
        }
        Value::Array(items) => items.into_iter().map(with_whole_numbers).collect(),
        Value::Object(fields) => fields.into_iter().map(|(key, own)| (key, with_whole_numbers(own))).collect(),
        other => other,
    }
}

/// A word as it can be shown in a message.
pub(crate) fn quoted(word: &[u8]) -> String {
    format!("\"{}\"", String::from_utf8_lossy(&word[..word.len().min(40)]).escape_debug())
}

/// Reads words and numbers, skipping `#` comments and joining lines that end in a backslash.
pub(crate) struct Words<'a> {
    text: &'a [u8],
    at: usize,
}

impl<'a> Words<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, at: 0 }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    /// The next word on this line.
    pub fn on_line(&mut self) -> Option<&'a [u8]> {
        loop {
            match self.rest() {
                [] | [b'\n' | b'\r' | b'#', ..] => return None,
                [b'\\', b'\r', b'\n', ..] => self.at += 3,
                // The second is a no-break space, which text copied from a web page has.
                [b'\\', b'\n' | b'\r', ..] | [0xc2, 0xa0, ..] => self.at += 2,
                [..=b' ', ..] => self.at += 1,
                rest => {
                    let ends = |(index, &byte): (usize, &u8)| {
                        byte <= b' '
                            || byte == b'#'
                            || matches!(rest[index..], [0xc2, 0xa0, ..] | [b'\\', b'\n' | b'\r', ..])
                    };
                    let length = rest.iter().enumerate().position(ends).unwrap_or(rest.len());
                    self.at += length;
                    return Some(&rest[..length]);
                }
            }
        }
    }

    /// The rest of this line, in which `#` starts a comment only after a space.
    pub fn name(&mut self) -> String {
        let start = self.at;
        self.skip_line();
        let line = String::from_utf8_lossy(&self.text[start..self.at]);
        line.split(" # ").next().unwrap_or_default().replace(char::is_control, " ").trim().into()
    }

    /// Three numbers, if this line has as many more.
    pub fn three_more(&mut self) -> Option<glam::Vec3> {
        let mut number = || fast_float2::parse(self.on_line()?).ok();
        Some(glam::Vec3::new(number()?, number()?, number()?))
    }

    /// Goes to the end of this line.
    pub fn skip_line(&mut self) {
        checkpoint();
        self.at += self.rest().iter().position(|&byte| byte == b'\n' || byte == b'\r').unwrap_or(self.rest().len());
    }

    /// The next word on this line or a later one.
    pub fn anywhere(&mut self) -> Option<&'a [u8]> {
        loop {
            if let Some(word) = self.on_line() {
                return Some(word);
            }
            self.skip_line();
            self.rest().first()?;
            self.at += 1;
        }
    }

    /// The message with the number of the current line.
    pub fn fault(&self, message: impl std::fmt::Display) -> String {
        let count = |end: u8| self.text[..self.at].iter().filter(|&&byte| byte == end).count();
        format!("line {}: {message}", count(b'\n').max(count(b'\r')) + 1)
    }

    pub fn parse_number(&self, word: Option<&[u8]>) -> Parsed<f64> {
        let Some(word) = word else {
            let at_end = self.rest().trim_ascii().is_empty();
            return Err(self.fault(if at_end {
                "the file is truncated: a number is missing"
            } else {
                "a number is missing"
            }));
        };
        fast_float2::parse(word).map_err(|_| {
            let hint =
                if word.contains(&b',') { "; write decimals with a point and put spaces between numbers" } else { "" };
            self.fault(format!("{} is not a number{hint}", quoted(word)))
        })
    }

    pub fn number(&mut self) -> Parsed<f64> {
        let word = self.anywhere();
        self.parse_number(word)
    }

    pub fn number_on_line(&mut self) -> Parsed<f64> {
        let word = self.on_line();
        self.parse_number(word)
    }

    /// Three finite numbers on this line.
    pub fn position(&mut self) -> Parsed<[f64; 3]> {
        checkpoint();
        let position = [self.number_on_line()?, self.number_on_line()?, self.number_on_line()?];
        if position.iter().all(|x| x.is_finite()) {
            Ok(position)
        } else {
            Err(self.fault("a coordinate is not finite"))
        }
    }

    /// A count or an index.
    pub fn whole(&mut self) -> Parsed<u32> {
        let value = self.number()?;
        as_index(value).map_err(|cause| self.fault(cause))
    }
}

pub(crate) fn as_index(value: f64) -> Parsed<u32> {
    if f64::from(value as u32) == value {
        Ok(value as u32)
    } else {
        Err(format!("{value} is out of range for a count or an index"))
    }
}
