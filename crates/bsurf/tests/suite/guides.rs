//! Art round an axis, along a curve, and in bands.

use std::f64::consts::{PI, TAU};

use bsurf::{Anchor, Art, DVec2, DVec3, Placement, Shape, Spline, Style, Surface, Traced, shapes};

use crate::common::*;

/// A centre line 100 long, then lines 3 above and below it.
fn rules() -> Art {
    let line = |y: f64| Spline::new([0.0, 100.0].map(|x| Anchor::corner(DVec2::new(x, y))), false);
    let mut art = Art::default();
    art.add_shape(Shape::new("rules", Style::default(), [0.0, 3.0, -3.0].map(line)));
    art
}

fn around(centre: [f64; 3], size: Option<f64>, repeat: Option<u32>) -> Placement {
    let mut placement = Placement::default();
    placement.centre = Some(centre.into());
    placement.around = Some(DVec3::Z);
    placement.size = size;
    placement.repeat = repeat;
    placement
}

fn assert_level(surface: &Surface, path: &bsurf::Path, height: f64, tolerance: f64) {
    path.positions(surface).iter().for_each(|at| assert_near(at.z, height, tolerance));
}

#[test]
fn art_stays_level_on_a_cone_and_on_a_ball() {
    let cone = turned(&[[0.0, 0.0], [20.0, 0.0], [50.0, 40.0], [0.0, 40.0]], 180).surface().unwrap();
    let lines = paths(&cone, &rules().place(&cone, around([0.0, -35.0, 20.0], Some(200.0), None)).unwrap().drawing);
    for (path, (height, radius)) in lines.iter().zip([(20.0, 35.0), (24.8, 38.6), (15.2, 31.4)]) {
        assert_level(&cone, path, height, 0.1);
        assert_near(path.length(), 200.0 * radius / 35.0, 0.3);
    }
    // It reads from left to right.
    assert!(cone.position(lines[0].point_at(0.55)).x > 5.0);

    let ball = shapes::sphere(6).surface().unwrap();
    let lines = paths(&ball, &rules().place(&ball, around([0.8, 0.0, 0.6], Some(4.0), None)).unwrap().drawing);
    assert_level(&ball, &lines[1], (0.6_f64.asin() + 0.12).sin(), 0.003);
    assert!(
        rules().place(&cone, around([0.0, 0.0, 40.0], None, None)).unwrap_err().to_string().contains("no level line")
    );
}

#[test]
fn a_level_line_goes_over_a_window_and_round_corners() {
    let is_wall = |at: DVec3| {
        at.truncate().abs().max_element() > 18.0 && !(at.x > 0.0 && at.y.abs() < 5.0 && (10.0..30.0).contains(&at.z))
    };
    let planes = [-20.0, -18.0, -5.0, 5.0, 18.0, 20.0];
    let surface = blocks([&planes, &planes, &[0.0, 10.0, 30.0, 40.0]], is_wall).surface().unwrap();
    for centre in [[20.0, 1.0, 20.0], [0.0, -20.0, 20.0]] {
        let tile = filled_art([rectangle([0.0; 2], [10.0, 1.0])]);
        let placed = tile.place(&surface, around(centre, None, Some(4))).unwrap();
        assert_near(placed.size, 40.0, 1e-6);
        assert_near(filled_area(&surface, &placed.drawing), 150.0 * 4.0, 0.1);
    }
}

#[test]
fn copies_make_a_band_without_seams() {
    let mesh = shapes::cylinder(90);
    let surface = mesh.clone().surface().unwrap();
    let girth = 180.0 * (PI / 90.0).sin();
    // One tall copy covers most of the surface.
    for (copies, height) in [(7, 0.2), (1, 0.3)] {
        let tile = filled_art([rectangle([0.0; 2], [1.0, height])]);
        let placed = tile.place(&surface, around([1.0, 0.0, 0.0], None, Some(copies))).unwrap();
        assert!(placed.distortion.warnings().is_empty());
        let raised = Traced::new(&surface, &placed.drawing).emboss(&surface, 0.01).unwrap().mesh;
        let area = girth * girth * height / f64::from(copies);
        assert_near((raised.volume() - mesh.volume()) / (area * 0.01005), 1.0, 1e-3);
        // A seam would add walls to the two rims.
        assert_near(raised.area() - mesh.area(), area * 0.01 + 2.0 * girth * 0.01005, 2e-4);
    }
}

#[test]
fn a_band_on_a_knurled_knob_closes_and_stays_level() {
    let profile: Vec<[f64; 2]> =
        (0..=60).map(|row| [20.0, f64::from(row) * 0.5]).chain([[0.0, 30.0], [0.0, 0.0]]).collect();
    let mut mesh = turned(&profile, 240);
    for at in mesh.positions.iter_mut().filter(|at| at.truncate().length() > 1.0) {
        let teeth = |turns: f64| (turns.rem_euclid(1.0) * 2.0 - 1.0).abs();
        let bump = teeth(at.truncate().to_angle() / TAU * 60.0).min(teeth(at.z / 2.0));
        *at = (at.truncate() * (1.0 + 0.035 * bump)).extend(at.z);
    }
    let surface = mesh.surface().unwrap();
    let placed = rules().place(&surface, around([20.0, 0.0, 15.2], None, Some(1))).unwrap();
    assert_near(placed.size, TAU * 20.2, 2.0);
    let lines = paths(&surface, &placed.drawing);
    assert_eq!(lines.len(), 3);
    assert_level(&surface, &lines[1], placed.centre.z + 0.03 * placed.size, 0.6);
    assert!(surface.position(lines[1].start()).distance(surface.position(lines[1].end())) < 0.1);
}

#[test]
fn art_follows_an_open_or_a_closed_curve_with_its_top_on_the_left() {
    let surface = blocks([&[-60.0, 60.0], &[-60.0, 60.0], &[0.0, 5.0]], |_| true).surface().unwrap();
    let arc = |count: u32, closed| {
        let points = (0..count).map(|step| (DVec2::from_angle(PI - f64::from(step) * PI / 12.0) * 40.0).extend(5.0));
        Spline::through(&surface, points.map(|at| surface.nearest(at)), closed).unwrap()
    };
    let mut placement = Placement::default();
    placement.size = Some(80.0);
    let placed = rules().place_along(&surface, &arc(13, false), placement).unwrap();
    let lines = paths(&surface, &placed.drawing);
    for (path, radius) in lines.iter().zip([40.0, 42.4, 37.6]) {
        path.positions(&surface).iter().for_each(|at| assert_near(at.truncate().length(), radius, 0.08));
    }
    assert_at(&surface, lines[0].start(), [-40.0 * 1_f64.sin(), 40.0 * 1_f64.cos(), 5.0], 0.1);

    placement.size = Some(150.0);
    let long = rules().place_along(&surface, &arc(13, false), placement).unwrap();
    assert!(long.distortion.warnings()[0].contains("past an end"));

    placement.size = None;
    placement.repeat = Some(5);
    let ring = rules().place_along(&surface, &arc(24, true), placement).unwrap();
    assert_near(ring.size, 16.0 * PI, 0.02);
    assert_eq!(ring.drawing.shapes().len(), 5);
}
