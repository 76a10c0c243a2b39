//! Ways in which an editor loses work or surprises.

use bsurf::DVec2;

use super::*;

const TRIANGLE: &[(f64, f64)] = &[(-0.4, -0.3), (0.4, -0.3), (0.0, 0.4), (-0.4, -0.3)];

#[test]
fn numbered_pieces_replace_no_file_without_asking() {
    let mut desk = Desk::on(shapes::sphere(3));
    desk.key(NONE, Key::D);
    desk.clicks(TRIANGLE);
    std::fs::write(desk.file("part-1.stl"), "precious").unwrap();
    for (answer, is_replaced) in [("Cancel", false), ("Replace", true)] {
        desk.export("part.stl");
        assert!(desk.shows("Already there: part-1.stl"));
        desk.click_label(answer);
        assert_eq!(std::fs::read(desk.file("part-1.stl")).unwrap() != b"precious", is_replaced);
        assert_eq!(desk.file("part-2.stl").exists(), is_replaced);
    }
    assert!(desk.shows("Wrote part-1.stl, part-2.stl") && !desk.file("part.stl").exists());
}

#[test]
fn a_width_and_a_hex_colour_change_only_themselves() {
    let mut desk = Desk::plate();
    desk.paste(r#"<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0H9" stroke="red"/><path d="M0 3H9" stroke="blue"/><rect y="5" width="9" height="2"/></svg>"#);
    desk.click_label("Fill and line");
    let strokes = |desk: &Desk| -> Vec<_> {
        desk.drawing().shapes().map(|shape| shape.style.stroke.map(|own| (own.color.to_string(), own.width))).collect()
    };
    desk.overtype("Line width", "0.1 cm");
    assert_eq!(strokes(&desk), [Some(("#ff0000".into(), 1.0)), Some(("#0000ff".into(), 1.0)), None]);
    desk.overtype("Line", "0a4");
    assert_eq!(strokes(&desk), [Some(("#00aa44".into(), 1.0)), Some(("#00aa44".into(), 1.0)), None]);
}

#[test]
fn backspace_takes_back_one_point() {
    let mut desk = Desk::flat();
    for tool in [Key::B, Key::U] {
        desk.key(NONE, tool);
        desk.clicks(&[(0.1, 0.1), (0.3, 0.7), (0.6, 0.2), (0.9, 0.9)]);
        desk.key(NONE, Key::Backspace);
        desk.clicks(&[(0.8, 0.4)]);
        desk.assert_anchors(0, &[(0.1, 0.1), (0.3, 0.7), (0.6, 0.2), (0.8, 0.4)]);
        (0..4).for_each(|_| desk.key(NONE, Key::Backspace));
        assert_eq!(desk.shapes(), 0);
    }
}

#[test]
fn typing_after_t_and_a_click_is_text_and_nothing_else() {
    let mut desk = Desk::plate();
    desk.write((50.0, 30.0), "");
    assert_eq!((desk.shapes(), desk.shown().shapes().len()), (0, 0));
    desk.write((50.0, 30.0), "helen, [bus] 1");
    assert_eq!(desk.drawing().shape(0).unwrap().text().unwrap().string, "helen, [bus] 1");

    // On a slow machine, all the keys come in one frame.
    let key = |key, pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers: NONE };
    let strokes = [(Key::T, "t"), (Key::S, "s"), (Key::O, "o")];
    desk.send(
        strokes.into_iter().flat_map(|(own, letter)| [key(own, true), Event::Text(letter.into()), key(own, false)]),
    );
    desk.press_keys("n");
    desk.key(NONE, Key::Enter);
    assert_eq!(desk.drawing().shape(1).unwrap().name, "son");
}

#[test]
fn a_leap_across_a_hole_brings_the_offer_too() {
    let on_top = |degrees: f64| (DVec2::from_angle(degrees.to_radians()) * 0.9).into();
    for [from, to] in [[150.0, 215.0], [100.0, 262.0]] {
        let mut desk = Desk::on(shapes::torus(24));
        desk.line(&[on_top(0.0), on_top(from)]);
        desk.key(NONE, Key::N);
        desk.pull(&[on_top(from), (0.0, 0.0), on_top(to)]);
        assert!(desk.bounds()[1].y < 0.1);
        desk.key(NONE, Key::K);
        assert!(desk.bounds()[1].y > 0.5, "from {from}° to {to}°");
    }
}

