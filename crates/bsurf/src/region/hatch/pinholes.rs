//! Small holes in the mesh, as scans are full of, which passes go on over.

use std::collections::BTreeMap;

use super::Pass;
use crate::mesh::boxes::{self, BoxTree};
use crate::region::border::Border;
use crate::{Result, Surface, SurfacePoint};

pub(super) struct Pinholes(Option<BoxTree>);

impl Pinholes {
    /// Takes the borders of those that are narrower than `size` out of the list.
    pub fn take(surface: &Surface, borders: &mut Vec<Border>, size: f64) -> Self {
        let mut holes = Vec::new();
        borders.retain(|Border(sides)| {
            let [low, high] = boxes::bounds(sides.iter().map(|side| surface.position(side.ends[0])));
            let is_pinhole = (high - low).max_element() < size && sides.iter().any(|side| side.beyond.is_none());
            holes.extend(is_pinhole.then(|| boxes::grown([low, high], 1e-4 * size)));
            !is_pinhole
        });
        Self((!holes.is_empty()).then(|| BoxTree::new(holes)))
    }

    fn at(&self, surface: &Surface, point: SurfacePoint) -> Option<usize> {
        let (position, mut found) = (surface.position(point), None);
        self.0.as_ref()?.search(|own| boxes::contains(own, [position; 2]), |hole| found = Some(hole));
        found
    }

    /// Of the lines of one level, which all run the same way. A path lies on the surface, so it goes by the hole's rim.
    pub fn joined(&self, surface: &Surface, lines: Vec<Pass>) -> Result<Vec<Pass>> {
        if self.0.is_none() {
            return Ok(lines);
        }
        let open = || lines.iter().enumerate().filter(|(_, line)| !line.1).map(|(index, line)| (index, &line.0));
        let mut leaving: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (index, hole) in open().filter_map(|(index, path)| Some((index, self.at(surface, path.start())?))) {
            leaving.entry(hole).or_default().push(index);
        }
        let mut next = vec![None; lines.len()];
        let mut is_led_to = vec![false; lines.len()];
        for (index, path) in open() {
            let gap = |&other: &usize| surface.mesh.chord(path.end(), lines[other].0.start()).length();
            let beyond =
                self.at(surface, path.end()).and_then(|hole| leaving.get(&hole)).into_iter().flatten().copied();
            let free =
                beyond.filter(|&other| !is_led_to[other] && surface.connected(path.end(), lines[other].0.start()));
            next[index] = free.min_by(|a, b| gap(a).total_cmp(&gap(b)));
            next[index].into_iter().for_each(|other| is_led_to[other] = true);
        }
        let starts: Vec<SurfacePoint> = lines.iter().map(|line| line.0.start()).collect();
        let mut left: Vec<Option<Pass>> = lines.into_iter().map(Some).collect();
        let mut joined = Vec::new();
        for first in (0..left.len()).filter(|&index| !is_led_to[index]).chain(0..starts.len()) {
            let Some((mut path, mut is_closed)) = left[first].take() else { continue };
            let mut at = first;
            while let Some(other) = next[at].filter(|_| !is_closed) {
                path.append(&surface.shortest_path(path.end(), starts[other])?);
                match left[other].take() {
                    Some((more, _)) => path.append(&more),
                    None => is_closed = true,
                }
                at = other;
            }
            joined.push((path, is_closed));
        }
        Ok(joined)
    }
}
