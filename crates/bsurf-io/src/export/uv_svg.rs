//! The curves in texture space, as SVG.

use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::io::Write;

use bsurf::{Code, Color, DVec2, FillRule, Stroke, SurfacePoint, Warning};
use quick_xml::escape::escape;

use super::{Figure, Line};
use crate::look::{Attribute, Wrap};
use crate::{Error, Model, Result, file};

/// The side of the unit square of texture space, in SVG units.
const SIDE: f64 = 1024.0;
/// A shape is drawn for this many repeats of the texture at most.
const MOST_TILES: usize = 64;

#[derive(Default)]
struct Flattened {
    data: String,
    /// Whether a seam, or a face without texture coordinates, interrupts it.
    broken: bool,
    flat_length: f64,
    length: f64,
    /// The repeats of the texture that it lies in.
    tiles: BTreeSet<[Tile; 2]>,
}

/// One repeat of a texture along an axis: where it starts, and whether it is mirrored.
type Tile = (i32, bool);

pub(super) fn write(path: &std::path::Path, figure: &mut Figure) -> Result<()> {
    if !figure.model.details.look.has(Attribute::Uv) {
        return Err(Error::content(path, "the mesh has no texture coordinates, which an SVG in UV space needs"));
    }
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {SIDE} {SIDE}\" width=\"{SIDE}\" height=\"{SIDE}\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n"
    );
    let mut unfilled = 0;
    let mut is_cut_short = false;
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
        let title = escape(line.name.replace(char::is_control, " "));
        is_cut_short |= flat.tiles.len() > MOST_TILES;
        for &tile in flat.tiles.iter().take(MOST_TILES) {
            svg += &format!("<path {style}{} d=\"{}\"><title>{title}</title></path>\n", homeward(tile), flat.data);
        }
    }
    if is_cut_short {
        let message =
            format!("a shape lies over more than {MOST_TILES} repeats of the texture, and only those were drawn");
        figure.warnings.push(Warning::new(Code::Texture, message));
    }
    if unfilled > 0 {
        let message = format!("filled shapes that cross a texture seam were written as outlines ({unfilled})");
        figure.warnings.push(Warning::new(Code::Texture, message));
    }
    file::write(path, |out| writeln!(out, "{svg}</svg>"))
}

/// The attribute that takes a repeat of the texture on to the page.
fn homeward(tile: [Tile; 2]) -> String {
    if tile == [(0, false); 2] {
        return String::new();
    }
    let [(across, x), (down, y)] = tile.map(|(start, is_mirrored)| match is_mirrored {
        true => (-1, (f64::from(start) + 1.0) * SIDE),
        false => (1, (0.0 - f64::from(start)) * SIDE),
    });
    format!(" transform=\"matrix({across} 0 0 {down} {x} {y})\"")
}

/// Where a point is in its texture with y down, in the texture's sides, and what lies past those.
fn place(model: &Model, point: SurfacePoint) -> Option<(DVec2, [Wrap; 2])> {
    let (face, weights) = model.surface().locate(point);
    let look = &model.details.look;
    let corners = look.texture_places(face)?.into_iter().zip(weights);
    let uv: DVec2 = corners.map(|(corner, weight)| corner.as_dvec2() * weight).sum();
    let wrap = look.material(face).and_then(|own| own.texture).map_or([Wrap::Repeat; 2], |own| own.wrap);
    Some((DVec2::new(uv.x, 1.0 - uv.y), wrap))
}

/// The repeats that the box round a segment reaches into by more than rounding.
fn tiles([from, to]: [DVec2; 2], wrap: [Wrap; 2]) -> impl Iterator<Item = [Tile; 2]> {
    let along = move |axis: usize| {
        let [low, high] = [from.min(to)[axis], from.max(to)[axis]];
        let [first, last] = [low + 1e-6, high - 1e-6].map(|end| end.floor() as i32);
        let range = if wrap[axis] == Wrap::Clamp { 0..=0 } else { first.min(last)..=first.max(last) };
        range.take(MOST_TILES + 1).map(move |start| (start, wrap[axis] == Wrap::Mirror && start % 2 != 0))
    };
    along(0).flat_map(move |across| along(1).map(move |down| [across, down]))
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
            let [Some((from, wrap)), Some((to, _))] = ends.map(|end| place(figure.model, end)) else {
                flat.broken = true;
                continue;
            };
            if flat.tiles.len() <= MOST_TILES {
                flat.tiles.extend(tiles([from, to], wrap));
            }
            let [from, to] = [from * SIDE, to * SIDE];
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
