//! Opening, saving and recovering, and choosing files to write.

mod load;
mod purpose;
mod questions;

use std::path::{Path, PathBuf};

use bsurf_io::{MESH_EXTENSIONS, TABLE_EXTENSIONS};
use egui::{Context, ViewportCommand};

use crate::jobs::{Shot, Write, Wrote};
use crate::platform::{self, Answer, Dialog, IS_BROWSER, Orphan, Store, Unsaved, Worker, has_extension, name};
use crate::session::{Session, State};
use load::Loaded;
pub use load::{Obstacle, Source};
pub use purpose::Purpose;
use purpose::{ART_EXTENSIONS, FONT_EXTENSIONS};

pub enum FileRequest {
    /// Shows a dialog.
    Ask(Purpose),
    /// Asks about unsaved work first.
    Load(Source),
    Save,
    SaveAs,
    Quit,
    /// Of the last offer to recover work.
    DiscardOrphan,
    DismissObstacle,
}

/// What the editor is to do with a file.
pub enum Outcome {
    Opened(Box<State>),
    Logo(PathBuf),
    Font(PathBuf),
    Table(PathBuf),
    Write(Write),
}

/// A step that would lose unsaved work.
enum Leaving {
    Quit,
    Load(Source),
}

pub struct Files {
    pub store: Store,
    pub orphans: Vec<Orphan>,
    pub has_system_dialogs: bool,
    /// The last thing that was written.
    pub status: String,
    /// A drawing that did not open.
    pub obstacle: Option<(Source, Obstacle)>,
    /// Errors and notices that are yet to be shown.
    pub messages: Vec<String>,
    /// Whether the model is the sample.
    pub is_sample: bool,
    /// The drawing's own file.
    path: Option<PathBuf>,
    /// Whether the mesh goes into that file.
    with_mesh: bool,
    /// As it is on disk, or as it was opened. `None` if the file needs saving anyway.
    saved: Option<State>,
    dialog: Option<(Dialog, Purpose)>,
    leaving: Option<Leaving>,
    replacing: Option<(Box<Write>, Vec<PathBuf>)>,
    may_close: bool,
    loader: Worker<Source, Loaded>,
    recovery: Worker<(Option<Unsaved>, Option<Orphan>), ()>,
    /// The session's revision that the recovery copy is of.
    copied: u64,
    title: String,
}

impl Files {
    pub fn new(context: &Context, store: Store) -> Self {
        let write = store.recovery_writer();
        let recovery = Worker::new(context, move |(unsaved, superseded): (Option<Unsaved>, Option<Orphan>)| {
            write(unsaved)?;
            superseded.iter().for_each(Orphan::discard);
            Ok(())
        });
        let folder = store.folder();
        Self {
            orphans: store.orphans(),
            store,
            has_system_dialogs: false,
            status: String::new(),
            obstacle: None,
            messages: Vec::new(),
            is_sample: false,
            path: None,
            with_mesh: false,
            saved: None,
            dialog: None,
            leaving: None,
            replacing: None,
            may_close: false,
            loader: Worker::new(context, move |source| load::load(source, &folder).map_err(|error| error.to_string())),
            recovery,
            copied: 0,
            title: String::new(),
        }
    }

    /// Whether a dialog has the user's attention.
    pub fn is_asking(&self) -> bool {
        self.dialog.is_some() || self.leaving.is_some() || self.replacing.is_some() || self.loader.is_busy()
    }

    pub fn is_working(&self) -> bool {
        self.loader.is_busy() || self.recovery.is_busy()
    }

    pub fn is_unsaved(&self, session: Option<&Session>) -> bool {
        session.is_some_and(|session| self.saved.as_ref().is_none_or(|saved| !saved.is_same_document(session.state())))
    }

    /// Opens something, after asking about unsaved work.
    pub fn load(&mut self, context: &Context, source: Source) {
        self.run(FileRequest::Load(source), None);
        context.request_repaint();
    }

    pub fn run(&mut self, request: FileRequest, session: Option<&Session>) {
        let with_mesh = self.with_mesh || self.is_sample;
        match (request, session, self.path.clone().filter(|_| !IS_BROWSER)) {
            (FileRequest::Ask(purpose), ..) => self.ask(purpose, session),
            (FileRequest::Load(source), ..) => self.leaving = Some(Leaving::Load(source)),
            (FileRequest::Save, Some(session), Some(path)) => self.save(session, path, with_mesh),
            (FileRequest::Save | FileRequest::SaveAs, ..) => self.ask(Purpose::Save { with_mesh }, session),
            (FileRequest::Quit, ..) => self.leaving = (!IS_BROWSER).then_some(Leaving::Quit),
            (FileRequest::DiscardOrphan, ..) => self.orphans.pop().iter().for_each(Orphan::discard),
            (FileRequest::DismissObstacle, ..) => self.obstacle = None,
        }
    }

