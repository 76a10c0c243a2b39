//! A relief that would cut through itself or the body, made as solids that are united and subtracted.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use glam::DVec3;

use super::boolean::{Solid, Workshop, closed_body, open_body};
use super::crossing::Tree;
use super::emboss::Emboss;
use super::lift::{Lift, OVERSHOOT, TOLERANCE};
use super::tagged::{Tag, Tagged, bounds};
use crate::Surface;
use crate::mesh::FaceId;
use crate::region::NO_TRIANGLE;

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

/// Untangling takes exact arithmetic, which is slow. A prism with more crossings or faces is first split further.
const MOST_CROSSINGS: usize = 1000;
const MOST_TANGLED_FACES: usize = 4000;
const LEAST_SPLIT: f64 = 0.002 * PI;

/// An object of the surface that the relief may reach.
struct Body {
    object: u32,
    solid: Solid,
}

/// What is made, and whether it is sound. `None` if the mesh cannot be closed round the relief.
pub(super) fn resolve(lift: &Lift, parts: &Lift, tags: std::ops::Range<u32>, options: &Emboss) -> Option<(Made, bool)> {
    let surface = lift.surface;
    let [raised, sunk] = [1.0, -1.0].map(|sign| lift.only(|own| own.height * sign > 0.0));
    let prisms: Vec<Tagged> = raised.iter().chain(&sunk).map(|own| own.prism(OVERSHOOT * surface.size())).collect();
    let mut shop = Workshop::new(surface);
    let (bodies, mut all) = bodies(surface, &prisms, &mut shop)?;
    let mut maker = Maker { shop, options, attempt: ATTEMPTS[0] };
    let ((made, solids), is_sound) = first_sound(|attempt| {
        maker.attempt = attempt;
        let made = maker.bodies(&bodies, raised.as_ref(), sunk.as_ref(), lift)?;
        let solids = maker.parts(&bodies, parts, tags.clone())?;
        let is_sound = made.iter().chain(solids.iter().map(|(_, part)| part)).all(|own| is_sound(own, surface));
        Some(((made, solids), is_sound))
    })?;
    made.into_iter().for_each(|body| all.append(body));
    Some(((all, solids), is_sound))
}

/// The first sound result, or else the first.
fn first_sound<T>(make: impl FnMut(Attempt) -> Option<(T, bool)>) -> Option<(T, bool)> {
    let mut results = ATTEMPTS.into_iter().filter_map(make);
    match results.next()? {
        first @ (_, true) => Some(first),
        first => results.find(|&(_, is_sound)| is_sound).or(Some(first)),
    }
}

/// The objects that are near `tools`, and all the others as they are.
fn bodies(surface: &Surface, tools: &[Tagged], shop: &mut Workshop) -> Option<(Vec<Body>, Tagged)> {
    let [low, high] = bounds(tools.iter().flat_map(|tool| tool.mesh.positions.iter().copied()));
    let mut objects: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    for face in 0..surface.mesh.faces.len() {
        objects.entry(surface.numbering.object_of(FaceId(face as u32))).or_default().push(face);
    }
    let mut near = Vec::new();
    let mut others = Tagged::default();
    for (object, faces) in objects {
        let [least, most] = bounds(faces.iter().flat_map(|&face| surface.mesh.triangle(FaceId(face as u32))));
        if least.cmple(high).all() && most.cmpge(low).all() {
            near.push(Body { object, solid: shop.solid(&closed_body(surface, &faces, tools)?)? });
        } else {
            others.append(open_body(surface, &faces));
        }
    }
    Some((near, others))
}

