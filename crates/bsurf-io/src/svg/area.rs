//! Flat areas as polygons, and their booleans.

use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;
use kurbo::{Point, Rect};

use bsurf::FillRule;

pub(super) type Ring = Vec<[f64; 2]>;

/// Rings that do not cross, with the inside on their left.
#[derive(Clone, Default)]
pub(super) struct Area {
    pub rings: Vec<Ring>,
    /// `None` if it is empty.
    pub bounds: Option<Rect>,
}

impl Area {
    fn from_rings(rings: Vec<Ring>) -> Self {
        let corners = rings.iter().flatten().map(|&[x, y]| Rect::from_points(Point::new(x, y), Point::new(x, y)));
        Self { bounds: corners.reduce(|a, b| a.union(b)), rings }
    }

    fn overlay(first: &[Ring], second: &[Ring], operation: OverlayRule, rule: FillRule) -> Self {
        use i_overlay::core::fill_rule::FillRule::{EvenOdd, NonZero};
        let rule = if rule == FillRule::EvenOdd { EvenOdd } else { NonZero };
        let shapes = first.overlay_as::<i64>(&second.to_vec(), operation, rule);
        Self::from_rings(shapes.into_iter().flatten().collect())
    }

    /// What a rule fills of any loops.
    pub fn filled(loops: &[Ring], rule: FillRule) -> Self {
        Self::overlay(loops, &[], OverlayRule::Subject, rule)
    }

    pub fn rectangle(Rect { x0, y0, x1, y1 }: Rect) -> Self {
        Self::filled(&[vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]]], FillRule::NonZero)
    }

    pub fn union<'a>(areas: impl IntoIterator<Item = &'a Self>) -> Self {
        let rings: Vec<Ring> = areas.into_iter().flat_map(|area| area.rings.iter().cloned()).collect();
        Self::filled(&rings, FillRule::NonZero)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        if !self.is_near(other) {
            return Self::default();
        }
        Self::overlay(&self.rings, &other.rings, OverlayRule::Intersect, FillRule::NonZero)
    }

    pub fn difference(&self, other: &Self) -> Self {
        Self::overlay(&self.rings, &other.rings, OverlayRule::Difference, FillRule::NonZero)
    }

    /// Whether their boxes overlap.
    pub fn is_near(&self, other: &Self) -> bool {
        self.bounds.zip(other.bounds).is_some_and(|(own, other)| own.overlaps(other))
    }

    /// Whether it is one upright rectangle that holds this one.
    pub fn is_box_round(&self, inner: Rect) -> bool {
        let is_box = |own: Rect| self.rings[0].len() == 4 && self.size() >= own.area() * (1.0 - 1e-9);
        self.bounds.is_some_and(|own| own.contains_rect(inner) && is_box(own))
    }

    pub fn size(&self) -> f64 {
        let of_ring = |ring: &Ring| {
            let from_first = |corner: [f64; 2]| glam::DVec2::from(corner) - glam::DVec2::from(ring[0]);
            ring.windows(2).map(|side| from_first(side[0]).perp_dot(from_first(side[1]))).sum::<f64>() / 2.0
        };
        self.rings.iter().map(of_ring).sum()
    }
}
