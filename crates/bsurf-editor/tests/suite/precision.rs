//! Numbers, snapping, figures and views.

use super::*;

#[test]
fn figures_are_dragged_out_and_then_set_by_numbers() {
    let mut desk = Desk::plate();
    desk.key(NONE, Key::R);
    desk.pull(&[(10.0, 10.0), (20.0, 15.0), (40.0, 20.0)]);
    desk.assert_box((10.0, 10.0), (40.0, 20.0), 1e-3);
    desk.key(NONE, Key::S);
    let width = desk.fields("Size")[0].1;
    desk.type_at(width, "1.5cm");
    desk.assert_box((17.5, 12.5), (32.5, 17.5), 1e-3);
    desk.click_label("🔗");
    desk.click_label("Coordinates");
    desk.overtype("Size", "0,5 in");
    desk.overtype("Centre X", "50");
    desk.overtype("Turn", "90");
    desk.assert_box((50.0 - 6.35, 7.5), (50.0 + 6.35, 22.5), 1e-3);
    desk.key(NONE, Key::ArrowRight);
    desk.key(SHIFT, Key::ArrowUp);
    desk.assert_box((50.1 - 6.35, 8.5), (50.1 + 6.35, 23.5), 1e-3);
    desk.key(NONE, Key::Delete);

    desk.key(NONE, Key::O);
    desk.overtype("Sides", "3");
    desk.overtype("Across", "20");
    desk.clicks(&[(30.0, 30.0)]);
    let half_side = 75_f64.sqrt();
    desk.assert_box((30.0 - half_side, 25.0), (30.0 + half_side, 40.0), 1e-3);
}

#[test]
fn the_pointer_snaps_to_holes_corners_edges_anchors_and_angles() {
    let mut desk = pierced();
    desk.key(NONE, Key::E);
    desk.pull(&[(0.504, 0.497), (0.6, 0.7), (0.75, 0.8)]);
    desk.assert_box((0.25, 0.2), (0.75, 0.8), 1e-3);
    desk.line(&[(0.395, 0.604), (0.004, 0.9), (0.503, 0.804)]);
    let positions: Vec<_> = desk.spline(1).anchors.iter().map(|own| desk.surface().position(own.point)).collect();
    assert!(positions[0].abs_diff_eq(DVec3::new(0.4, 0.6, 0.0), 1e-6) && positions[1].x.abs() < 1e-9);
    assert!(desk.spline(0).anchors.iter().any(|own| own.point == desk.spline(1).anchors[2].point));

    desk.clicks(&[(0.1, 0.1)]);
    desk.modifiers = CTRL;
    desk.clicks(&[(0.3, 0.11)]);
    desk.modifiers = NONE;
    desk.key(NONE, Key::X);
    desk.clicks(&[(0.004, 0.3)]);
    desk.assert_anchors(2, &[(0.1, 0.1), (0.3, 0.1), (0.004, 0.3)]);
}

#[test]
fn half_an_ornament_snaps_to_its_mirror() {
    let mut desk = Desk::plate();
    desk.key(NONE, Key::Y);
    desk.clicks(&[(30.0, 20.0)]);
    desk.line(&[(30.4, 20.3), (40.0, 30.0), (29.6, 45.0)]);
    desk.assert_anchors(0, &[(30.0, 20.0), (40.0, 30.0), (30.0, 45.0)]);
}

#[test]
fn measuring_gives_the_distance_and_the_way_along_the_surface() {
    let mut desk = pierced();
    desk.key(NONE, Key::M);
    desk.pull(&[(0.397, 0.398), (0.5, 0.7), (0.603, 0.604)]);
    assert!(desk.shows("0.2828 mm, 45.0°\n0.4 mm along the surface"));
}

#[test]
fn art_is_centred_on_a_face() {
    let mut desk = Desk::plate();
    desk.write((20.0, 15.0), "Mid");
    desk.key(NONE, Key::L);
    desk.clicks(&[(70.0, 40.0)]);
    let [low, high] = desk.bounds();
    assert!(low.midpoint(high).abs_diff_eq(DVec3::new(50.0, 30.0, 0.0), 1e-2));
}

#[test]
fn a_segment_bends_through_the_pointer() {
    let mut desk = Desk::flat();
    desk.line(&[(0.2, 0.2), (0.8, 0.2)]);
    desk.key(NONE, Key::N);
    desk.pull(&[(0.5, 0.2), (0.5, 0.3), (0.5, 0.42)]);
    desk.assert_anchors(0, &[(0.2, 0.2), (0.8, 0.2)]);
    desk.assert_box((0.2, 0.2), (0.8, 0.42), 2e-3);
}

