//! Passes over areas and shells, and how a tool is held on them.

use std::f64::consts::PI;

use bsurf::{DVec3, Drawing, Hatch, Path, Pattern, Surface, Tool, shapes};

use crate::common::*;

fn travel(surface: &Surface, passes: &[Path]) -> f64 {
    passes.windows(2).map(|pair| surface.position(pair[0].end()).distance(surface.position(pair[1].start()))).sum()
}

#[test]
fn contours_go_inwards_from_half_a_step_inside_the_margin() {
    let surface = slab();
    let mut drawing = filled_drawing([rectangle_on(&surface, [-20.0, -10.0], [20.0, 10.0])]);
    let mut hatch = Hatch::new(2.0);
    hatch.margin = 1.5;
    drawing.hatch(&surface, &[0], &hatch).unwrap();
    let passes = paths(&surface, &drawing);
    assert_eq!(passes.len(), 4);
    for (inset, pass) in [2.5, 4.5, 6.5, 8.5].into_iter().zip(&passes) {
        assert_near(pass.length(), 120.0 - 8.0 * inset, 0.05);
    }
    assert!(travel(&surface, &passes) < 3.0 * 2.9);
}

#[test]
fn parallel_passes_go_to_and_fro_at_their_angle() {
    let surface = slab();
    for (degrees, count, length, axis) in [(0.0_f64, 9, 38.0, 1), (90.0, 19, 18.0, 0)] {
        let mut drawing = filled_drawing([rectangle_on(&surface, [-20.0, -10.0], [20.0, 10.0])]);
        let mut hatch = Hatch::new(2.0);
        hatch.pattern = Pattern::Parallel;
        hatch.angle = degrees.to_radians();
        hatch.margin = 1.0;
        drawing.hatch(&surface, &[0], &hatch).unwrap();
        let passes = paths(&surface, &drawing);
        assert_eq!(passes.len(), count);
        for pass in &passes {
            assert_near(pass.length(), length, 0.01);
            assert_near((surface.position(pass.start())[axis] / 2.0 + 0.5).rem_euclid(1.0), 0.5, 0.005);
        }
        assert_near(travel(&surface, &passes), 2.0 * (count - 1) as f64, 0.05);
    }
}

#[test]
fn passes_cover_a_whole_ball() {
    let surface = shapes::sphere(5).surface().unwrap();
    for pattern in [Pattern::Contour, Pattern::Parallel] {
        let mut hatch = Hatch::new(0.1);
        hatch.pattern = pattern;
        let mut drawing = Drawing::default();
        drawing.hatch_shell(&surface, surface.nearest([0.3, 0.8, 0.1]), &hatch).unwrap();
        assert_near(0.1 * paths(&surface, &drawing).iter().map(Path::length).sum::<f64>(), 4.0 * PI, 0.2);
    }
}

#[test]
fn a_smoothed_tool_stays_steady_over_noise() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut mesh = shapes::plane(100);
    for position in &mut mesh.positions {
        *position = *position * 40.0 + DVec3::Z * 0.1 * (random.f64() - 0.5);
    }
    let surface = mesh.surface().unwrap();
    let line = surface.shortest_path(surface.nearest([5.0, 9.0, 0.0]), surface.nearest([35.0, 30.0, 0.0])).unwrap();
    let swing = |samples: &[bsurf::Sample]| {
        samples.windows(2).map(|pair| pair[0].normal.angle_between(pair[1].normal)).fold(0.0, f64::max).to_degrees()
    };
    let mut tool = Tool::default();
    tool.smoothing = 2.0;
    tool.stand_off = 5.0;
    let held = line.tool_samples(&surface, 0.5, tool).unwrap();
    assert!(swing(&line.samples(&surface, 0.5).unwrap()) > 10.0 && swing(&held) < 1.0);
    assert!(held.iter().all(|own| (own.position.z - 5.0).abs() < 0.06 && own.tangent.dot(own.normal).abs() < 1e-9));
}

