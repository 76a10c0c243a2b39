use std::f64::consts::{FRAC_PI_2, PI, TAU};

use bsurf::{DVec2, DVec3, Error, Surface, TriangleMesh, shapes};

use crate::common::*;

fn length(surface: &Surface, a: impl Into<DVec3>, b: impl Into<DVec3>) -> f64 {
    let path = surface.shortest_path(surface.nearest(a), surface.nearest(b)).unwrap();
    assert_whole(surface, &path);
    path.length()
}

#[test]
fn flat_paths_are_straight_between_vertices_edges_and_boundaries() {
    let (surface, mut random) = (shapes::plane(8).surface().unwrap(), fastrand::Rng::with_seed(2));
    for _ in 0..500 {
        let [a, b] = [(); 2].map(|()| DVec3::new(random.u8(0..=16).into(), random.u8(0..=16).into(), 0.0) / 16.0);
        let path = surface.shortest_path(surface.nearest(a), surface.nearest(b)).unwrap();
        assert_whole(&surface, &path);
        assert_near(path.length(), a.distance(b), 1e-12);
        assert_at(&surface, path.point_at(0.3), a.lerp(b, 0.3), 1e-12);
        assert_at(&surface, path.part(0.9, 0.1).point_at(0.25), a.lerp(b, 0.7), 1e-12);
        assert_at(
            &surface,
            surface.exp(path.start(), surface.log(path.start(), path.end()).unwrap()).unwrap(),
            b,
            1e-9,
        );
    }
}

#[test]
fn paths_on_a_cube_match_its_unfolding_at_any_scale_and_offset() {
    for (scale, offset) in [(1.0, 0.0), (1e-20, 0.0), (1e20, 0.0), (1.0, 1e6)] {
        let mut mesh = cube();
        mesh.positions.iter_mut().for_each(|position| *position = *position * scale + offset);
        let (surface, at) = (mesh.surface().unwrap(), |p: [f64; 3]| DVec3::from(p) * scale + offset);
        assert_near(length(&surface, at([0.0; 3]), at([1.0; 3])) / scale, 5_f64.sqrt(), 1e-9);
        assert_near(length(&surface, at([0.5, 0.5, 0.0]), at([0.5, 0.5, 1.0])) / scale, 2.0, 1e-9);
        assert_near(length(&surface, at([0.2, 0.3, 1.0]), at([0.6, 0.0, 0.8])) / scale, 0.4_f64.hypot(0.5), 1e-9);
    }
}

#[test]
fn paths_on_a_sphere_follow_great_circles() {
    let (surface, mut random) = (shapes::sphere(5).surface().unwrap(), fastrand::Rng::with_seed(3));
    for _ in 0..200 {
        let [a, b] = [(); 2].map(|()| direction(&mut random));
        assert_near(length(&surface, a, b), a.angle_between(b), 2e-3);
    }
}

/// Strips of many hundred faces take the Newton steps, which short ones skip.
#[test]
fn long_paths_on_a_fine_rolled_sheet_are_helices() {
    let roll = |p: DVec3| (DVec2::from_angle(5.0 * p.x) / 5.0).extend(p.y);
    let mut mesh = shapes::plane(250);
    mesh.positions.iter_mut().for_each(|position| *position = roll(*position));
    let (surface, mut random) = (mesh.surface().unwrap(), fastrand::Rng::with_seed(4));
    for _ in 0..20 {
        let ends = flat_points(&mut random, 2);
        let path = surface.shortest_path(surface.nearest(roll(ends[0])), surface.nearest(roll(ends[1]))).unwrap();
        assert_at(&surface, path.point_at(0.5), roll(ends[0].midpoint(ends[1])), 3e-5);
    }
}

fn plane_without(is_hole: impl Fn(DVec3) -> bool) -> Surface {
    let mesh = shapes::plane(20);
    let kept =
        (0..mesh.triangles.len()).filter(|&index| !is_hole(mesh.corners(index).into_iter().sum::<DVec3>() / 3.0));
    Surface::new(mesh.positions.clone(), kept.map(|index| mesh.triangles[index])).unwrap()
}

#[test]
fn a_path_takes_the_nearer_side_of_a_hole_and_hugs_its_corners() {
    let surface = plane_without(|p| (0.4..0.6).contains(&p.x) && (0.2..0.8).contains(&p.y));
    for y in [0.3, 0.48, 0.52, 0.7] {
        let detour = 0.3 - f64::abs(y - 0.5);
        assert_near(length(&surface, [0.1, y, 0.0], [0.9, y, 0.0]), 0.2 + 2.0 * 0.3_f64.hypot(detour), 1e-12);
    }
    // Bending round a flat hole does not turn a transported vector.
    let path = surface.shortest_path(flat(&surface, 0.1, 0.4), flat(&surface, 0.9, 0.4)).unwrap();
    assert!(surface.transport(&path, DVec3::Y).distance(DVec3::Y) < 1e-12);
}

