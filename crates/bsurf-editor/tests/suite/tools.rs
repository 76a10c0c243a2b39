//! Each tool.

use bsurf::{Anchor, DVec2};

use super::*;

#[test]
fn the_pen_makes_corners_and_smooth_anchors_previews_and_closes() {
    let mut desk = Desk::flat().drawing_on();
    desk.clicks(&[(0.2, 0.2)]);
    desk.pull(&[(0.5, 0.7), (0.55, 0.7), (0.65, 0.7)]);
    let ahead = desk.at((0.8, 0.2));
    desk.move_to(ahead);
    assert_eq!((desk.spline(0).anchors.len(), desk.shown().shape(0).unwrap().splines[0].anchors.len()), (2, 3));
    desk.clicks(&[(0.8, 0.2), (0.2, 0.2)]);
    desk.assert_anchors(0, &[(0.2, 0.2), (0.5, 0.7), (0.8, 0.2)]);
    let [corner, Anchor { before, after, smooth, .. }, _] = desk.spline(0).anchors[..] else { unreachable!() };
    assert!(desk.spline(0).closed && smooth && corner == Anchor::corner(corner.point));
    desk.assert_at(before, (0.35, 0.7));
    desk.assert_at(after, (0.65, 0.7));
}

#[test]
fn the_pen_goes_on_from_an_open_end_and_drops_a_lone_anchor() {
    let mut desk = Desk::flat();
    desk.line(&[(0.3, 0.3), (0.6, 0.3)]);
    desk.clicks(&[(0.3, 0.3), (0.3, 0.8)]);
    desk.key(NONE, Key::Escape);
    desk.assert_anchors(0, &[(0.6, 0.3), (0.3, 0.3), (0.3, 0.8)]);
    desk.line(&[(0.9, 0.9)]);
    assert_eq!(desk.shapes(), 1);
}

#[test]
fn undo_in_the_middle_of_a_spline_takes_back_one_anchor() {
    let mut desk = Desk::flat().drawing_on();
    desk.clicks(&[(0.1, 0.1), (0.5, 0.5)]);
    desk.key(CTRL, Key::Z);
    desk.clicks(&[(0.7, 0.1)]);
    desk.assert_anchors(0, &[(0.1, 0.1), (0.7, 0.1)]);
    (0..2).for_each(|_| desk.key(CTRL, Key::Z));
    desk.line(&[(0.2, 0.9), (0.4, 0.9)]);
    desk.assert_anchors(0, &[(0.2, 0.9), (0.4, 0.9)]);
}

#[test]
fn the_through_tool_and_the_pencil_make_smooth_closed_splines() {
    let mut desk = Desk::flat();
    let ring = |count: u32, radius: f64| -> Vec<(f64, f64)> {
        (0..=count)
            .map(|step| {
                (DVec2::from_angle(f64::from(step) / f64::from(count) * std::f64::consts::TAU) * radius + 0.5).into()
            })
            .collect()
    };
    desk.key(NONE, Key::U);
    desk.clicks(&ring(5, 0.4));
    desk.assert_anchors(0, &ring(5, 0.4)[..5]);
    desk.key(NONE, Key::P);
    desk.pull(&ring(60, 0.2));
    assert!(desk.spline(1).anchors.len() <= 4);
    for spline in [desk.spline(0), desk.spline(1)] {
        assert!(spline.closed && spline.anchors.iter().all(|anchor| anchor.smooth && anchor.after != anchor.point));
    }
}

#[test]
fn a_drag_of_nodes_is_one_undo_step() {
    let mut desk = Desk::flat().drawing_on();
    desk.clicks(&[(0.2, 0.2)]);
    desk.pull(&[(0.5, 0.5), (0.6, 0.5)]);
    desk.clicks(&[(0.8, 0.2)]);
    desk.key(NONE, Key::N);
    let drawn = desk.drawing().clone();
    desk.pull(&[(0.5, 0.5), (0.5, 0.6), (0.4, 0.7), (0.5, 0.8)]);
    desk.assert_at(desk.spline(0).anchors[1].after, (0.6, 0.8));
    desk.pull(&[(0.6, 0.8), (0.5, 0.95)]);
    desk.assert_at(desk.spline(0).anchors[1].before, (0.5, 0.7));
    (0..2).for_each(|_| desk.key(CTRL, Key::Z));
    assert_eq!(desk.drawing(), &drawn);
    desk.key(CTRL | SHIFT, Key::Z);
    desk.assert_at(desk.spline(0).anchors[1].point, (0.5, 0.8));
}

