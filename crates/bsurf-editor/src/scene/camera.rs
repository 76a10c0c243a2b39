//! A projection that orbits a target. In perspective the eye keeps its distance, and zooming narrows the lens.

use std::f64::consts::{FRAC_PI_2, PI};

use bsurf::{DVec2, DVec3, Surface};
use bsurf_io::editing::Viewpoint;
use egui::{Pos2, Rect, Vec2, pos2};
use glam::DMat3;

const RADIANS_A_POINT: f64 = 0.008;
/// From the middle of the mesh to the eye, in diagonals.
const EYE_DISTANCE: f64 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Front,
    Back,
    Right,
    Left,
    Top,
    Bottom,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Camera {
    pub target: DVec3,
    yaw: f64,
    pitch: f64,
    /// The mesh's units in one point of the screen.
    pub scale: f64,
    pub z_up: bool,
    pub is_perspective: bool,
    pub rect: Rect,
    /// The mesh's centre and diagonal.
    model: (DVec3, f64),
}

impl Camera {
    pub fn new(surface: &Surface, z_up: bool, rect: Rect) -> Self {
        let [low, high] = surface.bounds();
        let mut camera = Self {
            target: low,
            yaw: 0.0,
            pitch: 0.0,
            scale: 1.0,
            z_up,
            is_perspective: false,
            rect,
            model: (low.midpoint(high), surface.size()),
        };
        // A flat model is looked at from its broad side.
        let thin = DVec3::AXES[(high - low).min_position()];
        if (high - low).dot(thin) < 0.15 * surface.size() {
            camera.face(thin * if z_up && thin == DVec3::Y { -1.0 } else { 1.0 });
            camera.orbit(Vec2::new(-25.0, if camera.pitch > 1.0 { -55.0 } else { 25.0 }), low);
        } else {
            (camera.yaw, camera.pitch) = (0.35, 0.3);
        }
        camera.frame_all(surface);
        camera
    }

    /// Keeps the same view of a model that was scaled about its origin.
    pub fn follow(&mut self, surface: &Surface) {
        let factor = surface.size() / self.model.1;
        self.target *= factor;
        self.scale *= factor;
        self.model = (self.model.0 * factor, surface.size());
    }

