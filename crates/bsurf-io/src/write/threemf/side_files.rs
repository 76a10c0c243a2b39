//! A slicer's files that name objects by their numbers, and measure from their boxes.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use quick_xml::events::{BytesStart, Event};

use super::assemblies::Assembly;
use crate::project::{Attachment, Frame, Role, bounds_of};
use crate::read::for_each_tag;

/// Lengths that differ by less are the same to a slicer.
const SAME: f64 = 1e-5;

/// What has become of an object.
struct Successor<'a> {
    old_number: usize,
    new_number: usize,
    assembly: &'a Assembly<'a>,
    old: Frame,
    new: Frame,
}

/// `None` if it is one of these files and cannot be read.
pub fn fitted(attachment: &Attachment, assemblies: &[Assembly]) -> Option<Arc<[u8]>> {
    let name = attachment.name.to_lowercase();
    let text = || String::from_utf8_lossy(&attachment.bytes);
    let all = || successors(assemblies);
    // The numbers for each point, by the format's version.
    let points = [("sla_support_points", [3, 5]), ("sla_drain_holes", [8, 8]), ("brim_ear_points", [4, 5])];
    let fitted = if name.contains("layer_config_ranges") || name.contains("cut_information") {
        elements(&text(), &all())?
    } else if name.contains("layer_heights_profile") {
        rows(&text(), &all(), ';', profile)?
    } else if let Some((_, widths)) = points.iter().find(|(part, _)| name.contains(part)) {
        let (text, all) = (text(), all());
        let version = text.lines().next()?.split_once("format_version=").map_or("0", |(_, own)| own.trim());
        let width = *widths.get(version.parse::<usize>().ok()?)?;
        rows(&text, &all, ' ', |own, numbers| moved_points(own, &all, numbers, width))?
    } else {
        return Some(attachment.bytes.clone());
    };
    Some(fitted.into_bytes().into())
}

fn successors<'a>(assemblies: &'a [Assembly]) -> Vec<Successor<'a>> {
    let successor = |(assembly, new_number): (&'a Assembly, usize)| {
        let item = assembly.items.first()?;
        let new = Frame::new(item.place, &assembly.posed());
        Some(Successor { old_number: item.number, new_number, assembly, old: item.frame, new })
    };
    assemblies.iter().zip(1..).filter_map(successor).collect()
}

impl Successor<'_> {
    /// How much higher a height of the old object is over the new one's bottom.
    fn lift(&self) -> f64 {
        Some(self.old.bottom - self.new.bottom).filter(|own| own.abs() > SAME).unwrap_or(0.0)
    }
}

/// Lines of `object_id=N|` and numbers. Other lines come first, as they were.
fn rows(
    text: &str,
    successors: &[Successor],
    separator: char,
    fit: impl Fn(&Successor, Vec<f64>) -> Option<Vec<f64>>,
) -> Option<String> {
    let mut result = String::new();
    let mut old = BTreeMap::new();
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        match line.strip_prefix("object_id=").and_then(|rest| rest.split_once('|')) {
            Some((number, numbers)) => _ = old.insert(number.trim().parse::<usize>().ok()?, numbers),
            None => result += &format!("{line}\n"),
        }
    }
    for (own, numbers) in successors.iter().filter_map(|own| Some((own, old.get(&own.old_number)?))) {
        let words = numbers.split(separator).map(str::trim).filter(|word| !word.is_empty());
        let numbers = fit(own, words.map(|word| word.parse().ok()).collect::<Option<_>>()?)?;
        let words: Vec<String> = numbers.iter().map(|&number| spelt(number)).collect();
        if !words.is_empty() {
            result += &format!("object_id={}|{}\n", own.new_number, words.join(&separator.to_string()));
        }
    }
    Some(result)
}

fn spelt(number: f64) -> String {
    ((number * 1e6).round() / 1e6 + 0.0).to_string()
}

