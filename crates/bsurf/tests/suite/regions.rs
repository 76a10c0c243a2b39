use std::collections::HashMap;
use std::f64::consts::{PI, TAU};

use bsurf::{
    Anchor, Color, DVec2, DVec3, Drawing, FillRule, Outline, Path, Regions, Shape, Spline, Stroke, Style, Surface,
    Traced, TriangleMesh, shapes,
};

use crate::common::*;

fn polygon(surface: &Surface, corners: &[[f64; 3]]) -> Path {
    surface.polyline(corners.iter().chain(&corners[..1]).map(|&corner| surface.nearest(corner))).unwrap()
}

fn square(surface: &Surface, low: f64, high: f64, z: f64) -> Path {
    polygon(surface, &[[low, low, z], [high, low, z], [high, high, z], [low, high, z]])
}

/// A strip 0.4 high and 300° round the cylinder.
fn band(surface: &Surface) -> Path {
    let edge = |z: f64| (0..=5).map(move |step| DVec2::from_angle(f64::from(step) * TAU / 6.0).extend(z).to_array());
    polygon(surface, &edge(-0.2).chain(edge(0.2).rev()).collect::<Vec<_>>())
}

fn filled(surface: &Surface, loops: impl IntoIterator<Item = Path>, rule: FillRule) -> Regions {
    Regions::new(surface, &[Outline::new(loops, rule)], &[]).unwrap()
}

#[test]
fn rules_holes_and_self_crossings_give_their_areas() {
    // On the grid, these squares run along edges and through vertices.
    for surface in [rough_plane(), shapes::plane(8).surface().unwrap(), shapes::plane(1).surface().unwrap()] {
        let [outer, inner] = [(0.125, 0.875), (0.25, 0.5)].map(|(low, high)| square(&surface, low, high, 0.0));
        let bow_tie = polygon(&surface, &[[0.25, 0.25, 0.0], [0.75, 0.75, 0.0], [0.75, 0.25, 0.0], [0.25, 0.75, 0.0]]);
        let cases = [
            (vec![outer.clone(), inner.clone()], FillRule::NonZero, 0.5625),
            (vec![outer.clone(), inner.clone()], FillRule::EvenOdd, 0.5),
            (vec![outer.clone(), inner.reversed()], FillRule::NonZero, 0.5),
            (vec![outer.clone(), outer], FillRule::EvenOdd, 0.0),
            (vec![bow_tie], FillRule::NonZero, 0.125),
        ];
        for (loops, rule, area) in cases {
            assert_near(filled(&surface, loops, rule).area(0), area, 1e-8);
        }
    }
}

#[test]
fn overlaps_are_covered_in_paint_order_and_untouched_faces_stay() {
    let surface = rough_plane();
    let outlines =
        [(0.1, 0.4), (0.3, 0.5)].map(|(low, high)| Outline::new([square(&surface, low, high, 0.0)], FillRule::NonZero));
    let regions = Regions::new(&surface, &outlines, &[]).unwrap();
    let mesh = regions.mesh();
    let both =
        (0..mesh.triangles.len()).filter(|&index| regions.covering(index) == [0, 1]).map(|index| mesh.triangles[index]);
    assert_near(TriangleMesh { triangles: both.collect(), ..mesh.clone() }.area(), 0.01, 1e-8);
    let is_far = |triangle: &[u32; 3]| triangle.iter().all(|&vertex| mesh.positions[vertex as usize].x > 0.6);
    assert!(surface.triangles().filter(is_far).eq(mesh.triangles.iter().copied().filter(is_far)));
    assert_eq!(regions.cut().len(), 4);
}

#[test]
fn a_loop_round_a_torus_tube_cuts_but_does_not_fill() {
    let surface = shapes::torus(16).surface().unwrap();
    let ring = polygon(&surface, &[[1.4, 0.1, 0.0], [1.0, 0.1, 0.4], [0.6, 0.1, 0.0], [1.0, 0.1, -0.4]]);
    let regions = filled(&surface, [ring.clone()], FillRule::NonZero);
    assert_eq!(regions.unfillable(), [0]);
    assert!(regions.emboss(&surface, 0.1).unwrap_err().to_string().contains("encloses nothing"));
    let [tube] = &regions.cut()[..] else { panic!("the torus stays in one piece") };
    let mut uses = HashMap::new();
    tube.triangles
        .iter()
        .flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)])
        .for_each(|(a, b)| *uses.entry((a.min(b), a.max(b))).or_insert(0) += 1);
    let rim = uses
        .iter()
        .filter(|entry| *entry.1 == 1)
        .map(|(&(a, b), _)| tube.positions[a as usize].distance(tube.positions[b as usize]));
    assert_near(rim.sum(), 2.0 * ring.length(), 1e-7);
}

#[test]
fn tangled_loops_cut_the_whole_area_and_emboss_watertight() {
    let mut random = fastrand::Rng::with_seed(1);
    for surface in [cube(), shapes::sphere(2), shapes::cylinder(24)].map(|mesh| mesh.surface().unwrap()) {
        for round in 0..40 {
            // Coarse coordinates make loops share points, overlap, and hit vertices.
            let coarse = |p: DVec3| if round % 2 == 0 { (p * 2.0).round() / 2.0 } else { p };
            let corners: Vec<[f64; 3]> = (0..14).map(|_| coarse(direction(&mut random) * 1.2 + 0.3).into()).collect();
            let regions = filled(
                &surface,
                [polygon(&surface, &corners[..8]), polygon(&surface, &corners[6..])],
                FillRule::EvenOdd,
            );
            assert_near(regions.cut().iter().map(TriangleMesh::area).sum::<f64>() / surface.report().area, 1.0, 1e-12);
            assert_watertight(&regions.emboss(&surface, 0.01).unwrap().mesh);
        }
    }
}

