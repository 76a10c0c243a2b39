//! What menus and keys ask for.

mod edit;
mod view;

use egui::{Key, KeyboardShortcut, Modifiers};

use crate::camera::Side;
pub use edit::EditCommand;
pub use view::ViewCommand;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    File(FileCommand),
    Edit(EditCommand),
    View(ViewCommand),
    Copy,
    Cut,
    Paste,
    ShowKeys,
    ShowSettings,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileCommand {
    Open,
    Import,
    Save,
    SaveAs,
    SaveWithMesh,
    Quit,
}

pub type Item = (&'static str, Command, KeyboardShortcut);

const fn item(label: &'static str, command: Command, modifiers: Modifiers, key: Key) -> Item {
    (label, command, KeyboardShortcut::new(modifiers, key))
}

const fn edit(label: &'static str, command: EditCommand, modifiers: Modifiers, key: Key) -> Item {
    item(label, Command::Edit(command), modifiers, key)
}

const fn view(label: &'static str, command: ViewCommand, modifiers: Modifiers, key: Key) -> Item {
    item(label, Command::View(command), modifiers, key)
}

const NONE: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const CTRL: Modifiers = Modifiers::COMMAND;
const BOTH: Modifiers = CTRL.plus(SHIFT);

pub const MENUS: [(&str, &[Item]); 6] = [
    (
        "File",
        &[
            item("Open…", Command::File(FileCommand::Open), CTRL, Key::O),
            item("Import SVG…", Command::File(FileCommand::Import), CTRL, Key::I),
            item("Save", Command::File(FileCommand::Save), CTRL, Key::S),
            item("Save as…", Command::File(FileCommand::SaveAs), BOTH, Key::S),
            item("Save with the mesh in one file…", Command::File(FileCommand::SaveWithMesh), BOTH, Key::M),
            item("Quit", Command::File(FileCommand::Quit), CTRL, Key::Q),
        ],
    ),
    (
        "Edit",
        &[
            edit("Undo", EditCommand::Undo, CTRL, Key::Z),
            edit("Redo", EditCommand::Redo, BOTH, Key::Z),
            item("Cut", Command::Cut, CTRL, Key::X),
            item("Copy", Command::Copy, CTRL, Key::C),
            item("Paste", Command::Paste, CTRL, Key::V),
            edit("Duplicate", EditCommand::Duplicate, CTRL, Key::D),
            edit("Delete", EditCommand::Delete, NONE, Key::Delete),
            edit("Select all", EditCommand::SelectAll, CTRL, Key::A),
            item("Units and accuracy…", Command::ShowSettings, BOTH, Key::D),
        ],
    ),
    (
        "Object",
        &[
            edit("Group", EditCommand::Group, CTRL, Key::G),
            edit("Ungroup", EditCommand::Ungroup, BOTH, Key::G),
            edit("Raise to top", EditCommand::Restack { on_top: true }, NONE, Key::Home),
            edit("Lower to bottom", EditCommand::Restack { on_top: false }, NONE, Key::End),
            edit("Flip horizontally", EditCommand::Mirror { sideways: true }, NONE, Key::H),
            edit("Flip vertically", EditCommand::Mirror { sideways: false }, NONE, Key::V),
        ],
    ),
    (
        "Path",
        &[
            edit("Make anchors smooth", EditCommand::Smooth(true), SHIFT, Key::S),
            edit("Make anchors corners", EditCommand::Smooth(false), SHIFT, Key::C),
            edit("Join two ends", EditCommand::Join, SHIFT, Key::J),
            edit("Break at anchors", EditCommand::Break, SHIFT, Key::B),
            edit("Reverse", EditCommand::Reverse, SHIFT, Key::R),
            edit("Close or open", EditCommand::ToggleClosed, SHIFT, Key::O),
            edit("Keep the route after a jump", EditCommand::KeepRoute, NONE, Key::K),
        ],
    ),
    (
        "View",
        &[
            view("Frame all", ViewCommand::FrameAll, NONE, Key::A),
            view("Frame the selection", ViewCommand::FrameSelection, NONE, Key::F),
            view("Front", ViewCommand::LookFrom(Side::Front), NONE, Key::Num1),
            view("Back", ViewCommand::LookFrom(Side::Back), CTRL, Key::Num1),
            view("Right", ViewCommand::LookFrom(Side::Right), NONE, Key::Num3),
            view("Left", ViewCommand::LookFrom(Side::Left), CTRL, Key::Num3),
            view("Top", ViewCommand::LookFrom(Side::Top), NONE, Key::Num7),
            view("Bottom", ViewCommand::LookFrom(Side::Bottom), CTRL, Key::Num7),
            view("Swap y and z as up", ViewCommand::ToggleUpAxis, NONE, Key::Z),
            view("Perspective", ViewCommand::Perspective, NONE, Key::Num5),
            view("Snapping", ViewCommand::Snapping, NONE, Key::X),
            view("Wireframe", ViewCommand::Wireframe, NONE, Key::W),
            view("Control polygon", ViewCommand::ControlPolygon, NONE, Key::C),
        ],
    ),
    ("Help", &[item("Keys and mouse", Command::ShowKeys, NONE, Key::F1)]),
];

/// Second keys, which the menus do not show.
const ALIASES: [Item; 2] =
    [edit("", EditCommand::Redo, CTRL, Key::Y), edit("", EditCommand::Delete, NONE, Key::Backspace)];

pub fn for_key(key: Key, modifiers: Modifiers) -> Option<Command> {
    let mut items = MENUS.iter().flat_map(|menu| menu.1).chain(&ALIASES);
    items.find(|item| item.2.logical_key == key && modifiers.matches_exact(item.2.modifiers)).map(|item| item.1)
}