#[test]
fn the_pencil_does_not_catch_the_far_wall() {
    // A hollow ball with a window in its front.
    let mut mesh = shapes::sphere(4);
    let is_window = |corners: &[u32; 3]| corners.iter().all(|&own| mesh.positions[own as usize].z > 0.96);
    mesh.triangles = mesh.triangles.iter().copied().filter(|corners| !is_window(corners)).collect();
    let mut desk = Desk::on(mesh);
    desk.key(NONE, Key::P);
    for (y, end) in [(0.2, 0.6), (-0.2, 0.0)] {
        let way: Vec<_> = (0..=40).map(|step| (-0.6 + (end + 0.6) * f64::from(step) / 40.0, y)).collect();
        desk.pull(&way);
    }
    let [low, high] = desk.bounds();
    assert!(desk.shapes() == 2 && low.z > 0.7 && high.x > 0.55, "{low} {high}");
}

/// A rod of radius 1 along y, from -3 to 3.
pub fn rod() -> Desk {
    let mut mesh = shapes::cylinder(64);
    let [low, high] = bsurf_io::display::bounds(mesh.positions.iter().copied());
    for own in &mut mesh.positions {
        let unit = (*own - low) / (high - low) * 2.0 - 1.0;
        *own = DVec3::new(unit.x, 3.0 * unit.z, -unit.y);
    }
    Desk::on(mesh)
}

/// Draws it from the front and the back.
pub fn loop_round(desk: &mut Desk, heights: [f64; 4]) {
    let at = |desk: &Desk, x: f64, y| desk.on_screen([x, y, 0.0]);
    desk.key(NONE, Key::B);
    for (modifiers, clicks) in [(NONE, [(-0.7, 0), (0.7, 1)]), (CTRL, [(0.7, 2), (-0.7, 3)])] {
        desk.key(modifiers, Key::Num1);
        for (x, index) in clicks {
            let place = at(desk, x, heights[index]);
            desk.click(place);
        }
    }
    desk.key(NONE, Key::Num1);
    let first = at(desk, -0.7, heights[0]);
    desk.click(first);
    assert!(desk.spline(0).closed);
}

#[test]
fn a_loop_round_a_neck_slides() {
    let mut desk = rod();
    loop_round(&mut desk, [0.0, 0.0, 0.4, 0.3]);
    let before = anchor_positions(&desk);
    desk.key(NONE, Key::S);
    desk.pull(&[(0.0, 0.0), (0.0, 0.7), (0.0, 1.5)]);
    for (before, after) in before.iter().zip(anchor_positions(&desk)) {
        assert!((after - before).abs_diff_eq(DVec3::Y * 1.5, 0.02), "{before} went to {after}");
    }
}

#[test]
fn a_picture_is_of_the_view() {
    let mut desk = Desk::flat();
    desk.line(&[(0.1, 0.1), (0.2, 0.1)]);
    desk.line(&[(0.7, 0.8), (0.8, 0.8), (0.8, 0.7)]);
    desk.key(NONE, Key::F);
    desk.key(NONE, Key::Num5);
    desk.key(CTRL, Key::A);
    desk.click_label("Paint");
    desk.overtype("Colour", "d00");
    for label in ["File", "Export other", "Picture of the view"] {
        desk.click_label(label);
        desk.wait(1.0);
    }
    let picture = image::open(desk.save_as("view.png")).unwrap().into_rgb8();
    let is_red = |point| {
        let at = (desk.at(point) - desk.picture_rect().min) * 2.0;
        let [red, green, _] = picture.get_pixel(at.x as u32, at.y as u32).0;
        red / 2 > green
    };
    assert!(is_red((0.72, 0.8)) && is_red((0.8, 0.72)) && !is_red((0.75, 0.75)));
}

#[test]
fn warnings_have_plain_numbers_and_go_with_their_cause() {
    let mut desk = Desk::plate();
    desk.write((50.0, 30.0), "O");
    desk.overtype("Depth", "7");
    desk.export("part.stl");
    assert_eq!(desk.texts().iter().filter(|text| text.contains("breaks through")).count(), 1);
    desk.overtype("Depth", "1");
    assert!(!desk.shows("breaks through"));
    desk.key(SHIFT, Key::J);
    assert_eq!(desk.messages().len(), 1);
    desk.key(NONE, Key::ArrowUp);
    assert!(desk.messages().is_empty());
}

#[test]
fn a_selection_is_dragged_by_the_room_between_its_letters() {
    let mut desk = Desk::plate();
    desk.write((30.0, 20.0), "I   I");
    let [low, high] = desk.bounds();
    desk.pull(&[(30.0, 20.0), (35.0, 22.0), (40.0, 40.0)]);
    desk.assert_box((low.x + 10.0, low.y + 20.0), (high.x + 10.0, high.y + 20.0), 0.05);
    assert_eq!(desk.selection().0, [0]);
    desk.clicks(&[(80.0, 10.0)]);
    assert!(desk.selection().0.is_empty());
}

