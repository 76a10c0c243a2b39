//! A 3MF file's parts, and the tags in them.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{Cursor, Read};

use quick_xml::events::{BytesStart, Event};

use crate::error::Parsed;
use crate::text;

const MAX_PART_BYTES: u64 = 16 << 30;
/// Real models compress about tenfold.
const MAX_COMPRESSION: u64 = 500;
/// What all parts together may unpack to, however small the archive.
const ALLOWANCE: u64 = 64 << 20;

pub struct Archive<'a> {
    zip: zip::ZipArchive<Cursor<&'a [u8]>>,
    /// By the key of each part: its index, and its name as it is written.
    pub parts: BTreeMap<String, (usize, String)>,
    /// The bytes that may still be unpacked.
    left: u64,
    /// The keys of the parts that have been read.
    pub read: BTreeSet<String>,
}

/// Names of parts are the same whatever their case and escapes.
pub fn key(name: &str) -> String {
    percent_encoding::percent_decode_str(name.trim_start_matches('/')).decode_utf8_lossy().to_lowercase()
}

impl<'a> Archive<'a> {
    pub fn new(bytes: &'a [u8]) -> Parsed<Self> {
        let mut zip = zip::ZipArchive::new(Cursor::new(bytes))
            .map_err(|cause| format!("the file is truncated or is no 3MF archive: {cause}"))?;
        let mut parts = BTreeMap::new();
        for index in 0..zip.len() {
            if let Ok(entry) = zip.by_index_raw(index) {
                let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
                parts.entry(key(&name)).or_insert((index, name));
            }
        }
        Ok(Self {
            zip,
            parts,
            read: BTreeSet::new(),
            left: ALLOWANCE + (bytes.len() as u64).saturating_mul(MAX_COMPRESSION),
        })
    }

    pub fn has(&self, name: &str) -> bool {
        self.parts.contains_key(&key(name))
    }

    pub fn bytes(&mut self, name: &str) -> Parsed<Vec<u8>> {
        let &(index, _) = self.parts.get(&key(name)).ok_or_else(|| format!("the archive has no part {name}"))?;
        let entry = self.zip.by_index(index).map_err(|cause| format!("{name}: {cause}"))?;
        let size = entry.size();
        if size > MAX_PART_BYTES.min(self.left) {
            return Err(format!("{name} unpacks to {size} bytes, which is past the limit"));
        }
        self.left -= size;
        self.read.insert(key(name));
        bsurf::stored::check_memory(usize::try_from(size).unwrap_or(usize::MAX), 3)?;
        let mut bytes = Vec::new();
        entry.take(size + 1).read_to_end(&mut bytes).map_err(|cause| format!("{name}: {cause}"))?;
        Ok(bytes)
    }

    pub fn text(&mut self, name: &str) -> Parsed<String> {
        Ok(String::from_utf8_lossy(&text::decode(&self.bytes(name)?)).into_owned())
    }
}

pub struct Tag<'a> {
    start: &'a BytesStart<'a>,
    /// The number of elements that it is in.
    pub depth: usize,
    /// The document from its start on.
    from: &'a str,
    /// The document after it, if it has content.
    after: &'a str,
}

pub fn for_each_tag(xml: &str, mut visit: impl FnMut(&str, &Tag) -> Parsed<()>) -> Parsed<()> {
    let mut reader = quick_xml::Reader::from_str(xml);
    let mut depth = 0_usize;
    loop {
        let from = xml.get(reader.buffer_position() as usize..).unwrap_or_default();
        let event = reader.read_event().map_err(|cause| format!("the XML is broken: {cause}"))?;
        match &event {
            Event::Start(start) => {
                let after = xml.get(reader.buffer_position() as usize..).unwrap_or_default();
                visit(start.local_name().into_inner(), &Tag { start, depth, from, after })?;
                depth += 1;
            }
            Event::Empty(start) => visit(start.local_name().into_inner(), &Tag { start, depth, from, after: "" })?,
            Event::End(_) => depth = depth.saturating_sub(1),
            Event::Eof if depth > 0 => return Err("the model is truncated".into()),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

fn unescaped(text: Cow<str>) -> Cow<str> {
    match text.contains('&').then(|| quick_xml::escape::unescape(&text)) {
        Some(Ok(plain)) => plain.into_owned().into(),
        _ => text,
    }
}

impl Tag<'_> {
    /// Their names with any prefix, and their values.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, Cow<'_, str>)> {
        let mut attributes = self.start.attributes();
        attributes.with_checks(false);
        attributes.map_while(Result::ok).map(|own| (own.key.into_inner(), unescaped(own.value)))
    }

    /// Whatever its prefix.
    pub fn get(&self, name: &str) -> Option<Cow<'_, str>> {
        self.attributes().find(|(own, _)| own.rsplit(':').next() == Some(name)).map(|(_, value)| value)
    }

    pub fn string(&self, name: &str) -> String {
        self.get(name).unwrap_or_default().into_owned()
    }

    pub fn index(&self, name: &str) -> Option<u32> {
        self.get(name)?.trim().parse().ok()
    }

    pub fn number<T: std::str::FromStr>(&self, name: &str) -> Parsed<T> {
        let value = self.get(name).unwrap_or_default();
        value.trim().parse().map_err(|_| format!("{name}={} is not a valid number", text::quoted(value.as_bytes())))
    }

    /// The XML of the whole element.
    pub fn outer(&self) -> &str {
        let mut reader = quick_xml::Reader::from_str(self.from);
        if let Ok(Event::Start(start)) = reader.read_event() {
            _ = reader.read_to_end(start.name());
        }
        self.from.get(..reader.buffer_position() as usize).unwrap_or_default()
    }

    pub fn text(&self) -> String {
        if let Some((text, _)) = self.after.strip_prefix("<![CDATA[").and_then(|rest| rest.split_once("]]>")) {
            return text.into();
        }
        unescaped(self.after.split('<').next().unwrap_or_default().into()).into_owned()
    }
}
