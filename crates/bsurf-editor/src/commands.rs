//! What menus and keys ask for.

use std::collections::BTreeSet;

use bsurf::{AnchorRef, Drawing, Grip, History, SplineRef, Surface, Transform};
use eframe::egui::{Key, KeyboardShortcut, Modifiers};

use crate::camera::Side;
use crate::session::Session;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    File(FileCommand),
    Edit(EditCommand),
    Copy,
    Cut,
    Paste,
    Wireframe,
    ControlPolygon,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileCommand {
    Open,
    Import,
    Save,
    SaveAs,
    Quit,
}

/// Those that need only the session.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EditCommand {
    Undo,
    Redo,
    Duplicate,
    Delete,
    SelectAll,
    Group,
    Ungroup,
    Restack { on_top: bool },
    Mirror { sideways: bool },
    Smooth(bool),
    Join,
    Break,
    Reverse,
    ToggleClosed,
    KeepRoute,
    FrameAll,
    FrameSelection,
    LookFrom(Side),
    ToggleUpAxis,
}

type Item = (&'static str, Command, KeyboardShortcut);

const fn item(label: &'static str, command: Command, modifiers: Modifiers, key: Key) -> Item {
    (label, command, KeyboardShortcut::new(modifiers, key))
}

const fn edit(label: &'static str, command: EditCommand, modifiers: Modifiers, key: Key) -> Item {
    item(label, Command::Edit(command), modifiers, key)
}

const NONE: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const CTRL: Modifiers = Modifiers::COMMAND;
const BOTH: Modifiers = CTRL.plus(SHIFT);

pub const MENUS: [(&str, &[Item]); 5] = [
    (
        "File",
        &[
            item("Open…", Command::File(FileCommand::Open), CTRL, Key::O),
            item("Import SVG…", Command::File(FileCommand::Import), CTRL, Key::I),
            item("Save", Command::File(FileCommand::Save), CTRL, Key::S),
            item("Save as…", Command::File(FileCommand::SaveAs), BOTH, Key::S),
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
            edit("Frame all", EditCommand::FrameAll, NONE, Key::A),
            edit("Frame the selection", EditCommand::FrameSelection, NONE, Key::F),
            edit("Front", EditCommand::LookFrom(Side::Front), NONE, Key::Num1),
            edit("Back", EditCommand::LookFrom(Side::Back), CTRL, Key::Num1),
            edit("Right", EditCommand::LookFrom(Side::Right), NONE, Key::Num3),
            edit("Left", EditCommand::LookFrom(Side::Left), CTRL, Key::Num3),
            edit("Top", EditCommand::LookFrom(Side::Top), NONE, Key::Num7),
            edit("Bottom", EditCommand::LookFrom(Side::Bottom), CTRL, Key::Num7),
            edit("Swap y and z as up", EditCommand::ToggleUpAxis, NONE, Key::Z),
            item("Wireframe", Command::Wireframe, NONE, Key::W),
            item("Control polygon", Command::ControlPolygon, NONE, Key::C),
        ],
    ),
];

/// Second keys, which the menus do not show.
const ALIASES: [Item; 2] =
    [edit("", EditCommand::Redo, CTRL, Key::Y), edit("", EditCommand::Delete, NONE, Key::Backspace)];

pub fn for_key(key: Key, modifiers: Modifiers) -> Option<Command> {
    let mut items = MENUS.iter().flat_map(|menu| menu.1).chain(&ALIASES);
    items.find(|item| item.2.logical_key == key && modifiers.matches_exact(item.2.modifiers)).map(|item| item.1)
}

impl EditCommand {
    /// `on_nodes` says whether the nodes tool is in use, where some commands concern anchors.
    pub fn run(self, session: &mut Session, on_nodes: bool) {
        let (shapes, anchors) = (session.selection(), session.anchors.clone());
        let splines: BTreeSet<SplineRef> = match anchors.is_empty() {
            true => session.anchors_of(shapes.clone()).map(|entry| entry.0.spline()).collect(),
            false => anchors.iter().map(|at| at.spline()).collect(),
        };
        let reselect = |session: &mut Session, shapes: Option<std::ops::Range<usize>>| {
            shapes.into_iter().for_each(|shapes| session.select(shapes))
        };
        match self {
            Self::Undo => session.travel(History::undo),
            Self::Redo => session.travel(History::redo),
            Self::Delete if on_nodes && !anchors.is_empty() => {
                // A shape that goes altogether renumbers those after it.
                let vanishes = |&shape: &usize| session.anchors_of([shape]).all(|entry| anchors.contains(&entry.0));
                session.select(if shapes.iter().any(vanishes) { Vec::new() } else { shapes });
                session.edit_later(move |surface, drawing| {
                    each_anchor(surface, drawing, &anchors, Drawing::delete_anchor)
                });
            }
            Self::Delete => {
                session.select([]);
                session.edit(|_, drawing| drawing.remove_shapes(&shapes));
            }
            Self::SelectAll if on_nodes && !shapes.is_empty() => {
                session.anchors = session.anchors_of(shapes).map(|entry| entry.0).collect()
            }
            Self::SelectAll => session.select(session.pickable().map(|entry| entry.0).collect::<Vec<_>>()),
            Self::Duplicate => {
                let copies = session.edit(|_, drawing| drawing.duplicate(&shapes));
                reselect(session, copies);
            }
            Self::Restack { on_top } => {
                let moved = session.edit(|_, drawing| drawing.restack(&shapes, on_top));
                reselect(session, moved);
            }
            Self::Group => _ = session.edit(|_, drawing| drawing.group(&shapes, "Group")),
            Self::Ungroup => _ = session.edit(|_, drawing| drawing.ungroup(&shapes)),
            Self::Mirror { sideways } => mirror(session, sideways),
            Self::Smooth(smooth) => {
                session.edit_later(move |surface, drawing| {
                    each_anchor(surface, drawing, &anchors, |drawing, surface, at| {
                        drawing.set_smooth(surface, at, smooth)
                    })
                });
            }
            Self::Join => join(session),
            Self::Break => {
                session.anchors.clear();
                session.edit(|_, drawing| break_at_all(drawing, &anchors));
            }
            Self::Reverse => {
                session.anchors.clear();
                session.edit(|_, drawing| splines.iter().try_for_each(|&at| drawing.reverse(at)));
            }
            Self::ToggleClosed => {
                session.edit(|_, drawing| {
                    splines.iter().try_for_each(|&at| {
                        if drawing.spline(at)?.closed { drawing.open(at) } else { drawing.close(at) }
                    })
                });
            }
            Self::KeepRoute => {
                let Some((earlier, jumps)) = session.jumped.take() else { return };
                session.anchors.clear();
                session.edit(|surface, drawing| {
                    each_anchor(surface, drawing, &jumps, |drawing, surface, at| {
                        drawing.keep_route(surface, &earlier, at).map(drop)
                    })
                });
            }
            Self::FrameSelection if !shapes.is_empty() => {
                let points: Vec<_> = session.outline_of(shapes).collect();
                session.camera.frame(points.into_iter(), 0.6);
            }
            Self::FrameAll | Self::FrameSelection => session.camera.frame_all(session.model.surface()),
            Self::LookFrom(side) => session.camera.look_from(side),
            Self::ToggleUpAxis => {
                session.camera.z_up ^= true;
                session.camera.frame_all(session.model.surface());
            }
        }
    }
}

/// From the last anchor back, so that an edit does not renumber those still to do.
fn each_anchor(
    surface: &Surface,
    drawing: &mut Drawing,
    anchors: &BTreeSet<AnchorRef>,
    edit: impl Fn(&mut Drawing, &Surface, AnchorRef) -> bsurf::Result<()>,
) -> bsurf::Result<()> {
    anchors.iter().rev().try_for_each(|&at| edit(drawing, surface, at))
}

fn break_at_all(drawing: &mut Drawing, anchors: &BTreeSet<AnchorRef>) -> bsurf::Result<()> {
    // Opening a closed spline makes it start at the break, which shifts its earlier anchors.
    let mut shifted = None;
    for &at in anchors.iter().rev() {
        let shift = shifted.filter(|&(spline, _)| spline == at.spline()).map_or(0, |(_, shift)| shift);
        let spline = drawing.spline(at.spline())?;
        if spline.closed {
            shifted = Some((at.spline(), spline.anchors.len() - at.anchor));
        }
        drawing.break_at(at.spline().anchor(at.anchor + shift))?;
    }
    Ok(())
}

fn join(session: &mut Session) {
    let [a, b] = session.anchors.iter().copied().collect::<Vec<_>>()[..] else {
        return session.messages.push("select two open ends with the nodes tool to join them".into());
    };
    if let Some(joined) = session.edit(|surface, drawing| drawing.join(surface, a, b)) {
        session.select([joined.shape]);
    }
}

fn mirror(session: &mut Session, sideways: bool) {
    let Some(centre) = session.centre_of_selection() else { return };
    let (shapes, axes) = (session.selection(), session.camera.axes());
    let transform = Transform::default().mirrored(if sideways { axes.y_axis } else { axes.x_axis });
    session.cancel_preview();
    session.preview_art(move |surface, drawing| {
        Grip::about(surface, drawing, &shapes, centre.place)?.apply_and_measure(surface, drawing, transform)
    });
    session.commit_preview();
}
