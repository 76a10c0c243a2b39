//! A coarse road map of the surface, which tells a long path which way to go.
//!
//! Nodes are spread evenly over the surface, whatever its triangles are like. Each road is a real
//! geodesic between two near nodes, so the map's distances hold across creases, holes and slivers.

mod atlas;
mod cells;
mod landmarks;
mod ramps;
mod roads;
mod roughness;
mod search;
mod sites;
mod streets;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use glam::{DVec3, Vec2, Vec3};

use super::straighten::Straightener;
use super::strip::Strip;
use crate::mesh::{FaceId, Mesh, SurfacePoint};
use atlas::Network;
use cells::Cells;
use landmarks::Landmarks;
use roads::Roads;
use roughness::Roughness;
pub(super) use search::RouteSearch;
use sites::Sites;
use streets::Streets;

/// Nodes for the area alone; creases add more. More make the map truer and a search slower.
const NODES: std::ops::RangeInclusive<f64> = 200.0..=4000.0;
/// So few keep the making of the map in proportion to the mesh.
const NODES_A_FACE: f64 = 0.08;
const SITES_A_SPACING: f64 = 1.7;
/// All roads are paved once searches have paved this many for each node, which by then has cost about as much.
const PAVING_PAYS: usize = 8;

/// In parts of the nodes' spacing.
type Length = u32;
const UNITS: f32 = 4096.0;
/// Longer than any route, and short enough to be added to one.
const FAR: Length = 1 << 30;

/// A map whose parts are made when paths first need them.
pub(crate) struct LazyRoutes {
    /// The least distance between nodes.
    pub spacing: f64,
    area: f64,
    wanted: f64,
    routes: OnceLock<Routes>,
    roughness: OnceLock<Roughness>,
}

pub(crate) struct Routes {
    spacing: f64,
    sites: Sites,
    cells: Cells,
    nodes: Vec<SurfacePoint>,
    /// Where the nodes are, from the mesh's centre, in the unit of lengths.
    places: Vec<Vec3>,
    streets: Streets,
    network: OnceLock<Network>,
    paved: AtomicUsize,
    is_paving: AtomicBool,
}

impl LazyRoutes {
    pub fn new(mesh: &Mesh, area: f64) -> Self {
        let faces = mesh.faces.len() as f64;
        let wanted = (faces * NODES_A_FACE).clamp(*NODES.start(), *NODES.end()).max(faces.sqrt() * 2.0);
        let spacing = (area / wanted).sqrt().max(sites::finest_spacing(mesh) * 2.0);
        Self { spacing, area, wanted, routes: OnceLock::new(), roughness: OnceLock::new() }
    }

    pub fn get(&self, mesh: &Mesh) -> &Routes {
        crate::lazy::get_or_make(&self.routes, || Routes::new(mesh, self.spacing, self.wanted))
    }

    pub fn roughness(&self, mesh: &Mesh) -> &Roughness {
        self.roughness.get_or_init(|| Roughness::new(mesh, self.area))
    }

    /// Makes it all.
    pub fn finish(&self, mesh: &Mesh) {
        self.get(mesh).pave(mesh);
        self.roughness(mesh);
    }
}

impl Routes {
    fn new(mesh: &Mesh, spacing: f64, wanted: f64) -> Self {
        let sites = Sites::new(mesh, spacing / SITES_A_SPACING);
        // A finely meshed detail of a large model gets cells of its own size.
        let most_sites = (8.0 * sites.len() as f64 / wanted).max(200.0) as usize;
        let (cells, borders) = Cells::new(mesh, &sites, spacing, most_sites);
        let nodes: Vec<SurfacePoint> = cells.roots.iter().map(|&site| sites.point(mesh, site)).collect();
        Self {
            spacing,
            places: nodes.iter().map(|&node| place(mesh, spacing, node)).collect(),
            streets: Streets::new(&cells, borders),
            sites,
            cells,
            nodes,
            network: OnceLock::new(),
            paved: AtomicUsize::new(0),
            is_paving: AtomicBool::new(false),
        }
    }

