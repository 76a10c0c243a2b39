//! Finding shallow detail: small panels that lie close to where a large one would carry on.

use std::collections::BTreeMap;

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::extension::{Extension, Over};
use crate::Surface;
use crate::control::checkpoint;
use crate::mesh::boxes::{self, Bounds, BoxTree};
use crate::mesh::{FaceId, Mesh, Rim, VertexId, triangle};

/// Offsets below this share of the mesh's diagonal are rounding.
pub(super) const LEAST: f64 = 2e-6;
/// A host has at least the area of a square that is this many depths wide.
const WIDE: f64 = 10.0;
/// A curved host carries on for at most this many depths.
const REACH: f64 = 30.0;
const MOST_HOSTS: usize = 256;
/// The cosine between a floor and its host is at least this. Other panels are walls.
const PARALLEL: f64 = 0.95;
/// This share of a wall's rim lies on the host or its detail. A chamfer or the side of a plate has only half.
const ENCLOSED: f64 = 0.7;

pub(super) struct Detail {
    pub depth: f64,
    presses: FxHashMap<VertexId, Over>,
    /// The faces of shells that are nothing but detail.
    pub dropped: Vec<FaceId>,
    /// The lowest and highest offset of each face that is off its host, and their boxes.
    ranges: Vec<[f64; 2]>,
    faces: BoxTree,
    /// The boxes of the rims of those faces.
    edges: BoxTree,
}

/// Whether two faces in a box meet at more than 25°, which is a little less than what ends a panel.
pub(super) fn has_crease_within(surface: &Surface, bounds: Bounds) -> bool {
    let (mesh, is_found) = (&surface.mesh, std::cell::Cell::new(false));
    surface.bvh.search(
        |own| !is_found.get() && boxes::overlap(own, bounds),
        |index| {
            let own = triangle::vector_area(mesh.triangle(FaceId(index as u32)));
            for other in mesh.faces[index].across.into_iter().filter(|other| other.index() < index) {
                let other = triangle::vector_area(mesh.triangle(other));
                let cosine = own.dot(other);
                is_found.set(
                    is_found.get() || cosine * cosine.abs() < 0.82 * own.length_squared() * other.length_squared(),
                );
            }
        },
    );
    is_found.get()
}

impl Detail {
    pub fn find(surface: &Surface, depth: f64) -> Self {
        let mut finder = Finder::new(surface, depth);
        for host in finder.hosts() {
            if !finder.is_taken[host as usize] {
                finder.take_detail_of(host);
            }
        }
        let Finder { presses, dropped, shifted, .. } = finder;
        let (mesh, panels) = (&surface.mesh, surface.panels());
        let is_rim = |face: FaceId, slot: usize| {
            let other = mesh[face].across[slot];
            other == FaceId::NONE || panels.number(other) != panels.number(face)
        };
        let rims = shifted
            .iter()
            .flat_map(|&(face, _)| (0..3).map(move |slot| (face, slot)))
            .filter(|&(face, slot)| is_rim(face, slot));
        let edges =
            rims.map(|(face, slot)| mesh[face].opposite(slot)).map(|(from, to)| boxes::bounds([mesh[from], mesh[to]]));
        Self {
            depth,
            presses,
            dropped,
            ranges: shifted.iter().map(|&(_, range)| range).collect(),
            faces: BoxTree::new(shifted.iter().map(|&(face, _)| boxes::bounds(mesh.triangle(face)))),
            edges: BoxTree::new(edges),
        }
    }

    pub fn has_edge_within(&self, bounds: Bounds) -> bool {
        self.edges.has_any(|own| boxes::overlap(own, boxes::grown(bounds, self.depth)))
    }

    pub fn range_within(&self, bounds: Bounds) -> [f64; 2] {
        let mut range = [0.0_f64; 2];
        self.faces.search(
            |own| boxes::overlap(own, bounds),
            |face| {
                range = [range[0].min(self.ranges[face][0]), range[1].max(self.ranges[face][1])];
            },
        );
        range
    }

    pub fn is_moved(&self, vertex: VertexId) -> bool {
        self.presses.contains_key(&vertex)
    }

    pub fn greatest_offset(&self) -> f64 {
        self.presses.values().map(|press| press.offset.abs()).fold(0.0, f64::max)
    }

    pub fn pressed(&self, mesh: &Mesh, vertex: VertexId) -> DVec3 {
        self.presses.get(&vertex).map_or(mesh[vertex], |press| mesh[vertex] - press.normal * press.offset)
    }

    /// That of its host, if it is moved.
    pub fn normal(&self, vertex: VertexId) -> Option<DVec3> {
        self.presses.get(&vertex).map(|press| press.normal)
    }
}

/// A panel that lies within the depth of a host.
struct Candidate {
    presses: FxHashMap<VertexId, Over>,
    is_floor: bool,
}