#[test]
fn a_hole_in_the_middle_does_not_turn_parallel_passes() {
    let surface = plate_with([[-2.0, -2.0], [2.0, 2.0]], -9.0).surface().unwrap();
    let frame = [[-20.0, -15.0, 5.0], [20.0, -15.0, 5.0], [20.0, 15.0, 5.0], [-20.0, 15.0, 5.0]];
    let mut drawing = filled_drawing([polygon_on(&surface, &frame, true)]);
    let mut hatch = Hatch::new(1.0);
    hatch.pattern = Pattern::Parallel;
    hatch.angle = 0.5;
    drawing.hatch(&surface, &[0], &hatch).unwrap();
    let passes = paths(&surface, &drawing);
    assert_near(passes.iter().map(Path::length).sum(), 1200.0 - 16.0, 20.0);
    let across = |position: &DVec3| position.truncate().dot(bsurf::DVec2::from_angle(0.5).perp());
    let first = across(&surface.position(passes[0].start()));
    for position in passes.iter().flat_map(|pass| pass.positions(&surface)) {
        let steps = across(&position) - first;
        assert_near(steps, steps.round(), 1e-6);
    }
}

#[test]
fn passes_go_on_over_pinholes_and_keep_no_margin_from_them() {
    let mut sheet = shapes::plane(100);
    sheet.positions.iter_mut().for_each(|position| *position *= 100.0);
    let is_hole = |centre: DVec3| centre.x as i32 % 17 == 9 && centre.y as i32 % 15 == 7;
    let kept = (0..sheet.triangles.len()).filter(|&own| !is_hole(sheet.corners(own).iter().sum::<DVec3>() / 3.0));
    let surface = sheet.subset(&kept.collect::<Vec<_>>()).surface().unwrap();
    for (pattern, count, length) in [(Pattern::Parallel, 18, 18.0 * 90.0), (Pattern::Contour, 9, 18.0 * 90.0)] {
        let mut hatch = Hatch::new(5.0);
        hatch.pattern = pattern;
        hatch.margin = 5.0;
        let passes = |hatch: &Hatch| {
            let mut drawing = Drawing::default();
            drawing.hatch_shell(&surface, surface.nearest([50.0, 50.0, 0.0]), hatch).unwrap();
            paths(&surface, &drawing)
        };
        assert_eq!(passes(&hatch).len(), count);
        assert_near(passes(&hatch).iter().map(Path::length).sum(), length, 0.03 * length);
        hatch.pass_over = Some(0.0);
        assert!(passes(&hatch).iter().map(Path::length).sum::<f64>() < 0.7 * length);
    }
}

#[test]
fn each_face_of_a_part_with_a_hole_has_straight_passes() {
    let surface = plate_with([[-6.0, -6.0], [6.0, 6.0]], -9.0).surface().unwrap();
    let mut hatch = Hatch::new(1.0);
    hatch.pattern = Pattern::Parallel;
    let mut drawing = Drawing::default();
    drawing.hatch_shell(&surface, surface.nearest([15.0, 0.0, 5.0]), &hatch).unwrap();
    let passes = paths(&surface, &drawing);
    assert_near(passes.iter().map(Path::length).sum::<f64>() / surface.report().area, 1.0, 0.01);
    for [from, to] in passes.iter().flat_map(Path::segments) {
        let way = surface.position(to) - surface.position(from);
        assert!(way.z.abs() < 1e-6 && way.x.abs().min(way.y.abs()) < 1e-6, "{way}");
    }
}

#[test]
fn too_much_work_is_refused_at_once_with_what_would_fit() {
    let surface = shapes::sphere(5).surface().unwrap();
    let refusal = Drawing::default().hatch_shell(&surface, surface.nearest([0.0, 0.0, 1.0]), &Hatch::new(2e-4));
    assert!(refusal.unwrap_err().to_string().contains("The least that fits is 0.00"));
    let mut drawing = filled_drawing(
        bsurf::Spline::circle(&surface, surface.nearest([0.0, 0.0, 1.0]), 1.0, Default::default()).unwrap(),
    );
    drawing.duplicate(&[0]).unwrap();
    drawing.refine = bsurf::Refine::Levels(20);
    assert!(
        bsurf::Traced::new(&surface, &drawing).fills(&surface).err().unwrap().to_string().contains("Refine them less")
    );
}
