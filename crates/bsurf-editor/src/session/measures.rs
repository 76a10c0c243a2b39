//! Some shapes' place, size and angle as numbers.

use bsurf::{Art, DVec2, DVec3, Shape, Style};
use egui::Vec2;
use glam::DQuat;

use super::Centre;
use super::Session;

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

impl Measures {
    /// How far its box reaches from its own middle in a direction along the surface.
    pub fn half_extent(&self, way: DVec3) -> f64 {
        let right = self.up.cross(self.centre.normal);
        (self.size.x * right.dot(way).abs() + self.size.y * self.up.dot(way).abs()) / 2.0
    }

    /// From its centre to the middle of its box.
    pub fn way_to_middle(&self) -> DVec3 {
        self.up.cross(self.centre.normal) * self.offset.x + self.up * self.offset.y
    }
}

/// Anticlockwise about `normal`.
pub fn angle_between(from: DVec3, to: DVec3, normal: DVec3) -> f64 {
    from.cross(to).dot(normal).atan2(from.dot(to))
}

impl Session {
    pub fn measures(&self, shapes: &[usize]) -> Option<Measures> {
        let centre = self.centre_of(shapes)?;
        let [right, up] = self.camera.upright_axes(centre.normal);
        if self.drawing().placed_centre(shapes).is_some() {
            return self.measures_of_art(shapes, centre);
        }
        let flat = |position: DVec3| {
            let offset = position - centre.position;
            DVec3::new(offset.dot(right), offset.dot(up), 0.0)
        };
        let [low, high] = bsurf_io::display::bounds(self.own_outline_of(shapes.iter().copied()).map(flat));
        let offset = low.midpoint(high).truncate();
        low.is_finite().then_some(Measures { centre, up, offset, size: (high - low).truncate(), degrees: 0.0 })
    }

    /// Of the sources of placed shapes, in the art's own units.
    pub(super) fn flat_bounds(&self, shapes: &[usize]) -> Option<[DVec2; 2]> {
        let sources = shapes.iter().filter_map(|&shape| self.drawing().shape(shape).ok()?.source());
        let mut art = Art::default();
        art.add_shape(Shape::new("", Style::default(), sources.flat_map(|own| own.splines.iter().cloned())));
        art.bounds()
    }

    /// From its flat source, so that they are along the surface.
    fn measures_of_art(&self, shapes: &[usize], centre: Centre) -> Option<Measures> {
        let [low, high] = self.flat_bounds(shapes)?;
        let layout = &self.drawing().shape(shapes[0]).ok()?.source()?.layout;
        let upright = self.camera.top_on(centre.normal);
        let turned = DQuat::from_axis_angle(layout.facing, layout.angle) * layout.up;
        let up = DQuat::from_rotation_arc(layout.facing, centre.normal) * turned;
        let angle = if layout.guide.is_some() { layout.angle } else { angle_between(upright, up, centre.normal) };
        let mirror = DVec2::new(if layout.mirrored { -1.0 } else { 1.0 }, 1.0);
        // A part of the art has a centre of its own, and art on an arc is round its centre.
        let is_about_pivot = self.pivot_of(shapes).is_some() && layout.arc.is_none();
        let offset =
            if is_about_pivot { (low.midpoint(high) - layout.pivot) * mirror * layout.scale } else { DVec2::ZERO };
        Some(Measures { centre, up, offset, size: (high - low) * layout.scale, degrees: angle.to_degrees() })
    }

    /// The step on a face for an arrow key: a round length, along the upright axis that is most like the arrow.
    pub fn step_for(&self, arrow: Vec2, normal: DVec3) -> DVec3 {
        let axes = self.camera.axes();
        let wanted = axes.x_axis * f64::from(arrow.x) - axes.y_axis * f64::from(arrow.y);
        let [right, up] = self.camera.upright_axes(normal);
        let way = [right, -right, up, -up].into_iter().max_by(|a, b| a.dot(wanted).total_cmp(&b.dot(wanted)));
        way.unwrap_or(up) * self.units().round_number(self.camera.scale) * f64::from(arrow.length())
    }
}
