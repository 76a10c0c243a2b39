//! A square grid over the art, whose nodes lie on the surface.
//!
//! Flat places are in grid units, where the node of column `i` and row `j` is at `(i, j)`.

pub(super) mod banded;
pub(super) mod drape;
pub(super) mod grow;
pub(super) mod guide;
pub(super) mod level;
pub(super) mod polar;
pub(super) mod relax;

use glam::{DMat2, DVec2, IVec2};
use rayon::prelude::*;

use crate::placement::terrain::bridge::Terrain;
use crate::placement::terrain::glide::Glide;
use crate::placement::terrain::pose::{Pose, conjugate};
use crate::placement::terrain::smooth::arc;

/// About how many cells the art's box has, whatever the mesh's density.
const CELLS: f64 = 480.0;
/// The most cells along the box's longer side.
const LONGEST_SIDE: f64 = 200.0;
/// A link is torn if no walk along it ends within this many cells of its far node...
const MISS: f64 = 0.75;
/// ...or if it is this many cells long.
const TORN_LENGTH: f64 = 5.0;
const TOO_STRETCHED: f64 = 3.0;

pub(crate) const SIDES: [IVec2; 4] = [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y];
/// A cell's corners, anticlockwise. The side that leaves corner `i` is `SIDES[i]`.
pub(crate) const CORNERS: [IVec2; 4] = [IVec2::ZERO, IVec2::X, IVec2::ONE, IVec2::Y];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    /// The number of columns and rows of nodes.
    pub size: IVec2,
    /// A cell's side in the mesh's units.
    pub step: f64,
    /// Where the origin of the art is.
    pub origin: DVec2,
    /// The art's box.
    pub art: [DVec2; 2],
}

impl Grid {
    pub fn step_for([low, high]: [DVec2; 2]) -> f64 {
        let extent = high - low;
        (extent.element_product() / CELLS).sqrt().max(extent.max_element() / LONGEST_SIDE)
    }

    /// Covers a box with half a cell to spare. The origin is `phase` past a node.
    pub fn new([low, high]: [DVec2; 2], step: f64, phase: DVec2) -> Self {
        let origin = phase - (low / step + phase - 0.5).floor();
        let art = [low, high].map(|corner| corner / step + origin);
        Self { size: (art[1] + 0.5).ceil().as_ivec2() + 1, step, origin, art }
    }

    pub fn len(&self) -> usize {
        self.size.element_product() as usize
    }

    /// Nodes are numbered along the shorter side first, which keeps the grid's matrices narrow.
    pub fn index(&self, node: IVec2) -> usize {
        let IVec2 { x: columns, y: rows } = self.size;
        (if rows <= columns { node.x * rows + node.y } else { node.y * columns + node.x }) as usize
    }

    pub fn node(&self, index: usize) -> IVec2 {
        let narrow = self.size.min_element();
        let (along, across) = (index as i32 / narrow, index as i32 % narrow);
        if self.size.y <= self.size.x { IVec2::new(along, across) } else { IVec2::new(across, along) }
    }

    pub fn has(&self, node: IVec2) -> bool {
        node.cmpge(IVec2::ZERO).all() && node.cmplt(self.size).all()
    }

    /// A cell goes by its lower left node.
    pub fn has_cell(&self, cell: IVec2) -> bool {
        self.has(cell) && self.has(cell + 1)
    }

    pub fn nodes(&self) -> impl Iterator<Item = IVec2> + use<> {
        let grid = *self;
        (0..self.len()).map(move |index| grid.node(index))
    }

    pub fn par_nodes(&self) -> impl IndexedParallelIterator<Item = IVec2> + use<> {
        let grid = *self;
        (0..self.len()).into_par_iter().with_min_len(64).map(move |index| grid.node(index))
    }

    pub fn cells(&self) -> impl Iterator<Item = IVec2> + use<> {
        let grid = *self;
        self.nodes().filter(move |&cell| grid.has_cell(cell))
    }

    /// The cell that holds a place, or the nearest.
    pub fn cell_at(&self, flat: DVec2) -> IVec2 {
        flat.floor().as_ivec2().clamp(IVec2::ZERO, self.size - 2)
    }

