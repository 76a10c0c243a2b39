//! The list of objects and volumes that PrusaSlicer, Bambu Studio and OrcaSlicer add to a 3MF archive.

use std::collections::HashMap;
use std::ops::Range;

use super::archive::{Archive, Tag, for_each_tag};
use crate::Slicer;
use crate::error::Parsed;
use crate::project::{Listing, Project, Recipe, Role, Settings};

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
    pub recipe: Recipe,
}

#[derive(Default)]
pub struct Configured {
    pub name: Option<String>,
    pub settings: Settings,
    pub volumes: Vec<Volume>,
    /// By the number of each copy.
    pub listings: HashMap<usize, Listing>,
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
    // The entries of each copy on a plate, with that plate.
    let mut on_plates: Vec<(usize, Settings)> = Vec::new();
    for_each_tag(&archive.text(slicer.config())?, |name, tag| {
        open.truncate(tag.depth);
        match (open.last().map(String::as_str), name) {
            (_, "object") => id = tag.string("id"),
            (_, "plate") => project.plates.push(Settings::new()),
            (Some("object"), "volume" | "part") => config.entry(id.clone()).or_default().volumes.push(volume(tag)),
            (Some("plate"), "model_instance") => on_plates.push((project.plates.len() - 1, Settings::new())),
            (_, "assemble_item") => {
                let mut attributes = tag.attributes().map(|(name, value)| (name.into(), value.into())).collect();
                let listing = listing(&mut config, &mut attributes);
                listing.in_assembly = attributes;
            }
            (Some(owner), "metadata") => {
                let (key, value) = (tag.string("key"), tag.string("value"));
                match (owner, project.plates.last_mut()) {
                    ("plate", Some(plate)) if key != "gcode_file" => plate.push((key, value)),
                    ("model_instance", _) => {
                        on_plates.last_mut().into_iter().for_each(|own| own.1.push((key.clone(), value.clone())))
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
            (Some("volume" | "part"), _) => {
                if let Some(volume) = config.get_mut(&id).and_then(|object| object.volumes.last_mut()) {
                    volume.recipe.elements += tag.outer();
                    volume.recipe.is_editable |= !name.starts_with("mesh");
                }
            }
            _ => {}
        }
        open.push(name.into());
        Ok(())
    })
    .map_err(|cause| format!("{}: {cause}", slicer.config()))?;
    for (plate, mut entries) in on_plates {
        let listing = listing(&mut config, &mut entries);
        listing.plate = Some(plate);
        listing.on_plate = entries;
    }
    Ok(config)
}

/// That of the copy which these entries name. They lose the two that do so.
fn listing<'a>(config: &'a mut Config, entries: &mut Settings) -> &'a mut Listing {
    let mut take = |key: &str| entries.iter().position(|entry| entry.0 == key).map(|index| entries.remove(index).1);
    let (object, copy) = (take("object_id"), take("instance_id").and_then(|own| own.parse().ok()));
    config.entry(object.unwrap_or_default()).or_default().listings.entry(copy.unwrap_or(0)).or_default()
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
            "" | "modifier" => {}
            _ if key == "matrix" || key.starts_with("source_") => self.recipe.settings.push((key, value)),
            _ => self.settings.push((key, value)),
        }
    }
}
