//! The map between a net's grid and the surface.

pub(super) mod cover;
pub(super) mod domain;

use std::borrow::Cow;

use glam::{DMat2, DVec2, DVec3, IVec2};

use crate::placement::net::{CORNERS, Net};
use crate::placement::polygon;
use crate::placement::terrain::bridge::{Scales, Terrain};
use crate::placement::terrain::glide::walk;
use crate::placement::terrain::pose::Pose;
use crate::{Surface, SurfacePoint};
use cover::{Cell, Facet, cover};
use domain::MISMATCH;

/// A place on a rim that is this near to one of its vertices, in cells, is at that vertex.
const AT_VERTEX: f64 = 5e-4;

pub(crate) struct Chart<'a> {
    pub terrain: Terrain<'a>,
    pub net: Cow<'a, Net>,
    cells: Cow<'a, [Cell]>,
    bending: Cow<'a, [f64]>,
    is_exact: bool,
}

/// A chart without its hold on the surface.
pub(crate) struct Stored {
    scales: Scales,
    net: Net,
    cells: Vec<Cell>,
    bending: Vec<f64>,
    is_exact: bool,
}

impl Stored {
    /// `surface` is the one that it was made on.
    pub fn on<'a>(&'a self, surface: &'a Surface) -> Chart<'a> {
        Chart {
            terrain: Terrain::with_scales(surface, self.scales),
            net: Cow::Borrowed(&self.net),
            cells: Cow::Borrowed(&self.cells),
            bending: Cow::Borrowed(&self.bending),
            is_exact: self.is_exact,
        }
    }
}

/// The image of a flat place.
#[derive(Clone, Copy)]
pub(crate) struct Mapped {
    pub pose: Pose,
    /// From steps in the grid to steps in the pose's frame, in the mesh's units.
    pub jacobian: DMat2,
}

impl<'a> Chart<'a> {
    pub fn new(terrain: Terrain<'a>, net: Net) -> Self {
        let bending_of = |cell: IVec2| {
            if !net.grid.has_cell(cell) || terrain.texture.is_some() || net.sides(cell).iter().any(|link| link.folded) {
                return f64::INFINITY;
            }
            let [first, _, opposite, _] = net.jacobians(cell);
            let change = (first.x_axis - opposite.x_axis).length() + (first.y_axis - opposite.y_axis).length();
            change + net.sides(cell).iter().map(|link| link.turn.y.abs()).sum::<f64>() / 2.0
        };
        Self {
            cells: cover(&terrain, &net).into(),
            bending: net.grid.nodes().map(bending_of).collect(),
            is_exact: net.is_exact(),
            terrain,
            net: Cow::Owned(net),
        }
    }

    pub fn stored(self) -> Stored {
        Stored {
            scales: self.terrain.scales(),
            net: self.net.into_owned(),
            cells: self.cells.into_owned(),
            bending: self.bending.into_owned(),
            is_exact: self.is_exact,
        }
    }

    pub fn cell(&self, cell: IVec2) -> &Cell {
        &self.cells[self.net.grid.index(cell)]
    }

    /// Stops the cells at a place from carrying anything.
    pub fn give_up(&mut self, flat: DVec2) {
        for cell in self.cells_within([flat - MISMATCH, flat + MISMATCH]) {
            self.cells.to_mut()[self.net.grid.index(cell)] = Cell::Partial(Vec::new());
        }
    }

    fn cells_within(&self, [low, high]: [DVec2; 2]) -> impl Iterator<Item = IVec2> + use<> {
        let [first, last] = [low, high].map(|corner| self.net.grid.cell_at(corner));
        (first.x..=last.x).flat_map(move |x| (first.y..=last.y).map(move |y| IVec2::new(x, y)))
    }

    /// Whether a shell carries all of a box.
    pub fn is_whole(&self, shell: u32, bounds: [DVec2; 2]) -> bool {
        self.cells_within(bounds).all(|cell| matches!(self.cell(cell), Cell::Whole(own) if *own == shell))
    }

