//! Opening, saving, exporting and recovering, with the questions that go with them.

mod load;
mod store;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::JoinHandle;

use bsurf::{Drawing, Traced};
use bsurf_io::{Content, ExportOptions, MESH_EXTENSIONS};
use eframe::egui::{self, Context, Ui, ViewportCommand};
use egui_file_dialog::{DialogState, FileDialog};

use crate::commands::FileCommand;
use crate::product::Product;
use crate::session::Session;
use crate::worker::Worker;
pub use load::Source;
use load::{Loaded, Progress};
use store::Unsaved;
pub use store::{Orphan, Store};

const ART_EXTENSIONS: &[&str] = &["svg", "svgz"];

pub enum Outcome {
    Opened(Box<Session>),
    Art(PathBuf),
}

/// What the file dialog is open for.
#[derive(Clone, Copy)]
pub enum Purpose {
    Open,
    Import,
    Save,
    Export(&'static str),
    Flatten,
    /// Whether it is the drawing alone, as a layer.
    Bake(bool),
    Make(Product),
}

/// A step that would lose unsaved work.
enum Leaving {
    Quit,
    Load(Source),
}

/// An export's status line and warnings, or its error.
type Exported = Result<(String, Vec<String>), String>;

pub struct Files {
    pub store: Store,
    pub orphans: Vec<Orphan>,
    /// The last thing that was written.
    pub status: String,
    /// The drawing's own file.
    path: Option<PathBuf>,
    /// The drawing as it is on disk, or as it was opened. `None` after a recovery.
    saved: Option<Drawing>,
    dialog: Option<(FileDialog, Purpose)>,
    leaving: Option<Leaving>,
    may_close: bool,
    loader: Worker<Source, Loaded>,
    progress: Progress,
    exports: Vec<JoinHandle<Exported>>,
    recovery: Worker<(Unsaved, Option<Orphan>), ()>,
    /// The session's revision that the recovery copy is of.
    copied: u64,
    title: String,
}

impl Files {
    pub fn new(context: &Context, store: Store) -> Self {
        let (progress, write) = (Progress::default(), store.recovery_writer());
        let shared = progress.clone();
        let recovery = Worker::new(context, move |(unsaved, superseded): (Unsaved, Option<Orphan>)| {
            write(unsaved)?;
            superseded.iter().for_each(Orphan::discard);
            Ok(())
        });
        Self {
            orphans: store.orphans(),
            store,
            status: String::new(),
            path: None,
            saved: None,
            dialog: None,
            leaving: None,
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
        self.dialog.is_some() || self.leaving.is_some() || self.loader.is_busy()
    }

    pub fn is_working(&self) -> bool {
        self.loader.is_busy() || self.recovery.is_busy() || !self.exports.is_empty()
    }

    fn is_unsaved(&self, session: Option<&Session>) -> bool {
        session.is_some_and(|session| self.saved.as_ref().is_none_or(|saved| !saved.is_same(session.drawing())))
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
        match (command, session, self.path.clone()) {
            (FileCommand::Open, ..) => self.ask(Purpose::Open, session),
            (FileCommand::Import, ..) => self.ask(Purpose::Import, session),
            (FileCommand::Save, Some(session), Some(path)) => self.save(session, path, messages),
            (FileCommand::Save | FileCommand::SaveAs, ..) => self.ask(Purpose::Save, session),
            (FileCommand::Quit, ..) => self.leaving = Some(Leaving::Quit),
        }
        context.request_repaint();
    }

    fn own_path<'a>(&'a self, session: Option<&'a Session>) -> Option<&'a Path> {
        self.path.as_deref().or(session?.model.path())
    }

    pub fn ask(&mut self, purpose: Purpose, session: Option<&Session>) {
        let near = self.own_path(session).and_then(|path| path.canonicalize().ok());
        let stem = near.as_deref().and_then(Path::file_stem).map_or("drawing".into(), |stem| stem.to_string_lossy());
        let mut dialog = FileDialog::new().anchor(egui::Align2::CENTER_CENTER, egui::Vec2::ZERO);
        if let Some(folder) = near.as_deref().and_then(Path::parent) {
            dialog = dialog.initial_directory(folder.into());
        }
        let filtered = |dialog: FileDialog, name, extensions: Vec<&'static str>| {
            let accepts = move |path: &Path| has_extension(path, &extensions);
            dialog.add_file_filter(name, egui_file_dialog::Filter::new(accepts)).default_file_filter(name)
        };
        dialog = match purpose {
            Purpose::Open => filtered(dialog, "Meshes and drawings", [MESH_EXTENSIONS, &["bsurf"]].concat()),
            Purpose::Import => filtered(dialog, "SVG", ART_EXTENSIONS.into()),
            Purpose::Save => dialog.default_file_name(&format!("{stem}.bsurf")),
            Purpose::Export(extension) => dialog.default_file_name(&format!("{stem}-curves.{extension}")),
            Purpose::Bake(true) => dialog.default_file_name(&format!("{stem}-layer.png")),
            Purpose::Bake(false) => dialog.default_file_name(&format!("{stem}-baked.glb")),
            Purpose::Flatten => dialog.default_file_name(&format!("{stem}-flat.svg")),
            Purpose::Make(Product::Cut { .. }) => dialog.default_file_name(&format!("{stem}-pieces.obj")),
            Purpose::Make(Product::Emboss(options, _)) if options.parts => {
                dialog.default_file_name(&format!("{stem}-parts.3mf"))
            }
            Purpose::Make(Product::Emboss(..)) => dialog.default_file_name(&format!("{stem}-embossed.stl")),
        };
        if matches!(purpose, Purpose::Open | Purpose::Import) {
            dialog.pick_file()
        } else {
            dialog.save_file()
        }
        self.dialog = Some((dialog, purpose));
    }

