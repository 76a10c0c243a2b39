//! Opening, saving, exporting and recovering.

mod export;
mod load;
mod purpose;
mod questions;

use std::path::{Path, PathBuf};

use bsurf::Drawing;
use bsurf_io::MESH_EXTENSIONS;
use egui::{Context, Ui, ViewportCommand};

use crate::commands::FileCommand;
use crate::platform::{self, Answer, Dialog, IS_BROWSER, Orphan, Store, Unsaved, Worker};
use crate::session::Session;
use export::{Export, Exported};
use load::{Loaded, Progress};
pub use load::{Prepared, Source};
pub use purpose::Purpose;
use purpose::{ART_EXTENSIONS, FONT_EXTENSIONS};

pub enum Outcome {
    Opened { session: Box<Session>, is_sample: bool },
    Art(PathBuf),
    Font(PathBuf),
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
    /// A drawing that could not find its mesh, and what to say of that.
    pub missing: Option<(Source, String)>,
    /// The drawing's own file.
    path: Option<PathBuf>,
    /// Whether the mesh goes into that file.
    with_mesh: bool,
    /// The drawing as it is on disk, or as it was opened. `None` if the file needs saving anyway.
    saved: Option<Drawing>,
    dialog: Option<(Dialog, Purpose)>,
    leaving: Option<Leaving>,
    replacing: Option<(Box<Export>, Vec<PathBuf>)>,
    may_close: bool,
    loader: Worker<Source, Loaded>,
    progress: Progress,
    exports: Vec<Worker<Export, Exported>>,
    recovery: Worker<(Option<Unsaved>, Option<Orphan>), ()>,
    /// The session's revision that the recovery copy is of.
    copied: u64,
    title: String,
}

