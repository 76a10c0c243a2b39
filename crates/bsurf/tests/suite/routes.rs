//! Reliefs on bodies as makers publish them: the route that each takes, and that it is the art and nothing else.

use bsurf::{Art, BooleanError, Color, DVec2, DVec3, Drawing, Route, Shape, Surface, TriangleMesh, shapes};

use crate::common::*;

fn block(low: [f64; 3], high: [f64; 3]) -> TriangleMesh {
    blocks([&[low[0], high[0]], &[low[1], high[1]], &[low[2], high[2]]], |_| true)
}

fn plate() -> TriangleMesh {
    block([-30.0, -20.0, 0.0], [30.0, 20.0, 5.0])
}

/// A square of 12 with a hole of 4, so that its area is 128.
fn frame(surface: &Surface, centre: [f64; 3], up: DVec3) -> Drawing {
    let art = filled_art([rectangle([-6.0; 2], [6.0; 2]), rectangle([-2.0; 2], [2.0; 2]).reversed()]);
    art.place(surface, placement(centre, up, 12.0)).unwrap().drawing
}

trait Reversed {
    fn reversed(self) -> Self;
}

impl Reversed for bsurf::Spline<DVec2> {
    fn reversed(mut self) -> Self {
        self.anchors.reverse();
        self
    }
}

fn level_up(random: &mut fastrand::Rng) -> DVec3 {
    DVec2::from_angle(6.0 * random.f64()).extend(0.0)
}

#[test]
fn on_a_ball_a_shallow_relief_is_direct_and_has_the_volume_of_its_cone() {
    let mut ball = shapes::sphere(4);
    ball.positions.iter_mut().for_each(|position| *position *= 30.0);
    let (surface, mut random) = (ball.clone().surface().unwrap(), fastrand::Rng::with_seed(1));
    for height in [1.0, -1.0, 2.0, -2.0] {
        let drawing = frame(&surface, (direction(&mut random) * 30.0).into(), direction(&mut random));
        let made = emboss(&surface, &drawing, height, |_| {});
        assert_eq!(made.route, Route::Direct);
        let due = filled_area(&surface, &drawing) * 10.0 * ((1.0 + height / 30.0_f64).powi(3) - 1.0);
        assert_near(sound_volume(&made.mesh) - ball.volume(), due, 0.02 * due.abs());
    }
}

#[test]
fn reliefs_that_fold_in_a_waist_or_go_through_a_tube_are_sound() {
    let waisted =
        turned(&[[6.0, -15.0], [16.0, -15.0], [16.0, -3.0], [13.0, 0.0], [16.0, 3.0], [16.0, 15.0], [6.0, 15.0]], 40);
    let (surface, mut random) = (waisted.clone().surface().unwrap(), fastrand::Rng::with_seed(2));
    for trial in 0..6 {
        let drawing =
            frame(&surface, (level_up(&mut random) * 16.0).with_z(2.0 + random.f64()).into(), direction(&mut random));
        let height = [1.5, -1.5, 0.0][trial % 3];
        let made = emboss(&surface, &drawing, height, |options| options.through = height == 0.0);
        assert_eq!(made.route, Route::Boolean, "trial {trial}");
        assert_eq!(sound_volume(&made.mesh) > waisted.volume(), height > 0.0);
    }
}