#[test]
fn a_drag_off_the_mesh_or_on_to_another_shell_keeps_the_last_good_place() {
    let mut mesh = shapes::plane(2);
    mesh.positions.extend([[1.1, 0.0], [1.5, 0.0], [1.1, 1.0]].map(|[x, y]| DVec3::new(x, y, 0.0)));
    mesh.triangles.push([9, 10, 11]);
    let mut desk = Desk::on(mesh);
    desk.line(&[(0.2, 0.2), (0.5, 0.2)]);
    desk.key(NONE, Key::N);
    desk.pull(&[(0.5, 0.2), (0.9, 0.3), (1.05, 0.3), (1.2, 0.3)]);
    desk.assert_anchors(0, &[(0.2, 0.2), (0.9, 0.3)]);
}

#[test]
fn nodes_are_inserted_smoothed_broken_joined_and_deleted() {
    let mut desk = Desk::flat();
    desk.line(&[(0.1, 0.5), (0.7, 0.5), (0.9, 0.9)]);
    desk.key(NONE, Key::N);
    let on_curve = desk.at((0.3, 0.502));
    desk.double_click(on_curve);
    desk.assert_anchors(0, &[(0.1, 0.5), (0.3, 0.5), (0.7, 0.5), (0.9, 0.9)]);
    desk.key(SHIFT, Key::B);
    desk.assert_anchors(0, &[(0.1, 0.5), (0.3, 0.5)]);
    desk.pull(&[(0.25, 0.4), (0.35, 0.6)]);
    assert_eq!(desk.selection().1.len(), 2);
    desk.key(SHIFT, Key::J);
    desk.clicks(&[(0.3, 0.5)]);
    desk.key(NONE, Key::Delete);
    desk.assert_anchors(0, &[(0.1, 0.5), (0.7, 0.5), (0.9, 0.9)]);

    desk.clicks(&[(0.7, 0.5)]);
    desk.key(SHIFT, Key::S);
    assert!(desk.spline(0).anchors[1].smooth);
    desk.key(SHIFT, Key::C);
    assert!(!desk.spline(0).anchors[1].smooth);
    desk.modifiers = SHIFT;
    desk.clicks(&[(0.1, 0.5)]);
    desk.modifiers = NONE;
    desk.pull(&[(0.7, 0.5), (0.7, 0.3)]);
    desk.assert_anchors(0, &[(0.1, 0.3), (0.7, 0.3), (0.9, 0.9)]);
}

#[test]
fn a_jump_brings_an_offer_to_keep_the_route() {
    let mut desk = Desk::on(shapes::torus(24));
    let on_top = |degrees: f64| (DVec2::from_angle(degrees.to_radians()) * 0.9).into();
    desk.line(&[on_top(0.0), on_top(165.0)]);
    desk.key(NONE, Key::N);
    desk.pull(&[165.0, 172.0, 178.0, 184.0, 190.0].map(on_top));
    let side = |desk: &Desk| {
        let path = desk.spline(0).trace(desk.surface(), desk.drawing().scheme, desk.drawing().refine).unwrap();
        desk.surface().position(path.point_at(0.5)).y
    };
    assert!(side(&desk) < 0.0);
    desk.click_label("Keep its route (K)");
    assert!(side(&desk) > 0.0 && desk.find_label("Keep its route (K)").is_none());
}

#[test]
fn shapes_are_moved_scaled_turned_and_flipped() {
    let mut desk = Desk::flat();
    desk.line(&[(0.3, 0.4), (0.5, 0.4), (0.5, 0.6)]);
    desk.key(NONE, Key::S);
    desk.pull(&[(0.4, 0.4), (0.45, 0.4), (0.5, 0.4)]);
    desk.assert_anchors(0, &[(0.4, 0.4), (0.6, 0.4), (0.6, 0.6)]);
    let (centre, corner) = (desk.at((0.5, 0.5)), desk.at((0.6, 0.4)));
    let knob = Pos2::new(corner.x + 10.0, corner.y + 10.0);
    desk.drag(&[knob, centre + (knob - centre) * 2.0]);
    desk.assert_anchors(0, &[(0.3, 0.3), (0.7, 0.3), (0.7, 0.7)]);
    let knob = Pos2::new(centre.x, desk.at((0.5, 0.7)).y - 34.0);
    let left = desk.at((0.2, 0.5));
    desk.drag(&[knob, left]);
    desk.assert_anchors(0, &[(0.7, 0.3), (0.7, 0.7), (0.3, 0.7)]);
    desk.key(NONE, Key::H);
    desk.assert_anchors(0, &[(0.3, 0.3), (0.3, 0.7), (0.7, 0.7)]);
}

