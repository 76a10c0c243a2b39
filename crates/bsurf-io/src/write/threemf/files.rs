//! The archive: its parts, their types, and how they are related.

use std::collections::BTreeMap;
use std::io::{BufWriter, Seek, Write};

use zip::write::SimpleFileOptions;

use super::{DECLARATION, Package, escaped};
use crate::project::Attachment;

const PACKAGE: &str = "http://schemas.openxmlformats.org/package/2006";
const IS_MODEL: &str = "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel";
const IS_TEXTURE: &str = "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dtexture";
const CONTENT_TYPES: [(&str, &str); 7] = [
    ("rels", "application/vnd.openxmlformats-package.relationships+xml"),
    ("model", "application/vnd.ms-package.3dmanufacturing-3dmodel+xml"),
    ("config", "text/xml"),
    ("xml", "text/xml"),
    ("txt", "text/plain"),
    ("png", "image/png"),
    ("jpeg", "image/jpeg"),
];

pub fn write(package: &Package, out: impl Write + Seek) -> std::io::Result<()> {
    let mut archive = zip::ZipWriter::new(out);
    let count: usize = package.assemblies.iter().flat_map(|own| &own.pieces).map(|own| own.mesh.triangles.len()).sum();
    let options = SimpleFileOptions::default().compression_level(Some(2)).large_file(count > 15_000_000);
    let pictures = &package.properties.pictures;
    let config = package.config_slicer();
    let is_taken = |name: &str| {
        let mut ours = pictures.values().map(|own| &own.path[1..]).chain(config.map(crate::Slicer::config));
        ours.any(|own| own.eq_ignore_ascii_case(name))
    };
    let attachments: Vec<&Attachment> = package.attachments.iter().filter(|own| !is_taken(&own.name)).collect();

    archive.start_file("[Content_Types].xml", options)?;
    content_types(&mut archive, &attachments)?;
    archive.start_file("_rels/.rels", options)?;
    let named = attachments.iter().flat_map(|own| own.relations.iter().map(|kind| (format!("/{}", own.name), &**kind)));
    relations(&mut archive, [("/3D/3dmodel.model".into(), IS_MODEL)].into_iter().chain(named))?;
    archive.start_file("3D/3dmodel.model", options)?;
    package.model(&mut BufWriter::new(&mut archive))?;
    if !pictures.is_empty() {
        archive.start_file("3D/_rels/3dmodel.model.rels", options)?;
        relations(&mut archive, pictures.values().map(|own| (own.path.clone(), IS_TEXTURE)))?;
    }
    for picture in pictures.values() {
        archive.start_file(&picture.path[1..], options)?;
        archive.write_all(&picture.bytes)?;
    }
    if let Some(slicer) = config {
        archive.start_file(slicer.config(), options)?;
        package.config(&mut BufWriter::new(&mut archive), slicer)?;
    }
    for attachment in attachments {
        archive.start_file(&attachment.name, options)?;
        archive.write_all(&attachment.bytes)?;
    }
    archive.finish()?;
    Ok(())
}

fn content_types(out: &mut impl Write, attachments: &[&Attachment]) -> std::io::Result<()> {
    let mut by_extension: BTreeMap<String, &str> =
        CONTENT_TYPES.into_iter().map(|(own, kind)| (own.into(), kind)).collect();
    let mut by_name = Vec::new();
    for Attachment { name, content_type, .. } in attachments {
        let kind = content_type.as_deref().unwrap_or("application/octet-stream");
        match crate::file::extension(name.as_ref()) {
            extension if extension.is_empty() => by_name.push((name, kind)),
            extension => _ = by_extension.entry(extension).or_insert(kind),
        }
    }
    writeln!(out, "{DECLARATION}\n<Types xmlns=\"{PACKAGE}/content-types\">")?;
    for (extension, kind) in by_extension {
        writeln!(out, "<Default Extension=\"{}\" ContentType=\"{}\"/>", escaped(&extension), escaped(kind))?;
    }
    for (name, kind) in by_name {
        writeln!(out, "<Override PartName=\"/{}\" ContentType=\"{}\"/>", escaped(name), escaped(kind))?;
    }
    writeln!(out, "</Types>")
}

/// Each target with its kind.
fn relations<'a>(out: &mut impl Write, targets: impl Iterator<Item = (String, &'a str)>) -> std::io::Result<()> {
    writeln!(out, "{DECLARATION}\n<Relationships xmlns=\"{PACKAGE}/relationships\">")?;
    for (number, (target, kind)) in targets.enumerate() {
        writeln!(out, "<Relationship Id=\"rel{number}\" Target=\"{}\" Type=\"{}\"/>", escaped(&target), escaped(kind))?;
    }
    writeln!(out, "</Relationships>")
}
