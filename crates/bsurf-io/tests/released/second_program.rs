//! A program written against the second release, which uses the types that were new in it.
//! `tools/interface` holds every signature; this holds what they do.

use bsurf::{
    Align, Cap, Crease, Cut, Cutting, DVec3, Dashes, DistanceField, Distortion, Emboss, FlatPattern, Flattening, Hatch,
    Join, Making, Map, Operation, Part, Pattern, Piece, Place, Placement, Relief, ReliefRule, SplineRef, Symmetry,
    Text, Traced, Transform,
};
use bsurf_io::{Model, Printing, Slicer, SvgOptions, Unit, White, Written};

const TOP: DVec3 = DVec3::new(-18.0, 0.0, 6.0);

fn plate() -> Model {
    Model::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/version-2/plate.obj")).unwrap()
}

/// A square of 10 on the plate.
fn square(model: &Model) -> bsurf::Drawing {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("square.svg");
    std::fs::write(&file, r#"<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0h9v9h-9z"/></svg>"#).unwrap();
    let mut options = SvgOptions::default();
    options.white = White::Ink;
    let mut placement = Placement::default();
    placement.centre = Some(TOP);
    placement.up = Some(DVec3::Y);
    placement.size = Some(10.0);
    placement.map = Map::Relaxed;
    let placed = options.read(&file).unwrap().art.place(model.surface(), placement).unwrap();
    let distortion: Distortion = placed.distortion;
    assert!(distortion.warnings().is_empty() && distortion.clipped == 0.0);
    placed.drawing
}

#[track_caller]
fn assert_near(found: f64, due: f64) {
    assert!((found / due - 1.0).abs() < 0.005, "{found} is not {due}");
}

#[test]
fn it_embosses_inlays_and_cuts() {
    let model = plate();
    let (surface, mut drawing) = (model.surface(), square(&model));
    drawing.map_reliefs(ReliefRule::All(Relief::Share(0.5))).unwrap();
    let traced = Traced::new(surface, &drawing);

    let mut making = Making::default();
    making.parts = true;
    making.clearance = 0.5;
    let options: Emboss = making.emboss(-2.0);
    let (copy, again) = (options, options);
    assert_eq!(copy, again);
    let embossed = traced.emboss_with(surface, &options).unwrap();
    let [Part { mesh, sources, .. }] = &embossed.parts[..] else { panic!("one colour") };
    assert_near(mesh.volume(), 81.0);
    assert!(sources.face(0).is_some());

    let folder = tempfile::tempdir().unwrap();
    let mut printing = Printing::of(&making).unwrap();
    printing.slicer = Some(Slicer::Bambu);
    let written: Written = bsurf_io::write_embossed(folder.path().join("a.3mf"), &model, &embossed, printing).unwrap();
    assert_eq!(written.files.len(), 1);

    let mut cutting = Cutting::default();
    cutting.keep = vec![surface.nearest(TOP)];
    cutting.thicken = Some(2.0);
    let Cut { pieces, .. } = traced.cut_with(surface, &cutting).unwrap();
    let [Piece { mesh, .. }] = &pieces[..] else { panic!("one piece") };
    assert_near(mesh.volume(), 200.0);
    assert_eq!(bsurf_io::write_pieces(folder.path().join("a.stl"), &model, &pieces).unwrap().files.len(), 1);
}

#[test]
fn it_derives_and_measures_shapes() {
    let model = plate();
    let (surface, mut drawing) = (model.surface(), square(&model));
    let border = Traced::new(surface, &drawing).path(SplineRef { shape: 0, spline: 0 }).unwrap();
    assert_near(DistanceField::signed(surface, &[border], 9.0).unwrap().at(surface.nearest(TOP)), -5.0);

    drawing.append(&square(&model));
    drawing.offset(surface, &[1], -1.0).unwrap();
    drawing.combine(surface, &[0, 1], Operation::Difference).unwrap();
    assert_near(Traced::new(surface, &drawing).fills(surface).unwrap().area(0), 36.0);

    let mut drawing = square(&model);
    let pattern: FlatPattern = Traced::new(surface, &drawing).flatten(surface, &Flattening::default()).unwrap();
    assert!(pattern.pieces.len() == 1 && pattern.pieces[0].stretch < 1e-6);
    let mut hatch = Hatch::new(2.0);
    hatch.pattern = Pattern::Contour;
    let passes = drawing.hatch(surface, &[0], &hatch).unwrap();
    assert!(drawing.shape(passes).unwrap().splines.len() >= 2);
}

#[test]
fn it_builds_options() {
    let mut text = Text::new("Hi");
    text.align = Align::Left;
    assert!(bsurf_io::typeset(&text).unwrap().art.text().is_some());
    assert_eq!(Symmetry::new(TOP, None, 3).unwrap().sectors, 3);
    assert_eq!(Dashes::new(&[2.0, 1.0], 0.0).unwrap().lengths(), [2.0, 1.0]);
    assert_eq!(("butt".parse(), "miter".parse()), (Ok(Cap::Butt), Ok(Join::Miter)));
    assert_ne!(Transform::default().moved_over(Place::Position(TOP)), Transform::default());
    assert_ne!(Crease::Ridge, Crease::Valley);
    assert!("mm".parse::<Unit>().is_ok());
}
