//! Drawings of version 2, beside what the second release made of them with their stored options.

use std::path::Path;

use bsurf::{SplineRef, Traced, TriangleMesh};
use bsurf_io::DrawingFile;
use serde::Deserialize;

#[derive(Deserialize)]
struct Record {
    file: String,
    /// Of all its curves, with the copies of symmetries.
    length: f64,
    /// Of each solid, the least first.
    volumes: Vec<f64>,
}

fn check(folder: &Path, record: &Record) {
    let file = DrawingFile::read(folder.join(&record.file)).unwrap();
    let model = file.load_model().unwrap();
    let (drawing, notice) = file.attach(&model).unwrap();
    assert_eq!(notice, None);
    let surface = model.surface();
    let traced = Traced::new(surface, &drawing);

    let shapes = traced.drawing().shapes().enumerate();
    let splines = shapes.flat_map(|(shape, own)| (0..own.splines.len()).map(move |spline| SplineRef { shape, spline }));
    let length: f64 = splines.map(|at| traced.path(at).unwrap().length()).sum();
    assert!((length / record.length - 1.0).abs() < 1e-4, "the curves of {} are {length} long", record.file);

    let solids: Vec<TriangleMesh> = match drawing.height {
        Some(height) => {
            let made = traced.emboss_with(surface, &drawing.making.emboss(height)).unwrap();
            made.parts.into_iter().map(|part| part.mesh).chain([made.mesh]).collect()
        }
        None => {
            let cut = traced.cut_with(surface, &drawing.making.cutting(surface).unwrap()).unwrap();
            cut.pieces.into_iter().map(|piece| piece.mesh).collect()
        }
    };
    let mut volumes: Vec<f64> = solids.iter().map(TriangleMesh::volume).collect();
    volumes.sort_by(f64::total_cmp);
    assert_eq!(volumes.len(), record.volumes.len(), "{}", record.file);
    // The whole body is far larger than its relief, so each volume is held to the change that was made.
    let plain = TriangleMesh { positions: surface.vertices().collect(), triangles: surface.triangles().collect() };
    for (found, &recorded) in volumes.iter().zip(&record.volumes) {
        let change = recorded.min((recorded - plain.volume()).abs());
        assert!((found - recorded).abs() < 0.01 * change, "{} gives {found}, but gave {recorded}", record.file);
    }
}

#[test]
fn version_2_opens_and_makes_what_it_did() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/version-2");
    let records: Vec<Record> = serde_json::from_slice(&std::fs::read(folder.join("measured.json")).unwrap()).unwrap();
    assert_eq!(records.len(), 6);
    for record in &records {
        check(&folder, record);
    }
}
