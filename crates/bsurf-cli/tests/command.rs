//! The command, as a user runs it.

use bsurf::shapes;
use bsurf_io::Model;
use serde_json::{Value, json};

struct Folder(tempfile::TempDir);

impl Folder {
    /// With `ball.stl`, and `two.obj`, which has two separate triangles.
    fn new() -> Self {
        let (folder, ball) = (Self(tempfile::tempdir().unwrap()), shapes::sphere(3));
        bsurf_io::write_meshes(folder.0.path().join("ball.stl"), &ball.clone().surface().unwrap().into(), &[ball])
            .unwrap();
        folder.write("two.obj", "v 0 0 0\nv 4 0 0\nv 0 3 0\nv 0 0 9\nv 1 0 9\nv 0 1 9\nf 1 2 3\nf 4 5 6\n");
        folder
    }

    fn write(&self, name: &str, text: impl ToString) {
        std::fs::write(self.0.path().join(name), text.to_string()).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// Returns what was printed, and what was said on standard error.
    #[track_caller]
    fn run(&self, arguments: &str, status: i32) -> (String, String) {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_bsurf"));
        let output = command
            .args(arguments.split(' '))
            .current_dir(self.0.path())
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .output()
            .unwrap();
        let [printed, said] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{said}");
        (printed, said)
    }
}

#[test]
fn info_reports_facts_and_repairs() {
    let folder = Folder::new();
    let info: Value = serde_json::from_str(&folder.run("info two.obj --json", 0).0).unwrap();
    assert_eq!((&info["triangles"], &info["area"], &info["shells"]), (&json!(2), &json!(6.5), &json!(2)));
    assert!(folder.run("info ball.stl", 0).0.contains("3198 vertices welded"));
}

#[test]
fn a_curve_that_fails_does_not_cost_the_others() {
    let folder = Folder::new();
    let line = json!([[4, 0, 0], {"face": 0, "bary": [0, 0, 1]}]);
    let curves = json!([
        {"control": line},
        {"control": [[0, 0, 0], [0, 0, 9]]},
        {"control": [[0, 0, 0]]},
        {"control": [[0, 0], [1, 1]]},
        {"control": line, "weights": [1, -1]},
        {"control": [[0, 0, -2], [1, 0, 0]], "kind": "through", "colour": "red"},
    ]);
    folder.write("c.json", json!({"curves": curves}));
    let (_, said) = folder.run("trace two.obj c.json --timings -o out.json", 1);
    assert!(said.contains("curve 5: control point 0 is far") && said.contains("\"colour\" is unknown"), "{said}");
    let out: Value = serde_json::from_str(&folder.read("out.json")).unwrap();
    assert_eq!(
        (&out["curves"][0]["length"], &out["curves"][0]["faces"], &out["curves"][5]["length"]),
        (&json!(5.0), &json!([0, 0]), &json!(1.0))
    );
    assert!(out["prepare_ms"].is_f64() && out["curves"][0]["ms"].is_f64());
    for (index, cause) in (1..).zip(["not connected", "at least 2", "must be [x, y, z]", "positive"]) {
        assert!(out["curves"][index]["error"].as_str().unwrap().contains(cause));
    }
}

#[test]
fn threads_do_not_change_the_output_and_every_kind_can_be_saved() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(1));
    let curve = |index: usize| {
        let control: Vec<_> = (0..3 + index / 3 % 3).map(|_| [random.f64() - 0.5, random.f64() - 0.5, 0.9]).collect();
        json!({"control": control, "kind": (["bezier", "through", "bspline"][index % 3]), "closed": !index.is_multiple_of(3)})
    };
    folder.write("c.json", json!({"curves": (0..9).map(curve).collect::<Vec<_>>()}));
    folder.run("trace ball.stl c.json --threads 1 -o one.json", 0);
    folder.run("trace ball.stl c.json --threads 3 -o three.json", 0);
    assert_eq!(folder.read("one.json"), folder.read("three.json"));
    assert!(folder.run("trace ball.stl c.json -o a.bsurf", 0).1.contains("fitted with those (5)"));
    folder.run("export a.bsurf -o again.json", 0);
    let [direct, saved] =
        ["one.json", "again.json"].map(|name| serde_json::from_str::<Value>(&folder.read(name)).unwrap());
    let length = |curves: &Value, index: usize| curves["curves"][index]["length"].as_f64().unwrap();
    assert!((0..9).all(|index| (length(&saved, index) / length(&direct, index) - 1.0).abs() < 2e-3));
}

