//! Art over holes, pockets, pins, edges and other shells. The truths are areas of rectangles.

use std::f64::consts::PI;

use bsurf::{Art, Color, DVec2, DVec3, Placed, Shape, Stroke, Style, Surface, Traced, TriangleMesh, shapes};

use crate::common::*;

/// A bar of 40 by 8.
fn bar() -> Art {
    filled_art([rectangle([-20.0, -4.0], [20.0, 4.0])])
}

fn on_top(surface: &Surface, art: &Art, [x, y]: [f64; 2]) -> Placed {
    art.place(surface, placement([x, y, 5.0], DVec3::Y, 40.0)).unwrap()
}

#[track_caller]
fn assert_on_top(surface: &Surface, placed: &Placed, area: f64) {
    assert_near(filled_area(surface, &placed.drawing), area, 1e-4);
    assert_near(placed.distortion.clipped, 1.0 - area / 320.0, 1e-5);
    assert!(placed.distortion.worst_stretch < 1e-6);
    assert!(positions(surface, &placed.drawing).iter().all(|at| (at.z - 5.0).abs() < 1e-9 && at.y.abs() < 4.000_001));
}

#[test]
fn holes_pockets_and_pins_take_just_their_own_area_from_the_art() {
    // Inside it, across its edge, right across it, under its end, and smaller than a cell of the net.
    let features = [
        ([[3.0, -1.0], [6.0, 2.0]], 9.0),
        ([[-9.0, 2.0], [-5.0, 7.0]], 8.0),
        ([[8.0, -17.0], [13.0, 17.0]], 40.0),
        ([[17.0, -9.0], [26.0, 9.0]], 24.0),
        ([[5.3, 1.1], [5.5, 1.3]], 0.04),
    ];
    for (corners, lost) in features {
        for top in [0.0, 3.0, 12.0] {
            let surface = plate_with(corners, top).surface().unwrap();
            let placed = on_top(&surface, &bar(), [0.0, 0.0]);
            assert_on_top(&surface, &placed, 320.0 - lost);
            assert_eq!(placed.distortion.warnings().iter().any(|warning| warning.contains("clipped")), lost > 1.0);
        }
    }
}

#[test]
fn art_is_centred_in_the_mouth_of_a_hole_a_pocket_or_a_pin() {
    for top in [0.0, 3.0, 12.0] {
        let surface = plate_with([[-3.0, -2.0], [3.0, 2.0]], top).surface().unwrap();
        let placed = on_top(&surface, &bar(), [0.5, 0.0]);
        assert_on_top(&surface, &placed, 320.0 - 24.0);
        assert!(placed.centre.distance(DVec3::new(0.5, 0.0, 5.0)) < 1e-9);
        assert_near(positions(&surface, &placed.drawing).iter().map(|at| at.x).fold(0.0, f64::max), 20.5, 1e-6);
    }
}

#[test]
fn art_that_fits_in_a_pocket_stays_on_its_floor() {
    let surface = plate_with([[-25.0, -10.0], [25.0, 10.0]], 3.0).surface().unwrap();
    let placed = bar().place(&surface, placement([0.0, 0.0, 3.0], DVec3::Y, 40.0)).unwrap();
    assert!(positions(&surface, &placed.drawing).iter().all(|at| (at.z - 3.0).abs() < 1e-9));
}

#[test]
fn a_hole_with_a_rounded_edge_is_bridged_from_where_the_face_ends() {
    let fillet =
        (0..=8).map(|step| DVec2::new(3.0, 4.0) + DVec2::from_angle(PI * f64::from(8 + step) / 16.0)).map(Into::into);
    let profile: Vec<[f64; 2]> = [[2.0, 0.0], [40.0, 0.0], [40.0, 5.0]].into_iter().chain(fillet).collect();
    let surface = turned(&profile, 60).surface().unwrap();
    assert_on_top(&surface, &on_top(&surface, &bar(), [7.0, 0.0]), 320.0 - 30.0 * 9.0 * (PI / 30.0).sin());
}

#[test]
fn a_groove_right_across_the_part_is_bridged() {
    let mesh = blocks([&[-30.0, 4.0, 7.0, 30.0], &[-20.0, 20.0], &[0.0, 3.0, 5.0]], |at| {
        at.z < 3.0 || !(4.0..7.0).contains(&at.x)
    });
    let surface = mesh.surface().unwrap();
    assert_on_top(&surface, &on_top(&surface, &bar(), [0.0, 0.0]), 320.0 - 24.0);
}

