//! Curves that the surface shapes: taut loops, ridges and valleys.

use std::f64::consts::{PI, TAU};

use bsurf::{Crease, DVec2, Refine, Scheme, Spline, Surface, shapes};

use crate::common::*;

fn taut(surface: &Surface, radius: f64, heights: [f64; 3], is_pinned: bool) -> bsurf::Result<f64> {
    let points = [0, 1, 2]
        .map(|step| surface.nearest((DVec2::from_angle(TAU * step as f64 / 3.0) * radius).extend(heights[step])));
    Ok(Spline::taut_loop(surface, points, is_pinned)?.trace(surface, Scheme::Rdc, Refine::default())?.length())
}

#[test]
fn a_pinned_loop_is_a_chord_of_the_unrolled_cone_and_a_free_one_slips_off() {
    let cone = turned(&[[0.0, 0.0], [40.0, 0.0], [0.0, 100.0]], 360).surface().unwrap();
    let sine = 40.0 / 40.0_f64.hypot(100.0);
    let due = 2.0 * 28.0 / sine * (PI * sine).sin();
    assert_near(taut(&cone, 28.0, [30.0, 40.0, 20.0], true).unwrap(), due, 1e-3 * due);
    assert!(taut(&cone, 28.0, [30.0, 40.0, 20.0], false).unwrap_err().to_string().contains("slips off"));
}

#[test]
fn a_free_loop_finds_the_waist() {
    let profile: Vec<_> =
        (-30..=30).map(f64::from).map(|z| [10.0 + z * z / 200.0, z]).chain([[0.0, 30.0], [0.0, -30.0]]).collect();
    let limb = turned(&profile, 180).surface().unwrap();
    assert_near(taut(&limb, 12.0, [20.0, 25.0, 12.0], false).unwrap(), TAU * 10.0, 0.02);
}

#[test]
fn four_clicks_recover_a_noisy_crease_that_a_shortest_path_leaves() {
    let middle = |x: f64| 20.0 + 5.0 * (x * TAU / 22.0).sin();
    for (crease, sign) in [(Crease::Valley, 1.0), (Crease::Ridge, -1.0)] {
        let mut random = fastrand::Rng::with_seed(1);
        let mut mesh = shapes::plane(160);
        for position in &mut mesh.positions {
            *position *= 40.0;
            position.z = sign * 0.5 * (position.y - middle(position.x)).abs().min(4.0) + 0.1 * (random.f64() - 0.5);
        }
        let surface = mesh.surface().unwrap();
        let clicks = [(3.0, 0.4), (14.0, -0.5), (26.0, 0.5), (37.0, -0.3)]
            .map(|(x, off)| surface.nearest([x, middle(x) + off, 0.0]));
        let stray = |path: &bsurf::Path| {
            let off = |own: &bsurf::DVec3| {
                (own.y - middle(own.x)).abs() / (5.0 * TAU / 22.0 * (own.x * TAU / 22.0).cos()).hypot(1.0)
            };
            path.positions(&surface).iter().map(off).fold(0.0, f64::max)
        };
        let spline = Spline::along_crease(&surface, clicks, false, crease, Scheme::Rdc).unwrap();
        let found = stray(&spline.trace(&surface, Scheme::Rdc, Refine::default()).unwrap());
        assert!(stray(&surface.polyline(clicks).unwrap()) > 2.0);
        assert!(found < 0.35 && spline.anchors.len() < 30, "{found} with {} anchors", spline.anchors.len());
    }
}

#[test]
fn a_ridge_follows_the_edges_of_a_part_round_its_corner() {
    let surface = slab();
    let clicks = [[0.0, -49.0, 0.0], [50.0, 10.0, -1.0]].map(|click| surface.nearest(click));
    let spline = Spline::along_crease(&surface, clicks, false, Crease::Ridge, Scheme::Rdc).unwrap();
    assert_near(spline.trace(&surface, Scheme::Rdc, Refine::default()).unwrap().length(), 110.0, 0.1);
}