#[test]
fn a_word_becomes_an_engraved_part_and_pieces() {
    let folder = Folder::new();
    folder.run("wrap ball.stl --text O --at -1,0,0 --up 0,0,-1 --size 0.8 -o o.bsurf", 0);
    for format in ["stl", "3mf", "obj", "ply", "glb"] {
        folder.run(&format!("emboss o.bsurf --height -0.05 -o part.{format}"), 0);
        assert!(
            Model::load(folder.0.path().join(format!("part.{format}"))).unwrap().surface().report().is_watertight()
        );
    }
    assert_eq!(folder.run("cut o.bsurf -o pieces.ply", 0).0.lines().count(), 3);
    let area = |name: &str| Model::load(folder.0.path().join(name)).unwrap().surface().report().area;
    assert!(
        ((1..=3).map(|piece| area(&format!("pieces-{piece}.ply"))).sum::<f64>() / area("ball.stl") - 1.0).abs() < 1e-9
    );
    folder.run("cut o.bsurf -o pieces.obj", 0);
    assert_eq!(folder.read("pieces.obj").matches("o piece").count(), 3);
}

#[test]
fn wrong_usage_is_2_and_a_failure_is_1() {
    let folder = Folder::new();
    folder.write("c.json", "{\"curves\": []}");
    for usage in [
        "trace ball.stl c.json -o out.xyz",
        "trace ball.stl c.json --levels 2 --angle 5 -o a.json",
        "wrap ball.stl -o a.png",
        "wrap ball.stl --text a --at 1,2 -o a.png",
    ] {
        folder.run(usage, 2);
    }
    let failures = [
        ("info missing.stl", "missing.stl"),
        ("trace ball.stl c.json --levels 99 -o a.json", "99 levels"),
        ("trace ball.stl c.json -o c.json", "an input"),
        ("trace ball.stl two.obj -o a.json", "two.obj: this is not valid JSON"),
        ("export c.json -o a.png", "not a bsurf drawing"),
    ];
    failures
        .into_iter()
        .for_each(|(arguments, cause)| assert!(folder.run(arguments, 1).1.contains(cause), "{arguments}"));
    if cfg!(target_os = "linux") {
        assert!(folder.run("edit", 1).1.contains("bsurf wrap"));
    }
}

#[test]
fn bench_checks_every_kind_and_lists_what_fails() {
    let folder = Folder::new();
    assert!(
        folder
            .run("bench . --curves 5 --kinds bezier,through,bspline,nurbs,rational", 0)
            .0
            .contains("80 curves on 2 meshes, 0 failures")
    );
    folder.write("bad.obj", "v 0 0 0\n");
    assert!(folder.run("bench . --curves 1", 1).0.contains("bad.obj"));
}

#[test]
fn every_subcommand_has_an_example_and_completions() {
    let folder = Folder::new();
    let script = folder.run("completions bash", 0).0;
    for name in ["info", "trace", "wrap", "export", "cut", "emboss", "edit", "bench", "completions"] {
        assert!(
            folder.run(&format!("{name} --help"), 0).0.contains(&format!("\n  bsurf {name} ")) && script.contains(name)
        );
    }
}

#[test]
fn wrap_follows_guides_and_adds_to_a_drawing() {
    let folder = Folder::new();
    let heights = |shape: &Value| -> Vec<f64> {
        let anchors = shape["splines"].as_array().unwrap().iter().flat_map(|own| own["anchors"].as_array().unwrap());
        anchors.map(|anchor| anchor["point"]["position"][2].as_f64().unwrap()).collect()
    };
    let said = folder.run("wrap ball.stl --text HHHH --at 1,0,0 --around 0,0,1 --repeat 5 -o a.bsurf", 0).1;
    assert!(said.contains("stretch") && !said.contains("warning"), "{said}");
    let ring: Vec<_> = (0..12).map(|step| (f64::from(step) * 30.0).to_radians().sin_cos()).collect();
    let ring: Vec<_> = ring.iter().map(|(y, x)| [0.8 * x, 0.8 * y, 0.6]).collect();
    folder.write("ring.json", json!({"curves": [{"kind": "through", "closed": true, "control": ring}]}));
    folder.run("wrap a.bsurf --text HHHHHHHHHHHHHHHH --along ring.json --size 2 -o a.bsurf", 0);
    let drawing: Value = serde_json::from_str(&folder.read("a.bsurf")).unwrap();
    let shapes = drawing["shapes"].as_array().unwrap();
    assert_eq!(shapes.len(), 2);
    assert!(heights(&shapes[0]).iter().all(|height| height.abs() < 0.15));
    assert!(heights(&shapes[1]).iter().all(|height| (height - 0.6).abs() < 0.06));
    assert!(folder.run("wrap ball.stl --text H --around 0,0,1 --map polar -o b.bsurf", 1).1.contains("polar"));
}