    /// A bound on how sharply the images of straight lines in a box bend, in radians a cell.
    pub fn bending(&self, bounds: [DVec2; 2]) -> f64 {
        self.cells_within(bounds).map(|cell| self.bending[self.net.grid.index(cell)]).fold(0.0, f64::max)
    }

    /// The shells that carry any of the grid.
    pub fn shells(&self) -> Vec<u32> {
        let mut shells = std::collections::BTreeSet::new();
        for cell in self.cells.iter() {
            match cell {
                Cell::Whole(shell) => _ = shells.insert(*shell),
                Cell::Partial(facets) => shells.extend(facets.iter().map(|facet| self.terrain.shell(facet.face))),
            }
        }
        shells.into_iter().collect()
    }

    /// The image on a shell of a place that it carries, or else of one near by.
    pub fn map(&self, shell: u32, flat: DVec2) -> Option<Mapped> {
        for reach in [0.0, MISMATCH, 1.0] {
            let mut best: Option<(f64, Mapped)> = None;
            for cell in self.cells_within([flat - reach, flat + reach]) {
                let inside = flat.clamp(cell.as_dvec2(), cell.as_dvec2() + 1.0);
                let found = match self.cell(cell) {
                    Cell::Whole(own) if *own == shell => {
                        let mapped = self.kept_on(shell, cell, self.in_whole_cell(cell, inside));
                        mapped.map(|mapped| (inside.distance(flat), mapped))
                    }
                    Cell::Whole(_) => None,
                    Cell::Partial(facets) => self.on_facets(shell, facets, flat),
                };
                best = best.into_iter().chain(found).min_by(|a, b| a.0.total_cmp(&b.0));
            }
            if let Some((_, mapped)) = best.filter(|&(miss, _)| miss <= reach + 1e-9) {
                return Some(mapped);
            }
        }
        None
    }

    /// On an evened surface, a place between a cell's corners can fall on another shell, which no curve could reach.
    fn kept_on(&self, shell: u32, cell: IVec2, mapped: Mapped) -> Option<Mapped> {
        let is_own = |pose: &Pose| pose.point.is_some_and(|point| self.terrain.shell(point.face) == shell);
        if is_own(&mapped.pose) {
            return Some(mapped);
        }
        let gap = |pose: &Pose| pose.position.distance(mapped.pose.position);
        let corners = CORNERS.into_iter().map(|corner| *self.net.pose(cell + corner)).filter(is_own);
        let nearest = corners.min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
        let start = Pose::on(self.terrain.mesh, nearest.point?, nearest.right);
        Some(Mapped { pose: walk(self.terrain.mesh, &start, start.offset(&mapped.pose)), ..mapped })
    }

    /// As [`map`](Self::map), but exactly on a rim if there is one near.
    pub fn map_to_rim(&self, shell: u32, flat: DVec2) -> Option<Mapped> {
        let facets = self.cells_within([flat - MISMATCH, flat + MISMATCH]).flat_map(|cell| match self.cell(cell) {
            Cell::Whole(_) => &[],
            Cell::Partial(facets) => &facets[..],
        });
        let own = facets.filter(|facet| self.terrain.shell(facet.face) == shell);
        let candidates = own.flat_map(|facet| facet.rims().map(move |(rim, edge)| (facet, rim, edge)));
        // Of the two sides of a crack, the place is on the left of its own.
        let cost = |edge: [DVec2; 2]| {
            let is_outside = (edge[1] - edge[0]).perp_dot(flat - edge[0]) < 0.0;
            polygon::distance(edge, flat) + if is_outside { 1e-6 } else { 0.0 }
        };
        let nearest = candidates.min_by(|a, b| cost(a.2).total_cmp(&cost(b.2)));
        let Some((facet, rim, edge)) = nearest.filter(|found| cost(found.2) < MISMATCH / 2.0) else {
            return self.map(shell, flat);
        };
        let fraction = polygon::nearest_fraction(edge, flat);
        let is_at_vertex = (fraction - fraction.round()).abs() * edge[0].distance(edge[1]) < AT_VERTEX;
        Some(self.on_facet(facet, rim.point(self.terrain.mesh, if is_at_vertex { fraction.round() } else { fraction })))
    }

