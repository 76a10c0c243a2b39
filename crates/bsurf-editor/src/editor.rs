//! The whole editor but for its window and GPU: one frame's layout, and the order of its work.

use std::collections::VecDeque;

use bsurf::{Drawing, Grip, Transform};
use eframe::egui::{self, Context, Event, Key, Pos2, TextureId, Ui};

use crate::centre::Centre;
use crate::commands::{self, Command, EditCommand, FileCommand};
use crate::files::{Files, Outcome, Store};
use crate::panels::{self, Panels};
use crate::session::Session;
use crate::tools::{Input, Kind, Stamp, Svg, Tool};
use crate::viewport::Viewport;

/// The system only reports a paste when its clipboard has text, so copying puts this there.
const CLIPBOARD_TEXT: &str = "bsurf shapes";

pub enum Action {
    Input(Input),
    Command(Command),
    Choose(Kind),
    /// Turns the art that is being placed by some degrees, and scales it.
    AdjustStamp(f64, f64),
}

pub struct Editor {
    pub session: Option<Session>,
    pub files: Files,
    pub viewport: Viewport,
    pub panels: Panels,
    pub kind: Kind,
    pub tool: Box<dyn Tool>,
    pub stamp: Stamp,
    /// These wait while a commit is under way, so that each sees the result of those before it.
    pub actions: VecDeque<Action>,
    pub messages: Vec<String>,
    clipboard: Option<(Drawing, Centre)>,
}

impl Editor {
    pub fn new(context: &Context, store: Store) -> Self {
        context.set_theme(egui::Theme::Dark);
        context.all_styles_mut(|style| {
            style.spacing.button_padding = egui::vec2(7.0, 3.0);
            style.visuals.weak_text_color = Some(egui::Color32::from_gray(150));
            style.visuals.widgets.noninteractive.fg_stroke.color = egui::Color32::from_gray(195);
        });
        Self {
            session: None,
            files: Files::new(context, store),
            viewport: Viewport::default(),
            panels: Panels::default(),
            kind: Kind::Pen,
            tool: Kind::Pen.tool(),
            stamp: Stamp::default(),
            actions: VecDeque::new(),
            messages: Vec::new(),
            clipboard: None,
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, picture: Option<TextureId>) {
        let context = ui.ctx().clone();
        self.session.iter_mut().for_each(Session::poll);
        let keys_are_ours = !context.egui_wants_keyboard_input() && !self.files.is_asking();
        panels::show(self, ui);
        egui::CentralPanel::no_frame().show(ui, |ui| {
            if let Some(session) = self.session.as_mut().filter(|_| !self.files.is_asking()) {
                self.actions.extend(self.viewport.interact(ui, session).into_iter().map(Action::Input));
            }
            if keys_are_ours {
                ui.input(|input| input.events.clone()).into_iter().for_each(|event| self.key(event));
            }
            while !self.session.as_ref().is_some_and(Session::is_committing)
                && let Some(action) = self.actions.pop_front()
            {
                self.act(&context, action);
            }
            match self.files.update(ui, self.session.as_ref(), &mut self.messages) {
                Some(Outcome::Opened(session)) => self.start(*session),
                Some(Outcome::Art(path)) => self.place_svg(Svg::File(path)),
                None => {}
            }
            if let Some(session) = &mut self.session {
                self.messages.append(&mut session.messages);
                self.viewport.draw(ui, session, &*self.tool, picture);
            }
            panels::banners(self, ui);
        });
    }

    pub fn start(&mut self, session: Session) {
        // Points of the old surface mean nothing on the new one.
        (self.tool, self.stamp, self.clipboard, self.panels) =
            (self.kind.tool(), Stamp::default(), None, Panels::default());
        (self.session, self.viewport.geodesics) = (Some(session), Default::default());
        self.actions.clear();
    }

    pub fn place_svg(&mut self, svg: Svg) {
        let Some(session) = &mut self.session else { return };
        if self.stamp.set_svg(session, svg) {
            self.choose(Kind::Place);
        }
    }

    fn key(&mut self, event: Event) {
        let action = match event {
            Event::Copy => Some(Action::Command(Command::Copy)),
            Event::Cut => Some(Action::Command(Command::Cut)),
            Event::Paste(text) if text.contains("<svg") => return self.place_svg(Svg::Pasted(text)),
            Event::Paste(_) => Some(Action::Command(Command::Paste)),
            Event::Key { key, pressed: true, modifiers, .. } => match key {
                Key::Escape => Some(Action::Input(Input::Escape)),
                Key::Enter => Some(Action::Input(Input::Enter)),
                // An edit in the middle of a drag would pull the drawing from under it.
                _ if self.viewport.is_tool_held() => None,
                Key::OpenBracket => Some(Action::AdjustStamp(15.0, 1.0)),
                Key::CloseBracket => Some(Action::AdjustStamp(-15.0, 1.0)),
                Key::Comma => Some(Action::AdjustStamp(0.0, 1.0 / 1.1)),
                Key::Period => Some(Action::AdjustStamp(0.0, 1.1)),
                _ => (Kind::ALL
                    .iter()
                    .find(|tool| tool.2 == key && modifiers.is_none())
                    .map(|tool| Action::Choose(tool.0)))
                .or(commands::for_key(key, modifiers).map(Action::Command)),
            },
            _ => None,
        };
        self.actions.extend(action);
    }

    fn choose(&mut self, kind: Kind) {
        let Some(session) = &mut self.session else { return };
        if matches!(self.kind, Kind::Pen | Kind::Through) {
            self.tool.handle(session, &mut self.stamp, Input::Enter);
        }
        session.cancel_preview();
        if session.product.is_some() {
            session.show_product(None);
        }
        (self.kind, self.tool, session.hovered) = (kind, kind.tool(), None);
        if kind == Kind::Place {
            self.stamp.take_guide(session);
            session.select([]);
            self.stamp.preview(session);
        }
    }

    fn act(&mut self, context: &Context, action: Action) {
        let Some(session) = &mut self.session else {
            if let Action::Command(Command::File(command @ (FileCommand::Open | FileCommand::Quit))) = action {
                self.files.run(context, command, None, &mut self.messages);
            }
            return;
        };
        match action {
            Action::Input(Input::Escape) if session.product.is_some() => session.show_product(None),
            Action::Input(_) if session.product.is_some() => {}
            Action::Input(input) => {
                self.tool.handle(session, &mut self.stamp, input);
                if self.tool.is_spent() {
                    self.choose(Kind::Select);
                }
            }
            Action::Choose(kind) => self.choose(kind),
            Action::AdjustStamp(degrees, factor) if self.kind == Kind::Place => {
                self.stamp.degrees += degrees;
                self.stamp.scale(factor);
                self.stamp.preview(session);
            }
            Action::AdjustStamp(..) => {}
            Action::Command(Command::File(command)) => {
                self.files.run(context, command, Some(session), &mut self.messages)
            }
            Action::Command(Command::Edit(command)) => command.run(session, self.kind == Kind::Nodes),
            Action::Command(Command::Wireframe) => self.viewport.wireframe ^= true,
            Action::Command(Command::ControlPolygon) => self.viewport.control_polygon ^= true,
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
