//! Parallel passes where the surface unrolls: straight lines of its development, whatever its holes and notches.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Area, Hatch, Pass};
use crate::control::checkpoint;
use crate::geodesic::Piece;
use crate::mesh::{FaceId, VertexId, triangle};
use crate::region::split_vertices;
use crate::{Path, Result, SurfacePoint};

/// The most curvature, in radians all told, of a part that unrolls. Passes then stray by about a degree.
const UNROLLS: f32 = 0.02;
/// The cosine of the angle from which an edge divides the faces of a part that does not unroll as a whole.
const CREASE: f64 = 0.87;
/// Such a face has passes of its own if it has the area of a square of this many steps.
const LEAST_FACE: f64 = 4.0;
/// Passes go on from one triangle into the next if they meet within this share of a step.
const MEETING: f64 = 0.02;

/// For each triangle that unrolls, by its index in the area: how many steps its corners are past the first pass.
type Steps = BTreeMap<usize, DVec3>;

impl Area<'_> {
    /// Also gives the triangles that are left, as they do not unroll.
    pub(super) fn straight_lines(&self, seed: Option<SurfacePoint>, hatch: &Hatch) -> Result<(Vec<Pass>, Vec<usize>)> {
        let steps = self.steps(&self.panels(hatch.step), seed, hatch);
        hatch.levels(0.0, hatch.step * steps.values().map(|own| own.max_element()).fold(0.0, f64::max))?;
        let lines = self.whole_steps(&steps).into_values().map(|own| self.pinholes.joined(self.surface, own));
        let left =
            (0..self.triangles.len()).filter(|index| !steps.contains_key(index)).map(|index| self.triangles[index]);
        Ok((lines.collect::<Result<Vec<_>>>()?.concat(), left.collect()))
    }

    fn face(&self, index: usize) -> FaceId {
        self.points[index].face
    }

    fn neighbour(&self, index: usize, slot: usize) -> Option<usize> {
        self.triangles.binary_search(&(self.regions.embedding.across[self.triangles[index]][slot] as usize)).ok()
    }

    fn flatness(&self, first: usize, second: usize) -> f64 {
        self.surface.mesh.normal(self.face(first)).dot(self.surface.mesh.normal(self.face(second)))
    }

    /// Each sorted.
    fn parts(&self, members: &[usize], is_joined: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
        let mut left: FxHashSet<usize> = members.iter().copied().collect();
        let mut parts = Vec::new();
        for &first in members {
            let mut part = Vec::from_iter(left.take(&first));
            let mut next = 0;
            while let Some(&index) = part.get(next) {
                checkpoint();
                let beside = (0..3).filter_map(|slot| self.neighbour(index, slot));
                part.extend(
                    beside.filter(|&other| left.contains(&other) && is_joined(index, other) && left.remove(&other)),
                );
                next += 1;
            }
            part.sort_unstable();
            parts.extend((!part.is_empty()).then_some(part));
        }
        parts
    }

    fn unrolls(&self, part: &[usize]) -> bool {
        let corners = |index: usize| self.regions.mesh().triangles[self.triangles[index]];
        let mut inner: FxHashSet<u32> = part.iter().flat_map(|&index| corners(index)).collect();
        for (index, slot) in part.iter().flat_map(|&index| (0..3).map(move |slot| (index, slot))) {
            if self.neighbour(index, slot).is_none_or(|other| part.binary_search(&other).is_err()) {
                [1, 2].into_iter().for_each(|step| _ = inner.remove(&corners(index)[(slot + step) % 3]));
            }
        }
        let mesh = &self.surface.mesh;
        let of_mesh = inner.into_iter().filter(|&vertex| (vertex as usize) < mesh.vertices.len());
        of_mesh.map(|vertex| mesh.excess(VertexId(vertex)).abs()).sum::<f32>() <= UNROLLS
    }

    /// The connected parts that unroll, and of the others the large faces that do.
    fn panels(&self, step: f64) -> Vec<Vec<usize>> {
        let area = |part: &[usize]| -> f64 {
            part.iter().map(|&index| triangle::area(self.regions.mesh().corners(self.triangles[index]))).sum()
        };
        let mut panels = Vec::new();
        for part in self.parts(&(0..self.triangles.len()).collect::<Vec<_>>(), |_, _| true) {
            if self.unrolls(&part) {
                panels.push(part);
                continue;
            }
            let faces = self.parts(&part, |first, second| self.flatness(first, second) > CREASE);
            panels
                .extend(faces.into_iter().filter(|own| area(own) >= (LEAST_FACE * step).powi(2) && self.unrolls(own)));
        }
        panels
    }

    /// Panels whose passes have one direction in space have them in line too.
    fn steps(&self, panels: &[Vec<usize>], seed: Option<SurfacePoint>, hatch: &Hatch) -> Steps {
        let seeded =
            seed.and_then(|own| self.triangles.binary_search(&self.regions.triangle_at(&self.surface.mesh, own)).ok());
        let mut groups: Vec<(DVec3, Vec<(usize, DVec3)>)> = Vec::new();
        for panel in panels {
            let first = seeded.filter(|own| panel.binary_search(own).is_ok()).unwrap_or_else(|| self.middle(panel).0);
            let normal = self.surface.mesh.normal(self.face(first));
            let leftwards = normal.cross(hatch.direction(normal));
            let group = groups.iter().position(|(way, _)| way.distance(leftwards) < 1e-3).unwrap_or(groups.len());
            groups.extend((group == groups.len()).then_some((leftwards, Vec::new())));
            let (way, heights) = &mut groups[group];
            let height = (self.surface.position(self.points[first]) - self.surface.mesh.centre()).dot(*way);
            heights.extend(self.developed(panel, first, leftwards, height));
        }
        let mut steps = Steps::new();
        for (_, heights) in groups {
            let top = heights.iter().map(|(_, own)| own.max_element()).fold(f64::NEG_INFINITY, f64::max);
            steps
                .extend(heights.into_iter().map(|(index, own)| (index, (top - hatch.margin - own) / hatch.step - 0.5)));
        }
        steps
    }

    /// How far each corner is along a direction, as the panel is unfolded from the middle of one triangle.
    /// Gentle edges are crossed first, so that what does not fit together parts at creases.
    fn developed(&self, panel: &[usize], first: usize, way: DVec3, height: f64) -> Vec<(usize, DVec3)> {
        let corners = |index: usize| self.regions.mesh().corners(self.triangles[index]);
        let mut is_reached = vec![false; panel.len()];
        let mut heights = Vec::with_capacity(panel.len());
        // Each with the direction there, and a place of known height.
        let mut offers = vec![(first, way, self.surface.position(self.points[first]), height)];
        let mut queue = BinaryHeap::from([Reverse((false, 0))]);
        while let Some(Reverse((_, offer))) = queue.pop() {
            checkpoint();
            let (index, way, place, height) = offers[offer];
            if panel.binary_search(&index).is_ok_and(|own| std::mem::replace(&mut is_reached[own], true)) {
                continue;
            }
            let own = DVec3::from(corners(index).map(|corner| height + (corner - place).dot(way)));
            heights.push((index, own));
            for slot in 0..3 {
                let is_open = |other: &usize| panel.binary_search(other).is_ok_and(|own| !is_reached[own]);
                let Some(other) = self.neighbour(index, slot).filter(is_open) else { continue };
                let carried = self.surface.mesh.carry(way, self.face(index), self.face(other));
                queue.push(Reverse((self.flatness(index, other) <= CREASE, offers.len())));
                offers.push((other, carried, corners(index)[(slot + 1) % 3], own[(slot + 1) % 3]));
            }
        }
        heights
    }

    /// The lines on which the steps are whole, by their number.
    fn whole_steps(&self, steps: &Steps) -> BTreeMap<i64, Vec<Pass>> {
        let members: Vec<usize> = steps.keys().copied().collect();
        let vertices = |index: usize| self.regions.mesh().triangles[self.triangles[index]];
        let meet = |index: usize, other: usize| {
            let at_vertex =
                |vertex: u32| Some(steps.get(&other)?[vertices(other).iter().position(|&own| own == vertex)?]);
            let gaps = (0..3).filter_map(|slot| Some((at_vertex(vertices(index)[slot])? - steps[&index][slot]).abs()));
            gaps.filter(|&gap| gap < MEETING).count() >= 2
        };
        let (corners, shared) = split_vertices(&members, vertices, |index, slot| {
            self.neighbour(index, slot).filter(|&other| meet(index, other))
        });
        let mut values = vec![0.0; shared.len()];
        for (own, corners) in steps.values().zip(&corners) {
            (0..3).for_each(|slot| values[corners[slot] as usize] = own[slot]);
        }
        let mut links: BTreeMap<i64, Vec<Link>> = BTreeMap::new();
        for (&index, corners) in members.iter().zip(&corners) {
            checkpoint();
            let own = DVec3::from(corners.map(|corner| values[corner as usize]));
            let weights =
                [0, 1, 2].map(|slot| self.regions.corner(&self.surface.mesh, self.triangles[index], slot).bary);
            for level in own.min_element().floor() as i64 + 1..=own.max_element().floor() as i64 {
                let is_past = |slot: usize| own[slot] >= level as f64;
                let crossing = |leaves_past: bool| {
                    let from =
                        (0..3).find(|&slot| is_past(slot) == leaves_past && is_past((slot + 1) % 3) != leaves_past)?;
                    let to = (from + 1) % 3;
                    let bary = weights[from].lerp(weights[to], (level as f64 - own[from]) / (own[to] - own[from]));
                    Some((
                        [corners[from].min(corners[to]), corners[from].max(corners[to])],
                        SurfacePoint::new(self.face(index), bary),
                    ))
                };
                links.entry(level).or_default().extend(crossing(false).zip(crossing(true)).map(<[_; 2]>::from));
            }
        }
        links.into_iter().map(|(level, own)| (level, self.chained(&own))).collect()
    }

    fn chained(&self, links: &[Link]) -> Vec<Pass> {
        let by_entry: FxHashMap<[u32; 2], usize> =
            links.iter().enumerate().map(|(index, link)| (link[0].0, index)).collect();
        let exits: FxHashSet<[u32; 2]> = links.iter().map(|link| link[1].0).collect();
        let mut is_used = vec![false; links.len()];
        let mut lines = Vec::new();
        for first in (0..links.len()).filter(|&index| !exits.contains(&links[index][0].0)).chain(0..links.len()) {
            let (mut pieces, mut reach, mut next) = (Vec::new(), 0.0, Some(first));
            while let Some(index) = next.filter(|&index| !std::mem::replace(&mut is_used[index], true)) {
                let [(_, from), (exit, to)] = links[index];
                reach += self.surface.mesh.chord(from, to).length();
                pieces.push(Piece { face: from.face, from: from.bary, to: to.bary, reach });
                next = by_entry.get(&exit).copied();
            }
            lines.extend((reach > 0.0).then_some((Path { pieces }, next == Some(first))));
        }
        lines
    }
}

/// A pass in one triangle: the edge that it enters by and the point there, and the same for its exit.
type Link = [([u32; 2], SurfacePoint); 2];