struct Finder<'a> {
    surface: &'a Surface,
    depth: f64,
    faces: Vec<Vec<FaceId>>,
    /// For each panel, the length of rim that it shares with each other one, or with `u32::MAX` at a boundary.
    rims: Vec<BTreeMap<u32, f64>>,
    /// The panels of each shell.
    shells: BTreeMap<u32, Vec<u32>>,
    is_taken: Vec<bool>,
    /// The vertices that a larger host has settled.
    is_fixed: Vec<bool>,
    presses: FxHashMap<VertexId, Over>,
    dropped: Vec<FaceId>,
    shifted: Vec<(FaceId, [f64; 2])>,
}

impl<'a> Finder<'a> {
    fn new(surface: &'a Surface, depth: f64) -> Self {
        let (mesh, panels) = (&surface.mesh, surface.panels());
        let count = panels.all().len();
        let mut finder = Self {
            surface,
            depth,
            faces: vec![Vec::new(); count],
            rims: vec![BTreeMap::new(); count],
            shells: BTreeMap::new(),
            is_taken: vec![false; count],
            is_fixed: Vec::new(),
            presses: FxHashMap::default(),
            dropped: Vec::new(),
            shifted: Vec::new(),
        };
        if count == 1 || finder.hosts().is_empty() {
            return finder;
        }
        finder.is_fixed = vec![false; mesh.vertices.len()];
        for face in (0..mesh.faces.len() as u32).map(FaceId) {
            let panel = panels.number(face);
            if finder.faces[panel as usize].is_empty() {
                finder.shells.entry(mesh.shell_of[face.index()]).or_default().push(panel);
            }
            finder.faces[panel as usize].push(face);
            for (slot, other) in mesh[face].across.into_iter().enumerate() {
                let beyond = if other == FaceId::NONE { u32::MAX } else { panels.number(other) };
                if beyond != panel {
                    let (from, to) = mesh[face].opposite(slot);
                    *finder.rims[panel as usize].entry(beyond).or_default() += mesh[from].distance(mesh[to]);
                }
            }
        }
        finder
    }

    /// The largest first.
    fn hosts(&self) -> Vec<u32> {
        let panels = self.surface.panels().all();
        let is_host = |&number: &u32| {
            panels[number as usize].is_clean && panels[number as usize].area > (WIDE * self.depth).powi(2)
        };
        let mut hosts: Vec<u32> = (0..panels.len() as u32).filter(|_| panels.len() > 1).filter(is_host).collect();
        hosts.sort_by(|&a, &b| panels[b as usize].area.total_cmp(&panels[a as usize].area));
        hosts.truncate(MOST_HOSTS);
        hosts
    }

    fn least(&self) -> f64 {
        LEAST * self.surface.size()
    }

    /// How a position lies over the plane of the host's nearest face, if it is within the depth.
    fn over(&self, host: u32, position: DVec3) -> Option<Over> {
        let (mesh, panels) = (&self.surface.mesh, self.surface.panels());
        let panel = &panels.all()[host as usize];
        let (on_host, normal) = if panel.is_flat() {
            (mesh.triangle(self.faces[host as usize][0])[0], panel.normal())
        } else {
            let point = self
                .surface
                .bvh
                .nearest_among(mesh, position, REACH * self.depth, |face| panels.number(face) == host)?;
            (mesh.position(point), mesh.normal(point.face))
        };
        Some(Over { normal, offset: (position - on_host).dot(normal) }).filter(|press| press.offset.abs() <= self.depth)
    }

    fn candidate(&self, host: u32, panel: u32) -> Option<Candidate> {
        let mesh = &self.surface.mesh;
        if self.is_taken.get(panel as usize) != Some(&false) {
            return None;
        }
        let mut presses: FxHashMap<VertexId, Over> = FxHashMap::default();
        let (mut area, mut facing) = (0.0, 0.0);
        for &face in &self.faces[panel as usize] {
            let corners = mesh.triangle(face);
            let middle = self.over(host, corners.iter().sum::<DVec3>() / 3.0)?;
            area += triangle::area(corners);
            facing += triangle::vector_area(corners).dot(middle.normal);
            for vertex in mesh[face].corners {
                if let std::collections::hash_map::Entry::Vacant(entry) = presses.entry(vertex) {
                    let press = self.over(host, mesh[vertex])?;
                    entry.insert(
                        Some(press).filter(|own| !self.is_fixed[vertex.index()] || own.offset.abs() <= self.least())?,
                    );
                }
            }
        }
        (facing > -0.3 * area).then_some(Candidate { presses, is_floor: facing > PARALLEL * area })
    }

    /// The panels that can be reached from the host over those that `visit` accepts.
    fn flood(&self, host: u32, mut visit: impl FnMut(u32) -> bool) {
        let (mut pending, mut seen) = (vec![host], FxHashSet::from_iter([host]));
        while let Some(panel) = pending.pop() {
            checkpoint();
            pending
                .extend(self.rims[panel as usize].keys().copied().filter(|&other| seen.insert(other) && visit(other)));
        }
    }

