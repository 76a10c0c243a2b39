//! The system's file dialog, or the editor's own where there is none.

use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::task::{Poll, Waker};
use std::time::Duration;

use egui_file_dialog::{DialogState, FileDialog, Filter};

use crate::platform::{Answer, Request, has_extension};

pub enum Dialog {
    System(Pin<Box<dyn Future<Output = Option<rfd::FileHandle>>>>),
    Own(Box<FileDialog>),
}

/// On Linux it takes the desktop's portal or Zenity, and asking without those looks like cancelling.
pub fn system_has_dialogs() -> bool {
    let has_portal = std::env::var_os("DBUS_SESSION_BUS_ADDRESS").is_some()
        && Path::new("/usr/share/dbus-1/services/org.freedesktop.portal.Desktop.service").exists();
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let has_zenity = std::env::split_paths(&folders).any(|folder| folder.join("zenity").is_file());
    let is_declined = std::env::var_os("BSURF_OWN_DIALOGS").is_some();
    !is_declined && (cfg!(any(windows, target_os = "macos")) || has_portal || has_zenity)
}

impl Dialog {
    pub fn open(request: Request, is_system: bool) -> Self {
        let near = request.near.as_ref().and_then(|file| file.canonicalize().ok());
        let folder = near.as_deref().and_then(Path::parent).map_or_else(|| PathBuf::from("."), Into::into);
        if is_system { Self::system(request, folder) } else { Self::own(request, folder) }
    }

    fn system(Request { title, extensions, name, .. }: Request, folder: PathBuf) -> Self {
        // The portal's filters tell capitals apart.
        let both: Vec<String> = extensions.iter().flat_map(|own| [own.to_string(), own.to_uppercase()]).collect();
        let dialog = rfd::AsyncFileDialog::new()
            .set_title(title)
            .set_directory(std::path::absolute(&folder).unwrap_or(folder))
            .add_filter(extensions.join(", "), &both);
        Self::System(match name {
            Some(name) => Box::pin(dialog.set_file_name(name).save_file()),
            None => Box::pin(dialog.pick_file()),
        })
    }

    fn own(Request { title, extensions, name, .. }: Request, folder: PathBuf) -> Self {
        let mut dialog = FileDialog::new()
            .title(title)
            .anchor(egui::Align2::CENTER_CENTER, egui::Vec2::ZERO)
            .initial_directory(folder);
        if let Some(name) = name {
            dialog = dialog.default_file_name(&name);
            dialog.save_file();
        } else {
            let filter = Filter::new(move |path: &Path| has_extension(path, &extensions));
            dialog = dialog.add_file_filter(title, filter).default_file_filter(title);
            dialog.pick_file();
        }
        Self::Own(Box::new(dialog))
    }

    pub fn poll(&mut self, context: &egui::Context) -> Answer {
        match self {
            Self::System(chosen) => {
                context.request_repaint_after(Duration::from_millis(150));
                match chosen.as_mut().poll(&mut std::task::Context::from_waker(Waker::noop())) {
                    Poll::Pending => Answer::Waiting,
                    Poll::Ready(file) => file.map_or(Answer::Cancelled, |file| Answer::Chosen(file.path().into())),
                }
            }
            Self::Own(dialog) => {
                dialog.update(context);
                let is_open = matches!(dialog.state(), DialogState::Open)
                    && !context.input(|input| input.key_pressed(egui::Key::Escape));
                dialog.take_picked().map_or(if is_open { Answer::Waiting } else { Answer::Cancelled }, Answer::Chosen)
            }
        }
    }
}
