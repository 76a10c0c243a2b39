//! Which outlines enclose each patch between the curves.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::embed::{Embedding, NO_TRIANGLE, Steps};
use super::{Outline, Side, leaks, mouth};
use crate::Surface;
use crate::control::checkpoint;
use crate::mesh::triangle;

pub(super) struct Labels {
    pub patch_of: Vec<u32>,
    pub areas: Vec<f64>,
    /// For each patch, the outlines that enclose it.
    covering: Vec<Vec<usize>>,
    /// The same for triangles inside a loop that leaks, as one round a hole's mouth does, which are only part of their patch.
    round_mouths: FxHashMap<u32, Vec<usize>>,
    /// The area that each outline encloses.
    pub enclosed: Vec<f64>,
    pub unfillable: Vec<usize>,
}

/// The patches as a graph.
struct Patches {
    areas: Vec<f64>,
    /// The length of the mesh's boundary in each.
    rims: Vec<f64>,
    /// For each: a neighbour, and how the outlines' windings step up on the way there.
    borders: Vec<Vec<Border>>,
    /// By outline and patch, where a side is stated: how many more of its edges have the patch inside than outside.
    votes: FxHashMap<(u32, u32), i32>,
}

type Border = (u32, Steps);

impl Labels {
    pub fn new(surface: &Surface, embedding: &Embedding, outlines: &[Outline]) -> Self {
        let (patch_of, mut patches) = flood(embedding);
        let mut seeds = vec![Vec::new(); outlines.len()];
        let mut seen = rustc_hash::FxHashSet::default();
        for seam in &embedding.seams {
            let [left, right] = seam.sides.map(|side| patch_of[side as usize]);
            for &(outline, step) in &seam.steps {
                let Some(side) = outlines[outline as usize].inside else { continue };
                let for_left = if side == Side::Left { step } else { -step };
                *patches.votes.entry((outline, left)).or_default() += for_left;
                *patches.votes.entry((outline, right)).or_default() -= for_left;
            }
            if !seen.insert((left, right, &seam.steps)) {
                continue;
            }
            for (from, to, sign) in [(right, left, 1), (left, right, -1)] {
                patches.borders[from as usize]
                    .push((to, seam.steps.iter().map(|&(outline, step)| (outline, step * sign)).collect()));
            }
            seam.steps.iter().for_each(|step| seeds[step.0 as usize].push(left));
        }
        // Clipped art is known to end at the boundary, which fixes its winding there.
        let mut known = vec![Vec::new(); outlines.len()];
        for (triangle, steps) in &embedding.boundary_seams {
            for &(outline, _) in steps.iter().filter(|step| outlines[step.0 as usize].is_clipped) {
                let patch = patch_of[*triangle as usize];
                known[outline as usize].push((patch, rise(steps, outline)));
                seeds[outline as usize].push(patch);
            }
        }
        patches.borders.par_iter_mut().for_each(|borders| {
            borders.sort_unstable();
            borders.dedup();
        });

        let insides: Vec<Option<Vec<u32>>> = (outlines.par_iter().enumerate())
            .map(|(index, outline)| patches.inside(index as u32, outline, &seeds[index], &known[index]))
            .collect();
        let mut labels = Self {
            patch_of,
            covering: vec![Vec::new(); patches.areas.len()],
            areas: patches.areas,
            round_mouths: FxHashMap::default(),
            enclosed: vec![0.0; outlines.len()],
            unfillable: Vec::new(),
        };
        for (outline, inside) in insides.iter().enumerate() {
            for &patch in inside.iter().flatten() {
                labels.covering[patch as usize].push(outline);
                labels.enclosed[outline] += labels.areas[patch as usize];
            }
        }
        for outline in (0..outlines.len()).filter(|&outline| insides[outline].is_none()) {
            let (number, rule) = (outline as u32, outlines[outline].rule);
            match mouth::inside(surface, embedding, number, rule)
                .or_else(|| leaks::inside(&surface.mesh, embedding, number, rule))
            {
                Some(triangles) => labels.cover(embedding, outline, triangles),
                None => labels.unfillable.push(outline),
            }
        }
        labels
    }

    fn cover(&mut self, embedding: &Embedding, outline: usize, triangles: Vec<u32>) {
        for index in triangles {
            let patch = self.patch_of[index as usize] as usize;
            let covering = self.round_mouths.entry(index).or_insert_with(|| self.covering[patch].clone());
            covering.insert(covering.partition_point(|&lower| lower < outline), outline);
            self.enclosed[outline] += triangle::area(embedding.mesh.corners(index as usize));
        }
    }

    pub fn has_mouths(&self) -> bool {
        !self.round_mouths.is_empty()
    }

    pub fn covering(&self, triangle: usize) -> &[usize] {
        self.round_mouths.get(&(triangle as u32)).unwrap_or(&self.covering[self.patch_of[triangle] as usize])
    }
}

