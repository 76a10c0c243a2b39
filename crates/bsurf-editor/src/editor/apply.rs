//! What each command does. Nothing else changes the session.

use std::path::Path;
use std::sync::Arc;

use bsurf::{Code, Grip, Role, Sizing, Transform, Warning};
use bsurf_io::job::{self, Wrap};
use egui::{Context, Key, Modifiers};

use super::{Editor, Open, keys, shapes, view};
use crate::command::{Action, Command, Input, Kind, ShapeAction};
use crate::files::{FileRequest, Outcome, Purpose};
use crate::jobs::{Format, Output};
use crate::panels::Panels;
use crate::scene::Prepared;
use crate::session::{Edit, Logo, Selection, Session};
use crate::tools::{self, Hand, Tool, Typing};

/// The system only reports a paste when its clipboard has text, so copying puts this there.
const CLIPBOARD_TEXT: &str = "bsurf shapes";

impl Editor {
    /// Returns the commands that it leads to.
    pub(super) fn apply(&mut self, context: &Context, command: Command) -> Vec<Command> {
        match (command, &mut self.open) {
            (Command::Key(stroke), open) => return Vec::from_iter(keys::meaning(open.as_ref(), stroke)),
            (Command::Files(request), open) => {
                self.files.run(request, open.as_ref().map(|open| &open.session));
                context.request_repaint();
            }
            (Command::Say(message), _) => self.files.messages.push(message),
            (Command::Dismiss(message), _) => self.messages.retain(|own| *own != message),
            (Command::Do(Action::Open), _) => return vec![Command::Files(FileRequest::Ask(Purpose::Open))],
            (Command::Do(Action::Quit), _) => return vec![Command::Files(FileRequest::Quit)],
            (Command::Do(Action::ShowKeys), _) => self.panels.shows_keys ^= true,
            (command, Some(open)) => return open.apply(context, command),
            (_, None) => {}
        }
        Vec::new()
    }

    pub fn take(&mut self, context: &Context, outcome: Outcome) {
        match (outcome, &mut self.open) {
            (Outcome::Opened(state), open) => {
                *open = None;
                *open = Some(Open::new(context, *state));
                self.panels = Panels::default();
                self.queue.clear();
                self.messages.clear();
                self.messages_revision = 0;
            }
            (_, None) => self.files.messages.push("Open a model first, to put this on".into()),
            (Outcome::Logo(path), Some(open)) => self.queue.extend(open.adding_logo(move || Logo::read(&path))),
            (Outcome::Table(path), Some(open)) => self.files.messages.extend(open.session.open_table(&path).err()),
            (Outcome::Font(path), Some(open)) => self.queue.extend(open.using_font(&path)),
            (Outcome::Write(write), Some(Open { session, .. })) => {
                if let Some(format) =
                    Format::of(&write.path).filter(|&own| write.output == Output::Part && own != session.format())
                {
                    session.set_format(format);
                }
                session.write(write);
            }
        }
        context.request_repaint();
    }
}

impl Open {
    fn apply(&mut self, context: &Context, command: Command) -> Vec<Command> {
        let session = &mut self.session;
        match command {
            Command::Input(input) => {
                self.is_pressed = match input {
                    Input::Press { .. } => true,
                    Input::Release(_) | Input::Abort => false,
                    _ => self.is_pressed,
                };
                return self.with_tool(|tool, hand| tool.handle(hand, input));
            }
            Command::Use(kind) => return self.switch(kind),
            Command::Retype(at) => {
                let mut typing = Typing::new(session);
                at.into_iter().for_each(|at| typing.point_at(session, at));
                self.kind = Kind::Text;
                self.tool = Box::new(typing);
            }
            Command::Paste(text) if text.contains("<svg") => {
                return self.adding_logo(move || Logo::parse(&text, "Logo"));
            }
            Command::Paste(text) if self.tool.takes_text() && text != CLIPBOARD_TEXT => {
                return vec![Command::Input(Input::Type(text))];
            }
            Command::PastePicture => return self.pasting_picture().unwrap_or_default(),
            Command::ShowRow(row) => session.show_row(row),
            Command::Paste(_) => return vec![Command::Do(Action::Paste)],
            Command::Do(action) => return self.act(context, action),
            Command::Edit(edit) => session.submit(edit),
            Command::Retract(step) => session.retract(step),
            Command::EndGlimpse => session.end_glimpse(),
            Command::Derive(step, derivation) => session.derive(step, derivation),
            Command::Select(selection) => session.select(selection),
            Command::Adjust(change) => change(&mut self.kit),
            Command::SetFormat(format) => session.set_format(format),
            Command::Face(direction) => session.camera.face(direction),
            Command::GoTo { shape, place } => view::go_to(session, shape, place),
            Command::Cancel => session.cancel(),
            Command::DismissJump => session.jumped = None,
            Command::Key(_) | Command::Files(_) | Command::Say(_) | Command::Dismiss(_) => {
                unreachable!("the editor takes these")
            }
        }
        Vec::new()
    }

