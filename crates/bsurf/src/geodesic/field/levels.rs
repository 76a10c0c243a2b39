//! The lines at given distances from a field's curves.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Field;
use super::beam::{Beam, Origin};
use super::contour::{Contour, Node};
use super::local::Local;
use crate::control::{checkpoint, counted_stage, step};
use crate::geodesic::{Path, Piece};
use crate::mesh::{FaceId, Mesh, VertexId};

/// It has the curves on its left, and is closed unless it ends at a boundary of the mesh.
pub(crate) struct LevelLine {
    pub path: Path,
    pub is_closed: bool,
    /// Where each piece is nearest to the curves.
    origins: Vec<Origin>,
}

impl Field<'_> {
    /// The lines of each level, which must be in rising order. They are right to a thousandth of
    /// `scale`, or of the level if that is less.
    pub fn level_lines(&mut self, levels: &[f64], scale: f64) -> Vec<Vec<LevelLine>> {
        self.lines(levels, [scale; 2], || {})
    }

    /// The same, with loops that are as small as a fifth of `spacing`, and with progress.
    pub fn spaced_lines(&mut self, levels: &[f64], spacing: f64, scale: f64) -> Vec<Vec<LevelLine>> {
        counted_stage("Finding the passes", levels.len());
        self.lines(levels, [spacing, scale], step)
    }

    fn lines(&mut self, levels: &[f64], sizes: [f64; 2], done: fn()) -> Vec<Vec<LevelLine>> {
        self.advance(levels.last().copied().unwrap_or(0.0) * (1.0 + 1e-3));
        let mesh = self.mesh;
        let mut faces = vec![Vec::new(); levels.len()];
        let mut add = |face: FaceId, known: f64| {
            // No distance in a face differs from a known one by more than its longest edge.
            let [a, b, c] = mesh.triangle(face);
            let span = 1.01 * a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a)).sqrt();
            let first = levels.partition_point(|&level| level < known - span);
            for index in (first..levels.len()).take_while(|&index| levels[index] <= known + span) {
                faces[index].push(face);
            }
        };
        for &face in self.emitters.keys() {
            add(face, 0.0);
        }
        for edge in &self.edges {
            checkpoint();
            let least = edge.beams.iter().map(Beam::least).fold(f64::INFINITY, f64::min);
            add(edge.face, least);
            let slot = mesh[edge.face].slot(mesh[edge.face].third(edge.ends[0], edge.ends[1]));
            mesh.for_each_across(edge.face, slot, |other| add(other, least));
        }
        let lines = |(mut faces, &level): (Vec<FaceId>, &f64)| {
            faces.sort_unstable();
            faces.dedup();
            let lines = chains(mesh, &self.contour(&faces, level, sizes.map(|own| own.min(level))));
            done();
            lines
        };
        faces.into_par_iter().zip(levels).map(lines).collect()
    }

    fn contour(&self, faces: &[FaceId], level: f64, [finest, scale]: [f64; 2]) -> Contour {
        let mesh = self.mesh;
        let mut contour = Contour { level, scale, finest, crossings: Vec::new() };
        // The crossings on each edge, from its lower end.
        let mut on_edges: FxHashMap<[VertexId; 2], SmallVec<[u32; 2]>> = FxHashMap::default();
        let mut rim = Vec::new();
        for &face in faces {
            checkpoint();
            let local = Local::new(self, face);
            let corners = mesh[face].corners;
            let probes =
                [0, 1, 2].map(|slot| (DVec3::AXES[slot], contour.excess(self.corner_distance(corners[slot], face))));
            rim.clear();
            for (from, to) in [(0, 1), (1, 2), (2, 0)] {
                let (low, high) = if corners[from] < corners[to] { (from, to) } else { (to, from) };
                let crossings = on_edges.entry([corners[low], corners[high]]).or_insert_with(|| {
                    let mut found = SmallVec::new();
                    contour.cross(&local, face, [probes[low], probes[high]], &mut |crossing| found.push(crossing));
                    found
                });
                let mut is_near = probes[from].1 < 0.0;
                rim.push(Node { bary: probes[from].0, is_near, crossing: None });
                for index in 0..crossings.len() {
                    let crossing = crossings[if low == from { index } else { crossings.len() - 1 - index }];
                    let point = mesh.share(contour.crossings[crossing as usize].0, face).expect("it is on this edge");
                    is_near = !is_near;
                    rim.push(Node { bary: point.bary, is_near, crossing: Some(crossing) });
                }
            }
            contour.follow(&local, face, &rim);
        }
        contour
    }
}

fn chains(mesh: &Mesh, Contour { crossings, .. }: &Contour) -> Vec<LevelLine> {
    let mut is_led_to = vec![false; crossings.len()];
    for link in crossings.iter().filter_map(|&(_, link)| link) {
        is_led_to[link.to as usize] = true;
    }
    let mut is_used = vec![false; crossings.len()];
    let mut lines = Vec::new();
    for start in (0..crossings.len()).filter(|&start| !is_led_to[start]).chain(0..crossings.len()) {
        let (mut pieces, mut origins) = (Vec::new(), Vec::new());
        let (mut at, mut reach) = (start, 0.0);
        while let Some(link) = crossings[at].1.filter(|_| !std::mem::replace(&mut is_used[at], true)) {
            let [from, to] = [at, link.to as usize]
                .map(|end| mesh.share(crossings[end].0, link.face).expect("a link is in its face"));
            reach += mesh.chord(from, to).length();
            pieces.push(Piece { face: link.face, from: from.bary, to: to.bary, reach });
            origins.push(link.origin);
            at = link.to as usize;
        }
        if reach > 0.0 {
            lines.push(LevelLine { path: Path { pieces }, is_closed: at == start, origins });
        }
    }
    lines
}

impl LevelLine {
    /// Whether most of it is nearest to the curves' left.
    pub fn is_on_left(&self) -> bool {
        let length_of = |wanted: Origin| {
            let own = (0..self.origins.len()).filter(|&index| self.origins[index] == wanted);
            own.map(|index| self.path.pieces[index].reach - self.path.before(index)).sum::<f64>()
        };
        length_of(Origin::Left) > length_of(Origin::Right)
    }

    /// The parts that are nearest to one side of the curves, and whether each is closed. Parts and
    /// gaps shorter than `speck` do not count.
    pub fn parts(&self, side: Origin, speck: f64) -> Vec<(Path, bool)> {
        let total = self.path.length();
        let mut spans: Vec<[f64; 2]> = Vec::new();
        for index in (0..self.origins.len()).filter(|&index| self.origins[index] == side) {
            let [from, to] = [self.path.before(index), self.path.pieces[index].reach];
            match spans.last_mut() {
                Some(last) if from - last[1] < speck => last[1] = to,
                _ => spans.push([from, to]),
            }
        }
        let spans: Vec<[f64; 2]> = spans.iter().map(|span| span.map(|at| at / total)).collect();
        let mut parts = self.path.parts(self.is_closed, &spans, speck / total);
        parts.retain(|(part, is_closed)| *is_closed || part.length() > speck);
        parts
    }
}
