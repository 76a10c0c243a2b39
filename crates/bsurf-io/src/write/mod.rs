//! Writing triangle meshes.

mod filaments;
mod glb;
mod obj;
mod ply;
mod threemf;

use std::io::Write;
use std::path::{Path, PathBuf};

use bsurf::{Color, Embossed, Error::InvalidArgument, Piece, TriangleMesh};

use crate::{Error, Model, Result, file};
use filaments::{Filaments, MAX_FILAMENTS};
pub(crate) use ply::{exact_ply, write as write_ply};

/// The extensions of the mesh files that can be written.
pub const MESH_OUTPUT_EXTENSIONS: &[&str] = &["stl", "3mf", "obj", "ply", "glb"];

const MAX_FILES: usize = 1000;

/// The slicers that a 3MF file's parts and paint are written for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Slicer {
    /// PrusaSlicer. The others see parts as one mesh.
    #[default]
    Prusa,
    /// Bambu Studio and OrcaSlicer. PrusaSlicer sees parts as separate objects, and sees the paint too.
    Bambu,
}

impl std::str::FromStr for Slicer {
    type Err = bsurf::Error;

    fn from_str(name: &str) -> bsurf::Result<Self> {
        match name {
            "prusa" => Ok(Self::Prusa),
            "bambu" | "orca" => Ok(Self::Bambu),
            _ => Err(InvalidArgument(format!("the slicer must be prusa, bambu or orca, not {name:?}"))),
        }
    }
}

/// How colours go into a 3MF file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Printing {
    /// How many filaments there are, with the body's: from 2 to 15, which is the default.
    pub filaments: Option<usize>,
    /// The slicer that the file is for. By default that is PrusaSlicer, and for a painted export all of them.
    pub slicer: Option<Slicer>,
}

/// What a write did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Written {
    /// The files.
    pub files: Vec<PathBuf>,
    /// For 3MF, the colour to load as each filament from the second on.
    pub filaments: Vec<Color>,
    /// Colours that were merged.
    pub warnings: Vec<String>,
}

/// One object of a file.
pub(crate) struct Part<'a> {
    pub name: String,
    pub mesh: &'a TriangleMesh,
    pub paint: Paint<'a>,
}

pub(crate) enum Paint<'a> {
    None,
    Whole(Color),
    /// A colour for each triangle that is not bare.
    Faces(std::borrow::Cow<'a, [Option<Color>]>),
    /// No colour, but the input face that each triangle came from.
    Sources(&'a [Option<usize>]),
}

impl Part<'_> {
    fn color(&self, triangle: usize) -> Option<Color> {
        if let Paint::Faces(colors) = &self.paint { colors[triangle] } else { self.whole_color() }
    }

    fn whole_color(&self) -> Option<Color> {
        if let Paint::Whole(color) = self.paint { Some(color) } else { None }
    }

    /// Its colours with their areas.
    fn areas(&self) -> Vec<(Color, f64)> {
        let mut areas = std::collections::BTreeMap::new();
        for (index, color) in (0..self.mesh.triangles.len()).filter_map(|index| Some((index, self.color(index)?))) {
            let [a, b, c] = self.mesh.corners(index);
            *areas.entry(color.0).or_insert(0.0) += (b - a).cross(c - a).length() / 2.0;
        }
        areas.into_iter().map(|(color, area)| (Color(color), area)).collect()
    }
}

fn piece<'a>(index: usize, mesh: &'a TriangleMesh, paint: Paint<'a>) -> Part<'a> {
    Part { name: format!("piece-{}", index + 1), mesh, paint }
}

/// Writes meshes that were made from `model`, in its units, and returns the files written.
///
/// They become separate objects of one file. STL and PLY have no objects, so there several meshes
/// go to numbered files: `part-1.stl`, `part-2.stl` and so on for `part.stl`.
pub fn write_meshes(path: impl AsRef<Path>, model: &Model, meshes: &[TriangleMesh]) -> Result<Vec<PathBuf>> {
    let parts: Vec<Part> = meshes.iter().enumerate().map(|(index, mesh)| piece(index, mesh, Paint::None)).collect();
    Ok(write_each(path.as_ref(), model, &parts, Printing::default(), false)?.files)
}

