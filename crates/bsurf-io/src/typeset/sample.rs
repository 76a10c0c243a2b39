//! A small picture of a line of text, to choose a font by.

use kurbo::{Affine, PathEl, Point};

use super::fonts::Face;
use super::runs::Faces;
use crate::Result;

/// Scan lines in a row of pixels, and samples along a pixel.
const OVERSAMPLING: usize = 3;

/// How much of each pixel the text covers, row by row from the top.
pub fn sample(line: &str, font: Option<&str>, [width, height]: [usize; 2]) -> Result<Vec<u8>> {
    let face = Face::find(font)?;
    let rows = (height * OVERSAMPLING) as f64;
    let scale = 0.5 * rows / face.capital_height();
    let path = super::set_line(&line.replace(char::is_control, " "), &mut Faces::new(face), 0.0, false).path;
    let mut sides: Vec<[Point; 2]> = Vec::new();
    let (mut first, mut last) = (Point::ZERO, Point::ZERO);
    kurbo::flatten(Affine::new([scale, 0.0, 0.0, -scale, 0.0, 0.72 * rows]) * path, 0.3, |element| match element {
        PathEl::MoveTo(point) => (first, last) = (point, point),
        PathEl::LineTo(point) => sides.push([std::mem::replace(&mut last, point), point]),
        _ => sides.push([last, first]),
    });
    let mut coverage = vec![0; width * height];
    for row in 0..height * OVERSAMPLING {
        let y = row as f64 + 0.5;
        let mut windings = vec![0; width * OVERSAMPLING];
        for [from, to] in sides.iter().filter(|[from, to]| (from.y < y) != (to.y < y)) {
            let x = from.lerp(*to, (y - from.y) / (to.y - from.y)).x;
            if let Some(step) = windings.get_mut(x.round() as usize) {
                *step += if to.y > from.y { 1 } else { -1 };
            }
        }
        let mut winding = 0;
        for (column, step) in windings.into_iter().enumerate() {
            winding += step;
            let share = u8::from(winding != 0) * (255 / (OVERSAMPLING * OVERSAMPLING)) as u8;
            coverage[row / OVERSAMPLING * width + column / OVERSAMPLING] += share;
        }
    }
    Ok(coverage)
}
