//! Pieces that print and fit together again. Volumes are closed forms, and crossings are found by brute force.

use std::f64::consts::{PI, TAU};

use bsurf::{Code, Cut, Cutting, DVec3, Joint, Piece, Pins, Plane, Surface, Traced, TriangleMesh, shapes};

use crate::common::*;
use crate::solids::{cut, hoop};

fn wavy(turn: f64) -> f64 {
    20.0 + 4.0 * (2.0 * turn).sin()
}

fn rod() -> TriangleMesh {
    turned(&[[0.0, 0.0], [20.0, 0.0], [20.0, 40.0], [0.0, 40.0]], 48)
}

fn tube(inner: f64) -> TriangleMesh {
    turned(&[[inner, 0.0], [20.0, 0.0], [20.0, 40.0], [inner, 40.0]], 48)
}

fn ball(radius: f64, centre: [f64; 3]) -> TriangleMesh {
    let mut mesh = shapes::sphere(2);
    mesh.positions.iter_mut().for_each(|own| *own = *own * radius + DVec3::from(centre));
    mesh
}

fn volumes(pieces: &[Piece]) -> Vec<f64> {
    pieces.iter().map(|piece| sound_volume(&piece.mesh)).collect()
}

fn by_plane(surface: &Surface, point: impl Into<DVec3>, normal: DVec3, pins: Option<Pins>) -> bsurf::Result<Cut> {
    let mut options = Cutting::default();
    options.cap = true;
    options.plane = Some(Plane::new(point, normal)?);
    options.pins = pins;
    surface.cut(&options)
}

#[test]
fn one_loop_on_the_outside_cuts_a_cup_a_tube_and_a_cavity() {
    let cup = turned(&[[0.0, 0.0], [20.0, 0.0], [20.0, 40.0], [18.0, 40.0], [18.0, 1.0], [0.0, 1.0]], 48);
    let mut cavity = ball(5.0, [0.0, 0.0, 20.0]);
    cavity.triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
    for mesh in [cup, tube(15.0), together(rod(), cavity)] {
        let surface = mesh.clone().surface().unwrap();
        for height in [wavy, |_| 20.0] {
            let pieces = cut(&surface, vec![hoop(&surface, 20.0, height)], |options| options.cap = true).unwrap();
            assert!(
                pieces.len() == 2
                    && pieces.iter().all(|own| own.mesh.components().windows(2).all(|shells| shells[0] == shells[1]))
            );
            assert_near(volumes(&pieces).iter().sum(), mesh.volume(), 1e-6 * mesh.volume());
        }
    }
}

#[test]
fn one_loop_round_a_solid_ring_is_not_enough() {
    let surface = tube(10.0).surface().unwrap();
    let round_the_wall =
        polygon_on(&surface, &[[10.0, 0.5, 0.0], [20.0, 0.5, 0.0], [20.0, 0.5, 40.0], [10.0, 0.5, 40.0]], true);
    let error = cut(&surface, vec![round_the_wall], |options| options.cap = true).unwrap_err();
    assert!(error.to_string().contains("handle"), "{error}");
}

#[test]
fn loose_shells_stay_with_their_piece_and_are_cut_where_they_are_crossed() {
    let [knob, button] = [ball(4.0, [21.0, 0.0, 33.0]), ball(4.0, [14.8, 14.8, 20.0])];
    let (half, each) = (rod().volume() / 2.0, knob.volume());
    let surface = together(together(rod(), knob), button).surface().unwrap();
    let by_loop = cut(&surface, vec![hoop(&surface, 20.0, |_| 20.0)], |options| options.cap = true);
    let by_plane = by_plane(&surface, [0.0, 0.0, 20.0], DVec3::Z, None).unwrap().pieces;
    for pieces in [by_plane, by_loop.unwrap()] {
        assert_eq!(pieces.len(), 2);
        pieces.iter().for_each(|piece| assert_watertight(&piece.mesh));
        assert_near(pieces[0].mesh.volume(), half + 1.5 * each, 0.01 * each);
        assert_near(pieces[1].mesh.volume(), half + 0.5 * each, 0.01 * each);
    }
}

