//! The whole editor but for its window and GPU: one frame's work, and the queue that all changes go through.

mod apply;
mod arrange;
mod keys;
mod shapes;
mod view;

use std::collections::VecDeque;

use bsurf::Drawing;
use egui::{Context, TextureId, Ui};

use crate::command::{Action, Command, Input, Kind, Kit};
use crate::files::Files;
use crate::panels::{self, Desk, Panels};
use crate::platform::{self, Store};
use crate::session::{Centre, Manner, Session, State};
use crate::tools::{self, Tool};
use crate::viewport::Viewport;

const MOST_MESSAGES: usize = 3;

/// All that goes with one open model.
pub struct Open {
    pub session: Session,
    kit: Kit,
    /// The one mode, and its tool.
    kind: Kind,
    tool: Box<dyn Tool>,
    /// Whether the tool has had a press, and no release yet.
    is_pressed: bool,
    viewport: Viewport,
    clipboard: Option<(Drawing, Centre)>,
    /// The model's diagonal that the kit's lengths suit.
    kit_size: f64,
}

pub struct Editor {
    pub open: Option<Open>,
    pub files: Files,
    pub messages: Vec<String>,
    /// The revision of the drawing that the messages are about.
    messages_revision: u64,
    panels: Panels,
    /// By a field and by a menu, at the end of the last frame. Esc frees it before the next one begins.
    keyboard_is_taken: [bool; 2],
    queue: VecDeque<Command>,
}

impl Open {
    fn new(context: &Context, state: State) -> Self {
        let session = Session::new(context, state, context.content_rect());
        Self {
            kit: Kit::new(&session),
            kind: Kind::Select,
            tool: tools::tool(Kind::Select, &session),
            is_pressed: false,
            viewport: Viewport::default(),
            clipboard: None,
            kit_size: session.surface().size(),
            session,
        }
    }

    /// Whether a command may go ahead, although what came before it may not be done.
    fn is_ready_for(&self, command: &Command) -> bool {
        let session = &self.session;
        match command {
            _ if session.is_settled() => true,
            Command::Edit(edit) => edit.manner != Manner::Glimpse && session.is_revising(edit.step),
            Command::Derive(step, _) => session.is_revising(*step),
            Command::Input(Input::Move(..)) => session.is_dragging(),
            _ => false,
        }
    }
}

impl Editor {
    pub fn new(context: &Context, store: Store) -> Self {
        panels::install_theme(context);
        Self {
            open: None,
            files: Files::new(context, store),
            messages: Vec::new(),
            messages_revision: 0,
            panels: Panels::default(),
            keyboard_is_taken: [false; 2],
            queue: VecDeque::new(),
        }
    }

    pub fn session(&self) -> Option<&Session> {
        self.open.as_ref().map(|open| &open.session)
    }

    /// Whether anything that was asked for is yet to be done.
    pub fn is_working(&self) -> bool {
        (!self.queue.is_empty() && !self.files.is_asking())
            || self.files.is_working()
            || self.session().is_some_and(Session::is_working)
    }

    pub fn ui(&mut self, ui: &mut Ui, picture: Option<TextureId>) {
        let context = ui.ctx().clone();
        self.poll();
        let [is_in_field, is_in_menu] = self.keyboard_is_taken;
        self.show_panels(|panels, desk| panels.show(desk, ui));
        egui::CentralPanel::no_frame().show(ui, |ui| {
            let is_free = !self.files.is_asking();
            if let Some(open) = self.open.as_mut().filter(|_| is_free) {
                let inputs = open.viewport.interact(ui, &mut open.session, open.kind);
                self.queue.extend(inputs.into_iter().map(Command::Input));
            }
            if is_free && !is_in_menu {
                self.take_keys(ui.input(|input| input.events.clone()), is_in_field);
            }
            if self.files.holds_closing(&context) {
                self.submit(Command::Do(Action::Quit));
            }
            self.work_off(&context);
            let is_holding = ui.input(|input| input.pointer.primary_down());
            let outcome = self.files.update(&context, self.open.as_ref().map(|open| &open.session), is_holding);
            outcome.into_iter().for_each(|outcome| self.take(&context, outcome));
            if let Some(Open { session, tool, viewport, .. }) = &mut self.open {
                if self.queue.is_empty() {
                    session.catch_up(is_holding);
                }
                session.follow_caret(tool.caret(session));
                session.is_sketching = tool.is_sketching(session);
                session.is_apart = tool.draws_apart();
                viewport.draw(ui, session, &**tool, picture);
            }
            self.gather_messages();
            self.show_panels(|panels, desk| panels.show_over(desk, ui));
        });
        self.keyboard_is_taken = [context.egui_wants_keyboard_input(), context.any_popup_open()];
        if self.queue.front().is_some_and(|next| self.is_ready_for(next)) {
            context.request_repaint();
        }
    }

    fn show_panels(&mut self, show: impl FnOnce(&mut Panels, &mut Desk)) {
        let open = self.open.as_ref().map(|Open { session, kit, kind, tool, .. }| panels::Open {
            session,
            kit,
            kind: *kind,
            hint: tool.hint(session),
            is_under_way: tool.is_under_way(session),
            is_busy: !session.is_settled()
                || self.queue.iter().any(|own| !matches!(own, Command::Input(Input::Move(..)))),
        });
        let mut desk = Desk { open, files: &self.files, messages: &self.messages, commands: Vec::new() };
        show(&mut self.panels, &mut desk);
        desk.commands.into_iter().for_each(|command| self.submit(command));
    }

    /// Cancelling is the one thing that does not wait its turn.
    fn submit(&mut self, command: Command) {
        match (command, &mut self.open) {
            (Command::Cancel, Some(open)) => open.session.cancel(),
            (command, _) => self.queue.push_back(command),
        }
    }

    fn poll(&mut self) {
        let Some(open) = &mut self.open else { return };
        open.session.poll();
        open.session.take_written().into_iter().for_each(|wrote| self.files.take_written(wrote));
        let size = open.session.surface().size();
        open.kit.scale(size / std::mem::replace(&mut open.kit_size, size));
    }

    fn is_ready_for(&self, command: &Command) -> bool {
        !self.files.is_asking() && self.open.as_ref().is_none_or(|open| open.is_ready_for(command))
    }

    /// Applies commands until one has to wait. What a command leads to comes before the rest.
    fn work_off(&mut self, context: &Context) {
        while let Some(command) = self.queue.pop_front() {
            if !self.is_ready_for(&command) {
                self.poll();
            }
            if !self.is_ready_for(&command) {
                return self.queue.push_front(command);
            }
            self.gather_messages();
            self.apply(context, command).into_iter().rev().for_each(|next| self.queue.push_front(next));
        }
    }

    /// A message lasts until the drawing changes again.
    fn gather_messages(&mut self) {
        let mut new = std::mem::take(&mut self.files.messages);
        if let Some(Open { session, .. }) = &mut self.open {
            if std::mem::replace(&mut self.messages_revision, session.revision()) != session.revision() {
                self.messages.clear();
            }
            new.append(&mut session.messages);
        }
        for message in new.iter().map(|own| platform::without_own_paths(own)) {
            self.messages.retain(|own| *own != message);
            self.messages.push(message);
        }
        self.messages.drain(..self.messages.len().saturating_sub(MOST_MESSAGES));
    }
}
