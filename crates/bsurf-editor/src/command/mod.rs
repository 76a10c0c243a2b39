//! All that panels, tools and keys can ask for. Commands wait in one queue, and each sees the result of those before it.

mod kit;
mod menus;

use bsurf::{DVec3, Symmetry};
use egui::{Key, Modifiers, Pos2};

use crate::files::FileRequest;
use crate::jobs::{Derivation, Format};
use crate::session::{Edit, Selection, Step};
pub use kit::{Form, Kind, Kit, Nib, Sizes, TOOL_KEYS};
pub use menus::{Action, Arrangement, MENUS, ShapeAction, ViewAction, action_for};

pub enum Command {
    /// What a key means depends on the mode, so that is only decided when its turn comes.
    Key(Keystroke),
    Paste(String),
    /// If the clipboard has one.
    PastePicture,
    /// Of the table. `None` closes that.
    ShowRow(Option<usize>),
    Input(Input),
    /// Ends the mode, and begins another.
    Use(Kind),
    /// Puts the caret into the selected text: at this point of the screen, or else at its end.
    Retype(Option<Pos2>),
    Edit(Edit),
    /// Makes it as if a step had never been, if it was the last.
    Retract(Step),
    EndGlimpse,
    Derive(Step, Derivation),
    Select(Selection),
    Adjust(Box<dyn FnOnce(&mut Kit)>),
    SetFormat(Format),
    Do(Action),
    Files(FileRequest),
    /// Looks at the model from this direction.
    Face(DVec3),
    /// Brings a shape or a place into view.
    GoTo {
        shape: Option<usize>,
        place: Option<DVec3>,
    },
    /// Stops long work.
    Cancel,
    Say(String),
    Dismiss(String),
    DismissJump,
}

pub struct Keystroke {
    pub key: Option<Key>,
    pub modifiers: Modifiers,
    /// What it types, if anything.
    pub letters: String,
}

/// What the mode's tool gets.
#[derive(Clone)]
pub enum Input {
    Move(Pos2, Modifiers),
    Press {
        at: Pos2,
        modifiers: Modifiers,
        double: bool,
    },
    Release(Pos2),
    /// The press was not meant: a second finger has come to move the view.
    Abort,
    /// The pointer has left the viewport.
    Leave,
    Enter,
    Escape,
    /// Only for a tool that takes text.
    Type(String),
    Caret(Key, Modifiers),
}

impl Command {
    pub fn adjust(change: impl FnOnce(&mut Kit) + 'static) -> Self {
        Self::Adjust(Box::new(change))
    }
}

impl From<Edit> for Command {
    fn from(edit: Edit) -> Self {
        Self::Edit(edit)
    }
}

/// Gives a symmetry to new shapes and to the selection, and to the shapes that had the one before.
pub fn setting_symmetry(earlier: Option<Symmetry>, symmetry: Symmetry) -> Edit {
    Edit::new(move |_, work| {
        work.symmetry = Some(symmetry);
        let count = work.drawing.shapes().len();
        for index in 0..count {
            if work.shapes.contains(&index) || (earlier.is_some() && work.drawing.shape(index)?.symmetry == earlier) {
                work.drawing.shape_mut(index)?.symmetry = Some(symmetry);
            }
        }
        Ok(())
    })
}
