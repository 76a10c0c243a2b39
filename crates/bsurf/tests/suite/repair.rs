use bsurf::{DVec3, Surface, TriangleMesh, shapes};

use crate::common::*;

fn soup(mesh: &TriangleMesh) -> TriangleMesh {
    let count = mesh.triangles.len() as u32;
    TriangleMesh {
        positions: (0..mesh.triangles.len()).flat_map(|index| mesh.corners(index)).collect(),
        triangles: (0..count).map(|index| [0, 1, 2].map(|slot| 3 * index + slot)).collect(),
    }
}

#[test]
fn cracked_soup_with_mixed_winding_becomes_one_outward_solid() {
    let (mut mesh, mut random) = (soup(&shapes::sphere(2)), fastrand::Rng::with_seed(1));
    mesh.positions.iter_mut().for_each(|position| *position += direction(&mut random) * 1e-6);
    mesh.triangles.iter_mut().skip(100).for_each(|triangle| triangle.swap(0, 2));
    let surface = mesh.clone().surface().unwrap();
    let report = surface.report();
    assert!(report.is_watertight());
    assert_eq!((report.vertices, report.shells, report.flipped_faces), (162, 1, 220));
    for face in 0..mesh.triangles.len() {
        let point = surface.point(face, [0.5, 0.3, 0.2]).unwrap();
        let [a, b, c] = mesh.corners(face);
        assert_at(&surface, point, a * 0.5 + b * 0.3 + c * 0.2, 3e-6);
        assert_eq!(surface.locate(point), (face, [0.5, 0.3, 0.2]));
        assert!(surface.normal(point).dot(a) > 0.9);
    }
}

#[test]
fn duplicate_and_collapsed_faces_are_dropped_but_keep_their_numbers() {
    let mut mesh = cube();
    mesh.triangles.insert(0, [0, 0, 1]);
    mesh.triangles.extend([[3, 2, 0], [2, 3, 0]]);
    let surface = mesh.surface().unwrap();
    let report = surface.report();
    assert_eq!((report.triangles, report.collapsed_faces, report.duplicate_faces), (12, 1, 2));
    assert!(report.is_watertight());
    assert_near(report.area, 6.0, 1e-12);
    assert_at(&surface, surface.point(0, [0.25, 0.25, 0.5]).unwrap(), [0.5, 0.0, 0.0], 1e-12);
    assert_eq!(surface.locate(surface.point(13, [0.2, 0.3, 0.5]).unwrap()).0, 1);
    assert_eq!(surface.input_triangles().len(), 15);
}

#[test]
fn a_cavity_keeps_facing_inwards() {
    let ball = shapes::sphere(1);
    let count = ball.positions.len() as u32;
    let positions = ball.positions.iter().copied().chain(ball.positions.iter().map(|p| p * 0.5));
    let triangles =
        ball.triangles.iter().copied().chain(ball.triangles.iter().map(|&[a, b, c]| [a, c, b].map(|v| v + count)));
    let surface = Surface::new(positions, triangles).unwrap();
    assert_eq!((surface.report().shells, surface.report().flipped_faces), (2, 0));
}

#[test]
fn solids_that_share_an_edge_are_one_shell_and_those_that_share_a_vertex_are_two() {
    for (shift, shells, edges) in [(DVec3::new(1.0, 1.0, 0.0), 1, 1), (DVec3::ONE, 2, 0)] {
        let mut mesh = cube();
        mesh.positions.extend(cube().positions.iter().map(|p| p + shift));
        mesh.triangles.extend(cube().triangles.iter().map(|triangle| triangle.map(|vertex| vertex + 8)));
        let report = mesh.surface().unwrap().report().clone();
        assert_eq!((report.shells, report.non_manifold_edges, report.boundary_edges), (shells, edges, 0));
    }
}

#[test]
fn unusable_meshes_are_refused_with_the_cause() {
    let cause = |positions: &[[f64; 3]], triangles: &[[u32; 3]]| {
        Surface::new(positions.to_vec(), triangles.to_vec()).unwrap_err().to_string()
    };
    let line = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [2.0, 0.0, 0.0]];
    assert!(cause(&line, &[]).contains("no faces"));
    assert!(cause(&line, &[[0, 1, 3]]).contains("vertex 3, out of range"));
    assert!(cause(&line, &[[0, 1, 2]]).contains("any area"));
    assert!(cause(&line, &[[0, 1, 1]]).contains("any area"));
    assert!(cause(&[line[0], line[1], [0.0, f64::NAN, 0.0]], &[[0, 1, 2]]).contains("vertex 2 is not finite"));
    assert!(cause(&[line[0], line[1], [0.0, 1e200, 0.0]], &[[0, 1, 2]]).contains("across"));
}

/// Random triangles on a small lattice have every defect at once.
#[test]
fn curves_on_tangles_of_triangles_are_whole() {
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let positions: Vec<DVec3> = (0..10).map(|_| DVec3::from([(); 3].map(|()| random.u8(0..3).into()))).collect();
        let triangles: Vec<[u32; 3]> = (0..25).map(|_| [(); 3].map(|()| random.u32(0..10))).collect();
        let surface = Surface::new(positions, triangles).unwrap();
        for _ in 0..10 {
            let control = [(); 4].map(|()| surface.nearest(direction(&mut random) * 2.0 * random.f64() + 1.0));
            let traced = bsurf::Bezier::new(control).unwrap().trace(&surface, bsurf::Scheme::Olr, Default::default());
            assert_eq!(
                traced.is_ok(),
                control.iter().all(|&point| surface.connected(point, control[0])),
                "seed {seed}"
            );
            traced.iter().for_each(|path| assert_whole(&surface, path));
            if let Ok(walk) = surface.straightest_path(control[0], direction(&mut random), 5.0) {
                assert_whole(&surface, &walk.path);
            }
        }
    }
}
