//! A sound solid in, sound solids out. Volumes are closed forms, and crossings are found by brute force.

use std::f64::consts::{PI, TAU};

use bsurf::{Color, Cutting, DVec2, DVec3, Drawing, Embossed, Spline, Surface, Traced, shapes};

use crate::common::*;

fn square(surface: &Surface, half: f64) -> Drawing {
    filled_drawing([rectangle_on(surface, [-half; 2], [half; 2])])
}

const SLAB: f64 = 200_000.0;

#[test]
fn engraving_breaks_through_with_a_warning_and_names_loose_islands() {
    let surface = slab();
    let mut drawing = square(&surface, 10.0);
    let mut hole = rectangle_on(&surface, [-4.0; 2], [4.0; 2]);
    hole.anchors.reverse();
    drawing.shape_mut(0).unwrap().splines.push(hole);
    let Embossed { mesh, warnings, .. } = emboss(&surface, &drawing, -25.0, |_| {});
    assert_near(SLAB - sound_volume(&mesh), 336.0 * 20.0, 10.0);
    assert!(warnings[0].contains("breaks through") && warnings[1].contains("islands"), "{warnings:?}");
}

#[test]
fn a_relief_runs_into_an_inside_corner_and_a_pocket_round_an_outside_one() {
    let step = blocks([&[-20.0, 0.0, 20.0], &[-20.0, 20.0], &[-10.0, 0.0, 10.0]], |at| at.z < 0.0 || at.x > 0.0);
    let surface = step.clone().surface().unwrap();
    let strip = |profile: [[f64; 2]; 4]| {
        let corners: Vec<_> =
            profile.iter().map(|&[x, z]| [x, -5.0, z]).chain(profile.iter().rev().map(|&[x, z]| [x, 5.0, z])).collect();
        filled_drawing([polygon_on(&surface, &corners, true)])
    };
    // The anchors near each crease make the tops there fold.
    let raised = emboss(&surface, &strip([[-6.0, 0.0], [-0.5, 0.0], [0.0, 0.5], [0.0, 6.0]]), 2.0, |_| {});
    assert_near(sound_volume(&raised.mesh) - step.volume(), 10.0 * (36.0 - 16.0), 0.5);
    let sunk = emboss(&surface, &strip([[0.0, 4.0], [0.0, 9.5], [0.5, 10.0], [6.0, 10.0]]), -2.0, |_| {});
    assert_near(step.volume() - sound_volume(&sunk.mesh), 10.0 * (36.0 - 16.0), 0.5);
    assert!(raised.warnings.is_empty() && sunk.warnings.is_empty());
}

#[test]
fn a_pocket_beside_a_hole_leaves_no_sheet_between_them() {
    let plate = plate_with([[-2.0, -2.0], [2.0, 2.0]], -9.0);
    let surface = plate.clone().surface().unwrap();
    let art = filled_art([rectangle([-6.0; 2], [6.0; 2])])
        .place(&surface, placement([0.0, 0.0, 5.0], DVec3::Y, 12.0))
        .unwrap();
    let mesh = emboss(&surface, &art.drawing, -1.0, |_| {}).mesh;
    assert_near(plate.volume() - sound_volume(&mesh), 128.0, 0.2);
    assert_near(mesh.area() - plate.area(), 48.0 - 16.0, 0.2);
}

#[test]
fn a_cut_goes_through_the_nearest_wall_and_no_other() {
    let walls = blocks([&[-20.0, 15.0, 20.0], &[-20.0, 20.0], &[-4.2, -2.2, -2.0, 0.0]], |at| {
        at.x > 15.0 || (at.z + 2.1).abs() > 0.1
    });
    let surface = walls.clone().surface().unwrap();
    let Embossed { mesh, warnings, .. } =
        emboss(&surface, &square(&surface, 5.0), 0.0, |options| options.through = true);
    assert_near(walls.volume() - sound_volume(&mesh), 200.0, 0.2);
    assert_eq!(warnings, [""; 0]);
}

#[test]
fn an_open_mesh_is_engraved_through_and_keeps_its_hole() {
    let mut open = blocks([&[-50.0, 40.0, 50.0], &[-50.0, 50.0], &[-2.0, 0.0]], |_| true);
    let index =
        (0..open.triangles.len()).find(|&index| open.corners(index).iter().all(|corner| corner.x == 50.0)).unwrap();
    open.triangles.remove(index);
    let surface = open.clone().surface().unwrap();
    let mesh = emboss(&surface, &square(&surface, 5.0), -3.0, |_| {}).mesh;
    assert_near(mesh.area() - open.area(), 80.0 - 200.0, 0.2);
    assert_eq!(mesh.surface().unwrap().report().boundary_edges, 3);
}

#[test]
fn a_bevel_takes_a_frustum_off_a_top_and_out_of_a_mouth() {
    let surface = slab();
    let bevelled =
        |height| sound_volume(&emboss(&surface, &square(&surface, 5.0), height, |options| options.bevel = 1.0).mesh);
    assert_near(bevelled(2.0) - SLAB, 100.0 + (100.0 + 80.0 + 64.0) / 3.0, 0.2);
    assert_near(SLAB - bevelled(-2.0), 200.0 + 20.0 + PI / 3.0, 0.2);
}

