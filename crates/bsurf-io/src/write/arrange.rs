//! Dividing what was made among the model's objects.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::format::Format;
use super::volume::{Cutout, Volume};
use super::{Paint, Part};
use crate::Model;

/// What the meshes of one write are to each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Arrangement {
    /// The whole model, and what has been added to it.
    Model,
    /// Things of their own.
    Pieces,
    /// The same, and their faces' sources are exact.
    Cut,
}

pub(super) fn volumes<'a>(
    model: &'a Model,
    parts: &'a [Part],
    arrangement: Arrangement,
    format: Format,
) -> Vec<Volume<'a>> {
    let mut volumes = Vec::new();
    for part in parts.iter().filter(|part| !part.mesh.triangles.is_empty()) {
        let kin = kin(model, part);
        let mut objects = by_object(model, part, &kin, format);
        // Only 3MF can keep a piece together and its objects apart.
        let keeps_objects = match arrangement {
            Arrangement::Model => format.has_objects(),
            Arrangement::Cut => format == Format::ThreeMf,
            Arrangement::Pieces => false,
        };
        if objects.len() == 1 || !keeps_objects {
            let largest = objects.into_iter().max_by_key(|(_, triangles)| triangles.len());
            objects = BTreeMap::from([(largest.and_then(|(object, _)| object), Vec::new())]);
        }
        for (object, triangles) in objects {
            let cutout = Cutout { part, triangles: Some(triangles).filter(|own| !own.is_empty()), kin: &kin };
            let mut volume = Volume::new(model, &cutout, format, arrangement == Arrangement::Cut);
            volume.object = object.map(|object| &model.details.objects.list[object]);
            volume.item = match arrangement {
                Arrangement::Model => volume.object.map_or(0, |object| object.member.item),
                Arrangement::Pieces | Arrangement::Cut => part.piece,
            };
            volumes.push(volume);
        }
    }
    name(&mut volumes, arrangement);
    volumes
}

/// An object that is still one keeps its name. Its pieces add theirs to it.
fn name(volumes: &mut [Volume], arrangement: Arrangement) {
    let mut counts: FxHashMap<*const crate::objects::Object, usize> = FxHashMap::default();
    for object in volumes.iter().filter_map(|volume| volume.object) {
        *counts.entry(object).or_default() += 1;
    }
    for volume in volumes.iter_mut().filter(|volume| volume.whole.is_none()) {
        match volume.object.filter(|object| !object.name.is_empty()) {
            Some(object) if arrangement == Arrangement::Model || counts[&std::ptr::from_ref(object)] == 1 => {
                volume.name = object.name.clone();
            }
            Some(object) => volume.name = format!("{}-{}", object.name, volume.name),
            None => {}
        }
    }
}

/// For each triangle, a face of the object that most of its shell came from. Empty where nothing depends on it.
fn kin(model: &Model, part: &Part) -> Vec<Option<u32>> {
    let (objects, count) = (&model.details.objects, part.mesh.triangles.len());
    let Some(sources) = part.sources else { return Vec::new() };
    let needs_material =
        || !model.details.look.materials.is_empty() && (0..count).any(|own| sources.face(own).is_none());
    if objects.list.len() < 2 && !needs_material() {
        return Vec::new();
    }
    let shells = part.mesh.components();
    // By shell and object: a face, and how many there are.
    let mut votes: BTreeMap<(u32, Option<usize>), (usize, usize)> = BTreeMap::new();
    for (index, face) in (0..count).filter_map(|index| Some((index, sources.face(index)?))) {
        votes.entry((shells[index], objects.of.at(face))).or_insert((face, 0)).1 += 1;
    }
    let mut votes: Vec<_> = votes.into_iter().collect();
    votes.sort_by_key(|&(_, (_, count))| count);
    let winners: FxHashMap<u32, u32> = votes.into_iter().map(|((shell, _), (face, _))| (shell, face as u32)).collect();
    shells.iter().map(|shell| winners.get(shell).copied()).collect()
}

/// A solid keeps its shells whole. Open objects get their own faces back, except in 3MF, where together they may print.
fn by_object(model: &Model, part: &Part, kin: &[Option<u32>], format: Format) -> BTreeMap<Option<usize>, Vec<usize>> {
    let objects = &model.details.objects;
    let Some(sources) = part.sources.filter(|_| objects.list.len() > 1) else {
        return BTreeMap::from([(part.sources.and((!objects.list.is_empty()).then_some(0)), Vec::new())]);
    };
    let is_open = |object: &usize| !objects.list[*object].is_solid;
    let keeps_shells = format == Format::ThreeMf || matches!(part.paint, Paint::Whole(_));
    let mut members: BTreeMap<Option<usize>, Vec<usize>> = BTreeMap::new();
    for (index, face) in kin.iter().enumerate() {
        let of_shell = face.and_then(|face| objects.of.at(face as usize));
        let own = sources.face(index).and_then(|face| objects.of.at(face));
        let is_patch = !keeps_shells && own.iter().chain(&of_shell).all(is_open);
        members.entry(own.filter(|_| is_patch).or(of_shell)).or_default().push(index);
    }
    members
}

/// Makes names differ, as formats that know things by their names need.
#[derive(Default)]
pub(super) struct Names(FxHashSet<String>, usize);

impl Names {
    pub fn unique(&mut self, wanted: &str) -> String {
        let plain = wanted.replace(char::is_control, " ").replace('\\', "/").trim().to_owned();
        let mut name = plain.clone();
        while !self.0.insert(name.clone()) {
            self.1 += 1;
            name = format!("{plain}-{}", self.1 + 1);
        }
        name
    }
}
