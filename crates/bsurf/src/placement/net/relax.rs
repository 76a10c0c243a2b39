//! Flattening a measured net with the least stretch.
//!
//! Two linear solves unfold it: one for the turn of each node's frame, and one for the places. That
//! works even where the net is tangled. From there, L-BFGS with the Laplacian as its first Hessian
//! minimises the symmetric Dirichlet energy (Smith and Schaefer, 2015), which is infinite at a flip.

use std::collections::VecDeque;

use glam::{DMat2, DVec2, IVec2};

use super::banded::Laplacian;
use super::{CORNERS, Net};

/// The weight of a link that was not measured, against one that was.
const UNMEASURED: f64 = 1e-3;
/// A corner with less area on the surface than this many cells has no reliable shape.
const COLLAPSED: f64 = 0.2;
/// The energy's square counts this much, which spreads stretch out from the worst places.
const HARDENING: f64 = 1.0;
const MOST_ROUNDS: usize = 30;
const MEMORY: usize = 6;

/// A cell's corner with its two neighbours.
struct Triangle {
    nodes: [usize; 3],
    /// The inverse of its two sides on the surface.
    inverse: DMat2,
    weight: f64,
}

/// The flat place of each node, in cells, and the turn from its frame into the plane.
pub(crate) struct Flattened {
    pub places: Vec<DVec2>,
    pub turns: Vec<DVec2>,
}

pub(crate) fn flatten(net: &Net) -> Flattened {
    let grid = &net.grid;
    // With less weight, the cells beside the art would collapse to spare it, and take its edge with them.
    let cell_weight = |cell: IVec2| if grid.has_cell(cell) { 1.0 + grid.share_under_art(cell).sqrt() } else { 0.0 };
    let mut edges = Vec::with_capacity(2 * grid.len());
    for node in grid.nodes() {
        for side in [IVec2::X, IVec2::Y].into_iter().filter(|&side| grid.has(node + side)) {
            let link = net.link(node, side);
            let weight = (cell_weight(node) + cell_weight(node - (IVec2::ONE - side))) / 2.0;
            let trust = if link.is_measured() { 1.0 } else { UNMEASURED };
            edges.push(([grid.index(node), grid.index(node + side)], weight * trust, link));
        }
    }
    let pinned = grid.cell_at(grid.origin);
    let weights = edges.iter().map(|&(ends, weight, _)| (ends, weight));
    let laplacian = Laplacian::new(grid.len(), grid.size.min_element() as usize, weights, grid.index(pinned));

    let mut angles = vec![0.0; grid.len()];
    for &([from, to], weight, link) in &edges {
        angles[to] += weight * link.turn.to_angle();
        angles[from] -= weight * link.turn.to_angle();
    }
    laplacian.solve(&mut angles);
    let turns: Vec<DVec2> = angles.into_iter().map(DVec2::from_angle).collect();

    let mut places = vec![DVec2::ZERO; grid.len()];
    for &([from, to], weight, link) in &edges {
        let seen_from_end = turns[to].rotate(crate::placement::terrain::pose::conjugate(link.turn));
        let pull = turns[from].midpoint(seen_from_end).normalize_or(turns[from]).rotate(link.vector) * weight;
        places[to] += pull;
        places[from] -= pull;
    }
    laplacian.solve(&mut places);

    let triangles = triangles(net, &places, cell_weight);
    minimise(&triangles, &laplacian, &mut places);
    Flattened { places, turns }
}

/// Corners that were not measured, or are tangled, only hold on to the shape that they have now.
fn triangles(net: &Net, places: &[DVec2], cell_weight: impl Fn(IVec2) -> f64) -> Vec<Triangle> {
    let mut triangles = Vec::with_capacity(4 * places.len());
    for cell in net.grid.cells() {
        for (number, corner) in CORNERS.into_iter().enumerate() {
            let others = [IVec2::new(1 - corner.x, corner.y), IVec2::new(corner.x, 1 - corner.y)];
            let nodes = [corner, others[0], others[1]].map(|offset| net.grid.index(cell + offset));
            let links = net.corner_links(cell, number);
            let on_surface = DMat2::from_cols(links[0].vector, links[1].vector);
            let flat = sides(nodes, places);
            let hand = if number % 2 == 0 { 1.0 } else { -1.0 };
            if flat.determinant() * hand < COLLAPSED {
                continue;
            }
            let is_sound = links.iter().all(|link| link.is_measured()) && on_surface.determinant() * hand > COLLAPSED;
            let (shape, trust) = if is_sound { (on_surface, 1.0) } else { (flat, UNMEASURED) };
            triangles.push(Triangle { nodes, inverse: shape.inverse(), weight: cell_weight(cell) * trust / 16.0 });
        }
    }
    triangles
}

