//! The selection's place, size and angle as numbers.

use bsurf::{Art, DVec2, DVec3, Place, Shape, Style, Transform};
use egui::Vec2;
use glam::DQuat;

use crate::centre::Centre;
use crate::session::Session;

#[derive(Clone, Copy)]
pub struct Measures {
    pub centre: Centre,
    /// The direction of its top.
    pub up: DVec3,
    /// The middle of its box, from the centre, to its right and its top.
    pub offset: DVec2,
    pub size: DVec2,
    /// Anticlockwise from the upright.
    pub degrees: f64,
}

/// Anticlockwise about `normal`.
pub fn angle_between(from: DVec3, to: DVec3, normal: DVec3) -> f64 {
    from.cross(to).dot(normal).atan2(from.dot(to))
}

impl Session {
    pub fn measures(&self) -> Option<Measures> {
        let centre = self.centre_of_selection()?;
        let [right, up] = self.upright_axes(centre.normal);
        if self.drawing().placed_centre(&self.selection()).is_some() {
            return self.measures_of_art(centre, up);
        }
        let flat = |position: DVec3| {
            let offset = position - centre.position;
            DVec3::new(offset.dot(right), offset.dot(up), 0.0)
        };
        let [low, high] = bsurf_io::display::bounds(self.own_outline_of(self.selection()).map(flat));
        let offset = low.midpoint(high).truncate();
        low.is_finite().then_some(Measures { centre, up, offset, size: (high - low).truncate(), degrees: 0.0 })
    }

    /// From its flat source, so that they are along the surface.
    fn measures_of_art(&self, centre: Centre, upright: DVec3) -> Option<Measures> {
        let sources: Vec<_> =
            self.shapes.iter().filter_map(|&shape| self.drawing().shape(shape).ok()?.source()).collect();
        let mut art = Art::default();
        art.add_shape(Shape::new("", Style::default(), sources.iter().flat_map(|own| own.splines.iter().cloned())));
        let [low, high] = art.bounds()?;
        let layout = &sources.first()?.layout;
        let up = DQuat::from_axis_angle(centre.normal, layout.angle) * layout.up;
        let angle = if layout.guide.is_some() { layout.angle } else { angle_between(upright, up, centre.normal) };
        let mirror = DVec2::new(if layout.mirrored { -1.0 } else { 1.0 }, 1.0);
        let offset = (low.midpoint(high) - layout.pivot) * mirror * layout.scale;
        Some(Measures { centre, up, offset, size: (high - low) * layout.scale, degrees: angle.to_degrees() })
    }

    /// The step on a face for an arrow key: a round length, along the upright axis that is most like the arrow.
    pub fn step_for(&self, arrow: Vec2, normal: DVec3) -> DVec3 {
        let axes = self.camera.axes();
        let wanted = axes.x_axis * f64::from(arrow.x) - axes.y_axis * f64::from(arrow.y);
        let [right, up] = self.upright_axes(normal);
        let way = [right, -right, up, -up].into_iter().max_by(|a, b| a.dot(wanted).total_cmp(&b.dot(wanted)));
        way.unwrap_or(up) * self.units().round_number(self.camera.scale) * f64::from(arrow.length())
    }

    /// Moves the selected anchors, or else the selected shapes.
    pub fn nudge(&mut self, arrow: Vec2) {
        if let Some(&leader) = self.anchors.first() {
            let Ok(anchor) = self.drawing().anchor(leader) else { return };
            let step = self.step_for(arrow, self.surface().normal(anchor.point));
            let all = self.anchors.clone();
            self.edit_later(move |surface, drawing| {
                crate::tools::move_anchors(surface, drawing, leader, &all, surface.exp(anchor.point, step)?)
            });
        } else if let Some(centre) = self.centre_of_selection() {
            let target = centre.position + self.step_for(arrow, centre.normal);
            self.transform(&centre, Transform::default().moved_over(Place::Position(target)));
        }
    }
}
