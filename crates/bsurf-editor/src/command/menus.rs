//! The commands that have a name in a menu, and their keys.

use egui::{Key, KeyboardShortcut, Modifiers};

use crate::scene::Side;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Open,
    AddLogo,
    PaintToShapes,
    Save,
    SaveAs,
    SaveWithMesh,
    Download,
    Quit,
    Undo,
    Redo,
    Copy,
    Cut,
    Paste,
    ShowKeys,
    Shapes(ShapeAction),
    View(ViewAction),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ShapeAction {
    Duplicate,
    Delete,
    SelectAll,
    Group,
    Ungroup,
    Restack {
        on_top: bool,
    },
    Mirror {
        sideways: bool,
    },
    /// By so many steps on the screen.
    Nudge(egui::Vec2),
    Turn {
        degrees: f64,
    },
    Scale {
        factor: f64,
    },
    /// Side to side, or else from bottom to top.
    Arrange {
        sideways: bool,
        how: Arrangement,
    },
    Smooth(bool),
    Join,
    Break,
    Reverse,
    ToggleClosed,
    KeepRoute,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arrangement {
    /// By their left or lower sides.
    Start,
    Middle,
    End,
    EvenGaps,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ViewAction {
    FrameAll,
    FrameSelection,
    LookFrom(Side),
    ToggleUpAxis,
    Perspective,
    Wireframe,
    ControlPolygon,
    Snapping,
}

pub type Item = (&'static str, Action, KeyboardShortcut);

const fn item(label: &'static str, action: Action, modifiers: Modifiers, key: Key) -> Item {
    (label, action, KeyboardShortcut::new(modifiers, key))
}

const fn edit(label: &'static str, action: ShapeAction, modifiers: Modifiers, key: Key) -> Item {
    item(label, Action::Shapes(action), modifiers, key)
}

const fn view(label: &'static str, action: ViewAction, modifiers: Modifiers, key: Key) -> Item {
    item(label, Action::View(action), modifiers, key)
}

const NONE: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const CTRL: Modifiers = Modifiers::COMMAND;
const BOTH: Modifiers = CTRL.plus(SHIFT);

pub const MENUS: [(&str, &[Item]); 6] = [
    (
        "File",
        &[
            item("Open…", Action::Open, CTRL, Key::O),
            item("Add a logo…", Action::AddLogo, CTRL, Key::I),
            item("Save the drawing", Action::Save, CTRL, Key::S),
            item("Save the drawing as…", Action::SaveAs, BOTH, Key::S),
            item("Save it with the model in one file…", Action::SaveWithMesh, BOTH, Key::M),
            item("Export the part…", Action::Download, CTRL, Key::E),
            item("Quit", Action::Quit, CTRL, Key::Q),
        ],
    ),
    (
        "Edit",
        &[
            item("Undo", Action::Undo, CTRL, Key::Z),
            item("Redo", Action::Redo, BOTH, Key::Z),
            item("Cut", Action::Cut, CTRL, Key::X),
            item("Copy", Action::Copy, CTRL, Key::C),
            item("Paste", Action::Paste, CTRL, Key::V),
            edit("Duplicate", ShapeAction::Duplicate, CTRL, Key::D),
            edit("Delete", ShapeAction::Delete, NONE, Key::Delete),
            edit("Select all", ShapeAction::SelectAll, CTRL, Key::A),
        ],
    ),
    (
        "Object",
        &[
            edit("Group", ShapeAction::Group, CTRL, Key::G),
            edit("Ungroup", ShapeAction::Ungroup, BOTH, Key::G),
            edit("Raise to top", ShapeAction::Restack { on_top: true }, NONE, Key::Home),
            edit("Lower to bottom", ShapeAction::Restack { on_top: false }, NONE, Key::End),
            edit("Flip horizontally", ShapeAction::Mirror { sideways: true }, NONE, Key::H),
            edit("Flip vertically", ShapeAction::Mirror { sideways: false }, NONE, Key::V),
            edit("Turn left", ShapeAction::Turn { degrees: 15.0 }, NONE, Key::OpenBracket),
            edit("Turn right", ShapeAction::Turn { degrees: -15.0 }, NONE, Key::CloseBracket),
            edit("Smaller", ShapeAction::Scale { factor: 1.0 / 1.1 }, NONE, Key::Comma),
            edit("Larger", ShapeAction::Scale { factor: 1.1 }, NONE, Key::Period),
        ],
    ),
    (
        "Path",
        &[
            edit("Make anchors smooth", ShapeAction::Smooth(true), SHIFT, Key::S),
            edit("Make anchors corners", ShapeAction::Smooth(false), SHIFT, Key::C),
            edit("Join two ends", ShapeAction::Join, SHIFT, Key::J),
            edit("Break at anchors", ShapeAction::Break, SHIFT, Key::B),
            edit("Reverse", ShapeAction::Reverse, SHIFT, Key::R),
            edit("Close or open", ShapeAction::ToggleClosed, SHIFT, Key::O),
            edit("Keep the route after a jump", ShapeAction::KeepRoute, NONE, Key::K),
        ],
    ),
    (
        "View",
        &[
            view("Frame all", ViewAction::FrameAll, NONE, Key::A),
            view("Frame the selection", ViewAction::FrameSelection, NONE, Key::F),
            view("Front", ViewAction::LookFrom(Side::Front), NONE, Key::Num1),
            view("Back", ViewAction::LookFrom(Side::Back), CTRL, Key::Num1),
            view("Right", ViewAction::LookFrom(Side::Right), NONE, Key::Num3),
            view("Left", ViewAction::LookFrom(Side::Left), CTRL, Key::Num3),
            view("Top", ViewAction::LookFrom(Side::Top), NONE, Key::Num7),
            view("Bottom", ViewAction::LookFrom(Side::Bottom), CTRL, Key::Num7),
            view("Swap y and z as up", ViewAction::ToggleUpAxis, NONE, Key::Z),
            view("Perspective", ViewAction::Perspective, NONE, Key::Num5),
            view("Snapping", ViewAction::Snapping, NONE, Key::X),
            view("Wireframe", ViewAction::Wireframe, NONE, Key::W),
            view("Control polygon", ViewAction::ControlPolygon, NONE, Key::C),
        ],
    ),
    ("Help", &[item("Keys and mouse", Action::ShowKeys, NONE, Key::F1)]),
];

/// Second keys, which the menus do not show.
const ALIASES: [Item; 3] = [
    item("", Action::AddLogo, NONE, Key::I),
    item("", Action::Redo, CTRL, Key::Y),
    edit("", ShapeAction::Delete, NONE, Key::Backspace),
];

pub fn action_for(key: Key, modifiers: Modifiers) -> Option<Action> {
    let mut items = MENUS.iter().flat_map(|menu| menu.1).chain(&ALIASES);
    items.find(|item| item.2.logical_key == key && modifiers.matches_exact(item.2.modifiers)).map(|item| item.1)
}
