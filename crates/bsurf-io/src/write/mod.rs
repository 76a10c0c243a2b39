//! Writing triangle meshes.

mod glb;
mod ply;
mod threemf;

use std::io::Write;
use std::path::{Path, PathBuf};

use bsurf::{Color, TriangleMesh};

use crate::{Error, Model, Result, file};
pub(crate) use ply::{exact_ply, write as write_ply};

/// The extensions of the mesh files that can be written.
pub const MESH_OUTPUT_EXTENSIONS: &[&str] = &["stl", "3mf", "obj", "ply", "glb"];

const MAX_FILES: usize = 1000;

/// One object of a file.
pub(crate) struct Part<'a> {
    pub name: String,
    pub mesh: &'a TriangleMesh,
    pub paint: Paint,
}

pub(crate) enum Paint {
    None,
    Whole(Color),
    /// A colour for each triangle.
    Faces(Vec<Color>),
}

impl Part<'_> {
    fn color(&self, triangle: usize) -> Option<Color> {
        match &self.paint {
            Paint::None => None,
            Paint::Whole(color) => Some(*color),
            Paint::Faces(colors) => Some(colors[triangle]),
        }
    }
}

/// Writes meshes that were made from `model`, in its units, and returns the files written.
///
/// They become separate objects of one file. STL and PLY have no objects, so there several meshes
/// go to numbered files: `part-1.stl`, `part-2.stl` and so on for `part.stl`.
pub fn write_meshes(path: impl AsRef<Path>, model: &Model, meshes: &[TriangleMesh]) -> Result<Vec<PathBuf>> {
    let path = path.as_ref();
    if meshes.iter().any(|mesh| mesh.triangles.iter().flatten().any(|&index| index as usize >= mesh.positions.len())) {
        return Err(Error::content(path, "a triangle's vertex index is out of range"));
    }
    let part = |(index, mesh)| Part { name: format!("piece-{}", index + 1), mesh, paint: Paint::None };
    let parts: Vec<Part> = meshes.iter().enumerate().map(part).collect();
    if parts.len() == 1 || !matches!(&*file::extension(path), "stl" | "ply") {
        return write_parts(path, model, &parts).map(|()| vec![path.into()]);
    }
    if parts.len() > MAX_FILES {
        return Err(Error::content(
            path,
            format!("{} pieces are too many for a file each; use obj, 3mf or glb", parts.len()),
        ));
    }
    (parts.chunks(1).enumerate())
        .map(|(index, part)| {
            let mut name = path.file_stem().unwrap_or_default().to_owned();
            name.push(format!("-{}.", index + 1));
            name.push(path.extension().unwrap_or_default());
            write_parts(&path.with_file_name(&name), model, part).map(|()| path.with_file_name(name))
        })
        .collect()
}

pub(crate) fn write_parts(path: &Path, model: &Model, parts: &[Part]) -> Result<()> {
    model.spare_source(path)?;
    match &*file::extension(path) {
        "stl" => file::write(path, |out| stl(out, parts)),
        "obj" => file::write(path, |out| obj(out, parts)),
        "ply" => file::write(path, |out| ply::write(out, parts.first(), &[])),
        "glb" => file::write(path, |out| glb::write(out, parts)),
        "3mf" => file::write(path, |out| threemf::write(out, parts, model.details.unit.as_deref())),
        _ => Err(Error::content(path, format!("meshes can be written as: {}", MESH_OUTPUT_EXTENSIONS.join(", ")))),
    }
}

fn stl(out: &mut impl Write, parts: &[Part]) -> std::io::Result<()> {
    write!(out, "{:80}", "Made with bsurf")?;
    out.write_all(&(parts.iter().map(|part| part.mesh.triangles.len()).sum::<usize>() as u32).to_le_bytes())?;
    for [a, b, c] in parts.iter().flat_map(|part| (0..part.mesh.triangles.len()).map(|index| part.mesh.corners(index)))
    {
        for vector in [(b - a).cross(c - a).normalize_or_zero(), a, b, c] {
            out.write_all(vector.as_vec3().to_array().map(f32::to_le_bytes).as_flattened())?;
        }
        out.write_all(&[0; 2])?;
    }
    Ok(())
}

fn obj(out: &mut impl Write, parts: &[Part]) -> std::io::Result<()> {
    let mut first = 1;
    for Part { name, mesh, .. } in parts {
        writeln!(out, "o {name}")?;
        mesh.positions.iter().try_for_each(|p| writeln!(out, "v {:?} {:?} {:?}", p.x, p.y, p.z))?;
        mesh.triangles.iter().try_for_each(|[a, b, c]| writeln!(out, "f {} {} {}", first + a, first + b, first + c))?;
        first += mesh.positions.len() as u32;
    }
    Ok(())
}
