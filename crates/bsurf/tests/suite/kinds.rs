//! B-splines, weights, curves through points, and fits.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use bsurf::{BSpline, Bezier, DVec2, DVec3, Refine, Scheme, Spline, shapes};

use crate::common::*;

const FINE: Refine = Refine::Angle(0.005);

/// The recurrence of Cox and de Boor.
fn basis(knots: &[f64], degree: usize, t: f64) -> f64 {
    if degree == 0 {
        return f64::from(u8::from(knots[0] <= t && t < knots[1]));
    }
    let ramp = |from: f64, to: f64| if from == to { 0.0 } else { (t - from) / (to - from) };
    ramp(knots[0], knots[degree]) * basis(knots, degree - 1, t)
        + ramp(knots[degree + 1], knots[1]) * basis(&knots[1..], degree - 1, t)
}

#[test]
fn flat_nurbs_match_their_basis_functions() {
    let (surface, mut random) = (rough_plane(), fastrand::Rng::with_seed(1));
    for (degree, closed, extra) in (1..=6).flat_map(|degree| [(degree, false, 4), (degree, true, 4), (degree, true, 0)])
    {
        let count = (degree + extra).max(3);
        let points = flat_points(&mut random, count);
        let weights: Vec<f64> = (0..count).map(|_| 0.3 + 2.0 * random.f64()).collect();
        let mut spans: Vec<f64> = (0..count).map(|_| 0.2 + random.f64()).collect();
        spans[1] *= f64::from(u8::from(degree < 3));
        let step = |index: usize| match closed {
            true => spans[(index + count * degree - degree) % count],
            false => {
                if (degree..count).contains(&index) {
                    spans[index - degree]
                } else {
                    0.0
                }
            }
        };
        let knots: Vec<f64> = (0..=count + degree * (1 + usize::from(closed)))
            .map(|knot| 2.0 + (0..knot).map(step).sum::<f64>())
            .collect();
        let control = points.iter().map(|&point| surface.nearest(point));
        let spline = if closed { BSpline::closed(control, degree) } else { BSpline::clamped(control, degree) };
        let spline = spline.unwrap().with_knots(knots.clone()).unwrap().with_weights(weights.clone()).unwrap();
        let path = spline.trace(&surface, FINE).unwrap();
        assert_whole(&surface, &path);
        if closed {
            assert_at(&surface, path.end(), surface.position(path.start()), 1e-12);
        }
        for share in (0..40).map(|step| f64::from(step) / 40.0) {
            let t = knots[degree] + share * (knots[knots.len() - 1 - degree] - knots[degree]);
            let terms = (0..knots.len() - degree - 1)
                .map(|i| points[i % count].extend(1.0) * weights[i % count] * basis(&knots[i..], degree, t));
            let sum: glam::DVec4 = terms.sum();
            assert!(distance_to(&surface, &path, sum.truncate() / sum.w) < 5e-4, "degree {degree}, closed {closed}");
            assert_at(&surface, spline.evaluate(&surface, share).unwrap().point, sum.truncate() / sum.w, 1e-9);
        }
    }
}

#[test]
fn the_nine_point_circle_and_a_rational_arc_are_round() {
    let surface = rough_plane();
    let square = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)];
    let control = square.map(|(x, y)| flat(&surface, 0.5 + 0.4 * f64::from(x), 0.5 + 0.4 * f64::from(y)));
    let weights: Vec<f64> = (0..9).map(|index| if index % 2 == 0 { 1.0 } else { FRAC_1_SQRT_2 }).collect();
    let knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(f64::from);
    let circle =
        BSpline::clamped(control, 2).unwrap().with_knots(knots).unwrap().with_weights(weights.clone()).unwrap();
    let arc = Bezier::new(control[..3].to_vec()).unwrap().with_weights(weights[..3].to_vec()).unwrap();
    let [_, rest] = arc.elevate(&surface).unwrap().split(&surface, Scheme::Olr, 0.5).unwrap();
    let paths = [
        circle.trace(&surface, FINE),
        arc.trace(&surface, Scheme::Rdc, FINE),
        arc.trace(&surface, Scheme::Olr, FINE),
        rest.trace(&surface, Scheme::Olr, FINE),
    ];
    for (path, turns) in paths.map(Result::unwrap).into_iter().zip([1.0, 0.25, 0.25, 0.125]) {
        assert_near(path.length(), 0.4 * TAU * turns, 1e-4);
        path.positions(&surface).iter().for_each(|p| assert_near(p.distance(DVec3::new(0.5, 0.5, 0.0)), 0.4, 1e-5));
    }
}

#[test]
fn bad_knots_weights_and_counts_name_the_cause() {
    let surface = rough_plane();
    let control = [0.1, 0.3, 0.5, 0.7, 0.9].map(|x| flat(&surface, x, x * x));
    let spline = || BSpline::clamped(control, 2).unwrap();
    let causes = [
        (BSpline::clamped(control, 5), "at least 6 control points"),
        (BSpline::closed(control, 0), "degree"),
        (spline().with_knots([0.0, 1.0]), "needs 8 knots"),
        (spline().with_knots([0, 0, 0, 2, 1, 3, 3, 3].map(f64::from)), "must not decrease"),
        (spline().with_knots([0, 1, 2, 3, 4, 5, 6, 7].map(f64::from)), "clamp"),
        (spline().with_knots([0, 0, 0, 0, 1, 3, 3, 3].map(f64::from)), "repeated"),
        (spline().with_knots([1.0; 8]), "range"),
        (spline().with_weights([1.0, 1.0, 0.0, 1.0, 1.0]), "weight 2 is 0"),
        (spline().with_weights([1.0]), "1 weights for 5"),
    ];
    for (outcome, cause) in causes {
        assert!(outcome.clone().unwrap_err().to_string().contains(cause), "{outcome:?}");
    }
    assert!(Spline::through(&surface, [control[0]; 3], false).unwrap_err().to_string().contains("2 distinct points"));
}

