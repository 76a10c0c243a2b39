//! What is under the pointer.

use bsurf::{AnchorRef, DVec3, Shape, SurfacePoint};
use egui::Pos2;
use glam::Vec3;

use super::Session;
use crate::scene::{Dash, global, local};

/// Text is picked this far from its letters, in letter heights, which bridges a space.
const TEXT_REACH: f64 = 0.4;

impl Session {
    /// How near the pointer must come to a thing, in points of the screen.
    pub fn reach(&self) -> f32 {
        if self.is_touch { 20.0 } else { 8.0 }
    }

    pub fn point_under(&self, at: Pos2) -> Option<SurfacePoint> {
        let (origin, direction) = self.camera.ray(at);
        if self.part().is_none() || self.drawing().making.keep.is_empty() {
            return self.surface().raycast(origin, direction);
        }
        // Pieces that were dropped do not show, and so cannot be picked.
        self.surface().try_nearest(self.solid_under(at)?.0).ok()
    }

    /// The place of the part or the model that shows there, and the index of its mesh.
    pub fn solid_under(&self, at: Pos2) -> Option<(DVec3, usize)> {
        let (origin, direction) = self.camera.ray(at);
        let (hit, mesh) = self.solid().raycast(local(self.surface(), origin), direction.as_vec3())?;
        Some((global(self.surface(), hit.into()), mesh))
    }

    pub fn on_screen(&self, point: SurfacePoint) -> Pos2 {
        self.camera.project(self.surface().position(point))
    }

    pub fn is_in_view(&self, point: SurfacePoint) -> bool {
        self.can_see(self.surface().position(point))
    }

    pub fn can_see(&self, position: DVec3) -> bool {
        let back = self.camera.towards_eye(position);
        self.surface().raycast(position + back * (3.0 * self.camera.scale), back).is_none()
    }

