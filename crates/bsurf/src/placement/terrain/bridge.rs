//! Spanning a gap: where a smooth face resumes beyond one of its rims.

use glam::DVec3;

use super::pose::{Pose, tilt};
use crate::mesh::{FaceId, Mesh, Panels, Rim};
use crate::{Surface, SurfacePoint};

/// The cosine of the gentlest crease that counts as a wall: 55°.
const WALL: f64 = 0.57;
/// A panel with less than this share of the art's area is texture, and is not bridged to or from.
const BROAD: f64 = 0.05;
/// Steps and cracks below this share of the art's size are not noticed.
const FLUSH: f64 = 1e-3;

/// The mesh, and what counts as a gap in it at the scale of some art.
#[derive(Clone, Copy)]
pub(crate) struct Terrain<'a> {
    pub surface: &'a Surface,
    pub mesh: &'a Mesh,
    pub panels: &'a Panels,
    /// The art's longer side.
    pub size: f64,
    /// The area of its box.
    pub area: f64,
    /// The least area of a panel that is more than texture.
    pub broad: f64,
    /// How far another panel can be, and still carry on this one.
    pub reach: f64,
    /// The largest step that counts as flush.
    pub flush: f64,
    pub has_other_shells: bool,
    /// Set if bumps within this radius are evened out.
    pub texture: Option<f64>,
}

/// All of a [`Terrain`] but its surface.
#[derive(Clone, Copy)]
pub(crate) struct Scales {
    size: f64,
    area: f64,
    broad: f64,
    reach: f64,
    flush: f64,
    has_other_shells: bool,
    texture: Option<f64>,
}

/// Where a walk leaves its panel.
#[derive(Clone, Copy)]
pub(crate) struct Takeoff {
    /// Its x axis is the way ahead.
    pub pose: Pose,
    pub face: FaceId,
    /// The face that the walk would go on to, unless the mesh ends here.
    pub beyond: Option<FaceId>,
    /// The normal of the plane that the bridge stays in, pointing left.
    pub left: DVec3,
}

/// An arc through the air. The x axes of its ends are the way ahead.
#[derive(Clone, Copy)]
pub(crate) struct Bridge {
    pub from: Pose,
    pub to: Pose,
    pub length: f64,
}

impl Bridge {
    fn new(from: Pose, to: Pose) -> Self {
        let half = from.right.angle_between(to.right) / 2.0;
        let excess = if half > 1e-6 { half / half.sin() } else { 1.0 };
        Self { from, to, length: from.position.distance(to.position) * excess }
    }

    pub fn at(&self, distance: f64) -> Pose {
        let t = distance / self.length;
        let bulge = (self.from.right - self.to.right) * (self.length * t * (1.0 - t) / 2.0);
        let normal = self.from.normal.lerp(self.to.normal, t).normalize_or(self.from.normal);
        Pose::in_air(
            self.from.position.lerp(self.to.position, t) + bulge,
            normal,
            self.from.right.lerp(self.to.right, t),
        )
    }
}

impl<'a> Terrain<'a> {
    pub fn new(surface: &'a Surface, centre: DVec3, size: f64, area: f64) -> Self {
        let panels = surface.panels();
        let is_near = |&&[low, high]: &&[DVec3; 2]| centre.clamp(low, high).distance(centre) < 1.5 * size;
        Self {
            surface,
            mesh: &surface.mesh,
            panels,
            size,
            area,
            broad: BROAD * area,
            reach: size / 2.0,
            flush: FLUSH * size,
            has_other_shells: panels.shell_bounds.iter().filter(is_near).nth(1).is_some(),
            texture: None,
        }
    }

    pub fn scales(self) -> Scales {
        let Self { size, area, broad, reach, flush, has_other_shells, texture, .. } = self;
        Scales { size, area, broad, reach, flush, has_other_shells, texture }
    }

    pub fn with_scales(surface: &'a Surface, scales: Scales) -> Self {
        let Scales { size, area, broad, reach, flush, has_other_shells, texture } = scales;
        Self {
            surface,
            mesh: &surface.mesh,
            panels: surface.panels(),
            size,
            area,
            broad,
            reach,
            flush,
            has_other_shells,
            texture,
        }
    }

    /// The same, where even the smallest faces in one plane count as one face with gaps.
    pub fn bridging_texture(self) -> Self {
        Self { broad: 0.0, reach: self.size, ..self }
    }

    pub fn shell(&self, face: FaceId) -> u32 {
        self.mesh.shell_of[face.index()]
    }

    /// Whether a shell other than that of `face` may be within `radius` of a position.
    pub fn is_near_other_shell(&self, face: FaceId, position: DVec3, radius: f64) -> bool {
        let shells = &self.panels.shell_bounds;
        let is_near = |(shell, &[low, high]): (usize, &[DVec3; 2])| {
            shell as u32 != self.shell(face) && position.max(low).min(high).distance(position) < radius
        };
        self.has_other_shells && (shells.len() > 64 || shells.iter().enumerate().any(is_near))
    }

    pub fn is_broad(&self, face: FaceId) -> bool {
        self.panels.of(face).area >= self.broad
    }