#[test]
fn curves_are_cut_at_the_rim_and_their_strokes_leave_it_bare() {
    let surface = plate_with([[0.0, -15.0], [9.0, 15.0]], 0.0).surface().unwrap();
    let stroke = Some(Stroke::new(Color([0, 0, 0, 255]), 0.1));
    let mut art = Art::default();
    for fill in [None, solid_style().fill] {
        art.add_shape(Shape::new("ring", Style::new(stroke, fill), [circle([0.0; 2], 5.0)]));
    }
    let placed = art.place(&surface, placement([0.0, 0.0, 5.0], DVec3::Y, 10.0)).unwrap();
    assert_near(filled_area(&surface, &placed.drawing), 12.5 * PI, 0.05);
    let traced = Traced::new(&surface, &placed.drawing);
    for shape in 0..2 {
        let splines = &placed.drawing.shape(shape).unwrap().splines;
        assert_eq!((splines.len(), splines[0].closed), (1, shape == 1));
        let stroked = traced.stroked_segments(bsurf::SplineRef { shape, spline: 0 });
        assert_near(stroked.map(|path| path.as_ref().unwrap().length()).sum(), 5.0 * PI, 0.01);
    }
}

#[test]
fn art_goes_round_an_edge_beside_a_hole_without_stretch() {
    let surface = plate_with([[20.0, -1.0], [24.0, 1.0]], 3.0).surface().unwrap();
    let placed = on_top(&surface, &bar(), [14.0, 0.0]);
    assert_near(filled_area(&surface, &placed.drawing), 320.0 - 8.0, 1e-4);
    assert_near(positions(&surface, &placed.drawing).iter().map(|at| at.z).fold(5.0, f64::min), 1.0, 1e-6);
}

#[test]
fn art_is_clipped_at_a_boundary_even_where_it_covers_the_whole_sheet() {
    let surface = rough_plane();
    let square = filled_art([rectangle([0.0; 2], [1.0; 2])]);
    for (centre, size, area) in [([0.9, 0.5], 0.5, 0.175), ([0.4, 0.5], 1.1, 0.95), ([0.5, 0.5], 3.0, 1.0)] {
        let placed = square.place(&surface, placement([centre[0], centre[1], 0.0], DVec3::Y, size)).unwrap();
        assert_near(filled_area(&surface, &placed.drawing), area, 1e-6);
    }
}

#[test]
fn art_carries_on_across_flush_and_overlapping_shells() {
    let slab = |from: f64, to: f64, half: f64, top: f64| blocks([&[from, to], &[-half, half], &[0.0, top]], |_| true);
    // Where flush shells overlap, both get the art.
    for (start, area) in [(3.0, 320.0), (3.5, 316.0), (-3.0, 368.0)] {
        let surface = together(slab(-30.0, 3.0, 20.0, 5.0), slab(start, 30.0, 19.0, 5.0)).surface().unwrap();
        let placed = on_top(&surface, &bar(), [-0.5, 0.0]);
        assert_near(filled_area(&surface, &placed.drawing), area, 1e-3);
        assert_near(positions(&surface, &placed.drawing).iter().map(|at| at.x).fold(0.0, f64::max), 19.5, 1e-6);
    }
    // A higher one is climbed: 8 to its wall, 2 up, and 10 on.
    let surface = together(slab(-30.0, 12.0, 20.0, 5.0), slab(8.0, 45.0, 19.0, 7.0)).surface().unwrap();
    let end = positions(&surface, &on_top(&surface, &bar(), [0.0, 0.0]).drawing)
        .into_iter()
        .max_by(|a, b| a.x.total_cmp(&b.x));
    assert!(end.unwrap().with_y(0.0).distance(DVec3::new(18.0, 0.0, 7.0)) < 0.001, "{end:?}");
}

#[test]
fn art_is_parted_at_a_crack_and_does_not_go_round_it() {
    // The edge from corner 4 to corner 5 is whole on the left and divided on the right.
    let corners = [[-30, -20], [30, -20], [30, 20], [-30, 20], [3, -20], [3, 12], [3, 1], [3, 20]];
    let positions = corners.map(|[x, y]| DVec3::new(x.into(), y.into(), 5.0)).into();
    let triangles = vec![[0, 4, 5], [0, 5, 3], [5, 7, 3], [4, 1, 6], [6, 1, 2], [6, 2, 5], [5, 2, 7]];
    let surface = TriangleMesh { positions, triangles }.surface().unwrap();
    let placed = on_top(&surface, &bar(), [0.0, 0.0]);
    assert_near(paths(&surface, &placed.drawing).iter().map(|path| path.length()).sum(), 96.0 + 16.0, 1e-2);
    assert_near(filled_area(&surface, &placed.drawing), 320.0, 1e-2);
}

