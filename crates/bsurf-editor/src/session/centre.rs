//! Where art is held, which may be in the air over a hole.

use std::sync::{Arc, OnceLock};

use bsurf::{DVec3, Grip, Place, SplineRef, SurfacePoint, Transform};
use egui::Pos2;

use super::{Edit, Session};
use crate::scene::local;

/// It is made by the first edit that needs it, off the window's thread.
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

    /// Where art that is at `last` goes for a position that was typed: to the nearest place that faces the same way.
    /// `kept` is a direction in which the position is meant exactly.
    pub fn centre_near(&self, position: DVec3, last: &Centre, kept: DVec3) -> Place {
        let surface = self.surface();
        let across = last.normal.reject_from(kept).try_normalize().filter(|own| own.dot(last.normal) > 0.3);
        let way = across.unwrap_or(last.normal);
        let reach = (2.0 * position.distance(last.position)).max(1e-6 * surface.size());
        let hit = surface.raycast(position + way * reach, -way).filter(|&hit| {
            surface.normal(hit).dot(last.normal) > 0.0 && surface.position(hit).distance(position) < reach
        });
        let is_over_hole = self.centre_over_hole(position, last.normal, last.size).is_some();
        hit.filter(|_| !is_over_hole).map_or(Place::Position(position), Place::Point)
    }

    /// The step from one place to another: along the surface, where both are on it and it bends between them.
    pub fn step(&self, from: &Centre, to: &Centre) -> DVec3 {
        let ends = [from, to].map(|end| match end.place {
            Place::Point(point) => Some(point),
            _ => self
                .surface()
                .try_nearest(end.position)
                .ok()
                .filter(|&own| self.surface().normal(own).dot(end.normal) > 0.9),
        });
        let along = match ends {
            [Some(start), Some(end)] if from.normal.dot(to.normal) < 0.999 => self.surface().log(start, end).ok(),
            _ => None,
        };
        along.unwrap_or(to.position - from.position)
    }

    /// Where new things appear: the free place that is nearest to the middle of the view.
    pub fn centre_of_view(&self) -> Centre {
        let rect = self.camera.rect;
        let spiral = (0..200).map(|step| {
            let turn = egui::Vec2::angled(2.4 * step as f32);
            rect.center() + turn * (step as f32 / 200.0).sqrt() * rect.size().min_elem() / 2.0
        });
        let size = self.usual_size();
        let faces_viewer =
            |&point: &SurfacePoint| self.surface().normal(point).dot(self.camera.axes().z_axis).abs() > 0.6;
        let seen = spiral.filter_map(|at| self.point_under(at));
        let is_free = |point: &SurfacePoint| {
            let position = local(self.surface(), self.surface().position(*point));
            let room = (0.2 * size / self.surface().size()) as f32;
            self.curves.strokes.iter().all(|own| own.box_distance(position) > room)
        };
        let facing = seen.clone().filter(faces_viewer);
        let point = facing.clone().find(is_free).or_else(|| facing.clone().next()).or_else(|| seen.clone().next());
        self.centre_at(point.unwrap_or_else(|| self.surface().nearest(self.camera.target)), size)
    }

    /// A size for new art that suits both the view and the model.
    pub fn usual_size(&self) -> f64 {
        0.3 * (self.camera.scale * f64::from(self.camera.rect.size().min_elem())).min(self.surface().size())
    }

    /// If these shapes are a loop round a limb, its point that faces the viewer most.
    fn front_of_ring(&self, shapes: &[usize]) -> Option<SurfacePoint> {
        let [shape] = *shapes else { return None };
        let path = self.curves.traced.path(SplineRef { shape, spline: 0 }).ok()?;
        let points: Vec<SurfacePoint> = (0..32).map(|step| path.point_at(f64::from(step) / 32.0)).collect();
        let normal = |point: &SurfacePoint| self.surface().normal(*point);
        let facing = |point: &SurfacePoint| normal(point).dot(self.camera.axes().z_axis);
        let is_ring = points.iter().map(normal).sum::<DVec3>().length() < 0.6 * points.len() as f64;
        points.into_iter().filter(|_| is_ring).max_by(|a, b| facing(a).total_cmp(&facing(b)))
    }

    /// Changes the selection about a centre. The edits of one step may share a grip.
    pub fn transforming(&self, centre: &Centre, grip: &LazyGrip, transform: Transform) -> Edit {
        let (place, up, grip) = (centre.place, self.camera.top_for(centre.normal), grip.clone());
        Edit::new(move |surface, work| {
            let Some(&first) = work.shapes.first() else { return Ok(()) };
            let grip = grip.get_or_init(|| Grip::upright(surface, &work.drawing, &work.shapes, place, up));
            let distortion =
                grip.as_ref().map_err(Clone::clone)?.apply_and_measure(surface, &mut work.drawing, transform)?;
            work.laid(first, distortion);
            Ok(())
        })
    }

    /// Whether some shapes are one piece of placed art, and all of it.
    pub fn is_whole_art(&self, shapes: &[usize]) -> bool {
        let layout = |index: usize| Some(&self.drawing().shape(index).ok()?.source()?.layout);
        let Some(own) = shapes.first().and_then(|&first| layout(first)) else { return false };
        let group = |index: usize| self.drawing().shape(index).ok()?.groups.first();
        let others = self.with_its_group(shapes[0]).into_iter().filter(|index| !shapes.contains(index));
        self.drawing().placed_centre(shapes).is_some()
            && (group(shapes[0]).is_none() || !others.into_iter().any(|index| layout(index) == Some(own)))
    }

    /// The place that art was put at and its normal, unless these shapes are a part of it that lies elsewhere.
    pub(super) fn pivot_of(&self, shapes: &[usize]) -> Option<(DVec3, DVec3)> {
        let layout = &self.drawing().shape(*shapes.first()?).ok()?.source()?.layout;
        let [low, high] = self.flat_bounds(shapes)?;
        let is_most = (high - low).max_element() > 0.6 * (layout.bounds[1] - layout.bounds[0]).max_element();
        let is_on_line = layout.arc.is_some() || layout.guide.is_some();
        self.drawing().placed_centre(shapes).filter(|_| (is_most || is_on_line) && self.is_whole_art(shapes))
    }

    /// The place that some shapes lie round.
    pub fn centre_of(&self, shapes: &[usize]) -> Option<Centre> {
        let surface = self.surface();
        let anchor = self.anchors_of(shapes.iter().copied()).next()?.1.point;
        let [low, high] = bsurf_io::display::bounds(self.own_outline_of(shapes.iter().copied()));
        let (middle, size) = (low.midpoint(high), low.distance(high));
        if let Some((position, normal)) = self.pivot_of(shapes) {
            return Some(Centre { place: Place::Position(position), position, normal, size });
        }
        if let Some(point) = self.front_of_ring(shapes) {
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
