//! The colours, materials and textures of a 3MF file.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::Write;

use bsurf::Color;
use glam::Vec4;
use rustc_hash::FxHashMap;

use super::escaped;
use crate::display::MODEL_COLOR;
use crate::look::{Attribute, Look, Native, Texture, Wrap, to_color};
use crate::write::volume::{Coat, Volume};

const COLORS: usize = 1;
const MATERIALS: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub struct Property {
    pub group: usize,
    pub indices: [usize; 3],
}

/// How a triangle looks.
enum Finish {
    Colors([Color; 3]),
    Material(usize),
    /// A material, and places in its texture as their bits.
    Textured(usize, [[u32; 2]; 3]),
}

/// Values in the order that they first came.
struct Table<T>(Vec<T>, FxHashMap<T, usize>);

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self(Vec::new(), FxHashMap::default())
    }
}

impl<T: Copy + Eq + std::hash::Hash> Table<T> {
    fn add(&mut self, value: T) -> usize {
        *self.1.entry(value).or_insert_with(|| {
            self.0.push(value);
            self.0.len() - 1
        })
    }
}

pub struct Stored<'a> {
    pub path: String,
    pub bytes: Cow<'a, [u8]>,
    media_type: &'static str,
}

pub struct Properties<'a> {
    look: &'a Look,
    pub pictures: BTreeMap<usize, Stored<'a>>,
    colors: Table<Color>,
    materials: Table<usize>,
    textured: Table<usize>,
    /// For each of those.
    places: Vec<Table<[u32; 2]>>,
    /// That of every object that is not of one colour, if any is painted.
    body: Option<Property>,
}

impl<'a> Properties<'a> {
    pub fn new(look: &'a Look, volumes: &[Volume]) -> Self {
        let (colors, materials, textured, places, mut pictures) = <(_, _, _, _, BTreeMap<_, _>)>::default();
        for Texture { picture, .. } in look.materials.iter().filter_map(|material| material.texture) {
            if let Some((bytes, media_type)) = look.pictures[picture].portable() {
                let path = format!("/3D/Textures/texture-{picture}.{}", media_type.trim_start_matches("image/"));
                pictures.insert(picture, Stored { path, bytes, media_type });
            }
        }
        let mut all = Self { look, pictures, colors, materials, textured, places, body: None };
        let mut has_bare = false;
        // Bambu Studio takes an object's own index for its filament, unless a project lists it.
        if let Some(body) = volumes.iter().find(|volume| volume.whole.is_none() && !volume.areas().is_empty()) {
            let plain = (0..body.mesh.triangles.len()).find(|&own| !matches!(body.coat(own), Coat::Own(_)));
            let color = match plain.and_then(|triangle| all.finish(body, triangle)) {
                Some(Finish::Colors([color, ..])) => color,
                _ => MODEL_COLOR,
            };
            all.body = Some(Property { group: COLORS, indices: [all.colors.add(color); 3] });
        }
        for (volume, triangle) in
            volumes.iter().flat_map(|own| (0..own.mesh.triangles.len()).map(move |index| (own, index)))
        {
            match all.finish(volume, triangle) {
                None => has_bare = true,
                Some(Finish::Colors(colors)) => _ = colors.map(|color| all.colors.add(color)),
                Some(Finish::Material(material)) => _ = all.materials.add(material),
                Some(Finish::Textured(material, places)) => {
                    let number = all.textured.add(material);
                    all.places.resize_with(all.textured.0.len(), Table::default);
                    _ = places.map(|place| all.places[number].add(place));
                }
            }
        }
        if has_bare && all.colors.0.len() + all.materials.0.len() + all.textured.0.len() > 0 {
            all.colors.add(MODEL_COLOR);
        }
        all.pictures.retain(|&picture, _| {
            all.textured.0.iter().any(|&own| look.materials[own].texture.is_some_and(|own| own.picture == picture))
        });
        all
    }

    pub fn ids_used(&self) -> usize {
        MATERIALS + 2 * self.textured.0.len()
    }

