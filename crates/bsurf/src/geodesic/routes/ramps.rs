//! How a point gets on to the road map: straight to its own cell's node, or to one near that.

use std::ops::Range;

use super::{Routes, in_face_frame, local_geodesic};
use crate::geodesic::straighten::Straightener;
use crate::geodesic::strip::Strip;
use crate::mesh::{FaceId, Mesh, SurfacePoint};

pub(super) struct Ramp {
    pub node: u32,
    /// An estimate until the ramp is measured.
    pub length: f32,
    /// The lane to `node` from the point's own node.
    lane: usize,
    /// Empty until the ramp is measured.
    faces: Range<usize>,
}

#[derive(Default)]
pub(super) struct Ramps {
    /// The first leads to the point's own node.
    pub options: Vec<Ramp>,
    faces: Vec<FaceId>,
}

impl Ramps {
    /// Measures the way to the point's own node, and estimates the others in that node's tangent plane.
    pub fn survey(
        &mut self,
        mesh: &Mesh,
        routes: &Routes,
        point: SurfacePoint,
        straightener: &mut Straightener,
        spare: &mut Strip,
    ) {
        let site = routes.sites.containing(mesh, point);
        let home = routes.cells.cell_of[site as usize];
        let node = routes.nodes[home as usize];
        straightener.strip.clear();
        straightener.strip.extend(routes.way_home(site));
        let (length, [_, direction]) = local_geodesic(mesh, [point, node], None, straightener, spare);
        let length = length / routes.spacing;
        let seen = in_face_frame(mesh, node.face, direction * -length);
        self.faces.clear();
        self.faces.extend_from_slice(&straightener.strip);
        self.options.clear();
        self.options.push(Ramp { node: home, length: length as f32, lane: 0, faces: 0..self.faces.len() });
        let roads = &routes.roads;
        let estimate = |lane: usize| Ramp {
            node: roads.lanes[lane].to,
            length: roads.log(lane).distance(seen),
            lane,
            faces: 0..0,
        };
        self.options.extend(roads.leaving(home).map(estimate));
    }

    /// Replaces a ramp's estimate with a real geodesic, and returns how much longer that is.
    pub fn measure(
        &mut self,
        mesh: &Mesh,
        routes: &Routes,
        point: SurfacePoint,
        node: u32,
        straightener: &mut Straightener,
        spare: &mut Strip,
    ) -> f32 {
        let index = self.index(node);
        let (home, ramp) = (&self.options[0], &self.options[index]);
        if !ramp.faces.is_empty() {
            return 0.0;
        }
        straightener.strip.clear();
        straightener.strip.append(&self.faces[home.faces.clone()]);
        routes.roads.drive(ramp.lane, false, &mut straightener.strip);
        let known = f64::from(home.length + routes.roads.lanes[ramp.lane].length) * routes.spacing;
        let (length, _) = local_geodesic(mesh, [point, routes.nodes[node as usize]], Some(known), straightener, spare);
        let ramp = &mut self.options[index];
        ramp.faces = self.faces.len()..self.faces.len() + straightener.strip.len();
        self.faces.extend_from_slice(&straightener.strip);
        let estimate = std::mem::replace(&mut ramp.length, (length / routes.spacing) as f32);
        ramp.length - estimate
    }

    /// The faces from the point to a node whose ramp has been measured.
    pub fn faces_to(&self, node: u32) -> &[FaceId] {
        &self.faces[self.options[self.index(node)].faces.clone()]
    }

    fn index(&self, node: u32) -> usize {
        self.options.iter().position(|ramp| ramp.node == node).expect("a route starts and ends at a ramp")
    }
}