    /// The shortest bridge to a face that carries on the one being left, if there is any.
    pub fn bridge(&self, takeoff: &Takeoff) -> Option<Bridge> {
        if takeoff.beyond.is_some() && !self.panels.of(takeoff.face).is_clean {
            return None;
        }
        self.step_to_flush_shell(takeoff).or_else(|| self.span(takeoff))
    }

    fn step_to_flush_shell(&self, Takeoff { pose, face, .. }: &Takeoff) -> Option<Bridge> {
        if !self.has_other_shells {
            return None;
        }
        let ahead = pose.position + pose.right * (0.01 * self.flush);
        let is_alike = |other| self.shell(other) != self.shell(*face) && self.mesh.normal(other).dot(pose.normal) > 0.9;
        let point = self.surface.bvh.nearest_among(self.mesh, ahead, self.flush, is_alike)?;
        let to = Pose::on(self.mesh, point, pose.right);
        // A shell that ends at the same edge is near as well, but not underfoot.
        let is_underfoot = to.flatten(to.position - ahead).length() < 0.001 * self.flush;
        is_underfoot.then_some(Bridge { from: *pose, to, length: 0.01 * self.flush })
    }

    fn span(&self, takeoff: &Takeoff) -> Option<Bridge> {
        let Takeoff { pose, left, .. } = *takeoff;
        let own = self.panels.of(takeoff.face);
        let number = self.panels.number(takeoff.face);
        let may_change_panel = self.is_wall(takeoff) && self.is_broad(takeoff.face);
        let reach = if may_change_panel { self.reach } else { 2.0 * self.flush };
        let is_cut = |[low, high]: [DVec3; 2]| {
            let middle = low.midpoint(high) - pose.position;
            let half = (high - low) / 2.0;
            let ahead = middle.dot(pose.right) + half.dot(pose.right.abs());
            let height = middle.dot(pose.normal).abs() - half.dot(pose.normal.abs());
            let has_own = low.cmple(own.bounds[1]).all() && high.cmpge(own.bounds[0]).all();
            let has_other = height <= 0.6 * ahead + self.flush && (middle.abs() - half).max_element() < reach;
            middle.dot(left).abs() <= half.dot(left.abs()) + self.flush
                && ahead >= -self.flush
                && (has_own || has_other)
        };
        let mut best: Option<(f64, Pose)> = None;
        self.panels.rims.search(pose.position, f64::INFINITY, self.broad.min(own.area), is_cut, |rim| {
            if !may_change_panel && takeoff.beyond.is_some() && self.panels.number(rim.face) != number {
                return None;
            }
            let [from, to] = rim.positions(self.mesh).map(|end| (end - pose.position).dot(left));
            // Only a rim that runs from left to right leads into its face.
            let point = (from > 0.0 && to <= 0.0).then(|| rim.point(self.mesh, from / (from - to)))?;
            let gap = self.mesh.position(point).distance(pose.position);
            if best.is_some_and(|(least, _)| least <= gap) {
                return None;
            }
            best = Some((gap, self.landing(takeoff, rim, point)?));
            Some(gap)
        });
        let (gap, to) = best?;
        Some(if gap <= self.flush { Bridge { from: pose, to, length: gap } } else { Bridge::new(pose, to) })
    }

    fn is_wall(&self, takeoff: &Takeoff) -> bool {
        takeoff.beyond.is_none_or(|beyond| self.mesh.normal(beyond).dot(takeoff.pose.normal) < WALL)
    }

    /// The pose at a point of a rim, if the face there carries on the one being left.
    fn landing(&self, takeoff: &Takeoff, rim: Rim, point: SurfacePoint) -> Option<Pose> {
        let from = &takeoff.pose;
        let normal = self.mesh.normal(rim.face);
        let chord = self.mesh.position(point) - from.position;
        let gap = chord.length();
        let agreement = from.normal.dot(normal);
        if gap <= self.flush && takeoff.beyond.is_none() && rim.beyond(self.mesh).is_none() {
            // Over a crack, the surface may turn any way.
            let is_onward = rim.face != takeoff.face && agreement > -0.9;
            return is_onward.then(|| Pose::on(self.mesh, point, tilt(from.right, from.normal, normal)));
        }
        if chord.dot(from.right) <= 1e-3 * self.flush || takeoff.beyond == Some(rim.face) {
            return None;
        }

        // On a circular arc the chord is square to the mean normal.
        let step = (from.normal + normal).normalize_or_zero().dot(chord).abs();
        let beyond = takeoff.beyond.map(|face| self.mesh.normal(face));
        let is_wall = self.is_wall(takeoff);
        let carries_on = if self.panels.number(rim.face) == self.panels.number(takeoff.face) {
            // A flat on a round shaft leads straight to the other side, and is simply covered.
            let is_flat =
                !is_wall && agreement < 0.9 && beyond.is_some_and(|beyond| beyond.dot(chord).abs() < 0.05 * gap);
            agreement > -0.2 && step < 0.3 * gap && !is_flat
        } else {
            let allowed = self.flush + gap * (0.01 + 0.2 * from.normal.distance(normal));
            let are_faces = self.is_broad(takeoff.face) && self.is_broad(rim.face);
            is_wall && are_faces && gap < self.reach && agreement > 0.65 && step < allowed
        };
        carries_on.then(|| Pose::on(self.mesh, point, takeoff.left.cross(normal)))
    }
}
