//! Bevels, rounds and drafts, against the volumes of their closed forms.

use std::f64::consts::PI;

use bsurf::{Color, DVec3, Emboss, Shape, Traced};

use crate::common::*;

type Change = fn(&mut Emboss);

const SLAB: f64 = 200_000.0;

#[test]
fn a_square_gets_exact_edges_with_few_triangles() {
    let surface = slab();
    let drawing = filled_drawing([rectangle_on(&surface, [-5.0; 2], [5.0; 2])]);
    let top = 10.0 - 4.0 * 0.2_f64.tan();
    let frustum = 2.0 * (100.0 + 10.0 * top + top * top) / 3.0;
    let cases: [(f64, Change, f64, f64); 6] = [
        (2.0, |own| own.bevel = 2.0, 2.0 * (100.0 + 60.0 + 36.0) / 3.0, 1e-4),
        (2.0, |own| own.round = 1.0, 164.0 + 8.0 * PI + 8.0 / 3.0, 0.4),
        (-2.0, |own| own.round = 1.0, -200.0 - 40.0 * (1.0 - PI / 4.0) - 2.0 * PI * (5.0 / 6.0 - PI / 4.0), 0.5),
        (2.0, |own| own.draft = 0.2, frustum, 1e-4),
        (-2.0, |own| own.draft = 0.2, -frustum, 1e-4),
        (9.0, |own| own.draft = PI / 4.0, 500.0 / 3.0, 1e-4),
    ];
    for (height, change, due, tolerance) in cases {
        let mesh = emboss(&surface, &drawing, height, change).mesh;
        assert_near(sound_volume(&mesh) - SLAB, due, tolerance);
        assert!(mesh.triangles.len() < if height < 0.0 { 1200 } else { 100 }, "{}", mesh.triangles.len());
    }
}

#[test]
fn a_stroke_that_is_too_thin_for_its_bevel_gets_a_ridge() {
    let surface = slab();
    let ring = filled_art([circle([0.0; 2], 10.0), circle([0.0; 2], 9.0)]);
    let drawing = ring.place(&surface, placement([1.0, 2.0, 0.0], DVec3::Y, 20.0)).unwrap().drawing;
    let (plain, ridged) =
        (emboss(&surface, &drawing, 2.0, |_| {}), emboss(&surface, &drawing, 2.0, |own| own.bevel = 1.0));
    assert_near(sound_volume(&ridged.mesh) - SLAB, 19.0 * PI * 1.25, 0.5);
    assert_near(ridged.mesh.positions.iter().map(|own| own.z).fold(0.0, f64::max), 1.5, 0.02);
    assert!(ridged.mesh.triangles.len() < 2 * plain.mesh.triangles.len());
}

#[test]
fn the_mouth_of_a_pocket_has_the_colour_that_lies_along_it() {
    let surface = slab();
    let mut drawing = filled_drawing([rectangle_on(&surface, [-20.0; 2], [20.0; 2])]);
    let mut red = solid_style();
    red.fill.as_mut().unwrap().color = Color([255, 0, 0, 255]);
    drawing.add_shape(Shape::new("inner", red, [rectangle_on(&surface, [-5.0; 2], [5.0; 2])]));
    let made = emboss(&surface, &drawing, -1.0, |own| (own.bevel, own.parts) = (0.5, true));
    let [outer, inner] = [0, 1].map(|part| sound_volume(&made.parts[part].mesh));
    assert_near(inner, 100.0, 1e-3);
    assert_near(outer, 1500.0 + 160.0 * 0.125 + PI / 24.0, 0.2);
    assert_near(SLAB - sound_volume(&made.mesh), inner + outer, 1e-3);
}

#[test]
fn edges_rule_each_other_out() {
    let surface = slab();
    let traced = Traced::new(&surface, &filled_drawing([rectangle_on(&surface, [-5.0; 2], [5.0; 2])]));
    let changes: [Change; 5] = [
        |own| (own.bevel, own.round) = (0.2, 0.2),
        |own| own.round = 1.5,
        |own| own.draft = 1.5,
        |own| own.bridges = 1.0,
        |own| own.nozzle = f64::NAN,
    ];
    for change in changes {
        let mut options = Emboss::new(1.0);
        change(&mut options);
        assert!(traced.emboss_with(&surface, &options).is_err(), "{options:?}");
    }
}

#[test]
fn a_clearance_takes_an_even_band_off_curved_and_straight_sides() {
    let (surface, mut random) = (slab(), fastrand::Rng::with_seed(5));
    for _ in 0..12 {
        let (radius, clearance) = (2.0 + 3.0 * random.f64(), 0.1 + 0.3 * random.f64());
        let art =
            filled_art([circle([0.0; 2], 10.0), circle([2.0, 1.0], radius), rectangle([-8.0, -1.0], [-6.0, 1.0])]);
        let up = DVec3::new(random.f64(), 1.0, 0.0);
        let drawing = art.place(&surface, placement([random.f64(), 0.0, 0.0], up, 20.0)).unwrap().drawing;
        let made = emboss(&surface, &drawing, -1.0, |own| (own.parts, own.clearance) = (true, clearance));
        let square = 4.0 + 8.0 * clearance + PI * clearance * clearance;
        let due = PI * ((10.0 - clearance).powi(2) - (radius + clearance).powi(2)) - square;
        assert_near(sound_volume(&made.parts[0].mesh), due, 0.5);
    }
}
