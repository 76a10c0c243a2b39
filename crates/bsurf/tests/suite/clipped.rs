//! Art that a hole clips is edited as the whole shape that it is.

use bsurf::stored::Lie;
use bsurf::{
    Anchor, AnchorRef, Art, DVec2, DVec3, Drawing, Grip, Place, Placement, Shape, Spline, SplineRef, Surface, Symmetry,
    Traced, Transform,
};

use crate::common::{blocks, slab, solid_style};

/// As `slab`, with a hole from -4 to 4.
fn pierced() -> Surface {
    let steps = [-50.0, -4.0, 4.0, 50.0];
    blocks([&steps, &steps, &[-20.0, 0.0]], |middle| middle.truncate().length() > 1.0).surface().unwrap()
}

/// Of 40 by 20.
fn rectangle_at(surface: &Surface, x: f64, y: f64) -> Drawing {
    let corners = [[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [0.0, 1.0]].map(|own| Anchor::corner(DVec2::from(own)));
    let mut art = Art::default();
    art.add_shape(Shape::new("rectangle", solid_style(), [Spline::new(corners, true)]));
    let mut placement = Placement::default();
    placement.centre = Some(DVec3::new(x, y, 0.0));
    placement.facing = Some(DVec3::Z);
    placement.up = Some(DVec3::Y);
    placement.size = Some(40.0);
    art.place(surface, placement).unwrap().drawing
}

fn anchor_at(surface: &Surface, drawing: &Drawing, x: f64, y: f64) -> AnchorRef {
    let splines = drawing.shape(0).unwrap().splines.iter().enumerate();
    let mut anchors = splines.flat_map(|(spline, own)| {
        (0..own.anchors.len()).map(move |index| SplineRef { shape: 0, spline }.anchor(index))
    });
    anchors
        .find(|&at| surface.position(drawing.anchor(at).unwrap().point).distance(DVec3::new(x, y, 0.0)) < 1e-3)
        .unwrap()
}

/// Once it has been moved clear of the hole.
fn whole_area(surface: &Surface, mut drawing: Drawing, x: f64, y: f64) -> f64 {
    let grip = Grip::about(surface, &drawing, &[0], Place::Position(DVec3::new(x, y, 0.0))).unwrap();
    grip.apply(surface, &mut drawing, Transform::default().moved_over(Place::Position(DVec3::new(0.0, 25.0, 0.0))))
        .unwrap();
    Traced::new(surface, &drawing).fills(surface).unwrap().area(0)
}

/// The hole is inside it, across its lower side, and across a corner.
const PLACES: [[f64; 2]; 3] = [[0.0, 0.0], [0.0, 9.0], [19.0, 9.0]];

#[test]
fn a_node_is_moved_or_deleted_and_what_the_hole_took_comes_back() {
    let surface = pierced();
    for [x, y] in PLACES {
        let placed = rectangle_at(&surface, x, y);
        let corner = anchor_at(&surface, &placed, x + 20.0, y + 10.0);
        let mut moved = placed.clone();
        moved.move_anchor(&surface, corner, surface.nearest([x + 20.0, y + 20.0, 0.0])).unwrap();
        assert!((whole_area(&surface, moved, x, y) - 1000.0).abs() < 0.1, "at {x}, {y}");
    }
    let mut cut = rectangle_at(&surface, 0.0, 9.0);
    cut.delete_anchor(&surface, anchor_at(&surface, &cut, 20.0, 19.0)).unwrap();
    assert!((whole_area(&surface, cut, 0.0, 9.0) - 400.0).abs() < 0.1);
}

#[test]
fn an_offset_is_moved_as_that_of_the_whole_shape() {
    let surface = pierced();
    for [x, y] in PLACES {
        let mut drawing = rectangle_at(&surface, x, y);
        drawing.offset(&surface, &[0], 2.0).unwrap();
        let due = 800.0 + 2.0 * 120.0 + 4.0 * std::f64::consts::PI;
        assert!((whole_area(&surface, drawing, x, y) - due).abs() < 0.5, "at {x}, {y}");
    }
}

#[test]
fn a_union_over_a_hole_is_moved_whole() {
    let surface = pierced();
    let mut drawing = rectangle_at(&surface, 0.0, 0.0);
    drawing.append(&rectangle_at(&surface, 10.0, 1.0));
    drawing.combine(&surface, &[0, 1], bsurf::Operation::Union).unwrap();
    assert!((whole_area(&surface, drawing, 0.0, 0.0) - (1600.0 - 30.0 * 19.0)).abs() < 0.5);
}

#[test]
fn the_copies_of_a_symmetry_are_offset_once() {
    let surface = slab();
    for (distance, area) in [(1.0, 920.0 + std::f64::consts::PI), (-1.0, 38.0 * 18.0)] {
        let mut drawing = rectangle_at(&surface, 25.0, 0.0);
        drawing.shape_mut(0).unwrap().symmetry = Some(Symmetry::new(DVec3::ZERO, Some(DVec3::Y), 1).unwrap());
        drawing.offset(&surface, &[0], distance).unwrap();
        let traced = Traced::new(&surface, &drawing);
        assert_eq!(traced.drawing().shape(0).unwrap().splines.len(), 2);
        assert!((traced.fills(&surface).unwrap().area(0) - 2.0 * area).abs() < 0.5);
    }
}

#[test]
fn a_shape_keeps_its_id_through_edits_and_a_copy_has_its_own() {
    let surface = slab();
    let mut drawing = rectangle_at(&surface, 0.0, 0.0);
    let id = drawing.shape(0).unwrap().id();
    drawing.duplicate(&[0]).unwrap();
    drawing.restack(&[0], true).unwrap();
    let mirrored = Lie { is_mirrored: true, ..Lie::of(&drawing, &[1]).unwrap() };
    mirrored.apply(&surface, &mut drawing, &[1], None).unwrap();
    drawing.offset(&surface, &[1], 1.0).unwrap();
    assert_eq!(drawing.index_of(id), Some(1));
    drawing.remove_shapes(&[1]).unwrap();
    assert_eq!(drawing.index_of(id), None);
}
