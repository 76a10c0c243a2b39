//! Writing curves and drawings in other programs' formats.

mod figure;
mod painted;
mod polylines;
mod tubes;
mod uv_svg;

use std::path::Path;

use bsurf::stored::stage;
use bsurf::{Drawing, Sources, Traced, TriangleMesh, Warning};

use crate::display::Solid;
use crate::{Error, Model, Result, file, picture};
pub(crate) use figure::{Figure, Line, encloses_nothing};

/// The extensions that curves and drawings can be exported with.
pub const EXPORT_EXTENSIONS: &[&str] = &["png", "json", "obj", "ply", "vtk", "csv", "glb", "3mf", "stl", "svg"];

/// Settings for the formats that have any.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    /// CSV: the greatest distance between samples. By default 1/500 of the mesh's diagonal.
    pub spacing: Option<f64>,
    /// CSV: how the tool is held.
    pub tool: bsurf::Tool,
    /// The width of every line, instead of its stroke's.
    pub line_width: Option<f64>,
    /// 3MF: how many filaments the paint is for.
    pub printing: crate::Printing,
    /// 3MF: the slicer's paint that the drawing becomes, instead of colours.
    pub paint: Option<crate::Brush>,
    /// PNG: width and height in pixels, 1600 by 1200 by default.
    pub pixels: Option<[u32; 2]>,
    /// PNG: the direction from the model to the viewer. By default, the one that shows the curves best.
    pub view: Option<bsurf::DVec3>,
    /// PNG: the editor's view, instead of `view`.
    #[doc(hidden)]
    pub viewpoint: Option<picture::Viewpoint>,
    /// Whether to leave fills out. PLY then has only polylines.
    pub no_fill: bool,
    /// JSON: the milliseconds that preparing the mesh took, and that each curve took.
    pub timings: Option<(f64, Vec<f64>)>,
}

impl ExportOptions {
    /// The drawing with every stroke as wide as `line_width`, if that is set.
    #[doc(hidden)]
    pub fn restyled(&self, drawing: &Drawing) -> bsurf::Result<Option<Drawing>> {
        let Some(width) = self.line_width else { return Ok(None) };
        let mut drawing = drawing.clone();
        let count = drawing.shapes().len();
        for index in 0..count {
            if let Some(stroke) = &mut drawing.shape_mut(index)?.style.stroke {
                stroke.width = width;
            }
        }
        Ok(Some(drawing))
    }
}

/// What to export.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Content<'a> {
    /// Traced curves. Those that failed appear in JSON with their error, and nowhere else.
    Paths(&'a [bsurf::Result<bsurf::Path>]),
    /// The visible shapes of a drawing.
    Drawing(&'a Traced),
}

/// Writes a file in the format that its extension names, and returns warnings.
pub fn export(path: impl AsRef<Path>, model: &Model, content: Content, options: &ExportOptions) -> Result<Vec<String>> {
    Ok(Warning::messages(&write(path.as_ref(), model, content, options)?))
}

pub(crate) fn write(path: &Path, model: &Model, content: Content, options: &ExportOptions) -> Result<Vec<Warning>> {
    stage("Writing");
    model.spare_source(path)?;
    if options.paint.is_some() && file::extension(path) != "3mf" {
        return Err(Error::content(path, "only a 3MF file can hold a slicer's paint"));
    }
    let model = &match content {
        Content::Drawing(traced) => model.under(traced.source()),
        Content::Paths(_) => model.with_details(model.details.clone()),
    };
    let in_file = |error| if let Error::Geometry(cause) = error { Error::content(path, cause) } else { error };
    let mut figure = Figure::new(model, content, options).map_err(in_file)?;
    match &*file::extension(path) {
        "json" => file::write(path, |out| polylines::json(out, &figure)),
        "obj" => file::write(path, |out| polylines::obj(out, &figure)),
        "vtk" => file::write(path, |out| polylines::vtk(out, &figure)),
        "csv" => polylines::csv(path, &figure),
        "svg" => uv_svg::write(path, &mut figure),
        "ply" => painted::ply(path, &mut figure),
        "glb" => painted::glb(path, &mut figure),
        "3mf" => painted::fills_and_strokes(path, &mut figure),
        "stl" => painted::tubes_only(path, &mut figure),
        "png" => {
            picture::png(&mut figure, &[]).and_then(|png| file::write(path, |out| std::io::Write::write_all(out, &png)))
        }
        _ => Err(Error::content(path, format!("curves can be written as: {}", EXPORT_EXTENSIONS.join(", ")))),
    }
    .map_err(in_file)?;
    Ok(figure.warnings)
}

/// A picture of the model with its curves, as the bytes of a PNG file.
pub fn render_png(model: &Model, content: Content, options: &ExportOptions) -> Result<Vec<u8>> {
    picture::png(&mut Figure::new(model, content, options)?, &[])
}

/// Writes a PNG picture of a mesh that was made from `model`, from the side that shows `content`.
pub fn write_mesh_picture(
    path: impl AsRef<Path>,
    model: &Model,
    content: Content,
    mesh: &TriangleMesh,
    options: &ExportOptions,
) -> Result<()> {
    let sources = if model.has_color() { Sources::by_nearness(model.surface(), mesh) } else { Sources::default() };
    let solid = Solid { mesh, color: None, relief: &[], sources: &sources };
    write_picture(path.as_ref(), Figure::new(model, content, options)?, &[solid]).map(drop)
}

/// As [`write_mesh_picture`], with its parts and colours.
pub fn write_embossed_picture(
    path: impl AsRef<Path>,
    model: &Model,
    content: Content,
    embossed: &bsurf::Embossed,
    options: &ExportOptions,
) -> Result<()> {
    write_picture(path.as_ref(), Figure::new(model, content, options)?, &Solid::of_embossed(embossed)).map(drop)
}

pub(crate) fn write_picture(path: &Path, mut figure: Figure, solids: &[Solid]) -> Result<Vec<Warning>> {
    figure.model.spare_source(path)?;
    let png = picture::png(&mut figure, solids)?;
    file::write(path, |out| std::io::Write::write_all(out, &png)).map(|()| figure.warnings)
}
