//! The files of a 3MF archive that are only passed on: settings, thumbnails, and whatever a designer attached.

use std::collections::HashMap;

use bsurf::Color;

use super::archive::{Archive, for_each_tag, key};
use crate::model::Details;
use crate::project::Attachment;

/// All that has not been read yet, but for what a change of the model makes untrue.
pub fn read(archive: &mut Archive, details: &mut Details) {
    let content_types = content_types(archive);
    let relations = relations(archive);
    let is_gcode = |key: &str| key.starts_with("metadata/") && key.contains(".gcode");
    let is_sliced = archive.parts.keys().any(|key| is_gcode(key));
    details.project.is_sliced = is_sliced;
    for (key, (_, name)) in archive.parts.clone() {
        let is_structure = key.ends_with('/') || key.ends_with(".model") || key.ends_with(".rels");
        let is_signature = key.starts_with("_xmlsignatures/") || key.contains("/digital-signature/");
        let is_outdated = is_gcode(&key) || (is_sliced && key.ends_with("slice_info.config")) || is_signature;
        if is_structure || is_outdated || archive.read.contains(&key) {
            continue;
        }
        let leads_out = key.split(['/', '\\']).any(|part| part == "..");
        let Some(bytes) = archive.bytes(&name).ok().filter(|_| !leads_out) else {
            details.skip(format!("the damaged attachment {name:?}"));
            continue;
        };
        let extension = key.rsplit_once('.').map_or("", |(_, extension)| extension);
        let attachment = Attachment {
            name: name.trim_start_matches('/').into(),
            bytes: bytes.into(),
            content_type: content_types.get(&key).or(content_types.get(extension)).cloned(),
            relations: relations.iter().filter(|(target, _)| *target == key).map(|(_, kind)| kind.clone()).collect(),
        };
        if attachment.lists_filaments() && details.project.filaments.is_empty() {
            details.project.filaments = filament_colors(&attachment.bytes);
        }
        details.project.attachments.push(attachment);
    }
}

/// By extension, or by the key of a part. Slicers do without, so a damaged list gives what it can.
fn content_types(archive: &mut Archive) -> HashMap<String, String> {
    let mut types = HashMap::new();
    _ = for_each_tag(&archive.text("[Content_Types].xml").unwrap_or_default(), |_, tag| {
        types.extend(tag.get("Extension").or(tag.get("PartName")).map(|own| (key(&own), tag.string("ContentType"))));
        Ok(())
    });
    types
}

/// The key of each part that the package names, and what as.
fn relations(archive: &mut Archive) -> Vec<(String, String)> {
    let mut relations = Vec::new();
    _ = for_each_tag(&archive.text("_rels/.rels").unwrap_or_default(), |_, tag| {
        relations.extend(tag.get("Target").map(|target| (key(&target), tag.string("Type"))));
        Ok(())
    });
    relations
}

/// From Bambu Studio's JSON, or PrusaSlicer's lines, where an extruder's colour overrules its filament's.
fn filament_colors(settings: &[u8]) -> Vec<Color> {
    // A slot with no colour is a slot all the same.
    let or_grey = |color: Option<Color>| color.unwrap_or(crate::display::MODEL_COLOR);
    if let Ok(json) = crate::text::json::<serde_json::Value>(settings) {
        let colors = json["filament_colour"].as_array().into_iter().flatten();
        return colors.map(|color| or_grey(color.as_str().and_then(|own| own.parse().ok()))).collect();
    }
    let text = String::from_utf8_lossy(settings);
    let list = |key: &str| -> Vec<Option<Color>> {
        let line = text.lines().find_map(|line| line.strip_prefix(key));
        line.into_iter()
            .flat_map(|own| own.split(';'))
            .map(|color| color.trim_matches(['"', ' ']).parse().ok())
            .collect()
    };
    let extruders = list("; extruder_colour =").into_iter().chain(std::iter::repeat(None));
    let filaments = list("; filament_colour =").into_iter();
    filaments.zip(extruders).map(|(filament, extruder)| or_grey(extruder.or(filament))).collect()
}
