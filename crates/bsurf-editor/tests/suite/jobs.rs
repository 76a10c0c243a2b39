//! Whole jobs, from the first click to the file.

use std::f64::consts::{PI, TAU};

use bsurf_io::Model;

use super::faults::{loop_round, rod};
use super::*;

#[test]
fn a_name_is_lined_up_with_an_edge_engraved_and_then_corrected() {
    let mut desk = Desk::plate();
    desk.press_keys("t");
    desk.clicks(&[(40.0, 35.0)]);
    desk.press_keys("HELN");
    desk.overtype("Height", "6 mm");
    desk.overtype("Turn", "20");
    desk.overtype("Depth", "0.8");
    desk.key(NONE, Key::Enter);
    desk.key(NONE, Key::L);
    desk.overtype("Margin", "3");
    desk.click_label("Turn it along the edge");
    desk.clicks(&[(70.0, 0.3)]);
    let is_lined_up = |desk: &Desk| (desk.bounds()[0].y - 3.0).abs() < 1e-6 && (desk.bounds()[1].y - 9.0).abs() < 1e-6;
    assert!(is_lined_up(&desk), "{:?}", desk.bounds());
    let misspelt = PLATE_VOLUME - volume(&desk.export("first.stl"));
    assert!((misspelt / (0.8 * filled_area(&desk)) - 1.0).abs() < 1e-3);

    desk.reopen();
    desk.key(NONE, Key::S);
    let on_stem = desk.at((desk.bounds()[0].x + 0.5, 6.0));
    desk.double_click(on_stem);
    desk.key(NONE, Key::End);
    assert!(desk.caret().unwrap()[0].x > desk.bounds()[1].x);
    desk.key(NONE, Key::ArrowLeft);
    assert!(desk.caret().unwrap()[0].x < desk.bounds()[1].x - 4.0);
    desk.press_keys("E");
    desk.key(NONE, Key::Enter);
    assert_eq!(desk.drawing().shape(0).unwrap().text().unwrap().string, "HELEN");
    assert!(is_lined_up(&desk) && desk.caret().is_none());
    let corrected = PLATE_VOLUME - volume(&desk.export("second.stl"));
    assert!(corrected > 1.15 * misspelt && (corrected / (0.8 * filled_area(&desk)) - 1.0).abs() < 1e-3);
}

