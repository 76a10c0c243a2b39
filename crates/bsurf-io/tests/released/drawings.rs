//! Drawings saved by earlier releases, beside what those releases measured on them.

use std::path::Path;

use bsurf::{DVec3, SplineRef, Traced, TriangleMesh};
use bsurf_io::DrawingFile;
use serde::Deserialize;

#[derive(Deserialize)]
struct Record {
    file: String,
    /// For each spline: its length, and its point a third of the way along.
    curves: Vec<(f64, [f64; 3])>,
    height: f64,
    added_volume: f64,
    piece_areas: Vec<f64>,
}

#[track_caller]
fn assert_alike(found: f64, recorded: f64, tolerance: f64, what: &str) {
    assert!((found - recorded).abs() <= tolerance * recorded.abs(), "{what} is {found}, but was {recorded}");
}

fn check(folder: &Path, record: &Record) {
    let file = DrawingFile::read(folder.join(&record.file)).unwrap();
    let model = file.load_model().unwrap();
    let (drawing, notice) = file.attach(&model).unwrap();
    assert_eq!(notice, None);
    let surface = model.surface();
    let traced = Traced::new(surface, &drawing);

    let shapes = drawing.shapes().enumerate();
    let splines = shapes.flat_map(|(shape, own)| (0..own.splines.len()).map(move |spline| SplineRef { shape, spline }));
    let paths: Vec<_> = splines.map(|at| traced.path(at).unwrap()).collect();
    assert_eq!(paths.len(), record.curves.len());
    for (path, &(length, third)) in paths.iter().zip(&record.curves) {
        assert_alike(path.length(), length, 1e-4, &format!("a length in {}", record.file));
        assert!(surface.position(path.point_at(1.0 / 3.0)).distance(DVec3::from(third)) < 1e-3 * length);
    }

    let plain = TriangleMesh { positions: surface.vertices().collect(), triangles: surface.triangles().collect() };
    let added = traced.emboss(surface, record.height).unwrap().mesh.volume() - plain.volume();
    assert_alike(added, record.added_volume, 2e-3, &format!("the embossed volume of {}", record.file));

    let pieces = traced.cut(surface).unwrap();
    assert_eq!(pieces.len(), record.piece_areas.len());
    for (piece, &area) in pieces.iter().zip(&record.piece_areas) {
        assert_alike(piece.area(), area, 1e-3, &format!("a piece of {}", record.file));
    }
}

#[test]
fn version_1_opens_traces_embosses_and_cuts_as_it_did() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/version-1");
    let records: Vec<Record> = serde_json::from_slice(&std::fs::read(folder.join("measured.json")).unwrap()).unwrap();
    assert_eq!(records.len(), 3);
    for record in &records {
        check(&folder, record);
    }
}
