//! Distances from curves, and the lines at a distance.

use std::f64::consts::{PI, TAU};

use bsurf::{Color, DVec2, DVec3, DistanceField, Drawing, Shape, Stroke, Style, Traced, shapes};

use crate::common::*;

fn to_segment(point: DVec3, [from, to]: [DVec3; 2]) -> f64 {
    from.lerp(to, ((point - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0)).distance(point)
}

#[test]
fn on_a_plane_the_distance_is_that_to_the_nearest_segment() {
    let mut random = fastrand::Rng::with_seed(1);
    for surface in [shapes::plane(1).surface().unwrap(), shapes::plane(40).surface().unwrap(), rough_plane()] {
        // Some corners are on vertices and edges.
        let mut corners = flat_points(&mut random, 4);
        corners.extend([DVec3::new(0.5, 0.5, 0.0), DVec3::new(0.75, 0.5, 0.0), DVec3::new(0.75, 0.31, 0.0)]);
        let line = surface.polyline(corners.iter().map(|&corner| surface.nearest(corner))).unwrap();
        let field = DistanceField::new(&surface, &[line], &[], f64::INFINITY).unwrap();
        for point in flat_points(&mut random, 500) {
            let due = corners.windows(2).map(|side| to_segment(point, [side[0], side[1]])).fold(9.0, f64::min);
            assert_near(field.at(surface.nearest(point)), due, 1e-6 + 3e-3 * due);
        }
    }
}

#[test]
fn the_distance_from_a_point_is_the_length_of_the_shortest_path() {
    let mut random = fastrand::Rng::with_seed(2);
    let pierced = plate_with([[-5.0, -5.0], [5.0, 5.0]], -9.0).surface().unwrap();
    for surface in [bumpy_sphere(5), shapes::torus(60).surface().unwrap(), pierced] {
        let mut anywhere = || surface.nearest(direction(&mut random) * surface.size() * 0.3);
        let start = anywhere();
        let field = DistanceField::new(&surface, &[], &[start], f64::INFINITY).unwrap();
        for _ in 0..100 {
            let point = anywhere();
            let due = surface.shortest_path(start, point).unwrap().length();
            assert_near(field.at(point), due, 0.006 * due);
        }
    }
}

#[test]
fn a_signed_distance_is_negative_inside_and_infinite_past_its_limit() {
    let surface = slab();
    let square = paths(&surface, &filled_drawing([rectangle_on(&surface, [-10.0; 2], [10.0; 2])]));
    let field = DistanceField::signed(&surface, &square, 45.0).unwrap();
    let at = |position: [f64; 3]| field.at(surface.nearest(position));
    assert_near(at([1.0, 7.0, 0.0]), -3.0, 1e-5);
    assert_near(at([13.0, 14.0, 0.0]), 5.0, 1e-5);
    assert_near(at([50.0, 0.0, -3.0]), 43.0, 1e-4);
    assert_eq!(at([50.0, 0.0, -6.0]), f64::INFINITY);
}

#[test]
fn an_area_grows_by_steiners_formula_with_few_anchors_and_a_neck_splits() {
    let surface = slab();
    let mut drawing = filled_drawing([rectangle_on(&surface, [-45.0, -10.0], [20.0, 10.0])]);
    drawing.offset(&surface, &[0], 8.0).unwrap();
    // Three units of it go over the slab's edge.
    assert_near(filled_area(&surface, &drawing), 1300.0 + 170.0 * 8.0 + PI * 64.0, 2.0);
    assert!(drawing.shape(0).unwrap().splines[0].anchors.len() <= 13);

    let half = [[8.0, -2.0], [8.0, -12.0], [30.0, -12.0], [30.0, 12.0], [8.0, 12.0], [8.0, 2.0]];
    let corners: Vec<_> = [1.0, -1.0].iter().flat_map(|sign| half.map(|[x, y]| [sign * x, sign * y, 0.0])).collect();
    let mut drawing = filled_drawing([polygon_on(&surface, &corners, true)]);
    assert!(drawing.clone().offset(&surface, &[0], -12.0).is_err());
    drawing.offset(&surface, &[0], -3.0).unwrap();
    assert_eq!(drawing.shape(0).unwrap().splines.len(), 2);
    assert_near(filled_area(&surface, &drawing), 2.0 * 16.0 * 18.0 + 1.9, 0.5);
}

#[test]
fn an_area_that_grows_past_a_boundary_ends_there() {
    let surface = rough_plane();
    let mut drawing = filled_drawing([rectangle_on(&surface, [0.05; 2], [0.4; 2])]);
    drawing.offset(&surface, &[0], 0.4).unwrap();
    assert_near(filled_area(&surface, &drawing), 0.64 - 0.16 * (1.0 - PI / 4.0), 1e-3);
}

#[test]
fn an_open_line_moves_to_its_left_and_keeps_its_direction() {
    let surface = slab();
    let elbow = surface
        .polyline([[0.0, 0.0, 0.0], [20.0, 0.0, 0.0], [20.0, 20.0, 0.0]].map(|own| surface.nearest(own)))
        .unwrap();
    for (distance, length) in [(2.0, 36.0), (-2.0, 40.0 + PI)] {
        let [line] = &surface.offset(std::slice::from_ref(&elbow), distance).unwrap()[..] else { panic!("one line") };
        assert_near(line.length(), length, 0.3);
        assert_at(&surface, line.start(), [0.0, distance, 0.0], 0.2);
        assert_at(&surface, line.end(), [20.0 - distance, 20.0, 0.0], 0.2);
    }
}

#[test]
fn circles_have_their_lengths_on_a_ball_and_fall_in_two_round_a_tube() {
    let ball = shapes::sphere(6).surface().unwrap();
    for radius in [0.1, 1.0, 2.5] {
        let [circle] = &ball.circle(ball.nearest([0.3, 0.4, 0.5]), radius).unwrap()[..] else { panic!("one circle") };
        assert_near(circle.length(), TAU * radius.sin(), 0.005 * radius);
    }
    let tube = turned(&[[0.0, -9.0], [1.0, -9.0], [1.0, 9.0], [0.0, 9.0]], 60).surface().unwrap();
    assert_eq!(tube.circle(tube.nearest(DVec3::X), 4.0).unwrap().len(), 2);
}

#[test]
fn a_thick_stroke_goes_round_a_hole_and_can_be_outlined() {
    let mut mesh = shapes::plane(10);
    let is_in_hole = |corners: &[u32; 3]| {
        let middle = corners.iter().map(|&corner| mesh.positions[corner as usize]).sum::<DVec3>() / 3.0;
        (middle.truncate() - DVec2::new(0.45, 0.55)).abs().max_element() < 0.05
    };
    mesh.triangles = mesh.triangles.iter().copied().filter(|corners| !is_in_hole(corners)).collect();
    let surface = mesh.surface().unwrap();
    let mut drawing = Drawing::default();
    let line = polygon_on(&surface, &[[0.3, 0.45, 0.0], [0.7, 0.45, 0.0]], false);
    drawing.add_shape(Shape::new("line", Style::new(Some(Stroke::new(Color([0; 4]), 0.5)), None), [line]));
    // Behind the hole, arcs of radius 0.1 about its far corners leave a notch.
    let notch = 0.01 - 2.0 * (0.05 * 0.0075_f64.sqrt() / 2.0 + 0.01 * PI / 12.0);
    let due = 0.4 * 0.5 + PI / 16.0 - 0.01 - notch;
    assert_near(Traced::new(&surface, &drawing).fills_and_strokes(&surface).unwrap().area(1), due, 3e-4);
    assert_eq!(drawing.outline_strokes(&surface, &[0]).unwrap(), [0]);
    assert_near(filled_area(&surface, &drawing), due, 1e-3);
}

#[test]
fn a_cap_that_grows_past_the_equator_is_still_the_inside() {
    use std::f64::consts::PI;
    let ball = bsurf::shapes::sphere(5).surface().unwrap();
    let pole = ball.nearest([0.0, 0.0, 1.0]);
    let mut drawing = filled_drawing(bsurf::Spline::circle(&ball, pole, PI / 3.0, Default::default()).unwrap());
    let share = |drawing: &bsurf::Drawing| filled_area(&ball, drawing) / (4.0 * PI);
    drawing.offset(&ball, &[0], PI / 3.0).unwrap();
    assert_near(share(&drawing), 0.75, 0.005);
    drawing.reverse(bsurf::SplineRef { shape: 0, spline: 0 }).unwrap();
    assert_near(share(&drawing), 0.75, 0.005);
    // A lone anchor, as clipping leaves, is no open curve.
    drawing.shape_mut(0).unwrap().splines.push(bsurf::Spline::new([bsurf::Anchor::corner(pole)], false));
    let field = bsurf::Traced::new(&ball, &drawing).signed_distance(&ball, f64::INFINITY).unwrap();
    assert_near(field.at(pole), -2.0 * PI / 3.0, 0.01);
    drawing.shape_mut(0).unwrap().splines.pop();
    drawing.offset(&ball, &[0], -PI / 3.0).unwrap();
    assert_near(share(&drawing), 0.25, 0.005);
}