    fn own_path<'a>(&'a self, session: Option<&'a Session>) -> Option<&'a Path> {
        self.path.as_deref().or_else(|| session?.model().files().next())
    }

    pub fn own_name(&self, session: Option<&Session>) -> String {
        self.own_path(session).map(name).unwrap_or_default()
    }

    fn ask(&mut self, purpose: Purpose, session: Option<&Session>) {
        let request = match (&self.obstacle, purpose) {
            (Some((drawing, _)), Purpose::Locate) => purpose.request(drawing.drawing_file().as_deref(), true),
            _ => purpose.request(self.own_path(session), self.path.is_some() || !self.is_sample),
        };
        self.dialog = Some((Dialog::open(request, self.has_system_dialogs), purpose));
    }

    fn save(&mut self, session: &Session, path: PathBuf, with_mesh: bool) {
        // A download has no folder in which to find its mesh.
        let save = if with_mesh || IS_BROWSER { bsurf_io::save_drawing_with_mesh } else { bsurf_io::save_drawing };
        let saved = save(&path, session.model(), session.drawing()).map_err(|error| error.to_string());
        match saved.and_then(|()| platform::deliver(std::slice::from_ref(&path))) {
            Ok(status) => {
                self.store.remember(&path);
                self.status = status;
                self.saved = Some(session.state().clone());
                self.path = Some(path);
                self.with_mesh = with_mesh;
                self.recovery.submit((None, None));
            }
            Err(error) => self.messages.push(error),
        }
    }

    /// Hands what was written to the user, or asks about what is in its way.
    pub fn take_written(&mut self, wrote: Wrote) {
        match wrote {
            Wrote::Files { files, notes } => {
                self.status = platform::deliver(&files).map_err(|error| self.messages.push(error)).unwrap_or_default();
                self.messages.extend(notes);
            }
            Wrote::WouldReplace(write, taken) => self.replacing = Some((write, taken)),
        }
    }

    /// Opens one of some files. The others may be its mesh, materials or textures.
    pub fn take_dropped(&mut self, context: &Context, files: &[PathBuf]) -> Option<Outcome> {
        let kinds = [&["bsurf"], MESH_EXTENSIONS, ART_EXTENSIONS, FONT_EXTENSIONS, TABLE_EXTENSIONS];
        let known = kinds.iter().find_map(|kind| files.iter().find(|file| has_extension(file, kind)));
        let path = known.or(files.first())?.clone();
        if has_extension(&path, ART_EXTENSIONS) {
            return Some(Outcome::Logo(path));
        } else if has_extension(&path, FONT_EXTENSIONS) {
            return Some(Outcome::Font(path));
        } else if has_extension(&path, TABLE_EXTENSIONS) {
            return Some(Outcome::Table(path));
        }
        match self.obstacle.take().filter(|(_, why)| matches!(why, Obstacle::MissingMesh(_)) && !is_drawing(&path)) {
            Some((drawing, _)) => self.load(context, Source::Located(Box::new(drawing), path)),
            None => self.load(context, Source::File(path)),
        }
        None
    }

    fn take_chosen(&mut self, context: &Context, session: Option<&Session>) -> Option<Outcome> {
        let (mut dialog, purpose) = self.dialog.take()?;
        let typed = match dialog.poll(context) {
            Answer::Chosen(path) => path,
            Answer::Cancelled => return None,
            Answer::Waiting => {
                self.dialog = Some((dialog, purpose));
                return None;
            }
        };
        self.obstacle.take_if(|_| purpose == Purpose::Open);
        // The dialog only asked about replacing the name as it was typed.
        let path = purpose.completed(typed.clone());
        match purpose {
            Purpose::Open | Purpose::Locate => return self.take_dropped(context, &[path]),
            Purpose::Logo => return Some(Outcome::Logo(path)),
            Purpose::Font => return Some(Outcome::Font(path)),
            Purpose::Table => return Some(Outcome::Table(path)),
            Purpose::Write(output, _) => {
                return Some(Outcome::Write(Write {
                    path,
                    output,
                    shot: Shot::of(&session?.camera),
                    replaceable: vec![typed],
                    rows: Vec::new(),
                }));
            }
            Purpose::Save { .. }
                if path != typed && bsurf_io::editing::is_file(&path) && self.path.as_ref() != Some(&path) =>
            {
                self.messages.push(format!("{} exists; choose it by its full name to replace it", path.display()));
            }
            Purpose::Save { with_mesh } => self.save(session?, path, with_mesh),
        }
        None
    }

