//! Text formats that hold the curves' points: JSON, OBJ, VTK and CSV.

use std::io::Write;

use bsurf::stored::{counted_stage, step};
use bsurf::{DVec3, Path};
use rayon::prelude::*;
use serde::Serialize;

use super::Figure;
use crate::{Model, Result, file};

#[derive(Serialize)]
#[serde(untagged)]
enum Entry<'a> {
    Curve {
        #[serde(skip_serializing_if = "Option::is_none")]
        name: Option<&'a str>,
        length: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        ms: Option<f64>,
        points: Vec<[f64; 3]>,
        faces: Vec<usize>,
        bary: Vec<Vec<f64>>,
        normals: Vec<[f64; 3]>,
    },
    Failure {
        error: String,
    },
}

impl<'a> Entry<'a> {
    fn new(model: &Model, path: &Path, name: Option<&'a str>, ms: Option<f64>) -> Self {
        let (faces, bary) = path.points().map(|point| model.locate(point)).unzip();
        let points = path.points().map(|point| model.surface().position(point).into()).collect();
        let normals = path.points().map(|point| model.surface().normal(point).into()).collect();
        Self::Curve { name, length: path.length(), ms, points, faces, bary, normals }
    }
}

pub(super) fn json(out: &mut impl Write, figure: &Figure) -> std::io::Result<()> {
    let timings = figure.options.timings.as_ref();
    write!(
        out,
        "{{{}\"curves\": [",
        timings.map_or(String::new(), |(prepare, _)| format!("\"prepare_ms\": {prepare}, "))
    )?;
    for (index, line) in figure.lines.iter().enumerate() {
        let ms = timings.and_then(|(_, each)| each.get(index).copied());
        let entry = match &*line.path {
            Ok(path) => Entry::new(figure.model, path, figure.traced.as_ref().map(|_| line.name.as_str()), ms),
            Err(error) => Entry::Failure { error: error.to_string() },
        };
        writeln!(out, "{}", if index == 0 { "" } else { "," })?;
        serde_json::to_writer(&mut *out, &entry)?;
    }
    writeln!(out, "\n]}}")
}

fn spaced(DVec3 { x, y, z }: DVec3) -> String {
    format!("{x:?} {y:?} {z:?}")
}

pub(super) fn obj(out: &mut impl Write, figure: &Figure) -> std::io::Result<()> {
    let mut count = 0;
    for (line, path) in figure.paths() {
        // A line break, a comment or a continuation in a name would be read as OBJ.
        writeln!(
            out,
            "o {}",
            line.name.replace(|c: char| c.is_control() || c.is_whitespace() || matches!(c, '#' | '\\'), "_")
        )?;
        let positions = path.positions(figure.surface());
        positions.iter().try_for_each(|&position| writeln!(out, "v {}", spaced(position)))?;
        writeln!(
            out,
            "l{}",
            (count + 1..=count + positions.len()).map(|index| format!(" {index}")).collect::<String>()
        )?;
        count += positions.len();
    }
    Ok(())
}

/// An unstructured grid of line cells, which more programs read than polygon data.
pub(super) fn vtk(out: &mut impl Write, figure: &Figure) -> std::io::Result<()> {
    let (surface, points) = (figure.surface(), || figure.paths().flat_map(|(_, path)| path.points()));
    let (mut cells, mut count) = (Vec::new(), 0);
    for (curve, line) in figure.lines.iter().enumerate() {
        let own = line.path.as_ref().as_ref().map_or(0, |path| path.points().count());
        cells.extend((count + 1..count + own).map(|end| (curve, end)));
        count += own;
    }
    writeln!(out, "# vtk DataFile Version 3.0\nbsurf curves\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS {count} double")?;
    points().try_for_each(|point| writeln!(out, "{}", spaced(surface.position(point))))?;
    writeln!(out, "CELLS {} {}", cells.len(), 3 * cells.len())?;
    cells.iter().try_for_each(|(_, end)| writeln!(out, "2 {} {end}", end - 1))?;
    write!(out, "CELL_TYPES {}\n{}", cells.len(), "3\n".repeat(cells.len()))?;
    writeln!(out, "CELL_DATA {}\nSCALARS curve int 1\nLOOKUP_TABLE default", cells.len())?;
    cells.iter().try_for_each(|(curve, _)| writeln!(out, "{curve}"))?;
    writeln!(out, "POINT_DATA {count}\nVECTORS normal double")?;
    points().try_for_each(|point| writeln!(out, "{}", spaced(surface.normal(point))))
}

pub(super) fn csv(path: &std::path::Path, figure: &Figure) -> Result<()> {
    /// The samples that are held at one time.
    const BATCH: usize = 50_000;
    let spacing = figure.options.spacing.unwrap_or(figure.surface().size() / 500.0);
    let steps = bsurf::Path::steps(figure.paths().map(|(_, path)| path), spacing)?;
    counted_stage("Writing", steps / BATCH + figure.lines.len());
    file::write(path, |out| {
        writeln!(out, "curve,distance,x,y,z,nx,ny,nz,tx,ty,tz")?;
        for (curve, line) in figure.lines.iter().enumerate() {
            let Ok(path) = &*line.path else { continue };
            let row = |sample: &bsurf::Sample| {
                let vectors = [sample.position, sample.normal, sample.tangent].map(spaced).join(" ");
                format!("{curve},{:?},{}\n", sample.distance, vectors.replace(' ', ","))
            };
            for first in (0..).step_by(BATCH) {
                let samples =
                    path.some_tool_samples(figure.surface(), spacing, figure.options.tool, first..first + BATCH);
                let rows: Vec<String> = samples.map_err(std::io::Error::other)?.par_iter().map(row).collect();
                rows.iter().try_for_each(|row| out.write_all(row.as_bytes()))?;
                step();
                if rows.len() < BATCH {
                    break;
                }
            }
        }
        Ok(())
    })
}
