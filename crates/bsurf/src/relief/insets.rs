//! Dividing a footing so that the distance from a border is linear on each face, up to a width.
//!
//! That takes edges along the line at that width, and along the ridges of strokes that are too thin to
//! reach it. Both are kinks of the distance, so they are found where tangents meet, and the corners of
//! a square come out exact with no vertex to spare.

use glam::DVec3;
use rayon::prelude::*;

use super::border::Border;
use crate::mesh::editable::turns;
use crate::mesh::{boxes, triangle};
use crate::solid::Precision;
use crate::solid::sweep::{Footing, Plot};

/// How far the distance may be off, as a share of the width. Round a corner that is a facet every 23°.
const TOLERANCE: f64 = 0.02;
/// Each round halves what is still wrong, or ends it.
const MOST_ROUNDS: usize = 24;
const MOST_STEPS: usize = 24;
/// How far from a corner or an edge its slope is looked at, as a share of the way across.
const ASIDE: f64 = 1e-4;

/// The distance at each vertex, and no more than the width.
pub(super) struct Insets {
    values: Vec<f64>,
    width: f64,
    /// Vertices from this one on were added.
    first_new: u32,
    /// The distances that have edges along them.
    lines: Vec<f64>,
}

impl Insets {
    /// Divides the faces that are in the zone.
    pub fn new(footing: &mut Footing, border: &Border, width: f64, is_in_zone: impl Fn(Plot) -> bool + Sync) -> Self {
        let gauge = Gauge { border, width, tolerance: TOLERANCE * width };
        let zone_face = |footing: &Footing, mut faces: &mut dyn Iterator<Item = u32>| {
            (&mut faces).find(|&face| is_in_zone(footing.mesh.data(face)))
        };
        let first_new = footing.mesh.positions.len() as u32;
        let at_vertex = |vertex: u32| match zone_face(footing, &mut footing.mesh.star(vertex).iter().copied()) {
            Some(face) => gauge.snapped(footing.mesh.position(vertex), footing.normal(face)),
            None => gauge.far(),
        };
        let mut values: Vec<f64> = (0..first_new).into_par_iter().map(at_vertex).collect();
        let mut unchecked_edges = 0..first_new;
        let mut unchecked_faces = 0;
        for _ in 0..MOST_ROUNDS {
            let mesh = &footing.mesh;
            let edge_split = |(a, b): (u32, u32)| {
                let normal = footing.normal(zone_face(footing, &mut mesh.beside(a, b))?);
                let position = gauge.on_edge([a, b].map(|end| (mesh.position(end), values[end as usize])), normal)?;
                Some((a, b, position, gauge.snapped(position, normal)))
            };
            let lower_ends = |high: u32| {
                mesh.neighbours(high).into_iter().filter(move |&low| low < high).map(move |low| (low, high))
            };
            let edges: Vec<_> =
                unchecked_edges.clone().into_par_iter().flat_map_iter(lower_ends).filter_map(edge_split).collect();
            let face_split = |face: u32| {
                let corners = mesh.corners(face);
                let position = gauge.in_face(
                    mesh.triangle(face),
                    corners.map(|own| values[own as usize]),
                    footing.normal(face),
                )?;
                Some((face, position, gauge.snapped(position, footing.normal(face))))
            };
            let mut faces = Vec::new();
            if edges.is_empty() {
                let is_due = |&face: &u32| {
                    is_in_zone(mesh.data(face)) && mesh.corners(face).iter().any(|&own| own >= unchecked_faces)
                };
                faces =
                    mesh.faces().filter(is_due).collect::<Vec<_>>().into_par_iter().filter_map(face_split).collect();
                unchecked_faces = values.len() as u32;
            }
            for (a, b, position, value) in edges {
                footing.mesh.split_edge(a, b, position);
                values.push(value);
            }
            for (face, position, value) in faces {
                footing.mesh.split_face(face, position);
                values.push(value);
            }
            unchecked_edges = unchecked_edges.end..values.len() as u32;
            if unchecked_edges.is_empty() {
                break;
            }
        }
        values.iter_mut().for_each(|value| *value = value.min(width));
        let insets = Self { values, width, first_new, lines: vec![width] };
        insets.simplify(footing, first_new, gauge.tolerance / 2.0);
        insets
    }

    pub fn at(&self, vertex: u32) -> f64 {
        self.values.get(vertex as usize).copied().unwrap_or(self.width)
    }

