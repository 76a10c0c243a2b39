//! Pictures of a mesh with its curves, made without a GPU.

mod canvas;
mod view;

use bsurf::stored::{counted_stage, stage, step};
use bsurf::{Error::InvalidArgument, TriangleMesh};

use crate::Result;
use crate::display::{Coats, Facet, MODEL_COLOR, Shaded, Solid, WholeModel, needs_hairline};
use crate::export::Figure;
use canvas::{Canvas, OVERSAMPLING};
use view::View;
pub use view::Viewpoint;

const MAX_PIXELS: u32 = 8192;

/// The figure on its model, or else `instead` alone as seen from where the figure shows.
pub(crate) fn png(figure: &mut Figure, instead: &[Solid]) -> Result<Vec<u8>> {
    let pixels = checked(figure.options.pixels.unwrap_or([1600, 1200]))?;
    stage("Picturing");
    Ok(encoded(&rendered(figure, instead, pixels)?, pixels))
}

pub(crate) fn checked(pixels: [u32; 2]) -> bsurf::Result<[u32; 2]> {
    match pixels.iter().all(|side| (1..=MAX_PIXELS).contains(side)) {
        true => Ok(pixels),
        false => Err(InvalidArgument(format!("a picture's sides must be from 1 to {MAX_PIXELS} pixels"))),
    }
}

/// As [`png`], but RGB pixels with the top row first.
pub(crate) fn rendered(figure: &mut Figure, instead: &[Solid], pixels: [u32; 2]) -> Result<Vec<u8>> {
    let (surface, samples) = (figure.surface(), pixels.map(|side| side as usize * OVERSAMPLING));
    let view = View::new(figure, samples)?;
    let whole = instead.is_empty().then(|| WholeModel::new(figure.model)).flatten();
    let shaded = |TriangleMesh { positions, triangles }: &TriangleMesh| {
        Shaded::new(positions.iter().map(|&p| view.project(p)), triangles.iter().copied())
    };
    let solids = instead.iter().copied().chain(whole.as_ref().map(WholeModel::solid));
    let mut meshes: Vec<_> = solids.map(|solid| (shaded(solid.mesh), Some(solid))).collect();
    if meshes.is_empty() {
        meshes.push((Shaded::new(surface.vertices().map(|p| view.project(p)), surface.triangles()), None));
    }
    let coats = if instead.is_empty() { coats(figure)? } else { None };
    let bands = Canvas::bands(samples);
    counted_stage("Picturing", bands.len());
    let mut rgb = Vec::with_capacity(3 * pixels[0] as usize * pixels[1] as usize);
    let plain = Facet::plain(MODEL_COLOR);
    for band in bands {
        let mut canvas = Canvas::new(samples, band);
        for (shaded, solid) in &meshes {
            for triangle in 0..shaded.triangles.len() {
                match solid {
                    Some(solid) => solid.facets(figure.model, triangle, |facet| canvas.draw(shaded, triangle, &facet)),
                    None => canvas.draw(shaded, triangle, &plain),
                }
            }
        }
        if instead.is_empty() {
            paint(figure, coats.as_ref(), &view, &mut canvas);
        }
        rgb.extend(canvas.develop());
        step();
    }
    figure.warnings.extend(figure.model.texture_warning());
    Ok(rgb)
}

pub(crate) fn encoded(rgb: &[u8], pixels: [u32; 2]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, pixels[0], pixels[1]);
    encoder.set_color(png::ColorType::Rgb);
    let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(rgb).and(writer.finish()));
    written.expect("the size is valid, and memory takes any bytes");
    bytes
}

fn coats(figure: &mut Figure) -> Result<Option<Coats>> {
    let surface = figure.surface();
    let wanted = [!figure.options.no_fill, true];
    let coats = figure.traced.as_ref().map(|traced| Coats::new(surface, traced, wanted)).transpose()?.flatten();
    let unfillable = coats.as_ref().map_or(&[][..], |coats| coats.regions.unfillable());
    figure.warn_of_unfillable(unfillable.iter().filter(|&outline| outline % 2 == 0).map(|outline| outline / 2));
    Ok(coats)
}

fn paint(figure: &Figure, coats: Option<&Coats>, view: &View, canvas: &mut Canvas) {
    let surface = figure.surface();
    // Returns whether the outline could be filled.
    let fill = |canvas: &mut Canvas, outline: usize, color| {
        let Some(Coats { regions, showing }) = coats else { return false };
        canvas.dip(color);
        for &index in &showing[outline] {
            canvas.fill(regions.mesh().corners(index).map(|corner| view.project(corner)));
        }
        !regions.unfillable().contains(&outline)
    };
    for lines in figure.lines.chunk_by(|a, b| a.layer == b.layer) {
        let first = &lines[0];
        let is_filled = first.fill.is_some_and(|own| fill(canvas, 2 * first.layer, own.color));
        let is_stroked = !first.pen.is_plain() && fill(canvas, 2 * first.layer + 1, first.pen.color);
        if (first.unstroked && is_filled) || (is_stroked && !needs_hairline(&first.pen)) {
            continue;
        }
        let width = if is_stroked { 0.0 } else { first.pen.width };
        canvas.dip(first.pen.color);
        for ends in lines.iter().flat_map(|line| figure.drawn_parts(line)).flat_map(|path| path.segments()) {
            // A line that is all there is of its shape must show, however thin.
            let radius = (width / 2.0 * view.scale).max(if is_filled { 0.55 } else { 1.1 });
            canvas.stroke(
                ends.map(|end| view.project(surface.position(end))),
                view.turn(surface.normal(ends[0])),
                radius as f32,
            );
        }
    }
}
