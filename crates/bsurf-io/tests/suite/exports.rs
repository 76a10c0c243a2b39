use bsurf::{Anchor, Color, Drawing, Fill, FillRule, Shape, Spline, Stroke, Style, Traced, shapes};
use bsurf_io::{Content, ExportOptions, Model, export, render_png};

use crate::{assert_fails, load, samples};

const RED: Color = Color([255, 0, 0, 255]);

fn traced(model: &Model, name: &str, points: &[[f64; 3]], filled: bool) -> Traced {
    let style = Style::new(
        Some(Stroke::new(RED, 0.05)),
        filled.then_some(Fill::new(Color([0, 0, 255, 255]), FillRule::NonZero)),
    );
    let mut drawing = Drawing::default();
    drawing.add_shape(Shape::new(
        name,
        style,
        [Spline::new(points.iter().map(|&p| Anchor::corner(model.surface().nearest(p))), filled)],
    ));
    Traced::new(model.surface(), &drawing)
}

fn exported(model: &Model, traced: &Traced, name: &str, options: &ExportOptions) -> bsurf_io::Result<Vec<u8>> {
    let folder = tempfile::tempdir().unwrap();
    export(folder.path().join(name), model, Content::Drawing(traced), options)?;
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    Ok(std::fs::read(folder.path().join(name)).unwrap())
}

fn text(model: &Model, traced: &Traced, name: &str) -> String {
    String::from_utf8(exported(model, traced, name, &ExportOptions::default()).unwrap()).unwrap()
}

#[test]
fn a_tool_path_has_equal_steps_normals_and_tangents() {
    let (model, mut options) = (load("a.obj", samples::OBJ).unwrap(), ExportOptions::default());
    options.spacing = Some(0.5);
    let csv =
        exported(&model, &traced(&model, "a", &[[1.0, 1.0, 0.0], [1.0, 2.0, 0.0]], false), "a.csv", &options).unwrap();
    let rows: Vec<Vec<f64>> = str::from_utf8(&csv)
        .unwrap()
        .lines()
        .skip(1)
        .map(|row| row.split(',').map(|x| x.parse().unwrap()).collect())
        .collect();
    assert_eq!(rows.len(), 3);
    for (row, along) in rows.iter().zip([0.0, 0.5, 1.0]) {
        assert!(
            row.iter()
                .zip([0.0, along, 1.0, 1.0 + along, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0])
                .all(|(a, b)| (a - b).abs() < 1e-12),
            "{row:?}"
        );
    }
}

#[test]
fn uv_curves_break_at_seams() {
    let seamed = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt .5 0\nvt .5 .5\nvt .5 1\nvt 0 1\nvt 0 .5\nf 1/1 2/2 3/3\nf 1/6 3/4 4/5\n";
    let model = load("a.obj", seamed).unwrap();
    let svg = text(&model, &traced(&model, "a", &[[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], false), "a.svg");
    assert!(svg.contains("M512.000 1024.000L256.000 768.000M256.000 256.000L0.000 0.000"), "{svg}");
    let bare = Model::from(shapes::plane(1).surface().unwrap());
    assert_fails(exported(&bare, &Traced::default(), "a.svg", &ExportOptions::default()), &["no texture coordinates"]);
}

#[test]
fn names_stay_text() {
    let (model, name) = (load("a.obj", samples::OBJ).unwrap(), "a\nf 1 2 3 #\"</title><b>&");
    let traced = traced(&model, name, &[[1.0, 1.0, 0.0], [1.0, 2.0, 0.0]], false);
    assert!(text(&model, &traced, "a.obj").lines().all(|line| !line.starts_with('f')));
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&text(&model, &traced, "a.json")).unwrap()["curves"][0]["name"],
        name
    );
    let svg = text(&model, &traced, "a.svg");
    assert!(usvg::roxmltree::Document::parse(&svg).unwrap().descendants().all(|node| !node.has_tag_name("b")));
}

#[test]
fn painted_meshes_keep_the_surface_and_tubes_are_closed() {
    let model = Model::from(shapes::sphere(2).surface().unwrap());
    let traced = traced(&model, "a", &[[1.0, 0.0, 0.1], [0.0, 1.0, 0.1], [0.1, 0.0, 1.0]], true);
    let reread = |name| {
        load(name, exported(&model, &traced, name, &ExportOptions::default()).unwrap())
            .unwrap()
            .surface()
            .report()
            .clone()
    };
    for name in ["a.ply", "a.3mf", "a.glb"] {
        assert!((reread(name).area / model.surface().report().area - 1.0).abs() < 1e-6, "{name}");
    }
    assert!(reread("a.stl").is_watertight());
}

#[test]
fn pictures_show_curves_and_fills_and_hide_those_behind() {
    let model = Model::from(shapes::sphere(3).surface().unwrap());
    let traced = traced(&model, "a", &[[-0.4, -0.3, -1.0], [0.4, -0.3, -1.0], [0.0, 0.5, -1.0]], true);
    let painted = |view| {
        let mut options = ExportOptions::default();
        (options.pixels, options.view) = (Some([160, 120]), view);
        let png = render_png(&model, Content::Drawing(&traced), &options).unwrap();
        let mut pixels = vec![0; 160 * 120 * 3];
        png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap().next_frame(&mut pixels).unwrap();
        [0, 2].map(|channel| pixels.chunks(3).filter(|pixel| pixel[channel] > 150 && pixel[1] < 80).count())
    };
    assert!(painted(None).iter().all(|&count| count > 100));
    assert_eq!(painted(Some(bsurf::DVec3::Z)), [0, 0]);
}

#[test]
fn a_failed_export_leaves_the_old_file_and_the_mesh_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let [mesh, output] = ["a.obj", "a.csv"].map(|name| folder.path().join(name));
    [&mesh, &output].iter().for_each(|path| std::fs::write(path, samples::OBJ).unwrap());
    let (model, mut options) = (Model::load(&mesh).unwrap(), ExportOptions::default());
    let traced = traced(&model, "a", &[[1.0, 1.0, 0.0], [1.0, 2.0, 0.0]], false);
    options.spacing = Some(1e-30);
    assert_fails(export(&output, &model, Content::Drawing(&traced), &options), &["a.csv", "limit"]);
    assert_fails(export(&mesh, &model, Content::Drawing(&traced), &options), &["input mesh"]);
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
    assert!([mesh, output].iter().all(|path| std::fs::read_to_string(path).unwrap() == samples::OBJ));
}
