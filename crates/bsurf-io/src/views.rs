//! A picture of a model from six sides, with coordinates to read places off.

use std::io::Write;
use std::path::Path;

use bsurf::stored::{counted_stage, step};
use bsurf::{Align, DVec2, DVec3, Text, Traced, Warning};
use glam::DMat3;
use tiny_skia::{FillRule, Paint, PathBuilder, Pixmap, Rect, Transform};

use crate::export::Figure;
use crate::picture::{self, Viewpoint};
use crate::{Content, ExportOptions, Model, Result, Written, file, typeset};

const COLUMNS: u32 = 3;
const ROWS: u32 = 2;
const USUAL_PIXELS: [u32; 2] = [1920, 1280];
/// The share of a side's picture that the model may take. The rest is for the labels.
const ROOM: f64 = 0.76;
/// The height of a capital, as a share of a side's picture.
const LETTERS: f64 = 0.019;
/// The least distance between lines of the grid, in capitals, so that their labels stay apart.
const LINE_PITCH: f64 = 5.5;
const INK: [u8; 4] = [25, 32, 44, 255];
const GRID: [u8; 4] = [25, 60, 130, 60];

/// How to picture a model from six sides.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// The width and height of the whole picture, 1920 by 1280 by default.
    pub pixels: Option<[u32; 2]>,
}

struct Side {
    name: &'static str,
    /// To the right, up, and towards the viewer.
    axes: DMat3,
}

impl View {
    /// Writes a PNG file of the model with its drawing, which may be empty.
    pub fn run(&self, path: impl AsRef<Path>, model: &Model, traced: &Traced) -> Result<Written> {
        let path = path.as_ref();
        model.spare_source(path)?;
        let (png, warnings) = self.png(model, traced)?;
        file::write(path, |out| out.write_all(&png))?;
        let mut written = Written::of(path);
        written.warn(warnings);
        Ok(written)
    }

    fn png(&self, model: &Model, traced: &Traced) -> Result<(Vec<u8>, Vec<Warning>)> {
        let pixels = picture::checked(self.pixels.unwrap_or(USUAL_PIXELS))?;
        let tile = [pixels[0].div_ceil(COLUMNS), pixels[1].div_ceil(ROWS)];
        let mut rgb = vec![0; 3 * pixels[0] as usize * pixels[1] as usize];
        let mut warnings = Vec::new();
        counted_stage("Picturing", (COLUMNS * ROWS) as usize);
        for (number, side) in (0..).zip(sides(model)) {
            let (picture, own) = side.picture(model, traced, tile)?;
            let [left, top] = [number % COLUMNS * tile[0], number / COLUMNS * tile[1]];
            for (y, row) in (top..pixels[1]).zip(picture.data().chunks(4 * tile[0] as usize)) {
                for (x, pixel) in (left..pixels[0]).zip(row.chunks(4)) {
                    rgb[3 * (y * pixels[0] + x) as usize..][..3].copy_from_slice(&pixel[..3]);
                }
            }
            warnings = own;
            step();
        }
        Ok((picture::encoded(&rgb, pixels), warnings))
    }
}

fn sides(model: &Model) -> [Side; 6] {
    let up = model.up();
    let front = if up == DVec3::Z { DVec3::NEG_Y } else { DVec3::Z };
    let side = |name, eye: DVec3, top: DVec3| Side { name, axes: DMat3::from_cols(top.cross(eye), top, eye) };
    [
        side("Front", front, up),
        side("Right", DVec3::X, up),
        side("Top", up, -front),
        side("Back", -front, up),
        side("Left", DVec3::NEG_X, up),
        side("Bottom", -up, front),
    ]
}

impl Side {
    fn picture(&self, model: &Model, traced: &Traced, pixels: [u32; 2]) -> Result<(Pixmap, Vec<Warning>)> {
        let [low, high] = model.surface().bounds();
        let frame = DVec2::new(pixels[0].into(), pixels[1].into());
        let extent =
            (self.axes.transpose() * (high - low)).truncate().abs().max(DVec2::splat(1e-3 * model.surface().size()));
        let scale = ROOM * (frame / extent).min_element();
        let target = low.midpoint(high);
        let viewpoint = Viewpoint { axes: self.axes, target, height: frame.y / scale, distance: f64::INFINITY };
        let options = ExportOptions { viewpoint: Some(viewpoint), ..ExportOptions::default() };
        let mut figure = Figure::new(model, Content::Drawing(traced), &options)?;
        let rgb = picture::rendered(&mut figure, &[], pixels)?;

        let mut pixmap = Pixmap::new(pixels[0], pixels[1]).expect("the size was checked");
        for (pixel, color) in pixmap.data_mut().chunks_mut(4).zip(rgb.chunks(3)) {
            pixel.copy_from_slice(&[color[0], color[1], color[2], 255]);
        }
        let mut sheet = Sheet { pixmap, frame, letters: LETTERS * frame.min_element() };
        self.label(&mut sheet, target, scale)?;
        Ok((sheet.pixmap, figure.warnings))
    }

