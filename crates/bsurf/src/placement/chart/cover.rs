//! What carries the art in each cell of a net.
//!
//! Most cells lie wholly on the surface. In those that hold a rim, the mesh's own faces are
//! projected into the grid, so that art is clipped exactly at their edges.

use glam::{DMat2, DMat3, DVec2, DVec3, IVec2, Vec3Swizzles};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::mesh::{FaceId, Rim, VertexId};
use crate::placement::net::{CORNERS, Footing, Net, SIDES};
use crate::placement::polygon::clip_to_box;
use crate::placement::terrain::bridge::Terrain;
use crate::placement::terrain::pose::Pose;

/// Faces are gathered this far beyond a cell, so that the edges of what is gathered are true rims inside it.
const OVERLAP: f64 = 0.1;

#[derive(Clone)]
pub(crate) enum Cell {
    /// All on one shell.
    Whole(u32),
    /// Carried by these faces only, which may be none.
    Partial(Vec<Facet>),
}

/// A face with its corners in the grid.
#[derive(Clone)]
pub(crate) struct Facet {
    pub face: FaceId,
    pub corners: [DVec2; 3],
    /// Whether the edge opposite each corner has no facet beyond it.
    pub is_rim: [bool; 3],
    /// A frame that is square to the grid, and how the grid's steps measure in it.
    pub frame: Pose,
    pub jacobian: DMat2,
}

impl Facet {
    pub fn rims(&self) -> impl Iterator<Item = (Rim, [DVec2; 2])> {
        let edge = |slot| (Rim { face: self.face, slot }, [1, 2].map(|step| self.corners[(slot + step) % 3]));
        (0..3).filter(|&slot| self.is_rim[slot]).map(edge)
    }
}

/// The cells in the order of their first nodes.
pub(crate) fn cover(terrain: &Terrain, net: &Net) -> Vec<Cell> {
    let grid = &net.grid;
    let faces = grid.nodes().filter_map(|node| Some(net.pose(node).point?.face));
    let finder = Finder { terrain, net, carrying: faces.map(|face| terrain.panels.number(face)).collect() };
    let small_rims = SmallRims::new(terrain, net);
    let classify = |cell: IVec2| {
        if !grid.has_cell(cell) || net.is_spoilt(cell) {
            return Cell::Partial(Vec::new());
        }
        let is_firm = net.sides(cell).iter().all(|link| link.footing == Footing::Firm);
        match net.pose(cell).point {
            Some(point) if is_firm && !small_rims.are_inside(cell) => Cell::Whole(terrain.shell(point.face)),
            _ => Cell::Partial(finder.facets(cell)),
        }
    };
    let mut cells: Vec<Cell> = grid.nodes().map(classify).collect();

    // Where flush shells overlap, each gets the art: else one would fill in the other's engraving.
    let mut pending: Vec<IVec2> = grid.cells().filter(|_| terrain.has_other_shells).collect();
    while let Some(cell) = pending.pop() {
        let Cell::Partial(facets) = &cells[grid.index(cell)] else { continue };
        let is_twin =
            |a: &Facet, b: &Facet| terrain.shell(a.face) != terrain.shell(b.face) && a.frame.normal == b.frame.normal;
        if !facets.iter().any(|facet| is_twin(facet, &facets[0])) {
            continue;
        }
        for next in SIDES.map(|side| cell + side).into_iter().filter(|&next| grid.has_cell(next)) {
            if matches!(cells[grid.index(next)], Cell::Whole(_)) {
                cells[grid.index(next)] = Cell::Partial(finder.facets(next));
                pending.push(next);
            }
        }
    }
    cells
}

/// The corners of a cell that face one way, as a flat map.
struct Side {
    frame: Pose,
    jacobian: DMat2,
    /// Where the frame is in the grid.
    home: DVec2,
    /// From space to the grid and the height over it, in cells.
    inverse: DMat3,
    faces: Vec<FaceId>,
}

