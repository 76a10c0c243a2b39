//! Booleans of shapes.

use std::f64::consts::TAU;

use bsurf::{DVec3, Drawing, Operation, Spline, Surface, SurfacePoint, Traced, shapes};

use crate::common::*;

fn blob(surface: &Surface, centre: SurfacePoint, radius: f64, random: &mut fastrand::Rng) -> Spline {
    let (first, second) = surface.normal(centre).any_orthonormal_pair();
    let count = random.u32(4..8);
    let points: Vec<_> = (0..count)
        .map(|step| {
            let (sin, cos) = (TAU * f64::from(step) / f64::from(count)).sin_cos();
            surface.exp(centre, (first * cos + second * sin) * radius * (0.6 + 0.4 * random.f64())).unwrap()
        })
        .collect();
    Spline::through(surface, points, true).unwrap()
}

fn area_of(surface: &Surface, drawing: &Drawing, operation: Operation) -> f64 {
    let mut drawing = drawing.clone();
    match drawing.combine(surface, &[0, 1], operation) {
        Ok(_) => filled_area(surface, &drawing),
        Err(error) if error.to_string().contains("empty") => 0.0,
        Err(error) => panic!("{error}"),
    }
}

#[test]
fn the_union_and_the_intersection_have_the_area_of_both_shapes() {
    let mut random = fastrand::Rng::with_seed(5);
    for surface in [shapes::torus(80).surface().unwrap(), bumpy_sphere(5)] {
        for _ in 0..15 {
            let radius = 0.12 * surface.size();
            let first = surface.nearest(direction(&mut random));
            let second = surface.exp(first, direction(&mut random) * radius).unwrap();
            let drawing = filled_drawing([first, second].map(|centre| blob(&surface, centre, radius, &mut random)));
            let regions = Traced::new(&surface, &drawing).fills(&surface).unwrap();
            let both = regions.area(0) + regions.area(1);
            let [union, common, rest, odd] =
                [Operation::Union, Operation::Intersection, Operation::Difference, Operation::Xor]
                    .map(|operation| area_of(&surface, &drawing, operation));
            assert_near(union + common, both, 1e-3 * both);
            assert_near(rest + common, regions.area(0), 1e-3 * both);
            assert_near(odd + 2.0 * common, both, 1e-3 * both);
        }
    }
}

#[test]
fn segments_are_kept_and_anchors_are_added_only_at_crossings() {
    let surface = slab();
    let ring = |x: f64| {
        let points =
            [DVec3::X, DVec3::Y, DVec3::NEG_X, DVec3::NEG_Y].map(|way| surface.nearest(way * 10.0 + DVec3::X * x));
        Spline::through(&surface, points, true).unwrap()
    };
    let mut drawing = filled_drawing([ring(0.0), ring(12.0)]);
    let before = drawing.shape(0).unwrap().splines[0].clone();
    drawing.combine(&surface, &[0, 1], Operation::Union).unwrap();
    let [union] = &drawing.shape(0).unwrap().splines[..] else { panic!("one loop") };
    assert_eq!((union.anchors.len(), union.anchors.iter().filter(|anchor| !anchor.smooth).count()), (8, 2));
    assert!(union.anchors.contains(&before.anchors[2]));
}

#[test]
fn shapes_that_share_an_edge_merge_and_one_inside_makes_a_hole() {
    let surface = slab();
    let mut drawing = filled_drawing(
        [[[0.0, 0.0], [10.0, 10.0]], [[10.0, 2.0], [20.0, 10.0]], [[2.0, 2.0], [4.0, 4.0]]]
            .map(|[low, high]| rectangle_on(&surface, low, high)),
    );
    drawing.combine(&surface, &[0, 1], Operation::Union).unwrap();
    assert_eq!(drawing.shape(0).unwrap().splines.len(), 1);
    drawing.combine(&surface, &[0, 1], Operation::Difference).unwrap();
    assert_near(filled_area(&surface, &drawing), 176.0, 1e-4);
}
