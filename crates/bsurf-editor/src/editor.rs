//! The whole editor but for its window and GPU: one frame's layout, and the order of its work.

use std::collections::VecDeque;
use std::path::PathBuf;

use bsurf::{Drawing, Grip, Transform};
use egui::{Context, Event, Key, Modifiers, Pos2, TextureId, Ui, Vec2};

use crate::centre::Centre;
use crate::commands::{self, Command, EditCommand, FileCommand};
use crate::files::{Files, Outcome, Purpose};
use crate::panels::{self, Panels};
use crate::platform::Store;
use crate::product::Product;
use crate::session::Session;
use crate::tools::{Input, Kind, Kit, Svg, TOOLS, Tool};
use crate::viewport::Viewport;

/// The system only reports a paste when its clipboard has text, so copying puts this there.
const CLIPBOARD_TEXT: &str = "bsurf shapes";

pub enum Action {
    Input(Input),
    Command(Command),
    Choose(Kind),
    Show(Option<Product>),
    /// Turns the art that is being placed by some degrees, and scales it.
    AdjustStamp(f64, f64),
    /// By so many steps on the screen.
    Nudge(Vec2),
    /// Keys that came before the text field could take them.
    Type(String),
}

pub struct Editor {
    pub session: Option<Session>,
    /// There is one whenever there is a session.
    pub kit: Option<Kit>,
    pub files: Files,
    pub viewport: Viewport,
    pub panels: Panels,
    pub kind: Kind,
    pub tool: Box<dyn Tool>,
    /// These wait while a commit is under way, so that each sees the result of those before it.
    pub actions: VecDeque<Action>,
    pub messages: Vec<String>,
    /// The revision of the drawing that the messages are about.
    messages_revision: u64,
    pub shows_welcome: bool,
    clipboard: Option<(Drawing, Centre)>,
}

