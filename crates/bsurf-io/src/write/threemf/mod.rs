//! 3MF, with colours by the materials extension and as slicers' own paint and parts.
//!
//! PrusaSlicer takes the parts of an object as ranges of one mesh's triangles. Bambu Studio and
//! OrcaSlicer take them as components, which PrusaSlicer would make separate objects.

mod config;
mod model;
mod properties;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{BufWriter, Seek, Write};
use std::path::Path;

use bsurf::{Code, TriangleMesh, Warning};
use zip::write::SimpleFileOptions;

use super::filaments::{Filaments, MAX_FILAMENTS};
use super::format::Format;
use super::volume::Volume;
use super::{Printing, Written};
use crate::project::{Attachment, Item, Member, Project, Role};
use crate::{Error, Model, Result, Slicer, Unit};
use properties::Properties;

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const CONTENT_TYPES: [(&str, &str); 7] = [
    ("rels", "application/vnd.openxmlformats-package.relationships+xml"),
    ("model", "application/vnd.ms-package.3dmanufacturing-3dmodel+xml"),
    ("config", "text/xml"),
    ("xml", "text/xml"),
    ("txt", "text/plain"),
    ("png", "image/png"),
    ("jpeg", "image/jpeg"),
];

/// One mesh of an object in the build.
struct Piece<'a> {
    name: &'a str,
    mesh: &'a TriangleMesh,
    /// `None` for what was set aside.
    volume: Option<&'a Volume<'a>>,
    /// `None` for a new part.
    member: Option<&'a Member>,
    /// The id of its own object, if it has one.
    id: usize,
}

impl Piece<'_> {
    fn role(&self) -> Role {
        self.member.map_or(Role::Part, |member| member.role)
    }
}

/// One object in the build.
struct Assembly<'a> {
    name: Cow<'a, str>,
    pieces: Vec<Piece<'a>>,
    item: Option<&'a Item>,
    id: usize,
}

pub(super) struct Package<'a> {
    project: &'a Project,
    unit: Unit,
    assemblies: Vec<Assembly<'a>>,
    properties: Properties<'a>,
    filaments: Filaments,
    slicer: Option<Slicer>,
    /// Its attributes have no namespace, which 3MF's schema forbids and only strict readers mind.
    has_bambu_paint: bool,
    /// Whether the build has the same objects in the same order as the project's.
    has_same_build: bool,
}

/// Those for the new colours, which come after the project's own.
pub(super) fn filaments(model: &Model, volumes: &[Volume], printing: Printing) -> Filaments {
    let taken = model.details.project.last_filament.max(1);
    Filaments::new(volumes.iter().flat_map(Volume::areas), taken, printing.filaments.unwrap_or(MAX_FILAMENTS))
}

impl<'a> Package<'a> {
    pub fn new(
        path: &Path,
        model: &'a Model,
        volumes: &'a [Volume],
        printing: Printing,
        is_painted: bool,
    ) -> Result<Self> {
        let project = &model.details.project;
        let count = printing.filaments.unwrap_or(MAX_FILAMENTS);
        let taken = project.last_filament.max(1);
        let filaments = filaments(model, volumes, printing);
        if !(2..=MAX_FILAMENTS).contains(&count) {
            return Err(Error::content(path, format!("there can be from 2 to {MAX_FILAMENTS} filaments, not {count}")));
        } else if count <= taken && filaments.color_count() > 0 {
            return Err(Error::content(
                path,
                format!("the project uses {taken} filaments, so {count} leave none for new colours"),
            ));
        }
        let has_parts = volumes.iter().any(|volume| volume.whole.is_some());
        let slicer = printing.slicer.or(project.slicer).or(has_parts.then_some(Slicer::Prusa));
        let properties = Properties::new(&model.details.look, volumes);
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let mut assemblies = assemblies(project, volumes, &stem);
        let mut ids = properties.ids_used() + 1..;
        for assembly in &mut assemblies {
            assembly.pieces.iter_mut().zip(&mut ids).for_each(|(piece, id)| piece.id = id);
            assembly.id = ids.next().expect("the range has no end");
        }
        let is_same = |(own, item): (&Assembly, &Item)| own.item.is_some_and(|own| std::ptr::eq(own, item));
        Ok(Self {
            project,
            unit: Format::ThreeMf.unit(model).unwrap_or(Unit::Millimetre),
            has_same_build: assemblies.len() == project.items.len()
                && assemblies.iter().zip(&project.items).all(is_same),
            assemblies,
            properties,
            filaments,
            slicer,
            has_bambu_paint: slicer.map_or(is_painted, |slicer| slicer == Slicer::Bambu),
        })
    }

    /// Whether it is for the slicer that the project came from, whose settings no other knows.
    fn is_at_home(&self) -> bool {
        self.slicer == self.project.slicer
    }

    fn keeps(&self, attachment: &Attachment) -> bool {
        self.is_at_home() && (self.has_same_build || !attachment.counts_objects)
    }

