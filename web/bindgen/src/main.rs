//! `bsurf-bindgen WASM FOLDER` writes `editor.js` and `editor_bg.wasm` there.

fn main() -> anyhow::Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [wasm, folder] = &arguments[..] else { anyhow::bail!("give a WebAssembly file and a folder") };
    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(wasm)
        .out_name("editor")
        .remove_name_section(true)
        .typescript(true)
        .web(true)?
        .generate(folder)
}