/// A thickened piece that would cut through itself, and whether it is sound.
pub(super) fn resolve_shell(lift: &Lift) -> Option<(Tagged, bool)> {
    let mut maker = Maker { shop: Workshop::new(lift.surface), options: &Emboss::default(), attempt: ATTEMPTS[0] };
    first_sound(|attempt| {
        maker.attempt = attempt;
        let solid = maker.tool(lift)?;
        let shell = maker.tidied(&solid, lift.surface, false);
        let is_sound = is_sound(&shell, lift.surface);
        Some((shell, is_sound))
    })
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
        let first = self.split(lift, self.attempt.split, MOST_PRISMS).unwrap_or_else(|| lift.components());
        let mut pending: Vec<(Lift, f64)> = first.into_iter().rev().map(|own| (own, self.attempt.split)).collect();
        let mut solids = Vec::new();
        while let Some((own, angle)) = pending.pop() {
            // No two have the same overshoot, so none of their faces coincide.
            let scatter = (solids.len() as f64 * 0.618_034).fract();
            let prism = own.prism(self.attempt.overshoot * OVERSHOOT * size * (1.0 + scatter / 2.0));
            let faces = Tree::new((0..prism.tags.len()).map(|index| prism.mesh.corners(index)));
            let crossings = faces.crossings(0.1 * TOLERANCE * size);
            let room = MOST_PRISMS.saturating_sub(solids.len() + pending.len());
            if (crossings > MOST_CROSSINGS || (crossings > 0 && prism.tags.len() > MOST_TANGLED_FACES))
                && angle > LEAST_SPLIT
                && let Some(finer) = self.split(&own, angle / 3.0, room)
            {
                pending.extend(finer.into_iter().map(|part| (part, angle / 3.0)));
                continue;
            }
            solids.push(match crossings > 0 || own.folds(TOLERANCE * size) {
                true => self.shop.untangled(&prism, self.attempt.keeps_folds || self.options.through)?,
                false => self.shop.solid(&prism)?,
            });
        }
        Solid::union_of(solids)
    }

    /// `None` if there would be more than `most` parts, or an even top would come apart.
    fn split<'a>(&self, lift: &Lift<'a>, angle: f64, most: usize) -> Option<Vec<Lift<'a>>> {
        let mut split = (!self.options.smooth_top).then(|| lift.split(angle))?;
        if self.options.through {
            split.reach_through();
        }
        Some(split.components()).filter(|parts| parts.len() <= most)
    }

    fn tidied(&self, solid: &Solid, surface: &Surface, is_body: bool) -> Tagged {
        let mut tagged = self.shop.mesh(solid);
        tagged.drop_debris((50.0 * OVERSHOOT * surface.size()).powi(3), is_body);
        tagged.retain(|_, tag| tag.coat != Tag::LID.coat);
        tagged.tidy(TOLERANCE * surface.size());
        tagged.finished(0, surface)
    }

    /// A pocket is cut from every object that it reaches, and a relief joins the one that it stands on.
    fn bodies(
        &mut self,
        bodies: &[Body],
        raised: Option<&Lift>,
        sunk: Option<&Lift>,
        all: &Lift,
    ) -> Option<Vec<Tagged>> {
        let object_of = |triangle: usize| all.surface.numbering.object_of(all.regions.embedding.source[triangle]);
        let pockets = match sunk {
            Some(lift) => Some(self.tool(lift)?),
            None => None,
        };
        let mut made = Vec::new();
        for Body { object, solid } in bodies {
            let mut body = pockets.as_ref().map_or_else(|| Some(solid.clone()), |tool| solid.difference(tool))?;
            let own = raised.filter(|_| !self.options.parts);
            if let Some(lift) = own.and_then(|lift| lift.only(|own| object_of(own.triangle) == *object)) {
                body = body.union(&self.tool(&lift)?)?;
            }
            let mut body = self.tidied(&body, all.surface, true);
            for tag in body.tags.iter_mut().filter(|tag| tag.origin != NO_TRIANGLE) {
                if object_of(tag.origin as usize) != *object {
                    tag.origin = NO_TRIANGLE;
                }
            }
            made.push(body);
        }
        Some(made)
    }

    fn parts(&mut self, bodies: &[Body], parts: &Lift, tags: std::ops::Range<u32>) -> Option<Vec<(u32, Tagged)>> {
        if tags.is_empty() {
            return Some(Vec::new());
        }
        let whole = Solid::union_of(bodies.iter().map(|body| body.solid.clone()).collect())?;
        let mut solids = Vec::new();
        let mut earlier: Vec<Solid> = Vec::new();
        for (tag, sign) in tags.flat_map(|tag| [(tag, 1.0), (tag, -1.0)]) {
            let Some(lift) = parts.only(|own| own.tag == tag && own.height * sign > 0.0) else { continue };
            let tool = self.tool(&lift)?;
            let fitted = if sign > 0.0 { tool.difference(&whole)? } else { tool.intersection(&whole)? };
            let own = earlier.iter().try_fold(fitted, |left, other| left.difference(other))?;
            solids.push((tag, self.tidied(&own, parts.surface, false)));
            earlier.push(tool);
        }
        Some(solids)
    }
}

/// Whether nothing by the new faces cuts through anything, once it is rounded as STL would be.
fn is_sound(solid: &Tagged, surface: &Surface) -> bool {
    let mut is_new = vec![false; solid.mesh.positions.len()];
    for (corners, _) in solid.mesh.triangles.iter().zip(&solid.tags).filter(|(_, tag)| tag.is_new()) {
        corners.iter().for_each(|&vertex| is_new[vertex as usize] = true);
    }
    let origin = surface.local_origin();
    let rounded = |index: usize| solid.mesh.corners(index).map(|corner| (corner - origin).as_vec3().as_dvec3());
    let is_changed = |&index: &usize| solid.mesh.triangles[index].iter().any(|&vertex| is_new[vertex as usize]);
    let changed = || (0..solid.tags.len()).filter(is_changed).map(rounded);
    let [low, high] = bounds(changed().flatten());
    let is_near = |own: &[DVec3; 3]| {
        let [least, most] = bounds(*own);
        least.cmple(high).all() && most.cmpge(low).all()
    };
    let near = (0..solid.tags.len()).map(rounded).filter(is_near);
    !Tree::new(changed()).crosses_or_touches(near, 3.0 * TOLERANCE * surface.size())
}
