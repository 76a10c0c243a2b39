//! Stepping through the rows of a table, whose cells stand for the `{Column}`s in texts.

use std::path::Path;

use bsurf_io::job::columns;
use egui::Ui;

use super::{Pane, fields, rows};
use crate::command::Command;
use crate::files::{FileRequest, Purpose};
use crate::jobs::Output;

#[derive(Clone, Copy)]
enum Wish {
    Open,
    Close,
    SaveAll,
}

pub fn show(pane: &mut Pane, ui: &mut Ui) {
    let session = pane.session;
    if session.table().is_none() && columns(session.drawing(), Path::new("")).is_empty() {
        return;
    }
    rows::section(ui, "A part for each row");
    let mut wishes = vec![(Wish::Open, "Table…", "A CSV or xlsx file with the columns that the texts name")];
    if let Some(table) = session.table() {
        let (count, mut number) = (table.rows.len(), table.shown + 1);
        fields::row(ui, &format!("Row, of {count}"), "", fields::count(&mut number, 1..=count));
        let steps = [(count - 1, "Previous", ""), (1, "Next", "")];
        let step = rows::row(ui, "", "", |ui| rows::buttons(ui, &steps)).unwrap_or(0);
        if (number - 1 + step) % count != table.shown {
            pane.send(Command::ShowRow(Some((number - 1 + step) % count)));
        }
        wishes.extend([(Wish::Close, "Close", "Show the texts as they are typed"), (Wish::SaveAll, "Save all…", "")]);
    }
    match rows::buttons(ui, &wishes) {
        Some(Wish::Open) => pane.send(Command::Files(FileRequest::Ask(Purpose::Table))),
        Some(Wish::Close) => pane.send(Command::ShowRow(None)),
        Some(Wish::SaveAll) => {
            pane.send(Command::Files(FileRequest::Ask(Purpose::Write(Output::Rows, session.format().extension()))));
        }
        None => {}
    }
}
