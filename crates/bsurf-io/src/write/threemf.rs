//! 3MF: an object for each part, with colours by the materials extension.

use std::io::{BufWriter, Seek, Write};

use bsurf::Color;
use quick_xml::escape::escape;
use zip::write::SimpleFileOptions;

use super::Part;

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const CONTENT_TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>"#;
const RELATIONS: &str = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>"#;
const NAMESPACES: &str = r#"xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02" xmlns:m="http://schemas.microsoft.com/3dmanufacturing/material/2015/02""#;

pub(super) fn write(out: impl Write + Seek, parts: &[Part], unit: Option<&str>) -> std::io::Result<()> {
    let mut archive = zip::ZipWriter::new(out);
    let huge = parts.iter().map(|part| part.mesh.triangles.len()).sum::<usize>() > 20_000_000;
    let options = SimpleFileOptions::default().compression_level(Some(2)).large_file(huge);
    for (name, content) in [("[Content_Types].xml", CONTENT_TYPES), ("_rels/.rels", RELATIONS)] {
        archive.start_file(name, options)?;
        writeln!(archive, "{DECLARATION}\n{content}")?;
    }
    archive.start_file("3D/3dmodel.model", options)?;
    // Slicers take a mesh without units, such as an STL, to be in millimetres.
    model(&mut BufWriter::new(&mut archive), parts, unit.unwrap_or("millimeter"))?;
    archive.finish()?;
    Ok(())
}

fn model(out: &mut impl Write, parts: &[Part], unit: &str) -> std::io::Result<()> {
    writeln!(out, "{DECLARATION}\n<model unit=\"{}\" {NAMESPACES}>\n<resources>", escape(unit))?;
    let mut colors: Vec<Color> =
        parts.iter().flat_map(|part| (0..part.mesh.triangles.len()).filter_map(|index| part.color(index))).collect();
    colors.sort_unstable_by_key(|color| color.0);
    colors.dedup();
    if !colors.is_empty() {
        writeln!(out, "<m:colorgroup id=\"1\">")?;
        colors
            .iter()
            .try_for_each(|color| writeln!(out, "<m:color color=\"{}\"/>", color.to_string().to_uppercase()))?;
        writeln!(out, "</m:colorgroup>")?;
    }
    for (id, part) in (2..).zip(parts) {
        let default = if colors.is_empty() { "" } else { " pid=\"1\" pindex=\"0\"" };
        writeln!(
            out,
            "<object id=\"{id}\" type=\"model\" name=\"{}\"{default}>\n<mesh>\n<vertices>",
            escape(&part.name)
        )?;
        part.mesh
            .positions
            .iter()
            .try_for_each(|p| writeln!(out, "<vertex x=\"{:?}\" y=\"{:?}\" z=\"{:?}\"/>", p.x, p.y, p.z))?;
        writeln!(out, "</vertices>\n<triangles>")?;
        for (index, [a, b, c]) in part.mesh.triangles.iter().enumerate() {
            write!(out, "<triangle v1=\"{a}\" v2=\"{b}\" v3=\"{c}\"")?;
            if let Some(color) = part.color(index) {
                write!(out, " pid=\"1\" p1=\"{}\"", colors.partition_point(|known| known.0 < color.0))?;
            }
            writeln!(out, "/>")?;
        }
        writeln!(out, "</triangles>\n</mesh>\n</object>")?;
    }
    writeln!(out, "</resources>\n<build>")?;
    (2..parts.len() + 2).try_for_each(|id| writeln!(out, "<item objectid=\"{id}\"/>"))?;
    writeln!(out, "</build>\n</model>")?;
    out.flush()
}
