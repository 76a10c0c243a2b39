//! Tables as spreadsheets save them: CSV with any separator and encoding, and xlsx.

use std::io::Cursor;
use std::path::Path;

use calamine::{DataRef, Reader, Xlsx};
use serde::{Deserialize, Serialize};

use crate::error::Parsed;
use crate::{Error, Result, file, text};

/// The extensions of the tables that can be read.
pub const TABLE_EXTENSIONS: &[&str] = &["csv", "tsv", "txt", "xlsx"];

const MAX_ROWS: usize = 100_000;
const MAX_COLUMNS: usize = 1000;
/// A table of one column must not be split at a comma in a cell, so that comes last.
const SEPARATORS: [u8; 4] = *b"\t;|,";

/// The cells of one row.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// Its line in its file, from one.
    pub number: usize,
    /// Each with the name of its column.
    pub cells: Vec<(String, String)>,
}

/// Each line with its number.
type Sheet = Vec<(usize, Vec<String>)>;

impl Row {
    /// From the names of columns and their cells.
    pub fn new(number: usize, cells: impl IntoIterator<Item = (String, String)>) -> Self {
        Self { number, cells: cells.into_iter().collect() }
    }

    /// A warning that says that it is of this row.
    pub fn marked(&self, mut warning: bsurf::Warning) -> bsurf::Warning {
        warning.message = format!("row {}: {}", self.number, warning.message);
        warning
    }

    /// The cell in a column, whose name may be in any letter case.
    pub fn get(&self, column: &str) -> Option<&str> {
        self.cells.iter().find(|(name, _)| is_same_name(name, column)).map(|(_, cell)| cell.as_str())
    }
}

pub(crate) fn is_same_name(first: &str, second: &str) -> bool {
    first.trim().to_lowercase() == second.trim().to_lowercase()
}

/// The rows under the first one that names all these columns, without the empty ones.
pub fn read_rows(path: impl AsRef<Path>, columns: &[String]) -> Result<Vec<Row>> {
    let path = path.as_ref();
    let bytes = file::read(path)?;
    let sheets = match bytes.get(..4) {
        Some(b"PK\x03\x04") => workbook(bytes),
        Some([0xd0, 0xcf, 0x11, 0xe0]) => Err("this is an old or encrypted Excel file; save it as xlsx or CSV".into()),
        _ => Ok(separated(&bytes)),
    };
    sheets.and_then(|sheets| rows(&sheets, columns)).map_err(|cause| Error::content(path, cause))
}

fn rows(sheets: &[Sheet], columns: &[String]) -> Parsed<Vec<Row>> {
    let is_header = |cells: &[String]| columns.iter().all(|column| cells.iter().any(|cell| is_same_name(cell, column)));
    let headed = |sheet: &Sheet| sheet.iter().position(|(_, cells)| is_header(cells));
    let Some((sheet, line)) = sheets.iter().find_map(|sheet| Some((sheet, headed(sheet)?))) else {
        let filled = |cells: &&Vec<String>| cells.iter().filter(|cell| !cell.trim().is_empty()).count();
        let tops = sheets.iter().flat_map(|sheet| sheet.iter().take(5).rev().map(|(_, cells)| cells));
        let widest = tops.max_by_key(filled).ok_or("the table is empty")?;
        let widest: Vec<String> = widest.iter().take(12).map(|cell| text::quoted(cell.as_bytes())).collect();
        return Err(format!("no row names the columns {columns:?}. Its header seems to be {}", widest.join(", ")));
    };
    let row = |(number, cells): &(usize, Vec<String>)| {
        let cell = |place: usize| cells.get(place).map_or("", |cell| cell.trim()).replace("\r\n", "\n");
        let named = sheet[line].1.iter().enumerate().filter(|(_, name)| !name.trim().is_empty()).take(MAX_COLUMNS);
        Row::new(*number, named.map(|(place, name)| (name.clone(), cell(place))))
    };
    let filled = sheet[line + 1..].iter().filter(|(_, cells)| cells.iter().any(|cell| !cell.trim().is_empty()));
    match filled.map(row).collect::<Vec<_>>() {
        rows if rows.is_empty() => Err("the table has no rows under its header".into()),
        rows if rows.len() > MAX_ROWS => Err(format!("the table has more than {MAX_ROWS} rows")),
        rows => Ok(rows),
    }
}

/// The text as each separator would divide it.
fn separated(bytes: &[u8]) -> Vec<Sheet> {
    let bytes = text::decode(bytes);
    let text = std::str::from_utf8(&bytes).map_or_else(|_| encoding_rs::WINDOWS_1252.decode(&bytes).0, Into::into);
    let sheet = |separator: u8| {
        let reader = csv::ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        let records = reader.into_records().filter_map(std::result::Result::ok).take(2 * MAX_ROWS);
        // A record starts before the empty lines that were skipped for it.
        let line = |start: &csv::Position| {
            let skipped =
                text.as_bytes()[start.byte() as usize..].iter().copied().take_while(|byte| b"\r\n".contains(byte));
            start.line() as usize + skipped.filter(|&byte| byte == b'\n').count()
        };
        let numbered = records.zip(1..).map(|(cells, count)| (cells.position().map_or(0, line).max(count), cells));
        numbered.map(|(number, cells)| (number, cells.iter().map(String::from).collect())).collect()
    };
    SEPARATORS.map(sheet).into()
}

fn workbook(bytes: Vec<u8>) -> Parsed<Vec<Sheet>> {
    let unreadable = |cause: calamine::XlsxError| format!("this is no xlsx file that can be read: {cause}");
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut sheets = Vec::new();
    for name in book.sheet_names() {
        // A chart has no cells.
        let Ok(mut reader) = book.worksheet_cells_reader(&name) else { continue };
        let mut sheet = Sheet::new();
        while let Some(cell) = reader.next_cell().map_err(unreadable)?.filter(|_| sheet.len() < 2 * MAX_ROWS) {
            let ((row, column), shown) = (cell.get_position(), shown(cell.get_value()));
            if shown.is_empty() || column as usize >= MAX_COLUMNS {
                continue;
            }
            let (_, mut cells) = sheet.pop_if(|last| last.0 == row as usize + 1).unwrap_or_default();
            cells.resize(cells.len().max(column as usize + 1), String::new());
            cells[column as usize] = shown;
            sheet.push((row as usize + 1, cells));
        }
        sheets.push(sheet);
    }
    Ok(sheets)
}

fn shown(cell: &DataRef) -> String {
    match cell {
        DataRef::String(own) | DataRef::DateTimeIso(own) | DataRef::DurationIso(own) => own.clone(),
        DataRef::SharedString(own) => (*own).into(),
        DataRef::Int(own) => own.to_string(),
        // A spreadsheet shows 15 digits.
        DataRef::Float(own) => format!("{own:.14e}").parse().unwrap_or(*own).to_string(),
        DataRef::Bool(own) => own.to_string().to_uppercase(),
        DataRef::DateTime(own) => {
            let (year, month, day, hour, minute, ..) = own.to_ymd_hms_milli();
            let [date, time] = [format!("{year}-{month:02}-{day:02}"), format!("{hour}:{minute:02}")];
            match (own.as_f64() < 1.0, (hour, minute)) {
                (true, _) => time,
                (false, (0, 0)) => date,
                (false, _) => format!("{date} {time}"),
            }
        }
        DataRef::Error(_) | DataRef::Empty => String::new(),
    }
}
