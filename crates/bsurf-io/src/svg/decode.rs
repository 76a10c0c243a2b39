//! From the bytes of an SVG file to its text.

use std::io::Read;

use encoding_rs::{Encoding, UTF_8};

use crate::error::Parsed;
use crate::text;

const MAX_INFLATED: u64 = 256 << 20;

pub(super) fn decode(bytes: &[u8]) -> Parsed<String> {
    let inflated;
    let bytes = if bytes.starts_with(&[0x1f, 0x8b]) {
        inflated = inflate(bytes)?;
        &inflated
    } else {
        bytes
    };
    let bytes = text::decode(bytes);
    let legacy = declared_encoding(&bytes).filter(|&encoding| encoding.output_encoding() != UTF_8);
    match (std::str::from_utf8(&bytes), legacy) {
        // Editors save as UTF-8 and leave the declaration, and legacy text is hardly ever valid UTF-8.
        (Ok(text), _) if legacy.is_none() || !text.is_ascii() => Ok(text.into()),
        (_, Some(encoding)) => (encoding.decode_without_bom_handling_and_without_replacement(&bytes))
            .map(Into::into)
            .ok_or_else(|| format!("the text is not {}, as the file says it is", encoding.name())),
        (text, None) => text.map(Into::into).map_err(|failure| {
            format!("byte {} is not UTF-8, and no other known encoding is declared", failure.valid_up_to())
        }),
    }
}

fn inflate(bytes: &[u8]) -> Parsed<Vec<u8>> {
    let mut inflated = Vec::new();
    let mut reader = flate2::read::GzDecoder::new(bytes).take(MAX_INFLATED + 1);
    reader.read_to_end(&mut inflated).map_err(|cause| format!("the compressed data is damaged: {cause}"))?;
    if inflated.len() as u64 > MAX_INFLATED {
        return Err(format!("it inflates past the limit of {} MB", MAX_INFLATED >> 20));
    }
    Ok(inflated)
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]);
    let (declaration, _) = head.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    let (_, rest) = declaration.split_once("encoding")?;
    Encoding::for_label(rest.split(['"', '\'']).nth(1)?.as_bytes())
}