#[test]
fn the_list_of_objects_scrolls_to_the_selection() {
    let mut desk = Desk::flat();
    desk.size.y = 820.0;
    desk.key(NONE, Key::A);
    for line in 1..=14 {
        desk.line(&[(0.1, 0.06 * f64::from(line)), (0.3, 0.06 * f64::from(line))]);
    }
    assert!(desk.find_label("Path 14").is_some() && desk.find_label("Path 1").is_none());
    desk.key(NONE, Key::S);
    desk.clicks(&[(0.2, 0.06)]);
    assert!(desk.find_label("Path 1").is_some());
}

#[test]
fn the_offer_to_recover_names_the_file_and_the_time() {
    let mut desk = Desk::flat();
    desk.line(&[(0.1, 0.1), (0.3, 0.1)]);
    desk.driver = Driver::open(None, &desk.file("other store"));
    desk.driver = Driver::open(None, &desk.file("store"));
    assert!(desk.shows("unsaved work on mesh.obj, last changed under a minute ago"));
}

#[test]
fn a_mesh_that_has_moved_is_located() {
    let mut desk = Desk::flat();
    desk.line(&[(0.1, 0.1), (0.3, 0.1)]);
    desk.reopen();
    std::fs::rename(desk.file("mesh.obj"), desk.file("renamed.obj")).unwrap();
    desk.driver = Driver::open(Some(desk.file("drawing.bsurf")), &desk.file("store"));
    desk.click_label("Locate it…");
    desk.wait(1.0);
    // The dialog lists its folder on a thread of its own.
    let listed = |_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        desk.texts().into_iter().find(|text| text.contains("renamed.obj"))
    };
    let row = (0..6000).find_map(listed).unwrap();
    desk.wait(1.0);
    let row = desk.find_label(&row).unwrap();
    desk.double_click(row);
    desk.assert_anchors(0, &[(0.1, 0.1), (0.3, 0.1)]);
    desk.key(CTRL, Key::S);
    assert!(
        bsurf_io::DrawingFile::read(desk.file("drawing.bsurf")).unwrap().mesh_path().unwrap().ends_with("renamed.obj")
    );
}

#[test]
fn a_failed_open_says_why_and_offers_the_recent_files() {
    let mut desk = Desk::flat();
    desk.driver = Driver::open(Some(desk.file("absent.stl")), &desk.file("store"));
    assert!(desk.shows("absent.stl") && desk.shows("Open a model…"));
    desk.click_label("mesh.obj");
    assert_eq!(desk.surface().report().triangles, 72);
}

#[test]
fn the_first_model_fits_between_the_panels() {
    let mut desk = Desk::plate();
    desk.driver = Driver::open(Some(desk.file("mesh.obj")), &desk.file("other store"));
    assert!(desk.surface().vertices().all(|corner| desk.picture_rect().contains(desk.on_screen(corner))));
}

#[test]
fn a_loop_stays_round_a_limb_that_swells_and_bends() {
    let mut mesh = shapes::cylinder(64);
    let [low, high] = bsurf_io::display::bounds(mesh.positions.iter().copied());
    let axis = |y: f64| DVec3::new(0.8 * (0.5 * y).sin(), y, 0.0);
    for own in &mut mesh.positions {
        let unit = (*own - low) / (high - low) * 2.0 - 1.0;
        *own = axis(5.0 * unit.z) + DVec3::new(unit.x, 0.0, -unit.y) * (1.0 + 0.6 * unit.z);
    }
    let surface = mesh.surface().unwrap();
    let round = [DVec3::X, DVec3::Z, DVec3::NEG_X, DVec3::NEG_Z];
    let ring = Spline::through(&surface, round.map(|way| surface.nearest(axis(-4.0) + way * 0.5)), true).unwrap();
    let mut drawing = bsurf::Drawing::default();
    drawing.add_shape(bsurf::Shape::new("ring", Default::default(), [ring]));
    let [from, to] = [-4.0, 3.0].map(|y| surface.nearest(axis(y) + DVec3::Z * 2.0 * (1.0 + 0.12 * y) / 2.0));
    drawing.transform(&surface, &[0], from, bsurf::Transform::default().moved_to(to)).unwrap();
    let path = drawing.shape(0).unwrap().splines[0].trace(&surface, drawing.scheme, drawing.refine).unwrap();
    let positions = path.positions(&surface);
    let bearing = |own: DVec3| DVec2::new(own.x - axis(own.y).x, own.z);
    let turned: f64 = positions.windows(2).map(|pair| bearing(pair[0]).angle_to(bearing(pair[1]))).sum();
    assert!((turned.abs() - std::f64::consts::TAU).abs() < 1e-6, "{turned}");
    assert!(positions.iter().all(|own| (own.y - 3.0).abs() < 1.5));
}
