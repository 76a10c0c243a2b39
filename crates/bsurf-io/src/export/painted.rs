//! Formats that hold triangles: the mesh with its paint, and lines as tubes.

use std::path::Path;

use bsurf::{Code, Color, Drawing, Regions, Sources, TriangleMesh, Warning};

use super::Figure;
use super::tubes::add_tube;
use crate::display::{MODEL_COLOR, blend, coat_colors};
use crate::write::{Arrangement, Paint, Part, ply_with_lines, write_parts};
use crate::{Error, Result, file};

fn painted<'a>(regions: &'a Regions, colors: &[Option<Color>]) -> Part<'a> {
    let color = |triangle| {
        let mut coats = regions.covering(triangle).iter().filter_map(|&outline| colors[outline]).peekable();
        coats.peek().is_some().then(|| coats.fold(MODEL_COLOR, blend))
    };
    Part {
        name: "mesh".into(),
        mesh: regions.mesh(),
        paint: Paint::Faces((0..regions.mesh().triangles.len()).map(color).collect()),
        sources: None,
        piece: 0,
    }
}

fn write(path: &Path, figure: &mut Figure, parts: &[Part]) -> Result<()> {
    let written = write_parts(path, figure.model, parts, Arrangement::Model, figure.options.printing)?;
    figure.warnings.extend(written.typed_warnings);
    Ok(())
}

/// Polylines, and under them the coloured mesh if anything is filled.
pub(super) fn ply(path: &Path, figure: &mut Figure) -> Result<()> {
    let fills = figure.fills()?;
    let lines: Vec<_> = figure.paths().map(|(_, path)| path.positions(figure.surface())).collect();
    file::write(path, |out| {
        ply_with_lines(out, fills.as_ref().map(|(regions, colors)| painted(regions, colors)).as_ref(), &lines)
    })
}

/// Tubes would stand out of the fills that cover them, and cannot show dashes or square ends.
pub(super) fn glb(path: &Path, figure: &mut Figure) -> Result<()> {
    if figure.lines.iter().any(|line| line.fill.is_some() || !line.pen.is_plain()) {
        return fills_and_strokes(path, figure);
    }
    let mesh = TriangleMesh {
        positions: figure.surface().vertices().collect(),
        triangles: figure.surface().triangles().collect(),
    };
    let tubes = tubes(figure);
    let lines = tubes.iter().zip(figure.paths()).map(|(mesh, (line, _))| Part {
        name: line.name.clone(),
        mesh,
        paint: Paint::Whole(line.pen.color),
        sources: None,
        piece: 0,
    });
    let sources = Sources::of_surface(figure.surface());
    let body = Part { name: "mesh".into(), mesh: &mesh, paint: Paint::None, sources: Some(&sources), piece: 0 };
    let parts: Vec<Part> = std::iter::once(body).chain(lines).collect();
    write(path, figure, &parts)
}

/// The mesh with fills and strokes as colours of its triangles.
pub(super) fn fills_and_strokes(path: &Path, figure: &mut Figure) -> Result<()> {
    let traced = figure
        .traced
        .as_ref()
        .ok_or_else(|| Error::content(path, "3MF needs a drawing's colours: write a .bsurf file, and export that"))?;
    let regions = traced.fills_and_strokes(figure.surface())?;
    let mut colors = coat_colors(traced.drawing());
    for fill in colors.iter_mut().step_by(2).filter(|_| figure.options.no_fill) {
        *fill = None;
    }
    let sources = Sources::of_regions(figure.surface(), &regions);
    let mut part = Part { sources: Some(&sources), ..painted(&regions, &colors) };
    if let Some(brush) = figure.options.paint {
        part.paint = Paint::Brushed(brush, brushed(traced.drawing(), &regions, &colors));
    }
    figure.warn_of_unfillable(regions.unfillable().iter().map(|outline| outline / 2));
    write(path, figure, &[part])
}

/// For each triangle, whether ink is on top there. Paper leaves it bare.
fn brushed(drawing: &Drawing, regions: &Regions, colors: &[Option<Color>]) -> Vec<bool> {
    let shares: Vec<Option<f64>> = drawing.shapes().flat_map(|shape| shape.style.shares()).collect();
    let top = |triangle| regions.covering(triangle).iter().copied().rfind(|&outline| colors[outline].is_some());
    (0..regions.mesh().triangles.len()).map(|own| top(own).is_some_and(|top| shares[top] != Some(0.0))).collect()
}

pub(super) fn tubes_only(path: &Path, figure: &mut Figure) -> Result<()> {
    if figure.lines.iter().any(|line| !line.pen.dashes.lengths().is_empty()) {
        figure.warnings.push(Warning::new(Code::NotKept, "tubes have no dashes"));
    }
    let tubes = tubes(figure);
    write(
        path,
        figure,
        &tubes
            .iter()
            .map(|mesh| Part { name: String::new(), mesh, paint: Paint::None, sources: None, piece: 0 })
            .collect::<Vec<_>>(),
    )
}

fn tubes(figure: &Figure) -> Vec<TriangleMesh> {
    (figure.paths())
        .map(|(line, path)| {
            let mut mesh = TriangleMesh::default();
            add_tube(&mut mesh, &path.positions(figure.surface()), line.pen.width / 2.0);
            mesh
        })
        .collect()
}
