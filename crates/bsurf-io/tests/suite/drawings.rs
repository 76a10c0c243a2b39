use std::path::Path;

use bsurf::{
    Anchor, Color, DVec3, Drawing, Fill, FillRule, Refine, Scheme, Shape, Spline, Stroke, Style, TriangleMesh, shapes,
};
use bsurf_io::{DrawingFile, Model, save_drawing};
use proptest::prelude::*;

use crate::{assert_fails, samples, seeded};

fn write_mesh(path: &Path, mesh: TriangleMesh) -> Model {
    bsurf_io::write_meshes(path, &mesh.clone().surface().unwrap().into(), &[mesh]).unwrap();
    Model::load(path).unwrap()
}

fn open(path: &Path) -> bsurf_io::Result<(Model, Drawing, Option<String>)> {
    let file = DrawingFile::read(path)?;
    let model = file.load_model()?;
    file.attach(&model).map(|(drawing, notice)| (model, drawing, notice))
}

fn random_drawing(model: &Model, seed: u64, name: &str) -> Drawing {
    let (mut random, mut drawing) = (fastrand::Rng::with_seed(seed), Drawing::default());
    drawing.scheme = random.choice([Scheme::Rdc, Scheme::Olr]).unwrap();
    drawing.refine =
        [Refine::Levels(3), Refine::MaxLength(random.f64()), Refine::Angle(0.01 + random.f64())][random.usize(0..3)];
    for _ in 0..3 {
        let mut color = || Color([(); 4].map(|()| random.u8(250..)));
        let (stroke, fill) = (Stroke::new(color(), 0.1 / 3.0), Fill::new(color(), FillRule::EvenOdd));
        let mut shape =
            Shape::new(name, Style::new(random.bool().then_some(stroke), random.bool().then_some(fill)), []);
        (shape.groups, shape.hidden, shape.locked) =
            (vec![name.into(); random.usize(0..3)], random.bool(), random.bool());
        let mut point = || model.surface().nearest(DVec3::new(random.f64(), random.f64(), random.f64()) * 3.0 - 1.5);
        shape.splines.push(Spline::new(
            [Anchor::new(point(), point(), point(), true), Anchor::corner(point())],
            seed.is_multiple_of(2),
        ));
        drawing.add_shape(shape);
    }
    drawing
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn saving_and_loading_is_lossless(seed: u64, name in ".*", from_file: bool) {
        let (folder, mut mesh) = (tempfile::tempdir().unwrap(), shapes::sphere(1));
        mesh.triangles.iter_mut().step_by(3).for_each(|triangle| triangle.swap(0, 1));
        let model = if from_file { write_mesh(&folder.path().join("ball.stl"), mesh) } else { mesh.surface().unwrap().into() };
        let (drawing, path) = (random_drawing(&model, seed, &name), folder.path().join("a.bsurf"));
        save_drawing(&path, &model, &drawing).unwrap();
        let (_, opened, notice) = open(&path).unwrap();
        prop_assert_eq!((opened, notice), (drawing, None));
    }
}

#[test]
fn a_drawing_moves_with_its_folder_and_survives_remeshing() {
    let root = tempfile::tempdir().unwrap();
    ["old/meshes", "old/drawings"].iter().for_each(|folder| std::fs::create_dir_all(root.path().join(folder)).unwrap());
    let model = write_mesh(&root.path().join("old/meshes/ball.obj"), shapes::sphere(3));
    let drawing = random_drawing(&model, 1, "a");
    save_drawing(root.path().join("old/drawings/a.bsurf"), &model, &drawing).unwrap();
    std::fs::rename(root.path().join("old"), root.path().join("new")).unwrap();
    let (path, mesh) = (root.path().join("new/drawings/a.bsurf"), root.path().join("new/meshes/ball.obj"));
    assert_eq!(open(&path).unwrap().1, drawing);

    write_mesh(&mesh, shapes::sphere(4));
    let (finer, moved, notice) = open(&path).unwrap();
    assert!(notice.unwrap().contains("reattached"));
    let first = |model: &Model, drawing: &Drawing| {
        model.surface().position(drawing.shape(0).unwrap().splines[0].anchors[0].after)
    };
    assert!(first(&finer, &moved).distance(first(&model, &drawing)) < 0.01);

    std::fs::remove_file(mesh).unwrap();
    assert_fails(open(&path), &["a.bsurf", "ball.obj is missing"]);
}

