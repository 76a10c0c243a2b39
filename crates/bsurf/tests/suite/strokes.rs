//! Caps, joins and dashes, against the areas of their flat shapes.

use std::f64::consts::PI;

use bsurf::{Anchor, Cap, Color, Dashes, Drawing, Join, Shape, Spline, Stroke, Style, Surface, Traced, shapes};

use crate::common::*;

const WIDTH: f64 = 0.1;
const SQUARE: f64 = WIDTH * WIDTH;

fn stroke(cap: Cap, join: Join) -> Stroke {
    let mut stroke = Stroke::new(Color([0, 0, 0, 255]), WIDTH);
    stroke.cap = cap;
    stroke.join = join;
    stroke
}

fn area(surface: &Surface, corners: &[[f64; 3]], closed: bool, stroke: Stroke) -> f64 {
    let spline = Spline::new(corners.iter().map(|&corner| Anchor::corner(surface.nearest(corner))), closed);
    let mut drawing = Drawing::default();
    drawing.add_shape(Shape::new("line", Style::new(Some(stroke), None), [spline]));
    Traced::new(surface, &drawing).fills_and_strokes(surface).unwrap().area(1)
}

#[test]
fn each_cap_and_join_adds_its_own_area() {
    let plane = rough_plane();
    let elbow = [[0.2, 0.2, 0.0], [0.7, 0.2, 0.0], [0.7, 0.7, 0.0]];
    for (cap, ends) in [(Cap::Butt, 0.0), (Cap::Square, 1.0), (Cap::Round, PI / 4.0)] {
        for (join, corner) in [(Join::Miter, 0.25), (Join::Bevel, 0.125), (Join::Round, PI / 16.0)] {
            let due = WIDTH + (ends + corner - 0.25) * SQUARE;
            assert_near(area(&plane, &elbow, false, stroke(cap, join)), due, 0.012 * SQUARE);
        }
    }
    let mut limited = stroke(Cap::Butt, Join::Miter);
    limited.miter_limit = 1.4;
    assert_near(area(&plane, &elbow, false, limited), WIDTH - 0.125 * SQUARE, 1e-6);
}

#[test]
fn a_ring_that_is_smaller_than_its_width_has_no_hole() {
    let ring = [[0.5, 0.5, 0.0], [0.52, 0.5, 0.0], [0.52, 0.52, 0.0], [0.5, 0.52, 0.0]];
    let found = area(&rough_plane(), &ring, true, stroke(Cap::Butt, Join::Miter));
    // The squares of its four mitres, and the two bars between them.
    assert_near(found, 0.12 * 0.12, 1e-6);
}

#[test]
fn dashes_keep_their_lengths_round_a_cylinder() {
    let cylinder = shapes::cylinder(96).surface().unwrap();
    let arc = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    let dashed = |lengths: &[f64], offset: f64, cap: Cap| {
        let mut stroke = stroke(cap, Join::Miter);
        stroke.dashes = Dashes::new(lengths, offset).unwrap();
        area(&cylinder, &arc, false, stroke) / SQUARE
    };
    // The arc is 15.7 widths long.
    assert_near(dashed(&[3.0, 1.0], 0.0, Cap::Butt), 12.0, 1e-3);
    assert_near(dashed(&[2.0], 1.0, Cap::Butt), 7.705, 0.01);
    assert_near(dashed(&[0.0, 2.0], 0.0, Cap::Square), 8.0, 1e-3);
    assert!(Dashes::new(&[0.0, 0.0], 0.0).is_err() && Dashes::new(&[1.0, -1.0], 0.0).is_err());
}