#[test]
fn grooves_neither_cut_a_relief_nor_bend_it() {
    let planes: Vec<f64> = (0..=40).map(|step| f64::from(step) * 0.5 - 10.0).collect();
    let planes = [&[-30.0][..], &planes, &[30.0]].concat();
    let is_groove = |at: DVec3| at.z > 4.9 && at.x.abs() < 10.0 && at.y.abs() < 12.0 && at.x.rem_euclid(2.0) < 0.5;
    let grooved = blocks([&planes, &[-20.0, -12.0, 12.0, 20.0], &[0.0, 4.9, 5.0]], |at| !is_groove(at));
    let (surface, mut random) = (grooved.clone().surface().unwrap(), fastrand::Rng::with_seed(3));
    for height in [0.6, -0.6, 0.6, -0.6] {
        let made = emboss(
            &surface,
            &frame(&surface, [random.f64(), random.f64(), 5.0], level_up(&mut random)),
            height,
            |_| {},
        );
        assert_eq!((made.route, made.warnings.len()), (Route::Boolean, 0));
        sound_volume(&made.mesh);
        let is_top = |corners: &[DVec3; 3]| corners.iter().all(|corner| (corner.z - 5.0 - height).abs() < 1e-3);
        let tops = (0..made.mesh.triangles.len()).map(|index| made.mesh.corners(index)).filter(is_top);
        assert_near(tops.map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum(), 128.0, 0.05);
    }
}

#[test]
fn a_pocket_is_cut_from_each_of_two_overlapping_bodies_and_its_inlay_counts_once() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..4 {
        let (low, high) = (1.0 + random.f64(), 4.0 + 0.5 * random.f64());
        let both = together(plate(), block([-15.0, -15.0, low], [15.0, 15.0, high]));
        let surface = both.clone().surface().unwrap();
        let made = emboss(&surface, &frame(&surface, [0.3, 0.1, 5.0], level_up(&mut random)), -2.0, |options| {
            options.parts = true
        });
        assert_eq!(made.route, Route::Boolean);
        assert_watertight(&made.mesh);
        assert_near(both.volume() - made.mesh.volume(), 128.0 * (2.0 + high - 3.0), 0.1);
        assert_near(sound_volume(&made.parts[0].mesh), 256.0, 0.1);
    }
}

#[test]
fn a_pocket_opens_a_cavity_and_a_raised_relief_joins_a_roof() {
    let mut cavity = block([-10.0, -10.0, 2.0], [10.0, 10.0, 4.0]);
    cavity.triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
    let roof = block([-10.0, -10.0, 7.0], [10.0, 10.0, 9.0]);
    for (other, height, due) in [(cavity, -2.0, -128.0), (roof, 3.0, 256.0)] {
        let both = together(plate(), other);
        let surface = both.clone().surface().unwrap();
        let made = emboss(&surface, &frame(&surface, [0.0, 0.0, 5.0], DVec3::Y), height, |_| {});
        assert_near(sound_volume(&made.mesh) - both.volume(), due, 0.1);
    }
}

#[test]
fn a_crack_is_closed_and_a_sheet_says_that_it_has_no_wall() {
    let mut holed = blocks([&[-30.0, 5.5, 6.5, 30.0], &[-20.0, 0.0, 1.0, 20.0], &[0.0, 5.0]], |_| true);
    let is_small = |corner: &DVec3| corner.z == 0.0 && (corner.x - 6.0).abs() < 1.0 && (corner.y - 0.5).abs() < 1.0;
    holed
        .triangles
        .remove((0..holed.triangles.len()).find(|&index| holed.corners(index).iter().all(is_small)).unwrap());
    let surface = holed.surface().unwrap();
    let made = emboss(&surface, &frame(&surface, [0.0, 0.0, 5.0], DVec3::Y), 0.0, |options| options.through = true);
    assert_near(12_000.0 - sound_volume(&made.mesh), 640.0, 0.2);
    assert!(made.route == Route::Boolean && made.warnings[0].contains("closed"));

    let mut sheet = shapes::plane(4);
    sheet.positions.iter_mut().for_each(|position| *position *= 40.0);
    let surface = sheet.surface().unwrap();
    let made = emboss(&surface, &frame(&surface, [20.0, 20.0, 0.0], DVec3::Y), 0.0, |options| options.through = true);
    assert_eq!(made.route, Route::Unresolved(BooleanError::Open));
    assert_near(made.mesh.area(), 1600.0 - 128.0, 1e-3);
}