#[test]
fn the_ridge_tool_draws_the_crest() {
    let crest = |x: f64| 0.5 + 0.1 * (6.0 * x).sin();
    let mut mesh = shapes::plane(80);
    mesh.positions.iter_mut().for_each(|own| own.z = 0.06 * (-((own.y - crest(own.x)) / 0.04).powi(2)).exp());
    let mut desk = Desk::on(mesh);
    desk.key(NONE, Key::G);
    desk.clicks(&[(0.1, crest(0.1)), (0.5, crest(0.5)), (0.9, crest(0.9))]);
    assert!(desk.shapes() == 1 && desk.outline().iter().all(|own| (own.y - crest(own.x)).abs() < 0.02));
}

#[test]
fn a_family_has_bold_and_italic() {
    let mut desk = Desk::plate();
    desk.write((50.0, 30.0), "HELEN");
    let [low, high] = desk.bounds();
    let family = desk.beside("Font")[0].clone();
    assert_eq!(family.0, "DejaVu Sans");
    desk.click(family.1);
    desk.wait(1.0);
    desk.type_text("no such font");
    assert!(desk.shows("No font has that name."));
    desk.key(NONE, Key::Escape);
    desk.wait(1.0);
    let font = |desk: &Desk| desk.drawing().shape(0).unwrap().text().unwrap().font.clone().unwrap();
    desk.click_label("B");
    let ratio = (desk.bounds()[1] - desk.bounds()[0]) / (high - low);
    assert!(font(&desk) == "DejaVuSans" && (ratio.y - 1.0).abs() < 1e-6 && ratio.x < 0.95);
    desk.click_label("I");
    desk.click_label("B");
    assert_eq!(font(&desk), "DejaVuSans-BoldOblique");
}

#[test]
fn objects_are_aligned_and_spaced() {
    let mut desk = Desk::plate();
    desk.rectangle((10.0, 10.0), (20.0, 16.0));
    desk.rectangle((26.0, 34.0), (46.0, 44.0));
    desk.rectangle((80.0, 20.0), (90.0, 24.0));
    desk.key(CTRL, Key::A);
    for (label, button) in [("Across", 3.5), ("Up and down", 2.5)] {
        let at = Pos2::new(desk.size.x - 214.0 + 51.0 * button, desk.find_label(label).unwrap().y);
        desk.click(at);
    }
    let boxes: Vec<_> =
        anchor_positions(&desk).chunks(4).map(|own| bsurf_io::display::bounds(own.to_vec())[0]).collect();
    for (low, left) in boxes.into_iter().zip([10.0, 40.0, 80.0]) {
        assert!(low.abs_diff_eq(DVec3::new(left, 10.0, 0.0), 0.01), "{low}");
    }
}

#[test]
fn a_margin_is_kept_from_an_edge_without_turning() {
    let mut desk = Desk::plate();
    desk.rectangle((30.0, 10.0), (44.0, 16.0));
    desk.key(NONE, Key::L);
    desk.overtype("Margin", "4");
    desk.clicks(&[(0.2, 40.0)]);
    desk.assert_box((4.0, 10.0), (18.0, 16.0), 0.01);
}

#[test]
fn the_model_is_given_a_size_and_that_is_undone() {
    let mut desk = Desk::plate();
    desk.rectangle((10.0, 10.0), (30.0, 20.0));
    desk.deselect();
    assert_eq!(desk.fields("Size, mm").into_iter().map(|(text, _)| text).collect::<Vec<_>>(), ["100", "60", "5"]);
    desk.overtype("Size, mm", "10");
    desk.assert_box((20.0, 20.0), (60.0, 40.0), 0.01);
    // The depth is in millimetres, and stays.
    assert!((volume(&desk.export("large.stl")) - (8.0 * PLATE_VOLUME - 0.6 * 800.0)).abs() < 0.5);
    desk.key(CTRL, Key::Z);
    desk.assert_box((10.0, 10.0), (30.0, 20.0), 0.01);
}

#[test]
fn in_perspective_a_click_lands_under_the_pointer() {
    let mut desk = Desk::plate();
    let parallel = desk.at((90.0, 50.0));
    desk.key(NONE, Key::Num5);
    assert!(desk.at((90.0, 50.0)).x > parallel.x + 2.0);
    desk.line(&[(90.0, 50.0), (10.0, 10.0)]);
    desk.assert_anchors(0, &[(90.0, 50.0), (10.0, 10.0)]);
}
