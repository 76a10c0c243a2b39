//! The roads as one search sees them: all paved already, or each when it is asked for.

use super::Routes;
use super::landmarks::Landmarks;
use super::roads::Roads;
use super::streets::{Paver, Ring, Road};
use crate::mesh::Mesh;

pub(super) struct Network {
    pub roads: Roads,
    pub landmarks: Landmarks,
}

pub(super) struct Atlas<'a> {
    pub mesh: &'a Mesh,
    pub routes: &'a Routes,
    pub network: Option<&'a Network>,
    pub paver: &'a mut Paver,
    pub ring: &'a mut Ring,
}

impl Atlas<'_> {
    pub fn road(&mut self, ends: [u32; 2]) -> &Road {
        match self.network {
            Some(network) => network.roads.between(ends),
            None => self.paver.road(self.mesh, self.routes, ends),
        }
    }

    /// Visits each road at a node, with its other end.
    pub fn for_each_road(&mut self, node: u32, mut visit: impl FnMut(u32, &Road)) {
        if let Some(network) = self.network {
            return network.roads.at(node).for_each(|(to, road)| visit(to, road));
        }
        self.ring.gather(&self.routes.streets, node);
        for spoke in &self.ring.spokes {
            visit(spoke.node, self.paver.road(self.mesh, self.routes, [node, spoke.node]));
        }
    }
}
