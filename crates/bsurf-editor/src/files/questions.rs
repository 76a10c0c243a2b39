//! Asking before work or a file is lost.

use egui::{Button, Context, ViewportCommand};

use super::{FileRequest, Files, Leaving, Outcome};
use crate::jobs::Write;
use crate::platform::name;
use crate::session::Session;

#[derive(Clone, Copy, PartialEq)]
enum Reply {
    Yes,
    No,
    Cancel,
}

/// The first button is the one that is advised, and Esc cancels.
fn ask(context: &Context, heading: &str, text: &str, buttons: &[(&str, Reply)]) -> Option<Reply> {
    let modal = egui::Modal::new(egui::Id::new(heading)).show(context, |ui| {
        ui.set_max_width(320.0);
        ui.heading(heading);
        ui.label(text);
        ui.add_space(8.0);
        let mut clicked = None;
        ui.horizontal(|ui| {
            for &(label, reply) in buttons {
                clicked =
                    clicked.or(ui.add(Button::new(label).selected(reply == Reply::Yes)).clicked().then_some(reply));
            }
        });
        clicked
    });
    modal.inner.or(modal.should_close().then_some(Reply::Cancel))
}

impl Files {
    pub(super) fn ask_before_replacing(&mut self, context: &Context) -> Option<Outcome> {
        let (_, taken) = self.replacing.as_ref()?;
        let names = match &taken[..] {
            [first, .., last] if taken.len() > 3 => format!("{} to {}", name(first), name(last)),
            few => few.iter().map(|file| name(file)).collect::<Vec<_>>().join(", "),
        };
        let buttons = [("Replace", Reply::Yes), ("Cancel", Reply::Cancel)];
        let reply = ask(context, "Replace these files?", &format!("Already there: {names}"), &buttons)?;
        let (write, taken) = self.replacing.take().filter(|_| reply == Reply::Yes)?;
        Some(Outcome::Write(Write { replaceable: [write.replaceable, taken].concat(), ..*write }))
    }

    pub(super) fn ask_before_leaving(&mut self, context: &Context, session: Option<&Session>) {
        if self.leaving.is_none() || self.dialog.is_some() {
            return;
        }
        if self.is_unsaved(session) {
            let buttons = [("Save", Reply::Yes), ("Discard", Reply::No), ("Cancel", Reply::Cancel)];
            match ask(context, "Save your changes?", "The drawing has changes that are not saved.", &buttons) {
                Some(Reply::Yes) => return self.run(FileRequest::Save, session),
                Some(Reply::Cancel) => return self.leaving = None,
                Some(Reply::No) => {}
                None => return,
            }
        }
        match self.leaving.take() {
            Some(Leaving::Load(source)) => self.loader.submit(source),
            Some(Leaving::Quit) => {
                self.may_close = true;
                self.store.close();
                context.send_viewport_cmd(ViewportCommand::Close);
            }
            None => {}
        }
    }
}
