//! Random commands, after which nothing may be lost.

use bsurf::Drawing;

use super::*;

const LOGO: &str =
    r#"<svg xmlns="http://www.w3.org/2000/svg"><circle r="5" fill="red"/><rect width="7" height="3"/></svg>"#;
const LABELS: [&str; 12] = [
    "Engrave", "Raise", "Inlay", "Bevel", "Square", "Reshape", "Offset", "Merge", "Arc", "Sticker", "Mirrored",
    "Remove",
];

fn play(desk: &mut Desk, random: &mut fastrand::Rng) {
    let mut point = || (12.0 + 76.0 * random.f64(), 10.0 + 40.0 * random.f64());
    let (first, second) = (point(), point());
    let on_shape = random.choice(anchor_positions(desk)).map_or(first, |own| (own.x, own.y));
    match random.u32(..12) {
        0 => desk.key(
            NONE,
            random.choice([Key::S, Key::N, Key::T, Key::B, Key::U, Key::P, Key::R, Key::E, Key::L, Key::Y]).unwrap(),
        ),
        1 | 2 => desk.clicks(&[first]),
        3 => desk.pull(&[first, (first.0 + 3.0, first.1 + 2.0), second]),
        4 => desk.pull(&[on_shape, (on_shape.0 + 2.0, on_shape.1), (on_shape.0 + 4.0, on_shape.1 - 3.0)]),
        5 => {
            desk.key(NONE, Key::Escape);
            desk.press_keys(random.choice(["th", "to", "ti"]).unwrap());
        }
        6 => desk.key(
            NONE,
            random.choice([Key::Enter, Key::Escape, Key::Backspace, Key::ArrowLeft, Key::Comma, Key::H]).unwrap(),
        ),
        7 => desk.key(CTRL, random.choice([Key::Z, Key::Y, Key::D, Key::A, Key::G]).unwrap()),
        8 => desk.paste(LOGO),
        _ => {
            let shown: Vec<Pos2> = LABELS.iter().filter_map(|label| desk.find_label(label)).collect();
            random.choice(shown).into_iter().for_each(|at| desk.click(at));
        }
    }
}

#[test]
fn undo_recovery_and_the_download_hold_whatever_is_done() {
    let rounds = std::env::var("BSURF_ROUNDS").map_or(4, |count| count.parse().unwrap());
    for seed in 0..rounds {
        let (mut desk, mut random) = (Desk::plate(), fastrand::Rng::with_seed(seed));
        // What each number of undo steps led to, as it was last seen.
        let mut earlier: Vec<Drawing> = vec![desk.drawing().clone()];
        for _ in 0..40 {
            play(&mut desk, &mut random);
            let steps = desk.undo_steps();
            earlier.resize(steps + 1, Drawing::default());
            earlier[steps] = desk.drawing().clone();
            assert!(!desk.messages().iter().any(|message| message.contains("internal error")), "seed {seed}");
        }
        desk.deselect();
        let last = desk.drawing().clone();
        assert_eq!(desk.shown(), &last);

        if !desk.part().is_empty() {
            let file = desk.export("part.3mf");
            assert!((volume(&file) - desk.shown_volume()).abs() < 0.05, "seed {seed}");
        }
        let steps = desk.undo_steps();
        for step in (0..steps).rev() {
            desk.key(CTRL, Key::Z);
            // One move can be two steps, and the first of those was never seen.
            assert!(earlier[step].shapes().len() == 0 || desk.drawing() == &earlier[step], "seed {seed}, step {step}");
        }
        assert_eq!(desk.shapes(), 0);
        (0..steps).for_each(|_| desk.key(CTRL, Key::Y));
        assert_eq!(desk.drawing(), &last);

        desk.driver = Driver::open(Some(desk.file("mesh.obj")), &desk.file("other store"));
        desk.driver = Driver::open(Some(desk.file("mesh.obj")), &desk.file("store"));
        if last.shapes().len() > 0 {
            desk.click_label("Recover");
            // Art whose nodes were edited still holds the source that it has left, and that is not saved.
            let stored = |drawing| bsurf_io::drawing_to_text(desk.surface(), drawing).unwrap();
            assert_eq!(stored(desk.drawing()), stored(&last), "seed {seed}");
        }
    }
}
