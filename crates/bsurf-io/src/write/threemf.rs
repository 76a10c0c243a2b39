//! 3MF, with colours by the materials extension and as slicers' own paint and parts.
//!
//! PrusaSlicer takes the parts of an object as ranges of one mesh's triangles. Bambu Studio and
//! OrcaSlicer take them as components, which PrusaSlicer would make separate objects.

use std::io::{BufWriter, Seek, Write};

use bsurf::{Color, TriangleMesh};
use quick_xml::escape::escape;
use zip::write::SimpleFileOptions;

use super::filaments::Filaments;
use super::{Paint, Part, Slicer};
use crate::display::MODEL_COLOR;

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const CONTENT_TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
<Default Extension="config" ContentType="text/xml"/>
</Types>"#;
const RELATIONS: &str = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>"#;
const NAMESPACES: &str = r#"xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02" xmlns:m="http://schemas.microsoft.com/3dmanufacturing/material/2015/02" xmlns:slic3rpe="http://schemas.slic3r.org/3mf/2017/06""#;
/// The colour group is resource 1.
const FIRST_OBJECT: usize = 2;

pub(super) struct Package<'a> {
    pub parts: &'a [Part<'a>],
    pub unit: Option<&'a str>,
    pub filaments: &'a Filaments,
    /// Its attribute has no namespace, which 3MF's schema forbids and only strict readers mind.
    pub has_bambu_paint: bool,
    /// The name of the one object that they are parts of, and the slicer that it is laid out for.
    pub assembly: Option<(&'a str, Slicer)>,
}

