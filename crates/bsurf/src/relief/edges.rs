//! Bevels, rounds and drafts, and the clearance round inlays: heights that follow the distance from the outline.

use rustc_hash::FxHashSet;

use super::border::Border;
use super::insets::Insets;
use super::levels::{Level, Levels};
use super::role::Edge;
use crate::mesh::boxes::{self, BoxTree};
use crate::mesh::editable::turns;
use crate::region::{NO_TRIANGLE, Regions};
use crate::solid::sweep::{Footing, Plot};

/// The corners of a round, at every 15°, and of a bevel: how far in each is and how much is cut off
/// there, as shares of the size. The round's facets lie within 0.9% of the radius of its arc.
const ROUND: [(f64, f64); 7] = [
    (0.0, 1.0),
    (0.034_074, 0.741_181),
    (0.133_975, 0.5),
    (0.292_893, 0.292_893),
    (0.5, 0.133_975),
    (0.741_181, 0.034_074),
    (1.0, 0.0),
];
const BEVEL: [(f64, f64); 2] = [(0.0, 1.0), (1.0, 0.0)];
/// The cosine of the sharpest bend that a pocket's mouth carries on over.
const SMOOTH: f64 = 0.75;

/// The cross-section of an edge.
#[derive(Clone, Copy, PartialEq)]
enum Profile {
    Square,
    Bevel(f64),
    Round(f64),
    /// The tangent of the angle.
    Draft(f64),
}

impl Profile {
    fn of(edge: Edge) -> Self {
        match edge {
            Edge::Square => Self::Square,
            Edge::Bevel(size) => Self::Bevel(size),
            Edge::Round(size) => Self::Round(size),
            Edge::Draft(angle) => Self::Draft(angle.tan()),
        }
    }

    /// How far it reaches into a top or round a pocket's mouth, if it cuts the edge off.
    fn size(self) -> Option<f64> {
        match self {
            Self::Bevel(size) | Self::Round(size) => Some(size),
            Self::Square | Self::Draft(_) => None,
        }
    }

    fn corners(self) -> impl Iterator<Item = (f64, f64)> + Clone {
        (if matches!(self, Self::Round(_)) { &ROUND[..] } else { &BEVEL }).iter().copied()
    }

    /// How much it cuts off a wall of this height, at a distance from it.
    fn cut(self, height: f64, inset: f64) -> f64 {
        let Some(size) = self.size() else { return 0.0 };
        let mut facets = self.corners().zip(self.corners().skip(1));
        facets.find(|(_, (end, _))| inset < end * size).map_or(0.0, |((start, high), (end, low))| {
            (high + (low - high) * (inset / size - start) / (end - start)) * size.min(height)
        })
    }

    fn divide(
        self,
        footing: &mut Footing,
        border: &Border,
        size: f64,
        is_in_zone: impl Fn(Plot) -> bool + Sync,
    ) -> Insets {
        let mut insets = Insets::new(footing, border, size, &is_in_zone);
        for (share, _) in self.corners().filter(|&(share, _)| 0.0 < share && share < 1.0) {
            insets.add_line(footing, share * size, &is_in_zone);
        }
        insets
    }
}

/// The bare triangles of the regions that the mouths of pockets may reach.
pub(super) fn round_pockets(regions: &Regions, levels: &Levels, covered: &[usize]) -> Vec<usize> {
    let neighbours = |triangle: usize| {
        let across = regions.embedding.across[triangle].into_iter().enumerate();
        across.filter(|&(_, other)| other != NO_TRIANGLE).map(|(slot, other)| (slot, other as usize))
    };
    let mouth_size = |triangle: usize| {
        let level = Some(levels.get(levels.at(regions, triangle)?)).filter(|level| level.height < 0.0)?;
        Profile::of(levels.treatments[level.treatment as usize].edge).size()
    };
    let (mut pending, mut sides) = (Vec::new(), Vec::new());
    for (triangle, size) in covered.iter().filter_map(|&triangle| Some((triangle, mouth_size(triangle)?))) {
        for (slot, other) in neighbours(triangle).filter(|&(_, other)| levels.at(regions, other).is_none()) {
            let ends = [1, 2].map(|step| regions.mesh().corners(triangle)[(slot + step) % 3]);
            sides.push(boxes::grown(boxes::bounds(ends), 1.5 * size));
            pending.push(other);
        }
    }
    if pending.is_empty() {
        return Vec::new();
    }
    let (near, mut seen) = (BoxTree::new(sides), FxHashSet::default());
    let mut found = Vec::new();
    while let Some(triangle) = pending.pop() {
        if seen.insert(triangle) && near.has_any(|own| boxes::may_hold(own, regions.mesh().corners(triangle))) {
            found.push(triangle);
            pending.extend(neighbours(triangle).map(|(_, other)| other));
        }
    }
    found
}

