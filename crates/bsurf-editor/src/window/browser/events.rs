//! The page's events, as `web/page/input.js` sends them.

use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, RawInput, Rect, TouchPhase, ViewportId};
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Input {
    pub size: [f32; 2],
    pub scale: f32,
    pub wants_labels: bool,
    seconds: f64,
    events: Vec<PageEvent>,
}

#[derive(Deserialize)]
struct PageEvent {
    /// Shift, Alt, and Ctrl or Cmd.
    held: [bool; 3],
    #[serde(flatten)]
    kind: Kind,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
enum Kind {
    Move {
        at: [f32; 2],
    },
    Button {
        at: [f32; 2],
        button: u8,
        pressed: bool,
        touch: bool,
    },
    Leave,
    /// A second finger has joined the one that was drawing.
    Abort {
        at: [f32; 2],
    },
    Wheel {
        by: [f32; 2],
        notched: bool,
    },
    Zoom {
        factor: f32,
    },
    Key {
        key: String,
        code: String,
        pressed: bool,
    },
    Text {
        text: String,
    },
    Paste {
        text: String,
    },
    Copy,
    Cut,
}

impl Input {
    pub fn raw(self) -> RawInput {
        let mut raw = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, self.size.into())),
            time: Some(self.seconds),
            ..RawInput::default()
        };
        raw.viewports.entry(ViewportId::ROOT).or_default().native_pixels_per_point = Some(self.scale);
        for event in self.events {
            event.add_to(&mut raw.events);
        }
        raw
    }
}

impl PageEvent {
    fn add_to(self, events: &mut Vec<Event>) {
        let [shift, alt, command] = self.held;
        let modifiers = Modifiers { shift, alt, command, ctrl: command, mac_cmd: false };
        events.push(Event::ModifiersChanged(modifiers));
        match self.kind {
            Kind::Move { at } => events.push(Event::PointerMoved(at.into())),
            Kind::Button { at, button, pressed, touch } => {
                // Panels only scroll by dragging once they know of a touch screen.
                if touch {
                    events.push(touch_event(if pressed { TouchPhase::Start } else { TouchPhase::End }, at));
                }
                let buttons = [PointerButton::Primary, PointerButton::Middle, PointerButton::Secondary];
                let event = |&button| Event::PointerButton { pos: at.into(), button, pressed, modifiers };
                events.extend(buttons.get(usize::from(button)).map(event));
            }
            Kind::Leave => events.push(Event::PointerGone),
            Kind::Abort { at } => {
                events.push(touch_event(TouchPhase::Cancel, at));
                events.push(Event::PointerGone);
            }
            Kind::Wheel { by, notched } => {
                let unit = if notched { MouseWheelUnit::Line } else { MouseWheelUnit::Point };
                events.push(Event::MouseWheel { unit, delta: by.into(), phase: TouchPhase::Move, modifiers });
            }
            Kind::Zoom { factor } => events.push(Event::Zoom(factor)),
            Kind::Key { key, code, pressed } => {
                let event = |key| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
                // On a layout with other letters, a shortcut goes by the key's place.
                let by_place = || Key::from_name(code.strip_prefix("Key").or(code.strip_prefix("Digit"))?);
                events.extend(Key::from_name(&key).or_else(by_place).map(event));
            }
            Kind::Text { text } => events.push(Event::Text(text)),
            Kind::Paste { text } => events.push(Event::Paste(text)),
            Kind::Copy => events.push(Event::Copy),
            Kind::Cut => events.push(Event::Cut),
        }
    }
}

fn touch_event(phase: TouchPhase, at: [f32; 2]) -> Event {
    Event::Touch { device_id: egui::TouchDeviceId(0), id: egui::TouchId(0), phase, pos: at.into(), force: None }
}
