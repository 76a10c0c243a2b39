//! Everything round the picture, and over it. Panels read the session, and send commands.

mod banners;
mod bars;
mod derive;
mod fields;
mod fonts;
mod gizmo;
mod icons;
mod lying;
mod model;
mod notices;
mod objects;
mod placing;
mod printing;
mod rail;
mod role;
mod rows;
mod style;
mod symmetry;
mod table;
mod text;
mod theme;
mod tool_options;
mod tracing;
mod windows;

use egui::{Frame, Margin, Panel, ScrollArea, Ui};

use crate::command::{Command, Kind, Kit};
use crate::files::Files;
use crate::session::Session;
pub use theme::install as install_theme;

/// A window that is narrower than this has its panel under the picture.
const NARROW: f32 = 720.0;

/// What the panels see, and what they ask for.
pub struct Desk<'a> {
    pub open: Option<Open<'a>>,
    pub files: &'a Files,
    pub messages: &'a [String],
    pub commands: Vec<Command>,
}

#[derive(Clone, Copy)]
pub struct Open<'a> {
    pub session: &'a Session,
    pub kit: &'a Kit,
    pub kind: Kind,
    pub hint: &'static str,
    /// Whether the tool is in the middle of something.
    pub is_under_way: bool,
    /// Whether anything that was asked for has yet to reach the drawing.
    pub is_busy: bool,
}

/// The same for a panel that needs an open model.
struct Pane<'a, 'b> {
    open: Open<'a>,
    commands: &'b mut Vec<Command>,
}

impl<'a> std::ops::Deref for Pane<'a, '_> {
    type Target = Open<'a>;

    fn deref(&self) -> &Open<'a> {
        &self.open
    }
}

impl Pane<'_, '_> {
    fn send(&mut self, command: impl Into<Command>) {
        self.commands.push(command.into());
    }

    /// Before a command that selects other shapes than the tool is working on.
    fn leave_tool(&mut self) {
        if self.is_under_way {
            self.send(Command::Use(Kind::Select));
        }
    }
}

impl<'a> Desk<'a> {
    fn pane(&mut self) -> Option<Pane<'a, '_>> {
        Some(Pane { open: self.open?, commands: &mut self.commands })
    }
}

/// What the panels remember of themselves. None of it is the user's work.
#[derive(Default)]
pub struct Panels {
    pub shows_keys: bool,
    is_sheet_folded: bool,
    has_welcomed: bool,
    deriving: derive::Deriving,
    fonts: fonts::Fonts,
    objects: objects::Objects,
    placing: placing::Placing,
}

fn is_narrow(ui: &Ui) -> bool {
    ui.ctx().content_rect().width() < NARROW
}

fn padded(x: i8, y: i8) -> Frame {
    Frame::NONE.fill(theme::PANEL).inner_margin(Margin::symmetric(x, y))
}

impl Panels {
    pub fn show(&mut self, desk: &mut Desk, ui: &mut Ui) {
        let is_narrow = is_narrow(ui);
        Panel::top("top").frame(padded(8, 6)).show(ui, |ui| bars::top(desk, ui));
        if !is_narrow {
            Panel::bottom("status").frame(padded(10, 0)).show(ui, |ui| bars::status(desk, ui));
        }
        let Some(pane) = &mut desk.pane() else { return };
        if is_narrow {
            Panel::bottom("tools below").resizable(false).frame(padded(4, 2)).show(ui, |ui| rail::across(pane, ui));
            let height = if self.is_sheet_folded { 30.0 } else { 0.36 * ui.ctx().content_rect().height() };
            let sheet = Panel::bottom("sheet").resizable(false).exact_size(height);
            sheet.frame(padded(0, 0)).show(ui, |ui| self.sheet(pane, ui));
        } else {
            Panel::left("tools")
                .resizable(false)
                .exact_size(68.0)
                .frame(padded(4, 6))
                .show(ui, |ui| rail::down(pane, ui));
            Panel::right("side")
                .resizable(false)
                .exact_size(312.0)
                .frame(padded(0, 0))
                .show(ui, |ui| self.side(pane, ui));
        }
    }

