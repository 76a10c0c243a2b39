//! Which outlines enclose each patch between the curves.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::embed::{Embedding, NO_TRIANGLE, Steps};
use super::{FillRule, Outline};
use crate::mesh::triangle;

pub(super) struct Labels {
    pub patch_of: Vec<u32>,
    pub areas: Vec<f64>,
    /// For each patch, the outlines that enclose it.
    pub covering: Vec<Vec<usize>>,
    pub unfillable: Vec<usize>,
}

/// The patches as a graph.
struct Patches {
    areas: Vec<f64>,
    /// The length of the mesh's boundary in each.
    rims: Vec<f64>,
    /// For each: a neighbour, and how the outlines' windings step up on the way there.
    borders: Vec<Vec<Border>>,
}

type Border = (u32, Steps);

impl Labels {
    pub fn new(embedding: &Embedding, outlines: &[Outline]) -> Self {
        let (patch_of, mut patches) = flood(embedding);
        let mut seeds = vec![Vec::new(); outlines.len()];
        let mut seen = rustc_hash::FxHashSet::default();
        for seam in &embedding.seams {
            let [left, right] = seam.sides.map(|side| patch_of[side as usize]);
            if !seen.insert((left, right, &seam.steps)) {
                continue;
            }
            for (from, to, sign) in [(right, left, 1), (left, right, -1)] {
                patches.borders[from as usize]
                    .push((to, seam.steps.iter().map(|&(outline, step)| (outline, step * sign)).collect()));
            }
            seam.steps.iter().for_each(|step| seeds[step.0 as usize].push(left));
        }
        patches.borders.par_iter_mut().for_each(|borders| {
            borders.sort_unstable();
            borders.dedup();
        });

        let insides: Vec<Option<Vec<u32>>> = (outlines.par_iter().enumerate())
            .map(|(index, outline)| patches.inside(index as u32, outline.rule, &seeds[index]))
            .collect();
        let (mut covering, mut unfillable) = (vec![Vec::new(); patches.areas.len()], Vec::new());
        for (outline, inside) in insides.into_iter().enumerate() {
            match inside {
                Some(inside) => inside.into_iter().for_each(|patch| covering[patch as usize].push(outline)),
                None => unfillable.push(outline),
            }
        }
        Self { patch_of, areas: patches.areas, covering, unfillable }
    }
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
    (patch_of, Patches { borders: vec![Vec::new(); areas.len()], areas, rims })
}

impl Patches {
    /// The patches that an outline encloses, or `None` if two ways to a patch disagree about it.
    fn inside(&self, outline: u32, rule: FillRule, seeds: &[u32]) -> Option<Vec<u32>> {
        let reduce = |winding: i32| if rule == FillRule::EvenOdd { winding.rem_euclid(2) } else { winding };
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
                    let beyond =
                        reduce(winding + steps.iter().filter(|step| step.0 == outline).map(|step| step.1).sum::<i32>());
                    match windings[*other as usize].replace(beyond) {
                        None => reached.push((*other, beyond)),
                        Some(known) if known != beyond => return None,
                        Some(_) => {}
                    }
                }
                next += 1;
            }
            let outside = self.outside(&reached);
            inside.extend(reached.into_iter().filter(|entry| entry.1 != outside).map(|entry| entry.0));
        }
        Some(inside)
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
