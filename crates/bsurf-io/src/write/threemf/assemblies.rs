//! The objects of a 3MF file's build. What was not worked on is as the project had it, copies included.

use std::borrow::Cow;
use std::collections::BTreeMap;

use bsurf::{Sources, TriangleMesh};
use glam::DAffine3;

use crate::Model;
use crate::objects::{Object, Rim};
use crate::project::{Aside, Item, Member, Original, Paint, Posed, Role};
use crate::write::volume::Volume;

/// One mesh of an object in the build.
pub struct Piece<'a> {
    pub name: &'a str,
    pub mesh: &'a TriangleMesh,
    /// From the mesh's coordinates to its assembly's.
    pub to_object: DAffine3,
    /// `None` for what was set aside.
    pub volume: Option<&'a Volume<'a>>,
    /// Where the mesh is the file's own, and not the volume's.
    original: Option<&'a Original>,
    /// `None` for a new part.
    pub member: Option<&'a Member>,
    pub is_unchanged: bool,
    /// The id of its own object, if it has one.
    pub id: usize,
}

impl<'a> Piece<'a> {
    pub fn role(&self) -> Role {
        self.member.map_or(Role::Part, |member| member.role)
    }

    /// Its matrix as a component.
    pub fn pose(&self) -> DAffine3 {
        let pose = self.member.map(|member| member.pose);
        pose.filter(|own| own.matrix3.determinant().is_normal()).unwrap_or(DAffine3::IDENTITY)
    }

    /// The volume, if the mesh is that one's.
    pub fn made(&self) -> Option<&'a Volume<'a>> {
        self.volume.filter(|_| self.original.is_none())
    }

    pub fn paint(&self, triangle: usize, layer: usize) -> Option<&Paint> {
        self.original.map(|own| &own.paint).or(self.volume.map(|own| &own.paint))?.get(&(triangle, layer))
    }

    fn of_aside(Aside { name, member, original }: &'a Aside) -> Self {
        Self {
            name,
            mesh: &original.mesh,
            to_object: member.pose,
            volume: None,
            original: Some(original),
            member: Some(member),
            is_unchanged: true,
            id: 0,
        }
    }

    fn of_volume(volume: &'a Volume, item: Option<&Item>, is_unchanged: bool) -> Self {
        let object = volume.object.filter(|_| volume.whole.is_none());
        let kept = object.filter(|_| is_unchanged).and_then(|own| Some((own, own.member.original.as_deref()?)));
        let (name, mesh, to_object) = match kept {
            Some((object, original)) => (&object.name, &original.mesh, object.member.pose),
            None => (&volume.name, &*volume.mesh, item.map_or(DAffine3::IDENTITY, |item| item.place.inverse())),
        };
        let (original, member) = (kept.map(|own| own.1), object.map(|own| &own.member));
        Self { name, mesh, to_object, volume: Some(volume), original, member, is_unchanged, id: 0 }
    }
}

/// One object in the build.
pub struct Assembly<'a> {
    pub name: Cow<'a, str>,
    pub pieces: Vec<Piece<'a>>,
    /// Its copies, or none if the model has no build.
    pub items: Vec<&'a Item>,
    /// Each further copy may have the next.
    pub id: usize,
}

impl Assembly<'_> {
    pub fn posed(&self) -> Vec<Posed<'_>> {
        self.pieces.iter().map(|piece| (piece.role(), &piece.mesh.positions[..], piece.to_object)).collect()
    }
}

/// In the order that both slicers then number them in.
pub fn assemble<'a>(model: &'a Model, volumes: &'a [Volume], stem: &str, first_id: usize) -> Vec<Assembly<'a>> {
    let project = &model.details.project;
    let changes = Changes::new(model, volumes);
    // An item that was left alone is one thing still, though a cut makes a piece of each shell.
    let mut things: BTreeMap<(Option<usize>, usize), Vec<&Volume>> = BTreeMap::new();
    for volume in volumes {
        let untouched = volume.object.map(|own| own.member.item).filter(|&item| changes.is_untouched(item));
        things.entry((untouched, untouched.unwrap_or(volume.item))).or_default().push(volume);
    }
    let mut asides: BTreeMap<usize, Vec<&Aside>> = BTreeMap::new();
    project.asides.iter().for_each(|aside| asides.entry(aside.member.item).or_default().push(aside));

    let mut assemblies: Vec<Assembly> = Vec::new();
    let mut shared: BTreeMap<usize, usize> = BTreeMap::new();
    for ((untouched, _), volumes) in things {
        if let Some(item) = untouched.map(|index| &project.items[index]) {
            let index = *shared.entry(item.number).or_insert(assemblies.len());
            if let Some(first) = assemblies.get_mut(index) {
                first.items.push(item);
                continue;
            }
        }
        assemblies.push(assembly(model, &volumes, &asides, &changes, stem));
    }
    assemblies.sort_by_key(|own| own.items.first().map_or(usize::MAX, |item| item.number));
    let mut next = first_id;
    for assembly in &mut assemblies {
        assembly.pieces.iter_mut().zip(next..).for_each(|(piece, id)| piece.id = id);
        assembly.id = next + assembly.pieces.len();
        next = assembly.id + assembly.items.len().max(1);
    }
    assemblies
}

