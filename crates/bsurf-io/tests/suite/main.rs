//! Reading and writing files.

mod art;
mod css;
mod drawings;
mod exports;
mod fidelity;
mod jobs;
mod meaning;
mod meshes;
mod migration;
mod models;
mod moving;
mod mutations;
mod projects;
mod quirks;
mod random_svg;
mod samples;
mod text;
mod textures;

use bsurf::DVec3;
use bsurf_io::{Model, Result};

/// Loads a mesh from these bytes, under this file name.
fn load(name: &str, bytes: impl AsRef<[u8]>) -> Result<Model> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    Model::load(folder.path().join(name))
}

#[track_caller]
fn assert_fails<T>(outcome: Result<T>, parts: &[&str]) {
    let message = outcome.err().expect("it should fail").to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

/// 120 by 80 by 5 about the z axis, with its top at zero.
fn plate() -> bsurf::TriangleMesh {
    let corner = |bits: i32| DVec3::new(f64::from(bits & 1), f64::from(bits >> 1 & 1), f64::from(bits >> 2));
    let positions = (0..8).map(|bits| (corner(bits) - DVec3::new(0.5, 0.5, 1.0)) * DVec3::new(120.0, 80.0, 5.0));
    let quads = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let triangles = quads.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).collect();
    bsurf::TriangleMesh { positions: positions.collect(), triangles }
}

/// Upright, at a place on the top of that.
fn wrap_at(x: f64, y: f64) -> bsurf_io::job::Wrap {
    let mut wrap = bsurf_io::job::Wrap::default();
    wrap.placement.centre = Some(DVec3::new(x, y, 0.0));
    wrap.placement.up = Some(DVec3::Y);
    wrap
}

/// The box round a shape's anchors.
fn extent(model: &Model, drawing: &bsurf::Drawing, shape: usize) -> [DVec3; 2] {
    let anchors = drawing.shape(shape).unwrap().splines.iter().flat_map(|spline| &spline.anchors);
    bsurf_io::display::bounds(anchors.map(|anchor| model.surface().position(anchor.point)))
}

fn codes(warnings: &[bsurf::Warning]) -> Vec<&'static str> {
    warnings.iter().map(|warning| warning.code.name()).collect()
}
