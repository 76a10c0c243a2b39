//! A coarse road map of the surface, which tells a long path which way to go.
//!
//! Nodes are spread evenly over the surface, whatever its triangles are like. Each road is a real
//! geodesic between two near nodes, so the map's distances hold across creases, holes and slivers.

mod cells;
mod landmarks;
mod ramps;
mod roads;
mod search;
mod sites;

use glam::{DVec3, Vec2};

use super::straighten::Straightener;
use super::strip::Strip;
use crate::mesh::{FaceId, Mesh, SurfacePoint};
use cells::Cells;
use landmarks::Landmarks;
use roads::Roads;
pub(super) use search::RouteSearch;
use sites::Sites;

/// Nodes for the area alone; creases add more. More make the map truer and a search slower.
const NODES: std::ops::RangeInclusive<f64> = 200.0..=4000.0;

pub(crate) struct Routes {
    /// The least distance between nodes. The map's lengths are in this unit.
    pub spacing: f64,
    sites: Sites,
    cells: Cells,
    nodes: Vec<SurfacePoint>,
    roads: Roads,
    landmarks: Landmarks,
}

impl Routes {
    pub fn new(mesh: &Mesh, area: f64) -> Self {
        let faces = mesh.faces.len() as f64;
        let wanted = (faces * 4.0).clamp(*NODES.start(), *NODES.end()).max(faces.sqrt() * 2.0);
        let spacing = (area / wanted).sqrt().max(sites::finest_spacing(mesh) * 2.0);
        let sites = Sites::new(mesh, spacing / 2.0);
        // A finely meshed detail of a large model gets cells of its own size.
        let most_sites = (8.0 * sites.len() as f64 / wanted).max(200.0) as usize;
        let (cells, borders) = Cells::new(mesh, &sites, spacing, most_sites);
        let nodes: Vec<SurfacePoint> = cells.roots.iter().map(|&site| sites.point(mesh, site)).collect();
        let mut routes =
            Self { spacing, sites, cells, nodes, roads: Roads::default(), landmarks: Landmarks::default() };
        routes.roads = Roads::new(mesh, &routes, &borders);
        routes.landmarks = Landmarks::new(&routes.roads, routes.nodes.len());
        routes
    }

    /// The faces from a site to its cell's node.
    fn way_home(&self, site: u32) -> impl Iterator<Item = FaceId> {
        self.cells.way_home(site).map(|site| self.sites.face(site))
    }
}

/// A nearly shortest way between near points: its length, and its direction at each end.
/// The straightener holds some way between them, whose length may be `known`, and gets the result.
fn local_geodesic(
    mesh: &Mesh,
    [start, end]: [SurfacePoint; 2],
    known: Option<f64>,
    straightener: &mut Straightener,
    spare: &mut Strip,
) -> (f64, [DVec3; 2]) {
    let chord = mesh.chord(start, end);
    if let Some(length) = super::section::follow(mesh, start, end, known.unwrap_or(1.1 * chord.length()), spare) {
        std::mem::swap(&mut straightener.strip, spare);
        // A section that hardly bends is a geodesic to second order, and so is one that bends
        // a little more but over many faces.
        if length < chord.length() * if straightener.strip.len() > 30 { 1.08 } else { 1.01 } {
            return (
                length,
                [start, end].map(|point| chord.reject_from_normalized(mesh.normal(point.face)).normalize_or_zero()),
            );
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