    /// What lies over the picture, which fills `ui`.
    pub fn show_over(&mut self, desk: &mut Desk, ui: &Ui) {
        if let Some(pane) = &mut desk.pane() {
            self.has_welcomed |=
                pane.session.revision() > 0 || pane.kind != Kind::Select || !pane.session.selected().is_empty();
            gizmo::show(pane, ui);
            bars::floating(pane, ui);
        }
        banners::show(desk, &mut self.has_welcomed, ui);
        windows::keys(&mut self.shows_keys, ui.ctx());
    }

    fn side(&mut self, pane: &mut Pane, ui: &mut Ui) {
        let height = ui.available_height();
        let list = Panel::bottom("objects").resizable(false).frame(padded(12, 6));
        list.exact_size(self.objects.height(pane.session).min(0.2 * height).max(66.0))
            .show(ui, |ui| self.objects.show(pane, ui));
        let notices = pane.session.notices();
        if !notices.is_empty() {
            Panel::bottom("notices").resizable(false).frame(padded(12, 6)).show(ui, |ui| {
                let list = ScrollArea::vertical()
                    .id_salt("notices")
                    .max_height(0.24 * height)
                    .min_scrolled_height(0.24 * height);
                list.show(ui, |ui| notices::show(&notices, pane, ui));
            });
        }
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| padded(12, 8).show(ui, |ui| self.sections(pane, ui)));
    }

    /// On a phone, all of the side panel scrolls as one.
    fn sheet(&mut self, pane: &mut Pane, ui: &mut Ui) {
        let notices = pane.session.notices();
        let count = if notices.is_empty() { String::new() } else { format!("  ⚠ {}", notices.len()) };
        let title = if self.is_sheet_folded { format!("⏶ Settings{count}") } else { format!("⏷ Hide{count}") };
        self.is_sheet_folded ^=
            ui.add_sized([ui.available_width(), 30.0], egui::Button::new(title).frame(false)).clicked();
        if self.is_sheet_folded {
            return;
        }
        ui.spacing_mut().interact_size.y = 32.0;
        ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| {
            padded(12, 0).show(ui, |ui| {
                if !matches!(pane.kind, Kind::Select | Kind::Text) {
                    ui.label(pane.hint);
                }
                if !notices.is_empty() {
                    notices::show(&notices, pane, ui);
                }
                self.sections(pane, ui);
                rows::rule(ui);
                ui.allocate_ui(egui::vec2(ui.available_width(), self.objects.height(pane.session).min(220.0)), |ui| {
                    self.objects.show(pane, ui)
                });
            });
        });
    }

    fn sections(&mut self, pane: &mut Pane, ui: &mut Ui) {
        tool_options::show(pane, ui);
        let has_selection = !pane.session.selection().shapes.is_empty();
        match pane.kind {
            _ if has_selection => {
                role::show(pane, ui);
                text::show(pane, &mut self.fonts, ui);
                self.placing.show(pane, ui);
                lying::show(pane, ui);
                symmetry::show(pane, ui);
                if pane.session.selected_shapes().any(|shape| shape.role != Some(bsurf::Role::CutLine)) {
                    style::show(pane, ui);
                }
                self.deriving.show(pane, ui);
            }
            Kind::Text => {
                role::show(pane, ui);
                text::show(pane, &mut self.fonts, ui);
            }
            Kind::Figure(_) | Kind::Draw(_) => {
                role::show(pane, ui);
                symmetry::show(pane, ui);
                style::show(pane, ui);
            }
            Kind::Symmetry => symmetry::show(pane, ui),
            Kind::Cut(_) | Kind::Pieces | Kind::Pins => printing::pieces(pane, ui),
            _ => {
                rail::next_steps(pane, ui);
                table::show(pane, ui);
                symmetry::show(pane, ui);
                model::show(pane, ui);
                printing::show(pane, ui);
                model::curves(pane, ui);
            }
        }
    }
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