impl Package<'_> {
    pub fn write(&self, out: impl Write + Seek) -> std::io::Result<()> {
        let mut archive = zip::ZipWriter::new(out);
        let huge = self.parts.iter().map(|part| part.mesh.triangles.len()).sum::<usize>() > 20_000_000;
        let options = SimpleFileOptions::default().compression_level(Some(2)).large_file(huge);
        for (name, content) in [("[Content_Types].xml", CONTENT_TYPES), ("_rels/.rels", RELATIONS)] {
            archive.start_file(name, options)?;
            writeln!(archive, "{DECLARATION}\n{content}")?;
        }
        archive.start_file("3D/3dmodel.model", options)?;
        self.model(&mut BufWriter::new(&mut archive))?;
        if let Some((name, slicer)) = self.assembly {
            let file = if slicer == Slicer::Bambu { "model_settings" } else { "Slic3r_PE_model" };
            archive.start_file(format!("Metadata/{file}.config"), options)?;
            self.config(&mut archive, name, slicer)?;
        }
        archive.finish()?;
        Ok(())
    }

    fn model(&self, out: &mut impl Write) -> std::io::Result<()> {
        // Slicers take a mesh without units, such as an STL, to be in millimetres.
        writeln!(out, "{DECLARATION}\n<model unit=\"{}\" {NAMESPACES}>", escape(self.unit.unwrap_or("millimeter")))?;
        let mut colors: Vec<Color> = self.parts.iter().flat_map(Part::areas).map(|(color, _)| color).collect();
        if !colors.is_empty() {
            colors.push(MODEL_COLOR);
            for name in ["Version3mf", "MmPaintingVersion"] {
                writeln!(out, "<metadata name=\"slic3rpe:{name}\">1</metadata>")?;
            }
        }
        colors.sort_unstable_by_key(|color| color.0);
        colors.dedup();
        writeln!(out, "<resources>")?;
        if !colors.is_empty() {
            writeln!(out, "<m:colorgroup id=\"1\">")?;
            for color in &colors {
                writeln!(out, "<m:color color=\"{}\"/>", color.to_string().to_uppercase())?;
            }
            writeln!(out, "</m:colorgroup>")?;
        }
        let mut items = FIRST_OBJECT..FIRST_OBJECT + self.parts.len();
        if let Some((name, Slicer::Prusa)) = self.assembly {
            self.object(out, FIRST_OBJECT, name, self.parts, &colors)?;
            items.end = FIRST_OBJECT + 1;
        } else {
            for (id, part) in items.clone().zip(self.parts) {
                self.object(out, id, &part.name, std::slice::from_ref(part), &colors)?;
            }
        }
        if let Some((name, Slicer::Bambu)) = self.assembly {
            writeln!(out, "<object id=\"{}\" type=\"model\" name=\"{}\">\n<components>", items.end, escape(name))?;
            items.clone().try_for_each(|id| writeln!(out, "<component objectid=\"{id}\"/>"))?;
            writeln!(out, "</components>\n</object>")?;
            items = items.end..items.end + 1;
        }
        writeln!(out, "</resources>\n<build>")?;
        items.try_for_each(|id| writeln!(out, "<item objectid=\"{id}\"/>"))?;
        writeln!(out, "</build>\n</model>")?;
        out.flush()
    }

    fn object(
        &self,
        out: &mut impl Write,
        id: usize,
        name: &str,
        parts: &[Part],
        colors: &[Color],
    ) -> std::io::Result<()> {
        let index_of = |color: Option<Color>| colors.partition_point(|known| known.0 < color.unwrap_or(MODEL_COLOR).0);
        let kind = if parts.iter().all(|part| is_closed(part.mesh)) { "model" } else { "surface" };
        write!(out, "<object id=\"{id}\" type=\"{kind}\" name=\"{}\"", escape(name))?;
        if !colors.is_empty() {
            write!(out, " pid=\"1\" pindex=\"{}\"", index_of(parts[0].whole_color()))?;
        }
        writeln!(out, ">\n<mesh>\n<vertices>")?;
        for position in parts.iter().flat_map(|part| &part.mesh.positions) {
            writeln!(out, "<vertex x=\"{:?}\" y=\"{:?}\" z=\"{:?}\"/>", position.x, position.y, position.z)?;
        }
        writeln!(out, "</vertices>\n<triangles>")?;
        let mut first = 0;
        for part in parts {
            for (index, corners) in part.mesh.triangles.iter().enumerate() {
                let [a, b, c] = corners.map(|corner| first + corner as usize);
                write!(out, "<triangle v1=\"{a}\" v2=\"{b}\" v3=\"{c}\"")?;
                let color = part.color(index);
                if color.is_some() {
                    write!(out, " pid=\"1\" p1=\"{}\"", index_of(color))?;
                }
                if let (Some(code), Paint::Faces(_)) = (paint_code(self.filaments.of(color)), &part.paint) {
                    write!(out, " slic3rpe:mmu_segmentation=\"{code}\"")?;
                    if self.has_bambu_paint {
                        write!(out, " paint_color=\"{code}\"")?;
                    }
                }
                writeln!(out, "/>")?;
            }
            first += part.mesh.positions.len();
        }
        writeln!(out, "</triangles>\n</mesh>\n</object>")
    }

    fn config(&self, out: &mut impl Write, name: &str, slicer: Slicer) -> std::io::Result<()> {
        let is_bambu = slicer == Slicer::Bambu;
        let entry = |owner: &str, key: &str, value: &str| {
            let owner = if is_bambu { String::new() } else { format!(" type=\"{owner}\"") };
            format!("<metadata{owner} key=\"{key}\" value=\"{}\"/>", escape(value))
        };
        let id = FIRST_OBJECT + if is_bambu { self.parts.len() } else { 0 };
        writeln!(out, "{DECLARATION}\n<config>\n<object id=\"{id}\">\n{}", entry("object", "name", name))?;
        let mut first = 0;
        for (id, part) in (FIRST_OBJECT..).zip(self.parts) {
            let last = first + part.mesh.triangles.len() - 1;
            if is_bambu {
                writeln!(out, "<part id=\"{id}\" subtype=\"normal_part\">")?;
            } else {
                writeln!(
                    out,
                    "<volume firstid=\"{first}\" lastid=\"{last}\">\n{}",
                    entry("volume", "volume_type", "ModelPart")
                )?;
            }
            writeln!(out, "{}", entry("volume", "name", &part.name))?;
            writeln!(out, "{}", entry("volume", "extruder", &self.filaments.of(part.whole_color()).to_string()))?;
            writeln!(out, "{}", if is_bambu { "</part>" } else { "</volume>" })?;
            first = last + 1;
        }
        writeln!(out, "</object>\n</config>")
    }
}

/// A whole triangle in one filament, as hexadecimal digits with the lowest last. The body's needs none.
fn paint_code(filament: usize) -> Option<String> {
    match filament {
        0 | 1 => None,
        2 => Some("8".into()),
        _ => Some(format!("{:X}C", filament - 3)),
    }
}

/// Whether each edge is run as often one way as the other.
fn is_closed(mesh: &TriangleMesh) -> bool {
    let mix = |from: u32, to: u32| xxhash_rust::xxh3::xxh3_64(&(u64::from(from) << 32 | u64::from(to)).to_le_bytes());
    let sides = mesh.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
    sides.fold(0_u64, |sum, (from, to)| sum.wrapping_add(mix(from, to)).wrapping_sub(mix(to, from))) == 0
}
