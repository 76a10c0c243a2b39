//! Asking before work or a file is lost.

use egui::{Context, ViewportCommand};

use super::{Files, Leaving, name};
use crate::commands::FileCommand;
use crate::session::Session;

/// The button that was clicked. Esc stands for the last.
fn ask(context: &Context, heading: &str, text: &str, buttons: &[&'static str]) -> Option<&'static str> {
    let modal = egui::Modal::new(egui::Id::new(heading)).show(context, |ui| {
        ui.heading(heading);
        ui.label(text);
        ui.add_space(8.0);
        let clicked = |ui: &mut egui::Ui| buttons.iter().copied().filter(|&label| ui.button(label).clicked()).min();
        ui.horizontal(clicked).inner
    });
    modal.inner.or(buttons.last().copied().filter(|_| modal.should_close()))
}

impl Files {
    pub(super) fn ask_before_replacing(&mut self, context: &Context) {
        let Some((_, taken)) = &self.replacing else { return };
        let names = match &taken[..] {
            [first, .., last] if taken.len() > 3 => format!("{} to {}", name(first), name(last)),
            few => few.iter().map(|file| name(file)).collect::<Vec<_>>().join(", "),
        };
        let text = format!("Each piece goes to a numbered file. Already there: {names}");
        let Some(answer) = ask(context, "Replace these files?", &text, &["Replace", "Cancel"]) else { return };
        if let Some((mut export, _)) = self.replacing.take().filter(|_| answer == "Replace") {
            export.may_replace = true;
            self.export(context, *export);
        }
    }

    pub(super) fn ask_before_leaving(
        &mut self,
        context: &Context,
        session: Option<&Session>,
        messages: &mut Vec<String>,
    ) {
        if self.leaving.is_none() || self.dialog.is_some() {
            return;
        }
        if self.is_unsaved(session) {
            let text = "The drawing has changes that are not saved.";
            match ask(context, "Save your changes?", text, &["Save", "Discard", "Cancel"]) {
                Some("Save") => return self.run(context, FileCommand::Save, session, messages),
                Some("Cancel") => return self.leaving = None,
                Some(_) => {}
                None => return,
            }
        }
        match self.leaving.take() {
            Some(Leaving::Load(source)) => self.loader.submit(source),
            Some(Leaving::Quit) => {
                // An export that is cut off would leave its temporary file behind.
                for export in &mut self.exports {
                    while export.poll().is_none() {
                        std::thread::sleep(std::time::Duration::from_millis(10));
                    }
                }
                self.exports.clear();
                self.may_close = true;
                self.store.close();
                context.send_viewport_cmd(ViewportCommand::Close);
            }
            None => {}
        }
    }
}