#[test]
fn a_window_in_a_tube_and_a_hole_in_a_ball_are_bridged() {
    let without = |mut mesh: TriangleMesh, is_gone: &dyn Fn(DVec3) -> bool| {
        let whole = mesh.clone();
        let mut index = 0..;
        mesh.triangles.retain(|_| !is_gone(whole.corners(index.next().unwrap()).iter().sum::<DVec3>() / 3.0));
        (whole.area() - mesh.area(), mesh.surface().unwrap())
    };
    let wall: Vec<[f64; 2]> =
        (0..=20).map(|row| [20.0, 2.0 * f64::from(row)]).chain([[0.0, 40.0], [0.0, 0.0]]).collect();
    let (lost, tube) =
        without(turned(&wall, 90), &|at| at.x > 0.0 && (at.y - 5.0).abs() < 4.0 && (at.z - 20.0).abs() < 2.0);
    let placed = bar().place(&tube, placement([20.0, 0.0, 20.0], DVec3::Z, 40.0)).unwrap();
    assert_near(filled_area(&tube, &placed.drawing), 320.0 - lost, 0.1);

    let (lost, ball) = without(shapes::sphere(5), &|at| at.distance(DVec3::X) < 0.1);
    let placed = bar().place(&ball, placement([1.0, 0.0, 0.0], DVec3::Z, 1.5)).unwrap();
    assert_near(filled_area(&ball, &placed.drawing), 0.45 - lost, 0.003);
    assert!(placed.centre.distance(DVec3::X) < 0.01);
}

#[test]
fn any_place_on_a_part_full_of_corners_gives_a_fill_of_about_the_area_that_is_reported() {
    let mut random = fastrand::Rng::with_seed(3);
    let planes = [0.0, 7.0, 9.0, 16.0, 21.0, 30.0];
    let mut checked = 0;
    for _ in 0..30 {
        let tops: Vec<f64> = (0..25).map(|_| [9.0, 9.0, 9.0, 7.0, 16.0][random.usize(0..5)]).collect();
        let column = |at: f64| planes.partition_point(|&plane| plane < at) - 1;
        let surface = blocks([&planes; 3], |at| at.z < tops[5 * column(at.x) + column(at.y)]).surface().unwrap();
        let at = DVec3::new(15.0, 15.0, 8.0) + direction(&mut random) * 14.0;
        let placed = bar().place(&surface, placement(at.into(), direction(&mut random), 20.0)).unwrap();
        let bsurf::Distortion { clipped, stretch, overlaps, .. } = placed.distortion;
        // Art that overlaps itself covers less.
        if !overlaps {
            assert_near(filled_area(&surface, &placed.drawing) / 80.0, 1.0 - clipped, 0.03 + stretch / 2.0);
            checked += 1;
        }
    }
    assert!(checked >= 25);
}

#[test]
fn no_curve_strays_from_ribs_on_to_thin_shells_among_them() {
    let mut mesh = shapes::plane(120);
    for own in &mut mesh.positions {
        let rib = (own.x * 120.0).round() % 2.0;
        *own = DVec3::new(60.0 * own.x - 30.0, 40.0 * own.y - 20.0, 5.0 + 0.5 * rib);
    }
    for left in (0..10).map(|index| -15.0 + 3.3 * f64::from(index)) {
        mesh = together(mesh, blocks([&[left, left + 0.6], &[-10.0, 10.0], &[4.0, 5.5]], |_| true));
    }
    let surface = mesh.surface().unwrap();
    let stripes = (0..20).map(|index| 2.0 * f64::from(index)).map(|left| rectangle([left, 0.0], [left + 1.0, 8.0]));
    let placed = filled_art(stripes).place(&surface, placement([0.0, 0.0, 5.0], DVec3::Y, 39.0)).unwrap();
    let outlines = paths(&surface, &placed.drawing);
    assert!(outlines.len() >= 20);
    outlines.iter().for_each(|path| assert_whole(&surface, path));
}
