//! A slicer's project means the same to that slicer afterwards, and its paint goes both ways.

use std::path::PathBuf;

use bsurf::{Color, DVec3, Drawing, Fallback, Traced, TriangleMesh};
use bsurf_io::job::{self, Make};
use bsurf_io::{Brush, Content, ExportOptions, Model, Written};
use serde_json::{Value, json};

use crate::meaning::{marked, part_of};
use crate::models::{self, PART, Parts, boxes, zipped};
use crate::{assert_fails, codes, load};

const MODEL: &str = "3D/3dmodel.model";
const CONFIG: &str = "Metadata/Slic3r_PE_model.config";
const FRONT: [f64; 3] = [10.0, 0.0, 10.0];

struct Output {
    path: PathBuf,
    written: Written,
    _folder: tempfile::TempDir,
}

impl Output {
    fn of(name: &str, write: impl FnOnce(&PathBuf) -> Written) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        Self { written: write(&path), path, _folder: folder }
    }

    fn part(&self, name: &str) -> String {
        part_of(&self.path, name)
    }

    fn volume(&self) -> f64 {
        let model = Model::load(&self.path).unwrap();
        assert!(model.surface().report().is_watertight());
        TriangleMesh {
            positions: model.surface().vertices().collect(),
            triangles: model.surface().triangles().collect(),
        }
        .volume()
    }
}

fn embossed(name: &str, model: &Model, traced: &Traced, height: f64, parts: bool) -> Output {
    let mut make = Make::default();
    make.fallback = Some(Fallback::Emboss);
    make.height = Some(height);
    make.emboss.parts = Some(parts);
    let made = make.run(model, traced).unwrap();
    Output::of(name, |path| make.write(path, model, (traced, &made), &ExportOptions::default()).unwrap())
}

pub fn colored(model: &Model, color: &str) -> Traced {
    let mut drawing = marked(model, FRONT, 4.0).drawing().clone();
    drawing.shape_mut(0).unwrap().style.fill.as_mut().unwrap().color = color.parse::<Color>().unwrap();
    Traced::new(model.surface(), &drawing)
}

