//! What shows is kept, and the part is what was shown.

use bsurf::Role;

use super::*;

fn recovered(desk: &mut Desk) {
    desk.driver = Driver::open(None, &desk.file("other store"));
    desk.driver = Driver::open(None, &desk.file("store"));
    desk.click_label("Recover");
}

#[test]
fn text_is_in_the_drawing_from_its_first_letter() {
    let mut desk = Desk::plate();
    desk.press_keys("tAda");
    assert!((PLATE_VOLUME - desk.shown_volume() - 0.6 * filled_area(&desk)).abs() < 0.01);
    recovered(&mut desk);
    assert_eq!(desk.string(0), "Ada");
}

#[test]
fn an_offset_is_applied_at_once_and_is_one_undo_step() {
    let mut desk = Desk::plate();
    desk.rectangle((10.0, 10.0), (30.0, 20.0));
    desk.click_label("Reshape");
    desk.click_label("Offset");
    desk.overtype("Offset by", "1");
    desk.overtype("Offset by", "-2");
    assert!((PLATE_VOLUME - volume(&desk.export("part.stl")) - 0.6 * 16.0 * 6.0).abs() < 0.1);
    desk.key(CTRL, Key::Z);
    desk.assert_box((10.0, 10.0), (30.0, 20.0), 0.01);
}

#[test]
fn a_correction_is_one_undo_step_and_starts_between_the_letters_that_were_clicked() {
    let mut desk = Desk::plate();
    desk.write((40.0, 30.0), "HH");
    desk.deselect();
    let between = desk.at((40.0, 30.0));
    desk.double_click(between);
    desk.press_keys("sno");
    assert_eq!(desk.string(0), "HsnoH");
    desk.key(CTRL, Key::Z);
    assert_eq!(desk.string(0), "HH");
}

#[test]
fn a_drawing_holds_its_font_and_a_damaged_one_changes_nothing() {
    let mut desk = Desk::plate();
    std::fs::write(desk.file("own.ttf"), dejavu::serif::regular()).unwrap();
    std::fs::write(desk.file("damaged.ttf"), &dejavu::serif::regular()[..40]).unwrap();
    for name in ["own.ttf", "damaged.ttf"] {
        let font = desk.file(name);
        desk.drop_file(font);
    }
    assert!(desk.messages()[0].contains("damaged.ttf"));
    desk.press_keys("Ada");
    let [low, high] = desk.bounds();
    desk.key(CTRL | SHIFT, Key::M);
    let elsewhere = tempfile::tempdir().unwrap();
    std::fs::copy(desk.save_as("whole.bsurf"), elsewhere.path().join("whole.bsurf")).unwrap();

    drop(desk);
    let mut desk = Desk::with(elsewhere, "whole.bsurf");
    desk.key(CTRL, Key::A);
    desk.key(NONE, Key::Enter);
    desk.press_keys("m");
    desk.key(NONE, Key::Backspace);
    assert!(desk.messages().is_empty() && desk.beside("Font")[0].0 == "DejaVu Serif");
    desk.assert_box(low.truncate().into(), high.truncate().into(), 1e-6);
}

#[test]
fn a_model_in_centimetres_is_saved_in_millimetres() {
    let mut desk = Desk::plate();
    desk.rectangle((10.0, 10.0), (30.0, 20.0));
    desk.deselect();
    desk.click_label("cm");
    assert!((volume(&desk.export("part.stl")) / (1000.0 * PLATE_VOLUME - 0.6 * 200.0 * 100.0) - 1.0).abs() < 1e-6);
}

#[test]
fn a_model_with_holes_is_said_to_have_them_on_opening_and_on_saving() {
    let mut desk = pierced();
    assert!(desk.shows("not watertight"));
    desk.rectangle((0.1, 0.1), (0.3, 0.2));
    desk.export("part.stl");
    assert!(desk.messages().iter().any(|message| message.contains("not a sound solid")));
}