impl Editor {
    pub fn new(context: &Context, store: Store) -> Self {
        crate::theme::install(context);
        Self {
            session: None,
            kit: None,
            files: Files::new(context, store),
            viewport: Viewport::default(),
            panels: Panels::default(),
            kind: Kind::Pen,
            tool: Kind::Pen.tool(),
            actions: VecDeque::new(),
            messages: Vec::new(),
            messages_revision: 0,
            shows_welcome: false,
            clipboard: None,
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, picture: Option<TextureId>) {
        let context = ui.ctx().clone();
        if let Some(session) = &mut self.session {
            session.poll();
        }
        let is_in_field = context.egui_wants_keyboard_input();
        let is_in_menu = context.any_popup_open();
        panels::show(self, ui);
        egui::CentralPanel::no_frame().show(ui, |ui| {
            if let Some(session) = self.session.as_mut().filter(|_| !self.files.is_asking()) {
                self.actions.extend(self.viewport.interact(ui, session).into_iter().map(Action::Input));
            }
            if !self.files.is_asking() && !is_in_menu {
                self.take_keys(ui.input(|input| input.events.clone()), is_in_field);
            }
            let was_typing = self.kind == Kind::Text;
            while !self.session.as_ref().is_some_and(Session::is_committing)
                && let Some(action) = self.actions.pop_front()
            {
                self.act(&context, action);
            }
            if was_typing && self.kind != Kind::Text {
                panels::release_keys(&context);
            }
            if let Some(session) = self.session.as_ref().filter(|session| session.revision != self.messages_revision) {
                self.messages_revision = session.revision;
                self.messages.clear();
                self.shows_welcome = false;
            }
            let outcome = self.files.update(ui, self.session.as_ref(), &mut self.messages);
            self.take(outcome);
            if let Some(session) = &mut self.session {
                self.messages.append(&mut session.messages);
                self.viewport.draw(ui, session, &*self.tool, picture);
            }
            panels::show_over(self, ui);
        });
    }

    pub fn take(&mut self, outcome: Option<Outcome>) {
        match outcome {
            Some(Outcome::Opened { session, is_sample }) => {
                // Points of the old surface mean nothing on the new one.
                self.kit = Some(Kit::new(&session));
                self.kind = if matches!(self.kind, Kind::Text | Kind::Art) { Kind::Select } else { self.kind };
                self.tool = self.kind.tool();
                self.clipboard = None;
                self.panels = Panels::default();
                self.viewport.geodesics = Default::default();
                self.viewport.is_new = true;
                self.actions.clear();
                self.messages_revision = session.revision;
                self.shows_welcome = is_sample;
                self.session = Some(*session);
            }
            Some(Outcome::Art(path)) => self.place_svg(Svg::File(path)),
            Some(Outcome::Font(path)) => self.use_font(path),
            None => {}
        }
    }

    fn place_svg(&mut self, svg: Svg) {
        let (Some(session), Some(kit)) = (&mut self.session, &mut self.kit) else {
            return self.messages.push("open a model first, to put this on".into());
        };
        if kit.stamp.set_svg(session, svg) {
            self.actions.push_back(Action::Choose(Kind::Art));
        }
    }

    /// For the selected text, or else for new text.
    fn use_font(&mut self, path: PathBuf) {
        let (Some(session), Some(Kit { stamp, .. })) = (&mut self.session, &mut self.kit) else { return };
        let font = path.to_string_lossy().into_owned();
        self.panels.fonts.add(&font);
        stamp.text.font = Some(font);
        let selected =
            session.shapes.first().and_then(|&index| Some((index, session.drawing().shape(index).ok()?.text()?)));
        if let Some((index, text)) = selected {
            let mut text = text.clone();
            text.font.clone_from(&stamp.text.font);
            self.messages.extend(panels::retype(session, index, &text, None, true));
        } else if self.kind == Kind::Text {
            stamp.set_text();
            stamp.preview(session);
        } else {
            self.actions.push_back(Action::Choose(Kind::Text));
        }
    }

    fn take_keys(&mut self, events: Vec<Event>, is_in_field: bool) {
        // The letter of a key that was a shortcut is not typed.
        let mut was_shortcut = false;
        for event in events {
            let chosen = self
                .actions
                .iter()
                .rev()
                .find_map(|own| if let Action::Choose(kind) = own { Some(*kind) } else { None });
            let is_typing = chosen.unwrap_or(self.kind) == Kind::Text;
            let action = match event {
                Event::Key { key, pressed: true, modifiers, .. } if is_in_field => {
                    let is_for_files = |command: &Command| matches!(command, Command::File(_) | Command::ShowKeys);
                    commands::for_key(key, modifiers).filter(is_for_files).map(Action::Command)
                }
                _ if is_in_field => None,
                Event::Text(text) if is_typing && !was_shortcut => Some(Action::Type(text)),
                Event::Copy => Some(Action::Command(Command::Copy)),
                Event::Cut => Some(Action::Command(Command::Cut)),
                Event::Paste(text) if text.contains("<svg") => {
                    self.place_svg(Svg::Pasted(text));
                    None
                }
                Event::Paste(_) => Some(Action::Command(Command::Paste)),
                Event::Key { key, pressed: true, modifiers, .. } => {
                    let action = self.for_key(key, modifiers, is_typing);
                    was_shortcut = action.is_some();
                    action
                }
                _ => None,
            };
            self.actions.extend(action);
        }
    }

    fn for_key(&self, key: Key, modifiers: Modifiers, is_typing: bool) -> Option<Action> {
        let stride = if modifiers.shift { 10.0 } else { 1.0 };
        match key {
            Key::Escape => Some(Action::Input(Input::Escape)),
            Key::Enter => Some(Action::Input(Input::Enter)),
            // An edit in the middle of a drag would pull the drawing from under it.
            _ if self.viewport.is_tool_held() || (is_typing && !modifiers.command) => None,
            Key::OpenBracket => Some(Action::AdjustStamp(15.0, 1.0)),
            Key::CloseBracket => Some(Action::AdjustStamp(-15.0, 1.0)),
            Key::Comma => Some(Action::AdjustStamp(0.0, 1.0 / 1.1)),
            Key::Period => Some(Action::AdjustStamp(0.0, 1.1)),
            Key::ArrowLeft => Some(Action::Nudge(Vec2::LEFT * stride)),
            Key::ArrowRight => Some(Action::Nudge(Vec2::RIGHT * stride)),
            Key::ArrowUp => Some(Action::Nudge(Vec2::UP * stride)),
            Key::ArrowDown => Some(Action::Nudge(Vec2::DOWN * stride)),
            _ => {
                let tool = TOOLS.iter().find(|tool| tool.key == key && modifiers.is_none());
                tool.map(|tool| Action::Choose(tool.kind)).or(commands::for_key(key, modifiers).map(Action::Command))
            }
        }
    }

    fn choose(&mut self, kind: Kind) {
        let (Some(session), Some(kit)) = (&mut self.session, &mut self.kit) else { return };
        if kind == Kind::Art && kit.stamp.svg.is_none() {
            return self.files.ask(Purpose::Import, Some(session));
        }
        if matches!(self.kind, Kind::Pen | Kind::Through) {
            self.tool.handle(session, kit, Input::Enter);
        }
        self.panels.deriving.cancel(session);
        session.cancel_preview();
        session.show_product(None);
        session.hovered = None;
        session.snapped = None;
        self.kind = kind;
        self.tool = kind.tool();
        self.shows_welcome = false;
        if matches!(kind, Kind::Text | Kind::Art) {
            kit.stamp.take_up(session, kind == Kind::Text);
            session.select([]);
            kit.stamp.preview(session);
        } else if kind == Kind::Symmetry {
            let selected = session.shapes.iter().find_map(|&shape| session.drawing().shape(shape).ok()?.symmetry);
            session.symmetry = selected.or(session.symmetry);
        }
    }

    fn input(&mut self, input: Input) {
        let (Some(session), Some(kit)) = (&mut self.session, &mut self.kit) else { return };
        let deriving = &mut self.panels.deriving;
        session.snapped = None;
        match input {
            Input::Escape if session.made.is_some() => session.show_product(None),
            Input::Release(at) if let Some(point) = session.made.as_ref().and(session.point_under(at)) => {
                session.pick_piece(point)
            }
            _ if session.made.is_some() => {}
            Input::Enter if deriving.is_pending() => deriving.apply(session),
            Input::Escape if deriving.is_pending() => deriving.cancel(session),
            _ if deriving.is_pending() => {}
            _ => self.tool.handle(session, kit, input),
        }
        if self.tool.is_spent() {
            self.choose(Kind::Select);
        }
    }

    fn act(&mut self, context: &Context, action: Action) {
        let interrupts = match action {
            Action::Command(command) => matches!(command, Command::File(_) | Command::Paste),
            _ => matches!(action, Action::Choose(_) | Action::Show(_)),
        };
        if interrupts && self.tool.has_draft() {
            self.actions.push_front(action);
            return self.input(Input::Enter);
        }
        let (Some(session), Some(kit)) = (&mut self.session, &mut self.kit) else {
            match action {
                Action::Command(Command::File(command @ (FileCommand::Open | FileCommand::Quit))) => {
                    self.files.run(context, command, None, &mut self.messages)
                }
                Action::Command(Command::ShowKeys) => self.panels.shows_keys ^= true,
                _ => {}
            }
            return;
        };
        match action {
            Action::Input(input) => self.input(input),
            Action::Choose(kind) => self.choose(kind),
            Action::Show(product) => {
                self.choose(Kind::Select);
                if let Some(session) = &mut self.session {
                    session.show_product(product);
                }
            }
            Action::AdjustStamp(degrees, factor) if matches!(self.kind, Kind::Text | Kind::Art) => {
                kit.stamp.degrees = Some(kit.stamp.turn(session) + degrees);
                kit.stamp.scale(factor);
                kit.stamp.preview(session);
            }
            Action::Type(text) if self.kind == Kind::Text => {
                kit.stamp.text.string += &text;
                kit.stamp.set_text();
                kit.stamp.preview(session);
                panels::put_caret_at_end(context, &kit.stamp.text.string);
            }
            Action::Nudge(arrow) if session.made.is_none() => session.nudge(arrow),
            Action::AdjustStamp(..) | Action::Type(_) | Action::Nudge(_) => {}
            Action::Command(Command::File(command)) => {
                self.files.run(context, command, Some(session), &mut self.messages)
            }
            Action::Command(Command::Edit(EditCommand::Delete)) if self.tool.erase(session, kit) => {}
            Action::Command(Command::Edit(command)) => command.run(session, self.kind == Kind::Nodes),
            Action::Command(Command::View(command)) => command.run(session, &mut self.viewport),
            Action::Command(Command::ShowKeys) => self.panels.shows_keys ^= true,
            Action::Command(Command::ShowSettings) => self.panels.shows_settings ^= true,
            Action::Command(command @ (Command::Copy | Command::Cut)) => {
                let Some(copied) =
                    session.drawing().subset(&session.selection()).ok().zip(session.centre_of_selection())
                else {
                    return;
                };
                self.clipboard = Some(copied);
                context.copy_text(CLIPBOARD_TEXT.into());
                if command == Command::Cut {
                    EditCommand::Delete.run(session, false);
                }
            }
            Action::Command(Command::Paste) => self.paste(context.pointer_latest_pos()),
        }
    }

    /// Pastes under the pointer, or in place if that is not on the mesh.
    fn paste(&mut self, pointer: Option<Pos2>) {
        self.choose(Kind::Select);
        let (Some(session), Some((copied, centre))) = (&mut self.session, self.clipboard.clone()) else { return };
        let target =
            pointer.filter(|&at| session.camera.rect.contains(at)).and_then(|at| session.centre_under(at, &centre));
        let first = session.drawing().shapes().len();
        session.select(first..first + copied.shapes().len());
        session.cancel_preview();
        let Some(target) = target else {
            session.edit(|_, drawing| Ok(drawing.append(&copied)));
            return;
        };
        session.preview_art(move |surface, drawing| {
            let shapes: Vec<usize> = drawing.append(&copied).collect();
            let transform = Transform::default().moved_over(target.place);
            Grip::about(surface, drawing, &shapes, centre.place)?.apply_and_measure(surface, drawing, transform)
        });
        session.commit_preview();
    }
}