    fn with_tool(&mut self, work: impl FnOnce(&mut dyn Tool, &mut Hand)) -> Vec<Command> {
        let mut hand = Hand::new(&self.session, &self.kit);
        work(&mut *self.tool, &mut hand);
        let Hand { commands, pointing, .. } = hand;
        self.session.pointing = pointing;
        commands
    }

    fn switch(&mut self, kind: Kind) -> Vec<Command> {
        let mut commands = self.with_tool(|tool, hand| tool.finish(hand));
        commands.retain(|command| !matches!(command, Command::EndGlimpse));
        self.session.end_glimpse();
        self.kind = Kind::Select;
        self.tool = tools::tool(Kind::Select, &self.session);
        // The next tool starts from what the last one left.
        if !commands.is_empty() {
            commands.push(Command::Use(kind));
            return commands;
        }
        match kind {
            Kind::Nodes => {}
            Kind::Text | Kind::Figure(_) | Kind::Draw(_) | Kind::Cut(_) => self.session.select(Selection::default()),
            _ => self.session.select(Selection::of(self.session.selected())),
        }
        self.kind = kind;
        self.tool = tools::tool(kind, &self.session);
        Vec::new()
    }

    fn act(&mut self, context: &Context, action: Action) -> Vec<Command> {
        let ask = |purpose| vec![Command::Files(FileRequest::Ask(purpose))];
        match action {
            Action::AddLogo => return ask(Purpose::Logo),
            Action::PaintToShapes => return vec![Command::Use(Kind::Select), paint_to_shapes(self.kit.role).into()],
            Action::Save => return vec![Command::Files(FileRequest::Save)],
            Action::SaveAs => return vec![Command::Files(FileRequest::SaveAs)],
            Action::SaveWithMesh => return ask(Purpose::Save { with_mesh: true }),
            Action::Download if self.session.drawing().shapes().all(|shape| shape.hidden) => {
                return vec![Command::Say("Add text, a logo, a shape or a cut first".into())];
            }
            Action::Download => return ask(Purpose::Write(Output::Part, self.session.format().extension())),
            Action::Undo => self.session.undo(),
            Action::Redo => self.session.redo(),
            Action::Copy | Action::Cut => return self.copy(context, action == Action::Cut),
            Action::Paste => {
                if let Some(commands) = self.pasting_picture() {
                    return commands;
                }
                return [Command::Use(Kind::Select)]
                    .into_iter()
                    .chain(self.pasting(context).map(Command::Edit))
                    .collect();
            }
            Action::Shapes(action) => {
                let mut is_erased = false;
                let commands =
                    self.with_tool(|tool, hand| is_erased = action == ShapeAction::Delete && tool.erase(hand));
                if is_erased {
                    return commands;
                }
                // A tool that is in the middle of a shape must not go on with another.
                let leaving = self.tool.is_under_way(&self.session).then_some(Command::Use(Kind::Select));
                return match leaving {
                    Some(leaving) => vec![leaving, Command::Do(Action::Shapes(action))],
                    None => Vec::from_iter(shapes::command(action, &self.session, self.kind == Kind::Nodes)),
                };
            }
            Action::View(action) => view::run(action, &mut self.session),
            Action::Open | Action::Quit | Action::ShowKeys => unreachable!("the editor takes these"),
        }
        Vec::new()
    }