    /// How much of a cell is in the art's box. A box without height counts as one cell high.
    pub fn share_under_art(&self, cell: IVec2) -> f64 {
        let [low, high] = self.art;
        let pad = (DVec2::ONE - (high - low)).max(DVec2::ZERO) / 2.0;
        let corner = cell.as_dvec2();
        ((high + pad).min(corner + 1.0) - (low - pad).max(corner)).max(DVec2::ZERO).element_product()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Footing {
    /// On the surface all the way.
    Firm,
    /// From the surface over a gap, and down again.
    Bridged,
    /// An end is in the air.
    Loose,
    /// The surface does not lead from one end to the other.
    Torn,
}

/// The way from a node to its neighbour, as measured on the surface.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    /// In the first node's frame, in cells.
    pub vector: DVec2,
    /// The neighbour's x axis, carried back into that frame.
    pub turn: DVec2,
    pub footing: Footing,
    pub folded: bool,
    /// Whether it was measured without a walk, as the surface is smooth there.
    pub is_arc: bool,
}

impl Link {
    fn unmeasured(side: IVec2, footing: Footing) -> Self {
        Self { vector: side.as_dvec2(), turn: DVec2::X, footing, folded: false, is_arc: false }
    }

    fn firm(vector: DVec2, turn: DVec2) -> Self {
        Self { vector, turn, ..Self::unmeasured(IVec2::ZERO, Footing::Firm) }
    }

    fn reversed(self) -> Self {
        let turn = conjugate(self.turn);
        Self { vector: -turn.rotate(self.vector), turn, ..self }
    }

    pub fn is_measured(&self) -> bool {
        matches!(self.footing, Footing::Firm | Footing::Bridged)
    }
}

#[derive(Clone)]
pub(crate) struct Net {
    pub grid: Grid,
    /// Whether it stops short of steep slopes even where no crease marks them.
    pub is_strict: bool,
    poses: Vec<Pose>,
    /// From each node towards each of `SIDES`.
    links: Vec<[Link; 4]>,
    stretches: Vec<f64>,
}

impl Net {
    pub fn measure(terrain: &Terrain, grid: Grid, poses: Vec<Pose>, is_strict: bool) -> Self {
        let links_from = |node: IVec2| {
            let from = &poses[grid.index(node)];
            let is_smooth = terrain.is_smooth(from, grid.step);
            [IVec2::X, IVec2::Y].map(|side| {
                let to = grid.has(node + side).then(|| &poses[grid.index(node + side)]);
                let Some(to) = to.filter(|to| from.point.is_some() && to.point.is_some()) else {
                    return Link::unmeasured(side, Footing::Loose);
                };
                match arc(from, to).filter(|vector| is_smooth && vector.length() < 1.5 * grid.step) {
                    Some(vector) => Link { is_arc: true, ..Link::firm(vector / grid.step, from.turn(to)) },
                    None => measure(terrain, from, to, side, grid.step),
                }
            })
        };
        let forward: Vec<[Link; 2]> = grid.par_nodes().map(links_from).collect();
        let all_from = |node: IVec2| {
            let [left, down] = [IVec2::X, IVec2::Y].map(|side| match grid.has(node - side) {
                true => forward[grid.index(node - side)][side.y as usize].reversed(),
                false => Link::unmeasured(-side, Footing::Loose),
            });
            let [right, up] = forward[grid.index(node)];
            [right, up, left, down]
        };
        let mut net =
            Self { grid, is_strict, poses, links: grid.nodes().map(all_from).collect(), stretches: Vec::new() };
        let stretch_of = |cell: IVec2| {
            let is_torn = !grid.has_cell(cell) || net.sides(cell).iter().any(|link| link.footing == Footing::Torn);
            if is_torn { f64::INFINITY } else { stretch(net.mean_jacobian(cell)) }
        };
        net.stretches = grid.nodes().map(stretch_of).collect();
        net
    }

    /// Infinite if the cell is torn or flipped.
    pub fn stretch(&self, cell: IVec2) -> f64 {
        self.stretches[self.grid.index(cell)]
    }

    /// Whether a cell is too stretched to carry art.
    pub fn is_spoilt(&self, cell: IVec2) -> bool {
        self.stretch(cell) > TOO_STRETCHED
    }

    pub fn pose(&self, node: IVec2) -> &Pose {
        &self.poses[self.grid.index(node)]
    }

    /// The link from a node towards one of `SIDES`.
    pub fn link(&self, node: IVec2, side: IVec2) -> &Link {
        &self.links[self.grid.index(node)][usize::from(side.y != 0) + 2 * usize::from(side.x + side.y < 0)]
    }

    pub fn sides(&self, cell: IVec2) -> [&Link; 4] {
        [0, 1, 2, 3].map(|corner| self.link(cell + CORNERS[corner], SIDES[corner]))
    }

    /// The two links at a corner of a cell, which run along the grid's x and y axes.
    pub fn corner_links(&self, cell: IVec2, corner: usize) -> [&Link; 2] {
        let inwards = IVec2::ONE - 2 * CORNERS[corner];
        [IVec2::X, IVec2::Y].map(|axis| self.link(cell + CORNERS[corner], axis * inwards))
    }

