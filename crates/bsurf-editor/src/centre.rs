//! Where art is held, which may be in the air over a hole.

use std::sync::{Arc, OnceLock};

use bsurf::{DVec3, Grip, Place, SplineRef, SurfacePoint, Transform};
use egui::Pos2;

use crate::session::Session;

/// It is made by the first preview that needs it, off the window's thread.
pub type LazyGrip = Arc<OnceLock<bsurf::Result<Grip>>>;

#[derive(Clone, Copy)]
pub struct Centre {
    pub place: Place,
    pub position: DVec3,
    pub normal: DVec3,
    /// About how large the art is.
    pub size: f64,
}

impl Session {
    pub fn centre_at(&self, point: SurfacePoint, size: f64) -> Centre {
        let surface = self.surface();
        Centre { place: Place::Point(point), position: surface.position(point), normal: surface.normal(point), size }
    }

    fn centre_over_hole(&self, position: DVec3, normal: DVec3, size: f64) -> Option<Centre> {
        let position = self.surface().over_hole(position, normal, size)?;
        Some(Centre { place: Place::Position(position), position, normal, size })
    }

    /// Where the pointer puts art that was at `last`. Over a hole it stays on the face round that.
    pub fn centre_under(&self, at: Pos2, last: &Centre) -> Option<Centre> {
        let (_, direction) = self.camera.ray(at);
        let in_plane = self.camera.in_plane(at, last.position, last.normal);
        let hit = self.point_under(at).map(|point| self.centre_at(point, last.size));
        // A face in front, other than a pin's, hides the hole.
        let is_hidden = hit.is_some_and(|hit| (in_plane - hit.position).dot(direction.normalize()) > last.size / 2.0);
        let is_candidate = in_plane.is_finite() && !is_hidden;
        is_candidate.then(|| self.centre_over_hole(in_plane, last.normal, last.size)).flatten().or(hit)
    }

    /// If the selection goes round a limb, its point that faces the viewer most.
    fn front_of_ring(&self) -> Option<SurfacePoint> {
        let [shape] = self.selection()[..] else { return None };
        let path = self.curves.traced.path(SplineRef { shape, spline: 0 }).ok()?;
        let points: Vec<SurfacePoint> = (0..32).map(|step| path.point_at(f64::from(step) / 32.0)).collect();
        let normal = |point: &SurfacePoint| self.surface().normal(*point);
        let facing = |point: &SurfacePoint| normal(point).dot(self.camera.axes().z_axis);
        let is_ring = points.iter().map(normal).sum::<DVec3>().length() < 0.6 * points.len() as f64;
        points.into_iter().filter(|_| is_ring).max_by(|a, b| facing(a).total_cmp(&facing(b)))
    }

    /// Changes the selection about a centre, as one step of a gesture.
    pub fn preview_transform(&mut self, centre: &Centre, grip: &LazyGrip, transform: Transform) {
        let (place, up) = (centre.place, self.camera.top_for(centre.normal));
        let (grip, shapes) = (grip.clone(), self.selection());
        self.preview_art(move |surface, drawing| {
            let grip = grip.get_or_init(|| Grip::upright(surface, drawing, &shapes, place, up));
            grip.as_ref().map_err(Clone::clone)?.apply_and_measure(surface, drawing, transform)
        });
    }

    /// The same as a whole undo step.
    pub fn transform(&mut self, centre: &Centre, transform: Transform) {
        self.cancel_preview();
        self.preview_transform(centre, &LazyGrip::default(), transform);
        self.commit_preview();
    }

    /// The place that the selection lies round.
    pub fn centre_of_selection(&self) -> Option<Centre> {
        let surface = self.surface();
        let anchor = self.anchors_of(self.selection()).next()?.1.point;
        let [low, high] = bsurf_io::display::bounds(self.own_outline_of(self.selection()));
        let (middle, size) = (low.midpoint(high), low.distance(high));
        if let Some((position, normal)) = self.drawing().placed_centre(&self.selection()) {
            return Some(Centre { place: Place::Position(position), position, normal, size });
        }
        if let Some(point) = self.front_of_ring() {
            return Some(self.centre_at(point, size));
        }
        if let Some(centre) = self.centre_over_hole(middle, surface.normal(anchor), size) {
            return Some(centre);
        }
        // Seen from outside, the middle is on the shapes' own side of a thin wall.
        let seen = self.point_under(self.camera.project(middle));
        let seen = seen.filter(|&point| surface.position(point).distance(middle) < size / 4.0);
        let point = seen.or(surface.try_nearest(middle).ok()).filter(|&point| surface.connected(point, anchor));
        Some(self.centre_at(point.unwrap_or(anchor), size))
    }
}
