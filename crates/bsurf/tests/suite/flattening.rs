//! Flat patterns.

use std::f64::consts::{PI, TAU};

use bsurf::{DVec2, DVec3, Drawing, FlatPattern, Flattening, Shape, Style, Surface, Traced, shapes};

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

/// Of radius 20, and 60 high.
fn rod() -> Surface {
    turned(&[[0.0, 0.0], [20.0, 0.0], [20.0, 60.0], [0.0, 60.0]], 180).surface().unwrap()
}

fn flatten_with(surface: &Surface, drawing: &Drawing, change: impl FnOnce(&mut Flattening)) -> FlatPattern {
    let mut options = Flattening::default();
    change(&mut options);
    Traced::new(surface, drawing).flatten(surface, &options).unwrap()
}

fn bounds(rings: &[Vec<DVec2>]) -> [DVec2; 2] {
    let all = || rings.iter().flatten().copied();
    [all().reduce(DVec2::min).unwrap(), all().reduce(DVec2::max).unwrap()]
}

#[test]
fn loose_shapes_keep_their_places_and_lie_level() {
    let surface = rod();
    let boxes = [[[15.0, 0.0], [35.0, 12.0]], [[50.0, 6.0], [80.0, 10.0]], [[0.0, 2.0], [3.0, 10.0]]];
    let art = filled_art(boxes.map(|[low, high]| rectangle(low, high)));
    let drawing = art.place(&surface, placement([20.0, 0.0, 30.0], DVec3::Z, 80.0)).unwrap().drawing;
    let FlatPattern { pieces, warnings, .. } = flatten(&surface, &drawing, &[]).unwrap();
    assert!(warnings.is_empty());
    for (piece, due) in pieces.iter().zip(boxes) {
        let found = bounds(&piece.outlines);
        assert!((0..2).all(|end| found[end].distance(due[end].into()) < 0.02), "{found:?}");
    }
}

/// A band from 20 to 40 round the rod, with a square of 6 on it at +x.
fn label() -> (Surface, Drawing) {
    let surface = rod();
    let ring = |z: f64, way: f64| {
        let corner = |step| (DVec2::from_angle(way * TAU * (f64::from(step) + 0.3) / 12.0) * 20.0).extend(z).to_array();
        polygon_on(&surface, &(0..12).map(corner).collect::<Vec<_>>(), true)
    };
    let mut drawing = Drawing::default();
    drawing.add_shape(Shape::new("band", solid_style(), [ring(20.0, 1.0), ring(40.0, -1.0)]));
    let frame = filled_art([rectangle([0.0, 0.0], [6.0, 6.0]), rectangle([4.0, 2.0], [2.0, 4.0])]);
    drawing.append(&frame.place(&surface, placement([20.0, 0.0, 30.0], DVec3::Z, 6.0)).unwrap().drawing);
    (surface, drawing)
}

#[test]
fn a_band_is_slit_away_from_its_art_or_where_it_is_told_and_gets_a_tab() {
    let (surface, drawing) = label();
    let girth = 360.0 * 20.0 * (PI / 180.0).sin();
    for (slit_at, art_at) in [(None, 0.5), (Some([0.0, -20.0, 30.0]), 0.25)] {
        let piece = flatten_with(&surface, &drawing, |own| own.slit_at = slit_at.map(|at| surface.nearest(at)))
            .pieces
            .remove(0);
        let [low, high] = bounds(&piece.marks);
        assert!(bounds(&piece.outlines)[1].distance(DVec2::new(girth, 20.0)) < 0.02);
        assert_near(low.midpoint(high).x / girth, art_at, 0.01);
    }
    let piece = flatten_with(&surface, &drawing, |own| own.overlap = 5.0).pieces.remove(0);
    let [outline] = &piece.outlines[..] else { panic!("one outline") };
    assert_near(area(outline), (girth + 5.0) * 20.0, 0.2);
}

#[test]
fn a_label_keeps_its_fills_and_a_stencil_is_one_sheet() {
    let (surface, mut drawing) = label();
    let areas = |rings: &[Vec<DVec2>]| rings.iter().map(|ring| area(ring)).collect::<Vec<_>>();
    let label = flatten_with(&surface, &drawing, |own| own.fills = true).pieces.remove(0);
    assert_near(areas(&label.fills[0].outlines).iter().sum(), areas(&label.outlines)[0], 1e-6);
    assert_near(areas(&label.fills[1].outlines).iter().sum(), 32.0, 0.01);
    for _ in ["on its backing", "in a frame"] {
        let stencil = flatten_with(&surface, &drawing, |own| (own.stencil, own.bridges) = (true, Some(0.5))).pieces;
        let (sheets, holes): (Vec<f64>, Vec<f64>) = areas(&stencil[0].outlines).into_iter().partition(|&own| own > 0.0);
        assert_eq!((stencil.len(), sheets.len(), holes.len()), (1, 1, 2));
        assert_near(-holes.iter().sum::<f64>(), 32.0 - 2.0 * 0.5 * 2.0, 0.05);
        drawing.remove_shapes(&[0]).unwrap();
    }
}
