//! Edits of art that a hole clips. They are made to its flat source, so that the hole never becomes its outline.

use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::source::Source;
use super::{AnchorRef, Drawing, Shape, SplineRef};
use crate::curve::flat;
use crate::placement::{Layout, polygon};
use crate::{Anchor, Result, Spline, Surface, SurfacePoint};

/// An anchor that was laid is this near to its flat outline, as a share of the art's size.
const ON_OUTLINE: f64 = 2e-3;
/// Flat places that are this near, as a share of the art's size, are one anchor.
const SAME_PLACE: f64 = 2e-4;
/// The nearest point of a cubic is first looked for at this many steps.
const SAMPLES: u32 = 32;

impl Drawing {
    /// Runs an edit of the anchors of one spline, which may delete the one that is `removed`.
    pub(super) fn with_source<T>(
        &mut self,
        surface: &Surface,
        at: SplineRef,
        removed: Option<usize>,
        edit: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut edited = self.clone();
        let outcome = edit(&mut edited)?;
        if let Some(source) = self.source_after(surface, &edited, at, removed) {
            let shape = edited.shape_mut(at.shape)?;
            shape.lettering = None;
            shape.attach(source);
        }
        *self = edited;
        Ok(outcome)
    }

    fn source_after(&self, surface: &Surface, edited: &Self, at: SplineRef, removed: Option<usize>) -> Option<Source> {
        let [before, after] = [self.shape(at.shape).ok()?, edited.shape(at.shape).ok()?];
        let source = before.clipped_source(surface)?;
        if before.id() != after.id() || before.splines.len() != after.splines.len() {
            return None;
        }
        let [old, new] = [before, after].map(|shape| &shape.splines[at.spline]);
        // An anchor that is inserted leaves the outline as it is.
        if new.anchors.len() > old.anchors.len() {
            return Some(source.clone());
        }
        let mut successors: Vec<Option<Anchor>> = new.anchors.iter().copied().map(Some).collect();
        removed.into_iter().for_each(|index| successors.insert(index, None));
        let changes: Vec<_> =
            successors.into_iter().enumerate().filter(|&(at, own)| own != Some(old.anchors[at])).collect();
        source.with_changes(surface, old, &changes)
    }

    /// The offset of the source of a shape that is clipped, made on a plane. `None` for any other shape.
    pub(super) fn offset_source(&self, surface: &Surface, index: usize, distance: f64) -> Option<Source> {
        let shape = self.shape(index).ok()?;
        let source = shape.clipped_source(surface)?;
        let layout = &*source.layout;
        let to_plane = DVec2::new(if layout.mirrored { -layout.scale } else { layout.scale }, layout.scale);
        let half = 2.0 * (layout.size() + distance.abs());
        let corners = [[-half, -half, 0.0], [half, -half, 0.0], [half, half, 0.0], [-half, half, 0.0]];
        let plane = Surface::new(corners.to_vec(), vec![[0, 1, 2], [0, 2, 3]]).ok()?;

        let on_plane = |place: DVec2| plane.nearest(((place - layout.pivot) * to_plane).extend(0.0));
        let mut whole = shape.with_splines(source.splines.iter().map(|own| own.mapped(on_plane)).collect(), 1.0);
        whole.symmetry = None;
        let offset = self.with_shapes(vec![Arc::new(whole)]).offset_shapes(&plane, &[0], distance).ok()?.pop()?;
        let in_art = |point: SurfacePoint| plane.position(point).truncate() / to_plane + layout.pivot;
        let splines: Arc<[_]> = offset.splines.iter().map(|own| own.mapped(in_art)).collect();
        let grown = holding(layout, splines.iter().flat_map(Spline::extremes));
        (!splines.is_empty()).then(|| Source::new(splines, Arc::new(grown)))
    }
}

impl Shape {
    fn clipped_source(&self, surface: &Surface) -> Option<&Source> {
        self.source().filter(|source| source.is_clipped(surface))
    }

    /// Without the rims of the holes that it was clipped at. Laying it again finds those anew.
    pub(super) fn without_rims(&self, surface: &Surface) -> Self {
        let is_rim = |spline: &Spline| spline.closed && spline.anchors.iter().all(|anchor| anchor.bare);
        let extent = |splines: &mut dyn Iterator<Item = &Spline>| {
            let positions = splines.flat_map(|own| &own.anchors).map(|anchor| surface.position(anchor.point));
            crate::mesh::boxes::diagonal(crate::mesh::boxes::bounds(positions))
        };
        let mut bare = self.clone();
        if !self.splines.iter().all(is_rim) {
            // The rim of the face itself is larger than all that is drawn on that face, and must stay.
            let drawn = extent(&mut self.splines.iter().filter(|own| !is_rim(own)));
            bare.splines.retain(|own| !is_rim(own) || extent(&mut [own].into_iter()) >= drawn);
        }
        bare
    }
}

/// A layout whose box has these places too.
fn holding(layout: &Layout, places: impl Iterator<Item = DVec2>) -> Layout {
    let bounds = polygon::bounds(places.chain(layout.bounds));
    let is_as_wide = (bounds[0].x, bounds[1].x) == (layout.bounds[0].x, layout.bounds[1].x);
    Layout { bounds, fills_guide: layout.fills_guide && is_as_wide, ..layout.clone() }
}

