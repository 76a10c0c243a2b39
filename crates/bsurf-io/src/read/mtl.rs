//! An OBJ file's materials. All their lines are kept, to be written again.

use std::path::{Path, PathBuf};

use glam::{Affine2, Vec2, Vec3, Vec4};
use rustc_hash::FxHashMap;

use super::polygons::{full_channels, in_range};
use crate::look::{Material, Native, Picture, Statement, Texture, Wrap};
use crate::model::Details;
use crate::text::{self, Words};

/// Fills in the materials that are `used`, which are numbered by their names.
pub(super) fn read(libraries: &[String], folder: &Path, used: &FxHashMap<String, usize>, details: &mut Details) {
    let mut pictures = FxHashMap::default();
    for line in libraries {
        // A line is one name with spaces in it, or else several.
        let names = if find(folder, line).is_some() { vec![line.as_str()] } else { line.split_whitespace().collect() };
        for name in names {
            match find(folder, name).and_then(|path| Some((crate::file::bytes(&path).ok()?, path))) {
                Some((bytes, path)) => {
                    Library { folder: crate::file::folder(&path), details, pictures: &mut pictures }.read(&bytes, used);
                    details.companions.push(path);
                }
                None => details.skip(format!("the missing file {name:?}")),
            }
        }
    }
    let materials = &mut details.look.materials;
    let full = full_channels(materials.iter().filter(|own| own.texture.is_none()).filter_map(|own| own.color));
    for color in materials.iter_mut().filter(|own| own.texture.is_none()).filter_map(|own| own.color.as_mut()) {
        *color = in_range(*color, full);
    }
}

/// A file that is named as on another machine is looked for in `folder` itself too.
pub(super) fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    let name = name.trim_matches('"').replace('\\', "/");
    let bare = name.rsplit('/').next().unwrap_or_default();
    [folder.join(&name), folder.join(bare)].iter().find_map(|path| crate::file::in_any_case(path))
}

/// Reads the picture that a mesh's file names, or notes that it cannot.
pub(super) fn add_picture(folder: &Path, name: &str, details: &mut Details) -> Option<usize> {
    let Some((picture, path)) = find(folder, name).and_then(|path| Some((Picture::read(&path)?, path))) else {
        details.skip(format!("the texture {name:?}, which is missing or no picture"));
        return None;
    };
    details.companions.push(path);
    Some(details.look.add_picture(picture))
}

struct Library<'a> {
    folder: &'a Path,
    details: &'a mut Details,
    pictures: &'a mut FxHashMap<String, Option<usize>>,
}

impl Library<'_> {
    fn read(&mut self, bytes: &[u8], used: &FxHashMap<String, usize>) {
        let text = text::decode(bytes);
        let mut words = Words::new(&text);
        let mut current = None;
        while let Some(keyword) = words.anywhere() {
            let keyword = String::from_utf8_lossy(keyword);
            let rest = words.name();
            match current {
                _ if keyword.eq_ignore_ascii_case("newmtl") => current = used.get(&rest).copied(),
                Some(number) => self.add(number, &keyword, &rest),
                None => {}
            }
            words.skip_line();
        }
    }

    fn add(&mut self, number: usize, keyword: &str, rest: &str) {
        let kind = keyword.to_lowercase();
        let is_map = kind.starts_with("map_") || ["bump", "disp", "decal", "refl", "norm"].contains(&kind.as_str());
        let (options, name) = if is_map { split_options(rest) } else { (rest, "") };
        let picture = is_map
            .then(|| *self.pictures.entry(name.into()).or_insert_with(|| add_picture(self.folder, name, self.details)));
        let material = &mut self.details.look.materials[number];
        match (kind.as_str(), picture) {
            (_, Some(None)) => return,
            ("map_kd", Some(Some(picture))) => {
                material.texture = Some(texture(picture, options));
                // Programs differ on whether Kd tints a map, and scanners write it at random.
                material.color = Some(Vec4::ONE.with_w(opacity(material)));
            }
            ("kd", _) if material.texture.is_none() => {
                let color = Words::new(rest.as_bytes()).three_more().or(last_number(rest).map(Vec3::splat));
                material.color = color.map(|color| color.extend(opacity(material)));
            }
            ("d", _) => set_opacity(material, last_number(rest)),
            // Programs that write both disagree about which way this one counts.
            ("tr", _) if !has_statement(material, "d") => {
                set_opacity(material, last_number(rest).map(|clear| 1.0 - clear))
            }
            _ => {}
        }
        let statement =
            Statement { text: format!("{keyword} {options}").trim_end().into(), picture: picture.flatten() };
        match &mut material.native {
            Native::Mtl(statements) => statements.push(statement),
            other => *other = Native::Mtl(vec![statement]),
        }
    }
}

fn last_number(text: &str) -> Option<f32> {
    text.split_whitespace().next_back()?.parse().ok().filter(|number: &f32| number.is_finite())
}

fn has_statement(material: &Material, keyword: &str) -> bool {
    let is_it = |own: &Statement| own.text.split(' ').next().is_some_and(|own| own.eq_ignore_ascii_case(keyword));
    matches!(&material.native, Native::Mtl(statements) if statements.iter().any(is_it))
}

fn set_opacity(material: &mut Material, opacity: Option<f32>) {
    material.color.get_or_insert(Vec4::ONE).w = opacity.unwrap_or(1.0).clamp(0.0, 1.0);
}

fn opacity(material: &Material) -> f32 {
    material.color.map_or(1.0, |color| color.w)
}

/// A map's options, and the name of its file, which may have spaces.
fn split_options(text: &str) -> (&str, &str) {
    let mut name = text;
    let mut takes_word = false;
    while let Some((word, after)) = name.split_once(char::is_whitespace) {
        let is_value = name.len() < text.len() && word.parse::<f32>().is_ok();
        if !(takes_word || is_value || word.starts_with('-')) {
            break;
        }
        takes_word = word.starts_with('-') && !is_value;
        name = after.trim_start();
    }
    (&text[..text.len() - name.len()], name)
}

fn texture(picture: usize, options: &str) -> Texture {
    let after = |option: &'static str| options.split_whitespace().skip_while(move |&word| word != option).skip(1);
    let pair = |option: &'static str, usual: f32| {
        let mut numbers = after(option).map_while(|word| word.parse().ok().filter(|own: &f32| own.is_finite()));
        Vec2::new(numbers.next().unwrap_or(usual), numbers.next().unwrap_or(usual))
    };
    Texture {
        transform: Affine2::from_scale_angle_translation(pair("-s", 1.0), 0.0, pair("-o", 0.0)),
        wrap: [if after("-clamp").next() == Some("on") { Wrap::Clamp } else { Wrap::Repeat }; 2],
        ..Texture::new(picture)
    }
}