fn sides([corner, first, second]: [usize; 3], places: &[DVec2]) -> DMat2 {
    DMat2::from_cols(places[first] - places[corner], places[second] - places[corner])
}

/// The energy above that of no stretch, and its gradient. `None` if a triangle is flipped.
fn energy(triangles: &[Triangle], places: &[DVec2]) -> Option<(f64, Vec<DVec2>)> {
    let mut total = 0.0;
    let mut gradient = vec![DVec2::ZERO; places.len()];
    for &Triangle { nodes, inverse, weight } in triangles {
        let map = sides(nodes, places) * inverse;
        let area = map.determinant();
        if area <= 0.0 {
            return None;
        }
        let norm = map.x_axis.length_squared() + map.y_axis.length_squared();
        let factor = 1.0 + 1.0 / (area * area);
        let excess = norm * factor - 4.0;
        total += weight * excess * (1.0 + HARDENING * excess);
        let weight = weight * (1.0 + 2.0 * HARDENING * excess);
        let cofactors = DMat2::from_cols(-map.y_axis.perp(), map.x_axis.perp());
        let slope = (map * factor - cofactors * (norm / area.powi(3))) * inverse.transpose() * (2.0 * weight);
        gradient[nodes[0]] -= slope.x_axis + slope.y_axis;
        gradient[nodes[1]] += slope.x_axis;
        gradient[nodes[2]] += slope.y_axis;
    }
    Some((total, gradient))
}

fn dot(a: &[DVec2], b: &[DVec2]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a.dot(*b)).sum()
}

fn plus(a: &[DVec2], factor: f64, b: &[DVec2]) -> Vec<DVec2> {
    a.iter().zip(b).map(|(a, b)| a + b * factor).collect()
}

/// An earlier step, and the change of the gradient over it.
struct Secant {
    step: Vec<DVec2>,
    change: Vec<DVec2>,
    curvature: f64,
}

fn minimise(triangles: &[Triangle], laplacian: &Laplacian, places: &mut Vec<DVec2>) {
    let Some((mut least, mut gradient)) = energy(triangles, places) else { return };
    let mut secants: VecDeque<Secant> = VecDeque::new();
    for _ in 0..MOST_ROUNDS {
        let uphill = newton_step(&gradient, &secants, laplacian);
        let better = (0..12).find_map(|halvings| {
            let tried = plus(places, -(0.5_f64.powi(halvings)), &uphill);
            energy(triangles, &tried).filter(|(value, _)| *value < least).map(|found| (tried, found))
        });
        let Some((next, (value, slope))) = better else { return };
        let step = plus(&next, -1.0, places);
        let change = plus(&slope, -1.0, &gradient);
        let curvature = dot(&step, &change);
        if curvature > 0.0 {
            secants.truncate(MEMORY - 1);
            secants.push_front(Secant { step, change, curvature });
        }
        let has_settled = value > 0.998 * least;
        (*places, least, gradient) = (next, value, slope);
        if has_settled {
            return;
        }
    }
}

/// The two loops of L-BFGS. The newest secant comes first.
fn newton_step(gradient: &[DVec2], secants: &VecDeque<Secant>, laplacian: &Laplacian) -> Vec<DVec2> {
    let mut step = gradient.to_vec();
    let mut shares = Vec::with_capacity(secants.len());
    for secant in secants {
        let share = dot(&secant.step, &step) / secant.curvature;
        step = plus(&step, -share, &secant.change);
        shares.push(share);
    }
    laplacian.solve(&mut step);
    for (secant, share) in secants.iter().zip(shares).rev() {
        step = plus(&step, share - dot(&secant.change, &step) / secant.curvature, &secant.step);
    }
    step
}
