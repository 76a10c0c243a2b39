//! Times the editor's work from a pointer event until its new place is ready for the GPU:
//! `cargo run --release --example replay_drags -- MESH [ART.svg]`.
//!
//! It draws segments a quarter of the model's diagonal long with the pen, and drags their anchors
//! and handles. It then drags a word at several places. With an SVG it also places that, and drags all of it.

use std::time::Duration;

use bsurf_editor::headless::{Driver, Key, Modifiers, Pos2};

const SEGMENTS: usize = 12;
const WORDS: usize = 8;
const MOVES: usize = 50;
const MOST_EDITS: usize = 10;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let store = tempfile::tempdir()?;
    let mut driver = Driver::open(Some(arguments.next().ok_or("give a mesh")?.into()), store.path());
    let (mut random, mut times) = (fastrand::Rng::with_seed(1), Vec::new());
    while times.len() < SEGMENTS * 2 * MOVES {
        let [from, to] = [(); 2].map(|()| in_view(&mut random));
        let bend = (to - from).rot90() * 0.12 + (to - from) * 0.25;
        if [from, to, from + bend, to + bend].iter().any(|&at| driver.position_under(at).is_none()) {
            continue;
        }
        driver.key(Modifiers::NONE, Key::B);
        driver.drag(&[from, from + bend]);
        driver.drag(&[to, to + bend]);
        driver.key(Modifiers::NONE, Key::N);
        let (surface, drawing) = (driver.surface(), driver.drawing());
        let length = drawing.shape(0).and_then(|shape| shape.splines[0].trace(surface, drawing.scheme, drawing.refine));
        if length.is_ok_and(|path| (0.25..0.3).contains(&(path.length() / surface.size()))) {
            times.extend(wiggle(&mut driver, from + bend));
            times.extend(wiggle(&mut driver, to));
        }
        clear(&mut driver);
    }
    report("one segment", &times);
    report("a word", &drag_words(&mut driver, &mut random));

    if let Some(art) = arguments.next() {
        let middle = driver.picture_rect().center();
        driver.drop_file(art.into());
        report("all the art", &wiggle(&mut driver, middle));
    }
    Ok(())
}

fn in_view(random: &mut fastrand::Rng) -> Pos2 {
    Pos2::new(120.0 + 800.0 * random.f32(), 60.0 + 660.0 * random.f32())
}

fn clear(driver: &mut Driver) {
    for _ in 0..MOST_EDITS {
        driver.key(Modifiers::COMMAND, Key::Z);
    }
    assert!(driver.drawing().shapes().len() == 0, "undo left shapes, and the window shows {:?}", driver.texts());
}

/// The text tool's word at the size that it offers, wherever its box is on the model.
fn drag_words(driver: &mut Driver, random: &mut fastrand::Rng) -> Vec<[Duration; 2]> {
    let mut times = Vec::new();
    while times.len() < WORDS * MOVES {
        let centre = in_view(random);
        if [-60.0, 0.0, 60.0].iter().any(|side| driver.position_under(Pos2::new(centre.x + side, centre.y)).is_none()) {
            continue;
        }
        driver.key(Modifiers::NONE, Key::T);
        driver.click(centre);
        driver.type_text("Text");
        driver.key(Modifiers::NONE, Key::Enter);
        let splines = driver.drawing().shapes().flat_map(|shape| &shape.splines);
        let anchors = splines.flat_map(|spline| &spline.anchors).map(|anchor| driver.surface().position(anchor.point));
        let on_word = anchors.map(|position| driver.on_screen(position));
        if let Some(held) = on_word.min_by(|a, b| a.distance(centre).total_cmp(&b.distance(centre))) {
            times.extend(wiggle(driver, held));
        }
        clear(driver);
    }
    times
}

/// Drags whatever is at `from` round a small circle.
fn wiggle(driver: &mut Driver, from: Pos2) -> Vec<[Duration; 2]> {
    let way = (1..=MOVES)
        .map(|step| step as f32 * 0.1)
        .map(|angle| Pos2::new(from.x + 12.0 * angle.sin(), from.y + 12.0 - 12.0 * angle.cos() + 5.0));
    // A press soon after a click would be a double click.
    driver.wait(1.0);
    driver.move_to(from);
    driver.button(from, true);
    let before = driver.drawing().clone();
    let times = way.map(|at| driver.timed_move(at)).collect();
    driver.button(from, false);
    if driver.drawing().is_same(&before) { Vec::new() } else { times }
}

fn report(name: &str, times: &[[Duration; 2]]) {
    for (stage, label) in ["the window's frame", "event to new place"].into_iter().enumerate() {
        let mut sorted: Vec<Duration> = times.iter().map(|time| time[stage]).collect();
        sorted.sort();
        let [median, high] =
            [50, 99].map(|percent| sorted.get(sorted.len() * percent / 100).copied().unwrap_or_default());
        println!("{name}, {label}: median {median:.2?}, 99th percentile {high:.2?}, of {} moves", sorted.len());
    }
}
