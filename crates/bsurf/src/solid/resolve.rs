//! A relief that would cut through itself or the body, made as solids that are united and subtracted.

use std::f64::consts::PI;

use glam::DVec3;

use super::boolean::{LID, Solid, Workshop, closed_body};
use super::crossing::Tree;
use super::emboss::Emboss;
use super::lift::{Lift, OVERSHOOT, TOLERANCE};
use super::tagged::{BODY, Tagged, bounds};
use crate::Surface;

/// The body, and the solid of each tag.
pub(super) type Made = (Tagged, Vec<(u32, Tagged)>);

/// One way to make the solids. Rounding can leave any of them with a crossing, but hardly all.
#[derive(Clone, Copy)]
struct Attempt {
    /// The angle at which prisms come apart.
    split: f64,
    /// As a multiple of the least.
    overshoot: f64,
    /// Whether what a fold turns inside out is part of a prism.
    keeps_folds: bool,
}

const ATTEMPTS: [Attempt; 6] = [
    Attempt { split: 0.2 * PI, overshoot: 1.0, keeps_folds: false },
    Attempt { split: 0.05 * PI, overshoot: 1.7, keeps_folds: false },
    Attempt { split: 0.12 * PI, overshoot: 2.9, keeps_folds: true },
    Attempt { split: 0.01 * PI, overshoot: 4.3, keeps_folds: false },
    Attempt { split: 0.3 * PI, overshoot: 6.1, keeps_folds: true },
    Attempt { split: 0.03 * PI, overshoot: 9.7, keeps_folds: true },
];

/// Past this many prisms, an angle splits a scan at its noise and not at its features.
const MOST_PRISMS: usize = 3000;

/// What is made, and whether it is sound. `None` if the mesh cannot be closed round the relief.
pub(super) fn resolve(lift: &Lift, parts: &Lift, tags: std::ops::Range<u32>, options: &Emboss) -> Option<(Made, bool)> {
    let [raised, sunk] = [1.0, -1.0].map(|sign| lift.only(|own| own.height * sign > 0.0));
    let overshoot = OVERSHOOT * lift.surface.size();
    let prisms: Vec<Tagged> = raised.iter().chain(&sunk).map(|own| own.prism(overshoot)).collect();
    let mut shop = Workshop::new(lift.surface);
    let whole = shop.solid(&closed_body(lift.surface, &prisms)?)?;
    let mut maker = Maker { shop, options, attempt: ATTEMPTS[0] };
    let mut first = None;
    for attempt in ATTEMPTS {
        maker.attempt = attempt;
        let Some(made) = maker.make(&whole, [raised.as_ref(), sunk.as_ref()], parts, tags.clone()) else { continue };
        if is_sound(&made.0, lift.surface) && made.1.iter().all(|(_, part)| is_sound(part, lift.surface)) {
            return Some((made, true));
        }
        first = first.or(Some(made));
    }
    first.map(|made| (made, false))
}

/// A thickened piece that would cut through itself, and whether it is sound.
pub(super) fn resolve_shell(lift: &Lift) -> Option<(Tagged, bool)> {
    let mut maker = Maker { shop: Workshop::new(lift.surface), options: &Emboss::default(), attempt: ATTEMPTS[0] };
    let mut shells = ATTEMPTS.into_iter().filter_map(|attempt| {
        maker.attempt = attempt;
        let solid = maker.tool(lift)?;
        let shell = maker.tidied(&solid, lift.surface, false);
        Some((is_sound(&shell, lift.surface), shell))
    });
    let first = shells.next()?;
    let (is_sound, shell) = if first.0 { first } else { shells.find(|&(is_sound, _)| is_sound).unwrap_or(first) };
    Some((shell, is_sound))
}

struct Maker<'a> {
    shop: Workshop,
    options: &'a Emboss,
    attempt: Attempt,
}

