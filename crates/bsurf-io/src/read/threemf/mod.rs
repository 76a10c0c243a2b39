//! 3MF, with components in other parts of the archive, and with roles and paint as slicers save them.

pub(crate) mod archive;
mod attachments;
mod model;
mod slicers;
mod volumes;

use std::collections::HashMap;

use glam::DAffine3;

use super::polygons::{Polygons, check_triangle_count};
use crate::Slicer;
use crate::error::Parsed;
use crate::model::Details;
use crate::project::{Item, Role};
use archive::{Archive, for_each_tag};
use model::{Key, Package, Reference};
use slicers::{Config, Volume};
use volumes::Adder;

const MAX_NESTING: usize = 64;
const MAX_INSTANCES: usize = 1_000_000;

/// Triangles of an object, at a place in the build.
struct Instance {
    key: Key,
    /// Into the coordinates of its item's object.
    pose: DAffine3,
    item: usize,
    volume: Volume,
}

pub(super) fn read(bytes: &[u8]) -> Parsed<Polygons> {
    let mut archive = Archive::new(bytes)?;
    let root = root_part(&mut archive)?;
    let mut polygons = Polygons::default();
    let mut package = Package::default();
    package.parse(&mut archive, &root, &mut polygons.details)?;
    let config = slicers::read(&mut archive, &mut polygons.details.project)?;
    let mut walk = Walk { archive, package, config, root, instances: Vec::new(), visits: 0, size: 0 };
    let mut copies: HashMap<Key, usize> = HashMap::new();
    let mut objects = Vec::new();
    for item in std::mem::take(&mut walk.package.build) {
        let item = walk.behind_copy(item, polygons.details.project.slicer);
        let copy = copies.entry(item.key.clone()).and_modify(|count| *count += 1).or_default();
        objects.push(item.key.clone());
        walk.add_item(item, *copy, &mut polygons.details)?;
    }
    check_triangle_count(walk.size)?;
    walk.number(&objects, &mut polygons.details);
    attachments::read(&mut walk.archive, &mut polygons.details);
    if walk.instances.is_empty() && polygons.details.project.is_sliced {
        return Err("this is a sliced file, with G-code and no mesh; save the project itself from the slicer".into());
    }
    if !walk.instances.is_empty() && walk.instances.iter().all(|own| own.volume.role != Role::Part) {
        return Err("it holds only supports and modifiers, and no part".into());
    }
    let mut adder = Adder::new(&walk.package, polygons);
    walk.instances.chunk_by(|a, b| a.item == b.item).try_for_each(|instances| adder.add_item(instances))?;
    Ok(adder.polygons)
}

fn root_part(archive: &mut Archive) -> Parsed<String> {
    let mut root = "3d/3dmodel.model".to_string();
    if archive.has("_rels/.rels") {
        for_each_tag(&archive.text("_rels/.rels")?, |name, tag| {
            if name == "Relationship" && tag.string("Type").ends_with("/3dmodel") {
                root = archive::key(&tag.string("Target"));
            }
            Ok(())
        })?;
    }
    Ok(root)
}

/// Goes down the build, and counts triangles before any is copied.
struct Walk<'a> {
    archive: Archive<'a>,
    package: Package,
    config: Config,
    root: String,
    instances: Vec<Instance>,
    visits: usize,
    size: usize,
}

impl Walk<'_> {
    /// To PrusaSlicer a further copy is an object whose only component is the first.
    fn behind_copy(&self, item: Reference, slicer: Option<Slicer>) -> Reference {
        let object = self.package.objects.get(&item.key).filter(|_| slicer == Some(Slicer::Prusa));
        match object.filter(|own| own.triangles.is_empty()).map(|own| &own.components[..]) {
            Some([only]) => Reference { key: only.key.clone(), transform: item.transform * only.transform, ..item },
            _ => item,
        }
    }

    /// PrusaSlicer counts objects in the order of the resources, and the others in that of the build.
    fn number(&self, objects: &[Key], details: &mut Details) {
        let mut in_order: Vec<&Key> = objects.iter().collect();
        if details.project.slicer == Some(Slicer::Prusa) {
            in_order.sort_by_key(|&key| self.package.objects[key].order);
        }
        let mut numbers: HashMap<&Key, usize> = HashMap::new();
        for key in in_order {
            let next = numbers.len() + 1;
            numbers.entry(key).or_insert(next);
        }
        details.project.items.iter_mut().zip(objects).for_each(|(item, key)| item.number = numbers[key]);
    }

    /// `copy` counts the earlier items of the same object.
    fn add_item(&mut self, top: Reference, copy: usize, details: &mut Details) -> Parsed<()> {
        let item = details.project.items.len();
        let (place, transform) = match top.transform.matrix3.determinant().is_normal() {
            true => (top.transform, DAffine3::IDENTITY),
            false => (DAffine3::IDENTITY, top.transform),
        };
        details.project.items.push(Item { is_skipped: top.is_skipped, place, ..Item::default() });
        let mut pending = vec![(Reference { transform, ..top }, 0, None::<Volume>)];
        while let Some((Reference { key, transform, .. }, depth, given)) = pending.pop() {
            self.visits += 1;
            if depth > MAX_NESTING || self.visits + self.instances.len() + pending.len() > MAX_INSTANCES {
                return Err(format!("components contain each other, or are past the limit of {MAX_INSTANCES}"));
            }
            if !self.package.groups.contains_key(&key.0) {
                self.package.parse(&mut self.archive, &key.0, details)?;
            }
            let object = self.package.objects.get(&key).ok_or_else(|| format!("object {} is missing", key.1))?;
            let configured = self.config.get(&key.1).filter(|_| key.0 == self.root && given.is_none());
            let own = &mut details.project.items[item];
            if let Some(configured) = configured {
                own.name = configured.name.clone().unwrap_or_default();
                own.settings = configured.settings.clone();
                own.listing = configured.listings.get(&copy).cloned().unwrap_or_default();
            }
            if own.name.is_empty() && depth == 0 {
                own.name = object.name.clone();
            }
            let volumes = configured.map_or(&[][..], |configured| &configured.volumes);
            for (index, component) in object.components.iter().enumerate().rev() {
                let is_it = |volume: &&Volume| volume.id == component.key.1;
                let volume = volumes.get(index).filter(is_it).or_else(|| volumes.iter().find(is_it));
                let placed = Reference { transform: transform * component.transform, ..component.clone() };
                pending.push((placed, depth + 1, volume.or(given.as_ref()).cloned()));
            }
            if object.triangles.is_empty() {
                continue;
            }
            let mut volumes = volumes.to_vec();
            if volumes.first().is_none_or(|first| first.triangles.is_none()) {
                let whole = given.or(volumes.into_iter().next());
                volumes = vec![whole.unwrap_or(Volume { role: object.role, ..Volume::default() })];
            }
            for volume in volumes {
                let count = volume.triangles.as_ref().map_or(usize::MAX, |own| own.len()).min(object.triangles.len());
                let copied = if volume.triangles.is_some() { 0 } else { object.positions.len() / 3 };
                self.size = self.size.saturating_add(count.max(copied));
                self.instances.push(Instance { key: key.clone(), pose: transform, item, volume });
            }
        }
        Ok(())
    }
}