    /// From steps in the grid to steps on the surface in the corner's frame, both in cells.
    pub fn jacobian(&self, cell: IVec2, corner: usize) -> DMat2 {
        let inwards = (IVec2::ONE - 2 * CORNERS[corner]).as_dvec2();
        let [across, along] = self.corner_links(cell, corner);
        DMat2::from_cols(across.vector * inwards.x, along.vector * inwards.y)
    }

    /// The Jacobians at the cell's corners, all in the frame of the first.
    pub fn jacobians(&self, cell: IVec2) -> [DMat2; 4] {
        let [bottom, right, top, left] = self.sides(cell);
        let right_side = bottom.turn.rotate(right.vector);
        let top_side = -bottom.turn.rotate(right.turn).rotate(top.vector);
        let left_side = -conjugate(left.turn).rotate(left.vector);
        let columns =
            [(bottom.vector, left_side), (bottom.vector, right_side), (top_side, right_side), (top_side, left_side)];
        columns.map(|(x, y)| DMat2::from_cols(x, y))
    }

    pub fn mean_jacobian(&self, cell: IVec2) -> DMat2 {
        let [first, _, opposite, _] = self.jacobians(cell);
        (first + opposite) / 2.0
    }

    /// Whether the surface unrolls into the grid as it is.
    pub fn is_exact(&self) -> bool {
        let is_true = |link: &Link, side: DVec2| link.footing != Footing::Torn && link.vector.distance(side) < 1e-6;
        self.links.iter().all(|[right, up, ..]| is_true(right, DVec2::X) && is_true(up, DVec2::Y))
    }
}

/// By how much a Jacobian lengthens or shortens at most: 0.1 for a factor of 1.1 either way.
/// Infinite if it flips.
pub(crate) fn stretch(jacobian: DMat2) -> f64 {
    let DMat2 { x_axis: x, y_axis: y } = jacobian;
    let conformal = DVec2::new(x.x + y.y, x.y - y.x).length() / 2.0;
    let shear = DVec2::new(x.x - y.y, x.y + y.x).length() / 2.0;
    if conformal > shear { (conformal + shear).max(1.0 / (conformal - shear)) - 1.0 } else { f64::INFINITY }
}

/// Shoots a walk at the far node, and corrects its aim by where it lands.
fn measure(terrain: &Terrain, from: &Pose, to: &Pose, side: IVec2, step: f64) -> Link {
    let nominal = side.as_dvec2() * step;
    let direct = from.offset(to);
    if terrain.texture.is_some() {
        let link = Link::firm(direct / step, from.turn(to));
        return if direct.length() < TORN_LENGTH * step { link } else { Link::unmeasured(side, Footing::Torn) };
    }
    // The nominal step is exact where the surface unrolls, and the chord is near it there.
    let is_plain = from.normal.dot(to.normal) > 0.7 && direct.distance(nominal) > 0.02 * step;
    let mut aim = if is_plain { direct } else { nominal };
    let mut best: Option<(f64, DVec2, Glide)> = None;
    for _ in 0..4 {
        if aim.length() > TORN_LENGTH * step {
            break;
        }
        let glide = terrain.glide(from, aim);
        let miss = glide.pose.position.distance(to.position) / step;
        if best.is_some_and(|(least, ..)| miss >= least) {
            break;
        }
        aim += glide.pose.offset(to);
        best = Some((miss, aim, glide));
        if miss < 0.15 {
            break;
        }
    }
    match best {
        Some((miss, aim, glide)) if miss < MISS && glide.pose.normal.dot(to.normal) > -0.7 => Link {
            vector: aim / step,
            turn: glide.pose.turn(to),
            footing: if glide.bridged { Footing::Bridged } else { Footing::Firm },
            folded: glide.folded,
            is_arc: false,
        },
        _ => by_shortest_path(terrain, from, to, step).unwrap_or(Link::unmeasured(side, Footing::Torn)),
    }
}

/// A spike or a crevice may throw every walk, though the nodes are near each other on the surface.
fn by_shortest_path(terrain: &Terrain, from: &Pose, to: &Pose, step: f64) -> Option<Link> {
    let Terrain { surface, mesh, panels, .. } = terrain;
    let (start, end) = (from.point?, to.point?);
    // Among the clean faces of a machined part, a miss is no accident.
    let is_scanned = !(panels.of(start.face).is_clean && panels.of(end.face).is_clean);
    let is_near = from.position.distance(to.position) < 2.0 * step;
    let path = (is_scanned && is_near).then(|| surface.shortest_path(start, end).ok()).flatten()?;
    let turn = conjugate(to.flatten(surface.transport(&path, from.right))).try_normalize()?;
    (path.length() < 3.0 * step).then(|| Link { folded: true, ..Link::firm(from.flatten(path.log(mesh)) / step, turn) })
}