    /// Whether a face of the zone is nearer to the border than the width.
    pub fn is_within(&self, footing: &Footing, face: u32) -> bool {
        footing.mesh.corners(face).iter().any(|&vertex| self.at(vertex) < self.width)
    }

    /// Measures the vertices that others have added since.
    pub fn catch_up(&mut self, footing: &Footing, border: &Border) {
        let distance =
            |position: &DVec3| border.nearest(*position, self.width, |_| true).map_or(self.width, |own| own.distance());
        let added: Vec<f64> = footing.mesh.positions[self.values.len()..].iter().map(distance).collect();
        self.values.extend(added);
    }

    /// Adds edges along a lesser distance, in the faces that are wanted.
    pub fn add_line(&mut self, footing: &mut Footing, distance: f64, is_wanted: impl Fn(Plot) -> bool) {
        let tolerance = TOLERANCE * distance;
        self.values
            .iter_mut()
            .filter(|value| (**value - distance).abs() < tolerance)
            .for_each(|value| *value = distance);
        let mesh = &mut footing.mesh;
        let edges = mesh.faces().filter(|&face| is_wanted(mesh.data(face))).flat_map(|face| turns(mesh.corners(face)));
        let rising = edges.map(|[a, b, _]| if self.at(a) < self.at(b) { [a, b] } else { [b, a] });
        let mut crossing: Vec<[u32; 2]> =
            rising.filter(|&[a, b]| self.at(a) < distance && distance < self.at(b)).collect();
        crossing.sort_unstable();
        crossing.dedup();
        for [low, high] in crossing {
            let share = (distance - self.at(low)) / (self.at(high) - self.at(low));
            mesh.split_edge(low, high, mesh.position(low).lerp(mesh.position(high), share));
            self.values.push(distance);
        }
        self.lines.push(distance);
        let added = (self.first_new..self.values.len() as u32).find(|&vertex| self.at(vertex) == distance);
        self.simplify(footing, added.unwrap_or(u32::MAX), tolerance / 2.0);
    }

    /// Removes those vertices from `first` on that neither the surface nor the distance needs.
    fn simplify(&self, footing: &mut Footing, first: u32, tolerance: f64) {
        let flatness = Precision::of(footing.surface).sliver / 4.0;
        footing.mesh.dissolve(first..self.values.len() as u32, |mesh, gone, kept| {
            let is_true = |(_, corners): (u32, [u32; 3])| {
                let values = DVec3::from(corners.map(|vertex| self.at(vertex)));
                let weights = triangle::weights(corners.map(|vertex| mesh.position(vertex)), mesh.position(gone));
                (weights.dot(values) - self.at(gone)).abs() <= tolerance
                    && !self.lines.iter().any(|&line| values.min_element() < line && line < values.max_element())
            };
            mesh.after_collapse(gone, kept).all(is_true)
                && mesh.keeps_shape(gone, kept, flatness)
                && mesh.keeps_lines(gone, kept, flatness, |a, b| a != b)
        });
    }
}

/// Finds where an edge or a face must be split.
struct Gauge<'a> {
    border: &'a Border,
    width: f64,
    tolerance: f64,
}

/// The distance at a share of the way along an edge.
#[derive(Clone, Copy)]
struct Sample {
    along: f64,
    value: f64,
    slope: f64,
}