#[test]
fn a_negative_depth_is_a_depth_and_a_name_gets_its_extension() {
    let mut desk = Desk::plate();
    desk.rectangle((10.0, 10.0), (30.0, 20.0));
    desk.overtype("Depth", "-0.8");
    assert_eq!(desk.drawing().shape(0).unwrap().role.and_then(Role::depth).unwrap().millimetres, 0.8);
    for name in ["keyring", "tag 0.6mm"] {
        desk.export(name);
        assert!((volume(&desk.file(&format!("{name}.stl"))) - (PLATE_VOLUME - 160.0)).abs() < 0.1);
    }
}

#[test]
fn a_typed_number_goes_to_its_own_shape_when_another_is_clicked() {
    let mut desk = Desk::plate();
    desk.rectangle((10.0, 10.0), (30.0, 20.0));
    desk.rectangle((60.0, 10.0), (80.0, 20.0));
    let field = desk.fields("Depth")[0].1;
    desk.click(field);
    desk.key(CTRL, Key::A);
    desk.type_text("2");
    desk.clicks(&[(20.0, 15.0)]);
    let depths: Vec<f64> =
        desk.drawing().shapes().map(|shape| shape.role.unwrap().depth().unwrap().millimetres).collect();
    assert_eq!((depths, desk.selection().0), (vec![0.6, 2.0], vec![0]));
}

#[test]
fn a_mirrored_shape_is_offset_once_and_an_undone_symmetry_is_gone() {
    let mut desk = Desk::plate();
    desk.key(NONE, Key::Y);
    desk.clicks(&[(50.0, 30.0)]);
    desk.rectangle((10.0, 10.0), (30.0, 20.0));
    desk.click_label("Reshape");
    desk.click_label("Offset");
    desk.pull(&[(20.0, 15.0), (20.0, 25.0), (22.0, 45.0)]);
    assert_eq!(desk.traced().drawing().shape(0).unwrap().splines.len(), 2);
    (0..4).for_each(|_| desk.key(CTRL, Key::Z));
    desk.rectangle((10.0, 10.0), (30.0, 20.0));
    desk.assert_box((10.0, 10.0), (30.0, 20.0), 0.01);
}

#[test]
fn a_band_that_fills_its_ring_is_fitted_again_when_it_is_corrected() {
    let mut desk = vase();
    desk.press_keys("tHE");
    desk.click_label("Level");
    desk.click_label("Filled");
    let before = desk.drawing().shape(0).unwrap().letter_height().unwrap();
    desk.press_keys("HE");
    let after = desk.drawing().shape(0).unwrap().letter_height().unwrap();
    assert!((0.5..0.62).contains(&(after / before)) && !desk.warns("overlaps"), "{before} {after}");
    let shown: f64 = desk.fields("Height")[0].0.trim_end_matches(" mm").parse().unwrap();
    assert!((shown - after).abs() < 0.01);
}