    /// Fills in the filaments, and returns what is lost.
    pub fn report(&self, written: &mut Written) -> Vec<&'static str> {
        written.filaments = self.filaments.colors().collect();
        let (colors, filaments) = (self.filaments.color_count(), written.filaments.len());
        if colors > filaments {
            let merged =
                format!("for slicers, {colors} colours were merged into {filaments} filaments beside the body's");
            written.warn([Warning::new(Code::ColorsMerged, merged)]);
        }
        match self.project.attachments.iter().all(|own| self.keeps(own)) {
            true => Vec::new(),
            false if self.is_at_home() => vec!["slicer settings by height"],
            false => vec!["slicer settings"],
        }
    }

    pub fn write(&self, out: impl Write + Seek) -> std::io::Result<()> {
        let mut archive = zip::ZipWriter::new(out);
        let count: usize = self.assemblies.iter().flat_map(|own| &own.pieces).map(|own| own.mesh.triangles.len()).sum();
        let options = SimpleFileOptions::default().compression_level(Some(2)).large_file(count > 15_000_000);
        archive.start_file("[Content_Types].xml", options)?;
        writeln!(
            archive,
            "{DECLARATION}\n<Types xmlns=\"http://schemas.openxmlformats.org/package/2006/content-types\">"
        )?;
        for (extension, kind) in CONTENT_TYPES {
            writeln!(archive, "<Default Extension=\"{extension}\" ContentType=\"{kind}\"/>")?;
        }
        writeln!(archive, "</Types>")?;
        archive.start_file("_rels/.rels", options)?;
        relations(&mut archive, ["/3D/3dmodel.model"], "3dmodel")?;
        archive.start_file("3D/3dmodel.model", options)?;
        self.model(&mut BufWriter::new(&mut archive))?;
        if !self.properties.pictures.is_empty() {
            archive.start_file("3D/_rels/3dmodel.model.rels", options)?;
            relations(&mut archive, self.properties.pictures.values().map(|own| own.path.as_str()), "3dtexture")?;
        }
        for picture in self.properties.pictures.values() {
            archive.start_file(&picture.path[1..], options)?;
            archive.write_all(&picture.bytes)?;
        }
        if let Some(slicer) = self.config_slicer() {
            archive.start_file(slicer.config(), options)?;
            self.config(&mut BufWriter::new(&mut archive), slicer)?;
        }
        for attachment in self.project.attachments.iter().filter(|own| self.keeps(own)) {
            archive.start_file(attachment.name.trim_start_matches('/'), options)?;
            archive.write_all(&attachment.bytes)?;
        }
        archive.finish()?;
        Ok(())
    }

    /// Objects of one mesh need no slicer's file, unless they had one.
    fn config_slicer(&self) -> Option<Slicer> {
        self.slicer.filter(|_| self.project.slicer.is_some() || self.assemblies.iter().any(|own| own.pieces.len() > 1))
    }
}

/// Each piece of an item that was cut has all of its modifiers, as after a slicer's own cut.
fn assemblies<'a>(project: &'a Project, volumes: &'a [Volume], stem: &str) -> Vec<Assembly<'a>> {
    let mut by_item: BTreeMap<usize, Vec<&Volume>> = BTreeMap::new();
    for volume in volumes {
        by_item.entry(volume.item).or_default().push(volume);
    }
    let mut asides: BTreeMap<usize, Vec<_>> = BTreeMap::new();
    for aside in &project.asides {
        asides.entry(aside.member.item).or_default().push(aside);
    }
    let assembly = |volumes: Vec<&'a Volume>| {
        let first = volumes[0];
        let number = first.object.map(|object| object.member.item);
        let item = number.and_then(|number| project.items.get(number));
        let piece = |volume: &'a Volume| {
            let member = volume.object.filter(|_| volume.whole.is_none()).map(|object| &object.member);
            Piece { name: &volume.name, mesh: &volume.mesh, volume: Some(volume), member, id: 0 }
        };
        let mut pieces: Vec<Piece> = volumes.into_iter().map(piece).collect();
        for aside in number.and_then(|number| asides.get(&number)).into_iter().flatten() {
            pieces.push(Piece {
                name: &aside.name,
                mesh: &aside.mesh,
                volume: None,
                member: Some(&aside.member),
                id: 0,
            });
        }
        // New parts come before the modifiers, which act on what is before them.
        let last_part =
            pieces.iter().filter(|own| own.role() == Role::Part).filter_map(|own| own.member).map(|own| own.rank).max();
        pieces.sort_by_key(|piece| piece.member.map(|member| member.rank).or(last_part));
        let is_whole = first.object.is_some_and(|object| object.name == first.name || object.name.is_empty());
        let name = match item.filter(|item| is_whole && !item.name.is_empty()) {
            Some(item) => item.name.as_str().into(),
            None if pieces.iter().filter(|piece| piece.volume.is_some()).count() == 1 => first.name.as_str().into(),
            None => stem.to_owned().into(),
        };
        Assembly { name, pieces, item, id: 0 }
    };
    by_item.into_values().map(assembly).collect()
}

fn relations<'a>(out: &mut impl Write, targets: impl IntoIterator<Item = &'a str>, kind: &str) -> std::io::Result<()> {
    writeln!(
        out,
        "{DECLARATION}\n<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">"
    )?;
    for (number, target) in targets.into_iter().enumerate() {
        let kind = format!("http://schemas.microsoft.com/3dmanufacturing/2013/01/{kind}");
        writeln!(out, "<Relationship Id=\"rel{number}\" Target=\"{target}\" Type=\"{kind}\"/>")?;
    }
    writeln!(out, "</Relationships>")
}

/// Text for an attribute or an element. XML has no way to write most control characters.
fn escaped(text: &str) -> String {
    let is_banned = |own: char| (own.is_control() && own != '\n') || matches!(own, '\u{fffe}' | '\u{ffff}');
    quick_xml::escape::escape(text.replace(is_banned, " ")).replace('\n', "&#10;")
}
