//! Lists the public items in rustdoc's JSON, and compares them with the lists of earlier releases.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let Some((verb, files)) = arguments.split_first() else { bail!("usage: list|compare RUSTDOC.json...") };
    let mut items = BTreeSet::new();
    for file in files {
        let interface = public_api::Builder::from_rustdoc_json(file).omit_blanket_impls(true).build();
        items.extend(interface.with_context(|| file.clone())?.items().map(ToString::to_string));
    }
    // `Freeze` and `UnsafeUnpin` are unstable, so no program can rely on them.
    items.retain(|item| !item.contains("::Freeze for ") && !item.contains("::UnsafeUnpin for "));
    if verb == "list" {
        items.iter().for_each(|item| println!("{item}"));
        return Ok(());
    }
    for release in Path::new(env!("CARGO_MANIFEST_DIR")).join("released").read_dir()? {
        let path = release?.path();
        let released: BTreeSet<String> = std::fs::read_to_string(&path)?.lines().map(String::from).collect();
        let breaks = breaks(&as_programs_name_them(&released), &as_programs_name_them(&items));
        ensure!(breaks.is_empty(), "this breaks programs written against {}:\n{}", path.display(), breaks.join("\n"));
        println!("all {} items of {} are kept", released.len(), path.display());
    }
    Ok(())
}

/// Rustdoc names another crate's type by the private module that defines it, which is free to move.
fn as_programs_name_them(items: &BTreeSet<String>) -> BTreeSet<String> {
    let is_in_path = |own: char| own.is_alphanumeric() || own == '_' || own == ':';
    let shortened = |word: &str| {
        let segments: Vec<&str> = word.split("::").collect();
        match segments.iter().position(|own| own.starts_with(char::is_uppercase)) {
            Some(name @ 2..)
                if segments[0].starts_with("bsurf")
                    && !items.contains(&format!("pub mod {}", segments[..name].join("::"))) =>
            {
                [&segments[..1], &segments[name..]].concat().join("::")
            }
            _ => word.to_string(),
        }
    };
    items.iter().map(|item| item.split_inclusive(|own| !is_in_path(own)).map(shortened).collect()).collect()
}

/// What is gone or changed, and new members of types that programs may build or match exhaustively.
fn breaks(released: &BTreeSet<String>, now: &BTreeSet<String>) -> Vec<String> {
    let exhaustive: BTreeSet<&str> = released
        .iter()
        .filter_map(|item| item.strip_prefix("pub struct ").or(item.strip_prefix("pub enum ")))
        .map(path_at_start)
        .collect();
    let is_member = |item: &&String| {
        let owner = item.strip_prefix("pub ").and_then(|rest| path_at_start(rest).rsplit_once("::"));
        owner.is_some_and(|(owner, _)| exhaustive.contains(owner))
    };
    let gone = released.difference(now).map(|item| format!("gone or changed: {item}"));
    let added = now.difference(released).filter(is_member).map(|item| format!("new in an exhaustive type: {item}"));
    gone.chain(added).collect()
}

fn path_at_start(text: &str) -> &str {
    text.split(['<', '(', ' ']).next().unwrap_or(text).trim_end_matches(':')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn private_modules_are_left_out_of_paths_and_public_ones_stay() {
        let items = ["pub mod bsurf::open", "pub fn bsurf_io::f(&bsurf::a::b::Shut, bsurf::open::Kept) -> core::x::Y"];
        let named = as_programs_name_them(&items.map(String::from).into());
        assert!(named.contains("pub fn bsurf_io::f(&bsurf::Shut, bsurf::open::Kept) -> core::x::Y"));
    }

    #[test]
    fn removals_and_new_members_of_exhaustive_types_break() {
        let set = |items: &[&str]| items.iter().map(ToString::to_string).collect::<BTreeSet<_>>();
        let released = ["pub struct a::Open", "#[non_exhaustive] pub struct a::Shut", "pub fn a::f(u8)"];
        let with = |item| breaks(&set(&released), &set(&[&released[..], &[item]].concat())).len();
        assert_eq!([with("pub a::Open::x: u8"), with("pub a::Shut::x: u8"), with("pub fn a::Open::g()")], [1, 0, 0]);
        assert_eq!(breaks(&set(&released), &set(&released[..2])), ["gone or changed: pub fn a::f(u8)"]);
    }
}
