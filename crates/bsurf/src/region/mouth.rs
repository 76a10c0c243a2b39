//! Filling a loop round the mouth of a through-hole.
//!
//! Its two sides meet through the hole, so on the whole surface it has no inside. It does on the
//! face that it is drawn on: the panels that it touches, or else all that faces its way.

use std::collections::BTreeMap;

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::FillRule;
use super::embed::{Embedding, NO_TRIANGLE};
use crate::Surface;
use crate::mesh::{FaceId, root};

/// The least length of the mean normal of a loop that lies on a face, and does not go round a tube.
const FACE_LIKE: f64 = 0.5;
/// The cosine of the slope at which a face without creases ends.
const THROAT: f64 = 0.25;

struct Search<'a> {
    surface: &'a Surface,
    embedding: &'a Embedding,
    rule: FillRule,
    /// How the winding rises from one triangle to another, over the outline.
    steps: BTreeMap<[u32; 2], i32>,
}

/// The triangles inside an outline that does not divide the surface, if it is round a hole's mouth.
pub(super) fn inside(surface: &Surface, embedding: &Embedding, outline: u32, rule: FillRule) -> Option<Vec<u32>> {
    let mut steps = BTreeMap::new();
    for seam in embedding.seams.iter().filter(|seam| seam.steps.iter().any(|&(own, _)| own == outline)) {
        let rise: i32 = seam.steps.iter().filter(|&&(own, _)| own == outline).map(|&(_, step)| step).sum();
        let [left, right] = seam.sides;
        steps.extend([([right, left], rise), ([left, right], -rise)]);
    }
    let search = Search { surface, embedding, rule, steps };
    let touched = || search.steps.keys().map(|&[triangle, _]| search.face(triangle));

    let panels = surface.panels();
    let own: FxHashSet<u32> = touched().map(|face| panels.number(face)).collect();
    let on_panels = search.label(|face| own.contains(&panels.number(face)));
    let labels = on_panels.filter(|labels| search.ends_at_mouths(labels)).or_else(|| {
        let facing = mean_direction(search.steps.keys().map(|&pair| search.weighted_normal(pair)))?;
        let faces: FxHashSet<FaceId> = touched().collect();
        search.label(|face| faces.contains(&face) || surface.mesh.normal(face).dot(facing) > THROAT)
    })?;
    Some(search.with_blind_features(&labels))
}

/// The direction of a sum, unless its parts mostly cancel.
fn mean_direction(vectors: impl Iterator<Item = DVec3>) -> Option<DVec3> {
    let (sum, length) = vectors.fold((DVec3::ZERO, 0.0), |(sum, length), own| (sum + own, length + own.length()));
    (sum.length() > FACE_LIKE * length).then(|| sum.normalize())
}

/// For each triangle that was reached, whether it is inside.
type Labels = Vec<Option<bool>>;

impl Search<'_> {
    fn face(&self, triangle: u32) -> FaceId {
        self.embedding.source[triangle as usize]
    }

    fn neighbours(&self, triangle: u32) -> impl Iterator<Item = u32> + use<> {
        self.embedding.across[triangle as usize].into_iter().filter(|&other| other != NO_TRIANGLE)
    }

    /// The first triangle's normal, as long as the edge that the two share.
    fn weighted_normal(&self, pair: [u32; 2]) -> DVec3 {
        let [from, to] = self.embedding.shared_ends(pair);
        self.surface.mesh.normal(self.face(pair[0])) * from.distance(to)
    }

    /// Spreads windings over the faces that are allowed. `None` if two ways still disagree.
    fn label(&self, is_allowed: impl Fn(FaceId) -> bool) -> Option<Labels> {
        let count = self.embedding.across.len();
        let mut windings: Vec<Option<i32>> = vec![None; count];
        let mut labels = vec![None; count];
        for &[seed, _] in self.steps.keys() {
            if windings[seed as usize].is_some() {
                continue;
            }
            windings[seed as usize] = Some(0);
            let mut reached = vec![(seed, 0)];
            let mut next = 0;
            while let Some(&(triangle, winding)) = reached.get(next) {
                next += 1;
                for other in self.neighbours(triangle).filter(|&other| is_allowed(self.face(other))) {
                    let beyond = self.rule.reduce(winding + self.steps.get(&[triangle, other]).unwrap_or(&0));
                    match windings[other as usize].replace(beyond) {
                        None => reached.push((other, beyond)),
                        Some(known) if known != beyond => return None,
                        Some(_) => {}
                    }
                }
            }
            let outside = self.widest(&reached);
            for (triangle, winding) in reached {
                labels[triangle as usize] = Some(winding != outside);
            }
        }
        Some(labels)
    }

    /// The winding that surrounds the others, though it may have less area.
    fn widest(&self, reached: &[(u32, i32)]) -> i32 {
        let mut boxes = BTreeMap::new();
        for &(triangle, winding) in reached {
            let [low, high] = boxes.entry(winding).or_insert([DVec3::INFINITY, DVec3::NEG_INFINITY]);
            for corner in self.embedding.mesh.corners(triangle as usize) {
                (*low, *high) = (low.min(corner), high.max(corner));
            }
        }
        let extents = boxes.into_iter().map(|(winding, [low, high])| (winding, low.distance(high)));
        extents.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(winding, _)| winding)
    }

    /// Each triangle inside, with each neighbour that was not reached.
    fn border(&self, labels: &Labels) -> Vec<[u32; 2]> {
        let inside = (0..labels.len() as u32).filter(|&triangle| labels[triangle as usize] == Some(true));
        let pairs = inside.flat_map(|triangle| self.neighbours(triangle).map(move |other| [triangle, other]));
        pairs.filter(|&[_, other]| labels[other as usize].is_none()).collect()
    }

    /// Whether each ring at which the inside ends lies on a face, unlike the end of a tube's wall.
    fn ends_at_mouths(&self, labels: &Labels) -> bool {
        let border = self.border(labels);
        let mut parent: Vec<u32> = (0..self.embedding.mesh.positions.len() as u32).collect();
        for &pair in &border {
            let [a, b] = self.embedding.shared_edge(pair).map(|vertex| root(&mut parent, vertex));
            parent[a as usize] = b;
        }
        let mut rings: FxHashMap<u32, Vec<DVec3>> = FxHashMap::default();
        for &pair in &border {
            rings
                .entry(root(&mut parent, self.embedding.shared_edge(pair)[0]))
                .or_default()
                .push(self.weighted_normal(pair));
        }
        rings.into_values().all(|normals| mean_direction(normals.into_iter()).is_some())
    }

    /// The inside, with the pockets and pins on it that lead nowhere else, as in any other fill.
    fn with_blind_features(&self, labels: &Labels) -> Vec<u32> {
        let mut inside: Vec<u32> = (0..labels.len() as u32).filter(|&own| labels[own as usize] == Some(true)).collect();
        let mut is_seen = vec![false; labels.len()];
        for [_, seed] in self.border(labels) {
            if std::mem::replace(&mut is_seen[seed as usize], true) {
                continue;
            }
            let mut feature = vec![seed];
            let mut leads_out = false;
            let mut next = 0;
            while let Some(&triangle) = feature.get(next) {
                next += 1;
                for other in self.neighbours(triangle) {
                    leads_out |= labels[other as usize] == Some(false);
                    if labels[other as usize].is_none() && !std::mem::replace(&mut is_seen[other as usize], true) {
                        feature.push(other);
                    }
                }
            }
            if !leads_out {
                inside.append(&mut feature);
            }
        }
        inside
    }
}
