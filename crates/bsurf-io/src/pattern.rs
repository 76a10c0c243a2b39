//! Flat patterns as SVG and DXF, at true scale.

use std::io::Write;
use std::path::Path;

use bsurf::{DVec2, FlatPattern};

use crate::{Error, Model, Result, file};

/// The extensions that flat patterns can be written with.
pub const PATTERN_EXTENSIONS: &[&str] = &["svg", "dxf"];

/// Room round the pieces on an SVG page, and the width of its lines, in millimetres.
const MARGIN: f64 = 2.0;
const HAIRLINE: f64 = 0.1;

struct Layer {
    name: &'static str,
    color: &'static str,
    /// The same in AutoCAD's palette.
    color_index: u8,
    lines: Vec<Vec<DVec2>>,
}

/// Writes a pattern in millimetres, with the lines to cut and the marks on layers of their own.
pub fn write_pattern(path: impl AsRef<Path>, model: &Model, pattern: &FlatPattern) -> Result<()> {
    let path = path.as_ref();
    let scaled = |line: &Vec<DVec2>| thinned(line.iter().map(|point| point * model.millimetres()));
    let outlines = pattern.pieces.iter().flat_map(|piece| &piece.outlines).map(scaled).collect();
    let marks = pattern.pieces.iter().flat_map(|piece| &piece.marks).map(scaled).collect();
    let layers = [
        Layer { name: "cut", color: "#ff0000", color_index: 1, lines: outlines },
        Layer { name: "marks", color: "#0000ff", color_index: 5, lines: marks },
    ];
    match &*file::extension(path) {
        "svg" => file::write(path, |out| svg(out, &layers)),
        "dxf" => file::write(path, |out| dxf(out, &layers)),
        _ => Err(Error::content(path, format!("a pattern can be written as: {}", PATTERN_EXTENSIONS.join(", ")))),
    }
}

/// Without the points at which a line only crosses an edge of the mesh.
fn thinned(points: impl Iterator<Item = DVec2>) -> Vec<DVec2> {
    let mut kept: Vec<DVec2> = Vec::new();
    for point in points {
        if let [.., before, last] = kept[..]
            && (last - before).perp_dot(point - last).abs() <= 1e-6 * (last - before).dot(point - last)
        {
            kept.pop();
        }
        kept.push(point);
    }
    kept
}

/// Its points, each once, and whether it is closed.
fn opened(line: &[DVec2]) -> (&[DVec2], bool) {
    let is_closed = line.len() > 2 && line.first() == line.last();
    (&line[..line.len() - usize::from(is_closed)], is_closed)
}

fn svg(out: &mut impl Write, layers: &[Layer]) -> std::io::Result<()> {
    let corner =
        layers.iter().flat_map(|layer| &layer.lines).flatten().fold(DVec2::ZERO, |high, &point| high.max(point));
    let [width, height] = (corner + 2.0 * MARGIN).to_array().map(|side| side as f32);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}">"#
    )?;
    for Layer { name, color, lines, .. } in layers {
        writeln!(
            out,
            r#"<g id="{name}" fill="none" stroke="{color}" stroke-width="{HAIRLINE}" stroke-linejoin="round">"#
        )?;
        for (points, is_closed) in lines.iter().map(|line| opened(line)) {
            let pair =
                |point: &DVec2| format!("{} {}", (point.x + MARGIN) as f32, (corner.y - point.y + MARGIN) as f32);
            let data = points.iter().map(pair).collect::<Vec<_>>().join("L");
            writeln!(out, r#"<path d="M{data}{}"/>"#, if is_closed { "Z" } else { "" })?;
        }
        writeln!(out, "</g>")?;
    }
    writeln!(out, "</svg>")
}

/// Release 12, which every cutter's software reads.
fn dxf(out: &mut impl Write, layers: &[Layer]) -> std::io::Result<()> {
    write!(
        out,
        "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n9\n$INSUNITS\n70\n4\n9\n$MEASUREMENT\n70\n1\n0\nENDSEC\n"
    )?;
    write!(out, "0\nSECTION\n2\nENTITIES\n")?;
    for Layer { name, color_index, lines, .. } in layers {
        for (points, is_closed) in lines.iter().map(|line| opened(line)) {
            let flags = u8::from(is_closed);
            write!(out, "0\nPOLYLINE\n8\n{name}\n62\n{color_index}\n66\n1\n10\n0\n20\n0\n30\n0\n70\n{flags}\n")?;
            for DVec2 { x, y } in points {
                write!(out, "0\nVERTEX\n8\n{name}\n10\n{x}\n20\n{y}\n30\n0\n")?;
            }
            write!(out, "0\nSEQEND\n8\n{name}\n")?;
        }
    }
    write!(out, "0\nENDSEC\n0\nEOF\n")
}