#[test]
fn text_is_retyped_and_a_stored_height_is_embossed() {
    let folder = Folder::new();
    folder.run("wrap ball.stl --text Helo --at 1,0,0 --letter-height 0.2 -o a.bsurf", 0);
    assert!(folder.run("emboss a.bsurf -o a.stl", 2).1.contains("--height"));
    folder.run("wrap a.bsurf --text World --at 0,1,0 --letter-height 0.1 --height 0.05 --relief 0.5 -o a.bsurf", 0);
    assert!(folder.run("retype a.bsurf --text Hello -o a.bsurf", 1).1.contains("0 is \"Helo\", 1 is \"World\""));
    folder.run("retype a.bsurf --shape Helo --text Hello --align left -o a.bsurf", 0);
    let drawing: Value = serde_json::from_str(&folder.read("a.bsurf")).unwrap();
    let (first, second) = (&drawing["shapes"][0], &drawing["shapes"][1]);
    assert_eq!((&first["text"]["string"], &first["text"]["align"]), (&json!("Hello"), &json!("left")));
    assert_eq!((&second["text"]["string"], &second["relief"]), (&json!("World"), &json!(0.5)));

    folder.run("emboss a.bsurf -o a.obj", 0);
    let [_, high] = Model::load(folder.0.path().join("a.obj")).unwrap().surface().bounds();
    assert!((high.x - 1.05).abs() < 0.01 && (high.y - 1.025).abs() < 0.01, "{high}");
    assert!(folder.run("fonts dejavu", 0).0.contains("DejaVu Sans\n"));
}