/// Each piece of an item that was cut has all of its modifiers, as after a slicer's own cut.
fn assembly<'a>(
    model: &'a Model,
    volumes: &[&'a Volume],
    asides: &BTreeMap<usize, Vec<&'a Aside>>,
    changes: &Changes,
    stem: &str,
) -> Assembly<'a> {
    let first = volumes[0];
    let index = first.object.map(|object| object.member.item);
    let item = index.and_then(|index| model.details.project.items.get(index));
    let mut pieces: Vec<Piece> = volumes.iter().map(|own| Piece::of_volume(own, item, changes.spares(own))).collect();
    pieces.extend(index.and_then(|index| asides.get(&index)).into_iter().flatten().map(|own| Piece::of_aside(own)));
    // New parts come before the modifiers, which act on what is before them.
    let parts = pieces.iter().filter(|own| own.role() == Role::Part);
    let last_part = parts.filter_map(|own| own.member).map(|own| own.rank).max();
    pieces.sort_by_key(|piece| piece.member.map(|member| member.rank).or(last_part));
    // An original has all the shells of its volume.
    pieces.dedup_by(|a, b| a.original.is_some() && a.member.zip(b.member).is_some_and(|(a, b)| std::ptr::eq(a, b)));
    let is_whole =
        first.object.is_some_and(|own| changes.spares(first) || own.name == first.name || own.name.is_empty());
    let name = match item.filter(|item| is_whole && !item.name.is_empty()) {
        Some(item) => item.name.as_str().into(),
        None if volumes.len() == 1 => first.name.as_str().into(),
        None => stem.to_owned().into(),
    };
    Assembly { name, pieces, items: Vec::from_iter(item), id: 0 }
}

/// Which of a project's objects come out as they went in.
#[derive(Default)]
struct Changes {
    /// By item and rank, with the number of volumes that each is in.
    intact: BTreeMap<(usize, usize), usize>,
    are_untouched: Vec<bool>,
}

impl Changes {
    fn new(model: &Model, volumes: &[Volume]) -> Self {
        let (objects, items) = (&model.details.objects, &model.details.project.items);
        if items.is_empty() {
            return Self::default();
        }
        let mut face_counts = vec![0; objects.list.len()];
        let sources = Sources::of_surface(model.surface());
        let faces = (0..model.surface().triangles().len()).filter_map(|triangle| sources.face(triangle));
        faces.filter_map(|face| objects.of.at(face)).for_each(|object| face_counts[object] += 1);
        let mut made: BTreeMap<(usize, usize), Vec<&Volume>> = BTreeMap::new();
        for (volume, object) in volumes.iter().filter_map(|volume| Some((volume, volume.object?))) {
            made.entry(key(object)).or_default().push(volume);
        }
        let mut changes = Self { intact: BTreeMap::new(), are_untouched: vec![true; items.len()] };
        for (object, count) in objects.list.iter().zip(face_counts) {
            let all = made.get(&key(object)).map_or(&[][..], |own| own);
            changes.are_untouched[object.member.item] &= all.iter().all(|volume| volume.whole.is_none());
            let own: Vec<_> = all.iter().filter(|volume| volume.whole.is_none()).collect();
            let has_all = own.iter().map(|volume| volume.mesh.triangles.len()).sum::<usize>() == count;
            let is_uncut =
                own.len() == 1 || (object.member.original.is_some() && own.iter().all(|own| is_closed(&own.mesh)));
            if has_all && is_uncut && own.iter().all(|volume| volume.is_bare) {
                changes.intact.insert(key(object), own.len());
            } else {
                changes.are_untouched[object.member.item] = false;
            }
        }
        changes
    }

    fn is_untouched(&self, item: usize) -> bool {
        self.are_untouched.get(item) == Some(&true)
    }

    /// Whether its object is to be written as it was.
    fn spares(&self, volume: &Volume) -> bool {
        let Some(object) = volume.object.filter(|_| volume.whole.is_none()) else { return false };
        self.intact.get(&key(object)).is_some_and(|&count| count == 1 || self.is_untouched(object.member.item))
    }
}

fn key(object: &Object) -> (usize, usize) {
    (object.member.item, object.member.rank)
}

fn is_closed(mesh: &TriangleMesh) -> bool {
    let mut rim = Rim::default();
    mesh.triangles.iter().for_each(|corners| rim.add(corners.map(u64::from)));
    rim.is_empty()
}
