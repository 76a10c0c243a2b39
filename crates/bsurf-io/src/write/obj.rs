//! OBJ, with a material file and textures beside it if it needs them.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::io::Write;
use std::path::Path;

use bsurf::Color;
use glam::Vec4;

use super::arrange::Names;
use super::volume::{Coat, Volume};
use super::{color_name, save_picture};
use crate::display::MODEL_COLOR;
use crate::look::{Attribute, Material, NO_VALUE, Native, Statement, Wrap, to_color};
use crate::{Model, Result, file};

pub(super) fn write(path: &Path, model: &Model, volumes: &[Volume]) -> Result<()> {
    let members: Vec<_> = volumes.iter().map(Volume::by_coat).collect();
    let mut materials: BTreeMap<Coat, String> =
        members.iter().flatten().map(|(&coat, _)| (coat, String::new())).collect();
    // Its name has no spaces, at which readers split, and is not that of a model's own.
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let library = format!("{}.materials.mtl", stem.replace(|own: char| own.is_whitespace() || own == '#', "_"));
    if materials.keys().all(|&coat| coat == Coat::Bare) {
        materials.clear();
    } else {
        write_library(&path.with_file_name(&library), model, &mut materials)?;
    }
    file::write(path, |out| {
        if !materials.is_empty() {
            writeln!(out, "mtllib {library}")?;
        }
        let mut names = Names::default();
        let mut firsts = [1; 3];
        for (volume, members) in volumes.iter().zip(&members) {
            let is_group = model.details.objects.are_groups && volume.object.is_some_and(|own| own.name == volume.name);
            writeln!(out, "{} {}", if is_group { "g" } else { "o" }, names.unique(&volume.name))?;
            let counts = write_values(out, volume)?;
            for (coat, triangles) in members {
                if let Some(name) = materials.get(coat) {
                    writeln!(out, "usemtl {name}")?;
                }
                triangles.iter().try_for_each(|&triangle| write_face(out, volume, triangle, firsts))?;
            }
            firsts = [0, 1, 2].map(|kind| firsts[kind] + counts[kind] as u32);
        }
        Ok(())
    })
}

/// Returns how many positions, texture coordinates and normals there are.
fn write_values(out: &mut impl Write, volume: &Volume) -> std::io::Result<[usize; 3]> {
    let colors = volume.by_vertex(Attribute::Color, Vec4::ONE);
    for (index, position) in volume.mesh.positions.iter().enumerate() {
        write!(out, "v {:?} {:?} {:?}", position.x, position.y, position.z)?;
        match colors.as_ref().map(|colors| colors[index]) {
            Some(color) => writeln!(out, " {:.4} {:.4} {:.4}", color.x, color.y, color.z)?,
            None => writeln!(out)?,
        }
    }
    let [uvs, normals] = [Attribute::Uv, Attribute::Normal].map(|attribute| &volume.channels[attribute].values);
    uvs.iter().try_for_each(|uv| writeln!(out, "vt {} {}", uv.x, uv.y))?;
    normals.iter().try_for_each(|normal| writeln!(out, "vn {} {} {}", normal.x, normal.y, normal.z))?;
    Ok([volume.mesh.positions.len(), uvs.len(), normals.len()])
}

fn write_face(out: &mut impl Write, volume: &Volume, triangle: usize, firsts: [u32; 3]) -> std::io::Result<()> {
    write!(out, "f")?;
    for (corner, vertex) in (3 * triangle..).zip(volume.mesh.triangles[triangle]) {
        write!(out, " {}", firsts[0] + vertex)?;
        match [Attribute::Uv, Attribute::Normal].map(|attribute| volume.channels[attribute].index(corner)) {
            [NO_VALUE, NO_VALUE] => {}
            [uv, NO_VALUE] => write!(out, "/{}", firsts[1] + uv)?,
            [NO_VALUE, normal] => write!(out, "//{}", firsts[2] + normal)?,
            [uv, normal] => write!(out, "/{}/{}", firsts[1] + uv, firsts[2] + normal)?,
        }
    }
    writeln!(out)
}

/// Also names the coats.
fn write_library(path: &Path, model: &Model, coats: &mut BTreeMap<Coat, String>) -> Result<()> {
    model.spare_source(path)?;
    let mut text = String::new();
    let mut names = Names::default();
    let mut pictures = BTreeMap::new();
    for (coat, name) in coats {
        let material = match *coat {
            Coat::Bare if model.details.look.has(Attribute::Color) => Material::of_color(Color([255; 4])),
            Coat::Bare => Material::of_color(MODEL_COLOR),
            Coat::Own(color) => Material::of_color(Color(color)),
            Coat::Material(index) => model.details.look.materials[index].clone(),
        };
        let by_color = || material.color.map_or("material".into(), |color| color_name(to_color(color)));
        *name = names.unique(&material.name.clone().filter(|own| !own.trim().is_empty()).unwrap_or_else(by_color));
        _ = writeln!(text, "newmtl {name}");
        for Statement { text: line, picture } in statements(material) {
            let Some(picture) = picture else {
                _ = writeln!(text, "{line}");
                continue;
            };
            if let std::collections::btree_map::Entry::Vacant(new) = pictures.entry(picture) {
                new.insert(save_picture(path, model, picture)?);
            }
            if let Some(file) = &pictures[&picture] {
                _ = writeln!(text, "{line} {file}");
            }
        }
    }
    file::write(path, |out| out.write_all(text.as_bytes()))
}

fn statements(material: Material) -> Vec<Statement> {
    if let Native::Mtl(statements) = material.native {
        return statements;
    }
    let color = material.color.or(material.texture.map(|_| Vec4::ONE));
    let lines = [
        color.map(|own| format!("Kd {} {} {}", own.x, own.y, own.z)),
        color.filter(|own| own.w < 1.0).map(|own| format!("d {}", own.w)),
    ];
    let map = material.texture.map(|texture| Statement {
        text: if texture.wrap == [Wrap::Clamp; 2] { "map_Kd -clamp on" } else { "map_Kd" }.into(),
        picture: Some(texture.picture),
    });
    lines.into_iter().flatten().map(|text| Statement { text, picture: None }).chain(map).collect()
}
