//! The model part of a 3MF file.

use std::io::Write;

use bsurf::Color;
use glam::DAffine3;

use super::assemblies::{Assembly, Piece};
use super::properties::Property;
use super::{DECLARATION, Package, escaped};
use crate::Slicer;
use crate::project::{FILAMENT_LAYER, LAYERS, Paint, Role};
use crate::read::mirrors;
use crate::write::volume::Coat;

const CORE: &str = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02";
const NAMESPACES: [(&str, &str); 3] = [
    ("m", "http://schemas.microsoft.com/3dmanufacturing/material/2015/02"),
    ("slic3rpe", "http://schemas.slic3r.org/3mf/2017/06"),
    ("BambuStudio", "http://schemas.bambulab.com/package/2021"),
];

impl Package<'_> {
    pub(super) fn model(&self, out: &mut impl Write) -> std::io::Result<()> {
        write!(out, "{DECLARATION}\n<model unit=\"{}\" xmlns=\"{CORE}\"", self.unit.name_in_3mf())?;
        let metadata = self.metadata();
        let is_needed = |prefix: &str| {
            let is_used = metadata.iter().any(|(name, _)| name.split_once(':').is_some_and(|own| own.0 == prefix));
            is_used && NAMESPACES.iter().all(|own| own.0 != prefix)
        };
        let others = self.project.namespaces.iter().map(|(prefix, namespace)| (&**prefix, &**namespace));
        for (prefix, namespace) in NAMESPACES.into_iter().chain(others.filter(|own| is_needed(own.0))) {
            write!(out, " xmlns:{prefix}=\"{}\"", escaped(namespace))?;
        }
        writeln!(out, ">")?;
        for (name, value) in &metadata {
            writeln!(out, "<metadata name=\"{}\">{}</metadata>", escaped(name), escaped(value))?;
        }
        writeln!(out, "<resources>")?;
        self.properties.write(out)?;
        self.assemblies.iter().try_for_each(|assembly| self.assembly(out, assembly))?;
        writeln!(out, "</resources>\n<build>")?;
        for assembly in &self.assemblies {
            for copy in 0..assembly.items.len().max(1) {
                let item = assembly.items.get(copy);
                let id = assembly.id + if self.config_slicer() == Some(Slicer::Prusa) { copy } else { 0 };
                let skipped = if item.is_some_and(|item| item.is_skipped) { " printable=\"0\"" } else { "" };
                let transform = item.map(|item| transform(item.place)).unwrap_or_default();
                writeln!(out, "<item objectid=\"{id}\"{transform}{skipped}/>")?;
            }
        }
        writeln!(out, "</build>\n</model>")?;
        out.flush()
    }

    fn metadata(&self) -> Vec<(&str, &str)> {
        let is_slicers =
            |name: &str| name == "Application" || name.starts_with("slic3rpe:") || name.starts_with("BambuStudio:");
        let is_kept = |name: &str| !is_slicers(name) || (self.slicer.is_some() && self.is_at_home());
        let own = self.project.metadata.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        let mut metadata: Vec<_> = own.filter(|(name, _)| is_kept(name)).collect();
        let mut volumes = self.assemblies.iter().flat_map(|own| &own.pieces).filter_map(|piece| piece.volume);
        if self.filaments.color_count() > 0 || volumes.any(|volume| !volume.paint.is_empty()) {
            metadata.extend([("slic3rpe:Version3mf", "1"), ("slic3rpe:MmPaintingVersion", "1")]);
        }
        let mut names = std::collections::BTreeSet::new();
        metadata.retain(|&(name, _)| names.insert(name));
        metadata
    }

    fn assembly(&self, out: &mut impl Write, assembly: &Assembly) -> std::io::Result<()> {
        let Assembly { name, pieces, id, items } = assembly;
        let group = |out: &mut dyn Write, id: usize, members: &mut dyn Iterator<Item = (usize, DAffine3)>| {
            writeln!(out, "<object id=\"{id}\" type=\"model\" name=\"{}\">\n<components>", escaped(name))?;
            for (id, pose) in members {
                writeln!(out, "<component objectid=\"{id}\"{}/>", transform(pose))?;
            }
            writeln!(out, "</components>\n</object>")
        };
        match (self.config_slicer(), &pieces[..]) {
            (None, [_]) => self.object(out, *id, name, pieces, DAffine3::IDENTITY),
            (Some(Slicer::Prusa), _) => {
                self.object(out, *id, name, pieces, DAffine3::IDENTITY)?;
                (1..items.len())
                    .try_for_each(|copy| group(out, id + copy, &mut [(*id, DAffine3::IDENTITY)].into_iter()))
            }
            _ => {
                for own in pieces.chunks(1) {
                    self.object(out, own[0].id, own[0].name, own, own[0].pose())?;
                }
                group(out, *id, &mut pieces.iter().map(|piece| (piece.id, piece.pose())))
            }
        }
    }

    /// `pose` leads from the coordinates that it is written in to its assembly's.
    fn object(
        &self,
        out: &mut impl Write,
        id: usize,
        name: &str,
        pieces: &[Piece],
        pose: DAffine3,
    ) -> std::io::Result<()> {
        // Slicers refuse the type "surface", so an open mesh is a model too.
        let kind = match pieces {
            [only] if only.role() == Role::Support && self.config_slicer().is_none() => "support",
            [only] if only.role() != Role::Part => "other",
            _ => "model",
        };
        write!(out, "<object id=\"{id}\" type=\"{kind}\" name=\"{}\"", escaped(name))?;
        let usual = self.properties.usual(pieces.iter().filter_map(|piece| piece.volume));
        if let Some(Property { group, indices: [index, ..] }) = usual {
            write!(out, " pid=\"{group}\" pindex=\"{index}\"")?;
        }
        writeln!(out, ">\n<mesh>\n<vertices>")?;
        // An original must come back to the last digit.
        let into_file =
            |piece: &Piece| Some(piece.to_object).filter(|&own| own != pose).map(|own| pose.inverse() * own);
        for piece in pieces {
            let transform = into_file(piece);
            for &position in &piece.mesh.positions {
                let position = transform.map_or(position, |own| own.transform_point3(position));
                writeln!(out, "<vertex x=\"{:?}\" y=\"{:?}\" z=\"{:?}\"/>", position.x, position.y, position.z)?;
            }
        }
        writeln!(out, "</vertices>\n<triangles>")?;
        let mut first = 0;
        for piece in pieces {
            let is_mirrored = into_file(piece).is_some_and(mirrors);
            let slots = if is_mirrored { [0, 2, 1] } else { [0, 1, 2] };
            for (index, corners) in piece.mesh.triangles.iter().enumerate() {
                let [a, b, c] = slots.map(|slot| first + corners[slot] as usize);
                write!(out, "<triangle v1=\"{a}\" v2=\"{b}\" v3=\"{c}\"")?;
                let property = piece.made().and_then(|volume| self.properties.of(volume, index));
                let property = property.map(|own| Property { indices: slots.map(|slot| own.indices[slot]), ..own });
                write_property(out, property.filter(|&own| Some(own) != usual))?;
                self.write_paint(out, piece, index, is_mirrored)?;
                writeln!(out, "/>")?;
            }
            first += piece.mesh.positions.len();
        }
        writeln!(out, "</triangles>\n</mesh>\n</object>")
    }

    fn write_paint(
        &self,
        out: &mut impl Write,
        piece: &Piece,
        triangle: usize,
        is_mirrored: bool,
    ) -> std::io::Result<()> {
        let own = match piece.made().map(|volume| (volume.coat(triangle), volume.whole)) {
            Some((Coat::Own(color), None)) => Some(Paint::Leaf(self.filaments.of(Color(color)))),
            _ => None,
        };
        for (layer, names) in LAYERS.iter().enumerate() {
            let paint = own.as_ref().filter(|_| layer == FILAMENT_LAYER).or_else(|| piece.paint(triangle, layer));
            let Some(code) = paint.map(|own| if is_mirrored { own.mirrored().code() } else { own.code() }) else {
                continue;
            };
            for name in &names[..1 + usize::from(self.has_bambu_paint)] {
                write!(out, " {name}=\"{code}\"")?;
            }
        }
        Ok(())
    }
}

/// As an attribute, unless it changes nothing.
fn transform(matrix: DAffine3) -> String {
    match matrix == DAffine3::IDENTITY {
        true => String::new(),
        false => format!(" transform=\"{}\"", matrix.to_cols_array().map(|own| own.to_string()).join(" ")),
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
