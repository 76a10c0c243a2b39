//! Anchors, handles and other marks that are drawn over the picture.

use bsurf::{Anchor, DVec3, SurfacePoint, Symmetry};
use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, Vec2};

use crate::scene::global;
use crate::session::Session;

pub const ACCENT: Color32 = Color32::from_rgb(20, 115, 230);
pub const HOVER: Color32 = Color32::from_rgb(255, 170, 40);
const GUIDE: Color32 = Color32::from_rgb(190, 60, 200);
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

    /// Marks are larger for a finger.
    fn zoom(&self) -> f32 {
        if self.session.is_touch { 1.6 } else { 1.0 }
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
        let corners = [Vec2::UP, Vec2::RIGHT, Vec2::DOWN, Vec2::LEFT].map(|way| at + way * 6.0 * self.zoom());
        self.painter.add(Shape::convex_polygon(corners.into(), state.fill(), Stroke::new(1.0, INK)));
    }

    pub fn square(&self, at: Pos2, state: State) {
        self.painter.rect(
            Rect::from_center_size(at, Vec2::splat(9.0 * self.zoom())),
            1.0,
            state.fill(),
            Stroke::new(1.0, INK),
            StrokeKind::Middle,
        );
    }

    pub fn knob(&self, at: Pos2, state: State) {
        self.painter.circle(at, 4.5 * self.zoom(), state.fill(), Stroke::new(1.0, INK));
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

    fn control_polygons(&mut self) {
        let shapes = self.session.selected_shapes();
        let segments = shapes.flat_map(|shape| &shape.splines).flat_map(|spline| spline.segments());
        for control in segments.take(MOST_MARKS / 10) {
            control
                .windows(2)
                .filter(|side| side[0] != side[1])
                .for_each(|side| self.geodesic([side[0], side[1]], Stroke::new(1.0, INK.gamma_multiply(0.7))));
        }
    }

    /// The curves of a shape that the part hides, as a hairline where they face the viewer.
    pub fn outline(&self, shape: usize) {
        let session = self.session;
        let Some(strokes) = session.curves().strokes.get(shape).filter(|_| !session.is_painted(shape)) else { return };
        let (project, back) = (session.camera.projection(), session.camera.axes().z_axis);
        for dash in strokes.own_dashes().iter().take(10 * MOST_MARKS).filter(|dash| dash.normal().dot(back) > 0.0) {
            let ends = [dash.from, dash.to].map(|end| project(global(session.surface(), end)));
            self.painter.line_segment(ends, Stroke::new(1.0, ACCENT));
        }
    }

    /// Text on a dark ground, above a point.
    pub fn label(&self, at: Pos2, text: &str) {
        let galley = self.painter.layout_no_wrap(text.into(), egui::FontId::proportional(13.0), Color32::WHITE);
        let rect = egui::Align2::CENTER_BOTTOM.anchor_size(at - Vec2::Y * 14.0, galley.size());
        self.painter.rect_filled(rect.expand(4.0), 4.0, INK);
        self.painter.galley(rect.min, galley, Color32::WHITE);
    }

    pub fn caret(&self, ends: [DVec3; 2]) {
        let ends = ends.map(|end| self.session.camera.project(end));
        self.painter.line_segment(ends, Stroke::new(4.0, Color32::WHITE));
        self.painter.line_segment(ends, Stroke::new(2.0, ACCENT));
    }

    /// Marked characters, between the carets along them.
    fn band(&self, carets: &[[DVec3; 2]]) {
        for pair in carets.windows(2).filter(|pair| self.session.can_see(pair[0][0])) {
            let corners = [pair[0][0], pair[1][0], pair[1][1], pair[0][1]].map(|own| self.session.camera.project(own));
            let mut quad = egui::Mesh::default();
            corners.into_iter().for_each(|corner| quad.colored_vertex(corner, ACCENT.gamma_multiply(0.35)));
            quad.indices = vec![0, 1, 2, 0, 2, 3];
            self.painter.add(quad);
        }
    }

    /// The centre, with a ray along the mirror's line and between each two sectors.
    fn symmetry(&mut self, symmetry: Symmetry) {
        let (session, surface) = (self.session, self.session.surface());
        let Ok(centre) = surface.try_nearest(symmetry.centre) else { return };
        let normal = surface.normal(centre);
        let first = symmetry.mirror.unwrap_or(session.camera.top_for(normal)).reject_from_normalized(normal);
        let rays = symmetry.sectors * if symmetry.mirror.is_some() { 2 } else { 1 };
        let is_on_surface = surface.position(centre).distance(symmetry.centre) < 1e-4 * surface.size();
        for ray in (0..rays).filter(|_| is_on_surface && rays <= 48) {
            let turn = glam::DQuat::from_axis_angle(normal, std::f64::consts::TAU * f64::from(ray) / f64::from(rays));
            if let Ok(end) = surface.exp(centre, (turn * first).normalize() * 0.2 * surface.size()) {
                self.geodesic([centre, end], Stroke::new(1.0, GUIDE));
            }
        }
        if session.can_see(symmetry.centre) {
            self.painter.circle_stroke(session.camera.project(symmetry.centre), 5.0, Stroke::new(2.0, GUIDE));
        }
    }

    /// The marks that are no one tool's.
    pub fn common(&mut self) {
        let session = self.session;
        if session.showing.control_polygon {
            self.control_polygons();
        }
        if let Some(symmetry) = session.symmetry() {
            self.symmetry(symmetry);
        }
        session.caret.marks.bands.iter().for_each(|band| self.band(band));
        session.caret.marks.ends.into_iter().for_each(|ends| self.caret(ends));
        if let Some(snap) = session.pointing.snapped {
            let at = session.camera.project(snap.position);
            self.painter.circle_stroke(at, 7.0, Stroke::new(2.0, HOVER));
            self.label(at, snap.target.name());
        }
    }

    pub fn rubber_band(&self, rect: Rect) {
        self.painter.rect(rect, 0.0, ACCENT.gamma_multiply(0.12), Stroke::new(1.0, ACCENT), StrokeKind::Middle);
    }
}