#[test]
fn loops_may_share_an_edge_or_a_corner_or_cross() {
    let surface = slab();
    for (low, count) in [([10.0, 0.0], 3), ([10.0, 10.0], 3), ([5.0, 5.0], 4)] {
        let loops = [[0.0; 2], low].map(|low| rectangle_on(&surface, low, low.map(|own| own + 10.0)));
        let found = volumes(&cut(&surface, loops.into(), |options| options.cap = true).unwrap());
        assert!(found.len() == count && found.iter().all(|&own| own > 0.0), "{found:?}");
        assert_near(found.iter().sum(), 200_000.0, 0.01);
    }
}

#[test]
fn a_loop_over_a_ridge_and_a_groove_gets_a_cap_under_both() {
    let step = blocks([&[-20.0, 0.0, 20.0], &[-20.0, 20.0], &[-2.0, 0.0, 3.0]], |at| at.z < 0.0 || at.x > 0.0);
    let surface = step.clone().surface().unwrap();
    let side = |y: f64| [[-10.0, y, 0.0], [0.0, y, 0.0], [0.0, y, 3.0], [4.0, y, 3.0]];
    let corners: Vec<_> = side(-8.0).into_iter().chain(side(8.0).into_iter().rev()).collect();
    let found = volumes(&cut(&surface, vec![polygon_on(&surface, &corners, true)], |own| own.cap = true).unwrap());
    assert!(found.len() == 2 && found[1] > 0.0);
    assert_near(found.iter().sum(), step.volume(), 1e-6);
}

#[test]
fn any_plane_gives_sound_pieces_also_through_faces_edges_and_corners() {
    let planes: [&[f64]; 3] = [&[0.0, 1.0, 2.0, 3.0]; 3];
    let frame =
        blocks(planes, |at| at.z < 1.0 || (at.z < 2.0 && (at.x - 1.5).abs() + (at.y - 1.5).abs() > 0.5) || at.x < 1.0);
    let mut random = fastrand::Rng::with_seed(26);
    for mesh in [frame, tube(17.0), shapes::torus(16)] {
        let surface = mesh.clone().surface().unwrap();
        let square = [DVec3::X, DVec3::Z, DVec3::NEG_Z, DVec3::new(1.0, 1.0, 0.0), DVec3::ONE];
        for trial in 0..30 {
            let normal = if trial % 3 == 0 { direction(&mut random) } else { square[random.usize(..square.len())] };
            let point = mesh.positions[random.usize(..mesh.positions.len())];
            let reach = |side: f64| mesh.positions.iter().any(|&own| (own - point).dot(normal) * side > 1e-6);
            match by_plane(&surface, point, normal, None) {
                Ok(cut) => {
                    assert!(cut.warnings.is_empty(), "{point} {normal} {:?}", cut.warnings);
                    assert_near(volumes(&cut.pieces).iter().sum(), mesh.volume(), 1e-6 * mesh.volume());
                }
                Err(error) => assert!(!(reach(1.0) && reach(-1.0)) && error.to_string().contains("cuts nothing")),
            }
        }
    }
}

#[test]
fn a_section_of_a_tube_is_its_two_polygons() {
    let section = tube(15.0).surface().unwrap().section(Plane::new([0.0, 0.0, 7.0], DVec3::Z).unwrap()).unwrap();
    assert_eq!(section.len(), 2);
    for (path, radius) in section.iter().zip([20.0, 15.0]) {
        assert_near(path.length(), 96.0 * radius * (PI / 48.0).sin(), 1e-4);
    }
}

#[test]
fn dowels_and_pegs_have_their_volumes_and_stand_far_apart() {
    let surface = rod().surface().unwrap();
    let cylinder = |radius: f64, length: f64| 24.0 * (TAU / 48.0).sin() * radius * radius * length;
    let mut pins = Pins::new(2, 4.0);
    let doweled = by_plane(&surface, [0.0, 0.0, 25.0], DVec3::Z, Some(pins.clone())).unwrap();
    let found = volumes(&doweled.pieces);
    let [lower, upper] = [25.0, 15.0].map(|length| cylinder(20.0, length) - 2.0 * cylinder(2.2, 5.2));
    assert_eq!(found.len(), 4);
    found.iter().zip([lower, upper, cylinder(2.0, 10.0)]).for_each(|(&found, due)| assert_near(found, due, 0.05));
    assert!(doweled.pins[0].position.distance(doweled.pins[1].position) > 25.0);

    pins.joint = Joint::Peg;
    let pegged = cut(&surface, vec![hoop(&surface, 20.0, wavy)], |options| {
        options.cap = true;
        options.pins = Some(pins);
    });
    let play = 2.0 * (cylinder(2.2, 5.2) - cylinder(2.0, 5.0));
    assert_near(rod().volume() - volumes(&pegged.unwrap()).iter().sum::<f64>(), play, 0.03 * play);
}

