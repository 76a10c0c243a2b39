//! Stretch on curved and rough surfaces.

use bsurf::{Anchor, Art, DVec2, DVec3, Map, Shape, Spline, Style, Surface, shapes};

use crate::common::*;

/// The edges of a lattice of unit squares, each a spline.
fn lattice(columns: u32, rows: u32) -> Art {
    let nodes = (0..=columns).flat_map(|x| (0..=rows).map(move |y| DVec2::new(x.into(), y.into())));
    let edges = nodes.flat_map(|node| [[node, node + DVec2::X], [node, node + DVec2::Y]]);
    let inside = edges.filter(|[_, end]| end.x <= columns.into() && end.y <= rows.into());
    let mut art = Art::default();
    art.add_shape(Shape::new(
        "lattice",
        Style::default(),
        inside.map(|ends| Spline::new(ends.map(Anchor::corner), false)),
    ));
    art
}

fn worst_stretch(surface: &Surface, drawing: &bsurf::Drawing, due: f64) -> f64 {
    paths(surface, drawing).iter().map(|path| (path.length() / due).max(due / path.length()) - 1.0).fold(0.0, f64::max)
}

#[test]
fn a_strip_goes_most_of_the_way_round_a_ball_which_the_polar_map_pinches() {
    let surface = shapes::sphere(5).surface().unwrap();
    let mut placement = placement([1.0, 0.0, 0.0], DVec3::Z, 5.2);
    let relaxed = lattice(52, 2).place(&surface, placement).unwrap();
    assert!(worst_stretch(&surface, &relaxed.drawing, 0.1) < 0.01 && relaxed.distortion.warnings().is_empty());

    placement.map = Map::Polar;
    let polar = lattice(52, 2).place(&surface, placement).unwrap();
    // At a distance d from the centre, the polar map narrows by d / sin d.
    let narrowing = 2.6 / 2.6_f64.sin() - 1.0;
    assert_near(worst_stretch(&surface, &polar.drawing, 0.1), narrowing, 0.2 * narrowing);
    assert!(!polar.distortion.warnings().is_empty());
}

#[test]
fn the_stretch_that_is_reported_is_the_one_that_the_curves_have() {
    // Fine and coarse meshes take different ways through the code.
    for surface in [4, 7].map(|levels| shapes::sphere(levels).surface().unwrap()) {
        let placed = lattice(12, 12).place(&surface, placement([0.6, 0.0, 0.8], DVec3::Z, 1.2)).unwrap();
        let found = worst_stretch(&surface, &placed.drawing, 0.1);
        // To first order, the least elastic energy strains a square of side a by 0.0513 a² at most.
        assert_near(found, 0.0513 * 1.2 * 1.2, 0.02);
        assert_near(placed.distortion.worst_stretch, found, 0.02);
    }
}

#[test]
fn a_cone_and_a_folded_sheet_are_exact() {
    let cone = turned(&[[0.0, 0.0], [28.0, 0.0], [42.0, 100.0], [0.0, 100.0]], 40).surface().unwrap();
    let mut ribs = shapes::plane(40);
    for at in &mut ribs.positions {
        *at = at.with_z(0.02 * ((40.0 * at.x).round() % 2.0)) * 100.0;
    }
    for (surface, centre) in [(cone, [0.0, -35.0, 50.0]), (ribs.surface().unwrap(), [50.0, 50.0, 1.0])] {
        let placed = lattice(12, 4).place(&surface, placement(centre, DVec3::new(0.2, 1.0, 1.0), 60.0)).unwrap();
        assert!(worst_stretch(&surface, &placed.drawing, 5.0) < 1e-7);
    }
}

#[test]
fn on_noise_and_knurl_art_keeps_its_shape_as_seen_from_above() {
    let teeth = |t: f64| (t % 0.04 / 0.02 - 1.0).abs();
    for is_knurl in [false, true] {
        let (mut mesh, mut random) = (shapes::plane(150), fastrand::Rng::with_seed(2));
        for at in &mut mesh.positions {
            at.z = if is_knurl { 0.013 * teeth(at.x).min(teeth(at.y)) } else { 0.007 * random.f64() };
        }
        let surface = mesh.surface().unwrap();
        let placed = lattice(12, 2).place(&surface, placement([0.5, 0.5, 0.005], DVec3::Y, 0.72)).unwrap();
        assert!(placed.distortion.warnings().is_empty());
        for (path, flat) in paths(&surface, &placed.drawing).iter().zip(&lattice(12, 2).shape(0).unwrap().splines) {
            let due = (flat.anchors[0].point - DVec2::new(6.0, 1.0)) * 0.06 + placed.centre.truncate();
            assert_near(surface.position(path.start()).truncate().distance(due), 0.0, 0.008);
        }
    }
}

#[test]
fn art_that_goes_right_round_overlaps_and_says_so() {
    let surface = shapes::cylinder(36).surface().unwrap();
    for (size, overlaps) in [(6.0, false), (7.5, true)] {
        let placed = lattice(30, 2).place(&surface, placement([1.0, 0.0, 0.0], DVec3::Z, size)).unwrap();
        assert!(worst_stretch(&surface, &placed.drawing, size / 30.0) < 1e-7);
        assert_eq!(placed.distortion.overlaps, overlaps);
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let surface = shapes::torus(60).surface().unwrap();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| lattice(8, 5).place(&surface, placement([1.2, 0.0, 0.3], DVec3::Z, 2.0)).unwrap().drawing)
    });
    assert_eq!(one, three);
}

#[test]
fn absurd_sizes_and_scales_end_in_a_result_or_an_error() {
    for scale in [1e-30, 1.0, 1e30] {
        let mut mesh = shapes::torus(12);
        mesh.positions.iter_mut().for_each(|at| *at *= scale);
        let surface = mesh.surface().unwrap();
        let place = |size: f64| lattice(3, 2).place(&surface, placement([scale, 0.0, scale], DVec3::Y, size * scale));
        assert!(worst_stretch(&surface, &place(1e-6).unwrap().drawing, scale * 1e-6 / 3.0) < 0.1);
        assert!(!place(300.0).unwrap().distortion.warnings().is_empty());
        assert!([1e-12, 1e3].into_iter().all(|size| place(size).unwrap_err().to_string().contains("limit")));
    }
}
