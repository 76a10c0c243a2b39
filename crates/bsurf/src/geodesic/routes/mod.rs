//! A coarse road map of the surface, which tells a long path which way to go.
//!
//! Nodes are spread evenly over the surface, whatever its triangles are like. Each road is a real
//! geodesic between two near nodes, so the map's distances hold across creases, holes and slivers.

mod cells;
mod landmarks;
mod roads;
mod search;
mod sites;

use glam::Vec2;

use super::straighten::Straightener;
use super::strip::Strip;
use crate::mesh::{FaceId, Mesh, SurfacePoint};
use cells::Cells;
use landmarks::Landmarks;
use roads::Roads;
pub(super) use search::RouteSearch;
use sites::Sites;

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
        // More nodes make the map truer and a search slower. The root keeps preparation linear.
        let wanted = (mesh.faces.len() as f64 * 4.0).min(crate::tune!("N", 4000.0)).max((mesh.faces.len() as f64).sqrt() * 6.0).max(200.0);
        let spacing = (area / wanted).sqrt().max(sites::finest_spacing(mesh) * 2.0);
        let sites = Sites::new(mesh, spacing / 2.0);
        let (cells, borders) = Cells::new(mesh, &sites, spacing);
        let nodes: Vec<SurfacePoint> = cells.roots.iter().map(|&site| sites.point(mesh, site)).collect();
        let mut routes = Self { spacing, sites, cells, nodes, roads: Roads::default(), landmarks: Landmarks::default() };
        routes.roads = Roads::new(mesh, &routes, &borders);
        routes.landmarks = Landmarks::new(&routes.roads, routes.nodes.len());
        routes
    }

    /// The faces from a site to its cell's node.
    fn way_home(&self, site: u32) -> impl Iterator<Item = FaceId> {
        self.cells.way_home(site).map(|site| self.sites.face(site))
    }
}

/// Straightens the plane section between two points, or else the way already in the straightener,
/// whose length is at most `known`.
fn local_geodesic(mesh: &Mesh, [start, end]: [SurfacePoint; 2], known: f64, straightener: &mut Straightener, spare: &mut Strip) -> f64 {
    if super::section::follow(mesh, start, end, known, spare).is_some() {
        std::mem::swap(&mut straightener.strip, spare);
    }
    straightener.straighten(mesh, start, end)
}

/// A tangent vector of a face, in a frame that depends on the face alone.
fn in_face_frame(mesh: &Mesh, face: FaceId, vector: glam::DVec3) -> Vec2 {
    let [a, b, _] = mesh.triangle(face);
    let x = (b - a).normalize();
    Vec2::new(vector.dot(x) as f32, vector.dot(mesh.normal(face).cross(x)) as f32)
}