fn rise(steps: &Steps, outline: u32) -> i32 {
    steps.iter().filter(|&&(own, _)| own == outline).map(|&(_, step)| step).sum()
}

fn flood(embedding: &Embedding) -> (Vec<u32>, Patches) {
    let mut patch_of = vec![u32::MAX; embedding.across.len()];
    let (mut areas, mut rims, mut stack) = (Vec::new(), Vec::new(), Vec::new());
    for seed in 0..patch_of.len() {
        if patch_of[seed] != u32::MAX {
            continue;
        }
        let (mut area, mut rim) = (0.0, 0.0);
        patch_of[seed] = areas.len() as u32;
        stack.push(seed);
        while let Some(index) = stack.pop() {
            checkpoint();
            let corners = embedding.mesh.corners(index);
            area += triangle::area(corners);
            for slot in 0..3 {
                if embedding.across[index][slot] == NO_TRIANGLE {
                    rim += corners[(slot + 1) % 3].distance(corners[(slot + 2) % 3]);
                } else if let Some(other) =
                    embedding.within_patch(index, slot).filter(|&other| patch_of[other] == u32::MAX)
                {
                    patch_of[other] = patch_of[seed];
                    stack.push(other);
                }
            }
        }
        areas.push(area);
        rims.push(rim);
    }
    (patch_of, Patches { borders: vec![Vec::new(); areas.len()], areas, rims, votes: FxHashMap::default() })
}

impl Patches {
    /// The patches that an outline encloses, or `None` if two ways to a patch disagree about it.
    fn inside(&self, number: u32, outline: &Outline, seeds: &[u32], known: &[(u32, i32)]) -> Option<Vec<u32>> {
        let mut windings = vec![None; if seeds.is_empty() { 0 } else { self.areas.len() }];
        let mut inside = Vec::new();
        for &seed in seeds {
            if windings[seed as usize].is_some() {
                continue;
            }
            windings[seed as usize] = Some(0);
            let (mut reached, mut next) = (vec![(seed, 0)], 0);
            while let Some(&(patch, winding)) = reached.get(next) {
                for (other, steps) in &self.borders[patch as usize] {
                    let beyond = outline.rule.reduce(winding + rise(steps, number));
                    match windings[*other as usize].replace(beyond) {
                        None => reached.push((*other, beyond)),
                        Some(known) if known != beyond => return None,
                        Some(_) => {}
                    }
                }
                next += 1;
            }
            let at_boundary = known.iter().find_map(|&(patch, absolute)| {
                let &(_, winding) = reached.iter().find(|&&(own, _)| own == patch)?;
                Some(outline.rule.reduce(winding - absolute))
            });
            let is_all = seeds.iter().all(|&seed| windings[seed as usize].is_some()) && seed == seeds[0];
            let by_area =
                outline.expected_area.filter(|_| is_all).and_then(|area| self.outside_leaving(&reached, area));
            let stated = outline.inside.and_then(|_| self.outside_as_stated(number, &reached));
            let outside = at_boundary.or(stated).or(by_area).unwrap_or_else(|| self.outside(&reached));
            inside.extend(reached.into_iter().filter(|entry| entry.1 != outside).map(|entry| entry.0));
        }
        Some(inside)
    }

    /// Most of the loops decide, so that a curl which an edit left does not turn the shape inside out.
    fn outside_as_stated(&self, outline: u32, windings: &[(u32, i32)]) -> Option<i32> {
        let mut votes = BTreeMap::new();
        for &(patch, winding) in windings {
            *votes.entry(winding).or_insert(0) += self.votes.get(&(outline, patch)).unwrap_or(&0);
        }
        votes.into_iter().filter(|&(_, votes)| votes < 0).min_by_key(|&(_, votes)| votes).map(|(winding, _)| winding)
    }

    /// The winding that leaves nearest to `area` for the others.
    fn outside_leaving(&self, windings: &[(u32, i32)], area: f64) -> Option<i32> {
        let mut areas = BTreeMap::new();
        for &(patch, winding) in windings {
            *areas.entry(winding).or_insert(0.0) += self.areas[patch as usize];
        }
        let total: f64 = areas.values().sum();
        let miss = |outside: f64| (total - outside - area).abs();
        areas.into_iter().min_by(|a, b| miss(a.1).total_cmp(&miss(b.1))).map(|(winding, _)| winding)
    }

    /// The winding with the most area, where the whole rim of a flat sheet outweighs any area.
    fn outside(&self, windings: &[(u32, i32)]) -> i32 {
        let total: f64 = windings.iter().map(|entry| self.areas[entry.0 as usize]).sum();
        let mut scores = BTreeMap::new();
        for &(patch, winding) in windings {
            *scores.entry(winding).or_insert(0.0) +=
                self.areas[patch as usize] / total + self.rims[patch as usize] / (3.5 * total.sqrt());
        }
        scores.into_iter().max_by(|a, b| f64::total_cmp(&a.1, &b.1)).map_or(0, |entry| entry.0)
    }
}
