//! The options that hold for the whole part, which the drawing stores.

use bsurf::{Joint, Making, Role};
use bsurf_io::job::Pinning;
use bsurf_io::{Printing, Slicer};
use egui::Ui;

use super::fields::{self, Changed};
use super::{Pane, rows};
use crate::command::{Command, Kind};
use crate::jobs::Format;
use crate::session::{Edit, Session};

fn options(pane: &mut Pane, ui: &mut Ui, name: &str, content: impl FnOnce(&mut Ui, &mut Making)) {
    if let Some(Changed { to, step, .. }) = pane.form(ui, name, pane.session.drawing().making.clone(), content) {
        pane.send(Edit::settings(|drawing| drawing.making = to).in_step(step));
    }
}

fn has_role(session: &Session, is_wanted: impl Fn(Role) -> bool) -> bool {
    session.drawing().shapes().any(|shape| !shape.hidden && session.role_of(shape).is_some_and(&is_wanted))
}

pub fn show(pane: &mut Pane, ui: &mut Ui) {
    let session = pane.session;
    rows::section(ui, "Printing");
    let tips = [
        "Any slicer reads it. It has no colours",
        "With colours, parts and their filaments",
        "",
        "",
        "For viewers and games, with textures",
    ];
    let formats = Format::ALL.map(|format| (format, format.name(), tips[format as usize]));
    let mut format = session.format();
    if rows::row(ui, "File type", "The view shows the part as this file has it", |ui| {
        rows::choice(ui, &mut format, &formats)
    }) {
        pane.send(Command::SetFormat(format));
    }
    options(pane, ui, "printing", |ui, making| {
        let tip = "Warns of lines and gaps that are narrower. With zero, nothing is checked";
        fields::row(ui, "Nozzle", tip, fields::size_or_none(&mut making.nozzle, session));
        if format == Format::ThreeMf {
            filaments(ui, session, making);
        }
        if has_role(session, |role| matches!(role, Role::Inlay(_))) {
            let tip = "Makes inlays narrower on every side, to print them apart and push them in";
            fields::row(ui, "Clearance", tip, fields::size_or_none(&mut making.clearance, session));
        }
        if has_role(session, |role| role.depth().is_some() || role == Role::Pierce) {
            rows::more(ui, "More options", |ui| {
                rows::check(ui, &mut making.smooth_top, "Even tops", "Over ribs, knurl or the noise of a scan");
                rows::check(
                    ui,
                    &mut making.parts,
                    "A solid for each colour",
                    "What is raised or pierced becomes a part of its own, as an inlay is",
                );
            });
        }
    });
    if has_role(session, |role| role == Role::CutLine) {
        pieces(pane, ui);
    }
    if session.drawing().shapes().len() > 0 {
        rows::fold(ui, "Flat label or stencil", false, |ui| flat_pattern(pane, ui));
    }
}

fn flat_pattern(pane: &mut Pane, ui: &mut Ui) {
    let session = pane.session;
    options(pane, ui, "flat", |ui, making| {
        let tip = "A tab for glue, on a label that goes all the way round";
        fields::row(ui, "Overlap", tip, fields::size_or_none(&mut making.overlap, session));
        let tip = "The ties that hold a stencil's islands. With zero they suit its strokes";
        fields::row(ui, "Bridges", tip, fields::size_or_none(&mut making.bridges, session));
    });
    let mut actions = vec![(true, "Pick…", "Click where it is to be slit")];
    actions.extend(
        session.drawing().making.slit_at.map(|_| (false, "At its ends", "Slit it where the ends of the art meet")),
    );
    match rows::row(ui, "Slit", "", |ui| rows::buttons(ui, &actions)) {
        Some(true) => pane.send(Command::Use(Kind::Slit)),
        Some(false) => pane.send(Edit::settings(|drawing| drawing.making.slit_at = None)),
        None => {}
    }
    ui.weak("Save it from File, Export other.");
}

fn filaments(ui: &mut Ui, session: &Session, making: &mut Making) {
    let mut count = making.filaments.unwrap_or(15);
    if fields::row(
        ui,
        "Filaments",
        "The most that your printer has. Similar colours are merged",
        fields::count(&mut count, 2..=16),
    )
    .changed()
    {
        making.filaments = Some(count);
    }
    let mut slicer = Printing::of(making).unwrap_or_default().slicer.or(session.model().slicer()).unwrap_or_default();
    let slicers =
        [(Slicer::Prusa, "Prusa", "PrusaSlicer"), (Slicer::Bambu, "Bambu, Orca", "Bambu Studio and OrcaSlicer")];
    if rows::row(ui, "Slicer", "They expect parts in different ways", |ui| rows::choice(ui, &mut slicer, &slicers)) {
        making.slicer = Some(if slicer == Slicer::Prusa { "prusa" } else { "bambu" }.into());
    }
}