    /// Shows its dialogs. The recovery copy waits while the user `is_holding` something.
    pub fn update(&mut self, context: &Context, session: Option<&Session>, is_holding: bool) -> Option<Outcome> {
        self.keep_title(context, session);
        if let Some(session) = session.filter(|session| session.revision() != self.copied && !is_holding) {
            self.copied = session.revision();
            self.status.clear();
            self.recovery.submit((self.is_unsaved(Some(session)).then(|| self.unsaved(session.state())), None));
        }
        self.messages.extend(std::iter::from_fn(|| self.recovery.poll()).filter_map(|(_, outcome)| outcome.err()));
        let chosen = self.take_chosen(context, session);
        let chosen = chosen.or_else(|| self.take_dropped(context, &platform::dropped_files(context)));
        let chosen = chosen.or_else(|| self.ask_before_replacing(context));
        self.ask_before_leaving(context, session);
        chosen.or_else(|| self.finish_loading(context))
    }

    /// Whether the user has asked the window to close, which it does not do by itself.
    pub fn holds_closing(&self, context: &Context) -> bool {
        let is_asked = context.input(|input| input.viewport().close_requested()) && !self.may_close;
        if is_asked {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
        }
        is_asked
    }

    fn unsaved(&self, State { prepared, drawing, .. }: &State) -> Unsaved {
        let own = self.path.as_deref().or_else(|| prepared.model.files().next());
        let (model, drawing) = (prepared.model.clone(), drawing.clone());
        Unsaved { model, drawing, origin: self.path.clone(), name: own.map(name).unwrap_or_default() }
    }

    fn keep_title(&mut self, context: &Context, session: Option<&Session>) {
        let mark = if self.is_unsaved(session) { "*" } else { "" };
        let title = session.map_or("bsurf".into(), |_| format!("{mark}{} – bsurf", self.own_name(session)));
        if std::mem::replace(&mut self.title, title.clone()) != title {
            context.send_viewport_cmd(ViewportCommand::Title(title));
        }
    }

    fn show_loading(&mut self, context: &Context) {
        let stage = self.loader.progress().map_or("", |progress| progress.stage);
        let modal = egui::Modal::new("loading".into()).show(context, |ui| {
            ui.set_width(260.0);
            ui.heading("Opening");
            ui.label(stage);
            ui.button("Cancel").clicked()
        });
        if modal.inner || context.input(|input| input.key_pressed(egui::Key::Escape)) {
            self.loader.cancel();
        }
    }

    fn finish_loading(&mut self, context: &Context) -> Option<Outcome> {
        let loaded = self.loader.poll();
        if self.loader.is_busy() {
            self.show_loading(context);
        }
        match loaded?.1.map_err(|error| self.messages.push(error)).ok()? {
            Loaded::Stopped(source, obstacle) => {
                self.obstacle = Some((source, obstacle));
                None
            }
            Loaded::Whole { source, state, notices } => {
                self.messages = notices;
                self.is_sample = load::is_sample(&state.prepared.model, &self.store.folder());
                self.saved = Some(State::clone(&state));
                self.copied = 0;
                self.path = None;
                self.obstacle = None;
                self.with_mesh = false;
                self.status.clear();
                let superseded = self.adopt(source);
                self.recovery.submit((self.saved.is_none().then(|| self.unsaved(&state)), superseded));
                Some(Outcome::Opened(state))
            }
        }
    }

    /// Returns the recovery copy that it came from.
    fn adopt(&mut self, source: Source) -> Option<Orphan> {
        match source {
            Source::Sample => None,
            Source::File(path) => {
                self.store.remember(&path);
                self.path = Some(path).filter(|path| is_drawing(path));
                None
            }
            Source::Recovery(orphan) => {
                self.path = orphan.origin();
                self.saved = None;
                self.orphans.retain(|other| *other != orphan);
                Some(orphan)
            }
            Source::Located(drawing, _) => {
                self.saved = None;
                self.adopt(*drawing)
            }
            // The file has the art as it was, so saving must ask for a name.
            Source::Forced(drawing) => {
                let orphan = self.adopt(*drawing);
                self.saved = None;
                self.path = None;
                orphan
            }
        }
    }
}

fn is_drawing(path: &Path) -> bool {
    has_extension(path, &["bsurf"])
}