    fn on_facet(&self, facet: &Facet, point: SurfacePoint) -> Mapped {
        let pose = Pose::on(self.terrain.mesh, point, facet.frame.right);
        Mapped { pose, jacobian: facet.jacobian * self.net.grid.step }
    }

    /// The nearest point of the facets, and how far off it is.
    fn on_facets(&self, shell: u32, facets: &[Facet], flat: DVec2) -> Option<(f64, Mapped)> {
        let own = facets.iter().filter(|facet| self.terrain.shell(facet.face) == shell);
        let found = own.map(|facet| (nearest_in_triangle(facet.corners, flat), facet));
        let ((miss, bary), facet) = found.min_by(|a, b| a.0.0.total_cmp(&b.0.0))?;
        Some((miss, self.on_facet(facet, SurfacePoint::new(facet.face, bary))))
    }

    /// The mean of where walks from the four corners end. Where the surface unrolls, they all agree.
    fn in_whole_cell(&self, cell: IVec2, flat: DVec2) -> Mapped {
        let (mesh, step) = (self.terrain.mesh, self.net.grid.step);
        let inside = flat - cell.as_dvec2();
        let weights = CORNERS.map(|corner| (1.0 - (corner.as_dvec2() - inside).abs()).element_product());
        if let Some(radius) = self.terrain.texture {
            return self.projected(cell, weights, radius);
        }
        let from_corner = |corner: usize| {
            let jacobian = if self.is_exact { DMat2::IDENTITY } else { self.net.jacobian(cell, corner) } * step;
            let pose =
                walk(mesh, self.net.pose(cell + CORNERS[corner]), jacobian * (inside - CORNERS[corner].as_dvec2()));
            Mapped { pose, jacobian }
        };
        let nearest = glam::DVec4::from(weights).max_position();
        let base = from_corner(nearest);
        if self.net.sides(cell).iter().all(|link| link.is_arc) {
            return self.over_patch(cell, weights, base.pose);
        }
        if self.is_exact {
            return base;
        }
        let mut shift = DVec2::ZERO;
        let mut jacobian = base.jacobian * weights[nearest];
        for corner in (0..4).filter(|&corner| corner != nearest) {
            let other = from_corner(corner);
            let turn = base.pose.turn(&other.pose);
            shift += base.pose.offset(&other.pose).clamp_length_max(step) * weights[corner];
            jacobian += DMat2::from_cols(turn, turn.perp()) * other.jacobian * weights[corner];
        }
        Mapped { pose: walk(mesh, &base.pose, shift), jacobian }
    }

    /// Where the surface is smooth, the corners' tangent planes stand in for walks. `near` is
    /// nearly the answer.
    fn over_patch(&self, cell: IVec2, weights: [f64; 4], near: Pose) -> Mapped {
        let corners = CORNERS.map(|corner| self.net.pose(cell + corner));
        let mut shift = DVec2::ZERO;
        let mut jacobian = DMat2::ZERO;
        for (corner, (pose, weight)) in corners.into_iter().zip(weights).enumerate() {
            let turn = near.turn(pose);
            shift += near.offset(pose) * weight;
            jacobian += DMat2::from_cols(turn, turn.perp()) * self.net.jacobian(cell, corner) * weight;
        }
        Mapped { pose: walk(self.terrain.mesh, &near, shift), jacobian: jacobian * self.net.grid.step }
    }

