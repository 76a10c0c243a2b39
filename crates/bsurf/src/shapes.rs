//! Simple meshes for trying things out.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use crate::TriangleMesh;

/// The unit square in the plane z = 0, in `cells` by `cells` squares.
pub fn plane(cells: u32) -> TriangleMesh {
    let at = |index: u32| f64::from(index) / f64::from(cells);
    sheet([cells + 1; 2], [false; 2], |x, y| DVec3::new(at(x), at(y), 0.0))
}

/// The unit sphere, as an icosahedron whose faces are divided in four `levels` times.
pub fn sphere(levels: u32) -> TriangleMesh {
    let ring = |index: u32| {
        (DVec2::from_angle(f64::from(index) * PI / 5.0) * 2.0).extend(if index.is_multiple_of(2) { 1.0 } else { -1.0 })
    };
    let mut positions: Vec<DVec3> =
        (0..10).map(|index| ring(index).normalize()).chain([DVec3::Z, DVec3::NEG_Z]).collect();
    let mut triangles: Vec<[u32; 3]> = (0..5)
        .map(|index| [0, 1, 2, 3].map(|step| (2 * index + step) % 10))
        .flat_map(|[a, b, c, d]| [[10, a, c], [a, b, c], [b, d, c], [11, d, b]])
        .collect();
    for _ in 0..levels {
        let mut middles = FxHashMap::default();
        let mut middle = |a: u32, b: u32| {
            *middles.entry((a.min(b), a.max(b))).or_insert_with(|| {
                positions.push((positions[a as usize] + positions[b as usize]).normalize());
                positions.len() as u32 - 1
            })
        };
        triangles = (triangles.into_iter())
            .flat_map(|[a, b, c]| {
                let [ab, bc, ca] = [middle(a, b), middle(b, c), middle(c, a)];
                [[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]]
            })
            .collect();
    }
    TriangleMesh { positions, triangles }
}

/// A torus round the z axis with radii 1 and 0.4, in `2 * steps` by `steps` quads.
pub fn torus(steps: u32) -> TriangleMesh {
    sheet([2 * steps, steps], [true; 2], |around, tube| {
        let section = DVec2::from_angle(TAU * f64::from(tube) / f64::from(steps)) * 0.4;
        (DVec2::from_angle(PI * f64::from(around) / f64::from(steps)) * (1.0 + section.x)).extend(section.y)
    })
}

/// A closed cylinder of radius 1 from z = -1 to 1, each of whose `facets` is two long triangles.
pub fn cylinder(facets: u32) -> TriangleMesh {
    lathe(&[DVec2::new(1.0, -1.0), DVec2::new(1.0, 1.0)], facets)
}

/// A watertight vase 100 high, standing on z = 0, with `steps` facets round it.
pub fn vase(steps: u32) -> TriangleMesh {
    let outer = |z: f64| {
        24.0 + 12.0 * (-((z - 40.0) / 27.0).powi(2)).exp()
            - 11.0 * (-((z - 85.0) / 13.0).powi(2)).exp()
            - 0.003 * (z - 30.0).min(0.0).powi(2)
    };
    let height = |step: u32, from: f64, steps: u32| from + (98.0 - from) * f64::from(step) / f64::from(steps);
    let outside = (0..=steps / 2).map(|step| height(step, 0.0, steps / 2)).map(|z| DVec2::new(outer(z), z));
    let lip =
        (1..6).map(|step| DVec2::new(outer(98.0) - 2.0, 98.0) + DVec2::from_angle(PI * f64::from(step) / 6.0) * 2.0);
    let inside = (0..=steps / 5).rev().map(|step| height(step, 4.0, steps / 5)).map(|z| DVec2::new(outer(z) - 4.0, z));
    lathe(&outside.chain(lip).chain(inside).collect::<Vec<_>>(), steps)
}

/// A profile of radii and heights turned about the z axis, with flat caps on both ends.
fn lathe(profile: &[DVec2], steps: u32) -> TriangleMesh {
    let rows = profile.len() as u32;
    let mut mesh = sheet([steps, rows], [true, false], |step, row| {
        (DVec2::from_angle(TAU * f64::from(step) / f64::from(steps)) * profile[row as usize].x)
            .extend(profile[row as usize].y)
    });
    mesh.positions.extend([profile[0], profile[profile.len() - 1]].map(|end| DVec3::Z * end.y));
    for (this, next) in (0..steps).map(|step| (step * rows, (step + 1) % steps * rows)) {
        mesh.triangles.extend([[steps * rows, next, this], [steps * rows + 1, this + rows - 1, next + rows - 1]]);
    }
    mesh
}

fn sheet([columns, rows]: [u32; 2], wraps: [bool; 2], position: impl Fn(u32, u32) -> DVec3) -> TriangleMesh {
    let grid = |columns: u32, rows: u32| (0..columns).flat_map(move |column| (0..rows).map(move |row| (column, row)));
    let index = |column: u32, row: u32| column % columns * rows + row % rows;
    let cells = grid(columns - u32::from(!wraps[0]), rows - u32::from(!wraps[1]));
    TriangleMesh {
        positions: grid(columns, rows).map(|(column, row)| position(column, row)).collect(),
        triangles: cells
            .flat_map(|(x, y)| {
                [
                    [index(x, y), index(x + 1, y), index(x + 1, y + 1)],
                    [index(x, y), index(x + 1, y + 1), index(x, y + 1)],
                ]
            })
            .collect(),
    }
}
