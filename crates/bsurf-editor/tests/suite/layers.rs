//! The editor's modules depend on each other one way, and only one of them changes the session.

use std::path::Path;

/// A module may use those after it, and no others.
const LAYERS: [&str; 14] = [
    "window", "headless", "editor", "panels", "gpu", "viewport", "tools", "overlay", "command", "files", "session",
    "jobs", "scene", "platform",
];

fn code_of(path: &Path) -> String {
    match path.read_dir() {
        Ok(entries) => entries.map(|entry| code_of(&entry.unwrap().path())).collect(),
        Err(_) => {
            std::fs::read_to_string(path).or_else(|_| std::fs::read_to_string(path.with_extension("rs"))).unwrap()
        }
    }
}

#[test]
fn modules_depend_on_each_other_one_way() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    assert_eq!(code_of(&source.join("lib")).matches("mod ").count(), LAYERS.len());
    for (depth, layer) in LAYERS.iter().enumerate() {
        for after in code_of(&source.join(layer)).split("crate::").skip(1) {
            let used = after.split(|own: char| !own.is_alphabetic()).next().unwrap();
            assert!(LAYERS[depth..].contains(&used), "{layer} uses {used:?}");
        }
    }
}

#[test]
fn panels_and_tools_only_read_the_session() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for layer in ["panels", "tools", "overlay", "command", "files", "gpu"] {
        assert!(!code_of(&source.join(layer)).contains("mut Session"), "{layer}");
    }
}