/// A footing's shaped edges, for each treatment. Steps between the levels of one treatment stay square.
#[derive(Default)]
pub(super) struct Edges(Vec<Shaping>);

struct Shaping {
    profile: Profile,
    /// From the outline into what is raised, and with a draft into pockets too.
    inner: Option<Measured>,
    /// From pockets into the bare surface, and the depth of the shallowest pocket.
    mouths: Option<(Measured, f64)>,
}

struct Measured {
    insets: Insets,
    border: Border,
}

impl Edges {
    /// Divides the footing for each profile, gives the mouths of pockets levels of their own, and opens its pinches.
    pub fn shape(footing: &mut Footing, levels: &mut Levels) -> Self {
        let profiles: Vec<Profile> = levels.treatments.iter().map(|own| Profile::of(own.edge)).collect();
        let with_mouths = |(treatment, profile)| Shaping {
            profile,
            inner: None,
            mouths: open_mouths(footing, levels, treatment, profile),
        };
        let mut all: Vec<Shaping> = (0..).zip(profiles).map(with_mouths).collect();
        footing.open_pinches();
        for (treatment, shaping) in (0..).zip(&mut all) {
            shaping.inner = divide_inwards(footing, levels, treatment, shaping.profile);
        }
        for Shaping { inner, mouths, .. } in &mut all {
            for Measured { insets, border } in inner.iter_mut().chain(mouths.iter_mut().map(|(own, _)| own)) {
                insets.catch_up(footing, border);
            }
        }
        Self(all)
    }

    /// What is left at a vertex of a level that would be `reach` from the surface.
    pub fn left_of(&self, level: Level, reach: f64, vertex: u32) -> f64 {
        let Some(Shaping { profile, inner, mouths }) = self.0.get(level.treatment as usize) else { return reach };
        let mouth = || mouths.as_ref().map_or(0.0, |(own, depth)| profile.cut(*depth, own.insets.at(vertex)));
        match (inner, *profile) {
            _ if level.is_mouth => mouth(),
            (Some(Measured { insets, .. }), Profile::Draft(tangent)) => {
                let missing = (level.height.abs() - insets.at(vertex) / tangent).max(0.0);
                if reach == level.height.abs() {
                    reach.min(insets.at(vertex) / tangent)
                } else {
                    (reach - missing).max(0.0)
                }
            }
            (Some(own), profile) if level.height > 0.0 => reach - profile.cut(reach, own.insets.at(vertex)),
            _ if level.height < 0.0 => reach.max(mouth()),
            _ => reach,
        }
    }
}

/// From where a treatment ends at the bare surface, at the other sign, or well above another treatment.
fn divide_inwards(footing: &mut Footing, levels: &Levels, treatment: u32, profile: Profile) -> Option<Measured> {
    let is_shaped = |plot: Plot| {
        levels.is(plot.level, |level| match profile {
            Profile::Square => false,
            Profile::Draft(_) => level.treatment == treatment,
            Profile::Bevel(_) | Profile::Round(_) => level.treatment == treatment && level.height > 0.0,
        })
    };
    if !footing.mesh.faces().any(|face| is_shaped(footing.mesh.data(face))) {
        return None;
    }
    let sign = |level: Option<u32>| levels.height(level).partial_cmp(&0.0);
    let border = Border::new(footing, |face, other| {
        let (own, beyond) = (footing.level(face), other.and_then(|other| footing.level(other)));
        let is_well_below = |other: Level| {
            other.treatment != treatment && profile.size().is_some_and(|size| other.height + size <= levels.height(own))
        };
        is_shaped(footing.mesh.data(face)) && (sign(own) != sign(beyond) || levels.is(beyond, is_well_below))
    });
    let insets = match profile {
        Profile::Draft(tangent) => divide_for_draft(footing, &border, levels, treatment, tangent),
        _ => profile.divide(footing, &border, profile.size()?, is_shaped),
    };
    Some(Measured { insets, border })
}

