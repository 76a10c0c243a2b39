//! The jobs that the Python tests run through the package and the command, here through the panel.

use bsurf::{Depth, Edge, Role, Traced, Warning};
use bsurf_io::job::{Make, Open, Wrap};
use serde_json::Value;

use super::*;

#[test]
fn the_editor_gives_the_files_and_the_warnings_of_the_job_layer() {
    let jobs: Vec<Value> = serde_json::from_str(include_str!("../../../../tests/jobs.json")).unwrap();
    for job in jobs {
        let mut desk = Desk::plate();
        let mut opened = Open::default().run(desk.file("mesh.obj")).unwrap();
        for text in job["texts"].as_array().unwrap() {
            let number = |name: &str| text[name].as_f64();
            let [x, y] = [(0, 50.0), (1, 30.0)].map(|(axis, middle)| middle + text["at"][axis].as_f64().unwrap());
            let depth = Depth::new(number("depth").unwrap_or(1.0), number("bevel").map_or(Edge::Square, Edge::Bevel));
            let roles = [
                ("Engrave", Role::Engrave(depth)),
                ("Raise", Role::Raise(depth)),
                ("Inlay", Role::Inlay(depth)),
                ("Pierce", Role::Pierce),
            ];
            let (label, role) = roles.into_iter().find(|(label, _)| text["role"] == label.to_lowercase()).unwrap();

            desk.key(NONE, Key::T);
            desk.overtype("Height", &text["letter_height"].to_string());
            desk.clicks(&[(x, y)]);
            desk.press_keys(text["text"].as_str().unwrap());
            desk.click_label(label);
            number("depth")
                .into_iter()
                .for_each(|own| desk.overtype(if label == "Raise" { "Rise" } else { "Depth" }, &own.to_string()));
            if let Some(bevel) = number("bevel") {
                desk.click_label("Bevel");
                desk.overtype("Edge size", &bevel.to_string());
            }
            desk.key(NONE, Key::Enter);

            let mut wrap = Wrap::default();
            // A click is only as exact as the screen.
            wrap.placement.centre = Some(desk.drawing().placed_centre(&desk.selection().0).unwrap().0);
            wrap.placement.letter_height = number("letter_height");
            wrap.role = Some(role);
            wrap.run(
                &opened.model,
                &mut opened.drawing,
                &bsurf_io::text_art(text["text"].as_str().unwrap(), None).unwrap(),
            )
            .unwrap();
        }
        desk.deselect();
        let mut make = Make::default();
        make.emboss.nozzle = job["nozzle"].as_f64();
        make.emboss.nozzle.into_iter().for_each(|nozzle| desk.overtype("Nozzle", &nozzle.to_string()));

        let traced = Traced::new(opened.model.surface(), &opened.drawing);
        let made = make.run(&opened.model, &traced).unwrap();
        let name = format!("part.{}", job["format"].as_str().unwrap());
        let elsewhere = tempfile::tempdir().unwrap();
        make.write(elsewhere.path().join(&name), &opened.model, (&traced, &made), &Default::default()).unwrap();
        assert!(
            std::fs::read(desk.export(&name)).unwrap() == std::fs::read(elsewhere.path().join(&name)).unwrap(),
            "{}",
            job["name"]
        );
        assert_eq!(desk.warnings(), Warning::messages(&made.warnings));
        let has = |code: &Value| made.warnings.iter().any(|warning| code == warning.code.name());
        assert!(job["warnings"].as_array().unwrap().iter().all(has));
    }
}
