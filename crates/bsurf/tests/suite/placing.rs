use bsurf::{Anchor, Art, DVec2, DVec3, Placement, Shape, Spline, SplineRef, Style, Surface, Traced, shapes};

use crate::common::*;

fn art(splines: impl IntoIterator<Item = Spline<DVec2>>) -> Art {
    let mut art = Art::default();
    art.add_shape(Shape::new("art", Style::default(), splines));
    art
}

fn polygon(points: &[[f64; 2]]) -> Spline<DVec2> {
    Spline::new(points.iter().map(|&point| Anchor::corner(point.into())), true)
}

fn at(surface: &Surface, position: [f64; 3], up: DVec3, size: f64) -> Placement {
    let mut placement = Placement::default();
    (placement.at, placement.up, placement.size) = (Some(surface.nearest(position)), Some(up), Some(size));
    placement
}

#[test]
fn art_wrapped_300_degrees_round_a_cylinder_keeps_its_lengths_and_its_handedness() {
    let surface = shapes::cylinder(36).surface().unwrap();
    let size = 30.0 * 2.0 * 5_f64.to_radians().sin();
    let arch = [([0.0, 0.0], [0.0, 0.0], [0.0, 1.0]), ([5.0, 1.0], [5.0, 0.0], [5.0, 0.0])];
    let arch = Spline::new(
        arch.map(|(before, point, after)| Anchor::new(before.into(), point.into(), after.into(), false)),
        false,
    );
    let speed = |t: f64| DVec2::new(30.0 * t * (1.0 - t), 3.0 - 6.0 * t).length();
    let arch_length: f64 = (0..10_000).map(|step| speed((f64::from(step) + 0.5) / 1e4) / 1e4).sum();
    let placed = art([polygon(&[[0.0, 0.0], [5.0, 0.0], [0.0, 1.0]]), arch])
        .place(&surface, at(&surface, [1.0, 0.0, 0.0], DVec3::Z, size))
        .unwrap();
    let traced = Traced::new(&surface, &placed.drawing);
    for (spline, length) in [6.0 + 26_f64.sqrt(), arch_length].into_iter().enumerate() {
        assert_near(traced.path(SplineRef { shape: 0, spline }).unwrap().length() / (length * size / 5.0), 1.0, 1e-3);
    }
    // Seen from +x with z up, left is -y. The triangle starts at its lower left.
    let start = DVec2::from_angle(-150_f64.to_radians()).extend(-size / 10.0);
    assert_at(&surface, traced.path(SplineRef { shape: 0, spline: 0 }).unwrap().start(), start, 1e-9);
}

#[test]
fn flat_art_is_centred_on_its_curves_and_keeps_its_anchors() {
    let surface = rough_plane();
    let bow = [([0.0, 0.0], [0.0, 4.0]), ([2.0, 4.0], [2.0, 0.0])].map(|(a, b)| (DVec2::from(a), DVec2::from(b)));
    let bow = Spline::new(
        [Anchor::new(bow[0].0, bow[0].0, bow[0].1, false), Anchor::new(bow[1].0, bow[1].1, bow[1].1, false)],
        false,
    );
    let placed = art([bow]).place(&surface, at(&surface, [0.5, 0.5, 0.0], DVec3::Y, 0.3)).unwrap();
    let anchors = &placed.drawing.shape(0).unwrap().splines[0].anchors;
    assert_eq!((anchors.len(), placed.stopped_points), (2, 0));
    assert_at(&surface, anchors[0].point, [0.4, 0.35, 0.0], 1e-9);
}

#[test]
fn on_a_nearly_level_surface_the_top_of_art_points_to_the_back() {
    let (surface, mut placement) = (shapes::sphere(4).surface().unwrap(), Placement::default());
    for top in [[0.1, 0.1, 1.0], [-0.1, 0.1, 1.0], [0.0, -0.1, 1.0]] {
        (placement.at, placement.size, placement.z_up) = (Some(surface.nearest(top)), Some(0.2), true);
        let placed = art([polygon(&[[0.0, 1.0], [0.0, -1.0]])]).place(&surface, placement).unwrap();
        let tip = surface.position(placed.drawing.shape(0).unwrap().splines[0].anchors[0].point);
        assert!((tip - surface.position(placed.at)).y > 0.095);
    }
}

#[test]
fn art_past_a_boundary_is_counted_and_default_placement_avoids_that() {
    let (surface, square) = (rough_plane(), art([polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])]));
    assert!(square.place(&surface, at(&surface, [0.9, 0.5, 0.0], DVec3::Y, 0.5)).unwrap().stopped_points >= 2);
    let placed = square.place(&surface, Placement::default()).unwrap();
    assert_eq!(placed.stopped_points, 0);
    assert!(placed.size > 0.5);
    assert!(Art::default().place(&surface, Placement::default()).is_err());
}