    /// `target` is in the middle, and `scale` is the pixels in a unit.
    fn label(&self, sheet: &mut Sheet, target: DVec3, scale: f64) -> Result<()> {
        let Sheet { frame, letters, .. } = *sheet;
        let pitch = round_up(LINE_PITCH * letters / scale);
        let decimals = (-pitch.log10().floor()).max(0.0) as usize;
        for (across, direction) in [self.axes.x_axis, -self.axes.y_axis].into_iter().enumerate() {
            let axis = direction.abs().max_position();
            let reach = (frame[across] / 2.0 - 4.0 * letters) / scale;
            let first = ((target[axis] - reach) / pitch).ceil() as i64;
            for value in (first..=((target[axis] + reach) / pitch).floor() as i64).map(|count| count as f64 * pitch) {
                let at = frame[across] / 2.0 + (value - target[axis]) * direction[axis] * scale;
                let words = format!("{} {value:.decimals$}", ["x", "y", "z"][axis]);
                if across == 0 {
                    sheet.fill([at - 0.5, 3.0 * letters], [at + 0.5, frame.y - 2.2 * letters], GRID);
                    sheet.write(&words, DVec2::new(at, frame.y - 0.8 * letters), Align::Center)?;
                } else {
                    sheet.fill([0.5 * letters, at - 0.5], [frame.x - letters, at + 0.5], GRID);
                    sheet.write(&words, DVec2::new(0.5 * letters, at - 0.4 * letters), Align::Left)?;
                }
            }
        }
        let eye = self.axes.z_axis + 0.0;
        let title = format!("{}   --from {},{},{}", self.name, eye.x, eye.y, eye.z);
        sheet.write(&title, DVec2::new(frame.x / 2.0, 2.0 * letters), Align::Center)?;
        sheet.fill([frame.x - 1.0, 0.0], frame.into(), INK);
        sheet.fill([0.0, frame.y - 1.0], frame.into(), INK);
        Ok(())
    }
}

/// The next number that is 1, 2 or 5 times a power of ten.
fn round_up(length: f64) -> f64 {
    let power = 10_f64.powf(length.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|step| step * power).find(|&own| own >= length).unwrap_or(10.0 * power)
}

/// A picture to draw on, in pixels from its top left.
struct Sheet {
    pixmap: Pixmap,
    frame: DVec2,
    /// The height of a capital.
    letters: f64,
}

fn paint([red, green, blue, alpha]: [u8; 4]) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, alpha);
    paint
}

impl Sheet {
    fn fill(&mut self, [left, top]: [f64; 2], [right, bottom]: [f64; 2], color: [u8; 4]) {
        if let Some(rect) = Rect::from_ltrb(left as f32, top as f32, right as f32, bottom as f32) {
            let path = PathBuilder::from_rect(rect);
            self.pixmap.fill_path(&path, &paint(color), FillRule::Winding, Transform::identity(), None);
        }
    }

    /// `at` is on the baseline.
    fn write(&mut self, words: &str, at: DVec2, align: Align) -> Result<()> {
        let mut text = Text::new(words);
        text.align = align;
        let art = typeset(&text)?.art;
        let place = |point: DVec2| (at + point * DVec2::new(1.0, -1.0) * self.letters / Text::LETTER_HEIGHT).as_vec2();
        let mut builder = PathBuilder::new();
        for spline in art.shapes().flat_map(|shape| &shape.splines) {
            let start = place(spline.anchors[0].point);
            builder.move_to(start.x, start.y);
            for [_, first, second, end] in spline.segments().map(|control| control.map(place)) {
                builder.cubic_to(first.x, first.y, second.x, second.y, end.x, end.y);
            }
            builder.close();
        }
        if let Some(path) = builder.finish() {
            self.pixmap.fill_path(&path, &paint(INK), FillRule::Winding, Transform::identity(), None);
        }
        Ok(())
    }
}