fn with(mut parts: Parts, more: &[(&'static str, &str)]) -> Model {
    parts.retain(|(name, _)| more.iter().all(|own| own.0 != *name));
    parts.extend(more.iter().map(|&(name, text)| (name, text.into())));
    load("in.3mf", zipped(&parts)).unwrap()
}

/// Three copies of a cube at x = 0, 100 and 200, the last one mirrored, and another cube at x = 300.
fn row(more: &[(&'static str, &str)]) -> Model {
    let cube = boxes(&[PART], |_| "");
    let copy = |id: u32| format!(r#"<object id="{id}"><components><component objectid="1"/></components></object>"#);
    let places = [(1, 1, 0), (2, 1, 100), (3, -1, 220), (4, 1, 300)];
    let items =
        places.map(|(id, flip, x)| format!(r#"<item objectid="{id}" transform="{flip} 0 0 0 1 0 0 0 1 {x} 0 0"/>"#));
    let model = format!(
        r#"<model xmlns:q="urn:q"><metadata name="License">BY &amp; SA</metadata><metadata name="q:mark">1</metadata><resources>
        <object id="1">{cube}</object>{}{}<object id="4">{cube}</object></resources><build>{}</build></model>"#,
        copy(2),
        copy(3),
        items.concat()
    );
    with(vec![(MODEL, model.into()), (CONFIG, "<config/>".into())], more)
}

#[test]
fn settings_by_height_follow_their_objects_when_a_copy_becomes_an_object() {
    const RANGES: &str = "Metadata/Prusa_Slicer_layer_config_ranges.xml";
    const PROFILES: &str = "Metadata/Slic3r_PE_layer_heights_profile.txt";
    let model = row(&[
        (
            RANGES,
            r#"<objects><object id="2"><range min_z="1" max_z="3"><option opt_key="a">7</option></range></object></objects>"#,
        ),
        (PROFILES, "object_id=1|0;0.2;20;0.1\n"),
    ]);
    for (x, name) in [(110.0, "a copy"), (210.0, "a mirrored copy")] {
        let output = embossed("out.3mf", &model, &marked(&model, [x, 10.0, 20.0], 4.0), 1.0, false);
        assert!((output.volume() - 32016.0).abs() < 1e-3, "{name}");
        assert!(output.part(CONFIG).contains(r#"instances_count="2""#));
        assert!(
            output.part(RANGES).contains(r#"<object id="3"><range min_z="1" max_z="3"><option opt_key="a">7</option>"#)
        );
        // The one that is now taller needs a profile that reaches its top.
        let profiles = output.part(PROFILES);
        assert!(
            profiles.contains("object_id=1|0;0.2;20;0.1;21;0.1\n") && profiles.contains("object_id=2|0;0.2;20;0.1\n"),
            "{profiles}"
        );
        let bounds = Model::load(&output.path).unwrap().surface().bounds();
        assert_eq!(bounds, [DVec3::ZERO, DVec3::new(320.0, 20.0, 21.0)]);
    }
}

#[test]
fn drain_holes_stay_where_they_are_when_a_part_moves_their_origin() {
    const HOLES: &str = "Metadata/Slic3r_PE_sla_drain_holes.txt";
    let model = row(&[(HOLES, "drain_holes_format_version=1\nobject_id=2|10 0 0 -1 0 0 1.5 7\n")]);
    let output = embossed("out.3mf", &model, &marked(&model, [310.0, 10.0, 20.0], 4.0), -1.0, true);
    assert_eq!(output.part(HOLES), "drain_holes_format_version=1\nobject_id=2|20 10 10 -1 0 0 1.5 7\n");
}

#[test]
fn credits_attachments_and_the_thumbnail_are_passed_on_and_stale_gcode_is_not() {
    let relations = r#"<Relationships><Relationship Target="/Metadata/t.png" Type="urn:thumbnail"/></Relationships>"#;
    let files = [("Auxiliaries/Guide/signature.pdf", "read me"), ("Metadata/t.png", "picture")];
    let model = row(&[files[0], files[1], ("_rels/.rels", relations), ("Metadata/plate_1.gcode", "G28")]);
    let output = embossed("out.3mf", &model, &marked(&model, FRONT, 4.0), 1.0, false);
    files.iter().for_each(|(name, text)| assert_eq!(output.part(name), *text));
    assert!(output.part("_rels/.rels").contains(r#"Target="/Metadata/t.png" Type="urn:thumbnail""#));
    assert!(output.part("[Content_Types].xml").contains(r#"Extension="pdf""#));
    assert!(["BY &amp; SA", r#"xmlns:q="urn:q""#].iter().all(|own| output.part(MODEL).contains(own)));
    assert!(output.written.warnings[0].contains("G-code"));

    let sliced = vec![models::model("", "", &[]), ("Metadata/plate_1.gcode", "G28".into())];
    assert_fails(load("plate.gcode.3mf", zipped(&sliced)), &["plate.gcode.3mf", "sliced"]);
}

#[test]
fn text_stays_editable_until_it_is_drawn_on() {
    let text = r#"<slic3rpe:text text="I &amp; I"/>"#;
    let config = format!(
        r#"<config><object id="1"><volume firstid="0" lastid="11"/><volume firstid="12" lastid="23">{text}</volume></object></config>"#
    );
    let mesh = boxes(&[PART, [[0.1, 0.1, 19.0], [10.0, 10.0, 23.0]]], |_| "");
    let model =
        with(vec![models::model("", &format!(r#"<object id="1">{mesh}</object>"#), &[1])], &[(CONFIG, &config)]);
    let beside = embossed("out.3mf", &model, &marked(&model, FRONT, 4.0), -1.0, true);
    assert!(beside.part(CONFIG).contains(text) && beside.written.warnings.is_empty());
    let on_it = embossed("out.3mf", &model, &marked(&model, [5.0, 5.0, 23.0], 4.0), -1.0, false);
    assert!(!on_it.part(CONFIG).contains(text) && on_it.written.warnings[0].contains("edit its text"));
}

#[test]
fn an_open_mesh_is_a_model() {
    let model = load("open.obj", models::box_as_obj(PART).trim_end().rsplit_once('\n').unwrap().0).unwrap();
    let output = embossed("out.3mf", &model, &marked(&model, FRONT, 4.0), 1.0, false);
    assert!(output.part(MODEL).contains(r#"type="model""#) && !output.part(MODEL).contains("surface"));
    // The object's own colour is the first, as Bambu Studio takes that index for its filament.
    assert!(output.part(MODEL).contains(r#"pindex="0""#));
}

#[test]
fn a_loaded_colour_has_its_filament_and_a_new_one_joins_bambus_lists() {
    const SETTINGS: &str = "Metadata/project_settings.config";
    let settings = json!({
        "filament_colour": ["#FFFFFF", "#00FF00"], "nozzle_temperature": ["200", "201", "250"],
        "filament_self_index": ["1", "1", "2"], "filament_type": ["PLA", "PETG"], "machine_max_speed_x": ["500", "200"],
        "flush_volumes_matrix": ["0", "300", "400", "0"], "inherits_group": ["process", "a", "b", "printer"],
    });
    let model = with(models::bambu_project(), &[(SETTINGS, &settings.to_string())]);
    let loaded = embossed("out.3mf", &model, &colored(&model, "#ffffff"), -1.0, true);
    assert_eq!((loaded.written.filaments[0].0, loaded.part(SETTINGS)), (1, settings.to_string()));

    let new = embossed("out.3mf", &model, &colored(&model, "#0000ff"), -1.0, true);
    let due = json!({
        "filament_colour": ["#FFFFFF", "#00FF00", "#0000FF"], "nozzle_temperature": ["200", "201", "250", "250"],
        "filament_self_index": ["1", "1", "2", "3"], "filament_type": ["PLA", "PETG", "PETG"], "machine_max_speed_x": ["500", "200"],
        "flush_volumes_matrix": ["0", "300", "400", "400", "0", "400", "400", "400", "0"],
        "inherits_group": ["process", "a", "b", "b", "printer"],
    });
    assert_eq!((new.written.filaments[0].0, serde_json::from_str::<Value>(&new.part(SETTINGS)).unwrap()), (3, due));
}

#[test]
fn prusas_printer_gets_no_more_filaments_than_it_has() {
    for (colors, due) in [("#FFFFFF;#FF0000;#0000FF", 3), ("#FFFFFF;#FF0000;#0000FF;#00FF00", 4)] {
        let model =
            with(models::prusa_project(), &[("Metadata/Slic3r_PE.config", &format!("; filament_colour = {colors}\n"))]);
        let written = embossed("out.3mf", &model, &colored(&model, "#000080"), -1.0, true).written;
        assert_eq!((written.filaments[0].0, codes(&written.typed_warnings)), (due, vec!["filament-stands-in"]));
    }
}

#[test]
fn negative_volumes_are_subtracted_unless_the_output_is_a_project() {
    // Through a face, flush with one, and inside.
    for (hole, taken) in [([-5.0, 5.0], 80.0), ([0.0, 5.0], 80.0), ([2.0, 5.0], 48.0), ([0.0, 20.0], 320.0)] {
        let mesh = boxes(&[PART, [[8.0, 8.0, hole[0]], [12.0, 12.0, hole[1]]]], |_| "");
        let mut parts = models::prusa_project();
        parts[0] = models::model("", &format!(r#"<object id="1">{mesh}</object>"#), &[1]);
        let model = with(parts, &[]);
        for (name, due) in [("out.stl", 8016.0 - taken), ("out.obj", 8016.0 - taken), ("out.3mf", 8016.0)] {
            let volume = embossed(name, &model, &marked(&model, FRONT, 4.0), 1.0, false).volume();
            assert!((volume - due).abs() < 0.05, "{hole:?} {name}: {volume}");
        }
    }
}

#[test]
fn art_becomes_each_brush_and_no_colour() {
    let model = load("cube.obj", models::box_as_obj(PART)).unwrap();
    let brushes = [
        (Brush::Seam, r#" slic3rpe:custom_seam="4" paint_seam="4""#),
        (Brush::NoSupport, r#" slic3rpe:custom_supports="8" paint_supports="8""#),
        (Brush::Fuzzy, r#" slic3rpe:fuzzy_skin="4" paint_fuzzy_skin="4""#),
    ];
    let traced = marked(&model, FRONT, 4.0);
    for (brush, attributes) in brushes {
        let mut options = ExportOptions::default();
        options.paint = Some(brush);
        let xml = Output::of("out.3mf", |path| job::export(path, &model, Content::Drawing(&traced), &options).unwrap())
            .part(MODEL);
        assert!(xml.contains(attributes) && !xml.contains("mmu_segmentation") && !xml.contains("colorgroup"));
        assert_fails(job::export("out.glb", &model, Content::Drawing(&traced), &options), &["out.glb", "3MF"]);
    }
}

#[test]
fn paint_becomes_shapes_of_its_area_that_stand_for_it() {
    // A quarter of a triangle of 200 has filament 2 and another quarter filament 3.
    let model = with(models::prusa_project(), &[]);
    let mut drawing = Drawing::default();
    assert_eq!(job::paint_as_shapes(&model, &mut drawing).unwrap(), []);
    let traced = Traced::new(model.surface(), &drawing);
    let fills = traced.fills(model.surface()).unwrap();
    assert!((0..2).all(|shape| (fills.area(shape) - 50.0).abs() < 1e-9));
    let output = embossed("out.3mf", &model, &traced, 1.0, true);
    assert_eq!(output.written.filaments.iter().map(|own| own.0).collect::<Vec<_>>(), [2, 3]);
    assert!(!Model::load(&output.path).unwrap().has_color_paint() && output.part(MODEL).contains("custom_supports"));

    // All but the top is painted, which is most of the cube.
    let mesh = boxes(&[PART], |index| if index / 2 == 1 { "" } else { r#"paint_color="8""# });
    let model = with(vec![models::model("", &format!(r#"<object id="1">{mesh}</object>"#), &[1])], &[]);
    let mut drawing = Drawing::default();
    job::paint_as_shapes(&model, &mut drawing).unwrap();
    let stored = bsurf_io::drawing_to_text(model.surface(), &drawing).unwrap();
    let drawing = bsurf_io::drawing_from_text(model.surface(), &stored).unwrap();
    assert!((Traced::new(model.surface(), &drawing).fills(model.surface()).unwrap().area(0) - 2000.0).abs() < 1e-9);
}
