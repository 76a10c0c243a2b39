//! Anchors, handles and other marks that are drawn over the picture.

use bsurf::{Anchor, SurfacePoint};
use eframe::egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, Vec2};

use crate::session::Session;

pub const ACCENT: Color32 = Color32::from_rgb(20, 115, 230);
const HOVER: Color32 = Color32::from_rgb(255, 170, 40);
const INK: Color32 = Color32::from_rgb(25, 30, 40);
/// More marks than this are neither readable nor quick to test for visibility.
pub const MOST_MARKS: usize = 3000;

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Plain,
    Selected,
    Hovered,
}

impl State {
    pub fn of(selected: bool, hovered: bool) -> Self {
        match (hovered, selected) {
            (true, _) => Self::Hovered,
            (_, true) => Self::Selected,
            _ => Self::Plain,
        }
    }

    fn fill(self) -> Color32 {
        match self {
            Self::Plain => Color32::WHITE,
            Self::Selected => ACCENT,
            Self::Hovered => HOVER,
        }
    }
}

/// Geodesics that the last frame drew, which the next one mostly draws again.
#[derive(Default)]
pub struct Geodesics {
    previous: Vec<([SurfacePoint; 2], Vec<SurfacePoint>)>,
    current: Vec<([SurfacePoint; 2], Vec<SurfacePoint>)>,
}

pub struct Overlay<'a> {
    pub painter: &'a Painter,
    pub session: &'a Session,
    geodesics: &'a mut Geodesics,
}

impl<'a> Overlay<'a> {
    pub fn new(painter: &'a Painter, session: &'a Session, geodesics: &'a mut Geodesics) -> Self {
        geodesics.previous = std::mem::take(&mut geodesics.current);
        Self { painter, session, geodesics }
    }

    /// A square for a smooth anchor and a diamond for a corner, as in Inkscape.
    pub fn anchor(&self, anchor: &Anchor, state: State) {
        let at = self.session.on_screen(anchor.point);
        if !self.painter.clip_rect().contains(at) || !self.session.is_in_view(anchor.point) {
            return;
        }
        if anchor.smooth {
            return self.square(at, state);
        }
        let corners = [Vec2::UP, Vec2::RIGHT, Vec2::DOWN, Vec2::LEFT].map(|way| at + way * 6.0);
        self.painter.add(Shape::convex_polygon(corners.into(), state.fill(), Stroke::new(1.0, INK)));
    }

    pub fn square(&self, at: Pos2, state: State) {
        self.painter.rect(
            Rect::from_center_size(at, Vec2::splat(9.0)),
            1.0,
            state.fill(),
            Stroke::new(1.0, INK),
            StrokeKind::Middle,
        );
    }

    pub fn knob(&self, at: Pos2, state: State) {
        self.painter.circle(at, 4.5, state.fill(), Stroke::new(1.0, INK));
    }

    pub fn handle(&mut self, anchor: SurfacePoint, handle: SurfacePoint, state: State) {
        if anchor != handle {
            self.geodesic([anchor, handle], Stroke::new(1.3, ACCENT));
            if self.session.is_in_view(handle) {
                self.knob(self.session.on_screen(handle), state);
            }
        }
    }

    /// Draws the parts of a shortest path that are not hidden.
    pub fn geodesic(&mut self, ends: [SurfacePoint; 2], stroke: Stroke) {
        let (session, Geodesics { previous, current }) = (self.session, &mut *self.geodesics);
        let entry =
            previous.iter().position(|entry| entry.0 == ends).map(|index| previous.swap_remove(index)).unwrap_or_else(
                || {
                    let Ok(path) = session.surface().shortest_path(ends[0], ends[1]) else { return (ends, Vec::new()) };
                    let own: Vec<SurfacePoint> = path.points().collect();
                    (
                        ends,
                        if own.len() <= 48 {
                            own
                        } else {
                            (0..=48).map(|step| path.point_at(f64::from(step) / 48.0)).collect()
                        },
                    )
                },
            );
        let seen: Vec<Option<Pos2>> =
            entry.1.iter().map(|&point| session.is_in_view(point).then(|| session.on_screen(point))).collect();
        for run in seen.split(Option::is_none).filter(|run| run.len() > 1) {
            self.painter.line(run.iter().flatten().copied().collect(), stroke);
        }
        current.push(entry);
    }

    pub fn control_polygons(&mut self) {
        let shapes = self.session.shapes.iter().filter_map(|&shape| self.session.curves.drawing().shape(shape).ok());
        let segments = shapes.flat_map(|shape| &shape.splines).flat_map(|spline| spline.segments());
        for control in segments.take(MOST_MARKS / 10) {
            control
                .windows(2)
                .filter(|side| side[0] != side[1])
                .for_each(|side| self.geodesic([side[0], side[1]], Stroke::new(1.0, INK.gamma_multiply(0.7))));
        }
    }

    pub fn rubber_band(&self, rect: Rect) {
        self.painter.rect(rect, 0.0, ACCENT.gamma_multiply(0.12), Stroke::new(1.0, ACCENT), StrokeKind::Middle);
    }
}