#[test]
fn short_paths_find_their_way_round_features_finer_than_the_road_map() {
    // A slit in the unit square, beside a shell whose area makes the map's cells larger than that.
    let slit = plane_without(|p| (0.5..0.55).contains(&p.x) && (0.3..0.8).contains(&p.y));
    let far = [[0.0, 0.0, 9.0], [90.0, 0.0, 9.0], [0.0, 90.0, 9.0]].map(DVec3::from);
    let count = slit.vertices().len() as u32;
    let surface =
        Surface::new(slit.vertices().chain(far), slit.triangles().chain([[count, count + 1, count + 2]])).unwrap();
    for y in [0.4, 0.5, 0.6, 0.7] {
        let detour = f64::min(y - 0.3, 0.8 - y);
        assert_near(length(&surface, [0.45, y, 0.0], [0.6, y, 0.0]), 0.05 + 2.0 * 0.05_f64.hypot(detour), 1e-9);
    }
    assert_eq!(surface.shortest_path(flat(&surface, 0.1, 0.1), surface.nearest(far[0])), Err(Error::Disconnected));
}

#[test]
fn a_fine_detail_of_a_large_model_has_a_road_map_of_its_own() {
    let (ring, mut random) = (shapes::torus(120), fastrand::Rng::with_seed(8));
    let (alone, count) = (ring.clone().surface().unwrap(), ring.positions.len() as u32);
    let floor = [[0.0, 0.0, -9.0], [900.0, 0.0, -9.0], [0.0, 900.0, -9.0]].map(DVec3::from);
    let triangles = ring.triangles.into_iter().chain([[count, count + 1, count + 2]]);
    let in_scene = Surface::new(ring.positions.into_iter().chain(floor), triangles).unwrap();
    for _ in 0..100 {
        let [a, b] = [(); 2].map(|()| direction(&mut random) * 1.2);
        assert!(length(&in_scene, a, b) < 1.03 * length(&alone, a, b));
    }
}

#[test]
fn paths_cross_a_non_manifold_edge_on_to_a_fin() {
    let (mut mesh, fin) = (shapes::plane(10), shapes::plane(10));
    let first = mesh.positions.len() as u32;
    mesh.positions.extend(fin.positions.iter().map(|p| DVec3::new(0.5, p.y, p.x)));
    mesh.triangles.extend(fin.triangles.iter().map(|triangle| triangle.map(|vertex| vertex + first)));
    let (surface, mut random) = (mesh.surface().unwrap(), fastrand::Rng::with_seed(5));
    assert_eq!((surface.report().shells, surface.report().non_manifold_edges), (1, 10));
    for _ in 0..200 {
        let [a, b] = flat_points(&mut random, 2)[..] else { unreachable!() };
        assert_near(length(&surface, a, [0.5, b.y, b.x]), ((a.x - 0.5).abs() + b.x).hypot(a.y - b.y), 1e-9);
    }
}

#[test]
fn paths_cross_the_seam_of_a_mobius_band() {
    let band = |turn: f64, across: f64| {
        let twist = DVec2::from_angle(turn * PI) * across * 0.3;
        (DVec2::from_angle(turn * TAU) * (1.0 + twist.x)).extend(twist.y)
    };
    let mut mesh = shapes::plane(40);
    mesh.positions.iter_mut().for_each(|p| *p = band(p.x, p.y - 0.5));
    let surface = mesh.surface().unwrap();
    assert!(!surface.report().orientable);
    for turn in (0..20).map(|step| f64::from(step) / 20.0) {
        // Between the chord and the centre line.
        assert!((0.615..0.1 * TAU).contains(&length(&surface, band(turn, 0.0), band(turn + 0.1, 0.0))));
    }
}

#[test]
fn paths_and_walks_cross_faces_without_area() {
    // The long edge of the left half meets two short ones, stitched by a flat triangle.
    let positions = [[0.0, 0.5], [0.5, 0.0], [0.5, 1.0], [0.5, 0.4], [1.0, 0.5]].map(|[x, y]| DVec3::new(x, y, 0.0));
    let surface = Surface::new(positions, [[0, 1, 2], [1, 3, 2], [1, 4, 3], [3, 4, 2]]).unwrap();
    assert_eq!(surface.report().zero_area_faces, 1);
    for (a, b) in [(0.45, 0.3), (0.4, 0.4), (0.6, 0.7), (0.3, 0.7)] {
        let (a, b) = (DVec3::new(0.3, a, 0.0), DVec3::new(0.7, b, 0.0));
        assert_near(length(&surface, a, b), a.distance(b), 1e-12);
        assert_at(&surface, surface.exp(surface.nearest(a), b - a).unwrap(), b, 1e-12);
    }
}

