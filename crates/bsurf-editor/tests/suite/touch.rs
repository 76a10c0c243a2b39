//! Fingers, and a phone's screen.

use bsurf_editor::headless::{PointerButton, TouchDeviceId, TouchId, TouchPhase};

use super::*;

fn finger(desk: &mut Desk, phase: TouchPhase, pos: Pos2) {
    let touch = Event::Touch { device_id: TouchDeviceId(0), id: TouchId(0), phase, pos, force: None };
    let button = |pressed| Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: NONE };
    desk.send(match phase {
        TouchPhase::Start => vec![Event::PointerMoved(pos), touch, button(true)],
        TouchPhase::Move => vec![Event::PointerMoved(pos)],
        TouchPhase::End => vec![touch, button(false)],
        TouchPhase::Cancel => vec![touch, Event::PointerGone, button(false)],
    });
}

fn swipe(desk: &mut Desk, from: Pos2, to: Pos2) {
    desk.wait(1.0);
    finger(desk, TouchPhase::Start, from);
    [from.lerp(to, 0.5), to].into_iter().for_each(|at| finger(desk, TouchPhase::Move, at));
    finger(desk, TouchPhase::End, to);
}

#[test]
fn a_second_finger_that_comes_late_leaves_no_anchor() {
    let mut desk = Desk::plate().drawing_on();
    desk.clicks(&[(10.0, 10.0), (30.0, 10.0)]);
    let at = desk.at((60.0, 40.0));
    finger(&mut desk, TouchPhase::Start, at);
    assert_eq!(desk.spline(0).anchors.len(), 3);
    finger(&mut desk, TouchPhase::Cancel, at);
    desk.assert_anchors(0, &[(10.0, 10.0), (30.0, 10.0)]);
}

#[test]
fn a_finger_reaches_further_and_on_nothing_turns_the_model() {
    let mut desk = Desk::plate();
    desk.line(&[(10.0, 10.0), (30.0, 10.0)]);
    desk.key(NONE, Key::N);
    let [from, to] = [(30.0, 10.0), (35.0, 25.0)].map(|point| desk.at(point)).map(|at| Pos2::new(at.x + 16.0, at.y));
    swipe(&mut desk, from, to);
    desk.assert_anchors(0, &[(10.0, 10.0), (35.0, 25.0)]);

    desk.key(NONE, Key::S);
    let (before, [from, to]) = (desk.at((0.0, 0.0)), [(70.0, 40.0), (80.0, 40.0)].map(|point| desk.at(point)));
    swipe(&mut desk, from, to);
    assert!(desk.at((0.0, 0.0)).distance(before) > 20.0 && desk.selection().0 == [0]);
}

#[test]
fn a_phone_has_room_for_the_model_and_reaches_the_export() {
    let mut desk = Desk::plate();
    desk.size = [390.0, 760.0].into();
    desk.key(NONE, Key::A);
    assert!(desk.picture_rect().width() == 390.0 && desk.picture_rect().height() > 350.0);
    desk.click_label("Text");
    desk.type_text("Hi");
    desk.click_label("Done");
    desk.click_label("Raise");
    assert!(desk.shown_volume() > PLATE_VOLUME + 1.0);
    assert!(desk.find_label("Export STL").unwrap().x < 350.0);
}
