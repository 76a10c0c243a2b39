//! A slicer's own list of objects and their parts.

use std::io::Write;

use super::{Assembly, DECLARATION, Package, Piece, escaped};
use crate::Slicer;
use crate::project::Settings;

/// PrusaSlicer wants to be told what each entry belongs to.
fn entry(out: &mut impl Write, slicer: Slicer, owner: &str, key: &str, value: &str) -> std::io::Result<()> {
    let owner = if slicer == Slicer::Prusa { format!(" type=\"{owner}\"") } else { String::new() };
    writeln!(out, "<metadata{owner} key=\"{}\" value=\"{}\"/>", escaped(key), escaped(value))
}

impl Package<'_> {
    pub(super) fn config(&self, out: &mut impl Write, slicer: Slicer) -> std::io::Result<()> {
        writeln!(out, "{DECLARATION}\n<config>")?;
        for Assembly { name, pieces, item, id } in &self.assemblies {
            writeln!(out, "<object id=\"{id}\">")?;
            entry(out, slicer, "object", "name", name)?;
            self.settings(out, slicer, "object", item.map(|item| &item.settings))?;
            let mut first = 0;
            for piece in pieces {
                self.part(out, slicer, piece, first)?;
                first += piece.mesh.triangles.len();
            }
            writeln!(out, "</object>")?;
        }
        for (number, settings) in self.project.plates.iter().enumerate().filter(|_| self.is_at_home()) {
            writeln!(out, "<plate>")?;
            self.settings(out, slicer, "plate", Some(settings))?;
            for assembly in self.assemblies.iter().filter(|own| own.item.is_some_and(|item| item.plate == Some(number)))
            {
                writeln!(out, "<model_instance>")?;
                entry(out, slicer, "instance", "object_id", &assembly.id.to_string())?;
                entry(out, slicer, "instance", "instance_id", "0")?;
                writeln!(out, "</model_instance>")?;
            }
            writeln!(out, "</plate>")?;
        }
        writeln!(out, "</config>")?;
        out.flush()
    }

    /// `first` is the number of its first triangle in the object.
    fn part(&self, out: &mut impl Write, slicer: Slicer, piece: &Piece, first: usize) -> std::io::Result<()> {
        let role = piece.role().name(slicer);
        if slicer == Slicer::Prusa {
            writeln!(out, "<volume firstid=\"{first}\" lastid=\"{}\">", first + piece.mesh.triangles.len() - 1)?;
            entry(out, slicer, "volume", "volume_type", role)?;
        } else {
            writeln!(out, "<part id=\"{}\" subtype=\"{role}\">", piece.id)?;
        }
        entry(out, slicer, "volume", "name", piece.name)?;
        self.settings(out, slicer, "volume", piece.member.map(|member| &member.settings))?;
        match piece.volume.map(|volume| volume.whole) {
            Some(Some(color)) => entry(out, slicer, "volume", "extruder", &self.filaments.of(color).to_string())?,
            Some(None) if self.project.slicer.is_none() => entry(out, slicer, "volume", "extruder", "1")?,
            _ => {}
        }
        writeln!(out, "{}", if slicer == Slicer::Prusa { "</volume>" } else { "</part>" })
    }

    fn settings(
        &self,
        out: &mut impl Write,
        slicer: Slicer,
        owner: &str,
        all: Option<&Settings>,
    ) -> std::io::Result<()> {
        let mut known = all.into_iter().flatten().filter(|(key, _)| self.is_at_home() || key == "extruder");
        known.try_for_each(|(key, value)| entry(out, slicer, owner, key, value))
    }
}