#[test]
fn a_walk_stops_at_a_boundary_and_says_so_but_may_follow_one() {
    let surface = shapes::plane(4).surface().unwrap();
    let out = surface.straightest_path(flat(&surface, 0.3, 0.4), [2.0, 1.0, 0.0], 5.0).unwrap();
    assert!(out.hit_boundary);
    assert_at(&surface, out.path.end(), [1.0, 0.75, 0.0], 1e-12);
    let along = surface.straightest_path(flat(&surface, 0.0, 0.0), DVec3::X, 0.9).unwrap();
    assert!(!along.hit_boundary);
    assert_at(&surface, along.path.end(), [0.9, 0.0, 0.0], 1e-12);
    assert!(surface.straightest_path(out.path.start(), DVec3::Z, 1.0).is_err());
}

#[test]
fn a_walk_leaves_a_vertex_with_equal_angles_on_both_sides() {
    // Of the 270° round a cube's corner, half lead from one face's diagonal to the far edge.
    let surface = cube().surface().unwrap();
    let walk =
        surface.straightest_path(surface.nearest([0.5, 0.5, 1.0]), [1.0, 1.0, 0.0], 0.5_f64.sqrt() + 0.25).unwrap();
    assert_at(&surface, walk.path.end(), [1.0, 1.0, 0.75], 1e-9);
    assert!(walk.direction.distance(DVec3::NEG_Z) < 1e-9);
}

#[test]
fn exp_undoes_log_at_cone_vertices() {
    let (surface, mut random) = (cube().surface().unwrap(), fastrand::Rng::with_seed(6));
    for _ in 0..200 {
        let corner = surface.point(random.usize(0..12), DVec3::AXES[random.usize(0..3)]).unwrap();
        let target = surface.nearest(direction(&mut random) * 0.7 + 0.5);
        assert_at(
            &surface,
            surface.exp(corner, surface.log(corner, target).unwrap()).unwrap(),
            surface.position(target),
            1e-9,
        );
    }
}

#[test]
fn transport_round_a_loop_turns_by_the_curvature_inside() {
    let surface = cube().surface().unwrap();
    let centres = [[0.5, 0.5, 1.0], [1.0, 0.5, 0.5], [0.5, 1.0, 0.5], [0.5, 0.5, 1.0]].map(|p| surface.nearest(p));
    let turned = surface.transport(&surface.polyline(centres).unwrap(), DVec3::X * 2.0);
    assert_near(turned.length(), 2.0, 1e-12);
    assert_near(turned.y.atan2(turned.x), FRAC_PI_2, 1e-12);
}

#[test]
fn nearest_points_and_rays_agree_with_a_search_of_all_faces() {
    let (mesh, mut random) = (shapes::torus(12), fastrand::Rng::with_seed(7));
    let surface = mesh.clone().surface().unwrap();
    let alone =
        |index| TriangleMesh { positions: mesh.corners(index).into(), triangles: vec![[0, 1, 2]] }.surface().unwrap();
    let faces: Vec<Surface> = (0..mesh.triangles.len()).map(alone).collect();
    for _ in 0..100 {
        let (from, way) = (direction(&mut random) * 2.0 * random.f64(), direction(&mut random));
        let nearest = |surface: &Surface| surface.position(surface.nearest(from)).distance(from);
        let hit =
            |surface: &Surface| surface.raycast(from, way).map_or(9.0, |hit| surface.position(hit).distance(from));
        assert_near(nearest(&surface), faces.iter().map(nearest).fold(9.0, f64::min), 1e-12);
        assert_near(hit(&surface), faces.iter().map(hit).fold(9.0, f64::min), 1e-12);
        assert!(mesh.positions.iter().all(|vertex| vertex.distance(from) >= nearest(&surface) - 1e-12));
    }
    // Rays along the axes pass exactly through edges and vertices.
    assert_at(&surface, surface.raycast([5.0, 0.0, 0.0], DVec3::NEG_X).unwrap(), [1.4, 0.0, 0.0], 1e-12);
    assert_at(&surface, surface.nearest([1e300, 0.0, 0.0]), [1.4, 0.0, 0.0], 1e-6);
}
