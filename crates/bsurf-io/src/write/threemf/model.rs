//! The model part of a 3MF file.

use std::collections::BTreeMap;
use std::io::Write;

use bsurf::{Color, TriangleMesh};

use super::properties::Property;
use super::{Assembly, DECLARATION, Package, Piece, escaped};
use crate::Slicer;
use crate::objects::Rim;
use crate::project::{FILAMENT_LAYER, LAYERS, Paint, Role};
use crate::write::volume::{Coat, Volume};

const NAMESPACES: &str = r#"xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02" xmlns:m="http://schemas.microsoft.com/3dmanufacturing/material/2015/02" xmlns:slic3rpe="http://schemas.slic3r.org/3mf/2017/06" xmlns:BambuStudio="http://schemas.bambulab.com/package/2021""#;
/// The metadata that 3MF itself defines, and that stays true.
const CREDITS: [&str; 7] = ["Title", "Designer", "Description", "Copyright", "LicenseTerms", "Rating", "CreationDate"];

impl Package<'_> {
    pub(super) fn model(&self, out: &mut impl Write) -> std::io::Result<()> {
        writeln!(out, "{DECLARATION}\n<model unit=\"{}\" {NAMESPACES}>", self.unit.name_in_3mf())?;
        for (name, value) in self.metadata() {
            writeln!(out, "<metadata name=\"{}\">{}</metadata>", escaped(name), escaped(value))?;
        }
        writeln!(out, "<resources>")?;
        self.properties.write(out)?;
        self.assemblies.iter().try_for_each(|assembly| self.assembly(out, assembly))?;
        writeln!(out, "</resources>\n<build>")?;
        for Assembly { id, item, .. } in &self.assemblies {
            let is_skipped = item.is_some_and(|item| item.is_skipped);
            writeln!(out, "<item objectid=\"{id}\"{}/>", if is_skipped { " printable=\"0\"" } else { "" })?;
        }
        writeln!(out, "</build>\n</model>")?;
        out.flush()
    }

    fn metadata(&self) -> BTreeMap<&str, &str> {
        let is_slicers =
            |name: &str| name == "Application" || name.starts_with("slic3rpe:") || name.starts_with("BambuStudio:");
        let is_kept =
            |name: &str| CREDITS.contains(&name) || (self.slicer.is_some() && self.is_at_home() && is_slicers(name));
        let mut metadata = BTreeMap::new();
        if self.filaments.color_count() > 0 || !self.project.paint.is_empty() {
            metadata.extend([("slic3rpe:Version3mf", "1"), ("slic3rpe:MmPaintingVersion", "1")]);
        }
        let own = self.project.metadata.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        metadata.extend(own.filter(|(name, _)| is_kept(name)));
        metadata
    }

    fn assembly(&self, out: &mut impl Write, Assembly { name, pieces, id, .. }: &Assembly) -> std::io::Result<()> {
        match (self.config_slicer(), &pieces[..]) {
            (Some(Slicer::Prusa), _) | (None, [_]) => return self.object(out, *id, name, pieces),
            _ => pieces.chunks(1).try_for_each(|own| self.object(out, own[0].id, own[0].name, own))?,
        }
        writeln!(out, "<object id=\"{id}\" type=\"model\" name=\"{}\">\n<components>", escaped(name))?;
        pieces.iter().try_for_each(|piece| writeln!(out, "<component objectid=\"{}\"/>", piece.id))?;
        writeln!(out, "</components>\n</object>")
    }

    fn object(&self, out: &mut impl Write, id: usize, name: &str, pieces: &[Piece]) -> std::io::Result<()> {
        let kind = match pieces {
            [only] if only.role() == Role::Support => "support",
            [only] if only.role() != Role::Part => "other",
            _ if pieces.iter().all(|piece| is_closed(piece.mesh)) => "model",
            _ => "surface",
        };
        write!(out, "<object id=\"{id}\" type=\"{kind}\" name=\"{}\"", escaped(name))?;
        let usual = self.properties.usual(pieces.iter().filter_map(|piece| piece.volume));
        if let Some(Property { group, indices: [index, ..] }) = usual {
            write!(out, " pid=\"{group}\" pindex=\"{index}\"")?;
        }
        writeln!(out, ">\n<mesh>\n<vertices>")?;
        for position in pieces.iter().flat_map(|piece| &piece.mesh.positions) {
            writeln!(out, "<vertex x=\"{:?}\" y=\"{:?}\" z=\"{:?}\"/>", position.x, position.y, position.z)?;
        }
        writeln!(out, "</vertices>\n<triangles>")?;
        let mut first = 0;
        for Piece { mesh, volume, .. } in pieces {
            for (index, corners) in mesh.triangles.iter().enumerate() {
                let [a, b, c] = corners.map(|corner| first + corner as usize);
                write!(out, "<triangle v1=\"{a}\" v2=\"{b}\" v3=\"{c}\"")?;
                if let Some(volume) = volume {
                    write_property(out, self.properties.of(volume, index).filter(|&own| Some(own) != usual))?;
                    self.write_paint(out, volume, index)?;
                }
                writeln!(out, "/>")?;
            }
            first += mesh.positions.len();
        }
        writeln!(out, "</triangles>\n</mesh>\n</object>")
    }

    fn write_paint(&self, out: &mut impl Write, volume: &Volume, triangle: usize) -> std::io::Result<()> {
        let own = match (volume.coat(triangle), volume.whole) {
            (Coat::Own(color), None) => Some(Paint::Leaf(self.filaments.of(Color(color))).code()),
            _ => None,
        };
        for (layer, names) in LAYERS.iter().enumerate() {
            let code =
                own.as_ref().filter(|_| layer == FILAMENT_LAYER).or_else(|| volume.paint.get(&(triangle, layer)));
            let Some(code) = code else { continue };
            for name in &names[..1 + usize::from(self.has_bambu_paint)] {
                write!(out, " {name}=\"{code}\"")?;
            }
        }
        Ok(())
    }
}

fn write_property(out: &mut impl Write, property: Option<Property>) -> std::io::Result<()> {
    match property {
        None => Ok(()),
        Some(Property { group, indices: [a, b, c] }) if a == b && a == c => write!(out, " pid=\"{group}\" p1=\"{a}\""),
        Some(Property { group, indices: [a, b, c] }) => {
            write!(out, " pid=\"{group}\" p1=\"{a}\" p2=\"{b}\" p3=\"{c}\"")
        }
    }
}

fn is_closed(mesh: &TriangleMesh) -> bool {
    let mut rim = Rim::default();
    mesh.triangles.iter().for_each(|corners| rim.add(corners.map(u64::from)));
    rim.is_empty()
}
