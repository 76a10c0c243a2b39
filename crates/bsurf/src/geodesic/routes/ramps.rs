//! How a point gets on to the road map: straight to its own cell's node, or to one near that.

use std::ops::Range;

use glam::Vec3;

use super::atlas::Atlas;
use super::{Length, UNITS, above_chord, in_face_frame, local_geodesic};
use crate::geodesic::straighten::Straightener;
use crate::geodesic::strip::Strip;
use crate::mesh::{FaceId, SurfacePoint};

pub(super) struct Ramp {
    pub node: u32,
    /// An estimate until the ramp is measured.
    pub length: Length,
    /// Empty until the ramp is measured.
    faces: Range<usize>,
}

#[derive(Default)]
pub(super) struct Ramps {
    /// The first leads to the point's own node.
    pub options: Vec<Ramp>,
    /// Where the point is, as the nodes' places are given.
    pub place: Vec3,
    faces: Vec<FaceId>,
    spare: Strip,
}

impl Ramps {
    /// Measures the way to the point's own node, and estimates the others in that node's tangent plane.
    pub fn survey(&mut self, atlas: &mut Atlas, point: SurfacePoint, straightener: &mut Straightener) {
        let (mesh, routes) = (atlas.mesh, atlas.routes);
        let site = routes.sites.containing(mesh, point);
        let home = routes.cells.cell_of[site as usize];
        let node = routes.nodes[home as usize];
        straightener.strip.clear();
        straightener.strip.extend(routes.way_home(site));
        let (length, [_, direction]) = local_geodesic(mesh, [point, node], None, straightener, &mut self.spare);
        let seen = in_face_frame(mesh, node.face, direction * (-length / routes.spacing));
        self.place = super::place(mesh, routes.spacing, point);
        let least = |node: u32| above_chord(self.place, routes.places[node as usize]);
        self.faces.clear();
        self.faces.extend_from_slice(&straightener.strip);
        self.options.clear();
        self.options.push(Ramp {
            node: home,
            length: routes.length(length).max(least(home)),
            faces: 0..self.faces.len(),
        });
        atlas.for_each_road(home, |node, road| {
            let estimate = road.logs[usize::from(node < home)].distance(seen) * UNITS;
            self.options.push(Ramp { node, length: (estimate as Length).max(least(node)), faces: 0..0 });
        });
    }

    /// Replaces a ramp's estimate with a real geodesic, and returns how much longer that is.
    pub fn measure(
        &mut self,
        atlas: &mut Atlas,
        point: SurfacePoint,
        node: u32,
        straightener: &mut Straightener,
    ) -> i64 {
        let (mesh, routes) = (atlas.mesh, atlas.routes);
        let index = self.index(node);
        if !self.options[index].faces.is_empty() {
            return 0;
        }
        let home = &self.options[0];
        let road = atlas.road([home.node, node]);
        straightener.strip.clear();
        straightener.strip.append(&self.faces[home.faces.clone()]);
        road.drive([home.node, node], &mut straightener.strip);
        let known = routes.distance(home.length + road.length);
        let (length, _) =
            local_geodesic(mesh, [point, routes.nodes[node as usize]], Some(known), straightener, &mut self.spare);
        let length = routes.length(length).max(above_chord(self.place, routes.places[node as usize]));
        let ramp = &mut self.options[index];
        ramp.faces = self.faces.len()..self.faces.len() + straightener.strip.len();
        self.faces.extend_from_slice(&straightener.strip);
        i64::from(length) - i64::from(std::mem::replace(&mut ramp.length, length))
    }

    /// The faces from the point to a node whose ramp has been measured.
    pub fn faces_to(&self, node: u32) -> &[FaceId] {
        &self.faces[self.options[self.index(node)].faces.clone()]
    }

    fn index(&self, node: u32) -> usize {
        self.options.iter().position(|ramp| ramp.node == node).expect("a route starts and ends at a ramp")
    }
}