/// Pairs of a height and a layer's thickness there. A slicer drops a profile that does not end at its object's top.
fn profile(own: &Successor, numbers: Vec<f64>) -> Option<Vec<f64>> {
    if own.lift() == 0.0 && (own.new.height - own.old.height).abs() <= SAME {
        return Some(numbers);
    }
    let pairs: Vec<[f64; 2]> =
        numbers.as_chunks().0.iter().map(|&[z, thickness]| [z + own.lift(), thickness]).collect();
    let thickness_at = |z: f64| match pairs.partition_point(|pair| pair[0] < z) {
        0 => pairs.first().map(|pair| pair[1]),
        above if above == pairs.len() => pairs.last().map(|pair| pair[1]),
        above => {
            let [[low, from], [high, to]] = [pairs[above - 1], pairs[above]];
            Some(from + (to - from) * (z - low) / (high - low))
        }
    };
    let between = pairs.iter().filter(|pair| SAME < pair[0] && pair[0] < own.new.height - SAME).flatten().copied();
    let top = own.new.height;
    Some([0.0, thickness_at(0.0)?].into_iter().chain(between).chain([top, thickness_at(top)?]).collect())
}

/// Each starts with a position. Of the pieces of a cut, it goes to those that are nearest.
fn moved_points(own: &Successor, all: &[Successor], numbers: Vec<f64>, width: usize) -> Option<Vec<f64>> {
    let bounds = |of: &Successor| {
        let posed = of.assembly.posed();
        bounds_of(posed.iter().filter(|volume| volume.0 == Role::Part), DAffine3::IDENTITY)
    };
    let is_sibling = |other: &&Successor| std::ptr::eq(other.assembly.items[0], own.assembly.items[0]);
    let (mine, siblings): (_, Vec<_>) = (bounds(own), all.iter().filter(is_sibling).map(bounds).collect());
    let mut moved = Vec::new();
    for point in numbers.chunks(width) {
        let position = DVec3::from_slice(point.get(..width)?) + own.old.origin;
        let distance = |&[low, high]: &[DVec3; 2]| position.distance(position.max(low).min(high));
        if siblings.iter().all(|other| distance(&mine) <= distance(other) + SAME) {
            moved.extend((position - own.new.origin).to_array().iter().chain(&point[3..]));
        }
    }
    Some(moved)
}

/// `<objects>` with an `<object id>` for some.
fn elements(xml: &str, successors: &[Successor]) -> Option<String> {
    let mut old = BTreeMap::new();
    for_each_tag(xml, |name, tag| {
        old.extend(tag.index("id").filter(|_| name == "object").map(|id| (id as usize, tag.outer().to_owned())));
        Ok(())
    })
    .ok()?;
    let mut result = format!("{}\n<objects>\n", super::DECLARATION);
    for (own, element) in successors.iter().filter_map(|own| Some((own, old.get(&own.old_number)?))) {
        result += &(element_of(own, element)? + "\n");
    }
    Some(result + "</objects>\n")
}

fn element_of(own: &Successor, xml: &str) -> Option<String> {
    let mut reader = quick_xml::Reader::from_str(xml);
    let mut writer = quick_xml::Writer::new(Vec::new());
    loop {
        let event = match reader.read_event().ok()? {
            Event::Eof => return String::from_utf8(writer.into_inner()).ok(),
            Event::Empty(tag) => fitted_tag(own, &tag).map(Event::Empty),
            Event::Start(tag) => fitted_tag(own, &tag).map(Event::Start).or_else(|| {
                _ = reader.read_to_end(tag.name());
                None
            }),
            other => Some(other),
        };
        event.into_iter().try_for_each(|event| writer.write_event(event)).ok()?;
    }
}

/// `None` for a range that is now under the object, and for a connector that is gone.
fn fitted_tag(own: &Successor, tag: &BytesStart) -> Option<BytesStart<'static>> {
    let name = tag.name().into_inner();
    let mut fitted = BytesStart::new(name.to_owned());
    for attribute in tag.attributes().flatten() {
        let number = attribute.value.trim().parse::<f64>().ok();
        let value = match (name, attribute.key.into_inner(), number) {
            ("object", "id", _) => own.new_number.to_string(),
            ("range", "min_z", Some(z)) => spelt((z + own.lift()).max(0.0)),
            ("range", "max_z", Some(z)) => spelt(Some(z + own.lift()).filter(|&z| z > 0.0)?),
            ("connector", "volume_id", Some(rank)) => {
                let mut members = own.assembly.pieces.iter().map(|piece| piece.member);
                members.position(|member| member.is_some_and(|own| own.rank as f64 == rank))?.to_string()
            }
            _ => {
                fitted.push_attribute(attribute);
                continue;
            }
        };
        fitted.push_attribute((attribute.key.into_inner(), value.as_str()));
    }
    Some(fitted)
}
