//! Adaptive bisection of a control polygon that lies inside one face.
//!
//! Small art spends most of its subdivision there, where it is plain arithmetic.

use glam::DVec3;

use super::settings::{MAX_DEPTH, NO_DIRECTION};
use super::space::Side;
use crate::Path;
use crate::geodesic::Piece;
use crate::mesh::Mesh;

/// The subdivided polygon as one path, if it is a cubic without weights in a single face.
pub(super) fn bisect(mesh: &Mesh, sides: &[Side<Path>], angle: f64, least: f64) -> Option<Path> {
    let [first, second, third] = sides else { return None };
    let face = first.path.start().face;
    let is_inside = |side: &Side<Path>| side.weights[0] == side.weights[1] && side.path.pieces.len() == 1;
    if !sides.iter().all(is_inside) {
        return None;
    }
    let ([a, b, c], cosine) = (mesh.triangle(face), angle.cos());
    let (mut pieces, mut reach) = (Vec::with_capacity(24), 0.0);
    let mut pending = Vec::with_capacity(8);
    pending.push((
        [first.path.start(), second.path.start(), third.path.start(), third.path.end()].map(|point| point.bary),
        0,
    ));
    while let Some((control, depth)) = pending.pop() {
        let vectors = [0, 1, 2].map(|side| {
            (b - a) * (control[side + 1].y - control[side].y) + (c - a) * (control[side + 1].z - control[side].z)
        });
        let lengths = vectors.map(DVec3::length);
        let is_sharp = |before: usize, after: usize| {
            lengths[before].min(lengths[after]) > least * NO_DIRECTION
                && lengths[before].max(lengths[after]) > least
                && vectors[before].dot(vectors[after]) < cosine * lengths[before] * lengths[after]
        };
        if depth < MAX_DEPTH
            && (is_sharp(0, 1) || is_sharp(1, 2) || (lengths[1] <= least * NO_DIRECTION && is_sharp(0, 2)))
        {
            let [left, right] = halves(control);
            pending.extend([(right, depth + 1), (left, depth + 1)]);
            continue;
        }
        for side in 0..3 {
            reach += lengths[side];
            pieces.push(Piece { face, from: control[side], to: control[side + 1], reach });
        }
    }
    Some(Path { pieces })
}

/// The two halves of a Euclidean cubic.
fn halves<V>([a, b, c, d]: [V; 4]) -> [[V; 4]; 2]
where
    V: Copy + std::ops::Add<Output = V> + std::ops::Mul<f64, Output = V>,
{
    let middle = |from: V, to: V| (from + to) * 0.5;
    let [ab, bc, cd] = [middle(a, b), middle(b, c), middle(c, d)];
    let [abc, bcd] = [middle(ab, bc), middle(bc, cd)];
    [[a, ab, abc, middle(abc, bcd)], [middle(abc, bcd), bcd, cd, d]]
}
