//! The curves in texture space, as SVG.

use std::fmt::Write as _;
use std::io::Write;

use bsurf::{Color, DVec2, FillRule, Stroke};
use quick_xml::escape::escape;

use super::{Figure, Line};
use crate::{Error, Result, file};

/// The side of the unit square of texture space, in SVG units.
const SIDE: f64 = 1024.0;

#[derive(Default)]
struct Flattened {
    data: String,
    /// Whether a seam, or a face without texture coordinates, interrupts it.
    broken: bool,
    flat_length: f64,
    length: f64,
}

pub(super) fn write(path: &std::path::Path, figure: &mut Figure) -> Result<()> {
    if figure.model.details.uvs.is_empty() {
        return Err(Error::content(path, "the mesh has no texture coordinates, which an SVG in UV space needs"));
    }
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {SIDE} {SIDE}\" width=\"{SIDE}\" height=\"{SIDE}\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n"
    );
    let mut unfilled = 0;
    for lines in figure.lines.chunk_by(|a, b| a.layer == b.layer) {
        let (line, flat) = (&lines[0], flatten(figure, lines));
        let fill = line.fill.filter(|_| !flat.broken);
        unfilled += usize::from(line.fill.is_some() && flat.broken);
        let mut style = fill.map_or("fill=\"none\"".into(), |fill| {
            format!(
                "{} fill-rule=\"{}\"",
                paint("fill", fill.color),
                if fill.rule == FillRule::EvenOdd { "evenodd" } else { "nonzero" }
            )
        });
        if flat.length > 0.0 && (!line.unstroked || fill.is_none()) {
            style += &stroke(&line.pen, line.pen.width * flat.flat_length / flat.length);
        }
        svg += &format!(
            "<path {style} d=\"{}\"><title>{}</title></path>\n",
            flat.data,
            escape(line.name.replace(char::is_control, " "))
        );
    }
    if unfilled > 0 {
        figure.warnings.push(format!("filled shapes that cross a texture seam were written as outlines ({unfilled})"));
    }
    file::write(path, |out| writeln!(out, "{svg}</svg>"))
}

fn stroke(pen: &Stroke, width: f64) -> String {
    let mut style = format!(" {} stroke-width=\"{width:.3}\"", paint("stroke", pen.color));
    if !pen.is_plain() {
        let Stroke { cap, join, miter_limit, dashes, .. } = pen;
        style += &format!(" stroke-linecap=\"{cap}\" stroke-linejoin=\"{join}\" stroke-miterlimit=\"{miter_limit}\"");
        let lengths: Vec<String> = dashes.lengths().iter().map(|length| format!("{:.3}", length * width)).collect();
        if !lengths.is_empty() {
            let offset = dashes.offset() * width;
            style += &format!(" stroke-dasharray=\"{}\" stroke-dashoffset=\"{offset:.3}\"", lengths.join(" "));
        }
    }
    style
}

fn paint(attribute: &str, Color([red, green, blue, opacity]): Color) -> String {
    format!(
        "{attribute}=\"{}\" {attribute}-opacity=\"{:.3}\"",
        Color([red, green, blue, 255]),
        f64::from(opacity) / 255.0
    )
}

fn flatten(figure: &Figure, lines: &[Line]) -> Flattened {
    let mut flat = Flattened::default();
    for path in lines.iter().filter_map(|line| line.path.as_ref().as_ref().ok()) {
        let mut pen: Option<DVec2> = None;
        for ends in path.segments() {
            let [Some(from), Some(to)] =
                ends.map(|end| figure.model.uv(end).map(|uv| DVec2::new(uv.x, 1.0 - uv.y) * SIDE))
            else {
                flat.broken = true;
                continue;
            };
            let lifts = pen.is_none_or(|pen| pen.distance(from) > 1e-5 * SIDE);
            flat.broken |= lifts && pen.is_some();
            for (command, at) in [('M', from), ('L', to)].into_iter().skip(usize::from(!lifts)) {
                write!(flat.data, "{command}{:.3} {:.3}", at.x, at.y).expect("a string takes any text");
            }
            flat.flat_length += from.distance(to);
            flat.length += figure.surface().position(ends[0]).distance(figure.surface().position(ends[1]));
            pen = Some(to);
        }
    }
    flat
}
