//! Reading and writing files.

mod art;
mod drawings;
mod exports;
mod fidelity;
mod meaning;
mod meshes;
mod models;
mod mutations;
mod random_svg;
mod samples;
mod text;
mod textures;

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