    fn upright(&self) -> DMat3 {
        if self.z_up { DMat3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y) } else { DMat3::IDENTITY }
    }

    /// The directions to the right, up, and towards the viewer.
    pub fn axes(&self) -> DMat3 {
        self.upright() * DMat3::from_rotation_y(self.yaw) * DMat3::from_rotation_x(-self.pitch)
    }

    pub fn vertical(&self) -> DVec3 {
        self.upright().y_axis
    }

    /// What the top of unturned art turns towards on a face: the vertical, or on a level face the model's back.
    pub fn top_for(&self, normal: DVec3) -> DVec3 {
        let rise = normal.dot(self.vertical());
        if rise.abs() > 0.98 { self.upright().z_axis * -rise.signum() } else { self.vertical() }
    }

    /// The directions right and up of unturned art on a face.
    pub fn upright_axes(&self, normal: DVec3) -> [DVec3; 2] {
        let up = self.top_on(normal);
        [up.cross(normal), up]
    }

    /// As `top_for`, along the face.
    pub fn top_on(&self, normal: DVec3) -> DVec3 {
        self.top_for(normal).reject_from_normalized(normal).normalize_or(self.vertical())
    }

    /// In diagonals of the mesh, from its middle. Infinite for a parallel projection.
    pub fn eye_distance(&self) -> f64 {
        if self.is_perspective { EYE_DISTANCE } else { f64::INFINITY }
    }

    /// The target, moved along the line of sight until it is as far off as the mesh's middle.
    fn focus(&self) -> DVec3 {
        let back = self.axes().z_axis;
        self.target + back * (self.model.0 - self.target).dot(back)
    }

    pub fn viewpoint(&self) -> Viewpoint {
        let height = self.scale * f64::from(self.rect.height());
        Viewpoint { axes: self.axes(), target: self.focus(), height, distance: self.eye_distance() * self.model.1 }
    }

    /// From a position, the direction to the viewer.
    pub fn towards_eye(&self, position: DVec3) -> DVec3 {
        (self.axes().z_axis + (self.focus() - position) / (self.eye_distance() * self.model.1)).normalize()
    }

    pub fn project(&self, position: DVec3) -> Pos2 {
        self.projection()(position)
    }

    /// As `project`, and quicker for many positions.
    pub fn projection(&self) -> impl Fn(DVec3) -> Pos2 {
        let (axes, eye) = (self.axes(), self.eye_distance() * self.model.1);
        move |position| {
            let nearness = (position - self.model.0).dot(axes.z_axis) / eye;
            let seen = axes.transpose() * (position - self.target) / (self.scale * (1.0 - nearness).max(0.1));
            pos2(self.rect.center().x + seen.x as f32, self.rect.center().y - seen.y as f32)
        }
    }

    /// The place under a point of the screen, as far off as the target.
    fn unproject(&self, at: Pos2) -> DVec3 {
        let offset = at - self.rect.center();
        self.target + self.axes() * DVec3::new(offset.x.into(), -f64::from(offset.y), 0.0) * self.scale
    }

    /// The origin, in front of the whole mesh, and the direction.
    pub fn ray(&self, at: Pos2) -> (DVec3, DVec3) {
        let through = self.unproject(at) + self.focus() - self.target;
        let back = self.towards_eye(through);
        (through + back * self.model.1, -back)
    }

    /// Where a point of the screen is in the plane through `position`. Not finite if that is seen edge on.
    pub fn in_plane(&self, at: Pos2, position: DVec3, normal: DVec3) -> DVec3 {
        let (origin, direction) = self.ray(at);
        origin + direction * ((position - origin).dot(normal) / direction.dot(normal))
    }

    /// Turns about `pivot`, which stays where it is on the screen.
    pub fn orbit(&mut self, by: Vec2, pivot: DVec3) {
        let seen = self.axes().transpose() * (self.target - pivot);
        self.yaw -= f64::from(by.x) * RADIANS_A_POINT;
        self.pitch = (self.pitch + f64::from(by.y) * RADIANS_A_POINT).clamp(-FRAC_PI_2, FRAC_PI_2);
        self.target = pivot + self.axes() * seen;
    }

    pub fn pan(&mut self, by: Vec2) {
        self.target = self.unproject(self.rect.center() - by);
    }

    pub fn zoom(&mut self, factor: f64, about: Pos2) {
        let before = self.unproject(about);
        // Beyond this the GPU's 32-bit positions would show their steps.
        self.scale = (self.scale / factor).clamp(self.model.1 * 2e-7, self.model.1 / 20.0);
        self.target += before - self.unproject(about);
    }

    pub fn look_from(&mut self, side: Side) {
        (self.yaw, self.pitch) = match side {
            Side::Front => (0.0, 0.0),
            Side::Back => (PI, 0.0),
            Side::Right => (FRAC_PI_2, 0.0),
            Side::Left => (-FRAC_PI_2, 0.0),
            Side::Top => (0.0, FRAC_PI_2),
            Side::Bottom => (0.0, -FRAC_PI_2),
        };
    }

    /// Looks at a surface whose normal this is.
    pub fn face(&mut self, normal: DVec3) {
        let local = self.upright().transpose() * normal;
        (self.yaw, self.pitch) =
            (if local.y.abs() > 0.98 { 0.0 } else { local.x.atan2(local.z) }, local.y.clamp(-1.0, 1.0).asin());
    }

    pub fn frame_all(&mut self, surface: &Surface) {
        self.frame(surface.vertices().step_by(surface.vertices().len() / 20_000 + 1), 0.85);
    }

    /// Makes the points fill a share of the viewport.
    pub fn frame(&mut self, points: impl Iterator<Item = DVec3>, share: f64) {
        let (axes, origin) = (self.axes(), self.model.0);
        let [low, high] = bsurf_io::display::bounds(points.map(|point| axes.transpose() * (point - origin)));
        if low.is_finite() {
            let room = DVec2::new(self.rect.width().into(), self.rect.height().into()).max(DVec2::ONE) * share;
            self.scale = ((high - low).truncate() / room).max_element().max(self.model.1 * 1e-5);
            self.target = origin + axes * low.midpoint(high);
        }
    }
}
