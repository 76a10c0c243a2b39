//! The picture's area of the window: moving the camera, and turning events into tool input.

use bsurf::DVec3;
use egui::{Color32, Event, MouseWheelUnit, PointerButton, Pos2, Rect, Sense, TextureId, TouchPhase, Ui};

use crate::command::{Input, Kind};
use crate::overlay::{Geodesics, Overlay};
use crate::session::{LAG, Session};
use crate::tools::{self, Tool};

const DOUBLE_CLICK_SECONDS: f64 = 0.4;

#[derive(Clone, Copy)]
enum Held {
    Tool,
    Orbit(DVec3),
    Pan,
    /// It orbits, unless it turns out to be a tap.
    Finger {
        pivot: DVec3,
        from: Pos2,
    },
}

#[derive(Default)]
pub struct Viewport {
    held: Option<(PointerButton, Held)>,
    pointer: Option<Pos2>,
    last_press: Option<(Pos2, f64)>,
    geodesics: Geodesics,
    /// Whether the model has been framed, which waits until the panels round it have taken their room.
    is_framed: bool,
}

impl Viewport {
    /// Moves the camera, and returns what is left for the tool.
    pub fn interact(&mut self, ui: &mut Ui, session: &mut Session, kind: Kind) -> Vec<Input> {
        let response = ui.allocate_rect(ui.max_rect(), Sense::click_and_drag());
        session.camera.rect = response.rect;
        if !std::mem::replace(&mut self.is_framed, true) {
            session.camera.frame_all(session.model().clone().surface());
        }
        let (events, time, modifiers, space) =
            ui.input(|input| (input.events.clone(), input.time, input.modifiers, input.key_down(egui::Key::Space)));
        // A menu, a dialog or a panel's edge may lie over the picture.
        let is_free = !ui.ctx().any_popup_open() && ui.ctx().dragged_id().is_none_or(|id| id == response.id);
        let is_over = |at: Pos2| {
            is_free && response.rect.contains(at) && ui.ctx().layer_id_at(at).is_none_or(|layer| layer == ui.layer_id())
        };
        let mut inputs = Vec::new();
        let is_touch = events.iter().any(|event| matches!(event, Event::Touch { .. }));
        for event in events {
            match (event, self.held) {
                (Event::PointerMoved(at), held) => {
                    let by = at - self.pointer.replace(at).unwrap_or(at);
                    match held.map(|held| held.1) {
                        Some(Held::Orbit(pivot) | Held::Finger { pivot, .. }) => session.camera.orbit(by, pivot),
                        Some(Held::Pan) => session.camera.pan(by),
                        None if !is_over(at) => inputs.extend(response.rect.contains(at - by).then_some(Input::Leave)),
                        Some(Held::Tool) | None => inputs.push(Input::Move(at, modifiers)),
                    }
                }
                (Event::PointerButton { pos: at, button, pressed: true, modifiers }, None) if is_over(at) => {
                    session.is_touch = is_touch;
                    // A finger has no other button, so where it would take hold of nothing it turns the model.
                    let is_idle_finger = is_touch && kind == Kind::Select && !tools::has_hold(session, at);
                    let held = match button {
                        PointerButton::Primary if is_idle_finger => {
                            Held::Finger { pivot: pivot(session, at), from: at }
                        }
                        PointerButton::Primary if space => Held::Pan,
                        PointerButton::Primary if !modifiers.alt => Held::Tool,
                        PointerButton::Primary | PointerButton::Secondary if !modifiers.shift => {
                            Held::Orbit(pivot(session, at))
                        }
                        _ => Held::Pan,
                    };
                    (self.held, self.pointer) = (Some((button, held)), Some(at));
                    if matches!(held, Held::Tool) {
                        let double = self.last_press.take().is_some_and(|(from, then)| {
                            from.distance(at) < 0.6 * session.reach() && time - then < DOUBLE_CLICK_SECONDS
                        });
                        self.last_press = (!double).then_some((at, time));
                        inputs.push(Input::Press { at, modifiers, double });
                    }
                }
                (Event::PointerButton { pos: at, button, pressed: false, .. }, Some((down, held)))
                    if button == down =>
                {
                    self.held = None;
                    match held {
                        Held::Tool => inputs.push(Input::Release(at)),
                        Held::Finger { from, .. } if from.distance(at) < session.reach() / 2.0 => {
                            inputs.extend([Input::Press { at, modifiers, double: false }, Input::Release(at)]);
                        }
                        _ => {}
                    }
                }
                (Event::Touch { phase: TouchPhase::Cancel, .. }, Some((_, held))) => {
                    self.held = None;
                    inputs.extend(matches!(held, Held::Tool).then_some(Input::Abort));
                }
                (Event::PointerGone, None) => inputs.push(Input::Leave),
                (event, _) => {
                    self.pointer.filter(|&at| is_over(at)).into_iter().for_each(|at| scroll(session, &event, at))
                }
            }
        }
        inputs
    }

    fn is_tool_held(&self) -> bool {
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
        overlay.common();
        tool.draw(&mut overlay);
        // A sketch takes over once the art has fallen behind.
        if session.is_dragging() && !session.is_sketching {
            ui.ctx().request_repaint_after(LAG / 4);
        }
        if tool.takes_text() && !ui.ctx().egui_wants_keyboard_input() {
            let foot =
                session.caret.marks.ends.map_or(session.camera.rect.center(), |ends| session.camera.project(ends[0]));
            let rect = Rect::from_center_size(foot, egui::vec2(1.0, 16.0));
            let purpose = Default::default();
            let ime = egui::output::IMEOutput { purpose, rect, cursor_rect: rect, should_interrupt_composition: false };
            ui.output_mut(|output| output.ime = Some(ime));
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