    /// Other threads need not wait for it, as they get the same routes without.
    fn pave(&self, mesh: &Mesh) {
        if !self.is_paving.swap(true, Relaxed) {
            let _paving = Paving(&self.is_paving);
            let roads = Roads::new(mesh, self);
            _ = self.network.set(Network { landmarks: Landmarks::new(&roads, self.nodes.len()), roads });
        }
    }

    fn network(&self, mesh: &Mesh) -> Option<&Network> {
        if self.network.get().is_none() && self.paved.load(Relaxed) > PAVING_PAYS * self.nodes.len() {
            self.pave(mesh);
        }
        self.network.get()
    }

    fn count_paving(&self, roads: usize) {
        if roads > 0 {
            self.paved.fetch_add(roads, Relaxed);
        }
    }

    fn length(&self, distance: f64) -> Length {
        ((distance / self.spacing * f64::from(UNITS)) as Length).min(FAR - 1)
    }

    fn distance(&self, length: Length) -> f64 {
        f64::from(length) * self.spacing / f64::from(UNITS)
    }

    /// The faces from a site to its cell's node.
    fn way_home(&self, site: u32) -> impl Iterator<Item = FaceId> {
        self.cells.way_home(site).map(|site| self.sites.face(site))
    }
}

fn place(mesh: &Mesh, spacing: f64, point: SurfacePoint) -> Vec3 {
    (mesh.offset(point, mesh.centre()) * (f64::from(UNITS) / spacing)).as_vec3()
}

/// No road or ramp is shorter than this.
fn above_chord(from: Vec3, to: Vec3) -> Length {
    (from.distance(to) * (1.0 + 1e-6)) as Length + 1
}

/// So no route is shorter than this.
#[inline]
fn below_chord(from: Vec3, to: Vec3) -> Length {
    (from.distance(to) * (1.0 - 1e-6)) as Length
}

/// A way's length, and its direction at each end.
type Found = (f64, [DVec3; 2]);

/// A section that hardly bends is a geodesic to second order, and so is one that bends a little more
/// but over many faces.
fn as_geodesic(mesh: &Mesh, ends @ [start, end]: [SurfacePoint; 2], length: f64, faces: usize) -> Option<Found> {
    let chord = mesh.chord(start, end);
    let way = |point: SurfacePoint| chord.reject_from_normalized(mesh.normal(point.face)).normalize_or_zero();
    (length < chord.length() * if faces > 30 { 1.08 } else { 1.01 }).then(|| (length, ends.map(way)))
}

fn straight_section(mesh: &Mesh, ends @ [start, end]: [SurfacePoint; 2], strip: &mut Strip) -> Option<Found> {
    let length = super::section::follow(mesh, start, end, 1.01 * mesh.chord(start, end).length(), strip)?;
    as_geodesic(mesh, ends, length, strip.len())
}

/// A nearly shortest way between near points. The straightener holds some way between them,
/// whose length may be `known`, and gets the result.
fn local_geodesic(
    mesh: &Mesh,
    ends @ [start, end]: [SurfacePoint; 2],
    known: Option<f64>,
    straightener: &mut Straightener,
    spare: &mut Strip,
) -> Found {
    let limit = known.unwrap_or(1.1 * mesh.chord(start, end).length());
    if let Some(length) = super::section::follow(mesh, start, end, limit, spare) {
        std::mem::swap(&mut straightener.strip, spare);
        if let Some(found) = as_geodesic(mesh, ends, length, straightener.strip.len()) {
            return found;
        }
    }
    let length = straightener.straighten_roughly(mesh, start, end);
    let path = straightener.path(mesh, start, end);
    (length, [path.start_direction(mesh), path.end_direction(mesh)])
}

/// A tangent vector of a face, in a frame that depends on the face alone.
fn in_face_frame(mesh: &Mesh, face: FaceId, vector: DVec3) -> Vec2 {
    let [a, b, _] = mesh.triangle(face);
    let x = (b - a).normalize();
    Vec2::new(vector.dot(x) as f32, vector.dot(mesh.normal(face).cross(x)) as f32)
}

/// Lets a later search pave, if this one is cancelled halfway.
struct Paving<'a>(&'a AtomicBool);

impl Drop for Paving<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.store(false, Relaxed);
        }
    }
}