impl Maker<'_> {
    /// All that a lift sweeps, whose heights have one sign.
    fn tool(&mut self, lift: &Lift) -> Option<Solid> {
        let size = lift.surface.size();
        let is_tangled = |own: &Lift, prism: &Tagged| {
            own.folds(TOLERANCE * size)
                || Tree::new((0..prism.tags.len()).map(|index| prism.mesh.corners(index)))
                    .crosses_itself(0.1 * TOLERANCE * size)
        };
        let mut split = lift.split(self.attempt.split);
        if self.options.through {
            split.reach_through();
        }
        let mut components = split.components();
        if self.options.smooth_top || components.len() > MOST_PRISMS {
            components = lift.components();
        }
        let mut solids = Vec::new();
        for (index, own) in components.iter().enumerate() {
            // No two have the same overshoot, so none of their faces coincide.
            let overshoot =
                self.attempt.overshoot * OVERSHOOT * size * (1.0 + (index as f64 * 0.618_034).fract() / 2.0);
            let prism = own.prism(overshoot);
            let solid = self.shop.solid(&prism)?;
            solids.push(if is_tangled(own, &prism) {
                solid.untangled(self.attempt.keeps_folds || self.options.through)?
            } else {
                solid
            });
        }
        Solid::union_of(solids)
    }

    fn tidied(&self, solid: &Solid, surface: &Surface, is_body: bool) -> Tagged {
        let mut tagged = self.shop.mesh(solid);
        tagged.drop_debris((50.0 * OVERSHOOT * surface.size()).powi(3), is_body);
        tagged.retain(|_, tag| tag != LID);
        tagged.tidy(TOLERANCE * surface.size());
        tagged.finished(0, surface.size())
    }

    fn make(
        &mut self,
        whole: &Solid,
        [raised, sunk]: [Option<&Lift>; 2],
        parts: &Lift,
        tags: std::ops::Range<u32>,
    ) -> Option<Made> {
        let mut body: Option<Solid> = None;
        if let Some(lift) = sunk {
            body = Some(whole.difference(&self.tool(lift)?)?);
        }
        if let Some(lift) = raised.filter(|_| !self.options.parts) {
            body = Some(body.as_ref().unwrap_or(whole).union(&self.tool(lift)?)?);
        }
        let mut solids = Vec::new();
        let mut earlier: Vec<Solid> = Vec::new();
        for (tag, sign) in tags.flat_map(|tag| [(tag, 1.0), (tag, -1.0)]) {
            let Some(lift) = parts.only(|own| own.tag == tag && own.height * sign > 0.0) else { continue };
            let tool = self.tool(&lift)?;
            let fitted = if sign > 0.0 { tool.difference(whole)? } else { tool.intersection(whole)? };
            let own = earlier.iter().try_fold(fitted, |left, other| left.difference(other))?;
            solids.push((tag, self.tidied(&own, parts.surface, false)));
            earlier.push(tool);
        }
        Some((self.tidied(body.as_ref().unwrap_or(whole), parts.surface, true), solids))
    }
}

/// Whether nothing by the new faces cuts through anything, once it is rounded as STL would be.
fn is_sound(solid: &Tagged, surface: &Surface) -> bool {
    let mut is_new = vec![false; solid.mesh.positions.len()];
    for (corners, _) in solid.mesh.triangles.iter().zip(&solid.tags).filter(|&(_, &tag)| tag != BODY) {
        corners.iter().for_each(|&vertex| is_new[vertex as usize] = true);
    }
    let rounded = |index: usize| solid.mesh.corners(index).map(|corner| corner.as_vec3().as_dvec3());
    let is_changed = |&index: &usize| solid.mesh.triangles[index].iter().any(|&vertex| is_new[vertex as usize]);
    let changed = || (0..solid.tags.len()).filter(is_changed).map(rounded);
    let [low, high] = bounds(changed().flatten());
    let is_near = |own: &[DVec3; 3]| {
        let [least, most] = bounds(*own);
        least.cmple(high).all() && most.cmpge(low).all()
    };
    !Tree::new(changed()).crosses((0..solid.tags.len()).map(rounded).filter(is_near), 3.0 * TOLERANCE * surface.size())
}
