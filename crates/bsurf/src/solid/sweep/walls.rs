//! The tops and walls of a sweep.
//!
//! A stem has a vertex at each height that a cell round it has, and walls use all that they pass.
//! So walls of several heights meet without T-junctions.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Cell, Sweep};
use crate::control::checkpoint;
use crate::solid::boolean::{Sides, Tool};
use crate::solid::tagged::{Tag, Tagged};

/// What the cells of a sweep are to become.
pub(crate) trait Span {
    /// How far a corner moves, with the cell's sign. Cells that share an edge must not swap order along it.
    fn top(&self, cell: &Cell, stem: u32) -> f64;
    fn tag(&self, cell: &Cell) -> Tag;
}

type Column = SmallVec<[u32; 4]>;

struct Builder<'a, S> {
    sweep: &'a Sweep<'a>,
    span: &'a S,
    solid: Tagged,
    /// For each stem, how far its vertices are from the surface and their numbers, from the furthest to its bottom.
    columns: FxHashMap<u32, SmallVec<[(f64, u32); 3]>>,
}

impl<'a, S: Span> Builder<'a, S> {
    /// `bottom` gives the vertex that a base stem starts from.
    fn new(
        sweep: &'a Sweep<'a>,
        span: &'a S,
        cells: &[usize],
        mut solid: Tagged,
        mut bottom: impl FnMut(&mut Tagged, u32) -> u32,
    ) -> Self {
        let mut columns: FxHashMap<u32, SmallVec<[(f64, u32); 3]>> = FxHashMap::default();
        let mut bottoms: FxHashMap<u32, u32> = FxHashMap::default();
        for cell in cells.iter().map(|&index| &sweep.cells[index]) {
            checkpoint();
            for number in cell.stems {
                let stem = sweep.stem(number);
                let column = columns.entry(number).or_insert_with(|| {
                    let start = *bottoms.entry(stem.base).or_insert_with(|| bottom(&mut solid, stem.base));
                    SmallVec::from_slice(&[(0.0, start)])
                });
                let height = span.top(cell, number);
                if let Err(place) = column.binary_search_by(|known| height.abs().total_cmp(&known.0)) {
                    column.insert(place, (height.abs(), solid.add_vertex(stem.at(height), stem.foot)));
                }
            }
        }
        Self { sweep, span, solid, columns }
    }

    /// The vertices of a stem from one distance down to another.
    fn column(&self, stem: u32, high: f64, low: f64) -> Column {
        let within = self.columns[&stem].iter().filter(|&&(own, _)| (low..=high).contains(&own));
        within.map(|&(_, vertex)| vertex).collect()
    }

    fn reach(&self, cell: &Cell, edge: [u32; 2]) -> [f64; 2] {
        edge.map(|stem| self.span.top(cell, stem).abs())
    }

    fn add_triangle(&mut self, cell: &Cell, corners @ [a, b, c]: [u32; 3]) {
        if a != b && b != c && c != a {
            self.solid.add_triangle(corners, self.span.tag(cell));
        }
    }

    fn add_top(&mut self, cell: &Cell) {
        checkpoint();
        let corner = |stem: u32| {
            let height = self.span.top(cell, stem).abs();
            let column = &self.columns[&stem];
            column.iter().find(|&&(own, _)| own == height).unwrap_or(&column[0]).1
        };
        self.add_triangle(cell, cell.stems.map(corner));
    }

    fn add_bottom(&mut self, cell: &Cell) {
        let [a, b, c] = cell.stems.map(|stem| self.column(stem, 0.0, 0.0)[0]);
        self.add_triangle(cell, [a, c, b]);
    }

    /// From the cell's top down to `low`, if that is lower. Its diagonals do not depend on which
    /// side it is made from, so that parts and their pockets fit.
    fn add_wall(&mut self, cell: &Cell, edge: [u32; 2], low: [f64; 2]) {
        let high = self.reach(cell, edge);
        if high == low || high[0] < low[0] || high[1] < low[1] {
            return;
        }
        let [mut first, mut second] = [0, 1].map(|end| self.column(edge[end], high[end], low[end]));
        let is_mirrored = edge[0] > edge[1];
        if is_mirrored {
            std::mem::swap(&mut first, &mut second);
        }
        let foot = first[first.len() - 1];
        let lower = second.windows(2).map(|pair| [foot, pair[1], pair[0]]);
        let upper = first.windows(2).map(|pair| [pair[1], second[0], pair[0]]);
        for [a, b, c] in lower.chain(upper) {
            self.add_triangle(cell, if is_mirrored { [a, c, b] } else { [a, b, c] });
        }
    }