impl Side {
    fn new(net: &Net, cell: IVec2, corners: &[usize]) -> Self {
        let count = corners.len() as f64;
        let pose = |corner: usize| net.pose(cell + CORNERS[corner]);
        let mean = |of: &dyn Fn(usize) -> DVec3| corners.iter().map(|&corner| of(corner)).sum::<DVec3>() / count;
        let normal = mean(&|corner| pose(corner).normal).normalize();
        let frame = Pose::in_air(mean(&|corner| pose(corner).position), normal, mean(&|corner| pose(corner).right));
        let [x, y] =
            [0, 1].map(|axis| frame.flatten(mean(&|corner| pose(corner).vector(net.jacobian(cell, corner).col(axis)))));
        let jacobian = Some(DMat2::from_cols(x, y)).filter(|map| map.determinant() > 0.1).unwrap_or(DMat2::IDENTITY);
        let axes = DMat3::from_cols(frame.vector(jacobian.x_axis), frame.vector(jacobian.y_axis), normal);
        Self {
            frame,
            jacobian,
            home: corners.iter().map(|&corner| (cell + CORNERS[corner]).as_dvec2()).sum::<DVec2>() / count,
            inverse: axes.inverse() / net.grid.step,
            faces: corners.iter().filter_map(|&corner| Some(pose(corner).point?.face)).collect(),
        }
    }

    fn project(&self, position: DVec3) -> DVec3 {
        self.inverse * (position - self.frame.position) + self.home.extend(0.0)
    }
}

struct Finder<'a> {
    terrain: &'a Terrain<'a>,
    net: &'a Net,
    /// The panels that any node is on.
    carrying: FxHashSet<u32>,
}

impl Finder<'_> {
    fn sides(&self, cell: IVec2) -> Vec<Side> {
        let pose = |corner: usize| self.net.pose(cell + CORNERS[corner]);
        let is_all_air = (0..4).all(|corner| pose(corner).point.is_none());
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for corner in (0..4).filter(|&corner| is_all_air || pose(corner).point.is_some()) {
            let is_rough = pose(corner).point.is_some_and(|point| !self.terrain.panels.of(point.face).is_clean);
            let least = if is_rough || is_all_air { 0.3 } else { 0.86 };
            match groups.iter_mut().find(|group| pose(group[0]).normal.dot(pose(corner).normal) > least) {
                Some(group) => group.push(corner),
                None => groups.push(vec![corner]),
            }
        }
        groups.iter().map(|corners| Side::new(self.net, cell, corners)).collect()
    }

    fn facets(&self, cell: IVec2) -> Vec<Facet> {
        let Terrain { mesh, surface, .. } = self.terrain;
        let window = [cell.as_dvec2() - OVERLAP, cell.as_dvec2() + 1.0 + OVERLAP];
        let sides = self.sides(cell);
        let mut candidates = Vec::new();
        for side in &sides {
            let middle = side.jacobian * (cell.as_dvec2() + 0.5 - side.home);
            let middle = side.frame.position + side.frame.vector(middle) * self.net.grid.step;
            let [x, y] = [side.jacobian.x_axis, side.jacobian.y_axis].map(|axis| side.frame.vector(axis).abs());
            let half = ((x + y) * (0.5 + OVERLAP) + side.frame.normal.abs()) * self.net.grid.step;
            let half = half + side.frame.normal.abs() * self.terrain.texture.map_or(0.0, |radius| radius / 4.0);
            surface.bvh.for_each_within([middle - half, middle + half], |face| candidates.push(face));
        }
        candidates.sort_unstable();
        candidates.dedup();

        // A vertex gets one place, so that facets on two sides of a fold meet.
        let mut places: FxHashMap<VertexId, DVec2> = FxHashMap::default();
        let mut facets = Vec::new();
        for side in &sides {
            candidates.retain(|&face| {
                let corners = mesh.triangle(face).map(|corner| side.project(corner));
                let is_taken = self.carries(side, face, corners, window);
                if is_taken {
                    let place = |slot: usize| *places.entry(mesh[face].corners[slot]).or_insert(corners[slot].xy());
                    let corners = [0, 1, 2].map(place);
                    facets.push(Facet { face, corners, is_rim: [true; 3], frame: side.frame, jacobian: side.jacobian });
                }
                !is_taken
            });
        }
        let taken: FxHashSet<FaceId> = facets.iter().map(|facet| facet.face).collect();
        for facet in &mut facets {
            facet.is_rim = mesh[facet.face].across.map(|other| !taken.contains(&other));
        }
        facets
    }

    fn carries(&self, side: &Side, face: FaceId, corners: [DVec3; 3], window: [DVec2; 2]) -> bool {
        let Terrain { mesh, panels, .. } = self.terrain;
        let [a, b, c] = corners;
        if a.min(b).min(c).xy().cmpgt(window[1]).any() || a.max(b).max(c).xy().cmplt(window[0]).any() {
            return false;
        }
        let heights = clip_to_box(corners.into(), window, |point| point.xy()).into_iter().map(|point| point.z);
        let (low, high) = heights.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), z| (low.min(z), high.max(z)));
        let height = low.max(-high).max(0.0);
        let facing = mesh.normal(face).dot(side.frame.normal);

        if let Some(radius) = self.terrain.texture {
            return height < radius / self.net.grid.step / 2.0 && facing > 0.1;
        }
        let is_own = |&own: &FaceId| {
            let is_noise = !panels.of(own).is_clean && !self.terrain.is_broad(face);
            panels.number(own) == panels.number(face)
                || (is_noise && self.terrain.shell(own) == self.terrain.shell(face))
        };
        if side.faces.iter().any(is_own) {
            // A sliver's normal may point anywhere.
            let is_sliver = (b - a).cross(c - a).length() < 1e-4 * a.distance(b).max(a.distance(c));
            return height < 1.0 && (facing > if self.net.is_strict { 0.75 } else { 0.1 } || is_sliver);
        }
        if side.faces.is_empty() && panels.of(face).is_clean && self.carrying.contains(&panels.number(face)) {
            return height < 0.3 && facing > 0.9;
        }
        // A fillet starts flush with a flat face, but does not carry it on.
        let is_flat = side.faces.iter().all(|&own| panels.of(own).is_flat());
        height < self.terrain.flush / self.net.grid.step + 0.01 && facing > if is_flat { 0.999 } else { 0.95 }
    }
}

