//! The picture's area of the window: moving the camera, and turning events into tool input.

use bsurf::DVec3;
use egui::{Color32, Event, MouseWheelUnit, PointerButton, Pos2, Rect, Sense, TextureId, Ui};

use crate::overlay::{Geodesics, Overlay};
use crate::session::{LAG, Session};
use crate::tools::{Input, Tool};

const DOUBLE_CLICK_SECONDS: f64 = 0.4;

#[derive(Clone, Copy)]
enum Held {
    Tool,
    Orbit(DVec3),
    Pan,
}

#[derive(Default)]
pub struct Viewport {
    pub wireframe: bool,
    pub control_polygon: bool,
    held: Option<(PointerButton, Held)>,
    pointer: Option<Pos2>,
    last_press: Option<(Pos2, f64)>,
    pub geodesics: Geodesics,
    /// Whether the last frame drew a sketch.
    pub shows_sketch: bool,
    /// Whether a model has just been opened, before the panels round it had taken their room.
    pub is_new: bool,
}

impl Viewport {
    /// Moves the camera, and returns what is left for the tool.
    pub fn interact(&mut self, ui: &mut Ui, session: &mut Session) -> Vec<Input> {
        let response = ui.allocate_rect(ui.max_rect(), Sense::click_and_drag());
        session.camera.rect = response.rect;
        if std::mem::take(&mut self.is_new) {
            session.camera.frame_all(session.model.surface());
        }
        let (events, time, modifiers, space) =
            ui.input(|input| (input.events.clone(), input.time, input.modifiers, input.key_down(egui::Key::Space)));
        // A menu, a dialog or a panel's edge may lie over the picture.
        let is_free = !ui.ctx().any_popup_open() && ui.ctx().dragged_id().is_none_or(|id| id == response.id);
        let is_over = |at: Pos2| {
            is_free && response.rect.contains(at) && ui.ctx().layer_id_at(at).is_none_or(|layer| layer == ui.layer_id())
        };
        let mut inputs = Vec::new();
        for event in events {
            match (event, self.held) {
                (Event::PointerMoved(at), held) => {
                    let by = at - self.pointer.replace(at).unwrap_or(at);
                    match held.map(|held| held.1) {
                        Some(Held::Orbit(pivot)) => session.camera.orbit(by, pivot),
                        Some(Held::Pan) => session.camera.pan(by),
                        None if !is_over(at) => inputs.extend(response.rect.contains(at - by).then_some(Input::Leave)),
                        Some(Held::Tool) | None => inputs.push(Input::Move(at, modifiers)),
                    }
                }
                (Event::PointerButton { pos: at, button, pressed: true, modifiers }, None) if is_over(at) => {
                    let held = match button {
                        PointerButton::Primary if space => Held::Pan,
                        PointerButton::Primary if !modifiers.alt => Held::Tool,
                        PointerButton::Primary | PointerButton::Secondary if !modifiers.shift => {
                            Held::Orbit(pivot(session, at))
                        }
                        _ => Held::Pan,
                    };
                    (self.held, self.pointer) = (Some((button, held)), Some(at));
                    if matches!(held, Held::Tool) {
                        let double = self
                            .last_press
                            .take()
                            .is_some_and(|(from, then)| from.distance(at) < 5.0 && time - then < DOUBLE_CLICK_SECONDS);
                        self.last_press = (!double).then_some((at, time));
                        inputs.push(Input::Press { at, modifiers, double });
                    }
                }
                (Event::PointerButton { pos: at, button, pressed: false, .. }, Some((down, held)))
                    if button == down =>
                {
                    self.held = None;
                    inputs.extend(matches!(held, Held::Tool).then_some(Input::Release(at)));
                }
                (Event::PointerGone, None) => inputs.push(Input::Leave),
                (event, _) => {
                    self.pointer.filter(|&at| is_over(at)).into_iter().for_each(|at| scroll(session, &event, at))
                }
            }
        }
        inputs
    }

    pub fn is_tool_held(&self) -> bool {
        matches!(self.held, Some((_, Held::Tool)))
    }

    pub fn draw(&mut self, ui: &Ui, session: &Session, tool: &dyn Tool, picture: Option<TextureId>) {
        let painter = ui.painter_at(session.camera.rect);
        if let Some(picture) = picture {
            painter.image(
                picture,
                session.camera.rect,
                Rect::from_min_max(Pos2::ZERO, Pos2::new(1.0, 1.0)),
                Color32::WHITE,
            );
        }
        let mut overlay = Overlay::new(&painter, session, &mut self.geodesics);
        if session.made.is_none() {
            if self.control_polygon {
                overlay.control_polygons();
            }
            self.shows_sketch = overlay.common();
            tool.draw(&mut overlay);
            if session.sketch.is_some() && session.is_tracing() && !self.shows_sketch {
                ui.ctx().request_repaint_after(LAG / 4);
            }
        }
        if ui.rect_contains_pointer(session.camera.rect) {
            ui.ctx().set_cursor_icon(if self.held.is_some() && !self.is_tool_held() {
                egui::CursorIcon::Grabbing
            } else {
                tool.cursor()
            });
        }
    }
}

fn pivot(session: &Session, at: Pos2) -> DVec3 {
    let [low, high] = session.surface().bounds();
    let seen = session.point_under(at).or_else(|| session.point_under(session.camera.rect.center()));
    // With the whole model in view, turning about its middle keeps it there.
    let is_close =
        session.camera.scale * f64::from(session.camera.rect.size().min_elem()) < 0.5 * session.surface().size();
    seen.filter(|_| is_close).map_or(low.midpoint(high), |point| session.surface().position(point))
}

/// A wheel and a pinch zoom. Two fingers on a trackpad orbit, or pan with Shift.
fn scroll(session: &mut Session, event: &Event, at: Pos2) {
    match *event {
        Event::Zoom(factor) => session.camera.zoom(factor.into(), at),
        Event::MouseWheel { unit: MouseWheelUnit::Point, delta, modifiers, .. } => {
            match (modifiers.command, modifiers.shift) {
                (true, _) => session.camera.zoom((f64::from(delta.y) * 0.005).exp(), at),
                (_, true) => session.camera.pan(delta),
                _ => session.camera.orbit(delta * 0.6, pivot(session, at)),
            }
        }
        Event::MouseWheel { delta, .. } => session.camera.zoom(1.2_f64.powf(delta.y.into()), at),
        _ => {}
    }
}