    fn beyond(&self, cell: usize, slot: usize) -> Option<(usize, &'a Cell)> {
        self.sweep.across[cell][slot].map(|other| (other as usize, &self.sweep.cells[other as usize]))
    }
}

impl Sweep<'_> {
    /// The tops and walls of these cells, which are in order. It is open where a relief goes on without them.
    /// Its first vertices are the footing's.
    pub fn steps(&self, cells: &[usize], span: &impl Span) -> Tagged {
        let mesh = &self.footing.mesh;
        let feet = Tagged::of_editable(mesh, &mesh.positions, |_| None);
        let mut builder = Builder::new(self, span, cells, feet, |_, stem| self.stem(stem).vertex);
        for &index in cells {
            let cell = &self.cells[index];
            builder.add_top(cell);
            for slot in 0..3 {
                let edge = cell.edge(slot);
                let [from, to] = edge.map(|stem| self.stem(stem).vertex);
                match builder.beyond(index, slot) {
                    Some((number, other)) if cells.binary_search(&number).is_ok() => {
                        builder.add_wall(cell, edge, builder.reach(other, edge));
                    }
                    Some(_) => {}
                    // At a boundary of the surface there is nothing for a wall to join.
                    None if from != to && mesh.beside(from, to).count() == 1 => {}
                    None => builder.add_wall(cell, edge, [0.0; 2]),
                }
            }
        }
        builder.solid
    }

    /// Closed solids between the tops of these cells and a height of `bottom`, one for each operand.
    /// The cells are in order, they have one sign, and no top is zero.
    pub fn solids(&self, cells: &[usize], span: &impl Span, bottom: f64, operand: impl Fn(&Cell) -> u32) -> Tool {
        let start = |solid: &mut Tagged, stem: u32| solid.add_vertex(self.stem(stem).at(bottom), self.stem(stem).foot);
        let mut builder = Builder::new(self, span, cells, Tagged::default(), start);
        let mut sides = Vec::new();
        for &index in cells {
            let cell = &self.cells[index];
            let mut inner_walls: SmallVec<[([u32; 2], u32); 3]> = SmallVec::new();
            builder.add_top(cell);
            builder.add_bottom(cell);
            for slot in 0..3 {
                let edge = cell.edge(slot);
                let beyond = builder.beyond(index, slot).filter(|(other, _)| cells.binary_search(other).is_ok());
                let low = beyond.map_or([0.0; 2], |(_, other)| builder.reach(other, edge));
                builder.add_wall(cell, edge, low);
                let is_lower = |&(number, other): &(usize, &Cell)| {
                    operand(other) != operand(cell) && (builder.reach(cell, edge), index) < (low, number)
                };
                inner_walls.extend(beyond.filter(is_lower).map(|(_, other)| (edge, operand(other))));
            }
            let behind = operand(cell);
            sides.resize(builder.solid.tags.len(), Sides { behind, before: None });
            for (edge, other) in inner_walls {
                builder.add_wall(cell, edge, [0.0; 2]);
                sides.resize(builder.solid.tags.len(), Sides { behind, before: Some(other) });
            }
        }
        let mut solid = builder.solid;
        if cells.first().is_some_and(|&first| self.cells[first].sign < 0.0) {
            solid.mesh.triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
        }
        Tool { solid, sides }
    }

    /// The closed solid between two heights, which is not joined to the surface. All cells have one sign.
    pub fn layer(&self, span: &impl Span, heights: [f64; 2], operand: u32) -> Tool {
        let mut solid = Tagged::default();
        for stem in &self.stems {
            heights.into_iter().for_each(|height| _ = solid.add_vertex(stem.at(height), stem.foot));
        }
        for (cell, across) in self.cells.iter().zip(&self.across) {
            checkpoint();
            let mut add = |[a, b, c]: [u32; 3]| {
                solid.add_triangle(if cell.sign < 0.0 { [a, c, b] } else { [a, b, c] }, span.tag(cell))
            };
            let [a, b, c] = cell.stems.map(|stem| 2 * stem);
            add([a, c, b]);
            add([a + 1, b + 1, c + 1]);
            for [from, to] in
                (0..3).filter(|&slot| across[slot].is_none()).map(|slot| cell.edge(slot).map(|own| 2 * own))
            {
                add([from, to, to + 1]);
                add([from, to + 1, from + 1]);
            }
        }
        Tool { sides: vec![Sides { behind: operand, before: None }; solid.tags.len()], solid }
    }
}
