use std::path::Path;

/// A module may use those after it, and no others.
const LAYERS: [&str; 8] = ["drawing", "relief", "solid", "placement", "region", "curve", "geodesic", "mesh"];

fn words(code: &str) -> Vec<&str> {
    code.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty()).collect()
}

/// The code of every file below a folder, without comments.
fn code_in(folder: &Path) -> String {
    let mut code = String::new();
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let text = if path.is_dir() { code_in(&path) } else { std::fs::read_to_string(path).unwrap() };
        code.extend(text.split_inclusive('\n').filter(|line| !line.trim_start().starts_with("//")));
    }
    code
}

#[test]
fn modules_depend_on_each_other_one_way() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let root = std::fs::read_to_string(source.join("lib.rs")).unwrap();
    for (depth, upper) in LAYERS.iter().enumerate() {
        // The module's own name, and what the crate's root passes on from it.
        let exports = root.split("pub use ").find(|statement| statement.starts_with(upper));
        let names = words(exports.and_then(|statement| statement.split(';').next()).unwrap_or(upper));
        for lower in &LAYERS[depth + 1..] {
            for after in code_in(&source.join(lower)).split("crate::").skip(1) {
                let list = after.strip_prefix('{').and_then(|list| list.split('}').next());
                let used = list.map_or_else(|| words(after)[..1].to_vec(), words);
                assert!(used.iter().all(|name| !names.contains(name)), "{lower} uses {upper}: {used:?}");
            }
        }
    }
}
