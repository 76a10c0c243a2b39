use bsurf::{DVec3, DistanceField, Surface, SurfacePoint, shapes};

use crate::common::*;

fn anywhere(surface: &Surface, random: &mut fastrand::Rng) -> SurfacePoint {
    let bary = DVec3::new(random.f64(), random.f64(), random.f64()) + 0.01;
    surface.point(random.usize(..surface.report().triangles), bary / bary.element_sum()).unwrap()
}

/// The unit square with a grid of square holes, and the lower corner of each hole.
fn grille(holes: u32, cells_a_hole: u32) -> (Surface, Vec<DVec3>) {
    let pitch = 1.0 / f64::from(holes);
    let mut mesh = shapes::plane(3 * holes * cells_a_hole);
    let is_in_hole = |corners: &[u32; 3]| {
        let middle = corners.iter().map(|&corner| mesh.positions[corner as usize]).sum::<DVec3>() / 3.0;
        ((middle.truncate() / pitch).fract() - 0.5).abs().max_element() < 1.0 / 6.0
    };
    mesh.triangles = mesh.triangles.iter().copied().filter(|corners| !is_in_hole(corners)).collect();
    let corner = |index: u32| (DVec3::new(f64::from(index % holes), f64::from(index / holes), 0.0) + 1.0 / 3.0) * pitch;
    (mesh.surface().unwrap(), (0..holes * holes).map(|index| corner(index).with_z(0.0)).collect())
}

/// By Dijkstra's search of the corners that see each other.
fn round_the_holes(holes: &[DVec3], side: f64, from: DVec3, to: DVec3) -> f64 {
    let sees = |a: DVec3, b: DVec3| {
        holes.iter().all(|&low| {
            let [first, second] = [low + 1e-9, low + side - 1e-9].map(|corner| ((corner - a) / (b - a)).truncate());
            first.min(second).max_element().max(0.0) >= first.max(second).min_element().min(1.0)
        })
    };
    let steps = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::X + DVec3::Y];
    let corners = holes.iter().flat_map(|&low| steps.map(|step| low + step * side));
    let mut open: Vec<(DVec3, f64)> = corners.chain([to]).map(|corner| (corner, f64::INFINITY)).collect();
    let (mut here, mut distance) = (from, 0.0);
    while here != to {
        for (corner, known) in &mut open {
            if distance + here.distance(*corner) < *known && sees(here, *corner) {
                *known = distance + here.distance(*corner);
            }
        }
        let nearest = (0..open.len()).min_by(|&a, &b| open[a].1.total_cmp(&open[b].1)).unwrap();
        (here, distance) = open.swap_remove(nearest);
    }
    distance
}

#[test]
fn paths_through_a_grille_are_those_of_its_visibility_graph() {
    let (surface, holes) = grille(10, 3);
    let (exact, mut random) = (surface.exact(), fastrand::Rng::with_seed(1));
    for _ in 0..30 {
        let [from, to] = [(); 2].map(|()| anywhere(&surface, &mut random));
        let shortest = round_the_holes(&holes, 0.1 / 3.0, surface.position(from), surface.position(to));
        let path = exact.shortest_path(from, to).unwrap();
        assert_whole(&exact, &path);
        assert_near(path.length(), shortest, 1e-9);
        assert_near(DistanceField::new(&exact, &[], &[from], f64::INFINITY).unwrap().at(to), shortest, 1e-9);
        assert!(surface.shortest_path(from, to).unwrap().length() < 1.01 * shortest);
    }
}

#[test]
fn exact_paths_are_symmetric_never_beaten_and_agree_with_the_exact_field() {
    let surface = bumpy_sphere(5);
    let (exact, mut random) = (surface.exact(), fastrand::Rng::with_seed(2));
    let from = anywhere(&surface, &mut random);
    let field = DistanceField::new(&exact, &[], &[from], f64::INFINITY).unwrap();
    for _ in 0..40 {
        let to = anywhere(&surface, &mut random);
        let length = exact.shortest_path(from, to).unwrap().length();
        assert_near(exact.shortest_path(to, from).unwrap().length(), length, 1e-10);
        assert_near(field.at(to), length, 1e-10);
        assert!(length <= surface.shortest_path(from, to).unwrap().length() + 1e-12);
    }
}

#[test]
fn no_distance_passes_between_faces_that_only_touch() {
    let mut mesh = shapes::plane(6);
    let is_in_hole = |corners: &[u32; 3]| {
        let middle = corners.iter().map(|&corner| mesh.positions[corner as usize]).sum::<DVec3>() / 3.0 * 6.0;
        [(2.0, 2.0), (3.0, 3.0)].contains(&(middle.x.floor(), middle.y.floor()))
    };
    mesh.triangles = mesh.triangles.iter().copied().filter(|corners| !is_in_hole(corners)).collect();
    let surface = mesh.surface().unwrap().exact();
    assert_eq!(surface.report().non_manifold_vertices, 1);
    let at = |x: f64, y: f64| surface.nearest(DVec3::new(x, y, 0.0) / 6.0);
    let touching = surface.vertices().position(|vertex| vertex.distance(DVec3::new(0.5, 0.5, 0.0)) < 1e-9).unwrap();
    for [from, to] in [[at(2.5, 3.5), at(3.1, 2.9)], [at(3.5, 2.5), at(2.9, 3.1)]] {
        let field = DistanceField::new(&surface, &[], &[from], f64::INFINITY).unwrap();
        // To a corner of one hole, along two of its sides, and back towards where the holes touch.
        assert_near(field.at(to), (0.5_f64.sqrt() + 2.0 + 0.9_f64.hypot(0.1)) / 6.0, 1e-9);
        assert_near(field.at_vertices()[touching], 0.5_f64.sqrt() / 6.0, 1e-9);
    }
}

#[test]
fn a_path_does_not_depend_on_what_was_asked_before() {
    let mesh = shapes::torus(70);
    let (prepared, mut random) = (mesh.clone().surface().unwrap(), fastrand::Rng::with_seed(3));
    prepared.prepare_for_paths();
    for _ in 0..25 {
        let [from, to] = [(); 2].map(|()| anywhere(&prepared, &mut random));
        let fresh = mesh.clone().surface().unwrap();
        let [first, later] = [&fresh, &prepared].map(|own| own.shortest_path(from, to).unwrap().positions(own));
        assert_eq!(first, later);
    }
}
