//! A square grid over the art, whose nodes lie on the surface.
//!
//! Flat places are in grid units, where the node of column `i` and row `j` is at `(i, j)`.

use glam::{DMat2, DVec2, IVec2};
use rayon::prelude::*;

use super::bridge::Terrain;
use super::glide::Glide;
use super::pose::{Pose, conjugate};

/// About how many cells the art's box has, whatever the mesh's density.
const CELLS: f64 = 640.0;
/// The most cells along the box's longer side.
const LONGEST_SIDE: f64 = 200.0;
/// A link is torn if no walk along it ends within this many cells of its far node...
const MISS: f64 = 0.75;
/// ...or if it is this many cells long.
const TORN_LENGTH: f64 = 5.0;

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
}

impl Link {
    fn unmeasured(side: IVec2, footing: Footing) -> Self {
        Self { vector: side.as_dvec2(), turn: DVec2::X, footing, folded: false }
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
    /// From each node to the right and upwards.
    links: Vec<[Link; 2]>,
}

impl Net {
    pub fn measure(terrain: &Terrain, grid: Grid, poses: Vec<Pose>, is_strict: bool) -> Self {
        let link = |node: IVec2, side: IVec2| {
            let from = &poses[grid.index(node)];
            match grid.has(node + side).then(|| &poses[grid.index(node + side)]) {
                Some(to) if from.point.is_some() && to.point.is_some() => measure(terrain, from, to, side, grid.step),
                _ => Link::unmeasured(side, Footing::Loose),
            }
        };
        let links = grid.par_nodes().map(|node| [link(node, IVec2::X), link(node, IVec2::Y)]).collect();
        Self { grid, is_strict, poses, links }
    }

    pub fn pose(&self, node: IVec2) -> &Pose {
        &self.poses[self.grid.index(node)]
    }

    /// The link from a node towards one of `SIDES`.
    pub fn link(&self, node: IVec2, side: IVec2) -> Link {
        let axis = usize::from(side.y != 0);
        if side[axis] > 0 {
            return self.links[self.grid.index(node)][axis];
        }
        if !self.grid.has(node + side) {
            return Link::unmeasured(side, Footing::Loose);
        }
        let back = self.links[self.grid.index(node + side)][axis];
        let turn = conjugate(back.turn);
        Link { vector: -turn.rotate(back.vector), turn, ..back }
    }

    pub fn sides(&self, cell: IVec2) -> [Link; 4] {
        [0, 1, 2, 3].map(|corner| self.link(cell + CORNERS[corner], SIDES[corner]))
    }

    /// The two links at a corner of a cell, which run along the grid's x and y axes.
    pub fn corner_links(&self, cell: IVec2, corner: usize) -> [Link; 2] {
        let inwards = IVec2::ONE - 2 * CORNERS[corner];
        [IVec2::X, IVec2::Y].map(|axis| self.link(cell + CORNERS[corner], axis * inwards))
    }

    /// From steps in the grid to steps on the surface in the corner's frame, both in cells.
    pub fn jacobian(&self, cell: IVec2, corner: usize) -> DMat2 {
        let inwards = (IVec2::ONE - 2 * CORNERS[corner]).as_dvec2();
        let [across, along] = self.corner_links(cell, corner);
        DMat2::from_cols(across.vector * inwards.x, along.vector * inwards.y)
    }

    /// The mean of the cell's Jacobians, in the frame of its first corner.
    pub fn mean_jacobian(&self, cell: IVec2) -> DMat2 {
        let sides = self.sides(cell);
        let turns = [DVec2::X, sides[0].turn, sides[0].turn.rotate(sides[1].turn), conjugate(sides[3].turn)];
        let turned =
            |corner: usize| DMat2::from_cols(turns[corner], turns[corner].perp()) * self.jacobian(cell, corner);
        (0..4).map(turned).sum::<DMat2>() / 4.0
    }

    /// Whether the surface unrolls into the grid as it is.
    pub fn is_exact(&self) -> bool {
        let is_true = |link: &Link, side: DVec2| link.footing != Footing::Torn && link.vector.distance(side) < 1e-6;
        self.links.iter().all(|[right, up]| is_true(right, DVec2::X) && is_true(up, DVec2::Y))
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
        let link = Link { vector: direct / step, turn: from.turn(to), footing: Footing::Firm, folded: false };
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
        },
        _ => Link::unmeasured(side, Footing::Torn),
    }
}