    fn save(&mut self, session: &Session, mut path: PathBuf, messages: &mut Vec<String>) {
        if !is_drawing(&path) {
            path.as_mut_os_string().push(".bsurf");
            // The dialog only asked about replacing the name as it was typed.
            if path.exists() && self.path.as_ref() != Some(&path) {
                return messages.push(format!("{} exists; choose it by its full name to replace it", path.display()));
            }
        }
        match bsurf_io::save_drawing(&path, &session.model, session.drawing()) {
            Ok(()) => {
                self.store.remember(&path);
                (self.status, self.saved, self.path) =
                    (format!("Saved {}", name(&path)), Some(session.drawing().clone()), Some(path));
                self.recovery.submit((None, None));
            }
            Err(error) => messages.push(error.to_string()),
        }
    }

    fn export(&mut self, context: &Context, session: &Session, path: PathBuf, purpose: Purpose) {
        let (model, drawing, curves, context) =
            (session.model.clone(), session.drawing().clone(), session.curves.clone(), context.clone());
        let mut options = ExportOptions::default();
        options.view = Some(session.camera.axes().z_axis);
        let mut flattening = bsurf::Flattening::default();
        flattening.up = Some(session.camera.axes().y_axis);
        self.status = format!("Writing {}…", name(&path));
        self.exports.push(std::thread::spawn(move || {
            let traced: Traced = curves.traced.updated(model.surface(), &drawing);
            let mut names = vec![name(&path)];
            let named = |written: bsurf_io::Written| {
                names = written.files.iter().map(|file| name(file)).collect();
                written.warnings
            };
            let written = match purpose {
                Purpose::Make(product) => product.write(&path, &model, &traced).map(named),
                Purpose::Bake(is_layer) => {
                    let mut baking = bsurf_io::Baking::default();
                    baking.layer = is_layer;
                    bsurf_io::bake(&path, &model, &traced, baking).map(named)
                }
                Purpose::Flatten => (traced.flatten(model.surface(), &flattening).map_err(Into::into))
                    .and_then(|pattern| bsurf_io::write_pattern(&path, &model, &pattern).map(|()| pattern.warnings)),
                _ => bsurf_io::export(&path, &model, Content::Drawing(&traced), &options),
            };
            context.request_repaint_after(std::time::Duration::from_millis(20));
            written.map(|warnings| (format!("Wrote {}", names.join(", ")), warnings)).map_err(|error| error.to_string())
        }));
    }

    /// Does what a chosen or dropped file is for.
    pub fn use_file(
        &mut self,
        context: &Context,
        path: PathBuf,
        purpose: Purpose,
        session: Option<&Session>,
        messages: &mut Vec<String>,
    ) -> Option<Outcome> {
        match (purpose, session) {
            (Purpose::Open, _) if !has_extension(&path, ART_EXTENSIONS) => self.load(context, Source::File(path)),
            (Purpose::Open | Purpose::Import, _) => return Some(Outcome::Art(path)),
            (Purpose::Save, Some(session)) => self.save(session, path, messages),
            (Purpose::Export(_) | Purpose::Flatten | Purpose::Bake(_) | Purpose::Make(_), Some(session)) => {
                self.export(context, session, path, purpose)
            }
            (_, None) => {}
        }
        None
    }