/// As [`write_meshes`]. PLY also gets each face's `source`, which is -1 for a cap.
pub fn write_pieces(path: impl AsRef<Path>, model: &Model, pieces: &[Piece]) -> Result<Vec<PathBuf>> {
    let parts = pieces.iter().enumerate().map(|(index, own)| piece(index, &own.mesh, Paint::Sources(&own.sources)));
    Ok(write_each(path.as_ref(), model, &parts.collect::<Vec<_>>(), Printing::default(), false)?.files)
}

/// As [`write_meshes`], with colours where the format has them. In 3MF, parts make one object.
pub fn write_embossed(
    path: impl AsRef<Path>,
    model: &Model,
    embossed: &Embossed,
    printing: Printing,
) -> Result<Written> {
    let is_painted = embossed.colors.iter().any(Option::is_some);
    let paint = if is_painted { Paint::Faces(embossed.colors[..].into()) } else { Paint::None };
    let mut parts = vec![Part { name: "body".into(), mesh: &embossed.mesh, paint }];
    for own in &embossed.parts {
        let name = format!("color-{}", own.color.to_string().trim_start_matches('#'));
        parts.push(Part { name, mesh: &own.mesh, paint: Paint::Whole(own.color) });
    }
    write_each(path.as_ref(), model, &parts, printing, parts.len() > 1)
}

/// In one file if its format has objects.
fn write_each(path: &Path, model: &Model, parts: &[Part], printing: Printing, is_one_object: bool) -> Result<Written> {
    let is_whole = |Part { mesh, .. }: &Part| {
        mesh.triangles.iter().flatten().all(|&index| (index as usize) < mesh.positions.len())
    };
    if !parts.iter().all(is_whole) {
        return Err(Error::content(path, "a triangle's vertex index is out of range"));
    } else if parts.len() == 1 || !matches!(&*file::extension(path), "stl" | "ply") {
        return write_parts(path, model, parts, printing, is_one_object);
    } else if parts.len() > MAX_FILES {
        return Err(Error::content(
            path,
            format!("{} pieces are too many for a file each; use obj, 3mf or glb", parts.len()),
        ));
    }
    let mut written = Written::default();
    for (index, part) in parts.chunks(1).enumerate() {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{}.", index + 1));
        name.push(path.extension().unwrap_or_default());
        written.files.extend(write_parts(&path.with_file_name(name), model, part, printing, false)?.files);
    }
    Ok(written)
}

pub(crate) fn write_parts(
    path: &Path,
    model: &Model,
    parts: &[Part],
    printing: Printing,
    is_one_object: bool,
) -> Result<Written> {
    model.spare_source(path)?;
    let mut written = Written { files: vec![path.into()], ..Written::default() };
    match &*file::extension(path) {
        "stl" => file::write(path, |out| stl(out, parts))?,
        "obj" => obj::write(path, parts)?,
        "ply" => file::write(path, |out| ply::write(out, parts.first(), &[]))?,
        "glb" => file::write(path, |out| glb::write(out, parts))?,
        "3mf" => {
            let count = printing.filaments.unwrap_or(MAX_FILAMENTS);
            if !(2..=MAX_FILAMENTS).contains(&count) {
                return Err(Error::content(
                    path,
                    format!("there can be from 2 to {MAX_FILAMENTS} filaments, not {count}"),
                ));
            }
            let filaments = Filaments::new(parts.iter().flat_map(Part::areas), count);
            let name = path.file_stem().unwrap_or_default().to_string_lossy().replace(char::is_control, " ");
            let assembly = is_one_object.then_some((name.as_str(), printing.slicer.unwrap_or_default()));
            let has_bambu_paint = printing.slicer == Some(Slicer::Bambu);
            let package =
                threemf::Package { parts, unit: model.details.unit.as_deref(), filaments: &filaments, has_bambu_paint, assembly };
            file::write(path, |out| package.write(out))?;
            written.filaments = filaments.colors().map(|(color, _)| color).collect();
            let colors: usize = filaments.colors().map(|(_, count)| count).sum();
            if colors > written.filaments.len() {
                written.warnings.push(format!(
                    "for slicers, {colors} colours were merged into {} filaments beside the body's",
                    count - 1
                ));
            }
        }
        _ => {
            return Err(Error::content(
                path,
                format!("meshes can be written as: {}", MESH_OUTPUT_EXTENSIONS.join(", ")),
            ));
        }
    }
    Ok(written)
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