/// Rims so short that they may belong to a hole which no link crosses, by their place in space.
struct SmallRims<'a> {
    terrain: &'a Terrain<'a>,
    net: &'a Net,
    voxels: FxHashMap<glam::I64Vec3, Vec<(DVec3, u32)>>,
}

impl<'a> SmallRims<'a> {
    fn new(terrain: &'a Terrain<'a>, net: &'a Net) -> Self {
        let mut found = Self { terrain, net, voxels: FxHashMap::default() };
        let centre = net.pose(net.grid.size / 2).position;
        let radius = net.grid.nodes().map(|node| net.pose(node).position.distance(centre)).fold(0.0, f64::max);
        for rim in terrain.panels.rims.near(centre, radius, terrain.broad) {
            let [from, to] = rim.positions(terrain.mesh);
            if from.distance(to) < 1.5 * net.grid.step && terrain.is_broad(rim.face) {
                let middle = from.midpoint(to);
                found.voxels.entry(found.voxel(middle)).or_default().push((middle, terrain.panels.number(rim.face)));
            }
        }
        found
    }

    fn voxel(&self, position: DVec3) -> glam::I64Vec3 {
        ((position - self.terrain.mesh.bounds[0]) / (2.0 * self.net.grid.step)).floor().as_i64vec3()
    }

    fn are_inside(&self, cell: IVec2) -> bool {
        let pose = self.net.pose(cell);
        let Some(point) = pose.point.filter(|_| !self.voxels.is_empty()) else { return false };
        if self.net.sides(cell).iter().any(|link| link.folded) {
            return false;
        }
        let step = self.net.grid.step;
        let first = self.voxel(pose.position.midpoint(self.net.pose(cell + 1).position) - step);
        let inverse = self.net.mean_jacobian(cell).inverse();
        let is_inside = |&(middle, panel): &(DVec3, u32)| {
            let offset = (middle - pose.position) / step;
            let flat = inverse * pose.flatten(offset);
            let is_near = offset.dot(pose.normal).abs() < 0.5 && flat.min_element() >= 0.0 && flat.max_element() <= 1.0;
            is_near && panel == self.terrain.panels.number(point.face)
        };
        let around = (0..8).map(|bits| first + glam::I64Vec3::new(bits & 1, bits >> 1 & 1, bits >> 2));
        around.filter_map(|voxel| self.voxels.get(&voxel)).flatten().any(is_inside)
    }
}