    /// The candidate nearest the pointer, if one is within reach and not hidden.
    pub fn nearest_on_screen<T>(&self, at: Pos2, candidates: impl Iterator<Item = (T, SurfacePoint)>) -> Option<T> {
        let measured = candidates.map(|(item, point)| (self.on_screen(point).distance(at), item, point));
        measured
            .filter(|entry| entry.0 <= self.reach() && self.is_in_view(entry.2))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|entry| entry.1)
    }

    /// The shapes that can be picked, with their indices.
    pub fn pickable(&self) -> impl DoubleEndedIterator<Item = (usize, &Shape)> {
        self.drawing().shapes().enumerate().filter(|(_, shape)| !shape.hidden && !shape.locked)
    }

    /// The segment nearest the pointer, if one is within reach. It may be of a symmetry's copy.
    pub fn segment_under(&self, at: Pos2) -> Option<AnchorRef> {
        let (hit, slack) = self.probe(at)?;
        let found = self
            .pickable()
            .rev()
            .filter_map(|(shape, own)| self.nearest_segment(shape, hit, slack + self.half_width(own)));
        found.min_by(|a, b| a.0.total_cmp(&b.0)).map(|entry| entry.1)
    }

    /// The topmost shape whose stroke or fill is under the pointer, or else text that is near it.
    pub fn shape_under(&self, at: Pos2) -> Option<usize> {
        let (hit, slack) = self.probe(at)?;
        let is_filled_here = |shape: usize| {
            let coats = self.curves.strokes.get(shape).and_then(|strokes| self.fills.of(strokes));
            coats.is_some_and(|coats| coats[0].iter().any(|corners| holds(corners, hit)))
        };
        let is_here = |&(shape, own): &(usize, &Shape)| {
            let slack = if own.style.fill.is_some() { slack / 4.0 } else { slack };
            self.nearest_segment(shape, hit, slack + self.half_width(own)).is_some() || is_filled_here(shape)
        };
        let is_near_text = |&(shape, own): &(usize, &Shape)| {
            let reach = own.letter_height().map(|height| (TEXT_REACH * height / self.surface().size()) as f32);
            reach.is_some_and(|reach| self.nearest_segment(shape, hit, reach).is_some())
        };
        self.pickable().rev().find(is_here).or_else(|| self.pickable().rev().find(is_near_text)).map(|entry| entry.0)
    }

    /// A shape with the others of its outermost group.
    pub fn with_its_group(&self, shape: usize) -> Vec<usize> {
        let group = self.drawing().shape(shape).ok().and_then(|shape| shape.groups.first());
        self.pickable()
            .filter(|(index, other)| *index == shape || (group.is_some() && other.groups.first() == group))
            .map(|entry| entry.0)
            .collect()
    }

    /// The selection as groups and single shapes.
    pub fn selected_objects(&self) -> Vec<Vec<usize>> {
        let mut objects: Vec<(Option<&String>, Vec<usize>)> = Vec::new();
        for (index, shape) in self.selected().into_iter().zip(self.selected_shapes()) {
            match objects.iter_mut().find(|(group, _)| group.is_some() && *group == shape.groups.first()) {
                Some((_, shapes)) => shapes.push(index),
                None => objects.push((shape.groups.first(), vec![index])),
            }
        }
        objects.into_iter().map(|(_, shapes)| shapes).collect()
    }

    /// The anchors of some shapes of the drawing.
    pub fn anchors_of(
        &self,
        shapes: impl IntoIterator<Item = usize>,
    ) -> impl Iterator<Item = (AnchorRef, bsurf::Anchor)> {
        anchors_in(self.drawing(), shapes)
    }

    /// Points along some shapes as they are shown, with their copies, enough to frame them by.
    pub fn outline_of(&self, shapes: impl IntoIterator<Item = usize>) -> impl Iterator<Item = DVec3> {
        let strokes = shapes.into_iter().filter_map(|shape| self.curves.strokes.get(shape));
        strokes.flat_map(|strokes| self.ends_of(&strokes.dashes))
    }

    /// The same without the copies.
    pub fn own_outline_of(&self, shapes: impl IntoIterator<Item = usize>) -> impl Iterator<Item = DVec3> {
        let strokes = shapes.into_iter().filter_map(|shape| self.curves.strokes.get(shape));
        strokes.flat_map(|strokes| self.ends_of(strokes.own_dashes()))
    }

    fn ends_of(&self, dashes: &[Dash]) -> impl Iterator<Item = DVec3> {
        let most = if self.selection().shapes.len() > 8 { 64 } else { 2000 };
        let some = dashes.iter().step_by(dashes.len() / most + 1).chain(dashes.last());
        some.flat_map(|dash| [dash.from, dash.to]).map(|end| global(self.surface(), end))
    }

    /// The place under the pointer and the reach there, in the scene's coordinates.
    fn probe(&self, at: Pos2) -> Option<(Vec3, f32)> {
        let hit = local(self.surface(), self.surface().position(self.point_under(at)?));
        Some((hit, self.reach() * (self.camera.scale / self.surface().size()) as f32))
    }

    fn half_width(&self, shape: &Shape) -> f32 {
        shape.style.stroke.map_or(0.0, |stroke| stroke.width / 2.0 / self.surface().size()) as f32
    }

    fn nearest_segment(&self, shape: usize, hit: Vec3, reach: f32) -> Option<(f32, AnchorRef)> {
        let strokes = self.curves.strokes.get(shape).filter(|strokes| strokes.box_distance(hit) <= reach)?;
        let distance = |dash: &Dash| {
            let (offset, along) = (hit - Vec3::from(dash.from), Vec3::from(dash.to) - Vec3::from(dash.from));
            offset.distance(along * (offset.dot(along) / along.length_squared().max(f32::MIN_POSITIVE)).clamp(0.0, 1.0))
        };
        let (dash, least) = strokes
            .dashes
            .iter()
            .map(distance)
            .enumerate()
            .filter(|entry| entry.1 <= reach)
            .min_by(|a, b| a.1.total_cmp(&b.1))?;
        let (spline, anchor, _) = strokes.segments[strokes.segments.partition_point(|segment| segment.2 <= dash)];
        Some((least, AnchorRef { shape, spline, anchor }))
    }
}

pub fn anchors_in(
    drawing: &bsurf::Drawing,
    shapes: impl IntoIterator<Item = usize>,
) -> impl Iterator<Item = (AnchorRef, bsurf::Anchor)> {
    let shapes = shapes.into_iter().filter_map(|shape| Some((shape, drawing.shape(shape).ok()?)));
    let splines = shapes.flat_map(|(shape, own)| {
        own.splines.iter().enumerate().map(move |(spline, own)| (bsurf::SplineRef { shape, spline }, own))
    });
    splines.flat_map(|(at, spline)| {
        spline.anchors.iter().enumerate().map(move |(index, &anchor)| (at.anchor(index), anchor))
    })
}

/// Whether a point of the surface is in a triangle of it.
fn holds(corners: &[[f32; 3]; 3], point: Vec3) -> bool {
    let [a, b, c] = corners.map(|corner| Vec3::from(corner) - point);
    if a.min(b).min(c).max_element() > 1e-6 || a.max(b).max(c).min_element() < -1e-6 {
        return false;
    }
    let Some(normal) = (b - a).cross(c - a).try_normalize() else { return false };
    a.dot(normal).abs() < 1e-4 && [(a, b), (b, c), (c, a)].iter().all(|(p, q)| p.cross(*q).dot(normal) >= 0.0)
}