    fn copy(&mut self, context: &Context, is_cut: bool) -> Vec<Command> {
        let session = &self.session;
        if self.tool.takes_text() {
            let Some((caret, text)) = self.tool.caret(session).zip(session.selected_text().and_then(|own| own.text()))
            else {
                return Vec::new();
            };
            let (start, count) = (caret.index.min(caret.mark), caret.index.abs_diff(caret.mark));
            context.copy_text(text.string.chars().skip(start).take(count).collect());
            return Vec::from_iter(
                (is_cut && count > 0).then_some(Command::Input(Input::Caret(Key::Delete, Modifiers::NONE))),
            );
        }
        let shapes = session.selected();
        let Some(copied) = session.drawing().subset(&shapes).ok().zip(session.centre_of(&shapes)) else {
            return Vec::new();
        };
        self.clipboard = Some(copied);
        context.copy_text(CLIPBOARD_TEXT.into());
        Vec::from_iter(is_cut.then_some(Command::Do(Action::Shapes(ShapeAction::Delete))))
    }

    /// Under the pointer, or in place if that is not on the model.
    fn pasting(&self, context: &Context) -> Option<Edit> {
        let (copied, centre) = self.clipboard.clone()?;
        let pointer = context.pointer_latest_pos().filter(|&at| self.session.camera.rect.contains(at));
        let target = pointer.and_then(|at| self.session.centre_under(at, &centre));
        Some(Edit::new(move |surface, work| {
            let shapes: Vec<usize> = work.drawing.append(&copied).collect();
            if let Some(target) = target {
                let grip = Grip::about(surface, &work.drawing, &shapes, centre.place)?;
                let transform = Transform::default().moved_over(target.place);
                let distortion = grip.apply_and_measure(surface, &mut work.drawing, transform)?;
                work.laid(shapes[0], distortion);
            }
            work.select(Selection::of(shapes));
            Ok(())
        }))
    }

    fn pasting_picture(&self) -> Option<Vec<Command>> {
        let pixels = crate::platform::copied_picture()?;
        Some(self.adding_logo(move || Logo::of_new_picture(pixels)))
    }

    /// It goes to the middle of the view at once, and is moved from there like anything else.
    fn adding_logo(&self, read: impl FnOnce() -> bsurf_io::Result<Logo> + Send + 'static) -> Vec<Command> {
        let mut wrap = Wrap::default();
        wrap.role = Some(self.kit.role);
        wrap.placement = tools::placing_at(&self.session, self.session.centre_of_view());
        wrap.placement.size = Some(self.session.usual_size());
        let edit = Edit::new(move |_, work| {
            let logo = Arc::new(read()?);
            let mut wrapped = wrap.run(&work.prepared.model, &mut work.drawing, &logo.plain)?;
            if logo.with_white.is_some() {
                let message = "The white in this logo is left bare. To make it a colour, set White in the panel";
                wrapped.warnings.push(Warning::new(Code::ArtApproximated, message));
            }
            work.logos.push((work.drawing.shape(wrapped.shapes.start)?.id(), logo));
            work.adopt(wrapped.shapes.clone())?;
            work.wrapped(wrapped);
            Ok(())
        });
        vec![Command::Use(Kind::Select), edit.into()]
    }

    /// For the selected text, and for new text. One that cannot be read changes nothing.
    fn using_font(&self, path: &Path) -> Vec<Command> {
        let font = std::path::absolute(path).unwrap_or(path.into()).to_string_lossy().into_owned();
        if let Err(error) = bsurf_io::text_art("H", Some(&font)) {
            return vec![Command::Say(error.to_string())];
        }
        let then = match retyped_in(&self.session, &font) {
            Some(edit) => Some(edit.into()),
            None => (self.kind != Kind::Text).then_some(Command::Use(Kind::Text)),
        };
        let adjust = Command::adjust(move |kit| {
            kit.fonts.push(font.clone());
            kit.text.font = Some(font);
            kit.text.font_style = None;
            kit.text.font_axes.clear();
        });
        [adjust].into_iter().chain(then).collect()
    }
}

fn paint_to_shapes(role: Role) -> Edit {
    Edit::new(move |_, work| {
        let first = work.drawing.shapes().len();
        work.warnings = job::paint_as_shapes(&work.prepared.model, &mut work.drawing)?;
        let shapes = first..work.drawing.shapes().len();
        shapes.clone().try_for_each(|index| work.drawing.shape_mut(index).map(|shape| shape.role = Some(role)))?;
        work.prepared = Prepared::new(work.prepared.model.under(&work.drawing));
        work.select(Selection::of(shapes));
        Ok(())
    })
}

fn retyped_in(session: &Session, font: &str) -> Option<Edit> {
    let mut text = session.selected_text()?.text()?.clone();
    text.font = Some(font.into());
    text.font_style = None;
    text.font_axes.clear();
    Some(tools::retyping(text, Sizing::default()))
}
