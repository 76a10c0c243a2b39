//! Transforms lose nothing.

use bsurf::{Anchor, AnchorRef, DVec3, Drawing, Grip, Place, Shape, Spline, Surface, Transform, shapes};

use crate::common::*;

fn shift(surface: &Surface, drawing: &mut Drawing, from: [f64; 3], to: [f64; 3]) {
    let all: Vec<usize> = (0..drawing.shapes().len()).collect();
    let grip = Grip::about(surface, drawing, &all, Place::Position(from.into())).unwrap();
    grip.apply(surface, drawing, Transform::default().moved_over(Place::Position(to.into()))).unwrap();
}

#[track_caller]
fn assert_same(surface: &Surface, found: &Drawing, wanted: &Drawing, tolerance: f64) {
    let [found, wanted] = [found, wanted].map(|drawing| paths(surface, drawing));
    assert_eq!(found.len(), wanted.len());
    for (found, wanted) in found.iter().zip(&wanted) {
        assert_near(stray(surface, found, wanted).max(stray(surface, wanted, found)), 0.0, tolerance);
    }
}

#[test]
fn art_moved_over_a_hole_and_back_is_where_it_was() {
    let surface = plate_with([[7.0, -4.0], [13.0, 4.0]], 0.0).surface().unwrap();
    let mut art = filled_art([rectangle([-8.0, -3.0], [-2.0, 3.0]), circle([5.0, 0.0], 3.0)]);
    // This one vanishes in the hole.
    art.add_shape(Shape::new("dot", solid_style(), [circle([0.0; 2], 1.0)]));
    let original = art.place(&surface, placement([-15.0, 2.0, 5.0], DVec3::Y, 16.0)).unwrap().drawing;
    // By its centre, by a point beside that, and to a point of the hole's wall.
    for (from, to) in [
        ([-15.0, 2.0, 5.0], [10.0, 0.0, 5.0]),
        ([-20.0, 4.0, 5.0], [5.0, 2.0, 5.0]),
        ([-15.0, 2.0, 5.0], [10.0, 4.0, 4.0]),
    ] {
        let mut drawing = original.clone();
        shift(&surface, &mut drawing, from, to);
        assert!(filled_area(&surface, &drawing) < filled_area(&surface, &original) - 1.0);
        assert!(positions(&surface, &drawing).iter().all(|at| (at.z - 5.0).abs() < 1e-9));
        shift(&surface, &mut drawing, to, from);
        assert_same(&surface, &drawing, &original, 1e-7);
    }
}

#[test]
fn many_turns_scales_and_mirrors_on_a_curved_surface_come_back_to_the_start() {
    let surface = shapes::torus(40).surface().unwrap();
    let art = filled_art([rectangle([-8.0, -3.0], [-2.0, 1.0]), circle([5.0, 0.0], 3.0)]);
    let placed = art.place(&surface, placement([1.3, 0.1, 0.3], DVec3::Z, 0.9)).unwrap();
    let mut drawing = placed.drawing.clone();
    let none = Transform::default();
    let turn = none.rotated(std::f64::consts::TAU / 5.0);
    for change in
        [turn, turn.scaled(0.5), turn, turn.scaled(2.0), turn, none.mirrored(DVec3::Y), none.mirrored(DVec3::Y)]
    {
        drawing.transform(&surface, &[0], placed.at, change).unwrap();
    }
    assert_same(&surface, &drawing, &placed.drawing, 1e-6);
}

#[test]
fn a_drawn_frame_mirrored_round_a_hole_keeps_its_shape_and_its_four_anchors() {
    let surface = plate_with([[-3.0, -2.0], [2.0, 2.0]], 0.0).surface().unwrap();
    let corners = [[-8.0, -6.0], [10.0, -6.0], [10.0, 5.0], [-8.0, 5.0]];
    let frame = Spline::new(corners.map(|[x, y]| Anchor::corner(surface.nearest([x, y, 5.0]))), true);
    for about in [[0.0, 0.0, 5.0], [0.0, 4.0, 5.0]] {
        let mut drawing = Drawing::default();
        drawing.add_shape(Shape::new("frame", solid_style(), [frame.clone()]));
        let grip = Grip::about(&surface, &drawing, &[0], Place::Position(about.into())).unwrap();
        grip.apply(&surface, &mut drawing, Transform::default().mirrored(DVec3::Y)).unwrap();
        let [outer, ..] = &drawing.shape(0).unwrap().splines[..] else { panic!("it is there") };
        assert_eq!(outer.anchors.len(), 4);
        for (anchor, [x, y]) in outer.anchors.iter().zip(corners) {
            assert_at(&surface, anchor.point, [-x, y, 5.0], 1e-7);
        }
        assert_near(filled_area(&surface, &drawing), 18.0 * 11.0 - 20.0, 1e-4);
    }
}

#[test]
fn editing_a_node_detaches_a_shape_and_restyling_does_not() {
    let surface = rough_plane();
    let art = filled_art([rectangle([0.0; 2], [2.0, 1.0])]);
    let mut drawing = art.place(&surface, placement([0.5, 0.5, 0.0], DVec3::Y, 0.4)).unwrap().drawing;
    drawing.shape_mut(0).unwrap().name = "renamed".into();
    assert!(drawing.shape(0).unwrap().is_placed());
    let first = AnchorRef { shape: 0, spline: 0, anchor: 0 };
    drawing.move_anchor(&surface, first, flat(&surface, 0.2, 0.2)).unwrap();
    assert!(!drawing.shape(0).unwrap().is_placed());
    shift(&surface, &mut drawing, [0.5, 0.5, 0.0], [0.6, 0.5, 0.0]);
    assert_at(&surface, drawing.anchor(first).unwrap().point, [0.3, 0.2, 0.0], 1e-9);
}

#[test]
fn a_band_moved_up_a_cone_still_fills_its_level_line() {
    let cone = turned(&[[0.0, 0.0], [40.0, 0.0], [10.0, 40.0], [0.0, 40.0]], 120).surface().unwrap();
    let mut placement = placement([34.0, 0.0, 8.0], DVec3::Z, 1.0);
    placement.size = None;
    placement.around = Some(DVec3::Z);
    placement.repeat = Some(6);
    let mut drawing = filled_art([rectangle([0.0; 2], [10.0, 1.0])]).place(&cone, placement).unwrap().drawing;
    shift(&cone, &mut drawing, [34.0, 0.0, 8.0], [19.0, 0.0, 28.0]);
    let girth = std::f64::consts::TAU * 19.0;
    assert_near(filled_area(&cone, &drawing) / (girth * girth / 60.0), 1.0, 0.01);
}

#[test]
fn a_ring_round_a_rod_moves_along_it() {
    let surface = shapes::cylinder(60).surface().unwrap();
    let points = [[1.0, 0.1], [-0.4, 0.9], [-0.6, -0.8]].map(|[x, y]| surface.nearest([x, y, 0.0]));
    let mut drawing = Drawing::default();
    drawing.add_shape(Shape::new("ring", solid_style(), [Spline::new(points.map(Anchor::corner), true)]));
    shift(&surface, &mut drawing, [1.0, 0.0, 0.0], [1.0, 0.0, 0.3]);
    positions(&surface, &drawing).iter().for_each(|at| assert_near(at.z, 0.3, 1e-6));
    assert_near(paths(&surface, &drawing)[0].length(), 120.0 * 3_f64.to_radians().sin(), 1e-6);
}