    fn finish(&self, volume: &Volume, triangle: usize) -> Option<Finish> {
        let (number, material) = match volume.coat(triangle) {
            Coat::Own(color) => return Some(Finish::Colors([Color(color); 3])),
            Coat::Material(number) => (number, Some(&self.look.materials[number])),
            Coat::Bare => (0, None),
        };
        let material = material.filter(|own| !matches!(own.native, Native::Filament));
        let is_textured =
            material.and_then(|own| own.texture).is_some_and(|own| self.pictures.contains_key(&own.picture));
        let [places, colors] = [Attribute::Uv, Attribute::Color].map(|own| volume.channels[own].corners_of(triangle));
        let base = material.and_then(|own| own.color);
        Some(match (places.filter(|_| is_textured), colors) {
            (Some(places), _) => Finish::Textured(number, places.map(|uv| [uv.x, uv.y].map(f32::to_bits))),
            (_, Some(colors)) => Finish::Colors(colors.map(|color| to_color(color * base.unwrap_or(Vec4::ONE)))),
            _ if material?.name.is_some() => Finish::Material(number),
            _ => Finish::Colors([to_color(base?); 3]),
        })
    }

    /// `None` if nothing in the file has any.
    pub fn of(&self, volume: &Volume, triangle: usize) -> Option<Property> {
        Some(match self.finish(volume, triangle) {
            None => Property { group: COLORS, indices: [*self.colors.1.get(&MODEL_COLOR)?; 3] },
            Some(Finish::Colors(colors)) => Property { group: COLORS, indices: colors.map(|own| self.colors.1[&own]) },
            Some(Finish::Material(number)) => Property { group: MATERIALS, indices: [self.materials.1[&number]; 3] },
            Some(Finish::Textured(material, places)) => {
                let number = self.textured.1[&material];
                Property { group: MATERIALS + 2 * number + 2, indices: places.map(|own| self.places[number].1[&own]) }
            }
        })
    }

    /// That of an object as a whole: by preference, of a triangle that the drawing has not coloured.
    pub fn usual<'b>(&self, mut volumes: impl Iterator<Item = &'b Volume<'b>>) -> Option<Property> {
        let volume = volumes.next()?;
        if self.body.is_some() && volume.whole.is_none() {
            return self.body;
        }
        let plain = (0..volume.mesh.triangles.len()).find(|&own| !matches!(volume.coat(own), Coat::Own(_)));
        self.of(volume, plain.unwrap_or(0)).map(|own| Property { indices: [own.indices[0]; 3], ..own })
    }

    pub fn write(&self, out: &mut impl Write) -> std::io::Result<()> {
        let hex = |color: Color| color.to_string().to_uppercase();
        if !self.colors.0.is_empty() {
            writeln!(out, "<m:colorgroup id=\"{COLORS}\">")?;
            self.colors.0.iter().try_for_each(|&color| writeln!(out, "<m:color color=\"{}\"/>", hex(color)))?;
            writeln!(out, "</m:colorgroup>")?;
        }
        if !self.materials.0.is_empty() {
            writeln!(out, "<basematerials id=\"{MATERIALS}\">")?;
            for material in self.materials.0.iter().map(|&number| &self.look.materials[number]) {
                let name = escaped(material.name.as_deref().filter(|name| !name.is_empty()).unwrap_or("material"));
                writeln!(
                    out,
                    "<base name=\"{name}\" displaycolor=\"{}\"/>",
                    hex(material.color.map_or(MODEL_COLOR, to_color))
                )?;
            }
            writeln!(out, "</basematerials>")?;
        }
        let textures = self.textured.0.iter().filter_map(|&number| self.look.materials[number].texture);
        for ((id, texture), places) in (MATERIALS + 1..).step_by(2).zip(textures).zip(&self.places) {
            let Stored { path, media_type, .. } = &self.pictures[&texture.picture];
            let [across, up] = texture.wrap.map(|wrap| match wrap {
                Wrap::Repeat => "wrap",
                Wrap::Mirror => "mirror",
                Wrap::Clamp => "clamp",
            });
            let tiling = format!("tilestyleu=\"{across}\" tilestylev=\"{up}\"");
            writeln!(out, "<m:texture2d id=\"{id}\" path=\"{path}\" contenttype=\"{media_type}\" {tiling}/>")?;
            writeln!(out, "<m:texture2dgroup id=\"{}\" texid=\"{id}\">", id + 1)?;
            for [u, v] in places.0.iter().map(|place| place.map(f32::from_bits)) {
                writeln!(out, "<m:tex2coord u=\"{u}\" v=\"{v}\"/>")?;
            }
            writeln!(out, "</m:texture2dgroup>")?;
        }
        Ok(())
    }
}