#[test]
fn shapes_are_copied_pasted_grouped_and_deleted() {
    let mut desk = Desk::flat();
    desk.line(&[(0.1, 0.1), (0.3, 0.1)]);
    desk.key(CTRL, Key::C);
    let target = desk.at((0.6, 0.7));
    desk.move_to(target);
    desk.paste("anything");
    desk.assert_anchors(1, &[(0.5, 0.7), (0.7, 0.7)]);
    desk.pull(&[(0.02, 0.02), (0.9, 0.9)]);
    desk.key(CTRL, Key::G);
    desk.key(NONE, Key::Escape);
    desk.clicks(&[(0.2, 0.1)]);
    desk.key(CTRL, Key::D);
    assert_eq!((desk.shapes(), desk.selection().0), (4, vec![2, 3]));
    desk.key(NONE, Key::Delete);
    assert_eq!(desk.shapes(), 2);
}

#[test]
fn a_logo_lands_in_the_middle_and_keys_turn_and_size_it() {
    let mut desk = Desk::flat();
    let art = desk.file("art.svg");
    std::fs::write(&art, r#"<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 5H10" stroke="red"/></svg>"#).unwrap();
    desk.drop_file(art);
    (0..6).for_each(|_| desk.key(NONE, Key::OpenBracket));
    desk.key(NONE, Key::Comma);
    let half = 0.3 / 0.85 / 1.1 / 2.0;
    desk.assert_anchors(0, &[(0.5, 0.5 - half), (0.5, 0.5 + half)]);
}

#[test]
fn panels_restyle_rename_lock_and_hide() {
    let mut desk = Desk::flat().drawing_on();
    desk.clicks(&[(0.2, 0.2), (0.8, 0.2), (0.5, 0.8), (0.2, 0.2)]);
    desk.tick("Fill");
    desk.deselect();
    desk.click_label("Accuracy of curves");
    desk.click_label("Smoother");
    assert!(desk.drawing().shape(0).unwrap().style.fill.is_some());
    assert_eq!(desk.drawing().scheme, bsurf::Scheme::Olr);
    let row = desk.find_label("Path 1").unwrap();
    desk.double_click(row);
    desk.key(CTRL, Key::A);
    desk.type_text("Roof");
    desk.key(NONE, Key::Enter);
    assert_eq!(desk.drawing().shape(0).unwrap().name, "Roof");
    desk.click_label("🔑");
    desk.clicks(&[(0.5, 0.4)]);
    assert!(desk.selection().0.is_empty() && !desk.part().is_empty());
    desk.click_label("👁");
    assert!(desk.part().is_empty() && !desk.is_painted(0));
}

#[test]
fn a_bad_file_or_a_cancelled_question_loses_nothing() {
    let mut desk = Desk::flat();
    desk.line(&[(0.1, 0.1), (0.3, 0.1)]);
    let bad = desk.folder.path().join("bad.stl");
    std::fs::write(&bad, "").unwrap();
    desk.drop_file(bad.clone());
    desk.click_label("Cancel");
    assert!(desk.messages().is_empty());
    desk.drop_file(bad);
    desk.click_label("Discard");
    assert!(desk.messages()[0].contains("bad.stl: the file is empty"));
    desk.assert_anchors(0, &[(0.1, 0.1), (0.3, 0.1)]);
}

#[test]
fn work_on_the_sample_is_recovered_after_a_crash() {
    let store = tempfile::tempdir().unwrap();
    let mut driver = Driver::open(None, store.path());
    driver.key(NONE, Key::B);
    [Pos2::new(520.0, 300.0), Pos2::new(620.0, 320.0)].into_iter().for_each(|at| driver.click(at));
    let drawn = driver.drawing().clone();
    assert!(Driver::open(None, store.path()).find_label("Recover").is_none(), "a running editor's work is its own");
    drop(driver);
    // Twice, as the recovered copy must not depend on the one that it replaces.
    for _ in 0..2 {
        let mut driver = Driver::open(None, store.path());
        driver.click_label("Recover");
        assert_eq!(driver.drawing(), &drawn);
    }
}

#[test]
fn text_dragged_over_a_hole_and_back_is_where_it_was() {
    let mut desk = pierced();
    desk.write((0.5, 0.8), "Text");
    let before = anchor_positions(&desk);
    let leftmost = before.iter().min_by(|a, b| a.x.total_cmp(&b.x)).unwrap();
    let (held, over_hole) = ((leftmost.x, leftmost.y), (leftmost.x, leftmost.y - 0.3));
    desk.pull(&[held, (held.0, held.1 - 0.15), over_hole]);
    let in_hole = |position: &DVec3| (position.truncate() - 0.5).abs().max_element();
    let nearest = anchor_positions(&desk).iter().map(in_hole).fold(1.0, f64::min);
    assert!((nearest - 0.1).abs() < 1e-3, "it is clipped at the rim, not at {nearest}");
    desk.pull(&[over_hole, (held.0, held.1 - 0.15), held]);
    let after = anchor_positions(&desk);
    assert_eq!(before.len(), after.len());
    assert!(before.iter().zip(after).all(|(before, after)| before.distance(after) < 1e-4));
}

#[test]
fn a_frame_round_a_hole_is_flipped_whole() {
    let mut desk = pierced().drawing_on();
    desk.clicks(&[(0.3, 0.3), (0.7, 0.3), (0.7, 0.8), (0.3, 0.7), (0.3, 0.3)]);
    desk.key(NONE, Key::S);
    desk.key(NONE, Key::H);
    desk.assert_anchors(0, &[(0.7, 0.3), (0.3, 0.3), (0.3, 0.8), (0.7, 0.7)]);
}

#[test]
fn a_level_band_goes_all_the_way_round() {
    let mut desk = Desk::on(shapes::sphere(4));
    desk.key(NONE, Key::T);
    desk.press_keys("Text");
    desk.click_label("Level");
    desk.click_label("Filled");
    let positions = anchor_positions(&desk);
    assert!(positions.iter().all(|position| position.y.abs() < 0.2));
    assert!(positions.iter().any(|position| position.z < -0.9));
}

#[test]
fn a_style_control_changes_its_own_property_only() {
    let mut desk = Desk::flat();
    let art = r#"<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0H9" stroke="red"/><path d="M0 3H9" stroke="blue"/><rect y="5" width="9" height="2"/></svg>"#;
    desk.paste(art);
    ["Fill and line", "More of them", "– –"].into_iter().for_each(|label| desk.click_label(label));
    let stroke =
        |shape: bsurf::Shape| shape.style.stroke.map(|own| (own.color.to_string(), own.dashes.lengths().len()));
    let strokes: Vec<_> = desk.drawing().shapes().cloned().map(stroke).collect();
    assert_eq!(strokes, [Some(("#ff0000".into(), 2)), Some(("#0000ff".into(), 2)), None]);
}

#[test]
fn the_selection_is_combined_offset_and_hatched() {
    let mut desk = Desk::flat();
    desk.line(&[(0.2, 0.2), (0.6, 0.2), (0.6, 0.6), (0.2, 0.6), (0.2, 0.2)]);
    desk.line(&[(0.4, 0.4), (0.8, 0.4), (0.8, 0.8), (0.4, 0.8), (0.4, 0.4)]);
    desk.key(NONE, Key::S);
    desk.key(CTRL, Key::A);
    desk.click_label("Reshape");
    desk.click_label("Merge");
    assert_eq!((desk.shapes(), desk.spline(0).anchors.len()), (1, 8));
    desk.key(CTRL, Key::Z);
    desk.click_label("Overlap");
    assert_eq!((desk.shapes(), desk.spline(0).anchors.len()), (1, 4));
    desk.click_label("Hatch");
    desk.overtype("Step", "0.02");
    assert_eq!(desk.drawing().shape(0).unwrap().splines.len(), 5);
}

#[test]
fn text_is_marked_and_replaced_on_the_model() {
    let mut desk = Desk::plate();
    desk.press_keys("tab");
    desk.key(SHIFT, Key::Enter);
    desk.press_keys("cde");
    desk.key(NONE, Key::ArrowUp);
    desk.key(SHIFT, Key::Home);
    desk.paste("xyz");
    desk.key(NONE, Key::ArrowDown);
    desk.key(NONE, Key::Backspace);
    assert_eq!(desk.string(0), "xyz\ncd");
    desk.key(CTRL, Key::A);
    desk.key(NONE, Key::Delete);
    assert_eq!(desk.shapes(), 0);
    desk.press_keys("new");
    assert_eq!(desk.string(0), "new");
}

#[test]
fn placed_text_is_put_on_a_curve_and_taken_off_again() {
    let mut desk = Desk::plate();
    desk.line(&[(10.0, 5.0), (10.0, 55.0)]);
    desk.write((60.0, 30.0), "HELEN");
    let reach = |desk: &Desk| {
        let [low, high] = bsurf_io::display::bounds(anchor_positions(desk).split_off(2));
        (low.midpoint(high), high - low)
    };
    let (_, size) = reach(&desk);
    desk.click_label("Curve");
    desk.clicks(&[(10.0, 15.0)]);
    assert!((reach(&desk).0.x - 10.0).abs() < 0.01 && (reach(&desk).1.y - size.x).abs() < 0.01);
    desk.click_label("Sticker");
    assert_eq!(desk.string(1), "HELEN");
    assert!((reach(&desk).1.max_element() - size.x).abs() < 0.01);
}

#[test]
fn new_text_follows_a_symmetry() {
    let mut desk = Desk::plate();
    desk.key(NONE, Key::Y);
    desk.clicks(&[(50.0, 30.0)]);
    desk.write((25.0, 30.0), "F");
    let [low, high] = desk.bounds();
    assert!((low.x + high.x - 100.0).abs() < 0.01 && low.x < 25.0);
}