#[test]
fn a_smooth_top_is_even_over_ribs_and_follows_the_part() {
    let ribs = (0..=60).map(f64::from).map(|step| [20.0 + 0.4 * (step % 2.0 - 0.5), step * 0.5 - 15.0]);
    let ribbed = turned(&ribs.chain([[0.0, 15.0], [0.0, -15.0]]).collect::<Vec<_>>(), 120);
    let surface = ribbed.surface().unwrap();
    let art = filled_art([rectangle([0.0; 2], [20.0, 8.0])])
        .place(&surface, placement([20.0, 0.0, 0.0], DVec3::Z, 20.0))
        .unwrap();
    let mesh = emboss(&surface, &art.drawing, 1.0, |options| options.smooth_top = true).mesh;
    sound_volume(&mesh);
    let tops: Vec<f64> =
        mesh.positions.iter().map(|own| own.truncate().length()).filter(|&radius| radius > 20.3).collect();
    assert!(tops.len() > 100 && tops.iter().all(|radius| (radius - 21.0).abs() < 0.05));
}

#[test]
fn parts_fit_the_body_and_each_other_also_where_they_break_through() {
    let surface = slab();
    let mut drawing =
        filled_drawing([rectangle_on(&surface, [0.0; 2], [10.0; 2]), rectangle_on(&surface, [5.0, 0.0], [20.0, 10.0])]);
    let red = Color([255, 0, 0, 255]);
    drawing.shape_mut(1).unwrap().style.fill.as_mut().unwrap().color = red;
    for (height, clearance, due) in [
        (1.0, 0.0, [SLAB, 50.0, 150.0]),
        (-1.0, 0.0, [SLAB - 200.0, 50.0, 150.0]),
        (-1.0, 0.5, [SLAB - 200.0, 36.0, 126.0]),
        (-30.0, 0.0, [SLAB - 4000.0, 1000.0, 3000.0]),
    ] {
        let Embossed { mesh, parts, .. } =
            emboss(&surface, &drawing, height, |options| (options.parts, options.clearance) = (true, clearance));
        assert_eq!((parts.len(), parts[1].color), (2, red));
        for (mesh, due) in [&mesh, &parts[0].mesh, &parts[1].mesh].into_iter().zip(due) {
            assert_near(sound_volume(mesh), due, 0.2 * height.abs());
        }
    }
    let Embossed { mesh, colors, .. } = emboss(&surface, &drawing, -30.0, |_| {});
    let is_red = |&index: &usize| colors[index] == Some(red);
    assert!(
        (0..colors.len()).filter(is_red).all(|index| mesh.corners(index).iter().all(|corner| corner.x > 4.9))
            && colors.contains(&Some(red))
    );
}

pub fn hoop(surface: &Surface, radius: f64, height: impl Fn(f64) -> f64) -> Spline {
    let turns = (0..12).map(|step| TAU * f64::from(step) / 12.0);
    Spline::through(
        surface,
        turns.map(|turn| surface.nearest((DVec2::from_angle(turn) * radius).extend(height(turn)))),
        true,
    )
    .unwrap()
}

pub fn cut(
    surface: &Surface,
    loops: Vec<Spline>,
    change: impl FnOnce(&mut Cutting),
) -> bsurf::Result<Vec<bsurf::Piece>> {
    let mut options = Cutting::default();
    change(&mut options);
    let mut drawing = filled_drawing(loops);
    drawing.refine = bsurf::Refine::default();
    Ok(Traced::new(surface, &drawing).cut_with(surface, &options)?.pieces)
}

#[test]
fn a_hollow_part_is_capped_between_its_walls_once_both_are_cut() {
    let tube = turned(&[[15.0, 0.0], [20.0, 0.0], [20.0, 40.0], [15.0, 40.0]], 48);
    let surface = tube.clone().surface().unwrap();
    let wavy = |turn: f64| 20.0 + 4.0 * (2.0 * turn).sin();
    let pieces =
        cut(&surface, vec![hoop(&surface, 20.0, wavy), hoop(&surface, 15.0, |_| 20.0)], |options| options.cap = true)
            .unwrap();
    let volumes: Vec<f64> = pieces.iter().map(|piece| sound_volume(&piece.mesh)).collect();
    assert_near(volumes.iter().sum(), tube.volume(), 1e-6 * tube.volume());
    assert_near(volumes[0], volumes[1], 0.01 * tube.volume());
    for index in 0..pieces[0].mesh.triangles.len() {
        let source = pieces[0].sources.face(index);
        let middle = pieces[0].mesh.corners(index).iter().sum::<DVec3>() / 3.0;
        let on_surface = surface.position(surface.nearest(middle)).distance(middle) < 1e-5;
        assert!(source.is_none_or(|face| on_surface && (tube.corners(face)[0] - middle).truncate().length() < 6.0));
    }
}

#[test]
fn a_loop_on_a_flat_face_gets_a_cap_under_it() {
    let surface = slab();
    let pieces = cut(&surface, vec![hoop(&surface, 10.0, |_| 0.0)], |options| options.cap = true).unwrap();
    let volumes: Vec<f64> = pieces.iter().map(|piece| sound_volume(&piece.mesh)).collect();
    assert!(volumes[1] > 100.0 && (volumes[0] + volumes[1] - SLAB).abs() < 0.01);
}

#[test]
fn a_kept_piece_is_thickened_either_way() {
    let surface = shapes::sphere(4).surface().unwrap();
    for thickness in [0.1, -0.1] {
        let pieces = cut(&surface, vec![hoop(&surface, 0.8, |_| 0.6)], |options| {
            options.keep = vec![surface.nearest(DVec3::Z)];
            options.thicken = Some(thickness);
        });
        let [shell] = &pieces.unwrap()[..] else { panic!("one piece") };
        let due = (TAU * 0.4 / 3.0 * ((1.0 + thickness).powi(3) - 1.0)).abs();
        assert_near(sound_volume(&shell.mesh), due, 0.02 * due);
    }
}
