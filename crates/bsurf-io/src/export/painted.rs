//! Formats that hold triangles: the mesh with its paint, and lines as tubes.

use std::path::Path;

use bsurf::{Color, Regions, TriangleMesh};

use super::Figure;
use super::tubes::add_tube;
use crate::display::{MODEL_COLOR, blend};
use crate::write::{Paint, Part, write_parts, write_ply};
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
    }
}

fn write(path: &Path, figure: &mut Figure, parts: &[Part]) -> Result<()> {
    let mut printing = figure.options.printing;
    printing.slicer.get_or_insert(crate::Slicer::Bambu);
    figure.warnings.extend(write_parts(path, figure.model, parts, printing, false)?.warnings);
    Ok(())
}

/// Polylines, and under them the coloured mesh if anything is filled.
pub(super) fn ply(path: &Path, figure: &mut Figure) -> Result<()> {
    let fills = figure.fills()?;
    let lines: Vec<_> = figure.paths().map(|(_, path)| path.positions(figure.surface())).collect();
    file::write(path, |out| {
        write_ply(out, fills.as_ref().map(|(regions, colors)| painted(regions, colors)).as_ref(), &lines)
    })
}

/// Tubes would stand out of the fills that cover them, and cannot show dashes or square ends.
pub(super) fn glb(path: &Path, figure: &mut Figure) -> Result<()> {
    if figure
        .lines
        .iter()
        .any(|line| line.fill.is_some() || (!line.pen.is_plain() && figure.options.line_width.is_none()))
    {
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
    });
    let parts: Vec<Part> =
        std::iter::once(Part { name: "mesh".into(), mesh: &mesh, paint: Paint::None }).chain(lines).collect();
    write(path, figure, &parts)
}

/// The mesh with fills and strokes as colours of its triangles.
pub(super) fn fills_and_strokes(path: &Path, figure: &mut Figure) -> Result<()> {
    let traced = figure
        .traced
        .ok_or_else(|| Error::content(path, "3MF needs a drawing's colours: write a .bsurf file, and export that"))?;
    let regions = traced.fills_and_strokes(figure.surface())?;
    figure.warn_of_unfillable(regions.unfillable().iter().map(|outline| outline / 2));
    let colors: Vec<Option<Color>> = (traced.drawing().shapes().map(|shape| shape.style))
        .flat_map(|style| {
            [
                style.fill.filter(|_| !figure.options.no_fill).map(|fill| fill.color),
                style.stroke.map(|stroke| stroke.color),
            ]
        })
        .collect();
    write(path, figure, &[painted(&regions, &colors)])
}

pub(super) fn tubes_only(path: &Path, figure: &mut Figure) -> Result<()> {
    if figure.lines.iter().any(|line| !line.pen.dashes.lengths().is_empty()) {
        figure.warnings.push("tubes have no dashes".into());
    }
    let tubes = tubes(figure);
    write(
        path,
        figure,
        &tubes.iter().map(|mesh| Part { name: String::new(), mesh, paint: Paint::None }).collect::<Vec<_>>(),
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
