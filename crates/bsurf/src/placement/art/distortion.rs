//! How well art lies: what was stretched, and what was clipped.

use glam::{DVec2, I64Vec3, IVec2};
use rustc_hash::FxHashMap;

use crate::curve::flat;
use crate::placement::net::Net;
use crate::{Code, Spline, Warning};

/// Stretch shows from here on: over a twentieth of the outline, and at any one place.
const VISIBLE: f64 = 0.15;
const VISIBLE_AT_WORST: f64 = 0.6;
/// The share of the art whose loss shows.
const VISIBLE_LOSS: f64 = 5e-4;

/// How far placed art is from its flat source.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Distortion {
    /// The stretch that 95% of the outline stays within: 0.1 where lengths in some direction are
    /// 1.1 times too long or too short.
    pub stretch: f64,
    /// The most stretch anywhere on the outline. Infinite where the polar map tears or flips.
    pub worst_stretch: f64,
    /// The share of its ink that nothing carries.
    pub clipped: f64,
    /// How many anchors were clipped away, or control points pressed against a boundary by the polar map.
    pub stopped_points: usize,
    /// Whether the art meets itself round the part, and overlaps.
    pub overlaps: bool,
    pub(crate) overruns_guide: bool,
    pub(crate) is_pressed: bool,
    pub(crate) has_detours: bool,
}

impl Distortion {
    /// One sentence for each fault that would show.
    pub fn warnings(&self) -> Vec<String> {
        Warning::messages(&self.typed_warnings())
    }

    /// The same, with their codes.
    pub fn typed_warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        let mut warn = |code, message: &str| warnings.push(Warning::new(code, message));
        if self.worst_stretch.is_infinite() {
            warn(Code::Stretched, "the polar map tears or folds the art here; the relaxed map does not");
        } else if self.stretch > VISIBLE || self.worst_stretch > VISIBLE_AT_WORST {
            let (usual, worst) = (percent(self.stretch), percent(self.worst_stretch));
            let how = format!("it is stretched by up to {usual}, and {worst} at worst");
            warn(Code::Stretched, &format!("the surface bends too much for art this large: {how}. Make it smaller"));
        }
        if self.clipped > VISIBLE_LOSS {
            let what = format!("{} of the art lies over a hole, a pin or the surface's end", percent(self.clipped));
            warn(Code::Clipped, &format!("{what}, and was clipped. Move it, or make it smaller"));
        }
        if self.is_pressed {
            let what = format!("{} control points lie past a boundary of the mesh", self.stopped_points);
            warn(Code::Clipped, &format!("{what}, and were pressed against it. Move the art, or make it smaller"));
        }
        if self.has_detours {
            let what = "the mesh is too broken here for the art to follow, so some curves take detours";
            warn(Code::Detours, &format!("{what}. Repair the mesh, or move the art"));
        }
        if self.overlaps {
            warn(Code::OverlapsItself, "the art meets itself round the part, and overlaps. Make it smaller");
        }
        if self.overruns_guide {
            let what = "the art runs past an end of its guide, and goes straight on from there";
            warn(Code::PastGuide, &format!("{what}. Make it smaller, or the guide longer"));
        }
        warnings
    }

    /// The worse of each measure.
    pub(crate) fn with(self, other: Self) -> Self {
        Self {
            stretch: self.stretch.max(other.stretch),
            worst_stretch: self.worst_stretch.max(other.worst_stretch),
            clipped: self.clipped.max(other.clipped),
            stopped_points: self.stopped_points + other.stopped_points,
            overlaps: self.overlaps || other.overlaps,
            overruns_guide: self.overruns_guide || other.overruns_guide,
            is_pressed: self.is_pressed || other.is_pressed,
            has_detours: self.has_detours || other.has_detours,
        }
    }

    /// The stretch along splines in a net's grid. Spoilt cells count only if `keeps_all`, as else they are clipped.
    pub(crate) fn along<'a>(net: &Net, splines: impl Iterator<Item = &'a Spline<DVec2>>, keeps_all: bool) -> Self {
        let grid = &net.grid;
        let mut lengths = vec![0.0; grid.len()];
        for cubic in splines.flat_map(Spline::segments) {
            let length = flat::polygon_length(cubic);
            let count = length.ceil().max(1.0);
            for step in 0..count as u32 {
                lengths[grid.index(grid.cell_at(flat::point(cubic, (f64::from(step) + 0.5) / count)))] +=
                    length / count;
            }
        }
        let mut cells: Vec<(f64, f64)> = Vec::new();
        for cell in grid.cells().filter(|&cell| lengths[grid.index(cell)] > 0.0) {
            let own = if net.is_spoilt(cell) { f64::INFINITY } else { net.stretch(cell) };
            if own.is_finite() || keeps_all {
                cells.push((own, lengths[grid.index(cell)]));
            }
        }
        cells.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut left = 0.05 * cells.iter().map(|&(_, length)| length).sum::<f64>();
        let usual = cells.iter().find(|&&(_, length)| {
            left -= length;
            left <= 0.0
        });
        Self {
            stretch: usual.map_or(0.0, |&(own, _)| own),
            worst_stretch: cells.first().map_or(0.0, |&(own, _)| own),
            overlaps: overlaps(net),
            ..Self::default()
        }
    }
}

impl std::fmt::Display for Distortion {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [usual, worst, clipped] = [self.stretch, self.worst_stretch, self.clipped].map(percent);
        write!(formatter, "stretch {usual} ({worst} at worst), {clipped} clipped")
    }
}

fn percent(share: f64) -> String {
    match share {
        f64::INFINITY => "without bound".into(),
        0.1.. => format!("{:.0}%", 100.0 * share),
        _ => format!("{:.1}%", 100.0 * share),
    }
}

/// Whether nodes under the art that are far apart in the grid meet on the surface.
fn overlaps(net: &Net) -> bool {
    let grid = &net.grid;
    let origin = net.pose(IVec2::ZERO).position;
    let mut seen: FxHashMap<I64Vec3, IVec2> = FxHashMap::default();
    let is_inner = |&node: &IVec2| grid.share_under_art(node) > 0.0 && grid.share_under_art(node - 1) > 0.0;
    let mut meetings = 0;
    for node in grid.nodes().filter(is_inner).filter(|&node| net.pose(node).point.is_some()) {
        let pose = net.pose(node);
        let other = *seen.entry(((pose.position - origin) / grid.step).floor().as_i64vec3()).or_insert(node);
        let is_alike = net.pose(other).normal.dot(pose.normal) > 0.9;
        meetings += i32::from(is_alike && (other - node).abs().max_element() > 3);
    }
    meetings > grid.size.min_element() / 2
}
