//! A model comes out as it went in: objects, roles, units and the vertical.

use std::io::Read;
use std::path::Path;

use bsurf::{Cutting, DVec3, Drawing, Emboss, Placement, Shape, Style, Traced, TriangleMesh};
use bsurf_io::{DrawingFile, Model, Printing, Unit, write_embossed, write_pieces};
use serde_json::json;

use crate::models::{self, PART, boxes, zipped};
use crate::{assert_fails, load};

/// A black square.
pub fn marked(model: &Model, at: [f64; 3], size: f64) -> Traced {
    let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><rect width="9" height="9"/></svg>"#;
    let mut placement = Placement::default();
    placement.centre = Some(at.into());
    placement.size = Some(size);
    placement.z_up = model.up() == DVec3::Z;
    Traced::new(
        model.surface(),
        &bsurf_io::parse_svg(svg, "mark").unwrap().art.place(model.surface(), placement).unwrap().drawing,
    )
}

/// Returns the warnings.
pub fn emboss_to(path: &Path, model: &Model, traced: &Traced, height: f64) -> Vec<String> {
    let embossed = traced.emboss(model.surface(), height).unwrap();
    [write_embossed(path, model, &embossed, Printing::default()).unwrap().warnings, embossed.warnings].concat()
}

pub fn part_of(archive: &Path, name: &str) -> String {
    let mut text = String::new();
    zip::ZipArchive::new(std::fs::File::open(archive).unwrap())
        .unwrap()
        .by_name(name)
        .unwrap()
        .read_to_string(&mut text)
        .unwrap();
    text
}

fn volume(model: &Model) -> f64 {
    TriangleMesh { positions: model.surface().vertices().collect(), triangles: model.surface().triangles().collect() }
        .volume()
}

fn extent(model: &Model) -> DVec3 {
    model.surface().bounds()[1] - model.surface().bounds()[0]
}

#[test]
fn a_projects_modifiers_are_no_surface_and_are_written_again_with_its_settings() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out.3mf");
    let projects = [
        (models::prusa_project(), "Metadata/Slic3r_PE_model.config", ["NegativeVolume", "fill_density"]),
        (models::bambu_project(), "Metadata/model_settings.config", ["support_blocker", "plater_id"]),
    ];
    for (parts, config, kept) in projects {
        let model = load("in.3mf", zipped(&parts)).unwrap();
        assert_eq!(model.surface().report().area, 2400.0);
        let traced = crate::projects::colored(&model, "#ffffff");
        assert_eq!(emboss_to(&out, &model, &traced, 1.0), [""; 0]);
        let again = Model::load(&out).unwrap();
        assert!((volume(&again) - 8016.0).abs() < 1e-3);
        assert_eq!(
            (again.objects().collect::<Vec<_>>(), again.set_aside().collect::<Vec<_>>()),
            (vec!["Knob"], vec!["Shaft & key"])
        );
        assert!(kept.iter().all(|word| part_of(&out, config).contains(word)));
        let (name, settings) = parts.last().unwrap();
        assert_eq!(part_of(&out, name).as_bytes(), settings);

        let warnings = emboss_to(&folder.path().join("out.stl"), &model, &traced, 1.0);
        assert!(warnings.len() == 1 && warnings[0].contains("slicer settings"), "{warnings:?}");
    }
}