#[test]
fn fins_and_inner_walls_cancel_and_a_two_sided_sheet_stays() {
    let mut finned = plate();
    let first = finned.positions.len() as u32;
    finned.positions.extend([[-30.0, -20.0, 0.0], [30.0, -20.0, 0.0], [0.0, -25.0, 0.0]].map(DVec3::from));
    finned.triangles.extend([[first, first + 1, first + 2], [first + 2, first + 1, first]]);
    let mut mirrored = plate();
    mirrored.positions.iter_mut().for_each(|position| position.z = -position.z);
    mirrored.triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
    for (mesh, volume) in [(finned, 12_000.0), (together(plate(), mirrored), 24_000.0)] {
        let surface = mesh.surface().unwrap();
        let made = emboss(&surface, &frame(&surface, [0.0, 0.0, 5.0], DVec3::Y), 1.0, |_| {});
        assert_near(sound_volume(&made.mesh), volume + 128.0, 1e-3);
    }
    let mut back = shapes::plane(2);
    back.triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
    assert_near(together(shapes::plane(2), back).surface().unwrap().report().area, 1.0, 1e-12);
}

#[test]
fn an_inside_out_body_with_a_hole_is_turned_outwards() {
    let mut ball = shapes::sphere(3);
    ball.triangles.pop();
    ball.triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
    let surface = ball.surface().unwrap();
    assert!(surface.normal(surface.nearest(DVec3::X)).x > 0.9);
}

#[test]
fn colours_that_miss_each_other_by_a_hair_leave_no_blade() {
    let mut ball = shapes::sphere(3);
    ball.positions.iter_mut().for_each(|position| *position *= 30.0);
    let surface = ball.clone().surface().unwrap();
    for gap in [-2e-3, 0.0, 1e-4, 2e-3] {
        let mut art: Art = filled_art([rectangle([-10.0, -6.0], [0.0, 6.0])]);
        let mut red = solid_style();
        red.fill.as_mut().unwrap().color = Color([255, 0, 0, 255]);
        art.add_shape(Shape::new("red", red, [rectangle([gap, -5.0], [10.0, 5.0])]));
        let drawing = art.place(&surface, placement([17.0, 11.0, 22.0], DVec3::Z, 20.0)).unwrap().drawing;
        let made = emboss(&surface, &drawing, -1.0, |options| options.parts = true);
        let inlaid: f64 = made.parts.iter().map(|part| sound_volume(&part.mesh)).sum();
        assert_near(ball.volume() - sound_volume(&made.mesh), inlaid, 1e-3);
        let centre = DVec3::new(17.0, 11.0, 22.0).normalize() * 30.0;
        assert!(
            made.mesh.positions.iter().all(|own| own.distance(centre) > 4.0 || own.length() < 29.2),
            "a gap of {gap}"
        );
    }
}

#[test]
fn a_pocket_leaves_no_skin_of_a_band_on_a_curved_face() {
    let arc = |from: i32, to: i32, radius: f64| {
        (from..=to).map(move |step| (DVec2::from_angle(f64::from(step) * 0.02) * radius).to_array())
    };
    let profile = arc(-50, -3, 30.0).chain(arc(-3, 3, 30.1)).chain(arc(3, 50, 30.0));
    let ends = [[0.0, 30.0 * 1_f64.sin()], [0.0, -30.0 * 1_f64.sin()]];
    let banded = turned(&profile.chain(ends).collect::<Vec<_>>(), 120);
    let surface = banded.clone().surface().unwrap();
    let drawing = frame(&surface, [30.0, 0.0, 0.5], DVec3::new(0.0, 0.3, 1.0));
    let made = emboss(&surface, &drawing, -1.0, |_| {});
    assert_eq!((made.route, made.warnings.len()), (Route::Boolean, 0));
    assert_watertight(&made.mesh);
    assert_near(banded.volume() - made.mesh.volume(), 128.0, 8.0);
    let walls = 48.0 + 16.0;
    assert_near(made.mesh.area() - banded.area(), walls - 128.0 / 15.0, 5.0);
}
