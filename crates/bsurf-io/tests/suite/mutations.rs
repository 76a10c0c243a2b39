//! Damaged files give a result or an error that names them: no panic, no hang and no runaway allocation.
//! `MUTATIONS=1000000` runs more of them.

use std::path::Path;

use bsurf_io::{DrawingFile, Model};
use fastrand::Rng;
use rayon::prelude::*;

use crate::meaning::marked;
use crate::models::{self, Parts};
use crate::samples;

/// Past this, an allocation fails and ends the tests.
#[global_allocator]
static ALLOCATOR: cap::Cap<std::alloc::System> = cap::Cap::new(std::alloc::System, 2 << 30);

const WORDS: [&str; 14] = [
    "0",
    "1",
    "-1",
    "3",
    "255",
    "65536",
    "99999999",
    "4294967295",
    "18446744073709551615",
    "1e308",
    "1e-320",
    "nan",
    "null",
    "\"\"",
];

/// A file of one part, or an archive.
struct Sample {
    name: &'static str,
    parts: Parts,
    is_archive: bool,
}

fn samples(folder: &Path, model: &Model) -> Vec<Sample> {
    bsurf_io::save_drawing(folder.join("a.bsurf"), model, marked(model, [1.0, 0.5, 0.0], 0.4).drawing()).unwrap();
    let curves = r#"{"curves": [{"control": [[0, 0, 0], {"face": 1, "bary": [0.2, 0.3, 0.5]}], "weights": [1, 2]},
{"kind": "bspline", "degree": 1, "knots": [0, 0, 1, 1], "control": [[0, 1, 0], [2, 0, 0]]}, {"kind": "circle", "radius": 0.3, "control": [[1, 0.5, 0]]}]}"#;
    let colored = "ply\nformat ascii 1.0\ncomment TextureFile my glaze.png\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z
property uchar red\nproperty uchar green\nproperty uchar blue\nelement face 1\nproperty list uchar int vertex_indices
property list uchar float texcoord\nproperty int texnumber\nend_header\n0 0 0 9 9 9\n1 0 0 8 8 8\n0 1 0 7 7 7\n3 0 1 2 6 0 0 1 0 0 1 0\n";
    let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9" style="--c:red"><clipPath id="c"><circle r="5"/></clipPath>
<path d="M1 1H8Q9 5 1 8z" clip-path="url(#c)" stroke="var(--c)" stroke-dasharray="2 1" vector-effect="non-scaling-stroke"/></svg>"#;
    let mut instanced = models::textured_square(2.0);
    instanced["nodes"][0]["extensions"] =
        serde_json::json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 0}}});
    let texts = [
        ("b.obj", models::SEAMED.into()),
        ("b.mtl", models::LIBRARY.into()),
        ("c.ply", colored.into()),
        (
            "b.off",
            "STCNOFF\n3 1 0\n0 0 0 0 0 1 1 1 1 1 0 0\n1 0 0 0 0 1 1 0 1 1 1 0\n0 1 0 0 0 1 0 1 1 1 0 1\n3 0 1 2\n"
                .into(),
        ),
        ("b.gltf", instanced.to_string()),
        ("c.gltf", models::packed_square().to_string()),
        ("a.json", curves.into()),
        ("a.svg", svg.into()),
        ("a.bsurf", std::fs::read_to_string(folder.join("a.bsurf")).unwrap()),
    ];
    let files = texts
        .into_iter()
        .chain(samples::texts())
        .map(|(name, text)| (name, text.into_bytes()))
        .chain(samples::binaries());
    let archives = [models::prusa_project(), models::bambu_project(), models::stacked()];
    let archives = archives.map(|parts| Sample { name: "c.3mf", parts, is_archive: true });
    files.map(|(name, bytes)| Sample { name, parts: vec![(name, bytes)], is_archive: false }).chain(archives).collect()
}