impl Source {
    /// After some anchors of a spline that it gave were replaced or removed. `None` if one of them is only a rim's.
    fn with_changes(&self, surface: &Surface, laid: &Spline, changes: &[(usize, Option<Anchor>)]) -> Option<Self> {
        let count = laid.anchors.len();
        let previous = |index: usize| (laid.closed || index > 0).then(|| (index + count - 1) % count);
        let next = |index: usize| (laid.closed || index + 1 < count).then(|| laid.next(index));
        let place = |index: usize| self.place(surface, laid.anchors[index].point);
        let mut outline = Outline { splines: self.splines.to_vec(), size: self.layout.size() / self.layout.scale };
        // Handles only mean the same on segments that end at the same places.
        for neighbour in changes.iter().flat_map(|&(index, _)| [previous(index), Some(index), next(index)]).flatten() {
            outline.anchor_at(place(neighbour)?);
        }
        let mut found = Vec::new();
        for &(index, _) in changes {
            found.push(outline.anchor_at(place(index)?)?);
        }
        for (&(index, successor), at) in changes.iter().zip(&found) {
            let Some(successor) = successor else { continue };
            let pulled = self.pulled(surface, laid.anchors[index].point, successor)?;
            let own = &mut outline.splines[at.spline].anchors[at.anchor];
            let step = pulled.point - own.point;
            let shows = |segment: Option<usize>| segment.is_some_and(|segment| !laid.anchors[segment].bare);
            let before = if shows(previous(index)) { pulled.before } else { own.before + step };
            let after = if shows(next(index).and(Some(index))) { pulled.after } else { own.after + step };
            *own = Anchor::new(before, pulled.point, after, pulled.smooth);
        }
        if let Some((_, at)) = changes.iter().zip(&found).find(|((_, successor), _)| successor.is_none()) {
            outline.splines[at.spline].anchors.remove(at.anchor);
        }
        let moved = found.iter().flat_map(|at| outline.splines[at.spline].extremes());
        let layout = Arc::new(holding(&self.layout, moved));
        Some(self.with_outline(outline.splines.into(), layout))
    }

    /// An anchor in the art's units. It has come from a point of the art, maybe from far enough to need a larger chart.
    fn pulled(&self, surface: &Surface, from: SurfacePoint, anchor: Anchor) -> Option<Anchor<DVec2>> {
        self.chart(surface)?.anchor(surface, anchor).or_else(|| {
            let way: DVec3 = surface.log(from, anchor.point).ok()?;
            let (start, reach) = (self.place(surface, from)?, 1.5 * way.length() / self.layout.scale);
            let layout = holding(&self.layout, [start - reach, start + reach].into_iter());
            Self::new(self.splines.clone(), Arc::new(layout)).chart(surface)?.anchor(surface, anchor)
        })
    }
}

/// Flat splines that are being edited.
struct Outline {
    splines: Vec<Spline<DVec2>>,
    size: f64,
}

impl Outline {
    /// The anchor at a place, which is inserted if there is none yet. `None` if the outline does not pass there.
    fn anchor_at(&mut self, place: DVec2) -> Option<AnchorRef> {
        let mut nearest = (ON_OUTLINE * self.size, None);
        for (number, spline) in self.splines.iter().enumerate() {
            let at = SplineRef { shape: 0, spline: number };
            if let Some(index) =
                spline.anchors.iter().position(|own| own.point.distance(place) < SAME_PLACE * self.size)
            {
                return Some(at.anchor(index));
            }
            for (index, cubic) in spline.segments().enumerate() {
                let [low, high] = polygon::bounds(cubic);
                if place.clamp(low, high).distance(place) < nearest.0 {
                    let t = nearest_parameter(cubic, place);
                    let distance = flat::point(cubic, t).distance(place);
                    nearest = if distance < nearest.0 { (distance, Some((at.anchor(index), t))) } else { nearest };
                }
            }
        }
        let (segment, t) = nearest.1?;
        let spline = &mut self.splines[segment.spline];
        let (cubic, next) = (spline.control(segment.anchor), spline.next(segment.anchor));
        let point = flat::point(cubic, t);
        if let Some(end) = [segment.anchor, next]
            .into_iter()
            .find(|&end| spline.anchors[end].point.distance(point) < SAME_PLACE * self.size)
        {
            return Some(segment.spline().anchor(end));
        }
        let mut anchor = Anchor::corner(point);
        if !flat::is_line(cubic) {
            let [left, right] = [flat::part(cubic, 0.0, t), flat::part(cubic, t, 1.0)];
            spline.anchors[segment.anchor].after = left[1];
            spline.anchors[next].before = right[2];
            anchor = Anchor::new(left[2], point, right[1], true);
        }
        spline.anchors.insert(segment.anchor + 1, anchor);
        Some(segment.spline().anchor(segment.anchor + 1))
    }
}

fn nearest_parameter(cubic: flat::Cubic, place: DVec2) -> f64 {
    let miss = |t: &f64| flat::point(cubic, *t).distance_squared(place);
    let (mut middle, mut reach) = (0.5, 0.5);
    // Each round looks closely at the best step of the one before.
    for _ in 0..5 {
        let steps = (0..=SAMPLES).map(|step| middle + reach * (2.0 * f64::from(step) / f64::from(SAMPLES) - 1.0));
        middle = steps.map(|t| t.clamp(0.0, 1.0)).min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(middle);
        reach *= 2.0 / f64::from(SAMPLES);
    }
    middle
}
