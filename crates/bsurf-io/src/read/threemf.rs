//! 3MF, with components in other parts of the archive as slicers save them.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use glam::DAffine3;
use quick_xml::events::{BytesStart, Event};

use super::polygons::{Polygons, check_triangle_count};
use crate::error::Parsed;
use crate::text;

const MAX_PART_BYTES: u64 = 16 << 30;
/// Real models compress about tenfold.
const MAX_COMPRESSION: u64 = 500;
const MAX_NESTING: usize = 64;
const MAX_INSTANCES: usize = 1_000_000;

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;
/// An object's part and id.
type Key = (String, String);

#[derive(Default)]
struct Object {
    positions: Vec<[f64; 3]>,
    triangles: Vec<[u32; 3]>,
    components: Vec<(Key, DAffine3)>,
}

#[derive(Default)]
struct Package {
    objects: HashMap<Key, Object>,
    build: Vec<(Key, DAffine3)>,
    unit: Option<String>,
}

pub(super) fn read(bytes: &[u8]) -> Parsed<Polygons> {
    let mut archive = Archive::new(Cursor::new(bytes))
        .map_err(|cause| format!("the file is truncated or is no 3MF archive: {cause}"))?;
    let mut root = "3d/3dmodel.model".to_string();
    if let Ok(relations) = part(&mut archive, "_rels/.rels") {
        for_each_tag(&relations, |name, tag| {
            if name == "Relationship" && attribute(tag, "Type").is_some_and(|kind| kind.ends_with("/3dmodel")) {
                root = part_name(&attribute(tag, "Target").unwrap_or_default());
            }
            Ok(())
        })?;
    }
    let mut package = Package::default();
    package.parse(&part(&mut archive, &root)?, &root)?;
    let (build, unit) = (std::mem::take(&mut package.build), package.unit.take());

    let mut pending: Vec<_> = build.into_iter().rev().map(|(key, transform)| (key, transform, 0)).collect();
    let (mut parsed, mut instances, mut triangles) = (vec![root], Vec::new(), 0);
    while let Some((key, transform, depth)) = pending.pop() {
        if depth > MAX_NESTING || instances.len() + pending.len() > MAX_INSTANCES {
            return Err(format!("components contain each other, or number more than {MAX_INSTANCES}"));
        }
        if !parsed.contains(&key.0) {
            package.parse(&part(&mut archive, &key.0)?, &key.0)?;
            parsed.push(key.0.clone());
        }
        let object = package.objects.get(&key).ok_or_else(|| format!("object {} is missing", key.1))?;
        triangles += object.triangles.len();
        check_triangle_count(triangles)?;
        pending.extend(object.components.iter().rev().map(|(key, inner)| (key.clone(), transform * *inner, depth + 1)));
        instances.push((key, transform));
    }
    let mut polygons = Polygons::default();
    polygons.unit = unit;
    for (key, transform) in instances {
        polygons.add_instance(&package.objects[&key].positions, &package.objects[&key].triangles, &[], transform)?;
    }
    Ok(polygons)
}

fn part_name(target: &str) -> String {
    percent_encoding::percent_decode_str(target.trim_start_matches('/')).decode_utf8_lossy().to_lowercase()
}

fn part(archive: &mut Archive, name: &str) -> Parsed<String> {
    let index = (0..archive.len()).find(|&index| {
        archive.by_index_raw(index).is_ok_and(|entry| part_name(&String::from_utf8_lossy(entry.name_raw())) == name)
    });
    let index = index.ok_or_else(|| format!("the archive has no part {name}"))?;
    let entry = archive.by_index(index).map_err(|cause| format!("{name}: {cause}"))?;
    let size = entry.size();
    if size > MAX_PART_BYTES.min((1 << 26) + entry.compressed_size().saturating_mul(MAX_COMPRESSION)) {
        return Err(format!("{name} unpacks to {size} bytes, which is past the limit"));
    }
    let mut bytes = Vec::new();
    entry.take(size + 1).read_to_end(&mut bytes).map_err(|cause| format!("{name}: {cause}"))?;
    Ok(String::from_utf8_lossy(&text::decode(&bytes)).into_owned())
}

fn for_each_tag(xml: &str, mut visit: impl FnMut(&str, &BytesStart) -> Parsed<()>) -> Parsed<()> {
    let (mut reader, mut depth) = (quick_xml::Reader::from_str(xml), 0);
    loop {
        let event = reader.read_event().map_err(|cause| format!("the XML is broken: {cause}"))?;
        depth += i64::from(matches!(event, Event::Start(_))) - i64::from(matches!(event, Event::End(_)));
        match event {
            Event::Start(tag) | Event::Empty(tag) => visit(tag.local_name().into_inner(), &tag)?,
            Event::Eof if depth > 0 => return Err("the model is truncated".into()),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

fn attribute<'a>(tag: &'a BytesStart, name: &str) -> Option<std::borrow::Cow<'a, str>> {
    let mut attributes = tag.attributes();
    attributes
        .with_checks(false)
        .flatten()
        .find(|found| found.key.local_name().into_inner() == name)
        .map(|found| found.value)
}

fn three<T: std::str::FromStr>(tag: &BytesStart, names: [&str; 3]) -> Parsed<[T; 3]> {
    let [a, b, c] = names.map(|name| {
        let value = attribute(tag, name).unwrap_or_default();
        value.trim().parse().map_err(|_| format!("{name}=\"{value}\" is not a valid number"))
    });
    Ok([a?, b?, c?])
}

fn reference(tag: &BytesStart, part: &str) -> Parsed<(Key, DAffine3)> {
    let part = attribute(tag, "path").map_or_else(|| part.into(), |path| part_name(&path));
    let key = (part, attribute(tag, "objectid").unwrap_or_default().into_owned());
    let Some(text) = attribute(tag, "transform") else { return Ok((key, DAffine3::IDENTITY)) };
    match text.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>() {
        Ok(numbers) if numbers.len() == 12 => Ok((key, DAffine3::from_cols_slice(&numbers))),
        _ => Err(format!("the transform \"{text}\" is not twelve numbers")),
    }
}

impl Package {
    fn parse(&mut self, xml: &str, part: &str) -> Parsed<()> {
        let mut objects: Vec<(Key, Object)> = Vec::new();
        for_each_tag(xml, |name, tag| {
            match (name, objects.last_mut()) {
                ("model", _) => self.unit = attribute(tag, "unit").map(Into::into),
                ("object", _) => {
                    objects.push(((part.into(), attribute(tag, "id").unwrap_or_default().into()), Object::default()))
                }
                ("item", _) => self.build.push(reference(tag, part)?),
                ("vertex", Some((_, object))) => object.positions.push(three(tag, ["x", "y", "z"])?),
                ("triangle", Some((_, object))) => object.triangles.push(three(tag, ["v1", "v2", "v3"])?),
                ("component", Some((_, object))) => object.components.push(reference(tag, part)?),
                _ => {}
            }
            Ok(())
        })?;
        self.objects.extend(objects);
        Ok(())
    }
}