fn mutate(bytes: &mut Vec<u8>, random: &mut Rng) {
    let at = random.usize(..=bytes.len());
    let end = (at + random.usize(1..40)).min(bytes.len());
    match random.u8(..8) {
        0 => bytes.truncate(at),
        1 => drop(bytes.drain(at..end)),
        2 => drop(bytes.splice(at..at, bytes[at..end].repeat(random.usize(1..4)))),
        3 if at < bytes.len() => bytes[at] = random.u8(..),
        4 if at < bytes.len() => bytes[at] = random.choice(*b"0123456789-e. \n/").unwrap(),
        _ => {
            let start = at + bytes[at..].iter().position(u8::is_ascii_digit).unwrap_or(0);
            let length = bytes[start..].iter().take_while(|own| own.is_ascii_digit() || **own == b'.').count();
            bytes.splice(start..start + length, random.choice(WORDS).unwrap().bytes());
        }
    }
}

/// Whether it could be read.
fn try_case(seed: u64, samples: &[Sample], folder: &Path, model: &Model) -> bool {
    let mut random = Rng::with_seed(seed);
    let Sample { name, parts, is_archive } = &samples[seed as usize % samples.len()];
    let mut parts = parts.clone();
    for _ in 0..random.usize(1..4) {
        let part = random.usize(..parts.len());
        mutate(&mut parts[part].1, &mut random);
    }
    let mut path = folder.join(name);
    std::fs::write(&path, if *is_archive { models::zipped(&parts) } else { parts.remove(0).1 }).unwrap();
    if *name == "b.mtl" {
        path = folder.join("with-b.mtl.obj");
        std::fs::write(&path, models::SEAMED.replace("my plate", "b")).unwrap();
    }
    let outcome = match path.extension().unwrap().to_str().unwrap() {
        "json" => bsurf_io::read_curves(&path, model).map(drop),
        "svg" => bsurf_io::read_svg(&path).map(drop),
        "bsurf" => DrawingFile::read(&path).and_then(|file| file.attach(model)).map(drop),
        _ => Model::load(&path).map(|own| write_again(&own, folder, &mut random)),
    };
    outcome.inspect_err(|error| assert!(error.to_string().contains(name), "case {seed}: {error}")).is_ok()
}

fn write_again(model: &Model, folder: &Path, random: &mut Rng) {
    let surface = model.surface();
    assert!(surface.report().area > 0.0 && surface.report().area.is_finite());
    if random.u8(..8) == 0 {
        let mesh =
            bsurf::TriangleMesh { positions: surface.vertices().collect(), triangles: surface.triangles().collect() };
        let path = folder.join("out").with_extension(random.choice(bsurf_io::MESH_OUTPUT_EXTENSIONS).unwrap());
        bsurf_io::write_meshes(path, model, &[mesh]).unwrap();
    }
}

#[test]
fn damaged_files_give_a_result_or_an_error_with_their_name() {
    let count: u64 = std::env::var("MUTATIONS").map_or(3000, |count| count.parse().unwrap());
    let furnished = || {
        let folder = tempfile::tempdir().unwrap();
        models::write_seamed(folder.path());
        std::fs::write(folder.path().join("my glaze.png"), models::gradient(4)).unwrap();
        folder
    };
    let home = furnished();
    let model = Model::load(home.path().join("plate.obj")).unwrap();
    let samples = samples(home.path(), &model);
    let case = |folder: &mut tempfile::TempDir, seed| {
        let attempt = std::panic::AssertUnwindSafe(|| try_case(seed, &samples, folder.path(), &model));
        std::panic::catch_unwind(attempt).map_err(|_| seed)
    };
    let outcomes: Vec<_> = (0..count).into_par_iter().map_init(furnished, case).collect();
    assert_eq!(outcomes.iter().filter_map(|own| own.err()).take(20).collect::<Vec<_>>(), [0_u64; 0]);
    let read = outcomes.iter().filter(|&own| *own == Ok(true)).count() as u64;
    assert!(read > count / 20 && read < count / 2, "{read} of {count} were read");
}
