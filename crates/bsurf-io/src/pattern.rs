//! Flat patterns as SVG and DXF, at true scale.

use std::io::Write;
use std::path::Path;

use bsurf::{Color, DVec2, FlatPattern};

use crate::{Error, Model, Result, file};

/// The extensions that flat patterns can be written with.
pub const PATTERN_EXTENSIONS: &[&str] = &["svg", "dxf"];

/// Room round the pieces on an SVG page, and the width of its lines, in millimetres.
const MARGIN: f64 = 2.0;
const HAIRLINE: f64 = 0.1;

struct Layer {
    name: String,
    color: &'static str,
    /// The same in AutoCAD's palette.
    color_index: u8,
    lines: Vec<Vec<DVec2>>,
}

type Fill = (Color, Vec<Vec<DVec2>>);

/// Writes a pattern in millimetres, with the lines to cut, the marks and any fills on layers of their own.
pub fn write_pattern(path: impl AsRef<Path>, model: &Model, pattern: &FlatPattern) -> Result<()> {
    let path = path.as_ref();
    let scaled = |line: &Vec<DVec2>| thinned(line.iter().map(|point| point * model.millimetres()));
    let outlines = pattern.pieces.iter().flat_map(|piece| &piece.outlines).map(scaled).collect();
    let marks = pattern.pieces.iter().flat_map(|piece| &piece.marks).map(scaled).collect();
    let layers = [
        Layer { name: "cut".into(), color: "#ff0000", color_index: 1, lines: outlines },
        Layer { name: "marks".into(), color: "#0000ff", color_index: 5, lines: marks },
    ];
    let fills = pattern.pieces.iter().flat_map(|piece| &piece.fills);
    let fills: Vec<Fill> = fills.map(|fill| (fill.color, fill.outlines.iter().map(scaled).collect())).collect();
    // DXF has no fills that cutters read, so each colour is a layer of outlines.
    let as_layer = |(color, lines): &Fill| Layer {
        name: format!("print-{}", &color.to_string()[1..]),
        color: "",
        color_index: 7,
        lines: lines.clone(),
    };
    match &*file::extension(path) {
        "svg" => file::write(path, |out| svg(out, &fills, &layers)),
        "dxf" => {
            file::write(path, |out| dxf(out, &layers.into_iter().chain(fills.iter().map(as_layer)).collect::<Vec<_>>()))
        }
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

fn svg(out: &mut impl Write, fills: &[Fill], layers: &[Layer]) -> std::io::Result<()> {
    let corner =
        layers.iter().flat_map(|layer| &layer.lines).flatten().fold(DVec2::ZERO, |high, &point| high.max(point));
    let [width, height] = (corner + 2.0 * MARGIN).to_array().map(|side| side as f32);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}">"#
    )?;
    let data = |line: &Vec<DVec2>| {
        let (points, is_closed) = opened(line);
        let pair = |point: &DVec2| format!("{} {}", (point.x + MARGIN) as f32, (corner.y - point.y + MARGIN) as f32);
        format!("M{}{}", points.iter().map(pair).collect::<Vec<_>>().join("L"), if is_closed { "Z" } else { "" })
    };
    if !fills.is_empty() {
        writeln!(out, r#"<g id="print">"#)?;
        for &(Color([red, green, blue, opacity]), ref lines) in fills {
            let (color, opacity) = (Color([red, green, blue, 255]), f32::from(opacity) / 255.0);
            writeln!(
                out,
                r#"<path fill="{color}" fill-opacity="{opacity}" d="{}"/>"#,
                lines.iter().map(data).collect::<String>()
            )?;
        }
        writeln!(out, "</g>")?;
    }
    for Layer { name, color, lines, .. } in layers {
        writeln!(
            out,
            r#"<g id="{name}" fill="none" stroke="{color}" stroke-width="{HAIRLINE}" stroke-linejoin="round">"#
        )?;
        lines.iter().try_for_each(|line| writeln!(out, r#"<path d="{}"/>"#, data(line)))?;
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
