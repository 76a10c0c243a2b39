use bsurf::DVec3;

use crate::{assert_fails, load, samples};

#[track_caller]
fn assert_rectangle(name: &str, bytes: impl AsRef<[u8]>) {
    let report = load(name, bytes).unwrap_or_else(|error| panic!("{error}")).surface().report().clone();
    assert_eq!((report.area, report.triangles, report.vertices, report.flipped_faces), (6.0, 2, 4, 0), "{name}");
}

#[test]
fn every_format_gives_the_same_rectangle_however_its_text_is_saved() {
    for (name, text) in samples::texts() {
        assert_rectangle(name, &text);
        assert_rectangle(name, text.trim_end());
        assert_rectangle(name, format!("\u{feff}{}", text.replace('\n', "\r\n")));
        assert_rectangle(name, text.replace('\n', "\r").replace(' ', "\t"));
        assert_rectangle(name, format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        assert_rectangle(name, text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    }
    samples::binaries().into_iter().for_each(|(name, bytes)| assert_rectangle(name, bytes));
}

#[test]
fn a_concave_polygon_keeps_its_area_and_its_number() {
    let points = "v 3 1 0\nv 1 1 0\nv 1 3 0\nv 0 3 0\nv 0 1.5 0\nv 0 0 0\nv 3 0 0\nv 0 0 1\n";
    let model = load("l.obj", format!("{points}f 6 5 8\nf 3 4 5 6 7 1 2\n")).unwrap();
    assert_eq!((model.surface().report().area, model.surface().report().shells), (5.75, 1));
    let point = model.surface().nearest([2.5, 0.5, 0.0]);
    let (face, weights) = model.locate(point);
    assert_eq!((face, weights.len()), (1, 7));
    assert_eq!(model.point(face, &weights), Ok(point));
    assert_eq!(model.surface().position(model.point(1, &[0.0, 0.0, 1.0]).unwrap()), DVec3::new(0.0, 1.5, 0.0));
}

#[test]
fn faults_name_the_file_and_the_cause() {
    let triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
    let cases: [(&str, Vec<u8>, &str); 12] = [
        ("a.obj", Vec::new(), "empty"),
        ("a.obj", triangle.into(), "3 vertices but no faces"),
        ("a.obj", format!("{triangle}f 1 2 9\n").into(), "vertex 9, out of range"),
        ("a.obj", format!("{triangle}f 1 2 0\n").into(), "line 4"),
        ("a.obj", format!("{triangle}f 1 2").into(), "truncated"),
        ("a.obj", "v 0 0 0\nv 0 nan 0\n".into(), "line 2: a coordinate is not finite"),
        ("a.obj", "v 0,5 0 0\n".into(), "decimals with a point"),
        ("a.off", "OFF\n4000000000 1 0\n0 0 0\n".into(), "too short for 4000000000 vertices"),
        ("a.ply", samples::texts()[2].1.replace("vertex 4", "vertex 4000000000").into(), "too short"),
        ("a.stl", [&[0; 80][..], &[255; 4], &[0; 50]].concat(), "declares 4294967295 triangles but holds 1"),
        ("a.3mf", samples::threemf(r#"<component objectid="2"/>"#), "contain each other"),
        ("a.step", triangle.into(), "not a known kind of mesh"),
    ];
    cases.into_iter().for_each(|(name, bytes, cause)| assert_fails(load(name, bytes), &[name, cause]));
    assert_fails(load("a.gltf", r#"{"nodes": [{"children": [0]}], "scenes": [{"nodes": [0]}]}"#), &["cycle"]);
    assert_fails(load("a.gltf", r#"{"extensionsRequired": ["EXT_mesh_voxels"]}"#), &["voxels"]);
}

#[test]
fn a_binary_file_cut_short_anywhere_is_refused() {
    for (name, bytes) in samples::binaries() {
        (0..bytes.len()).step_by(3).for_each(|length| assert_fails(load(name, &bytes[..length]), &[name]));
    }
}