impl Files {
    pub fn new(context: &Context, store: Store) -> Self {
        let progress = Progress::default();
        let shared = progress.clone();
        let write = store.recovery_writer();
        let recovery = Worker::new(context, move |(unsaved, superseded): (Option<Unsaved>, Option<Orphan>)| {
            write(unsaved)?;
            superseded.iter().for_each(Orphan::discard);
            Ok(())
        });
        Self {
            orphans: store.orphans(),
            store,
            has_system_dialogs: false,
            status: String::new(),
            missing: None,
            path: None,
            with_mesh: false,
            saved: None,
            dialog: None,
            leaving: None,
            replacing: None,
            may_close: false,
            loader: Worker::new(context, move |source| load::load(source, &shared).map_err(|error| error.to_string())),
            progress,
            exports: Vec::new(),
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
        self.loader.is_busy() || self.recovery.is_busy() || !self.exports.is_empty()
    }

    fn is_unsaved(&self, session: Option<&Session>) -> bool {
        session.is_some_and(|session| self.saved.as_ref().is_none_or(|saved| !saved.is_same(session.drawing())))
    }

    /// For a change that the drawing does not show.
    pub fn mark_unsaved(&mut self) {
        self.saved = None;
    }

    /// Opens something, after asking about unsaved work.
    pub fn load(&mut self, context: &Context, source: Source) {
        self.leaving = Some(Leaving::Load(source));
        context.request_repaint();
    }

    pub fn run(
        &mut self,
        context: &Context,
        command: FileCommand,
        session: Option<&Session>,
        messages: &mut Vec<String>,
    ) {
        let with_mesh = self.with_mesh;
        match (command, session, self.path.clone().filter(|_| !IS_BROWSER)) {
            (FileCommand::Open, ..) => self.ask(Purpose::Open, session),
            (FileCommand::Import, ..) => self.ask(Purpose::Import, session),
            (FileCommand::Save, Some(session), Some(path)) => self.save(session, path, with_mesh, messages),
            (FileCommand::Save | FileCommand::SaveAs, ..) => self.ask(Purpose::Save { with_mesh }, session),
            (FileCommand::SaveWithMesh, ..) => self.ask(Purpose::Save { with_mesh: true }, session),
            (FileCommand::Quit, ..) => self.leaving = (!IS_BROWSER).then_some(Leaving::Quit),
        }
        context.request_repaint();
    }

    fn own_path<'a>(&'a self, session: Option<&'a Session>) -> Option<&'a Path> {
        self.path.as_deref().or_else(|| session?.model.files().next())
    }

    fn own_name(&self, session: Option<&Session>) -> String {
        self.own_path(session).map_or("Sample".into(), name)
    }

    pub fn ask(&mut self, purpose: Purpose, session: Option<&Session>) {
        let has_parts = session.is_some_and(|session| session.drawing().making.parts);
        let near = match (&self.missing, purpose) {
            (Some((Source::File(drawing), _)), Purpose::Locate) => Some(drawing.as_path()),
            _ => self.own_path(session),
        };
        self.dialog = Some((Dialog::open(purpose.request(near, has_parts), self.has_system_dialogs), purpose));
    }

    fn save(&mut self, session: &Session, mut path: PathBuf, with_mesh: bool, messages: &mut Vec<String>) {
        if !is_drawing(&path) {
            path.as_mut_os_string().push(".bsurf");
            // The dialog only asked about replacing the name as it was typed.
            if bsurf_io::editing::is_file(&path) && self.path.as_ref() != Some(&path) {
                return messages.push(format!("{} exists; choose it by its full name to replace it", path.display()));
            }
        }
        // A download has no folder in which to find its mesh.
        let save = if with_mesh || IS_BROWSER { bsurf_io::save_drawing_with_mesh } else { bsurf_io::save_drawing };
        let saved = save(&path, &session.model, session.drawing()).map_err(|error| error.to_string());
        match saved.and_then(|()| platform::deliver(std::slice::from_ref(&path))) {
            Ok(status) => {
                self.store.remember(&path);
                self.status = status;
                self.saved = Some(session.drawing().clone());
                self.path = Some(path);
                self.with_mesh = with_mesh;
                self.recovery.submit((None, None));
            }
            Err(error) => messages.push(error),
        }
    }

    fn export(&mut self, context: &Context, export: Export) {
        self.status = format!("Writing {}…", name(&export.path));
        let mut worker = Worker::new(context, |export: Export| export.run().map_err(|error| error.to_string()));
        worker.submit(export);
        self.exports.push(worker);
    }

    /// Opens one of some files. The others may be its mesh, materials or textures.
    pub fn take_dropped(&mut self, context: &Context, files: &[PathBuf]) -> Option<Outcome> {
        let kinds = [&["bsurf"], MESH_EXTENSIONS, ART_EXTENSIONS, FONT_EXTENSIONS];
        let known = kinds.iter().find_map(|kind| files.iter().find(|file| has_extension(file, kind)));
        let path = known.or(files.first())?.clone();
        if has_extension(&path, ART_EXTENSIONS) {
            return Some(Outcome::Art(path));
        } else if has_extension(&path, FONT_EXTENSIONS) {
            return Some(Outcome::Font(path));
        }
        match self.missing.take().filter(|_| !is_drawing(&path)) {
            Some((drawing, _)) => self.load(context, Source::Located(Box::new(drawing), path)),
            None => self.load(context, Source::File(path)),
        }
        None
    }

    fn take_chosen(
        &mut self,
        context: &Context,
        session: Option<&Session>,
        messages: &mut Vec<String>,
    ) -> Option<Outcome> {
        let (mut dialog, purpose) = self.dialog.take()?;
        let path = match dialog.poll(context) {
            Answer::Chosen(path) => path,
            Answer::Cancelled => return None,
            Answer::Waiting => {
                self.dialog = Some((dialog, purpose));
                return None;
            }
        };
        self.missing.take_if(|_| purpose == Purpose::Open);
        match purpose {
            Purpose::Open | Purpose::Locate => return self.take_dropped(context, &[path]),
            Purpose::Import => return Some(Outcome::Art(path)),
            Purpose::Font => return Some(Outcome::Font(path)),
            Purpose::Save { with_mesh } => self.save(session?, path, with_mesh, messages),
            _ => self.export(context, Export::new(session?, path, purpose)),
        }
        None
    }

    pub fn update(&mut self, ui: &Ui, session: Option<&Session>, messages: &mut Vec<String>) -> Option<Outcome> {
        let context = ui.ctx();
        self.keep_up(context, session, messages);
        self.collect_exports(messages);
        let chosen = self.take_chosen(context, session, messages);
        let chosen = chosen.or_else(|| self.take_dropped(context, &platform::dropped_files(context)));
        if context.input(|input| input.viewport().close_requested()) && !self.may_close {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.leaving = Some(Leaving::Quit);
        }
        self.ask_before_replacing(context);
        self.ask_before_leaving(context, session, messages);
        chosen.or_else(|| self.finish_loading(ui, messages))
    }

    fn unsaved(&self, session: &Session) -> Option<Unsaved> {
        self.is_unsaved(Some(session)).then(|| Unsaved {
            model: session.model.clone(),
            drawing: session.drawing().clone(),
            origin: self.path.clone(),
            name: self.own_name(Some(session)),
        })
    }

    /// Keeps the title and the recovery copy current.
    fn keep_up(&mut self, context: &Context, session: Option<&Session>, messages: &mut Vec<String>) {
        let mark = if self.is_unsaved(session) { "*" } else { "" };
        let title = session.map_or("bsurf".into(), |_| format!("{mark}{} – bsurf", self.own_name(session)));
        if std::mem::replace(&mut self.title, title.clone()) != title {
            context.send_viewport_cmd(ViewportCommand::Title(title));
        }
        if let Some(session) = session.filter(|session| session.revision != self.copied) {
            self.copied = session.revision;
            self.recovery.submit((self.unsaved(session), None));
        }
        messages.extend(std::iter::from_fn(|| self.recovery.poll()).filter_map(|(_, outcome)| outcome.err()));
    }

    fn collect_exports(&mut self, messages: &mut Vec<String>) {
        let finished: Vec<_> = self.exports.iter_mut().filter_map(Worker::poll).collect();
        self.exports.retain(Worker::is_busy);
        for (_, outcome) in finished {
            self.status.clear();
            match outcome {
                Ok(Exported::Written { files, notes }) => {
                    self.status = platform::deliver(&files).map_err(|error| messages.push(error)).unwrap_or_default();
                    messages.extend(notes);
                }
                Ok(Exported::WouldReplace(export, taken)) => self.replacing = Some((export, taken)),
                Err(error) => messages.push(error),
            }
        }
    }

    fn finish_loading(&mut self, ui: &Ui, messages: &mut Vec<String>) -> Option<Outcome> {
        let loaded = self.loader.poll();
        if let (true, Ok(progress)) = (self.loader.is_busy(), self.progress.lock()) {
            let bar = egui::ProgressBar::new(progress.0).text(progress.1).desired_width(340.0);
            // Animating at full rate would take a core from the loading, where the GPU is emulated.
            ui.ctx().request_repaint_after(std::time::Duration::from_millis(250));
            egui::Modal::new("loading".into()).show(ui.ctx(), |ui| ui.add(bar));
        }
        match loaded?.1.map_err(|error| messages.push(error)).ok()? {
            Loaded::WithoutMesh { source, problem } => {
                self.missing = Some((source, problem));
                None
            }
            Loaded::Whole { source, prepared, drawing, notice } => {
                *messages = Vec::from_iter(notice);
                let is_sample = matches!(source, Source::Sample);
                let mut session = Session::new(ui.ctx(), *prepared, *drawing, ui.max_rect());
                session.face_the_drawing();
                self.saved = Some(session.drawing().clone());
                self.copied = session.revision;
                self.path = None;
                self.missing = None;
                self.with_mesh = false;
                self.status.clear();
                let superseded = self.adopt(source);
                self.recovery.submit((self.unsaved(&session), superseded));
                Some(Outcome::Opened { session: Box::new(session), is_sample })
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
                self.mark_unsaved();
                self.orphans.retain(|other| *other != orphan);
                Some(orphan)
            }
            Source::Located(drawing, _) => {
                self.mark_unsaved();
                self.adopt(*drawing)
            }
        }
    }
}

pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|known| own.eq_ignore_ascii_case(known)))
}

fn is_drawing(path: &Path) -> bool {
    has_extension(path, &["bsurf"])
}