#[test]
fn paint_stays_in_its_place_on_faces_that_are_divided() {
    let folder = tempfile::tempdir().unwrap();
    let model = load("in.3mf", zipped(&models::prusa_project())).unwrap();
    let out = folder.path().join("out.3mf");
    emboss_to(&out, &model, &marked(&model, [10.0, 0.0, 10.0], 4.0), 1.0);
    let xml = part_of(&out, "3D/3dmodel.model");
    assert!(xml.contains(r#"segmentation="8000C3""#) && xml.contains(r#"custom_supports="4""#));

    emboss_to(&out, &model, &marked(&model, [15.0, 3.0, 20.0], 3.0), 1.0);
    for model in [model, Model::load(&out).unwrap()] {
        let colors =
            [[3.0, 3.0], [7.0, 7.0], [2.0, 14.0]].map(|[x, y]| crate::textures::color_at(&model, [x, y, 20.0]));
        assert_eq!(colors, [[255, 0, 0], [0, 0, 255], [255; 3]]);
    }
}

#[test]
fn solids_that_touch_keep_their_names_and_colours_and_stay_apart() {
    let folder = tempfile::tempdir().unwrap();
    let model = load("in.3mf", zipped(&models::stacked())).unwrap();
    assert!(model.surface().report().is_watertight());
    // The second pocket goes through the upper box into the lower one.
    for (at, height, change) in [([12.0, 0.0, 15.0], 0.5, 8.0), ([10.0, 10.0, 20.0], -12.0, -192.0)] {
        for name in ["out.obj", "out.3mf", "out.glb"] {
            let warnings = emboss_to(&folder.path().join(name), &model, &marked(&model, at, 4.0), height);
            assert!(warnings.iter().all(|own| own.contains("breaks through")), "{warnings:?}");
            let again = Model::load(folder.path().join(name)).unwrap();
            let scale = if name == "out.glb" { 1e9 } else { 1.0 };
            assert_eq!(again.objects().collect::<Vec<_>>(), ["Base", "Top"]);
            assert!(again.surface().report().is_watertight() && again.surface().report().shells == 2, "{name}");
            assert!((volume(&again) * scale - 8000.0 - change).abs() < 0.2, "{name}: {}", volume(&again));
        }
        let again = Model::load(folder.path().join("out.obj")).unwrap();
        assert_eq!([2.0, 18.0].map(|z| crate::textures::color_at(&again, [0.0, 5.0, z])), [[255, 0, 0], [0, 0, 255]]);
    }
    let traced = marked(&model, [12.0, 0.0, 15.0], 4.0);
    let pieces = traced.cut_with(model.surface(), &Cutting::default()).unwrap().pieces;
    write_pieces(folder.path().join("cut.obj"), &model, &pieces).unwrap();
    let names = Model::load(folder.path().join("cut.obj")).unwrap().objects().collect::<Vec<_>>().join(" ");
    assert_eq!(names, "Base Top-piece-2 Top-piece-3");

    let mut inlaid = Emboss::new(-1.0);
    inlaid.parts = true;
    let path = folder.path().join("inlaid.3mf");
    write_embossed(&path, &model, &traced.emboss_with(model.surface(), &inlaid).unwrap(), Printing::default()).unwrap();
    assert_eq!(Model::load(&path).unwrap().objects().collect::<Vec<_>>(), ["Base", "Top", "color-000000"]);
    assert_eq!(part_of(&path, "3D/3dmodel.model").matches("<item ").count(), 2);
}

#[test]
fn open_objects_are_patches_of_one_surface() {
    let cube = models::box_as_obj(PART);
    let (first, second) = cube.split_at(cube.rfind("f ").unwrap());
    let model = load("a.obj", format!("o Most\n{first}o Last\n{second}")).unwrap();
    assert!(model.surface().report().is_watertight() && model.objects().len() == 2);
}

#[test]
fn a_spline_from_one_solid_to_another_still_opens_whole() {
    let folder = tempfile::tempdir().unwrap();
    let (mesh, file) = (folder.path().join("in.3mf"), folder.path().join("a.bsurf"));
    std::fs::write(&mesh, zipped(&models::stacked())).unwrap();
    let model = Model::load(&mesh).unwrap();
    let ends = [3.0, 17.0].map(|z| bsurf::Anchor::corner(model.surface().nearest([5.0, 0.0, z])));
    let mut drawing = Drawing::default();
    drawing.add_shape(Shape::new("seam", Style::default(), [bsurf::Spline::new(ends, false)]));
    bsurf_io::save_drawing(&file, &model, &drawing).unwrap();
    let file = DrawingFile::read(file).unwrap();
    let model = file.load_model().unwrap();
    let traced = Traced::new(model.surface(), &file.attach(&model).unwrap().0);
    assert!((traced.path(bsurf::SplineRef { shape: 0, spline: 0 }).unwrap().length() - 14.0).abs() < 1e-9);
}

#[test]
fn far_from_the_origin_a_relief_is_as_it_is_at_the_origin() {
    let folder = tempfile::tempdir().unwrap();
    let model =
        load("far.obj", models::box_as_obj([[499_999.0, 5_399_999.0, -0.1], [500_001.0, 5_400_001.0, 0.0]])).unwrap();
    let traced = marked(&model, [500_000.0, 5_400_000.0, 0.0], 1.0);
    for name in ["out.obj", "out.ply", "out.3mf", "out.glb"] {
        assert_eq!(emboss_to(&folder.path().join(name), &model, &traced, 0.02), [""; 0]);
        let again = Model::load(folder.path().join(name)).unwrap();
        assert!(
            extent(&again).abs_diff_eq([2.0, 2.0, 0.12].into(), 1e-6) && (volume(&again) - 0.42).abs() < 1e-6,
            "{name}"
        );
        assert!((again.surface().bounds()[0].y - 5_399_999.0).abs() < 1e-6);
    }
    assert!(emboss_to(&folder.path().join("out.stl"), &model, &traced, 0.02)[0].contains("too few digits"));
}

#[test]
fn units_and_the_vertical_are_carried_between_formats_that_state_them() {
    let folder = tempfile::tempdir().unwrap();
    let tower = format!(r#"<object id="1">{}</object>"#, boxes(&[[[0.0; 3], [1.0, 2.0, 4.0]]], |_| ""));
    let inches = load("in.3mf", zipped(&vec![models::model(r#"unit="inch""#, &tower, &[1])])).unwrap();
    let written = |model: &Model, name: &str, due: [f64; 3], warnings: usize| {
        let centre = model.surface().bounds()[0]
            .lerp(model.surface().bounds()[1], f64::from(name.as_bytes()[0] - b'`') / 4.0)
            .with_x(0.0);
        let size = model.surface().size();
        assert_eq!(
            emboss_to(&folder.path().join(name), model, &marked(model, centre.into(), size / 9.0), -size / 99.0).len(),
            warnings,
            "{name}"
        );
        let again = Model::load(folder.path().join(name)).unwrap();
        assert!((extent(&again) / DVec3::from(due)).abs_diff_eq(DVec3::ONE, 1e-5), "{name}: {}", extent(&again));
        again
    };
    written(&inches, "a.3mf", [1.0, 2.0, 4.0], 0);
    written(&inches, "a.stl", [25.4, 50.8, 101.6], 1);
    written(&inches.with_unit(Unit::Centimetre), "b.stl", [2.54, 5.08, 10.16], 0);
    let metres = written(&inches, "a.glb", [0.0254, 0.1016, 0.0508], 0);
    assert!(metres.surface().bounds()[1].y > 0.1);
    assert!(written(&metres, "b.3mf", [25.4, 50.8, 101.6], 0).surface().bounds()[1].z > 100.0);
    let plain = written(&inches, "a.obj", [1.0, 2.0, 4.0], 1);
    written(&plain, "c.glb", [1.0, 2.0, 4.0], 0);
    written(&plain.with_unit(Unit::Inch), "c.3mf", [25.4, 50.8, 101.6], 0);

    bsurf_io::save_drawing(folder.path().join("a.bsurf"), &plain.with_unit(Unit::Inch), &Drawing::default()).unwrap();
    assert_eq!(
        DrawingFile::read(folder.path().join("a.bsurf")).unwrap().load_model().unwrap().unit(),
        Some(Unit::Inch)
    );
}

#[test]
fn what_a_file_requires_is_read_or_refused_by_name() {
    let cube = format!(r#"<object id="1">{}</object>"#, boxes(&[PART], |_| ""));
    let beams = r#"xmlns:b="http://schemas.microsoft.com/3dmanufacturing/beamlattice/2017/02" requiredextensions="b""#;
    assert_fails(load("a.3mf", zipped(&vec![models::model(beams, &cube, &[1])])), &["a.3mf", "beamlattice"]);

    assert_eq!(load("a.gltf", models::packed_square().to_string()).unwrap().surface().report().area, 1.0);
    let mut file = models::textured_square(1.0);
    file["nodes"][0]["extensions"] = json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 0.0}}});
    assert_eq!(load("a.gltf", file.to_string()).unwrap().surface().report().area, 4.0);
    file["accessors"][0]["count"] = 30_000_000.into();
    assert_fails(load("a.gltf", file.to_string()), &["a.gltf", "limit of 200000000"]);
}

#[test]
fn files_as_people_save_them_are_read() {
    let model = load("a.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\\\r\n 4\n").unwrap();
    assert_eq!(model.surface().report().area, 1.0);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("curves.json");
    std::fs::write(&path, r#"{"curves": [{"degree": 1.0, "control": [[0, 0, 0], {"face": 0.0, "bary": [0, 1, 0]}]}]}"#)
        .unwrap();
    assert!(bsurf_io::read_curves(&path, &model).unwrap().curves[0].is_ok());
}

#[test]
fn a_ring_that_slips_over_a_rim_gets_a_warning() {
    let profile = [(0.0, 0.0), (40.0, 0.0), (40.0, 90.0), (38.0, 90.0), (38.0, 2.0), (0.0, 2.0)];
    let at = |step: u32, (radius, z): (f64, f64)| {
        (glam::DVec2::from_angle(f64::from(step) * std::f64::consts::PI / 32.0) * radius).extend(z)
    };
    let positions = (0..64).flat_map(|step| profile.map(|own| at(step, own)));
    let quad = |step: u32, row: u32| [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(on, up)| (step + on) % 64 * 6 + row + up);
    let quads = (0..64).flat_map(|step| (0..5).map(move |row| quad(step, row)));
    let cup =
        Model::from(bsurf::Surface::new(positions, quads.flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]])).unwrap());
    let folder = tempfile::tempdir().unwrap();
    for (z, count) in [(89.0, 1), (45.0, 0)] {
        let control = [0, 16, 32, 48].map(|step| at(step, (40.0, z)).to_array());
        let path = folder.path().join("ring.json");
        std::fs::write(&path, json!({"curves": [{"kind": "through", "closed": true, "control": control}]}).to_string())
            .unwrap();
        assert_eq!(bsurf_io::read_curves(&path, &cup).unwrap().warnings.len(), count);
    }
}

#[test]
fn a_read_only_file_stays_and_stale_pieces_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let model = load("a.obj", models::box_as_obj(PART)).unwrap();
    let pieces = marked(&model, [10.0, 10.0, 20.0], 4.0).cut_with(model.surface(), &Cutting::default()).unwrap().pieces;
    let [path, first, second, third] = ["p.stl", "p-1.stl", "p-2.stl", "p-3.stl"].map(|name| folder.path().join(name));
    std::fs::write(&third, "old").unwrap();
    assert!(write_pieces(&path, &model, &pieces).unwrap().warnings[0].contains("p-3.stl"));
    std::fs::write(&first, "old").unwrap();
    let mut permissions = std::fs::metadata(&second).unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&second, permissions).unwrap();
    assert_fails(write_pieces(&path, &model, &pieces), &["p-2.stl", "read-only"]);
    assert_eq!(std::fs::read(&first).unwrap(), b"old");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 3);
}
