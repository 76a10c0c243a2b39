//! 3MF, with colours by the materials extension and as slicers' own paint and parts.
//!
//! PrusaSlicer takes the parts of an object as ranges of one mesh's triangles. Bambu Studio and
//! OrcaSlicer take them as components, which PrusaSlicer would make separate objects.

mod assemblies;
mod config;
mod filament_lists;
mod files;
mod model;
mod properties;
mod side_files;

use std::io::{Seek, Write};
use std::path::Path;

use super::filaments::Filaments;
use super::format::Format;
use super::volume::Volume;
use super::{Printing, Written};
use crate::project::{Attachment, Project};
use crate::{Error, Model, Result, Slicer, Unit};
use assemblies::Assembly;
use properties::Properties;

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;

pub(super) struct Package<'a> {
    project: &'a Project,
    unit: Unit,
    assemblies: Vec<Assembly<'a>>,
    properties: Properties<'a>,
    filaments: Filaments,
    slicer: Option<Slicer>,
    /// Its attributes have no namespace, which 3MF's schema forbids and only strict readers mind.
    has_bambu_paint: bool,
    /// The project's files, made to fit.
    attachments: Vec<Attachment>,
    /// What of the project could not be.
    lost: Vec<&'static str>,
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
        let filaments = Filaments::new(project, volumes.iter().flat_map(Volume::areas), printing);
        filaments.check().map_err(|cause| Error::content(path, cause))?;
        let has_parts = volumes.iter().any(|volume| volume.whole.is_some());
        let slicer = printing.slicer.or(project.slicer).or(has_parts.then_some(Slicer::Prusa));
        let properties = Properties::new(&model.details.look, volumes);
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let mut package = Self {
            project,
            unit: Format::ThreeMf.unit(model).unwrap_or(Unit::Millimetre),
            assemblies: assemblies::assemble(model, volumes, &stem, properties.ids_used() + 1),
            properties,
            filaments,
            slicer,
            has_bambu_paint: slicer.map_or(is_painted, |slicer| slicer == Slicer::Bambu),
            attachments: Vec::new(),
            lost: Vec::new(),
        };
        package.attach();
        Ok(package)
    }

    /// Whether it is for the slicer that the project came from, whose settings no other knows.
    fn is_at_home(&self) -> bool {
        self.slicer == self.project.slicer
    }

    fn attach(&mut self) {
        for attachment in &self.project.attachments {
            let fitted = match attachment.is_setting() && self.project.slicer.is_some() {
                false => Ok(attachment.bytes.clone()),
                true if !self.is_at_home() => Err("slicer settings"),
                true if attachment.lists_filaments() => {
                    Ok(filament_lists::extended(&attachment.bytes, &self.filaments))
                }
                true => side_files::fitted(attachment, &self.assemblies).ok_or("damaged slicer settings of objects"),
            };
            match fitted {
                Ok(bytes) => self.attachments.push(Attachment { bytes, ..attachment.clone() }),
                Err(what) if self.lost.contains(&what) => {}
                Err(what) => self.lost.push(what),
            }
        }
        let pieces = || self.assemblies.iter().flat_map(|assembly| &assembly.pieces);
        let mut editable = pieces().filter(|own| own.member.is_some_and(|member| member.recipe.is_editable));
        let is_recipe_lost = editable.any(|piece| !piece.is_unchanged || !self.is_at_home());
        self.lost.extend(is_recipe_lost.then_some("the slicer's means to edit its text or SVG"));
        self.lost.extend(self.project.is_sliced.then_some("G-code, which must be sliced again"));
    }

    /// Fills in the filaments, and returns what is lost.
    pub fn report(&self, written: &mut Written) -> Vec<&'static str> {
        written.filaments = self.filaments.colors().collect();
        written.warn(self.filaments.warnings());
        self.lost.clone()
    }

    pub fn write(&self, out: impl Write + Seek) -> std::io::Result<()> {
        files::write(self, out)
    }

    /// Objects of one mesh need no slicer's file, unless they had one.
    fn config_slicer(&self) -> Option<Slicer> {
        self.slicer.filter(|_| self.project.slicer.is_some() || self.assemblies.iter().any(|own| own.pieces.len() > 1))
    }
}

/// Text for an attribute or an element. XML has no way to write most control characters.
fn escaped(text: &str) -> String {
    let is_banned = |own: char| (own.is_control() && own != '\n') || matches!(own, '\u{fffe}' | '\u{ffff}');
    quick_xml::escape::escape(text.replace(is_banned, " ")).replace('\n', "&#10;")
}