#[test]
fn a_band_goes_round_the_vase() {
    let mut desk = vase();
    desk.paste(r#"<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0H20V2L10 6L0 2Z"/></svg>"#);
    desk.click_label("Level");
    desk.click_label("Filled");
    desk.overtype("Copies", "12");
    desk.click_label("Coordinates");
    // Nearer to the inner wall than to the outer one.
    desk.overtype("Centre Y", "80");
    assert!(
        desk.outline().iter().all(|own| desk.surface().normal(desk.surface().nearest(*own)).dot(own.with_y(0.0)) > 0.0)
    );
    desk.overtype("Centre Y", "45");
    assert_eq!(desk.shapes(), 12);
    let mut bearings: Vec<f64> = desk.outline().iter().map(|own| own.x.atan2(own.z)).collect();
    bearings.sort_by(f64::total_cmp);
    bearings.push(bearings[0] + TAU);
    assert!(bearings.windows(2).all(|pair| pair[1] - pair[0] < 0.1));
    let [low, high] = desk.bounds();
    assert!((low.y.midpoint(high.y) - 45.0).abs() < 0.3 && high.y - low.y < 7.0);
    assert!(volume(&desk.export("banded.stl")) < volume(&desk.file("mesh.obj")) - 100.0);
}

#[test]
fn an_ornament_is_mirrored_live_and_stays_so() {
    let mut desk = Desk::plate();
    desk.key(NONE, Key::Y);
    desk.clicks(&[(50.3, 30.2)]);
    desk.key(NONE, Key::B);
    desk.clicks(&[(45.0, 35.0), (70.0, 38.0), (60.0, 50.0), (45.0, 35.0)]);
    desk.tick("Fill");
    desk.tick("Line");
    desk.overtype("Depth", "1");
    desk.assert_box((30.0, 35.0), (70.0, 50.0), 0.01);

    desk.reopen();
    desk.key(NONE, Key::N);
    desk.pull(&[(70.0, 38.0), (72.0, 39.0), (75.0, 40.0)]);
    desk.assert_box((25.0, 35.0), (75.0, 50.0), 0.01);
    // The two triangles overlap by the mirror, and there they must add up, not cancel.
    let (each, shared) = (187.5, 25.0 / 7.0 * 25.0 / 6.0);
    assert!((filled_area(&desk) - (2.0 * each - shared)).abs() < 0.5, "{}", filled_area(&desk));
    desk.key(NONE, Key::Y);
    desk.overtype("Times round", "2");
    desk.assert_box((25.0, 10.0), (75.0, 50.0), 0.01);
    let removed = PLATE_VOLUME - volume(&desk.export("ornament.stl"));
    assert!((removed - 2.0 * (2.0 * each - shared)).abs() < 1.0, "{removed}");
}

#[test]
fn a_limb_is_cut_off_capped_and_saved_alone() {
    let mut desk = rod();
    loop_round(&mut desk, [1.0; 4]);
    desk.key(NONE, Key::S);
    desk.click_label("Cut");
    assert_eq!(desk.colors(), 2);
    desk.click_label("Leave out…");
    desk.clicks(&[(0.0, -1.0)]);
    assert_eq!(desk.colors(), 1);
    // From below, the cap shows where the piece that was left out would be.
    desk.key(CTRL, Key::Num7);
    let on_cap = desk.on_screen([0.5, 1.0, 0.5]);
    assert!(desk.position_under(on_cap).unwrap().y > 0.9);
    desk.reopen();
    let limb = desk.export("limb.stl");
    assert!((volume(&limb) / (2.0 * PI) - 1.0).abs() < 0.01 && !desk.file("limb-1.stl").exists());
}

#[test]
fn two_colours_are_inlaid_and_saved_as_3mf() {
    let mut desk = Desk::plate();
    desk.rectangle((10.0, 10.0), (30.0, 20.0));
    desk.click_label("Inlay");
    desk.overtype("Colour", "#ff0000");
    desk.write((60.0, 40.0), "I");
    desk.overtype("Colour", "0000ff");
    assert!(desk.colors() == 3 && desk.shows("Export 3MF"));
    desk.deselect();
    desk.overtype("Filaments", "2");
    assert_eq!(desk.colors(), 2);
    desk.key(CTRL, Key::Z);
    desk.reopen();
    let file = desk.export("inlaid.3mf");
    assert!(desk.shows("#ff0000") && desk.shows("#0000ff"));
    let model = Model::load(&file).unwrap();
    assert_eq!(model.objects().filter(|name| name.starts_with("color-")).count(), 2);
    assert_eq!(model.surface().report().shells, 3);
    assert!((volume(&file) - PLATE_VOLUME).abs() < 1e-2);
}

#[test]
fn a_mirrored_word_on_an_arc_gets_a_draft_and_then_becomes_a_stencil() {
    let mut desk = Desk::plate();
    desk.press_keys("t");
    desk.clicks(&[(50.0, 20.0)]);
    desk.press_keys("LOO");
    desk.overtype("Height", "8 mm");
    desk.click_label("Arc");
    desk.overtype("Radius", "20");
    desk.click_label("Mirrored");
    desk.overtype("Depth", "1");
    desk.key(NONE, Key::Enter);
    let outline = desk.outline();
    assert!(outline.iter().all(|own| (own.distance(DVec3::new(50.0, 20.0, own.z)) - 20.0).abs() < 4.5));
    assert!(outline[0].x > 52.0, "the L is on the right");

    let square = PLATE_VOLUME - volume(&desk.export("square.stl"));
    desk.click_label("Slope");
    let drafted = PLATE_VOLUME - volume(&desk.export("drafted.stl"));
    assert!((0.8..0.95).contains(&(drafted / square)), "{drafted} of {square}");

    desk.click_label("Pierce");
    assert!(desk.shows("would fall out"));
    desk.overtype("Bridges", "1");
    assert!(!desk.shows("would fall out"));
}

#[test]
fn a_line_across_the_view_cuts_a_rod_and_its_dowels_are_moved_added_and_removed() {
    let mut desk = rod();
    desk.key(NONE, Key::Num1);
    desk.key(NONE, Key::D);
    desk.click_label("A straight line across the view");
    let line = [-2.0, 0.0, 2.0].map(|x| desk.on_screen([x, 0.0, 0.0]));
    desk.drag(&line);
    assert!(desk.drawing().shape(0).unwrap().splines[0].closed && desk.colors() == 2);
    desk.click_label("Dowels");
    desk.overtype("Diameter", "0.3");
    desk.overtype("Length", "1");
    desk.overtype("Play", "0.02");
    desk.overtype("Count", "1");
    desk.click_label("Place…");
    desk.key(NONE, Key::Num7);
    let places = |desk: &Desk| desk.drawing().making.pins.clone().unwrap().at;
    // Each half's middle is 1.5 from the cut, and moves away by 0.8 of that.
    let on_cap = |desk: &Desk, x: f64| desk.on_screen([x, -1.2, 0.0]);
    let way = [0.0, 0.3, 0.5].map(|x| on_cap(&desk, x));
    desk.drag(&way);
    assert!(places(&desk)[0].distance(DVec3::new(0.5, 0.0, 0.0)) < 0.1, "{:?}", places(&desk));
    let beside = on_cap(&desk, -0.5);
    desk.click(beside);
    assert_eq!(places(&desk).len(), 2);
    desk.move_to(way[2]);
    desk.key(NONE, Key::Delete);
    assert!(places(&desk).len() == 1 && places(&desk)[0].x < -0.3);
    desk.reopen();
    let hole = PI * 0.17 * 0.17 * 1.04;
    let total = volume(&desk.export("rod.obj"));
    assert!((total - (6.0 * PI - hole + PI * 0.15 * 0.15)).abs() < 0.05, "{total}");
}

#[test]
fn a_dropped_picture_is_traced_and_then_made_a_relief() {
    let mut desk = Desk::plate();
    let file = desk.file("flag.png");
    let color = |x: u32, y: u32| match (x / 20, y / 20) {
        (1, 1) => image::Rgb([255, 0, 0]),
        (2, 1) => image::Rgb([0, 0, 255]),
        _ => image::Rgb([255_u8; 3]),
    };
    image::RgbImage::from_fn(80, 60, color).save(&file).unwrap();
    desk.drop_file(file);
    assert_eq!(desk.drawing().shapes().len(), 2);
    desk.overtype("Colours", "1");
    assert_eq!(desk.drawing().shapes().len(), 1);
    let traced = PLATE_VOLUME - volume(&desk.export("traced.stl"));
    desk.click_label("Dark high");
    assert!(desk.drawing().shape(0).unwrap().heights.is_some());
    // Red and blue are together as light as 0.28 of white.
    let sunk = PLATE_VOLUME - volume(&desk.export("relief.stl"));
    assert!((sunk / traced - (1.0 - 0.285 / 2.0)).abs() < 0.03, "{sunk} {traced}");
}

#[test]
fn the_rows_of_a_table_are_stepped_through_and_all_saved() {
    let mut desk = Desk::plate();
    desk.write((50.0, 30.0), "{N}");
    desk.deselect();
    std::fs::write(desk.file("rows.csv"), "n\nI\nII\n").unwrap();
    let table = desk.file("rows.csv");
    desk.drop_file(table);
    let once = PLATE_VOLUME - volume(&desk.export("first.stl"));
    desk.click_label("Next");
    let twice = PLATE_VOLUME - volume(&desk.export("second.stl"));
    assert!((twice / once - 2.0).abs() < 0.01, "{once} {twice}");
    desk.click_label("Save all…");
    desk.save_as("tag.stl");
    assert!((PLATE_VOLUME - volume(&desk.file("tag II.stl")) - twice).abs() < 0.01 && desk.file("tag I.stl").exists());
}