#[test]
fn on_a_flat_face_the_volume_changes_by_area_times_height() {
    let surface = cube().surface().unwrap();
    // The first two touch at a corner, and the third is a hole.
    let squares = [(0.1, 0.3), (0.3, 0.9), (0.5, 0.7)].map(|(low, high)| square(&surface, low, high, 1.0));
    for height in [0.25, -0.25] {
        let embossed = filled(&surface, squares.clone(), FillRule::EvenOdd).emboss(&surface, height).unwrap();
        assert_watertight(&embossed.mesh);
        assert_near(embossed.mesh.volume(), 1.0 + 0.36 * height, 1e-7);
        assert!(embossed.warnings.is_empty());
    }
}

#[test]
fn a_band_300_degrees_round_a_cylinder_is_raised_along_its_radii() {
    let surface = shapes::cylinder(120).surface().unwrap();
    let mesh = filled(&surface, [band(&surface)], FillRule::NonZero).emboss(&surface, 0.1).unwrap().mesh;
    let raised: Vec<_> = mesh.positions.iter().filter(|p| p.truncate().length() > 1.01).collect();
    assert!(
        raised.len() > 200
            && raised.iter().all(|p| (p.truncate().length() - 1.1).abs() < 1e-3 && p.z.abs() < 0.2 + 1e-8)
    );
    assert_near(mesh.volume() - shapes::cylinder(120).volume(), PI * 0.21 * 0.4 * 5.0 / 6.0, 3e-4);
}

#[test]
fn a_stroke_is_embossed_at_its_width() {
    let surface = cube().surface().unwrap();
    let line = Spline::new([0.2, 0.5, 0.8].map(|x| Anchor::corner(surface.nearest([x, 0.5, 1.0]))), false);
    let mut drawing = Drawing::default();
    drawing.add_shape(Shape::new("groove", Style::new(Some(Stroke::new(Color([0; 4]), 0.1)), None), [line]));
    let mesh = Traced::new(&surface, &drawing).emboss(&surface, -0.1).unwrap().mesh;
    assert_watertight(&mesh);
    assert_near(1.0 - mesh.volume(), 0.1 * (0.06 + PI * 0.0025), 2e-5);

    drawing.shape_mut(0).unwrap().style.stroke = Some(Stroke::new(Color([0; 4]), 1e-4));
    let hairline = Traced::new(&surface, &drawing).emboss(&surface, -0.1).unwrap().mesh;
    assert!(hairline.triangles.len() < 1000);
    assert_near(1.0 - hairline.volume(), 0.1 * 0.6e-4, 1e-8);
}

#[test]
fn too_great_a_height_is_warned_of() {
    let cube = cube().surface().unwrap();
    let through = filled(&cube, [square(&cube, 0.3, 0.6, 1.0)], FillRule::NonZero).emboss(&cube, -1.5).unwrap();
    assert!(through.warnings[0].contains("breaks through the wall"));
}

#[test]
fn a_loop_round_the_mouth_of_a_through_hole_fills_the_face_inside_it() {
    let surface = plate_with([[-2.0, -3.0], [2.0, 3.0]], 0.0).surface().unwrap();
    // The second has more of the face inside it than outside.
    for (half, area) in [(5.0, 100.0 - 24.0), (19.0, 38.0 * 38.0 - 24.0)] {
        let regions = filled(&surface, [square(&surface, -half, half, 5.0)], FillRule::NonZero);
        assert_near(regions.area(0), area, 1e-5);
        let raised = regions.emboss(&surface, 1.0).unwrap().mesh;
        assert_watertight(&raised);
        assert_near(raised.volume(), (2400.0 - 24.0) * 5.0 + area, 1e-4);
    }
}

#[test]
fn a_loop_on_top_of_a_torus_fills_towards_the_hole_and_one_round_a_tube_does_not() {
    let ring = |surface: &Surface, radius: f64, z: f64| {
        let corners =
            (0..48).map(|step| (DVec2::from_angle(f64::from(step) * TAU / 48.0) * radius).extend(z).to_array());
        filled(surface, [polygon(surface, &corners.collect::<Vec<_>>())], FillRule::NonZero)
    };
    let torus = shapes::torus(48).surface().unwrap();
    let regions = ring(&torus, 1.0, 0.4);
    let inside = (0..regions.mesh().triangles.len()).filter(|&triangle| !regions.covering(triangle).is_empty());
    assert!(
        inside
            .flat_map(|triangle| regions.mesh().corners(triangle))
            .all(|at| at.z > 0.0 && at.truncate().length() < 1.001)
    );
    // The inner top quarter, which it stops a little short of.
    let quarter = TAU * 0.4 * (PI / 2.0 - 0.4);
    assert!((0.8 * quarter..quarter).contains(&regions.area(0)));

    let pipe = turned(&[[8.0, 0.0], [10.0, 0.0], [10.0, 30.0], [8.0, 30.0]], 48).surface().unwrap();
    assert_eq!(ring(&pipe, 10.0, 12.0).unfillable(), [0]);
}