#[test]
fn one_shape_of_a_logo_is_sized_about_its_own_centre() {
    let mut desk = Desk::plate();
    desk.paste(r#"<svg xmlns="http://www.w3.org/2000/svg"><rect width="2" height="2"/><rect x="8" width="2" height="2"/></svg>"#);
    let middle = |desk: &Desk| anchor_positions(desk)[..4].iter().sum::<DVec3>() / 4.0;
    let before = middle(&desk);
    desk.modifiers = CTRL;
    desk.clicks(&[(before.x, before.y)]);
    desk.modifiers = NONE;
    desk.overtype("Size", "2");
    desk.overtype("Turn", "30");
    assert!(middle(&desk).distance(before) < 0.01);
    assert!((anchor_positions(&desk)[0].distance(before) - 2_f64.sqrt()).abs() < 0.01);
}

#[test]
fn the_white_of_a_logo_is_told_of_and_can_be_made_a_colour() {
    let mut desk = Desk::plate();
    desk.paste(r#"<svg xmlns="http://www.w3.org/2000/svg"><rect width="10" height="10" fill="white"/><rect x="2" y="2" width="6" height="6"/></svg>"#);
    assert!(desk.shapes() == 1 && desk.messages()[0].contains("white"));
    let inner = desk.bounds()[1].x - desk.bounds()[0].x;
    desk.click_label("A colour");
    assert!(desk.shapes() == 2 && ((desk.bounds()[1].x - desk.bounds()[0].x) / inner - 10.0 / 6.0).abs() < 1e-3);
    desk.click_label("Left bare");
    assert_eq!(desk.shapes(), 1);
}

#[test]
fn a_warning_stays_with_its_shape_and_a_click_goes_there() {
    let mut desk = pierced();
    desk.rectangle((0.1, 0.45), (0.7, 0.55));
    desk.rectangle((0.7, 0.1), (0.9, 0.2));
    let warning = desk.texts().into_iter().find(|text| text.contains("was clipped")).unwrap();
    desk.click_label(&warning);
    assert!(desk.selection().0 == [0] && desk.at((0.4, 0.5)).distance(desk.picture_rect().center()) < 5.0);
    desk.key(NONE, Key::Delete);
    assert!(!desk.warns("clipped"));
}

#[test]
fn a_drag_shows_the_shape_once_and_the_part_follows_when_it_ends() {
    let mut desk = Desk::plate();
    desk.rectangle((10.0, 10.0), (30.0, 20.0));
    assert!(!desk.is_painted(0) && !desk.part().is_empty());
    let [from, to] = [(20.0, 15.0), (70.0, 45.0)].map(|point| desk.at(point));
    desk.wait(1.0);
    desk.button(from, true);
    desk.move_to(to);
    assert!(desk.part().is_empty() && desk.is_painted(0) != desk.shows_sketch());
    desk.button(to, false);
    assert!(!desk.is_painted(0) && !desk.part().is_empty());
}

#[test]
fn escape_stops_long_work_and_leaves_the_drawing() {
    let mut desk = Desk::on(shapes::sphere(4));
    desk.rectangle((-0.6, -0.6), (0.6, 0.6));
    desk.click_label("Reshape");
    desk.click_label("Hatch");
    let (before, field) = (desk.drawing().clone(), desk.fields("Step")[0].1);
    desk.click(field);
    desk.key(CTRL, Key::A);
    desk.type_text("0.0008");
    let key = |key| Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers: NONE };
    desk.frame([key(Key::Enter)]);
    while !desk.shows("Reshaping") {
        assert!(desk.drawing() == &before && desk.messages().is_empty(), "it ended by itself: {:?}", desk.messages());
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    desk.send([key(Key::Escape)]);
    assert_eq!(desk.drawing(), &before);
}

#[test]
fn a_drawing_whose_mesh_is_wrecked_opens_only_as_a_copy() {
    let mut desk = Desk::plate();
    desk.rectangle((10.0, 10.0), (30.0, 20.0));
    desk.reopen();
    let (ball, saved) = (shapes::sphere(2), std::fs::read(desk.file("drawing.bsurf")).unwrap());
    bsurf_io::write_meshes(desk.file("mesh.obj"), &ball.clone().surface().unwrap().into(), &[ball]).unwrap();
    desk.driver = Driver::open(Some(desk.file("drawing.bsurf")), &desk.file("store"));
    desk.click_label("Open a copy anyway");
    desk.key(CTRL, Key::S);
    assert!(desk.shapes() == 1 && std::fs::read(desk.file("drawing.bsurf")).unwrap() == saved);
}

#[test]
fn the_sample_stands_upright_in_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut desk = Desk { driver: Driver::open(None, folder.path()), folder };
    let file = desk.file("vase.3mf");
    desk.export(file.to_str().unwrap());
    let [low, high] = bsurf_io::Model::load(file).unwrap().surface().bounds();
    assert_eq!((high - low).max_position(), 2);
}

#[test]
fn art_over_a_hole_is_offset_as_a_whole_and_a_nudge_only_moves_it() {
    let mut desk = pierced();
    desk.rectangle((0.2, 0.45), (0.8, 0.8));
    desk.click_label("Reshape");
    desk.click_label("Offset");
    desk.overtype("Offset by", "0.02");
    desk.assert_box((0.18, 0.43), (0.82, 0.82), 1e-3);
    desk.pull(&[(0.3, 0.7), (0.3, 0.72), (0.3, 0.87)]);
    assert!((filled_area(&desk) - 0.64 * 0.39).abs() < 2e-3, "{}", filled_area(&desk));
}
