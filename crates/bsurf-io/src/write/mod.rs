//! Writing triangle meshes.

mod arrange;
mod clusters;
mod filaments;
mod format;
mod glb;
mod losses;
mod negatives;
mod obj;
mod ply;
mod threemf;
mod volume;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use bsurf::stored::stage;
use bsurf::{Code, Color, Embossed, Made, Piece, Sources, TriangleMesh, Warning};

use crate::{Brush, Error, Model, Result, Slicer, file};
pub(crate) use arrange::Arrangement;
use filaments::Filaments;
use format::Format;
pub use negatives::subtract_negatives;
pub(crate) use ply::{exact_ply, with_lines as ply_with_lines};
use volume::Volume;

/// The extensions of the mesh files that can be written.
pub const MESH_OUTPUT_EXTENSIONS: &[&str] = &["stl", "3mf", "obj", "ply", "glb"];

const MAX_FILES: usize = 1000;

/// How colours go into a 3MF file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Printing {
    /// How many filaments there are, with the body's: from 2 to 16. By default as many as the slicer or its project allows.
    pub filaments: Option<usize>,
    /// The slicer that the file is for. By default that whose project the model is, or else
    /// PrusaSlicer, and for a painted export all of them.
    pub slicer: Option<Slicer>,
}

impl Printing {
    /// As a drawing stores it.
    pub fn of(making: &bsurf::Making) -> bsurf::Result<Self> {
        Ok(Self { filaments: making.filaments, slicer: making.slicer.as_deref().map(str::parse).transpose()? })
    }
}

/// What a write did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Written {
    /// The files, without the materials and textures beside them.
    pub files: Vec<PathBuf>,
    /// For 3MF, the number and the colour of each filament that the drawing's colours have.
    pub filaments: Vec<(usize, Color)>,
    /// What the format could not hold, colours that were merged, and stale files.
    pub warnings: Vec<String>,
    /// The same, with their codes.
    pub typed_warnings: Vec<Warning>,
}

impl Written {
    pub(crate) fn of(path: &Path) -> Self {
        Self { files: vec![path.into()], ..Self::default() }
    }

    /// Adds those that it does not have yet.
    pub(crate) fn warn(&mut self, warnings: impl IntoIterator<Item = Warning>) {
        for warning in warnings {
            if !self.typed_warnings.contains(&warning) {
                self.warnings.push(warning.message.clone());
                self.typed_warnings.push(warning);
            }
        }
    }
}

/// A mesh to write.
#[derive(Clone)]
pub(crate) struct Part<'a> {
    /// For what has none of its own in the model.
    pub name: String,
    pub mesh: &'a TriangleMesh,
    pub paint: Paint<'a>,
    /// `None` if it was not made of the model's surface.
    pub sources: Option<&'a Sources>,
    /// The index of the piece that it is, or goes with.
    pub piece: usize,
}

