//! Where the pieces of a flat pattern lie.

use glam::{DAffine2, DVec2, DVec3};

use super::Flattener;
use super::piece::{Piece, Pin};
use crate::control::checkpoint;
use crate::placement::polygon;
use crate::{Code, FillRule, Result, Warning};

/// A direction can be up if this share of it lies in the pattern, on the whole.
const UPRIGHT: f64 = 0.05;

impl Flattener<'_> {
    /// In the same order. The pieces of art that are on one shell keep their places among each other.
    pub(super) fn laid_out(&self, mut pieces: Vec<Piece>, warnings: &mut Vec<Warning>) -> Result<Vec<Piece>> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for (index, piece) in pieces.iter().enumerate() {
            let is_with =
                |group: &&mut Vec<usize>| self.surface.connected(pieces[group[0]].pins[0].point, piece.pins[0].point);
            match groups.iter_mut().filter(|_| !self.is_cut).find(is_with) {
                Some(group) => group.push(index),
                None => groups.push(vec![index]),
            }
        }
        let mut is_kept = groups.len() == 1 || self.is_cut;
        let mut settled = Vec::new();
        for group in groups {
            self.join(&mut pieces, &group)?;
            let outlines: Vec<_> = group.iter().flat_map(|&index| pieces[index].flat.outlines.clone()).collect();
            let total: f64 = outlines.iter().map(|ring| polygon::area(ring)).sum();
            if group.len() == 1 || polygon::filled_area(&outlines, FillRule::NonZero) > 0.99 * total {
                settled.push(group);
            } else {
                is_kept = false;
                settled.extend(group.into_iter().map(|index| vec![index]));
            }
        }
        let message = "the art's pieces are on several shells or would overlap in the plane, so they lie side by side";
        warnings.extend((!is_kept).then(|| Warning::new(Code::PatternStretched, message)));
        settled.iter().for_each(|group| level(&mut pieces, group));
        side_by_side(&mut pieces, &settled);
        Ok(pieces)
    }

    /// Puts each piece where unrolling the way from its nearest neighbour leads, which is exact if the surface unrolls.
    fn join(&self, pieces: &mut [Piece], group: &[usize]) -> Result<()> {
        let surface = self.surface;
        let centre = |&index: &usize| {
            let pins = &pieces[index].pins;
            let mean = |value: &dyn Fn(&Pin) -> DVec3| pins.iter().map(value).sum::<DVec3>() / pins.len() as f64;
            (mean(&|pin| surface.position(pin.point)), mean(&|pin| surface.normal(pin.point)))
        };
        let centres: Vec<(DVec3, DVec3)> = group.iter().map(centre).collect();
        let cost = |a: usize, b: usize| {
            let crosses = self.seam.is_some_and(|seam| seam.parts([centres[a], centres[b]]));
            centres[a].0.distance(centres[b].0) + if crosses { surface.size() } else { 0.0 }
        };
        // Each that is left, with the nearest that is placed.
        let mut left: Vec<(usize, usize, f64)> = (1..group.len()).map(|own| (own, 0, cost(own, 0))).collect();
        while let Some(best) = (0..left.len()).min_by(|&a, &b| left[a].2.total_cmp(&left[b].2)) {
            checkpoint();
            let (own, placed, _) = left.swap_remove(best);
            let motion = self.beside(&pieces[group[placed]], &pieces[group[own]])?;
            pieces[group[own]].transform(motion);
            for (other, nearest, least) in &mut left {
                if cost(*other, own) < *least {
                    (*nearest, *least) = (own, cost(*other, own));
                }
            }
        }
        Ok(())
    }

    /// What moves a piece to its place beside one that has its own.
    fn beside(&self, placed: &Piece, piece: &Piece) -> Result<DAffine2> {
        let mesh = &self.surface.mesh;
        let pairs = placed.pins.iter().flat_map(|from| piece.pins.iter().map(move |to| (from, to)));
        let gap = |(from, to): &(&Pin, &Pin)| mesh.chord(from.point, to.point).length_squared();
        let (from, to) = pairs.min_by(|a, b| gap(a).total_cmp(&gap(b))).expect("a piece has a rim");
        let (mut face, mut way, mut shift) = (from.point.face, from.way.normalize_or_zero(), DVec2::ZERO);
        let in_plane =
            |vector: DVec3, way: DVec3, face| DVec2::new(vector.dot(way), vector.dot(mesh.normal(face).cross(way)));
        for step in &self.surface.shortest_path(from.point, to.point)?.pieces {
            way = mesh.carry(way, face, step.face);
            face = step.face;
            shift += in_plane(step.vector(mesh), way, face);
        }
        let turn = from.flat_way.normalize_or(DVec2::X);
        let due_way = turn.rotate(in_plane(to.way, mesh.carry(way, face, to.point.face), to.point.face));
        let angle = to.flat_way.perp_dot(due_way).atan2(to.flat_way.dot(due_way));
        Ok(DAffine2::from_angle_translation(angle, from.place + turn.rotate(shift))
            * DAffine2::from_translation(-to.place))
    }
}

fn level(pieces: &mut [Piece], group: &[usize]) {
    let area: f64 = group.iter().map(|&index| pieces[index].area).sum();
    let sum = |number: usize| group.iter().map(|&index| pieces[index].ups[number]).sum::<DVec2>();
    let up = (0..pieces[group[0]].ups.len()).map(sum).find(|up| up.length() > UPRIGHT * area).unwrap_or(DVec2::Y);
    group.iter().for_each(|&index| pieces[index].transform(DAffine2::from_angle(up.x.atan2(up.y))));
}

fn side_by_side(pieces: &mut [Piece], groups: &[Vec<usize>]) {
    let bounds =
        |group: &Vec<usize>| polygon::bounds(group.iter().flat_map(|&index| pieces[index].flat.outlines.concat()));
    let boxes: Vec<_> = groups.iter().map(bounds).collect();
    let gap = 0.05 * boxes.iter().map(|[low, high]| (high - low).min_element()).fold(0.0, f64::max);
    let mut left = 0.0;
    for (group, [low, high]) in groups.iter().zip(boxes) {
        let shift = DAffine2::from_translation(DVec2::new(left, 0.0) - low);
        group.iter().for_each(|&index| pieces[index].transform(shift));
        left += high.x - low.x + gap;
    }
}