#[test]
fn a_curve_through_twelve_points_of_a_small_circle_stays_on_it() {
    let surface = shapes::sphere(6).surface().unwrap();
    for radius in [0.3_f64, 0.6, 0.9] {
        let on_circle = |way: DVec2| (way * radius).extend((1.0 - radius * radius).sqrt());
        let points = (0..12).map(|step| surface.nearest(on_circle(DVec2::from_angle(TAU * f64::from(step) / 12.0))));
        let path = Spline::through(&surface, points, true).unwrap().trace(&surface, Scheme::Rdc, FINE).unwrap();
        for position in path.positions(&surface) {
            assert!(position.distance(on_circle(position.truncate().normalize())) < 0.005 * radius);
        }
    }
}

#[test]
fn uneven_spacing_makes_no_overshoot() {
    let surface = rough_plane();
    let points = [(0.1, 0.5), (0.5, 0.52), (0.505, 0.521), (0.51, 0.52), (0.9, 0.5)].map(|(x, y)| flat(&surface, x, y));
    let path = Spline::through(&surface, points, false).unwrap().trace(&surface, Scheme::Rdc, FINE).unwrap();
    assert!(path.positions(&surface).windows(2).all(|pair| pair[1].x > pair[0].x));
    assert!(points.iter().all(|&point| distance_to(&surface, &path, surface.position(point)) < 1e-12));
    assert!(path.sharpest_turn(&surface, 1e-7) < 0.0051);
}

/// Chords that leave a point the same way have no bisector.
#[test]
fn a_hairpin_is_rounded_and_long_handles_leave_no_kink() {
    let plane = rough_plane();
    let hairpin = Spline::through(&plane, [0.2, 0.8, 0.4].map(|x| flat(&plane, x, 0.5)), false).unwrap();
    assert!(hairpin.trace(&plane, Scheme::Rdc, FINE).unwrap().sharpest_turn(&plane, 1e-7) < 0.0051);
    let (cube, mut random) = (cube().surface().unwrap(), fastrand::Rng::with_seed(2));
    for _ in 0..50 {
        let spline =
            Spline::through(&cube, [(); 5].map(|()| cube.nearest(direction(&mut random) * 0.6 + 0.5)), true).unwrap();
        assert!(spline.trace(&cube, Scheme::Rdc, Refine::Angle(0.03)).unwrap().sharpest_turn(&cube, 1e-5) < 0.031);
    }
}

/// Of two ways that are nearly as long, a path and its reverse may each take one.
#[test]
fn a_handle_near_the_cut_locus_leaves_no_kink() {
    let (surface, mut random) = (shapes::vase(24).surface().unwrap(), fastrand::Rng::with_seed(1));
    let [low, high] = surface.bounds();
    for trial in 0..600 {
        let shares = [(); 4].map(|()| DVec3::new(random.f64(), random.f64(), random.f64()));
        let points = shares.map(|share| surface.nearest(low + (high - low) * share));
        let spline = Spline::through(&surface, points, true).unwrap();
        let path = spline.trace(&surface, Scheme::Rdc, Refine::Angle(0.02)).unwrap();
        let turn = path.sharpest_turn(&surface, 1e-5 * surface.size());
        assert!(turn < 0.021, "trial {trial} turns by {turn}");
    }
}

#[test]
fn a_jittery_stroke_is_fitted_by_few_segments_with_its_corner() {
    let (surface, mut random) = (shapes::sphere(5).surface().unwrap(), fastrand::Rng::with_seed(3));
    let arch = |x: f64| DVec3::new(x, 0.3 * (x * 5.0).sin().abs(), 1.0).normalize();
    let stroke: Vec<_> = (-100..=100)
        .map(|step| surface.nearest(arch(f64::from(step) * 0.005) + direction(&mut random) * 0.001))
        .collect();
    let spline = Spline::fit(&surface, stroke.clone(), false, 0.005, Scheme::Rdc).unwrap();
    assert!(spline.segment_count() <= 4, "{}", spline.segment_count());
    let corners: Vec<_> = spline.anchors.iter().filter(|anchor| !anchor.smooth).collect();
    assert_eq!(corners.len(), 3);
    assert_at(&surface, corners[1].point, DVec3::Z, 0.01);
    let path = spline.trace(&surface, Scheme::Rdc, FINE).unwrap();
    assert!(stroke.iter().all(|&point| distance_to(&surface, &path, surface.position(point)) < 0.005));
}

#[test]
fn a_closed_square_is_fitted_by_four_lines_and_a_circle_smoothly() {
    let surface = rough_plane();
    let square = [(0.2, 0.2), (0.5, 0.2), (0.8, 0.2), (0.8, 0.8), (0.2, 0.8)].map(|(x, y)| flat(&surface, x, y));
    let fitted = Spline::fit(&surface, square, true, 0.001, Scheme::Rdc).unwrap();
    assert_eq!(fitted.segment_count(), 4);
    assert_near(fitted.trace(&surface, Scheme::Rdc, FINE).unwrap().length(), 2.4, 1e-9);
    let circle = (0..100)
        .map(|step| surface.nearest((DVec2::from_angle(TAU * f64::from(step) / 100.0) * 0.3 + 0.5).extend(0.0)));
    let fitted = Spline::fit(&surface, circle, true, 0.002, Scheme::Olr).unwrap();
    assert!(fitted.segment_count() <= 4 && fitted.anchors.iter().all(|anchor| anchor.smooth));
}
