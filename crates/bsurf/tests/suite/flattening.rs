//! Flat patterns.

use std::f64::consts::{PI, TAU};

use bsurf::{DVec2, Drawing, FlatPattern, Flattening, Shape, Style, Surface, Traced, shapes};

use crate::common::*;

fn flatten(surface: &Surface, drawing: &Drawing, keep: &[[f64; 3]]) -> bsurf::Result<FlatPattern> {
    let mut options = Flattening::default();
    options.keep = keep.iter().map(|&position| surface.nearest(position)).collect();
    Traced::new(surface, drawing).flatten(surface, &options)
}

fn area(ring: &[DVec2]) -> f64 {
    ring.windows(2).map(|side| side[0].perp_dot(side[1]) / 2.0).sum()
}

fn length(line: &[DVec2]) -> f64 {
    line.windows(2).map(|side| side[0].distance(side[1])).sum()
}

#[test]
fn a_band_of_a_cone_is_slit_and_flattens_to_its_annular_sector() {
    let surface = turned(&[[0.0, 0.0], [40.0, 0.0], [0.0, 100.0]], 360).surface().unwrap();
    let ring = |z: f64| {
        let corners: Vec<_> = (0..360)
            .map(|step| {
                (DVec2::from_angle(TAU * (f64::from(step) + 0.3) / 360.0) * (40.0 - 0.4 * z)).extend(z).to_array()
            })
            .collect();
        polygon_on(&surface, &corners, true)
    };
    let mut drawing = Drawing::default();
    drawing.add_shape(Shape::new("rims", Style::default(), [ring(20.0), ring(60.0)]));
    let slant = 40.0_f64.hypot(100.0);
    let [outer, inner, angle] = [0.8 * slant, 0.4 * slant, TAU * 40.0 / slant];
    for keep in [&[][..], &[[24.0, 0.0, 40.0]]] {
        let FlatPattern { pieces, warnings, .. } = flatten(&surface, &drawing, keep).unwrap();
        let [outline] = &pieces[0].outlines[..] else { panic!("one outline") };
        assert!(pieces.len() == 1 && pieces[0].worst_stretch < 1e-4 && warnings[0].contains("slit"));
        assert_near(area(outline) / (angle / 2.0 * (outer * outer - inner * inner)), 1.0, 1e-3);
        assert_near(length(outline) / (angle * (outer + inner) + 2.0 * (outer - inner)), 1.0, 1e-3);
        let span = outline.iter().flat_map(|a| outline.iter().map(|b| a.distance(*b))).fold(0.0, f64::max);
        assert_near(span / (2.0 * outer * (angle / 2.0).sin()), 1.0, 1e-3);
    }
}

#[test]
fn a_label_keeps_its_hole_and_the_curves_on_it_and_is_not_mirrored() {
    let surface = plate_with([[-2.0, -2.0], [2.0, 2.0]], -99.0).surface().unwrap();
    let top = surface.bounds()[1].z;
    let on_top = |corners: &[[f64; 2]], closed| {
        polygon_on(&surface, &corners.iter().map(|&[x, y]| [x, y, top]).collect::<Vec<_>>(), closed)
    };
    let mut drawing = filled_drawing([on_top(&[[-8.0, -6.0], [8.0, -6.0], [8.0, 6.0], [-8.0, 6.0]], true)]);
    drawing.add_shape(Shape::new("mark", Style::default(), [on_top(&[[3.0, 3.0], [6.0, 5.0]], false)]));
    let FlatPattern { pieces, warnings, .. } = flatten(&surface, &drawing, &[]).unwrap();
    assert!(warnings.is_empty() && pieces[0].outlines.len() == 2);
    assert_near(pieces[0].outlines.iter().map(|ring| area(ring)).sum(), 192.0 - 16.0, 1e-5);
    let [mark] = &pieces[0].marks[..] else { panic!("one mark") };
    assert!(mark[0].midpoint(mark[mark.len() - 1]).distance(DVec2::new(12.5, 10.0)) < 1e-5);
}

#[test]
fn a_cap_reports_its_stretch_and_what_cannot_lie_flat_is_refused() {
    let ball = shapes::sphere(5).surface().unwrap();
    let cap = |radius: f64| {
        filled_drawing(bsurf::Spline::circle(&ball, ball.nearest([0.0, 0.6, 0.8]), radius, Default::default()).unwrap())
    };
    let FlatPattern { pieces, warnings, .. } = flatten(&ball, &cap(1.0), &[]).unwrap();
    assert_near(area(&pieces[0].outlines[0]), TAU * (1.0 - 1.0_f64.cos()), 0.03);
    // Keeping the radius would stretch the rim by 19%.
    assert!((0.05..0.15).contains(&pieces[0].stretch) && warnings[0].contains("stretches"));

    let reason =
        |surface: &Surface, drawing: &Drawing, keep| flatten(surface, drawing, &[keep]).unwrap_err().to_string();
    assert!(reason(&ball, &cap(0.1 * PI), [0.0, 0.0, -1.0]).contains("divide it"));
    assert!(reason(&ball, &Drawing::default(), [0.0, 0.0, 1.0]).contains("closed"));
    let torus = shapes::torus(40).surface().unwrap();
    let hole =
        filled_drawing(bsurf::Spline::circle(&torus, torus.nearest([9.0, 0.0, 0.0]), 0.2, Default::default()).unwrap());
    assert!(reason(&torus, &hole, [-9.0, 0.0, 0.0]).contains("handle"));
}