    fn take_detail_of(&mut self, host: u32) {
        let mut found: BTreeMap<u32, Candidate> = BTreeMap::new();
        self.flood(host, |panel| self.candidate(host, panel).map(|own| found.insert(panel, own)).is_some());
        let mut doubtful: Vec<u32> = found.keys().copied().collect();
        while let Some(panel) = doubtful.pop() {
            let rims = &self.rims[panel as usize];
            let inner: f64 = rims
                .iter()
                .filter(|&(other, _)| *other == host || found.contains_key(other))
                .map(|(_, length)| length)
                .sum();
            if found.get(&panel).is_some_and(|own| !own.is_floor && inner < ENCLOSED * rims.values().sum::<f64>()) {
                found.remove(&panel);
                doubtful.extend(rims.keys().filter(|other| found.contains_key(other)));
            }
        }
        let mut joined = Vec::new();
        self.flood(host, |panel| found.remove(&panel).map(|own| joined.push((panel, own))).is_some());

        if !joined.is_empty() && !self.surface.panels().all()[host as usize].is_flat() {
            self.smooth_presses(host, &mut joined);
        }
        self.is_taken[host as usize] = true;
        for &face in &self.faces[host as usize] {
            self.surface.mesh[face].corners.iter().for_each(|vertex| self.is_fixed[vertex.index()] = true);
        }
        joined.into_iter().for_each(|(panel, own)| self.take(panel, &own));
        if self.shells.len() > 1 && self.surface.panels().all()[host as usize].is_flat() {
            self.take_from_other_shells(host);
        }
    }

    /// The plane of the nearest face jumps where another face becomes the nearest, which would leave a step.
    fn smooth_presses(&self, host: u32, joined: &mut [(u32, Candidate)]) {
        let (mesh, panels) = (&self.surface.mesh, self.surface.panels());
        let detail: FxHashSet<u32> = joined.iter().map(|&(panel, _)| panel).collect();
        let rims = self.faces[host as usize].iter().flat_map(|&face| (0..3).map(move |slot| Rim { face, slot }));
        let extension = Extension::new(
            mesh,
            rims.filter(|rim| rim.beyond(mesh).is_some_and(|other| detail.contains(&panels.number(other)))),
        );
        for (_, own) in joined {
            // A panel that lies in the host, beyond a groove, has its own shape.
            if own.presses.values().any(|press| press.offset.abs() > self.least()) {
                own.presses.par_iter_mut().for_each(|(&vertex, press)| {
                    *press = extension
                        .over(mesh[vertex], press.normal)
                        .filter(|own| own.offset.abs() <= self.depth)
                        .unwrap_or(*press);
                });
            }
        }
    }

    fn take(&mut self, panel: u32, own: &Candidate) {
        let (mesh, least) = (&self.surface.mesh, self.least());
        self.is_taken[panel as usize] = true;
        for &face in &self.faces[panel as usize] {
            let offsets = DVec3::from(mesh[face].corners.map(|vertex| own.presses[&vertex].offset));
            if offsets.abs().max_element() > least {
                self.shifted.push((face, [offsets.min_element(), offsets.max_element()]));
            }
        }
        for (&vertex, &press) in &own.presses {
            if !std::mem::replace(&mut self.is_fixed[vertex.index()], true) && press.offset.abs() > least {
                self.presses.insert(vertex, press);
            }
        }
    }

    /// A shell that lies wholly on a flat host is dropped. Of one that goes deeper, the faces that are nearly flush are pressed.
    fn take_from_other_shells(&mut self, host: u32) {
        let (mesh, panels) = (&self.surface.mesh, self.surface.panels());
        let (reach, home) = (
            boxes::grown(panels.all()[host as usize].bounds, self.depth),
            mesh.shell_of[self.faces[host as usize][0].index()],
        );
        let is_near = |&(&shell, _): &(&u32, &Vec<u32>)| {
            shell != home && boxes::overlap(panels.shell_bounds[shell as usize], reach)
        };
        let near: Vec<(u32, Vec<u32>)> =
            self.shells.iter().filter(is_near).map(|(&shell, own)| (shell, own.clone())).collect();
        for (shell, own) in near {
            let faces = || own.iter().flat_map(|&panel| &self.faces[panel as usize]).copied();
            let offsets = |face: FaceId| {
                Some(DVec3::from_slice(
                    &mesh
                        .triangle(face)
                        .into_iter()
                        .map(|corner| Some(self.over(host, corner)?.offset))
                        .collect::<Option<Vec<_>>>()?,
                ))
            };
            let thin: Option<Vec<_>> =
                faces().map(|face| offsets(face).map(|own| (face, [own.min_element(), own.max_element()]))).collect();
            if let Some(thin) = thin {
                if boxes::contains(reach, panels.shell_bounds[shell as usize])
                    && own.iter().all(|&panel| !self.is_taken[panel as usize])
                {
                    self.dropped.extend(thin.iter().map(|&(face, _)| face));
                    self.shifted.extend(thin);
                    own.iter().for_each(|&panel| self.is_taken[panel as usize] = true);
                }
                continue;
            }
            for panel in own.into_iter().filter(|&panel| boxes::overlap(panels.all()[panel as usize].bounds, reach)) {
                if let Some(floor) = self.candidate(host, panel).filter(|own| own.is_floor) {
                    self.take(panel, &floor);
                }
            }
        }
    }
}
