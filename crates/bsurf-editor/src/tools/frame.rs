//! The box round the selection on the screen, square to text and art however those are turned.

use egui::{Pos2, Rect, Vec2, pos2};
use glam::DQuat;

use crate::session::Session;

/// From the selection to its box, in points.
const ROOM: f32 = 10.0;
/// Axes whose angle on the screen has a smaller sine than this are seen too nearly edge on to be of use.
const LEAST_SINE: f32 = 0.35;

pub struct Frame {
    /// Unit vectors on the screen, to the selection's right and top.
    axes: [Vec2; 2],
    /// In those.
    rect: Rect,
}

impl Frame {
    pub fn of_selection(session: &Session) -> Option<Self> {
        let mut frame = Self { axes: own_axes(session).unwrap_or([Vec2::RIGHT, Vec2::UP]), rect: Rect::NOTHING };
        for at in session.own_outline_of(session.selected()).map(session.camera.projection()) {
            frame.rect.extend_with(frame.coordinates(at));
        }
        frame.rect.is_finite().then(|| Self { rect: frame.rect.expand(ROOM), ..frame })
    }

    fn coordinates(&self, at: Pos2) -> Pos2 {
        let [right, up] = self.axes;
        pos2(cross(at.to_vec2(), up), cross(right, at.to_vec2())) / cross(right, up)
    }

    fn on_screen(&self, own: Pos2) -> Pos2 {
        (self.axes[0] * own.x + self.axes[1] * own.y).to_pos2()
    }

    pub fn contains(&self, at: Pos2) -> bool {
        self.rect.contains(self.coordinates(at))
    }

    /// In order round it.
    pub fn corners(&self) -> [Pos2; 4] {
        let Rect { min, max } = self.rect;
        [min, pos2(max.x, min.y), max, pos2(min.x, max.y)].map(|corner| self.on_screen(corner))
    }

    /// So far above the middle of its top.
    pub fn above(&self, distance: f32) -> Pos2 {
        self.on_screen(pos2(self.rect.center().x, self.rect.max.y + distance))
    }
}

fn cross(first: Vec2, second: Vec2) -> f32 {
    first.x * second.y - first.y * second.x
}

fn own_axes(session: &Session) -> Option<[Vec2; 2]> {
    let (centre, normal) = session.drawing().placed_centre(&session.selected())?;
    let layout = &session.selected_shapes().next()?.source()?.layout;
    let up = DQuat::from_axis_angle(normal, layout.angle) * layout.up;
    let stride = 20.0 * session.camera.scale;
    let seen = |way| (session.camera.project(centre + way * stride) - session.camera.project(centre)).normalized();
    let axes = [seen(up.cross(normal)), seen(up)];
    (cross(axes[0], axes[1]).abs() > LEAST_SINE).then_some(axes)
}