fn divide_for_draft(footing: &mut Footing, border: &Border, levels: &Levels, treatment: u32, tangent: f64) -> Insets {
    let is_own = |level: Level| level.treatment == treatment;
    let mut heights: Vec<f64> = levels.iter().filter(|own| is_own(own.1)).map(|own| own.1.height.abs()).collect();
    heights.sort_by(f64::total_cmp);
    heights.dedup();
    let greatest = heights.pop().unwrap_or(0.0);
    let mut insets = Insets::new(footing, border, greatest * tangent, |plot| levels.is(plot.level, is_own));
    for height in heights {
        let is_as_high = |level: Level| is_own(level) && level.height.abs() == height;
        insets.add_line(footing, height * tangent, |plot| levels.is(plot.level, is_as_high));
    }
    insets
}

/// Sinks a band round a treatment's pockets, in the colour that lies along it. `None` if there are none.
fn open_mouths(
    footing: &mut Footing,
    levels: &mut Levels,
    treatment: u32,
    profile: Profile,
) -> Option<(Measured, f64)> {
    let size = profile.size()?;
    let is_pocket = |level: Level| level.treatment == treatment && level.height < 0.0;
    let is_smooth = |footing: &Footing, face: u32, other: u32| footing.normal(face).dot(footing.normal(other)) > SMOOTH;
    let is_at_mouth = |footing: &Footing, face: u32, other: u32| {
        levels.is(footing.level(face), is_pocket) && footing.level(other).is_none() && is_smooth(footing, face, other)
    };
    let border = Border::new(footing, |face, other| other.is_some_and(|other| is_at_mouth(footing, face, other)));
    let height = border.sides.iter().map(|side| levels.height(side.own)).max_by(f64::total_cmp)?;

    let neighbours = |face: u32| {
        turns(footing.mesh.corners(face)).into_iter().filter_map(|[from, to, _]| footing.right_of(from, to))
    };
    let is_near =
        |face: u32| border.tree.has_any(|own| boxes::may_hold(boxes::grown(own, size), footing.mesh.triangle(face)));
    let near: Vec<u32> = footing.mesh.faces().filter(|&face| footing.level(face).is_none() && is_near(face)).collect();
    let mut sheets = footing.mesh.parts(&near, |face, other| is_smooth(footing, face, other));
    sheets.retain(|sheet| sheet.iter().any(|&face| neighbours(face).any(|pocket| is_at_mouth(footing, pocket, face))));

    // No level has this number, and it marks the faces until they know theirs.
    let marked = Some(u32::MAX);
    sheets.into_iter().flatten().for_each(|face| footing.mesh.data_mut(face).level = marked);
    let insets = profile.divide(footing, &border, size, |plot| plot.level == marked);
    for face in footing.mesh.faces().filter(|&face| footing.level(face) == marked).collect::<Vec<_>>() {
        let nearest = || border.nearest(footing.mesh.centroid(face), f64::INFINITY, |_| true)?.side.own;
        let pocket = insets.is_within(footing, &border, face).then(nearest).flatten();
        footing.mesh.data_mut(face).level =
            pocket.map(|own| levels.add(Level { height, is_mouth: true, ..levels.get(own) }));
    }
    Some((Measured { insets, border }, -height))
}

/// Takes a band off every side of each inlay. Where one colour has two depths, the band round the
/// deeper gets the shallower. What is no part is left bare.
pub(super) fn narrow(footing: &mut Footing, levels: &Levels, clearance: f64) {
    for face in footing.covered() {
        footing.mesh.data_mut(face).level.take_if(|level| !levels.get(*level).is_part);
    }
    let mut sunk: Vec<(u32, Level)> = levels.iter().filter(|(_, level)| level.is_part && level.height < 0.0).collect();
    sunk.sort_by(|a, b| a.1.color.cmp(&b.1.color).then(a.1.height.total_cmp(&b.1.height)));
    let as_given = footing.clone();
    for (place, &(number, level)) in sunk.iter().enumerate() {
        let shallower = sunk.get(place + 1).filter(|(_, next)| next.color == level.color).map(|&(next, _)| next);
        let is_as_deep = |face: u32| {
            as_given
                .level(face)
                .map(|own| levels.get(own))
                .is_some_and(|own| own.color == level.color && own.height <= level.height)
        };
        let border = Border::new(&as_given, |face, other| is_as_deep(face) && !other.is_some_and(is_as_deep));
        let insets = Insets::new(footing, &border, clearance, |plot| plot.level == Some(number));
        let is_in_band = |&face: &u32| footing.level(face) == Some(number) && insets.is_within(footing, &border, face);
        for face in footing.mesh.faces().filter(is_in_band).collect::<Vec<_>>() {
            footing.mesh.data_mut(face).level = shallower;
        }
    }
}
