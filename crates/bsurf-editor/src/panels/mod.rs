//! Everything round the picture, and over it.

mod banners;
mod bars;
mod derive;
mod fields;
mod fonts;
mod gizmo;
mod icons;
mod make;
mod objects;
mod placing;
mod stamp;
mod style;
mod text;
mod tool_options;
mod windows;

use egui::Ui;

use crate::editor::{Action, Editor};
use crate::product::Product;
use crate::tools::{Input, Kind};
pub use text::{put_caret_at_end, release_keys, retype};

#[derive(Default)]
pub struct Panels {
    pub deriving: derive::Deriving,
    pub fonts: fonts::Fonts,
    pub shows_keys: bool,
    pub shows_settings: bool,
    objects: objects::Objects,
    make: make::Make,
    placing: placing::Placing,
    styling: style::Styling,
    retyping: text::Retyping,
    symmetry: fields::Draft<tool_options::SymmetryNumbers>,
}

pub fn show(editor: &mut Editor, ui: &mut Ui) {
    egui::Panel::top("menus").show(ui, |ui| bars::menus(editor, ui));
    egui::Panel::bottom("status").show(ui, |ui| bars::status(editor, ui));
    if editor.session.is_some() {
        egui::Panel::left("tools").resizable(false).exact_size(50.0).show(ui, |ui| bars::tools(editor, ui));
        egui::Panel::right("side").resizable(false).exact_size(284.0).show(ui, |ui| side(editor, ui));
    }
}

/// What lies over the picture, which fills `ui`.
pub fn show_over(editor: &mut Editor, ui: &Ui) {
    if let Some(session) = &mut editor.session {
        gizmo::show(&mut session.camera, ui);
    }
    banners::show(editor, ui);
    windows::show(editor, ui.ctx());
}

fn side(editor: &mut Editor, ui: &mut Ui) {
    let Some(session) = &mut editor.session else { return };
    ui.add_space(6.0);
    ui.columns(3, |columns| {
        let tabs = [("Draw", None), ("Emboss", Some(Product::Emboss)), ("Cut", Some(Product::Cut))];
        for (ui, (label, product)) in columns.iter_mut().zip(tabs) {
            let tab = egui::Button::new(label).selected(session.product() == product);
            if ui.add_sized([ui.available_width(), 26.0], tab).clicked() {
                editor.actions.push_back(Action::Show(product));
            }
        }
    });
    ui.separator();
    // An edit made now would be lost under the commit that is on its way.
    if session.is_committing() {
        ui.visuals_mut().disabled_alpha = 1.0;
        ui.disable();
    }
    if session.made.is_none() {
        let list = egui::Panel::bottom("objects").resizable(false).frame(egui::Frame::NONE);
        list.exact_size((0.22 * ui.available_height()).max(96.0))
            .show(ui, |ui| editor.panels.objects.show(session, ui));
    }
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| sections(editor, ui));
}

fn sections(editor: &mut Editor, ui: &mut Ui) {
    let Editor { session: Some(session), kit: Some(kit), panels, files, actions, kind, .. } = editor else { return };
    let mut typing = None;
    if let Some(product) = session.product() {
        panels.make.show(product, session, files, ui);
    } else if panels.deriving.is_pending() {
        panels.deriving.show(session, ui);
    } else if matches!(kind, Kind::Text | Kind::Art) {
        let typed = stamp::show(&mut kit.stamp, panels, session, files, ui);
        typing = typed.caret.filter(|_| kit.stamp.is_pinned).map(|index| (session.drawing().shapes().len(), index));
        actions.extend(typed.is_finished.then_some(Action::Input(Input::Enter)));
    } else {
        tool_options::show(*kind, kit, &mut panels.symmetry, session, ui);
        typing = panels.retyping.show(&mut panels.fonts, session, ui);
        panels.placing.show(session, ui);
        panels.styling.show(session, ui);
        panels.deriving.show(session, ui);
    }
    session.show_caret(typing);
    if std::mem::take(&mut panels.fonts.wants_file) {
        files.ask(crate::files::Purpose::Font, Some(session));
    }
}

fn heading(ui: &mut Ui, text: &str) {
    ui.label(egui::RichText::new(text).strong());
}

/// Each text that shows in a frame, with its middle, by which tests find what to click.
pub fn labels(shapes: &[egui::epaint::ClippedShape]) -> Vec<(String, [f32; 2])> {
    let label = |clipped: &egui::epaint::ClippedShape| {
        let egui::Shape::Text(text) = &clipped.shape else { return None };
        let middle = text.visual_bounding_rect().center();
        clipped.clip_rect.contains(middle).then(|| (text.galley.text().into(), middle.into()))
    };
    shapes.iter().filter_map(label).collect()
}
