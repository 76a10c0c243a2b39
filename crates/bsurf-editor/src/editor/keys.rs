//! From the keyboard's events to commands.

use egui::{Event, ImeEvent, Key, Modifiers, Vec2};

use super::{Editor, Open};
use crate::command::{Action, Command, Input, Keystroke, ShapeAction, TOOL_KEYS, action_for};

impl Editor {
    /// While a field has the keyboard, only the keys for files are the editor's.
    pub(super) fn take_keys(&mut self, events: Vec<Event>, is_in_field: bool) {
        let typed = |letters| Command::Key(Keystroke { key: None, modifiers: Modifiers::NONE, letters });
        let mut follows_key = false;
        for event in events {
            let is_key = matches!(event, Event::Key { pressed: true, .. })
                || (follows_key && matches!(event, Event::ModifiersChanged(_)));
            match event {
                Event::Key { key, pressed: true, modifiers, .. } if is_in_field => {
                    use Action::{Download, Open, Quit, Save, SaveAs, ShowKeys};
                    let is_for_files =
                        |action: &Action| matches!(action, Open | Save | SaveAs | Download | Quit | ShowKeys);
                    self.queue.extend(action_for(key, modifiers).filter(is_for_files).map(Command::Do));
                }
                _ if is_in_field => {}
                Event::Key { key: Key::Escape, pressed: true, .. }
                    if self.open.as_ref().is_some_and(Open::is_cancelled_by_escape) =>
                {
                    self.submit(Command::Cancel);
                }
                Event::Key { key, pressed: true, modifiers, .. } => {
                    self.submit(Command::Key(Keystroke { key: Some(key), modifiers, letters: String::new() }));
                }
                // With no text on the clipboard, the window reports nothing of a paste but this.
                Event::Key { key: Key::V, pressed: false, modifiers, .. } if modifiers.command => {
                    self.submit(Command::PastePicture);
                }
                Event::Text(letters) => match self.queue.back_mut() {
                    Some(Command::Key(stroke)) if follows_key => stroke.letters = letters,
                    _ => self.submit(typed(letters)),
                },
                Event::Ime(ImeEvent::Commit(letters)) => self.submit(typed(letters)),
                Event::Copy => self.submit(Command::Do(Action::Copy)),
                Event::Cut => self.submit(Command::Do(Action::Cut)),
                Event::Paste(text) => self.submit(Command::Paste(text)),
                _ => {}
            }
            follows_key = is_key;
        }
    }
}

impl Open {
    /// The part is made in the background, so for that Esc goes to a tool first if that has a use for it.
    fn is_cancelled_by_escape(&self) -> bool {
        let is_tools = self.session.is_settled() && (self.is_pressed || self.tool.is_under_way(&self.session));
        self.session.progress().is_some() && !is_tools
    }
}

/// What a key does in the mode that there is now.
pub(super) fn meaning(open: Option<&Open>, Keystroke { key, modifiers, letters }: Keystroke) -> Option<Command> {
    let Some(open) = open else { return action_for(key?, modifiers).map(Command::Do) };
    let is_typing = open.tool.takes_text();
    let nudge =
        |way: Vec2| Command::Do(Action::Shapes(ShapeAction::Nudge(way * if modifiers.shift { 10.0 } else { 1.0 })));
    if is_typing && !letters.is_empty() {
        return Some(Command::Input(Input::Type(letters)));
    }
    Some(match key? {
        Key::Enter if is_typing && modifiers.shift => Command::Input(Input::Type("\n".into())),
        Key::Escape => Command::Input(Input::Escape),
        Key::Enter => Command::Input(Input::Enter),
        key if is_typing && (!modifiers.command || key == Key::A) => Command::Input(Input::Caret(key, modifiers)),
        // An edit in the middle of a drag would pull the drawing from under it.
        _ if open.is_pressed => return None,
        Key::ArrowLeft => nudge(Vec2::LEFT),
        Key::ArrowRight => nudge(Vec2::RIGHT),
        Key::ArrowUp => nudge(Vec2::UP),
        Key::ArrowDown => nudge(Vec2::DOWN),
        key => match TOOL_KEYS.iter().find(|tool| tool.0 == key && modifiers.is_none()) {
            Some(&(_, kind, _)) => Command::Use(kind),
            None => Command::Do(action_for(key, modifiers)?),
        },
    })
}
