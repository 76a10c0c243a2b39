//! A slicer's own list of objects and their parts.

use std::collections::BTreeSet;
use std::io::Write;

use super::assemblies::{Assembly, Piece};
use super::{DECLARATION, Package, escaped};
use crate::Slicer;
use crate::project::{Listing, Settings};

/// PrusaSlicer wants to be told what each entry belongs to.
fn entry(out: &mut impl Write, slicer: Slicer, owner: &str, key: &str, value: &str) -> std::io::Result<()> {
    let owner = if slicer == Slicer::Prusa { format!(" type=\"{owner}\"") } else { String::new() };
    writeln!(out, "<metadata{owner} key=\"{}\" value=\"{}\"/>", escaped(key), escaped(value))
}

impl Package<'_> {
    pub(super) fn config(&self, out: &mut impl Write, slicer: Slicer) -> std::io::Result<()> {
        writeln!(out, "{DECLARATION}\n<config>")?;
        self.assemblies.iter().try_for_each(|assembly| self.listed_object(out, slicer, assembly))?;
        if self.is_at_home() {
            self.plates(out, slicer)?;
            self.assembly_view(out)?;
        }
        writeln!(out, "</config>")?;
        out.flush()
    }

    fn listed_object(&self, out: &mut impl Write, slicer: Slicer, assembly: &Assembly) -> std::io::Result<()> {
        let Assembly { name, pieces, items, id } = assembly;
        match slicer {
            Slicer::Prusa => writeln!(out, "<object id=\"{id}\" instances_count=\"{}\">", items.len().max(1))?,
            Slicer::Bambu => writeln!(out, "<object id=\"{id}\">")?,
        }
        entry(out, slicer, "object", "name", name)?;
        let mut settings = items.first().map(|item| item.settings.clone()).unwrap_or_default();
        // Bambu Studio ignores the filament of a lone part.
        if let (Slicer::Bambu, [only]) = (slicer, &pieces[..]) {
            let color = only.volume.and_then(|volume| volume.whole);
            let filament =
                color.map(|own| self.filaments.of(own)).or(only.member.map(|own| self.project.filament_of(own)));
            settings.retain(|(key, _)| key != "extruder");
            settings.push(("extruder".into(), filament.unwrap_or(1).to_string()));
        }
        self.settings(out, slicer, "object", Some(&settings))?;
        let mut first = 0;
        for piece in pieces {
            self.part(out, slicer, piece, first)?;
            first += piece.mesh.triangles.len();
        }
        writeln!(out, "</object>")
    }

    /// Each copy of each object: the object's id, the copy's number, and what the project said of it.
    fn listings(&self) -> impl Iterator<Item = (usize, usize, &Listing)> {
        let copies = |own: &Assembly| std::iter::repeat(own.id).enumerate();
        let all = self.assemblies.iter().flat_map(move |own| copies(own).zip(&own.items));
        all.map(|((copy, id), item)| (id, copy, &item.listing))
    }

    fn plates(&self, out: &mut impl Write, slicer: Slicer) -> std::io::Result<()> {
        // The printer tells objects apart by these, so only the first piece of a cut keeps its own.
        let mut identities = BTreeSet::new();
        for (number, settings) in self.project.plates.iter().enumerate() {
            writeln!(out, "<plate>")?;
            for (key, value) in settings {
                let added = if key == "filament_maps" { self.filaments.added().count() } else { 0 };
                entry(out, slicer, "plate", key, &(value.clone() + &" 1".repeat(added)))?;
            }
            for (id, copy, listing) in self.listings().filter(|(.., listing)| listing.plate == Some(number)) {
                writeln!(out, "<model_instance>")?;
                entry(out, slicer, "instance", "object_id", &id.to_string())?;
                entry(out, slicer, "instance", "instance_id", &copy.to_string())?;
                for (key, value) in
                    listing.on_plate.iter().filter(|own| own.0 != "identify_id" || identities.insert(&own.1))
                {
                    entry(out, slicer, "instance", key, value)?;
                }
                writeln!(out, "</model_instance>")?;
            }
            writeln!(out, "</plate>")?;
        }
        Ok(())
    }

    fn assembly_view(&self, out: &mut impl Write) -> std::io::Result<()> {
        let placed: Vec<_> = self.listings().filter(|(.., listing)| !listing.in_assembly.is_empty()).collect();
        if placed.is_empty() {
            return Ok(());
        }
        writeln!(out, "<assemble>")?;
        for (id, copy, listing) in placed {
            write!(out, "<assemble_item object_id=\"{id}\" instance_id=\"{copy}\"")?;
            listing.in_assembly.iter().try_for_each(|(name, value)| write!(out, " {name}=\"{}\"", escaped(value)))?;
            writeln!(out, "/>")?;
        }
        writeln!(out, "</assemble>")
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
        if let Some(member) = piece.member.filter(|_| piece.is_unchanged && self.is_at_home()) {
            self.settings(out, slicer, "volume", Some(&member.recipe.settings))?;
            writeln!(out, "{}", member.recipe.elements)?;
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