#[test]
fn a_mesh_reached_through_a_folder_that_is_gone_is_still_referred_to() {
    let root = tempfile::tempdir().unwrap();
    write_mesh(&root.path().join("ball.obj"), shapes::sphere(0));
    std::fs::create_dir(root.path().join("gone")).unwrap();
    let model = Model::load(root.path().join("gone/../ball.obj")).unwrap();
    std::fs::remove_dir(root.path().join("gone")).unwrap();
    save_drawing(root.path().join("a.bsurf"), &model, &Drawing::default()).unwrap();
    assert!(std::fs::read_to_string(root.path().join("a.bsurf")).unwrap().contains(r#""path":"ball.obj""#));
}

/// Never change this text: files like it must always open.
const VERSION_1: &str = r##"{"format":"bsurf","version":1,"mesh":{"path":"sheet.obj","hash":"xxh3-128:5ebcb3960642a88387f0fc6c371135b1"},
"scheme":"olr","refine":{"radians":0.25},"shapes":[{"name":"seam","groups":["outer","inner"],"hidden":false,"locked":true,
"stroke":{"color":"#102030","width":0.5},"fill":{"color":"#40506070","rule":"evenodd"},"splines":[{"closed":true,"anchors":[
{"point":{"face":0,"bary":[0.5,0.25,0.25],"position":[1.0,0.75,0.0]},"smooth":false},
{"point":{"face":1,"bary":[0.5,0.0,0.5],"position":[0.0,1.5,0.0]},"after":{"face":1,"bary":[0.0,1.0,0.0],"position":[2.0,3.0,0.0]},"smooth":true}]}]}]}"##;

#[test]
fn version_1_opens_whole_and_a_newer_one_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.bsurf");
    std::fs::write(folder.path().join("sheet.obj"), samples::OBJ).unwrap();
    std::fs::write(&path, VERSION_1).unwrap();
    let (model, drawing, notice) = open(&path).unwrap();
    let shape = drawing.shape(0).unwrap();
    assert_eq!((notice, drawing.scheme, drawing.refine, shape.locked), (None, Scheme::Olr, Refine::Angle(0.25), true));
    assert_eq!(shape.style.fill, Some(Fill::new(Color([0x40, 0x50, 0x60, 0x70]), FillRule::EvenOdd)));
    assert_eq!(model.surface().position(shape.splines[0].anchors[1].after), DVec3::new(2.0, 3.0, 0.0));
    save_drawing(&path, &model, &drawing).unwrap();
    let mut saved: serde_json::Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
    assert!(saved.as_object_mut().unwrap().remove("landmarks").is_some());
    let due = VERSION_1.replace(r#""version":1"#, r#""version":3"#);
    assert_eq!(saved, serde_json::from_str::<serde_json::Value>(&due).unwrap());

    std::fs::write(&path, r#"{"format": "bsurf", "version": 4, "layers": 7}"#).unwrap();
    assert_fails(open(&path), &["a.bsurf", "version 4", "newer"]);
    std::fs::write(&path, &VERSION_1[..300]).unwrap();
    assert_fails(open(&path), &["a.bsurf", "truncated"]);
}

#[test]
fn placed_art_keeps_its_source_and_moves_alike_after_opening() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.bsurf");
    let model = write_mesh(&folder.path().join("vase.ply"), shapes::vase(40));
    let surface = model.surface();
    let word = bsurf_io::text_art("Hi", None).unwrap().art;
    let guide = Spline::through(surface, [-20.0, 0.0, 20.0].map(|x| surface.nearest([x, -30.0, 20.0])), false).unwrap();
    let mut placement = bsurf::Placement::default();
    placement.at = Some(surface.nearest([0.0, -36.0, 42.0]));
    let mut drawing = word.place(surface, placement).unwrap().drawing;
    drawing.append(&word.place_along(surface, &guide, placement).unwrap().drawing);
    placement.around = Some(DVec3::Z);
    placement.repeat = Some(3);
    drawing.append(&word.place(surface, placement).unwrap().drawing);

    save_drawing(&path, &model, &drawing).unwrap();
    let (_, mut opened, _) = open(&path).unwrap();
    assert!(opened.shapes().all(Shape::is_placed));
    for own in [&mut drawing, &mut opened] {
        let change = bsurf::Transform::default().scaled(0.8).mirrored(DVec3::Z);
        own.transform(surface, &[0, 1, 2], placement.at.unwrap(), change).unwrap();
    }
    assert_eq!(opened, drawing);

    let text = std::fs::read_to_string(&path).unwrap();
    for (good, bad, cause) in
        [(r#""layout":2"#, r#""layout":9"#, "no layout 9"), (r#""scale":"#, r#""scale":-"#, "positive")]
    {
        std::fs::write(&path, text.replacen(good, bad, 1)).unwrap();
        assert_fails(open(&path), &["a.bsurf", cause]);
    }
}
