//! What would not print as it was meant is mended, or gets a warning.

use bsurf::{Color, DVec3, Drawing, Relief, Shape, Surface};

use crate::common::*;

fn on_slab(surface: &Surface, rectangles: &[[[f64; 2]; 2]]) -> Drawing {
    filled_drawing(rectangles.iter().map(|&[low, high]| rectangle_on(surface, low, high)))
}

#[test]
fn two_bridges_hold_each_island_also_one_inside_another() {
    let surface = slab();
    let rings = filled_art([20.0, 16.0, 10.0, 7.0].map(|radius| circle([0.0; 2], radius)));
    let drawing = rings.place(&surface, placement([0.0; 3], DVec3::Y, 40.0)).unwrap().drawing;
    let cut = |bridges| emboss(&surface, &drawing, 0.0, |own| (own.through, own.bridges) = (true, bridges));
    let (loose, held) = (cut(0.0), cut(1.5));
    assert!(loose.warnings[0].contains("(2)") && held.warnings.is_empty());
    assert_near(sound_volume(&held.mesh) - loose.mesh.volume(), 20.0 * 1.5 * 2.0 * (4.0 + 3.0), 4.0);
    assert_eq!(held.mesh.surface().unwrap().report().shells, 1);
}

#[test]
fn a_nozzle_finds_thin_lines_and_gaps_but_not_corners() {
    let surface = slab();
    let said = |drawing: &Drawing| emboss(&surface, drawing, 1.0, |own| own.nozzle = 0.4).warnings;
    let line = said(&on_slab(&surface, &[[[0.0, 0.0], [20.0, 0.3]]]));
    assert!(line.len() == 1 && line[0].starts_with("lines") && line[0].contains("offset by 0.05"), "{line:?}");
    let gap = said(&on_slab(&surface, &[[[0.0, -3.0], [20.0, 0.0]], [[0.0, 0.2], [20.0, 3.0]]]));
    assert!(gap.len() == 1 && gap[0].starts_with("gaps"), "{gap:?}");
    let wedge = filled_drawing([polygon_on(&surface, &[[0.0; 3], [10.0, -2.0, 0.0], [10.0, 2.0, 0.0]], true)]);
    assert_eq!(said(&wedge), [""; 0]);
}

#[test]
fn a_pocket_as_deep_as_its_wall_is_a_hole() {
    let surface = slab();
    let made = emboss(&surface, &on_slab(&surface, &[[[0.0; 2], [10.0; 2]]]), -20.0, |_| {});
    assert_near(made.mesh.area(), 28_000.0 - 200.0 + 800.0, 0.1);
    assert!(made.warnings[0].contains("breaks through"));
    sound_volume(&made.mesh);
}

#[test]
fn art_that_the_part_would_stand_on_gets_a_warning() {
    let surface = slab();
    let drawing = on_slab(&surface, &[[[0.0; 2], [10.0; 2]]]);
    let said = |height, up| emboss(&surface, &drawing, height, |own| own.up = Some(up)).warnings;
    assert!(said(1.0, DVec3::NEG_Z)[0].contains("stand on"));
    assert!(said(1.0, DVec3::Z).is_empty() && said(-1.0, DVec3::NEG_Z).is_empty());
}

#[test]
fn a_face_at_one_height_is_a_blank_slab() {
    let surface = slab();
    let mut drawing = on_slab(&surface, &[[[-10.0; 2], [10.0; 2]]]);
    let mut red = solid_style();
    red.fill.as_mut().unwrap().color = Color([255, 0, 0, 255]);
    drawing.add_shape(Shape::new("inner", red, [rectangle_on(&surface, [-5.0; 2], [5.0; 2])]));
    assert!(emboss(&surface, &drawing, 1.0, |_| {}).warnings[0].contains("--relief"));
    drawing.shape_mut(1).unwrap().style.relief = Relief::Share(2.0);
    assert!(emboss(&surface, &drawing, 1.0, |_| {}).warnings.is_empty());
}

#[test]
fn a_job_that_removes_everything_says_so() {
    let surface = slab();
    let drawing = on_slab(&surface, &[[[-49.99; 2], [49.99; 2]]]);
    let made = emboss(&surface, &drawing, 0.0, |own| own.through = true);
    assert!(made.warnings.iter().any(|own| own.contains("removes everything")), "{:?}", made.warnings);
}