pub fn bridges(pane: &mut Pane, ui: &mut Ui) {
    let session = pane.session;
    let tip = "The width of the ties that hold islands, such as the inside of an O. It counts for all that is pierced";
    options(pane, ui, "bridges", |ui, making| {
        _ = fields::row(ui, "Bridges", tip, fields::size_or_none(&mut making.bridges, session))
    });
}

pub fn pieces(pane: &mut Pane, ui: &mut Ui) {
    rows::section(ui, "Pieces");
    piece_rows(pane, ui);
}

fn pin_rows(ui: &mut Ui, session: &Session, making: &mut Making) {
    let mut joint = making.pins.as_ref().map(|pins| pins.joint);
    let joints = [
        (None, "None", ""),
        (Some(Joint::Dowel), "Dowels", "Loose pins, with a hole in each piece"),
        (Some(Joint::Peg), "Pegs", "They stand out of the larger piece"),
    ];
    rows::row(ui, "Pins", "They align the pieces for gluing", |ui| rows::choice(ui, &mut joint, &joints));
    let Some(joint) = joint else {
        making.pins = None;
        return;
    };
    let pins = making.pins.get_or_insert_with(|| Pinning::usual(session.model()));
    pins.joint = joint;
    if fields::row(ui, "Count", "Between any two pieces", fields::count(&mut pins.count, 0..=100)).changed() {
        pins.at.clear();
    }
    fields::row(ui, "Diameter", "", fields::size(&mut pins.diameter, session));
    fields::row(ui, "Length", "Half of it is in each piece", fields::size(&mut pins.length, session));
    let tip = "How much wider on every side a hole is, and how much deeper";
    fields::row(ui, "Play", tip, fields::size_or_none(&mut pins.clearance, session));
}

pub fn piece_rows(pane: &mut Pane, ui: &mut Ui) {
    let session = pane.session;
    options(pane, ui, "pieces", |ui, making| {
        let mut is_shell = making.thicken.is_some() && !making.cap;
        let kinds = [
            (false, "Solid", "Each piece is closed by a cap"),
            (true, "Shell", "The surface of each piece gets a thickness"),
        ];
        if rows::row(ui, "Made as", "", |ui| rows::choice(ui, &mut is_shell, &kinds)) {
            making.cap = !is_shell;
            making.thicken = is_shell.then(|| session.units().round_number(session.surface().size() / 100.0));
        }
        if let Some(thickness) = making.thicken.as_mut().filter(|_| is_shell) {
            fields::row(ui, "Thickness", "Outwards if it is positive", fields::length(thickness, session));
            let tip = "A gap between the surface and the shell, for padding";
            fields::row(ui, "Stand-off", tip, fields::size_or_none(&mut making.stand_off, session));
        } else {
            pin_rows(ui, session, making);
        }
    });
    let making = &session.drawing().making;
    if let Some(pins) = making.pins.as_ref().filter(|_| making.cap || making.thicken.is_none()) {
        let mut actions = vec![(true, "Place…", "Move, add and remove them, with the pieces apart")];
        actions.extend((!pins.at.is_empty()).then_some((
            false,
            "Automatic",
            "Where the wall is thickest, and far apart",
        )));
        match rows::row(ui, "", "", |ui| rows::buttons(ui, &actions)) {
            Some(true) => pane.send(Command::Use(Kind::Pins)),
            Some(false) => {
                pane.send(Edit::settings(|drawing| drawing.making.pins.iter_mut().for_each(|own| own.at.clear())))
            }
            None => {}
        }
    }
    let count = session.part().map_or(0, |part| part.pieces.iter().flatten().count());
    let has_dropped = !session.drawing().making.keep.is_empty();
    if count < 2 && !has_dropped {
        ui.weak("A cut divides the part once it is a closed loop.");
        return;
    }
    let mut actions = Vec::new();
    actions.extend((count > 1).then_some((false, "Leave out…", "Click the pieces that you do not want")));
    actions.extend(has_dropped.then_some((true, "Keep all", "Bring back those that were left out")));
    let label = if count == 1 { "1 piece".into() } else { format!("{count} pieces") };
    match rows::row(ui, &label, "", |ui| rows::buttons(ui, &actions)) {
        Some(true) => pane.send(Edit::settings(|drawing| drawing.making.keep.clear())),
        Some(false) => pane.send(Command::Use(Kind::Pieces)),
        None => {}
    }
}
