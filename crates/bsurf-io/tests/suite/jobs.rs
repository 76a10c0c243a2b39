//! What the jobs settle: sizes, pages, and given options beside stored ones.

use bsurf::{Code, DVec3, Depth, Drawing, Edge, Fallback, Relief, Role, Sizing, Text, Traced, shapes};
use bsurf_io::job::{self, Make};
use bsurf_io::{Imported, Model, drawing_from_text, drawing_to_text, parse_svg, text_art};

use crate::{assert_fails, codes, extent, plate, wrap_at};

fn model() -> Model {
    plate().surface().unwrap().into()
}

fn svg(attributes: &str, body: &str) -> Imported {
    parse_svg(&format!(r#"<svg xmlns="http://www.w3.org/2000/svg" {attributes}>{body}</svg>"#), "art").unwrap()
}

fn square() -> Imported {
    svg(r#"viewBox="0 0 10 10""#, r#"<rect width="10" height="10"/>"#)
}

fn size(model: &Model, drawing: &Drawing, shape: usize) -> DVec3 {
    let [low, high] = extent(model, drawing, shape);
    high - low
}

fn reopened(model: &Model, drawing: &Drawing) -> Drawing {
    drawing_from_text(model.surface(), &drawing_to_text(model.surface(), drawing).unwrap()).unwrap()
}

#[test]
fn text_shrinks_to_its_width_and_grows_back_also_after_saving() {
    let (model, mut drawing, mut wrap) = (model(), Drawing::default(), wrap_at(0.0, 0.0));
    wrap.placement.letter_height = Some(10.0);
    wrap.placement.max_width = Some(40.0);
    wrap.run(&model, &mut drawing, &text_art("HELEN ELLEN", None).unwrap()).unwrap();
    assert!((size(&model, &drawing, 0).x - 40.0).abs() < 1e-6);
    let mut retype = |string: &str, change: fn(&mut Sizing)| {
        let mut sizing = Sizing::default();
        change(&mut sizing);
        drawing = reopened(&model, &drawing);
        job::retype(&model, &mut drawing, 0, &Text::new(string), sizing).unwrap();
        size(&model, &drawing, 0)
    };
    assert!((retype("HE", |_| {}).y - 10.0).abs() < 1e-6);
    assert!((retype("HEEL HEEL", |own| own.max_width = Some(30.0)).x - 30.0).abs() < 1e-6);
    assert!((retype("HE", |own| own.size = Some(12.0)).x - 12.0).abs() < 1e-6);
    assert!((retype("HEEL HEEL", |own| own.letter_height = Some(9.0)).x - 30.0).abs() < 1e-6);
    assert!((retype("HEEL HEEL", |own| own.max_width = Some(f64::INFINITY)).y - 9.0).abs() < 1e-6);
}

#[test]
fn spread_copies_keep_their_size_and_one_is_at_the_place() {
    let model = Model::from(shapes::cylinder(360).surface().unwrap());
    let middle = model.surface().bounds()[0].midpoint(model.surface().bounds()[1]);
    let at = model.surface().position(model.surface().nearest(middle + DVec3::X * 10.0));
    for count in [2, 5] {
        let (mut drawing, mut wrap) = (Drawing::default(), job::Wrap::default());
        wrap.placement.centre = Some(at);
        wrap.placement.around = Some(DVec3::Z);
        wrap.placement.repeat = Some(count);
        wrap.placement.size = Some(0.1);
        wrap.placement.spread = true;
        wrap.run(&model, &mut drawing, &square()).unwrap();
        for shape in 0..count as usize {
            let [low, high] = extent(&model, &drawing, shape);
            let turns = (low.midpoint(high) - middle).truncate().to_angle() / std::f64::consts::TAU * f64::from(count);
            let steps = turns - (shape as f64 - f64::from(count / 2));
            assert!((steps / f64::from(count) - (steps / f64::from(count)).round()).abs() < 1e-3, "{turns}");
            assert!((high.z - low.z - 0.1).abs() < 1e-4);
        }
        wrap.placement.repeat = Some(500);
        assert_fails(wrap.run(&model, &mut drawing, &square()), &["500 copies", "room for"]);
    }
}

#[test]
fn files_of_one_page_stay_in_register() {
    let (model, mut drawing, mut wrap) = (model(), Drawing::default(), wrap_at(0.0, 0.0));
    wrap.by_page = true;
    wrap.placement.size = Some(30.0);
    for (shape, (x, left)) in [(0, -15.0), (50, 10.0)].into_iter().enumerate() {
        let art = svg(r#"viewBox="0 0 60 40""#, &format!(r#"<rect x="{x}" width="10" height="10"/>"#));
        wrap.run(&model, &mut drawing, &art).unwrap();
        assert!(extent(&model, &drawing, shape)[0].distance(DVec3::new(left, 5.0, 0.0)) < 1e-6);
    }
    assert_fails(wrap.run(&model, &mut drawing, &text_art("A", None).unwrap()), &["no page"]);
}

#[test]
fn only_an_illustrator_file_with_no_stated_size_is_unsure_of_it() {
    let signed = r#"<!-- Generator: Adobe Illustrator 27.0.0 --><rect width="72" height="72"/>"#;
    let cases = [
        ("", signed, None, 19.05, &["unsure-size"][..]),
        ("", signed, Some(72.0), 25.4, &[]),
        (r#"width="1in" height="1in""#, signed, None, 25.4, &[]),
        (r#"width="1in" height="1in""#, signed, Some(72.0), 25.4, &["ignored"]),
        ("", r#"<rect width="72" height="72"/>"#, None, 19.05, &[]),
    ];
    for (stated, body, dpi, due, warnings) in cases {
        let mut wrap = wrap_at(0.0, 0.0);
        wrap.placement.true_size = true;
        wrap.dpi = dpi;
        let art = svg(&format!(r#"viewBox="0 0 72 72" {stated}"#), body);
        let wrapped = wrap.run(&model(), &mut Drawing::default(), &art).unwrap();
        assert!((wrapped.size - due).abs() < 1e-4, "{}", wrapped.size);
        assert_eq!(codes(&wrapped.warnings), warnings);
    }
}

#[test]
fn a_new_height_warns_only_if_it_changes_earlier_art() {
    let (model, mut drawing) = (model(), Drawing::default());
    let mut add = |height: Option<f64>, role: Option<Role>| {
        let mut wrap = wrap_at(0.0, 0.0);
        wrap.height = height;
        wrap.role = role;
        wrap.run(&model, &mut drawing, &square()).unwrap().warnings
    };
    assert_eq!(add(Some(2.0), Some(Role::Pierce)), []);
    assert_eq!(add(Some(-0.3), None), []);
    assert_eq!(add(Some(-0.3), None), []);
    let warnings = add(Some(0.4), None);
    assert_eq!((warnings[0].code, warnings[0].shape), (Code::HeightChanged, Some(1)));
    assert!(warnings[0].message.contains("--raise"));
}

#[test]
fn given_options_replace_the_stored_ones_that_they_should() {
    let (model, mut drawing, mut wrap) = (model(), Drawing::default(), wrap_at(0.0, 0.0));
    wrap.placement.size = Some(10.0);
    wrap.height = Some(1.0);
    wrap.run(&model, &mut drawing, &square()).unwrap();
    let bevelled = (100.0 + 80.0 + 64.0) / 3.0;
    type Case = (fn(&mut Drawing), fn(&mut Make), [f64; 2], &'static [&'static str]);
    let cases: [Case; 8] = [
        (|own| own.making.bevel = 1.0, |_| {}, [bevelled, 0.0], &[]),
        (|own| own.making.bevel = 1.0, |own| own.emboss.parts = Some(true), [0.0, bevelled], &[]),
        (|own| own.making.bevel = 1.0, |own| own.plain = true, [100.0, 0.0], &[]),
        (|own| own.making.bevel = 3.0, |_| {}, [bevelled, 0.0], &["edge-reduced"]),
        (|own| own.making.parts = true, |own| own.emboss.bevel = Some(1.0), [bevelled, 0.0], &[]),
        (|own| own.making.through = true, |own| own.height = Some(-2.0), [-200.0, 0.0], &[]),
        (
            |own| {
                (own.making.parts, own.making.clearance) = (true, 0.5);
                own.shape_mut(0).unwrap().style.relief = Relief::Share(-1.0);
            },
            |_| {},
            [-100.0, 81.0],
            &[],
        ),
        (
            |own| own.shape_mut(0).unwrap().role = Some(Role::Engrave(Depth::new(0.3, Edge::Square))),
            |own| own.height = Some(4.0),
            [-30.0, 0.0],
            &[],
        ),
    ];
    for (number, (store, give, due, warnings)) in cases.into_iter().enumerate() {
        let (mut drawing, mut options) = (drawing.clone(), Make::default());
        store(&mut drawing);
        give(&mut options);
        let made = options.run(&model, &Traced::new(model.surface(), &reopened(&model, &drawing))).unwrap();
        let found = [made.pieces[0].mesh.volume() - 48_000.0, made.parts.iter().map(|own| own.mesh.volume()).sum()];
        assert!((0..2).all(|solid| (found[solid] - due[solid]).abs() < 0.1), "case {number}: {found:?}");
        assert_eq!(codes(&made.warnings), warnings);
    }
}

#[test]
fn with_no_role_and_no_height_the_error_says_what_to_give() {
    let (model, mut drawing, mut options) = (model(), Drawing::default(), Make::default());
    wrap_at(0.0, 0.0).run(&model, &mut drawing, &square()).unwrap();
    let traced = Traced::new(model.surface(), &drawing);
    assert_fails(options.run(&model, &traced), &["nothing to make", "--raise"]);
    options.fallback = Some(Fallback::Emboss);
    assert_fails(options.run(&model, &traced), &["give a height"]);
}

#[test]
fn the_manual_lists_every_code() {
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/warnings.md")).unwrap();
    for code in Code::ALL {
        assert!(manual.contains(&format!("| `{}` | {} |", code.name(), code.severity())), "{code:?}");
    }
}
