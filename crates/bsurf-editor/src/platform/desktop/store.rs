//! What the editor keeps between runs: recent files, and copies to recover after a crash.

use std::fs::File;
use std::path::{Path, PathBuf};

use crate::platform::Unsaved;

const RECENT_FILES: usize = 10;

/// Each running editor owns one folder under `recovery`, and holds a lock on a file in it.
/// A folder whose lock is free was left by an editor that did not close in order.
pub struct Store {
    root: PathBuf,
    own: PathBuf,
    lock: Option<File>,
}

/// A recovery folder that no running editor owns.
#[derive(Clone, PartialEq)]
pub struct Orphan(PathBuf);

impl Orphan {
    pub fn drawing(&self) -> PathBuf {
        self.0.join("drawing.bsurf")
    }

    /// The file that the drawing was saved as, if it ever was.
    pub fn origin(&self) -> Option<PathBuf> {
        std::fs::read_to_string(self.0.join("origin")).ok().filter(|path| !path.is_empty()).map(PathBuf::from)
    }

    /// What the window's title called it.
    pub fn name(&self) -> Option<String> {
        let noted = std::fs::read_to_string(self.0.join("name")).ok();
        noted.or_else(|| self.origin().map(|path| crate::platform::name(&path)))
    }

    /// The time since its last change.
    pub fn age(&self) -> Option<std::time::Duration> {
        self.drawing().metadata().ok()?.modified().ok()?.elapsed().ok()
    }

    /// Whether a file is lost when this is discarded.
    pub fn holds(&self, path: &Path) -> bool {
        self.0.canonicalize().is_ok_and(|folder| path.canonicalize().is_ok_and(|path| path.starts_with(folder)))
    }

    pub fn discard(&self) {
        // A folder that stays is only offered again.
        _ = std::fs::remove_dir_all(&self.0);
    }
}

impl Store {
    pub fn for_user() -> Self {
        let folders = directories::ProjectDirs::from("", "", "bsurf");
        Self::new(folders.map_or_else(|| std::env::temp_dir().join("bsurf"), |folders| folders.data_local_dir().into()))
    }

    pub fn new(root: PathBuf) -> Self {
        let now = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        let own = root.join("recovery").join(format!("{now}-{}", std::process::id()));
        // If this fails, so does the first recovery copy, and that is reported.
        let lock = std::fs::create_dir_all(&own)
            .and_then(|()| File::create(own.join("lock")))
            .ok()
            .filter(|file| file.try_lock().is_ok());
        Self { root, own, lock }
    }

    /// Writes or removes this editor's recovery copy.
    pub fn recovery_writer(&self) -> impl Fn(Option<Unsaved>) -> Result<(), String> + use<> {
        let own = Orphan(self.own.clone());
        move |unsaved| {
            let Some(Unsaved { model, drawing, origin, name }) = unsaved else {
                _ = std::fs::remove_file(own.drawing());
                return Ok(());
            };
            let origin = origin.and_then(|path| std::path::absolute(path).ok()).unwrap_or_default();
            let noted = std::fs::write(own.0.join("origin"), origin.to_string_lossy().as_bytes())
                .and_then(|()| std::fs::write(own.0.join("name"), name))
                .map_err(|error| error.to_string());
            let saved = bsurf_io::editing::save_drawing_alone(&own.drawing(), &model, &drawing)
                .map_err(|error| error.to_string());
            saved.and(noted).map_err(|cause| format!("no copy could be kept for recovery: {cause}"))
        }
    }

    /// The folders with work to recover, newest last. Empty ones are cleared away.
    pub fn orphans(&self) -> Vec<Orphan> {
        let mut folders: Vec<PathBuf> =
            self.root.join("recovery").read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect();
        folders.sort();
        folders.retain(|folder| {
            *folder != self.own && File::open(folder.join("lock")).is_ok_and(|lock| lock.try_lock().is_ok())
        });
        let (full, empty): (Vec<_>, Vec<_>) =
            folders.into_iter().map(Orphan).partition(|orphan| orphan.drawing().is_file());
        empty.iter().for_each(Orphan::discard);
        full
    }

    /// Removes this editor's folder, once the user has saved or given up their work.
    pub fn close(&mut self) {
        self.lock = None;
        Orphan(self.own.clone()).discard();
    }

    /// For files that the editor makes for itself, and that must outlast it.
    pub fn folder(&self) -> PathBuf {
        self.root.clone()
    }

    pub fn recent(&self) -> Vec<PathBuf> {
        std::fs::read_to_string(self.root.join("recent")).unwrap_or_default().lines().map(PathBuf::from).collect()
    }

    pub fn remember(&self, path: &Path) {
        let path = path.canonicalize().unwrap_or_else(|_| path.into());
        let others = self.recent().into_iter().filter(|other| *other != path);
        let lines: String = std::iter::once(path.clone())
            .chain(others)
            .take(RECENT_FILES)
            .map(|path| format!("{}\n", path.display()))
            .collect();
        // The list is a convenience, and not worth an error.
        _ = std::fs::write(self.own.join("recent"), lines)
            .and_then(|()| std::fs::rename(self.own.join("recent"), self.root.join("recent")));
    }
}
