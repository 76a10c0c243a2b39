//! A part for each row of a table, with `{Column}` in text, codes and the file's name standing for that row's cell.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use bsurf::Error::InvalidArgument;
use bsurf::stored::checkpoint;
use bsurf::{Drawing, Sizing, Traced, Warning};
use rayon::prelude::*;

use super::{Make, retype};
use crate::table::is_same_name;
use crate::{ExportOptions, Model, Result, Row, Written, files_for};

/// The most bytes of a cell that go into a file's name.
const LONGEST_NAME: usize = 80;

/// What stands between braces, with the text before each, and then the rest.
fn fields(template: &str) -> (Vec<(&str, &str)>, &str) {
    let (mut found, mut from, mut open) = (Vec::new(), 0, None);
    for (index, character) in template.char_indices() {
        match (character, open) {
            ('{', _) => open = Some(index),
            ('}', Some(start)) if index > start + 1 => {
                found.push((&template[from..start], &template[start + 1..index]));
                (from, open) = (index + 1, None);
            }
            ('}' | '\n', _) => open = None,
            _ => {}
        }
    }
    (found, &template[from..])
}

fn filled(template: &str, row: &Row, shown: impl Fn(&str) -> String) -> bsurf::Result<String> {
    let (fields, rest) = fields(template);
    let piece = |(before, column): (&str, &str)| {
        let cell = row.get(column).ok_or_else(|| InvalidArgument(format!("there is no column {column:?}")))?;
        Ok(format!("{before}{}", shown(cell)))
    };
    Ok(fields.into_iter().map(piece).collect::<bsurf::Result<String>>()? + rest)
}

/// The columns that a drawing's visible texts and the name of a file ask for, each once.
pub fn columns(drawing: &Drawing, file: &Path) -> Vec<String> {
    let texts = drawing.shapes().filter(|shape| !shape.hidden).filter_map(|shape| Some(shape.text()?.string.clone()));
    let mut columns: Vec<String> = Vec::new();
    for template in texts.chain([file.to_string_lossy().into()]) {
        for (_, column) in fields(&template).0 {
            columns.extend((!columns.iter().any(|known| is_same_name(known, column))).then(|| column.into()));
        }
    }
    columns
}

/// The drawing with a row's cells in its texts. One that is then empty is hidden, and it is an error if all are.
pub fn with_row(model: &Model, drawing: &Drawing, row: &Row) -> Result<(Drawing, Vec<Warning>)> {
    let (mut own, mut warnings, mut are_empty) = (drawing.clone(), Vec::new(), Vec::new());
    for (index, shape) in drawing.shapes().enumerate().filter(|(_, shape)| !shape.hidden) {
        let Some(mut text) = shape.text().filter(|text| !fields(&text.string).0.is_empty()).cloned() else { continue };
        text.string = filled(&text.string, row, str::to_owned)?;
        are_empty.push(text.string.trim().is_empty());
        match text.string.trim().is_empty() {
            true => own.shape_mut(index)?.hidden = true,
            false => warnings.extend(retype(model, &mut own, index, &text, Sizing::default())?.warnings),
        }
    }
    if !are_empty.is_empty() && !are_empty.contains(&false) {
        return Err(InvalidArgument("the cells for its text are empty".into()).into());
    }
    Ok((own, warnings))
}

/// A cell as part of a name that any system takes, and that leads to no other folder.
fn safe(cell: &str) -> String {
    let plain = cell.replace(|own: char| own.is_control() || r#"/\:*?"<>|"#.contains(own), "_");
    let plain = plain[..plain.floor_char_boundary(LONGEST_NAME)].trim_matches(['.', ' ']);
    let stem = plain.split('.').next().unwrap_or_default().to_uppercase();
    let is_device = matches!(
        stem.trim_end_matches(|own: char| own.is_ascii_digit()),
        "CON" | "PRN" | "AUX" | "NUL" | "COM" | "LPT"
    );
    if is_device || plain.is_empty() { format!("_{plain}") } else { plain.into() }
}

/// The file of each row. Names that would be equal, or be taken for another's numbered pieces, get a number in brackets.
pub fn files_of_rows(pattern: &Path, rows: &[Row]) -> Result<Vec<PathBuf>> {
    let names: Vec<String> =
        rows.iter().map(|row| filled(&pattern.to_string_lossy(), row, safe)).collect::<bsurf::Result<_>>()?;
    let key = |path: &Path| path.with_extension("").to_string_lossy().to_lowercase();
    let all: BTreeSet<String> = names.iter().map(|name| key(Path::new(name))).collect();
    let has_pieces = files_for(pattern, 2).len() > 1;
    let is_piece = |key: &str| {
        has_pieces && key.rsplit_once('-').is_some_and(|(whole, end)| end.parse::<u32>().is_ok() && all.contains(whole))
    };
    let mut taken = BTreeSet::new();
    let mut file = |(name, row): (&String, &Row)| {
        let path = PathBuf::from(name);
        let [stem, extension] =
            [path.file_stem(), path.extension()].map(|own| own.unwrap_or_default().to_string_lossy().into_owned());
        let others =
            (2..=rows.len() + row.number + 2).map(|count| path.with_file_name(format!("{stem} ({count}).{extension}")));
        [path.clone()]
            .into_iter()
            .chain(others)
            .find(|own| !is_piece(&key(own)) && taken.insert(key(own)))
            .unwrap_or(path)
    };
    Ok(names.iter().zip(rows).map(&mut file).collect())
}

impl Make {
    /// Makes and writes a part for each row, several at a time, to the files that `pattern` names. Folders are made as needed.
    /// A row that fails does not stop the others. Each result has all its row's warnings.
    pub fn run_rows(
        &self,
        model: &Model,
        traced: &Traced,
        rows: &[Row],
        (pattern, picture): (&Path, &ExportOptions),
    ) -> Result<Vec<Result<Written>>> {
        if columns(traced.source(), Path::new("")).is_empty() {
            return Err(InvalidArgument("no text of the drawing names a column, as {Name} would".into()).into());
        }
        let one = |(row, file): (&Row, PathBuf)| {
            checkpoint();
            let (drawing, warnings) = with_row(model, traced.source(), row)?;
            let traced = traced.updated(model.surface(), &drawing);
            let made = self.run(model, &traced)?;
            #[cfg(not(target_family = "wasm"))]
            std::fs::create_dir_all(crate::file::folder(&file))
                .map_err(|cause| crate::Error::content(&file, format!("its folder cannot be made: {cause}")))?;
            let mut written = self.write(&file, model, (&traced, &made), picture)?;
            written.warn(warnings.into_iter().chain(made.warnings));
            Ok(written)
        };
        Ok(rows.par_iter().zip(files_of_rows(pattern, rows)?).with_max_len(1).map(one).collect())
    }
}