impl Gauge<'_> {
    /// Greater distances are not told apart.
    fn far(&self) -> f64 {
        2.0 * self.width
    }

    /// The distance and its gradient. The back of a thin wall is near too, and has no say.
    fn measure(&self, position: DVec3, normal: DVec3) -> (f64, DVec3) {
        let found = self.border.nearest(position, self.far(), |found| found.side.normal.dot(normal) > -0.5);
        found.map_or((self.far(), DVec3::ZERO), |found| (found.distance(), found.offset.normalize_or_zero()))
    }

    fn snapped(&self, position: DVec3, normal: DVec3) -> f64 {
        match self.measure(position, normal).0 {
            value if (value - self.width).abs() < self.tolerance / 2.0 => self.width,
            value if value < 1e-6 * self.width => 0.0,
            value => value,
        }
    }

    /// Each end is a position and its distance.
    fn on_edge(&self, mut ends: [(DVec3, f64); 2], normal: DVec3) -> Option<DVec3> {
        ends.sort_by(|a, b| a.1.total_cmp(&b.1));
        let [(start, low), (end, high)] = ends;
        let sample = |along: f64| {
            let (value, gradient) = self.measure(start.lerp(end, along), normal);
            Sample { along, value, slope: gradient.dot(end - start) }
        };
        let error = |own: &Sample| {
            let [low, high, value] = [low, high, own.value].map(|value| value.min(self.width));
            (value - (low + (high - low) * own.along)).abs()
        };
        let along = if low < self.width && high > self.width {
            self.at_width(sample(ASIDE), 1.0, sample)
        } else if start.distance(end) < 2.0 * self.tolerance {
            return None;
        } else if low >= self.width {
            self.nearest_to_border([start, end]).map(sample).filter(|own| error(own) > self.tolerance)?.along
        } else {
            let first = sample(ASIDE);
            let (top, rises) = self.highest(first, sample(1.0 - ASIDE), sample);
            match top {
                top if top.value > self.width + self.tolerance && rises => self.at_width(first, top.along, sample),
                top if error(&top) > self.tolerance => top.along,
                _ => return None,
            }
        };
        Some(start.lerp(end, along))
    }

    /// Where the distance is the width, between a sample below it and a place above.
    fn at_width(&self, mut known: Sample, above: f64, sample: impl Fn(f64) -> Sample) -> f64 {
        let mut bracket = [0.0, above];
        for _ in 0..MOST_STEPS {
            let step = known.along + (self.width - known.value) / known.slope;
            known = sample(if bracket[0] < step && step < bracket[1] { step } else { bracket[0].midpoint(bracket[1]) });
            if (known.value - self.width).abs() < 0.01 * self.tolerance {
                break;
            }
            bracket[usize::from(known.value > self.width)] = known.along;
        }
        known.along
    }

    /// Where the distance is furthest from the chord between two samples, and whether it rises above that.
    fn highest(&self, mut left: Sample, mut right: Sample, sample: impl Fn(f64) -> Sample) -> (Sample, bool) {
        let chord = (right.value - left.value) / (right.along - left.along);
        let rises = left.slope > chord || right.slope < chord;
        let mut found = left;
        for _ in 0..MOST_STEPS {
            let span = right.along - left.along;
            let meeting = (right.value - left.value - right.slope * span) / (left.slope - right.slope);
            let reach = if 0.0 < meeting && meeting < span { meeting } else { span / 2.0 };
            found = sample(left.along + reach);
            let is_kink = (left.value + left.slope * reach - found.value).abs() < 0.05 * self.tolerance;
            if (is_kink && (reach == meeting || left.slope - right.slope < self.tolerance))
                || found.value > self.width + self.tolerance
                || !rises
            {
                break;
            }
            *(if found.slope > chord { &mut left } else { &mut right }) = found;
        }
        (found, rises)
    }

    /// The share of the way along an edge at which a corner of the border is nearest, if that is within the width.
    fn nearest_to_border(&self, ends: [DVec3; 2]) -> Option<f64> {
        let (mut best, mut least) = (None, self.width - self.tolerance);
        let way = ends[1] - ends[0];
        let is_near = |own| boxes::is_on_ray(boxes::grown(own, self.width), ends[0], way, 1.0);
        self.border.tree.search(is_near, |index| {
            for corner in self.border.sides[index].ends {
                let foot = triangle::nearest_on_segment(ends, corner);
                if foot.distance(corner) < least {
                    (best, least) = (Some(foot.distance(ends[0]) / way.length()), foot.distance(corner));
                }
            }
        });
        best
    }

    /// The peak inside a face whose edges are right: where the slopes that rise from its three edges meet.
    fn in_face(&self, corners: [DVec3; 3], values: [f64; 3], normal: DVec3) -> Option<DVec3> {
        let values = DVec3::from(values).min(DVec3::splat(self.width));
        if values.min_element() == self.width || triangle::altitude(corners) < 2.0 * self.tolerance {
            return None;
        }
        let [first, second, third] = DVec3::AXES.map(|apex| {
            let position = triangle::blend(corners, (DVec3::ONE - apex).lerp(2.0 * apex, ASIDE) / 2.0);
            let (value, gradient) = self.measure(position, normal);
            let is_level = value > self.width - self.tolerance;
            DVec3::from(corners.map(|own| if is_level { self.width } else { value + gradient.dot(own - position) }))
        });
        let meeting = (first - second).cross(first - third);
        let weights =
            Some(meeting / meeting.element_sum()).filter(|own| own.is_finite() && own.min_element() > ASIDE)?;
        let peak = triangle::blend(corners, weights);
        let excess = self.measure(peak, normal).0.min(self.width) - weights.dot(values);
        (excess > self.tolerance).then_some(peak)
    }
}