    pub fn update(&mut self, ui: &Ui, session: Option<&Session>, messages: &mut Vec<String>) -> Option<Outcome> {
        let context = ui.ctx();
        self.keep_up(context, session, messages);
        let dropped =
            context.input(|input| input.raw.dropped_files.first().map(|file| (file.path().to_owned(), Purpose::Open)));
        let chosen = self.dialog.take().and_then(|(mut dialog, purpose)| {
            dialog.update(context);
            let picked = dialog.take_picked().map(|path| (path, purpose));
            let is_open = matches!(dialog.state(), DialogState::Open)
                && !context.input(|input| input.key_pressed(egui::Key::Escape));
            self.dialog = is_open.then_some((dialog, purpose));
            picked
        });
        let art =
            chosen.or(dropped).and_then(|(path, purpose)| self.use_file(context, path, purpose, session, messages));
        if context.input(|input| input.viewport().close_requested()) && !self.may_close {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.leaving = Some(Leaving::Quit);
        }
        self.ask_before_leaving(context, session, messages);
        art.or(self.finish_loading(ui, messages))
    }

    /// Keeps the title and the recovery copy current, and collects finished exports.
    fn keep_up(&mut self, context: &Context, session: Option<&Session>, messages: &mut Vec<String>) {
        let unsaved = self.is_unsaved(session);
        let title = format!(
            "{}{} – bsurf",
            if unsaved { "*" } else { "" },
            self.own_path(session).map_or("Sample".into(), name)
        );
        if std::mem::replace(&mut self.title, title.clone()) != title {
            context.send_viewport_cmd(ViewportCommand::Title(title));
        }
        if let Some(session) = session.filter(|session| session.revision != self.copied) {
            self.copied = session.revision;
            self.recovery
                .submit((unsaved.then(|| (session.model.clone(), session.drawing().clone(), self.path.clone())), None));
        }
        messages.extend(std::iter::from_fn(|| self.recovery.poll()).filter_map(|(_, outcome)| outcome.err()));
        for export in self.exports.extract_if(.., |export| export.is_finished()) {
            let outcome = export.join().unwrap_or_else(|_| Err("an internal error stopped the export".into()));
            let (status, notes) = outcome.unwrap_or_else(|error| (String::new(), vec![error]));
            self.status = status;
            messages.extend(notes);
        }
    }

    fn ask_before_leaving(&mut self, context: &Context, session: Option<&Session>, messages: &mut Vec<String>) {
        if self.leaving.is_none() || self.dialog.is_some() {
            return;
        }
        let mut may_leave = !self.is_unsaved(session);
        if !may_leave {
            let modal = egui::Modal::new("unsaved".into()).show(context, |ui| {
                ui.heading("Save your changes?");
                ui.label("The drawing has changes that are not saved.");
                ui.add_space(8.0);
                ui.horizontal(|ui| ["Save", "Discard", "Cancel"].map(|label| ui.button(label).clicked())).inner
            });
            let [save, discard, cancel] = modal.inner;
            if save {
                self.run(context, FileCommand::Save, session, messages);
            }
            self.leaving.take_if(|_| cancel || modal.should_close());
            may_leave = discard;
        }
        match self.leaving.take_if(|_| may_leave) {
            Some(Leaving::Load(source)) => self.loader.submit(source),
            Some(Leaving::Quit) => {
                // An export that is cut off would leave its temporary file behind.
                self.exports.drain(..).for_each(|export| _ = export.join());
                self.may_close = true;
                self.store.close();
                context.send_viewport_cmd(ViewportCommand::Close);
            }
            None => {}
        }
    }

    fn finish_loading(&mut self, ui: &Ui, messages: &mut Vec<String>) -> Option<Outcome> {
        if let (true, Ok(progress)) = (self.loader.is_busy(), self.progress.lock()) {
            let bar = egui::ProgressBar::new(progress.0).text(progress.1).desired_width(340.0);
            // Animating at full rate would take a core from the loading, where the GPU is emulated.
            ui.ctx().request_repaint_after(std::time::Duration::from_millis(250));
            egui::Modal::new("loading".into()).show(ui.ctx(), |ui| ui.add(bar));
        }
        let Loaded { source, model, solid, drawing, notice } =
            self.loader.poll()?.1.map_err(|error| messages.push(error)).ok()?;
        messages.clear();
        messages.extend(notice);
        let mut session = Session::new(ui.ctx(), Arc::new(model), solid, drawing.clone(), ui.max_rect());
        session.face_the_drawing();
        (self.path, self.saved, self.copied) = (None, Some(drawing.clone()), session.revision);
        let mut copy = (None, None);
        match source {
            Source::Sample => {}
            Source::File(path) => {
                self.store.remember(&path);
                self.path = Some(path).filter(|path| is_drawing(path));
            }
            Source::Recovery(orphan) => {
                (self.path, self.saved) = (orphan.origin(), None);
                self.orphans.retain(|other| other.drawing() != orphan.drawing());
                copy = (Some((session.model.clone(), drawing, self.path.clone())), Some(orphan));
            }
        }
        self.recovery.submit(copy);
        Some(Outcome::Opened(Box::new(session)))
    }
}

pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|known| own.eq_ignore_ascii_case(known)))
}

fn is_drawing(path: &Path) -> bool {
    has_extension(path, &["bsurf"])
}