impl<'a> Part<'a> {
    fn of_piece((index, Piece { mesh, colors, sources, .. }): (usize, &'a Piece)) -> Self {
        Self {
            name: format!("piece-{}", index + 1),
            mesh,
            paint: Paint::of_relief(colors),
            sources: Some(sources),
            piece: index,
        }
    }

    fn of_color(&bsurf::Part { color, ref mesh, ref sources, piece, .. }: &'a bsurf::Part) -> Self {
        Self { name: color_name(color), mesh, paint: Paint::Whole(color), sources: Some(sources), piece }
    }
}

#[derive(Clone)]
pub(crate) enum Paint<'a> {
    None,
    Whole(Color),
    /// A colour for each triangle that is not bare.
    Faces(Cow<'a, [Option<Color>]>),
    /// The same, but in GLB it tints a texture, which so goes on over the relief.
    Relief(&'a [Option<Color>]),
    /// Whether each triangle gets a slicer's paint of another kind than colour.
    Brushed(Brush, Vec<bool>),
}

impl<'a> Paint<'a> {
    fn of_relief(colors: &'a [Option<Color>]) -> Self {
        if colors.iter().any(Option::is_some) { Self::Relief(colors) } else { Self::None }
    }

    fn color(&self, triangle: usize) -> Option<Color> {
        match self {
            Self::None | Self::Brushed(..) => None,
            Self::Whole(color) => Some(*color),
            Self::Faces(colors) => colors[triangle],
            Self::Relief(colors) => colors.get(triangle).copied().flatten(),
        }
    }
}

fn color_name(color: Color) -> String {
    format!("color-{}", color.to_string().trim_start_matches('#'))
}

/// Writes meshes that were made from `model`, and returns the files written.
///
/// They become separate objects of one file. STL and PLY have no objects, so there several meshes
/// go to numbered files: `part-1.stl`, `part-2.stl` and so on for `part.stl`. Textures and materials
/// come from the nearest place of the model. [`write_embossed`] and [`write_pieces`] know the exact one.
pub fn write_meshes(path: impl AsRef<Path>, model: &Model, meshes: &[TriangleMesh]) -> Result<Vec<PathBuf>> {
    Ok(write_colored(path, model, &meshes.iter().map(|mesh| (None, mesh)).collect::<Vec<_>>())?.files)
}

/// As [`write_meshes`], with a colour for any of them, and with warnings.
pub fn write_colored(
    path: impl AsRef<Path>,
    model: &Model,
    meshes: &[(Option<Color>, &TriangleMesh)],
) -> Result<Written> {
    meshes.iter().try_for_each(|(_, mesh)| check_indices(path.as_ref(), mesh))?;
    let details = &model.details;
    let has_details = !details.look.is_plain() || !details.objects.list.is_empty();
    let nearest = |mesh| if has_details { Sources::by_nearness(model.surface(), mesh) } else { Sources::default() };
    let sources: Vec<Sources> = meshes.iter().map(|(_, mesh)| nearest(mesh)).collect();
    let part = |(index, &(color, mesh)): (usize, &(Option<Color>, _))| Part {
        name: color.map_or_else(|| format!("piece-{}", index + 1), color_name),
        mesh,
        paint: color.map_or(Paint::None, Paint::Whole),
        sources: Some(&sources[index]),
        piece: index,
    };
    let parts: Vec<Part> = meshes.iter().enumerate().map(part).collect();
    let has_one_body = meshes.iter().skip(1).all(|(color, _)| color.is_some());
    let arrangement = if has_one_body { Arrangement::Model } else { Arrangement::Pieces };
    write_each(path.as_ref(), model, &parts, arrangement, Printing::default())
}

/// As [`write_meshes`]. PLY also gets each face's `source`, which is -1 for a cap.
pub fn write_pieces(path: impl AsRef<Path>, model: &Model, pieces: &[Piece]) -> Result<Written> {
    let parts: Vec<Part> = pieces.iter().enumerate().map(Part::of_piece).collect();
    write_each(path.as_ref(), model, &parts, Arrangement::Cut, Printing::default())
}

/// As [`write_meshes`], with colours where the format has them. In 3MF, parts join the object that they are on.
pub fn write_embossed(
    path: impl AsRef<Path>,
    model: &Model,
    embossed: &Embossed,
    printing: Printing,
) -> Result<Written> {
    let Embossed { mesh, colors, sources, .. } = embossed;
    let body = Part { name: "body".into(), mesh, paint: Paint::of_relief(colors), sources: Some(sources), piece: 0 };
    let parts: Vec<Part> = [body].into_iter().chain(embossed.parts.iter().map(Part::of_color)).collect();
    write_each(path.as_ref(), model, &parts, Arrangement::Model, printing)
}

/// The pieces, and then the parts.
pub(crate) fn write_made(path: &Path, model: &Model, made: &Made, printing: Printing) -> Result<Written> {
    let (parts, arrangement) = parts_of(made);
    write_each(path, model, &parts, arrangement, printing)
}

/// Gives each relief and part the colour of the filament that a 3MF file would have for it.
pub fn merge_colors(model: &Model, made: &mut Made, printing: Printing) {
    let (parts, arrangement) = parts_of(made);
    let volumes = arrange::volumes(model, &parts, arrangement, Format::ThreeMf);
    let filaments = Filaments::new(&model.details.project, volumes.iter().flat_map(Volume::areas), printing);
    let loads: BTreeMap<usize, Color> = filaments.colors().collect();
    let merge = |color: &mut Color| *color = loads.get(&filaments.of(*color)).copied().unwrap_or(*color);
    made.pieces.iter_mut().flat_map(|piece| &mut piece.colors).flatten().for_each(merge);
    made.parts.iter_mut().for_each(|part| merge(&mut part.color));
}

fn parts_of(made: &Made) -> (Vec<Part<'_>>, Arrangement) {
    let pieces = made.pieces.iter().enumerate().map(Part::of_piece);
    let mut parts: Vec<Part> = pieces.chain(made.parts.iter().map(Part::of_color)).collect();
    if let Some(body) = parts.first_mut().filter(|_| !made.is_cut) {
        body.name = "body".into();
    }
    (parts, if made.is_cut { Arrangement::Cut } else { Arrangement::Model })
}

fn check_indices(path: &Path, mesh: &TriangleMesh) -> Result<()> {
    match mesh.triangles.iter().flatten().all(|&index| (index as usize) < mesh.positions.len()) {
        true => Ok(()),
        false => Err(Error::content(path, "a triangle's vertex index is out of range")),
    }
}

/// The files that `count` meshes go to when they are written to `path`.
pub fn files_for(path: impl AsRef<Path>, count: usize) -> Vec<PathBuf> {
    let path = path.as_ref();
    match Format::of(path).is_ok_and(|format| !format.has_objects()) && count != 1 {
        true => (1..=count).map(|number| file::numbered(path, number)).collect(),
        false => vec![path.into()],
    }
}

/// In one file if its format has objects.
fn write_each(
    path: &Path,
    model: &Model,
    parts: &[Part],
    arrangement: Arrangement,
    printing: Printing,
) -> Result<Written> {
    parts.iter().try_for_each(|part| check_indices(path, part.mesh))?;
    if Format::of(path)?.has_objects() {
        return write_parts(path, model, parts, arrangement, printing);
    } else if parts.len() > MAX_FILES {
        let count = parts.len();
        return Err(Error::content(path, format!("{count} pieces are too many for a file each; use obj, 3mf or glb")));
    }
    let files = files_for(path, parts.len());
    files.iter().try_for_each(|own| model.spare_source(own).and_then(|()| file::check_writable(own)))?;
    let mut written = Written::default();
    for (file, part) in files.iter().zip(parts.chunks(1)) {
        written.warn(write_parts(file, model, part, arrangement, printing)?.typed_warnings);
    }
    if parts.len() > 1 || arrangement == Arrangement::Cut {
        written.warn(stale_files(path, if parts.len() == 1 { 1 } else { parts.len() + 1 }));
    }
    Ok(Written { files, ..written })
}

fn stale_files(path: &Path, first: usize) -> Option<Warning> {
    let stale: Vec<PathBuf> =
        (first..).map(|number| file::numbered(path, number)).take_while(|own| file::is_file(own)).collect();
    let names = match &stale[..] {
        [] => return None,
        [only] => format!("{} is", only.display()),
        [first, .., last] => format!("{} to {} are", first.display(), last.display()),
    };
    Some(Warning::new(Code::StaleFiles, format!("{names} left from an earlier run, and not of this one")))
}

pub(crate) fn write_parts(
    path: &Path,
    model: &Model,
    parts: &[Part],
    arrangement: Arrangement,
    printing: Printing,
) -> Result<Written> {
    stage("Writing");
    let format = Format::of(path)?;
    model.spare_source(path)?;
    file::check_writable(path)?;
    let mut written = Written::of(path);
    let mut is_subtracted = |part| negatives::subtracted(model, part, &mut written);
    let left: Vec<_> = parts.iter().map(|part| (format != Format::ThreeMf).then(|| is_subtracted(part))?).collect();
    let parts: Vec<Part> =
        parts.iter().zip(&left).map(|(part, left)| negatives::instead(part, left.as_ref())).collect();
    let volumes = arrange::volumes(model, &parts, arrangement, format);
    written.warn(format.distortions(model));
    let mut lost = Vec::new();
    match format {
        Format::Stl => file::write(path, |out| stl(out, &volumes))?,
        Format::Obj => obj::write(path, model, &volumes)?,
        Format::Ply => ply::write(path, model, volumes.first())?,
        Format::Glb => file::write(path, |out| glb::write(out, model, &volumes))?,
        Format::ThreeMf => {
            let is_painted = parts.iter().any(|part| matches!(part.paint, Paint::Faces(_) | Paint::Brushed(..)));
            let package = threemf::Package::new(path, model, &volumes, printing, is_painted)?;
            file::write(path, |out| package.write(out))?;
            lost = package.report(&mut written);
        }
    }
    if parts.iter().any(|part| part.sources.is_some()) {
        written.warn(losses::warning(model, format, arrangement, lost));
    }
    Ok(written)
}

fn stl(out: &mut impl Write, volumes: &[Volume]) -> std::io::Result<()> {
    write!(out, "{:80}", "Made with bsurf")?;
    out.write_all(&(volumes.iter().map(|own| own.mesh.triangles.len()).sum::<usize>() as u32).to_le_bytes())?;
    for [a, b, c] in volumes.iter().flat_map(|own| (0..own.mesh.triangles.len()).map(|index| own.mesh.corners(index))) {
        for vector in [(b - a).cross(c - a).normalize_or_zero(), a, b, c] {
            out.write_all(vector.as_vec3().to_array().map(f32::to_le_bytes).as_flattened())?;
        }
        out.write_all(&[0; 2])?;
    }
    Ok(())
}

/// Writes a picture beside a mesh, and returns its name, which has its hash so that it replaces no other.
fn save_picture(mesh: &Path, model: &Model, picture: usize) -> Result<Option<String>> {
    let Some((bytes, media_type)) = model.details.look.pictures[picture].portable() else { return Ok(None) };
    let extension = if media_type == "image/png" { "png" } else { "jpg" };
    let name = format!("texture-{:016x}.{extension}", xxhash_rust::xxh3::xxh3_64(&bytes));
    let path = mesh.with_file_name(&name);
    if !file::bytes(&path).is_ok_and(|existing| existing == *bytes) {
        file::write(&path, |out| out.write_all(&bytes))?;
    }
    Ok(Some(name))
}