#[cfg(unix)]
#[test]
fn a_signal_leaves_no_temporary_file() {
    let folder = Folder::new();
    folder.run("wrap ball.stl --text Hello -o a.bsurf", 0);
    let count = || std::fs::read_dir(folder.0.path()).unwrap().count();
    let before = count();
    for signal in ["-INT", "-TERM"] {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_bsurf"));
        command.args("export a.bsurf --spacing 0.000001 -o long.csv".split(' ')).current_dir(folder.0.path());
        let mut child = command.spawn().unwrap();
        let is_writing = || {
            let open = std::fs::read_dir(format!("/proc/{}/fd", child.id())).into_iter().flatten().flatten();
            let mut targets = open.filter_map(|entry| std::fs::read_link(entry.path()).ok());
            count() > before || targets.any(|target| target.to_string_lossy().ends_with("(deleted)"))
        };
        while !is_writing() {
            std::thread::yield_now();
        }
        assert!(
            std::process::Command::new("sh")
                .args(["-c", &format!("kill {signal} {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        if child.wait().unwrap().success() {
            // A shell ignores Ctrl+C for what it runs in the background.
            assert_eq!(signal, "-INT");
            std::fs::remove_file(folder.0.path().join("long.csv")).unwrap();
        }
        assert_eq!(count(), before);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn running_short_of_memory_is_an_error_that_says_so() {
    let folder = Folder::new();
    let count = 3_000_000_u32;
    std::fs::write(
        folder.0.path().join("large.stl"),
        [&[0; 80][..], &count.to_le_bytes(), &vec![0; 50 * count as usize]].concat(),
    )
    .unwrap();
    let script = format!("ulimit -d 300000; exec {:?} info large.stl --threads 1", env!("CARGO_BIN_EXE_bsurf"));
    let output = std::process::Command::new("sh").args(["-c", &script]).current_dir(folder.0.path()).output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(1) && said.contains("large.stl: there is not enough memory"), "{said}");
}

#[test]
fn a_drawing_that_holds_its_mesh_needs_no_other_file() {
    let folder = Folder::new();
    folder.run("wrap ball.stl --text A --size 0.5 --height -0.02 --with-mesh -o held.bsurf", 0);
    folder.run("emboss held.bsurf -o first.obj", 0);
    std::fs::remove_file(folder.0.path().join("ball.stl")).unwrap();
    folder.run("export held.bsurf -o copy.bsurf", 0);
    std::fs::remove_file(folder.0.path().join("held.bsurf")).unwrap();
    folder.run("export copy.bsurf --exact -o copy.bsurf", 0);
    folder.run("emboss copy.bsurf -o second.obj", 0);
    let area = |name: &str| Model::load(folder.0.path().join(name)).unwrap().surface().report().area;
    assert!((area("first.obj") / area("second.obj") - 1.0).abs() < 1e-6);

    let whole = std::fs::read(folder.0.path().join("copy.bsurf")).unwrap();
    std::fs::write(folder.0.path().join("torn.bsurf"), &whole[..whole.len() / 2]).unwrap();
    let (_, said) = folder.run("emboss torn.bsurf -o third.obj", 1);
    assert!(said.contains("torn.bsurf") && said.contains("truncated"), "{said}");
}

#[test]
fn stored_options_apply_until_others_are_given() {
    let folder = Folder::new();
    folder.run("wrap ball.stl --text I --at 0.4,0,1 --size 0.3 --height -0.02 -o one.bsurf", 0);
    folder.run("symmetry one.bsurf --about 0,0,1 --sectors 3 -o three.bsurf", 0);
    let mut drawing: Value = serde_json::from_str(&folder.read("three.bsurf")).unwrap();
    drawing["making"] = json!({"keep": [[0, 0, -1]], "parts": true});
    folder.write("three.bsurf", drawing);
    assert_eq!(folder.run("cut three.bsurf -o kept.obj", 0).0.lines().count(), 1);
    assert_eq!(folder.run("cut three.bsurf --plain -o all.obj", 0).0.lines().count(), 4);
    for (flags, has_parts) in [("", true), ("--plain ", false), ("--bevel 0.005 ", false)] {
        folder.run(&format!("emboss three.bsurf {flags}-o made.obj"), 0);
        assert_eq!(folder.read("made.obj").contains("o color-"), has_parts);
    }
}

#[test]
fn json_has_the_figures_and_typed_warnings_and_strict_writes_nothing_after_one() {
    let folder = Folder::new();
    let wrap = "wrap ball.stl --text I --at 0,0,3 --size 0.5 --inlay 0.1 -o d.bsurf";
    assert!(folder.run(&format!("{wrap} --strict"), 1).1.contains("nothing was written"));
    assert!(!folder.0.path().join("d.bsurf").exists());
    let report: Value = serde_json::from_str(&folder.run(&format!("{wrap} --json"), 0).0).unwrap();
    let warning = &report["warnings"][0];
    assert_eq!([&warning["code"], &warning["severity"]], ["far-from-surface", "caution"]);
    assert_eq!((&warning["shape"], &report["size"], &report["files"]), (&json!(0), &json!(0.5), &json!(["d.bsurf"])));
    assert!((warning["place"][2].as_f64().unwrap() - 1.0).abs() < 0.01);

    let report: Value = serde_json::from_str(&folder.run("make d.bsurf --json --strict -o o.stl", 0).0).unwrap();
    assert_eq!(report["files"], json!(["o-1.stl", "o-2.stl"]));
    let volume: f64 = report["solids"].as_array().unwrap().iter().map(|own| own["volume"].as_f64().unwrap()).sum();
    assert!((volume - shapes::sphere(3).volume()).abs() < 1e-5);
    let failure: Value = serde_json::from_str(&folder.run("make ball.stl --json -o o.stl", 1).0).unwrap();
    assert!(failure["error"].as_str().unwrap().contains("ball.stl: this is a mesh, where a drawing is due"));
}

#[test]
fn make_fails_for_an_unsound_solid_and_emboss_only_warns() {
    let folder = Folder::new();
    folder.run("wrap two.obj --text I --at 1,1,0 --size 1 --raise 0.1 -o d.bsurf", 0);
    assert!(folder.run("make d.bsurf -o made.obj", 1).1.contains("not a sound solid"));
    assert!(folder.run("emboss d.bsurf -o embossed.obj", 0).1.contains("warning: the mesh is not watertight"));
    assert_eq!(folder.read("made.obj").replace("made", "embossed"), folder.read("embossed.obj"));
}

#[test]
fn cut_keeps_an_ornament_and_pictures_show_the_art() {
    let folder = Folder::new();
    let equator = json!([[1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0]]);
    folder.write("c.json", json!({"curves": [{"kind": "through", "closed": true, "control": equator}]}));
    folder.run("view ball.stl --pixels 301x200 -o bare.png", 0);
    folder.run("wrap ball.stl --text I --at 0,0,1 --size 0.5 --raise 0.1 --bevel 0.02 -o d.bsurf", 0);
    folder.run("trace d.bsurf c.json -o d.bsurf", 0);
    let report: Value = serde_json::from_str(&folder.run("cut d.bsurf --cap --json -o o.obj", 0).0).unwrap();
    let volumes = [0, 1].map(|piece| report["solids"][piece]["volume"].as_f64().unwrap());
    assert!(report["solids"][2].is_null() && (0.004..0.008).contains(&(volumes[0] - volumes[1])), "{volumes:?}");
    folder.run("view d.bsurf --pixels 301x200 -o drawn.png", 0);
    folder.run("cut d.bsurf --pixels 301x200 -o pieces.png", 0);
    let [bare, drawn, pieces] =
        ["bare.png", "drawn.png", "pieces.png"].map(|name| std::fs::read(folder.0.path().join(name)).unwrap());
    assert!(bare[..24] == drawn[..24] && bare[..24] == pieces[..24] && bare != drawn);
}