    /// On an evened surface: the point over or under a mean of the cell's corners.
    fn projected(&self, cell: IVec2, weights: [f64; 4], radius: f64) -> Mapped {
        let corners = CORNERS.map(|corner| self.net.pose(cell + corner));
        let mean =
            |of: fn(&Pose) -> DVec3| corners.iter().zip(weights).map(|(pose, weight)| of(pose) * weight).sum::<DVec3>();
        let normal = mean(|pose| pose.normal).normalize_or(corners[0].normal);
        let mut pose =
            self.terrain.dropped(Pose::in_air(mean(|pose| pose.position), normal, mean(|pose| pose.right)), radius);
        if pose.point.is_none() {
            let point = self.terrain.surface.nearest(pose.position);
            pose = Pose { point: Some(point), position: self.terrain.mesh.position(point), ..pose };
        }
        Mapped { pose, jacobian: self.net.mean_jacobian(cell) * self.net.grid.step }
    }

    /// Where the sheet is at a place, in the air if nothing carries it there.
    pub fn sheet_at(&self, flat: DVec2) -> Mapped {
        let grid = &self.net.grid;
        let cell = grid.cell_at(flat);
        if matches!(self.cell(cell), Cell::Whole(_)) {
            return self.in_whole_cell(cell, flat.clamp(DVec2::ZERO, (grid.size - 1).as_dvec2()));
        }
        let node = flat.round().as_ivec2().clamp(IVec2::ZERO, grid.size - 1);
        let pose = self.terrain.glide(self.net.pose(node), (flat - node.as_dvec2()) * grid.step).pose;
        Mapped { pose, jacobian: DMat2::IDENTITY * grid.step }
    }

    /// The place whose image is at a pose. Of several, as round a cup, it is the one nearest to `hint`.
    pub fn find(&self, target: &Pose, hint: DVec2) -> Option<(DVec2, Mapped)> {
        let grid = &self.net.grid;
        let cost = |&node: &IVec2| {
            let pose = self.net.pose(node);
            let facing_away = if pose.normal.dot(target.normal) < -0.3 { 5.0 } else { 0.0 };
            pose.position.distance(target.position) / grid.step + 0.05 * node.as_dvec2().distance(hint) + facing_away
        };
        let costs = grid.nodes().map(|node| (cost(&node), node));
        let mut flat = costs.min_by(|a, b| a.0.total_cmp(&b.0))?.1.as_dvec2();
        let shell = target.point.map(|point| self.terrain.shell(point.face));
        let mut best = None;
        let mut least = 0.1 * grid.step;
        for _ in 0..8 {
            let carried = shell.and_then(|shell| self.map(shell, flat));
            let mapped = carried.unwrap_or_else(|| self.sheet_at(flat));
            let miss = mapped.pose.position.distance(target.position);
            if miss < least {
                (least, best) = (miss, Some((flat, mapped)));
            }
            if miss < 1e-10 * grid.step {
                break;
            }
            flat += (mapped.jacobian.inverse() * mapped.pose.offset(target)).clamp_length_max(2.0);
        }
        best
    }
}

/// The distance from a point to a flat triangle, and the weights of the nearest point in it.
fn nearest_in_triangle(corners: [DVec2; 3], point: DVec2) -> (f64, DVec3) {
    let edge = |slot: usize| [corners[(slot + 1) % 3], corners[(slot + 2) % 3]];
    let areas = DVec3::from([0, 1, 2].map(edge).map(|[from, to]| (to - from).perp_dot(point - from)));
    if areas.min_element() >= 0.0 && areas.element_sum() > 0.0 {
        return (0.0, areas / areas.element_sum());
    }
    let misses = DVec3::from([0, 1, 2].map(|slot| polygon::distance(edge(slot), point)));
    let slot = misses.min_position();
    let fraction = polygon::nearest_fraction(edge(slot), point);
    (misses[slot], DVec3::AXES[(slot + 1) % 3] * (1.0 - fraction) + DVec3::AXES[(slot + 2) % 3] * fraction)
}