#[test]
fn pins_go_only_where_a_blind_hole_fits() {
    let left_out = |mesh: TriangleMesh, height: f64, pins: Pins| {
        let cut = by_plane(&mesh.surface().unwrap(), [0.0, 0.0, height], DVec3::Z, Some(pins)).unwrap();
        (cut.pins.len(), cut.typed_warnings.iter().any(|warning| warning.code == Code::PinsLeftOut))
    };
    assert_eq!(left_out(tube(17.0), 20.0, Pins::new(2, 4.0)), (0, true));
    assert_eq!(left_out(tube(12.0), 20.0, Pins::new(5, 4.0)), (5, false));
    assert_eq!(left_out(rod(), 5.0, Pins::new(2, 4.0)), (0, true));
    let mut placed = Pins::new(0, 4.0);
    placed.at = vec![DVec3::new(5.0, 0.0, 0.0), DVec3::new(6.0, 0.0, 0.0), DVec3::new(-19.0, 0.0, 0.0)];
    assert_eq!(left_out(rod(), 20.0, placed), (1, true));
}

#[test]
fn a_piece_that_cannot_be_pulled_off_gets_no_pins() {
    let is_post = |at: DVec3| at.x < 10.0 && at.z < 30.0;
    let hook = blocks([&[0.0, 10.0, 15.0, 25.0], &[0.0, 10.0], &[0.0, 5.0, 30.0, 32.0, 40.0]], |at| {
        is_post(at) || at.x > 15.0 || at.z < 5.0 || at.z > 32.0
    });
    let surface = hook.surface().unwrap();
    let corners = [[0.0, 0.0, 15.0], [10.0, 0.0, 15.0], [10.0, 10.0, 15.0], [0.0, 10.0, 15.0]];
    let mut options = Cutting::default();
    options.cap = true;
    options.pins = Some(Pins::new(1, 3.0));
    let cut = Traced::new(&surface, &filled_drawing([polygon_on(&surface, &corners, true)]))
        .cut_with(&surface, &options)
        .unwrap();
    assert!(cut.pins.is_empty() && cut.warnings[0].contains("pushed together"), "{:?}", cut.warnings);
}

#[test]
fn a_shell_stands_off_a_ball_and_an_inside_corner() {
    let surface = shapes::sphere(4).surface().unwrap();
    let shell = |surface: &Surface, outline, keep: DVec3, [gap, thickness]: [f64; 2]| {
        let pieces = cut(surface, vec![outline], |options| {
            options.keep = vec![surface.nearest(keep)];
            options.thicken = Some(thickness);
            options.stand_off = gap;
        });
        let mesh = pieces.unwrap().remove(0).mesh;
        let nearest = mesh.positions.iter().map(|&own| surface.position(surface.nearest(own)).distance(own));
        assert_near(nearest.fold(f64::INFINITY, f64::min), gap, 0.03 * gap);
        sound_volume(&mesh)
    };
    let due = TAU * 0.4 / 3.0 * (1.06_f64.powi(3) - 1.04_f64.powi(3));
    assert_near(shell(&surface, hoop(&surface, 0.8, |_| 0.6), DVec3::Z, [0.04, 0.02]), due, 0.02 * due);

    let step = blocks([&[-20.0, 0.0, 20.0], &[-20.0, 20.0], &[-10.0, 0.0, 20.0]], |at| at.z < 0.0 || at.x > 0.0);
    let step = step.surface().unwrap();
    let corners =
        [[-10.0, -5.0, 0.0], [0.0, -5.0, 0.0], [0.0, -5.0, 10.0], [0.0, 5.0, 10.0], [0.0, 5.0, 0.0], [-10.0, 5.0, 0.0]];
    let found = shell(&step, polygon_on(&step, &corners, true), DVec3::new(-5.0, 0.0, 0.0), [2.0, 1.0]);
    assert_near(found, 10.0 * (8.0 * 8.0 - 7.0 * 7.0), 1.0);
}
