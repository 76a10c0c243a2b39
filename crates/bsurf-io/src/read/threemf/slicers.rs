//! The files that PrusaSlicer, Bambu Studio and OrcaSlicer add to a 3MF archive.

use std::collections::HashMap;
use std::ops::Range;

use super::archive::{Archive, Tag, for_each_tag};
use crate::Slicer;
use crate::error::Parsed;
use crate::project::{Attachment, Project, Role, Settings};

/// Parts of the names of files that are passed on, and whether they name objects by their places.
const ATTACHMENTS: [(&str, bool); 13] = [
    ("slic3r_pe.config", false),
    ("project_settings.config", false),
    ("filament_settings_", false),
    ("process_settings_", false),
    ("machine_settings_", false),
    ("custom_gcode_per_", false),
    ("wipe_tower_information", false),
    ("layer_heights_profile", true),
    ("layer_config_ranges", true),
    ("sla_support_points", true),
    ("sla_drain_holes", true),
    ("brim_ear_points", true),
    ("cut_information", true),
];

/// A part of an object.
#[derive(Clone, Default)]
pub struct Volume {
    /// For Bambu Studio, the id of the object that is its mesh.
    pub id: String,
    /// For PrusaSlicer, its triangles.
    pub triangles: Option<Range<usize>>,
    pub name: Option<String>,
    pub role: Role,
    pub settings: Settings,
}

#[derive(Default)]
pub struct Configured {
    pub name: Option<String>,
    pub settings: Settings,
    pub volumes: Vec<Volume>,
    /// The plate of each of its instances.
    pub plates: Vec<usize>,
}

/// What the slicer says of each object, by its id in the root part.
pub type Config = HashMap<String, Configured>;

pub fn read(archive: &mut Archive, project: &mut Project) -> Parsed<Config> {
    project.slicer = [Slicer::Bambu, Slicer::Prusa].into_iter().find(|slicer| archive.has(slicer.config()));
    let Some(slicer) = project.slicer else { return Ok(Config::new()) };
    let mut config = Config::new();
    // The elements that the current one is in.
    let mut open: Vec<String> = Vec::new();
    let mut id = String::new();
    for_each_tag(&archive.text(slicer.config())?, |name, tag| {
        open.truncate(tag.depth);
        match (open.last().map(String::as_str), name) {
            (_, "object") => id = tag.string("id"),
            (_, "plate") => project.plates.push(Settings::new()),
            (Some("object"), "volume" | "part") => config.entry(id.clone()).or_default().volumes.push(volume(tag)),
            (Some(owner), "metadata") => {
                let (key, value) = (tag.string("key"), tag.string("value"));
                match (owner, project.plates.last_mut()) {
                    // Its thumbnails and its G-code are out of date once the model changes.
                    ("plate", Some(plate)) if !key.ends_with("_file") => plate.push((key, value)),
                    ("model_instance", Some(_)) if key == "object_id" => {
                        config.entry(value).or_default().plates.push(project.plates.len() - 1);
                    }
                    ("object", _) => config.entry(id.clone()).or_default().set(key, value),
                    ("volume" | "part", _) => {
                        if let Some(volume) = config.get_mut(&id).and_then(|object| object.volumes.last_mut()) {
                            volume.set(key, value);
                        }
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        open.push(name.into());
        Ok(())
    })
    .map_err(|cause| format!("{}: {cause}", slicer.config()))?;
    read_attachments(archive, project)?;
    Ok(config)
}

fn volume(tag: &Tag) -> Volume {
    let ends = tag.index("firstid").zip(tag.index("lastid"));
    Volume {
        id: tag.string("id"),
        triangles: ends.map(|(first, last)| first as usize..(last as usize).saturating_add(1)),
        role: Role::named(&tag.string("subtype")).unwrap_or_default(),
        ..Volume::default()
    }
}

impl Configured {
    fn set(&mut self, key: String, value: String) {
        match key.as_str() {
            "name" => self.name = Some(value),
            "" => {}
            _ => self.settings.push((key, value)),
        }
    }
}

impl Volume {
    fn set(&mut self, key: String, value: String) {
        match key.as_str() {
            "name" => self.name = Some(value),
            "volume_type" => self.role = Role::named(&value).unwrap_or(Role::Modifier),
            "modifier" if value == "1" && self.role == Role::Part => self.role = Role::Modifier,
            // These lead back to the file that the mesh came from, which it no longer is.
            "" | "modifier" | "matrix" => {}
            _ if key.starts_with("source_") => {}
            _ => self.settings.push((key, value)),
        }
    }
}

fn read_attachments(archive: &mut Archive, project: &mut Project) -> Parsed<()> {
    let is_plain = |key: &str| key.strip_prefix("metadata/").is_some_and(|rest| !rest.contains(['/', '\\']));
    for (key, (_, name)) in archive.parts.clone().into_iter().filter(|(key, _)| is_plain(key)) {
        let Some(&(_, counts_objects)) = ATTACHMENTS.iter().find(|(part, _)| key.contains(part)) else { continue };
        let bytes = archive.bytes(&name)?;
        if project.filaments.is_empty() && (key.ends_with("pe.config") || key.ends_with("project_settings.config")) {
            project.filaments = filament_colors(&bytes);
        }
        project.attachments.push(Attachment { name, bytes, counts_objects });
    }
    Ok(())
}

/// From Bambu Studio's JSON, or PrusaSlicer's lines, where an extruder's colour overrules its filament's.
fn filament_colors(settings: &[u8]) -> Vec<bsurf::Color> {
    if let Ok(json) = crate::text::json::<serde_json::Value>(settings) {
        let colors = json["filament_colour"].as_array().into_iter().flatten();
        return colors.map_while(|color| color.as_str()?.parse().ok()).collect();
    }
    let text = String::from_utf8_lossy(settings);
    let list = |key: &str| -> Vec<Option<bsurf::Color>> {
        let line = text.lines().find_map(|line| line.strip_prefix(key)).unwrap_or_default();
        line.split(';').map(|color| color.trim_matches(['"', ' ']).parse().ok()).collect()
    };
    let extruders = list("; extruder_colour =").into_iter().chain(std::iter::repeat(None));
    list("; filament_colour =")
        .into_iter()
        .zip(extruders)
        .map_while(|(filament, extruder)| extruder.or(filament))
        .collect()
}
